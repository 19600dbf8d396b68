use std::ops::ControlFlow;

use super::{InkColor, Invert, Threshold};
use crate::input::tests::{Outcome, piped, read_input};
use crate::pipeline::{ReadOptions, ReadReport};
use crate::raster::picture::Picture;
use crate::warnings::Warnings;

const SIDE: u32 = 400;

/// A ring, a slanted line and a level one.
fn lines(x: i64, y: i64) -> bool {
    let ring = (((x - 150) as f64).hypot((y - 170) as f64) - 80.0).abs() < 1.6;
    ring || ((x - y / 3 - 250).abs() < 2 && (40..360).contains(&y)) || ((y - 60).abs() < 2 && (40..200).contains(&x))
}

/// The lines, and a solid block whose edges are a little askew.
fn sheet(x: i64, y: i64) -> bool {
    lines(x, y) || ((40..220).contains(&(x + y / 50)) && (280..380).contains(&(y + x / 90)))
}

fn picture(ink: impl Fn(i64, i64) -> bool) -> Picture {
    Picture::from_fn(SIDE, SIDE, ink)
}

fn png<const N: usize>(width: u32, height: u32, mut pixel: impl FnMut(i64, i64) -> [u8; N]) -> Vec<u8> {
    use png::ColorType::{Grayscale, GrayscaleAlpha, Rgb, Rgba};
    let samples: Vec<u8> =
        Picture::from_fn(width, height, |_, _| false).pixels().flat_map(|(x, y)| pixel(x, y)).collect();
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color([Grayscale, GrayscaleAlpha, Rgb, Rgba][N - 1]);
    encoder.set_compression(png::Compression::Fastest);
    encoder.write_header().unwrap().write_image_data(&samples).unwrap();
    bytes
}

fn pbm(picture: &Picture) -> Vec<u8> {
    let row = |words: &Vec<u64>| -> Vec<u8> {
        words
            .iter()
            .flat_map(|word| word.reverse_bits().to_be_bytes())
            .take(picture.width.div_ceil(8) as usize)
            .collect()
    };
    format!("P4 {} {}\n", picture.width, picture.height()).bytes().chain(picture.rows.iter().flat_map(row)).collect()
}

fn read(bytes: &[u8]) -> Outcome {
    read_input(piped(bytes), &ReadOptions::default()).unwrap()
}

/// What a scanner makes of a drawing: blurred, with grain of this standard deviation. `tones` gives paper and ink.
fn scan(ink: &Picture, grain: f64, tones: impl Fn(f64, f64) -> [f64; 2]) -> Outcome {
    let mut random = fastrand::Rng::with_seed(7);
    read(&png(ink.width, ink.height(), |x, y| {
        let at = |dx: i64, dy: i64| f64::from(ink.get((x + dx).clamp(0, 399), (y + dy).clamp(0, 399)));
        let cover = (4.0 * at(0, 0) + at(1, 0) + at(-1, 0) + at(0, 1) + at(0, -1)) / 8.0;
        let [paper, ink] = tones(x as f64 / 400.0, y as f64 / 400.0);
        let noise = (0..12).map(|_| random.f64()).sum::<f64>() - 6.0;
        [(paper + (ink - paper) * cover + grain * noise) as u8]
    }))
}

#[track_caller]
fn assert_close(found: &Picture, expected: &Picture, share: f64) {
    let wrong = expected.pixels().filter(|&(x, y)| found.get(x, y) != expected.get(x, y)).count();
    assert!(wrong as f64 <= share * expected.count() as f64, "{wrong} wrong of {}", expected.count());
}

