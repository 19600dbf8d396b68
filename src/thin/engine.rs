//! The stripe engine (Ablameyko and others, "Thinning").
//!
//! Every pass of every iteration has its own row of the stripe. When a row comes in, each pass moves down one row, in
//! order, so that a pass finds the rows round it just as the pass before would have left the whole image. The top row
//! has been through them all, and leaves.

use std::ops::Range;

use super::algorithm::Thinning;
use super::pass::{self, Around};
use super::row::{Row, Word};
use super::step::Table;
use super::window::Window;
use crate::raster::bits;

#[derive(Debug)]
struct Pass {
    table: usize,
    /// The steps whose due words it judges: its own, or all those of an iteration for the audit.
    steps: Range<usize>,
    /// The same, as a set of bits.
    step_set: u32,
    /// How many rows it runs behind the newest.
    trail: usize,
    /// Its iteration, from 1.
    label: u8,
    /// The audit follows the last iteration, and counts what one more would have deleted.
    is_audit: bool,
}

/// Thins a sheet row by row. Ink up to about twice `max_width` thick comes out as if the whole image had been thinned.
#[derive(Debug)]
pub(crate) struct Thinner {
    tables: Vec<Table>,
    passes: Vec<Pass>,
    /// A ring, in which the row above is in the next slot.
    rows: Vec<Row>,
    newest_slot: usize,
    /// Rows that came in, the blank ones of `finish` included, and rows of the sheet that have not yet left.
    rows_in: u64,
    rows_held: usize,
    unfinished: u64,
    /// Scratch: a set of words, and the row that leaves.
    word_set: Vec<u64>,
    skeleton: Vec<u64>,
    labels: Vec<u8>,
}

impl Thinner {
    /// `max_width` is w, the widest stroke that is a line, in pixels.
    pub(crate) fn new(algorithm: Thinning, width: u32, max_width: u32) -> Self {
        Self::build(algorithm, width, max_width, true)
    }

    fn build(algorithm: Thinning, width: u32, max_width: u32, labelled: bool) -> Self {
        let rules = algorithm.rules();
        let (cycle, steps) = (rules.iteration.len(), rules.iteration.len() + rules.finishing.len());
        let mut tables: Vec<Table> =
            rules.iteration.iter().chain(&rules.finishing).map(|step| step.compile()).collect();
        let deletable = |window: Window| rules.iteration.iter().any(|step| (step.rule)(window.unmarked()));
        tables.push(Table::new(tables[0].context, deletable));

        let iterations: usize = iterations(cycle, max_width);
        let repeated = (0..iterations * cycle).map(|pass| (pass % cycle, pass / cycle + 1));
        let once = std::iter::once(steps).chain(cycle..steps).map(|table| (table, iterations + 1));
        let (mut trail, mut last_reach) = (0, 0);
        let passes = repeated.chain(once).map(|(table, iteration)| {
            // Neither of two passes may delete from a row that the other still has to read as it was.
            trail += tables[table].reach().max(last_reach);
            last_reach = tables[table].reach();
            let is_audit: bool = table == steps;
            let steps: Range<usize> = if is_audit { 0..cycle } else { table..table + 1 };
            let step_set: u32 = steps.clone().map(|step| 1 << step).sum();
            Pass { table, steps, step_set, trail, label: iteration.min(255) as u8, is_audit }
        });
        let passes: Vec<Pass> = passes.collect();

        let blank = Row::blank(width, steps, labelled);
        Self {
            tables,
            passes,
            newest_slot: 0,
            rows_in: 0,
            rows_held: 0,
            unfinished: 0,
            word_set: blank.inked.clone(),
            skeleton: vec![0; bits::words_for(width)],
            labels: Vec::new(),
            rows: vec![blank; trail + last_reach + 1],
        }
    }

    /// Takes a row of bits. Each row is later emitted once, in order: its skeleton as a row of bits, and one label for
    /// each skeleton pixel from left to right.
    ///
    /// The label is the iteration, from 1 and at most 255, in which a pass first found paper to the north, east, south
    /// or west of the pixel, so the stroke was about twice that thick. A pixel that never had paper there, like the
    /// middle of a cross, repeats the label before it in the row, or has 1.
    pub(crate) fn push(&mut self, row: &[u64], mut emit: impl FnMut(&[u64], &[u8])) {
        self.rows_held += 1;
        if self.advance(row) {
            emit(&self.skeleton, &self.labels);
        }
    }

