//! The 3x3 mask filter: a logical step by look-up table, dilation and erosion.

use super::Filter;
use crate::choice::choice;
use crate::raster::{Stripe, bits, neighbours, window};

/// One step of the 3x3 mask filter. Steps run in the order given, before the other filters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum MaskStep {
    /// Removes lone pixels and fills pinholes.
    Logical,
    /// Adds one pixel all round the ink.
    Dilate,
    /// Takes one pixel off all round the ink.
    Erode,
    /// Dilates, then erodes: closes cracks up to two pixels wide, and joins lines that near to each other.
    Close,
    /// Erodes, then dilates: removes all ink under three pixels wide.
    Open,
}

choice!(MaskStep, "mask step", Logical = "logical", Dilate = "dilate", Erode = "erode", Close = "close", Open = "open");

impl MaskStep {
    fn passes(self) -> &'static [Pass] {
        match self {
            Self::Logical => &[logical],
            Self::Dilate => &[dilate],
            Self::Erode => &[erode],
            Self::Close => &[dilate, erode],
            Self::Open => &[erode, dilate],
        }
    }
}

/// Computes a row from three padded rows: above it, itself and below it.
type Pass = fn([&[u64]; 3], &mut [u64]);

/// The logical step: the new colour, by neighbourhood code, of a pixel unlike its four nearest neighbours. Ink stays
/// if any neighbour holds it, so diagonal lines survive; paper is filled only if all eight are ink, so that the cells
/// between crossing diagonals do.
const LOGICAL: [bool; 256] = {
    let (mut table, mut code) = ([false; 256], 0);
    while code < 256 {
        let is_ink: bool = code as u8 & neighbours::N == 0;
        table[code] = if is_ink { code != 0 } else { code == 255 };
        code += 1;
    }
    table
};

fn logical(rows: [&[u64]; 3], out: &mut [u64]) {
    for (index, word) in out.iter_mut().enumerate() {
        let [west, own, east] = bits::around(rows[1], index);
        *word = own;
        for bit in bits::ones((own ^ west) & (own ^ east) & (own ^ rows[0][index + 1]) & (own ^ rows[2][index + 1])) {
            let [above, middle, below] = rows.map(|row| window(row, index as i64 * 64 + i64::from(bit) - 1));
            *word =
                *word & !(1 << bit) | u64::from(LOGICAL[usize::from(neighbours::code(above, middle, below))]) << bit;
        }
    }
}

fn dilate(rows: [&[u64]; 3], out: &mut [u64]) {
    combine(rows, out, |a, b| a | b);
}

fn erode(rows: [&[u64]; 3], out: &mut [u64]) {
    combine(rows, out, |a, b| a & b);
}

fn combine(rows: [&[u64]; 3], out: &mut [u64], both: impl Fn(u64, u64) -> u64) {
    let [above, middle, below] = rows.map(|row| &row[..out.len() + 2]);
    let across = |[west, own, east]: [u64; 3]| both(both(west, own), east);
    for (index, word) in out.iter_mut().enumerate() {
        let of = |row: &[u64]| across(bits::around(row, index));
        *word = across([of(above), of(middle), of(below)]);
    }
}

/// Works on rows with a spare word at each end, so that closing may spill over the border and come back.
pub(super) struct MaskFilter {
    passes: Vec<(Pass, Stripe)>,
    row: Vec<u64>,
    width: u32,
}

impl MaskFilter {
    pub(super) fn new(width: u32, step: MaskStep) -> Self {
        let passes = step.passes().iter().map(|&pass| (pass, Stripe::new(width + 128, 3))).collect();
        Self { passes, row: vec![0; bits::words_for(width) + 2], width }
    }
}

impl Filter for MaskFilter {
    fn push(&mut self, row: &[u64]) -> &[u64] {
        self.row.fill(0);
        self.row[1..=row.len()].copy_from_slice(row);
        for (pass, stripe) in &mut self.passes {
            stripe.push(&self.row);
            pass([2, 1, 0].map(|age| stripe.padded(stripe.newest() - age)), &mut self.row);
        }
        let finished: &mut [u64] = &mut self.row[1..=row.len()];
        bits::fill(finished, self.width..self.width.next_multiple_of(64), false);
        finished
    }

    fn delay(&self) -> usize {
        self.passes.len()
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.row[..]) + self.passes.iter().map(|(_, stripe)| stripe.bytes()).sum::<usize>()
    }
}
