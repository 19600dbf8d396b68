//! The stripes of the check: the ink, what of it is still unexplained, and what will be traced as it stands.

use std::ops::Range;

use crate::geometry::{Px, floor};
use crate::raster::{Stripe, Tile, bits};

pub(super) struct Planes {
    /// Lines and areas, as they were cleaned.
    pub(super) ink: Stripe,
    /// The ink of lines that no plot has covered so far.
    pub(super) rest: Stripe,
    pub(super) fill: Stripe,
}

impl Planes {
    pub(super) fn new(width: u32, depth: usize) -> Self {
        let [ink, rest, fill] = [(); 3].map(|()| Stripe::new(width, depth));
        Self { ink, rest, fill }
    }

    /// Adds a row. `read` overwrites its lines and its areas.
    pub(super) fn push(&mut self, read: impl FnOnce(&mut [u64], &mut [u64])) {
        let (lines, areas) = (self.rest.advance(), self.fill.advance());
        read(lines, areas);
        self.ink
            .advance()
            .iter_mut()
            .zip(lines.iter().zip(areas.iter()))
            .for_each(|(ink, (line, area))| *ink = line | area);
    }

    #[inline]
    pub(super) fn is_ink(&self, at: Px) -> bool {
        let [x, y] = at.pixel();
        self.ink.get(x.into(), y.into())
    }

    /// Whether the middle of some pixel of ink is within `reach`.
    pub(super) fn has_ink_near(&self, at: Px, reach: f64) -> bool {
        (-floor(0.5 + reach - at.y)..floor(at.y + reach + 0.5)).any(|y| {
            let half = (reach * reach - (f64::from(y) + 0.5 - at.y).powi(2)).max(0.0).sqrt();
            let span = i64::from(-floor(0.5 + half - at.x))..floor(at.x + half + 0.5).into();
            bits::find(self.ink.row(y.into()), span.clone(), true) < span.end
        })
    }

    /// How many of a plot's pixels touch no ink.
    pub(super) fn count_apart(&self, plot: &Tile) -> u32 {
        let near = |x: i32, y: i32| [-1, 0, 1].iter().fold(0, |all, step| all | self.ink.window(x + step, y));
        let mut count = 0;
        plot.for_each_word(|x, y, word| {
            if let off @ 1.. = word & !self.ink.window(x, y) {
                count += (off & !(near(x, y - 1) | near(x, y) | near(x, y + 1))).count_ones();
            }
        });
        count
    }

    /// The unexplained ink from (`x`, `y`) on, joined up across the lines that cut it: those no wider than `crossing`.
    #[inline]
    pub(super) fn joined_rest(&self, x: i32, y: i32, crossing: i32) -> u64 {
        let own = self.rest.window(x, y);
        let covered = self.ink.window(x, y) & !own;
        if covered == 0 {
            return own;
        }
        let (mut left, mut right) = (
            u128::from(own) << 64 | u128::from(self.rest.window(x - 64, y)),
            u128::from(self.rest.window(x + 64, y)) << 64 | u128::from(own),
        );
        let (mut above, mut below) = (0, 0);
        for step in 1..=crossing {
            (left, right) = (left | left << 1, right | right >> 1);
            above |= self.rest.window(x, y - step);
        }
        if above & covered != 0 {
            below = (1..=crossing).fold(0, |below, step| below | self.rest.window(x, y + step));
        }
        own | covered & ((left >> 64) as u64 & right as u64 | above & below)
    }

    /// Overwrites `row` with that for a whole row, and `near` with all the unexplained ink up to `crossing` rows from
    /// it.
    pub(super) fn joined_row(&self, y: i32, crossing: i32, row: &mut [u64], near: &mut [u64]) {
        self.merge_rest(y - crossing..y, row);
        self.merge_rest(y + 1..y + 1 + crossing, near);
        join(row, near, self.rest.padded(y.into()), self.ink.row(y.into()), crossing as u32);
    }

    /// Overwrites `all` with the unexplained ink of any of the rows.
    pub(super) fn merge_rest(&self, rows: Range<i32>, all: &mut [u64]) {
        all.fill(0);
        for first in rows.clone().step_by(4) {
            merge(all, [0, 1, 2, 3].map(|step| self.rest.row((first + step).min(rows.end - 1).into())));
        }
    }

    pub(super) fn bytes(&self) -> usize {
        3 * self.ink.bytes()
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn merge(into: &mut [u64], rows: [&[u64]; 4]) {
    let [first, second, third, fourth] = rows.map(|row| &row[..into.len()]);
    for (index, all) in into.iter_mut().enumerate() {
        *all |= first[index] | second[index] | third[index] | fourth[index];
    }
}

/// `above` becomes the joined row, and `below` all that is near.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn join(above: &mut [u64], below: &mut [u64], padded: &[u64], ink: &[u64], crossing: u32) {
    let words = above.len();
    let (below, padded, ink) = (&mut below[..words], &padded[..words + 2], &ink[..words]);
    // Each round doubles the reach, until it is `crossing`, which is under 16.
    let steps: [u32; 4] = [0, 1, 2, 3].map(|round| (crossing + 1).saturating_sub(1 << round).min(1 << round));
    for index in 0..words {
        let own = padded[index + 1];
        let [mut left, mut right, mut before, mut after] = [own, own, padded[index] >> 48, padded[index + 2] << 48];
        for step in steps {
            (left, before) = (left | left << step, before | before << step);
            (right, after) = (right | right >> step, after | after >> step);
        }
        let between = (left | before >> 16) & (right | after << 16) | above[index] & below[index];
        (above[index], below[index]) = (own | ink[index] & between, above[index] | below[index] | own);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::raster::picture::Picture;

    #[test]
    fn what_a_line_cuts_is_joined_the_same_by_row_and_by_word() {
        let (ink, rest) = (Picture::noise(200, 40, 0.8, 1), Picture::noise(200, 40, 0.05, 2));
        let mut planes = Planes::new(200, 40);
        for (ink, rest) in ink.rows.iter().zip(&rest.rows) {
            planes.push(|lines, areas| {
                lines.copy_from_slice(rest);
                areas.copy_from_slice(ink);
            });
        }
        let (mut row, mut near) = ([0; 4], [0; 4]);
        for (y, crossing) in (0..40).flat_map(|y| [2, 8, 15].map(|crossing| (y, crossing))) {
            planes.joined_row(y, crossing, &mut row, &mut near);
            for x in 0..200 {
                let is_met = |dx, dy| (1..=i64::from(crossing)).any(|n| rest.get(x + n * dx, i64::from(y) + n * dy));
                let is_between = is_met(-1, 0) && is_met(1, 0) || is_met(0, -1) && is_met(0, 1);
                let expected = rest.get(x, y.into()) || ink.get(x, y.into()) && is_between;
                assert_eq!(bits::get(&row, x), expected);
                assert_eq!(planes.joined_rest(x as i32 - 7, y, crossing) >> 7 & 1 == 1, expected);
            }
        }
    }
}
