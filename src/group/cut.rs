//! Cuts the middle of some ink into the cheapest row of lines, arcs, ellipses and splines.

use std::ops::Range;

use smallvec::SmallVec;

use super::form::{BOWED, Family, Form, Middle};
use super::price::{self, LINE};
use super::settings::GroupSettings;
use crate::geometry::approx::{Rules, Segmenter, settle_bends};
use crate::geometry::{Sample, pen};

/// A spline stands for at least this many lines and arcs. Fewer were likely drawn with compasses.
pub(super) const FEWEST_IN_SPLINE: usize = 4;
/// Its pieces meet with at least this cosine.
const SMOOTH: f64 = 0.9;
/// A knot is moved this many times at the most.
const BALANCING: usize = 3;
/// A line that is longer than this many sizes of detail was ruled, and is no part of a spline.
pub(super) const RULED: f64 = 1.5;
/// Places to cut are proposed at this share of the tolerance, and within an arc at every so many points.
const PROPOSING: f64 = 0.6;
const ARC_POINTS: f64 = 6.0;
/// Where the pen changes, this share of the change comes within a few points.
const ABRUPT: f64 = 0.7;
/// The least evidence for it: the px of stroke times the square of the logarithm of the pens' ratio.
const PEN_EVIDENCE: f64 = 15.0;

type Piece = (Range<usize>, Form);
pub(super) type Pieces = SmallVec<[Piece; 8]>;

#[derive(Debug, Default)]
pub(super) struct Cutter {
    segmenter: Segmenter,
    samples: Vec<Sample>,
    /// The points before which a piece may end, each with the span that starts there.
    places: Vec<(usize, usize)>,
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
        let (spans, places) = (&self.segmenter.spans, &self.places);
        self.best.clear();
        self.best.resize(places.len(), (f64::INFINITY, 0, Form::Free));
        self.best[0].0 = 0.0;
        for (from, &(start, first)) in places.iter().enumerate() {
            let (before, mut failures, mut is_smooth) = (self.best[from].0, 0, true);
            for (to, &(stop, _)) in places.iter().enumerate().skip(from + 1) {
                let (own, last) = (&points[start..stop], places[to - 1].1);
                let mut found = match whole {
                    _ if own.len() == points.len() => whole,
                    // A few short arcs may fit no ellipse, where more show it.
                    _ if failures > 2 => None,
                    _ => settings.cheapest(own, Family::Ellipse),
                };
                failures += usize::from(found.is_none());
                if last == first {
                    found = found.or(Some((Form::Plain(spans[first].model), 3.0 * LINE)));
                } else {
                    let knot = spans[last].range.start;
                    let (at, along) = (points[knot].at, points[knot].at - points[knot - 1].at);
                    is_smooth &=
                        spans[last - 1].model.tangent(at, along).dot(spans[last].model.tangent(at, along)) >= SMOOTH;
                }
                let size = price::size(&points[spans[last].range.clone()]);
                is_smooth &= !spans[last].model.is_line() || size <= RULED * settings.detail();
                if is_smooth && last + 1 - first >= FEWEST_IN_SPLINE && settings.has_splines() {
                    let spline = price::spline(last + 1 - first);
                    found = found.filter(|(_, price)| *price <= spline).or(Some((Form::Free, spline)));
                }
                if let Some((form, price)) = found.filter(|(_, price)| before + price < self.best[to].0) {
                    self.best[to] = (before + price, from, form);
                }
            }
        }
        let (mut pieces, mut to) = (Pieces::new(), places.len() - 1);
        while to > 0 {
            let (_, from, form) = self.best[to];
            pieces.insert(0, (places[from].0..places[to].0, form));
            to = from;
        }
        for index in 1..pieces.len() {
            let [one, other] = &mut pieces[index - 1..=index] else { continue };
            for _ in 0..BALANCING {
                if !balance(points, one, other, settings) {
                    break;
                }
            }
        }
        pieces
    }

    /// Fills `places`: where lines and arcs would meet, and within long arcs, where ellipses might.
    fn propose(&mut self, points: &[Middle], pen: f64, settings: &GroupSettings) {
        self.samples.clear();
        self.samples.extend(points.iter().map(Middle::sample));
        let length = points[points.len() - 1].far - points[0].far;
        let is_flat =
            price::size(points) >= length * (1.0 - BOWED * BOWED) && Form::fit(Family::Circle, points).is_none();
        let rules = Rules::new(PROPOSING * settings.tolerance, pen, !is_flat).without_noise();
        self.segmenter.open(&self.samples, &rules);
        settle_bends(&self.samples, &mut self.segmenter.spans, &rules);
        self.places.clear();
        for (index, span) in self.segmenter.spans.iter().enumerate() {
            let parts = if span.model.is_line() || !settings.accepts.ellipses {
                1
            } else {
                (span.range.len() / ARC_POINTS as usize).clamp(1, 3)
            };
            self.places.extend((0..parts).map(|part| (span.range.start + part * span.range.len() / parts, index)));
        }
        self.places.push((points.len(), self.segmenter.spans.len()));
    }
}

/// Moves the knot between two pieces to where they fit best, and returns whether it has moved.
fn balance(points: &[Middle], one: &mut Piece, other: &mut Piece, settings: &GroupSettings) -> bool {
    let (knot, forms) = (one.0.end, [one.1, other.1]);
    if forms.iter().any(|form| form.family() == Family::Free) {
        return false;
    }
    let (mut saved, mut best) = (0.0, (knot, f64::MIN));
    for (index, point) in points.iter().enumerate().take(knot + other.0.len() / 3 + 1).skip(knot - one.0.len() / 3) {
        best = if saved > best.1 { (index, saved) } else { best };
        let [own, its] = forms.map(|form| form.offset(point.at).powi(2));
        saved += (its - own) * f64::from(point.weight);
    }
    let piece = |range: Range<usize>, form: Form| {
        let own = Some(&points[range.clone()]).filter(|own| own.len() > 1)?;
        Form::fit(form.family(), own).filter(|it| settings.price(it, own).is_some()).map(|form| (range, form))
    };
    best.0 != knot
        && piece(one.0.start..best.0, one.1)
            .zip(piece(best.0..other.0.end, other.1))
            .map(|both| (*one, *other) = both)
            .is_some()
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
        let step = f64::from(
            points[index + 1].width + points[index].width - points[index - 1].width - points[index - 2].width,
        ) / 2.0;
        if step.abs() < 0.8 {
            continue;
        }
        let (before, weight) = mean(&mut points[..index].iter().rev(), points[index - 1].far);
        let (after, other_weight) = mean(&mut points[index..].iter(), points[index].far);
        let evidence = (after / before).ln().powi(2) * weight * other_weight / (weight + other_weight);
        if pen::differ(before, after)
            && step / (after - before) >= ABRUPT
            && weight.min(other_weight) >= PENS * before.min(after)
            && evidence > best.map_or(PEN_EVIDENCE, |it| it.1)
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
