//! The paths of strokes and rings.

use super::{Ellipse, Placed, Point};
use crate::pool::Pool;

/// The path of a stroke or a ring.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Curve<Space = Placed> {
    /// A straight line.
    Line {
        /// Where it starts.
        start: Point<Space>,
        /// Where it ends.
        end: Point<Space>,
    },
    /// Part of a circle.
    Arc(Arc<Space>),
    /// A whole circle.
    Circle {
        /// Its centre.
        centre: Point<Space>,
        /// Its radius.
        radius: f64,
    },
    /// Lines and arcs, end to end.
    Polyline {
        /// At least two. A closed polyline does not repeat the first.
        vertices: Vec<Vertex<Space>>,
        /// Whether a segment leads from the last vertex back to the first.
        closed: bool,
    },
    /// An ellipse, or part of one. Only a sink that [accepts](super::Sink::accepts) ellipses gets any.
    Ellipse(Ellipse<Space>),
    /// A cubic B-spline with the knots 0, 0, 0, 0, 1, 2, and so on, the last four times too. Only a sink that
    /// [accepts](super::Sink::accepts) splines gets any.
    Spline {
        /// At least four. It starts on the first and ends on the last.
        control: Vec<Point<Space>>,
    },
}

impl<Space: Copy> Curve<Space> {
    /// The simplest open curve through `vertices`, of which there are at least two.
    pub(crate) fn through(vertices: &[Vertex<Space>], pool: &mut Pool<Vertex<Space>>) -> Self {
        match *vertices {
            [Vertex { at: start, bulge: 0.0 }, end] => Self::Line { start, end: end.at },
            [Vertex { at: start, bulge }, end] => Self::Arc(Arc { start, end: end.at, bulge }),
            _ => Self::Polyline { vertices: pool.collect(vertices.iter().copied()), closed: false },
        }
    }

    pub(crate) fn ring(vertices: &[Vertex<Space>], pool: &mut Pool<Vertex<Space>>) -> Self {
        Self::Polyline { vertices: pool.collect(vertices.iter().copied()), closed: true }
    }

    pub(crate) fn copy_in(&self, pool: &mut Pool<Vertex<Space>>) -> Self {
        match *self {
            Self::Polyline { ref vertices, closed } => {
                Self::Polyline { vertices: pool.collect(vertices.iter().copied()), closed }
            }
            _ => self.clone(),
        }
    }

    /// Its buffer of vertices, for another to use. Empty if it has none.
    pub(crate) fn into_vertices(self) -> Vec<Vertex<Space>> {
        if let Self::Polyline { vertices, .. } = self { vertices } else { Vec::new() }
    }
}

/// A corner of a polyline, and the shape of the segment that leaves it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Vertex<Space = Placed> {
    /// Where it is.
    pub at: Point<Space>,
    /// 0 for a straight segment, otherwise as [`Arc::bulge`].
    pub bulge: f64,
}

impl<Space> Vertex<Space> {
    pub(crate) fn straight(at: Point<Space>) -> Self {
        Self { at, bulge: 0.0 }
    }
}

/// An arc, given by its ends so that it shares them exactly with its neighbours.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Arc<Space = Placed> {
    /// Where it starts.
    pub start: Point<Space>,
    /// Where it ends.
    pub end: Point<Space>,
    /// The tangent of a quarter of the sweep, as in DXF: positive turns from x towards y. Never 0.
    pub bulge: f64,
}

impl<Space: Copy> Arc<Space> {
    /// The centre of its circle.
    pub fn centre(&self) -> Point<Space> {
        let offset = (self.bulge.recip() - self.bulge) / 4.0;
        self.start.lerp(self.end, 0.5) + self.end.minus(self.start).perpendicular() * offset
    }

    /// The radius of its circle.
    pub fn radius(&self) -> f64 {
        self.start.distance(self.end) * (self.bulge.recip() + self.bulge).abs() / 4.0
    }

    /// The angle that it turns through, in radians, signed as the bulge.
    pub fn sweep(&self) -> f64 {
        4.0 * self.bulge.atan()
    }
}
