//! Rows of runs in, the same rows out with their dither made solid and their ground swept. It needs to know nothing
//! of the sheet, so it comes before the pens are measured, which dirt and dither would falsify.

use super::dirt::DirtFilter;
use super::dither::DitherFilter;
use super::noise::NoiseFilter;
use super::screen::ScreenFilter;
use super::{Cleaner, Filter};
use crate::raster::bits;

pub(crate) struct Sieve {
    cleaner: Cleaner,
    changes: Vec<u32>,
}

impl Sieve {
    /// Unless it `sifts`, rows pass as they are.
    pub(crate) fn new(width: u32, sifts: bool) -> Self {
        let mut filters: Vec<Box<dyn Filter>> = Vec::new();
        if sifts {
            filters.push(Box::new(DitherFilter::new(width)));
            // Each would thin out or mistake what the one before it looks for.
            filters.push(Box::new(NoiseFilter::new(width)));
            filters.push(Box::new(DirtFilter::new(width)));
            filters.push(Box::new(ScreenFilter::new(width)));
        }
        Self { cleaner: Cleaner::of(width, filters), changes: Vec::new() }
    }

    /// Gives the row that has become final, if any has.
    pub(crate) fn push<'a>(&'a mut self, changes: &'a [u32]) -> Option<&'a [u32]> {
        if self.cleaner.is_idle() {
            return Some(changes);
        }
        let mut has_row = false;
        self.changes.clear();
        self.cleaner.push(changes, |row| {
            bits::to_runs(row, &mut self.changes);
            has_row = true;
        });
        has_row.then_some(&self.changes)
    }

    /// How many blank rows must follow the sheet for its last row to come out.
    pub(crate) fn lag(&self) -> usize {
        self.cleaner.steps.iter().map(|step| step.filter.delay()).sum()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.cleaner.bytes()
    }
}
