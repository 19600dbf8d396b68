//! Each filter against a naive whole-image twin, and what the defaults must leave alone.

use super::*;
use crate::raster::picture::Picture;

fn cleaned(picture: &Picture, settings: &CleanSettings) -> Picture {
    let (mut cleaner, mut rows) = (Cleaner::new(picture.width, settings), vec![]);
    picture.runs().for_each(|row| cleaner.push(&row, |row| rows.push(row.to_vec())));
    cleaner.finish(|row| rows.push(row.to_vec()));
    Picture { width: picture.width, rows }
}

fn sifted(picture: &Picture) -> Picture {
    let (mut sieve, mut rows) = (Sieve::new(picture.width, true), vec![]);
    for row in picture.runs().chain(vec![vec![]; sieve.lag()]) {
        rows.extend(sieve.push(&row).map(|changes| {
            let mut row = vec![0; bits::words_for(picture.width)];
            bits::from_runs(changes, &mut row);
            row
        }));
    }
    Picture { width: picture.width, rows }
}

/// As at 300 dpi.
fn defaults() -> CleanSettings {
    CleanSettings { mask: vec![], despeckle: 4, fill_holes: 3, smooth: 3, gap: 5 }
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
        assert_eq!(cleaned(&sifted(&line), &defaults()), line);
    }
}

#[test]
fn sparse_noise_and_a_wide_screen_go_and_the_line_through_them_stays() {
    let line = |y| (60..62).contains(&y);
    let noise = Picture::noise(1280, 120, 0.1, 1);
    let grains: [&dyn Fn(i64, i64) -> bool; 2] = [&|x, y| noise.get(x, y), &|x, y| x % 8 < 4 && y % 8 < 4];
    for grain in grains {
        let sifted = sifted(&Picture::from_fn(1280, 120, |x, y| line(y) || grain(x, y)));
        assert!((0..1280).all(|x| sifted.get(x, 60) && sifted.get(x, 61)));
        assert!(sifted.pixels().filter(|&(x, y)| (20..50).contains(&y) && sifted.get(x, y)).count() < 100);
    }
}

