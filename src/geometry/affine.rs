//! Affine transforms between spaces.

use std::marker::PhantomData;

use super::{Pixels, Placed, Point, Vector};

/// Takes (x, y) to `origin + x_axis * x + y_axis * y`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Affine<From = Pixels, To = Placed> {
    pub(crate) x_axis: Vector,
    pub(crate) y_axis: Vector,
    pub(crate) origin: Point<To>,
    from: PhantomData<From>,
}

impl<From: Copy, To: Copy> Affine<From, To> {
    pub(crate) const fn new(x_axis: Vector, y_axis: Vector, origin: Point<To>) -> Self {
        Self { x_axis, y_axis, origin, from: PhantomData }
    }

    pub(crate) const fn scaling(x: f64, y: f64, origin: Point<To>) -> Self {
        Self::new(Vector::new(x, 0.0), Vector::new(0.0, y), origin)
    }

    pub(crate) fn apply(&self, point: Point<From>) -> Point<To> {
        self.origin + self.turn(Vector::new(point.x, point.y))
    }

    fn turn(&self, step: Vector) -> Vector {
        self.x_axis * step.x + self.y_axis * step.y
    }

    /// This transform, followed by `next`.
    pub(crate) fn then<Next: Copy>(&self, next: &Affine<To, Next>) -> Affine<From, Next> {
        Affine::new(next.turn(self.x_axis), next.turn(self.y_axis), next.apply(self.origin))
    }

    /// The way back. Meaningful only if the transform [is regular](Self::is_regular).
    pub(crate) fn inverse(&self) -> Affine<To, From> {
        let factor: f64 = self.determinant().recip();
        let x_axis: Vector = Vector::new(self.y_axis.y, -self.x_axis.y) * factor;
        let y_axis: Vector = Vector::new(-self.y_axis.x, self.x_axis.x) * factor;
        let origin: Vector = -(x_axis * self.origin.x + y_axis * self.origin.y);
        Affine::new(x_axis, y_axis, Point::new(origin.x, origin.y))
    }

    fn determinant(&self) -> f64 {
        self.x_axis.cross(self.y_axis)
    }

    /// Whether it is finite and does not squash the plane on to a line.
    pub(crate) fn is_regular(&self) -> bool {
        /// No map is stretched a million times more one way than the other.
        const FLATTEST: f64 = 1e-6;
        let size: f64 = self.x_axis.dot(self.x_axis) + self.y_axis.dot(self.y_axis);
        (self.origin.x + self.origin.y + size).is_finite() && self.determinant().abs() > size * FLATTEST
    }

    /// Whether a turn from x towards y becomes a turn the other way.
    pub(crate) fn mirrors(&self) -> bool {
        self.determinant() < 0.0
    }

    /// The factor by which lengths grow, as the geometric mean over all directions.
    pub(crate) fn scale(&self) -> f64 {
        self.determinant().abs().sqrt()
    }

    /// How far the image of a circle strays from a circle, as a share of its radius. 0 for a similarity.
    pub(crate) fn distortion(&self) -> f64 {
        let square: Vector = self.x_axis.perpendicular() * self.determinant().signum();
        (self.y_axis - square).length() / (2.0 * self.scale())
    }
}
