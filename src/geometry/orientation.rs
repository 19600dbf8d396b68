//! The eight ways in which a sheet can lie on a scanner, and the many in which a scan can lie on a page.

use super::Affine;

/// How to turn the stored rows upright: first swap x and y, then mirror. Covers the eight orientations of TIFF and
/// Exif.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Orientation {
    pub(crate) transpose: bool,
    pub(crate) mirror_x: bool,
    pub(crate) mirror_y: bool,
}

/// Where the pixels lie on a page that has a size of its own, as in a PDF.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PagePlace {
    /// From the stored pixels to millimetres, y up, from the bottom-left corner of the page as it is shown.
    pub(crate) to_paper: Affine,
    pub(crate) size_mm: [f64; 2],
}
