//! Any other page: layers over and beside each other, at any angle and fineness, painted on white a band at a time.
//! An image is decoded when the band reaches it, and is parked until the band has passed.

use std::ops::Range;

use super::canvas::Canvas;
use super::image::Image;
use super::layer::{Layer, Matrix, Paint, UNIT_SQUARE, image_of};
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Point};
use crate::input::parked::Parked;
use crate::input::sink::{Parts, RowSink};
use crate::limits;
use crate::raster::scanline::{Rgba, Scanline};

const BAND_ROWS: u32 = 32;
/// How often the layers may cover the canvas.
const MOST_COATS: f64 = 64.0;
/// An image with fewer pixels than this to one of the canvas is interpolated.
const COARSE: f64 = 0.9;

pub(super) fn push_rows(layers: &[Layer], canvas: &Canvas, sink: &mut RowSink<'_>) -> Result<()> {
    let mut coats: Vec<Coat<'_>> = layers.iter().map(|layer| Coat::new(layer, canvas)).collect();
    let (width, height) = (canvas.width as usize, canvas.height);
    if coats.iter().map(|coat| coat.pixels).sum::<f64>() > MOST_COATS * width as f64 * f64::from(height) {
        return Err(Error::limit(format!("the page's images cover it more than {MOST_COATS} times")));
    }
    let mut band: Vec<[u8; 3]> = Vec::new();
    for top in (0..height).step_by(BAND_ROWS as usize) {
        let rows = top..height.min(top + BAND_ROWS);
        band.clear();
        band.resize(width * rows.len(), [u8::MAX; 3]);
        coats.retain(|coat| coat.rows.end > top);
        for coat in coats.iter_mut().filter(|coat| coat.rows.start < rows.end) {
            coat.paint(&mut band, rows.clone(), canvas, sink.parts().as_stored())?;
        }
        band.chunks_exact(width).try_for_each(|row| sink.push(Scanline::Rgb(row)))?;
    }
    Ok(())
}

/// A layer on its way on to the canvas.
struct Coat<'a> {
    layer: &'a Layer,
    rows: Range<u32>,
    /// How many of the canvas's it may cover.
    pixels: f64,
    /// For its paint and its mask, once the band has reached it.
    samplers: Option<[Option<Sampler>; 2]>,
}

impl<'a> Coat<'a> {
    fn new(layer: &'a Layer, canvas: &Canvas) -> Self {
        let Bounds { min, max } = image_of(layer.shown(), &canvas.to_paper.inverse());
        let rows = (min.y - 1.0) as u32..((max.y + 2.0) as u32).min(canvas.height);
        Self { layer, pixels: rows.len() as f64 * (max.x - min.x).min(canvas.width.into()), rows, samplers: None }
    }

    fn paint(&mut self, band: &mut [[u8; 3]], rows: Range<u32>, canvas: &Canvas, parts: Parts<'_>) -> Result<()> {
        let layer = self.layer;
        let (color, image) = match &layer.paint {
            &Paint::Color([red, green, blue]) => ([red, green, blue, u8::MAX], None),
            Paint::Image(image) => (Rgba::default(), Some(image)),
        };
        let park =
            |image: Option<&Image>| image.map(|it| Sampler::new(it, canvas.to_image(layer, it), parts)).transpose();
        let samplers = match &mut self.samplers {
            Some(samplers) => samplers,
            none => none.insert([park(image)?, park(layer.mask.as_ref().map(|mask| &mask.image))?]),
        };
        for sampler in samplers.iter_mut().flatten() {
            sampler.load(canvas.width, rows.clone())?;
        }
        let ([paint, mask], to_square) = (&*samplers, canvas.to_paper.then(&layer.to_paper.inverse()));
        let flip = if layer.mask.as_ref().is_some_and(|mask| mask.is_stencil) { u8::MAX } else { 0 };
        let opacity = (layer.opacity * 255.0).round() as u8;
        for (y, row) in rows.zip(band.chunks_exact_mut(canvas.width as usize)) {
            let (inside, clip) =
                (canvas.span(y, &to_square, UNIT_SQUARE), canvas.span(y, &canvas.to_paper, layer.clip));
            for x in inside.start.max(clip.start)..inside.end.min(clip.end) {
                let centre = Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
                let through = mask.as_ref().map_or(opacity, |mask| times(mask.at(centre)[0] ^ flip, opacity));
                if through > 0 {
                    let over = paint.as_ref().map_or(color, |paint| paint.at(centre));
                    let alpha = times(through, over[3]);
                    for (under, &over) in row[x as usize].iter_mut().zip(&over) {
                        let over = if layer.multiplies { times(over, *under) } else { over };
                        *under = times(over, alpha).saturating_add(times(*under, !alpha));
                    }
                }
            }
        }
        Ok(())
    }
}

