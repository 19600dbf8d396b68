//! Each filter against a naive whole-image twin, and what the defaults must leave alone.

use super::*;
use crate::raster::picture::Picture;

fn cleaned(picture: &Picture, settings: &CleanSettings) -> Picture {
    let (mut cleaner, mut rows) = (Cleaner::new(picture.width, settings), vec![]);
    picture.runs().for_each(|row| cleaner.push(&row, |row| rows.push(row.to_vec())));
    cleaner.finish(|row| rows.push(row.to_vec()));
    Picture { width: picture.width, rows }
}

/// As at 300 dpi.
fn defaults() -> CleanSettings {
    CleanSettings { sifts: true, mask: vec![], despeckle: 4, fill_holes: 3, smooth: 3, gap: 5 }
}

/// Noise of every density, and ragged stripes in four directions, each with a blank band across it.
fn pictures() -> impl Iterator<Item = Picture> {
    (0..24).map(|seed: u64| {
        let noise = Picture::noise(140, 90, if seed < 12 { 0.04 + 0.08 * seed as f64 } else { 0.06 }, seed);
        let stripes = |x: i64, y: i64| seed >= 12 && [x, y, x + y, x - y + 99][seed as usize % 4] % 13 < 6;
        Picture::from_fn(140, 90, |x, y| !(25..65).contains(&y) && noise.get(x, y) != stripes(x, y))
    })
}

fn bounds(pixels: &[(i64, i64)]) -> [i64; 4] {
    let widen = |[left, top, right, bottom]: [i64; 4], &(x, y): &(i64, i64)| {
        [left.min(x), top.min(y), right.max(x), bottom.max(y)]
    };
    pixels.iter().fold([i64::MAX, i64::MAX, i64::MIN, i64::MIN], widen)
}

#[test]
fn mask_steps_equal_their_twins() {
    let pass = |picture: &Picture, rule: fn(bool, usize) -> bool| {
        Picture::from_fn(picture.width, picture.height(), |x, y| {
            let around = (0..9).filter(|&at| at != 4 && picture.get(x + at % 3 - 1, y + at / 3 - 1)).count();
            rule(picture.get(x, y), around)
        })
    };
    let dilate = |picture: &Picture| pass(picture, |ink, around| ink || around > 0);
    let erode = |picture: &Picture| pass(picture, |ink, around| ink && around == 8);
    for picture in pictures() {
        // Closing keeps ink at the border, so it is compared inside a margin.
        let framed = Picture::from_fn(144, 94, |x, y| picture.get(x - 2, y - 2));
        for (step, picture, twin) in [
            (MaskStep::Logical, &picture, pass(&picture, |ink, around| if ink { around > 0 } else { around == 8 })),
            (MaskStep::Dilate, &picture, dilate(&picture)),
            (MaskStep::Erode, &framed, erode(&framed)),
            (MaskStep::Open, &framed, dilate(&erode(&framed))),
            (MaskStep::Close, &framed, erode(&dilate(&framed))),
        ] {
            assert_eq!(cleaned(picture, &CleanSettings { mask: vec![step], ..Default::default() }), twin, "{step}");
        }
    }
}

#[test]
fn spots_and_holes_equal_their_twins() {
    for (picture, size) in pictures().zip([1, 3, 4, 9].into_iter().cycle()) {
        for (ink, gap) in [(true, 0), (true, 3), (false, 0)] {
            let mut twin = picture.clone();
            for component in picture.components(ink) {
                let [left, top, right, bottom] = bounds(&component);
                let on_border = left == 0 || top == 0 || right == 139 || bottom == 89;
                let sectors = || {
                    let near = (top - gap - 1..=bottom + gap + 1)
                        .flat_map(|y| (left - gap - 1..=right + gap + 1).map(move |x| (x, y)));
                    let paper = |at: i64, low: i64, high: i64| (low - 1 - at).max(at - high - 1).max(0).pow(2);
                    near.filter(|&(x, y)| {
                        picture.get(x, y) && !((left..=right).contains(&x) && (top..=bottom).contains(&y))
                    })
                    .filter(|&(x, y)| gap > 0 && paper(x, left, right) + paper(y, top, bottom) <= gap * gap)
                    .map(|(x, y)| spots::sector(2 * x - left - right, 2 * y - top - bottom))
                    .collect::<Vec<u32>>()
                };
                let is_fragment = |sectors: Vec<u32>| {
                    sectors.iter().any(|a| sectors.iter().any(|b| (14..=18).contains(&a.abs_diff(*b))))
                };
                if right - left < size && bottom - top < size && if ink { !is_fragment(sectors()) } else { !on_border }
                {
                    component.iter().for_each(|&(x, y)| twin.set(x, y, !ink));
                }
            }
            let (despeckle, fill_holes) = if ink { (size as u32, 0) } else { (0, size as u32) };
            assert_eq!(
                cleaned(&picture, &CleanSettings { despeckle, fill_holes, gap: gap as u32, ..Default::default() }),
                twin
            );
        }
    }
}

