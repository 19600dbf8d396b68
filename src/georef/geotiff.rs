//! Where the GeoTIFF tags put the pixels.

use super::keys::Keys;
use crate::geometry::{Affine, GeoTags, Point, Px, Vector};

const RASTER_TYPE: u16 = 1025;
const PIXEL_IS_POINT: u16 = 2;

pub(super) enum Placing {
    Transform(Affine),
    TiePoints(Vec<(Px, Point)>),
}

pub(super) fn placing(tags: &GeoTags) -> Option<Placing> {
    // Whole raster coordinates name a pixel's corner, unless pixels are points: then its centre.
    let shift = if Keys(tags).whole(RASTER_TYPE) == Some(PIXEL_IS_POINT) { 0.5 } else { 0.0 };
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
