//! Makes solid the strokes that a copier has dithered.
//!
//! Dither is told by its lone pixels, which are counted in blocks of eight by eight. A stroke has much lighter
//! paper in each of the four squares that meet in such a block. A tint or a field of noise fills one of them, even at its
//! edge, and is left as it is.

use super::Filter;
use crate::raster::{Stripe, bits};

/// The side of a block, in px: a byte of each of its rows.
const BLOCK: i64 = 8;
/// The side of a square that is too wide for a stroke, in blocks.
const REACH: i64 = 4;
/// A block of dither has this many lone pixels, and with the eight round it that many. A ragged edge has fewer.
const LEAST_LONE: [u32; 2] = [2, 14];
/// A stroke inks this many pixels of a block.
const LEAST_INK: u32 = 14;
/// Of the five by five round a pixel at its edge, it inks this share of what it does in its darkest block near by,
/// within those bounds. So a light stroke stays whole, and the counters of dark letters stay open.
const EDGE_SHARE: f32 = 0.28;
const EDGE_INK: [u32; 2] = [5, 10];
/// It needs this much more ink, and as many more lone pixels, for each pixel in the lightest block of its paper.
const OVER_PAPER: u32 = 4;
/// The bands of blocks that are held: the one in hand, its neighbours, their reach, and the one being counted.
const BANDS: usize = 16;
const DELAY: i64 = (REACH + 3) * BLOCK;

pub(super) struct DitherFilter {
    rows: Stripe,
    /// For each band, the lone pixels of each block, in the byte that holds its columns.
    lone: [Vec<u64>; BANDS],
    /// The blocks of dither in the bands above, at and below the one in hand, with their ink.
    dithered: [Vec<(i64, u32)>; 3],
    /// Those blocks and their neighbours, in the band in hand, with the most ink of any.
    filling: Vec<(i64, u32)>,
    filled: Vec<u64>,
    width: i64,
}

impl DitherFilter {
    pub(super) fn new(width: u32) -> Self {
        let row: Vec<u64> = vec![0; bits::words_for(width)];
        Self {
            rows: Stripe::new(width, (DELAY + (REACH + 1) * BLOCK) as usize),
            lone: std::array::from_fn(|_| row.clone()),
            dithered: Default::default(),
            filling: Vec::new(),
            filled: row,
            width: width.into(),
        }
    }

    fn lone_in(&self, column: i64, band: i64) -> u32 {
        let word = self.lone[band as usize % BANDS].get((column >> 3) as usize);
        word.map_or(0, |word| (word >> (8 * (column & 7))) as u32 & 255)
    }

    fn ink_in(&self, column: i64, band: i64) -> u32 {
        let rows = (0..BLOCK).map(|y| self.rows.window((column * BLOCK) as i32, (band * BLOCK + y) as i32) & 255);
        rows.fold(0, |block, row| block << 8 | row).count_ones()
    }

    fn is_dither(&self, column: i64, band: i64) -> bool {
        let lone: u32 = (0..9).map(|at| self.lone_in(column + at % 3 - 1, band + at / 3 - 1)).sum();
        let Some(spare) = lone.checked_sub(LEAST_LONE[1]) else { return false };
        let ink = self.ink_in(column, band);
        let Some(over) = ink.checked_sub(LEAST_INK) else { return false };
        let has_block = |[x, y]: [i64; 2], most_ink: u32| {
            let mut square = (1..REACH * REACH).rev().map(|at| [column + at % REACH * x, band + at / REACH * y]);
            square.any(|[column, band]| self.ink_in(column, band) <= most_ink)
        };
        let squares = || [[1, 1], [1, -1], [-1, 1], [-1, -1]].into_iter();
        // In a crowded drawing, not every square has a block of bare paper.
        squares().all(|square| has_block(square, ink / 3))
            && squares().filter(|&square| has_block(square, over.min(spare) / OVER_PAPER)).nth(1).is_some()
    }

