//! The names of the algorithms.

use std::{fmt, str::FromStr};

use super::rules::{self, Rules};
use crate::error::Error;

/// A thinning algorithm.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Thinning {
    /// Hilditch 1969, sequential. Keeps the topology.
    #[default]
    Hilditch,
}

impl Thinning {
    pub(crate) const ALL: [Self; 1] = [Self::Hilditch];

    /// Whether a whole stroke or dot can vanish.
    pub fn can_erase_ink(self) -> bool {
        false
    }

    pub(super) fn rules(self) -> Rules {
        rules::hilditch()
    }
}

impl fmt::Display for Thinning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad("hilditch")
    }
}

impl FromStr for Thinning {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.into_iter().find(|algorithm| algorithm.to_string().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names = Self::ALL.map(|algorithm| algorithm.to_string());
            Error::usage(format!("unknown thinning algorithm '{name}'; choose from {}", names.join(", ")))
        })
    }
}
