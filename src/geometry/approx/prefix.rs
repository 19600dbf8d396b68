//! Running moments along samples, so that any range of them can be fitted in constant time.

use std::ops::Range;

use super::Moments;
use crate::geometry::{Px, Sample};

/// The sums go to the fourth power, so their origin is kept within this many px of a range's start.
const NEAR: f64 = 200.0;

#[derive(Debug, Default)]
pub(super) struct Prefixes {
    /// The moments of the first 0, 1, 2, ... samples from `base`, about `origin`. Empty if nothing is known.
    sums: Vec<Moments>,
    base: usize,
    pub(super) origin: Px,
}

impl Prefixes {
    /// For when the samples are others, or in another order.
    pub(super) fn forget(&mut self) {
        self.sums.clear();
    }

    /// Makes ready for ranges from `start` on.
    pub(super) fn start_at(&mut self, samples: &[Sample], start: usize) {
        if !(self.base..self.base + self.sums.len()).contains(&start) || !samples[start].at.is_within(NEAR, self.origin)
        {
            (self.base, self.origin) = (start, samples[start].at);
            self.sums.clear();
            self.sums.push(Moments::default());
        }
    }

    pub(super) fn over(&mut self, samples: &[Sample], range: Range<usize>) -> Moments {
        let known = self.sums.len() - 1;
        let (mut running, origin) = (self.sums[known], self.origin);
        self.sums.extend(samples.get(self.base + known..range.end).unwrap_or_default().iter().map(move |sample| {
            running = running.with(sample, origin);
            running
        }));
        self.within(range)
    }

    /// For part of a range that [`Self::over`] has been asked for.
    #[inline]
    pub(super) fn within(&self, range: Range<usize>) -> Moments {
        self.sums[range.end - self.base] - self.sums[range.start - self.base]
    }
}
