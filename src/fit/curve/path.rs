//! A whole run of samples as one polyline that is checked against every one of them.
//!
//! Each sample ends up within its `room` of the polyline, and rooms of different curves do not overlap. That is what
//! keeps simplified edges and rings from crossing.

use std::ops::Range;

use super::{Model, Moments, Rules, Segment, Segmenter, Span, bulge_through};
use crate::geometry::{Curve, Pixels, Px, Sample, Vertex};

/// A small square is within any useful tolerance of a circle, but its error is a tenth of the radius.
const ROUNDNESS: f64 = 0.075;
/// Flatter than this an arc is a line. Beyond three quarters of a turn, a slip of either end swings the whole arc.
const BULGES: Range<f64> = 1e-4..2.5;
/// Pieces that turn back by more than 172 degrees all but lie on each other.
const FOLD: f64 = 0.99;
/// A corner can reach the middle of a piece of no more samples than this.
const SHORT_SPAN: usize = 16;

#[derive(Debug, Default)]
pub(in crate::fit) struct PathFitter {
    segmenter: Segmenter,
    /// One more than the spans.
    corners: Vec<Corner>,
    /// The spans that have yet to be checked, and the verdict on each.
    doubted: Vec<usize>,
    sound: Vec<bool>,
    pending: Vec<(Range<usize>, Px, Px)>,
}

impl PathFitter {
    /// Appends the vertices from `start` up to, but not including, `end`.
    pub(in crate::fit) fn open(
        &mut self,
        samples: &[Sample],
        [start, end]: [Px; 2],
        rules: &Rules,
        out: &mut Vec<Vertex<Pixels>>,
    ) {
        let chord = Segment::new(Vertex::straight(start), end);
        let direct: bool = samples.iter().all(|sample| chord.distance(sample.at) <= rules.limit(sample, false));
        if samples.is_empty() || direct && rules.holds(samples, &Model::through(start, end)) {
            return out.push(Vertex::straight(start));
        }
        self.segmenter.open(samples, rules);
        self.connect(samples, Some([start, end]), rules, out);
    }

    /// The ring through `samples`, in the buffer `vertices` unless it is a circle.
    pub(in crate::fit) fn closed(
        &mut self,
        samples: &mut [Sample],
        rules: &Rules,
        vertices: &mut Vec<Vertex<Pixels>>,
    ) -> Curve<Pixels> {
        if let Some(circle) = Self::circle(samples, rules) {
            return circle;
        }
        self.segmenter.closed(samples, rules);
        self.connect(samples, None, rules, vertices);
        if vertices.len() < 3 && vertices.iter().all(|vertex| vertex.bulge == 0.0) || vertices.len() < 2 {
            vertices.clear();
            vertices.extend(samples.iter().map(|sample| Vertex::straight(sample.at)));
        }
        Curve::Polyline { vertices: std::mem::take(vertices), closed: true }
    }

    /// The whole ring as one circle, if it is one.
    pub(in crate::fit) fn circle(samples: &[Sample], rules: &Rules) -> Option<Curve<Pixels>> {
        let origin: Px = samples.first().filter(|_| rules.arcs)?.at;
        let sums = Moments::of(samples, origin);
        let fit = rules.arc_from(samples, &sums, origin)?;
        let Model::Circle { centre, radius } = fit.model else { return None };
        (fit.error <= (ROUNDNESS * radius).powi(2) * sums.weight).then_some(Curve::Circle { centre, radius })
    }

    /// Joins the spans at their corners. Where that pulls a piece from its samples or folds it back on its neighbour,
    /// the corner is pinned on the samples instead, and the piece is subdivided if it must be.
    fn connect(&mut self, samples: &[Sample], ends: Option<[Px; 2]>, rules: &Rules, out: &mut Vec<Vertex<Pixels>>) {
        let (spans, count): (&[Span], usize) = (&self.segmenter.spans, self.segmenter.spans.len());
        let before = |index: usize| index.checked_sub(1).unwrap_or(count - 1);
        let corners = (0..count)
            .map(|index| Corner { at: corner(samples, &spans[before(index)], &spans[index], rules), is_pinned: false });
        self.corners.clear();
        self.corners.extend(corners);
        self.corners.push(self.corners[0]);
        if let Some(ends) = ends {
            [self.corners[0], self.corners[count]] = ends.map(|at| Corner { at, is_pinned: true });
        }
        let mut route = Route { samples, spans, corners: &mut self.corners, closed: ends.is_none(), rules };
        self.doubted.extend((0..count).rev());
        self.sound.clear();
        self.sound.resize(count, false);
        while let Some(index) = self.doubted.pop() {
            self.sound[index] = route.holds(index);
            for (corner, beside) in [(index, before(index)), (index + 1, (index + 1) % count)] {
                if !self.sound[index] && route.pin(corner) {
                    self.doubted.extend([index, beside]);
                }
            }
        }
        for (index, span) in spans.iter().enumerate() {
            if self.sound[index] {
                out.push(route.vertex(index));
            } else {
                self.pending.push((span.range.clone(), route.corners[index].at, route.corners[index + 1].at));
                subdivide(samples, &mut self.pending, rules, out);
            }
        }
        out.dedup_by(|next, kept| {
            let same: bool = next.at == kept.at;
            kept.bulge = if same { next.bulge } else { kept.bulge };
            same
        });
    }
}

