//! Moves the knot between a new curve and the stroke that it runs smoothly into, to where both fit their ink best.
//! Fitting placed it between other pieces, and a line or an arc follows an ellipse for a good way before it shows that
//! it is none.

use smallvec::SmallVec;

use super::course::Course;
use super::form::{Family, Form};
use super::window::{Window, around};
use crate::geometry::Sample;
use crate::geometry::arm::Arm;

/// Strokes meet smoothly if their directions have this cosine.
const SMOOTH: f64 = 0.8;
/// No more points than this change hands, and the other stroke keeps that many.
const MOST_TAKEN: usize = 8;
const FEWEST_KEPT: usize = 5;

type Points = SmallVec<[Sample; 64]>;

pub(super) fn balance(window: &mut Window, id: u32) {
    for end in 0..2 {
        let course = &window.courses[id];
        let Some(knot) = course.knots.map(|knots| knots[end]).filter(|knot| (knot.ends, knot.degree) == (2, 2)) else {
            continue;
        };
        let is_next = |arm: &Arm| {
            let other = &window.courses[arm.id()];
            arm.id() != id
                && other.knots.is_some_and(|knots| knots[arm.end()].id == knot.id)
                && matches!(other.form.family(), Family::Line | Family::Circle)
                && other.look.line_type.is_none()
                && -other.heading(arm.end()).dot(course.heading(end)) >= SMOOTH
        };
        let next = window.tips_in(around(course.end(end), 1.0)).find(is_next);
        if let Some(next) = next {
            shift(window, [Arm::new(id, end), next], knot.id);
        }
    }
}

fn shift(window: &mut Window, arms: [Arm; 2], knot: u64) {
    let [curve, other] = arms.map(|arm| &window.courses[arm.id()]);
    // Both in order from the curve's far end on, without the knot.
    let inner = |course: &Course, end: usize| -> Points {
        let mut points: Points = course.points.iter().copied().collect();
        if end == 0 {
            points.reverse();
        }
        points.pop();
        points
    };
    let (mut all, own) = (inner(curve, arms[0].end()), curve.points.len() - 1);
    all.extend(inner(other, arms[1].end()).into_iter().rev());
    let leeway = window.settings.leeway();
    let split = |at: usize| {
        let (first, second) = all.split_at(at);
        let forms = [Form::fit(curve.form.family(), first, leeway)?, Form::fit(other.form.family(), second, leeway)?];
        Some((at, forms, forms[0].favoured_error(first) + forms[1].error(second)))
    };
    let last = (own + MOST_TAKEN).min(all.len().saturating_sub(FEWEST_KEPT));
    let best = (own..=last).map_while(split).min_by(|one, other| one.2.total_cmp(&other.2));
    let Some((at, forms, _)) = best.filter(|best| best.0 > own) else { return };
    // The points of a long line are far apart, and the curve leaves it well before the next.
    let middle = all[at - 1].at.lerp(all[at].at, 0.5);
    let between = if forms[0].offset(middle).abs() <= leeway / 2.0 { middle } else { all[at - 1].at };
    let place = Sample { at: forms[1].project(between), ..curve.points[0] };
    let moved = place.at.distance(curve.end(arms[0].end()));
    let halves: [Points; 2] = [all[..at].into(), all[at..].iter().rev().copied().collect()];
    for (side, mut points) in halves.into_iter().enumerate() {
        points.push(place);
        if arms[side].end() == 0 {
            points.reverse();
        }
        window.reshape(arms[side].id(), forms[side], &points, if side == 0 { moved } else { -moved });
    }
    window.knots.get(knot).into_iter().for_each(|meeting| meeting.at = place.at);
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::drawn;

    #[test]
    fn an_ellipse_takes_back_what_its_tangent_had_of_it() {
        drawn("line 3 20,20 200,20; oval 3 200,60 117,40 270 446").shows("2 stroke; 0 ellipse 200,20; ellipse 200,60");
    }

    #[test]
    fn an_ellipse_does_not_run_on_along_a_long_line() {
        drawn("line 7 20,169 990,169; oval 7 990,100 32,69 270 450; line 3 950,125 1070,125; rough 6")
            .shows("1 ellipse; 0 arc; 0 polyline");
    }
}
