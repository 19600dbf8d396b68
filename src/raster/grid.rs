//! Finds the rectangles near a place, among those of a stripe of rows.

use super::Rect;

/// Rows of cells this far apart share their lists, so the grid has no height.
const RING: i32 = 16;
const END: u32 = u32::MAX;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Listed<Note> {
    pub(crate) rect: Rect,
    pub(crate) id: u32,
    /// What is wanted of it so often that looking it up by its id would be slow.
    pub(crate) note: Note,
    next: u32,
}

/// Each rectangle is listed in every cell that it reaches into. A cell's side is two to the power of `BITS` pixels.
#[derive(Debug)]
pub(crate) struct Grid<Note = (), const BITS: u32 = 6> {
    /// The first entry of each cell's list, column after column.
    heads: Vec<u32>,
    entries: Vec<Listed<Note>>,
    vacant: u32,
}

impl<Note, const BITS: u32> Default for Grid<Note, BITS> {
    fn default() -> Self {
        Self { heads: Vec::new(), entries: Vec::new(), vacant: END }
    }
}

impl<Note: Copy + Default, const BITS: u32> Grid<Note, BITS> {
    fn cell(x: i32, y: i32) -> usize {
        ((x.max(0) >> BITS) * RING + (y >> BITS & (RING - 1))) as usize
    }

    #[inline]
    fn cells(Rect { left, top, right, bottom }: Rect) -> impl Iterator<Item = usize> {
        let (mut x, last_x) = (left.max(0) >> BITS, left.max(right - 1).max(0) >> BITS);
        let (mut y, last_y) = (top >> BITS, (top.max(bottom - 1) >> BITS).min((top >> BITS) + RING - 1));
        std::iter::from_fn(move || {
            let cell = (x <= last_x).then(|| Self::cell(x << BITS, y << BITS));
            (x, y) = if y < last_y { (x, y + 1) } else { (x + 1, top >> BITS) };
            cell
        })
    }

    pub(crate) fn insert(&mut self, rect: Rect, id: u32) {
        self.insert_noted(rect, id, Note::default());
    }

    pub(crate) fn insert_noted(&mut self, rect: Rect, id: u32, note: Note) {
        for cell in Self::cells(rect) {
            if cell >= self.heads.len() {
                self.heads.resize((cell + 1).next_multiple_of(RING as usize), END);
            }
            let entry = Listed { rect, id, note, next: self.heads[cell] };
            self.heads[cell] = match self.entries.get_mut(self.vacant as usize) {
                Some(slot) => std::mem::replace(&mut self.vacant, std::mem::replace(slot, entry).next),
                None => {
                    self.entries.push(entry);
                    self.entries.len() as u32 - 1
                }
            };
        }
    }

    pub(crate) fn clear(&mut self) {
        self.heads.fill(END);
        self.entries.clear();
        self.vacant = END;
    }

    /// `rect` is as it was inserted.
    pub(crate) fn remove(&mut self, rect: Rect, id: u32) {
        for cell in Self::cells(rect) {
            let (mut before, mut here) = (END, self.heads.get(cell).copied().unwrap_or(END));
            while let Some(entry) = self.entries.get(here as usize).filter(|entry| entry.id != id) {
                (before, here) = (here, entry.next);
            }
            let Some(entry) = self.entries.get_mut(here as usize) else { continue };
            let next = std::mem::replace(&mut entry.next, std::mem::replace(&mut self.vacant, here));
            *self.entries.get_mut(before as usize).map_or(&mut self.heads[cell], |entry| &mut entry.next) = next;
        }
    }

    /// Each rectangle that meets `rect`, once: in the cell where their overlap starts.
    #[inline]
    pub(crate) fn meeting(&self, rect: Rect) -> impl Iterator<Item = &Listed<Note>> {
        let (mut cells, mut cell, mut next) = (Self::cells(rect), 0, END);
        std::iter::from_fn(move || {
            loop {
                while let Some(entry) = self.entries.get(next as usize) {
                    next = entry.next;
                    let own = entry.rect;
                    if own.meets(rect) && Self::cell(own.left.max(rect.left), own.top.max(rect.top)) == cell {
                        return Some(entry);
                    }
                }
                cell = cells.next()?;
                next = *self.heads.get(cell)?;
            }
        })
    }

    /// Their ids.
    #[inline]
    pub(crate) fn near(&self, rect: Rect) -> impl Iterator<Item = u32> {
        self.meeting(rect).map(|entry| entry.id)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_what_a_search_of_all_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut rect = || {
            let (left, top) = (random.i32(-50..600), random.i32(-50..3000));
            Rect { left, top, right: left + random.i32(1..150), bottom: top + random.i32(1..1500) }
        };
        let (mut grid, all): (Grid, Vec<Rect>) = (Grid::default(), (0..200).map(|_| rect()).collect());
        (0..200).for_each(|id| grid.insert(all[id as usize], id));
        (0..50).for_each(|id| grid.remove(all[id as usize], id));
        for asked in (0..100).map(|_| rect()) {
            let mut found: Vec<u32> = grid.near(asked).collect();
            found.sort_unstable();
            assert_eq!(found, (50..200).filter(|&id| all[id as usize].meets(asked)).collect::<Vec<_>>());
        }
    }
}
