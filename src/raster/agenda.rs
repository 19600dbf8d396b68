//! Work that falls due as a sweep comes down the sheet.

use std::collections::VecDeque;

/// What is due within one stretch of this many rows comes together, in the order in which it was added.
pub(crate) const STRETCH_ROWS: i32 = 16;

#[derive(Debug)]
pub(crate) struct Agenda<T> {
    stretches: VecDeque<VecDeque<T>>,
    /// The row at which the first stretch starts.
    top: i32,
}

impl<T> Default for Agenda<T> {
    fn default() -> Self {
        Self { stretches: VecDeque::new(), top: 0 }
    }
}

impl<T> Agenda<T> {
    /// What is overdue comes next.
    pub(crate) fn add(&mut self, row: i32, item: T) {
        let index = ((row - self.top).max(0) / STRETCH_ROWS) as usize;
        self.stretches.resize_with(self.stretches.len().max(index + 1), VecDeque::new);
        self.stretches[index].push_back(item);
    }

    /// The next item, however far down.
    pub(crate) fn next(&mut self) -> Option<T> {
        self.stretches.iter_mut().find_map(VecDeque::pop_front)
    }

    /// The next item of a stretch that lies wholly above `row`.
    pub(crate) fn next_above(&mut self, row: i32) -> Option<T> {
        while self.top + STRETCH_ROWS <= row {
            if let Some(item) = self.stretches.front_mut().and_then(VecDeque::pop_front) {
                return Some(item);
            }
            self.stretches.rotate_left(self.stretches.len().min(1));
            self.top += STRETCH_ROWS;
        }
        None
    }
}
