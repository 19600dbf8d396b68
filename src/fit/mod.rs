//! Mended edges in, what the drafter drew out; and edges of ink in, rings out.
//!
//! Each edge goes to the [`draft`], which makes lines and arcs that run through their junctions, or to the [`map`],
//! which makes polylines between them. They hold the pieces whose ends are not placed yet.

mod draft;
mod knots;
mod map;
mod ring;
mod strokes;

pub(crate) use ring::{Grading, RingFitter};
pub(crate) use strokes::StrokeFitter;

use crate::geometry::mended::{Place, Tip};
use crate::geometry::{Fitted, Sample};
use knots::Knots;

type Emit<'a> = &'a mut dyn FnMut(Fitted);

/// Makes strokes of the mended network.
trait Consumer: Send {
    /// Returns a handle that the tips of the place's edges will carry.
    fn place(&mut self, place: Place) -> u32;
    fn edge(&mut self, samples: &mut Vec<Sample>, tips: [Tip; 2], emit: Emit<'_>);
    fn ring(&mut self, samples: &mut [Sample], emit: Emit<'_>);
    /// The tracer has come to row `front`. Returns the top of all that is still held.
    fn advance(&mut self, _front: f64, _emit: Emit<'_>) -> f64 {
        f64::INFINITY
    }
    fn knots(&mut self) -> &mut Knots;
    fn bytes(&self) -> usize;
}
