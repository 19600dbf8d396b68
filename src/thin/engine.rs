//! The stripe engine (Ablameyko and others, "Thinning").
//!
//! Every pass of every iteration has its own row of the stripe. When a row comes in, each pass moves down one row, in
//! order, so that a pass finds the rows round it just as the pass before would have left the whole image. The top row
//! has been through them all, and leaves.

use super::algorithm::Thinning;
use super::labels::Labels;
use super::lanes::LANES;
use super::pass::{self, Rows};
use super::plan::{Pass, Plan};
use super::zones::{self, Agenda};
use crate::raster::bits;

/// Thins a sheet row by row. Unless some pixels are [unfinished](Self::unfinished), the result is that of thinning the
/// whole image to the end.
#[derive(Debug)]
pub(crate) struct Thinner {
    plan: Plan,
    words_per_row: usize,
    /// The stripe, twice: even passes read the first and write the second, odd passes the reverse. A zone that a pass
    /// changes is due for the next, so the two agree wherever a pass has nothing to do.
    ///
    /// These, `agendas` and `labels` are rings of slots, in which the row above is in the next slot.
    ink: [Vec<Vec<u64>>; 2],
    agendas: Vec<Agenda>,
    /// Empty when labels are not wanted.
    labels: Vec<Labels>,
    newest_slot: usize,
    /// Rows that came in, the blank ones of `finish` included, and rows of the sheet that have not yet left.
    rows_in: u64,
    rows_held: usize,
    unfinished: u64,
    /// Scratch for the row that leaves: the x and the label of each pixel.
    leaving_columns: Vec<u32>,
    leaving_labels: Vec<u8>,
}

impl Thinner {
    /// `max_width` is w, the widest stroke that is a line, in pixels. Ink up to about twice as thick finishes.
    pub(crate) fn new(algorithm: Thinning, width: u32, max_width: u32) -> Self {
        let mut thinner = Self::unlabelled(algorithm, width, max_width);
        thinner.labels = vec![Labels::new(thinner.words_per_row.div_ceil(LANES)); thinner.plan.depth];
        thinner
    }

    /// The same, but it emits no labels, and so needs less memory and time.
    pub(crate) fn unlabelled(algorithm: Thinning, width: u32, max_width: u32) -> Self {
        let (plan, words_per_row) = (Plan::new(algorithm, max_width), bits::words_for(width));
        Self {
            words_per_row,
            ink: [(); 2].map(|()| vec![vec![0; words_per_row.next_multiple_of(LANES) + 2]; plan.depth]),
            agendas: vec![Agenda::default(); plan.depth],
            labels: Vec::new(),
            newest_slot: 0,
            rows_in: 0,
            rows_held: 0,
            unfinished: 0,
            leaving_columns: Vec::new(),
            leaving_labels: Vec::new(),
            plan,
        }
    }

    /// Takes a row of bits. Each row is later emitted once, in order: its skeleton as a row of bits, and one label for
    /// each skeleton pixel from left to right.
    ///
    /// The label is the first iteration, from 1 and at most 255, that began with paper to the north, east, south or
    /// west of the pixel, so the stroke was about twice that thick. A pixel that never had paper there, like the middle
    /// of a cross, repeats the label before it in the row, or has 1.
    pub(crate) fn push(&mut self, row: &[u64], mut emit: impl FnMut(&[u64], &[u8])) {
        if let Some((skeleton, labels)) = self.shift(row) {
            emit(skeleton, labels);
        }
    }

    /// Emits the rows still in the stripe.
    pub(crate) fn finish(&mut self, mut emit: impl FnMut(&[u64], &[u8])) {
        while let Some((skeleton, labels)) = self.drain() {
            emit(skeleton, labels);
        }
    }

    /// Like [`push`](Self::push), but returns the row that leaves, if one does.
    pub(crate) fn shift(&mut self, row: &[u64]) -> Option<(&[u64], &[u8])> {
        self.rows_held += 1;
        self.advance(row).then(|| self.leave())
    }

    /// After the last row has come in: the next row that is still in the stripe.
    pub(crate) fn drain(&mut self) -> Option<(&[u64], &[u8])> {
        (self.rows_held > 0).then(|| {
            while !self.advance(&[]) {}
            self.leave()
        })
    }

    /// The most rows by which the output trails the input.
    pub(crate) fn lag(&self) -> usize {
        self.plan.passes.last().map_or(0, |pass| pass.trail)
    }