/// The product of two shares of 255.
fn times(one: u8, other: u8) -> u8 {
    ((u32::from(one) * u32::from(other) + 127) / 255) as u8
}

/// A parked image, and the rectangle of it that the band needs.
struct Sampler {
    parked: Parked,
    size: [u32; 2],
    /// From the canvas.
    to_image: Matrix,
    interpolates: bool,
    window: [Range<u32>; 2],
    bytes: Vec<u8>,
}

impl Sampler {
    fn new(image: &Image, to_image: Matrix, parts: Parts<'_>) -> Result<Self> {
        let mut parked = Parked::new(image.width);
        parts.decode(image.height, &mut parked, |rows| image.decode(rows))?;
        let interpolates = !parked.is_bilevel() && to_image.scale() < COARSE;
        Ok(Self {
            parked,
            size: [image.width, image.height],
            to_image,
            interpolates,
            window: [0..0, 0..0],
            bytes: Vec::new(),
        })
    }

    fn load(&mut self, width: u32, rows: Range<u32>) -> Result<()> {
        let band = Bounds { min: Point::new(0.0, rows.start.into()), max: Point::new(width.into(), rows.end.into()) };
        let Bounds { min, max } = image_of(band, &self.to_image);
        let within =
            |from: f64, to: f64, size: u32| ((from - 1.0) as u32).min(size - 1)..((to + 2.0) as u32).clamp(1, size);
        self.window = [within(min.x, max.x, self.size[0]), within(min.y, max.y, self.size[1])];
        let [columns, rows] = self.window.clone();
        let bytes = columns.len() as u64 * rows.len() as u64 * self.parked.channels() as u64;
        limits::decoder_memory(bytes, "an image that lies askew to the others")?;
        self.bytes.clear();
        Ok(rows.into_iter().try_for_each(|y| self.parked.read(y, columns.clone(), &mut self.bytes))?)
    }

    #[inline(always)]
    fn at(&self, on_canvas: Point) -> Rgba {
        /// Positions between pixels are counted in these steps.
        const STEPS: u32 = 256;
        let Point { x, y, .. } = self.to_image.apply(on_canvas);
        if !self.interpolates {
            return self.pixel(x as u32, y as u32);
        }
        let [(left, across), (top, down)] =
            [x, y].map(|at| ((at - 0.5) as u32, ((at - 0.5).max(0.0) * f64::from(STEPS)) as u32 % STEPS));
        let (right, bottom) = (left.saturating_add(1), top.saturating_add(1));
        let near = [self.pixel(left, top), self.pixel(right, top), self.pixel(left, bottom), self.pixel(right, bottom)];
        let mix = |one: u32, other: u32, share: u32| one * (STEPS - share) + other * share;
        std::array::from_fn(|channel| {
            let [a, b, c, d] = near.map(|pixel| u32::from(pixel[channel]));
            ((mix(mix(a, b, across), mix(c, d, across), down) + STEPS * STEPS / 2) / (STEPS * STEPS)) as u8
        })
    }

    /// The nearest in the window.
    #[inline(always)]
    fn pixel(&self, x: u32, y: u32) -> Rgba {
        let ([columns, rows], channels) = (&self.window, self.parked.channels());
        let within = |at: u32, range: &Range<u32>| (at.min(range.end - 1).saturating_sub(range.start)) as usize;
        match self.bytes.get((within(y, rows) * columns.len() + within(x, columns)) * channels..) {
            Some(&[level, ..]) if channels == 1 => [level, level, level, u8::MAX],
            Some(&[red, green, blue, ..]) if channels == 3 => [red, green, blue, u8::MAX],
            Some(&[red, green, blue, alpha, ..]) => [red, green, blue, alpha],
            _ => Rgba::default(),
        }
    }
}
