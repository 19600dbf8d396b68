//! Cubic B-splines with evenly spaced knots, which start and end on their first and last control points.

use super::{Point, Vector};

/// Knot `index` of a spline of so many spans. There are seven more knots than spans.
pub(crate) fn knot(index: usize, spans: usize) -> f64 {
    index.saturating_sub(3).min(spans) as f64
}

/// The first of the four control points that count at `t`, from 0 to `spans`, and their weights (de Boor, 1972).
pub(crate) fn weights(t: f64, spans: usize) -> (usize, [f64; 4]) {
    let (first, mut weights) = ((t as usize).min(spans - 1), [1.0, 0.0, 0.0, 0.0]);
    if (2..spans.saturating_sub(2)).contains(&first) {
        let (after, before) = (t - first as f64, first as f64 + 1.0 - t);
        let inner = |near: f64| 2.0 / 3.0 - near * near * (1.0 - near / 2.0);
        return (first, [before.powi(3) / 6.0, inner(after), inner(before), after.powi(3) / 6.0]);
    }
    for degree in 1..4 {
        let mut carried = 0.0;
        for (index, weight) in weights[..degree].iter_mut().enumerate() {
            let [low, high] = [first + 4 + index - degree, first + 4 + index].map(|index| knot(index, spans));
            let share = *weight / (high - low);
            (*weight, carried) = (carried + (high - t) * share, (t - low) * share);
        }
        weights[degree] = carried;
    }
    (first, weights)
}

pub(crate) fn point<Space: Copy>(control: &[Point<Space>], t: f64) -> Point<Space> {
    let (first, weights) = weights(t, control.len() - 3);
    let pulls = control[first..].iter().zip(weights).map(|(at, weight)| at.minus(control[first]) * weight);
    control[first] + pulls.fold(Vector::default(), |sum, pull| sum + pull)
}

pub(crate) fn flatten<Space: Copy>(control: &[Point<Space>], accuracy: f64, mut visit: impl FnMut(Point<Space>)) {
    /// The second derivative is at most this many times the control points' second difference: so much at the ends.
    const BENDING: f64 = 6.0;
    for (span, near) in control.windows(4).enumerate() {
        let bends = near.windows(3).map(|three| (three[2].minus(three[1]) - three[1].minus(three[0])).length());
        let bend = bends.fold(near[0].distance(near[1]).max(near[2].distance(near[3])) / 4.0, f64::max);
        let steps = (BENDING * bend / (8.0 * accuracy)).sqrt().ceil().clamp(2.0, 4096.0);
        (0..steps as u32).for_each(|step| visit(point(control, span as f64 + f64::from(step) / steps)));
    }
    control.last().copied().into_iter().for_each(visit);
}