#[test]
fn smoothing_equals_its_twin_and_keeps_the_topology() {
    // The step along an edge, and the three neighbours on one side of it.
    let directions = [
        ((1, 0), [(-1, -1), (0, -1), (1, -1)]),
        ((0, 1), [(-1, -1), (-1, 0), (-1, 1)]),
        ((1, 1), [(-1, 0), (-1, 1), (0, 1)]),
        ((-1, 1), [(-1, 0), (-1, -1), (0, -1)]),
    ];
    let mut changed = 0;
    for (picture, longest) in pictures().zip([1, 2, 3, 6, 4].into_iter().cycle()) {
        let picture = Picture::from_fn(144, 94, |x, y| picture.get(x - 2, y - 2));
        let mut twin = picture.clone();
        for (y, ((dx, dy), side)) in (0..94).flat_map(|y| directions.map(|direction| (y, direction))) {
            for x in 0..144 {
                let along = |steps: i64| (x + steps * dx, y + steps * dy);
                let on_edge = |picture: &Picture, (x, y): (i64, i64)| {
                    let first = picture.get(x + side[0].0, y + side[0].1);
                    side.iter()
                        .all(|(dx, dy)| picture.get(x + dx, y + dy) == first && picture.get(x - dx, y - dy) != first)
                };
                let ink = picture.get(x, y);
                let is = |steps: i64, ink: bool| {
                    on_edge(&picture, along(steps)) && picture.get(along(steps).0, along(steps).1) == ink
                };
                let is_defect =
                    |&length: &i64| (0..length).all(|n| is(-n, ink) && is(1 + n, !ink) && is(-length - n, !ink));
                if let Some(length) =
                    (1..=longest).find(is_defect).filter(|&length| (0..length).all(|n| on_edge(&twin, along(-n))))
                {
                    (0..length).for_each(|n| twin.set(along(-n).0, along(-n).1, !ink));
                    changed += 1;
                }
            }
        }
        assert_eq!(cleaned(&picture, &CleanSettings { smooth: longest as u32, ..Default::default() }), twin);
        assert_eq!(
            [true, false].map(|ink| twin.components(ink).len()),
            [true, false].map(|ink| picture.components(ink).len())
        );
    }
    assert!(changed > 500);
}

#[test]
fn the_defaults_level_an_edge_and_keep_corners_and_fragments() {
    let before = Picture::parse(
        "...........................##
         ....##.....................##
         ################.............
         #########.######...#..#######
         ################.............
         ################.............
         ###########..###.............",
    );
    let after = Picture::parse(
        ".............................
         .............................
         ################.............
         ################...#..#######
         ################.............
         ################.............
         ################.............",
    );
    assert_eq!(cleaned(&before, &defaults()), after);
}

#[test]
fn the_defaults_leave_a_one_pixel_line_alone_in_any_direction() {
    for step in 0..90 {
        let (mut line, angle) = (Picture::from_fn(80, 80, |_, _| false), f64::from(step) * 0.035);
        let longer = angle.cos().abs().max(angle.sin().abs());
        for along in -30..30 {
            let [x, y] = [angle.cos(), angle.sin()].map(|part| (40.3 + f64::from(along) * part / longer) as i64);
            line.set(x, y, true);
        }
        assert_eq!(cleaned(&line, &defaults()), line);
    }
}

#[test]
fn sparse_noise_and_a_wide_screen_go_and_the_line_through_them_stays() {
    let line = |y| (60..62).contains(&y);
    let noise = Picture::noise(1280, 120, 0.1, 1);
    let grains: [&dyn Fn(i64, i64) -> bool; 2] = [&|x, y| noise.get(x, y), &|x, y| x % 8 < 4 && y % 8 < 4];
    for grain in grains {
        let sifted = cleaned(
            &Picture::from_fn(1280, 120, |x, y| line(y) || grain(x, y)),
            &CleanSettings { sifts: true, ..Default::default() },
        );
        assert!((0..1280).all(|x| sifted.get(x, 60) && sifted.get(x, 61)));
        assert!(sifted.pixels().filter(|&(x, y)| (20..50).contains(&y) && sifted.get(x, y)).count() < 100);
    }
}

#[test]
fn a_patch_of_stipple_and_a_sheet_of_graph_paper_stay() {
    let stipple = Picture::from_fn(1280, 120, |x, y| x < 600 && x % 8 < 4 && y % 8 < 4);
    for picture in [stipple, Picture::from_fn(1280, 120, |x, y| x % 10 < 2 || y % 10 < 2)] {
        assert!(cleaned(&picture, &CleanSettings { sifts: true, ..Default::default() }) == picture);
    }
}

#[test]
fn a_page_of_small_print_is_no_screen() {
    let letters = Picture::parse(
        ".###..#...#.####..#...#.
         #...#.##..#.#...#.#...#.
         #...#.#.#.#.####..#...#.
         #####.#..##.#...#.#...#.
         #...#.#...#.####...###..",
    );
    let page = Picture::from_fn(1280, 120, |x, y| letters.get(x % 24, y % 9));
    assert!(cleaned(&page, &CleanSettings { sifts: true, ..Default::default() }) == page);
}
