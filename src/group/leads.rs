//! Frees an ellipse from a knot that is not on it. Where it runs into a line, its arcs cut the bend and end on that line,
//! some way off. Held to such a knot, it would have to be given as arcs, so a short tangent leads there instead.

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
    let (course, leeway) = (&window.courses[id], window.settings.leeway());
    let is_held = course.knots.is_some()
        && course.look.line_type.is_none()
        && matches!(course.form, Form::Ellipse(_))
        && course.elliptic_arc([course.end(0), course.end(1)], leeway).is_none();
    (0..2).filter(|_| is_held).filter_map(|end| free_end(window, id, end)).collect()
}

fn free_end(window: &mut Window, id: u32, end: usize) -> Option<u32> {
    let (course, leeway) = (&window.courses[id], window.settings.leeway());
    let (Form::Ellipse(ellipse), knot, at) = (course.form, course.knots?[end], course.end(end)) else { return None };
    if course.form.offset(at) <= leeway {
        return None;
    }
    // Towards this end.
    let mut points: SmallVec<[Sample; 64]> = course.points.iter().copied().collect();
    if end == 0 {
        points.reverse();
    }
    let tip = points.pop()?;
    let sense = course.form.sweep(&points).signum();
    // Where the tangent from the knot touches it.
    let place = ellipse.point(ellipse.parameter(at) - sense * ellipse.squeezed(at).length().recip().acos());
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
}
