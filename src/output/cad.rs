//! What the CAD formats have in common.

use std::io;

use crate::geometry::{Arc, Curve, Ink, LineType, Role, Shape, Sheet, hue_degrees};

/// The layers of a drawing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Layer {
    Lines = 1,
    Areas,
    Fills,
    Parcels,
    Lettering,
    Hatching,
    Text,
    LetteringRead,
}

impl Layer {
    const ALL: [Self; 8] = [
        Self::Lines,
        Self::Areas,
        Self::Fills,
        Self::Parcels,
        Self::Lettering,
        Self::Hatching,
        Self::Text,
        Self::LetteringRead,
    ];

    /// Those that a result may use.
    pub(super) fn of(sheet: &Sheet) -> &'static [Self] {
        let last = if sheet.is_plain {
            Self::Parcels
        } else if sheet.has_text {
            Self::LetteringRead
        } else {
            Self::Hatching
        };
        &Self::ALL[..last as usize]
    }

    /// This layer, unless the role has its own.
    pub(super) fn unless(self, role: Role) -> Self {
        match role {
            Role::Drawing => self,
            Role::Lettering => Self::Lettering,
            Role::Hatching => Self::Hatching,
            Role::LetteringRead => Self::LetteringRead,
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
            Self::Text => "TEXT",
            Self::LetteringRead => "LETTERING_READ",
        }
    }

    /// Parcels lie between the lines of all inks, so they belong to none.
    pub(super) fn name_in(self, ink: Option<&Ink>) -> String {
        let ink = ink.filter(|_| self != Self::Parcels);
        ink.map_or_else(|| self.name().to_owned(), |ink| format!("{}_{}", self.name(), ink.name.to_ascii_uppercase()))
    }

    /// AutoCAD's colour index: 7 is black on white and white on black, 3 is green.
    pub(super) fn colour(self, ink: Option<&Ink>) -> u16 {
        if self == Self::Parcels { 3 } else { ink.map_or(7, |ink| colour_index(ink.rgb)) }
    }
}

/// The names of all layers in one ink.
#[derive(Debug)]
pub(super) struct LayerNames([String; Layer::ALL.len()]);

impl LayerNames {
    pub(super) fn new(ink: Option<&Ink>) -> Self {
        Self(Layer::ALL.map(|layer| layer.name_in(ink)))
    }

    pub(super) fn get(&self, layer: Layer) -> &str {
        &self.0[layer as usize - 1]
    }
}

/// From 10 on, AutoCAD's colours go through 24 hues, each in five shades, full and pale in turn.
fn colour_index(rgb: [u8; 3]) -> u16 {
    const SHADES: [f64; 5] = [255.0, 204.0, 153.0, 127.0, 76.0];
    /// Channels that differ by less than this are a grey.
    const LEAST_CHROMA: f64 = 30.0;
    let [red, green, blue] = rgb.map(f64::from);
    let (most, least) = (red.max(green).max(blue), red.min(green).min(blue));
    if most - least < LEAST_CHROMA {
        return if most < SHADES[3] { 7 } else { 8 };
    }
    let degrees = hue_degrees(rgb);
    let shade = SHADES.windows(2).take_while(|pair| most < (pair[0] + pair[1]) / 2.0).count() as u16;
    10 + (degrees / 15.0).round() as u16 % 24 * 10 + 2 * shade + u16::from(least > most * 0.4)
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
        Shape::Dot(_) | Shape::Area(_) | Shape::Node(_) | Shape::Bridge(_) | Shape::Nested(_) | Shape::Text(_) => {
            Ok(())
        }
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
