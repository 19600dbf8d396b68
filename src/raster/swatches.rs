//! A coarse copy of a scan's colours, on disk, from which a parcel learns its wash.

use std::io;
use std::sync::{Arc, Mutex, PoisonError};

use super::scanline::{Rgba, Scanline, over_white};
use crate::spool::Spool;

/// One swatch is the mean of this many pixels of a row, and is taken in one row of as many.
pub(crate) const SWATCH: usize = 6;
/// Colours are counted in cubes of this many levels.
const CUBE: usize = 16;
const CUBES: usize = 256 / CUBE;
/// A colour may be the paper if it is this many times less common than the commonest, at the most.
const RARER: u64 = 4;

pub(crate) type Rgb = [u8; 3];

pub(crate) fn mean(pixels: &[Rgb]) -> Rgb {
    [0, 1, 2].map(|channel| (pixels.iter().map(|it| usize::from(it[channel])).sum::<usize>() / pixels.len()) as u8)
}

/// Replaces `pixels` with a row as it looks on white.
pub(crate) fn on_white(line: Scanline<'_>, width: u32, scratch: &mut Vec<Rgba>, pixels: &mut Vec<Rgb>) {
    pixels.clear();
    if let Scanline::Rgb(own) = line {
        return pixels.extend_from_slice(own);
    }
    line.to_rgba(width, scratch);
    pixels.extend(scratch.iter().map(|&[red, green, blue, alpha]| [red, green, blue].map(|it| over_white(it, alpha))));
}

/// The lightest of the common colours so far.
#[derive(Debug)]
pub(crate) struct PaperTone {
    /// The sums of the three channels, and the count.
    cubes: Vec<[u64; 4]>,
}

impl Default for PaperTone {
    fn default() -> Self {
        Self { cubes: vec![[0; 4]; CUBES.pow(3)] }
    }
}

impl PaperTone {
    pub(crate) fn observe(&mut self, swatches: &[Rgb]) -> Rgb {
        for &[red, green, blue] in swatches {
            let cube = [red, green, blue].iter().fold(0, |cube, &level| cube * CUBES + usize::from(level) / CUBE);
            self.cubes[cube].iter_mut().zip([red, green, blue, 1]).for_each(|(sum, level)| *sum += u64::from(level));
        }
        let most = self.cubes.iter().map(|cube| cube[3]).fold(1, u64::max);
        let common = self.cubes.iter().filter(|cube| RARER * cube[3] >= most);
        let colors = common.map(|cube| [0, 1, 2].map(|channel| (cube[channel] / cube[3]) as u8));
        colors.max_by_key(|color| color.iter().min().copied()).unwrap_or([u8::MAX; 3])
    }
}

/// Clones share the swatches: the reader adds them, and the writer looks them up.
#[derive(Debug, Clone)]
pub(crate) struct Swatches {
    width: u32,
    kept: Arc<Mutex<Kept>>,
}

#[derive(Debug, Default)]
struct Kept {
    /// For each row of swatches, the paper as it seemed by then, and the swatches.
    spool: Spool,
    rows: usize,
    paper: PaperTone,
    scratch: (Vec<Rgba>, Vec<Rgb>),
}

impl Swatches {
    pub(crate) fn new(width: u32) -> Self {
        Self { width, kept: Arc::default() }
    }

    /// `None` is a row that could not be read. Black and white has no washes.
    pub(crate) fn push(&self, line: Option<Scanline<'_>>) -> io::Result<()> {
        let Kept { spool, rows, paper, scratch } = &mut *self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        *rows += 1;
        if (*rows - 1).is_multiple_of(SWATCH) && !matches!(line, Some(Scanline::Runs(_))) {
            on_white(line.unwrap_or(Scanline::Runs(&[])), self.width, &mut scratch.0, &mut scratch.1);
            let swatches: Vec<Rgb> = scratch.1.chunks(SWATCH).map(mean).collect();
            let tone = paper.observe(if line.is_some() { &swatches } else { &[] });
            spool.append(|bytes| bytes.extend(tone.iter().chain(swatches.as_flattened())))?;
        }
        Ok(())
    }

    /// The paper, and the swatch at a pixel.
    pub(crate) fn get(&self, x: usize, y: usize) -> io::Result<Option<[Rgb; 2]>> {
        let spool = &self.kept.lock().unwrap_or_else(PoisonError::into_inner).spool;
        let columns = (self.width as usize).div_ceil(SWATCH);
        let (row, mut both) = ((y / SWATCH) as u64 * (columns as u64 + 1), [[0; 3]; 2]);
        if 3 * row >= spool.len() {
            return Ok(None);
        }
        spool.read(3 * row, &mut both[0])?;
        spool.read(3 * (row + 1 + (x / SWATCH).min(columns - 1) as u64), &mut both[1])?;
        Ok(Some(both))
    }
}
