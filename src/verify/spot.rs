//! A mark too short to have a skeleton, as one touch of a round pen.

use std::f64::consts::PI;

use crate::geometry::approx::{Model, Moments};
use crate::geometry::{Px, Sample, plot_segment};
use crate::raster::Tile;

/// The pen has moved if the mark is longer than it is wide by this share.
const MOVED: f64 = 0.45;
/// Plot and ink may differ by the roughness of the edge: by these pixels, and as many for each pixel of its size. A
/// square of 9 px differs from its circle by more.
const ROUGHNESS: [f64; 2] = [5.0, 0.65];

/// The ends of the stroke, which are the same for a dot, and its width. `plot` is scratch space.
pub(super) fn touch_of_pen(tile: &Tile, plot: &mut Tile) -> Option<([Px; 2], f64)> {
    let rect = tile.rect();
    let origin = Px::new(rect.left.into(), rect.top.into());
    let pixels = || {
        let row = |y: i32| tile.runs(y).flatten().map(move |x| Px::new(f64::from(x) + 0.5, f64::from(y) + 0.5));
        (rect.top..rect.bottom).flat_map(row)
    };
    let sums: Moments = pixels().fold(Moments::default(), |sums, at| sums.with(&Sample::new(at, 0.0, 1.0), origin));
    let (fit, area) = (sums.line(origin), sums.weight);
    let Model::Line { point, direction } = fit.model else { return None };
    let along: f64 = pixels().map(|at| direction.dot(at - point).powi(2)).sum();
    // Each pixel is a square, which adds a twelfth to the variance.
    let aspect = ((along / area + 1.0 / 12.0) / (fit.error / area + 1.0 / 12.0)).sqrt();
    let moved = if aspect > 1.0 + MOVED { aspect - 1.0 } else { 0.0 };
    let width = (area / (PI / 4.0 + moved)).sqrt();
    let ends = [-0.5, 0.5].map(|side| point + direction * (side * moved * width));
    plot.reset(rect.grown(2));
    plot_segment(ends, width / 2.0, |y, span| plot.fill(y, span, true));
    let differing = tile.count() + plot.count() - 2 * tile.count_in(|x, y| plot.window(x, y));
    (f64::from(differing) <= ROUGHNESS[0] + ROUGHNESS[1] * f64::from(rect.size())).then_some((ends, width))
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::checked;

    #[test]
    fn a_dash_too_short_for_a_line_is_a_solid() {
        checked("line 4 50,50 53,50").shows("1 solid; 0 area");
    }

    #[test]
    fn a_square_is_no_dot() {
        checked("box 50,50 61,61").shows("0 dot; 1 area");
    }
}
