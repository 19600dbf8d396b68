//! Along an edge, from one of its nodes.

use std::collections::vec_deque;

use super::graph::{Edge, End, Graph};
use crate::geometry::arm::Arm;
use crate::geometry::{PackedSample, Sample};

#[derive(Clone)]
pub(super) struct Outwards<'a> {
    samples: vec_deque::Iter<'a, PackedSample>,
    backwards: bool,
}

impl Iterator for Outwards<'_> {
    type Item = Sample;

    #[inline(always)]
    fn next(&mut self) -> Option<Sample> {
        if self.backwards { self.samples.next_back() } else { self.samples.next() }.map(PackedSample::unpack)
    }

    #[inline(always)]
    fn nth(&mut self, n: usize) -> Option<Sample> {
        if self.backwards { self.samples.nth_back(n) } else { self.samples.nth(n) }.map(PackedSample::unpack)
    }
}

impl Graph {
    /// The samples of an arm, from its node outwards.
    #[inline]
    pub(super) fn outwards(&self, arm: Arm) -> Outwards<'_> {
        Outwards { samples: self.edges[arm.id()].samples.iter(), backwards: arm.end() == 1 }
    }

    /// Those of them that lie between the discs of ink at its two ends.
    #[inline]
    pub(super) fn clear_of_nodes(&self, arm: Arm) -> impl Iterator<Item = Sample> {
        let inside = |end: End| move |sample: &Sample| sample.at.is_within(end.depth + 0.5, end.origin);
        let (near, far) = (inside(*self.end(arm)), inside(*self.end(arm.opposite())));
        self.outwards(arm).skip_while(near).take_while(move |sample| !far(sample))
    }

    /// The length of an edge from origin to origin, if it is at most `limit`.
    pub(super) fn length_within(&self, edge: u32, limit: f64) -> Option<f64> {
        let Edge { samples, ends, .. } = &self.edges[edge];
        if samples.len() as f64 > limit + 2.0 || !ends[0].origin.is_within(limit, ends[1].origin) {
            return None;
        }
        let length = self.memo.length(edge, || {
            let stops = samples.iter().map(PackedSample::at).chain([ends[1].origin]);
            stops.fold((0.0, ends[0].origin), |(length, from), to| (length + from.distance(to), to)).0
        });
        (length <= limit).then_some(length)
    }
}
