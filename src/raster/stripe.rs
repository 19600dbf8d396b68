//! The stripe: the last few rows of bits, addressed by their place on the sheet.

use std::ops::Range;

use super::{Tile, bits};

/// A ring of the newest rows pushed. Rows above the sheet, and rows that it no longer or not yet holds, read as paper.
#[derive(Debug)]
pub(crate) struct Stripe {
    /// `depth` slots and then one that stays blank. Each has a word of paper on either side of its row.
    words: Vec<u64>,
    stride: usize,
    depth: usize,
    /// The row that will be pushed next, and its slot.
    next_row: i64,
    next_slot: usize,
}

impl Stripe {
    pub(crate) fn new(width: u32, depth: usize) -> Self {
        let stride = bits::words_for(width) + 2;
        Self { words: vec![0; stride * (depth + 1)], stride, depth, next_row: 0, next_slot: 0 }
    }

    /// Makes it as new.
    pub(crate) fn rewind(&mut self) {
        self.words.fill(0);
        (self.next_row, self.next_slot) = (0, 0);
    }

    /// The y of the newest row; -1 before the first.
    #[inline]
    pub(crate) fn newest(&self) -> i64 {
        self.next_row - 1
    }

    /// Makes room for one more row and returns it. It still holds the row that fell out.
    pub(crate) fn advance(&mut self) -> &mut [u64] {
        let start = self.next_slot * self.stride;
        self.next_row += 1;
        self.next_slot = if self.next_slot + 1 == self.depth { 0 } else { self.next_slot + 1 };
        &mut self.words[start + 1..start + self.stride - 1]
    }

    pub(crate) fn push(&mut self, row: &[u64]) {
        self.advance().copy_from_slice(row);
    }

    pub(crate) fn push_blank(&mut self) {
        self.advance().fill(0);
    }

    #[inline]
    fn slot(&self, y: i64) -> usize {
        let age = (self.newest() - y) as usize;
        let slot = self.next_slot.wrapping_sub(age).wrapping_sub(1);
        if age < self.depth { slot.min(slot.wrapping_add(self.depth)) } else { self.depth }
    }

    /// Row `y` with one word of paper before it and one after it.
    #[inline]
    pub(crate) fn padded(&self, y: i64) -> &[u64] {
        &self.words[self.slot(y) * self.stride..][..self.stride]
    }

    #[inline]
    pub(crate) fn row(&self, y: i64) -> &[u64] {
        &self.padded(y)[1..self.stride - 1]
    }

    /// Row `y`, which must be held.
    #[inline]
    pub(crate) fn row_mut(&mut self, y: i64) -> &mut [u64] {
        let slot = self.slot(y);
        debug_assert!(slot < self.depth, "row {y} is not in the stripe");
        &mut self.words[slot * self.stride + 1..][..self.stride - 2]
    }

    #[inline]
    pub(crate) fn get(&self, x: i64, y: i64) -> bool {
        let word = ((x >> 6) as usize).min(self.stride - 2);
        self.words[self.slot(y) * self.stride + 1 + word] >> (x & 63) & 1 == 1
    }

    /// The 64 pixels from (`x`, `y`) on, wherever that is.
    #[inline]
    pub(crate) fn window(&self, x: i32, y: i32) -> u64 {
        let word = ((x >> 6) + 1) as usize;
        if word >= self.stride - 1 {
            return 0;
        }
        let pair = &self.words[self.slot(y.into()) * self.stride + word..][..2];
        ((u128::from(pair[1]) << 64 | u128::from(pair[0])) >> (x & 63)) as u64
    }

    /// Makes paper of as much of the span as it holds.
    #[inline]
    pub(crate) fn erase_span(&mut self, y: i32, span: Range<i32>) {
        let (slot, width) = (self.slot(y.into()), (self.stride as i32 - 2) * 64);
        let [start, end] = [span.start, span.end].map(|x| x.clamp(0, width) as u32);
        bits::fill(&mut self.words[slot * self.stride + 1..], start..end, false);
    }

    /// Gives the pixels of the tile's ink the colour `ink`, as far as it holds them. They lie on the sheet.
    pub(crate) fn stamp(&mut self, tile: &Tile, ink: bool) {
        tile.for_each_word(|x, y, own| {
            let (slot, word, wide) = (self.slot(y.into()), ((x >> 6) + 1) as usize, u128::from(own) << (x & 63));
            if slot < self.depth && word < self.stride - 1 {
                let pair =
                    self.words[slot * self.stride + word..][..2].iter_mut().zip([wide as u64, (wide >> 64) as u64]);
                pair.for_each(|(word, own)| *word = if ink { *word | own } else { *word & !own });
            }
        });
    }

    /// How many ink pixels follow (`x`, `y`), which is held, in steps of one row up or down, up to `limit`.
    #[inline(always)]
    pub(super) fn ink_in_column(&self, x: i64, y: i64, step: isize, limit: u32) -> u32 {
        let (ring, age) = (&self.words[..self.depth * self.stride], (self.newest() - y) as usize);
        let held = if step > 0 { age } else { self.depth.saturating_sub(age + 1) };
        let mut index = self.slot(y) * self.stride + 1 + x as usize / 64;
        let is_ink = |_: &usize| {
            index = index.wrapping_add_signed(step * self.stride as isize);
            if index >= ring.len() {
                index = index.wrapping_add_signed(-step * ring.len() as isize);
            }
            ring.get(index).is_some_and(|word| word >> (x & 63) & 1 == 1)
        };
        (0..held.min(limit as usize)).take_while(is_ink).count() as u32
    }

    /// Up to 8 rows of 8 pixels from (`x`, `y`) on, a byte for each row. The stripe holds them, or they are above the
    /// sheet.
    #[inline(always)]
    pub(crate) fn square(&self, [x, y]: [i64; 2], rows: u32) -> u64 {
        // Until the ring has been round once, the slots before the first row are blank.
        let (ring, mut start) = (self.depth * self.stride, self.slot(y) * self.stride);
        (0..rows).fold(0, |square, row| {
            let pixels = window(&self.words[start..], x) & 255;
            start = if start + self.stride >= ring { 0 } else { start + self.stride };
            square | pixels << (8 * row)
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }
}

/// The 64 pixels from `x` on, of a [padded](Stripe::padded) row. `x` is at least -64 and below the width.
#[inline]
pub(crate) fn window(padded: &[u64], x: i64) -> u64 {
    let (word, shift) = ((x + 64) as usize / 64, (x & 63) as u32);
    ((u128::from(padded[word + 1]) << 64 | u128::from(padded[word])) >> shift) as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_the_newest_rows_and_paper_elsewhere() {
        let mut stripe = Stripe::new(64, 3);
        for newest in 0..8 {
            stripe.push(&[newest as u64 + 1]);
            for y in -4..12 {
                let held = y >= 0 && y <= newest && y > newest - 3;
                assert_eq!(stripe.padded(y), [0, if held { y as u64 + 1 } else { 0 }, 0]);
            }
        }
        assert_eq!(window(stripe.padded(7), -2), 8 << 2);
    }
}
