//! Makes one line, arc, circle or ellipse of the solid strokes that lie on it.

use std::f64::consts::PI;

use super::chain::{Chain, Part, Quest};
use super::course::Course;
use super::form::{Family, Form};
use super::window::Window;
use crate::geometry::Link;
use crate::geometry::approx::Model;

/// A line at the end of an arc is part of it only if it keeps within this share of the leeway. Otherwise it is the
/// tangent that the arc runs into.
const HUGGING: f64 = 0.3;
/// Lines make up no more than this share of a circle or an ellipse, or they are a polygon.
const MOST_STRAIGHT: f64 = 0.6;
/// An arc of an ellipse goes at least this far round, in radians, and has this many parts. Less is any two arcs.
const LEAST_SWEEP: f64 = 0.6 * PI;
const FEWEST_PARTS: usize = 3;
/// A richer family has to go on this many times as far as a plainer one.
const ADVANTAGE: f64 = 1.15;
/// A curve of this many parts is what it is.
const RIPE_PARTS: usize = 12;
/// An arc that turns by less than this, in radians, is a line that has bowed.
const BOWED: f64 = 0.05;

/// What came of a search.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Outcome {
    /// Whether the chain has what should be one stroke.
    pub(super) is_found: bool,
    /// Whether strokes that are still to come might change that.
    pub(super) is_open: bool,
    /// Whether it should be made one all the same, as it is straight or has grown large.
    pub(super) is_ripe: bool,
}

/// Leaves the longest whole that `seed` is part of in `best`. `other` is scratch space.
pub(super) fn search(window: &Window, seed: u32, best: &mut Chain, other: &mut Chain) -> Outcome {
    let (course, mut outcome) = (&window.courses[seed], Outcome::default());
    let is_flat: bool = course.form.sweep(&course.points).abs() < 0.5;
    let families =
        [(Family::Line, is_flat), (Family::Circle, true), (Family::Ellipse, window.settings.accepts.ellipses)];
    let mut longest: f64 = 0.0;
    for (family, _) in families.into_iter().filter(|&(_, is_tried)| is_tried) {
        // A line is on a curve only as one of its short chords, which the curve's arcs will find.
        let is_seam = || course.knots.iter().flatten().any(|knot| knot.link == Link::CurvedSeam);
        if family != Family::Line && course.form.family() == Family::Line && !is_seam() {
            break;
        }
        let quest = Quest { family, paper: None };
        let is_found: bool = other.follow(window, seed, quest) && is_sound(window, seed, quest, other);
        outcome.is_open |= other.is_open;
        if is_found && other.length(window) > ADVANTAGE * longest {
            (longest, outcome.is_found) = (other.length(window), true);
            outcome.is_ripe = family == Family::Line || other.parts.len() >= RIPE_PARTS;
            std::mem::swap(best, other);
        }
    }
    outcome
}

/// Trims the tangents off a curve, and says whether what is left is one.
fn is_sound(window: &Window, seed: u32, quest: Quest, chain: &mut Chain) -> bool {
    if quest.family == Family::Line {
        return true;
    }
    let course = |part: &Part| &window.courses[part.arm.id()];
    let is_seam = |it: &Course| it.knots.iter().flatten().any(|knot| knot.link == Link::CurvedSeam);
    let is_straight = |part: &Part| course(part).form.family() == Family::Line && !is_seam(course(part));
    let strays = |part: &Part| {
        course(part).points.iter().any(|it| chain.form.offset(it.at).abs() > HUGGING * window.settings.leeway())
    };
    let is_tangent = |part: &&Part| !chain.is_closed && is_straight(part) && part.arm.id() != seed && strays(part);
    let first: usize = chain.parts.iter().take_while(is_tangent).count();
    let last: usize = chain.parts.len() - chain.parts.iter().rev().take_while(is_tangent).count();
    if last - first < 2 && !chain.is_closed || !chain.narrow(window, quest, first..last) {
        return false;
    }
    let straight: f64 = chain.parts.iter().filter(|part| is_straight(part)).map(|part| course(part).length).sum();
    let goes_on: bool = chain.parts.iter().any(|part| course(part).form.family() == Family::Ellipse);
    let is_ellipse = || {
        let sweep: f64 = chain.form.sweep(&chain.points).abs();
        (chain.is_closed || !window.settings.joins)
            && (goes_on || sweep >= LEAST_SWEEP && chain.parts.len() + usize::from(sweep >= 0.9 * PI) >= FEWEST_PARTS)
    };
    straight <= MOST_STRAIGHT * chain.length(window) && (quest.family == Family::Circle || is_ellipse())
}

/// Makes a line of an arc that is only a bowed one.
pub(super) fn straighten(course: &mut Course, leeway: f64) {
    if let Form::Plain(Model::Circle { radius, .. }) = course.form
        && course.knots.is_some()
        && (course.length <= BOWED * radius
            || course.length.powi(2) / (8.0 * radius) <= leeway / 2.0 && course.length < radius / 2.0)
        && let Some(line) = Form::fit(Family::Line, &course.points, leeway)
    {
        (course.form, course.original) = (line, None);
    }
}
