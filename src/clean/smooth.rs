//! Smoothing of protrusions and dents, one pixel deep, along horizontal, vertical and diagonal edges.
//!
//! A pixel is *on an edge* of some direction if its three neighbours on one side are ink and the three on the other
//! side are paper. Such a pixel can take either colour without changing the topology. A *defect* is a short run of
//! one colour on an edge, between two runs of the other colour that are at least as long and on the same edge. The rule
//! treats ink and paper alike, so it makes strokes neither wider nor narrower.

use super::Filter;
use crate::raster::neighbours::{self, E, N, NE, NW, S, SE, SW, W};
use crate::raster::{Stripe, bits, window};

/// A direction of edges: the step along it, and the neighbours on its two sides.
struct Direction {
    step: (i64, i64),
    sides: [u8; 2],
}

const DIRECTIONS: [Direction; 4] = [
    Direction { step: (1, 0), sides: [NW | N | NE, SW | S | SE] },
    Direction { step: (0, 1), sides: [NW | W | SW, NE | E | SE] },
    Direction { step: (1, 1), sides: [W | SW | S, N | NE | E] },
    Direction { step: (-1, 1), sides: [W | NW | N, S | SE | E] },
];

impl Direction {
    /// The colour of the pixel `steps` along from (`x`, `y`), if it is on an edge of this direction.
    #[inline]
    fn colour_on_edge(&self, stripe: &Stripe, x: i64, y: i64, steps: i64) -> Option<bool> {
        let (x, y) = (x + steps * self.step.0, y + steps * self.step.1);
        let [above, middle, below] = [y - 1, y, y + 1].map(|y| window(stripe.padded(y), x - 1));
        let ink: u8 = neighbours::code(above, middle, below) & (self.sides[0] | self.sides[1]);
        self.sides.contains(&ink).then_some(middle & 2 != 0)
    }

    /// The length of the defect of at most `longest` pixels that ends at (`x`, `y`), if there is one.
    #[inline]
    fn defect_ending_at(&self, stripe: &Stripe, x: i64, y: i64, longest: i64) -> Option<i64> {
        let colour = |steps: i64| stripe.get(x + steps * self.step.0, y + steps * self.step.1);
        let ink: bool = colour(0);
        let length: i64 = (1..=longest).find(|&steps| colour(-steps) != ink)?;
        // Outward from the defect, so that the walk stops before it can leave the padding of the rows.
        let on_edge = |steps: i64, ink: bool| self.colour_on_edge(stripe, x, y, steps) == Some(ink);
        let flanked: bool = (0..length).all(|steps| on_edge(1 + steps, !ink) && on_edge(-length - steps, !ink));
        (flanked && (0..length).all(|steps| on_edge(-steps, ink))).then_some(length)
    }
}

/// Finds defects on the rows as they came, `longest + 1` rows behind the newest, and levels them in a copy.
pub(super) struct Smoother {
    unfiltered: Stripe,
    filtered: Stripe,
    longest: i64,
    /// For each direction but the horizontal, as padded rows: the pixels whose run has been on an edge from its start.
    open: [Vec<u64>; 3],
    open_above: [Vec<u64>; 3],
    /// For each direction, where such a run ends: the only places where a defect can.
    ends: [Vec<u64>; 4],
}

impl Smoother {
    pub(super) fn new(width: u32, longest: u32) -> Self {
        let words: usize = bits::words_for(width);
        Self {
            unfiltered: Stripe::new(width, 3 * longest as usize + 2),
            filtered: Stripe::new(width, 2 * longest as usize + 2),
            longest: longest.into(),
            open: std::array::from_fn(|_| vec![0; words + 2]),
            open_above: std::array::from_fn(|_| vec![0; words + 2]),
            ends: std::array::from_fn(|_| vec![0; words]),
        }
    }
}

