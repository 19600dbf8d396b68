//! Frees an ellipse from a knot that is not on it. Where it runs into another stroke, its arcs cut the bend and end on
//! that stroke, some way off. Held to such a knot, it would have to be given as arcs, so a short line leads there instead.

use smallvec::SmallVec;

use super::course::Course;
use super::form::{Form, is_measured};
use super::window::Window;
use crate::geometry::approx::Model;
use crate::geometry::{Look, Sample};

/// An ellipse keeps at least this many points.
const FEWEST_KEPT: usize = 8;

/// Returns the short lines that now lead from the ellipse to its knots.
pub(super) fn free_ends(window: &mut Window, id: u32) -> SmallVec<[u32; 2]> {
    let course = &window.courses[id];
    if course.knots.is_none() || course.look.line_type.is_some() || !matches!(course.form, Form::Ellipse(_)) {
        return SmallVec::new();
    }
    let mut ends = [0, 1];
    ends.sort_by(|&one, &other| {
        course.form.offset(course.end(other)).abs().total_cmp(&course.form.offset(course.end(one)).abs())
    });
    ends.into_iter().filter_map(|end| is_held(window, id).then(|| free_end(window, id, end))?).collect()
}

fn is_held(window: &Window, id: u32) -> bool {
    let course = &window.courses[id];
    course.elliptic_arc([course.end(0), course.end(1)], window.settings.leeway()).is_none()
}

fn free_end(window: &mut Window, id: u32, end: usize) -> Option<u32> {
    let (course, leeway) = (&window.courses[id], window.settings.leeway());
    let (Form::Ellipse(ellipse), knot, at) = (course.form, course.knots?[end], course.end(end)) else { return None };
    // Towards this end.
    let mut points: SmallVec<[Sample; 64]> = course.points.iter().copied().collect();
    if end == 0 {
        points.reverse();
    }
    let tip = points.pop()?;
    let sense = course.form.sweep(&points).signum();
    // From outside, the tangent leads there. From inside, a chord that ends as far back.
    let far = ellipse.squeezed(at).length();
    let place = ellipse.point(ellipse.parameter(at) - sense * far.min(far.recip()).acos());
    let (lead, length, width) = (Model::through(place, at), place.distance(at), course.look.width);
    while points.last().is_some_and(|point| (point.at - place).dot(at - place) > 0.0 && point.at.is_within(length, at))
    {
        let passed = points.pop()?;
        if is_measured(&passed) && lead.offset(passed.at).abs() > leeway || points.len() < FEWEST_KEPT {
            return None;
        }
    }
    points.push(Sample { at: place, ..tip });
    if end == 0 {
        points.reverse();
    }
    window.reshape(id, Form::Ellipse(ellipse), &points, -length);
    let joint = window.knots.new_knot(place, 2);
    window.courses[id].knots.as_mut()?[end] = joint;
    let points = window.samples.collect([Sample { at: place, ..tip }, tip].into_iter());
    let (form, knots) = (Form::Plain(lead), Some([joint, knot]));
    Some(window.insert(Course { form, points, knots, look: Look::solid(width), length, ..Course::default() }))
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::drawn;

    #[test]
    fn an_ellipse_that_runs_into_lines_is_still_an_ellipse() {
        drawn("oval 6 100,100 39,80 270 450; line 6 20,20 220,20; line 6 20,180 100,180")
            .shows("1 ellipse; 0 polyline; 0 arc");
    }

    #[test]
    fn a_knot_inside_an_ellipse_does_not_break_it() {
        drawn("oval 3 200,150 161,73 30 330; line 3 335.4,117.5 279.4,88.5; line 3 339.4,113.5 335.4,117.5")
            .shows("1 ellipse");
    }
}
