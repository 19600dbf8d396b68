//! Resolution and orientation, from the directory of a TIFF or from the one that JPEG and PNG files carry.

use super::directory::{Directory, Tag, TiffFile};
use crate::geometry::Orientation;
use crate::input::header::dpi_from;
use crate::input::source::Source;

#[derive(Debug, Default)]
pub(super) struct Exif {
    pub(super) dpi: Option<[f64; 2]>,
    pub(super) orientation: Orientation,
}

pub(super) fn read_exif(bytes: &[u8]) -> Option<Exif> {
    let (file, first) = TiffFile::open(Source::pipe(std::io::Cursor::new(bytes.to_vec()))).ok()?;
    let directory = file.directory_at(first).ok()?;
    Some(Exif { dpi: dpi(&directory), orientation: orientation(&directory) })
}

/// A damaged resolution is a missing one.
pub(super) fn dpi(directory: &Directory) -> Option<[f64; 2]> {
    let resolution = |tag: Tag| directory.reals(tag).ok()?.first().copied();
    let across = resolution(Tag::XResolution)?;
    let units_per_inch: f64 = match directory.integer(Tag::ResolutionUnit).ok()? {
        None | Some(2) => 1.0,
        Some(3) => 2.54,
        Some(_) => return None,
    };
    dpi_from([across, resolution(Tag::YResolution).unwrap_or(across)], units_per_inch)
}

pub(super) fn orientation(directory: &Directory) -> Orientation {
    Orientation::from_tag(directory.integer(Tag::Orientation).ok().flatten().unwrap_or(1))
}