    fn begin_band(&mut self, band: i64) {
        self.dithered.rotate_left(1);
        let mut below = std::mem::take(&mut self.dithered[2]);
        below.clear();
        bits::for_each_word(&self.lone[(band + 1) as usize % BANDS], |index, counts| {
            let busy = (0..).zip(counts.to_le_bytes()).filter(|&(_, count)| u32::from(count) >= LEAST_LONE[0]);
            let found = busy.map(|(byte, _)| 8 * index as i64 + byte).filter(|&it| self.is_dither(it, band + 1));
            below.extend(found.map(|column| (column, self.ink_in(column, band + 1))));
        });
        self.dithered[2] = below;
        self.filling.clear();
        for &(column, ink) in self.dithered.iter().flatten() {
            self.filling.extend(((column - 1).max(0)..=column + 1).map(|column| (column, ink)));
        }
        self.filling.sort_unstable_by(|one, other| other.cmp(one));
        self.filling.dedup_by_key(|block| block.0);
    }

    /// Closes the gaps of one or two pixels in a block's part of row `y`, where the tone is a stroke's.
    fn fill(&mut self, (column, ink): (i64, u32), y: i64) {
        let (left, least) = (column * BLOCK, ((EDGE_SHARE * ink as f32) as u32).clamp(EDGE_INK[0], EDGE_INK[1]));
        let rows = [-2, -1, 0, 1, 2].map(|dy| self.rows.window(left as i32 - 2, (y + dy) as i32));
        let spread = rows.array_windows().fold(u64::MAX, |all, [above, row, below]| {
            let any = above | row | below;
            all & (any | any >> 1 | any >> 2)
        });
        let closed = spread & spread >> 1 & spread >> 2 & !(rows[2] >> 2) & 255;
        for bit in bits::ones(closed).filter(|&bit| left + i64::from(bit) < self.width) {
            if rows.iter().map(|row| (row >> bit & 31).count_ones()).sum::<u32>() >= least {
                self.filled[left as usize / 64] |= 1 << (left as u32 % 64 + bit);
            }
        }
    }
}

/// Adds the pixels of the middle row that differ from all four neighbours, but for those of a slanting hairline or
/// slit, and for ink with nothing at its corners either, which is the tone of paper.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn count_lone(rows: [&[u64]; 3], counts: &mut [u64]) {
    let [above, row, below] = rows.map(|row| &row[..counts.len() + 2]);
    for (index, count) in counts.iter_mut().enumerate() {
        let ([north_west, north, north_east], [west, own, east], [south_west, south, south_east]) =
            (bits::around(above, index), bits::around(row, index), bits::around(below, index));
        let slants = !(north_west ^ south_east) & !(north_east ^ south_west) & (north_west ^ north_east);
        let lone = (own ^ north) & (own ^ south) & (own ^ west) & (own ^ east) & !slants;
        let lone = lone & (!own | north_west | north_east | south_west | south_east);
        // The set bits of each byte, summed in place.
        let pairs = lone - (lone >> 1 & 0x5555_5555_5555_5555);
        let fours = (pairs & 0x3333_3333_3333_3333) + (pairs >> 2 & 0x3333_3333_3333_3333);
        *count += (fours + (fours >> 4)) & 0x0f0f_0f0f_0f0f_0f0f;
    }
}

impl Filter for DitherFilter {
    fn push(&mut self, row: &[u64]) -> &[u64] {
        self.rows.push(row);
        let (counted, y) = (self.rows.newest() - 1, self.rows.newest() - DELAY);
        let counts = &mut self.lone[counted.div_euclid(BLOCK) as usize % BANDS];
        if counted % BLOCK == 0 {
            counts.fill(0);
        }
        count_lone([-1, 0, 1].map(|dy| self.rows.padded(counted + dy)), counts);
        if y % BLOCK == 0 && y >= -BLOCK {
            self.begin_band(y / BLOCK);
        }
        if self.filling.is_empty() || y < 0 {
            return self.rows.row(y);
        }
        self.filled.copy_from_slice(self.rows.row(y));
        (0..self.filling.len()).for_each(|index| self.fill(self.filling[index], y));
        &self.filled
    }

    fn delay(&self) -> usize {
        DELAY as usize
    }

    fn bytes(&self) -> usize {
        self.rows.bytes() + (BANDS + 1) * size_of_val(&self.filled[..])
    }
}
