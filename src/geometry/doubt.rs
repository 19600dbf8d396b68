//! Places where a person should look.

use super::{Bounds, Pixels, Px};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cause {
    /// Ink that no stroke explains, and that is traced as it stands.
    Residue,
    /// A boundary that was led across paper, or that stops just short of another.
    Gap,
    /// A word with no sure reading.
    Unread,
}

#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the preview shows it"))]
pub(crate) struct Doubt {
    pub(crate) cause: Cause,
    pub(crate) bounds: Bounds<Pixels>,
    /// About how much is at stake.
    pub(crate) pixels: u32,
}

impl Doubt {
    pub(crate) fn around(points: impl IntoIterator<Item = Px>, cause: Cause, pixels: u32) -> Self {
        Self { cause, bounds: Bounds::around(points), pixels }
    }
}
