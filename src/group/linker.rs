//! Checked strokes on their way out: it ties polylines together, and gives contours their numbers. It moves nothing.

use super::map::Heights;
use super::settings::GroupSettings;
use super::strands::{Emit, Strands};
use crate::geometry::{Fitted, Goal, Phrase, Traced};

pub(crate) struct Linker {
    strands: Strands,
    heights: Option<Heights>,
}

impl Linker {
    pub(crate) fn new(settings: GroupSettings) -> Self {
        let heights = settings.reading_lag.filter(|_| settings.goal == Goal::Curves).map(Heights::new);
        Self { strands: Strands::default(), heights }
    }

    pub(crate) fn push(&mut self, fitted: &Fitted, emit: Emit<'_>) {
        match *fitted {
            Fitted::Stroke { ref curve, look, knots } => {
                match (&mut self.heights, knots.filter(|knots| knots.iter().any(|knot| knot.degree == 1))) {
                    (Some(heights), Some(knots)) => heights.push(curve, look.width, knots),
                    _ => self.strands.add(curve, look, knots, emit),
                }
            }
            Fitted::Solid { ref curve } => emit(Traced::Solid { curve: curve.copy_in(&mut self.strands.buffers) }),
            Fitted::Dot { at, diameter } => emit(Traced::spot(at, diameter)),
            Fitted::Bridge { from, to } => emit(Traced::Bridge { from, to }),
            Fitted::Cover { .. } | Fitted::Settled { .. } => {}
        }
    }

    /// Nothing that is still to come reaches above row `complete`.
    pub(crate) fn label(&mut self, phrases: &[Phrase], complete: i32, emit: Emit<'_>) {
        let Some(heights) = &mut self.heights else { return };
        phrases.iter().for_each(|phrase| heights.push_phrase(phrase));
        heights.advance(complete.into(), &mut self.strands, emit);
    }

    pub(crate) fn recycle(&mut self, used: Traced) {
        self.strands.buffers.give_back(used.into_vertices());
    }

    pub(crate) fn bytes(&self) -> usize {
        self.strands.bytes()
    }
}
