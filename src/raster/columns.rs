//! Finds the rectangles near a place, among those of a stripe of rows.

use super::Rect;

/// A column is two to the power of this many pixels wide.
const COLUMN_BITS: u32 = 6;

/// Each rectangle is listed, with its id, in every column that it reaches into.
#[derive(Debug, Default)]
pub(crate) struct Columns(Vec<Vec<(Rect, u32)>>);

fn span(rect: Rect) -> [usize; 2] {
    [rect.left, rect.left.max(rect.right - 1)].map(|x| x.max(0) as usize >> COLUMN_BITS)
}

impl Columns {
    pub(crate) fn insert(&mut self, rect: Rect, id: u32) {
        let [first, last] = span(rect);
        self.0.resize_with(self.0.len().max(last + 1), Vec::new);
        self.0[first..=last].iter_mut().for_each(|column| column.push((rect, id)));
    }

    pub(crate) fn clear(&mut self) {
        self.0.iter_mut().for_each(Vec::clear);
    }

    /// `rect` is as it was inserted.
    pub(crate) fn remove(&mut self, rect: Rect, id: u32) {
        let [first, last] = span(rect);
        for column in &mut self.0[first..=last] {
            if let Some(index) = column.iter().position(|entry| entry.1 == id) {
                column.swap_remove(index);
            }
        }
    }

    /// The id of each rectangle that meets `rect`, once.
    #[inline]
    pub(crate) fn near(&self, rect: Rect) -> impl Iterator<Item = u32> {
        let [first, last] = span(rect);
        self.0.iter().enumerate().take(last + 1).skip(first).flat_map(move |(index, column)| {
            let is_new = move |own: Rect| index == first || span(own)[0] == index;
            column.iter().filter(move |entry| entry.0.meets(rect) && is_new(entry.0)).map(|entry| entry.1)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_what_a_search_of_all_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut rect = || {
            let (left, top) = (random.i32(-50..600), random.i32(0..200));
            Rect { left, top, right: left + random.i32(1..150), bottom: top + random.i32(1..50) }
        };
        let (mut columns, all): (Columns, Vec<Rect>) = (Columns::default(), (0..200).map(|_| rect()).collect());
        (0..200).for_each(|id| columns.insert(all[id as usize], id));
        (0..50).for_each(|id| columns.remove(all[id as usize], id));
        for asked in (0..100).map(|_| rect()) {
            let mut found: Vec<u32> = columns.near(asked).collect();
            found.sort_unstable();
            assert_eq!(found, (50..200).filter(|&id| all[id as usize].meets(asked)).collect::<Vec<_>>());
        }
    }
}
