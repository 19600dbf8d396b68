//! Zhang-Suen and its relatives, which delete pixels with A = 1. All of them erase a 2x2 square.

use super::Rules;
use crate::thin::step::Step;
use crate::thin::window::{EE, NN, Offset, Ring, Window};

/// On the edge of the ink, with at least `fewest` neighbours, all in one unbroken arc.
fn on_edge(ring: Ring, fewest: u32) -> bool {
    (fewest..=6).contains(&ring.b()) && ring.a() == 1
}

fn south_east(Ring { n, e, s, w, .. }: Ring) -> bool {
    !(n & e & s) & !(e & s & w)
}

fn south_west(Ring { n, e, s, w, .. }: Ring) -> bool {
    !(n & s & w) & !(e & s & w)
}

fn north_west(Ring { n, e, s, w, .. }: Ring) -> bool {
    !(n & e & w) & !(n & s & w)
}

fn north_east(Ring { n, e, s, w, .. }: Ring) -> bool {
    !(n & e & s) & !(n & e & w)
}

fn peeling(fewest: u32, steps: &[fn(Ring) -> bool]) -> Rules {
    Rules::repeating(steps.iter().map(|&step| Step::parallel(move |ring| on_edge(ring, fewest) && step(ring))))
}

/// Zhang and Suen 1984.
pub(in crate::thin) fn zhang_suen() -> Rules {
    peeling(2, &[south_east, north_west])
}

/// Lu and Wang 1986: B of at least 3 saves two-pixel diagonals.
pub(in crate::thin) fn lu_wang() -> Rules {
    peeling(3, &[south_east, north_west])
}

/// Tellache, Sid-Ahmed and Abaza 1993. An iteration peels every side twice.
pub(in crate::thin) fn arabic() -> Rules {
    Rules { steps_per_layer: 2, ..peeling(2, &[south_east, south_west, north_west, north_east]) }
}

/// Zhang and Wang 1988: one step, which looks two pixels north and east to spare one side of a two-pixel line.
pub(in crate::thin) fn zhang_wang() -> Rules {
    Rules::repeating([Step::wide(&[NN, EE], |window: Window| {
        let ring @ Ring { n, e, s, w, .. } = window.ring();
        on_edge(ring, 2) && (!(n & e & w) || window.at(NN)) && (!(n & e & s) || window.at(EE))
    })])
}

/// The parallel algorithm that also goes by Hilditch's name, as Gramblička and Vaský print it.
pub(in crate::thin) fn hilditch_parallel() -> Rules {
    const BEYOND_NORTH_AND_EAST: [Offset; 6] = [(-1, -2), NN, (1, -2), (2, -1), EE, (2, 1)];
    Rules::repeating([Step::wide(&BEYOND_NORTH_AND_EAST, |window: Window| {
        let ring @ Ring { n, e, s, w, .. } = window.ring();
        let (north, east) = (window.ring_of((0, -1)), window.ring_of((1, 0)));
        on_edge(ring, 2) && (!(n & e & w) || north.a() != 1) && (!(n & e & s) || east.a() != 1)
    })])
}
