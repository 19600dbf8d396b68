//! Chains to what the drafter drew, and edges of ink to rings.
//!
//! Centrelines take two stages. The [`network`] holds the chains of the last few hundred rows as a graph and mends it.
//! Each edge that nothing below can change goes on to the [`draft`], which makes lines and arcs that run through their
//! junctions, or to the [`map`], which makes polylines between them.

mod arm;
mod curve;
mod draft;
mod map;
mod mended;
mod network;
mod pen;
mod ring;
mod strands;
mod strokes;

pub(crate) use mended::Mended;
pub(crate) use network::Network;
pub(crate) use ring::RingFitter;
pub(crate) use strokes::StrokeFitter;

use crate::geometry::{Curve, Pixels, Sample, Traced, Vertex};
use crate::pool::Pool;
use mended::{Place, Tip};
use strands::Strands;

const DETAIL_MM: f64 = 2.5;

type Emit<'a> = &'a mut dyn FnMut(Traced);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Lines, arcs and circles, whole through their junctions.
    Primitives,
    /// Straight edges, split at every node.
    Edges,
    /// Polylines that pass each other without crossing.
    Curves,
}

/// Lengths are in px.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FitSettings {
    pub(crate) goal: Goal,
    pub(crate) tolerance: f64,
    pub(crate) gap: f64,
    /// The size of the largest blot that means nothing.
    pub(crate) speck: f64,
    pub(crate) max_width: f64,
    pub(crate) px_per_mm: f64,
}

impl FitSettings {
    /// What is smaller than this is lettering or detail. It is followed as it is: the liberties that straighten a
    /// drafted line would make a letter unreadable.
    fn detail(&self) -> f64 {
        DETAIL_MM * self.px_per_mm
    }
}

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
