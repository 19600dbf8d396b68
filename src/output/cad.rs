//! What the CAD formats have in common.

use std::io;

use crate::geometry::{Arc, Curve, LineType, Role, Shape};

/// The layers of a drawing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Layer {
    Lines = 1,
    Areas,
    Fills,
    Parcels,
    Lettering,
    Hatching,
}

impl Layer {
    pub(super) const ALL: [Self; 6] =
        [Self::Lines, Self::Areas, Self::Fills, Self::Parcels, Self::Lettering, Self::Hatching];
    /// Those that a plain result has.
    pub(super) const PLAIN: usize = 4;

    /// This layer, unless the role has its own.
    pub(super) fn unless(self, role: Role) -> Self {
        match role {
            Role::Drawing => self,
            Role::Lettering => Self::Lettering,
            Role::Hatching => Self::Hatching,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Lines => "LINES",
            Self::Areas => "AREAS",
            Self::Fills => "FILLS",
            Self::Parcels => "PARCELS",
            Self::Lettering => "LETTERING",
            Self::Hatching => "HATCHING",
        }
    }

    /// AutoCAD's colour index: 7 is black on white and white on black, 3 is green.
    pub(super) fn colour(self) -> u16 {
        if self == Self::Parcels { 3 } else { 7 }
    }
}

/// How an entity is drawn.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pen {
    pub(super) layer: Layer,
    /// `None` for the edge of an area.
    pub(super) width_mm: Option<f64>,
    pub(super) line_type: Option<LineType>,
}

impl Pen {
    pub(super) fn on(layer: Layer) -> Self {
        Self { layer, width_mm: None, line_type: None }
    }
}

/// Calls `visit` with each curve that `shape` draws, and how it is drawn.
pub(super) fn for_each_curve(shape: Shape<'_>, mut visit: impl FnMut(&Curve, Pen) -> io::Result<()>) -> io::Result<()> {
    match shape {
        Shape::Stroke(stroke) => visit(
            &stroke.curve,
            Pen { layer: Layer::Lines.unless(stroke.role), width_mm: Some(stroke.pen_mm), line_type: stroke.line_type },
        ),
        Shape::Ring(ring) => visit(&ring.curve, Pen::on(Layer::Areas.unless(ring.role))),
        Shape::Parcel(parcel) => parcel.for_each_ring(|ring| visit(&ring.curve, Pen::on(Layer::Parcels))),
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
