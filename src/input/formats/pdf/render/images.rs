//! The interpreter's images as layers. It decodes only those that cannot be read row by row.

use hayro_interpret::hayro_syntax::object::Stream as MetStream;
use hayro_interpret::pattern::Pattern;
use hayro_interpret::{ImageData, LumaData, Paint as Fill, RasterImage, StencilImage};
use hayro_syntax::object::{Dict, ObjectIdentifier, Stream};
use hayro_syntax::page::Resources;

use super::super::image::Image;
use super::super::layer::{Layer, Mask, Paint};
use super::super::space::Space;
use super::Subject;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::raster::scanline::BLACK;
use crate::warnings::Warnings;

/// What the interpreter holds for a pixel while it decodes: of a stencil, and at worst of an image.
const STENCIL_BYTES: u64 = 2;
const IMAGE_BYTES: u64 = 8;
/// Pixels of a stencil that is a scan, rather than a symbol that patterns and annotations may use too.
const LARGE_STENCIL: u64 = 1 << 20;

pub(super) struct Images<'a> {
    pub(super) subject: &'a Subject<'a>,
    /// Whether a transfer function may change the levels of an image.
    pub(super) has_transfer: bool,
    pub(super) warnings: &'a Warnings,
}

impl Images<'_> {
    pub(super) fn raster(&self, raster: &RasterImage<'_>) -> Result<Layer> {
        let stream = self.own_stream(raster.stream());
        let refusal = match stream.as_ref().filter(|_| !self.has_transfer).map(|stream| self.read(stream)) {
            Some(Err(error)) if error.kind() == ErrorKind::Unsupported => error,
            Some(outcome) => return outcome,
            None => corrupt(),
        };
        let masks = ["SMask", "Mask"].into_iter().filter_map(|key| stream.as_ref()?.dict().get::<Stream<'_>>(key));
        let sizes = masks.map(|mask| ["Width", "Height"].map(|key| mask.dict().get::<u32>(key).unwrap_or(0)));
        let largest = sizes.chain([[raster.width(), raster.height()]]).map(pixels).max().unwrap_or(0);
        self.make_room(largest.saturating_mul(IMAGE_BYTES))?;
        let mut outcome = Err(refusal);
        let layer = |data: ImageData, alpha: Option<LumaData>| {
            let image = match data {
                ImageData::Luma(levels) => grey(&levels),
                ImageData::Rgb(colors) => Image::of_samples(colors.width, colors.height, Space::Rgb, &colors.data),
            };
            Ok(Layer::new(Paint::Image(image?), alpha.as_ref().map(soft_mask).transpose()?))
        };
        raster.with_rgba(|data, alpha| outcome = layer(data, alpha), None);
        outcome
    }

    /// With the pattern that fills it, if any.
    pub(super) fn stencil<'a>(&self, stencil: &StencilImage<'a, '_>) -> Result<(Layer, Option<Box<Pattern<'a>>>)> {
        let (stream, pixels) = (self.own_stream(stencil.stream()), pixels([stencil.width(), stencil.height()]));
        let mut layer = stream.as_ref().map(|stream| self.read(stream)).transpose()?;
        let walked = stream.and_then(|stream| *self.subject.stencils.get(&stream.obj_id())?);
        let (mut color, mut pattern) = (BLACK, None);
        match walked.filter(|_| pixels >= LARGE_STENCIL && !self.has_transfer) {
            Some(walked) => color[..3].copy_from_slice(&walked),
            // The interpreter tells the paint only along with the pixels.
            None => {
                self.make_room(pixels.saturating_mul(STENCIL_BYTES))?;
                let mut mask = None;
                let take = |alpha: LumaData, fill: &Fill<'a>| {
                    mask = layer.is_none().then(|| soft_mask(&alpha));
                    match fill {
                        Fill::Color(own) => color = own.to_rgba().to_rgba8(),
                        Fill::Pattern(own) => pattern = Some(own.clone()),
                    }
                };
                stencil.with_stencil(take, None);
                layer = layer.or(mask.transpose()?.map(|mask| Layer::new(Paint::Color([0; 3]), Some(mask))));
            }
        }
        let [red, green, blue, alpha] = color;
        let (paint, opacity) = (Paint::Color([red, green, blue]), f64::from(alpha) / 255.0);
        Ok((Layer { paint, opacity, ..layer.ok_or_else(corrupt)? }, pattern))
    }

    /// The same stream in our parser, unless it is inline.
    fn own_stream(&self, met: &MetStream<'_>) -> Option<Stream<'_>> {
        let id = met.dict().obj_id()?;
        self.subject.page.xref().get(ObjectIdentifier::new(id.obj_number, id.gen_number))
    }

    fn read(&self, stream: &Stream<'_>) -> Result<Layer> {
        Layer::of_image(stream, &Resources::new(Dict::empty()), self.subject.document, [0; 3])
    }

    fn make_room(&self, bytes: u64) -> Result<()> {
        limits::whole_page(bytes, "an image on this page")?;
        limits::warn_of_whole_page(bytes, "an inline image, or one with a spot colour or a pattern,", self.warnings);
        Ok(())
    }
}

fn pixels([width, height]: [u32; 2]) -> u64 {
    u64::from(width) * u64::from(height)
}

fn corrupt() -> Error {
    Error::bad_file("an image in the PDF is corrupt")
}

fn grey(levels: &LumaData) -> Result<Image> {
    Image::of_samples(levels.width, levels.height, Space::Grey, &levels.data)
}

fn soft_mask(alpha: &LumaData) -> Result<Mask> {
    Ok(Mask { image: grey(alpha)?, is_stencil: false })
}
