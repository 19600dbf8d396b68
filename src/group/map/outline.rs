//! The outline of a parcel or of an island in one.

use smallvec::SmallVec;

use crate::geometry::polygon::{sides, swept};
use crate::geometry::{Bounds, Pixels, Px};

pub(super) type Loops = SmallVec<[Outline; 2]>;

/// A simple closed path.
#[derive(Debug, Clone)]
pub(super) struct Outline {
    pub(super) points: Vec<Px>,
    /// Positive if it turns from x towards y.
    pub(super) area: f64,
    pub(super) bounds: Bounds<Pixels>,
}

impl Outline {
    pub(super) fn new(points: Vec<Px>) -> Self {
        Self { area: swept(sides(&points)) / 2.0, bounds: Bounds::around(points.iter().copied()), points }
    }

    pub(super) fn sides(&self) -> impl Iterator<Item = (Px, Px)> {
        sides(&self.points)
    }

    pub(super) fn holds(&self, at: Px) -> bool {
        let Bounds { min, max } = self.bounds;
        let crosses = |(from, to): &(Px, Px)| {
            (from.y > at.y) != (to.y > at.y) && at.x < from.x + (at.y - from.y) / (to.y - from.y) * (to.x - from.x)
        };
        (min.x..max.x).contains(&at.x)
            && (min.y..max.y).contains(&at.y)
            && self.sides().filter(crosses).count() % 2 == 1
    }

    /// For an outline that does not cross this one.
    pub(super) fn encloses(&self, other: &Self) -> bool {
        let (own, its) = (self.bounds, other.bounds);
        own.min.x < its.min.x
            && own.min.y < its.min.y
            && own.max.x > its.max.x
            && own.max.y > its.max.y
            && self.holds(other.points[0])
    }
}
