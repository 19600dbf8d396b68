//! Makes one line, arc, circle or ellipse of the solid strokes that lie on it.

use std::f64::consts::PI;

use super::chain::Chain;
use super::course::{Course, ROUGHNESS};
use super::form::{Family, Form};
use super::quest::{Crossing, Part, Quest};
use super::window::Window;
use crate::geometry::Link;
use crate::geometry::approx::Model;

/// A line at the end of an arc is part of it only if it keeps within this share of the leeway. Otherwise it is the
/// tangent that the arc runs into.
const HUGGING: f64 = 0.25;
/// Lines make up no more than this share of a circle or an ellipse, unless that fits the ink as well as they do.
const MOST_STRAIGHT: f64 = 0.45;
/// One form is as good as another if its error is at most this many times as large, and these px more.
const AS_GOOD: [f64; 2] = [1.1, 0.06];
/// An arc of an ellipse goes at least this far round, in radians. Short of that angle, it has to be as good as its
/// parts.
const LEAST_SWEEP: f64 = 0.25 * PI;
const SURE_SWEEP: f64 = 0.6 * PI;
/// A richer family has to go on this many times as far as a plainer one, or else leave less than that share of its
/// error.
const ADVANTAGE: f64 = 1.15;
const FAR_BETTER: f64 = 0.6;
/// With a shorter axis of more than this share of the longer, what fits a circle was meant for one.
const ROUND: f64 = 0.88;
/// A line that is longer than this many pens is no chord of a curve.
const CHORD_PENS: f64 = 14.0;
/// An arc of an ellipse is at least this many pens long. Any tight turn fits a shorter one.
const LEAST_PENS: f64 = 10.0;
/// A fillet with a bit of its tangents fits an ellipse too. So away from other ellipses, a bend between two strokes is
/// none if it is under this many pens and radians.
const FILLET_PENS: f64 = 25.0;
const FILLET_SWEEP: f64 = 0.75 * PI;
/// A curve of this many parts is what it is.
const RIPE_PARTS: usize = 12;
/// An arc that turns by less than this, in radians, is a line that has bowed.
const BOWED: f64 = 0.05;
/// An arc that turns by more than this, in radians, is no part of a line.
const FLAT: f64 = 0.5;
/// A lone stroke with fewer points than this fits any richer form, and so says nothing for one.
const TELLING_POINTS: usize = 7;
/// Curves this far below or above a sure ellipse, in mm on a usual sheet, are in one view with it.
const VIEW_MM: f64 = 80.0;

/// What came of a search.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Outcome {
    /// Whether the chain has what should be one stroke.
    pub(super) is_found: bool,
    /// If strokes that are still to come might change that, the row that has to be settled first.
    pub(super) open_until: Option<i32>,
    /// Whether it should be made one all the same, as it is straight or has grown large.
    pub(super) is_ripe: bool,
}

/// Leaves the longest whole that `seed` is part of in `best`. `other` is scratch space.
pub(super) fn search(window: &Window, seed: u32, best: &mut Chain, other: &mut Chain) -> Outcome {
    let (course, mut outcome) = (&window.courses[seed], Outcome::default());
    if course.is_freehand() {
        return outcome;
    }
    let is_flat = course.form.sweep(&course.points).abs() < FLAT;
    let families =
        [(Family::Line, is_flat), (Family::Circle, true), (Family::Ellipse, window.settings.accepts.ellipses)];
    // The length and the error of the best so far, which at first is the seed as it is.
    let (mut longest, mut error) = (course.length / ADVANTAGE, course.error());
    // Among ellipses, as in an isometric view, a slight drift is enough to doubt an arc.
    let is_doubted = || is_among_ellipses(window, course) && course.form.drifts(&course.points);
    let is_chord =
        course.length <= CHORD_PENS * course.look.width && course.knots.iter().flatten().all(|knot| knot.degree > 1);
    for (family, _) in families.into_iter().filter(|&(_, is_tried)| is_tried) {
        // A longer line is on a curve only where the curve's arcs will find it.
        if family as u8 > Family::Line as u8 + u8::from(is_chord || has_curved_seam(course))
            && course.form.family() == Family::Line
        {
            break;
        }
        let quest = Quest { family, crossing: Crossing::Ink };
        let has_more = other.follow(window, seed, quest);
        outcome.open_until = outcome.open_until.max(other.open_until);
        let is_poor = error > ROUGHNESS || family == Family::Ellipse && is_doubted();
        let may_be_richer =
            family as u8 > course.form.family() as u8 && is_poor && course.points.len() >= TELLING_POINTS;
        if !(has_more || may_be_richer) || !is_sound(window, seed, quest, other) {
            continue;
        }
        let (length, [own_error, _]) = (other.length(window), other.errors(window));
        let is_round = matches!(other.form, Form::Ellipse(it) if it.radii()[1] > ROUND * it.radii()[0]);
        let is_longer = (other.parts.len() > 1 || other.is_closed) && length > ADVANTAGE * longest
            || other.is_closed && family == Family::Circle && course.is_ring();
        let is_better =
            family != Family::Line && length >= longest && is_poor && own_error < FAR_BETTER * error && !is_round;
        if is_longer || is_better {
            (longest, error, outcome.is_found) = (length, own_error, true);
            outcome.is_ripe = family == Family::Line || other.parts.len() >= RIPE_PARTS;
            std::mem::swap(best, other);
        }
    }
    outcome
}

fn is_among_ellipses(window: &Window, course: &Course) -> bool {
    window.ellipse_row.is_some_and(|row| (course.bottom() - row).abs() <= VIEW_MM * window.settings.px_per_mm)
}

