//! Fits control points with a transform other than the affine one.

use crate::error::{Error, Result};
use crate::geometry::{Affine, Basis, Point, Px, Transform, Vector, Warp};

/// A thin-plate spline costs the cube of its points to fit, and all of them for each vertex.
const MOST_SPLINE_POINTS: usize = 1000;
/// A pivot below this, among terms of about 1, means that the points do not settle the transform.
const LEAST_PIVOT: f64 = 1e-11;
/// The sheet is searched for folds in this many steps each way.
const FOLD_STEPS: u32 = 24;

pub(super) fn check_count(transform: Transform, count: usize) -> Result<()> {
    let least = match transform {
        Transform::Helmert => 2,
        Transform::Affine | Transform::ThinPlateSpline => 3,
        Transform::Projective => 4,
        Transform::Polynomial2 => 6,
        Transform::Polynomial3 => 10,
    };
    if count < least {
        let text = format!("--transform {transform} needs at least {least} control points, and there are {count}");
        return Err(Error::bad_file(text));
    }
    if transform == Transform::ThinPlateSpline && count > MOST_SPLINE_POINTS {
        return Err(Error::limit(format!(
            "--transform tps takes up to {MOST_SPLINE_POINTS} control points, not {count}"
        )));
    }
    Ok(())
}

fn means(points: &[(Px, Point)]) -> (Px, Point) {
    let step = |(pixel, map): (Px, Point), (count, next): (u32, &(Px, Point))| {
        (pixel.lerp(next.0, f64::from(count).recip()), map.lerp(next.1, f64::from(count).recip()))
    };
    (1..).zip(points).fold(Default::default(), step)
}

/// Rows run down and the map's y up, so it mirrors, unless three points or more say otherwise.
pub(super) fn helmert(points: &[(Px, Point)]) -> Affine {
    let (pixel_mean, map_mean) = means(points);
    let [mirrored, direct] = [-1.0, 1.0].map(|sign: f64| {
        let (mut turn, mut spread) = (Vector::default(), 0.0);
        for &(pixel, map) in points {
            let (from, to) =
                (Vector::new(pixel.x - pixel_mean.x, sign * (pixel.y - pixel_mean.y)), map.minus(map_mean));
            (turn, spread) = (turn + Vector::new(from.dot(to), from.cross(to)), spread + from.dot(from));
        }
        let (x_axis, y_axis) = (turn * spread.recip(), turn.perpendicular() * (sign / spread));
        Affine::new(x_axis, y_axis, map_mean + -(x_axis * pixel_mean.x + y_axis * pixel_mean.y))
    });
    // The one that fits worse shrinks the sheet.
    if direct.scale() > 1.01 * mirrored.scale() { direct } else { mirrored }
}

/// `None` for the transforms that do not bend.
pub(super) fn warp(transform: Transform, points: &[(Px, Point)], size: [u32; 2]) -> Result<Option<Warp>> {
    let (middle, origin) = means(points);
    let reach = points.iter().map(|(pixel, _)| pixel.distance(middle)).fold(f64::MIN_POSITIVE, f64::max);
    let to_unit = Affine::scaling(reach.recip(), reach.recip(), Px::new(-middle.x / reach, -middle.y / reach));
    let links: Vec<(Px, Vector)> =
        points.iter().map(|&(pixel, map)| (to_unit.apply(pixel), map.minus(origin))).collect();
    let (mut basis, mut perspective) = (Basis { order: 1, centres: Vec::new() }, Vector::default());
    let weights = match transform {
        Transform::Helmert | Transform::Affine => return Ok(None),
        Transform::Projective => projective(&links, &mut perspective),
        Transform::Polynomial2 | Transform::Polynomial3 => {
            basis.order = if transform == Transform::Polynomial2 { 2 } else { 3 };
            least_squares(links.iter().map(|&(at, moved)| (basis.terms(at).collect(), moved)))
        }
        Transform::ThinPlateSpline => {
            basis.centres = links.iter().map(|&(at, _)| at).collect();
            // Far away the kernels cancel, and the sheet is flat.
            let flat = (0..3).map(|term| {
                let kernels = basis.centres.iter().map(|at| [1.0, at.x, at.y][term]);
                ([0.0; 3].into_iter().chain(kernels).collect(), Vector::default())
            });
            solve(links.iter().map(|&(at, moved)| (basis.terms(at).collect(), moved)).chain(flat).collect())
        }
    };
    let weights = weights.ok_or_else(|| {
        Error::bad_file(format!(
            "the control points do not settle --transform {transform}: some are the same, or too many lie in line"
        ))
    })?;
    let warp = Warp { to_unit, basis, weights, perspective, origin };
    let [across, down] = size.map(|side| f64::from(side) / f64::from(FOLD_STEPS));
    let grid = (0..=FOLD_STEPS)
        .flat_map(|x| (0..=FOLD_STEPS).map(move |y| Px::new(f64::from(x) * across, f64::from(y) * down)));
    let mirrors = warp.tangent(middle).mirrors();
    if grid.map(|at| warp.tangent(at)).any(|local| !local.is_regular() || local.mirrors() != mirrors) {
        return Err(Error::bad_file(format!(
            "--transform {transform} folds the sheet over; check the control points, add some near the corners, or take a \
             simpler transform"
        )));
    }
    Ok(Some(warp))
}

