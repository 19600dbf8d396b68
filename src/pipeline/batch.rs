//! What crosses a channel. A few batches circle from the reader through every stage to the writer and back, each stage
//! replacing its own part, so the steady state allocates nothing for them.

use std::time::Duration;

use super::reading::ReadReport;
use crate::geometry::mended::Mended;
use crate::geometry::{Bands, Contours, Traced};
use crate::options::Mode;
use crate::raster::{BitRows, RunRows};

/// How many batches circulate: enough to keep the cores busy while stages take uneven turns. In outline mode they are
/// lighter, and one long ring takes as long as many of them.
pub(super) fn in_circulation(mode: Mode) -> usize {
    if mode == Mode::Outline { 12 } else { 4 }
}

/// A result and the row at which it became final, which orders the results whatever the size of a batch.
pub(super) type Timed = (u32, Traced);

#[derive(Debug, Default)]
pub(super) struct Batch {
    /// The widest line, as settled before the first batch.
    pub(super) max_width: u32,
    /// The rows as scanned. The other rows trail these.
    pub(super) scan: RunRows,
    /// All the ink once it is cleaned, and only that of strokes once the areas are split off.
    pub(super) ink: BitRows,
    pub(super) areas: RunRows,
    pub(super) skeleton: BitRows,
    /// One for each pixel of `skeleton`, in raster order.
    pub(super) labels: Vec<u8>,
    pub(super) bands: Bands,
    pub(super) mended: Mended,
    pub(super) contours: Contours,
    pub(super) strokes: Vec<Timed>,
    /// In consecutive parts.
    pub(super) rings: [Vec<Timed>; 2],
    /// Whether `scan` is the blank rows that follow the sheet.
    pub(super) past_end: bool,
    /// Present on the last batch only, where each stage gives up all that it holds.
    pub(super) ending: Option<Ending>,
}

/// What the stages have to say at the end of the sheet.
#[derive(Debug)]
pub(super) struct Ending {
    pub(super) read: ReadReport,
    pub(super) ink_pixels: u64,
    pub(super) area_pixels: u64,
    pub(super) unthinned_pixels: u64,
    pub(super) seams: u64,
    pub(super) costs: Vec<Cost>,
}

#[derive(Debug)]
pub(super) struct Cost {
    pub(super) stage: &'static str,
    pub(super) busy: Duration,
    pub(super) bytes: usize,
}
