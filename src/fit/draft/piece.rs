//! One line or arc, kept as a handful of averaged points however long it grows.

use smallvec::SmallVec;

use crate::geometry::approx::LEAST_BULGE;
use crate::geometry::approx::{Model, Moments, Segment, bulge_through};
use crate::geometry::{Pixels, Px, Sample, Vector, Vertex};

pub(super) const MAX_POINTS: usize = 8;
/// The scatter of one pixel's position, in px, at about two sigma.
const PIXEL_NOISE: f32 = 0.8;

/// Flatter than this an arc is a line; rounder, it is all but a circle.
const BULGES: std::ops::Range<f64> = LEAST_BULGE..1e3;
/// Beyond this weight, the doubts of single samples average out.
const SLACK_WEIGHT: f64 = 4.0;
/// Less weight than this earns no more slack.
const MIN_WEIGHT: f64 = 0.4;
/// A curve is up to this many times as long as the chords between its points, and its arc up to that many times as long
/// as those and its ends make it. A longer one has swung round the wrong way.
const DETOUR: [f64; 2] = [1.3, 1.2];
/// At each end, a corner bends one sample in this many, and at most that many.
const BENT_ENDS: [usize; 2] = [7, 2];

#[derive(Debug, Default, Clone)]
pub(super) struct Piece {
    pub(super) model: Model,
    /// From the first end to the second; at least two.
    pub(super) points: SmallVec<[Sample; MAX_POINTS]>,
    /// The outermost samples.
    pub(super) tips: [Px; 2],
    /// The least y of its samples.
    pub(super) top: f64,
    pub(super) width: f64,
    /// The pixels of evidence behind it: about its length.
    pub(super) support: f64,
    pub(super) joints: [u32; 2],
    /// Where it ends, once each joint is placed.
    pub(super) knots: [Option<u32>; 2],
    /// Part of a curve drawn by hand, which no one wants as separate arcs.
    pub(super) is_freehand: bool,
    /// Whether it has been made tangent to its neighbours, which must happen only once.
    pub(super) is_trued: bool,
}

impl Piece {
    /// Averages `samples`, which lie on the model, into the points.
    pub(super) fn condense(&mut self, samples: &[Sample]) {
        self.support = samples.iter().map(|sample| f64::from(sample.weight)).sum();
        self.points.clear();
        let mut rest = samples;
        let mut left = self.support;
        while !rest.is_empty() {
            let groups = MAX_POINTS - self.points.len();
            // Equal weights, except that few samples each keep their own.
            let (share, mut weight) = (left / groups as f64, 0.0);
            let most = rest.len().saturating_sub(groups - 1).max(1);
            let is_short = |sample: &&Sample| {
                weight += f64::from(sample.weight);
                weight - f64::from(sample.weight) / 2.0 < share
            };
            let count = if groups == 1 { most } else { rest[..most].iter().take_while(is_short).count().max(1) };
            let point: Sample = self.average(rest.split_off(..count).unwrap_or_default());
            left -= f64::from(point.weight);
            self.points.push(point);
        }
    }

    /// Averages along and across the model separately, so that an arc's points stay on the arc.
    fn average(&self, group: &[Sample]) -> Sample {
        let (mut weight, mut shift, mut offset, mut slack) = (0.0, Vector::default(), 0.0, 0.0);
        for sample in group {
            let own = f64::from(sample.weight);
            weight += own;
            shift = shift + (sample.at - group[0].at) * own;
            offset += self.model.offset(sample.at) * own;
            slack += f64::from(sample.slack) * own;
        }
        let mean = group[0].at + shift * weight.recip();
        let at = self.model.project(mean) + self.model.normal(mean) * (offset / weight);
        let slack = ((slack / weight * (SLACK_WEIGHT / weight).min(1.0)) as f32)
            .max(PIXEL_NOISE / (weight.max(MIN_WEIGHT) as f32).sqrt());
        Sample { slack, ..Sample::new(at, self.width as f32, weight as f32) }
    }

