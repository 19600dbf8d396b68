//! A small bitmap that knows its place on the sheet: a letter, a symbol, or the plot of one.

use std::ops::Range;

use super::{Rect, bits};
use crate::pool::Pool;

/// Rows of bits, each starting at `rect.left`. All round it is paper.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Tile {
    rect: Rect,
    /// Words in a row.
    stride: usize,
    words: Vec<u64>,
}

/// What the 2x2 squares of a picture add up to (Gray, 1971).
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Outline {
    /// The length of all edges, with their staircases smoothed.
    pub(crate) perimeter: f32,
    /// The number of parts less the number of holes.
    pub(crate) euler: i32,
}

impl Tile {
    #[inline]
    pub(crate) fn rect(&self) -> Rect {
        self.rect
    }

    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }

    /// A tile of `words`, as [`Self::words`] gave them, in a buffer from `pool`.
    pub(crate) fn from_words(rect: Rect, words: impl ExactSizeIterator<Item = u64>, pool: &mut Pool<u64>) -> Self {
        Self { rect, stride: bits::words_for(rect.width() as u32), words: pool.collect(words) }
    }

    pub(crate) fn copy_in(&self, pool: &mut Pool<u64>) -> Self {
        Self::from_words(self.rect, self.words.iter().copied(), pool)
    }

    pub(crate) fn give_back(self, pool: &mut Pool<u64>) {
        pool.give_back(self.words);
    }

    /// Makes it blank paper over `rect`.
    pub(crate) fn reset(&mut self, rect: Rect) {
        (self.rect, self.stride) = (rect, bits::words_for(rect.width() as u32));
        self.words.clear();
        self.words.resize(self.stride * rect.height() as usize, 0);
    }

    /// Fills it over `rect` from `source`, which gives the 64 pixels from any x and y on.
    #[inline]
    pub(crate) fn load(&mut self, rect: Rect, mut source: impl FnMut(i32, i32) -> u64) {
        self.reset(rect);
        let last = u64::MAX >> (rect.width().wrapping_neg() & 63);
        let (mut x, mut y) = (rect.left, rect.top);
        for word in &mut self.words {
            let is_last = x + 64 >= rect.right;
            *word = source(x, y) & if is_last { last } else { u64::MAX };
            (x, y) = if is_last { (rect.left, y + 1) } else { (x + 64, y) };
        }
    }

    #[inline]
    pub(crate) fn row(&self, y: i32) -> &[u64] {
        let is_held = (self.rect.top..self.rect.bottom).contains(&y);
        if is_held { &self.words[(y - self.rect.top) as usize * self.stride..][..self.stride] } else { &[] }
    }

    #[inline]
    pub(crate) fn get(&self, x: i32, y: i32) -> bool {
        bits::get(self.row(y), (x - self.rect.left).into())
    }

    /// The 64 pixels from (`x`, `y`) on.
    #[inline]
    pub(crate) fn window(&self, x: i32, y: i32) -> u64 {
        if self.stride == 1 {
            return shifted(u128::from(self.only_word(y)) << 1, x - self.rect.left + 1);
        }
        bits::window(self.row(y), (x - self.rect.left).into())
    }

    /// Row `y` of a tile that is one word wide, as most are.
    #[inline]
    fn only_word(&self, y: i32) -> u64 {
        self.words.get((y - self.rect.top) as usize).copied().unwrap_or(0)
    }

    /// The same, with the ink grown by a pixel on all sides.
    #[inline]
    pub(crate) fn grown_window(&self, x: i32, y: i32) -> u64 {
        if self.stride == 1 {
            let rows = u128::from(self.only_word(y - 1) | self.only_word(y) | self.only_word(y + 1));
            return shifted(rows | rows << 1 | rows << 2, x - self.rect.left + 1);
        }
        let [left, right] = [x - 1, x + 1].map(|x| self.window(x, y - 1) | self.window(x, y) | self.window(x, y + 1));
        left | left >> 1 | right << 1 | right
    }

    /// Whether there is ink within `reach` of a pixel, across and down. `reach` is below 32.
    pub(crate) fn has_near(&self, x: i32, y: i32, reach: i32) -> bool {
        (y - reach..=y + reach).any(|y| self.window(x - reach, y) << (63 - 2 * reach) != 0)
    }

    /// Sets as much of the span as it holds.
    #[inline]
    pub(crate) fn fill(&mut self, y: i32, span: Range<i32>, ink: bool) {
        let Rect { left, top, right, bottom } = self.rect;
        if (top..bottom).contains(&y) {
            let [start, end] = [span.start, span.end].map(|x| (x.clamp(left, right) - left) as u32);
            bits::fill(&mut self.words[(y - top) as usize * self.stride..], start..end, ink);
        }
    }

    pub(crate) fn count(&self) -> u32 {
        bits::count(&self.words) as u32
    }

    /// Calls `visit` with each word that has ink, after the x and y of its first pixel.
    #[inline]
    pub(crate) fn for_each_word(&self, mut visit: impl FnMut(i32, i32, u64)) {
        let Rect { left, top, right, .. } = self.rect;
        let (mut x, mut y) = (left, top);
        for &word in &self.words {
            if word != 0 {
                visit(x, y, word);
            }
            (x, y) = if x + 64 >= right { (left, y + 1) } else { (x + 64, y) };
        }
    }

    /// How many of its pixels are set in `other`, which gives the 64 pixels from any x and y on.
    #[inline]
    pub(crate) fn count_in(&self, other: impl Fn(i32, i32) -> u64) -> u32 {
        let mut count = 0;
        self.for_each_word(|x, y, word| count += (word & other(x, y)).count_ones());
        count
    }

    /// The runs of ink in row `y`.
    #[inline]
    pub(crate) fn runs(&self, y: i32) -> impl Iterator<Item = Range<i32>> {
        let left = self.rect.left;
        bits::runs(self.row(y), 0..self.rect.width().into())
            .map(move |run| left + run.start as i32..left + run.end as i32)
    }

    /// Moves the 8-connected ink at `seed` into `into`, which gets the same place. `stack` is scratch space.
    pub(crate) fn move_component(&mut self, seed: [i32; 2], into: &mut Self, stack: &mut Vec<[i32; 2]>) {
        let Rect { left, .. } = self.rect;
        into.reset(self.rect);
        stack.push(seed);
        while let Some([x, y]) = stack.pop() {
            let (row, at) = (self.row(y), i64::from(x - left));
            if bits::get(row, at) {
                let (start, end) = (bits::find_back(row, 0..at, false) + 1, bits::find(row, at..i64::MAX, false));
                for y in [y - 1, y + 1] {
                    stack.extend(bits::runs(self.row(y), start - 1..end + 1).map(|run| [left + run.start as i32, y]));
                }
                self.fill(y, left + start as i32..left + end as i32, false);
                into.fill(y, left + start as i32..left + end as i32, true);
            }
        }
    }

    /// The ink that it shares with `other`, as a share of the ink of both.
    pub(crate) fn overlap(&self, other: &Self) -> f64 {
        let shared = self.count_in(|x, y| other.window(x, y));
        f64::from(shared) / f64::from(self.count() + other.count() - shared).max(1.0)
    }

    /// How many of its pixels touch none of `other`.
    pub(crate) fn count_apart_from(&self, other: &Self) -> u32 {
        self.count_in(|x, y| !other.grown_window(x, y))
    }

    /// Becomes `other` without its pinholes and cracks: the paper that has ink on two opposite sides.
    pub(crate) fn load_sealed(&mut self, other: &Self) {
        self.reset(other.rect);
        let near = |index: usize| other.words.get(index).copied().unwrap_or(0);
        let mut column = 0;
        for (index, (word, &own)) in self.words.iter_mut().zip(&other.words).enumerate() {
            let left = own << 1 | if column == 0 { 0 } else { near(index - 1) >> 63 };
            column = if column + 1 == other.stride { 0 } else { column + 1 };
            let right = own >> 1 | if column == 0 { 0 } else { near(index + 1) << 63 };
            *word = own | left & right | near(index.wrapping_sub(other.stride)) & near(index + other.stride);
        }
    }

    /// Becomes `other` with each word replaced by what `rule` makes of it and its neighbours, in three rows from the
    /// north-west on. `other` has a margin of paper all round, and `rule` adds no ink.
    #[inline]
    pub(crate) fn load_by_neighbours(&mut self, other: &Self, rule: impl Fn([[u64; 3]; 3]) -> u64) {
        self.reset(other.rect);
        let (words, stride) = (&other.words[..], other.stride);
        let near = |index: usize| words.get(index).copied().unwrap_or(0);
        for index in (stride..words.len() - stride).filter(|&index| words[index] != 0) {
            let row = |at: usize| {
                let [before, after] = if stride == 1 { [0; 2] } else { [near(at.wrapping_sub(1)), near(at + 1)] };
                [words[at] << 1 | before >> 63, words[at], words[at] >> 1 | after << 63]
            };
            self.words[index] = rule([row(index - stride), row(index), row(index + stride)]);
        }
    }

    pub(crate) fn outline(&self) -> Outline {
        let [sides, tips, notches, touches] = count_squares(&self.words, self.stride).map(|count| count as i32);
        Outline {
            perimeter: sides as f32 + (tips + notches + 2 * touches) as f32 * std::f32::consts::FRAC_1_SQRT_2,
            euler: (tips - notches - 2 * touches) / 4,
        }
    }
}

