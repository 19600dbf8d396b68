//! The eight ways in which a sheet can lie on a scanner.

/// How to turn the stored rows upright: first swap x and y, then mirror. Covers the eight orientations of TIFF and
/// Exif.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Orientation {
    pub(crate) transpose: bool,
    pub(crate) mirror_x: bool,
    pub(crate) mirror_y: bool,
}
