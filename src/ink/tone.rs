//! Rows without their colour, and the step from a byte for each pixel to runs.

use multiversion::multiversion;

use crate::raster::bits;
use crate::raster::scanline::over_white;
use crate::raster::scanline::{Rgba, Scanline};

#[derive(Debug, Clone, Copy)]
pub(super) enum Tone<'a> {
    /// A row of runs of black on white.
    Runs(&'a [u32]),
    /// `alpha` is empty where the whole row is opaque.
    Grey { luma: &'a [u8], alpha: &'a [u8] },
}

#[derive(Debug, Default)]
pub(super) struct Toner {
    luma: Vec<u8>,
    alpha: Vec<u8>,
}

impl Toner {
    pub(super) fn tone<'a>(&'a mut self, line: Scanline<'a>) -> Tone<'a> {
        match line {
            Scanline::Runs(changes) => Tone::Runs(changes),
            Scanline::Grey(luma) => Tone::Grey { luma, alpha: &[] },
            Scanline::Rgb(pixels) => {
                self.luma.resize(pixels.len(), 0);
                split_rgb(pixels, &mut self.luma);
                Tone::Grey { luma: &self.luma, alpha: &[] }
            }
            Scanline::Rgba(pixels) => {
                self.luma.resize(pixels.len(), 0);
                self.alpha.resize(pixels.len(), 0);
                let is_opaque = split_rgba(pixels, &mut self.luma, &mut self.alpha) == u8::MAX;
                Tone::Grey { luma: &self.luma, alpha: if is_opaque { &[] } else { &self.alpha } }
            }
        }
    }
}

/// By ITU-R BT.601. The weights sum to 256, so a grey keeps its level.
#[inline(always)]
fn luma_of(red: u8, green: u8, blue: u8) -> u8 {
    ((77 * u16::from(red) + 150 * u16::from(green) + 29 * u16::from(blue) + 128) >> 8) as u8
}

#[multiversion(targets("x86_64+avx2"))]
fn split_rgb(pixels: &[[u8; 3]], luma: &mut [u8]) {
    for (luma, pixel) in luma.iter_mut().zip(pixels) {
        *luma = luma_of(pixel[0], pixel[1], pixel[2]);
    }
}

/// Returns the least alpha.
#[multiversion(targets("x86_64+avx2"))]
fn split_rgba(pixels: &[Rgba], luma: &mut [u8], alpha: &mut [u8]) -> u8 {
    for ((luma, alpha), pixel) in luma.iter_mut().zip(alpha.iter_mut()).zip(pixels) {
        (*luma, *alpha) = (luma_of(pixel[0], pixel[1], pixel[2]), pixel[3]);
    }
    alpha.iter().fold(u8::MAX, |least, &alpha| least.min(alpha))
}

/// The row as dark ink on light paper, with white behind whatever is transparent.
pub(super) fn on_paper<'a>(luma: &'a [u8], alpha: &[u8], inverted: bool, buffer: &'a mut Vec<u8>) -> &'a [u8] {
    if !inverted && alpha.is_empty() {
        return luma;
    }
    let flip: u8 = if inverted { u8::MAX } else { 0 };
    buffer.clear();
    buffer.extend(luma.iter().map(|level| level ^ flip));
    for (level, &alpha) in buffer.iter_mut().zip(alpha) {
        *level = over_white(*level, alpha);
    }
    buffer
}

/// A row of one byte for each pixel, 1 for ink and 0 for paper, on its way to runs.
#[derive(Debug, Default)]
pub(super) struct Marks {
    /// Padded with paper to whole words.
    marks: Vec<u8>,
    words: Vec<u64>,
    changes: Vec<u32>,
}

impl Marks {
    /// The runs of the row that `mark` fills in.
    pub(super) fn runs(&mut self, width: usize, mark: impl FnOnce(&mut [u8])) -> &[u32] {
        let mut marks = std::mem::take(&mut self.marks);
        marks.resize(width.next_multiple_of(64), 0);
        mark(&mut marks[..width]);
        self.flagged(&marks, 1);
        self.marks = marks;
        &self.changes
    }

    /// The runs of the pixels that have one flag set. `flags` is padded to whole words.
    pub(super) fn flagged(&mut self, flags: &[u8], flag: u8) -> &[u32] {
        /// The low bit of each of eight bytes, and what moves them into the top byte.
        const LOW_BITS: u64 = 0x0101_0101_0101_0101;
        const GATHER: u64 = 0x0102_0408_1020_4080;
        let gather = |eight: [u8; 8]| {
            ((u64::from_le_bytes(eight) >> flag.trailing_zeros() & LOW_BITS).wrapping_mul(GATHER) >> 56) as u8
        };
        self.words.clear();
        self.words.extend(flags.as_chunks::<64>().0.iter().map(|flags| {
            let eights = flags.as_chunks().0;
            u64::from_le_bytes(std::array::from_fn(|index| gather(eights[index])))
        }));
        self.changes.clear();
        bits::to_runs(&self.words, &mut self.changes);
        &self.changes
    }

    pub(super) fn darker_than(&mut self, level: u8, row: &[u8]) -> &[u32] {
        self.runs(row.len(), |marks| {
            marks.iter_mut().zip(row).for_each(|(mark, &pixel)| *mark = u8::from(pixel < level))
        })
    }
}
