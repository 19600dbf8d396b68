use std::f64::consts::{FRAC_PI_2, PI, TAU};

use runvec::Preset::Drawing;
use runvec::{Curve, Length, Point};

use crate::canvas::{Canvas, Xy, point, polar};
use crate::found::{points, vertex_count};

const CENTRE: Xy = (200.3, 199.6);

fn diameter(angle: f64, half: f64) -> [Xy; 2] {
    [polar(CENTRE, half, angle), polar(CENTRE, -half, angle)]
}

#[test]
fn a_bar_of_any_thickness_has_its_exact_middle_width_and_ends() {
    for thickness in [1.0, 2.0, 3.0, 4.0, 7.0, 10.0] {
        let found = Canvas::new(200, 200)
            .block((30.0, 20.0), (170.0, 20.0 + thickness), true)
            .block((50.0, 60.0), (50.0 + thickness, 180.0), true)
            .trace(Drawing);
        found.assert_counts(2, 0);
        let (y, x) = (20.0 + thickness / 2.0, 50.0 + thickness / 2.0);
        // A round pen overhangs a square end, but by no more than two pixels.
        let short = f64::max(thickness / 2.0 - 2.0, 0.0);
        let ends = [[(30.0 + short, y), (170.0 - short, y)], [(x, 60.0 + short), (x, 180.0 - short)]];
        for stroke in ends.map(|[from, to]| found.line(from, to, 0.3)) {
            assert!((stroke.width - thickness).abs() < 0.1, "{stroke:?}");
        }
    }
}

#[test]
fn a_pen_stroke_in_any_direction_ends_where_the_pen_stopped() {
    for step in 0..24 {
        let [from, to] = diameter(0.07 + f64::from(step) * PI / 24.0, 150.0);
        let found = Canvas::new(400, 400).line(from, to, 8.0).trace(Drawing);
        found.assert_counts(1, 0);
        assert!((found.line(from, to, 1.2).width - 8.0).abs() < 0.25);
    }
}

#[test]
fn lines_run_whole_through_crossings_of_any_angle_and_weight() {
    for (degrees, pens) in
        [(90.0, [3.0, 3.0]), (90.0, [13.0, 13.0]), (50.0, [12.0, 4.0]), (30.0, [6.0, 6.0]), (15.0, [4.0, 4.0])]
    {
        for turn in [0.0, 0.5, 1.9] {
            let (one, other) = (diameter(turn, 180.0), diameter(turn + f64::to_radians(degrees), 180.0));
            let found = Canvas::new(400, 400).path(&one, pens[0]).path(&other, pens[1]).trace(Drawing);
            found.assert_counts(2, 0);
            found.line(one[0], one[1], 2.2);
            found.line(other[0], other[1], 2.2);
        }
    }
}

#[test]
fn corners_and_tees_are_where_the_centrelines_meet() {
    let corners = [(40.0, 50.0), (360.0, 70.0), (90.0, 190.0), (40.0, 50.0)];
    let found = Canvas::new(400, 300).path(&corners, 6.0).line((225.0, 130.0), (250.0, 280.0), 3.0).trace(Drawing);
    found.assert_counts(4, 0);
    corners.windows(2).for_each(|side| _ = found.line(side[0], side[1], 0.5));
    let stem = found.line((225.0, 130.0), (250.0, 280.0), 1.6);
    let mut degrees = stem.nodes.unwrap().map(|id| found.nodes[&id].degree);
    degrees.sort_unstable();
    assert_eq!(degrees, [1, 3]);
}

#[test]
fn a_circle_is_whole_however_lines_cross_or_touch_it() {
    for turn in [0.0, 0.4, 1.3, 3.5] {
        let touch = polar(CENTRE, 100.0, turn);
        let tangent = [polar(touch, 130.0, turn + FRAC_PI_2), polar(touch, 130.0, turn - FRAC_PI_2)];
        let mut canvas = Canvas::new(400, 400);
        canvas.circle(CENTRE, 100.0, 6.0).path(&tangent, 4.0);
        (1..3).for_each(|nth| _ = canvas.path(&diameter(turn + f64::from(nth) * PI / 3.0, 120.0), 3.0));
        let found = canvas.trace(Drawing);
        found.assert_counts(4, 0);
        found.circle(CENTRE, 100.0, 0.15);
        found.line(tangent[0], tangent[1], 2.2);
    }
}

