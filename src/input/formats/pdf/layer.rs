//! What a page paints, in millimetres on the page as it is shown.

use hayro_syntax::object::Stream;
use hayro_syntax::page::Resources;

use super::encoded::Document;
use super::image::Image;
use crate::error::{Error, Result};
use crate::geometry::{Affine, Bounds, Placed, Point};

pub(super) type Matrix = Affine<Placed, Placed>;

/// Millimetres by which a side may be off its direction, or a corner off its place, since numbers are rounded.
const EXACT: f64 = 0.01;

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
    /// Opaque, and yet to be placed.
    pub(super) fn new(paint: Paint, mask: Option<Mask>) -> Self {
        let to_paper = Matrix::scaling(1.0, 1.0, Point::default());
        Self { to_paper, clip: UNIT_SQUARE, paint, mask, opacity: 1.0, multiplies: false }
    }

    /// An image with its mask, or a stencil in the colour `fill`.
    pub(super) fn of_image(
        stream: &Stream<'_>,
        resources: &Resources<'_>,
        document: Document<'_>,
        fill: [u8; 3],
    ) -> Result<Self> {
        let read = |stream: &Stream<'_>| {
            if stream.dict().contains_key("Matte") {
                return Err(Error::unsupported("an image in the PDF is blended with a matte"));
            }
            Image::read(stream, resources, document)
        };
        let image = read(stream)?;
        if image.is_stencil {
            return Ok(Self::new(Paint::Color(fill), Some(Mask { image, is_stencil: true })));
        }
        let mut masks = [("SMask", false), ("Mask", true)].into_iter().filter_map(|(key, is_stencil)| {
            Some(read(&stream.dict().get(key)?).map(|image| Mask { image, is_stencil }))
        });
        Ok(Self::new(Paint::Image(image), masks.next().transpose()?))
    }

    /// From the pixels of one of its images to the page.
    pub(super) fn grid(&self, image: &Image) -> Matrix {
        Matrix::scaling(f64::from(image.width).recip(), f64::from(image.height).recip(), Point::default())
            .then(&self.to_paper)
    }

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

    /// The rectangle in which nothing shows of what lies beneath.
    pub(super) fn hidden(&self) -> Option<Bounds> {
        let is_opaque =
            self.mask.is_none() && self.opacity >= 1.0 && !self.multiplies && !self.images().any(Image::has_holes);
        (is_opaque && is_level(&self.to_paper)).then(|| self.shown())
    }
}

pub(super) const UNIT_SQUARE: Bounds = Bounds { min: Point::new(0.0, 0.0), max: Point::new(1.0, 1.0) };

/// The rectangle around a transformed one.
pub(super) fn image_of(Bounds { min, max }: Bounds, transform: &Matrix) -> Bounds {
    Bounds::around([min, Point::new(min.x, max.y), max, Point::new(max.x, min.y)].map(|at| transform.apply(at)))
}

/// The way from the unit square to a closed path, if that is a parallelogram.
pub(super) fn parallelogram(corners: &[Point]) -> Option<Matrix> {
    let (&[first, second, third, fourth], closing) = corners.split_first_chunk()?;
    let is_closed = closing.iter().all(|last| last.is_within(EXACT, first));
    (is_closed && third.is_within(EXACT, second + fourth.minus(first)))
        .then(|| Matrix::new(second.minus(first), fourth.minus(first), first))
}

/// Whether the sides of the unit square come to lie along those of the page.
pub(super) fn is_level(to_paper: &Matrix) -> bool {
    [to_paper.x_axis, to_paper.y_axis].iter().all(|side| side.x.abs().min(side.y.abs()) <= EXACT)
}

pub(super) fn grown(Bounds { min, max }: Bounds, by: f64) -> Bounds {
    Bounds { min: Point::new(min.x - by, min.y - by), max: Point::new(max.x + by, max.y + by) }
}

pub(super) fn contains(outer: Bounds, inner: Bounds, leeway: f64) -> bool {
    overlap(grown(outer, leeway), inner) == inner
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
