//! Positions and displacements. A point carries its space, so pixels cannot pass for millimetres.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Add, Mul, Neg, Sub};

/// The space of the result: y up, in the chosen units or in map coordinates.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Placed;

/// The space of the raster: y down, with pixel (c, r) covering the square from (c, r) to (c + 1, r + 1).
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Pixels;

pub(crate) type Px = Point<Pixels>;

/// A position.
#[derive(Clone, Copy, PartialEq, Default)]
pub struct Point<Space = Placed> {
    /// To the right, or east.
    pub x: f64,
    /// Up, or north.
    pub y: f64,
    space: PhantomData<Space>,
}

impl<Space: Copy> Point<Space> {
    /// The point at (`x`, `y`).
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y, space: PhantomData }
    }

    /// The distance to `other`.
    pub fn distance(self, other: Self) -> f64 {
        other.minus(self).length()
    }

    /// Whether it is at most `reach` from `other`. Quicker than the distance.
    pub(crate) fn is_within(self, reach: f64, other: Self) -> bool {
        self.minus(other).dot(self.minus(other)) <= reach * reach.abs()
    }

    pub(crate) fn minus(self, other: Self) -> Vector {
        Vector::new(self.x - other.x, self.y - other.y)
    }

    /// The point a share `t` of the way to `other`.
    pub(crate) fn lerp(self, other: Self, t: f64) -> Self {
        self + other.minus(self) * t
    }

    pub(crate) fn distance_to_segment(self, start: Self, end: Self) -> f64 {
        let chord = end.minus(start);
        let t = self.minus(start).dot(chord) / chord.dot(chord).max(f64::MIN_POSITIVE);
        self.distance(start + chord * t.clamp(0.0, 1.0))
    }
}

impl Px {
    /// The column and the row of the pixel that it lies in.
    #[inline(always)]
    pub(crate) fn pixel(self) -> [i32; 2] {
        [floor(self.x), floor(self.y)]
    }
}

/// Rounds down, but for the last 1/65,536 below a whole number. Adding a large constant puts the answer in the mantissa,
/// which is several times as quick as `floor` and a cast.
#[inline(always)]
pub(crate) fn floor(value: f64) -> i32 {
    const SHIFT: f64 = 1.5 * (1u64 << 36) as f64;
    ((value + SHIFT).to_bits() >> 16) as i32
}

impl<Space> fmt::Debug for Point<Space> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("").field(&self.x).field(&self.y).finish()
    }
}

/// A displacement or a direction.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Vector {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

impl Vector {
    pub(crate) const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub(crate) fn from_angle(angle: f64) -> Self {
        Self::new(angle.cos(), angle.sin())
    }

    pub(crate) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub(crate) fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    pub(crate) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The same direction with length 1; along x for the zero vector.
    pub(crate) fn unit(self) -> Self {
        let length = self.length();
        if length > 0.0 { self * length.recip() } else { Self::new(1.0, 0.0) }
    }

    /// Turned a quarter, from x towards y.
    pub(crate) fn perpendicular(self) -> Self {
        Self::new(-self.y, self.x)
    }

    pub(crate) fn angle(self) -> f64 {
        self.y.atan2(self.x)
    }

    /// The turn to `other`, from -π to π, positive from x towards y.
    pub(crate) fn angle_to(self, other: Self) -> f64 {
        self.cross(other).atan2(self.dot(other))
    }
}

impl<Space: Copy> Add<Vector> for Point<Space> {
    type Output = Self;
    fn add(self, step: Vector) -> Self {
        Self::new(self.x + step.x, self.y + step.y)
    }
}

impl Sub for Px {
    type Output = Vector;
    fn sub(self, other: Self) -> Vector {
        self.minus(other)
    }
}

impl Add for Vector {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Vector {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for Vector {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(-self.x, -self.y)
    }
}

impl Mul<f64> for Vector {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_quick_floor_agrees_with_the_slow_one() {
        for value in [-2e9, -70_000.5, -1.0, -0.001, 0.0, 0.999, 1.0, 17_000_000.75] {
            assert_eq!(f64::from(super::floor(value)), f64::floor(value));
        }
    }
}
