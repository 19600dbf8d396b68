//! Batches of rows, as they cross channels. Clearing one keeps its buffer.

/// Consecutive rows of runs.
#[derive(Debug, Default)]
pub(crate) struct RunRows {
    changes: Vec<u32>,
    /// Where each row ends in `changes`.
    ends: Vec<usize>,
}

impl RunRows {
    pub(crate) fn push(&mut self, changes: &[u32]) {
        self.push_each(changes.iter().copied());
    }

    /// Adds one row.
    pub(crate) fn push_each(&mut self, changes: impl Iterator<Item = u32>) {
        self.changes.extend(changes);
        self.ends.push(self.changes.len());
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.changes[start..end])
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The bytes in use.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.changes[..]) + size_of_val(&self.ends[..])
    }

    pub(crate) fn clear(&mut self) {
        self.changes.clear();
        self.ends.clear();
    }
}

/// Consecutive rows of bits, all of one width.
#[derive(Debug, Default)]
pub(crate) struct BitRows {
    words: Vec<u64>,
    words_per_row: usize,
}

impl BitRows {
    pub(crate) fn push(&mut self, row: &[u64]) {
        self.words_per_row = row.len();
        self.words.extend_from_slice(row);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u64]> {
        self.words.chunks_exact(self.words_per_row.max(1))
    }

    pub(crate) fn clear(&mut self) {
        self.words.clear();
    }
}

/// The pixels of ink in a row of runs.
pub(crate) fn ink_in(changes: &[u32]) -> u64 {
    changes.as_chunks().0.iter().map(|[start, end]| end - start).sum::<u32>().into()
}
