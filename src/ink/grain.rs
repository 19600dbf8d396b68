//! How rough the paper is at each place: its grain, and any printed screen on it.
//!
//! Roughness is what every small cell of a neighbourhood has. Lines and letters leave clear cells between them, and
//! lines too close for that are smooth along their own direction.

use multiversion::multiversion;

use super::window::{Extreme, History, Window};

/// Cells on each side of one, all of which must be rough.
const NEIGHBOURHOOD: usize = 2;

/// Cells by which roughness is carried to the edge of its area, and past the lines that cross it.
const SPREAD: usize = 6;

/// The least, over a neighbourhood, of each cell's greatest value.
#[derive(Debug)]
pub(super) struct Floor {
    /// Pixels on a cell's side.
    cell: usize,
    /// For each column, its greatest value in the row of cells so far.
    greatest: Vec<u8>,
    cells: Vec<u8>,
    least: Window,
    spread: Option<Spread>,
    row: Vec<u8>,
}

/// Carries the floor outwards, as far as the cells there are rough themselves.
#[derive(Debug)]
struct Spread {
    far: Window,
    own: History,
    near: Window,
}

impl Floor {
    pub(super) fn new(width: usize, cell: usize, spreads: bool) -> Self {
        let spread = spreads.then(|| Spread {
            far: Window::new(Extreme::Lightest, SPREAD),
            own: History::new(NEIGHBOURHOOD + SPREAD),
            near: Window::new(Extreme::Lightest, 1),
        });
        let least = Window::new(Extreme::Darkest, NEIGHBOURHOOD);
        Self { cell, greatest: vec![0; width], cells: Vec::new(), least, spread, row: vec![0; width] }
    }

    /// Rows by which it trails its input.
    pub(super) fn lag(cell: usize, spreads: bool) -> usize {
        cell * (1 + NEIGHBOURHOOD + usize::from(spreads) * SPREAD) - 1
    }

    /// `y` counts from the top of some cell.
    pub(super) fn push(&mut self, y: isize, values: &[u8]) -> &[u8] {
        keep_greatest(&mut self.greatest, values);
        if (y + 1) % self.cell as isize == 0 {
            self.cells.clear();
            self.cells.extend(self.greatest.chunks(self.cell).map(|cell| cell.iter().copied().fold(0, u8::max)));
            self.greatest.fill(0);
            let least = self.least.push(&self.cells);
            let [floors, limits] = self.spread.as_mut().map_or([least; 2], |Spread { far, own, near }| {
                own.push(&self.cells);
                [far.push(least), near.push(own.ago(NEIGHBOURHOOD + SPREAD - 1))]
            });
            for (pixels, (&floor, &limit)) in self.row.chunks_mut(self.cell).zip(floors.iter().zip(limits)) {
                pixels.fill(floor.min(limit));
            }
        }
        &self.row
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn keep_greatest(greatest: &mut [u8], values: &[u8]) {
    greatest.iter_mut().zip(values).for_each(|(greatest, &value)| *greatest = value.max(*greatest));
}

/// By how much each pixel of the row that came `ago` is darker than those `reach` away on both sides of it, in the
/// direction in which that is least. It is 0 on a line and on an edge.
pub(super) fn dots(levels: &History, ago: usize, reach: usize, depths: &mut Vec<u8>) {
    let (row, half) = (levels.ago(ago), reach.div_ceil(2));
    let len = row.len() - 2 * reach;
    depths.clear();
    depths.resize(row.len(), u8::MAX);
    let opposite = |across: usize, down: usize, leans_left: bool| {
        let [above, below] =
            if leans_left { [reach - across, reach + across] } else { [reach + across, reach - across] };
        [&levels.ago(ago + down)[above..][..len], &levels.ago(ago - down)[below..][..len]]
    };
    for (across, down) in [(reach, reach), (reach, half), (half, reach)] {
        keep_least_dip(
            &row[reach..],
            [true, false].map(|leans| opposite(across, down, leans)),
            &mut depths[reach..][..len],
        );
    }
    keep_least_dip(&row[reach..], [opposite(reach, 0, true), opposite(0, reach, true)], &mut depths[reach..][..len]);
}

#[multiversion(targets("x86_64+avx2"))]
fn keep_least_dip(row: &[u8], pairs: [[&[u8]; 2]; 2], depths: &mut [u8]) {
    let len = depths.len();
    let (row, [[a, b], [c, d]]) = (&row[..len], pairs.map(|pair| pair.map(|side| &side[..len])));
    let mean = |one: u8, other: u8| ((u16::from(one) + u16::from(other) + 1) >> 1) as u8;
    for x in 0..len {
        depths[x] = depths[x].min(mean(a[x], b[x]).min(mean(c[x], d[x])).saturating_sub(row[x]));
    }
}
