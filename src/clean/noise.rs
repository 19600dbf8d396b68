//! Leaves of dense noise only what is solid. The rest would be traced at great cost and to no use.

use super::Filter;
use crate::raster::{Stripe, bits};

/// The rows above and below a word that it is judged by.
const REACH: usize = 16;
/// Noise is dense if three in ten pixels differ from their left neighbour, and as many from their upper one. The
/// densest hatching has half of that.
const DENSE_CHANGES: u32 = 64 * 2 * REACH as u32 * 3 / 10;
/// A word with fewer changes than this counts for nothing, which spares the counting on all other sheets.
const FEWEST_CHANGES: u32 = 6;

pub(super) struct NoiseFilter {
    rows: Stripe,
    /// For each word, the changes along and down in the rows within reach.
    changes: Vec<[u32; 2]>,
    /// Whether each of those rows added anything.
    counted: u64,
    sifted: Vec<u64>,
}

impl NoiseFilter {
    pub(super) fn new(width: u32) -> Self {
        let words = bits::words_for(width);
        Self {
            rows: Stripe::new(width, 2 * REACH + 2),
            changes: vec![[0; 2]; words],
            counted: 0,
            sifted: vec![0; words],
        }
    }

    /// Leaves of row `y` what is part of some solid square of three by three, wherever three words in a row are dense.
    fn keep_solid(&mut self, y: i64) {
        let column = |x: i32, y: i32| (-1..=1).fold(u64::MAX, |all, dy| all & self.rows.window(x, y + dy));
        let middle = |x: i32, y: i32| column(x - 1, y) & column(x, y) & column(x + 1, y);
        let is_dense = |three: &[[u32; 2]]| three.as_flattened().iter().all(|&changes| changes >= DENSE_CHANGES);
        let mut done = 0;
        self.sifted.copy_from_slice(self.rows.row(y));
        for (first, _) in self.changes.windows(3).enumerate().filter(|(_, three)| is_dense(three)) {
            for index in first.max(done)..first + 3 {
                let around = (-1..=1).flat_map(|dx| (-1..=1).map(move |dy| (64 * index as i32 + dx, y as i32 + dy)));
                self.sifted[index] = around.fold(0, |all, (x, y)| all | middle(x, y));
            }
            done = first + 3;
        }
    }
}

/// Adds what a row has, times `sign`. Returns whether that was anything.
#[multiversion::multiversion(targets("x86_64+avx2+popcnt"))]
fn count(row: &[u64], above: &[u64], sign: i32, sums: &mut [[u32; 2]]) -> bool {
    let mut has_any = false;
    for ((&word, &above), [along, down]) in row.iter().zip(above).zip(sums) {
        let changes = (word ^ word << 1).count_ones();
        if changes >= FEWEST_CHANGES {
            *along = along.wrapping_add_signed(sign * changes as i32);
            *down = down.wrapping_add_signed(sign * (word ^ above).count_ones() as i32);
            has_any = true;
        }
    }
    has_any
}

impl Filter for NoiseFilter {
    fn push(&mut self, row: &[u64]) -> &[u64] {
        self.rows.push(row);
        let [newest, y, oldest] = [0, 1, 2].map(|reaches| self.rows.newest() - (reaches * REACH) as i64);
        self.counted = self.counted << 1 | u64::from(count(row, self.rows.row(newest - 1), 1, &mut self.changes));
        if self.counted >> (2 * REACH) != 0 {
            self.counted &= (1 << (2 * REACH)) - 1;
            count(self.rows.row(oldest), self.rows.row(oldest - 1), -1, &mut self.changes);
        }
        let most = || self.changes.iter().fold(0, |most, &[along, down]| along.min(down).max(most));
        if (self.counted.count_ones() as usize) < REACH / 2 || most() < DENSE_CHANGES {
            return self.rows.row(y);
        }
        self.keep_solid(y);
        &self.sifted
    }

    fn delay(&self) -> usize {
        REACH
    }

    fn bytes(&self) -> usize {
        self.rows.bytes()
    }
}
