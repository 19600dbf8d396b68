//! The places where fitted strokes end, from when they are known until their last stroke has left.

use super::Emit;
use crate::geometry::{Curve, Fitted, Knot, Link, Look, Pixels, Px, Vertex};
use crate::pool::Pool;
use crate::slab::Slab;

#[derive(Debug, Default)]
struct Open {
    at: Px,
    knot: Knot,
    /// The ends that have yet to leave.
    waiting: u32,
}

#[derive(Debug, Default)]
pub(super) struct Knots {
    open: Slab<Open>,
    made: u64,
    pub(super) buffers: Pool<Vertex<Pixels>>,
}

impl Knots {
    /// A node with `degree` arms, at which `ends` strokes will end.
    pub(super) fn node(&mut self, at: Px, degree: u32, ends: u32) -> u32 {
        self.made += 1;
        let knot = Knot { id: self.made, degree: degree as u16, ends: ends as u16, ..Knot::default() };
        self.open.insert(Open { at, knot, waiting: ends })
    }

    /// A place where two parts of one stroke will meet.
    pub(super) fn link(&mut self, at: Px, link: Link) -> u32 {
        let id = self.node(at, 2, 2);
        self.open[id].knot.link = link;
        id
    }

    pub(super) fn place(&self, id: u32) -> Px {
        self.open[id].at
    }

    /// Sends a stroke off. `vertices` lead from the first knot up to, but not including, the second.
    pub(super) fn send(&mut self, vertices: &mut Vec<Vertex<Pixels>>, ids: [u32; 2], width: f64, emit: Emit<'_>) {
        vertices.push(Vertex::straight(self.place(ids[1])));
        let curve = Curve::through(vertices, &mut self.buffers);
        emit(Fitted::Stroke { curve, look: Look::solid(width), knots: Some(ids.map(|id| self.open[id].knot)) });
        for id in ids {
            self.open[id].waiting -= 1;
            if self.open[id].waiting == 0 {
                self.open.remove(id);
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.open.bytes()
    }
}
