//! How much light each pixel takes from the paper or the wash around it.

use std::collections::VecDeque;

use crate::error::Result;
use crate::raster::scanline::{Rgba, Scanline};
use crate::raster::swatches::{PaperTone, Rgb, SWATCH, mean, on_white};

/// The ground is the lightest swatch within so many each way, which closes over lines, and then the darkest of those
/// within so many, which gives a wash its edge back and a little more.
const REACHES: [usize; 2] = [2, 3];
/// Ground that is this many levels below the paper in some channel is solid ink.
const SOLID: u8 = 110;
/// The rows and columns that a pixel is compared with, on each side.
const NEAR: usize = 2;

/// An ink's proportions: red against blue, and green against both. Grey is at the origin.
pub(super) type Hue = [f32; 2];

pub(super) fn hue_of(depth: [f32; 3]) -> Hue {
    let sum = (depth[0] + depth[1] + depth[2]).max(f32::EPSILON);
    [(depth[0] - depth[2]) / sum, (2.0 * depth[1] - depth[0] - depth[2]) / (3f32.sqrt() * sum)]
}

/// Depths and strengths have `NEAR` blank pixels at each end.
#[derive(Debug, Default)]
struct Row {
    depths: Vec<Rgb>,
    /// The depth of the deepest channel.
    strengths: Vec<u8>,
    ground: Vec<Rgb>,
}

/// A row and its neighbours.
pub(super) struct Around<'a> {
    rows: [&'a Row; 2 * NEAR + 1],
    /// The greatest strength of each column.
    peaks: &'a [u8],
}

impl Around<'_> {
    pub(super) fn strengths(&self) -> &[u8] {
        let padded = &self.rows[NEAR].strengths;
        &padded[NEAR..padded.len() - NEAR]
    }

    /// The greatest strength near a pixel.
    pub(super) fn peak(&self, x: usize) -> u8 {
        self.peaks[x..=x + 2 * NEAR].iter().fold(0, |most, &it| most.max(it))
    }

    /// The colour of a pixel, as it is and as it would be on white.
    pub(super) fn colors(&self, x: usize) -> [Rgb; 2] {
        let (ground, depth) = (self.rows[NEAR].ground[x / SWATCH], self.rows[NEAR].depths[x + NEAR]);
        let own = [0, 1, 2].map(|channel| ground[channel] - depth[channel]);
        [own, [0, 1, 2].map(|channel| (u32::from(own[channel]) * 255 / u32::from(ground[channel].max(1))) as u8)]
    }

    /// Taken round the strongest pixel beside this one, since a scanner's colours fringe and JPEG's smear.
    pub(super) fn hue(&self, x: usize) -> Hue {
        let (mut row, mut column) = (NEAR, x + NEAR);
        let mut most = self.rows[row].strengths[column];
        for y in NEAR - 1..=NEAR + 1 {
            for (x, &strength) in (x + NEAR - 1..).zip(&self.rows[y].strengths[x + NEAR - 1..][..3]) {
                if strength > most {
                    (most, row, column) = (strength, y, x);
                }
            }
        }
        let mut sums = [0; 3];
        for row in &self.rows[row - 1..][..3] {
            for depth in &row.depths[column - 1..][..3] {
                sums.iter_mut().zip(depth).for_each(|(sum, &level)| *sum += u16::from(level));
            }
        }
        let ground = self.rows[NEAR].ground[x / SWATCH];
        hue_of([0, 1, 2].map(|channel| f32::from(sums[channel]) / f32::from(ground[channel].max(1))))
    }
}

