//! Finds the small parts of the ink, and lifts off those that are letters beyond doubt: figures side by side.

use super::company::{self, PENS_HIGH};
use super::glyph::{Glyph, Kind};
use crate::pool::Pool;
use crate::raster::marks::{MarkSizes, Standing, Tiles};
use crate::raster::{Agenda, Component, Components, Cutter, Grid, STRETCH_ROWS, Stripe, Tile, bits};
use crate::slab::Slab;

/// With more figures than this waiting for company, as in noise, no others wait.
const CROWD: usize = 6000;

/// A pair that costs no more than this is level, close and of one height.
const SURE_COST: f32 = 0.75;

/// One of them is more intricate than this. Two corners side by side may be those of two dashed lines.
const MORE_THAN_A_CORNER: f32 = 1.55;

#[derive(Debug, Default)]
struct Figure {
    glyph: Glyph,
    /// Until it has company, or its rows leave.
    tile: Option<Tile>,
}

/// Gives back the rows one for one and in order, without the letters.
pub(crate) struct Sorter {
    sizes: MarkSizes,
    /// Whether to lift any.
    lifts: bool,
    rows: Stripe,
    components: Components,
    cutter: Cutter,
    figures: Slab<Figure>,
    index: Grid,
    leaving: Agenda<u32>,
    buffers: Pool<u64>,
    // Scratch space.
    sealed: Tile,
    found: Vec<Component>,
    friends: Vec<u32>,
}

impl Sorter {
    pub(crate) fn new(width: u32, sizes: MarkSizes, lifts: bool) -> Self {
        Self {
            sizes,
            lifts,
            rows: Stripe::new(width, Self::lag(&sizes) + 1),
            components: Components::new(sizes.largest()),
            cutter: Cutter::default(),
            figures: Slab::default(),
            index: Grid::default(),
            leaving: Agenda::default(),
            buffers: Pool::default(),
            sealed: Tile::default(),
            found: Vec::new(),
            friends: Vec::new(),
        }
    }

    /// The rows by which the output trails the input.
    pub(crate) fn lag(sizes: &MarkSizes) -> usize {
        (sizes.tallest + 2 * STRETCH_ROWS) as usize
    }

    /// Takes a row of runs, and returns a row of bits unless that would be above the sheet. Each mark goes to `marks`
    /// before its first row is returned.
    pub(crate) fn push(&mut self, changes: &[u32], marks: &mut Tiles<Standing>) -> Option<&[u64]> {
        bits::from_runs(changes, self.rows.advance());
        self.components.push(changes, |component| self.found.extend(component.is_whole.then_some(component)));
        while let Some(component) = self.found.pop() {
            self.sort(&component, marks);
        }
        let y = (self.rows.newest() - Self::lag(&self.sizes) as i64) as i32;
        while let Some(id) = self.leaving.next_above(y + STRETCH_ROWS) {
            self.index.remove(self.figures[id].glyph.rect, id);
            self.send(id, Standing::Free, marks);
            self.figures.remove(id);
        }
        (y >= 0).then(|| self.rows.row(y.into()))
    }

    fn sort(&mut self, component: &Component, marks: &mut Tiles<Standing>) {
        let tile = self.cutter.cut(component, |x, y| self.rows.window(x, y));
        if component.rect.size() <= self.sizes.speck {
            return marks.push(tile, Standing::Free);
        }
        let glyph = Glyph::of(tile, self.sizes.speck, &mut self.sealed);
        let height = if glyph.kind == Kind::Bar { glyph.diameter } else { glyph.breadth };
        if height > PENS_HIGH[1] * glyph.pen && glyph.diameter > self.sizes.tallest as f32 / 2.0 {
            return;
        }
        if glyph.kind != Kind::Figure || !self.lifts || self.figures.len() > CROWD {
            return marks.push(tile, Standing::Free);
        }
        let near = self.index.near(company::surroundings(&glyph));
        let mut has_company = false;
        for id in near {
            let other = &self.figures[id];
            if (!has_company || other.tile.is_some())
                && glyph.intricacy().max(other.glyph.intricacy()) >= MORE_THAN_A_CORNER
                && company::pair(&glyph, &other.glyph).is_some_and(|pair| pair.cost <= SURE_COST)
            {
                has_company = true;
                self.friends.push(id);
            }
        }
        let (rect, tile) = (glyph.rect, Some(tile.copy_in(&mut self.buffers)));
        let id = self.figures.insert(Figure { glyph, tile });
        self.index.insert(rect, id);
        self.leaving.add(rect.top, id);
        self.friends.extend(has_company.then_some(id));
        while let Some(id) = self.friends.pop() {
            self.send(id, Standing::Lifted, marks);
        }
    }

    fn send(&mut self, id: u32, standing: Standing, marks: &mut Tiles<Standing>) {
        let Some(tile) = self.figures[id].tile.take() else { return };
        if standing == Standing::Lifted {
            self.rows.stamp(&tile, false);
        }
        marks.push(&tile, standing);
        tile.give_back(&mut self.buffers);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.rows.bytes() + self.figures.bytes()
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::mended;

    #[test]
    fn figures_side_by_side_leave_before_thinning() {
        mended("text 3 20,20 30 HER").shows("3 lifted; 0 end");
    }

    #[test]
    fn plain_strokes_side_by_side_stay_for_thinning() {
        mended("line 3 20,20 20,50; again 3 16,0").shows("0 lifted");
    }
}
