//! The open parts of rings. Each hangs from above with both its ends in the current row, and grows at both.

use std::collections::VecDeque;

use crate::geometry::Stretch;
use crate::pool::Pool;
use crate::slab::Slab;

#[derive(Debug, Default)]
struct Fragment {
    path: VecDeque<Stretch>,
    /// The handles of its front and its back.
    ends: [u32; 2],
}

#[derive(Debug, Default)]
pub(super) struct Fragments {
    fragments: Slab<Fragment>,
    /// The fragment of each end. Rows hold these handles, which survive a join.
    owners: Slab<u32>,
    buffers: Pool<Stretch>,
    held: usize,
    most_held: usize,
}

impl Fragments {
    /// The handles of the front and the back of a new, empty fragment.
    pub(super) fn begin(&mut self) -> [u32; 2] {
        let id: u32 = self.fragments.reuse();
        self.fragments[id].ends = [self.owners.insert(id), self.owners.insert(id)];
        self.fragments[id].ends
    }

    #[inline]
    pub(super) fn grow(&mut self, end: u32, at_back: bool, crack: Stretch) {
        let path: &mut VecDeque<Stretch> = &mut self.fragments[self.owners[end]].path;
        let tip: Option<&mut Stretch> = if at_back { path.back_mut() } else { path.front_mut() };
        if !tip.is_some_and(|tip| tip.absorb(crack)) {
            self.buffers.reserve(path, 1);
            if at_back {
                path.push_back(crack)
            } else {
                path.push_front(crack)
            }
            self.held += 1;
        }
    }

    /// Joins a back to a front. If they belong to one fragment, appends that ring to `rings` and returns true.
    pub(super) fn join(&mut self, back: u32, front: u32, rings: &mut Vec<Stretch>) -> bool {
        let (first, second) = (self.owners[back], self.owners[front]);
        self.owners.remove(back);
        self.owners.remove(front);
        let ends: [u32; 2] = [self.fragments[first].ends[0], self.fragments[second].ends[1]];
        let keep_first: bool = self.fragments[first].path.len() >= self.fragments[second].path.len();
        let (kept, emptied) = if keep_first { (first, second) } else { (second, first) };
        let mut moved: VecDeque<Stretch> = std::mem::take(&mut self.fragments[emptied].path);
        if first == second {
            self.most_held = self.most_held.max(self.held);
            self.held -= moved.len();
            rings.extend(moved.drain(..));
        } else {
            let path: &mut VecDeque<Stretch> = &mut self.fragments[kept].path;
            self.buffers.reserve(path, moved.len());
            if keep_first {
                path.append(&mut moved)
            } else {
                moved.drain(..).rev().for_each(|it| path.push_front(it))
            }
            self.fragments[kept].ends = ends;
            ends.into_iter().for_each(|end| self.owners[end] = kept);
        }
        self.buffers.give_back(moved);
        self.fragments.remove(emptied);
        first == second
    }

    /// The stretches in all open fragments.
    pub(super) fn held(&self) -> usize {
        self.held
    }

    pub(super) fn bytes(&self) -> usize {
        self.fragments.bytes() + self.most_held * size_of::<Stretch>()
    }
}
