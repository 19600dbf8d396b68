//! The algorithms, as their papers state them.

use super::step::Step;
use super::window::Window;
use crate::raster::neighbours::{N, W};

/// An algorithm: steps that repeat until none deletes anything, then steps that run once.
pub(super) struct Rules {
    pub(super) iteration: Vec<Step>,
    pub(super) finishing: Vec<Step>,
}

/// Hilditch 1969. Marked pixels count as ink until the pass ends.
pub(super) fn hilditch() -> Rules {
    let step = Step::sequential(|window: Window| {
        let ring = window.ring();
        let holds_without = |neighbour: u8| ring.without(window.marked & neighbour).c() == 1;
        ring.b() >= 2 && ring.without(window.marked).b() >= 1 && ring.c() == 1 && holds_without(N) && holds_without(W)
    });
    Rules { iteration: vec![step], finishing: vec![] }
}
