//! The shapes that are proposed to the check against the ink, and that it lets through.

use super::{Curve, Look, Pixels, Px, Vertex};
use crate::pool::Pool;

/// What goes on from the end of a stroke.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Link {
    /// Nothing, or other strokes.
    #[default]
    Node,
    /// The same polyline.
    Tie,
}

/// A place where strokes end, as each of them names it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Knot {
    pub(crate) id: u64,
    /// Its arms: one for each end, two for each stroke that passes through.
    pub(crate) degree: u16,
    /// The ends of strokes that name it.
    pub(crate) ends: u16,
    pub(crate) link: Link,
}

impl Knot {
    /// Where `ends` strokes end and none passes.
    pub(crate) fn plain(id: u64, ends: u16) -> Self {
        Self { id, degree: ends, ends, ..Self::default() }
    }

    /// Each stage that makes knots numbers them from its own start.
    pub(crate) const FIRST_CUT: u64 = 1 << 40;
    pub(crate) const FIRST_OF_GROUPS: u64 = 3 << 40;
    pub(crate) const FIRST_OF_DASHES: u64 = 4 << 40;
    pub(crate) const FIRST_OF_LETTERING: u64 = 2 << 40;
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Fitted {
    /// A closed curve that meets nothing has no knots.
    Stroke { curve: Curve<Pixels>, look: Look, knots: Option<[Knot; 2]> },
    /// A small convex patch of ink on a stroke: a dot or an arrowhead.
    Solid { curve: Curve<Pixels> },
    /// A round spot that stands apart.
    Dot { at: Px, diameter: f64 },
    /// A short stretch of a stroke that is not finished yet, and will come after its first rows have been checked.
    Cover { ends: [Px; 2], width: f64 },
    /// A gap in the ink that a stroke was led across.
    Bridge { from: Px, to: Px },
    /// Nothing that is still to come reaches above this row.
    Settled { row: f64 },
}

impl Fitted {
    pub(crate) fn copy_in(&self, pool: &mut Pool<Vertex<Pixels>>) -> Self {
        match *self {
            Self::Stroke { ref curve, look, knots } => Self::Stroke { curve: curve.copy_in(pool), look, knots },
            Self::Solid { ref curve } => Self::Solid { curve: curve.copy_in(pool) },
            _ => self.clone(),
        }
    }

    /// Its buffer of vertices, for another to use. Empty if it has none.
    pub(crate) fn into_vertices(self) -> Vec<Vertex<Pixels>> {
        match self {
            Self::Stroke { curve, .. } | Self::Solid { curve } => curve.into_vertices(),
            _ => Vec::new(),
        }
    }
}
