//! Pages that are more than a scan. `hayro-interpret` runs the operators once, and what they paint is recorded as a
//! *scene*. That is painted a band at a time: paths by `tiny-skia`, and images as those of a layered scan are.
//!
//! The renderer in the crate `hayro` is not used, since it holds each image whole, at five bytes a pixel.

mod images;
mod mark;
mod paint;
mod paths;
mod record;
mod shading;
mod survey;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use hayro_syntax::page::Page;

use self::mark::{Kind, Mark};
use super::canvas::Canvas;
use super::content::Stencils;
use super::encoded::Document;
use super::grid::{FINE_DPI, Grid, SCAN_COVER};
use super::layer::{Layer, Matrix, area, contains, image_of, overlap};
use crate::error::{Error, Result};
use crate::geometry::{Bounds, MM_PER_INCH, Point};
use crate::input::mapped::Mapped;
use crate::input::sink::RowSink;
use crate::warnings::Warnings;

/// The interpreter's units in a millimetre. It takes them for pixels where it widens what has no width.
const DOTS_PER_MM: f64 = 16.0;
/// The finest pen of a plotter, 0.13 mm, is two pixels wide.
const VECTOR_DPI: f64 = 400.0;
/// A fine image on this share of a page of vectors is a scan that was pasted in.
const PASTED_COVER: f64 = 0.05;
/// A coarse image is a scan if it has this many pixels and no more than that many paths over it. Otherwise it is the
/// backdrop of a drawing, and too coarse for its lines.
const SCAN_PIXELS: f64 = 500_000.0;
const MOST_MARKUP: usize = 2000;
/// Millimetres by which strips may miss each other, and still hide what is beneath them as one.
const SEAM: f64 = 0.1;

/// The page to render.
pub(super) struct Subject<'a> {
    pub(super) file: Arc<Mapped>,
    pub(super) document: Document<'a>,
    pub(super) page: &'a Page<'a>,
    pub(super) index: usize,
    pub(super) to_paper: Matrix,
    pub(super) paper: Bounds,
    pub(super) stencils: Stencils,
}

/// What shows of a page, from the bottom up.
pub(super) struct Scene(Vec<Mark>);

impl Scene {
    pub(super) fn record(subject: &Subject<'_>, warnings: &Warnings) -> Result<Self> {
        let mut marks = contained(|| record::page(subject, warnings))?;
        drop_what_is_hidden(&mut marks);
        Ok(Self(marks))
    }

    /// Its layers, if they turn out to be all that shows. They can stream.
    pub(super) fn into_layers(self) -> Result<Vec<Layer>, Self> {
        if self.0.is_empty() || !self.0.iter().all(|mark| matches!(mark.kind, Kind::Layer(_))) {
            return Err(self);
        }
        let layer = |mark: Mark| if let Kind::Layer(layer) = mark.kind { Some(*layer) } else { None };
        Ok(self.0.into_iter().filter_map(layer).collect())
    }

    pub(super) fn layers(&self) -> Vec<&Layer> {
        let mut layers = Vec::new();
        mark::visit(&self.0, &mut |mark| {
            if let Kind::Layer(layer) = &mark.kind {
                layers.push(&**layer);
            }
        });
        layers
    }

    /// On the grid of the scan if there is one, and otherwise the whole page at `dpi`.
    pub(super) fn canvas(&self, paper: Bounds, dpi: Option<f64>, warnings: &Warnings) -> Result<Canvas> {
        if let Some(Grid { to_paper: grid, .. }) = self.scan(paper) {
            let shown = self.0.iter().map(|mark| image_of(overlap(mark.bounds, paper), &grid.inverse()));
            return Canvas::on(&grid, shown.fold(Bounds::EMPTY, Bounds::union));
        }
        // A resolution that cannot be is refused when the settings are checked.
        let dpi = dpi.filter(|dpi| (1.0..=100_000.0).contains(dpi)).unwrap_or(VECTOR_DPI);
        warnings.add(if self.0.is_empty() {
            "the page is blank".to_owned()
        } else {
            format!(
                "the page is drawn with vectors, not scanned; it is rendered at {dpi} dpi, as --dpi sets, and traced"
            )
        });
        let grid = Matrix::scaling(MM_PER_INCH / dpi, -MM_PER_INCH / dpi, Point::new(0.0, paper.max.y));
        Canvas::on(&grid, image_of(paper, &grid.inverse()))
    }

    fn scan(&self, paper: Bounds) -> Option<Grid> {
        let (layers, mut paths) = (self.layers(), 0);
        mark::visit(&self.0, &mut |mark| paths += usize::from(mark.is_vector()));
        let grid = Grid::of_scan(layers.iter().copied()).filter(|grid| grid.to_paper.is_regular())?;
        let shown = layers.iter().map(|layer| area(layer.shown())).sum::<f64>();
        let is_scan = match shown / area(paper) {
            _ if paths == 0 => true,
            cover if grid.dpi() >= FINE_DPI => cover >= PASTED_COVER,
            cover => cover >= SCAN_COVER && shown / grid.pixel() >= SCAN_PIXELS && paths <= MOST_MARKUP,
        };
        is_scan.then_some(grid)
    }

    pub(super) fn push_rows(&self, canvas: &Canvas, sink: &mut RowSink<'_>) -> Result<()> {
        paint::push_rows(&self.0, canvas, sink)
    }
}

/// Runs another crate's code on what the file holds. An [`Error`] that is thrown comes back as it is, since the
/// interpreter has no other way to be stopped.
fn contained<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|thrown| {
        Err(thrown.downcast().map_or_else(|_| Error::unsupported("the page cannot be rendered"), |error| *error))
    })
}

/// Drops white on the bare paper, and the text that is put beneath a scan for searching.
fn drop_what_is_hidden(marks: &mut Vec<Mark>) {
    marks.drain(..marks.iter().take_while(|mark| mark.is_white()).count());
    let mut cover = Bounds::EMPTY;
    marks.reverse();
    marks.retain(|mark| {
        let Kind::Layer(layer) = &mark.kind else { return !contains(cover, mark.bounds, 0.0) };
        if let Some(own) = layer.hidden() {
            let both = cover.union(own);
            let bare = area(both) - area(cover) - area(own) + area(overlap(cover, own));
            if bare <= SEAM * both.width().max(both.height()) {
                cover = both;
            } else if area(own) > area(cover) {
                cover = own;
            }
        }
        true
    });
    marks.reverse();
}