fn has_curved_seam(course: &Course) -> bool {
    course.knots.iter().flatten().any(|knot| knot.link == Link::CurvedSeam)
}

/// Trims the tangents off a curve, and says whether what is left is one.
fn is_sound(window: &Window, seed: u32, quest: Quest, chain: &mut Chain) -> bool {
    if quest.family == Family::Line {
        return true;
    }
    let course = |part: &Part| &window.courses[part.arm.id()];
    let is_straight = |part: &Part| course(part).form.family() == Family::Line && !has_curved_seam(course(part));
    let limit = HUGGING * window.settings.leeway();
    let strays =
        |part: &Part| course(part).points.iter().any(|it| chain.form.offset(it.at).abs() > limit + f64::from(it.slack));
    let is_tangent = |part: &&Part| !chain.is_closed && is_straight(part) && part.arm.id() != seed && strays(part);
    let first = chain.parts.iter().take_while(is_tangent).count();
    let last = chain.parts.len() - chain.parts.iter().rev().take_while(is_tangent).count();
    if !chain.narrow(window, quest, first..last) {
        return false;
    }
    let Some(form) = chain.fit(window, quest) else { return false };
    chain.form = form;
    let ([together, apart], sweep) = (chain.errors(window), form.sweep(&chain.points).abs());
    let is_as_good = together <= AS_GOOD[0] * apart + AS_GOOD[1];
    let straight: f64 = chain.parts.iter().filter(|part| is_straight(part)).map(|part| course(part).length).sum();
    let (length, pen) = (chain.length(window), window.courses[seed].look.width);
    let is_bent = straight <= MOST_STRAIGHT * length || is_as_good && sweep >= LEAST_SWEEP / 2.0;
    if !is_bent || quest.family == Family::Circle {
        return is_bent;
    }
    let goes_on = chain.parts.iter().any(|part| course(part).form.family() == Family::Ellipse);
    // Any smooth bend fits a shallow one, so that has to leave only noise where its arcs did not.
    let is_true = together < FAR_BETTER * apart && straight == 0.0 && !form.drifts(&chain.points);
    let is_fillet = sweep < FILLET_SWEEP
        && [chain.parts[0].arm, chain.last()].iter().all(|&arm| window.knot(arm).is_some_and(|knot| knot.degree == 2))
        && length < FILLET_PENS * pen
        && !is_among_ellipses(window, &window.courses[seed]);
    length >= LEAST_PENS * pen
        && !is_fillet
        && (chain.is_closed || !window.settings.joins)
        && (goes_on || sweep >= SURE_SWEEP || sweep >= LEAST_SWEEP && is_as_good || is_true)
}

/// Notes an ellipse that could be nothing else.
pub(super) fn note_ellipse(window: &mut Window, id: u32) {
    let course = &window.courses[id];
    if course.form.sweep(&course.points).abs() >= SURE_SWEEP {
        window.ellipse_row = Some(course.bottom());
    }
}

/// Makes a line of an arc that is only a bowed one.
pub(super) fn straighten(course: &mut Course, leeway: f64) {
    if let Form::Plain(Model::Circle { radius, .. }) = course.form
        && course.knots.is_some()
        && (course.length <= BOWED * radius
            || course.length.powi(2) / (8.0 * radius) <= leeway / 2.0 && course.length < FLAT * radius)
        && let Some(line) = Form::fit(Family::Line, &course.points, leeway)
    {
        (course.form, course.original) = (line, None);
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::drawn;

    #[test]
    fn a_line_that_bows_is_one_line() {
        drawn("wave 3 20,40 1004 2 2008; line 3 200,20 200,60; again 3 150,0; rough 7").shows("0 arc; 5 stroke");
    }

    #[test]
    fn an_arc_that_drifts_from_its_ink_is_an_ellipse() {
        drawn("oval 3 100,100 71,53 210 331").shows("1 stroke; 1 ellipse");
    }

    #[test]
    fn a_circle_a_little_out_of_round_is_a_circle() {
        drawn("oval 3 120,120 61,59 0 360; line 3 10,120 240,167").shows("1 circle; 0 ellipse");
    }

    #[test]
    fn a_short_tangent_is_no_part_of_its_arc() {
        drawn("arc 3 100,100 54 150 270; line 3 100,46 134,46; line 3 134,36 134,76; line 3 60,10 60,100")
            .shows("line 134,46; 1 arc; 4 stroke");
    }

    #[test]
    fn the_sides_of_a_small_zigzag_are_no_arc() {
        drawn("line 2 20,40 100,40 107,34 109,46 113,40 200,40").shows("0 arc");
    }

    #[test]
    fn a_tight_turn_is_no_ellipse() {
        drawn("line 4 20,40 200,40; oval 4 200,49 16,9 270 450; line 4 20,58 200,58").shows("0 ellipse");
    }

    #[test]
    fn one_arc_that_is_only_bowed_is_a_line() {
        drawn("wave 3 20,40 853 3 1706").shows("1 stroke; 1 line");
    }

    #[test]
    fn among_ellipses_a_slight_drift_makes_an_arc_one() {
        drawn("oval 3 100,60 60,35 0 360; oval 3 200,400 170,108 219 266; rough 43").shows("2 ellipse");
    }

    #[test]
    fn a_shallow_ellipse_is_one_if_its_arcs_drift() {
        drawn("oval 3 420,300 395,164 183 223").shows("1 stroke; 1 ellipse");
    }

    #[test]
    fn a_fillet_is_no_ellipse() {
        drawn("line 3 20,20 200,20; arc 3 200,64 44 270 360; line 3 244,64 244,220").shows("0 ellipse");
    }
}
