//! A length as the user gives it.

use std::fmt;
use std::str::FromStr;

use super::MM_PER_INCH;
use crate::error::Error;

/// A length on the sheet. Parses from `12px`, `0.8mm` or `0`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Length {
    /// In pixels.
    Px(f64),
    /// In millimetres on paper.
    Mm(f64),
}

impl Length {
    pub(crate) fn pixels(self, dpi: f64) -> f64 {
        match self {
            Self::Px(pixels) => pixels,
            Self::Mm(mm) => mm * dpi / MM_PER_INCH,
        }
    }
}

impl FromStr for Length {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim().to_ascii_lowercase();
        let number = |digits: &str| digits.trim().parse::<f64>().ok().filter(|n| n.is_finite() && *n >= 0.0);
        let length = match (text.strip_suffix("px"), text.strip_suffix("mm")) {
            (Some(digits), _) => number(digits).map(Self::Px),
            (_, Some(digits)) => number(digits).map(Self::Mm),
            _ => number(&text).filter(|&n| n == 0.0).map(Self::Px),
        };
        length.ok_or_else(|| Error::usage("a length has a unit, as in 12px or 0.8mm, or is 0"))
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Px(pixels) => write!(f, "{pixels}px"),
            Self::Mm(mm) => write!(f, "{mm}mm"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_needs_a_unit_unless_it_is_zero() {
        assert_eq!("12px".parse::<Length>().unwrap(), Length::Px(12.0));
        assert_eq!("0.8 MM".parse::<Length>().unwrap(), Length::Mm(0.8));
        assert_eq!("0".parse::<Length>().unwrap().pixels(300.0), 0.0);
        for wrong in ["12", "-1px", "nanmm", "infpx", "px", "1in", ""] {
            assert!(wrong.parse::<Length>().is_err(), "{wrong}");
        }
    }
}
