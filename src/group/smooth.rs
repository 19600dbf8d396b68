//! A freehand curve as one spline, where it would be many arcs that are only nearly tangent.

use crate::geometry::{Curve, Look, Pixels, Px, Vector, spline};

/// A spline takes the place of at least this many pieces. Fewer were likely drawn with compasses.
const FEWEST_PIECES: usize = 4;
/// Nor of more than this many, so that the work stays small.
const MOST_PIECES: usize = 2000;
/// Pieces meet smoothly if they turn by less than this, in radians.
const SMOOTH: f64 = 0.45;
/// The arcs make up at least this share of the length, and they are this many pens long on average. Less is detail.
const LEAST_CURVED: f64 = 0.7;
const LEAST_PIECE_PENS: f64 = 4.0;
/// The spans for each piece that are tried, in turn.
const SPANS_PER_PIECE: [f64; 3] = [0.7, 1.0, 1.6];
const POINTS_PER_PIECE: u32 = 8;

#[derive(Debug, Default)]
pub(super) struct Smoother {
    /// The points to follow, each with its share of the way.
    points: Vec<(Px, f64)>,
    /// The normal equations: for each control point, the band from the diagonal on, and the target.
    rows: Vec<([f64; 4], Vector)>,
}

impl Smoother {
    /// The control points of a spline within `leeway` of an open polyline, if that is a smooth curve of many pieces.
    pub(super) fn spline(&mut self, curve: &Curve<Pixels>, look: Look, leeway: f64) -> Option<Vec<Px>> {
        let (pieces, length) = (curve.segments().count(), curve.length());
        // The direction at the start or the end of a segment.
        let heading = |start: Px, end: Px, bulge: f64, side: f64| (end - start).angle() + side * 2.0 * bulge.atan();
        let is_smooth = curve.segments().zip(curve.segments().skip(1)).all(|(one, next)| {
            let turn: f64 =
                heading(next.start, next.end, next.bulge, -1.0) - heading(one.start, one.end, one.bulge, 1.0);
            turn.cos() >= SMOOTH.cos()
        });
        let curved =
            || curve.segments().filter(|segment| segment.bulge != 0.0).map(|segment| segment.length()).sum::<f64>();
        let is_freehand: bool =
            (FEWEST_PIECES..=MOST_PIECES).contains(&pieces) && length >= LEAST_PIECE_PENS * look.width * pieces as f64;
        // Dashes have no corners, and run on better along one curve than from piece to piece.
        if (!is_freehand || !is_smooth || curved() < LEAST_CURVED * length)
            && (look.line_type.is_none() || pieces > MOST_PIECES)
        {
            return None;
        }
        // Spans go half by length and half by pieces, which are shorter where the curve does more.
        let mut before: f64 = 0.0;
        self.points.clear();
        for (index, segment) in curve.segments().enumerate() {
            let steps = (0..POINTS_PER_PIECE).map(|step| f64::from(step) / f64::from(POINTS_PER_PIECE));
            let share = |t: f64| ((before + t * segment.length()) / length + (index as f64 + t) / pieces as f64) / 2.0;
            self.points.extend(steps.map(|t| (segment.at(t), share(t))));
            before += segment.length();
        }
        let corners = curve.corners();
        self.points.push((corners[corners.len() - 1].at, 1.0));
        SPANS_PER_PIECE.iter().find_map(|spans| self.fit(((spans * pieces as f64) as usize).max(1), leeway))
    }

    /// Least squares, in turns with sliding each point's parameter to where the spline is nearest (Hoschek, 1988).
    fn fit(&mut self, spans: usize, leeway: f64) -> Option<Vec<Px>> {
        const ROUNDS: usize = 5;
        const STEP: f64 = 1e-4;
        let (mut control, scale) = (Vec::new(), spans as f64);
        for _ in 0..ROUNDS {
            self.solve(spans, &mut control);
            let (mut worst, last) = (0.0f64, self.points.len() - 1);
            for (at, share) in &mut self.points[1..last] {
                let t: f64 = (*share * scale).clamp(STEP, scale - STEP);
                let (on, speed) = (
                    spline::point(&control, t),
                    (spline::point(&control, t + STEP) - spline::point(&control, t - STEP)) * (0.5 / STEP),
                );
                let slide: f64 = (speed.dot(*at - on) / speed.dot(speed).max(f64::EPSILON)).clamp(-0.3, 0.3);
                *share = ((t + slide) / scale).clamp(0.0, 1.0);
                worst = worst.max(spline::point(&control, *share * scale).distance(*at));
            }
            let is_even =
                || self.points.windows(2).all(|pair| (0.0..=0.75).contains(&((pair[1].1 - pair[0].1) * scale)));
            if worst <= leeway && is_even() {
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
            let pull: f64 = if at == origin || at == end { 1e6 } else { 1.0 };
            for (index, (band, target)) in self.rows[first..first + 4].iter_mut().enumerate() {
                band.iter_mut().zip(&weights[index..]).for_each(|(sum, weight)| *sum += pull * weights[index] * weight);
                *target = *target + (at - origin) * (pull * weights[index]);
            }
        }
        for index in 0..count {
            let (band, target) = self.rows[index];
            for (step, (below, its)) in (1..4).zip(&mut self.rows[index + 1..]) {
                let factor: f64 = band[step] / band[0].max(f64::EPSILON);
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
