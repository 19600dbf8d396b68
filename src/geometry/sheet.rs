//! What is known of the result before its first shape.

use std::fmt;
use std::str::FromStr;

use super::{Affine, Bounds, Crs};
use crate::error::Error;

/// The unit of length of a result that is not georeferenced.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Units {
    /// Millimetres: `mm`.
    #[default]
    Mm,
    /// Inches: `in`.
    In,
    /// Pixels of the scan: `px`.
    Px,
}

impl FromStr for Units {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let known =
            [Self::Mm, Self::In, Self::Px].into_iter().find(|units| text.eq_ignore_ascii_case(&units.to_string()));
        known.ok_or_else(|| Error::usage(format!("unknown units '{text}'; choose from mm, in, px")))
    }
}

impl fmt::Display for Units {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Mm => "mm",
            Self::In => "in",
            Self::Px => "px",
        })
    }
}

/// The scanned sheet, in the coordinates of the result.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Sheet {
    /// The name of the scan.
    pub name: String,
    /// The rectangle that holds the sheet.
    pub bounds: Bounds,
    /// The unit of all coordinates, or `None` for map coordinates.
    pub units: Option<Units>,
    /// The width and height of the upright paper, in millimetres.
    pub paper_mm: [f64; 2],
    /// The side of a pixel, in the unit of the coordinates.
    pub pixel_size: f64,
    /// The reference system of map coordinates, if known.
    pub crs: Option<Crs>,
    /// Which georeferencing was used and how well it fits, in words.
    pub georeferencing: Option<String>,
    /// From the traced pixels to the result.
    pub(crate) from_pixels: Affine,
    /// From the traced pixels to millimetres on the upright paper, y up.
    pub(crate) pixels_to_paper: Affine,
}
