//! What a page paints, in millimetres on the page as it is shown.

use super::image::Image;
use crate::geometry::{Affine, Bounds, Placed, Point};

pub(super) type Matrix = Affine<Placed, Placed>;

pub(super) struct Layer {
    /// From the unit square, whose origin is the start of an image's first row.
    pub(super) to_paper: Matrix,
    pub(super) clip: Bounds,
    pub(super) paint: Paint,
    pub(super) mask: Option<Mask>,
    /// From 0 to 1.
    pub(super) opacity: f64,
    /// Whether it can only darken what lies beneath.
    pub(super) multiplies: bool,
}

pub(super) enum Paint {
    Color([u8; 3]),
    Image(Image),
}

pub(super) struct Mask {
    pub(super) image: Image,
    /// A stencil lets paint through where it is black; a soft mask where it is white.
    pub(super) is_stencil: bool,
}

impl Layer {
    pub(super) fn images(&self) -> impl Iterator<Item = &Image> {
        let painted = match &self.paint {
            Paint::Image(image) => Some(image),
            Paint::Color(_) => None,
        };
        painted.into_iter().chain(self.mask.as_ref().map(|mask| &mask.image))
    }

    /// The rectangle around what shows of it.
    pub(super) fn shown(&self) -> Bounds {
        overlap(image_of(UNIT_SQUARE, &self.to_paper), self.clip)
    }

    pub(super) fn hides_what_is_beneath(&self) -> bool {
        self.mask.is_none() && self.opacity >= 1.0 && !self.multiplies && !self.images().any(Image::has_holes)
    }
}

pub(super) const UNIT_SQUARE: Bounds = Bounds { min: Point::new(0.0, 0.0), max: Point::new(1.0, 1.0) };

/// The rectangle around a transformed one.
pub(super) fn image_of(Bounds { min, max }: Bounds, transform: &Matrix) -> Bounds {
    Bounds::around([min, Point::new(min.x, max.y), max, Point::new(max.x, min.y)].map(|at| transform.apply(at)))
}

pub(super) fn overlap(one: Bounds, other: Bounds) -> Bounds {
    Bounds {
        min: Point::new(one.min.x.max(other.min.x), one.min.y.max(other.min.y)),
        max: Point::new(one.max.x.min(other.max.x), one.max.y.min(other.max.y)),
    }
}

/// 0 for a rectangle that is inside out.
pub(super) fn area(bounds: Bounds) -> f64 {
    (bounds.max.x - bounds.min.x).max(0.0) * (bounds.max.y - bounds.min.y).max(0.0)
}
