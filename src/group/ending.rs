//! Gives whole strokes their ends, and sends them off.

use smallvec::SmallVec;

use super::course::{Course, Stage};
use super::form::{Family, Form};
use super::knots::Meeting;
use super::smooth::Smoother;
use super::strands::{Emit, Strands};
use super::window::Window;
use crate::geometry::approx::MAX_SAY;
use crate::geometry::approx::{Model, PathFitter, meeting_point};
use crate::geometry::arm::Arm;
use crate::geometry::{Curve, Link, Pixels, Px, Traced, Vertex, pen};

/// A line keeps its ends if it stays within this share of the leeway between them.
const KEPT_SHARE: f64 = 0.75;
/// A spline can keep within this share of it.
const SPLINE_SHARE: f64 = 0.5;
/// The say of a line that takes its end with it, in px. That of the others is their length.
const LEADING_SAY: f64 = 1e5;
/// In choosing which strokes to join, going straight on is worth as much as this many px of pen.
const STRAIGHTNESS_WORTH: f64 = 0.25;

#[derive(Debug, Default)]
pub(super) struct Ender {
    fitter: PathFitter,
    smoother: Smoother,
    vertices: Vec<Vertex<Pixels>>,
}

impl Ender {
    /// The course will not change any more.
    pub(super) fn end(&mut self, id: u32, window: &mut Window, strands: &mut Strands, emit: Emit<'_>) {
        let course = &mut window.courses[id];
        course.stage = Stage::Ended;
        let Some(knots) = course.knots else {
            match course.closed_curve() {
                Some(curve) => strands.add(&curve, course.look, None, emit),
                None if course.is_stub => {}
                None => emit(Traced::spot(course.end(0), course.look.width)),
            }
            return window.remove(id);
        };
        for (end, knot) in knots.into_iter().enumerate() {
            window.knots.get(knot.id).into_iter().for_each(|meeting| meeting.arms.push(Arm::new(id, end)));
        }
        knots.into_iter().for_each(|knot| self.place(knot.id, window, strands, emit));
    }

    /// Places a knot if all its strokes have ended, and sends off those that then have both ends.
    pub(super) fn place(&mut self, knot: u64, window: &mut Window, strands: &mut Strands, emit: Emit<'_>) {
        let Some(meeting) = window.knots.get(knot).filter(|it| it.is_complete() && !it.is_placed) else { return };
        let (arms, at, link) = (meeting.arms.clone(), meeting.at, meeting.knot.link);
        let (at, pair) = (moved(window, &arms, at), polyline_pair(window, &arms, link));
        let tie = window.knots.new_id();
        if let Some(Meeting { at: place, knot, is_placed, tied, .. }) = window.knots.get(knot) {
            (*place, *is_placed, knot.link) = (at, true, Link::Node);
            *tied = pair.map(|pair| (pair, tie));
        }
        arms.iter().for_each(|arm| self.send(arm.id(), window, strands, emit));
    }

    fn send(&mut self, id: u32, window: &mut Window, strands: &mut Strands, emit: Emit<'_>) {
        let is_waiting = window.courses.contains(id) && window.courses[id].stage == Stage::Ended;
        let Some(knots) = window.courses[id].knots.filter(|_| is_waiting) else { return };
        let [Some(start), Some(end)] =
            knots.map(|knot| window.knots.get(knot.id).filter(|it| it.is_placed).map(|it| it.at))
        else {
            return;
        };
        let knots = [0, 1].map(|end| window.knots.leave(knots[end].id, Arm::new(id, end)).unwrap_or(knots[end]));
        let course = &mut window.courses[id];
        let (leeway, is_free) =
            (window.settings.leeway(), course.original.is_none() && course.form.family() == Family::Free);
        let spline = (is_free && window.settings.has_splines())
            .then(|| self.smoother.spline(&course.points, [start, end], SPLINE_SHARE * leeway));
        let curve = match spline.flatten() {
            Some(control) => Curve::Spline { control },
            None => course.curve([start, end], leeway, &mut self.fitter, &mut self.vertices, &mut strands.buffers),
        };
        if !course.has_direction() && knots.iter().all(|knot| knot.degree == 1) && start != end {
            // Too short for a line, and in no row of dashes: a blot.
            let aside = (end - start).unit().perpendicular() * (course.look.width / 2.0);
            let corners = [(start + -aside, 0.0), (end + -aside, 1.0), (end + aside, 0.0), (start + aside, 1.0)];
            emit(Traced::Solid {
                curve: Curve::ring(&corners.map(|(at, bulge)| Vertex { at, bulge }), &mut strands.buffers),
            });
        } else {
            strands.add(&curve, course.look, Some(knots), emit);
        }
        strands.buffers.give_back(curve.into_vertices());
        course.stage = Stage::Gone;
        if !course.is_remembered {
            window.remove(id);
        }
    }
}

