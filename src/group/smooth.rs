//! The spline through the measured points of a curve.

use crate::geometry::{Px, Sample, Vector, spline};

/// A span has this many points at first. If that is too stiff, the spans grow by that factor in number, for as long as
/// each still has so many points.
const FIRST_POINTS: usize = 8;
const REFINEMENT: f64 = 1.4;
const FEWEST_POINTS: usize = 3;
/// The root mean square of the error should be within this share of the limit.
const MEAN_SHARE: f64 = 0.4;
/// A point's parameter slides by at most this share of a span in one round, or it could pass its neighbours.
const LONGEST_SLIDE: f64 = 0.3;
/// An end weighs as much as this many points, which holds the spline to it.
const END_PULL: f64 = 1e6;

#[derive(Debug, Default)]
pub(super) struct Smoother {
    /// The points to follow, each with its share of the way.
    points: Vec<(Px, f64)>,
    /// The normal equations: for each control point, the band from the diagonal on, and the target.
    rows: Vec<([f64; 4], Vector)>,
}

impl Smoother {
    /// The control points of a spline between `ends` that keeps within `limit` of all samples, and their own slack.
    pub(super) fn spline(&mut self, samples: &[Sample], ends: [Px; 2], limit: f64) -> Option<Vec<Px>> {
        let length: f64 = samples.windows(2).map(|pair| pair[0].at.distance(pair[1].at)).sum();
        let mut spans = (samples.len() / FIRST_POINTS).max(1);
        while spans <= samples.len() / FEWEST_POINTS && length > 0.0 {
            let (mut far, mut before) = (0.0, samples[0].at);
            self.points.clear();
            // Spans go half by length and half by points, which are closer where the curve does more.
            self.points.extend(samples.iter().enumerate().map(|(index, sample)| {
                far += sample.at.distance(std::mem::replace(&mut before, sample.at));
                (sample.at, (far / length + index as f64 / (samples.len() - 1) as f64) / 2.0)
            }));
            (self.points[0], self.points[samples.len() - 1]) = ((ends[0], 0.0), (ends[1], 1.0));
            if let Some(control) = self.fit(samples, spans, limit) {
                return Some(control);
            }
            spans = (spans as f64 * REFINEMENT).ceil() as usize;
        }
        None
    }

    /// Least squares, in turns with sliding each point's parameter to where the spline is nearest (Hoschek, 1988).
    fn fit(&mut self, samples: &[Sample], spans: usize, limit: f64) -> Option<Vec<Px>> {
        /// How many times the limit a point may be off after each round, for the next to be worth its time.
        const HOPES: [f64; 4] = [4.0, 1.8, 1.25, 1.0];
        const STEP: f64 = 1e-4;
        let (mut control, scale, last) = (Vec::new(), spans as f64, samples.len() - 1);
        for hope in HOPES {
            self.solve(spans, &mut control);
            let (mut worst, mut squares) = (0.0f64, 0.0);
            for ((at, share), sample) in self.points[1..last].iter_mut().zip(&samples[1..]) {
                let t = (*share * scale).clamp(0.0, scale - STEP);
                let on = spline::point(&control, t);
                let speed = (spline::point(&control, t + STEP) - on) * STEP.recip();
                let slide =
                    (speed.dot(*at - on) / speed.dot(speed).max(f64::EPSILON)).clamp(-LONGEST_SLIDE, LONGEST_SLIDE);
                *share = ((t + slide) / scale).clamp(0.0, 1.0);
                let off = (on + speed * slide).distance(*at);
                (worst, squares) = (worst.max(off / (limit + f64::from(sample.slack))), squares + off * off);
            }
            // While more spans can be had, they are worth it if the curve looks lumpy.
            if (spans as f64 * REFINEMENT).ceil() as usize <= samples.len() / FEWEST_POINTS {
                worst = worst.max((squares / last as f64).sqrt() / (MEAN_SHARE * limit));
            }
            // A span with no point in it could go anywhere.
            if worst > hope || self.points.windows(2).any(|pair| (pair[1].1 - pair[0].1) * scale > 1.0) {
                return None;
            } else if worst <= 1.0 {
                return Some(control);
            }
        }
        None
    }

    fn solve(&mut self, spans: usize, control: &mut Vec<Px>) {
        let (origin, end, count) = (self.points[0].0, self.points[self.points.len() - 1].0, spans + 3);
        self.rows.clear();
        self.rows.resize(count, Default::default());
        for &(at, share) in &self.points {
            let (first, weights) = spline::weights(share * spans as f64, spans);
            let pull = if at == origin || at == end { END_PULL } else { 1.0 };
            for (index, (band, target)) in self.rows[first..first + 4].iter_mut().enumerate() {
                band.iter_mut().zip(&weights[index..]).for_each(|(sum, weight)| *sum += pull * weights[index] * weight);
                *target = *target + (at - origin) * (pull * weights[index]);
            }
        }
        for index in 0..count {
            let (band, target) = self.rows[index];
            for (step, (below, its)) in (1..4).zip(&mut self.rows[index + 1..]) {
                let factor = band[step] / band[0].max(f64::EPSILON);
                below.iter_mut().zip(&band[step..]).for_each(|(own, term)| *own -= factor * term);
                *its = *its - target * factor;
            }
        }
        control.clear();
        control.resize(count, origin);
        for (index, &(band, target)) in self.rows.iter().enumerate().rev() {
            let known = control[index + 1..]
                .iter()
                .zip(&band[1..])
                .fold(target, |rest, (&at, &term)| rest - (at - origin) * term);
            control[index] = origin + known * band[0].max(f64::EPSILON).recip();
        }
        (control[0], control[count - 1]) = (origin, end);
    }
}
