//! Buffers in sizes that double, handed from chains that end to chains that grow, so that a chain costs no allocation.

use std::collections::VecDeque;

const SMALLEST: usize = 4;
/// The most bytes kept idle in buffers of one size.
const IDLE_BYTES: usize = 96 << 10;

#[derive(Debug)]
pub(crate) struct Pool<T> {
    /// By the logarithm of their capacity.
    idle: [Vec<VecDeque<T>>; IDLE_BYTES.ilog2() as usize + 1],
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { idle: Default::default() }
    }
}

impl<T> Pool<T> {
    /// A buffer that holds `items`.
    pub(crate) fn collect(&mut self, items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
        let mut buffer: Vec<T> = self.take(items.len()).into();
        buffer.extend(items);
        buffer
    }

    #[inline]
    pub(crate) fn reserve(&mut self, buffer: &mut VecDeque<T>, more: usize) {
        if buffer.len() + more > buffer.capacity() {
            self.grow(buffer, more);
        }
    }

    pub(crate) fn give_back(&mut self, buffer: impl Into<VecDeque<T>>) {
        let mut buffer: VecDeque<T> = buffer.into();
        if let Some(idle) = buffer.capacity().checked_ilog2().and_then(|size| self.idle.get_mut(size as usize))
            && (idle.len() + 1) * buffer.capacity() * size_of::<T>() <= IDLE_BYTES
        {
            buffer.clear();
            idle.push(buffer);
        }
    }

    fn grow(&mut self, buffer: &mut VecDeque<T>, more: usize) {
        let mut larger: VecDeque<T> = self.take(buffer.len() + more);
        larger.append(buffer);
        self.give_back(std::mem::replace(buffer, larger));
    }

    fn take(&mut self, length: usize) -> VecDeque<T> {
        let size: usize = length.next_power_of_two().max(SMALLEST);
        self.idle.get_mut(size.ilog2() as usize).and_then(Vec::pop).unwrap_or_else(|| VecDeque::with_capacity(size))
    }
}
