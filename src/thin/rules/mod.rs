//! The algorithms, as their papers state them. B, A and C are the counts that [`Ring`](super::window::Ring) defines.

pub(super) mod connectivity;
pub(super) mod finishing;
pub(super) mod transitions;

use super::step::Step;

/// An algorithm: steps that repeat until none deletes anything, then steps that run once.
///
/// The steps of an iteration all read the same pixels. If they are sequential, a mark may save a neighbour but never
/// condemn one: the engine judges a pixel again only after a pass has changed something near it.
pub(super) struct Rules {
    pub(super) iteration: Vec<Step>,
    pub(super) finishing: Vec<Step>,
    /// How many steps it takes to peel one pixel from every side. Labels count these layers.
    pub(super) steps_per_layer: usize,
}

impl Rules {
    fn repeating(steps: impl IntoIterator<Item = Step>) -> Self {
        let iteration: Vec<Step> = steps.into_iter().collect();
        Self { steps_per_layer: iteration.len(), iteration, finishing: Vec::new() }
    }

    fn then(mut self, steps: impl IntoIterator<Item = Step>) -> Self {
        self.finishing.extend(steps);
        self
    }
}