    /// Emits the rows still in the stripe.
    pub(crate) fn finish(&mut self, mut emit: impl FnMut(&[u64], &[u8])) {
        while self.rows_held > 0 {
            if self.advance(&[]) {
                emit(&self.skeleton, &self.labels);
            }
        }
    }

    /// The most rows by which the output trails the input.
    pub(crate) fn lag(&self) -> usize {
        self.passes.last().map_or(0, |pass| pass.trail)
    }

    /// The pixels that were still deletable when their row had been through every iteration.
    pub(crate) fn unfinished(&self) -> u64 {
        self.unfinished
    }

    /// The high-water mark of the buffers.
    pub(crate) fn bytes(&self) -> usize {
        let plan: usize = size_of_val(&self.tables[..]) + size_of_val(&self.passes[..]);
        plan + self.rows.len() * self.rows[0].bytes() + size_of_val(&self.skeleton[..]) + self.labels.capacity()
    }

    /// The slot of the row that is `trail` rows above the newest.
    #[inline]
    fn slot(&self, trail: usize) -> usize {
        let slot: usize = self.newest_slot + trail;
        if slot < self.rows.len() { slot } else { slot - self.rows.len() }
    }

    /// Moves the stripe down one row. Returns whether a row of the sheet left it, into `skeleton` and `labels`.
    fn advance(&mut self, ink: &[u64]) -> bool {
        self.newest_slot = self.slot(self.rows.len() - 1);
        self.rows[self.newest_slot].load(ink);
        self.rows_in += 1;
        for index in 0..self.passes.len() {
            let pass: &Pass = &self.passes[index];
            if self.rows[self.slot(pass.trail)].due_steps & pass.step_set != 0 {
                self.run(index);
            }
        }
        let leaves: bool = self.rows_in > self.lag() as u64;
        if leaves {
            self.rows[self.slot(self.lag())].read(&mut self.skeleton, &mut self.labels);
            self.rows_held -= 1;
        }
        leaves
    }

    /// Runs one pass over its row, and makes due whatever its deletions may have made deletable.
    fn run(&mut self, index: usize) {
        let pass: &Pass = &self.passes[index];
        let table: &Table = &self.tables[pass.table];
        let (own, reach) = (self.slot(pass.trail), table.reach());

        let mut row: Row = std::mem::take(&mut self.rows[own]);
        row.take_due(pass.steps.clone(), &mut self.word_set);
        let words = |trail: usize| -> &[Word] { &self.rows[self.slot(trail)].words };
        let around = Around {
            above: [words(pass.trail + reach), words(pass.trail + 1)],
            below: [words(pass.trail - 1), words(pass.trail - reach)],
        };
        let condemned: u64 = pass::judge(table, &mut row, around, &self.word_set, pass.label, !pass.is_audit);

        // The pass has just judged this row as if the rows above still had their marked pixels.
        self.word_set.copy_from_slice(&row.disturbed);
        for distance in 1..=reach {
            let above: &Row = &self.rows[self.slot(pass.trail + distance)];
            self.word_set.iter_mut().zip(&above.disturbed).for_each(|(set, disturbed)| *set |= disturbed);
        }
        if self.word_set.iter().any(|&set| set != 0) {
            row.wake(&self.word_set);
        }
        if pass.is_audit {
            self.unfinished += condemned;
        } else if condemned > 0 {
            for trail in (1..=reach).flat_map(|distance| [pass.trail - distance, pass.trail + distance]) {
                let slot: usize = self.slot(trail);
                self.rows[slot].wake(&row.disturbed);
            }
        }
        self.rows[own] = row;
    }
}

/// How many iterations of `cycle` steps run. Each peels a pixel from every side, so w of them finish ink 2w thick, as
/// where strokes cross, and two more clear the corners. A one-step algorithm has room for more in the paper's stripe of 2w + 2 rows.
pub(super) fn iterations(cycle: usize, max_width: u32) -> usize {
    let w: usize = max_width.max(1) as usize;
    if cycle == 1 { 2 * w - 1 } else { w + 2 }
}
