//! What counts as ink.

use std::fmt;
use std::str::FromStr;

use crate::choice::choice;
use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct InkOptions {
    pub(crate) threshold: Threshold,
    pub(crate) invert: Invert,
    pub(crate) color: Option<InkColor>,
}

/// How grey and colour become black and white. Parses from `auto` or a number from 0 to 255.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Threshold {
    /// Compare each pixel with the paper and the ink around it.
    #[default]
    Auto,
    /// Ink is darker than this level, 0 being black and 255 white. On a negative, it is lighter.
    Level(u8),
}

impl FromStr for Threshold {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.eq_ignore_ascii_case("auto") {
            return Ok(Self::Auto);
        }
        text.parse().map(Self::Level).map_err(|_| Error::usage("a threshold is `auto` or a whole number from 0 to 255"))
    }
}

impl fmt::Display for Threshold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::Level(level) => level.fmt(f),
        }
    }
}

/// Whether the sheet is a negative: light lines on a dark ground. Parses from `auto`, `yes` or `no`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Invert {
    /// Tell from the first lines on the sheet.
    #[default]
    Auto,
    /// Light is ink.
    Yes,
    /// Dark is ink.
    No,
}

choice!(Invert, "answer", Auto = "auto", Yes = "yes", No = "no");

/// One ink to lift from a colour scan. Parses from `#RRGGBB`, or `#RRGGBB:TOLERANCE`.
///
/// ```
/// let brown: runvec::InkColor = "#965a28:30".parse()?;
/// assert_eq!(brown, runvec::InkColor::new([150, 90, 40]).with_tolerance(30));
/// # Ok::<(), runvec::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct InkColor {
    /// Red, green and blue, as they are in the scan.
    pub rgb: [u8; 3],
    /// How far a pixel may lie from `rgb`, as a straight distance with each channel from 0 to 255.
    pub tolerance: u8,
}

impl InkColor {
    /// Levels: takes in the grain of printed ink, and keeps brown apart from red and grey, both about 80 away.
    const DEFAULT_TOLERANCE: u8 = 48;

    /// This colour, with a tolerance that suits printed maps.
    pub const fn new(rgb: [u8; 3]) -> Self {
        Self { rgb, tolerance: Self::DEFAULT_TOLERANCE }
    }

    /// The same colour with another tolerance.
    #[must_use]
    pub const fn with_tolerance(self, tolerance: u8) -> Self {
        Self { tolerance, ..self }
    }
}

impl FromStr for InkColor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let wrong = || Error::usage("a colour is `#RRGGBB`, or `#RRGGBB:N` with a tolerance N from 0 to 255");
        let (hex, tolerance) = text.split_once(':').map_or((text, None), |(hex, rest)| (hex, Some(rest)));
        let hex = hex.strip_prefix('#').unwrap_or(hex);
        if hex.len() != 6 || !hex.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return Err(wrong());
        }
        let [_, red, green, blue] = u32::from_str_radix(hex, 16).map_err(|_| wrong())?.to_be_bytes();
        let tolerance: u8 = tolerance.map_or(Ok(Self::DEFAULT_TOLERANCE), str::parse).map_err(|_| wrong())?;
        Ok(Self { rgb: [red, green, blue], tolerance })
    }
}

impl fmt::Display for InkColor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.rgb;
        write!(f, "#{red:02x}{green:02x}{blue:02x}:{}", self.tolerance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_parse_what_they_display() {
        for threshold in [Threshold::Auto, Threshold::Level(0), Threshold::Level(255)] {
            assert_eq!(threshold.to_string().parse::<Threshold>().unwrap(), threshold);
        }
        for invert in [Invert::Auto, Invert::Yes, Invert::No] {
            assert_eq!(invert.to_string().parse::<Invert>().unwrap(), invert);
        }
        let color = InkColor::new([1, 171, 255]).with_tolerance(7);
        assert_eq!(color.to_string().parse::<InkColor>().unwrap(), color);
        assert_eq!("01ABff".parse::<InkColor>().unwrap(), InkColor::new([1, 171, 255]));
    }

    #[test]
    fn mistyped_options_are_refused() {
        assert!("256".parse::<Threshold>().is_err());
        assert!("maybe".parse::<Invert>().unwrap_err().to_string().contains("auto, yes, no"));
        for text in ["", "#fff", "#+12345", "#12345é", "#123456:", "#123456:300"] {
            assert!(text.parse::<InkColor>().is_err(), "{text}");
        }
    }
}
