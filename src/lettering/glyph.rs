//! The shape of a mark in a few numbers: its pen, its extent in every direction, and how much there is to it.

use std::f32::consts::PI;
use std::sync::LazyLock;

use crate::raster::{Rect, Tile, bits};

/// Directions are told apart in this many steps of a half turn. 0 is along a row.
pub(super) const DIRECTIONS: usize = 16;
pub(super) const UPRIGHT: usize = DIRECTIONS / 2;

/// The x and the y of each direction.
pub(super) static WAYS: LazyLock<[[f32; DIRECTIONS]; 2]> = LazyLock::new(|| {
    [f32::cos, f32::sin].map(|axis| std::array::from_fn(|step| axis(step as f32 * PI / DIRECTIONS as f32)))
});

/// A blot is at most this many times as long as it is wide.
const BLOT_LENGTH: f32 = 1.6;
/// A bar is no broader than its pen and this share of its length, which allows for the steps between directions and for
/// a slight bend.
const BAR_BREADTH: f32 = 0.16;
/// The stroke of a letter, or of a row of them, is no longer than these multiples of its diameter and its breadth.
const MAZE: [f32; 2] = [3.2, 0.7];
/// A single stroke that bends a little is no more intricate than this.
const ONE_STROKE: f32 = 1.12;
/// Ink is solid if its pen is this share of its breadth. A ragged edge makes a pen seem finer than it is.
const SOLID: f32 = 0.6;
/// Edge noise, in px.
const ROUGHNESS: f32 = 1.3;
/// A ragged edge makes a circle seem up to this many times as long.
const ROUGH_ROUND: f32 = 1.15;
/// A loop is plain if it is round or fills its box, to this share of its size.
const PLAINNESS: f32 = 0.07;
/// The corners of a box are rounded by this share of two of its sides, and that share of its pen.
const BOX_CORNERS: [f32; 2] = [1.0 / 60.0, 1.0 / 3.0];
/// A box is more than this many pens broad. A smaller one is a bold O or D.
const BOX_PENS: f32 = 4.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Kind {
    /// No larger than dust.
    #[default]
    Speck,
    /// About as wide as it is long.
    Blot,
    /// One stroke, straight or nearly: a dash, or an I.
    Bar,
    /// A circle or a rectangle: a hole in a part, or an O.
    Loop,
    /// Anything with more to it.
    Figure,
    /// With more to it than letters have.
    Maze,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Glyph {
    pub(super) rect: Rect,
    pub(super) kind: Kind,
    pub(super) area: u32,
    /// The width and the length of a stroke with the same area and perimeter, in px.
    pub(super) pen: f32,
    pub(super) length: f32,
    /// Its greatest and its least extent.
    pub(super) diameter: f32,
    pub(super) breadth: f32,
    /// How far it reaches against and along each direction, from the top left of `rect`.
    reach: [[f32; DIRECTIONS]; 2],
}

impl Glyph {
    /// `sealed` is left with the tile without its pinholes.
    pub(super) fn of(tile: &Tile, speck: i32, sealed: &mut Tile) -> Self {
        sealed.load_sealed(tile);
        let (rect, area, outline) = (tile.rect(), sealed.count(), sealed.outline());
        // Each hole takes away as much perimeter as two ends add.
        let (half, ends) = (outline.perimeter / 2.0, outline.euler.clamp(0, 1) as f32);
        let root = (half * half - 4.0 * ends * area as f32).max(0.0).sqrt();
        let pen = (2.0 * area as f32 / (half + root)).min((area as f32).sqrt());
        let mut glyph = Self { rect, area, pen, length: area as f32 / pen, reach: reach(tile), ..Self::default() };
        let extents: [f32; DIRECTIONS] = std::array::from_fn(|way| glyph.extent(way));
        glyph.diameter = extents.into_iter().fold(0.0, f32::max);
        glyph.breadth = extents.into_iter().fold(f32::MAX, f32::min);
        glyph.kind = match outline.euler {
            _ if rect.size() <= speck => Kind::Speck,
            1 if glyph.length <= BLOT_LENGTH * pen => Kind::Blot,
            _ if glyph.is_solid() && glyph.diameter <= 2.0 * glyph.breadth => Kind::Blot,
            _ if glyph.is_solid() || outline.euler == 1 && glyph.intricacy() <= ONE_STROKE => Kind::Bar,
            1 if glyph.breadth <= pen + ROUGHNESS + BAR_BREADTH * glyph.diameter => Kind::Bar,
            ..=0 if glyph.is_plain_loop() => Kind::Loop,
            _ if glyph.length > MAZE[0] * glyph.diameter + MAZE[1] * glyph.breadth => Kind::Maze,
            _ => Kind::Figure,
        };
        glyph
    }

    fn is_solid(&self) -> bool {
        self.pen >= SOLID * self.breadth
    }

    pub(super) fn has_round_outline(&self) -> bool {
        self.diameter - self.breadth <= ROUGHNESS + PLAINNESS * self.diameter
    }

    fn is_plain_loop(&self) -> bool {
        let is_round = self.has_round_outline() && self.length <= ROUGH_ROUND * PI * self.diameter;
        let fills_box = |way: usize| {
            let (sides, eighth) = (self.extent(way) + self.extent(way + UPRIGHT), UPRIGHT / 2);
            let diagonal = self.extent(way + eighth).min(self.extent((way + 3 * eighth) % DIRECTIONS));
            diagonal + ROUGHNESS.min(sides * BOX_CORNERS[0]) + self.pen * BOX_CORNERS[1]
                >= sides * std::f32::consts::FRAC_1_SQRT_2
                && self.length <= 2.0 * sides
        };
        is_round || self.breadth > BOX_PENS * self.pen && (0..UPRIGHT).any(fills_box)
    }

    #[inline]
    pub(super) fn extent(&self, way: usize) -> f32 {
        self.reach[1][way] - self.reach[0][way]
    }

    /// From where to where it lies along a direction, counted from the top left of `origin`.
    #[inline]
    pub(super) fn span(&self, way: usize, origin: Rect) -> [f32; 2] {
        let [x, y] = [self.rect.left - origin.left, self.rect.top - origin.top].map(|offset| offset as f32);
        let shift = x * WAYS[0][way] + y * WAYS[1][way];
        [self.reach[0][way] + shift, self.reach[1][way] + shift]
    }

    /// How many times its stroke would reach across it.
    pub(super) fn intricacy(&self) -> f32 {
        self.length / self.diameter
    }
}

/// The direction square to `way`.
pub(super) fn across(way: usize) -> usize {
    (way + UPRIGHT) % DIRECTIONS
}

/// Only the first and the last pixel of each row can be outermost.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn reach(tile: &Tile) -> [[f32; DIRECTIONS]; 2] {
    let (rect, [xs, ys]) = (tile.rect(), &*WAYS);
    let (mut least, mut most) = ([f32::MAX; DIRECTIONS], [f32::MIN; DIRECTIONS]);
    for y in 0..rect.height() {
        let (row, all) = (tile.row(rect.top + y), 0..i64::from(rect.width()));
        let [first, last] =
            [bits::find(row, all.clone(), true), bits::find_back(row, all, true)].map(|x| x as f32 + 0.5);
        for way in 0..DIRECTIONS {
            let [one, other] = [first, last].map(|x| x * xs[way] + (y as f32 + 0.5) * ys[way]);
            let (low, high) = if one < other { (one, other) } else { (other, one) };
            least[way] = if low < least[way] { low } else { least[way] };
            most[way] = if high > most[way] { high } else { most[way] };
        }
    }
    [least.map(|reach| reach - 0.5), most.map(|reach| reach + 0.5)]
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::{checked, mended};

    #[test]
    fn a_ring_or_a_box_by_itself_is_no_letter() {
        checked("arc 3 40,40 13 0 360; line 3 120,25 145,25 145,55 120,55 120,25").shows("0 letter");
    }

    #[test]
    fn a_grating_is_no_letter() {
        checked("line 3 20,20 20,58; again 4 8,0; line 3 20,20 52,20; again 4 0,9.5").shows("0 letter");
    }

    #[test]
    fn bent_and_ragged_dashes_are_no_word() {
        mended("arc 3 20,50 58 -22 22; again 2 16,0; rough 41").shows("0 lifted");
    }

    #[test]
    fn a_pinhole_does_not_make_a_dash_a_figure() {
        mended("line 4 20,20 20,54; again 1 18,0; erase 19,24 20,50; erase 37,24 38,50").shows("0 lifted");
    }
}
