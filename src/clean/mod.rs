//! Rows of ink in, the same rows without their noise out. A [`Sieve`] for dither, dirt and screens comes first, and then the three
//! filters of Ablameyko et al. (1992): mask, spots and holes, edge smoothing. Each holds a stripe of a few times the
//! size that it removes.

mod dirt;
mod dither;
mod mask;
mod noise;
mod screen;
mod sieve;
mod smooth;
mod spots;
#[cfg(test)]
mod tests;

pub use mask::MaskStep;
pub(crate) use sieve::Sieve;

use crate::raster::bits;

/// Sizes are in pixels, and 0 turns a filter off.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct CleanSettings {
    pub(crate) mask: Vec<MaskStep>,
    /// Ink whose bounding box is at most this in both directions is a speck.
    pub(crate) despeckle: u32,
    /// Enclosed paper whose bounding box is at most this in both directions is filled.
    pub(crate) fill_holes: u32,
    /// The longest protrusion or dent that is levelled.
    pub(crate) smooth: u32,
    /// A speck with ink this near on two opposite sides may be part of a broken line, and stays.
    pub(crate) gap: u32,
}

/// A filter on an endless roll that is blank before the first row.
trait Filter: Send {
    /// Takes a row and gives the finished row `delay` rows above it.
    fn push(&mut self, row: &[u64]) -> &[u64];
    fn delay(&self) -> usize;
    fn bytes(&self) -> usize;
}

/// Fits a filter to a sheet that has a first and a last row, and lets it sleep through blank paper.
struct Step {
    filter: Box<dyn Filter>,
    /// Rows taken and not yet given back; at most the filter's delay.
    held: usize,
    /// How many of the latest rows were blank.
    blank_rows: usize,
}

impl Step {
    fn push<'a>(&'a mut self, row: &'a [u64]) -> Option<&'a [u64]> {
        let delay = self.filter.delay();
        self.blank_rows = if row.iter().all(|&word| word == 0) { self.blank_rows + 1 } else { 0 };
        // No filter looks further back from a finished row than it looks ahead, bar one row.
        let finished = if self.blank_rows > 2 * delay + 2 { row } else { self.filter.push(row) };
        if self.held < delay {
            self.held += 1;
            return None;
        }
        Some(finished)
    }
}

/// Turns rows of runs into cleaned rows of bits, one for one and in order.
pub(crate) struct Cleaner {
    steps: Vec<Step>,
    row: Vec<u64>,
}

impl Cleaner {
    pub(crate) fn new(width: u32, settings: &CleanSettings) -> Self {
        let mut filters: Vec<Box<dyn Filter>> = Vec::new();
        for &step in &settings.mask {
            filters.push(Box::new(mask::MaskFilter::new(width, step)));
        }
        if settings.despeckle > 0 {
            filters.push(Box::new(spots::SpeckFilter::new(width, settings.despeckle, settings.gap)));
        }
        if settings.fill_holes > 0 {
            filters.push(Box::new(spots::HoleFilter::new(width, settings.fill_holes)));
        }
        if settings.smooth > 0 {
            filters.push(Box::new(smooth::Smoother::new(width, settings.smooth)));
        }
        Self::of(width, filters)
    }

    fn of(width: u32, filters: Vec<Box<dyn Filter>>) -> Self {
        let steps: Vec<Step> = filters.into_iter().map(|filter| Step { filter, held: 0, blank_rows: 0 }).collect();
        Self { steps, row: vec![0; bits::words_for(width)] }
    }

    pub(crate) fn push(&mut self, changes: &[u32], mut emit: impl FnMut(&[u64])) {
        bits::from_runs(changes, &mut self.row);
        if let Some(row) = pass_through(&mut self.steps, &self.row) {
            emit(row);
        }
    }

    /// The same for a row of bits.
    pub(crate) fn push_bits(&mut self, row: &[u64], emit: impl FnMut(&[u64])) {
        pass_through(&mut self.steps, row).into_iter().for_each(emit);
    }

    /// Whether it has no filter at all.
    pub(crate) fn is_idle(&self) -> bool {
        self.steps.is_empty()
    }

    /// Emits the rows that are still held. Call it once, after the last row.
    pub(crate) fn finish(&mut self, mut emit: impl FnMut(&[u64])) {
        self.row.fill(0);
        for index in 0..self.steps.len() {
            let (done, later) = self.steps.split_at_mut(index + 1);
            for _ in 0..done[index].filter.delay() {
                if let Some(row) = done[index].push(&self.row).and_then(|row| pass_through(later, row)) {
                    emit(row);
                }
            }
        }
    }

    /// The high-water mark of the buffers.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.row[..]) + self.steps.iter().map(|step| step.filter.bytes()).sum::<usize>()
    }
}

fn pass_through<'a>(steps: &'a mut [Step], row: &'a [u64]) -> Option<&'a [u64]> {
    steps.iter_mut().try_fold(row, |row, step| step.push(row))
}
