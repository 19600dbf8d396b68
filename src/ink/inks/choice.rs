//! Which inks to trace apart.

use std::str::FromStr;

use super::names::{is_valid_name, name_of};
use crate::error::{Error, Result};
use crate::geometry::Ink;
use crate::ink::options::InkColor;

/// A pixel's inks are the bits of a byte.
pub(super) const MOST_INKS: usize = 8;

/// Whether the inks of a colour scan are traced apart.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Inks {
    /// All ink is one.
    #[default]
    Together,
    /// Each ink that the sheet has, darkest first.
    Auto,
    /// Up to eight. Each stands for the sheet's ink that is most like it, and other inks are left out.
    Named(Vec<Ink>),
}

impl Inks {
    pub(crate) fn check(&self) -> Result<()> {
        let Self::Named(inks) = self else { return Ok(()) };
        if !(1..=MOST_INKS).contains(&inks.len()) {
            return Err(Error::usage(format!("--color names from 1 to {MOST_INKS} inks, not {}", inks.len())));
        }
        inks.iter().try_for_each(|ink| check_name(&ink.name))
    }
}

fn check_name(name: &str) -> Result<()> {
    is_valid_name(name).then_some(()).ok_or_else(|| Error::usage("an ink's name is 1 to 16 of a to z, 0 to 9, _ and -"))
}

/// From `#RRGGBB`, which is named after its colour, or `NAME=#RRGGBB`.
impl FromStr for Ink {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, color) = text.split_once('=').map_or((None, text), |(name, color)| (Some(name), color));
        if color.contains(':') {
            return Err(Error::usage("a tolerance goes with a single --color that has no name"));
        }
        let InkColor { rgb, .. } = color.parse()?;
        let name = name.unwrap_or(name_of(rgb)).to_ascii_lowercase();
        check_name(&name).map(|()| Self { name, rgb })
    }
}
