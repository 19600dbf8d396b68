//! PDF (ISO 32000). `hayro-syntax` finds the objects in a mapped file; the images are decoded here, row by row, once it
//! has been closed again.
//!
//! A page is walked for its *layers*: images and filled rectangles. If it shows anything else, it is rendered. Either way
//! it is laid on a *canvas*, the pixel grid of its main image, so that the scan is not resampled. The canvas's place on
//! the page is applied to the vectors.

mod annotations;
mod canvas;
mod coat;
mod compose;
mod content;
mod encoded;
mod filters;
mod grid;
mod image;
mod layer;
mod render;
mod space;
mod strips;

use std::sync::Arc;

use hayro_syntax::page::{Page as PdfPage, Rotation};
use hayro_syntax::{DecryptionError, LoadPdfError, Pdf};

use self::canvas::Canvas;
use self::content::Walker;
use self::encoded::Document;
use self::layer::{Layer, Matrix};
use self::render::{Scene, Subject};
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

enum Content {
    Layers(Vec<Layer>),
    Rendered(Scene),
}

pub(super) fn is_pdf(source: &Source) -> Result<bool> {
    Ok(source.bytes_at(0, HEAD)?.windows(5).any(|bytes| bytes == b"%PDF-"))
}

#[cfg(feature = "cli")]
pub(super) fn count_pages(request: &Request) -> Result<u32> {
    page_count(&load(request)?.0)
}

pub(super) fn open(request: &Request) -> Result<Page> {
    let (pdf, file) = load(request)?;
    let pages = page_count(&pdf)?;
    let index = request.choose_page(pages)?;
    let page = &pdf.pages()[index];
    let (to_paper, paper) = as_shown(page)?;
    let document = Document { source: &request.source, bytes: pdf.data().as_ref() };
    let has_annotations = annotations::are_shown(page.raw(), &request.warnings);
    let content = match Walker::new(document, paper).page(page, to_paper)? {
        (Some(layers), _) if !has_annotations => Content::Layers(layers),
        (_, stencils) => {
            let subject = Subject { file, document, page, index, to_paper, paper, stencils };
            Scene::record(&subject, &request.warnings)?.into_layers().map_or_else(Content::Rendered, Content::Layers)
        }
    };
    let (canvas, encoding) = match &content {
        Content::Layers(layers) => (Canvas::new(layers)?, describe(layers.iter())),
        Content::Rendered(scene) => {
            let images = Some(describe(scene.layers().into_iter())).filter(|images| !images.is_empty());
            let encoding = images.map_or("vectors, rendered".to_owned(), |images| format!("rendered, with {images}"));
            (scene.canvas(paper, request.dpi, &request.warnings)?, encoding)
        }
    };
    let has_place = ["VP", "LGIDict"].iter().any(|key| page.raw().contains_key(key));
    let header = Header {
        width: canvas.width,
        height: canvas.height,
        dpi: canvas.dpi(),
        orientation: canvas.orientation(),
        place: Some(canvas.place(paper)),
        geo_tags: GeoTags { unread: has_place.then_some("the PDF's viewport"), ..GeoTags::default() },
        format: "PDF",
        encoding,
        pages: Some(pages),
        cannot_stream: Some("the index comes after the pixels"),
    };
    Ok(Page::new(header, move |sink| match &content {
        Content::Layers(layers) => match strips::arrange(layers, &canvas) {
            Some(strips) => strips::push_rows(&strips, &canvas, sink),
            None => compose::push_rows(layers, &canvas, sink),
        },
        Content::Rendered(scene) => scene.push_rows(&canvas, sink),
    }))
}

fn load(request: &Request) -> Result<(Pdf, Arc<Mapped>)> {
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
    let mapped = Arc::new(Mapped::new(&file, 0, len)?);
    let pdf = Pdf::new(Arc::clone(&mapped)).map_err(|error| match error {
        LoadPdfError::Decryption(DecryptionError::PasswordProtected) => Error::unsupported(
            "the PDF is locked with a password; unlock it with `qpdf --password=WORD --decrypt FILE.pdf OPEN.pdf`",
        ),
        LoadPdfError::Decryption(cause) => Error::unsupported(format!("the PDF is locked ({cause})")),
        LoadPdfError::Invalid => Error::bad_file("the PDF is damaged: its pages cannot be found"),
    })?;
    Ok((pdf, mapped))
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
    let crop = Some(page.intersected_crop_box()).filter(|crop| crop.x0 < crop.x1 && crop.y0 < crop.y1);
    let (crop, mm) = (crop.unwrap_or_else(|| page.media_box()), unit * MM_PER_INCH / POINTS_PER_INCH);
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

fn describe<'a>(layers: impl Iterator<Item = &'a Layer> + Clone) -> String {
    /// Kinds of image that are named.
    const LISTED: usize = 4;
    let mut kinds: Vec<String> = Vec::new();
    for kind in layers.clone().flat_map(Layer::images).map(ToString::to_string) {
        if kinds.len() < LISTED && !kinds.contains(&kind) {
            kinds.push(kind);
        }
    }
    match layers.flat_map(Layer::images).count() {
        0 | 1 => kinds.concat(),
        count => format!("{count} images: {}", kinds.join("; ")),
    }
}
