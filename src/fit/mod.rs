//! Mended edges in, what the drafter drew out; and edges of ink in, rings out.
//!
//! Each edge goes to the [`draft`], which makes lines and arcs that run through their junctions, or to the [`map`], which
//! makes polylines between them. They hold the pieces whose ends are not placed yet.

mod draft;
mod map;
mod ring;
mod strands;
mod strokes;

pub(crate) use ring::RingFitter;
pub(crate) use strokes::StrokeFitter;

use crate::geometry::mended::{Place, Tip};
use crate::geometry::{Curve, Pixels, Sample, Traced, Vertex};
use crate::pool::Pool;
use strands::Strands;

type Emit<'a> = &'a mut dyn FnMut(Traced);

/// A closed polyline in a buffer from `pool`.
fn ring_of(vertices: &[Vertex<Pixels>], pool: &mut Pool<Vertex<Pixels>>) -> Curve<Pixels> {
    Curve::Polyline { vertices: pool.collect(vertices.iter().copied()), closed: true }
}

/// Makes strokes of the mended network.
trait Consumer: Send {
    /// Returns a handle that the tips of the place's edges will carry.
    fn place(&mut self, place: Place) -> u32;
    fn edge(&mut self, samples: &mut Vec<Sample>, tips: [Tip; 2], emit: Emit<'_>);
    fn ring(&mut self, samples: &mut [Sample], emit: Emit<'_>);
    /// The tracer has come to row `front`.
    fn advance(&mut self, _front: f64, _emit: Emit<'_>) {}
    fn strands(&mut self) -> &mut Strands;
    fn bytes(&self) -> usize;
}
