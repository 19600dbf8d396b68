//! A pool of values addressed by small indices, whose slots are reused.

use std::ops::{Index, IndexMut};

#[derive(Debug)]
pub(crate) struct Slab<T> {
    slots: Vec<T>,
    in_use: Vec<bool>,
    free: Vec<u32>,
}

impl<T> Default for Slab<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), in_use: Vec::new(), free: Vec::new() }
    }
}

impl<T: Default> Slab<T> {
    /// A slot as its last user left it, so that its buffers serve again.
    pub(crate) fn reuse(&mut self) -> u32 {
        let id: u32 = self.free.pop().unwrap_or_else(|| {
            self.slots.push(T::default());
            self.in_use.push(false);
            self.slots.len() as u32 - 1
        });
        self.in_use[id as usize] = true;
        id
    }

    pub(crate) fn insert(&mut self, value: T) -> u32 {
        let id: u32 = self.reuse();
        self[id] = value;
        id
    }

    /// Frees the slot. Its value stays readable until the slot is taken again.
    pub(crate) fn remove(&mut self, id: u32) {
        debug_assert!(self.contains(id));
        self.in_use[id as usize] = false;
        self.free.push(id);
    }

    pub(crate) fn contains(&self, id: u32) -> bool {
        self.in_use[id as usize]
    }

    pub(crate) fn len(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    /// Every index that has ever been given out, for loops that change the pool.
    pub(crate) fn slots(&self) -> std::ops::Range<u32> {
        0..self.slots.len() as u32
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = u32> {
        self.slots().filter(|&id| self.contains(id))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (u32, &T)> {
        (0..).zip(&self.slots).zip(&self.in_use).filter_map(|(entry, &in_use)| in_use.then_some(entry))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.slots.capacity() * size_of::<T>()
    }
}

impl<T> Index<u32> for Slab<T> {
    type Output = T;
    #[inline]
    fn index(&self, id: u32) -> &T {
        &self.slots[id as usize]
    }
}

impl<T> IndexMut<u32> for Slab<T> {
    #[inline]
    fn index_mut(&mut self, id: u32) -> &mut T {
        &mut self.slots[id as usize]
    }
}
