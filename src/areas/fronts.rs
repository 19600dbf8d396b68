//! A wave that spreads through the ink one layer of pixels at a time. The size of its front measures what it is in.

use std::ops::Range;

use crate::raster::bits;
use crate::raster::blob::Run;

pub(super) type Pixel = (i64, i64);

/// A wave on a patch of the sheet, copied so that pixels can be crossed off. Its buffers are reused.
#[derive(Default)]
pub(super) struct Fronts {
    /// The pixels that the wave may still enter, in rows of `stride` words.
    open: Vec<u64>,
    stride: usize,
    /// The top left of the patch; x is a multiple of 64.
    origin: Pixel,
    /// The pixels entered, layer after layer, and where each layer ends.
    pixels: Vec<Pixel>,
    layer_ends: Vec<usize>,
}

impl Fronts {
    /// Opens the pixels within `margin` of the box of `runs`. `word` gives the open pixels by word index and row.
    pub(super) fn load(&mut self, runs: impl Iterator<Item = Run>, margin: i64, word: impl Fn(usize, i64) -> u64) {
        let (left, top, right, bottom) = runs.fold((i64::MAX, i64::MAX, 0, 0), |(left, top, right, bottom), run| {
            (left.min(run.left), top.min(run.y), right.max(run.right), bottom.max(run.y + 1))
        });
        let words: Range<i64> = (left - margin) >> 6..((right + margin) >> 6) + 1;
        (self.origin, self.stride) = ((words.start * 64, top - margin), (words.end - words.start) as usize);
        self.open.clear();
        for y in top - margin..bottom + margin {
            self.open.extend(words.clone().map(|index| word(index as usize, y)));
        }
    }

    /// Shuts the wave out of `run`.
    pub(super) fn close(&mut self, run: Run) {
        let row: &mut [u64] = &mut self.open[(run.y - self.origin.1) as usize * self.stride..];
        bits::fill(row, (run.left - self.origin.0) as u32..(run.right - self.origin.0) as u32, false);
    }

    /// The word and the bit of a pixel of the patch.
    #[inline]
    fn place(&self, (x, y): Pixel) -> (usize, u64) {
        ((y - self.origin.1) as usize * self.stride + (x - self.origin.0) as usize / 64, 1 << (x & 63))
    }

    #[inline]
    pub(super) fn is_open(&self, pixel: Pixel) -> bool {
        let (word, bit) = self.place(pixel);
        self.open[word] & bit != 0
    }

    /// Crosses off and reports the open pixels that touch `runs`.
    pub(super) fn cross_off_beside(&mut self, runs: impl Iterator<Item = Run>, mut report: impl FnMut(Pixel)) {
        for run in runs {
            for y in run.y - 1..=run.y + 1 {
                let row: &mut [u64] = &mut self.open[(y - self.origin.1) as usize * self.stride..];
                let (mut x, end) = (run.left - 1 - self.origin.0, run.right + 1 - self.origin.0);
                loop {
                    x = bits::find(row, x..end, true);
                    if x == end {
                        break;
                    }
                    row[x as usize / 64] &= !(1 << (x & 63));
                    report((x + self.origin.0, y));
                }
            }
        }
    }

    /// Shuts the wave out of `pixel`, and tells whether it was open.
    #[inline]
    fn cross_off(&mut self, pixel: Pixel) -> bool {
        let (word, bit) = self.place(pixel);
        let was_open: bool = self.open[word] & bit != 0;
        self.open[word] &= !bit;
        was_open
    }

    /// Starts a new wave whose first layer is `pixels`. What earlier waves entered stays shut.
    pub(super) fn start(&mut self, pixels: impl Iterator<Item = Pixel>) {
        self.pixels.clear();
        for pixel in pixels {
            self.cross_off(pixel);
            self.pixels.push(pixel);
        }
        self.layer_ends.clear();
        self.layer_ends.extend([0, self.pixels.len()]);
    }

    /// Adds a layer, and returns its size. The patch must hold it.
    pub(super) fn spread(&mut self) -> usize {
        let front: Range<usize> = self.layer_ends[self.layer_ends.len() - 2]..self.pixels.len();
        for index in front.clone() {
            for pixel in neighbours(self.pixels[index]) {
                if self.cross_off(pixel) {
                    self.pixels.push(pixel);
                }
            }
        }
        self.layer_ends.push(self.pixels.len());
        self.pixels.len() - front.end
    }

    pub(super) fn layer_count(&self) -> usize {
        self.layer_ends.len() - 1
    }

    /// The pixels of some consecutive layers.
    pub(super) fn layers(&self, layers: Range<usize>) -> &[Pixel] {
        &self.pixels[self.layer_ends[layers.start]..self.layer_ends[layers.end]]
    }

    pub(super) fn front(&self) -> &[Pixel] {
        self.layers(self.layer_count() - 1..self.layer_count())
    }

    /// The width of a stroke that comes from `source` and has `size` pixels in a layer. Layers advance by a pixel's
    /// diagonal on a diagonal stroke, and hold that much more.
    pub(super) fn stroke_width(&self, source: (f64, f64), size: usize) -> f64 {
        let (x, y) = centroid(self.front());
        let (dx, dy) = ((x - source.0).abs(), (y - source.1).abs());
        size as f64 * if dx + dy > 0.0 { dx.max(dy) / (dx * dx + dy * dy).sqrt() } else { 1.0 }
    }

    /// Reports the pixels entered, but for those from layer `first` on that are joined to the front through such.
    pub(super) fn all_but_outlet(&mut self, first: usize, mut report: impl FnMut(Pixel)) {
        let (beyond, front) = (self.layer_ends[first], self.layer_ends[self.layer_count() - 1]);
        self.open.fill(0);
        for index in beyond..front {
            let (word, bit) = self.place(self.pixels[index]);
            self.open[word] |= bit;
        }
        while self.spread() > 0 {}
        for index in 0..front {
            if index < beyond || self.cross_off(self.pixels[index]) {
                report(self.pixels[index]);
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        (self.open.capacity() + self.layer_ends.capacity()) * 8 + self.pixels.capacity() * size_of::<Pixel>()
    }
}

#[inline]
pub(super) fn neighbours((x, y): Pixel) -> [Pixel; 8] {
    [(x - 1, y - 1), (x, y - 1), (x + 1, y - 1), (x - 1, y), (x + 1, y), (x - 1, y + 1), (x, y + 1), (x + 1, y + 1)]
}

pub(super) fn centroid(pixels: &[Pixel]) -> (f64, f64) {
    let (x, y) = pixels.iter().fold((0, 0), |(x, y), pixel| (x + pixel.0, y + pixel.1));
    (x as f64 / pixels.len() as f64, y as f64 / pixels.len() as f64)
}

/// Word `index` of `row`; outside the row is paper.
#[inline]
pub(super) fn word_of(row: &[u64], index: usize) -> u64 {
    row.get(index).copied().unwrap_or(0)
}