/// The 64 pixels from `x` on, of a row of 128.
#[inline]
fn shifted(row: u128, x: i32) -> u64 {
    match x {
        0..128 => (row >> x) as u64,
        -63..0 => (row as u64) << -x,
        _ => 0,
    }
}

/// The squares with two pixels of ink side by side, with one, with three, and with two that touch at a corner.
#[multiversion::multiversion(targets("x86_64+avx2+popcnt"))]
fn count_squares(words: &[u64], stride: usize) -> [u32; 4] {
    let mut counts: [u32; 4] = [0; 4];
    let mut add = |[north, south]: [u64; 2], carries: [u64; 2]| {
        let (north_west, south_west) = (north << 1 | carries[0], south << 1 | carries[1]);
        let (upper, lower) = (north ^ north_west, south ^ south_west);
        let (odd, has_pair) = (upper ^ lower, north & north_west | south & south_west);
        counts[0] += (!odd & (upper ^ north ^ south)).count_ones();
        counts[1] += (odd & !has_pair).count_ones();
        counts[2] += (odd & has_pair).count_ones();
        counts[3] += (upper & lower & (north ^ south)).count_ones();
    };
    let (mut column, mut carries) = (0, [0; 2]);
    for index in 0..words.len() + stride {
        let pair = [index.wrapping_sub(stride), index].map(|index| words.get(index).copied().unwrap_or(0));
        add(pair, carries);
        (column, carries) = (column + 1, pair.map(|word| word >> 63));
        if column == stride {
            if carries != [0; 2] {
                add([0; 2], carries);
            }
            (column, carries) = (0, [0; 2]);
        }
    }
    counts
}

#[cfg(test)]
mod tests {
    use crate::raster::picture::Picture;

    #[test]
    fn the_outline_counts_holes_and_measures_edges_in_any_direction() {
        assert_eq!(Picture::parse("####### #.#.#.# ####### ....... #.....# .#.....").tile().outline().euler, 0);
        let distance = |x: i64, y: i64| ((x - 64) as f32).hypot((y - 64) as f32);
        let ring = Picture::from_fn(128, 128, |x, y| (50.0..60.0).contains(&distance(x, y))).tile().outline();
        assert!(ring.euler == 0 && (ring.perimeter / (110.0 * std::f32::consts::TAU) - 1.0).abs() < 0.07, "{ring:?}");
        assert_eq!(Picture::from_fn(64, 10, |_, _| true).tile().outline().perimeter.round(), 147.0);
    }
}
