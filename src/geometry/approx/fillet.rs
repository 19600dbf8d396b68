//! Finds the fillets that were cut into short lines or given too long an arc, and the tight corners that were taken for
//! an arc. A small fillet is within the tolerance of a chamfer, so only the smaller error tells them apart.

use std::ops::Range;

use super::rules::MIN_ARC_SAMPLES;
use super::{Model, Moments, Rules, Span};
use crate::geometry::Sample;

/// A fillet stands for up to this many pieces, of that many samples in all.
const MOST_PIECES: usize = 3;
const MOST_SAMPLES: usize = 48;
/// The lines on both sides keep this many samples.
const FEWEST_KEPT: usize = 5;
/// They turn by at least this angle and at most that, in radians.
const TURNS: Range<f64> = 0.35..2.4;
/// The radii that are tried, as shares of the one that the middle of the bend gives.
const RADII: [f64; 5] = [0.82, 0.91, 1.0, 1.1, 1.2];
/// Each piece that is saved is worth this much error, in squared tolerances.
const PIECE_COST: f64 = 2.0;

/// An arc of up to this many samples is a short line between two corners, if that has less than this share of its
/// error.
const TIGHT_SAMPLES: usize = 14;
const CORNERED: f64 = 0.5;

pub(crate) fn settle_bends(samples: &[Sample], spans: &mut Vec<Span>, rules: &Rules) {
    for first in 0..spans.len().saturating_sub(2) {
        if let Some(parts) = cornered(samples, &spans[first..first + 3], rules) {
            spans[first..first + 3].clone_from_slice(&parts);
        }
    }
    let mut first = 0;
    while first + 2 < spans.len() {
        let lasts = (first + 2..spans.len().min(first + MOST_PIECES + 2)).rev();
        if let Some((last, parts)) =
            lasts.into_iter().find_map(|last| Some((last, fillet(samples, &spans[first..=last], rules)?)))
        {
            spans.splice(first..=last, parts);
        }
        first += 1;
    }
}

/// A line, an arc and a line as three lines, if those fit far better.
fn cornered(samples: &[Sample], spans: &[Span], rules: &Rules) -> Option<[Span; 3]> {
    let [before, arc, after] = spans else { return None };
    if !before.model.is_line() || arc.model.is_line() || !after.model.is_line() || arc.range.len() > TIGHT_SAMPLES {
        return None;
    }
    let near = (arc.range.start - 1).max(before.range.start + 1)..(arc.range.end + 1).min(after.range.end - 1);
    let attempt = |(start, end): (usize, usize)| {
        let line = Moments::of(&samples[start..end], samples[start].at).line(samples[start].at).model;
        let parts = [
            Span { range: before.range.start..start, ..*before },
            Span { range: start..end, model: line },
            Span { range: end..after.range.end, ..*after },
        ];
        (error(samples, &parts, &near), parts)
    };
    let places = near.clone().flat_map(|start| (start + 3..=near.end).map(move |end| (start, end)));
    let (least, parts) = places.map(attempt).min_by(|one, other| one.0.total_cmp(&other.0))?;
    let holds = |part: &Span| rules.holds(&samples[part.range.clone()], &part.model);
    (least < CORNERED * error(samples, spans, &near) && parts.iter().all(holds)).then_some(parts)
}

/// The first and the last of `spans` with one tangent arc between them, if that fits better than the others do.
fn fillet(samples: &[Sample], spans: &[Span], rules: &Rules) -> Option<[Span; 3]> {
    let [before, inner @ .., after] = spans else { return None };
    let bend = before.range.end..after.range.start;
    let shortest = before.range.len().min(after.range.len());
    if !before.model.is_line()
        || !after.model.is_line()
        || bend.len() > MOST_SAMPLES
        || shortest < FEWEST_KEPT + bend.len() / 2
    {
        return None;
    }
    // The arc may reach half its own length into each line.
    let near = bend.start - bend.len() / 2..bend.end + bend.len() / 2;
    let line = |range: Range<usize>| {
        Moments::of(&samples[range.clone()], samples[range.start].at).line(samples[range.start].at).model
    };
    let lines = [line(before.range.start..near.start), line(near.end..after.range.end)];
    let corner = lines[0].intersect(&lines[1], samples[bend.start].at)?;
    let ways = [(0, before.range.start), (1, after.range.end - 1)]
        .map(|(side, far)| lines[side].tangent(corner, samples[far].at - corner));
    let (turn, inward) = ((-ways[0].dot(ways[1])).acos(), (ways[0] + ways[1]).unit());
    let depth = samples[bend.clone()].iter().map(|it| it.at.distance(corner)).fold(f64::MAX, f64::min);
    let (secant, tangent) = ((turn / 2.0).cos().recip(), (turn / 2.0).tan());
    let attempt = |radius: f64| {
        let circle = Model::Circle { centre: corner + inward * (radius * secant), radius };
        let on_line = |side: usize| move |it: &&Sample| ways[side].dot(it.at - corner) > radius * tangent;
        let own = &samples[near.clone()];
        let start = near.start + own.iter().take_while(on_line(0)).count();
        let end = near.end - own.iter().rev().take_while(on_line(1)).count();
        let ranges = [before.range.start..start, start..end.max(start), end.max(start)..after.range.end];
        let parts =
            [0, 1, 2].map(|part| Span { range: ranges[part].clone(), model: [lines[0], circle, lines[1]][part] });
        (error(samples, &parts, &near), parts)
    };
    let attempts = RADII.iter().filter(|_| TURNS.contains(&turn)).map(|share| attempt(share * depth / (secant - 1.0)));
    let (least, parts) = attempts.min_by(|one, other| one.0.total_cmp(&other.0))?;
    let saved = (inner.len() - 1) as f64 * PIECE_COST * rules.tolerance.powi(2);
    let is_better = least < error(samples, spans, &near) + saved;
    (is_better
        && parts[1].range.len() >= MIN_ARC_SAMPLES
        && parts.iter().all(|part| rules.holds(&samples[part.range.clone()], &part.model)))
    .then_some(parts)
}

/// The weighted squared distances of the samples in `near`.
fn error(samples: &[Sample], spans: &[Span], near: &Range<usize>) -> f64 {
    let of_span = |span: &Span| {
        let own = samples.get(span.range.start.max(near.start)..span.range.end.min(near.end)).unwrap_or_default();
        own.iter().map(|it| span.model.offset(it.at).powi(2) * f64::from(it.weight)).sum::<f64>()
    };
    spans.iter().map(of_span).sum()
}
