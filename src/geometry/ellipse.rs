//! Ellipses and their arcs.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::{Bounds, Placed, Point, Vector};

/// The points `centre + (major - centre) cos t + (minor - centre) sin t`, for t from `start` to `start + sweep`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Ellipse<Space = Placed> {
    /// Its centre.
    pub centre: Point<Space>,
    /// One end of its longer axis.
    pub major: Point<Space>,
    /// The end of its shorter axis that is a quarter turn on from that, from x towards y.
    pub minor: Point<Space>,
    /// The parameter at its start, in radians.
    pub start: f64,
    /// Positive from x towards y. A whole ellipse has 2π.
    pub sweep: f64,
}

impl<Space: Copy> Ellipse<Space> {
    /// The point with the parameter `t`.
    pub fn point(&self, t: f64) -> Point<Space> {
        let [major, minor] = self.axes();
        self.centre + major * t.cos() + minor * t.sin()
    }

    /// Half of its longer and of its shorter axis.
    pub fn radii(&self) -> [f64; 2] {
        self.axes().map(Vector::length)
    }

    pub(crate) fn axes(&self) -> [Vector; 2] {
        [self.major, self.minor].map(|end| end.minus(self.centre))
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.sweep.abs() >= TAU
    }

    pub(crate) fn ends(&self) -> [Point<Space>; 2] {
        [self.point(self.start), self.point(if self.is_whole() { self.start } else { self.start + self.sweep })]
    }

    /// Where a point goes when the ellipse is squeezed to the unit circle.
    pub(crate) fn squeezed(&self, at: Point<Space>) -> Vector {
        let [x, y] = self.axes().map(|axis| axis.dot(at.minus(self.centre)) / axis.dot(axis));
        Vector::new(x, y)
    }

    /// The parameter of the point that is then in the direction of `at`.
    pub(crate) fn parameter(&self, at: Point<Space>) -> f64 {
        self.squeezed(at).angle()
    }

    pub(crate) fn flatten(&self, accuracy: f64, mut visit: impl FnMut(Point<Space>)) {
        // A step of t strays by less than a t² / 8.
        let widest = (8.0 * accuracy / self.radii()[0]).sqrt().clamp(1e-4, FRAC_PI_2 / 2.0);
        let steps = (self.sweep.abs() / widest).ceil().max(2.0);
        (0..steps as u32).for_each(|step| visit(self.point(self.start + self.sweep * f64::from(step) / steps)));
        visit(self.ends()[1]);
    }

    pub(crate) fn bounds(&self) -> Bounds<Space> {
        let [major, minor] = self.axes();
        let extremes = [minor.x.atan2(major.x), minor.y.atan2(major.y)].into_iter().flat_map(|t| [t, t + TAU / 2.0]);
        let reached = extremes.filter(|t| ((t - self.start) * self.sweep.signum()).rem_euclid(TAU) <= self.sweep.abs());
        Bounds::around(reached.map(|t| self.point(t)).chain(self.ends()))
    }
}
