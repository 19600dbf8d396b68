//! What strokes are together: line types, ellipses, splines, hatching and polylines.

use std::f64::consts::{PI, TAU};

use runvec::{Curve, LineStyle, Role};

use crate::canvas::{Canvas, Xy, point, polar};
use crate::found::points;

fn path(steps: u32, at: impl Fn(f64) -> Xy) -> Vec<Xy> {
    (0..=steps).map(|step| at(f64::from(step) / f64::from(steps))).collect()
}

/// Draws dash and gap in turn, `repeats` times, and returns where the last dash ends.
fn dashes(canvas: &mut Canvas, pattern: &[f64], repeats: usize, at: impl Fn(f64) -> Xy) -> f64 {
    let mut far = 0.0;
    for pair in pattern.repeat(repeats).chunks(2) {
        canvas.path(&path(8, |share| at(far + share * pair[0])), 3.0);
        far += pair[0] + pair[1];
    }
    far - pattern[pattern.len() - 1]
}

#[test]
fn a_broken_line_is_one_stroke_with_its_rhythm_through_what_crosses_it() {
    let styles: [(&[f64], LineStyle); 3] = [
        (&[30.0, 14.0], LineStyle::Dashed),
        (&[70.0, 13.0, 10.0, 13.0], LineStyle::Centre),
        (&[70.0, 13.0, 10.0, 13.0, 10.0, 13.0], LineStyle::Phantom),
    ];
    for (pattern, style) in styles {
        for turn in [0.0, 0.5] {
            let (mut canvas, at) = (Canvas::new(800, 450), |far| polar((30.0, 40.0), far, turn));
            dashes(&mut canvas, pattern, (700.0 / pattern.iter().sum::<f64>()) as usize, at);
            let found = canvas.line((280.0, 10.0), (280.0, 440.0), 3.0).convert_in_full(|_| ());
            assert_eq!(found.strokes.len(), 2);
            let line_type = found.strokes.iter().find_map(|stroke| stroke.line_type).unwrap();
            assert_eq!(line_type.style, style);
            assert!(
                line_type.pattern().zip(pattern).all(|(found, drawn)| (found - drawn).abs() < 3.5),
                "{line_type:?}"
            );
        }
    }
}

#[test]
fn a_dashed_circle_is_one_circle_but_its_dashes_for_a_sink_without_line_types() {
    let mut canvas = Canvas::new(400, 400);
    dashes(&mut canvas, &[TAU * 5.0, TAU * 2.5], 20, |far| polar((200.0, 200.0), 150.0, far / 150.0));
    let found = canvas.convert_in_full(|_| ());
    found.assert_counts(1, 0);
    assert!(found.circle((200.0, 200.0), 150.0, 0.5).line_type.is_some());
    canvas.convert(|_| ()).assert_counts(20, 0);
}

#[test]
fn a_faded_line_is_whole_and_solid() {
    let mut canvas = Canvas::new(700, 60);
    let end = dashes(&mut canvas, &[170.0, 11.0, 60.0, 10.0, 250.0, 12.0, 90.0, 0.0], 1, |far| (20.0 + far, 30.5));
    assert_eq!(canvas.convert_in_full(|_| ()).line((20.0, 30.5), (20.0 + end, 30.5), 2.0).line_type, None);
}

#[test]
fn a_line_that_bows_as_paper_does_is_one_line() {
    let bowed = path(100, |share| (50.0 + 2000.0 * share, 50.0 + 2.2 * (PI * share).sin()));
    let found = Canvas::new(2100, 100).path(&bowed, 4.0).convert_in_full(|_| ());
    found.assert_counts(1, 0);
    found.line(bowed[0], bowed[100], 2.5);
}

