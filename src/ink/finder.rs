//! Finds the ink in rows whose polarity is known.

use super::color::ColorLifter;
use super::local::LocalThreshold;
use super::options::{InkColor, Threshold};
use super::scale::Scale;
use super::tone::{Marks, Tone, on_paper};
use crate::error::Result;
use crate::raster::ink_in;
use crate::raster::scanline::{Scanline, swap_colors};

pub(crate) type Emit<'a> = &'a mut dyn FnMut(&[u32]) -> Result<()>;

pub(super) struct InkFinder<'a> {
    width: u32,
    scale: Scale,
    threshold: Threshold,
    /// Whether light is ink. Set before the first row.
    pub(super) inverted: bool,
    /// Of the rows emitted so far.
    pub(super) ink_pixels: u64,
    /// Made at the first grey row, and ended by a flush.
    local: Option<LocalThreshold>,
    lifter: ColorLifter,
    levels: Vec<u8>,
    marks: Marks,
    swapped: Vec<u32>,
    emit: Emit<'a>,
}

impl<'a> InkFinder<'a> {
    pub(super) fn new(width: u32, scale: Scale, threshold: Threshold, emit: Emit<'a>) -> Self {
        let (lifter, levels, marks, swapped) = Default::default();
        Self {
            width,
            scale,
            threshold,
            inverted: false,
            ink_pixels: 0,
            local: None,
            lifter,
            levels,
            marks,
            swapped,
            emit,
        }
    }

    pub(super) fn push(&mut self, tone: Tone<'_>) -> Result<()> {
        let fixed_level: Option<u8> = match self.threshold {
            Threshold::Auto => None,
            Threshold::Level(level) => Some(if self.inverted { !level } else { level }),
        };
        let changes: &[u32] = match (tone, fixed_level) {
            (Tone::Runs(_), Some(0)) => &[],
            (Tone::Runs(changes), _) if self.inverted => {
                swap_colors(changes, self.width, &mut self.swapped);
                &self.swapped
            }
            (Tone::Runs(changes), _) => changes,
            (Tone::Grey { luma, alpha }, _) => {
                let row: &[u8] = on_paper(luma, alpha, self.inverted, &mut self.levels);
                if let Some(level) = fixed_level {
                    self.marks.darker_than(level, row)
                } else {
                    let local: &mut LocalThreshold = match &mut self.local {
                        Some(local) => local,
                        none => none.insert(LocalThreshold::new(self.width, self.scale)?),
                    };
                    match local.push(row) {
                        Some(changes) => changes,
                        None => return Ok(()),
                    }
                }
            }
        };
        self.ink_pixels += ink_in(changes);
        (self.emit)(changes)
    }

    pub(super) fn push_color(&mut self, line: Scanline<'_>, color: InkColor) -> Result<()> {
        let width = self.width as usize;
        let changes: &[u32] = self.marks.runs(width, |marks| self.lifter.mark(line, color, self.inverted, marks));
        self.ink_pixels += ink_in(changes);
        (self.emit)(changes)
    }

    pub(super) fn emit(&mut self, changes: &[u32]) -> Result<()> {
        self.ink_pixels += ink_in(changes);
        (self.emit)(changes)
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        self.local.take().map_or(Ok(()), |local| local.finish(|changes| self.emit(changes)))
    }
}