#[test]
fn a_patch_of_stipple_and_a_sheet_of_graph_paper_stay() {
    let stipple = Picture::from_fn(1280, 120, |x, y| x < 600 && x % 8 < 4 && y % 8 < 4);
    for picture in [stipple, Picture::from_fn(1280, 120, |x, y| x % 10 < 2 || y % 10 < 2)] {
        assert!(sifted(&picture) == picture);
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
    assert!(sifted(&page) == page);
}

/// Crumbs of one to three pixels, `density` to a pixel, clear of the drawing's own edge.
fn soiled(drawing: &Picture, density: f64, seed: u64) -> Picture {
    let [one, two] = [0, 1].map(|more| Picture::noise(drawing.width, drawing.height(), density / 2.0, 2 * seed + more));
    Picture::from_fn(drawing.width, drawing.height(), |x, y| {
        let is_clear = || (0..25).all(|at| !drawing.get(x + at % 5 - 2, y + at / 5 - 2));
        drawing.get(x, y) || (one.get(x, y) || two.get(x, y) || two.get(x - 1, y)) && is_clear()
    })
}

/// The pixels that only the first has.
fn only_in(one: &Picture, other: &Picture) -> u64 {
    one.pixels().filter(|&(x, y)| one.get(x, y) && !other.get(x, y)).count() as u64
}

#[test]
fn a_dirty_ground_goes_and_points_and_dashes_stay() {
    let drawing = Picture::from_fn(320, 200, |x, y| {
        let is_point = (10..14).contains(&(x % 40)) && (66..70).contains(&y);
        is_point || x % 40 < 4 && (40..70).contains(&y) || x % 16 < 10 && (140..143).contains(&y)
    });
    for (seed, density) in (0..).zip([0.002, 0.01, 0.05]) {
        let dirty = soiled(&drawing, density, seed);
        let swept = sifted(&dirty);
        assert_eq!(only_in(&drawing, &swept), 0, "{density}");
        assert!(20 * only_in(&swept, &drawing) < only_in(&dirty, &drawing), "{density}");
    }
}

#[test]
fn a_faded_line_and_a_dotted_one_stay_on_a_dirty_ground() {
    let faded = |x: i64, y: i64| y == 30 + x / 3 && x % 4 < 2;
    let dotted = |x: i64, y: i64| x % 22 < 2 && (0..2).contains(&(y - 170 + x / 22));
    let drawing = Picture::from_fn(320, 200, |x, y| faded(x, y) || dotted(x, y));
    let swept = sifted(&soiled(&drawing, 0.002, 1));
    assert!(drawing.pixels().all(|(x, y)| !(12..308).contains(&x) || !drawing.get(x, y) || swept.get(x, y)));
    assert!(only_in(&swept, &drawing) < 15);
}

#[test]
fn a_lone_flake_goes_only_where_there_are_crumbs_too() {
    let flake = Picture::from_fn(320, 200, |x, y| (150..156).contains(&x) && (100..104).contains(&y));
    assert!(sifted(&flake) == flake);
    assert_eq!(sifted(&soiled(&flake, 0.001, 1)).count(), 0);
}

#[test]
fn a_stipple_by_hand_stays_with_its_few_crumbs() {
    let dots = Picture::noise(320, 200, 0.006, 1);
    let stipple = Picture::from_fn(320, 200, |x, y| (0..9).any(|at| dots.get(x - at % 3, y - at / 3)));
    assert_eq!(only_in(&stipple, &sifted(&soiled(&stipple, 0.001, 1))), 0);
}

#[test]
fn pinholes_are_filled_on_a_dirty_ground() {
    let block = Picture::from_fn(320, 200, |x, y| (150..170).contains(&x) && (90..110).contains(&y));
    let pierce = |mut picture: Picture| {
        picture.set(160, 100, false);
        sifted(&picture).get(160, 100)
    };
    assert!(pierce(soiled(&block, 0.01, 1)) && !pierce(block));
}

/// Bayer's ordered dither, of a tone in sixteenths.
fn dithered(x: i64, y: i64, tone: i64) -> bool {
    [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]][y as usize % 4][x as usize % 4] < tone
}

#[test]
fn a_dithered_line_is_solid_at_any_slope_on_white_and_on_grey() {
    for (turn, [paper, ink], width) in
        [(0.02, [0, 8], 17.0), (0.8, [0, 6], 11.0), (1.2, [1, 10], 8.0), (2.5, [0, 12], 22.0)]
    {
        let off = |x: i64, y: i64| {
            ((y - 100) as f64 * f64::cos(turn) - (x - 100) as f64 * f64::sin(turn)).abs() - width / 2.0
        };
        let solid =
            sifted(&Picture::from_fn(200, 200, |x, y| dithered(x, y, if off(x, y) < 0.0 { ink } else { paper })));
        for (x, y) in solid.pixels().filter(|&(x, y)| x.min(y) > 8 && x.max(y) < 192 && off(x, y).abs() > 2.5) {
            assert_eq!(solid.get(x, y), off(x, y) < 0.0, "{turn}: {x}, {y}");
        }
    }
}

#[test]
fn a_dithered_tint_and_a_slit_between_two_lines_are_not_filled() {
    let tint = Picture::from_fn(320, 200, |x, y| (40..280).contains(&x) && (40..160).contains(&y) && dithered(x, y, 6));
    assert!(only_in(&sifted(&tint), &tint) < tint.count() / 50);
    for run in [1, 2, 5] {
        let pair = Picture::from_fn(200, 200, |x, y| (1..5).contains(&(y - x / run - 5).abs()));
        assert!(sifted(&pair) == pair);
    }
}
