//! A rule, compiled into a look-up table.

use super::sieve::Sieve;
use super::window::{NEIGHBOURS, Offset, Ring, Window};
use crate::raster::bits;

/// What a rule reads besides the eight neighbours: at most six bits, the marks lowest.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Context {
    /// 4 for the marks on NW, N, NE and W, or 0. A 3x3 table always has them, so that one loop serves all.
    pub(super) mark_bits: usize,
    /// Pixels two away.
    pub(super) far: &'static [Offset],
}

/// One sub-iteration of an algorithm.
pub(super) struct Step {
    pub(super) context: Context,
    /// Whether to delete the ink pixel in the middle of the window.
    pub(super) rule: Box<dyn Fn(Window) -> bool>,
}

impl Step {
    /// A rule that judges every pixel by its neighbours as they were when the pass began.
    pub(super) fn parallel(rule: impl Fn(Ring) -> bool + 'static) -> Self {
        Self::sequential(move |window| rule(window.ring()))
    }

    /// A rule that also sees what its own pass has marked, earlier in raster order.
    pub(super) fn sequential(rule: impl Fn(Window) -> bool + 'static) -> Self {
        Self::wide_sequential(&[], rule)
    }

    /// A parallel rule that also reads up to six `far` pixels.
    pub(super) fn wide(far: &'static [Offset], rule: impl Fn(Window) -> bool + 'static) -> Self {
        Self { context: Context { mark_bits: 0, far }, rule: Box::new(rule) }
    }

    /// A sequential rule that also reads up to two `far` pixels.
    pub(super) fn wide_sequential(far: &'static [Offset], rule: impl Fn(Window) -> bool + 'static) -> Self {
        Self { context: Context { mark_bits: 4, far }, rule: Box::new(rule) }
    }

    pub(super) fn compile(&self) -> Table {
        Table::new(self.context, &self.rule)
    }
}

#[derive(Debug, Clone)]
pub(super) struct Table {
    /// For each code of the eight neighbours, the set of contexts in which the pixel is deleted.
    pub(super) verdicts: [u64; 256],
    pub(super) context: Context,
    pub(super) sieve: Sieve,
}

impl Table {
    pub(super) fn new(context: Context, rule: impl Fn(Window) -> bool) -> Self {
        let Context { mark_bits, far } = context;
        let chosen = |offsets: &'static [Offset], choice: u64| bits::ones(choice).map(|bit| offsets[bit as usize]);
        let verdict = |code: u64, context: u64| -> bool {
            let marked: u64 = context & code & ((1 << mark_bits) - 1);
            rule(Window::new(chosen(&NEIGHBOURS, code).chain(chosen(far, context >> mark_bits)), marked as u8))
        };
        let verdicts: [u64; 256] = std::array::from_fn(|code| {
            (0..1 << (mark_bits + far.len())).map(|context| u64::from(verdict(code as u64, context)) << context).sum()
        });
        Self { verdicts, context, sieve: Sieve::fitting(&verdicts, far.is_empty()) }
    }

    /// How many rows above and below its own the rule reads.
    pub(super) fn reach(&self) -> usize {
        if self.context.far.is_empty() { 1 } else { 2 }
    }
}
