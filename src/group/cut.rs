//! Cuts the middle of some ink into the cheapest row of lines, arcs, ellipses and splines.

use std::ops::Range;

use smallvec::SmallVec;

use super::form::{BOWED, Family, Form, Middle};
use super::price::{self, LINE};
use super::settings::GroupSettings;
use crate::geometry::approx::{Rules, Segmenter, settle_bends};
use crate::geometry::{Sample, pen};

/// A spline stands for at least this many lines and arcs. Fewer were likely drawn with compasses.
const FEWEST_IN_SPLINE: usize = 4;
/// Its pieces meet with at least this cosine.
const SMOOTH: f64 = 0.9;

pub(super) type Pieces = SmallVec<[(Range<usize>, Form); 8]>;

#[derive(Debug, Default)]
pub(super) struct Cutter {
    segmenter: Segmenter,
    samples: Vec<Sample>,
    /// For each place where a piece may end: the least price up to there, where that piece starts, and its form.
    best: Vec<(f64, usize, Form)>,
}

impl Cutter {
    pub(super) fn cut(&mut self, points: &[Middle], pen: f64, settings: &GroupSettings) -> Pieces {
        let whole = settings.cheapest(points, Family::Ellipse);
        // No two pieces cost less than two lines.
        if let Some((form, _)) = whole.filter(|(_, price)| *price <= 2.0 * LINE) {
            return [(0..points.len(), form)].into_iter().collect();
        }
        self.propose(points, pen, settings);
        let spans = &self.segmenter.spans;
        let place = |index: usize| spans.get(index).map_or(points.len(), |span| span.range.start);
        self.best.clear();
        self.best.resize(spans.len() + 1, (f64::INFINITY, 0, Form::Free));
        self.best[0].0 = 0.0;
        for from in 0..spans.len() {
            let (before, mut failures, mut is_smooth) = (self.best[from].0, 0, true);
            for to in from + 1..=spans.len() {
                let own = &points[place(from)..place(to)];
                let mut found = match whole {
                    _ if own.len() == points.len() && whole.is_some() => whole,
                    // A few short arcs may fit no ellipse, where more show it.
                    _ if failures > 1 => None,
                    _ => settings.cheapest(own, Family::Ellipse),
                };
                failures += usize::from(found.is_none());
                if to == from + 1 {
                    found = found.or(Some((Form::Plain(spans[from].model), 3.0 * LINE)));
                } else {
                    let (at, along) = (points[place(to - 1)].at, points[place(to - 1)].at - points[place(to - 1) - 1].at);
                    let [one, other] = [to - 2, to - 1].map(|index| spans[index].model.tangent(at, along));
                    is_smooth &= one.dot(other) >= SMOOTH;
                }
                let last = &points[spans[to - 1].range.clone()];
                let is_ruled = spans[to - 1].model.is_line() && price::size(last) > t!("RULED", 1.5) * settings.detail();
                is_smooth &= !is_ruled;
                if is_smooth && to - from >= FEWEST_IN_SPLINE && settings.has_splines() {
                    let spline = price::spline([true, false].map(|kind| spans[from..to].iter().filter(|it| it.model.is_line() == kind).count()));
                    found = found.filter(|(_, price)| *price <= spline).or(Some((Form::Free, spline)));
                }
                if let Some((form, price)) = found.filter(|(_, price)| before + price < self.best[to].0) {
                    self.best[to] = (before + price, from, form);
                }
            }
        }
        let (mut pieces, mut to) = (Pieces::new(), spans.len());
        while to > 0 {
            let (_, from, form) = self.best[to];
            pieces.insert(0, (place(from)..place(to), form));
            to = from;
        }
        pieces
    }

    /// Leaves the places where a piece may end in the segmenter.
    fn propose(&mut self, points: &[Middle], pen: f64, settings: &GroupSettings) {
        self.samples.clear();
        self.samples.extend(points.iter().map(Middle::sample));
        let length = points[points.len() - 1].far - points[0].far;
        let is_flat = price::size(points) >= length * (1.0 - BOWED * BOWED) && Form::fit(Family::Circle, points).is_none();
        let rules = Rules::new(t!("CUTTOL", 0.6) * settings.tolerance, pen, !is_flat).without_noise();
        self.segmenter.open(&self.samples, &rules);
        settle_bends(&self.samples, &mut self.segmenter.spans, &rules);
    }
}

/// Where along `points` another pen takes over. A pen that swells does so by degrees.
pub(super) fn pen_changes(points: &[Middle], changes: &mut SmallVec<[f64; 4]>) {
    /// Each pen is known by this many pens' length of its own, and at most that many px.
    const PENS: f64 = 5.0;
    const REACH: f64 = 150.0;
    let mean = |side: &mut dyn Iterator<Item = &Middle>, far: f64| {
        let near = side.take_while(|it| (it.far - far).abs() <= REACH);
        let (sum, weight) = near.fold((0.0, 0.0), |(sum, all), it| (sum + it.width * it.weight, all + it.weight));
        (f64::from(sum / weight), f64::from(weight))
    };
    let mut best: Option<(usize, f64)> = None;
    for index in 2..points.len().saturating_sub(1) {
        let step = f64::from(points[index + 1].width + points[index].width - points[index - 1].width - points[index - 2].width) / 2.0;
        if step.abs() < 0.8 {
            continue;
        }
        let (before, weight) = mean(&mut points[..index].iter().rev(), points[index - 1].far);
        let (after, other_weight) = mean(&mut points[index..].iter(), points[index].far);
        let evidence = (after / before).ln().powi(2) * weight * other_weight / (weight + other_weight);
        if pen::differ(before, after)
            && step / (after - before) >= t!("ABRUPT", 0.7)
            && weight.min(other_weight) >= PENS * before.min(after)
            && evidence > best.map_or(t!("PENEV", 5.0), |it| it.1)
        {
            best = Some((index, evidence));
        }
    }
    if let Some((index, _)) = best {
        pen_changes(&points[..index], changes);
        changes.push((points[index - 1].far + points[index].far) / 2.0);
        pen_changes(&points[index..], changes);
    }
}
