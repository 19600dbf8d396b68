//! A whole run of samples as one polyline that is checked against every one of them.
//!
//! Each sample ends up within its `room` of the polyline, and rooms of different curves do not overlap. That is what
//! keeps simplified edges and rings from crossing.

use std::ops::Range;

use super::LEAST_BULGE;
use super::{Model, Moments, Rules, Segment, Segmenter, Span, bulge_through, untangle_ring};
use crate::geometry::{Curve, Pixels, Px, Sample, Vertex};

/// A small square is within any useful tolerance of a circle, but its error is a tenth of the radius.
const ROUNDNESS: f64 = 0.075;
/// A bulge beyond this is over three quarters of a turn, where a slip of either end swings the whole arc.
const MAX_BULGE: f64 = 2.5;

/// In px: a side this long, whose corner is that far off its line, comes back to the line so far from the corner.
const LONG_SIDE: f64 = 60.0;
const SHOULDER_OFFSET: f64 = 0.4;
const SHOULDER: f64 = 3.0;
/// Two pieces may meet this many pens from the samples at their break, which cut the corner.
const MITRE_PENS: f64 = 1.5;

#[derive(Debug, Default)]
pub(crate) struct PathFitter {
    segmenter: Segmenter,
    /// One more than the spans.
    corners: Vec<Vertex<Pixels>>,
    pending: Vec<(Range<usize>, Px, Px)>,
}

impl PathFitter {
    /// Appends the vertices from `start` up to, but not including, `end`.
    pub(crate) fn open(
        &mut self,
        samples: &[Sample],
        [start, end]: [Px; 2],
        rules: &Rules,
        out: &mut Vec<Vertex<Pixels>>,
    ) {
        let chord = Segment::new(Vertex::straight(start), end);
        let direct = samples.iter().all(|sample| chord.distance(sample.at) <= rules.limit(sample, false));
        if samples.is_empty() || direct && rules.holds(samples, &Model::through(start, end)) {
            return out.push(Vertex::straight(start));
        }
        self.segmenter.open(samples, rules);
        self.connect(samples, [start, end], rules, out);
    }

    /// Fills the empty `vertices` with the ring through `samples`.
    pub(crate) fn closed(&mut self, samples: &mut [Sample], rules: &Rules, vertices: &mut Vec<Vertex<Pixels>>) {
        self.segmenter.closed(samples, rules);
        let spans = &self.segmenter.spans;
        let seam = corner(samples, &spans[spans.len() - 1], &spans[0], rules);
        self.connect(samples, [seam; 2], rules, vertices);
        untangle_ring(vertices);
        if vertices.len() < 3 && vertices.iter().all(|vertex| vertex.bulge == 0.0) || vertices.len() < 2 {
            vertices.clear();
            vertices.extend(samples.iter().map(|sample| Vertex::straight(sample.at)));
        }
    }

    /// The whole ring as one circle, if it is one.
    pub(crate) fn circle(samples: &[Sample], rules: &Rules) -> Option<Curve<Pixels>> {
        let origin = samples.first().filter(|_| rules.arcs)?.at;
        let sums = Moments::of(samples, origin);
        let fit = rules.arc_from(samples, &sums, origin)?;
        let Model::Circle { centre, radius } = fit.model else { return None };
        (fit.error <= (ROUNDNESS * radius).powi(2) * sums.weight).then_some(Curve::Circle { centre, radius })
    }