    /// The pixels that were still deletable when their row had been through every iteration.
    pub(crate) fn unfinished(&self) -> u64 {
        self.unfinished
    }

    /// The high-water mark of the buffers.
    pub(crate) fn bytes(&self) -> usize {
        let plan: usize = size_of_val(&self.plan.tables[..]) + size_of_val(&self.plan.passes[..]);
        let slot: usize = 2 * size_of_val(&self.ink[0][0][..]) + size_of::<Agenda>();
        let labels: usize = self.labels.iter().map(Labels::bytes).sum();
        plan + self.plan.depth * slot + labels + size_of_val(&self.leaving_columns[..]) + self.leaving_labels.capacity()
    }

    /// The slot of the row that is `trail` rows above the newest.
    #[inline]
    fn slot(&self, trail: usize) -> usize {
        let slot: usize = self.newest_slot + trail;
        if slot < self.plan.depth { slot } else { slot - self.plan.depth }
    }

    /// Moves the stripe down one row; an empty slice is a blank one. Returns whether a row of the sheet is done.
    fn advance(&mut self, row: &[u64]) -> bool {
        self.load(row);
        for index in 0..self.plan.passes.len() {
            let Pass { trail, step, .. } = self.plan.passes[index];
            if self.agendas[self.slot(trail)].due[step] != 0 {
                self.run(index);
            }
        }
        self.rows_in > self.lag() as u64
    }

    fn leave(&mut self) -> (&[u64], &[u8]) {
        self.rows_held -= 1;
        let slot: usize = self.slot(self.lag());
        let skeleton: &[u64] = &self.ink[self.plan.passes.len() % 2][slot][1..=self.words_per_row];
        if let Some(labels) = self.labels.get(slot) {
            labels.read(skeleton, &mut self.leaving_columns, &mut self.leaving_labels);
        }
        (skeleton, &self.leaving_labels)
    }

    /// Puts `row` in the place of the oldest.
    fn load(&mut self, row: &[u64]) {
        let slot: usize = self.slot(self.plan.depth - 1);
        let inked: u64 = zones::inked(row);
        if inked != 0 {
            self.ink.iter_mut().for_each(|stripe| stripe[slot][1..=row.len()].copy_from_slice(row));
        } else if self.agendas[slot].inked != 0 {
            self.ink.iter_mut().for_each(|stripe| stripe[slot].fill(0));
        }
        self.agendas[slot] = Agenda::new(inked);
        if let Some(labels) = self.labels.get_mut(slot) {
            labels.clear();
        }
        self.newest_slot = slot;
        self.rows_in += 1;
    }

    /// Runs one pass over its row, and makes due whatever its deletions may have made deletable.
    fn run(&mut self, index: usize) {
        let Pass { table, step, trail, label, is_audit } = self.plan.passes[index];
        let table = &self.plan.tables[table];
        let reach: usize = table.reach();
        let slots @ [farthest_above, above, own, ..] = [
            self.slot(trail + reach),
            self.slot(trail + 1),
            self.slot(trail),
            self.slot(trail - 1),
            self.slot(trail - reach),
        ];

        let [even, odd] = &mut self.ink;
        let (source, target) = if index.is_multiple_of(2) { (&*even, odd) } else { (&*odd, even) };
        let mut after: Vec<u64> = std::mem::take(&mut target[own]);
        let rows = Rows {
            before: std::array::from_fn(|row| &source[slots[row]][..]),
            above: &target[above],
            after: &mut after,
        };
        let due: u64 = std::mem::take(&mut self.agendas[own].due[step]);
        if let (Some(labels), Some(label)) = (self.labels.get_mut(own), label) {
            pass::label(labels, rows.before, due, label);
        }
        let mut disturbed: u64 = pass::judge(table, rows, due);
        if is_audit {
            self.unfinished += bits::count(&source[own]) - bits::count(&after);
            after.copy_from_slice(&source[own]);
            disturbed = 0;
        }
        target[own] = after;

        // This row was judged as if the rows above still had what the pass took from them.
        let overlooked: u64 = self.agendas[above].disturbed | self.agendas[farthest_above].disturbed;
        self.agendas[own].wake(overlooked);
        self.agendas[own].disturbed = disturbed;
        for slot in slots {
            self.agendas[slot].wake(disturbed);
        }
    }
}
