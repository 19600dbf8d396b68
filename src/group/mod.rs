//! Checked strokes in, whole strokes and their nodes out: what several shapes are together.
//!
//! It holds the strokes that go on below: a line or an arc as a few points, a polyline as its vertices.

mod course;
mod seams;
mod strands;

use crate::geometry::{Fitted, Traced};
use seams::Seams;
use strands::Strands;

pub(crate) struct Grouper {
    seams: Seams,
    strands: Strands,
}

impl Grouper {
    /// `leeway` is how far a whole stroke may lie from its parts, in px.
    pub(crate) fn new(leeway: f64) -> Self {
        Self { seams: Seams::new(leeway), strands: Strands::default() }
    }

    pub(crate) fn push(&mut self, fitted: &Fitted, emit: &mut dyn FnMut(Traced)) {
        let strands: &mut Strands = &mut self.strands;
        match *fitted {
            Fitted::Stroke { ref curve, width, knots: Some(knots) } => {
                self.seams.push(curve, width, knots, &mut |curve, width, knots| strands.add(curve, width, knots, emit));
            }
            Fitted::Stroke { ref curve, width, knots: None } => strands.add(curve, width, None, emit),
            Fitted::Solid { ref curve } => emit(Traced::Solid { curve: curve.copy_in(&mut strands.buffers) }),
            Fitted::Dot { at, diameter } => emit(Traced::Dot { at, diameter }),
            Fitted::Bridge { from, to } => emit(Traced::Bridge { from, to }),
            Fitted::Settled { .. } => {}
        }
    }

    pub(crate) fn recycle(&mut self, used: Traced) {
        self.strands.buffers.give_back(used.into_vertices());
    }

    pub(crate) fn bytes(&self) -> usize {
        self.seams.bytes() + self.strands.bytes()
    }
}
