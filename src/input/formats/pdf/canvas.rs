//! The grid of pixels on which a page's layers are laid.

use std::ops::Range;

use super::grid::Grid;
use super::image::Image;
use super::layer::{Layer, Matrix, UNIT_SQUARE, image_of, overlap};
use crate::error::{Error, Result};
use crate::geometry::{Affine, Bounds, MM_PER_INCH, Orientation, PagePlace, Point, Vector};
use crate::input::header::dpi_from;
use crate::limits;

/// Pixels by which a layer reaches beyond its edge, so that strips whose places were rounded leave no gap.
const OVERLAP: f64 = 0.25;
/// Pixels by which two resolutions may disagree across the sheet, and be one that was rounded.
const ROUNDING: f64 = 1.5;

pub(super) struct Canvas {
    pub(super) width: u32,
    pub(super) height: u32,
    /// From its pixels to the page.
    pub(super) to_paper: Matrix,
}

impl Canvas {
    /// At least one layer has an image.
    pub(super) fn new(layers: &[Layer]) -> Result<Self> {
        let grid = Grid::of_scan(layers)
            .map(|grid| grid.to_paper)
            .filter(Matrix::is_regular)
            .ok_or_else(|| Error::bad_file("the page's image has no size"))?;
        let back = grid.inverse();
        let with_images = layers.iter().filter(|layer| layer.images().next().is_some());
        let extent = Bounds::around(with_images.flat_map(|layer| {
            let shown = overlap(image_of(UNIT_SQUARE, &layer.to_paper.then(&back)), image_of(layer.clip, &back));
            [shown.min, shown.max]
        }));
        Self::on(&grid, extent)
    }

    /// The part of a grid that is given in its pixels.
    pub(super) fn on(grid: &Matrix, Bounds { min, max }: Bounds) -> Result<Self> {
        let corner = Point::new(min.x.round(), min.y.round());
        let size = |from: f64, to: f64| ((to.round() - from) as u64).max(1);
        let (width, height) = limits::sheet_size(size(corner.x, max.x), size(corner.y, max.y))?;
        Ok(Self { width, height, to_paper: Matrix::scaling(1.0, 1.0, corner).then(grid) })
    }

    pub(super) fn dpi(&self) -> Option<[f64; 2]> {
        let [across, down] = [self.to_paper.x_axis, self.to_paper.y_axis].map(|axis| axis.length().recip());
        let is_square = (across / down).ln().abs() * f64::from(self.width.max(self.height)) <= ROUNDING;
        dpi_from(if is_square { [(across * down).sqrt(); 2] } else { [across, down] }, MM_PER_INCH)
    }

    pub(super) fn orientation(&self) -> Orientation {
        let Matrix { x_axis, y_axis, .. } = self.to_paper;
        let transpose = x_axis.y.abs() > x_axis.x.abs();
        let (level, upright) = if transpose { (y_axis, x_axis) } else { (x_axis, y_axis) };
        Orientation { transpose, mirror_x: level.x < 0.0, mirror_y: upright.y > 0.0 }
    }

    pub(super) fn place(&self, paper: Bounds) -> PagePlace {
        let Matrix { x_axis, y_axis, origin, .. } = self.to_paper;
        PagePlace { to_paper: Affine::new(x_axis, y_axis, origin), size_mm: [paper.width(), paper.height()] }
    }

    /// From the canvas's pixels to those of one of a layer's images.
    pub(super) fn to_image(&self, layer: &Layer, image: &Image) -> Matrix {
        self.to_paper.then(&layer.grid(image).inverse())
    }

    /// The pixels of row `y` whose centres lie in `bounds`, or within the overlap of them, once they are transformed.
    pub(super) fn span(&self, y: u32, transform: &Matrix, bounds: Bounds) -> Range<u32> {
        let (first, Matrix { x_axis, y_axis, .. }) = (transform.apply(Point::new(0.5, f64::from(y) + 0.5)), transform);
        let (mut from, mut to) = (0.0, f64::from(self.width));
        for (start, step, [low, high]) in [
            (first.x, Vector::new(x_axis.x, y_axis.x), [bounds.min.x, bounds.max.x]),
            (first.y, Vector::new(x_axis.y, y_axis.y), [bounds.min.y, bounds.max.y]),
        ] {
            let reach = OVERLAP * step.length();
            // Along an edge the step is 0, and these are infinite: all or nothing.
            let [one, other] = [low - reach, high + reach].map(|edge| (edge - start) / step.x);
            (from, to) = (one.min(other).ceil().max(from), (one.max(other).floor() + 1.0).min(to));
        }
        if from < to { from as u32..to as u32 } else { 0..0 }
    }
}
