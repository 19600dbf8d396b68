//! Sifts noise and dither, which would be traced grain by grain at great cost and to no use. Only what is solid stays,
//! so a line that runs through them is kept.

use super::Filter;
use crate::raster::{Stripe, bits};

/// A pixel is judged by the word that it is in, and by so many rows above and below.
pub(crate) const REACH: usize = 16;
/// It is in a screen if this share of those pixels differ from their left neighbour, and as many from their upper one,
/// and so do the words on both sides. The densest hatching has half of that.
const BUSY: f64 = 0.3;
const BUSY_PIXELS: u32 = (BUSY * (64 * 2 * REACH) as f64) as u32;
/// A row with fewer changes than this in a word adds none, which spares the counting on all other sheets.
const FEWEST_CHANGES: u32 = 8;

pub(super) struct ScreenFilter {
    rows: Stripe,
    /// For each word, the changes along and down within reach.
    changes: Vec<[u32; 2]>,
    /// Whether each of the rows within reach added any.
    counted: u64,
    out: Vec<u64>,
}

impl ScreenFilter {
    pub(super) fn new(width: u32) -> Self {
        let words = bits::words_for(width);
        Self { rows: Stripe::new(width, 2 * REACH + 2), changes: vec![[0; 2]; words], counted: 0, out: vec![0; words] }
    }

    /// The ink of a word that is part of some solid square of three by three.
    fn opened(&self, y: i64, index: usize) -> u64 {
        let column = |x: i32, y: i32| (-1..=1).fold(u64::MAX, |all, dy| all & self.rows.window(x, y + dy));
        let middle = |x: i32, y: i32| column(x - 1, y) & column(x, y) & column(x + 1, y);
        let around = (-1..=1).flat_map(|dx| (-1..=1).map(move |dy| (64 * index as i32 + dx, y as i32 + dy)));
        around.fold(0, |all, (x, y)| all | middle(x, y))
    }
}

/// Adds the changes of a row, times `sign`. Returns whether there were any.
#[multiversion::multiversion(targets("x86_64+avx2+popcnt"))]
fn count(row: &[u64], above: &[u64], sign: i32, changes: &mut [[u32; 2]]) -> bool {
    let mut has_any = false;
    for ((&word, &above), sums) in row.iter().zip(above).zip(changes) {
        let along = (word ^ word << 1).count_ones();
        if along >= FEWEST_CHANGES {
            sums[0] = sums[0].wrapping_add_signed(sign * along as i32);
            sums[1] = sums[1].wrapping_add_signed(sign * (word ^ above).count_ones() as i32);
            has_any = true;
        }
    }
    has_any
}

impl Filter for ScreenFilter {
    fn push(&mut self, row: &[u64]) -> &[u64] {
        self.rows.push(row);
        let [newest, y, oldest] = [0, 1, 2].map(|reaches| self.rows.newest() - (reaches * REACH) as i64);
        self.counted = self.counted << 1 | u64::from(count(row, self.rows.row(newest - 1), 1, &mut self.changes));
        if self.counted >> (2 * REACH) != 0 {
            self.counted &= (1 << (2 * REACH)) - 1;
            count(self.rows.row(oldest), self.rows.row(oldest - 1), -1, &mut self.changes);
        }
        if (self.counted.count_ones() as usize) < REACH {
            return self.rows.row(y);
        }
        self.out.copy_from_slice(self.rows.row(y));
        let mut done = 0;
        for (index, three) in self.changes.windows(3).enumerate() {
            if three.as_flattened().iter().all(|&changes| changes >= BUSY_PIXELS) {
                for index in index.max(done)..index + 3 {
                    self.out[index] = self.opened(y, index);
                }
                done = index + 3;
            }
        }
        &self.out
    }

    fn delay(&self) -> usize {
        REACH
    }

    fn bytes(&self) -> usize {
        self.rows.bytes()
    }
}
