//! What is known of a page before its first row.

use crate::geometry::{GeoTags, Orientation, PagePlace};

#[derive(Debug, Clone, Default)]
pub(crate) struct Header {
    /// The size in pixels, as the rows arrive. Neither is 0.
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// Dots per inch along a row and down the rows, if the file states them. Finite and positive.
    pub(crate) dpi: Option<[f64; 2]>,
    pub(crate) orientation: Orientation,
    /// Set where the file has pages of its own. The orientation is then the nearest to it.
    pub(crate) place: Option<PagePlace>,
    pub(crate) geo_tags: GeoTags,
    /// The file format, as people call it.
    pub(crate) format: &'static str,
    /// The pixels and their compression, in words.
    pub(crate) encoding: String,
    /// How many pages the file has, unless only the end of a pipe will tell.
    pub(crate) pages: Option<u32>,
    /// Why these bytes, sent down a pipe, would have to arrive in full before the first row; `None` if they stream.
    pub(crate) cannot_stream: Option<&'static str>,
}

/// Dots per inch from dots per unit, or `None` unless both are positive. Metric units cannot state a whole number
/// of dots per inch, so a value that near to one is taken to mean it.
pub(super) fn dpi_from(dots_per_unit: [f64; 2], units_per_inch: f64) -> Option<[f64; 2]> {
    /// Dots per inch: one dot per metre, the step in which PNG and BMP count.
    const ROUNDING: f64 = 0.0254;
    let dpi = dots_per_unit.map(|dots| dots * units_per_inch);
    let dpi = dpi.map(|dpi| if (dpi - dpi.round()).abs() <= ROUNDING { dpi.round() } else { dpi });
    dpi.iter().all(|dpi| dpi.is_finite() && *dpi > 0.0).then_some(dpi)
}

impl Orientation {
    /// From the value of the TIFF and Exif tag. Values outside 1 to 8 mean upright.
    pub(super) fn from_tag(value: u64) -> Self {
        Self {
            transpose: matches!(value, 5..=8),
            mirror_x: matches!(value, 2 | 3 | 6 | 7),
            mirror_y: matches!(value, 3 | 4 | 7 | 8),
        }
    }
}
