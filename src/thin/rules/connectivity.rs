//! The algorithms that delete only pixels with C = 1, and so keep every component and every hole.

use super::Rules;
use crate::raster::neighbours::{N, W};
use crate::thin::step::Step;
use crate::thin::window::{Ring, Window, count};

/// Hilditch 1969. Marked pixels count as ink until the pass ends. C = 1 implies paper on one side.
pub(in crate::thin) fn hilditch() -> Rules {
    Rules::repeating([Step::sequential(|window: Window| {
        let ring: Ring = window.ring();
        let holds_without = |neighbour: u8| ring.without(window.marked & neighbour).c() == 1;
        ring.is_redundant() && window.remaining().b() >= 1 && holds_without(N) && holds_without(W)
    })])
}

/// Guo and Hall 1989, their first algorithm.
pub(in crate::thin) fn guo_hall() -> Rules {
    Rules::repeating(both_ways(|ring @ Ring { n, ne, e, se, s, sw, w, nw }| {
        let n1: u32 = count([nw | n, ne | e, se | s, sw | w]);
        let n2: u32 = count([n | ne, e | se, s | sw, w | nw]);
        ring.c() == 1 && (2..=3).contains(&n1.min(n2)) && !((n | ne | !se) & e)
    }))
}

/// Aparajeya and Sanyal 2011: Guo and Hall's idea as plain templates.
pub(in crate::thin) fn aparajeya_sanyal() -> Rules {
    Rules::repeating(both_ways(|Ring { n, ne, e, se, s, sw, w, nw }| {
        let corner: bool = !e & w & ((n & !se & !s) | (!n & !ne & s));
        let edge: bool = s & sw & w & ((nw & n & !e) | (!n & e & se));
        let tip: bool = !n & !ne & !e & ((!se & !s & w & (nw | sw)) | (!nw & s & !w & (sw | se)));
        corner | edge | tip
    }))
}

/// A step, then the same turned by 180 degrees.
fn both_ways(rule: fn(Ring) -> bool) -> [Step; 2] {
    [0, 2].map(|quarters| Step::parallel(move |ring| rule(ring.turned(quarters))))
}

/// Stentiford and Mortimer 1983.
pub(in crate::thin) fn stentiford() -> Rules {
    side_by_side([|r| !r.n & r.s, |r| !r.w & r.e, |r| !r.s & r.n, |r| !r.e & r.w])
}

/// Datta and Parui 1994. Reconstructed: the four one-sided templates that Kumar and Kaur describe but do not print.
pub(in crate::thin) fn datta_parui() -> Rules {
    side_by_side([|r| !r.e & r.w, |r| !r.n & r.s, |r| !r.w & r.e, |r| !r.s & r.n])
}

fn side_by_side(templates: [fn(Ring) -> bool; 4]) -> Rules {
    Rules::repeating(templates.map(|template| Step::parallel(move |ring| template(ring) && ring.is_redundant())))
}

/// The matching algorithm in Devi 2006. Reconstructed: A1 and B1 as printed, the other six by turning them.
pub(in crate::thin) fn matching() -> Rules {
    let a1: fn(Ring) -> bool = |r| !r.nw & !r.n & !r.w & r.e & r.s;
    let b1: fn(Ring) -> bool = |r| !r.nw & !r.n & !r.ne & r.sw & r.s;
    let turns = |template: fn(Ring) -> bool| (0..4).map(move |k| Step::parallel(move |ring| template(ring.turned(k))));
    Rules::repeating(turns(a1).chain(turns(b1)))
}

/// Won and Son 1995: pixels go in rising order of their number of ink 4-neighbours. Reconstructed: a sequential step
/// each for up to one, two and three. A pixel must also be free without N alone and without W alone, as in Hilditch's
/// rule, or one pass would eat a two-pixel line from its top to its bottom.
pub(in crate::thin) fn wpta4() -> Rules {
    Rules::repeating([1, 2, 3].map(|most: u32| {
        Step::sequential(move |window: Window| {
            let ring @ Ring { n, e, s, w, .. } = window.ring();
            let is_free_without = |neighbours: u8| !wpta4_keeps(ring.without(window.marked & neighbours));
            count([n, e, s, w]) <= most && [0, N, W, u8::MAX].into_iter().all(is_free_without)
        })
    }))
}

/// The three kinds of connecting point, and the end point. The third is reconstructed as the case that the first two
/// leave open: a diagonal neighbour with paper on both sides of it.
pub(in crate::thin) fn wpta4_keeps(ring @ Ring { n, ne, e, se, s, sw, w, nw }: Ring) -> bool {
    let joins_rows: bool = (nw | n | ne) & (sw | s | se) & !(e | w);
    let joins_columns: bool = (ne | e | se) & (nw | w | sw) & !(n | s);
    let joins_corner: bool = (0..4).map(|quarters| ring.turned(quarters)).any(|r| !r.n & r.ne & !r.e);
    joins_rows || joins_columns || joins_corner || ring.b() <= 1
}