fn projective(links: &[(Px, Vector)], perspective: &mut Vector) -> Option<Vec<Vector>> {
    let reach = links.iter().map(|(_, moved)| moved.length()).fold(f64::MIN_POSITIVE, f64::max);
    let equations = links.iter().flat_map(|&(Px { x, y, .. }, moved)| {
        let Vector { x: east, y: north } = moved * reach.recip();
        [
            (vec![1.0, x, y, 0.0, 0.0, 0.0, -east * x, -east * y], Vector::new(east, 0.0)),
            (vec![0.0, 0.0, 0.0, 1.0, x, y, -north * x, -north * y], Vector::new(north, 0.0)),
        ]
    });
    let found = least_squares(equations)?;
    *perspective = Vector::new(found[6].x, found[7].x);
    Some((0..3).map(|term| Vector::new(found[term].x, found[term + 3].x) * reach).collect())
}

/// The factors of the unknowns, and what their sum should be.
type Equation = (Vec<f64>, Vector);

fn least_squares(equations: impl Iterator<Item = Equation>) -> Option<Vec<Vector>> {
    let mut normal: Vec<Equation> = Vec::new();
    for (factors, value) in equations {
        normal.resize(factors.len(), (vec![0.0; factors.len()], Vector::default()));
        for ((row, sum), &own) in normal.iter_mut().zip(&factors) {
            row.iter_mut().zip(&factors).for_each(|(cell, other)| *cell += own * other);
            *sum = *sum + value * own;
        }
    }
    solve(normal)
}

/// Gauss and Jordan's elimination, with the largest pivot of each column.
fn solve(mut equations: Vec<Equation>) -> Option<Vec<Vector>> {
    for column in 0..equations.len() {
        let size = |row: &usize| equations[*row].0[column].abs();
        let best = (column..equations.len()).max_by(|one, other| size(one).total_cmp(&size(other)))?;
        equations.swap(column, best);
        let (pivot, value) = equations[column].clone();
        (pivot[column].abs() > LEAST_PIVOT).then_some(())?;
        for (_, (row, sum)) in equations.iter_mut().enumerate().filter(|&(row, _)| row != column) {
            let share = row[column] / pivot[column];
            row.iter_mut().zip(&pivot).skip(column).for_each(|(cell, other)| *cell -= share * other);
            *sum = *sum - value * share;
        }
    }
    Some(equations.iter().enumerate().map(|(column, (row, sum))| *sum * row[column].recip()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid(truth: impl Fn(f64, f64) -> (f64, f64)) -> Vec<(Px, Point)> {
        let at = |step: u32| Px::new(f64::from(step % 4 * 300 + step), f64::from(step / 4 * 250));
        (0..16).map(at).map(|at| (at, Point::new(5e5 + truth(at.x, at.y).0, 6e6 + truth(at.x, at.y).1))).collect()
    }

    #[test]
    fn each_warp_gives_back_one_of_its_own_kind_both_ways() {
        type Truth = fn(f64, f64) -> (f64, f64);
        let truths: [(Transform, Truth); 4] = [
            (Transform::Projective, |x, y| ((2.0 * x + 0.1 * y) / (1.0 + 1e-4 * y), -2.0 * y / (1.0 + 1e-4 * y))),
            (Transform::Polynomial2, |x, y| (x + 1e-4 * y * y, 5e-5 * x * y - y)),
            (Transform::Polynomial3, |x, y| (x + 1e-7 * y * y * x, 5e-8 * x * x * x - y)),
            (Transform::ThinPlateSpline, |x, y| (x + 0.2 * y, -y)),
        ];
        for (transform, truth) in truths {
            let warp = warp(transform, &grid(truth), [1000, 800]).unwrap().unwrap();
            let (at, (x, y)) = (Px::new(431.0, 97.0), truth(431.0, 97.0));
            assert!(warp.apply(at).distance(Point::new(5e5 + x, 6e6 + y)) < 1e-6, "{transform}");
            assert!(warp.invert(warp.apply(at), Px::default()).distance(at) < 1e-3, "{transform}");
        }
    }

    #[test]
    fn two_points_settle_a_helmert_with_north_up() {
        let fit = helmert(&[(Px::new(0.0, 0.0), Point::new(10.0, 50.0)), (Px::new(5.0, 0.0), Point::new(20.0, 50.0))]);
        assert!(fit.apply(Px::new(0.0, 5.0)).distance(Point::new(10.0, 40.0)) < 1e-9);
    }

    #[test]
    fn points_that_settle_nothing_or_fold_the_sheet_are_refused() {
        let said = |transform, points: &[_]| warp(transform, points, [1000, 800]).unwrap_err().to_string();
        assert!(said(Transform::Polynomial2, &grid(|x, y| (x, -y))[..8]).contains("in line"));
        assert!(said(Transform::Polynomial2, &grid(|x, y| (x - 1e-3 * x * x, -y))).contains("folds"));
        assert!(check_count(Transform::Polynomial3, 9).unwrap_err().to_string().contains("at least 10"));
    }
}
