//! The level that the paper would have under a solid area, carried down the sheet from where it was last seen.
//!
//! Shading and a solid area can be equally dark; the difference is that shading comes gradually. So the ground follows
//! any gentle change, and holds its level across a sharp step into the dark.

use super::Scale;

/// Millimetres between the columns that are followed, and between the rows at which they are: both more than the blur
/// of an edge, so that an edge never looks gentle.
const CELL_MM: f64 = 1.4;
const INTERVAL_MM: f64 = 0.35;
/// Levels of change that are gentle from one column to the next, and from one look to the next.
const GENTLE_ACROSS: u8 = 10;
const GENTLE_DOWN: u8 = 4;
/// An area is solid below this share of the ground's level. A tint or a wash is lighter.
const SOLID_SHARE: f32 = 0.6;
/// Levels: the lightest solid, so that dark paper under a white lid is not one.
const LIGHTEST_SOLID: u8 = 136;
/// Levels: the darkest that paper gets, and what it is taken to be on a sheet that starts all dark.
const DARKEST_GROUND: u8 = 80;
const UNSEEN_GROUND: u8 = 150;

#[derive(Debug, Clone, Copy)]
struct Cell {
    /// The background at the last look.
    seen: u8,
    ground: u8,
    /// Whether the background changes only gently here.
    is_calm: bool,
}

#[derive(Debug)]
pub(super) struct Ground {
    cell_width: usize,
    interval: usize,
    rows: usize,
    cells: Vec<Cell>,
    /// For each pixel: the ground, and the background below which it lies in a solid area.
    pub(super) levels: Vec<u8>,
    pub(super) solid_below: Vec<u8>,
}

impl Ground {
    pub(super) fn new(scale: Scale) -> Self {
        let (cell_width, interval) = (scale.pixels(CELL_MM) as usize, scale.pixels(INTERVAL_MM) as usize);
        Self { cell_width, interval, rows: 0, cells: Vec::new(), levels: Vec::new(), solid_below: Vec::new() }
    }

    /// Takes a row of the background: the sheet with its lines taken out.
    pub(super) fn push(&mut self, background: &[u8]) {
        self.rows += 1;
        if !(self.rows - 1).is_multiple_of(self.interval) {
            return;
        }
        let samples = background.chunks(self.cell_width).map(|cell| cell[cell.len() / 2]);
        if self.cells.is_empty() {
            let ground: u8 = samples.clone().fold(UNSEEN_GROUND, u8::max);
            self.cells.extend(samples.clone().map(|seen| Cell { seen, ground, is_calm: true }));
            (self.levels, self.solid_below) = (vec![0; background.len()], vec![0; background.len()]);
        }
        for (cell, seen) in self.cells.iter_mut().zip(samples) {
            (cell.is_calm, cell.seen) = (seen.abs_diff(cell.seen) <= GENTLE_DOWN, seen);
        }
        self.follow();
        let pixels = self.levels.chunks_mut(self.cell_width).zip(self.solid_below.chunks_mut(self.cell_width));
        for (cell, (levels, solid_below)) in self.cells.iter().zip(pixels) {
            if levels[0] != cell.ground {
                levels.fill(cell.ground);
                solid_below.fill(cell.solid_below());
            }
        }
    }

    fn follow(&mut self) {
        let cells: &mut [Cell] = &mut self.cells;
        for right in 1..cells.len() {
            if cells[right].seen.abs_diff(cells[right - 1].seen) > GENTLE_ACROSS {
                (cells[right - 1].is_calm, cells[right].is_calm) = (false, false);
            }
        }
        for cell in cells.iter_mut().filter(|cell| cell.seen > cell.ground || (cell.is_calm && !cell.is_solid())) {
            cell.take_as_paper();
        }
        // What is joined to paper by a gentle slope is paper too.
        let rightwards = (1..cells.len()).map(|right| (right - 1, right));
        for (from, to) in rightwards.clone().chain(rightwards.rev().map(|(left, right)| (right, left))) {
            if cells[to].is_calm && cells[to].is_solid() && cells[from].is_calm && !cells[from].is_solid() {
                cells[to].take_as_paper();
            }
        }
    }
}

impl Cell {
    fn solid_below(self) -> u8 {
        ((f32::from(self.ground) * SOLID_SHARE) as u8).min(LIGHTEST_SOLID)
    }

    fn is_solid(self) -> bool {
        self.seen < self.solid_below()
    }

    fn take_as_paper(&mut self) {
        self.ground = self.seen.max(DARKEST_GROUND);
    }
}
