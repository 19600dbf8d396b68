//! What the scanner adds to a sheet: a dark rim, and the streaks of dust on a feeder's glass. Both run along the rows or
//! the columns, however the drawing lies.

use crate::geometry::{Curve, Pixels, Px};

/// A scanner's own lines are within this slope of a row or a column.
const TRUE_SLOPE: f64 = 0.002;
/// This share of the scan's shorter side, or that many px, is its margin.
const MARGIN_SHARE: f64 = 0.01;
const LEAST_MARGIN: f64 = 12.0;
/// An area is a rim if it touches the scan's edge, to within this many px, along that share of the shorter side.
const TOUCHING: f64 = 1.5;
const RIM_SHARE: f64 = 0.5;

/// How a line lies on the scan.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lie {
    /// True to the scan, along an edge, as a rim does.
    InMargin,
    /// True to the scan, from one edge to the other, as a streak does.
    Across,
    Free,
}

/// The size of the scan in px.
#[derive(Clone, Copy)]
pub(super) struct Glass(pub(super) [f64; 2]);

impl Glass {
    fn shorter_side(self) -> f64 {
        self.0[0].min(self.0[1])
    }

    /// Whether a point is within `reach` of the left, right, top and bottom edges.
    fn edges(self, at: Px, reach: f64) -> [bool; 4] {
        [at.x, self.0[0] - at.x, at.y, self.0[1] - at.y].map(|distance| distance <= reach)
    }

    fn is_along_an_edge(self, ends: [Px; 2], reach: f64) -> bool {
        let [one, other] = ends.map(|end| self.edges(end, reach));
        one.into_iter().zip(other).any(|(one, other)| one && other)
    }

    pub(super) fn lie(self, ends: [Px; 2]) -> Lie {
        let (step, margin) = (ends[1] - ends[0], (MARGIN_SHARE * self.shorter_side()).max(LEAST_MARGIN));
        if step.x.abs().min(step.y.abs()) > TRUE_SLOPE * step.length() {
            Lie::Free
        } else if self.is_along_an_edge(ends, margin) {
            Lie::InMargin
        } else if ends.iter().all(|&end| self.edges(end, margin).contains(&true)) {
            Lie::Across
        } else {
            Lie::Free
        }
    }

    pub(super) fn is_rim(self, outline: &Curve<Pixels>) -> bool {
        let sides = outline.has_segments().then(|| outline.segments()).into_iter().flatten();
        let touching = sides.filter(|side| self.is_along_an_edge([side.start, side.end], TOUCHING));
        touching.map(|side| side.length()).sum::<f64>() >= RIM_SHARE * self.shorter_side()
    }

    /// Whether a ring may be an edge of a rim that goes all the way round.
    pub(super) fn is_filled_by(self, ring: &Curve<Pixels>) -> bool {
        let bounds = ring.bounds();
        2.0 * bounds.width() > self.0[0] && 2.0 * bounds.height() > self.0[1]
    }
}
