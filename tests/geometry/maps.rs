use std::f64::consts::TAU;

use runvec::Preset::{Contours, Parcels};
use runvec::{Length, Point};

use crate::canvas::{Canvas, Xy, polar, to_segment};
use crate::found::{crossing, points, vertex_count};

fn wave(y: f64, height: f64, length: usize) -> Vec<Xy> {
    (20..length - 20).step_by(2).map(|x| (x as f64, y + height * (x as f64 / 40.0).sin())).collect()
}

#[test]
fn parcel_edges_are_straight_and_split_at_every_node() {
    let frame = [(30.0, 30.0), (370.0, 50.0), (350.0, 370.0), (50.0, 350.0), (30.0, 30.0)];
    let mut canvas = Canvas::new(400, 400);
    canvas.path(&frame, 6.0).line((200.0, 40.0), (200.0, 360.0), 3.0).line((40.0, 190.0), (360.0, 210.0), 3.0);
    // Faded just short of the frame.
    canvas.block((190.0, 44.0), (210.0, 48.0), false);
    let found = canvas.trace(Parcels);
    found.assert_counts(8, 0);
    for (at, degree) in
        [((200.0, 200.0), 4), ((200.0, 40.0), 3), ((200.0, 360.0), 3), ((40.0, 190.0), 3), ((360.0, 210.0), 3)]
    {
        let near = |node: &&runvec::Node| node.at.distance(Point::new(at.0, at.1)) < 0.6;
        assert_eq!(found.nodes.values().find(near).map(|node| node.degree), Some(degree), "{at:?}");
    }
    assert_eq!(found.strokes.iter().map(|stroke| vertex_count(&stroke.curve)).sum::<usize>(), 4 * 2 + 4 * 3);
}

#[test]
fn a_contour_is_one_polyline_near_its_ink_with_about_as_few_vertices_as_chords_need() {
    let truth = wave(100.0, 40.0, 6000);
    let mut canvas = Canvas::new(6000, 200);
    canvas.path(&truth, 3.0).disc(truth[700], 3.0, false);
    for tolerance in [0.7, 2.0] {
        let found =
            canvas.convert(|options| (options.preset, options.tolerance) = (Contours, Some(Length::Px(tolerance))));
        found.assert_counts(1, 0);
        let path: Vec<Xy> = points(&found.strokes[0].curve).iter().map(|at| (at.x, at.y)).collect();
        for &at in &truth[1..truth.len() - 1] {
            assert!(path.windows(2).any(|pair| to_segment(at, pair[0], pair[1]) <= tolerance + 0.5), "{at:?}");
        }
        // The longest chords of the true wave that keep within the tolerance.
        let fits = |from: usize, to: usize| {
            truth[from..to].iter().all(|&at| to_segment(at, truth[from], truth[to]) <= tolerance)
        };
        let chords =
            std::iter::successors(Some(0), |&from| (from + 1..truth.len()).take_while(|&to| fits(from, to)).last());
        let (found, needed) = (path.len(), chords.count());
        assert!(found * 10 <= needed * 11, "{found} vertices against {needed}");
    }
}

#[test]
fn contours_that_touch_stay_two_and_a_ring_is_closed() {
    let arch = |sign: f64| {
        (-150..=150)
            .map(|x| (200.0 + f64::from(x), 100.0 + sign * (1.0 + f64::from(x * x) / 300.0)))
            .collect::<Vec<Xy>>()
    };
    let found = Canvas::new(400, 400)
        .path(&arch(1.0), 3.0)
        .path(&arch(-1.0), 3.0)
        .circle((200.0, 300.0), 50.0, 3.0)
        .trace(Contours);
    found.assert_counts(3, 0);
    assert_eq!(found.strokes.iter().filter(|stroke| stroke.curve.is_closed()).count(), 1);
    assert_eq!(crossing(found.strokes.iter().map(|stroke| &stroke.curve)), None);
    assert!(found.strokes.iter().all(|stroke| stroke.curve.length() > 300.0));
}

#[test]
fn no_tolerance_makes_neighbours_cross() {
    let mut canvas = Canvas::new(700, 500);
    for line in 0..12 {
        canvas.path(&wave(50.0 + 6.0 * f64::from(line), 25.0, 700 - 13 * line as usize), 2.0);
        let radius = |angle: f64| 20.0 + 6.0 * f64::from(line) + 4.0 * (5.0 * angle).sin();
        let ring = (0..=240)
            .map(|step| TAU * f64::from(step) / 240.0)
            .map(|angle| polar((300.0, 330.0), radius(angle), angle));
        canvas.path(&ring.collect::<Vec<Xy>>(), 2.0);
    }
    for preset in [Parcels, Contours] {
        for tolerance in [1.0, 4.0, 30.0] {
            let found =
                canvas.convert(|options| (options.preset, options.tolerance) = (preset, Some(Length::Px(tolerance))));
            assert_eq!(found.strokes.len(), 24);
            assert_eq!(crossing(found.strokes.iter().map(|stroke| &stroke.curve)), None, "{preset} {tolerance}");
        }
    }
}

#[test]
fn a_hairline_keeps_even_dashes_and_loses_uneven_breaks() {
    for turn in [0.0, 0.7, std::f64::consts::FRAC_PI_2] {
        let strokes = |lengths: &[f64]| {
            let (mut canvas, mut along) = (Canvas::new(420, 420), 0.0);
            let at = |along: f64| (20.5 + along * f64::cos(turn), 20.5 + along * f64::sin(turn));
            for length in lengths {
                canvas.line(at(along), at(along + length), 1.6);
                along += length + 7.5;
            }
            canvas.trace(Contours).strokes.len()
        };
        assert_eq!([strokes(&[20.0; 13]), strokes(&[40.0; 7])], [13, 7], "{turn}");
        assert_eq!(strokes(&[90.0, 14.0, 45.0, 20.0, 110.0]), 1, "{turn}");
    }
}
