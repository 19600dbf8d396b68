//! Where in a row there is work to do. Block b of a row belongs to zone b % 64, so that a set of zones is one word
//! however wide the sheet is. Up to 16,384 pixels, each block is a zone of its own.

use super::lanes::Lanes;

/// The most steps that an algorithm has, finishing ones included.
pub(super) const MAX_STEPS: usize = 8;

/// The blocks in the set `zones`, from west to east, in a row of `count` blocks.
#[inline(always)]
pub(super) fn blocks(zones: u64, count: usize) -> impl Iterator<Item = usize> {
    let (mut first, mut rest) = (0, zones);
    std::iter::from_fn(move || {
        if rest == 0 {
            (first, rest) = (first + 64, zones);
        }
        let index: usize = first + rest.trailing_zeros() as usize;
        rest &= rest.wrapping_sub(1);
        (zones != 0 && index < count).then_some(index)
    })
}

/// The set of the one zone of block `index`, or the empty set if not `included`.
#[inline(always)]
pub(super) fn zone_if(index: usize, included: bool) -> u64 {
    u64::from(included) << (index % 64)
}

/// The set of zones with ink in a row of bits.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
pub(super) fn inked(row: &[u64]) -> u64 {
    let (blocks, rest) = row.as_chunks();
    let last: u64 = zone_if(blocks.len(), rest.iter().any(|&word| word != 0));
    blocks.iter().enumerate().fold(last, |set, (index, &block)| set | zone_if(index, Lanes(block).any()))
}

/// The sets of zones of one row of the stripe.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Agenda {
    /// For each step, the zones near which something changed since that step last judged them.
    pub(super) due: [u64; MAX_STEPS],
    /// The zones that came with ink. All others are blank.
    pub(super) inked: u64,
    /// The zones within reach of what the last pass over this row deleted.
    pub(super) disturbed: u64,
}

impl Agenda {
    pub(super) fn new(inked: u64) -> Self {
        Self { due: [inked; MAX_STEPS], inked, disturbed: 0 }
    }

    /// Makes `zones` due for every step.
    #[inline]
    pub(super) fn wake(&mut self, zones: u64) {
        for due in &mut self.due {
            *due |= zones & self.inked;
        }
    }
}
