//! Remembers what was worked out for the edges last asked about. Each step asks the same of a node's arms many times.

use std::cell::Cell;

use super::lead::Lead;
use crate::geometry::arm::Arm;

const SLOTS: usize = 256;

/// An edge shares its slot with others, and the last to use it has it.
#[derive(Debug, Default, Clone)]
struct Slot {
    edge: Cell<u32>,
    length: Cell<Option<f64>>,
    leads: [Cell<Option<Option<Lead>>>; 2],
}

#[derive(Debug)]
pub(super) struct Memo(Box<[Slot; SLOTS]>);

impl Default for Memo {
    fn default() -> Self {
        Self(Box::new(std::array::from_fn(|_| Slot::default())))
    }
}

impl Memo {
    /// For an edge that is new or has changed.
    pub(super) fn forget(&self, edge: u32) {
        let slot = &self.0[edge as usize % SLOTS];
        slot.edge.set(edge);
        slot.length.set(None);
        slot.leads.iter().for_each(|lead| lead.set(None));
    }

    pub(super) fn length(&self, edge: u32, work_out: impl FnOnce() -> f64) -> f64 {
        recall(&self.slot(edge).length, work_out)
    }

    pub(super) fn lead(&self, arm: Arm, work_out: impl FnOnce() -> Option<Lead>) -> Option<Lead> {
        recall(&self.slot(arm.id()).leads[arm.end()], work_out)
    }

    fn slot(&self, edge: u32) -> &Slot {
        let slot = &self.0[edge as usize % SLOTS];
        if slot.edge.get() != edge {
            self.forget(edge);
        }
        slot
    }
}

/// `work_out` must not use the memo.
fn recall<T: Copy>(known: &Cell<Option<T>>, work_out: impl FnOnce() -> T) -> T {
    let value = known.get().unwrap_or_else(work_out);
    known.set(Some(value));
    value
}
