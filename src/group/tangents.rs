//! Makes fillets and slots exactly tangent to their lines.

use super::form::Middle;
use crate::geometry::Vector;
use crate::geometry::approx::{BINDING, LeastSquares, Model};

/// Steps of Gauss and Newton. The circle is near already, so these leave no error that shows.
const ROUNDS: usize = 4;

/// The circle nearest to `points` among those tangent to `lines`, by Gauss-Newton steps from `circle`.
pub(super) fn bind(circle: Model, points: &[Middle], lines: &[Model]) -> Option<Model> {
    let Model::Circle { mut centre, mut radius } = circle else { return None };
    for _ in 0..ROUNDS {
        // Each row asks that the radius equal the centre's distance from a point or a line.
        let from_points =
            points.iter().map(|it| ((centre - it.at).unit(), centre.distance(it.at), f64::from(it.weight)));
        let from_lines = lines.iter().map(|line| {
            let offset = line.offset(centre);
            (line.normal(centre) * offset.signum(), offset.abs(), BINDING)
        });
        let mut sums: LeastSquares<3> = LeastSquares::default();
        for (slope, distance, weight) in from_points.chain(from_lines) {
            sums.add([slope.x, slope.y, -1.0], radius - distance, weight);
        }
        let [x, y, growth] = sums.solve();
        (centre, radius) = (centre + Vector::new(x, y), radius + growth);
    }
    (radius.is_finite() && centre.x.is_finite() && centre.y.is_finite()).then_some(Model::Circle { centre, radius })
}
