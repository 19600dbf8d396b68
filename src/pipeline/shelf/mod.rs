//! Sorts rows, marks and shapes into the bands that they start in, and says when a band is complete.

mod blocks;
mod records;

use std::io;

use super::Settings;
use super::batch::Batch;
use crate::geometry::seeds::Seed;
use crate::geometry::{Fitted, PackedSample, Pixels, Vertex};
use crate::pool::Pool;
use crate::raster::marks::Standing;
use crate::raster::{Rect, bits};
use crate::verify::{VerifySettings, extent};
use blocks::Shelf;
use records::{Tag, Writer, records};

pub(super) struct Shelver {
    settings: VerifySettings,
    shelf: Shelf,
    /// The rows that have come, and those that have left.
    rows: i32,
    taken: i32,
    /// All shapes have come that start above this row.
    settled: i32,
    /// No shape so far reaches below this one.
    lowest: i32,
    /// How far below the last of those the stages have to go for all to leave them.
    run_out: i32,
    // Scratch space.
    record: Writer,
    records: Vec<u8>,
    row: Vec<u64>,
    buffers: Pool<Vertex<Pixels>>,
}

impl Shelver {
    pub(super) fn new(all: &Settings) -> Self {
        let ((shelf, record, records, buffers), settings) = (Default::default(), all.for_verifying());
        let (run_out, row) =
            (settings.run_out() + all.grouping_lag() * settings.band(), vec![0; bits::words_for(all.raster.width)]);
        Self { settings, shelf, rows: 0, taken: 0, settled: 0, lowest: 0, run_out, record, records, row, buffers }
    }

    pub(super) fn band_rows(&self) -> u32 {
        self.settings.band() as u32
    }

    /// How many bands after the next one has this row.
    fn band_of(&self, row: i32) -> usize {
        ((row - self.taken).max(0) / self.settings.band()) as usize
    }

    /// A mark comes before its first row.
    pub(super) fn push_mark(&mut self, rect: Rect, words: &[u64], standing: Standing) {
        self.shelf.put(self.band_of(rect.top), self.record.mark(rect, words, standing));
    }

    /// Takes a row of stroke ink as bits, and of area ink as runs.
    pub(super) fn push_row(&mut self, lines: &[u64], areas: &[u32]) {
        self.shelf.put(self.band_of(self.rows), self.record.row(lines, areas));
        self.rows += 1;
    }

    pub(super) fn push_fitted(&mut self, fitted: &Fitted) {
        if let Fitted::Settled { row } = *fitted {
            self.settled = self.settled.max(row as i32);
        } else {
            let rect = extent(fitted, &self.settings);
            self.lowest = self.lowest.max(rect.bottom);
            self.shelf.put(self.band_of(rect.top.max(self.settled).min(self.rows)), self.record.fitted(fitted));
        }
    }

    pub(super) fn push_seed(&mut self, seed: &Seed, samples: &[PackedSample]) {
        let top = samples.iter().map(|sample| sample.at().y as i32).min().unwrap_or(0);
        self.shelf.put(self.band_of(top.min(self.rows)), self.record.seed(seed, samples));
    }

    /// Nothing more will come. Returns whether the shapes have said so too, as they must.
    pub(super) fn close(&mut self) -> bool {
        std::mem::replace(&mut self.settled, i32::MAX) == i32::MAX
    }

    /// Once the sheet has ended, blank bands follow it.
    pub(super) fn ready_bands(&self) -> usize {
        self.band_of(match self.settled {
            i32::MAX => self.rows.max(self.lowest) + self.run_out,
            settled => settled.min(self.rows),
        })
    }

    /// Replaces the band of `batch` with the next, which is ready.
    pub(super) fn take(&mut self, batch: &mut Batch) -> io::Result<()> {
        self.taken += self.settings.band();
        batch.band.is_last = self.settled == i32::MAX && self.ready_bands() == 0;
        batch.band.clear();
        batch.seeds.clear();
        batch.fitted.drain(..).for_each(|used| self.buffers.give_back(used.into_vertices()));
        let taken = self.shelf.take(&mut self.records);
        let (band, mut rows) = (&mut batch.band, records(if taken.is_ok() { &self.records } else { &[] }, Tag::Row));
        for _ in 0..self.settings.band() {
            match rows.next() {
                Some(row) => row.row(&mut self.row, &mut band.areas),
                None => {
                    self.row.fill(0);
                    band.areas.push(&[]);
                }
            }
            band.lines.push(&self.row);
        }
        taken?;
        for (rect, standing, words) in records(&self.records, Tag::Mark).map(|record| record.mark()) {
            band.marks.push_words(rect, words, standing);
        }
        records(&self.records, Tag::Seed).for_each(|record| record.seed(&mut batch.seeds));
        batch.fitted.extend(records(&self.records, Tag::Fitted).filter_map(|record| record.fitted(&mut self.buffers)));
        Ok(())
    }

    pub(super) fn bytes(&self) -> usize {
        self.shelf.bytes()
    }
}
