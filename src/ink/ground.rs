//! The level that the paper would have under a solid area, carried down the sheet from where it was last seen.
//!
//! Shading and a solid area can be equally dark; the difference is that shading comes gradually. So the ground follows
//! any gentle change, and holds its level across a sharp step into the dark.

use super::scale::Scale;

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
/// On a sheet in pale ink, an area is solid too if it has this share of the depth of the sheet's darker lines.
const PALE_SOLID_DEPTH: f32 = 0.6;
/// One in this many lines is among the darker, once so many have been met. The odd speck of dirt is not.
const DARKER_LINES: u64 = 10;
const ENOUGH_LINES: u64 = 20;
/// The steps in which a line's level is counted, as a share of the paper's.
const TONES: usize = 64;
/// A solid lighter than this level, across this share of the sheet, is dark paper.
const DARK_PAPER: (u8, f32) = (100, 0.7);
/// Levels: the darkest that paper gets, and what it is taken to be on a sheet that starts all dark.
const DARKEST_GROUND: u8 = 80;
const UNSEEN_GROUND: u8 = 150;

#[derive(Debug, Clone, Copy)]
struct Cell {
    /// The background at the last look.
    seen: u8,
    ground: u8,
    solid_below: u8,
    /// Whether the background changes only gently here.
    is_calm: bool,
}

#[derive(Debug)]
pub(super) struct Ground {
    cell_width: usize,
    interval: usize,
    rows: usize,
    cells: Vec<Cell>,
    /// How many lines of each tone have been met.
    tones: [u64; TONES],
    /// For each pixel: the ground, and the background below which it lies in a solid area.
    pub(super) levels: Vec<u8>,
    pub(super) solid_below: Vec<u8>,
}

impl Ground {
    pub(super) fn new(scale: Scale) -> Self {
        let (cell_width, interval) = (scale.pixels(CELL_MM) as usize, scale.pixels(INTERVAL_MM) as usize);
        Self {
            cell_width,
            interval,
            rows: 0,
            cells: Vec::new(),
            tones: [0; TONES],
            levels: Vec::new(),
            solid_below: Vec::new(),
        }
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
            self.cells.extend(samples.clone().map(|seen| Cell { seen, ground, solid_below: 0, is_calm: true }));
            (self.levels, self.solid_below) = (vec![0; background.len()], vec![0; background.len()]);
        }
        let pale_share: f32 = self.pale_solid_share();
        for (cell, seen) in self.cells.iter_mut().zip(samples) {
            (cell.is_calm, cell.seen) = (seen.abs_diff(cell.seen) <= GENTLE_DOWN, seen);
            cell.set_ground(cell.ground, pale_share);
        }
        self.follow(pale_share);
        let pixels = self.levels.chunks_mut(self.cell_width).zip(self.solid_below.chunks_mut(self.cell_width));
        for (cell, (levels, solid_below)) in self.cells.iter().zip(pixels) {
            if (levels[0], solid_below[0]) != (cell.ground, cell.solid_below) {
                levels.fill(cell.ground);
                solid_below.fill(cell.solid_below);
            }
        }
    }

    /// Learns the tone of the sheet's ink from the runs that were found in a row.
    pub(super) fn note_lines(&mut self, changes: &[u32], background: &[u8], darkest: &[u8]) {
        for &[start, end] in changes.as_chunks().0 {
            let x = start.midpoint(end) as usize;
            if background[x] >= self.solid_below[x] {
                self.tones[(usize::from(darkest[x]) * TONES / (usize::from(background[x]) + 1)).min(TONES - 1)] += 1;
            }
        }
    }

    /// The share of the ground's level below which an area is about as dark as the lines; 0 before there are any.
    fn pale_solid_share(&self) -> f32 {
        let (lines, mut darker) = (self.tones.iter().sum::<u64>(), 0);
        let tone: Option<usize> = self.tones.iter().position(|count| {
            darker += count;
            lines >= ENOUGH_LINES && darker * DARKER_LINES >= lines
        });
        tone.map_or(0.0, |tone| 1.0 - PALE_SOLID_DEPTH * (1.0 - tone as f32 / TONES as f32))
    }

    fn follow(&mut self, pale_share: f32) {
        let cells: &mut [Cell] = &mut self.cells;
        for right in 1..cells.len() {
            if cells[right].seen.abs_diff(cells[right - 1].seen) > GENTLE_ACROSS {
                (cells[right - 1].is_calm, cells[right].is_calm) = (false, false);
            }
        }
        let may_be_paper = |cell: &Cell| cell.is_solid() && cell.seen > DARK_PAPER.0;
        let is_dark_paper: bool =
            cells.iter().filter(|cell| may_be_paper(cell)).count() as f32 > DARK_PAPER.1 * cells.len() as f32;
        for cell in cells.iter_mut() {
            if cell.seen > cell.ground || (cell.is_calm && !cell.is_solid()) || (is_dark_paper && may_be_paper(cell)) {
                cell.set_ground(cell.seen, pale_share);
            }
        }
        // What is joined to paper by a gentle slope is paper too.
        let rightwards = (1..cells.len()).map(|right| (right - 1, right));
        for (from, to) in rightwards.clone().chain(rightwards.rev().map(|(left, right)| (right, left))) {
            if cells[to].is_calm && cells[to].is_solid() && cells[from].is_calm && !cells[from].is_solid() {
                cells[to].set_ground(cells[to].seen, pale_share);
            }
        }
    }
}

impl Cell {
    fn is_solid(self) -> bool {
        self.seen < self.solid_below
    }

    fn set_ground(&mut self, level: u8, pale_share: f32) {
        self.ground = level.max(DARKEST_GROUND);
        let part = |share: f32| (f32::from(self.ground) * share) as u8;
        self.solid_below = part(SOLID_SHARE).min(LIGHTEST_SOLID).max(part(pale_share));
    }
}