impl Filter for Smoother {
    fn push(&mut self, row: &[u64]) -> &[u64] {
        self.unfiltered.push(row);
        self.filtered.push(row);
        let y: i64 = self.unfiltered.newest() - self.longest - 1;
        std::mem::swap(&mut self.open, &mut self.open_above);
        let rows: [&[u64]; 3] = [y - 1, y, y + 1].map(|y| self.unfiltered.padded(y));
        let ([open_1, open_2, open_3], [ends_0, ends_1, ends_2, ends_3]) = (&mut self.open, &mut self.ends);
        mark_run_ends(rows, &self.open_above, open_1, open_2, open_3, ends_0, ends_1, ends_2, ends_3);
        for (direction, ends) in DIRECTIONS.iter().zip(&self.ends) {
            bits::for_each_one(ends, |mut x| {
                if direction.step.1 == 0 {
                    // A run that leaves its word was marked there, wherever it ends.
                    let row: &[u64] = self.unfiltered.row(y);
                    x = bits::find(row, x..x + self.longest + 1, !bits::get(row, x)) - 1;
                }
                if let Some(length) = direction.defect_ending_at(&self.unfiltered, x, y, self.longest) {
                    level(&mut self.filtered, direction, x, y, length, !self.unfiltered.get(x, y));
                }
            });
        }
        self.filtered.row(self.filtered.newest() - self.delay() as i64)
    }

    fn delay(&self) -> usize {
        2 * self.longest as usize
    }

    fn bytes(&self) -> usize {
        let rows = self.open.iter().chain(&self.open_above).chain(&self.ends);
        self.unfiltered.bytes() + self.filtered.bytes() + rows.map(|row| size_of_val(&row[..])).sum::<usize>()
    }
}

/// Gives a defect the colour `ink`, unless the levelling of another has taken it off its edge.
fn level(stripe: &mut Stripe, direction: &Direction, x: i64, y: i64, length: i64, ink: bool) {
    if (0..length).all(|steps| direction.colour_on_edge(stripe, x, y, -steps).is_some()) {
        for steps in 0..length {
            let x = (x - steps * direction.step.0) as u32;
            bits::fill(stripe.row_mut(y - steps * direction.step.1), x..x + 1, ink);
        }
    }
}

/// Carries the open runs of every direction down one row, and marks those that end in it.
#[multiversion::multiversion(targets("x86_64+avx2"))]
#[expect(clippy::too_many_arguments, reason = "only as separate arguments are the rows known not to overlap")]
fn mark_run_ends(
    rows: [&[u64]; 3],
    open_above: &[Vec<u64>; 3],
    open_1: &mut [u64],
    open_2: &mut [u64],
    open_3: &mut [u64],
    ends_0: &mut [u64],
    ends_1: &mut [u64],
    ends_2: &mut [u64],
    ends_3: &mut [u64],
) {
    let words: usize = ends_0.len();
    let (above, middle, below) = (&rows[0][..words + 2], &rows[1][..words + 2], &rows[2][..words + 2]);
    let was: [&[u64]; 3] = [&open_above[0][..words + 2], &open_above[1][..words + 2], &open_above[2][..words + 2]];
    let (open_1, open_2, open_3) = (&mut open_1[1..words + 1], &mut open_2[1..words + 1], &mut open_3[1..words + 1]);
    let (ends_1, ends_2, ends_3) = (&mut ends_1[..words], &mut ends_2[..words], &mut ends_3[..words]);
    let edge = |[a, b, c]: [u64; 3], [d, e, f]: [u64; 3]| (b ^ e) & !((a ^ b) | (b ^ c) | (d ^ e) | (e ^ f));
    for index in 0..words {
        let [nw, n, ne] = bits::around(above, index);
        let [w, own, e] = bits::around(middle, index);
        let [sw, s, se] = bits::around(below, index);
        let horizontal: u64 = edge([nw, n, ne], [sw, s, se]);
        let (starts, last) = (horizontal & (own ^ w), own ^ e);
        // Ink and paper apart, or the carry would run from one into the other.
        ends_0[index] = bits::run_ends(starts & own, horizontal & own, last)
            | bits::run_ends(starts & !own, horizontal & !own, last);
        open_1[index] = edge([nw, w, sw], [ne, e, se]) & (own ^ n | was[0][index + 1]);
        open_2[index] = edge([w, sw, s], [n, ne, e]) & (own ^ nw | bits::around(was[1], index)[0]);
        open_3[index] = edge([w, nw, n], [s, se, e]) & (own ^ ne | bits::around(was[2], index)[2]);
        ends_1[index] = open_1[index] & (own ^ s);
        ends_2[index] = open_2[index] & (own ^ se);
        ends_3[index] = open_3[index] & (own ^ sw);
    }
}
