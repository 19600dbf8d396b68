//! What is known of the result before its first shape.

use std::sync::Arc;

use super::{Affine, Bounds, Crs, Point, Px, Warp};
use crate::choice::choice;

pub(crate) const MM_PER_INCH: f64 = 25.4;
/// Taken for a scan whose resolution is unknown or in doubt.
pub(crate) const ASSUMED_DPI: f64 = 300.0;
/// Below this a stated resolution is a screen's default, not a scanner's setting.
pub(crate) const LEAST_SCAN_DPI: f64 = 100.0;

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

choice!(Units, "unit", Mm = "mm", In = "in", Px = "px");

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
    /// By how much the drawing was turned on the scan, anticlockwise, if it has been turned back.
    pub skew_degrees: Option<f64>,
    /// The inks that are traced one after the other. Empty unless [`Options::inks`](crate::Options::inks) asks for any.
    pub inks: Vec<Ink>,
    /// Whether lettering is read, so that a file needs layers for it.
    pub(crate) has_text: bool,
    /// In place of `from_pixels`, which is then the nearest affine transform.
    pub(crate) warp: Option<Arc<Warp>>,
    /// Whether nothing is set apart, so that a file needs no layers for it.
    pub(crate) is_plain: bool,
    /// From the traced pixels to the result.
    pub(crate) from_pixels: Affine,
    /// From the traced pixels to millimetres on the upright paper, y up.
    pub(crate) pixels_to_paper: Affine,
}

impl Sheet {
    /// The way from the result back to the traced pixels.
    pub(crate) fn to_pixels(&self) -> impl Fn(Point) -> Px + use<> {
        let (back, warp) = (self.from_pixels.inverse(), self.warp.clone());
        move |at| warp.as_ref().map_or_else(|| back.apply(at), |warp| warp.invert(at, back.apply(at)))
    }
}

/// One ink of a colour scan.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ink {
    /// Unique on its sheet, such as `brown`: up to 16 small ASCII letters, digits, `_` and `-`.
    pub name: String,
    /// Red, green and blue.
    pub rgb: [u8; 3],
}

impl Ink {
    /// Its colour as `#rrggbb`.
    pub fn hex(&self) -> String {
        hex(self.rgb)
    }
}

pub(crate) fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// From 0 at red, through green and blue, to 360.
pub(crate) fn hue_degrees(rgb: [u8; 3]) -> f64 {
    let [red, green, blue] = rgb.map(f64::from);
    (3f64.sqrt() * (green - blue)).atan2(2.0 * red - green - blue).to_degrees().rem_euclid(360.0)
}
