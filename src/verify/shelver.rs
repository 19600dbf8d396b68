//! Sorts rows, marks and shapes into the bands that they start in, and says when a band is complete.

use std::io;

use super::ledger::extent;
use super::records::Writer;
use super::settings::VerifySettings;
use super::shelf::Shelf;
use crate::geometry::Fitted;
use crate::raster::Rect;
use crate::raster::marks::Standing;

/// All that starts in one band of rows.
#[derive(Debug, Default)]
pub(crate) struct ShelvedBand {
    pub(super) records: Vec<u8>,
    pub(crate) is_last: bool,
}

pub(crate) struct Shelver {
    settings: VerifySettings,
    shelf: Shelf,
    /// The rows that have come, and those that have left.
    rows: i32,
    taken: i32,
    /// All shapes have come that start above this row.
    settled: i32,
    /// No shape so far reaches below this one.
    lowest: i32,
    record: Writer,
}

impl Shelver {
    pub(crate) fn new(settings: VerifySettings) -> Self {
        let (shelf, record) = Default::default();
        Self { settings, shelf, rows: 0, taken: 0, settled: 0, lowest: 0, record }
    }

    pub(crate) fn band_rows(&self) -> u32 {
        self.settings.band() as u32
    }

    /// How many bands after the next one has this row.
    fn band_of(&self, row: i32) -> usize {
        ((row - self.taken).max(0) / self.settings.band()) as usize
    }

    /// A mark comes before its first row.
    pub(crate) fn push_mark(&mut self, rect: Rect, words: &[u64], standing: Standing) {
        self.shelf.put(self.band_of(rect.top), self.record.mark(rect, words, standing));
    }

    /// Takes a row of stroke ink as bits, and of area ink as runs.
    pub(crate) fn push_row(&mut self, lines: &[u64], areas: &[u32]) {
        self.shelf.put(self.band_of(self.rows), self.record.row(lines, areas));
        self.rows += 1;
    }

    pub(crate) fn push_fitted(&mut self, fitted: &Fitted) {
        if let Fitted::Settled { row } = *fitted {
            self.settled = self.settled.max(row as i32);
        } else {
            let rect = extent(fitted, &self.settings);
            self.lowest = self.lowest.max(rect.bottom);
            self.shelf.put(self.band_of(rect.top.max(self.settled).min(self.rows)), self.record.fitted(fitted));
        }
    }

    /// Nothing more will come. Returns whether the shapes have said so too, as they must.
    pub(crate) fn close(&mut self) -> bool {
        std::mem::replace(&mut self.settled, i32::MAX) == i32::MAX
    }

    /// Once the sheet has ended, blank bands follow it.
    pub(crate) fn ready_bands(&self) -> usize {
        self.band_of(match self.settled {
            i32::MAX => self.rows.max(self.lowest) + self.settings.run_out(),
            settled => settled.min(self.rows),
        })
    }

    /// Replaces `band` with the next, which is ready.
    pub(crate) fn take(&mut self, band: &mut ShelvedBand) -> io::Result<()> {
        self.taken += self.settings.band();
        band.is_last = self.settled == i32::MAX && self.ready_bands() == 0;
        self.shelf.take(&mut band.records)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.shelf.bytes()
    }
}
