//! GeoTIFF tags.

use crate::geometry::{Affine, GeoTags, Point, Px, Vector};

const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_SYSTEM: u16 = 2048;
const PROJECTED_SYSTEM: u16 = 3072;
const PROJECTED: u16 = 1;
const PIXEL_IS_POINT: u16 = 2;
/// Codes from here on are not EPSG's.
const USER_DEFINED: u16 = 32767;

pub(super) enum Placing {
    Transform(Affine),
    TiePoints(Vec<(Px, Point)>),
}

/// The value of a key that is stored in the directory itself.
fn key(tags: &GeoTags, id: u16) -> Option<u16> {
    tags.key_directory.chunks_exact(4).skip(1).find(|entry| entry[..2] == [id, 0]).map(|entry| entry[3])
}

pub(super) fn placing(tags: &GeoTags) -> Option<Placing> {
    // Whole raster coordinates name a pixel's corner, unless pixels are points: then its centre.
    let shift: f64 = if key(tags, RASTER_TYPE) == Some(PIXEL_IS_POINT) { 0.5 } else { 0.0 };
    let through = |x_axis: Vector, y_axis: Vector, (pixel, map): (Px, Point)| {
        Placing::Transform(Affine::new(x_axis, y_axis, map + -(x_axis * pixel.x + y_axis * pixel.y)))
    };
    let ties = tags
        .tie_points
        .chunks_exact(6)
        .map(|tie| (Px::new(tie[0] + shift, tie[1] + shift), Point::new(tie[3], tie[4])));
    let ties: Vec<(Px, Point)> = ties.collect();
    match (&tags.transformation[..], &tags.pixel_scale[..], &ties[..]) {
        (&[a, b, _, x, d, e, _, y, ..], ..) => {
            Some(through(Vector::new(a, d), Vector::new(b, e), (Px::new(shift, shift), Point::new(x, y))))
        }
        (_, &[across, down, ..], &[tie, ..]) if across != 0.0 => {
            Some(through(Vector::new(across, 0.0), Vector::new(0.0, -down), tie))
        }
        (.., []) => None,
        _ => Some(Placing::TiePoints(ties)),
    }
}

/// Whether the file says anything of a reference system.
pub(super) fn names_system(tags: &GeoTags) -> bool {
    [MODEL_TYPE, GEOGRAPHIC_SYSTEM, PROJECTED_SYSTEM]
        .into_iter()
        .any(|id| key(tags, id).is_some_and(|value| value != 0))
}

pub(super) fn epsg(tags: &GeoTags) -> Option<u32> {
    // A projection of the file's own still names the geographic system that it is based on.
    let is_projected: bool = key(tags, MODEL_TYPE) == Some(PROJECTED) || key(tags, PROJECTED_SYSTEM).is_some();
    let code: u16 = key(tags, if is_projected { PROJECTED_SYSTEM } else { GEOGRAPHIC_SYSTEM })?;
    (1..USER_DEFINED).contains(&code).then_some(code.into())
}
