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
}

impl Colors {
    pub(super) fn channels(&self) -> usize {
        match self {
            Self::BlackIsZero | Self::WhiteIsZero | Self::Palette(_) => 1,
            Self::Rgb | Self::YCbCr(_) => 3,
            Self::Cmyk => 4,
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

/// Samples are packed with the most significant bit first, and each row starts on a byte.
#[derive(Debug, Clone)]
pub(super) struct PixelFormat {
    pub(super) colors: Colors,
    /// Per sample, 1 to 16. Samples of 16 bits are big-endian.
    pub(super) bits: u8,
    /// Per pixel: the colour's channels, then any others.
    pub(super) samples: usize,
    /// The value of a sample at full strength.
    pub(super) max: u16,
    pub(super) alpha: Alpha,
}

impl PixelFormat {
    pub(super) fn new(colors: Colors, bits: u8) -> Self {
        Self { samples: colors.channels(), colors, bits, max: u16::MAX >> (16 - bits), alpha: Alpha::Opaque }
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
        let colors: &str = match self.colors {
            _ if self.one_is_black().is_some() => "black and white",
            Colors::BlackIsZero | Colors::WhiteIsZero => "grey",
            Colors::Palette(_) => "palette",
            Colors::Rgb => "RGB",
            Colors::YCbCr(_) => "YCbCr",
            Colors::Cmyk => "CMYK",
        };
        write!(f, "{}-bit {colors}{}", self.bits, if self.alpha == Alpha::Opaque { "" } else { " with alpha" })
    }
}
