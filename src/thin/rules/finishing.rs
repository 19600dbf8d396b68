//! The algorithms that follow Zhang-Suen or Lu-Wang with passes against staircases and two-pixel diagonals.

use super::Rules;
use super::transitions::{lu_wang, zhang_suen};
use crate::thin::step::Step;
use crate::thin::window::{EE, NN, Ring, SS, WW, Window};

/// Kwon, Gi and Kang 2001. Reconstructed: Lu-Wang is the first pass, and the second also asks for paper to the north
/// and on the open side, without which it cuts lines.
pub(in crate::thin) fn kwon() -> Rules {
    lu_wang().then([Step::parallel(|Ring { n, ne, e, se, s, sw, w, nw }| {
        let rules_1_and_3: bool = (nw | se) & w & s & !ne & !e;
        let rules_2_and_4: bool = (ne | sw) & e & s & !nw & !w;
        !n & (rules_1_and_3 | rules_2_and_4)
    })])
}

/// Gramblička and Vaský 2016: Kwon, then one pass for each kind of corner whose arms are one pixel long.
pub(in crate::thin) fn gramblicka_vasky() -> Rules {
    const ARMS: [[(i32, i32); 2]; 4] = [[NN, EE], [EE, SS], [SS, WW], [WW, NN]];
    kwon().then(ARMS.iter().enumerate().map(|(quarters, arms)| {
        Step::wide(arms, move |window: Window| {
            let Ring { n, e, sw, .. } = window.ring().turned(quarters);
            n & e & !sw & !window.at(arms[0]) & !window.at(arms[1])
        })
    }))
}

/// Wang, Hui and Fleming 1986. Reconstructed: their added condition is one sequential pass after Lu-Wang.
pub(in crate::thin) fn wang_hui_fleming() -> Rules {
    lu_wang().then([Step::sequential(|window: Window| {
        let Ring { n, ne, e, se, s, w, .. } = window.remaining();
        (ne ^ se) & (n ^ s) & !e & w
    })])
}

/// Mandalia, Pandya and Sudhakar 1992. Reconstructed: the five conditions are one sequential pass, and need C = 1,
/// without which they cut branches and punch holes.
pub(in crate::thin) fn mandalia() -> Rules {
    lu_wang().then([Step::sequential(|window: Window| {
        let ring @ Ring { n, ne, e, se, s, sw, w, nw } = window.remaining();
        let conditions: [bool; 5] = [n & !se & w, n & !ne & e & se, !ne & s & w, e & s & !nw, n & !se & !s & !sw];
        conditions.contains(&true) && ring.c() == 1
    })])
}

/// Abdulla, Saleh and Morad 1988: drops one of every two pixels that stand alone side by side, along the rows and then
/// down the columns. Reconstructed: Zhang-Suen comes first, the passes are sequential, and the negations are placed so
/// that no deletion changes the topology.
pub(in crate::thin) fn abdulla() -> Rules {
    zhang_suen().then([
        Step::wide_sequential(&[WW, EE], |window| spare_of_pair(window.remaining(), window.at(WW), window.at(EE))),
        Step::wide_sequential(&[NN, SS], |window| {
            spare_of_pair(window.remaining().transposed(), window.at(NN), window.at(SS))
        }),
    ])
}

/// The left pixel of a pair is judged first, so the right one still has a partner only if the left had to stay.
fn spare_of_pair(Ring { n, ne, e, se, s, sw, w, nw }: Ring, ww: bool, ee: bool) -> bool {
    let (is_left, is_right) = (!w & e & !ee, !ww & w & !e);
    let (sp1, sp2) = (nw | n | ne, sw | s | se);
    let on_slant: bool = ((n & !ne) | (ne & !n & !nw)) & ((s & !se) | (se & !s & !sw));
    let left_is_spare: bool = (!sp1 & s) | (!sp2 & n) | on_slant;
    let right_is_needed: bool = (ne & !n) | (se & !s);
    (is_left & left_is_spare) | (is_right & !right_is_needed)
}