pub(super) type Visit<'a> = &'a mut dyn FnMut(&Around<'_>) -> Result<()>;

#[derive(Debug, Default)]
pub(super) struct Depths {
    width: u32,
    /// The rows that have come and not yet left, and those that wait for their ground.
    owed: usize,
    waiting: VecDeque<Vec<Rgb>>,
    pushed: usize,
    tone: PaperTone,
    /// As it seems so far.
    pub(super) paper: Rgb,
    /// Rows of swatches: as they are, and the lightest near each.
    swatches: [VecDeque<Vec<Rgb>>; 2],
    window: VecDeque<Row>,
    peaks: Vec<u8>,
    spare: Vec<Vec<Rgb>>,
    scratch: Vec<Rgba>,
}

impl Depths {
    pub(super) fn new(width: u32) -> Self {
        Self { width, ..Self::default() }
    }

    pub(super) fn push(&mut self, line: Scanline<'_>, visit: Visit<'_>) -> Result<()> {
        let mut pixels = self.spare.pop().unwrap_or_default();
        on_white(line, self.width, &mut self.scratch, &mut pixels);
        self.owed += 1;
        self.take(pixels, visit)
    }

    /// Gives every row that is still held. The last row is taken to go on.
    pub(super) fn flush(&mut self, visit: Visit<'_>) -> Result<()> {
        while self.owed > 0 {
            self.take(self.waiting.back().cloned().unwrap_or_default(), visit)?;
        }
        if self.pushed > 0 {
            *self = Self { tone: std::mem::take(&mut self.tone), paper: self.paper, ..Self::new(self.width) };
        }
        Ok(())
    }

    fn take(&mut self, pixels: Vec<Rgb>, visit: Visit<'_>) -> Result<()> {
        self.waiting.push_back(pixels);
        self.pushed += 1;
        let Some(mut ground) = self.pushed.is_multiple_of(SWATCH).then(|| self.next_ground()).flatten() else {
            return Ok(());
        };
        let is_solid =
            |color: &&mut Rgb| (0..3).any(|channel| self.paper[channel].saturating_sub(color[channel]) >= SOLID);
        ground.iter_mut().filter(is_solid).for_each(|color| *color = self.paper);
        let spread: Vec<Rgb> = ground.iter().flat_map(|&color| [color; SWATCH]).collect();
        for pixels in self.waiting.drain(..SWATCH) {
            let mut row = if self.window.len() > 2 * NEAR { self.window.pop_front() } else { None }.unwrap_or_default();
            let padded = pixels.len() + 2 * NEAR;
            row.depths.resize(padded, [0; 3]);
            row.strengths.resize(padded, 0);
            row.ground.clone_from(&ground);
            let levels = row.depths[NEAR..].as_flattened_mut().iter_mut().zip(pixels.as_flattened());
            levels
                .zip(spread.as_flattened())
                .for_each(|((depth, &level), ground)| *depth = ground.saturating_sub(level));
            row.strengths.iter_mut().zip(&row.depths).for_each(|(most, it)| *most = it[0].max(it[1]).max(it[2]));
            while self.window.len() < NEAR {
                self.window.push_back(Row {
                    depths: vec![[0; 3]; padded],
                    strengths: vec![0; padded],
                    ground: Vec::new(),
                });
            }
            self.window.push_back(row);
            self.spare.push(pixels);
            if self.window.len() > 2 * NEAR && self.owed > 0 {
                self.owed -= 1;
                self.peaks.clear();
                self.peaks.resize(padded, 0);
                for row in &self.window {
                    self.peaks.iter_mut().zip(&row.strengths).for_each(|(peak, &strength)| *peak = strength.max(*peak));
                }
                visit(&Around { rows: std::array::from_fn(|row| &self.window[row]), peaks: &self.peaks })?;
            }
        }
        Ok(())
    }

    /// Takes in the newest rows, and gives the ground of the oldest once that is known.
    fn next_ground(&mut self) -> Option<Vec<Rgb>> {
        let mut sums = vec![0; 3 * self.width as usize];
        for row in self.waiting.iter().rev().take(SWATCH) {
            sums.iter_mut().zip(row.as_flattened()).for_each(|(sum, &level)| *sum += u16::from(level));
        }
        let columns: Vec<u8> = sums.iter().map(|sum| (sum / SWATCH as u16) as u8).collect();
        let mut row: Vec<Rgb> = columns.as_chunks().0.chunks(SWATCH).map(mean).collect();
        self.paper = self.tone.observe(&row);
        for ((rows, reach), is_lightest) in self.swatches.iter_mut().zip(REACHES).zip([true, false]) {
            let pick = |one: u8, other: u8| if is_lightest { one.max(other) } else { one.min(other) };
            let both = |one: Rgb, other: &Rgb| [0, 1, 2].map(|channel| pick(one[channel], other[channel]));
            let across = (0..row.len())
                .map(|x| row[x.saturating_sub(reach)..row.len().min(x + reach + 1)].iter().fold(row[x], both));
            let across: Vec<Rgb> = across.collect();
            rows.resize_with(rows.len().max(reach) + 1, || across.clone());
            (rows.len() > 2 * reach).then_some(())?;
            row = (0..row.len()).map(|x| rows.iter().map(|row| &row[x]).fold(across[x], both)).collect();
            rows.pop_front();
        }
        Some(row)
    }
}
