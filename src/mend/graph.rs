//! Nodes and edges, and the few operations that change them.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::memo::Memo;
use crate::geometry::arm::Arm;
use crate::geometry::{PackedSample, Px, Sample};
use crate::pool::Pool;
use crate::slab::Slab;

/// A bridge has a sample every so many px, as a traced stroke has, and each counts for that many px of it.
const BRIDGE_STEP: f64 = 3.0;
const BRIDGE_WEIGHT: f32 = 0.1;

/// How far a node has come. Each step trails the one before, so that it finds its surroundings done.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(super) enum Phase {
    /// Chains of the next band start here.
    #[default]
    Open,
    Traced,
    Pruned,
    Bridged,
    Gathered,
    /// Handed on. Its place and its arms no longer change.
    Settled,
}

#[derive(Debug, Default)]
pub(super) struct Node {
    pub(super) at: Px,
    /// Of the disc of ink round it, or of the disc that covers all the nodes gathered into it.
    pub(super) radius: f64,
    pub(super) arms: SmallVec<[Arm; 6]>,
    pub(super) phase: Phase,
    /// A junction stays one even with two arms, as at the tip of a sharp corner.
    pub(super) is_corner: bool,
    /// Whether it was a junction when it settled; its arms leave one by one afterwards.
    pub(super) hides_ink: bool,
}

impl Node {
    /// Whether all its arms are known and may still be changed.
    pub(super) fn is_workable(&self) -> bool {
        self.phase != Phase::Open && self.phase != Phase::Settled
    }

    /// Whether it is an end or a lone point that may still be joined to something.
    pub(super) fn is_loose(&self) -> bool {
        self.arms.len() < 2 && self.is_workable()
    }
}

#[derive(Debug, Default, Clone, Copy)]
pub(super) struct End {
    pub(super) node: u32,
    /// Where the edge left the skeleton's node, and the depth of the ink there. Gathering nodes does not move it.
    pub(super) origin: Px,
    pub(super) depth: f64,
}

#[derive(Debug, Default)]
pub(super) struct Edge {
    pub(super) samples: VecDeque<PackedSample>,
    pub(super) ends: [End; 2],
    pub(super) extent: Extent,
    /// Whether it is known for one of a row of like dashes.
    pub(super) is_dash: bool,
}

/// No sample of an edge lies beyond these.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Extent {
    pub(super) left: f64,
    pub(super) right: f64,
    pub(super) top: f64,
    pub(super) bottom: f64,
}

impl Extent {
    fn of(samples: &[PackedSample]) -> Self {
        let each =
            samples.iter().map(PackedSample::at).map(|Px { x, y, .. }| Self { left: x, right: x, top: y, bottom: y });
        each.fold(Self { left: f64::MAX, right: f64::MIN, top: f64::MAX, bottom: f64::MIN }, Self::union)
    }

    fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            right: self.right.max(other.right),
            top: self.top.min(other.top),
            bottom: self.bottom.max(other.bottom),
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Graph {
    pub(super) nodes: Slab<Node>,
    pub(super) edges: Slab<Edge>,
    /// In all edges.
    pub(super) sample_count: usize,
    pub(super) memo: Memo,
    buffers: Pool<PackedSample>,
}

impl Graph {
    pub(super) fn add_node(&mut self, at: Px, radius: f64, phase: Phase) -> u32 {
        self.nodes.insert(Node { at, radius, phase, ..Node::default() })
    }

    pub(super) fn add_edge(&mut self, nodes: [u32; 2], samples: &[PackedSample]) -> u32 {
        let id = self.edges.reuse();
        self.memo.forget(id);
        let edge = &mut self.edges[id];
        self.buffers.reserve(&mut edge.samples, samples.len());
        edge.samples.extend(samples);
        edge.extent = Extent::of(samples);
        edge.is_dash = false;
        self.sample_count += samples.len();
        for (end, node) in nodes.into_iter().enumerate() {
            edge.ends[end] = End { node, origin: self.nodes[node].at, depth: self.nodes[node].radius };
            self.nodes[node].arms.push(Arm::new(id, end));
        }
        id
    }

    /// An edge across paper. Its samples count for next to nothing, but another stroke can land on them.
    pub(super) fn add_bridge(&mut self, nodes: [u32; 2], width: f64) {
        let [from, to] = nodes.map(|node| self.nodes[node].at);
        let steps = (from.distance(to) / BRIDGE_STEP.max(width)) as u32;
        let sample =
            |step: u32| Sample::new(from.lerp(to, f64::from(step) / f64::from(steps)), width as f32, BRIDGE_WEIGHT);
        self.add_edge(nodes, &(1..steps).map(|step| sample(step).into()).collect::<SmallVec<[PackedSample; 8]>>());
    }

