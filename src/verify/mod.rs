//! Ink and fitted shapes in; the shapes that have earned their place out, and all other ink but dust as rows to be
//! traced.
//!
//! A stroke is fitted some way below its start, so rows, marks and shapes wait on a shelf until all the shapes through
//! their band have come. Then a sweep takes five steps, each behind the one before, in a stripe as deep as the tallest
//! letter:
//!
//! 1. Long strokes are checked, and their plot is taken away from the ink.
//! 2. The small parts of what is left are offered to the judge of marks, beside those that stood apart.
//! 3. Its verdicts are carried out: letters leave, and symbols keep their strokes only if those draw them.
//! 4. The remaining short strokes are checked and taken away.
//! 5. What is left joins the areas.

mod account;
mod inspect;
mod ledger;
mod marks;
mod planes;
mod probe;
mod records;
mod residue;
mod settings;
mod shelf;
mod spot;
mod sweep;

use std::io;

pub(crate) use account::{Checked, Tally};
pub(crate) use settings::VerifySettings;

use crate::geometry::Fitted;
use crate::raster::Rect;
use crate::raster::marks::{MarkJudge, Standing};
use records::Writer;
use shelf::Shelf;
use sweep::Sweep;

pub(crate) struct Verifier {
    settings: VerifySettings,
    shelf: Shelf,
    sweep: Sweep,
    /// The rows that have come, and the row above which all shapes have.
    rows: i32,
    settled: i32,
    // Scratch space.
    record: Writer,
    band: Vec<u8>,
}

impl Verifier {
    pub(crate) fn new(width: u32, settings: VerifySettings) -> Self {
        let (shelf, record, band) = Default::default();
        Self { settings, shelf, sweep: Sweep::new(width, settings), rows: 0, settled: 0, record, band }
    }

    /// How many bands after the next one has this row.
    fn band_of(&self, row: i32) -> usize {
        ((row - self.sweep.front()).max(0) / self.settings.band()) as usize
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
            let top: i32 = ledger::extent(fitted, &self.settings).top.max(self.settled).min(self.rows);
            self.shelf.put(self.band_of(top), self.record.fitted(fitted));
        }
    }

    /// Checks one band, if all that belongs to it has come. `out` is overwritten.
    pub(crate) fn step(&mut self, judge: &mut dyn MarkJudge, out: &mut Checked) -> io::Result<()> {
        out.clear(|used| self.sweep.recycle(used));
        let has_ended: bool = self.settled == i32::MAX;
        if !self.is_done() && (has_ended || self.sweep.front() + self.settings.band() <= self.settled.min(self.rows)) {
            self.shelf.take(&mut self.band)?;
            self.sweep.step(&self.band, judge, out);
            if self.is_done() {
                (out.settled, out.complete) = (Some(i32::MAX), i32::MAX);
            }
        }
        Ok(())
    }

    /// Whether the sheet has ended, and all of it has left.
    pub(crate) fn is_done(&self) -> bool {
        self.settled == i32::MAX && self.sweep.has_passed(self.rows)
    }

    pub(crate) fn tally(&self) -> Tally {
        self.sweep.tally
    }

    pub(crate) fn bytes(&self) -> usize {
        self.shelf.bytes() + self.sweep.bytes() + self.band.capacity()
    }
}
