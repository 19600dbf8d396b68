//! What is lettering, and what only looks like it.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use runvec::{Lettering, Preset, Role};

use crate::canvas::{Canvas, Xy, polar};

/// E, N, K, A and Z in a box of one by one.
const LETTERS: [&[Xy]; 5] = [
    &[(1.0, 0.0), (0.0, 0.0), (0.0, 0.5), (0.7, 0.5), (0.0, 0.5), (0.0, 1.0), (1.0, 1.0)],
    &[(0.0, 0.0), (0.0, 1.0), (1.0, 0.0), (1.0, 1.0)],
    &[(0.0, 0.0), (0.0, 1.0), (0.0, 0.5), (1.0, 1.0), (0.0, 0.5), (1.0, 0.0)],
    &[(0.0, 0.0), (0.5, 1.0), (1.0, 0.0), (0.85, 0.3), (0.15, 0.3)],
    &[(0.0, 1.0), (1.0, 1.0), (0.0, 0.0), (1.0, 0.0)],
];

/// A word 36 px high, and a line `below` px under it.
fn word(turn: f64, pen: f64, below: f64) -> (Canvas, [Xy; 2]) {
    let place = |x: f64, y: f64| polar(polar((200.0, 200.0), x, turn), y, turn + FRAC_PI_2);
    let (mut canvas, line) = (Canvas::new(400, 400), [place(-170.0, -below), place(170.0, -below)]);
    for (nth, letter) in (0..).zip(LETTERS) {
        let path = letter.iter().map(|(x, y)| place(36.0 * f64::from(nth) - 90.0 + 23.0 * x, 36.0 * y));
        canvas.path(&path.collect::<Vec<_>>(), pen);
    }
    canvas.path(&line, 3.0);
    (canvas, line)
}

#[test]
fn a_word_at_any_angle_leaves_the_lines_in_every_preset() {
    for turn in [0.0, 0.5, FRAC_PI_2, 2.4, PI] {
        for preset in [Preset::Drawing, Preset::Parcels, Preset::Contours] {
            let (canvas, _) = word(turn, 3.5, 20.0);
            let found = canvas.trace(preset);
            assert_eq!(found.with(Role::Drawing), [1, 0], "{turn} {preset}");
            canvas.assert_plotted_by(&found);
        }
    }
}

#[test]
fn a_word_that_stands_on_a_line_leaves_it_whole() {
    let (canvas, [from, to]) = word(0.0, 3.5, 2.5);
    let found = canvas.convert(|options| options.lettering = Lettering::Outlines);
    assert_eq!(found.line(from, to, 2.0).role, Role::Drawing);
    assert!(found.with(Role::Lettering)[1] >= 4, "{:?}", found.with(Role::Lettering));
    canvas.assert_plotted_by(&found);
}

#[test]
fn the_option_chooses_strokes_or_outlines_and_auto_strokes_only_what_a_pen_can_draw() {
    let kinds = |pen, lettering| {
        word(0.0, pen, 20.0).0.convert(|options| options.lettering = lettering).with(Role::Lettering).map(|n| n > 0)
    };
    assert_eq!([kinds(3.5, Lettering::Auto), kinds(9.0, Lettering::Auto)], [[true, false], [false, true]]);
    assert_eq!([kinds(9.0, Lettering::Strokes), kinds(3.5, Lettering::Outlines)], [[true, false], [false, true]]);
    assert_eq!(kinds(3.5, Lettering::Off), [false; 2]);
}

#[test]
fn plain_has_no_roles_and_is_as_faithful() {
    let (canvas, _) = word(0.3, 6.0, 20.0);
    let found = canvas.convert_in_full(|options| options.plain = true);
    assert_eq!(found.with(Role::Lettering), [0, 0]);
    canvas.assert_plotted_by(&found);
}

#[test]
fn rows_of_dashes_holes_and_ticks_and_the_top_of_a_hill_are_not_letters() {
    let mut canvas = Canvas::new(400, 300);
    for x in (0..8).map(|nth| 40.0 + 40.0 * f64::from(nth)) {
        canvas.line((x, 30.0), (x + 28.0, 30.0), 3.0).circle((x, 100.0), 13.0, 3.0).line((x, 160.0), (x, 190.0), 3.0);
    }
    let angles = (0..=90).map(|step| TAU * f64::from(step) / 90.0);
    let hill: Vec<Xy> = angles.map(|angle| polar((200.0, 255.0), 26.0 + 4.0 * (3.0 * angle).sin(), angle)).collect();
    let found = canvas.path(&hill, 2.0).trace(Preset::Contours);
    assert_eq!([found.with(Role::Drawing), found.with(Role::Lettering)], [[25, 0], [0, 0]]);
}
