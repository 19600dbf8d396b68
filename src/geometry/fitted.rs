//! What fitting proposes and the check against the ink lets through. No stroke is more than a hand's breadth high: the
//! parts of a longer one name each other.

use super::{Curve, Pixels, Px, Vertex};

/// What goes on from the end of a stroke.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Link {
    /// Nothing, or other strokes.
    #[default]
    Node,
    /// The same polyline.
    Tie,
    /// The same line, or the same arc.
    StraightSeam,
    CurvedSeam,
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
    /// How far ink goes on straight ahead of this stroke's end, in px, once the stroke has been checked.
    pub(crate) ahead: u8,
    /// Where a curve runs into another stroke: the longest straight step through ink that leads on, in px across and
    /// down.
    pub(crate) onward: [i8; 2],
    /// Where a stroke stops by itself: from and to how far ahead there is ink again, in px, or 0 and 0. It may be a dash
    /// that is lost in other ink.
    pub(crate) resumes: [u8; 2],
}

/// A stroke that is still being checked, because it reaches further down.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pending {
    pub(crate) ends: [Px; 2],
    pub(crate) width: f64,
    pub(crate) is_straight: bool,
}

impl Knot {
    /// Where `ends` strokes end and none passes.
    pub(crate) fn plain(id: u64, ends: u16) -> Self {
        Self { id, degree: ends, ends, ..Self::default() }
    }

    /// How far ink is known to go on from it in any direction, in px, rounded up.
    pub(crate) fn ink_beyond(&self) -> u8 {
        let [x, y] = self.onward.map(i8::unsigned_abs);
        self.ahead.max(x.max(y) + x.min(y).div_ceil(2))
    }

    /// Each stage that makes knots numbers them from its own start.
    pub(crate) const FIRST_CUT: u64 = 1 << 40;
    pub(crate) const FIRST_OF_GROUPS: u64 = 3 << 40;
    pub(crate) const FIRST_OF_LETTERING: u64 = 2 << 40;
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Fitted {
    /// A closed curve that meets nothing has no knots.
    Stroke { curve: Curve<Pixels>, width: f64, knots: Option<[Knot; 2]> },
    /// A small convex patch of ink on a stroke: a dot or an arrowhead.
    Solid { curve: Curve<Pixels> },
    /// A round spot that stands apart.
    Dot { at: Px, diameter: f64 },
    /// A little ink beside a stroke that is traced as it stands. It may be the dot of a line that crosses there.
    Stub { at: Px },
    /// A gap in the ink that a stroke was led across.
    Bridge { from: Px, to: Px },
    /// Nothing that is still to come reaches above this row.
    Settled { row: f64 },
}

impl Fitted {
    /// Its buffer of vertices, for another to use. Empty if it has none.
    pub(crate) fn into_vertices(self) -> Vec<Vertex<Pixels>> {
        match self {
            Self::Stroke { curve, .. } | Self::Solid { curve } => curve.into_vertices(),
            _ => Vec::new(),
        }
    }
}
