//! The automatic threshold: the planes around each pixel, what they say of it, and what becomes of its region.

use super::mottle::Mottle;
use super::pixel::{mark_regions, mark_strokes};
use super::planes::Planes;
use super::regions::Regions;
use super::scale::Scale;
use crate::error::Result;

#[derive(Debug)]
pub(super) struct LocalThreshold {
    planes: Planes,
    regions: Regions,
    mottle: Mottle,
    last: Vec<u8>,
    /// Padded to whole words.
    flags: Vec<u8>,
}

impl LocalThreshold {
    pub(super) fn new(size: [u32; 2], scale: Scale) -> Result<Self> {
        let planes = Planes::new(size, scale)?;
        let flags = vec![0; (size[0] as usize).next_multiple_of(64)];
        Ok(Self {
            planes,
            regions: Regions::new(size, scale),
            mottle: Mottle::new(size[0], scale),
            last: Vec::new(),
            flags,
        })
    }

    /// Gives `emit` the ink of the rows that have become final.
    pub(super) fn push(&mut self, levels: &[u8], emit: &mut dyn FnMut(&[u32]) -> Result<()>) -> Result<()> {
        levels.clone_into(&mut self.last);
        self.repeat(emit)
    }

    fn repeat(&mut self, emit: &mut dyn FnMut(&[u32]) -> Result<()>) -> Result<()> {
        let Some(around) = self.planes.push(&self.last) else { return Ok(()) };
        mark_strokes(&around, &mut self.flags[..self.last.len()]);
        mark_regions(&around, &mut self.flags[..self.last.len()]);
        self.regions.push(&self.flags, &around, &mut |ink, faint| self.mottle.push(ink, faint, emit))
    }

    /// Gives `emit` the rows that are still held. There has been at least one.
    pub(super) fn finish(mut self, emit: &mut dyn FnMut(&[u32]) -> Result<()>) -> Result<()> {
        (0..self.planes.lag()).try_for_each(|_| self.repeat(emit))?;
        self.regions.finish(&mut |ink, faint| self.mottle.push(ink, faint, emit))?;
        self.mottle.finish(emit)
    }
}
