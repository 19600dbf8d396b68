//! The engine against the whole image.

use super::{crossing, skeleton, stream, twin};
use crate::choice::Choice;
use crate::raster::picture::Picture;
use crate::thin::plan::Plan;
use crate::thin::sieve::Sieve;
use crate::thin::{Thinner, Thinning};

#[test]
fn every_algorithm_equals_its_twin_on_noise_even_where_the_stripe_is_too_shallow() {
    for &algorithm in Thinning::ALL {
        for (seed, width) in [1, 2, 63, 64, 65, 256, 257, 520].into_iter().enumerate() {
            let ink = Picture::noise(width, 14, [0.5, 0.8, 0.95, 0.995][seed % 4], seed as u64);
            let max_width = [1, 2, 9][seed % 3];
            assert_eq!(stream(algorithm, &ink, max_width), twin::thin(algorithm, &ink, Some(max_width)), "{algorithm}");
        }
    }
}

#[test]
fn every_algorithm_equals_the_whole_image_thinned_to_the_end_on_shapes() {
    let ring = Picture::from_fn(30, 30, |x, y| (50..200).contains(&((x - 15).pow(2) + (y - 14).pow(2))));
    let diagonal = Picture::from_fn(26, 24, |x, y| (0..2).contains(&(x - y)));
    let solid = Picture::from_fn(17, 12, |_, _| true);
    for &algorithm in Thinning::ALL {
        for ink in [&ring, &diagonal, &solid, &crossing(32, 6.0, 20.0), &crossing(32, 4.0, 45.0)] {
            assert_eq!(skeleton(algorithm, ink), twin::thin(algorithm, ink, None).skeleton, "{algorithm}");
        }
    }
}

/// Work must spread from block to block, also where the zones start over, although the other block has settled.
#[test]
fn a_blot_thins_alike_wherever_it_lies() {
    let mut random = fastrand::Rng::with_seed(1);
    for &algorithm in Thinning::ALL {
        let blot = Picture::from_fn(24, 16, |x, y| x - y == 4 || x - y == 5 || (x > 9 && random.f64() < 0.96));
        let expected = stream(algorithm, &blot, 12);
        for left in [64, 256, 16_384].into_iter().flat_map(|edge| [edge - 19, edge - 12, edge - 11, edge - 9]) {
            let place = |picture: &Picture| {
                let mut sheet = Picture { width: 16_448, rows: vec![vec![0; 257]; 16] };
                picture.pixels().for_each(|(x, y)| sheet.set(left + x, y, picture.get(x, y)));
                sheet
            };
            let found = stream(algorithm, &place(&blot), 12);
            assert!(found.skeleton == place(&expected.skeleton), "{algorithm} at {left}");
            assert_eq!(found.labels, expected.labels, "{algorithm} at {left}");
        }
    }
}

/// Shares nothing with the rules, the windows or the twin.
fn plain_hilditch(ink: &Picture) -> Picture {
    const CLOCKWISE: [(i64, i64); 8] = [(0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1)];
    let groups = |p: [bool; 8]| [0, 2, 4, 6].iter().filter(|&&i| !p[i] && (p[i + 1] || p[(i + 2) % 8])).count();
    let mut now = ink.clone();
    loop {
        let before = now.clone();
        for (x, y) in before.pixels().filter(|&(x, y)| before.get(x, y)) {
            let [p, unmarked] = [&before, &now].map(|image| CLOCKWISE.map(|(dx, dy)| image.get(x + dx, y + dy)));
            let without = |i: usize| std::array::from_fn(|j| if i == j { unmarked[j] } else { p[j] });
            let on_edge = !(p[0] && p[2] && p[4] && p[6]);
            let no_end = p.iter().filter(|&&ink| ink).count() >= 2 && unmarked.contains(&true);
            if on_edge && no_end && [p, without(0), without(6)].map(groups) == [1; 3] {
                now.set(x, y, false);
            }
        }
        if now == before {
            return now;
        }
    }
}

