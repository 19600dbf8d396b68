//! Adds the rim of each area to the lines, so that a boundary goes on where it runs into a building or grows heavy.

use crate::raster::{Stripe, bits};

/// The breadth of the rim, in px.
const RIM: i64 = 3;

pub(crate) struct Rims {
    lines: Stripe,
    areas: Stripe,
    /// The last row that had an area.
    last_filled: i64,
    // Scratch space.
    row: Vec<u64>,
    deep: Vec<u64>,
    changes: Vec<u32>,
}

impl Rims {
    pub(crate) fn new(width: u32) -> Self {
        let ([lines, areas], row) =
            ([(); 2].map(|()| Stripe::new(width, 2 * RIM as usize + 1)), vec![0; bits::words_for(width)]);
        Self { lines, areas, last_filled: i64::MIN, deep: row.clone(), row, changes: Vec::new() }
    }

    pub(crate) fn push(&mut self, lines: &[u64], areas: &[u32], mut emit: impl FnMut(&[u64], &[u32])) {
        self.lines.push(lines);
        bits::from_runs(areas, self.areas.advance());
        let y = self.lines.newest() - RIM;
        self.last_filled = if areas.is_empty() { self.last_filled } else { y + RIM };
        if y < 0 {
            return;
        }
        if self.last_filled < y {
            return emit(self.lines.row(y), &[]);
        }
        self.deep.fill(!0);
        (y - RIM..=y + RIM)
            .for_each(|y| self.deep.iter_mut().zip(self.areas.row(y)).for_each(|(deep, word)| *deep &= word));
        self.row.copy_from_slice(self.areas.row(y));
        for run in bits::runs(&self.deep, 0..64 * self.deep.len() as i64).filter(|run| run.end - run.start > 2 * RIM) {
            bits::fill(&mut self.row, (run.start + RIM) as u32..(run.end - RIM) as u32, false);
        }
        self.row.iter_mut().zip(self.lines.row(y)).for_each(|(rim, line)| *rim |= line);
        self.changes.clear();
        bits::to_runs(self.areas.row(y), &mut self.changes);
        emit(&self.row, &self.changes);
    }
}
