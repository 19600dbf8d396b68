//! What the tracing stages find, still in pixels, in the order in which it becomes final.

use super::{Curve, LineType, Phrase, Pixels, Px, Vertex};

/// A connected stretch of ink, or of paper, whose ring is still open.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Region(pub(crate) u64);

impl Region {
    /// The paper round the sheet, which no ring closes.
    pub(crate) const OUTSIDE: Self = Self(0);
}

/// How a stroke is drawn. Lengths are in px.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Look {
    pub(crate) width: f64,
    pub(crate) line_type: Option<LineType>,
    pub(crate) is_hatching: bool,
}

impl Look {
    pub(crate) fn solid(width: f64) -> Self {
        Self { width, ..Self::default() }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Traced {
    /// A centreline. `nodes` are at its start and end; a closed curve that meets nothing has none.
    Stroke { curve: Curve<Pixels>, look: Look, nodes: Option<[u64; 2]> },
    /// A place where strokes end. It comes after every stroke that names it.
    /// `degree` counts the arms: one for each end, two for each stroke that passes through.
    Node { id: u64, at: Px, degree: u32 },
    /// Ink too small to have a shape.
    Dot { at: Px, diameter: f64 },
    /// A gap in the ink that a stroke was led across.
    Bridge { from: Px, to: Px },
    /// An edge of filled ink, as a circle or a closed polyline in either direction. It comes after every ring inside
    /// it, and ends the region `inside`.
    Ring { curve: Curve<Pixels>, is_hole: bool, inside: Region, outside: Region },
    /// Two regions turned out to be one: the rings that lie in `absorbed` lie in `kept`.
    RegionsJoined { kept: Region, absorbed: Region },
    /// A small filled shape without holes, found among the strokes: a dot or an arrowhead.
    Solid { curve: Curve<Pixels> },
    /// A face of the map: its outline, then its holes.
    Parcel { rings: Vec<Vec<Px>> },
    /// What the next stroke or parcel is called.
    Label(String),
    /// A string that was read.
    Text(Box<Phrase>),
}

impl Traced {
    /// A filled circle, or a point if it is less than three pixels across.
    pub(crate) fn spot(at: Px, diameter: f64) -> Self {
        if diameter < 3.0 {
            Self::Dot { at, diameter }
        } else {
            Self::Solid { curve: Curve::Circle { centre: at, radius: diameter / 2.0 } }
        }
    }

    /// Its buffer of vertices, for another to use. Empty if it has none.
    pub(crate) fn into_vertices(self) -> Vec<Vertex<Pixels>> {
        match self {
            Self::Stroke { curve, .. } | Self::Ring { curve, .. } | Self::Solid { curve } => curve.into_vertices(),
            _ => Vec::new(),
        }
    }
}
