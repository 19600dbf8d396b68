//! One row of the stripe, with what the passes need to know about it.

use std::ops::Range;

use crate::raster::bits;

/// 64 pixels.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Word {
    pub(super) ink: u64,
    /// What the last pass over this row deleted. That pass still counts it as ink while it judges the rows below. A
    /// word that changed is always due, so the next pass overwrites this.
    pub(super) marks: u64,
    /// The ink that has its label.
    pub(super) labelled: u64,
}

impl Word {
    /// The ink as the last pass over this row found it.
    #[inline]
    pub(super) fn ink_before(self) -> u64 {
        self.ink | self.marks
    }
}

/// A set of words is a row of bits with one bit for each entry of `words`.
#[derive(Debug, Clone, Default)]
pub(super) struct Row {
    /// The row, between two words of paper.
    pub(super) words: Vec<Word>,
    /// The labels of each word's pixels. Empty when labels are not wanted.
    pub(super) labels: Vec<[u8; 64]>,
    /// The set of words that came with ink. All others are blank.
    pub(super) inked: Vec<u64>,
    /// The set of words within reach of `marks`.
    pub(super) disturbed: Vec<u64>,
    /// For each step, the set of words near which something changed since that step last judged them.
    due: Vec<u64>,
    /// One bit for each step that may have words due.
    pub(super) due_steps: u32,
}

impl Row {
    pub(super) fn blank(width: u32, steps: usize, labelled: bool) -> Self {
        let words: usize = bits::words_for(width) + 2;
        let set: usize = words.div_ceil(64);
        Self {
            words: vec![Word::default(); words],
            labels: vec![[0; 64]; if labelled { words } else { 0 }],
            inked: vec![0; set],
            disturbed: vec![0; set],
            due: vec![0; set * steps],
            due_steps: 0,
        }
    }

    /// Replaces the row by `ink`, all of it due for every step. An empty slice is a blank row.
    pub(super) fn load(&mut self, ink: &[u64]) {
        for index in members(&self.inked) {
            self.words[index] = Word::default();
        }
        self.inked.fill(0);
        let mut carry: u64 = 0;
        for (set, chunk) in self.inked.iter_mut().zip(ink.chunks(64).chain([&[][..]])) {
            let found: u64 = inked_words(chunk);
            (*set, carry) = (found << 1 | carry, found >> 63);
        }
        for index in members(&self.inked) {
            self.words[index].ink = ink[index - 1];
        }
        for due in self.due.chunks_exact_mut(self.inked.len()) {
            due.copy_from_slice(&self.inked);
        }
        self.disturbed.fill(0);
        self.due_steps = if self.inked.iter().any(|&set| set != 0) { u32::MAX } else { 0 };
    }

    /// Writes the words due for any of `steps` to the set `taken`, and forgets them.
    #[inline]
    pub(super) fn take_due(&mut self, steps: Range<usize>, taken: &mut [u64]) {
        taken.fill(0);
        for step in steps {
            let due = &mut self.due[step * taken.len()..];
            for ((taken, due), inked) in taken.iter_mut().zip(due).zip(&self.inked) {
                *taken |= std::mem::take(due) & inked;
            }
            self.due_steps &= !(1 << step);
        }
    }

    /// Makes the set `words` due for every step.
    #[inline]
    pub(super) fn wake(&mut self, words: &[u64]) {
        for due in self.due.chunks_exact_mut(words.len()) {
            due.iter_mut().zip(words).for_each(|(due, word)| *due |= word);
        }
        self.due_steps = u32::MAX;
    }

    /// Overwrites `skeleton` with the ink, and `labels` with its labels from left to right.
    pub(super) fn read(&self, skeleton: &mut [u64], labels: &mut Vec<u8>) {
        skeleton.fill(0);
        labels.clear();
        let mut label: u8 = 1;
        for index in members(&self.inked) {
            let word: Word = self.words[index];
            skeleton[index - 1] = word.ink;
            let Some(stored) = self.labels.get(index) else { continue };
            for bit in bits::ones(word.ink) {
                label = if word.labelled >> bit & 1 == 1 { stored[bit as usize] } else { label };
                labels.push(label);
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let sets: usize = self.inked.len() + self.disturbed.len() + self.due.len();
        size_of::<Self>() + size_of_val(&self.words[..]) + size_of_val(&self.labels[..]) + sets * size_of::<u64>()
    }
}

/// The indices in a set of words, ascending.
#[inline]
pub(super) fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(group, &set)| bits::ones(set).map(move |bit| group * 64 + bit as usize))
}

/// The set of those of up to 64 words that hold ink.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn inked_words(words: &[u64]) -> u64 {
    words.iter().enumerate().fold(0, |set, (index, &word)| set | u64::from(word != 0) << index)
}
