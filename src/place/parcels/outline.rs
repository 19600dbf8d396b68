//! The outline of a parcel or of an island in one.

use smallvec::SmallVec;

use crate::geometry::{Bounds, Pixels, Px};

pub(super) type Loops = SmallVec<[Outline; 1]>;

/// A simple closed path.
#[derive(Debug, Clone)]
pub(in crate::place) struct Outline {
    pub(in crate::place) points: Vec<Px>,
    /// Positive if it turns from x towards y.
    pub(super) area: f64,
    pub(super) bounds: Bounds<Pixels>,
}

impl Outline {
    pub(super) fn new(points: Vec<Px>) -> Self {
        let mut outline = Self { area: 0.0, bounds: Bounds::around(points.iter().copied()), points };
        outline.area = outline.sides().map(|(from, to)| (from.x + to.x) * (to.y - from.y)).sum::<f64>() / 2.0;
        outline
    }

    pub(super) fn sides(&self) -> impl Iterator<Item = (Px, Px)> {
        self.points.iter().copied().zip(self.points.iter().copied().cycle().skip(1))
    }

    /// For an outline that does not cross this one.
    pub(super) fn encloses(&self, other: &Self) -> bool {
        let (at, own, its) = (other.points[0], self.bounds, other.bounds);
        let crosses = |(from, to): &(Px, Px)| {
            (from.y > at.y) != (to.y > at.y) && at.x < from.x + (at.y - from.y) / (to.y - from.y) * (to.x - from.x)
        };
        own.min.x < its.min.x
            && own.min.y < its.min.y
            && own.max.x > its.max.x
            && own.max.y > its.max.y
            && self.sides().filter(crosses).count() % 2 == 1
    }
}
