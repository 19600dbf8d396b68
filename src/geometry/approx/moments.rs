//! Least-squares lines and circles in constant time, from running sums.

use std::ops::Sub;

use super::Model;
use crate::geometry::{Px, Sample, Vector};

/// Weighted sums over points taken about an origin, which must be near them: the sums go to the fourth power.
/// z stands for x² + y².
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Moments {
    pub(crate) weight: f64,
    x: f64,
    y: f64,
    xx: f64,
    xy: f64,
    yy: f64,
    xz: f64,
    yz: f64,
    zz: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Fit {
    pub(crate) model: Model,
    /// The weighted sum of squared distances.
    pub(crate) error: f64,
}

/// The centroid, and the covariances about it.
struct Spread {
    mean: Vector,
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Spread {
    /// The variance across the best line.
    #[inline(always)]
    fn least(&self) -> f64 {
        let half = (self.xx - self.yy) / 2.0;
        ((self.xx + self.yy) / 2.0 - (half * half + self.xy * self.xy).sqrt()).max(0.0)
    }
}

impl Moments {
    pub(crate) fn of(samples: &[Sample], origin: Px) -> Self {
        samples.iter().fold(Self::default(), |sums, sample| sums.with(sample, origin))
    }

    #[inline]
    pub(crate) fn with(self, sample: &Sample, origin: Px) -> Self {
        let (Vector { x, y }, weight) = (sample.at - origin, f64::from(sample.weight));
        let (wx, wy, z) = (weight * x, weight * y, x * x + y * y);
        Self {
            weight: self.weight + weight,
            x: self.x + wx,
            y: self.y + wy,
            xx: self.xx + wx * x,
            xy: self.xy + wx * y,
            yy: self.yy + wy * y,
            xz: self.xz + wx * z,
            yz: self.yz + wy * z,
            zz: self.zz + weight * z * z,
        }
    }

    #[inline(always)]
    fn spread(&self) -> Spread {
        let share = self.weight.recip();
        let mean = Vector::new(self.x * share, self.y * share);
        let [xx, xy, yy] = [self.xx * share, self.xy * share, self.yy * share];
        Spread { mean, xx: xx - mean.x * mean.x, xy: xy - mean.x * mean.y, yy: yy - mean.y * mean.y }
    }

    #[inline(always)]
    pub(crate) fn line_error(&self) -> f64 {
        self.spread().least() * self.weight
    }

    /// The principal axis.
    #[inline]
    pub(crate) fn line(&self, origin: Px) -> Fit {
        let spread = self.spread();
        let least = spread.least();
        let axis = if spread.xx >= spread.yy {
            Vector::new(spread.xx - least, spread.xy)
        } else {
            Vector::new(spread.xy, spread.yy - least)
        };
        Fit { model: Model::Line { point: origin + spread.mean, direction: axis.unit() }, error: least * self.weight }
    }

    /// The error of the best circle, or NaN. It has no branch, so that several can be worked out in one vector.
    #[inline(always)]
    pub(crate) fn circle_error(&self) -> f64 {
        self.taubin().0.abs() * self.weight
    }

    #[inline]
    pub(crate) fn circle(&self, origin: Px) -> Option<Fit> {
        let (Spread { mean, xx, xy, yy }, (root, Vector { x: xz, y: yz })) = (self.spread(), self.taubin());
        let scale = 0.5 / (root * root - root * (xx + yy) + (xx * yy - xy * xy));
        let centre = Vector::new(xz * (yy - root) - yz * xy, yz * (xx - root) - xz * xy) * scale;
        let radius = (centre.dot(centre) + (xx + yy)).sqrt();
        let model = Model::Circle { centre: origin + mean + centre, radius };
        radius.is_finite().then_some(Fit { model, error: root.max(0.0) * self.weight })
    }

    /// Taubin's circle (1991), which unlike the plain algebraic fit does not shrink on short arcs. Its mean squared
    /// distance is the least root of a cubic; Newton's method from 0 has it in two steps whenever the fit is any good.
    /// Returns that, and the covariances of x and y with z.
    #[inline(always)]
    fn taubin(&self) -> (f64, Vector) {
        let Spread { mean, xx, xy, yy } = self.spread();
        let share = self.weight.recip();
        // Covariances with z, moved from the origin to the centroid.
        let raw_z = (self.xx + self.yy) * share;
        let raw = Vector::new(self.xz * share, self.yz * share) - mean * raw_z;
        let shift = Vector::new(mean.x * xx + mean.y * xy, mean.x * xy + mean.y * yy);
        let Vector { x: xz, y: yz } = raw - shift * 2.0;
        let zz = self.zz * share - raw_z * raw_z - 4.0 * mean.dot(raw - shift);

        let (z, determinant) = (xx + yy, xx * yy - xy * xy);
        let c0 = xz * (xz * yy - yz * xy) + yz * (yz * xx - xz * xy) - zz * determinant;
        let c1 = zz * z + 4.0 * determinant * z - xz * xz - yz * yz;
        let (c2, c3) = (-4.0 * z * z - zz, 4.0 * z);
        let first = -c0 / c1;
        let root = first - first * first * (c2 + first * c3) / (c1 + first * (2.0 * c2 + 3.0 * c3 * first));
        (root, Vector::new(xz, yz))
    }
}

/// The errors of the best line and of the best circle for each of four sums. The compiler makes one vector of the four.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub(super) fn errors(sums: &[Moments; 4]) -> [[f64; 4]; 2] {
    let mut errors = [[0.0; 4]; 2];
    for (lane, sums) in sums.iter().enumerate() {
        (errors[0][lane], errors[1][lane]) = (sums.line_error(), sums.circle_error());
    }
    errors
}

impl Sub for Moments {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self {
            weight: self.weight - other.weight,
            x: self.x - other.x,
            y: self.y - other.y,
            xx: self.xx - other.xx,
            xy: self.xy - other.xy,
            yy: self.yy - other.yy,
            xz: self.xz - other.xz,
            yz: self.yz - other.yz,
            zz: self.zz - other.zz,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_short_noisy_arc_and_its_error() {
        let (centre, radius) = (Px::new(9000.0, 400_000.0), 300.0);
        let samples: Vec<Sample> = (0..200)
            .map(|i| centre + Vector::from_angle(1.0 + f64::from(i) / 400.0) * (radius + [0.3, -0.3][i as usize % 2]))
            .map(|at| Sample::new(at, 1.0, 1.0))
            .collect();
        let sums = Moments::of(&samples, samples[0].at);
        let fit = sums.circle(samples[0].at).unwrap();
        let Model::Circle { centre: found, radius: size } = fit.model else { panic!() };
        assert!(found.distance(centre) < 0.5 && (size - radius).abs() < 0.5);
        assert!((fit.error / 200.0 - 0.09).abs() < 0.001);
        assert!(sums.line_error() > 50.0 * fit.error);
    }
}
