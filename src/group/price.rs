//! What an explanation of some ink costs. The unit is one line in the result, which is one thing for a drafter to edit.
//! Every choice between explanations is made by these prices, and the cheaper one wins.

use super::form::{Family, Form, Middle};
use super::settings::GroupSettings;
use crate::geometry::Bounds;

pub(super) const LINE: f64 = 1.0;
/// A line type, on top of its curve.
pub(super) const LINE_TYPE: f64 = 0.9;
/// A circle or an arc, and an ellipse. Each parameter beyond those of a line costs a little more.
const CIRCLE: f64 = 1.2;
const ELLIPSE: f64 = 1.9;
/// A spline, and each line or arc that it stands for.
const SPLINE: f64 = 2.6;
const IN_SPLINE: f64 = 1.0;
/// An arc, for each time that its length goes into its radius.
const FLATNESS: f64 = 0.12;
/// Ink may lie so many tolerances from a small whole, one more for each so many px of it, and so many at the most.
const LEAST_LIMIT: f64 = 1.1;
const LIMIT_GROWTH: f64 = 300.0;
const MOST_LIMIT: f64 = 1.8;
/// Lying this share of the limit from the ink all along costs as much as a line. A curve pays so many times that.
const USUAL_STRAY: f64 = 0.45;
const CURVE_MISFIT: f64 = 1.5;
/// This share of the sheet's wobble is free of charge.
const FREE_WOBBLE: f64 = 0.8;
/// What is beyond it is measured in so many px, so many wobbles and such a share of the size together.
const TRUE_PX: f64 = 0.06;
const TRUE_WOBBLES: f64 = 0.9;
const TRUE_SHARE: f64 = 0.0003;
/// It costs a short line and a curve no more than these.
const MOST_UNTRUE_LINE: f64 = 0.5;
const MOST_UNTRUE_CURVE: f64 = 1.1;
/// The pen, in px, whose breaks are as long as the usual gap.
const USUAL_PEN: f64 = 3.5;
/// Any break in a solid stroke, and one of the usual gap on top of that.
const BREAK: f64 = 0.3;
const USUAL_BREAK: f64 = 0.2;
/// A dash or a gap that is e times as long as it should be.
const UNEVEN: f64 = 1.2;
/// The price of a spline in place of so many lines and arcs.
pub(super) fn spline(pieces: usize) -> f64 {
    SPLINE + IN_SPLINE * pieces as f64
}

fn entity(family: Family) -> f64 {
    match family {
        Family::Line => LINE,
        Family::Circle => CIRCLE,
        Family::Ellipse => ELLIPSE,
        Family::Free => f64::INFINITY,
    }
}

/// Few arcs are drawn that turn by as little as a ruled line may bow.
fn flatness(form: &Form, length: f64) -> f64 {
    if form.family() == Family::Line { 0.0 } else { FLATNESS * form.radius() / length }
}

/// The longer side of the box round some points.
pub(super) fn size(points: &[Middle]) -> f64 {
    let last = points.len() - 1;
    let bounds = Bounds::around((0..=4).map(|quarter| points[quarter * last / 4].at));
    bounds.width().hypot(bounds.height())
}

impl GroupSettings {
    pub(crate) const USUAL_WOBBLE: f64 = 0.2;

    /// Lets a finished line of middling length draw the sheet's wobble towards its own.
    pub(super) fn learn_wobble(&mut self, form: &Form, points: &[Middle]) {
        let size = size(points);
        if form.family() == Family::Line
            && (6.0..40.0).contains(&(size / self.px_per_mm))
            && let Some(own) = form.mean_square(points, f64::INFINITY)
        {
            self.wobble *= (own.sqrt().max(0.05) / self.wobble).clamp(0.93, 1.07);
        }
    }

    /// How far the middle of the ink may lie from a whole of this size, in px. Paper stretches and rulers slip, so a
    /// large whole gets more, up to what would show in its plot.
    pub(super) fn limit(&self, size: f64) -> f64 {
        self.tolerance * self.fineness * (LEAST_LIMIT + size / LIMIT_GROWTH).min(MOST_LIMIT)
    }

    /// The price of lying `mean_square` px² from the ink.
    pub(super) fn misfit(&self, mean_square: f64, size: f64) -> f64 {
        mean_square / (USUAL_STRAY * self.limit(size)).powi(2)
    }

    /// Whether a circle with the second error is cheaper than a line with the first.
    pub(super) fn is_bent(&self, [line, circle]: [f64; 2], size: f64, form: Option<&Form>) -> bool {
        self.misfit(line - circle, size) > entity(Family::Circle) - LINE + form.map_or(0.0, |it| flatness(it, size))
    }

    /// The price of `form` as the one stroke through `points`. `None` if it strays too far from them.
    pub(super) fn price(&self, form: &Form, points: &[Middle]) -> Option<f64> {
        let size = size(points);
        let (error, length) =
            (form.mean_square(points, self.limit(size))?, points[points.len() - 1].far - points[0].far);
        // Compasses and templates are as true as the sheet's ruled lines, so what is beyond their wobble tells which it was.
        let beyond = (error - (FREE_WOBBLE * self.wobble).powi(2)).max(0.0);
        let untrue = beyond / (TRUE_PX + TRUE_WOBBLES * self.wobble + size * TRUE_SHARE).powi(2);
        let misfit = match form.family() {
            Family::Line => {
                self.misfit(error, size) + untrue.min(MOST_UNTRUE_LINE * (1.0 - size / (4.0 * self.detail())).max(0.0))
            }
            _ => self.misfit(error, size) * CURVE_MISFIT + untrue.min(MOST_UNTRUE_CURVE),
        };
        Some(entity(form.family()) + flatness(form, length) + misfit)
    }

    /// The cheapest single form through `points` that is no richer than `richest`, and its price.
    pub(super) fn cheapest(&self, points: &[Middle], richest: Family) -> Option<(Form, f64)> {
        let richest = if self.accepts.ellipses || richest < Family::Ellipse { richest } else { Family::Circle };
        let mut best: Option<(Form, f64)> = None;
        for family in [Family::Line, Family::Circle, Family::Ellipse] {
            if family > richest || best.is_some_and(|(_, least)| least <= entity(family)) {
                break;
            }
            let priced = Form::fit(family, points).and_then(|form| Some((form, self.price(&form, points)?)));
            best = priced.filter(|(_, price)| best.is_none_or(|(_, least)| *price < least)).or(best);
        }
        best
    }

    /// The price of a solid stroke's crossing so many px of paper, where it has faded. Fine pens fade further.
    pub(super) fn fading(&self, paper: f64, pen: f64) -> f64 {
        let usual = self.gap * (USUAL_PEN / pen).clamp(0.6, 1.6);
        BREAK + USUAL_BREAK * (paper / usual).powf(1.5)
    }

    /// The price of a dash or a gap that is `ratio` times as long as its line type says.
    pub(super) fn unevenness(ratio: f64) -> f64 {
        UNEVEN * ratio.ln().powi(2)
    }
}
