//! What an explanation of some ink costs. The unit is one line in the result, which is one thing for a drafter to edit.
//! Every choice between explanations is made by these prices, and the cheaper one wins.

use super::form::{Family, Form, Middle};
use super::settings::GroupSettings;
use crate::geometry::Bounds;

pub(super) const LINE: f64 = 1.0;
/// A line type, on top of its curve.
pub(super) fn line_type() -> f64 { t!("LT", 0.9) }
/// A spline, and each arc that it stands for.
pub(super) fn spline([lines, arcs]: [usize; 2]) -> f64 { t!("SPL", 1.2) + t!("SPLL", 1.15) * lines as f64 + t!("SPLP", 1.15) * arcs as f64 }

/// Each parameter beyond those of a line costs a little more.
fn entity(family: Family) -> f64 {
    match family {
        Family::Line => LINE,
        Family::Circle => t!("ARC", 1.2),
        Family::Ellipse => t!("ELL", 1.9),
        Family::Free => f64::INFINITY,
    }
}

/// Few arcs are drawn that turn by as little as a ruled line may bow.
fn flatness(form: &Form, length: f64) -> f64 {
    if form.family() == Family::Line { 0.0 } else { t!("FLAT", 0.12) * form.radius() / length }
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
        self.tolerance * (t!("LIM0", 1.1) + size / t!("LIMS", 300.0)).min(t!("LIM1", 2.1))
    }

    /// The price of lying `mean_square` px² from the ink.
    pub(super) fn misfit(&self, mean_square: f64, size: f64) -> f64 {
        mean_square / (t!("SIG", 0.45) * self.limit(size)).powi(2)
    }

    /// Whether a circle with the second error is cheaper than a line with the first.
    pub(super) fn is_bent(&self, [line, circle]: [f64; 2], size: f64, form: Option<&Form>) -> bool {
        self.misfit(line - circle, size) > entity(Family::Circle) - LINE + form.map_or(0.0, |it| flatness(it, size))
    }

    /// The price of `form` as the one stroke through `points`. `None` if it strays too far from them.
    pub(super) fn price(&self, form: &Form, points: &[Middle]) -> Option<f64> {
        let size = size(points);
        let (error, length) = (form.mean_square(points, self.limit(size))?, points[points.len() - 1].far - points[0].far);
        // Compasses and templates are as true as the sheet's ruled lines, so what is beyond their wobble tells which it was.
        let beyond = (error - (t!("WOB0", 0.8) * self.wobble).powi(2)).max(0.0);
        let untrue = beyond / (t!("SIGC0", 0.06) + t!("SIGC1", 0.9) * self.wobble + size * t!("SIGC2", 0.0003)).powi(2);
        let misfit = match form.family() {
            Family::Line => self.misfit(error, size) + untrue.min(t!("LINECAP", 0.5) * (1.0 - size / (4.0 * self.detail())).max(0.0)),
            _ => self.misfit(error, size) * t!("CURVEM", 1.5) + untrue.min(t!("TIGHTCAP", 1.1)),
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
        let usual = self.gap * (t!("FPEN", 3.5) / pen).clamp(0.6, 1.6);
        t!("FADE0", 0.3) + t!("FADE1", 0.2) * (paper / usual).powf(1.5)
    }

    /// The price of a dash or a gap that is `ratio` times as long as its line type says.
    pub(super) fn unevenness(ratio: f64) -> f64 {
        t!("UNEV", 1.2) * ratio.ln().powi(2)
    }
}
