//! The stages that turn rows into rows.

use std::collections::VecDeque;

use super::Stage;
use crate::areas::{Rims, Splitter};
use crate::clean::Cleaner;
use crate::lettering::Sorter;
use crate::options::{Lettering, Mode};
use crate::pipeline::Settings;
use crate::pipeline::batch::{Batch, Phase};
use crate::raster::{BitRows, Stripe, bits, ink_in};
use crate::thin::Thinner;

/// Runs the filters that were asked for, and then lifts the letters off.
pub(super) struct Sort {
    asked: Cleaner,
    has_finished: bool,
    sorter: Sorter,
    changes: Vec<u32>,
    /// As the filters left it.
    ink_pixels: u64,
}

impl Sort {
    pub(super) fn boxed(settings: &Settings) -> Box<dyn Stage> {
        let (width, [asked, _]) = (settings.raster.width, settings.cleaning());
        Box::new(Self {
            asked: Cleaner::new(width, &asked),
            has_finished: false,
            sorter: Sorter::new(width, settings.for_marks(), settings.lettering != Lettering::Off),
            changes: Vec::new(),
            ink_pixels: 0,
        })
    }
}

impl Stage for Sort {
    fn run(&mut self, batch: &mut Batch) {
        batch.ink.clear();
        batch.marks.clear();
        let mut sort = |changes: &[u32]| {
            self.ink_pixels += ink_in(changes);
            self.sorter.push(changes, &mut batch.marks).into_iter().for_each(|row| batch.ink.push(row));
        };
        let mut sort_bits = |row: &[u64]| {
            self.changes.clear();
            bits::to_runs(row, &mut self.changes);
            sort(&self.changes);
        };
        if batch.phase == Phase::Sheet && !self.asked.is_idle() {
            return batch.scan.iter().for_each(|row| self.asked.push(row, &mut sort_bits));
        }
        if batch.phase != Phase::Sheet && !std::mem::replace(&mut self.has_finished, true) {
            self.asked.finish(sort_bits);
        }
        // Blank rows go past the filters, which could dilate the last row into them.
        batch.scan.iter().for_each(sort);
        if let Some(ending) = &mut batch.ending {
            let (scanned, filtered) = (ending.ink_pixels, self.ink_pixels);
            (ending.ink_pixels, ending.tally.dust) = (scanned.max(filtered), scanned.saturating_sub(filtered));
        }
    }

    fn bytes(&self) -> usize {
        self.asked.bytes() + self.sorter.bytes()
    }
}

pub(super) struct Clean {
    cleaner: Cleaner,
    /// Whether it takes the rows as they were scanned, and not from the sorter.
    is_first: bool,
    has_finished: bool,
    /// If it is first: as it left.
    ink_pixels: u64,
    arrived: BitRows,
}

impl Clean {
    pub(super) fn boxed(settings: &Settings) -> Box<dyn Stage> {
        let (is_first, [_, others]) = (settings.mode == Mode::Outline, settings.cleaning());
        let cleaner = Cleaner::new(settings.raster.width, if is_first { &settings.clean } else { &others });
        Box::new(Self { cleaner, is_first, has_finished: false, ink_pixels: 0, arrived: BitRows::default() })
    }
}

impl Stage for Clean {
    fn run(&mut self, batch: &mut Batch) {
        std::mem::swap(&mut self.arrived, &mut batch.ink);
        let ink = &mut batch.ink;
        ink.clear();
        if !self.is_first {
            self.arrived.iter().for_each(|row| self.cleaner.push_bits(row, |row| ink.push(row)));
        } else if batch.phase == Phase::Sheet {
            batch.scan.iter().for_each(|row| self.cleaner.push(row, |row| ink.push(row)));
        } else if !std::mem::replace(&mut self.has_finished, true) {
            self.cleaner.finish(|row| ink.push(row));
        }
        if self.is_first {
            self.ink_pixels += ink.iter().map(bits::count).sum::<u64>();
            if let Some(ending) = &mut batch.ending {
                (ending.tally.areas, ending.tally.dust) =
                    (self.ink_pixels, ending.ink_pixels.saturating_sub(self.ink_pixels));
            }
        }
    }

    fn bytes(&self) -> usize {
        self.cleaner.bytes()
    }
}

pub(super) struct Split {
    splitter: Splitter,
    rims: Option<Rims>,
    ink: BitRows,
}

impl Split {
    pub(super) fn boxed(settings: &Settings) -> Box<dyn Stage> {
        let width = settings.raster.width;
        Box::new(Self {
            splitter: Splitter::new(width, settings.max_width),
            rims: settings.frame.is_some().then(|| Rims::new(width)),
            ink: BitRows::default(),
        })
    }
}

impl Stage for Split {
    fn run(&mut self, batch: &mut Batch) {
        std::mem::swap(&mut self.ink, &mut batch.ink);
        batch.ink.clear();
        batch.areas.clear();
        let mut emit = |lines: &[u64], areas: &[u32]| {
            batch.ink.push(lines);
            batch.areas.push(areas);
        };
        let mut emit = |lines: &[u64], areas: &[u32]| match &mut self.rims {
            Some(rims) => rims.push(lines, areas, &mut emit),
            None => emit(lines, areas),
        };
        self.ink.iter().for_each(|row| self.splitter.push(row, &mut emit));
    }

    fn bytes(&self) -> usize {
        self.splitter.bytes()
    }
}

/// Thins the lines, and holds the ink back as long, so that later stages get a row's ink with its skeleton.
pub(super) struct Thin {
    thinner: Thinner,
    held_lines: Stripe,
    /// The runs of the held areas end to end, and how many each row has.
    held_areas: (VecDeque<u32>, VecDeque<usize>),
    arrived: BitRows,
    next_row: i64,
}

impl Thin {
    pub(super) fn boxed(settings: &Settings) -> Box<dyn Stage> {
        let width = settings.raster.width;
        let thinner = Thinner::new(settings.thinning, width, settings.widest_stroke());
        let held_lines = Stripe::new(width, thinner.lag() + 1);
        Box::new(Self { thinner, held_lines, held_areas: Default::default(), arrived: BitRows::default(), next_row: 0 })
    }
}

impl Stage for Thin {
    fn run(&mut self, batch: &mut Batch) {
        let (runs, counts) = &mut self.held_areas;
        for row in batch.areas.iter() {
            runs.extend(row);
            counts.push_back(row.len());
        }
        std::mem::swap(&mut self.arrived, &mut batch.ink);
        [&mut batch.ink, &mut batch.skeleton].into_iter().for_each(BitRows::clear);
        batch.areas.clear();
        batch.labels.clear();
        let mut emit = |held: &Stripe, skeleton: &[u64], labels: &[u8]| {
            batch.ink.push(held.row(self.next_row));
            batch.areas.push_each(runs.drain(..counts.pop_front().unwrap_or(0)));
            batch.skeleton.push(skeleton);
            batch.labels.extend_from_slice(labels);
            self.next_row += 1;
        };
        for lines in self.arrived.iter() {
            self.held_lines.push(lines);
            self.thinner.push(lines, |skeleton, labels| emit(&self.held_lines, skeleton, labels));
        }
        if batch.phase == Phase::Closing {
            self.thinner.finish(|skeleton, labels| emit(&self.held_lines, skeleton, labels));
        }
        if let Some(ending) = &mut batch.ending {
            ending.unthinned_pixels = self.thinner.unfinished();
        }
    }

    fn bytes(&self) -> usize {
        self.thinner.bytes() + self.held_lines.bytes()
    }
}
