//! Rows of runs that wait their turn, on disk if they are many.

use std::io;

use crate::spool::Queue;

#[derive(Debug, Default)]
pub(crate) struct SpooledRows {
    queue: Queue,
    record: Vec<u8>,
    changes: Vec<u32>,
}

impl SpooledRows {
    pub(crate) fn push(&mut self, changes: &[u32]) -> io::Result<()> {
        self.queue.push(|bytes| bytes.extend(changes.iter().flat_map(|change| change.to_ne_bytes())))
    }

    /// The oldest row, if there is one.
    pub(crate) fn pop(&mut self) -> io::Result<Option<&[u32]>> {
        let has_row = self.queue.pop(&mut self.record)?;
        self.changes.clear();
        self.changes.extend(self.record.as_chunks().0.iter().copied().map(u32::from_ne_bytes));
        Ok(has_row.then_some(&self.changes))
    }
}
