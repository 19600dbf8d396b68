//! A stripe whose rows are mostly blank.

use std::ops::{Deref, Range};

use crate::raster::{Stripe, bits};

/// Remembers which rows were written, so that the others need be neither cleared nor searched.
pub(super) struct SparseStripe {
    stripe: Stripe,
    /// By y modulo the depth.
    written: Vec<bool>,
    lag: i64,
}

impl SparseStripe {
    /// Holds the rows from `first_lag` to `last_lag` behind the one that it [follows](Self::follow).
    pub(super) fn new(width: u32, first_lag: i64, last_lag: i64) -> Self {
        let depth = (last_lag - first_lag + 1) as usize;
        Self { stripe: Stripe::new(width, depth), written: vec![false; depth], lag: first_lag }
    }

    /// Moves down by a blank row. `leader` counts up from 0.
    pub(super) fn follow(&mut self, leader: i64) {
        if leader >= self.lag {
            let slot: usize = self.slot(leader - self.lag);
            let row: &mut [u64] = self.stripe.advance();
            if std::mem::take(&mut self.written[slot]) {
                row.fill(0);
            }
        }
    }

    fn slot(&self, y: i64) -> usize {
        y as usize % self.written.len()
    }

    /// True only if row `y` is blank. It must be held, or above the sheet.
    pub(super) fn is_blank(&self, y: i64) -> bool {
        y < 0 || !self.written[self.slot(y)]
    }

    pub(super) fn row_mut(&mut self, y: i64) -> &mut [u64] {
        let slot: usize = self.slot(y);
        self.written[slot] = true;
        self.stripe.row_mut(y)
    }

    pub(super) fn fill(&mut self, y: i64, span: Range<u32>, ink: bool) {
        bits::fill(self.row_mut(y), span, ink);
    }
}

impl Deref for SparseStripe {
    type Target = Stripe;

    fn deref(&self) -> &Stripe {
        &self.stripe
    }
}
