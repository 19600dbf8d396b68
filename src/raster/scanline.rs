//! A row of pixels as a file gives it, before anything is known to be ink.

use crate::error::Result;

pub(crate) type Rgba = [u8; 4];
pub(crate) const BLACK: Rgba = [0, 0, 0, 255];
pub(crate) const WHITE: Rgba = [255; 4];

/// One row, as wide as the sheet. All rows of a page are of one kind.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Scanline<'a> {
    /// A row of runs of black on white.
    Runs(&'a [u32]),
    Grey(&'a [u8]),
    Rgb(&'a [[u8; 3]]),
    /// The colour is not multiplied by the alpha.
    Rgba(&'a [Rgba]),
}

impl Scanline<'_> {
    /// Replaces `pixels` with this row's.
    pub(crate) fn to_rgba(self, width: u32, pixels: &mut Vec<Rgba>) {
        pixels.clear();
        match self {
            Self::Runs(changes) => {
                pixels.resize(width as usize, WHITE);
                for &[start, end] in changes.as_chunks().0 {
                    pixels[start as usize..end as usize].fill(BLACK);
                }
            }
            Self::Grey(levels) => pixels.extend(levels.iter().map(|&level| [level, level, level, 255])),
            Self::Rgb(colors) => pixels.extend(colors.iter().map(|&[red, green, blue]| [red, green, blue, 255])),
            Self::Rgba(colors) => pixels.extend_from_slice(colors),
        }
    }
}

/// Takes the rows of a page, top down.
pub(crate) trait ScanlineSink {
    fn push(&mut self, line: Scanline<'_>) -> Result<()>;
    /// Rows of paper, in place of rows that could not be read.
    fn push_blank(&mut self, count: u32) -> Result<()>;
    /// Passes on every row pushed so far.
    fn flush(&mut self) -> Result<()>;
}

/// Replaces `swapped` with the row of runs that has ink where `changes` has paper.
pub(crate) fn swap_colors(changes: &[u32], width: u32, swapped: &mut Vec<u32>) {
    swapped.clear();
    match changes {
        [0, rest @ ..] => swapped.extend_from_slice(rest),
        _ => {
            swapped.push(0);
            swapped.extend_from_slice(changes);
        }
    }
    if swapped.last() == Some(&width) {
        swapped.pop();
    } else {
        swapped.push(width);
    }
}

#[inline(always)]
pub(crate) fn over_white(level: u8, alpha: u8) -> u8 {
    !(((u16::from(!level) * u16::from(alpha) + 127) / 255) as u8)
}
