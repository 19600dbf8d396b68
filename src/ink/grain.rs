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
    /// The floor is carried far outwards, but only where the cells near by are rough themselves.
    far: Window,
    own: History,
    near: Window,
    row: Vec<u8>,
}

impl Floor {
    pub(super) fn new(width: usize, cell: usize) -> Self {
        Self {
            cell,
            greatest: vec![0; width],
            cells: Vec::new(),
            least: Window::new(Extreme::Darkest, NEIGHBOURHOOD),
            far: Window::new(Extreme::Lightest, SPREAD),
            own: History::new(NEIGHBOURHOOD + SPREAD),
            near: Window::new(Extreme::Lightest, 1),
            row: vec![0; width],
        }
    }

    /// Rows by which it trails its input.
    pub(super) fn lag(cell: usize) -> usize {
        cell * (1 + NEIGHBOURHOOD + SPREAD) - 1
    }

    /// `y` counts from the top of some cell.
    pub(super) fn push(&mut self, y: isize, values: &[u8]) -> &[u8] {
        keep_greatest(&mut self.greatest, values);
        if (y + 1) % self.cell as isize == 0 {
            self.cells.clear();
            self.cells.extend(self.greatest.chunks(self.cell).map(|cell| cell.iter().copied().fold(0, u8::max)));
            self.greatest.fill(0);
            self.own.push(&self.cells);
            let floors = self.far.push(self.least.push(&self.cells));
            let limits = self.near.push(self.own.ago(NEIGHBOURHOOD + SPREAD - 1));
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