#[test]
fn hilditch_equals_a_plain_implementation() {
    for seed in 0..20 {
        let ink = Picture::noise(300, 20, 0.4 + 0.03 * seed as f64, seed);
        assert_eq!(skeleton(Thinning::Hilditch, &ink), plain_hilditch(&ink));
    }
}

#[test]
fn hilditch_gets_the_finest_sieve() {
    assert_eq!(Thinning::Hilditch.rules().iteration[0].compile().sieve, Sieve::AllButLastLinks);
}

#[test]
fn the_label_is_half_the_thickness() {
    // Arabic peels one side twice running, which puts its skeleton off centre and its labels out by one.
    for algorithm in Thinning::ALL.iter().copied().filter(|&algorithm| algorithm != Thinning::Arabic) {
        for thickness in [1, 3, 7, 11] {
            for bar in [Picture::from_fn(60, thickness, |_, _| true), Picture::from_fn(thickness, 60, |_, _| true)] {
                let labels = stream(algorithm, &bar, 12).labels;
                assert_eq!(u32::from(labels[labels.len() / 2]), thickness.div_ceil(2), "{algorithm}");
            }
        }
    }
}

#[test]
fn labels_stop_at_255() {
    let labels = stream(Thinning::Hilditch, &Picture::from_fn(530, 560, |_, _| true), 140).labels;
    assert_eq!(labels.iter().max(), Some(&255));
}

#[test]
fn strokes_of_the_greatest_width_finish_where_they_cross() {
    for &algorithm in Thinning::ALL {
        for (w, degrees) in [(8, 0.0), (8, 15.0), (19, 30.0), (19, 70.0)] {
            assert_eq!(stream(algorithm, &crossing(8 * w, f64::from(w), degrees), w).unfinished, 0, "{algorithm}");
        }
    }
}

#[test]
fn ink_too_thick_for_the_stripe_is_counted() {
    // Three passes leave a square of 14, whose rim is still deletable.
    let thinned = stream(Thinning::Hilditch, &Picture::from_fn(20, 20, |_, _| true), 2);
    assert_eq!((thinned.skeleton.count(), thinned.unfinished), (14 * 14, 4 * 13));
}

#[test]
fn rows_leave_exactly_lag_rows_late() {
    for &algorithm in Thinning::ALL {
        let mut thinner = Thinner::unlabelled(algorithm, 10, 3);
        let (lag, mut emitted) = (thinner.lag(), 0);
        for pushed in 1..100usize {
            thinner.push(&[0b1110], |_, labels| emitted += usize::from(labels.is_empty()));
            assert_eq!(emitted, pushed.saturating_sub(lag), "{algorithm}");
        }
    }
}

#[test]
fn each_stripe_is_as_deep_as_documented() {
    let page = include_str!("../../../docs/thinning.md");
    for &algorithm in Thinning::ALL {
        let [one, two] = [1, 2].map(|w| Plan::new(algorithm, w).depth);
        let (name, rows) = (format!("| `{algorithm}`"), format!("| {}w+{} |", two - one, 2 * one - two));
        assert!(page.lines().any(|line| line.starts_with(&name) && line.contains(&rows)), "{name} {rows}");
    }
}

#[test]
fn memory_does_not_grow_with_the_height() {
    let ink = Picture::noise(500, 50, 0.9, 3);
    let mut thinner = Thinner::new(Thinning::Hilditch, ink.width, 4);
    let mut bytes_after = |sheets: usize| {
        ink.rows.iter().cycle().take(sheets * 50).for_each(|row| thinner.push(row, |_, _| ()));
        thinner.bytes()
    };
    assert_eq!(bytes_after(10), bytes_after(40));
}

#[test]
fn tiny_and_blank_sheets_come_out_as_they_went_in() {
    for &algorithm in Thinning::ALL {
        for ink in [Picture::parse("#"), Picture::parse("... ..."), Picture { width: 5, rows: vec![] }] {
            assert_eq!(stream(algorithm, &ink, 0).skeleton, ink, "{algorithm}");
        }
    }
}