#[derive(Debug, Clone, Copy)]
struct Corner {
    at: Px,
    is_pinned: bool,
}

/// The spans, and a corner before each and after the last.
struct Route<'a> {
    samples: &'a [Sample],
    spans: &'a [Span],
    corners: &'a mut [Corner],
    closed: bool,
    rules: &'a Rules,
}

impl Route<'_> {
    fn vertex(&self, index: usize) -> Vertex<Pixels> {
        let (Span { range, model }, at) = (&self.spans[index], self.corners[index].at);
        let middle = || model.project(self.samples[range.start + range.len() / 2].at);
        let bulge: f64 = if model.is_line() { 0.0 } else { bulge_through(at, middle(), self.corners[index + 1].at) };
        Vertex { at, bulge: if BULGES.contains(&bulge.abs()) { bulge } else { 0.0 } }
    }

    fn segment(&self, index: usize) -> Segment {
        Segment::new(self.vertex(index), self.corners[index + 1].at)
    }

    fn holds(&self, index: usize) -> bool {
        let (count, own) = (self.spans.len(), self.segment(index));
        let before: Option<Segment> =
            index.checked_sub(1).or(self.closed.then_some(count - 1)).map(|it| self.segment(it));
        let after: Option<Segment> = (self.closed || index + 1 < count).then(|| self.segment((index + 1) % count));
        let folds = |first: &Segment, second: &Segment| {
            first.tangents()[1].dot(second.tangents()[0]) < -FOLD || first.recrosses(second)
        };
        let samples: &[Sample] = &self.samples[self.spans[index].range.clone()];
        // A corner may have slid past a sample or two, which then belong to the neighbour.
        let is_held = |(place, sample): (usize, &Sample)| {
            let limit: f64 = self.rules.limit(sample, place == 0 || place + 1 == samples.len());
            own.distance(sample.at) <= limit
                || [&before, &after].into_iter().flatten().any(|it| it.distance(sample.at) <= limit)
        };
        before.as_ref().is_none_or(|before| !folds(before, &own))
            && after.as_ref().is_none_or(|after| !folds(&own, after))
            && samples.iter().enumerate().all(is_held)
    }

    /// Returns whether the corner has moved.
    fn pin(&mut self, index: usize) -> bool {
        if self.corners[index].is_pinned {
            return false;
        }
        let (count, total) = (self.spans.len(), self.samples.len());
        let first: usize = self.spans[index % count].range.start;
        let at: Px = self.samples[(first + total - 1) % total].at.lerp(self.samples[first].at, 0.5);
        let twin: usize = if index % count == 0 { count - index } else { index };
        [self.corners[index], self.corners[twin]] = [Corner { at, is_pinned: true }; 2];
        true
    }
}

/// Where two pieces meet: their intersection if it is on the ink, or else between them at the break.
fn corner(samples: &[Sample], before: &Span, after: &Span, rules: &Rules) -> Px {
    let (last, first) = (&samples[before.range.end - 1], &samples[after.range.start]);
    let near: Px = last.at.lerp(first.at, 0.5);
    let reach: f64 = (rules.pen * 1.5 + rules.limit(last, false)).min(last.room.min(first.room).into());
    // It must not slide past the middle of either piece, or the polyline would double back.
    let keeps_order = |at: Px, span: &Span, near: Px| {
        let [start, end] = [span.range.start, span.range.end - 1].map(|index| samples[index].at);
        let far: Px = if near == start { end } else { start };
        span.range.len() > 1 && (span.range.len() > SHORT_SPAN || (at - far.lerp(near, 0.5)).dot(near - far) > 0.0)
    };
    let on_ink = |at: &Px| {
        at.distance_to_segment(last.at, first.at) <= reach
            && keeps_order(*at, before, last.at)
            && keeps_order(*at, after, first.at)
    };
    let between: Option<Px> = Some(before.model.compromise(&after.model, near));
    before.model.intersect(&after.model, near).filter(on_ink).or(between.filter(on_ink)).unwrap_or(near)
}

/// Douglas and Peucker (1973), for the rare piece that no one segment can stand for.
fn subdivide(
    samples: &[Sample],
    pending: &mut Vec<(Range<usize>, Px, Px)>,
    rules: &Rules,
    out: &mut Vec<Vertex<Pixels>>,
) {
    while let Some((range, start, end)) = pending.pop() {
        let chord = Segment::new(Vertex::straight(start), end);
        let excess = |index: usize| chord.distance(samples[index].at) - rules.limit(&samples[index], false);
        match range.clone().map(|index| (index, excess(index))).max_by(|one, other| one.1.total_cmp(&other.1)) {
            Some((worst, excess)) if excess > 1e-6 => {
                let at: Px = samples[worst].at;
                pending.extend([(worst + 1..range.end, at, end), (range.start..worst, start, at)]);
            }
            _ => out.push(Vertex::straight(start)),
        }
    }
}
