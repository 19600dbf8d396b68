//! The many ways to store a row of pixels, brought down to four.

use std::fmt;

use crate::raster::scanline::{BLACK, Rgba, WHITE};

/// What the first samples of a pixel mean.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Colors {
    BlackIsZero,
    WhiteIsZero,
    /// An index beyond the palette is black.
    Palette(Vec<Rgba>),
    Rgb,
    /// With the weights of red and blue in the luma.
    YCbCr([f32; 2]),
    Cmyk,
    /// With 0 for full ink.
    InvertedCmyk,
}

impl Colors {
    pub(super) fn channels(&self) -> usize {
        match self {
            Self::BlackIsZero | Self::WhiteIsZero | Self::Palette(_) => 1,
            Self::Rgb | Self::YCbCr(_) => 3,
            Self::Cmyk | Self::InvertedCmyk => 4,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Alpha {
    Opaque,
    /// The sample at this index, with the colour not multiplied by it.
    Straight(usize),
    Premultiplied(usize),
    /// Pixels whose colour samples have these values are transparent.
    Key([u16; 3]),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Number {
    Unsigned,
    /// With the sign bit flipped, so that the stored values are in order.
    Signed,
    Float,
}

/// Samples are packed with the most significant bit first, and each row starts on a byte.
#[derive(Debug, Clone)]
pub(super) struct PixelFormat {
    pub(super) colors: Colors,
    /// Per sample: 1 to 16, 32 or 64. Samples of several bytes are big-endian.
    pub(super) bits: u8,
    pub(super) number: Number,
    /// Pixels with this value in every channel are transparent.
    pub(super) no_data: Option<f64>,
    /// Per pixel: the colour's channels, then any others.
    pub(super) samples: usize,
    /// The value of a sample at full strength, if it has no more than 16 bits.
    pub(super) max: u16,
    pub(super) alpha: Alpha,
}

impl PixelFormat {
    pub(super) fn new(colors: Colors, bits: u8) -> Self {
        let (samples, max) = (colors.channels(), u16::MAX >> 16u8.saturating_sub(bits));
        Self { samples, colors, bits, number: Number::Unsigned, no_data: None, max, alpha: Alpha::Opaque }
    }

    /// Whether the depth alone says which values are black and white.
    pub(super) fn has_nominal_range(&self) -> bool {
        self.bits <= 16 && self.number != Number::Float
    }

    /// What is added to a whole number to store it.
    pub(super) fn bias(&self) -> f64 {
        if self.number == Number::Signed { 2f64.powi(i32::from(self.bits) - 1) } else { 0.0 }
    }

    /// With the no-data value as a transparent colour, for samples with a nominal range.
    pub(super) fn keyed(mut self) -> Self {
        let stored = self.no_data.take().map(|value| value + self.bias());
        match (stored.filter(|&value| f64::from(value as u16) == value), &mut self.colors) {
            (Some(index), Colors::Palette(palette)) => {
                palette.resize(palette.len().max(index as usize + 1), BLACK);
                palette[index as usize][3] = 0;
            }
            (Some(value), _) if self.alpha == Alpha::Opaque => self.alpha = Alpha::Key([value as u16; 3]),
            _ => {}
        }
        self
    }

    /// With one more sample, for alpha.
    pub(super) fn with_alpha(self) -> Self {
        Self { samples: self.samples + 1, alpha: Alpha::Straight(self.samples), ..self }
    }

    pub(super) fn row_bytes(&self, width: u32) -> usize {
        (width as usize * self.samples * usize::from(self.bits)).div_ceil(8)
    }

    /// For pure black and white, whether a 1 is black.
    pub(super) fn one_is_black(&self) -> Option<bool> {
        match &self.colors {
            _ if self.bits != 1 || self.samples != 1 || self.alpha != Alpha::Opaque => None,
            Colors::BlackIsZero => Some(false),
            Colors::WhiteIsZero => Some(true),
            Colors::Palette(palette) if palette.starts_with(&[BLACK, WHITE]) => Some(false),
            Colors::Palette(palette) if palette.starts_with(&[WHITE, BLACK]) => Some(true),
            _ => None,
        }
    }
}

impl fmt::Display for PixelFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colors = match self.colors {
            _ if self.one_is_black().is_some() => "black and white",
            Colors::BlackIsZero | Colors::WhiteIsZero => "grey",
            Colors::Palette(_) => "palette",
            Colors::Rgb => "RGB",
            Colors::YCbCr(_) => "YCbCr",
            Colors::Cmyk | Colors::InvertedCmyk => "CMYK",
        };
        let number = match self.number {
            Number::Unsigned => "",
            Number::Signed => "signed ",
            Number::Float => "floating-point ",
        };
        write!(f, "{}-bit {number}{colors}{}", self.bits, if self.alpha == Alpha::Opaque { "" } else { " with alpha" })
    }
}
