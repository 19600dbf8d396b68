//! Sample buffers in sizes that double, handed from edges that end to edges that grow.

use std::collections::VecDeque;

use crate::geometry::PackedSample;

const SMALLEST: usize = 4;
/// The most samples' worth of buffers kept idle.
const MAX_IDLE: usize = 1 << 14;

#[derive(Debug, Default)]
pub(super) struct Buffers {
    /// By the logarithm of their capacity.
    idle: [Vec<VecDeque<PackedSample>>; MAX_IDLE.ilog2() as usize + 1],
    idle_samples: usize,
}

impl Buffers {
    pub(super) fn reserve(&mut self, samples: &mut VecDeque<PackedSample>, more: usize) {
        let needed: usize = samples.len() + more;
        if needed > samples.capacity() {
            let size: usize = needed.next_power_of_two().max(SMALLEST);
            let reused: Option<VecDeque<PackedSample>> = self.idle.get_mut(size.ilog2() as usize).and_then(Vec::pop);
            self.idle_samples -= reused.as_ref().map_or(0, VecDeque::capacity);
            let mut larger: VecDeque<PackedSample> = reused.unwrap_or_else(|| VecDeque::with_capacity(size));
            larger.append(samples);
            self.release(samples);
            *samples = larger;
        }
    }

    /// Takes the buffer, leaving none.
    pub(super) fn release(&mut self, samples: &mut VecDeque<PackedSample>) {
        let mut buffer: VecDeque<PackedSample> = std::mem::take(samples);
        if buffer.capacity() > 0 && self.idle_samples + buffer.capacity() <= MAX_IDLE {
            buffer.clear();
            self.idle_samples += buffer.capacity();
            self.idle[buffer.capacity().ilog2() as usize].push(buffer);
        }
    }
}