    /// Leaves its nodes in place.
    pub(super) fn remove_edge(&mut self, id: u32) {
        let edge = &mut self.edges[id];
        edge.ends.iter().for_each(|end| self.nodes[end.node].arms.retain(|arm| arm.id() != id));
        self.sample_count -= edge.samples.len();
        self.buffers.give_back(std::mem::take(&mut edge.samples));
        self.edges.remove(id);
    }

    pub(super) fn end(&self, arm: Arm) -> &End {
        &self.edges[arm.id()].ends[arm.end()]
    }

    pub(super) fn far_node(&self, arm: Arm) -> u32 {
        self.end(arm.opposite()).node
    }

    /// Moves an arm to another node.
    pub(super) fn reattach(&mut self, arm: Arm, node: u32) {
        let old = std::mem::replace(&mut self.edges[arm.id()].ends[arm.end()].node, node);
        self.nodes[old].arms.retain(|other| *other != arm);
        self.nodes[node].arms.push(arm);
    }

    /// Sets the depth of the ink at a node, for its arms too.
    pub(super) fn set_depth(&mut self, id: u32, depth: f64) {
        self.nodes[id].radius = depth;
        for arm in &self.nodes[id].arms {
            if std::mem::replace(&mut self.edges[arm.id()].ends[arm.end()].depth, depth) != depth {
                self.memo.forget(arm.id());
            }
        }
    }

    /// Drops the `count` samples nearest to the arm's node.
    pub(super) fn shorten(&mut self, arm: Arm, count: usize) {
        let samples = &mut self.edges[arm.id()].samples;
        samples.drain(if arm.end() == 0 { 0..count } else { samples.len() - count..samples.len() });
        self.sample_count -= count;
        self.memo.forget(arm.id());
    }

    /// If just two different edges meet at the node, makes them one and removes it.
    pub(super) fn dissolve(&mut self, id: u32) {
        let node = &self.nodes[id];
        let [mut kept, mut spent] = node.arms[..] else { return };
        if kept.id() == spent.id() || node.is_corner || !node.is_workable() {
            return;
        }
        if self.edges[kept.id()].samples.len() < self.edges[spent.id()].samples.len() {
            std::mem::swap(&mut kept, &mut spent);
        }
        self.memo.forget(kept.id());
        let mut gone = std::mem::take(&mut self.edges[spent.id()]);
        let edge = &mut self.edges[kept.id()];
        self.buffers.reserve(&mut edge.samples, gone.samples.len());
        match (kept.end(), spent.end()) {
            (1, 0) => edge.samples.append(&mut gone.samples),
            (1, _) => edge.samples.extend(gone.samples.iter().rev()),
            (_, 0) => gone.samples.iter().for_each(|&sample| edge.samples.push_front(sample)),
            _ => gone.samples.iter().rev().for_each(|&sample| edge.samples.push_front(sample)),
        }
        let far = gone.ends[1 - spent.end()];
        edge.ends[kept.end()] = far;
        edge.extent = edge.extent.union(gone.extent);
        edge.is_dash = false;
        self.nodes[far.node].arms.iter_mut().filter(|arm| **arm == spent.opposite()).for_each(|arm| *arm = kept);
        self.buffers.give_back(gone.samples);
        self.edges.remove(spent.id());
        self.nodes.remove(id);
    }

    /// Cuts an edge at `node`, which has no arms yet. It keeps the samples before `index`; returns the edge of the
    /// rest.
    pub(super) fn split(&mut self, id: u32, index: usize, node: u32) -> u32 {
        self.memo.forget(id);
        let (mut samples, far) = (std::mem::take(&mut self.edges[id].samples), self.edges[id].ends[1]);
        let (head, tail) = samples.make_contiguous().split_at(index);
        self.nodes[far.node].arms.retain(|arm| *arm != Arm::new(id, 1));
        let rest = self.add_edge([node, far.node], tail);
        self.sample_count -= tail.len();
        self.edges[rest].ends[1] = far;
        let edge = &mut self.edges[id];
        self.buffers.reserve(&mut edge.samples, head.len());
        edge.samples.extend(head);
        edge.extent = Extent::of(head);
        edge.ends[1] = End { node, origin: self.nodes[node].at, depth: self.nodes[node].radius };
        self.nodes[node].arms.push(Arm::new(id, 1));
        self.buffers.give_back(samples);
        rest
    }
}
