//! Scans in PDF (ISO 32000). `hayro-syntax` finds the objects in a mapped file; the images are decoded here, row by
//! row, once it has been closed again.
//!
//! A page is walked for its *layers*: images and filled rectangles. They are laid on a *canvas*, the pixel grid of the
//! finest image, so that the scan is not resampled. The canvas's place on the page is applied to the vectors.

mod canvas;
mod compose;
mod content;
mod encoded;
mod filters;
mod image;
mod layer;
mod space;
mod strips;

use std::sync::Arc;

use hayro_syntax::object::{Array, Dict, Name};
use hayro_syntax::page::{Page as PdfPage, Rotation};
use hayro_syntax::{DecryptionError, LoadPdfError, Pdf};

use self::canvas::Canvas;
use self::content::{Contents, Walker};
use self::encoded::Document;
use self::layer::{Layer, Matrix};
use super::{Page, Request};
use crate::error::{Error, Result};
use crate::geometry::{Bounds, GeoTags, MM_PER_INCH, Point, Vector};
use crate::input::Header;
use crate::input::mapped::Mapped;
use crate::input::source::Source;
use crate::limits;

const POINTS_PER_INCH: f64 = 72.0;
/// Bytes at the start in which viewers look for the signature.
const HEAD: u64 = 1024;
/// Bytes at the end in which to look for the end mark. Mail and storage systems add some after it.
const TAIL: u64 = 1 << 16;
/// Images on less than this share of a page with vectors are its logo or its key plan, not a scan.
const LEAST_COVER: f64 = 0.25;

pub(super) fn is_pdf(source: &Source) -> Result<bool> {
    Ok(source.bytes_at(0, HEAD)?.windows(5).any(|bytes| bytes == b"%PDF-"))
}

#[cfg(feature = "cli")]
pub(super) fn count_pages(request: &Request) -> Result<u32> {
    page_count(&load(request)?)
}

pub(super) fn open(request: &Request) -> Result<Page> {
    let pdf = load(request)?;
    let pages = page_count(&pdf)?;
    let index = request.choose_page(pages)?;
    let page = &pdf.pages()[index];
    let (to_paper, paper) = as_shown(page)?;
    let document = Document { source: &request.source, bytes: pdf.data().as_ref() };
    let contents = Walker::new(document, paper).page(page, to_paper)?;
    check_is_a_scan(&contents, paper, index + 1)?;
    warn_of_omissions(&contents, page.raw(), request);
    let layers = contents.layers;
    let canvas = Canvas::new(&layers)?;
    let has_place = ["VP", "LGIDict"].iter().any(|key| page.raw().contains_key(key));
    let header = Header {
        width: canvas.width,
        height: canvas.height,
        dpi: canvas.dpi(),
        orientation: canvas.orientation(),
        place: Some(canvas.place(paper)),
        geo_tags: GeoTags { unread: has_place.then_some("the PDF's viewport"), ..GeoTags::default() },
        format: "PDF",
        encoding: describe(&layers),
        pages: Some(pages),
        cannot_stream: Some("the index comes after the pixels"),
    };
    Ok(Page::new(header, move |sink| match strips::arrange(&layers, &canvas) {
        Some(strips) => strips::push_rows(&strips, &canvas, sink),
        None => compose::push_rows(&layers, &canvas, sink),
    }))
}

fn load(request: &Request) -> Result<Pdf> {
    let file = request.source.to_file()?;
    let len = request.source.len()?;
    // The parser would rebuild what is left of a cut file, and find blank pages.
    let tail = request.source.bytes_at(len.saturating_sub(TAIL), TAIL)?;
    let last = |mark: &[u8]| tail.windows(mark.len()).rposition(|bytes| bytes == mark);
    if last(b"%%EOF") <= last(b" obj") {
        if !request.salvage {
            return Err(Error::bad_file(
                "the PDF is truncated: it has no end mark; --salvage converts what is readable",
            ));
        }
        request.warnings.add("the PDF is truncated, so pages or parts of them may be missing");
    }
    Pdf::new(Arc::new(Mapped::new(&file, 0, len)?)).map_err(|error| match error {
        LoadPdfError::Decryption(DecryptionError::PasswordProtected) => Error::unsupported(
            "the PDF is locked with a password; unlock it with `qpdf --password=WORD --decrypt FILE.pdf OPEN.pdf`",
        ),
        LoadPdfError::Decryption(cause) => Error::unsupported(format!("the PDF is locked ({cause})")),
        LoadPdfError::Invalid => Error::bad_file("the PDF is damaged: its pages cannot be found"),
    })
}