#[test]
fn a_slot_is_lines_and_arcs_that_meet_tangentially_at_shared_ends() {
    for turn in [0.0, 0.3, 1.1] {
        let centres = diameter(turn, 90.0);
        let mut canvas = Canvas::new(400, 400);
        for (centre, start) in centres.into_iter().zip([turn - FRAC_PI_2, turn + FRAC_PI_2]) {
            canvas.arc(centre, 45.0, start, PI, 6.0).path(&centres.map(|at| polar(at, 45.0, start)), 6.0);
        }
        let found = canvas.trace(Drawing);
        found.assert_counts(4, 0);
        assert_eq!(found.nodes.len(), 4);
        for centre in centres {
            let Curve::Arc(arc) = found.arc(centre, 45.0, 0.6).curve else { unreachable!() };
            for stroke in &found.strokes {
                let Curve::Line { start, end } = stroke.curve else { continue };
                let shared = [start, end].into_iter().find(|at| [arc.start, arc.end].contains(at)).unwrap();
                let along =
                    (end.x - start.x) * (shared.x - arc.centre().x) + (end.y - start.y) * (shared.y - arc.centre().y);
                assert!((along / start.distance(end) / arc.radius()).abs() < 1e-4);
            }
        }
    }
}

#[test]
fn an_ellipse_and_a_polygon_are_not_forced_to_be_circles() {
    let ellipse: Vec<Xy> = (0..=200).map(|step| polar((0.0, 0.0), 1.0, TAU * f64::from(step) / 200.0)).collect();
    let ellipse: Vec<Xy> = ellipse.iter().map(|at| (200.0 + 150.0 * at.0, 200.0 + 143.0 * at.1)).collect();
    let found = Canvas::new(400, 400).path(&ellipse, 4.0).trace(Drawing);
    for at in found.strokes.iter().flat_map(|stroke| points(&stroke.curve)) {
        assert!((((at.x - 200.0) / 150.0).hypot((at.y - 200.0) / 143.0) - 1.0).abs() < 0.01);
    }
    let polygon: Vec<Xy> = (0..=12).map(|step| polar(CENTRE, 150.0, TAU * f64::from(step) / 12.0)).collect();
    let found = Canvas::new(400, 400).path(&polygon, 4.0).trace(Drawing);
    polygon.windows(2).for_each(|side| _ = found.line(side[0], side[1], 1.5));
}

#[test]
fn a_stroke_splits_where_its_pen_changes() {
    let (from, middle, to) = ((30.0, 40.0), (200.0, 80.0), (370.0, 120.0));
    let found = Canvas::new(400, 160).line(from, middle, 3.0).line(middle, to, 6.0).trace(Drawing);
    found.assert_counts(2, 0);
    assert!((found.line(from, middle, 5.0).width - 3.0).abs() < 0.3);
    assert!((found.line(middle, to, 5.0).width - 6.0).abs() < 0.3);
}

#[test]
fn faded_breaks_are_bridged_but_dashes_stay() {
    let mut canvas = Canvas::new(500, 120);
    canvas.block((20.0, 20.0), (480.0, 23.0), true).block((20.0, 28.0), (300.0, 31.0), true);
    // A plain break, and one with a fragment in it that is no larger than a speck.
    for (left, right) in [(100.0, 104.0), (250.0, 254.0), (257.0, 261.0)] {
        canvas.block((left, 18.0), (right, 25.0), false);
    }
    (0..10).map(|dash| 20.0 + 44.0 * f64::from(dash)).for_each(|x| _ = canvas.block((x, 80.0), (x + 36.0, 83.0), true));
    for gap in [None, Some(Length::Px(12.0))] {
        let found = canvas.convert(|options| options.gap = gap);
        found.assert_counts(12, 0);
        found.line((20.0, 21.5), (480.0, 21.5), 0.5);
        found.line((20.0, 29.5), (300.0, 29.5), 0.5);
    }
    assert_eq!(canvas.convert(|options| options.gap = Some(Length::Px(0.0))).bridges, 0);
}

