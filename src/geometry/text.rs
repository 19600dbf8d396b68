//! Lettering that has been read.

use super::{Point, Px, Vector};

/// One line of text. Its lettering comes too, with the role [`LetteringRead`](super::Role::LetteringRead).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Text {
    /// What it says. Never empty, and with no control characters.
    pub string: String,
    /// The start of its baseline.
    pub at: Point,
    /// The direction of its baseline, in degrees anticlockwise from x, from 0 to 360.
    pub angle_degrees: f64,
    /// The length of its baseline.
    pub width: f64,
    /// The height of its capitals.
    pub height: f64,
    /// How sure the recognizer was of its weakest word, from 0 to 1.
    pub confidence: f64,
}

impl Text {
    /// The end of its baseline.
    pub(crate) fn end(&self) -> Point {
        self.at + Vector::from_angle(self.angle_degrees.to_radians()) * self.width
    }
}

/// Words on one baseline, in pixels.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Phrase {
    /// Empty if there is no sure reading.
    pub(crate) string: String,
    pub(crate) confidence: f64,
    pub(crate) start: Px,
    /// From the start to the end of the baseline, and to the top of a capital.
    pub(crate) along: Vector,
    pub(crate) up: Vector,
}

impl Phrase {
    pub(crate) fn corners(&self) -> [Px; 4] {
        [Vector::default(), self.along, self.along + self.up, self.up].map(|step| self.start + step)
    }

    pub(crate) fn middle(&self) -> Px {
        self.start + (self.along + self.up) * 0.5
    }
}
