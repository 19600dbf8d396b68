//! How near a plot has to be to the ink, and how far behind each other the steps of the check work.

use crate::geometry::Goal;
use crate::raster::STRETCH_ROWS;
use crate::raster::marks::MarkSizes;

/// The longest stretch of a stroke that is checked at once, in px.
pub(super) const CHORD: f64 = 32.0;
/// A line's edge is rough to this depth, in mm.
const ROUGH_MM: f64 = 0.3;

/// Lengths are in px.
#[derive(Debug, Clone, Copy)]
pub(crate) struct VerifySettings {
    pub(crate) goal: Goal,
    /// How far the edge of a plot may lie from the middle of the nearest pixel of ink.
    pub(crate) stray: f64,
    /// How far beyond its plot a stroke accounts for ink.
    pub(crate) cover: f64,
    /// The longest stretch of paper that a stroke may span.
    pub(crate) longest_break: f64,
    pub(crate) max_width: f64,
    pub(crate) px_per_mm: f64,
    /// The share of the usual leeway that a plot has on a coarse scan.
    pub(crate) fineness: f64,
    pub(crate) marks: MarkSizes,
}

impl VerifySettings {
    /// A map's lines keep their network: none is split for its width, or withdrawn for being part of a symbol.
    pub(super) fn is_map(&self) -> bool {
        self.goal != Goal::Primitives
    }

    /// How far the rough edge of a stroke may stand out from its plot.
    pub(super) fn roughness(&self) -> f64 {
        (ROUGH_MM * self.px_per_mm * self.fineness).max(self.cover + 1.5)
    }

    /// The rows that are taken at once. One band below a chord holds all the ink that its check looks at.
    pub(crate) fn band(&self) -> i32 {
        let rows = CHORD + self.max_width + self.longest_break.max(self.stray + self.cover);
        (rows as u32).next_multiple_of(STRETCH_ROWS as u32) as i32
    }

    /// How many rows behind what has been seen the verdicts come.
    pub(super) fn patience(&self) -> i32 {
        (self.marks.tallest as u32).next_multiple_of(STRETCH_ROWS as u32) as i32 + STRETCH_ROWS
    }

    /// How far below a row the check has to go for all in that row to leave, words included.
    pub(crate) fn run_out(&self) -> i32 {
        2 * self.band() + self.patience() + 2 * STRETCH_ROWS + self.marks.tallest
    }

    /// The widest line across which the ink on both sides is taken for one thing.
    pub(super) fn crossing(&self) -> i32 {
        ((self.max_width / 2.0 + self.cover) as i32).clamp(2, STRETCH_ROWS - 1)
    }
}
