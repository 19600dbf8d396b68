//! An askew sheet, turned back.

use std::f64::consts::FRAC_PI_2;

use runvec::{Curve, Mode, Point};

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

/// By how many degrees the sheet is turned back.
fn skew(canvas: &Canvas, mode: Mode) -> Option<f64> {
    canvas.convert_in_full(|options| (options.deskew, options.mode) = (true, mode)).skew_degrees
}

/// A small box at 2 degrees, with far less line than any rim or streak.
fn boxed() -> Canvas {
    let turn = 2f64.to_radians();
    let at = |(x, y): Xy| polar(polar((500.0, 400.0), x, turn), y, turn + FRAC_PI_2);
    let mut canvas = Canvas::new(1200, 900);
    canvas.path(&[(0.0, 0.0), (250.0, 0.0), (250.0, 150.0), (0.0, 150.0), (0.0, 0.0)].map(at), 4.0);
    canvas
}

#[test]
fn a_rim_and_streaks_are_no_part_of_the_drawing() {
    let rimmed = |width: f64, sides: usize| {
        let mut canvas = boxed();
        let ([right, top], all) = ([1200.0 - width, 900.0 - width], (1200.0, 900.0));
        let bands =
            [((0.0, 0.0), (width, 900.0)), ((0.0, top), all), ((right, 0.0), all), ((0.0, 0.0), (1200.0, width))];
        bands[..sides].iter().for_each(|&(from, to)| _ = canvas.block(from, to, true));
        canvas
    };
    let streaked = |from: f64, to: f64| {
        let mut canvas = boxed();
        [150.0, 300.0, 1000.0].iter().for_each(|&x| _ = canvas.line((x, from), (x, to), 3.0));
        canvas
    };
    let sheets = [rimmed(5.0, 4), rimmed(70.0, 4), rimmed(70.0, 2), streaked(0.0, 900.0), streaked(100.0, 700.0)];
    for (index, canvas) in sheets.iter().enumerate() {
        for mode in [Mode::Centerline, Mode::Outline] {
            let found = skew(canvas, mode);
            assert!(found.is_some_and(|degrees| (degrees - 2.0).abs() < 0.15), "{index} {mode}: {found:?}");
        }
    }
}

#[test]
fn lines_that_cross_a_cropped_drawing_both_ways_count() {
    let mut canvas = boxed();
    canvas.line((150.0, 0.0), (150.0, 900.0), 3.0).line((0.0, 200.0), (1200.0, 200.0), 3.0);
    assert!(skew(&canvas, Mode::Centerline).is_some_and(|degrees| degrees.abs() < 0.05));
}

#[test]
fn the_flat_stretch_of_a_wave_is_no_line_but_the_side_of_a_slot_is() {
    for (height, length) in [(40.0, 300.0), (25.0, 180.0), (60.0, 420.0)] {
        let wave =
            Vec::from_iter((50..1950).step_by(5).map(f64::from).map(|x| (x, 200.0 + height * (x / length).sin())));
        assert_eq!(skew(Canvas::new(2000, 400).path(&wave, 4.0), Mode::Centerline), None, "{height}");
    }
    let (turn, mut slot) = (3f64.to_radians(), Canvas::new(1200, 600));
    let centres = [(300.0, 280.0), polar((300.0, 280.0), 600.0, turn)];
    for (centre, side) in centres.into_iter().zip([FRAC_PI_2, -FRAC_PI_2]) {
        slot.arc(centre, 200.0, turn + side, 2.0 * FRAC_PI_2, 4.0)
            .path(&centres.map(|at| polar(at, 200.0, turn + side)), 4.0);
    }
    assert!(skew(&slot, Mode::Centerline).is_some_and(|degrees| (degrees - 3.0).abs() < 0.1));
}
