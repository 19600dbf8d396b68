//! The ellipse nearest to some samples.

use std::f64::consts::TAU;

use super::solve::LeastSquares;
use crate::geometry::{Ellipse, Pixels, Px, Sample, Vector};

/// A least-squares conic whose x² and y² terms add up to 1 (Gander, Golub and Strebel, 1994), if it is an ellipse. A
/// second round weighs each sample by the slope there, which turns the conic's values into distances.
pub(crate) fn fit_ellipse(samples: &[Sample]) -> Option<Ellipse<Pixels>> {
    let origin = samples.first()?.at.lerp(samples[samples.len() / 2].at, 0.5);
    let size = samples.iter().map(|sample| sample.at.distance(origin)).fold(1.0, f64::max);
    let mut terms = [0.0; 5];
    for round in 0..2 {
        let mut sums: LeastSquares<5> = LeastSquares::default();
        for sample in samples {
            let (Vector { x, y }, [a, b, d, e, _]) = ((sample.at - origin) * size.recip(), terms);
            let slope = Vector::new((1.0 + 2.0 * a) * x + b * y + d, (1.0 - 2.0 * a) * y + b * x + e);
            let weight = f64::from(sample.weight) / if round == 0 { 1.0 } else { slope.dot(slope).max(1e-4) };
            sums.add([x * x - y * y, x * y, x, y, 1.0], -(x * x + y * y) / 2.0, weight);
        }
        terms = sums.solve();
    }
    let [a, b, d, e, f] = terms;
    let (xx, yy, spread) = (0.5 + a, 0.5 - a, a.hypot(b / 2.0));
    let centre = Vector::new(b * e - 2.0 * yy * d, b * d - 2.0 * xx * e) * (4.0 * xx * yy - b * b).recip();
    let level = -(f + (d * centre.x + e * centre.y) / 2.0);
    let [long, short] = [0.5 - spread, 0.5 + spread].map(|curvature| size * (level / curvature).sqrt());
    let (centre, along) = (origin + centre * size, Vector::from_angle((-b).atan2(-2.0 * a) / 2.0));
    let [major, minor] = [along * long, along.perpendicular() * short].map(|axis| centre + axis);
    (spread < 0.5 && long.is_finite() && short > 0.0).then_some(Ellipse {
        centre,
        major,
        minor,
        start: 0.0,
        sweep: TAU,
    })
}

impl Ellipse<Pixels> {
    /// The signed distance of a point near it, positive outside, and the way out there.
    pub(crate) fn offset(&self, at: Px) -> (f64, Vector) {
        let [major, minor] = self.axes().map(|axis| axis * axis.dot(axis).recip());
        let (x, y) = (major.dot(at - self.centre), minor.dot(at - self.centre));
        let (reach, slope) = ((x * x + y * y).sqrt(), major * x + minor * y);
        ((reach - 1.0) * reach / slope.length().max(f64::EPSILON), slope.unit())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_an_ellipse_from_half_of_it() {
        for turn in [0.0, 0.4, 2.0] {
            let (centre, along) = (Px::new(5000.0, 90_000.0), Vector::from_angle(turn));
            let at = |t: f64| centre + along * (200.0 * t.cos()) + along.perpendicular() * (70.0 * t.sin());
            let samples: Vec<Sample> =
                (0..20).map(|step| Sample::new(at(1.0 + f64::from(step) / 6.0), 1.0, 1.0)).collect();
            let found = fit_ellipse(&samples).unwrap();
            assert!(found.centre.distance(centre) < 1e-6 && found.axes()[0].cross(along).abs() < 1e-6);
            assert!(
                (found.offset(centre + along * 201.0).0 - 1.0).abs() < 1e-3 && (found.radii()[1] - 70.0).abs() < 1e-6
            );
        }
    }
}
