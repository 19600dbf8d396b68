//! Work that falls due as a sweep comes down the sheet.

use std::collections::VecDeque;

/// What is due within one stretch of this many rows comes together, in the order in which it was added.
pub(crate) const STRETCH_ROWS: i32 = 16;

/// Items wait in blocks of this many, so that a stretch keeps no room for the most that it ever had.
const BLOCK_ITEMS: usize = 32;

#[derive(Debug)]
pub(crate) struct Agenda<T> {
    /// No block is empty.
    stretches: VecDeque<VecDeque<VecDeque<T>>>,
    spare: Vec<VecDeque<T>>,
    /// The row at which the first stretch starts.
    top: i32,
}

impl<T> Default for Agenda<T> {
    fn default() -> Self {
        Self { stretches: VecDeque::new(), spare: Vec::new(), top: 0 }
    }
}

impl<T> Agenda<T> {
    /// What is overdue comes next.
    pub(crate) fn add(&mut self, row: i32, item: T) {
        let index = ((row - self.top).max(0) / STRETCH_ROWS) as usize;
        if index >= self.stretches.len() {
            self.stretches.resize_with(index + 1, VecDeque::new);
        }
        let blocks = &mut self.stretches[index];
        match blocks.back_mut().filter(|block| block.len() < BLOCK_ITEMS) {
            Some(block) => block.push_back(item),
            None => {
                let mut block = self.spare.pop().unwrap_or_else(|| VecDeque::with_capacity(BLOCK_ITEMS));
                block.push_back(item);
                blocks.push_back(block);
            }
        }
    }

    #[inline]
    fn take(&mut self, stretch: usize) -> Option<T> {
        let blocks = self.stretches.get_mut(stretch)?;
        let item = blocks.front_mut()?.pop_front();
        if blocks[0].is_empty() {
            self.spare.extend(blocks.pop_front());
        }
        item
    }

    /// The next item, however far down.
    pub(crate) fn next(&mut self) -> Option<T> {
        (0..self.stretches.len()).find_map(|stretch| self.take(stretch))
    }

    /// The next item of a stretch that lies wholly above `row`.
    pub(crate) fn next_above(&mut self, row: i32) -> Option<T> {
        while self.top + STRETCH_ROWS <= row {
            if let Some(item) = self.take(0) {
                return Some(item);
            }
            self.stretches.rotate_left(self.stretches.len().min(1));
            self.top += STRETCH_ROWS;
        }
        None
    }
}