fn page_count(pdf: &Pdf) -> Result<u32> {
    match u32::try_from(pdf.pages().len()) {
        Ok(0) => Err(Error::bad_file("the PDF has no pages")),
        Ok(pages @ ..=limits::MAX_PAGES) => Ok(pages),
        _ => Err(limits::too_many_pages()),
    }
}

/// From the page's own coordinates to millimetres on the page as a viewer shows it, and that page.
fn as_shown(page: &PdfPage<'_>) -> Result<(Matrix, Bounds)> {
    let unit = page.raw().get::<f64>("UserUnit").filter(|&unit| unit > 0.0).unwrap_or(1.0);
    let (crop, mm) = (page.intersected_crop_box(), unit * MM_PER_INCH / POINTS_PER_INCH);
    let x_axis = match page.rotation() {
        Rotation::None => Vector::new(mm, 0.0),
        Rotation::Horizontal => Vector::new(0.0, -mm),
        Rotation::Flipped => Vector::new(-mm, 0.0),
        Rotation::FlippedHorizontal => Vector::new(0.0, mm),
    };
    let turned = Matrix::new(x_axis, x_axis.perpendicular(), Point::default());
    let Bounds { min, max } =
        Bounds::around([(crop.x0, crop.y0), (crop.x1, crop.y1)].map(|(x, y)| turned.apply(Point::new(x, y))));
    let paper = Bounds::around([Point::default(), Point::new(max.x - min.x, max.y - min.y)]);
    if !layer::area(paper).is_normal() {
        return Err(Error::bad_file("the page has no size"));
    }
    Ok((Matrix::new(turned.x_axis, turned.y_axis, Point::new(-min.x, -min.y)), paper))
}

fn check_is_a_scan(contents: &Contents, paper: Bounds, page: usize) -> Result<()> {
    let images = contents.layers.iter().filter(|layer| layer.images().next().is_some());
    let cover = images.map(|layer| layer::area(layer.shown())).sum::<f64>() / layer::area(paper);
    let what = match contents.vectors + contents.rectangles {
        0 if cover > 0.0 => return Ok(()),
        0 => "has no image",
        _ if cover >= LEAST_COVER => return Ok(()),
        _ => "is drawn with vectors, not scanned",
    };
    Err(Error::unsupported(format!(
        "page {page} {what}; to trace it as it looks, render it: `pdftoppm -r 400 -gray -f {page} -l {page} FILE.pdf | \
         runvec - --dpi 400 -o FILE.dxf`"
    )))
}

fn warn_of_omissions(contents: &Contents, page: &Dict<'_>, request: &Request) {
    let is_drawn = |note: Dict<'_>| !matches!(note.get::<Name<'_>>("Subtype").as_deref(), Some(b"Link" | b"Popup"));
    let has_notes = page.get::<Array<'_>>("Annots").is_some_and(|notes| notes.filter_iter().any(is_drawn));
    if contents.vectors > 0 || has_notes {
        let what = if contents.vectors > 0 { "text or vectors" } else { "annotations" };
        request.warnings.add(format!(
            "the page has {what} besides its scan, which are left out; `pdftoppm` renders all to one picture"
        ));
    }
}

fn describe(layers: &[Layer]) -> String {
    /// Kinds of image that are named.
    const LISTED: usize = 4;
    let mut kinds: Vec<String> = Vec::new();
    for kind in layers.iter().flat_map(Layer::images).map(ToString::to_string) {
        if kinds.len() < LISTED && !kinds.contains(&kind) {
            kinds.push(kind);
        }
    }
    match layers.iter().flat_map(Layer::images).count() {
        1 => kinds.concat(),
        count => format!("{count} images: {}", kinds.join("; ")),
    }
}
