//! Which stretches of the current row are connected above it, so that a ring knows what it lies in.

use crate::geometry::Region;
use crate::slab::Slab;

#[derive(Debug, Default, Clone, Copy)]
struct Slot {
    parent: u32,
    /// Given only when a ring needs it: most regions are bumps that merge into another within a row or two.
    name: Option<Region>,
}

/// A union-find forest that holds only the regions which touch the current row.
pub(super) struct Regions {
    slots: Slab<Slot>,
    /// Ended or absorbed in this row; freed once no stretch refers to them.
    spent: Vec<u32>,
    names_given: u64,
}

impl Regions {
    pub(super) const OUTSIDE: u32 = 0;

    pub(super) fn new() -> Self {
        let mut slots: Slab<Slot> = Slab::default();
        slots.insert(Slot { parent: Self::OUTSIDE, name: Some(Region::OUTSIDE) });
        Self { slots, spent: Vec::new(), names_given: 0 }
    }

    pub(super) fn begin(&mut self) -> u32 {
        let id: u32 = self.slots.reuse();
        self.slots[id] = Slot { parent: id, name: None };
        id
    }

    fn root(&mut self, mut id: u32) -> u32 {
        while self.slots[id].parent != id {
            self.slots[id].parent = self.slots[self.slots[id].parent].parent;
            id = self.slots[id].parent;
        }
        id
    }

    pub(super) fn name(&mut self, id: u32) -> Region {
        let root: u32 = self.root(id);
        *self.slots[root].name.get_or_insert_with(|| {
            self.names_given += 1;
            Region(self.names_given)
        })
    }

    /// Returns the kept and the absorbed name, if both regions had one.
    pub(super) fn join(&mut self, one: u32, other: u32) -> Option<[Region; 2]> {
        let (one, other) = (self.root(one), self.root(other));
        let (kept, absorbed) = (one.min(other), one.max(other));
        if kept == absorbed {
            return None;
        }
        self.slots[absorbed].parent = kept;
        self.spent.push(absorbed);
        let names: [Option<Region>; 2] = [self.slots[kept].name, self.slots[absorbed].name];
        self.slots[kept].name = names[0].or(names[1]);
        Some([names[0]?, names[1]?])
    }

    pub(super) fn end(&mut self, id: u32) -> Region {
        let root: u32 = self.root(id);
        self.spent.push(root);
        self.name(root)
    }

    /// Points the new row's stretches at their roots, and frees the rest.
    pub(super) fn settle(&mut self, row: &mut [u32]) {
        if !self.spent.is_empty() {
            row.iter_mut().for_each(|id| *id = self.root(*id));
            self.spent.drain(..).for_each(|id| self.slots.remove(id));
        }
    }
}