#[test]
fn black_and_white_is_the_same_as_bits_as_grey_and_as_colour() {
    let mut pictures =
        vec![picture(sheet), picture(|x, y| !lines(x, y)), picture(|_, _| true), picture(|x, y| (x + y) % 2 == 0)];
    for (seed, (width, height)) in (0..).zip([(1, 1), (1, 50), (50, 1), (64, 19), (65, 20), (130, 90)]) {
        pictures.extend([0.02, 0.5, 0.98].map(|density| Picture::noise(width, height, density, seed)));
    }
    let level = |level| ReadOptions { threshold: Threshold::Level(level), ..ReadOptions::default() };
    let choices = [
        ReadOptions::default(),
        ReadOptions { invert: Invert::Yes, dpi: Some(1200.0), ..ReadOptions::default() },
        ReadOptions { color: Some(InkColor::new([9; 3])), ..ReadOptions::default() },
        ReadOptions { invert: Invert::Yes, ..level(255) },
        level(0),
        level(255),
    ];
    for picture in pictures {
        let tone = |x, y| if picture.get(x, y) { 0 } else { 255 };
        let (width, height) = (picture.width, picture.height());
        let files =
            [pbm(&picture), png(width, height, |x, y| [tone(x, y)]), png(width, height, |x, y| [tone(x, y); 3])];
        for options in &choices {
            let [bits, grey, colour] = files.each_ref().map(|file| read_input(piped(file), options).unwrap());
            assert!(bits.picture == grey.picture && bits.picture == colour.picture, "{width} x {height}, {options:?}");
            assert_eq!([ReadReport { has_tones: true, ..bits.report }; 2], [grey.report, colour.report]);
        }
    }
}

#[test]
fn shading_and_yellowing_are_paper_and_a_solid_stays_solid() {
    let expected = picture(sheet);
    assert_close(&scan(&expected, 4.0, |_, _| [200.0, 50.0]).picture, &expected, 0.002);
    assert_close(&scan(&expected, 4.0, |x, _| [240.0 - 130.0 * x, 30.0]).picture, &expected, 0.002);
    assert_close(&scan(&expected, 4.0, |_, y| [240.0 - 130.0 * y, 30.0]).picture, &expected, 0.002);
}

#[test]
fn pale_pencil_is_found_with_its_solids() {
    assert_close(&scan(&picture(lines), 3.0, |_, _| [230.0, 185.0]).picture, &picture(lines), 0.05);
    // A pale solid may lose its outermost pixels, which are 3% of this one.
    assert_close(&scan(&picture(sheet), 3.0, |_, _| [230.0, 170.0]).picture, &picture(sheet), 0.03);
}

#[test]
fn a_tint_under_dark_lines_is_paper() {
    let tinted = |x: f64, y: f64| [if (0.1..0.6).contains(&x) && y > 0.3 { 165.0 } else { 230.0 }, 40.0];
    assert_close(&scan(&picture(lines), 3.0, tinted).picture, &picture(lines), 0.01);
}

fn plate(x: i64, y: i64) -> bool {
    (60..340).contains(&x) && (100..300).contains(&y) && (x - 200).pow(2) + (y - 200).pow(2) > 1600
}

#[test]
fn a_pale_part_is_a_shape_unless_the_sheet_has_darker_lines() {
    for level in [70.0, 140.0, 205.0] {
        assert_close(&scan(&picture(plate), 3.0, |_, _| [245.0, level]).picture, &picture(plate), 0.003);
    }
    // The lines come only below it.
    let ruled = |x: i64, y: i64| (20..380).contains(&x) && (y - 350).abs() % 20 < 3 && y > 330;
    let tones = |x: f64, y: f64| [if plate((x * 400.0) as i64, (y * 400.0) as i64) { 170.0 } else { 245.0 }, 20.0];
    assert_close(&scan(&picture(ruled), 3.0, tones).picture, &picture(ruled), 0.01);
}

#[test]
fn a_shadow_and_a_screen_are_paper_and_keep_their_lines() {
    let shadow = |x: f64, y: f64| [220.0, 40.0].map(|level| level * (1.0 - ((x + y - 0.8) * 15.0).clamp(0.0, 0.6)));
    assert_close(&scan(&picture(lines), 2.0, shadow).picture, &picture(lines), 0.01);
    let dots = |x: f64, y: f64| 200.0 + 15.0 * ((x * 600.0).cos() + (y * 600.0).cos());
    let screen = |x: f64, y: f64| [if x > 0.1 && y > 0.1 { dots(x, y) } else { 248.0 }, 15.0];
    assert_close(&scan(&picture(lines), 4.0, screen).picture, &picture(lines), 0.01);
}

