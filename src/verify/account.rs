//! Where the ink went, and where a person should look.

use crate::geometry::{Fitted, Pending};
use crate::raster::{Rect, RunRows};

/// In pixels. What is in none of these is on centrelines.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tally {
    pub(crate) lettering: u64,
    pub(crate) areas: u64,
    pub(crate) residue: u64,
    pub(crate) dust: u64,
}

/// Ink that no stroke explains, and that is traced as it stands.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Doubt {
    pub(crate) rect: Rect,
    pub(crate) pixels: u32,
}

/// What one band gave.
#[derive(Debug, Default)]
pub(crate) struct Checked {
    pub(crate) shapes: Vec<Fitted>,
    /// Every shape that ends above this row has come; those that only start above it are pending.
    pub(crate) settled: Option<i32>,
    pub(crate) pending: Vec<Pending>,
    /// Areas and residue.
    pub(crate) fills: RunRows,
    pub(crate) doubts: Vec<Doubt>,
}
