//! Rings of straight sides, given by their corners.

use super::Px;

/// Each corner with the next, and the last with the first.
pub(crate) fn sides<T: Copy>(ring: &[T]) -> impl Iterator<Item = (T, T)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// Twice the area under some sides. That of a ring is positive if it turns from x towards y.
pub(crate) fn swept(sides: impl Iterator<Item = (Px, Px)>) -> f64 {
    sides.map(|(from, to)| (from.x + to.x) * (to.y - from.y)).sum()
}
