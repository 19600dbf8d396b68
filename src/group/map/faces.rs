//! The faces of the graph of edges, found as their last node arrives.
//!
//! Each edge is two half-edges, one for each side. When a node is complete, every half-edge that arrives there is
//! linked to the next one round its face. The links form open walks, and a walk that meets its own start is a face.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::outline::{Loops, Outline};
use crate::geometry::polygon;
use crate::geometry::{Px, Vector};
use crate::pool::Pool;
use crate::slab::Slab;

/// The most points held in open walks. The outside of a map never closes, so past this the longest walks are dropped.
const MAX_HELD: usize = 1 << 16;

/// An edge's index, times two, plus 1 if it runs from the edge's end to its start.
type Half = u32;

#[derive(Debug, Default, Clone, Copy)]
struct Side {
    next: Option<Half>,
    has_previous: bool,
    /// For the first and the last half-edge of a walk: the other one.
    other_end: Half,
    /// Twice the signed area under the half-edges that were dropped after this one.
    dropped: Option<f64>,
    is_spent: bool,
    /// The length of frame along it, and along those dropped after it.
    frame: f64,
}

#[derive(Debug, Default)]
struct Edge {
    points: Vec<Px>,
    nodes: [u64; 2],
    sides: [Side; 2],
}

/// A walk round a face, as simple loops: the face's own outline has a positive area, what it encloses a negative one.
pub(super) struct Face {
    pub(super) loops: Loops,
    /// How much of it lies on the edge of the sheet.
    pub(super) frame: f64,
    /// If part of it had to be dropped: its signed area, and a point of it.
    pub(super) lost: Option<(f64, Px)>,
}

#[derive(Debug, Default)]
pub(super) struct Faces {
    edges: Slab<Edge>,
    /// The half-edges that leave each incomplete node.
    leaving: FxHashMap<u64, SmallVec<[Half; 6]>>,
    held: usize,
    /// What could not be dropped last time.
    unavoidable: usize,
    pub(super) buffers: Pool<Px>,
    // Scratch space.
    walk: Vec<Half>,
    open: Vec<Half>,
    started_at: FxHashMap<u64, usize>,
    corners: Vec<Px>,
}

impl Faces {
    pub(super) fn add_edge(&mut self, points: impl ExactSizeIterator<Item = Px>, nodes: [u64; 2], frame: f64) {
        let points = self.buffers.collect(points);
        self.held += points.len();
        let id: u32 = self.edges.insert(Edge { points, nodes, sides: [Side { frame, ..Side::default() }; 2] });
        for (half, node) in (2 * id..).zip(nodes) {
            self.side(half).other_end = half;
            self.leaving.entry(node).or_default().push(half);
        }
        if self.held > MAX_HELD + 2 * self.unavoidable {
            self.drop_longest();
        }
    }

    pub(super) fn complete(&mut self, node: u64) -> SmallVec<[Face; 4]> {
        let mut leaving: SmallVec<[Half; 6]> = self.leaving.remove(&node).unwrap_or_default();
        leaving.sort_by(|&one, &other| self.direction(one).angle().total_cmp(&self.direction(other).angle()));
        let mut walks: SmallVec<[(f64, Half); 6]> = SmallVec::new();
        for (index, &half) in leaving.iter().enumerate() {
            let (from, to) = (half ^ 1, leaving[(index + leaving.len() - 1) % leaving.len()]);
            let (first, last) = (self.side(from).other_end, self.side(to).other_end);
            if first == to {
                walks.push((self.walk(to).map(|half| self.swept(half)).sum(), to));
            } else {
                (self.side(first).other_end, self.side(last).other_end) = (last, first);
                (self.side(from).next, self.side(to).has_previous) = (Some(to), true);
            }
        }
        // Inner faces first: the walk round an island must know what it holds.
        walks.sort_by(|one, other| other.0.total_cmp(&one.0));
        walks.into_iter().map(|(area, first)| self.close(first, area)).collect()
    }

