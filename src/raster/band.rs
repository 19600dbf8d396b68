//! The ink of one band of rows, as the second half of the pipeline takes it.

use super::marks::{Standing, Tiles};
use super::{BitRows, RunRows};

#[derive(Debug, Default)]
pub(crate) struct InkBand {
    /// The cleaned ink of strokes and of areas, a row of each for each row of the band.
    pub(crate) lines: BitRows,
    pub(crate) areas: RunRows,
    /// The marks that start in it.
    pub(crate) marks: Tiles<Standing>,
    pub(crate) is_last: bool,
}

impl InkBand {
    pub(crate) fn clear(&mut self) {
        self.lines.clear();
        self.areas.clear();
        self.marks.clear();
    }
}