#[test]
fn an_ellipse_and_its_arc_are_ellipses_but_arcs_for_a_sink_without_them() {
    for (turn, sweep) in [(0.0, TAU), (0.5, TAU), (2.1, 4.0)] {
        let at = |t: f64| polar(polar((200.0, 200.0), 160.0 * t.cos(), turn), 92.0 * t.sin(), turn + PI / 2.0);
        let mut canvas = Canvas::new(400, 400);
        let found = canvas.path(&path(200, |share| at(share * sweep)), 4.0).convert_in_full(|_| ());
        assert_eq!(found.strokes.len(), 1, "{turn}");
        let Curve::Ellipse(ellipse) = found.strokes[0].curve else { panic!("{:?}", found.strokes) };
        assert!(ellipse.centre.distance(point((200.0, 200.0))) < 1.0 && (ellipse.radii()[1] - 92.0).abs() < 1.0);
        let plain = canvas.convert(|_| ());
        assert!(plain.strokes.iter().all(|stroke| !matches!(stroke.curve, Curve::Ellipse(_))));
        canvas.assert_plotted_by(&plain);
    }
}

#[test]
fn a_freehand_curve_is_one_spline() {
    let height = |x: f64| 150.0 + 70.0 * (x / 90.0).sin() + 25.0 * (x / 41.0).sin();
    let found = Canvas::new(1000, 300)
        .path(&path(400, |t| (30.0 + 940.0 * t, height(30.0 + 940.0 * t))), 4.0)
        .convert_in_full(|_| ());
    let [stroke] = &found.strokes[..] else { panic!("{:?}", found.strokes) };
    assert!(matches!(stroke.curve, Curve::Spline { .. }));
    let off = |at: &runvec::Point| (at.y - height(at.x)).abs() / (height(at.x + 0.5) - height(at.x - 0.5)).hypot(1.0);
    let worst = points(&stroke.curve).iter().map(off).fold(0.0, f64::max);
    assert!(worst < 2.2, "{worst}");
}

#[test]
fn section_lines_are_hatching_and_stairs_are_not() {
    let mut canvas = Canvas::new(700, 300);
    canvas.path(&[(30.0, 30.0), (330.0, 30.0), (330.0, 130.0), (30.0, 130.0), (30.0, 30.0)], 6.0);
    for nth in (0..7).map(f64::from) {
        canvas.line((50.0 + 27.0 * nth, 30.0), (150.0 + 27.0 * nth, 130.0), 3.0);
        let foot = polar((500.0, 40.0), 30.0 * nth, 0.6);
        canvas.line(foot, polar(foot, 100.0, 0.6 + PI / 2.0), 3.0);
    }
    let found = canvas.convert_in_full(|_| ());
    assert_eq!([found.with(Role::Hatching)[0], found.with(Role::Drawing)[0]], [7, 11]);
    assert_eq!(found.line((30.0, 30.0), (330.0, 30.0), 1.0).role, Role::Drawing);
}

#[test]
fn join_makes_one_closed_polyline_of_a_profile() {
    let mut canvas = Canvas::new(600, 400);
    canvas.arc((450.0, 200.0), 100.0, -PI / 2.0, PI, 4.0);
    canvas.path(&[(450.0, 100.0), (80.0, 100.0), (80.0, 300.0), (450.0, 300.0)], 4.0);
    let found = canvas.convert_in_full(|options| options.join = true);
    found.assert_counts(1, 0);
    assert!(matches!(&found.strokes[0].curve, Curve::Polyline { vertices, closed: true } if vertices.len() == 4));
}

#[test]
fn fine_dots_in_an_even_row_are_a_dotted_line_and_scattered_ones_are_dust() {
    let mut canvas = Canvas::new(600, 300);
    for nth in (0..30).map(f64::from) {
        canvas.disc((30.0 + 17.3 * nth, 40.0 + 2.0 * nth), 1.8, true);
        canvas.disc((30.0 + 17.3 * nth, 150.0 + (nth * nth * 37.0) % 131.0), 1.8, true);
    }
    let found = canvas.convert_in_full(|_| ());
    assert_eq!(found.line((30.0, 40.0), (531.7, 98.0), 1.5).line_type.map(|it| it.style), Some(LineStyle::Dotted));
    assert!(found.strokes.len() == 1 && found.rings.len() + found.dots < 5);
}
