mod measures;
mod rules;
mod stripe;
mod twin;

use super::{Measurer, Measures, Thinner, Thinning};
use crate::raster::picture::Picture;
use twin::Thinned;

fn stream(algorithm: Thinning, ink: &Picture, max_width: u32) -> Thinned {
    let mut thinner = Thinner::new(algorithm, ink.width, max_width);
    let (mut rows, mut labels) = (vec![], vec![]);
    let mut emit = |row: &[u64], row_labels: &[u8]| {
        rows.push(row.to_vec());
        labels.extend_from_slice(row_labels);
    };
    ink.rows.iter().for_each(|row| thinner.push(row, &mut emit));
    thinner.finish(&mut emit);
    Thinned { skeleton: Picture { width: ink.width, rows }, labels, unfinished: thinner.unfinished() }
}

/// Through a stripe that is deep enough for the pictures of these tests.
fn skeleton(algorithm: Thinning, ink: &Picture) -> Picture {
    let thinned = stream(algorithm, ink, 40);
    assert_eq!(thinned.unfinished, 0, "{algorithm}");
    thinned.skeleton
}

fn measure(picture: &Picture) -> Measures {
    let mut measurer = Measurer::new(picture.width);
    picture.rows.iter().for_each(|row| measurer.push(row));
    measurer.finish()
}

/// Two strokes of `thickness` that cross at right angles in the middle of a square, turned by `degrees`.
fn crossing(side: u32, thickness: f64, degrees: f64) -> Picture {
    let ((sin, cos), middle) = (degrees.to_radians().sin_cos(), f64::from(side) / 2.0);
    Picture::from_fn(side, side, |x, y| {
        let (x, y) = (x as f64 - middle + 0.3, y as f64 - middle + 0.1);
        let (u, v) = ((x * cos + y * sin).abs(), (y * cos - x * sin).abs());
        u.min(v) < thickness / 2.0 && u.max(v) < 0.4 * f64::from(side)
    })
}