#[test]
fn close_lines_stay_apart_and_a_tint_between_two_is_paper() {
    let across = |levels: &[u8]| {
        let ink = read(&png(80, 200, |x, _| [*levels.get((x as usize).wrapping_sub(30)).unwrap_or(&250)])).picture;
        (30..30 + levels.len() as i64).map(|x| if ink.get(x, 100) { '#' } else { '.' }).collect::<String>()
    };
    assert_eq!(across(&[200, 100, 75, 100, 150, 150, 100, 75, 100, 200]), ".###..###.");
    assert_eq!(across(&[0, 0, 160, 160, 160, 160, 160, 160, 160, 160, 160, 160, 0, 0]), "##..........##");
}

#[test]
fn a_turned_sheet_gives_the_same_ink() {
    let mut random = fastrand::Rng::with_seed(3);
    let tone = |x: i64, y: i64| if sheet(x, y) { 150 } else { 235 - x / 8 } - i64::from(x > 300 && y % 7 < 3) * 30;
    let levels: Vec<Vec<u8>> =
        (0..397).map(|y| (0..373).map(|x| tone(x, y) as u8 + random.u8(..14)).collect()).collect();
    let upright = read(&png(373, 397, |x, y| [levels[y as usize][x as usize]])).picture;
    let turned = read(&png(397, 373, |x, y| [levels[396 - x as usize][y as usize]])).picture;
    assert!(upright.count() > 18_000 && upright.pixels().all(|(x, y)| upright.get(x, y) == turned.get(396 - y, x)));
}

#[test]
fn a_blueprint_in_a_wide_white_margin_is_a_negative_but_a_slotted_plate_is_not() {
    let framed = |dark: fn(i64, i64) -> bool| {
        Picture::from_fn(1400, 1400, |x, y| {
            (500..900).contains(&x) && (700..1100).contains(&y) && dark(x - 500, y - 700)
        })
    };
    assert!(read(&pbm(&framed(|x, y| !lines(x, y)))).picture == framed(lines));
    let plate = framed(|x, y| x % 100 < 80 || !(40..360).contains(&y) || x > 350);
    assert!(read(&pbm(&plate)).picture == plate);
}

#[test]
fn what_is_opaque_on_a_clear_ground_is_ink_in_any_colour() {
    for (ink, level) in [(picture(lines), 255), (picture(lines), 210), (picture(lines), 0), (picture(plate), 255)] {
        assert!(read(&png(SIDE, SIDE, |x, y| if ink.get(x, y) { [level, 255] } else { [255, 0] })).picture == ink);
    }
}

#[test]
fn blank_paper_has_no_ink() {
    for (grain, level) in [(0.0, 128.0), (3.0, 235.0), (10.0, 190.0), (8.0, 253.0)] {
        assert_eq!(scan(&picture(|_, _| false), grain, |x, y| [level - 60.0 * x * y, 0.0]).picture.count(), 0);
    }
}

#[test]
fn mottle_is_paper_but_a_point_and_a_faint_line_on_it_are_ink() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<f64> = (0..405 * 405).map(|_| random.f64() - 0.5).collect();
    let point = |x: i64, y: i64| (330..335).contains(&x) && (30..35).contains(&y);
    let found = read(&png(SIDE, SIDE, |x, y| {
        let mottle: f64 = (0..25).map(|at| noise[((y + at / 5) * 405 + x + at % 5) as usize]).sum();
        [(170.0 + 2.8 * mottle - if point(x, y) { 70.0 } else { 36.0 * f64::from(lines(x, y)) }) as u8]
    }));
    assert_eq!(found.picture.components(true).len(), 4);
    assert_close(&found.picture, &picture(|x, y| lines(x, y) || point(x, y)), 0.05);
}