/// Where a knot has to go for the lines that have been made straight.
fn moved(window: &Window, arms: &[Arm], at: Px) -> Px {
    let leeway = window.settings.leeway();
    let courses = || arms.iter().map(|arm| &window.courses[arm.id()]);
    let leading =
        |course: &Course| course.original.is_none().then(|| course.line_of_ends(KEPT_SHARE * leeway)).flatten();
    if courses().all(|course| leading(course).is_none()) {
        return at;
    }
    let say = |course: &Course| match (leading(course), course.form) {
        (Some(line), _) => Some((line, LEADING_SAY)),
        (None, Form::Plain(model)) => Some((model, course.length.min(MAX_SAY))),
        _ => None,
    };
    let lines: SmallVec<[(Model, f64); 4]> = courses().filter_map(say).collect();
    let meeting = meeting_point(lines.iter().copied(), at);
    let nearest = || lines.iter().find(|line| line.1 == LEADING_SAY).map_or(at, |line| line.0.project(at));
    if meeting.is_within(2.0 * leeway, at) { meeting } else { nearest() }
}

/// The two strokes at a knot that are to be one polyline. If strokes are joined, those with the broadest pen.
fn polyline_pair(window: &Window, arms: &[Arm], link: Link) -> Option<[Arm; 2]> {
    let course = |arm: Arm| &window.courses[arm.id()];
    let is_plain = |arm: &Arm| {
        let Course { look, form, .. } = course(*arm);
        look.line_type.is_none() && !look.is_hatching && form.family() != Family::Ellipse
    };
    let plain = || arms.iter().copied().filter(is_plain);
    let pairs = plain().enumerate().flat_map(|(index, one)| plain().take(index).map(move |other| [other, one]));
    let pens = |pair: &[Arm; 2]| pair.map(|arm| course(arm).look.width);
    if window.settings.joins {
        let straightness =
            |[one, other]: &[Arm; 2]| -course(*one).heading(one.end()).dot(course(*other).heading(other.end()));
        let merit = |pair: &[Arm; 2]| pens(pair)[0].min(pens(pair)[1]) + straightness(pair) * STRAIGHTNESS_WORTH;
        let alike = pairs.filter(|pair| arms.len() == 2 || !pen::differ(pens(pair)[0], pens(pair)[1]));
        alike.max_by(|one, other| merit(one).total_cmp(&merit(other)))
    } else {
        // What has been made whole is a stroke of its own.
        pairs.into_iter().find(|pair| link == Link::Tie && pair.iter().all(|&arm| course(arm).original.is_some()))
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::drawn;

    #[test]
    fn a_stroke_too_short_for_a_line_is_a_blot() {
        drawn("line 6 50,50 55,50").shows("0 stroke; 1 solid");
    }

    #[test]
    fn a_line_made_straight_takes_its_corners_with_it() {
        drawn("wave 3 20,40 968 3 1936; line 3 20,40 20,200; line 3 200,20 200,60; again 3 200,0")
            .shows("6 line; 6 stroke; 0 line 20,40");
    }

    #[test]
    fn joining_follows_the_broad_pen_past_a_fine_one() {
        drawn("join; line 6 20,20 200,20 200,160 20,160 20,20; line 2 200,20 260,80").shows("1 polyline; 1 line");
    }
}
