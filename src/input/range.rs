//! Measures the range of a picture's values, where its depth does not tell: masks of 0 and 1, 12 bits stored in 16,
//! signed and floating-point samples. Rows wait, on disk if need be, until the range is known. For an ordinary scan
//! that is at its first light pixel.

use std::io;

use super::pixels::{Alpha, Colors, Number, PixelFormat};
use super::unpack::{Unpacker, read_samples};
use crate::raster::scanline::Scanline;
use crate::spool::Queue;

/// Floating-point values beyond this stand for no data, declared or not.
const ABSURD: f64 = 1e30;

/// The stored rows so far, and their extremes.
pub(super) struct RangeSurvey {
    format: PixelFormat,
    width: u32,
    /// A value from which on the nominal range is evidently the one in use.
    evident: f64,
    low: f64,
    high: f64,
    /// Whether any value lies between the extremes.
    has_tones: bool,
    most_alpha: f64,
    values: Vec<f64>,
    rows: Queue,
}

impl RangeSurvey {
    /// `None` where the nominal range is to be used.
    pub(super) fn new(format: &PixelFormat, width: u32, doubts_nominal: bool) -> Option<Self> {
        let is_intensity = matches!(format.colors, Colors::BlackIsZero | Colors::WhiteIsZero | Colors::Rgb);
        if format.has_nominal_range() && !(doubts_nominal && is_intensity && format.max >= 255) {
            return None;
        }
        let evident = match (format.number, format.bits) {
            // Faint lines on white are low values here, and no reason to stretch.
            (Number::Unsigned, 8) if format.colors == Colors::WhiteIsZero => 16.0,
            (Number::Unsigned, 8) => 64.0,
            (Number::Unsigned, ..=16) => f64::from(format.max) / 2.0,
            _ => f64::INFINITY,
        };
        let (low, high, (values, rows)) = (f64::INFINITY, f64::NEG_INFINITY, Default::default());
        Some(Self {
            format: format.clone(),
            width,
            evident,
            low,
            high,
            has_tones: false,
            most_alpha: 0.0,
            values,
            rows,
        })
    }

    /// Keeps the row, and says whether the range is known now.
    pub(super) fn push(&mut self, row: &[u8]) -> io::Result<bool> {
        read_values(row, &self.format, self.width, &mut self.values);
        for pixel in self.values.chunks_exact(self.format.samples) {
            let alpha = opacity(pixel, &self.format);
            self.most_alpha = self.most_alpha.max(alpha);
            for &value in pixel[..self.format.colors.channels()].iter().filter(|_| alpha > 0.0) {
                self.has_tones |= self.low < self.high && value != self.low && value != self.high;
                (self.low, self.high) = (self.low.min(value), self.high.max(value));
            }
        }
        let room = self.rows.push(|bytes| bytes.extend_from_slice(&row[..self.format.row_bytes(self.width)]));
        // Without a place to wait, bytes are taken at their word.
        if room.is_err() && self.format.bits == 8 {
            self.evident = f64::NEG_INFINITY;
        } else {
            room?;
        }
        Ok(self.high >= self.evident)
    }

    /// The way to unpack every row, and the rows that have waited.
    pub(super) fn decide(self) -> (Levels, Queue) {
        let Self { format, width, low, high, .. } = self;
        // One value on a transparent ground is a mask too.
        let is_blank = low >= high && (high <= 0.0 || format.bits == 8);
        if format.has_nominal_range() && (high >= self.evident || is_blank) {
            return (Levels::Nominal(Unpacker::new(format, width)), self.rows);
        }
        // Tones keep their ratios: stretched from its darkest grain, blank paper would be all noise.
        let black = if self.has_tones || low >= high { low.min(0.0) } else { low };
        let has_alpha = format.alpha != Alpha::Opaque || format.no_data.is_some() || format.number == Number::Float;
        let bytes = PixelFormat::new(format.colors.clone(), 8);
        let bytes = match format.alpha {
            Alpha::Premultiplied(_) => PixelFormat { alpha: Alpha::Premultiplied(bytes.samples), ..bytes.with_alpha() },
            _ if has_alpha => bytes.with_alpha(),
            _ => bytes,
        };
        let stretch = Stretch {
            black,
            gains: [high - black, self.most_alpha].map(|span| if span > 0.0 { 255.0 / span } else { 0.0 }),
            has_alpha,
            unpacker: Unpacker::new(bytes, width),
            format,
            width,
            values: self.values,
            row: Vec::new(),
        };
        (Levels::Measured(Box::new(stretch)), self.rows)
    }
}

