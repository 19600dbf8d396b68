//! Stored rows to scanlines, and samples of any depth in and out of a row.

use super::pixels::{Alpha, Colors, PixelFormat};
use crate::raster::bits;
use crate::raster::scanline::{BLACK, Rgba, Scanline};

/// Turns stored rows into scanlines. Its buffers grow with the first row, so a header alone allocates nothing.
#[derive(Debug)]
pub(super) struct Unpacker {
    format: PixelFormat,
    width: usize,
    /// A sample's value on a scale of 0 to 255.
    levels: Vec<u8>,
    /// Whether every pixel is grey and opaque.
    is_grey: bool,
    values: Vec<u16>,
    bytes: Vec<u8>,
    rgba: Vec<Rgba>,
    words: Vec<u64>,
    changes: Vec<u32>,
}

impl Unpacker {
    pub(super) fn new(format: PixelFormat, width: u32) -> Self {
        let format = format.keyed();
        let max = u32::from(format.max);
        let levels: Vec<u8> =
            (0..1u32 << format.bits).map(|value| ((value.min(max) * 255 + max / 2) / max) as u8).collect();
        let is_grey = format.alpha == Alpha::Opaque
            && match &format.colors {
                Colors::Palette(palette) => palette.iter().all(|&color| color == [color[0], color[0], color[0], 255]),
                colors => colors.channels() == 1,
            };
        let (values, bytes, rgba, words, changes) = Default::default();
        Self { format, width: width as usize, levels, is_grey, values, bytes, rgba, words, changes }
    }

    /// `row` has at least the bytes of one row.
    pub(super) fn unpack<'a>(&'a mut self, row: &'a [u8]) -> Scanline<'a> {
        if let Some(one_is_black) = self.format.one_is_black() {
            return self.unpack_bilevel(row, one_is_black);
        }
        let PixelFormat { ref colors, bits, samples, max, alpha, .. } = self.format;
        match (colors, (bits, max), samples, alpha) {
            (Colors::BlackIsZero, (8, 255), 1, Alpha::Opaque) => return Scanline::Grey(&row[..self.width]),
            (Colors::Rgb, (8, 255), 3, Alpha::Opaque) => return Scanline::Rgb(&row.as_chunks().0[..self.width]),
            (Colors::Rgb, (8, 255), 4, Alpha::Straight(3)) => return Scanline::Rgba(&row.as_chunks().0[..self.width]),
            _ => {}
        }
        read_samples(row, bits, self.width * samples, &mut self.values);
        let (pixels, levels) = (self.values.chunks_exact(samples), &self.levels[..]);
        self.bytes.clear();
        if self.is_grey {
            self.bytes.extend(pixels.map(|pixel| color_of(pixel, colors, levels)[0]));
            Scanline::Grey(&self.bytes)
        } else if (colors, samples, alpha) == (&Colors::Rgb, 3, Alpha::Opaque) {
            self.bytes.extend(self.values.iter().map(|&value| levels[usize::from(value)]));
            Scanline::Rgb(self.bytes.as_chunks().0)
        } else {
            self.rgba.clear();
            self.rgba.extend(pixels.map(|pixel| with_alpha(color_of(pixel, colors, levels), pixel, alpha, levels)));
            Scanline::Rgba(&self.rgba)
        }
    }

    fn unpack_bilevel(&mut self, row: &[u8], one_is_black: bool) -> Scanline<'_> {
        let white = if one_is_black { 0 } else { u64::MAX };
        let to_word = |bytes: &[u8; 8]| match u64::from_be_bytes(*bytes) ^ white {
            0 => 0,
            word => word.reverse_bits(),
        };
        let (whole, rest) = row[..self.width.div_ceil(8)].as_chunks::<8>();
        let mut last = [0; 8];
        last[..rest.len()].copy_from_slice(rest);
        self.words.clear();
        self.words.extend(whole.iter().chain([&last]).map(to_word));
        let end = self.words.len() as u32 * 64;
        bits::fill(&mut self.words, self.width as u32..end, false);
        self.changes.clear();
        bits::to_runs(&self.words, &mut self.changes);
        Scanline::Runs(&self.changes)
    }
}

/// Replaces `values` with the first `count` samples of `row`.
pub(super) fn read_samples(row: &[u8], bits: u8, count: usize, values: &mut Vec<u16>) {
    values.clear();
    match usize::from(bits) {
        8 => values.extend(row[..count].iter().map(|&byte| u16::from(byte))),
        16 => values.extend(row.as_chunks().0[..count].iter().map(|&pair| u16::from_be_bytes(pair))),
        bits => values.extend((0..count).map(|index| {
            let (first, skip) = (index * bits / 8, index * bits % 8);
            let byte = |ahead: usize| row.get(first + ahead).copied().unwrap_or(0);
            (u32::from_be_bytes([byte(0), byte(1), byte(2), 0]) << skip >> (32 - bits)) as u16
        })),
    }
}

/// Adds a sample to a zeroed row, as its `index`-th.
pub(super) fn write_sample(row: &mut [u8], bits: u8, index: usize, value: u16) {
    let bits = usize::from(bits);
    let (first, skip) = (index * bits / 8, index * bits % 8);
    let spread = (u32::from(value) << (32 - bits) >> skip).to_be_bytes();
    for (byte, part) in row[first..].iter_mut().zip(&spread[..3]) {
        *byte |= part;
    }
}

#[inline(always)]
fn color_of(pixel: &[u16], colors: &Colors, levels: &[u8]) -> Rgba {
    let level = |channel: usize| levels[usize::from(pixel[channel])];
    let grey = |level: u8| [level, level, level, 255];
    match colors {
        Colors::BlackIsZero => grey(level(0)),
        Colors::WhiteIsZero => grey(!level(0)),
        Colors::Palette(palette) => palette.get(usize::from(pixel[0])).copied().unwrap_or(BLACK),
        Colors::Rgb => [level(0), level(1), level(2), 255],
        &Colors::YCbCr([red_weight, blue_weight]) => {
            let luma = f32::from(level(0));
            let blue = luma + (f32::from(level(1)) - 128.0) * (2.0 - 2.0 * blue_weight);
            let red = luma + (f32::from(level(2)) - 128.0) * (2.0 - 2.0 * red_weight);
            let green = (luma - red_weight * red - blue_weight * blue) / (1.0 - red_weight - blue_weight);
            [red, green, blue, 255.0].map(|channel| (channel + 0.5) as u8)
        }
        Colors::Cmyk | Colors::InvertedCmyk => {
            let bare =
                |channel: usize| u32::from(if *colors == Colors::Cmyk { !level(channel) } else { level(channel) });
            let left = |channel: usize| ((bare(channel) * bare(3) + 127) / 255) as u8;
            [left(0), left(1), left(2), 255]
        }
    }
}

#[inline(always)]
fn with_alpha(color: Rgba, pixel: &[u16], alpha: Alpha, levels: &[u8]) -> Rgba {
    let [red, green, blue, _] = color;
    match alpha {
        Alpha::Opaque => color,
        Alpha::Key(key) => {
            [red, green, blue, if key.iter().zip(pixel).all(|(key, value)| key == value) { 0 } else { 255 }]
        }
        Alpha::Straight(index) => [red, green, blue, levels[usize::from(pixel[index])]],
        Alpha::Premultiplied(index) => {
            let alpha = levels[usize::from(pixel[index])];
            let restore = |channel: u8| (u32::from(channel) * 255 / u32::from(alpha.max(1))).min(255) as u8;
            [restore(red), restore(green), restore(blue), alpha]
        }
    }
}
