//! The iteration at which each pixel of a row was laid bare, stored as one row of bits per binary digit.

use super::lanes::{Block, Lanes};
use crate::raster::bits;

/// Rows of bits, end to end: the pixels that have a label, then the digits of the labels, lowest first. Digits are
/// added as the labels grow, so thin ink pays for few.
#[derive(Debug, Clone)]
pub(super) struct Labels {
    planes: Vec<Block>,
    blocks_per_row: usize,
}

impl Labels {
    pub(super) fn new(blocks_per_row: usize) -> Self {
        Self { planes: Vec::new(), blocks_per_row }
    }

    pub(super) fn clear(&mut self) {
        self.planes.clear();
    }

    /// Makes room for `label`.
    #[inline]
    pub(super) fn prepare(&mut self, label: u8) {
        let length: usize = (label.ilog2() as usize + 2) * self.blocks_per_row;
        if self.planes.len() < length {
            self.planes.reserve_exact(length - self.planes.len());
            self.planes.resize(length, Block::default());
        }
    }

    /// Gives `label` to those of the `bare` pixels of block `index` that have none yet.
    #[inline(always)]
    pub(super) fn give(&mut self, index: usize, bare: Lanes, label: u8) {
        let labelled = Lanes(self.planes[index]);
        self.planes[index] = (labelled | bare).0;
        for digit in bits::ones(u64::from(label)) {
            let block: &mut Block = &mut self.planes[(digit as usize + 1) * self.blocks_per_row + index];
            *block = (Lanes(*block) | (bare & !labelled)).0;
        }
    }

    /// Overwrites `labels` with those of the pixels of the row of bits `ink`, from left to right. A pixel without one
    /// repeats the label before it, or has 1. `columns` is scratch.
    pub(super) fn read(&self, ink: &[u64], columns: &mut Vec<u32>, labels: &mut Vec<u8>) {
        labels.clear();
        if !self.planes.is_empty() {
            gather(self, ink, columns, labels);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + self.planes.capacity() * size_of::<Block>()
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn gather(stored: &Labels, ink: &[u64], columns: &mut Vec<u32>, labels: &mut Vec<u8>) {
    let columns: &[u32] = list_columns(ink, columns);
    labels.resize(columns.len(), 0);
    for (digit, plane) in stored.planes.chunks_exact(stored.blocks_per_row).skip(1).enumerate() {
        let plane: &[u64] = plane.as_flattened();
        for (label, &x) in labels.iter_mut().zip(columns) {
            *label |= ((plane[x as usize / 64] >> (x % 64) & 1) << digit) as u8;
        }
    }
    if labels.contains(&0) {
        let mut last: u8 = 1;
        for label in labels {
            last = if *label == 0 { last } else { *label };
            *label = last;
        }
    }
}

/// The x of each ink pixel. Most words of a skeleton hold at most `AT_ONCE`, so that many are written unasked, and the
/// surplus is overwritten: a branch on their number would be mispredicted at every other word.
#[inline(always)]
fn list_columns<'a>(ink: &[u64], columns: &'a mut Vec<u32>) -> &'a [u32] {
    const AT_ONCE: usize = 3;
    let mut listed: usize = 0;
    for (group, words) in ink.chunks(64).enumerate() {
        columns.resize(columns.len().max(listed + 64 * 64 + AT_ONCE), 0);
        let inked: u64 = words.iter().enumerate().fold(0, |set, (index, &word)| set | u64::from(word != 0) << index);
        for index in bits::ones(inked) {
            let (mut word, base) = (words[index as usize], (group as u32 * 64 + index) * 64);
            let end: usize = listed + word.count_ones() as usize;
            while word != 0 {
                for column in &mut columns[listed..listed + AT_ONCE] {
                    *column = base.wrapping_add(word.trailing_zeros());
                    word &= word.wrapping_sub(1);
                }
                listed += AT_ONCE;
            }
            listed = end;
        }
    }
    &columns[..listed]
}
