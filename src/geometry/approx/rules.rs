//! When a line or an arc is near enough to its samples.

use super::MAX_RADIUS;
use super::{Fit, Model, Moments};
use crate::geometry::pen::CORNER_CUT;
use crate::geometry::{Px, Sample};

/// What one sample may add to the tolerance, in px, while the mean of three keeps within it.
const NOISE: f64 = 0.4;
/// How far samples may run back along their piece, in px, before it is a hairpin and no piece.
const BACKTRACK: f64 = 1.2;
/// Fewer samples, or a smaller radius in px, say nothing about roundness.
pub(super) const MIN_ARC_SAMPLES: usize = 4;
const MIN_RADIUS: f64 = 2.5;
/// Errors spread evenly or as a chord's have a root mean square of at most this share of their maximum.
const RMS_SHARE: f64 = 0.62;

/// Averaging hides the peaks of an error, so averages get only this share of the tolerance.
const AVERAGED_SHARE: f64 = 0.85;
/// This share of the noise adds to that root mean square.
const NOISE_SHARE: f64 = 0.25;
/// A pen that turns on a smaller radius than this many widths leaves a blot, with no arc in it.
const LEAST_RADIUS_PENS: f64 = 0.6;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Rules {
    /// In px.
    pub(crate) tolerance: f64,
    pub(crate) noise: f64,
    /// The stroke's width; 0 for an edge of ink.
    pub(crate) pen: f64,
    pub(crate) arcs: bool,
    /// Whether the first pieces that fit will do. The edge of a letter has no true ones to find.
    pub(crate) is_hasty: bool,
}

impl Rules {
    pub(crate) fn new(tolerance: f64, pen: f64, arcs: bool) -> Self {
        Self { tolerance, noise: NOISE.min(tolerance / 2.0), pen, arcs, is_hasty: false }
    }

    /// For points that are averages already.
    pub(crate) fn without_noise(self) -> Self {
        Self { tolerance: self.tolerance * AVERAGED_SHARE, noise: 0.0, ..self }
    }

    pub(crate) fn lines_only(self) -> Self {
        Self { arcs: false, ..self }
    }

    /// How far a piece may pass from `sample`. At a piece's end the centreline cuts the corner, by part of the pen.
    #[inline]
    pub(crate) fn limit(&self, sample: &Sample, at_end: bool) -> f64 {
        let corner = if at_end && self.noise > 0.0 { self.pen * CORNER_CUT } else { 0.0 };
        (self.tolerance + self.noise + f64::from(sample.slack) + corner).min(f64::from(sample.room))
    }

    /// A line if one will do, or else an arc. `sums` are those of `samples` about `origin`.
    #[inline]
    pub(crate) fn best_from(&self, samples: &[Sample], sums: &Moments, origin: Px) -> Option<Fit> {
        let line = sums.line(origin);
        if self.accepts(samples, sums, &line) { Some(line) } else { self.arc_from(samples, sums, origin) }
    }

    #[inline]
    pub(crate) fn arc_from(&self, samples: &[Sample], sums: &Moments, origin: Px) -> Option<Fit> {
        if !self.arcs || samples.len() < MIN_ARC_SAMPLES {
            return None;
        }
        sums.circle(origin).filter(|arc| self.accepts(samples, sums, arc))
    }

    #[inline]
    fn accepts(&self, samples: &[Sample], sums: &Moments, fit: &Fit) -> bool {
        let rms = RMS_SHARE * self.tolerance + self.noise * NOISE_SHARE;
        fit.error <= rms * rms * sums.weight + f64::EPSILON && self.holds(samples, &fit.model)
    }

    /// Whether every sample is near enough to `model`, and they follow it in one direction.
    pub(crate) fn holds(&self, samples: &[Sample], model: &Model) -> bool {
        let [first, second, third] = [0, samples.len() / 3, 2 * samples.len() / 3].map(|index| samples[index].at);
        match *model {
            Model::Line { point, direction } => {
                let forward = direction * direction.dot(samples[samples.len() - 1].at - first).signum();
                self.follows(samples, |at| direction.cross(at - point), |from, to| forward.dot(to - from))
            }
            Model::Circle { centre, radius } => {
                let sense = (second - first).cross(third - second).signum() / radius;
                let scale = 0.5 / radius;
                // Exact on the circle and near enough beside it, without a square root.
                let offset = |at: Px| ((at - centre).dot(at - centre) - radius * radius) * scale;
                (MIN_RADIUS.max(self.pen * LEAST_RADIUS_PENS)..MAX_RADIUS).contains(&radius)
                    && self.follows(samples, offset, |from, to| (from - centre).cross(to - from) * sense)
            }
        }
    }

    #[inline]
    fn follows(&self, samples: &[Sample], offset: impl Fn(Px) -> f64, advance: impl Fn(Px, Px) -> f64) -> bool {
        let last = samples.len() - 1;
        let (mut earlier, mut behind, mut before) = ([0.0; 2], 0.0f64, &samples[0]);
        for (index, sample) in samples.iter().enumerate() {
            let off = offset(sample.at);
            let mean_limit = 3.0 * (self.tolerance + f64::from(before.slack)) + 1e-6;
            behind = (behind - advance(before.at, sample.at)).max(0.0);
            if off.abs() > self.limit(sample, index == 0 || index == last) + 1e-6
                || (earlier[0] + earlier[1] + off).abs() > mean_limit
                || behind > BACKTRACK
            {
                return false;
            }
            (earlier, before) = ([earlier[1], off], sample);
        }
        true
    }
}
