//! One line or arc, kept as a handful of averaged points however long it grows.

use smallvec::SmallVec;

use crate::fit::curve::{Model, Moments};
use crate::geometry::{Px, Sample, Vector};

pub(super) const MAX_POINTS: usize = 10;
/// The scatter of one pixel's position, in px, at about two sigma.
const PIXEL_NOISE: f32 = 0.8;

/// Less weight than this earns no more slack.
const MIN_WEIGHT: f64 = 0.4;

#[derive(Debug, Default, Clone)]
pub(super) struct Piece {
    pub(super) model: Model,
    /// From the first end to the second; at least two.
    pub(super) points: SmallVec<[Sample; MAX_POINTS]>,
    /// The outermost samples.
    pub(super) tips: [Px; 2],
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
        let mut rest: &[Sample] = samples;
        let mut left: f64 = self.support;
        while !rest.is_empty() {
            let groups: usize = MAX_POINTS - self.points.len();
            // Equal weights, except that few samples each keep their own.
            let (share, mut weight) = (left / groups as f64, 0.0);
            let most: usize = rest.len().saturating_sub(groups - 1).max(1);
            let is_short = |sample: &&Sample| {
                weight += f64::from(sample.weight);
                weight - f64::from(sample.weight) / 2.0 < share
            };
            let count: usize = if groups == 1 { most } else { rest[..most].iter().take_while(is_short).count().max(1) };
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
        let mean: Px = group[0].at + shift * weight.recip();
        let at: Px = self.model.project(mean) + self.model.normal(mean) * (offset / weight);
        let slack: f32 = ((slack / weight) as f32).max(PIXEL_NOISE / (weight.max(MIN_WEIGHT) as f32).sqrt());
        Sample { slack, ..Sample::new(at, self.width as f32, weight as f32) }
    }

    /// Its points in order towards `end`.
    pub(super) fn towards(&self, end: usize) -> impl DoubleEndedIterator<Item = Sample> {
        (0..self.points.len()).map(move |step| self.points[if end == 1 { step } else { self.points.len() - 1 - step }])
    }

    /// The direction in which it runs out at `end`.
    pub(super) fn heading(&self, end: usize) -> Vector {
        let inner: usize = if end == 0 { 1 } else { self.points.len() - 2 };
        self.model.tangent(self.tips[end], self.tips[end] - self.points[inner].at)
    }

    /// The weighted sum of its points' squared distances from its model.
    pub(super) fn error(&self) -> f64 {
        self.points.iter().map(|point| self.model.offset(point.at).powi(2) * f64::from(point.weight)).sum()
    }

    /// The point of the model half way along.
    pub(super) fn middle(&self) -> Px {
        self.model.project(self.points[self.points.len() / 2].at)
    }
}

/// The same kind of model, fitted without the samples at both ends, where a corner or a junction bends the centreline.
pub(super) fn refit_inner(samples: &[Sample], model: Model) -> Model {
    let margin: usize = (samples.len() / 7).min(2);
    let inner: &[Sample] = &samples[margin..samples.len() - margin];
    if margin == 0 {
        return model;
    }
    let sums = Moments::of(inner, inner[0].at);
    if model.is_line() { Some(sums.line(inner[0].at)) } else { sums.circle(inner[0].at) }.map_or(model, |fit| fit.model)
}
