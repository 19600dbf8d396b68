//! An askew sheet, turned back.

use std::f64::consts::FRAC_PI_2;

use runvec::{Curve, Point};

use crate::canvas::{Canvas, Xy, polar};
use crate::found::Found;

/// A frame with a stem, a line at 3 degrees, two parallel ones and two circles, turned about the sheet's middle.
fn askew(degrees: f64, join: bool) -> Found {
    let turn = f64::to_radians(degrees);
    let at = |(x, y): Xy| polar(polar((600.0, 450.0), x - 600.0, turn), y - 450.0, turn + FRAC_PI_2);
    let mut canvas = Canvas::new(1200, 900);
    canvas.path(&[(100.0, 100.0), (1100.0, 100.0), (1100.0, 800.0), (100.0, 800.0), (100.0, 100.0)].map(at), 4.0);
    for line in [
        [(300.0, 100.0), (300.5, 300.0)],
        [(400.0, 200.0), (1000.0, 231.4)],
        [(200.0, 400.0), (400.0, 700.0)],
        [(260.0, 400.0), (461.0, 700.0)],
    ] {
        canvas.path(&line.map(at), 3.0);
    }
    canvas.circle(at((800.0, 550.0)), 150.0, 4.0).circle(at((800.7, 550.0)), 80.0, 4.0);
    canvas.convert_in_full(|options| (options.deskew, options.join) = (true, join))
}

fn ends(found: &Found, from: Xy, to: Xy) -> [Point; 2] {
    let Curve::Line { start, end } = found.line(from, to, 2.5).curve else { unreachable!() };
    if start.y < end.y { [start, end] } else { [end, start] }
}

#[test]
fn level_upright_parallel_and_concentric_are_exact_and_ends_still_meet() {
    for degrees in [0.0, 0.8, -4.0] {
        let found = askew(degrees, false);
        found.assert_counts(10, 0);
        let (base, stem) =
            (ends(&found, (100.0, 100.0), (1100.0, 100.0)), ends(&found, (300.0, 100.0), (300.0, 300.0)));
        assert!(
            [base[0].y - base[1].y, stem[0].x - stem[1].x, stem[0].y - base[0].y].iter().all(|off| off.abs() < 1e-9)
        );
        let angle = |from, to| {
            let [start, end] = ends(&found, from, to);
            (end.y - start.y).atan2(end.x - start.x).to_degrees()
        };
        assert!((angle((400.0, 200.0), (1000.0, 231.4)) - 3.0).abs() < 0.05);
        assert!((angle((200.0, 400.0), (400.0, 700.0)) - angle((260.0, 400.0), (461.0, 700.0))).abs() < 1e-9);
        let centres = [150.0, 80.0].map(|radius| found.circle((800.0, 550.0), radius, 1.0).curve.bounds());
        let [outer, inner]: [Point; 2] = centres.map(|it| Point::new(it.min.x + it.max.x, it.min.y + it.max.y));
        assert!(outer.distance(inner) < 1e-9);
    }
}

#[test]
fn the_sides_of_a_joined_profile_are_level_and_upright_too() {
    let found = askew(1.3, true);
    let frame = found
        .strokes
        .iter()
        .find_map(|it| if let Curve::Polyline { vertices, closed: true } = &it.curve { Some(vertices) } else { None });
    let corners: Vec<Point> = frame.unwrap().iter().map(|vertex| vertex.at).collect();
    assert_eq!(corners.len(), 4);
    assert!(
        corners
            .iter()
            .zip(corners.iter().cycle().skip(1))
            .all(|(a, b)| (a.x - b.x).abs().min((a.y - b.y).abs()) < 1e-9)
    );
}
