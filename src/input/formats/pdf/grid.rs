//! Which of a page's images is the scan, and so sets the grid.

use super::layer::{Layer, Matrix, area};
use crate::geometry::MM_PER_INCH;

/// Images on this share of a page, or of its largest image, are more than a logo or a stamp.
pub(super) const SCAN_COVER: f64 = 0.25;
/// Dots per inch. A layered scan keeps its ground coarser than this, and its ink finer.
pub(super) const FINE_DPI: f64 = 190.0;
/// The ink of a layered scan has at least this share of the ground's area.
const LEAST_SHARE: f64 = 0.01;
/// Pixels whose areas are within this ratio are equally fine.
const SAME_FINENESS: f64 = 1.05;
/// The grid has at most this many pixels for each one of the image with the most.
const MOST_REFINED: f64 = 64.0;

#[derive(Clone, Copy)]
pub(super) struct Grid {
    /// From an image's pixels to the page.
    pub(super) to_paper: Matrix,
    /// The area that shows of the image, in square millimetres.
    shown: f64,
    is_bilevel: bool,
}

impl Grid {
    pub(super) fn of_scan<'a>(layers: impl IntoIterator<Item = &'a Layer>) -> Option<Self> {
        let mut grids: Vec<Self> = Vec::new();
        for layer in layers {
            let shown = area(layer.shown());
            grids.extend(layer.images().map(|it| Self {
                to_paper: layer.grid(it),
                shown,
                is_bilevel: it.is_bilevel(),
            }));
        }
        grids.sort_by(|one, other| one.pixel().total_cmp(&other.pixel()));
        let richest = grids.iter().max_by(|one, other| one.pixels().total_cmp(&other.pixels()))?;
        let largest = grids.iter().map(|grid| grid.shown).fold(0.0, f64::max);
        let finest_covering = |least: f64| {
            let mut finer = 0.0;
            let first = grids.iter().position(|grid| {
                finer += grid.shown;
                finer >= least && grid.pixel() * MOST_REFINED >= richest.pixel()
            })?;
            let alike = grids[first..].iter().take_while(|grid| grid.pixel() <= SAME_FINENESS * grids[first].pixel());
            alike.max_by(|one, other| one.shown.total_cmp(&other.shown)).copied()
        };
        let (main, detail) = (finest_covering(SCAN_COVER * largest)?, finest_covering(LEAST_SHARE * richest.shown)?);
        let is_ground =
            main.dpi() < FINE_DPI && (detail.pixels() > main.pixels() || (detail.is_bilevel && !main.is_bilevel));
        Some(if is_ground { detail } else { main })
    }

    pub(super) fn dpi(&self) -> f64 {
        MM_PER_INCH / self.to_paper.scale()
    }

    /// The area of one pixel.
    pub(super) fn pixel(&self) -> f64 {
        self.to_paper.scale().powi(2)
    }

    fn pixels(&self) -> f64 {
        self.shown / self.pixel()
    }
}