#[test]
fn an_arrowhead_is_a_triangle_on_a_whole_line() {
    for turn in [0.0, 0.6, FRAC_PI_2, 4.0] {
        let [tip, tail] = diameter(turn, 150.0);
        let base = polar(tip, -42.0, turn);
        let head = [tip, polar(base, 7.0, turn + FRAC_PI_2), polar(base, 7.0, turn - FRAC_PI_2)];
        let witness = [polar(tip, 40.0, turn + FRAC_PI_2), polar(tip, 40.0, turn - FRAC_PI_2)];
        let found = Canvas::new(400, 400).line(tail, tip, 3.0).path(&witness, 3.0).fill(&head, true).trace(Drawing);
        found.assert_counts(2, 1);
        found.line(tail, tip, 1.6);
        assert_corners(&found.rings[0].curve, &head, 3.0);
    }
}

#[test]
fn solid_shapes_have_sharp_corners_and_lines_end_on_their_edge() {
    let square: Vec<Xy> =
        (0..4).map(|corner| polar((100.0, 100.0), 60.0, 0.3 + FRAC_PI_2 * f64::from(corner))).collect();
    let found = Canvas::new(400, 200)
        .fill(&square, true)
        .disc((250.0, 60.0), 20.0, true)
        .line((250.0, 60.0), (390.0, 60.0), 4.0)
        .disc((250.0, 150.0), 4.0, true)
        .trace(Drawing);
    found.assert_counts(1, 3);
    found.line((270.0, 60.0), (390.0, 60.0), 1.6);
    assert_corners(&found.rings.iter().max_by(|a, b| a.area.total_cmp(&b.area)).unwrap().curve, &square, 0.7);
    for size in [4.0, 20.0] {
        assert!(
            found
                .rings
                .iter()
                .any(|ring| matches!(ring.curve, Curve::Circle { radius, .. } if (radius - size).abs() < 0.3))
        );
    }
}

#[test]
fn a_line_and_a_circle_longer_than_any_buffer_are_still_whole() {
    let found = Canvas::new(60, 12_000).line((20.0, 10.0), (40.0, 11_990.0), 3.0).trace(Drawing);
    found.assert_counts(1, 0);
    found.line((20.0, 10.0), (40.0, 11_990.0), 1.6);
    let ring = |at: Xy| (point(at).distance(Point::new(1000.0, 1000.0)) - 950.0).abs() < 1.5;
    let found = Canvas::new(2000, 2000).paint(&[(1000.0, 1000.0)], 960.0, true, ring).trace(Drawing);
    found.assert_counts(1, 0);
    found.circle((1000.0, 1000.0), 950.0, 0.1);
}

#[track_caller]
fn assert_corners(curve: &Curve, corners: &[Xy], within: f64) {
    assert_eq!(vertex_count(curve), corners.len(), "{curve:.1?}");
    for &corner in corners {
        assert!(points(curve).iter().any(|at| at.distance(point(corner)) <= within), "{corner:.1?} in {curve:.1?}");
    }
}

#[test]
fn a_short_broad_stroke_between_a_junction_and_a_corner_is_kept() {
    for turn in [0.0, 0.6, 1.9, 4.0] {
        let (corner, base) = (polar(CENTRE, 50.0, turn + FRAC_PI_2), diameter(turn, 150.0));
        let mut canvas = Canvas::new(400, 400);
        let found = canvas.path(&base, 3.0).line(CENTRE, corner, 7.0).line(corner, polar(corner, 140.0, turn), 2.0);
        assert!(found.trace(Drawing).line(CENTRE, corner, 3.5).width > 6.0);
    }
}
