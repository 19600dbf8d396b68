//! What each algorithm promises, and the defects that it is known for.

use proptest::prelude::*;

use super::{measure, skeleton};
use crate::choice::Choice;
use crate::raster::picture::Picture;
use crate::thin::Thinning::{self, *};
use crate::thin::rules::connectivity::wpta4_keeps;
use crate::thin::window::Ring;

fn topology(picture: &Picture) -> (u64, u64) {
    let measures = measure(picture);
    (measures.components, measures.holes)
}

fn keepers() -> impl Iterator<Item = Thinning> {
    Thinning::ALL.iter().copied().filter(|algorithm| !algorithm.can_erase_ink())
}

fn those_that(test: impl Fn(Thinning) -> bool) -> Vec<Thinning> {
    Thinning::ALL.iter().copied().filter(|&algorithm| test(algorithm)).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        failure_persistence: None,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::default()
    })]

    #[test]
    fn those_that_cannot_erase_ink_keep_the_topology(width in 1..90u32, density in 0.2..1.0, seed: u64) {
        let ink = Picture::noise(width, 30, density, seed);
        for algorithm in keepers() {
            prop_assert_eq!(topology(&skeleton(algorithm, &ink)), topology(&ink), "{}", algorithm);
        }
    }

    #[test]
    fn the_reconstructed_finishing_passes_keep_the_topology(density in 0.2..1.0, seed: u64) {
        let ink = Picture::noise(70, 30, density, seed);
        for (algorithm, base) in [(Kwon, LuWang), (Mandalia, LuWang), (Abdulla, ZhangSuen)] {
            prop_assert_eq!(topology(&skeleton(algorithm, &ink)), topology(&skeleton(base, &ink)), "{}", algorithm);
        }
    }

    #[test]
    fn four_algorithms_leave_no_redundant_pixel(density in 0.2..1.0, seed: u64) {
        let ink = Picture::noise(70, 30, density, seed);
        for algorithm in [Hilditch, Stentiford, DattaParui, Wpta4] {
            prop_assert_eq!(measure(&skeleton(algorithm, &ink)).redundant, 0, "{}", algorithm);
        }
    }
}

#[test]
fn those_that_cannot_erase_ink_keep_the_topology_of_every_4x4_picture() {
    let all = Picture::from_fn(1280, 1280, |x, y| {
        let picture = y / 5 * 256 + x / 5;
        x % 5 < 4 && y % 5 < 4 && picture >> (y % 5 * 4 + x % 5) & 1 == 1
    });
    let expected = topology(&all);
    for algorithm in keepers() {
        assert_eq!(topology(&skeleton(algorithm, &all)), expected, "{algorithm}");
    }
}

#[test]
fn all_the_others_erase_a_2x2_square() {
    let square = Picture::parse("## ##");
    assert_eq!(those_that(|algorithm| skeleton(algorithm, &square).count() == 0), those_that(Thinning::can_erase_ink));
}

#[test]
fn five_algorithms_eat_a_two_pixel_diagonal() {
    let diagonal = Picture::from_fn(21, 20, |x, y| (0..2).contains(&(x - y)));
    let eaters = those_that(|algorithm| skeleton(algorithm, &diagonal).count() <= 2);
    assert_eq!(eaters, [HilditchParallel, ZhangSuen, ZhangWang, Arabic, Abdulla]);
}

#[test]
fn arabic_alone_thins_a_three_pixel_bar_to_its_edge() {
    let bar = Picture::from_fn(20, 3, |_, _| true);
    assert_eq!(those_that(|algorithm| !skeleton(algorithm, &bar).get(10, 1)), [Arabic]);
}

#[test]
fn lu_wang_leaves_the_staircase_that_its_successors_remove() {
    let stairs = Picture::from_fn(21, 20, |x, y| (0..2).contains(&(x - y)));
    assert_eq!(skeleton(LuWang, &stairs), stairs);
    for algorithm in [Kwon, GramblickaVasky, WangHuiFleming, Mandalia] {
        assert!((20..=22).contains(&skeleton(algorithm, &stairs).count()), "{algorithm}");
    }
}

#[test]
fn wang_hui_fleming_cuts_a_fork() {
    let fork = Picture::parse(
        "...#...
         ...#...
         ####...
         ....#..
         .....#.",
    );
    assert_eq!(those_that(|algorithm| topology(&skeleton(algorithm, &fork)) != (1, 0)), [WangHuiFleming]);
}

#[test]
fn gramblicka_vasky_punches_a_hole_where_short_arms_cross() {
    let cross = Picture::parse(
        "#......
         .##....
         ...#...
         #####..
         ...#.#.
         ...#..#",
    );
    let holes = |algorithm| topology(&skeleton(algorithm, &cross)).1;
    assert_eq!(those_that(|algorithm| holes(algorithm) > topology(&cross).1), [GramblickaVasky]);
}

#[test]
fn a_straight_one_pixel_line_loses_at_most_one_end_pixel() {
    for &algorithm in Thinning::ALL {
        for (a, b, c) in [(1, 0, 4), (0, 1, 4), (1, -1, 0), (1, 1, 8)] {
            let line = Picture::from_fn(9, 9, |x, y| a * x + b * y == c);
            // Mandalia's fifth condition matches the lower end of an upright line.
            let lost = u64::from(algorithm == Mandalia && b == 0);
            assert_eq!(skeleton(algorithm, &line).count(), 9 - lost, "{algorithm}");
        }
    }
}

#[test]
fn wpta4_keeps_exactly_the_border_pixels_that_are_not_redundant() {
    for ring in (0..=255).map(Ring::from_code).filter(|r| !(r.n && r.e && r.s && r.w)) {
        assert_eq!(wpta4_keeps(ring), !ring.is_redundant(), "{ring:?}");
    }
}

/// The engine relies on both: see [`Rules`](crate::thin::rules::Rules).
#[test]
fn repeated_steps_read_the_same_pixels_and_marks_only_save() {
    for &algorithm in Thinning::ALL {
        let steps = algorithm.rules().iteration;
        for table in steps.iter().map(|step| step.compile()) {
            assert_eq!(table.context, steps[0].context, "{algorithm}");
            let is_sequential = table.context.mark_bits > 0;
            assert!(!is_sequential || table.verdicts.iter().all(|&v| v == 0 || v & 1 == 1), "{algorithm}");
        }
    }
}

#[test]
fn names_parse_back_and_a_mistake_lists_them() {
    let message = "hildich".parse::<Thinning>().unwrap_err().to_string();
    for &algorithm in Thinning::ALL {
        assert_eq!(algorithm.to_string().parse::<Thinning>().unwrap(), algorithm);
        assert!(message.contains(&algorithm.to_string()));
    }
}
