//! Paints one layer on a band of the canvas.

use std::ops::Range;

use super::canvas::Canvas;
use super::image::Image;
use super::layer::{Layer, Matrix, Paint, UNIT_SQUARE, image_of};
use crate::error::Result;
use crate::geometry::{Bounds, Point, Vector};
use crate::input::parked::Parked;
use crate::input::sink::Parts;
use crate::limits;
use crate::raster::scanline::Rgba;

/// An image with fewer pixels than this to one of the canvas, along a side, is interpolated.
const COARSE: f64 = 0.9;
/// One with more is averaged, so that its hairlines do not fall between the pixels; but of no more than that many.
const FINE: f64 = 1.5;
const MOST_TAPS: f64 = 8.0;

/// A layer on its way on to the canvas.
pub(super) struct Coat<'a> {
    layer: &'a Layer,
    /// For its paint and its mask, once a band has reached it.
    samplers: Option<[Option<Sampler>; 2]>,
}

impl<'a> Coat<'a> {
    pub(super) fn new(layer: &'a Layer) -> Self {
        Self { layer, samplers: None }
    }

    /// The band's pixels are opaque, or else have a fourth byte for the alpha that they are multiplied by.
    pub(super) fn paint<const BYTES: usize>(
        &mut self,
        band: &mut [[u8; BYTES]],
        rows: Range<u32>,
        canvas: &Canvas,
        parts: Parts<'_>,
    ) -> Result<()> {
        let layer = self.layer;
        let (color, image) = match &layer.paint {
            &Paint::Color([red, green, blue]) => ([red, green, blue, u8::MAX], None),
            Paint::Image(image) => (Rgba::default(), Some(image)),
        };
        let park = |image: Option<&Image>| image.map(|it| Sampler::new(it, layer.grid(it), parts)).transpose();
        let samplers = match &mut self.samplers {
            Some(samplers) => samplers,
            none => none.insert([park(image)?, park(layer.mask.as_ref().map(|mask| &mask.image))?]),
        };
        for sampler in samplers.iter_mut().flatten() {
            sampler.load(canvas, rows.clone())?;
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
                    let [red, green, blue, alpha] = paint.as_ref().map_or(color, |paint| paint.at(centre));
                    let alpha = times(through, alpha);
                    for (under, over) in row[x as usize].iter_mut().zip([red, green, blue, u8::MAX]) {
                        *under = mix(*under, if layer.multiplies { times(over, *under) } else { over }, alpha);
                    }
                }
            }
        }
        Ok(())
    }
}

/// Goes a share of 255 of the way from one level to another.
pub(super) fn mix(from: u8, to: u8, share: u8) -> u8 {
    times(to, share).saturating_add(times(from, !share))
}

/// The product of two shares of 255.
pub(super) fn times(one: u8, other: u8) -> u8 {
    ((u32::from(one) * u32::from(other) + 127) / 255) as u8
}

/// A parked image, and the rectangle of it that the band needs.
struct Sampler {
    parked: Parked,
    size: [u32; 2],
    from_paper: Matrix,
    /// From the canvas.
    to_image: Matrix,
    interpolates: bool,
    /// How many of its pixels are averaged, along each side of one of the canvas.
    taps: u32,
    window: [Range<u32>; 2],
    bytes: Vec<u8>,
}

impl Sampler {
    fn new(image: &Image, to_paper: Matrix, parts: Parts<'_>) -> Result<Self> {
        let (mut parked, from_paper) = (Parked::new(image.width), to_paper.inverse());
        parts.decode(image.height, &mut parked, |rows| image.decode(rows))?;
        let (size, window, bytes) = ([image.width, image.height], [0..0, 0..0], Vec::new());
        Ok(Self { parked, size, from_paper, to_image: from_paper, interpolates: false, taps: 1, window, bytes })
    }

    fn load(&mut self, canvas: &Canvas, rows: Range<u32>) -> Result<()> {
        self.to_image = canvas.to_paper.then(&self.from_paper);
        let scale = self.to_image.scale();
        self.interpolates = !self.parked.is_bilevel() && scale < COARSE;
        self.taps = if scale > FINE { scale.round().min(MOST_TAPS) as u32 } else { 1 };
        let band =
            Bounds { min: Point::new(0.0, rows.start.into()), max: Point::new(canvas.width.into(), rows.end.into()) };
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
        if self.taps > 1 {
            return self.mean(on_canvas);
        }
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

    fn mean(&self, on_canvas: Point) -> Rgba {
        let (mut sums, count) = ([0; 4], self.taps * self.taps);
        let offset = |tap: u32| (f64::from(tap) + 0.5) / f64::from(self.taps) - 0.5;
        for tap in 0..count {
            let at = self.to_image.apply(on_canvas + Vector::new(offset(tap % self.taps), offset(tap / self.taps)));
            sums.iter_mut().zip(self.pixel(at.x as u32, at.y as u32)).for_each(|(sum, own)| *sum += u32::from(own));
        }
        sums.map(|sum| ((sum + count / 2) / count) as u8)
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
