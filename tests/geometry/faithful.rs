//! Whatever the fitting makes of it, a plot of the result is the ink.

use runvec::{Curve, Preset};

use crate::canvas::{Canvas, Xy, point};

fn circuit(pen: f64) -> Canvas {
    let peaks = (0..7).map(|nth| (124.0 + 8.0 * f64::from(nth), 200.0 + 9.0 * f64::from(1 - nth % 2 * 2)));
    let wire: Vec<Xy> =
        [(30.0, 200.0), (120.0, 200.0)].into_iter().chain(peaks).chain([(176.0, 200.0), (470.0, 200.0)]).collect();
    let mut canvas = Canvas::new(500, 260);
    canvas.path(&wire, pen).line((300.0, 20.0), (300.0, 240.0), pen).disc((300.0, 200.0), pen + 4.0, true);
    canvas.block((400.0, 110.0), (413.0, 123.0), true).line((30.0, 60.0), (200.0, 60.0), pen);
    canvas.fill(&[(210.0, 60.0), (194.0, 65.0), (194.0, 55.0)], true);
    canvas
}

#[test]
fn a_zigzag_a_junction_dot_a_pad_and_a_small_arrowhead_survive_in_every_preset() {
    for pen in [2.0, 3.0, 4.5] {
        for preset in [Preset::Drawing, Preset::Parcels, Preset::Contours] {
            let (ink, plot) = (circuit(pen), circuit(pen).trace(preset).plot(500, 260));
            // The wire may run on for a pixel or two, to land on the last side but one of the zigzag.
            assert!(ink.beyond(&plot, 3.0).is_empty() && plot.beyond(&ink, 2.5).len() <= 2, "{pen} {preset}");
        }
    }
}

#[test]
fn a_line_through_a_junction_dot_stays_one_line_and_the_dot_has_no_hole() {
    let found = circuit(4.0).trace(Preset::Drawing);
    found.line((300.0, 20.0), (300.0, 240.0), 2.0);
    assert!(found.rings.iter().all(|ring| !ring.is_hole));
    let is_dot =
        |curve: &Curve| matches!(curve, Curve::Circle { centre, .. } if centre.distance(point((300.0, 200.0))) < 1.0);
    assert!(found.rings.iter().any(|ring| is_dot(&ring.curve)));
}

#[test]
fn the_stated_resolution_changes_no_shape() {
    let curves = |dpi| {
        let found = circuit(3.0).convert(|options| options.dpi = Some(dpi));
        found
            .strokes
            .into_iter()
            .map(|it| it.curve)
            .chain(found.rings.into_iter().map(|it| it.curve))
            .collect::<Vec<_>>()
    };
    assert!(curves(72.0) == curves(300.0) && curves(1200.0) == curves(300.0));
}

#[test]
fn a_line_through_noise_is_kept_and_the_noise_is_not_traced() {
    let (mut canvas, mut random) = (Canvas::new(640, 400), fastrand::Rng::with_seed(5));
    canvas.paint(&[(0.0, 0.0)], 700.0, true, |_| random.f64() < 0.35).line((20.0, 100.0), (620.0, 300.0), 6.0);
    let found = canvas.trace(Preset::Drawing);
    assert!(found.strokes.len() < 100, "{}", found.strokes.len());
    let plot = found.plot(640, 400);
    assert!((1..60).all(|step| plot.has_ink_near((20.0 + 10.0 * f64::from(step), 100.0 + f64::from(step) / 0.3), 1.0)));
}

#[test]
fn a_fine_line_that_fades_short_of_another_reaches_it_but_a_broad_one_was_meant_to_stop() {
    for (pen, top) in [(3.0, 151.5), (8.0, 142.0)] {
        let mut canvas = Canvas::new(300, 200);
        canvas.line((20.0, 151.5), (280.0, 151.5), 3.0).line((150.0, 20.0), (150.0, 146.0 - pen / 2.0), pen);
        canvas.trace(Preset::Drawing).line((150.0, 20.0), (150.0, top), 2.0);
    }
}
