//! The stages that turn rows into rows.

use std::collections::VecDeque;

use super::Stage;
use crate::areas::Splitter;
use crate::clean::Cleaner;
use crate::pipeline::Settings;
use crate::pipeline::batch::Batch;
use crate::raster::{BitRows, Stripe, bits};
use crate::thin::Thinner;

pub(super) struct Clean {
    cleaner: Cleaner,
    finished: bool,
    blank: Vec<u64>,
}

impl Clean {
    pub(super) fn boxed(settings: &Settings, _: u32) -> Box<dyn Stage> {
        Box::new(Self {
            cleaner: Cleaner::new(settings.raster.width, &settings.clean),
            finished: false,
            blank: vec![0; bits::words_for(settings.raster.width)],
        })
    }
}

impl Stage for Clean {
    fn run(&mut self, batch: &mut Batch) {
        let ink: &mut BitRows = &mut batch.ink;
        ink.clear();
        if !batch.past_end {
            return batch.scan.iter().for_each(|row| self.cleaner.push(row, |row| ink.push(row)));
        }
        if !std::mem::replace(&mut self.finished, true) {
            self.cleaner.finish(|row| ink.push(row));
        }
        // Past the cleaner, which could dilate the last row into them.
        batch.scan.iter().for_each(|_| ink.push(&self.blank));
    }

    fn bytes(&self) -> usize {
        self.cleaner.bytes()
    }
}

pub(super) struct Split {
    splitter: Splitter,
    ink: BitRows,
}

impl Split {
    pub(super) fn boxed(settings: &Settings, max_width: u32) -> Box<dyn Stage> {
        Box::new(Self { splitter: Splitter::new(settings.raster.width, max_width), ink: BitRows::default() })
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
        self.ink.iter().for_each(|row| self.splitter.push(row, &mut emit));
        if let Some(ending) = &mut batch.ending {
            (ending.ink_pixels, ending.area_pixels) = (self.splitter.ink_pixels(), self.splitter.area_pixels());
        }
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
    pub(super) fn boxed(settings: &Settings, max_width: u32) -> Box<dyn Stage> {
        let width: u32 = settings.raster.width;
        let thinner = Thinner::new(settings.thinning, width, settings.widest_stroke(max_width));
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
        if let Some(ending) = &mut batch.ending {
            self.thinner.finish(|skeleton, labels| emit(&self.held_lines, skeleton, labels));
            ending.unthinned_pixels = self.thinner.unfinished();
        }
    }

    fn bytes(&self) -> usize {
        self.thinner.bytes() + self.held_lines.bytes()
    }
}
