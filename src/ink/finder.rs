//! Finds the ink in rows whose polarity is known.

use super::color::ColorLifter;
use super::local::LocalThreshold;
use super::margin::MarginCutter;
use super::options::{InkColor, Threshold};
use super::scale::Scale;
use super::tone::{Marks, Tone, on_paper};
use crate::error::Result;
use crate::raster::ink_in;
use crate::raster::scanline::{Scanline, swap_colors};

pub(crate) type Emit<'a> = &'a mut dyn FnMut(&[u32]) -> Result<()>;

pub(super) struct InkFinder<'a> {
    size: [u32; 2],
    scale: Scale,
    threshold: Threshold,
    /// Whether light is ink. Set before the first row.
    pub(super) inverted: bool,
    /// Made at the first grey row, and ended by a flush.
    local: Option<LocalThreshold>,
    lifter: ColorLifter,
    levels: Vec<u8>,
    marks: Marks,
    swapped: Vec<u32>,
    pub(super) outlet: Outlet<'a>,
}

/// Where rows of ink leave.
pub(super) struct Outlet<'a> {
    margin: Option<MarginCutter>,
    /// Of the rows emitted so far.
    pub(super) ink_pixels: u64,
    emit: Emit<'a>,
}

impl<'a> InkFinder<'a> {
    pub(super) fn new(size: [u32; 2], scale: Scale, threshold: Threshold, emit: Emit<'a>) -> Self {
        let ((lifter, levels, marks, swapped), outlet) =
            (Default::default(), Outlet { margin: None, ink_pixels: 0, emit });
        Self { size, scale, threshold, inverted: false, local: None, lifter, levels, marks, swapped, outlet }
    }

    /// Takes light as ink, but for the margin around the sheet.
    pub(super) fn read_as_negative(&mut self) {
        (self.inverted, self.outlet.margin) = (true, Some(MarginCutter::new(self.size[0], self.scale)));
    }

    pub(super) fn push(&mut self, tone: Tone<'_>) -> Result<()> {
        let fixed_level = match self.threshold {
            Threshold::Auto => None,
            Threshold::Level(level) => Some(if self.inverted { !level } else { level }),
        };
        match (tone, fixed_level) {
            (Tone::Runs(_), Some(0)) => self.outlet.push(&[]),
            (Tone::Runs(changes), _) if self.inverted => {
                swap_colors(changes, self.size[0], &mut self.swapped);
                self.outlet.push(&self.swapped)
            }
            (Tone::Runs(changes), _) => self.outlet.push(changes),
            (Tone::Grey { luma, alpha }, _) => {
                let row = on_paper(luma, alpha, self.inverted, &mut self.levels);
                let local = match (&mut self.local, fixed_level) {
                    (_, Some(level)) => return self.outlet.push(self.marks.darker_than(level, row)),
                    (Some(local), _) => local,
                    (none, _) => none.insert(LocalThreshold::new(self.size, self.scale)?),
                };
                local.push(row, &mut |changes| self.outlet.push(changes))
            }
        }
    }

    pub(super) fn push_color(&mut self, line: Scanline<'_>, color: InkColor) -> Result<()> {
        self.outlet
            .push(self.marks.runs(self.size[0] as usize, |marks| self.lifter.mark(line, color, self.inverted, marks)))
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        self.local.take().map_or(Ok(()), |local| local.finish(&mut |changes| self.outlet.push(changes)))?;
        let Outlet { margin, ink_pixels, emit } = &mut self.outlet;
        margin.as_mut().map_or(Ok(()), |margin| margin.flush(&mut |changes| count(changes, ink_pixels, emit)))
    }

    /// Follows a flush.
    pub(super) fn push_blank(&mut self) -> Result<()> {
        (self.outlet.emit)(&[])
    }
}

impl Outlet<'_> {
    fn push(&mut self, changes: &[u32]) -> Result<()> {
        let mut pass = |changes: &[u32]| count(changes, &mut self.ink_pixels, &mut self.emit);
        match &mut self.margin {
            Some(margin) => margin.push(changes, &mut pass),
            None => pass(changes),
        }
    }
}

fn count(changes: &[u32], ink_pixels: &mut u64, emit: &mut Emit<'_>) -> Result<()> {
    *ink_pixels += ink_in(changes);
    emit(changes)
}
