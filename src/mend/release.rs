//! Hands finished edges on, and cuts those that would otherwise grow without bound.

use std::ops::Range;

use super::Network;
use super::graph::{Edge, Node, Phase};
use super::pace::Pace;
use crate::geometry::approx::smoothed;
use crate::geometry::mended::{Event, Mended, Place, PlaceKind, Tip};
use crate::geometry::{PackedSample, Sample};

/// A cut goes where this many samples on either side are straightest, so that it falls inside a line or an arc.
const CUT_WINDOW: usize = 16;
/// So many places are tried for it.
const CUT_CHOICES: usize = 5;
/// A part has at least one in this many of an edge's samples, and that many in all. Less would be a sliver.
const LEAST_PART: [usize; 2] = [8, 4];

impl Network {
    /// Releases every edge that lies above the last horizon between settled nodes, and parts of those that are too
    /// long.
    pub(super) fn release(&mut self, pace: &Pace, out: &mut Mended) {
        let horizon = pace.horizons[3];
        for id in self.graph.edges.slots() {
            if !self.graph.edges.contains(id) {
                continue;
            }
            let (edge, longest) = (&self.graph.edges[id], pace.longest_edge(&self.graph));
            if edge.extent.bottom < horizon
                && edge.ends.iter().all(|end| self.graph.nodes[end.node].phase == Phase::Settled)
            {
                self.hand_over(id, out);
            } else if (edge.samples.len() >= longest || self.is_overdue(edge, horizon))
                && let Some(part) = self.cut(id, horizon, longest, out)
            {
                self.hand_over(part, out);
            }
        }
    }

    fn is_overdue(&self, edge: &Edge, horizon: f64) -> bool {
        edge.extent.top < horizon - self.settings.part_height() && horizon.is_finite()
    }

    fn hand_over(&mut self, id: u32, out: &mut Mended) {
        let ends = self.graph.edges[id].ends;
        let tips = ends.map(|end| {
            let node: &Node = &self.graph.nodes[end.node];
            Tip {
                place: end.node,
                origin: end.origin,
                hidden: if node.hides_ink { end.depth as f32 + 1.0 } else { 0.0 },
            }
        });
        let samples = self.take_samples(id, out);
        out.events.push(Event::Edge { samples, tips });
        for end in ends {
            if self.graph.nodes.contains(end.node) && self.graph.nodes[end.node].arms.is_empty() {
                self.graph.nodes.remove(end.node);
            }
        }
    }

    /// Removes an edge, moves its samples to `out`, and returns their number.
    pub(super) fn take_samples(&mut self, id: u32, out: &mut Mended) -> u32 {
        let (front, back) = self.graph.edges[id].samples.as_slices();
        out.samples.extend_from_slice(front);
        out.samples.extend_from_slice(back);
        let count = (front.len() + back.len()) as u32;
        self.graph.remove_edge(id);
        count
    }

    /// Cuts out the longest or the oldest part of an edge that is above `horizon`, and returns it, unless it would be a
    /// mere sliver.
    fn cut(&mut self, id: u32, horizon: f64, longest: usize, out: &mut Mended) -> Option<u32> {
        let settled = self.graph.edges[id].ends.map(|end| self.graph.nodes[end.node].phase == Phase::Settled);
        self.scratch.clear();
        self.scratch.extend(self.graph.edges[id].samples.iter().map(PackedSample::unpack));
        let samples = &self.scratch;
        let is_overdue = self.is_overdue(&self.graph.edges[id], horizon);
        let height = |run: &[Sample]| run.iter().map(|sample| horizon - sample.at.y).fold(0.0, f64::max);
        let ripe = best_above(samples, horizon, |run| if is_overdue { height(run) } else { run.len() as f64 });
        if ripe.len() < if is_overdue { 0 } else { (longest / 2).max(samples.len() / LEAST_PART[0]) }.max(LEAST_PART[1])
        {
            return None;
        }
        let start = (ripe.start > 0 || !settled[0]).then(|| straightest(samples, &ripe, false));
        let end = (ripe.end < samples.len() || !settled[1]).then(|| straightest(samples, &ripe, true));
        let mut part = id;
        for (index, keeps_rest) in [(end, false), (start, true)] {
            let Some(index) = index else { continue };
            let at = smoothed(&samples[..self.graph.edges[id].samples.len()], index);
            let node = self.graph.add_node(at, 0.0, Phase::Settled);
            let place = Place { at, kind: PlaceKind::Cut, degree: 2, ends: 2 };
            out.events.push(Event::Place { id: node, place });
            let rest = self.graph.split(id, index, node);
            part = if keeps_rest { rest } else { part };
        }
        Some(part)
    }
}

/// The run of samples above `horizon` that has most `merit`.
fn best_above(samples: &[Sample], horizon: f64, merit: impl Fn(&[Sample]) -> f64) -> Range<usize> {
    let (mut start, mut best, mut most) = (0, 0..0, 0.0);
    for run in samples.split(|sample| sample.at.y >= horizon) {
        if merit(run) > most {
            (best, most) = (start..start + run.len(), merit(run));
        }
        start += run.len() + 1;
    }
    best
}

/// A good place to cut, near the start or the end of `range`.
fn straightest(samples: &[Sample], range: &Range<usize>, near_end: bool) -> usize {
    let window = CUT_WINDOW.min(range.len() / (3 * CUT_CHOICES));
    let places =
        (1..=CUT_CHOICES).map(|nth| if near_end { range.end - 1 - nth * window } else { range.start + nth * window });
    let bend = |index: usize| {
        let (from, to) = (samples[index - window].at, samples[index + window].at);
        samples[index - window..index + window].iter().map(|it| it.at.distance_to_segment(from, to)).sum::<f64>()
    };
    places
        .map(|index| (index, bend(index)))
        .min_by(|one, other| one.1.total_cmp(&other.1))
        .map_or(range.start, |best| best.0)
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::mended;

    #[test]
    fn a_tall_edge_leaves_in_parts() {
        mended("line 9 40,20 40,1300").shows("cut");
    }

    #[test]
    fn a_long_edge_leaves_in_parts() {
        mended("line 2 20,20 1400,20 1400,30 20,30 20,400").shows("cut");
    }
}
