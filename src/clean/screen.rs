//! Sifts halftones, which would be traced dot by dot. A line that runs through them is kept.
//!
//! Each word of a row is judged by the pixels above and below it. Of a screen as wide as no drafter stipples, the grains
//! go and all that is larger stays.

use super::Filter;
use super::spots::paint;
use crate::raster::blob::{Blob, mark_tops};
use crate::raster::{Stripe, bits};

/// The rows above and below a word that it is judged by.
const REACH: usize = 16;
const CELL_PIXELS: u32 = 64 * 2 * REACH as u32;
/// A screen has a hole for every 60 pixels, which graph paper does not, or a dot for every 150.
const SCREEN_GRAINS: [u32; 2] = [CELL_PIXELS / 60, CELL_PIXELS / 150];
/// It covers this many words of a row, or three quarters of a narrower sheet, but at least that many.
const SCREEN_WORDS: [usize; 2] = [48, 16];
/// Small print has as many grains, but of both colours: the tops of its letters and their hollows. In a screen one
/// colour outnumbers the other this many times, except in its middle tones.
const ONE_SIDED: u32 = 4;
/// There each colour covers more than the ink of print does.
const MIDDLE_TONE: u32 = CELL_PIXELS / 3;
/// The size of the largest grain, in px.
const GRAIN: u32 = 9;
/// A word with fewer changes than this counts for nothing, which spares the counting on all other sheets.
const FEWEST_CHANGES: u32 = 6;

/// Sums over the rows within reach of one word.
#[derive(Debug, Clone, Copy, Default)]
struct Cell {
    /// Runs with nothing of their colour above them: of paper, and of ink.
    grains: [u32; 2],
    /// Of paper, and of ink.
    pixels: [u32; 2],
}

impl Cell {
    fn is_screen(&self) -> bool {
        self.grains[0] >= SCREEN_GRAINS[0] || self.grains[1] >= SCREEN_GRAINS[1]
    }
}

fn may_be_print(cells: &[Cell]) -> bool {
    let sums = |of: fn(&Cell) -> [u32; 2]| [0, 1].map(|colour| cells.iter().map(|cell| of(cell)[colour]).sum::<u32>());
    let ([hollows, tops], [paper, ink]) = (sums(|cell| cell.grains), sums(|cell| cell.pixels));
    hollows.max(tops) < ONE_SIDED * hollows.min(tops) && paper.min(ink) < MIDDLE_TONE * cells.len() as u32
}

pub(super) struct ScreenFilter {
    rows: Stripe,
    sifted: Stripe,
    cells: Vec<Cell>,
    /// Whether each of the rows within reach added anything.
    counted: u64,
    grain: Blob,
    tops: Vec<u64>,
}

impl ScreenFilter {
    pub(super) fn new(width: u32) -> Self {
        let words = bits::words_for(width);
        Self {
            rows: Stripe::new(width, 2 * REACH + 2),
            sifted: Stripe::new(width, REACH + 1),
            cells: vec![Cell::default(); words],
            counted: 0,
            grain: Blob::new(GRAIN),
            tops: vec![0; words],
        }
    }

    /// Erases the grains of one colour that start in row `y`, where there is a screen.
    fn drop_grains(&mut self, y: i64, ink: bool) {
        mark_tops(&self.rows, y, ink, &mut self.tops);
        bits::for_each_word(&self.tops, |index, tops| {
            let around = &self.cells[index.saturating_sub(1)..self.cells.len().min(index + 2)];
            let is_screen = around.iter().any(Cell::is_screen);
            let tops = if is_screen && !may_be_print(around) { tops } else { 0 };
            for x in bits::ones(tops).map(|bit| 64 * index as i64 + i64::from(bit)) {
                if self.grain.gather(&self.rows, x, y, ink) {
                    paint(&self.grain, &mut self.sifted, !ink);
                }
            }
        });
    }
}

/// Adds what a row has, times `sign`. Returns whether that was anything.
#[multiversion::multiversion(targets("x86_64+avx2+popcnt"))]
fn count(row: &[u64], above: &[u64], sign: i32, cells: &mut [Cell]) -> bool {
    let mut has_any = false;
    for ((&word, &above), cell) in row.iter().zip(above).zip(cells) {
        let changes = word ^ word << 1;
        if changes.count_ones() >= FEWEST_CHANGES {
            let tops = |own: u64, free: u64| bits::run_ends(free & changes, free, !own >> 1) << 1;
            let grains = [tops(!word, !word & above), tops(word, word & !(above | above << 1 | above >> 1))];
            let sums = cell.grains.iter_mut().zip(grains).chain(cell.pixels.iter_mut().zip([!word, word]));
            sums.for_each(|(sum, found)| *sum = sum.wrapping_add_signed(sign * found.count_ones() as i32));
            has_any = true;
        }
    }
    has_any
}

impl Filter for ScreenFilter {
    fn push(&mut self, row: &[u64]) -> &[u64] {
        self.rows.push(row);
        self.sifted.push(row);
        let [newest, y, oldest] = [0, 1, 2].map(|reaches| self.rows.newest() - (reaches * REACH) as i64);
        self.counted = self.counted << 1 | u64::from(count(row, self.rows.row(newest - 1), 1, &mut self.cells));
        if self.counted >> (2 * REACH) != 0 {
            self.counted &= (1 << (2 * REACH)) - 1;
            count(self.rows.row(oldest), self.rows.row(oldest - 1), -1, &mut self.cells);
        }
        if y >= 0 && self.counted.count_ones() as usize >= REACH / 2 {
            let screened = self.cells.iter().filter(|cell| cell.is_screen()).count();
            let is_wide = screened >= (self.cells.len() * 3 / 4).clamp(SCREEN_WORDS[1], SCREEN_WORDS[0]);
            if is_wide {
                [false, true].into_iter().for_each(|ink| self.drop_grains(y, ink));
            }
        }
        self.sifted.row(y)
    }

    fn delay(&self) -> usize {
        REACH
    }

    fn bytes(&self) -> usize {
        self.rows.bytes() + self.sifted.bytes()
    }
}