    fn connect(&mut self, samples: &[Sample], [start, end]: [Px; 2], rules: &Rules, out: &mut Vec<Vertex<Pixels>>) {
        let spans = &self.segmenter.spans;
        let inner = spans.windows(2).map(|pair| corner(samples, &pair[0], &pair[1], rules));
        self.corners.clear();
        self.corners.extend([start].into_iter().chain(inner).chain([end]).map(Vertex::straight));
        for (index, span) in spans.iter().enumerate().filter(|(_, span)| !span.model.is_line()) {
            let middle = span.model.project(samples[span.range.start + span.range.len() / 2].at);
            self.corners[index].bulge = bulge_between(self.corners[index].at, middle, self.corners[index + 1].at);
        }
        let segment = |index: usize| Segment::new(self.corners[index], self.corners[index + 1].at);
        for (index, span) in spans.iter().enumerate() {
            // A corner may have slid past a sample or two, which then belong to the neighbour.
            let own = segment(index);
            let held = |(place, sample): (usize, &Sample)| {
                let limit = rules.limit(sample, place == 0 || place + 1 == span.range.len());
                let beside = || [index.wrapping_sub(1), index + 1].into_iter().filter(|&other| other < spans.len());
                own.distance(sample.at) <= limit || beside().any(|other| segment(other).distance(sample.at) <= limit)
            };
            if samples[span.range.clone()].iter().enumerate().all(held) {
                out.push(self.corners[index]);
                if rules.pen == 0.0 && span.model.is_line() {
                    let ends = [self.corners[index].at, self.corners[index + 1].at];
                    out.extend(shoulders(&samples[span.range.clone()], &span.model, ends).map(Vertex::straight));
                }
            } else {
                let is_neighbours = |other: usize| {
                    let neighbour = (other < spans.len()).then(|| segment(other));
                    move |sample: &&Sample| {
                        neighbour.as_ref().is_some_and(|it| it.distance(sample.at) <= rules.limit(sample, false))
                    }
                };
                let start = span.range.start
                    + samples[span.range.clone()].iter().take_while(is_neighbours(index.wrapping_sub(1))).count();
                let end = span.range.end
                    - samples[start..span.range.end].iter().rev().take_while(is_neighbours(index + 1)).count();
                self.pending.push((start..end, self.corners[index].at, self.corners[index + 1].at));
                subdivide(samples, &mut self.pending, rules, &span.model, out);
            }
        }
        out.dedup_by(|next, kept| {
            let same = next.at == kept.at;
            kept.bulge = if same { next.bulge } else { kept.bulge };
            same
        });
    }
}

/// Where two pieces meet: their intersection if it is on the ink, or else between them at the break.
fn corner(samples: &[Sample], before: &Span, after: &Span, rules: &Rules) -> Px {
    let (last, first) = (&samples[before.range.end - 1], &samples[after.range.start]);
    let near = last.at.lerp(first.at, 0.5);
    let reach: f64 = (rules.pen * MITRE_PENS + rules.limit(last, false)).min(last.room.min(first.room).into());
    let on_ink = |at: &Px| at.distance_to_segment(last.at, first.at) <= reach;
    let between = Some(before.model.compromise(&after.model, near));
    before.model.intersect(&after.model, near).filter(on_ink).or(between.filter(on_ink)).unwrap_or(near)
}

/// Vertices that keep a long side on its line where a blunted corner lies off it. Without them a part would shrink.
fn shoulders(samples: &[Sample], line: &Model, ends: [Px; 2]) -> impl Iterator<Item = Px> {
    let length = ends[0].distance(ends[1]);
    let is_off = |end: Px| line.offset(end).abs() > SHOULDER_OFFSET && length > LONG_SIDE;
    let is_clear = |end: Px| move |sample: &&Sample| !sample.at.is_within(SHOULDER, end);
    let first = is_off(ends[0]).then(|| samples.iter().find(is_clear(ends[0])));
    let last = is_off(ends[1]).then(|| samples.iter().rfind(is_clear(ends[1])));
    [first, last].into_iter().flatten().flatten().map(|sample| line.project(sample.at))
}

fn bulge_between(start: Px, middle: Px, end: Px) -> f64 {
    Some(bulge_through(start, middle, end))
        .filter(|bulge| (LEAST_BULGE..MAX_BULGE).contains(&bulge.abs()))
        .unwrap_or(0.0)
}

/// Douglas and Peucker (1973), for the rare piece that its corners pulled too far from its samples.
fn subdivide(
    samples: &[Sample],
    pending: &mut Vec<(Range<usize>, Px, Px)>,
    rules: &Rules,
    model: &Model,
    out: &mut Vec<Vertex<Pixels>>,
) {
    while let Some((range, start, end)) = pending.pop() {
        let on_model = |index: usize| model.project(samples[index].at);
        let curved = !model.is_line() && range.len() > 2;
        let bulge = if curved { bulge_between(start, on_model(range.start + range.len() / 2), end) } else { 0.0 };
        let segment = Segment::new(Vertex { at: start, bulge }, end);
        let excess = |index: usize| segment.distance(samples[index].at) - rules.limit(&samples[index], false);
        match range.clone().map(|index| (index, excess(index))).max_by(|one, other| one.1.total_cmp(&other.1)) {
            Some((worst, excess)) if excess > 1e-6 => {
                let allowed = model.offset(samples[worst].at).abs() <= rules.limit(&samples[worst], false);
                let at = if allowed { on_model(worst) } else { samples[worst].at };
                pending.extend([(worst + 1..range.end, at, end), (range.start..worst, start, at)]);
            }
            _ => out.push(Vertex { at: start, bulge }),
        }
    }
}
