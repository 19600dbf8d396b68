//! What the CAD formats have in common.

use std::io;

use crate::geometry::{Arc, Curve, Role, Shape};

/// The layers of a drawing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Layer {
    Lines = 1,
    Areas,
    Fills,
    Parcels,
    Lettering,
}

impl Layer {
    pub(super) const ALL: [Self; 5] = [Self::Lines, Self::Areas, Self::Fills, Self::Parcels, Self::Lettering];
    /// Those that a plain result has.
    pub(super) const PLAIN: usize = 4;

    /// This layer, unless the role has its own.
    pub(super) fn unless(self, role: Role) -> Self {
        match role {
            Role::Drawing => self,
            Role::Lettering => Self::Lettering,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Lines => "LINES",
            Self::Areas => "AREAS",
            Self::Fills => "FILLS",
            Self::Parcels => "PARCELS",
            Self::Lettering => "LETTERING",
        }
    }

    /// AutoCAD's colour index: 7 is black on white and white on black, 3 is green.
    pub(super) fn colour(self) -> u16 {
        if self == Self::Parcels { 3 } else { 7 }
    }
}

/// Calls `visit` with each curve that `shape` draws, its layer, and its pen in millimetres if it has one.
pub(super) fn for_each_curve(
    shape: Shape<'_>,
    mut visit: impl FnMut(&Curve, Layer, Option<f64>) -> io::Result<()>,
) -> io::Result<()> {
    match shape {
        Shape::Stroke(stroke) => visit(&stroke.curve, Layer::Lines.unless(stroke.role), Some(stroke.pen_mm)),
        Shape::Ring(ring) => visit(&ring.curve, Layer::Areas.unless(ring.role), None),
        Shape::Parcel(parcel) => parcel.for_each_ring(|ring| visit(&ring.curve, Layer::Parcels, None)),
        Shape::Dot(_) | Shape::Area(_) | Shape::Node(_) | Shape::Bridge(_) | Shape::Nested(_) => Ok(()),
    }
}

/// The same arc, run anticlockwise: the only way that DXF, DXB and IGES know.
pub(super) fn anticlockwise(arc: Arc) -> Arc {
    if arc.bulge > 0.0 { arc } else { Arc { start: arc.end, end: arc.start, bulge: -arc.bulge } }
}

/// The directions of an arc's start and end from its centre, in degrees from 0 to 360.
pub(super) fn end_angles(arc: Arc) -> [f64; 2] {
    let centre = arc.centre();
    [arc.start, arc.end].map(|end| end.minus(centre).angle().to_degrees().rem_euclid(360.0))
}