/// Turns stored rows into scanlines.
#[expect(clippy::large_enum_variant, reason = "there is one for each page")]
pub(super) enum Levels {
    Nominal(Unpacker),
    Measured(Box<Stretch>),
}

pub(super) struct Stretch {
    format: PixelFormat,
    width: u32,
    black: f64,
    /// Levels for each unit of colour, and of alpha.
    gains: [f64; 2],
    has_alpha: bool,
    unpacker: Unpacker,
    values: Vec<f64>,
    row: Vec<u8>,
}

impl Levels {
    pub(super) fn unpack<'a>(&'a mut self, row: &'a [u8]) -> Scanline<'a> {
        match self {
            Self::Nominal(unpacker) => unpacker.unpack(row),
            Self::Measured(stretch) => stretch.unpack(row),
        }
    }
}

impl Stretch {
    fn unpack(&mut self, stored: &[u8]) -> Scanline<'_> {
        read_values(stored, &self.format, self.width, &mut self.values);
        self.row.clear();
        for pixel in self.values.chunks_exact(self.format.samples) {
            let colors = &pixel[..self.format.colors.channels()];
            self.row.extend(colors.iter().map(|value| ((value - self.black) * self.gains[0] + 0.5) as u8));
            self.row.extend(self.has_alpha.then(|| (opacity(pixel, &self.format) * self.gains[1] + 0.5) as u8));
        }
        self.unpacker.unpack(&self.row)
    }
}

/// 0 where there is no data; otherwise the alpha sample, or 1.
fn opacity(pixel: &[f64], format: &PixelFormat) -> f64 {
    let colors = &pixel[..format.colors.channels()];
    let is_no_data = |&value: &f64| match format.no_data {
        // The tag has more digits, or fewer, than the sample.
        Some(none) if format.number == Number::Float => value as f32 == none as f32,
        none => none == Some(value),
    };
    match format.alpha {
        _ if colors.iter().all(is_no_data) || !colors.iter().all(|value| value.abs() < ABSURD) => 0.0,
        Alpha::Straight(index) | Alpha::Premultiplied(index) => pixel[index],
        Alpha::Key(key) if colors.iter().zip(key).all(|(&value, key)| value == f64::from(key)) => 0.0,
        _ => 1.0,
    }
}

fn read_values(row: &[u8], format: &PixelFormat, width: u32, values: &mut Vec<f64>) {
    let (count, bias) = (width as usize * format.samples, format.bias());
    values.clear();
    match (format.number, format.bits) {
        (Number::Float, 16) => values.extend(row.as_chunks().0[..count].iter().map(|&it| from_half(it))),
        (Number::Float, 32) => {
            values.extend(row.as_chunks().0[..count].iter().map(|&it| f64::from(f32::from_be_bytes(it))))
        }
        (Number::Float, _) => values.extend(row.as_chunks().0[..count].iter().map(|&it| f64::from_be_bytes(it))),
        (_, 32) => values.extend(row.as_chunks().0[..count].iter().map(|&it| f64::from(u32::from_be_bytes(it)) - bias)),
        (_, 64) => {
            let sign = u64::from(format.number == Number::Signed) << 63;
            values.extend(
                row.as_chunks().0[..count]
                    .iter()
                    .map(|&it| (i128::from(u64::from_be_bytes(it)) - i128::from(sign)) as f64),
            );
        }
        (_, bits) => {
            let mut samples = Vec::new();
            read_samples(row, bits, count, &mut samples);
            values.extend(samples.into_iter().map(|sample| f64::from(sample) - bias));
        }
    }
}

/// IEEE 754's binary16.
fn from_half(bytes: [u8; 2]) -> f64 {
    let bits = u16::from_be_bytes(bytes);
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f64::from(bits & 1023));
    let size = match exponent {
        0 => fraction * 2f64.powi(-24),
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits >> 15 == 0 { size } else { -size }
}