    /// Its points in order towards `end`.
    pub(super) fn towards(&self, end: usize) -> impl DoubleEndedIterator<Item = Sample> {
        (0..self.points.len()).map(move |step| self.points[if end == 1 { step } else { self.points.len() - 1 - step }])
    }

    /// About the diameter of a circle round it.
    pub(super) fn size(&self) -> f64 {
        self.tips[0].distance(self.tips[1]).max(self.tips[0].distance(self.points[self.points.len() / 2].at))
    }

    /// The direction in which it runs out at `end`.
    pub(super) fn heading(&self, end: usize) -> Vector {
        let inner = if end == 0 { 1 } else { self.points.len() - 2 };
        self.model.tangent(self.tips[end], self.tips[end] - self.points[inner].at)
    }

    /// The weighted sum of its points' squared distances from its model.
    pub(super) fn error(&self) -> f64 {
        self.points.iter().map(|point| self.model.offset(point.at).powi(2) * f64::from(point.weight)).sum()
    }

    /// The vertices from `start` up to `end`: one, unless the ends were placed so far off that it would leave the ink.
    pub(super) fn vertices(&self, start: Px, end: Px, tolerance: f64) -> SmallVec<[Vertex<Pixels>; 4]> {
        let quarter = |nth: usize| self.model.project(self.points[nth * self.points.len() / 4].at);
        let leading = |at: Px, through: Px, to: Px| {
            let bulge = if self.model.is_line() { 0.0 } else { bulge_through(at, through, to) };
            Vertex { at, bulge: if at != to && BULGES.contains(&bulge.abs()) { bulge } else { 0.0 } }
        };
        let near = 2.0 * tolerance + self.width / 2.0;
        let length: f64 = self.points.windows(2).map(|pair| pair[0].at.distance(pair[1].at)).sum();
        let longest = DETOUR[0] * length
            + start.distance(self.points[0].at)
            + end.distance(self.points[self.points.len() - 1].at);
        let is_faithful = |vertices: &[Vertex<Pixels>]| {
            let ends = vertices[1..].iter().map(|vertex| vertex.at).chain([end]);
            let segments: SmallVec<[Segment; 2]> =
                vertices.iter().zip(ends).map(|(&from, to)| Segment::new(from, to)).collect();
            let inner = &self.points[1..self.points.len() - 1];
            inner.iter().all(|point| segments.iter().any(|segment| segment.distance(point.at) <= near))
                && segments.iter().map(Segment::length).sum::<f64>() <= DETOUR[1] * longest
        };
        let whole = [leading(start, quarter(2), end)];
        if is_faithful(&whole) {
            return whole.into_iter().collect();
        }
        // Near a whole turn, a slip of either end swings one arc wide, but not two.
        let halves = [leading(start, quarter(1), quarter(2)), leading(quarter(2), quarter(3), end)];
        if is_faithful(&halves) {
            return halves.into_iter().collect();
        }
        [start].into_iter().chain((1..4).map(quarter)).map(Vertex::straight).collect()
    }
}

/// The same kind of model, fitted without the samples at both ends, where a corner or a junction bends the centreline.
pub(super) fn refit_inner(samples: &[Sample], model: Model) -> Model {
    let margin = (samples.len() / BENT_ENDS[0]).min(BENT_ENDS[1]);
    let inner = &samples[margin..samples.len() - margin];
    if margin == 0 {
        return model;
    }
    let sums = Moments::of(inner, inner[0].at);
    if model.is_line() { Some(sums.line(inner[0].at)) } else { sums.circle(inner[0].at) }.map_or(model, |fit| fit.model)
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::fitted;

    #[test]
    fn an_arc_that_nearly_closes_is_not_swung_wide_by_its_ends() {
        fitted("arc 3 80,80 25 12 348; line 3 99,80 145,78").shows("0 arc; polyline");
    }
}