    fn close(&mut self, first: Half, area: f64) -> Face {
        let (mut walk, mut open) = (std::mem::take(&mut self.walk), std::mem::take(&mut self.open));
        walk.extend(self.walk(first));
        let is_whole = walk.iter().all(|&half| self.side(half).dropped.is_none());
        let frame = walk.iter().map(|&half| self.side(half).frame).sum();
        let mut face = Face {
            loops: Loops::new(),
            frame,
            lost: self.points(first).next().filter(|_| !is_whole).map(|at| (area, at)),
        };
        // Coming back to a node closes a loop. A dangle is a loop without area.
        for &half in walk.iter().filter(|_| is_whole) {
            self.started_at.insert(self.start_node(half), open.len());
            open.push(half);
            let Some(&first) = self.started_at.get(&self.start_node(half ^ 1)) else { continue };
            // A stroke that is walked there and back may seem to have a little, by rounding.
            if open[first] != half ^ 1 {
                let mut corners = std::mem::take(&mut self.corners);
                corners.extend(open[first..].iter().flat_map(|&half| self.points(half).skip(1)));
                face.loops.push(Outline::new(self.buffers.collect(corners.drain(..))));
                self.corners = corners;
            }
            open.drain(first..).for_each(|half| _ = self.started_at.remove(&self.start_node(half)));
        }
        walk.drain(..).for_each(|half| self.spend(half));
        (self.walk, self.open) = (walk, open);
        face
    }

    /// Keeps only the two ends of every walk that is at least half as long as the longest.
    fn drop_longest(&mut self) {
        let halves = self.edges.ids().flat_map(|id| [2 * id, 2 * id + 1]);
        let is_first = |&half: &Half| {
            matches!(self.edges[half / 2].sides[half as usize % 2], Side { has_previous: false, is_spent: false, .. })
        };
        let walks: Vec<Vec<Half>> = halves.filter(is_first).map(|half| self.walk(half).collect()).collect();
        let longest: usize = walks.iter().map(Vec::len).max().unwrap_or(0);
        for walk in walks.iter().filter(|walk| 2 * walk.len() >= longest) {
            let [first, ref inner @ .., last] = walk[..] else { continue };
            let area: f64 = inner.iter().map(|&half| self.swept(half)).sum();
            let frame: f64 = inner.iter().map(|&half| self.side(half).frame).sum();
            let side = self.side(first);
            side.frame += frame;
            (side.next, side.dropped) = (Some(last), Some(side.dropped.unwrap_or(0.0) + area));
            inner.iter().for_each(|&half| self.spend(half));
        }
        self.unavoidable = self.held;
    }

    fn walk(&self, first: Half) -> impl Iterator<Item = Half> {
        std::iter::successors(Some(first), |&half| self.edges[half / 2].sides[half as usize % 2].next)
    }

    fn side(&mut self, half: Half) -> &mut Side {
        &mut self.edges[half / 2].sides[half as usize % 2]
    }

    fn start_node(&self, half: Half) -> u64 {
        self.edges[half / 2].nodes[half as usize % 2]
    }

    fn points(&self, half: Half) -> impl Iterator<Item = Px> {
        let points = &self.edges[half / 2].points;
        (0..points.len()).map(move |step| points[if half.is_multiple_of(2) { step } else { points.len() - 1 - step }])
    }

    fn direction(&self, half: Half) -> Vector {
        self.points(half).zip(self.points(half).skip(1)).map(|(from, to)| to - from).next().unwrap_or_default()
    }

    /// Twice the signed area under a half-edge and under those dropped after it.
    fn swept(&self, half: Half) -> f64 {
        let steps = self.points(half).zip(self.points(half).skip(1));
        polygon::swept(steps) + self.edges[half / 2].sides[half as usize % 2].dropped.unwrap_or(0.0)
    }

    fn spend(&mut self, half: Half) {
        self.side(half).is_spent = true;
        if self.side(half ^ 1).is_spent {
            self.held -= self.edges[half / 2].points.len();
            self.buffers.give_back(std::mem::take(&mut self.edges[half / 2].points));
            self.edges.remove(half / 2);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_ladder_gives_every_face_in_bounded_memory() {
        let (mut faces, rungs) = (Faces::default(), 60_000);
        let at = |node: u64| Px::new((node % 2 * 100) as f64, (node / 2 * 100) as f64);
        let (mut found, mut most_held) = (0, 0);
        for left in (0..2 * rungs).step_by(2) {
            let edges = [[left, left + 1], [left, left + 2], [left + 1, left + 3]];
            edges
                .into_iter()
                .filter(|nodes| nodes[1] < 2 * rungs)
                .for_each(|nodes| faces.add_edge(nodes.map(at).into_iter(), nodes, 0.0));
            for face in [left, left + 1].into_iter().flat_map(|node| faces.complete(node)) {
                assert!(
                    face.lost.is_none_or(|(area, _)| area < 0.0)
                        && face.loops.iter().all(|outline| outline.area == 10_000.0)
                );
                found += face.loops.len() as u64;
            }
            most_held = most_held.max(faces.held);
        }
        assert_eq!((found, faces.held), (rungs - 1, 0));
        assert!(most_held < 2 * MAX_HELD);
    }
}
