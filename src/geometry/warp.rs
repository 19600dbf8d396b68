//! Transforms that bend: what old paper needs to lie on the map.

use super::{Affine, Pixels, Point, Px, Vector};
use crate::choice::choice;

/// How control points are fitted. The methods are those of QGIS's georeferencer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Transform {
    /// Shift, turn and one scale, from 2 points: `helmert`.
    Helmert,
    /// With shear and two scales too, from 3 points: `affine`.
    #[default]
    Affine,
    /// As a photograph of a flat sheet needs, from 4 points: `projective`.
    Projective,
    /// A polynomial of order 2, from 6 points: `poly2`.
    Polynomial2,
    /// A polynomial of order 3, from 10 points: `poly3`.
    Polynomial3,
    /// A thin-plate spline through every point, from 3 points: `tps`.
    ThinPlateSpline,
}

choice!(
    Transform,
    "transform",
    Helmert = "helmert",
    Affine = "affine" | "poly1",
    Projective = "projective",
    Polynomial2 = "poly2" | "polynomial2",
    Polynomial3 = "poly3" | "polynomial3",
    ThinPlateSpline = "tps" | "thin-plate-spline",
);

/// The functions of a point that a warp is a weighted sum of.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Basis {
    pub(crate) order: i32,
    /// Those of a thin-plate spline.
    pub(crate) centres: Vec<Px>,
}

impl Basis {
    /// The powers of x and y up to the order, then the kernel of each centre.
    pub(crate) fn terms(&self, at: Px) -> impl Iterator<Item = f64> {
        let powers = (0..=self.order).flat_map(move |sum| (0..=sum).map(move |y| at.x.powi(sum - y) * at.y.powi(y)));
        let kernel = |squared: f64| if squared > 0.0 { squared * squared.ln() } else { 0.0 };
        powers.chain(self.centres.iter().map(move |&centre| kernel((at - centre).dot(at - centre))))
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Warp {
    /// Brings the control points near to the origin and to a size of 1, so that their powers stay well apart.
    pub(crate) to_unit: Affine<Pixels, Pixels>,
    pub(crate) basis: Basis,
    pub(crate) weights: Vec<Vector>,
    /// The sum is divided by 1 plus this times the point.
    pub(crate) perspective: Vector,
    pub(crate) origin: Point,
}

impl Warp {
    pub(crate) fn apply(&self, at: Px) -> Point {
        let at = self.to_unit.apply(at);
        let sum = self.basis.terms(at).zip(&self.weights).fold(Vector::default(), |sum, (term, &by)| sum + by * term);
        self.origin + sum * (1.0 + self.perspective.dot(at - Px::default())).recip()
    }

    /// The affine transform that agrees with it around a pixel.
    pub(crate) fn tangent(&self, at: Px) -> Affine {
        let here = self.apply(at);
        let [x_axis, y_axis] = [(1.0, 0.0), (0.0, 1.0)].map(|(x, y)| self.apply(at + Vector::new(x, y)).minus(here));
        Affine::new(x_axis, y_axis, here + -(x_axis * at.x + y_axis * at.y))
    }

    /// The pixel that lands on `target`, by Newton's method. Where that fails, as far off the sheet, the `guess`.
    pub(crate) fn invert(&self, target: Point, guess: Px) -> Px {
        const STEPS: usize = 12;
        const CLOSE_PX: f64 = 1e-3;
        let mut at = guess;
        for _ in 0..STEPS {
            let before = at;
            at = self.tangent(at).inverse().apply(target);
            if at.is_within(CLOSE_PX, before) {
                return at;
            }
        }
        guess
    }
}
