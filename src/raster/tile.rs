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
        let last: u64 = u64::MAX >> (rect.width().wrapping_neg() & 63);
        for (y, row) in (rect.top..).zip(self.words.chunks_exact_mut(self.stride)) {
            (rect.left..).step_by(64).zip(row.iter_mut()).for_each(|(x, word)| *word = source(x, y));
            row[self.stride - 1] &= last;
        }
    }

    #[inline]
    pub(crate) fn row(&self, y: i32) -> &[u64] {
        let is_held: bool = (self.rect.top..self.rect.bottom).contains(&y);
        if is_held { &self.words[(y - self.rect.top) as usize * self.stride..][..self.stride] } else { &[] }
    }

    #[inline]
    pub(crate) fn get(&self, x: i32, y: i32) -> bool {
        bits::get(self.row(y), (x - self.rect.left).into())
    }

    /// The 64 pixels from (`x`, `y`) on.
    #[inline]
    pub(crate) fn window(&self, x: i32, y: i32) -> u64 {
        bits::window(self.row(y), (x - self.rect.left).into())
    }

    /// The same, with the ink grown by a pixel on all sides.
    #[inline]
    pub(crate) fn grown_window(&self, x: i32, y: i32) -> u64 {
        (y - 1..=y + 1).fold(0, |all, y| all | self.window(x - 1, y) | self.window(x, y) | self.window(x + 1, y))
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

    /// Each word that has ink, after the x and y of its first pixel.
    #[inline]
    pub(crate) fn inked_words(&self) -> impl Iterator<Item = (i32, i32, u64)> {
        let rows = (self.rect.top..).zip(self.words.chunks_exact(self.stride.max(1)));
        let words = rows.flat_map(|(y, row)| (self.rect.left..).step_by(64).zip(row).map(move |(x, &it)| (x, y, it)));
        words.filter(|&(.., word)| word != 0)
    }

    /// How many of its pixels are set in `other`, which gives the 64 pixels from any x and y on.
    #[inline]
    pub(crate) fn count_in(&self, other: impl Fn(i32, i32) -> u64) -> u32 {
        self.inked_words().map(|(x, y, word)| (word & other(x, y)).count_ones()).sum()
    }

    /// The runs of ink in row `y`.
    #[inline]
    pub(crate) fn runs(&self, y: i32) -> impl Iterator<Item = Range<i32>> {
        let left: i32 = self.rect.left;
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
        let shared: u32 = self.count_in(|x, y| other.window(x, y));
        f64::from(shared) / f64::from(self.count() + other.count() - shared).max(1.0)
    }

    /// How many of its pixels touch none of `other`.
    pub(crate) fn count_apart_from(&self, other: &Self) -> u32 {
        self.count_in(|x, y| !other.grown_window(x, y))
    }

    /// Becomes `other` without its pinholes and cracks: the paper that has ink on two opposite sides.
    pub(crate) fn load_sealed(&mut self, other: &Self) {
        self.reset(other.rect);
        for (index, (word, &own)) in self.words.iter_mut().zip(&other.words).enumerate() {
            let near = |index: usize| other.words.get(index).copied().unwrap_or(0);
            let (is_first, is_last) =
                (other.stride == 1 || index % other.stride == 0, other.stride == 1 || (index + 1) % other.stride == 0);
            let left: u64 = own << 1 | if is_first { 0 } else { near(index - 1) >> 63 };
            let right: u64 = own >> 1 | if is_last { 0 } else { near(index + 1) << 63 };
            *word = own | left & right | near(index.wrapping_sub(other.stride)) & near(index + other.stride);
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

/// The squares with two pixels of ink side by side, with one, with three, and with two that touch at a corner.
#[multiversion::multiversion(targets("x86_64+avx2+popcnt"))]
fn count_squares(words: &[u64], stride: usize) -> [u32; 4] {
    let mut counts: [u32; 4] = [0; 4];
    for start in (0..=words.len()).step_by(stride.max(1)) {
        let above: &[u64] = &words[start.saturating_sub(stride)..start];
        let below: &[u64] = words.get(start..start + stride).unwrap_or_default();
        let mut carries: [u64; 2] = [0; 2];
        for index in 0..=stride {
            let (north, south) = (above.get(index).copied().unwrap_or(0), below.get(index).copied().unwrap_or(0));
            let (north_west, south_west) = (north << 1 | carries[0], south << 1 | carries[1]);
            carries = [north >> 63, south >> 63];
            let (upper, lower) = (north ^ north_west, south ^ south_west);
            let (odd, has_pair) = (upper ^ lower, north & north_west | south & south_west);
            counts[0] += (!odd & (upper ^ north ^ south)).count_ones();
            counts[1] += (odd & !has_pair).count_ones();
            counts[2] += (odd & has_pair).count_ones();
            counts[3] += (upper & lower & (north ^ south)).count_ones();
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
