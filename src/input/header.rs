//! What is known of a page before its first row.

pub(crate) use crate::geometry::Orientation;

#[derive(Debug, Clone, Default)]
pub(crate) struct Header {
    /// The size in pixels, as the rows arrive. Neither is 0.
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// Dots per inch along a row and down the rows, if the file states them. Finite and positive.
    pub(crate) dpi: Option<[f64; 2]>,
    pub(crate) orientation: Orientation,
    pub(crate) geo_tags: GeoTags,
}

/// The GeoTIFF tags as stored; each is empty where the file has none.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct GeoTags {
    pub(crate) pixel_scale: Vec<f64>,
    pub(crate) tie_points: Vec<f64>,
    pub(crate) transformation: Vec<f64>,
    pub(crate) key_directory: Vec<u16>,
    pub(crate) double_params: Vec<f64>,
    pub(crate) ascii_params: String,
}
