//! The lettering of the rows in hand. A boundary may go on beneath it, and a faded piece of one may be taken for it.

use crate::geometry::Px;
use crate::pool::Pool;
use crate::raster::{Agenda, Grid, Rect, Tile};
use crate::slab::Slab;

#[derive(Debug, Default)]
pub(super) struct Letters {
    tiles: Slab<Tile>,
    index: Grid,
    forgetting: Agenda<u32>,
    buffers: Pool<u64>,
}

impl Letters {
    pub(super) fn push(&mut self, rect: Rect, words: &[u64]) {
        let id = self.tiles.insert(Tile::from_words(rect, words.iter().copied(), &mut self.buffers));
        self.index.insert(rect, id);
        self.forgetting.add(rect.bottom, id);
    }

    pub(super) fn forget_above(&mut self, row: i32) {
        while let Some(id) = self.forgetting.next_above(row) {
            self.index.remove(self.tiles[id].rect(), id);
            std::mem::take(&mut self.tiles[id]).give_back(&mut self.buffers);
            self.tiles.remove(id);
        }
    }

    pub(super) fn are_near(&self, at: Px, reach: i32) -> bool {
        let (x, y) = (at.x as i32, at.y as i32);
        let around = Rect { left: x, top: y, right: x + 1, bottom: y + 1 }.grown(reach);
        self.index.near(around).any(|id| self.tiles[id].has_near(x, y, reach))
    }
}
