//! A rule, compiled into a look-up table.

use super::window::{NEIGHBOURS, Offset, Window};
use crate::raster::bits;

/// Whether to delete the ink pixel in the middle of the window. Only pixels with paper to the north, east, south or
/// west are asked about.
pub(super) type Rule = Box<dyn Fn(Window) -> bool>;

/// What a rule reads besides the eight neighbours: at most six bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    /// Which of NW, N, NE and W the pass has marked. A parallel rule ignores them.
    Marks,
    /// These pixels, two away.
    Wide(&'static [Offset]),
}

/// One sub-iteration of an algorithm.
pub(super) struct Step {
    pub(super) context: Context,
    pub(super) rule: Rule,
}

impl Step {
    /// A rule that also sees what its own pass has marked, earlier in raster order.
    pub(super) fn sequential(rule: impl Fn(Window) -> bool + 'static) -> Self {
        Self { context: Context::Marks, rule: Box::new(rule) }
    }

    pub(super) fn compile(&self) -> Table {
        Table::new(self.context, &self.rule)
    }
}

/// Bit `context` of `verdicts[code]` says whether to delete.
#[derive(Debug, Clone)]
pub(super) struct Table {
    pub(super) verdicts: [u64; 256],
    pub(super) context: Context,
}

impl Table {
    pub(super) fn new(context: Context, rule: impl Fn(Window) -> bool) -> Self {
        let chosen = |offsets: &'static [Offset], choice: u64| bits::ones(choice).map(|bit| offsets[bit as usize]);
        let verdicts = std::array::from_fn(|code| {
            let near = || chosen(&NEIGHBOURS, code as u64);
            match context {
                Context::Marks => set_of(16, |marked| rule(Window::new(near(), marked as u8 & code as u8))),
                Context::Wide(far) => {
                    set_of(1 << far.len(), |ink| rule(Window::new(near().chain(chosen(far, ink)), 0)))
                }
            }
        });
        Self { verdicts, context }
    }

    /// How many rows above and below its own the rule reads.
    pub(super) fn reach(&self) -> usize {
        if self.context == Context::Marks { 1 } else { 2 }
    }
}

/// The numbers below `limit` that pass `test`, as a set of bits.
fn set_of(limit: u64, test: impl Fn(u64) -> bool) -> u64 {
    (0..limit).map(|number| u64::from(test(number)) << number).sum()
}
