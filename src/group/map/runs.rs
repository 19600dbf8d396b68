//! How far a boundary runs on without a corner. Rulers make long runs, and letters short ones.

use super::graph::Graph;

/// A run turns by less than 28 degrees at a time.
const ONWARD: f64 = 0.88;

impl Graph {
    /// The boundary that goes on beyond the `far` end of an edge.
    pub(super) fn onward(&self, edge: u32, far: u32) -> Option<u32> {
        let back = self.step(far, edge).unit();
        let ahead = self.boundaries(far).map(|next| (-back.dot(self.step(far, next).unit()), next));
        ahead
            .filter(|&(straightness, _)| straightness >= ONWARD)
            .max_by(|one, other| one.0.total_cmp(&other.0))
            .map(|it| it.1)
    }

    /// The length of the run that an edge is part of, or `enough` if it is longer.
    pub(super) fn run(&self, edge: u32, enough: f64) -> f64 {
        let mut length = self.step(self.edges[edge].ends[0], edge).length();
        for mut far in self.edges[edge].ends {
            let mut last = edge;
            while length < enough
                && let Some(next) = self.onward(last, far)
            {
                length += self.step(far, next).length();
                (last, far) = (next, self.edges[next].other(far));
            }
        }
        length.min(enough)
    }
}
