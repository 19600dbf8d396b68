//! Cuts a smooth curve into the lines, arcs and ellipses that it was drawn with, if it was. A true piece leaves only
//! the roughness of the ink, which changes from point to point; any other leaves an error that drifts.

use std::f64::consts::PI;
use std::ops::Range;

use smallvec::SmallVec;

use super::course::Course;
use super::form::{Family, Form, is_measured};
use super::window::Window;
use crate::geometry::{Look, Px, Sample};

/// The fewest points of a line, an arc and an ellipse that say anything.
const FAMILIES: [(Family, usize); 3] = [(Family::Line, 4), (Family::Circle, 6), (Family::Ellipse, 12)];
/// An ellipse goes at least this far round, in radians, and so does one piece in that many. Less fits any curve.
const LEAST_SWEEP: f64 = 0.45 * PI;
const SHALLOW_PIECES: usize = 3;
/// A piece is grown by this many points at a time. It overshoots, so its end is sought up to that many points back.
const STRIDE: usize = 4;
const OVERSHOOT: usize = 12;
/// Noise may seem to drift for this many strides.
const MOST_MISSES: usize = 2;

type Piece = (Range<usize>, Form);

/// The plainest form from `plainest` on that the points lie on.
fn true_form(points: &[Sample], plainest: Family, leeway: f64) -> Option<Form> {
    let families = FAMILIES.iter().filter(|(family, fewest)| *family >= plainest && points.len() >= *fewest);
    families.filter_map(|&(family, _)| Form::fit(family, points, leeway)).find(|form| !form.drifts(points))
}

fn longest(points: &[Sample], start: usize, leeway: f64) -> Option<Piece> {
    let (mut best, mut end, mut misses) = (None::<Piece>, start, 0);
    while end < points.len() && misses <= MOST_MISSES {
        end = points.len().min(end + STRIDE);
        match true_form(&points[start..end], best.as_ref().map_or(Family::Line, |best| best.1.family()), leeway) {
            Some(form) => (best, misses) = (Some((start..end, form)), 0),
            None => misses += 1,
        }
    }
    best
}

fn pieces(points: &[Sample], leeway: f64) -> Option<SmallVec<[Piece; 16]>> {
    let (mut pieces, mut shallow) = (SmallVec::<[Piece; 16]>::new(), 0);
    let mut piece = longest(points, 0, leeway)?;
    while piece.0.end < points.len() {
        if piece.1.family() == Family::Ellipse && piece.1.sweep(&points[piece.0.clone()]).abs() < LEAST_SWEEP {
            return None;
        }
        // The break is where the next piece reaches furthest from, and then where both fit best.
        let Range { start, end } = piece.0;
        let earliest = end.saturating_sub(OVERSHOOT).max(start + FAMILIES[0].1);
        let next = (earliest..=end)
            .rev()
            .step_by(STRIDE)
            .filter_map(|at| longest(points, at, leeway))
            .max_by_key(|it| it.0.end)?;
        let split = |at: usize| {
            let parts = [start..at, at..next.0.end];
            let [Some(one), Some(other)] = parts.clone().map(|part| true_form(points.get(part)?, Family::Line, leeway))
            else {
                return None;
            };
            let error = one.favoured_error(&points[start..at]) + other.favoured_error(&points[at..next.0.end]);
            Some((error, (start..at, one), (at..next.0.end, other)))
        };
        let (_, done, next) = (earliest..=end).filter_map(split).min_by(|one, other| one.0.total_cmp(&other.0))?;
        let is_shallow = done.1.sweep(&points[done.0.clone()]).abs() < LEAST_SWEEP;
        shallow = if is_shallow { shallow + 1 } else { 0 };
        if next.0.end <= end || shallow == SHALLOW_PIECES || is_shallow && done.1.family() == Family::Ellipse {
            return None;
        }
        pieces.push(done);
        piece = next;
    }
    pieces.push(piece);
    Some(pieces)
}

/// Puts its pieces in the place of a free course, and returns them; or else the course as it is.
pub(super) fn resolve(window: &mut Window, id: u32) -> SmallVec<[u32; 16]> {
    let course = &window.courses[id];
    let (Some([mut knot, last]), true) = (course.knots, course.is_freehand()) else {
        return [id].into_iter().collect();
    };
    let measured: Vec<Sample> = course.points.iter().copied().filter(is_measured).collect();
    let Some(pieces) = pieces(&measured, window.settings.leeway()) else { return [id].into_iter().collect() };
    let (mut start, end, width) = (course.points[0], course.points[course.points.len() - 1], course.look.width);
    window.remove(id);
    let insert = |(index, (range, form)): (usize, &Piece)| {
        let (stop, next) = match pieces.get(index + 1) {
            Some((_, other)) => {
                let between: Px = measured[range.end - 1].at.lerp(measured[range.end].at, 0.5);
                let at = if other.family() < form.family() { other.project(between) } else { form.project(between) };
                (Sample { at, ..end }, window.knots.new_knot(at, 2))
            }
            None => (end, last),
        };
        let inner = measured[range.clone()].iter().copied();
        let points: SmallVec<[Sample; 64]> =
            [std::mem::replace(&mut start, stop)].into_iter().chain(inner).chain([stop]).collect();
        let length = points.windows(2).map(|pair| pair[0].at.distance(pair[1].at)).sum();
        let (points, knots) =
            (window.samples.collect(points.into_iter()), Some([std::mem::replace(&mut knot, next), next]));
        window.insert(Course { form: *form, points, knots, look: Look::solid(width), length, ..Course::default() })
    };
    pieces.iter().enumerate().map(insert).collect()
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::drawn;

    #[test]
    fn a_smooth_run_of_ellipses_is_cut_into_them() {
        drawn("oval 3 74,120 54,108 180 360; oval 3 182,120 54,108 0 180").shows("2 stroke; 2 ellipse");
    }

    #[test]
    fn a_wave_is_not_cut_into_shallow_conics() {
        drawn("wave 3 20,90 568 19 265").shows("1 stroke; 1 spline");
    }
}
