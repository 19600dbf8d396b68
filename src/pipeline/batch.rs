//! What crosses a channel. A few batches go round and round, each stage replacing its own part, so the steady state
//! allocates nothing for them. Some carry rows from the reader to the shelf, and others bands from there to the writer.

use std::io;
use std::time::Duration;

use super::reading::ReadReport;
use crate::geometry::mended::Mended;
use crate::geometry::seeds::Seeds;
use crate::geometry::{Bands, Contours, Fitted, Phrase, Traced};
use crate::ink::Gauge;
use crate::lettering::InWord;
use crate::raster::band::InkBand;
use crate::raster::marks::{Standing, Tiles};
use crate::raster::{BitRows, RunRows};
use crate::verify::{Checked, Tally};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(super) enum Phase {
    #[default]
    Sheet,
    /// Blank rows that follow it, and empty the stages in small parts.
    RunOut,
    /// The last batch of rows, on which every stage before the shelf gives up all that it holds.
    Closing,
}

#[derive(Debug, Default)]
pub(super) struct Batch {
    /// As settled before the first batch.
    pub(super) gauge: Gauge,
    pub(super) phase: Phase,
    /// How many rows of the sheet it stands for.
    pub(super) rows: u32,
    /// Those rows as scanned. The other rows trail these. A band has them only if they are wanted.
    pub(super) scan: RunRows,
    /// The small parts of the ink.
    pub(super) marks: Tiles<Standing>,
    /// The ink without its letters, then cleaned, and only that of strokes once the areas are split off.
    pub(super) ink: BitRows,
    pub(super) areas: RunRows,
    pub(super) skeleton: BitRows,
    /// One for each pixel of `skeleton`, in raster order.
    pub(super) labels: Vec<u8>,
    pub(super) bands: Bands,
    pub(super) mended: Mended,
    /// These two are first those of the rows, and after the shelf those of the band.
    pub(super) seeds: Seeds,
    pub(super) fitted: Vec<Fitted>,
    /// From here on, all is of one band of the check.
    pub(super) band: InkBand,
    pub(super) checked: Checked,
    pub(super) words: Tiles<InWord>,
    pub(super) strokes: Vec<Traced>,
    /// Those that were not read, and those that were, with their text.
    pub(super) letters: [Vec<Traced>; 2],
    pub(super) phrases: Vec<Phrase>,
    pub(super) contours: Contours,
    /// In consecutive parts.
    pub(super) rings: [Vec<Traced>; 2],
    pub(super) failure: Option<io::Error>,
    /// Present on the last batch only.
    pub(super) ending: Option<Ending>,
}

/// What the stages have to say at the end of the sheet.
#[derive(Debug, Default)]
pub(super) struct Ending {
    pub(super) read: ReadReport,
    pub(super) ink_pixels: u64,
    pub(super) tally: Tally,
    pub(super) words: u64,
    pub(super) unthinned_pixels: u64,
    pub(super) seams: u64,
    /// The faces that are no parcels, and the parcels that were too large to hold.
    pub(super) omissions: [u64; 2],
    pub(super) costs: Vec<Cost>,
}

impl Ending {
    /// Counts in that of another ink.
    pub(super) fn add(&mut self, other: Self) {
        self.read.ink_pixels += other.read.ink_pixels;
        self.ink_pixels += other.ink_pixels;
        self.tally.add(other.tally);
        self.words += other.words;
        self.unthinned_pixels += other.unthinned_pixels;
        self.seams += other.seams;
        self.costs.extend(other.costs);
    }
}

#[derive(Debug)]
pub(super) struct Cost {
    pub(super) stage: &'static str,
    pub(super) busy: Duration,
    pub(super) bytes: usize,
}
