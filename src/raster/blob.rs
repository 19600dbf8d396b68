//! Small connected components, found from their top run by a flood that gives up as soon as they prove large.

use std::ops::Range;

use super::{Rect, Stripe, bits};

/// The pixels `left..right` of row `y`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) y: i64,
    pub(crate) left: i64,
    pub(crate) right: i64,
}

impl Run {
    /// The run's columns. It must lie on the sheet.
    pub(crate) fn span(&self) -> Range<u32> {
        self.left as u32..self.right as u32
    }
}

/// A component of ink (8-connected) or of paper (4-connected) whose bounding box is at most `size` both ways.
#[derive(Debug)]
pub(crate) struct Blob {
    size: i64,
    pub(crate) runs: Vec<Run>,
    pub(crate) columns: Range<i64>,
    pub(crate) rows: Range<i64>,
    /// One bit for each place where a run can start, relative to the seed. All clear between floods.
    seen: Vec<u64>,
    unexplored: Vec<Run>,
}

impl Blob {
    pub(crate) fn new(size: u32) -> Self {
        let seen: Vec<u64> = vec![0; (size as usize * 2 * size as usize).div_ceil(64)];
        Self { size: size.into(), runs: Vec::new(), columns: 0..0, rows: 0..0, seen, unexplored: Vec::new() }
    }

    /// Gathers the component of colour `ink` at (`x`, `y`). True if it is small and this pixel lies in its first run,
    /// in raster order, so each is reported once. `stripe` must hold rows `y - 1..=y + size`.
    pub(crate) fn gather(&mut self, stripe: &Stripe, x: i64, y: i64, ink: bool) -> bool {
        self.runs.clear();
        self.unexplored.clear();
        (self.columns, self.rows) = (x..x + 1, y..y + 1);
        let first: Run = self.run_through(stripe.row(y), x, y, ink);
        let small: bool = self.admit(first, first) && self.flood(stripe, first, ink);
        for index in 0..self.runs.len() {
            let place: usize = self.place(self.runs[index], first);
            self.seen[place / 64] = 0;
        }
        small
    }

    fn flood(&mut self, stripe: &Stripe, first: Run, ink: bool) -> bool {
        let diagonal = i64::from(ink);
        while let Some(run) = self.unexplored.pop() {
            // Upward last, so that it is explored first: climbing above the seed is the quickest way out.
            for y in [run.y + 1, run.y - 1] {
                let (row, end) = (stripe.row(y), run.right + diagonal);
                let mut x: i64 = bits::find(row, run.left - diagonal..end, ink);
                while x < end {
                    let next: Run = self.run_through(row, x, y, ink);
                    if !self.admit(next, first) {
                        return false;
                    }
                    x = bits::find(row, next.right..end, ink);
                }
            }
        }
        true
    }

    /// The run that holds `x`, followed only as far as is needed to show that it is too long.
    #[inline]
    fn run_through(&self, row: &[u64], x: i64, y: i64, ink: bool) -> Run {
        let left: i64 = bits::find_back(row, x - self.size..x, !ink) + 1;
        Run { y, left, right: bits::find(row, x..x + self.size + 1, !ink) }
    }

    /// Adds `run` unless it is known. False if it shows the component to be large, or to start before `first`.
    #[inline]
    fn admit(&mut self, run: Run, first: Run) -> bool {
        self.columns = self.columns.start.min(run.left)..self.columns.end.max(run.right);
        self.rows.end = self.rows.end.max(run.y + 1);
        let extent: i64 = (self.columns.end - self.columns.start).max(self.rows.end - self.rows.start);
        if extent > self.size || (run.y, run.left) < (first.y, first.left) {
            return false;
        }
        let place: usize = self.place(run, first);
        if self.seen[place / 64] >> (place % 64) & 1 == 0 {
            self.seen[place / 64] |= 1 << (place % 64);
            self.runs.push(run);
            self.unexplored.push(run);
        }
        true
    }

    fn place(&self, run: Run, first: Run) -> usize {
        ((run.y - first.y) * 2 * self.size + run.left - first.left + self.size) as usize
    }

    /// Its bounds.
    pub(crate) fn rect(&self) -> Rect {
        let Self { columns, rows, .. } = self;
        Rect { left: columns.start as i32, top: rows.start as i32, right: columns.end as i32, bottom: rows.end as i32 }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.seen[..]) + (self.runs.capacity() + self.unexplored.capacity()) * size_of::<Run>()
    }
}

/// Marks in `tops` one pixel of every run of colour `ink` in row `y` that touches none of its colour in the row above.
/// A run that crosses from one word to the next is marked if its part in the first word qualifies.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub(crate) fn mark_tops(stripe: &Stripe, y: i64, ink: bool, tops: &mut [u64]) {
    let words: usize = tops.len();
    let (above, row) = (&stripe.padded(y - 1)[..words + 2], &stripe.padded(y)[..words + 2]);
    let (flip, diagonal): (u64, u64) = if ink { (0, !0) } else { (!0, 0) };
    for (index, top) in tops.iter_mut().enumerate() {
        let ([north_west, north, north_east], [west, own, _]) = (bits::around(above, index), bits::around(row, index));
        let own: u64 = own ^ flip;
        let free: u64 = own & !(north ^ flip | (north_west | north_east) & diagonal);
        *top = bits::run_ends(free & !(west ^ flip), free, !own >> 1);
    }
}