#[test]
fn negatives_are_detected_and_reported() {
    let blueprint = scan(&picture(lines), 5.0, |_, _| [70.0, 210.0]);
    assert_close(&blueprint.picture, &picture(lines), 0.01);
    assert!(blueprint.report.inverted && blueprint.warnings.contains("negative"));
    assert!(scan(&picture(lines), 4.0, |_, _| [135.0, 215.0]).report.inverted, "faded");
    assert_eq!(read(&pbm(&picture(|x, y| !sheet(x, y)))).picture, picture(sheet));
    assert!(read(&pbm(&picture(|x, y| y != 200 || x < 50))).report.inverted, "one level line");
    assert!(read(&pbm(&picture(|x, y| !lines(x, y) && x > 15 && y > 25))).report.inverted, "under a white lid");
}

#[test]
fn darkness_alone_makes_no_negative() {
    let dust = Picture::noise(SIDE, 5000, 0.03, 1);
    for picture in [
        picture(|_, _| true),
        picture(|x, y| (20..380).contains(&x) && (20..380).contains(&y)),
        picture(|x, y| x % 10 > 2 || y % 10 > 2),
        Picture::from_fn(SIDE, 5000, |x, y| if y < 4600 { !dust.get(x, y) } else { lines(x, y - 4600) }),
        Picture::from_fn(2000, SIDE, |x, y| !(800..1200).contains(&x) || y < 30 || lines(x - 800, y)),
        Picture::from_fn(SIDE, 1200, |x, y| lines(x, y % 400) != (y < 400)),
    ] {
        assert!(read(&pbm(&picture)).picture == picture);
    }
}

#[test]
fn transparent_is_paper_on_either_ground() {
    for (paper, ink, hidden) in [(255, 0, 0), (0, 255, 255), (0, 255, 0)] {
        let pixel = |x, y| if x > 380 { [hidden, 0] } else { [if lines(x, y) { ink } else { paper }, 255] };
        assert!(read(&png(SIDE, SIDE, pixel)).picture == picture(lines));
    }
}

#[test]
fn a_fixed_threshold_cuts_where_it_is_told() {
    let ramp = png(256, 1, |x, _| [x as u8]);
    let ink = |invert| {
        read_input(piped(&ramp), &ReadOptions { threshold: Threshold::Level(100), invert, ..ReadOptions::default() })
    };
    assert_eq!(ink(Invert::No).unwrap().picture, Picture::from_fn(256, 1, |x, _| x < 100));
    assert_eq!(ink(Invert::Yes).unwrap().picture, Picture::from_fn(256, 1, |x, _| x > 100));
}

#[test]
fn one_ink_is_lifted_with_its_edges() {
    let (brown, half_brown, faint_brown) = ([150, 90, 40], [195, 160, 130], [225, 205, 180]);
    let others = [[245, 240, 225], [0; 3], [95; 3], [170; 3], [200, 30, 30], [40, 90, 200], [60, 150, 70], faint_brown];
    let pixels: Vec<[u8; 3]> = [brown, [130, 75, 45], half_brown].into_iter().chain(others).collect();
    let map = png(11, 1, |x, _| pixels[x as usize]);
    let lifted =
        |color| read_input(piped(&map), &ReadOptions { color: Some(color), ..ReadOptions::default() }).unwrap().picture;
    assert_eq!(lifted(InkColor::new(brown)), Picture::parse("###........"));
    assert_eq!(lifted(InkColor::new(brown).with_tolerance(0)), Picture::parse("#.........."));
}

#[test]
fn the_first_rows_come_out_long_before_the_last_go_in() {
    let rows_waited = |ink: fn(i64, i64) -> bool| {
        let whole = png(SIDE, 2000, |x, y| [if ink(x, y % 400) { 40 } else { 220 }]);
        let scan = piped(&whole).read_header(&ReadOptions::default(), &Warnings::default()).unwrap();
        scan.read_rows(&mut |_| ControlFlow::Break(())).unwrap().rows_read
    };
    assert!(rows_waited(lines) < 250);
    assert!(rows_waited(|x, y| (x / 80 + y / 80) % 2 == 0) < 450, "a chequerboard has no lines to go by");
}
