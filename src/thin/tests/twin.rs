//! Thinning of a whole image, pixel by pixel, straight from the rules: no tables, no stripe, nothing skipped.

use std::collections::HashMap;

use crate::raster::picture::Picture;
use crate::thin::step::Step;
use crate::thin::window::{NEIGHBOURS, Window};
use crate::thin::{Thinning, plan};

#[derive(Debug, PartialEq)]
pub(super) struct Thinned {
    pub(super) skeleton: Picture,
    pub(super) labels: Vec<u8>,
    pub(super) unfinished: u64,
}

fn border(ink: &Picture) -> impl Iterator<Item = (i64, i64)> {
    let enclosed = |x, y| ink.get(x - 1, y) && ink.get(x + 1, y) && ink.get(x, y - 1) && ink.get(x, y + 1);
    ink.pixels().filter(move |&(x, y)| ink.get(x, y) && !enclosed(x, y))
}

fn window(before: &Picture, now: &Picture, x: i64, y: i64) -> Window {
    let ink = |picture: &Picture, (dx, dy): (i32, i32)| picture.get(x + i64::from(dx), y + i64::from(dy));
    let marked = (0..8).filter(|&bit| ink(before, NEIGHBOURS[bit]) && !ink(now, NEIGHBOURS[bit])).map(|bit| 1 << bit);
    let square = (-2..=2).flat_map(|dy| (-2..=2).map(move |dx| (dx, dy)));
    Window::new(square.filter(|&offset| ink(before, offset)), marked.sum())
}

/// Runs as many iterations as a stripe for `max_width` has, or without it as many as delete anything.
pub(super) fn thin(algorithm: Thinning, ink: &Picture, max_width: Option<u32>) -> Thinned {
    let rules = algorithm.rules();
    let limit = max_width.map_or(usize::MAX, |w| plan::iterations(rules.iteration.len(), w));
    let apply = |step: &Step, before: &Picture| {
        let mut now = before.clone();
        for (x, y) in before.pixels().filter(|&(x, y)| before.get(x, y)) {
            let delete = (step.rule)(window(before, &now, x, y));
            now.set(x, y, !delete);
        }
        now
    };
    let (mut bared, mut steps_done) = (HashMap::new(), 0usize);
    let mut label_border = |ink: &Picture| {
        for pixel in border(ink) {
            bared.entry(pixel).or_insert((steps_done.div_ceil(rules.steps_per_layer) + 1).min(255) as u8);
        }
        steps_done += 1;
    };

    let mut skeleton = ink.clone();
    for _ in 0..limit {
        let before = skeleton.clone();
        for step in &rules.iteration {
            label_border(&skeleton);
            skeleton = apply(step, &skeleton);
        }
        if skeleton == before {
            break;
        }
    }
    let deletable = |&(x, y): &_| rules.iteration.iter().any(|step| (step.rule)(window(&skeleton, &skeleton, x, y)));
    let unfinished = border(&skeleton).filter(deletable).count() as u64;
    label_border(&skeleton);
    skeleton = rules.finishing.iter().fold(skeleton, |skeleton, step| apply(step, &skeleton));

    let label = |(x, y): (i64, i64)| {
        (0..=x).rev().filter(|&x| skeleton.get(x, y)).find_map(|x| bared.get(&(x, y)).copied()).unwrap_or(1)
    };
    let labels = skeleton.pixels().filter(|&(x, y)| skeleton.get(x, y)).map(label).collect();
    Thinned { skeleton, labels, unfinished }
}
