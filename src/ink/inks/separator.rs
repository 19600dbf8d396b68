//! The second look: gives each pixel of a line to the ink that it is most like.

use std::io;

use super::crossing::Crossings;
use super::depths::{Around, Depths};
use super::palette::{Class, Palette};
use crate::error::Result;
use crate::ink::crop::Stencil;
use crate::raster::scanline::{Scanline, ScanlineSink};
use crate::raster::spooled::SpooledRows;

/// No pixel is ink that is fewer levels deep than this, nor in a line with less than that share of its ink's usual depth.
const FAINTEST: u8 = 18;
const FAINTEST_SHARE: f32 = 0.33;

/// A line keeps the ink that it had in the row above, unless another is nearer in hue by this much.
const LOYALTY: f32 = 0.03;

/// The rows of one ink.
pub(crate) type Plane = SpooledRows;

pub(crate) struct Separator {
    depths: Depths,
    planes: Planes,
}

struct Planes {
    classes: Vec<Class>,
    crossings: Crossings,
    /// The rows that have gone into `crossings`.
    pushed: usize,
    /// The inks of each, as bits, its crop and its rows. The last has all the inks that are traced.
    planes: Vec<(u8, Option<Stencil>, Plane)>,
    /// Where the inks of a row change, and to what.
    steps: Vec<(u32, u8)>,
    changes: Vec<u32>,
}

impl Separator {
    pub(crate) fn new(width: u32, palette: &Palette, stencil: Option<&Stencil>) -> Self {
        let own = (0..palette.inks.len()).map(|ink| 1 << ink);
        let masks = own.clone().chain([own.sum()]);
        let planes = Planes {
            classes: palette.classes.clone(),
            crossings: Crossings::new(width),
            pushed: 0,
            planes: masks.map(|mask| (mask, stencil.cloned(), Plane::default())).collect(),
            steps: Vec::new(),
            changes: Vec::new(),
        };
        Self { depths: Depths::new(width), planes }
    }

    /// After the last flush. A plane for each ink, and then one with all of them.
    pub(crate) fn into_planes(mut self) -> io::Result<Vec<Plane>> {
        (0..Crossings::LAG).try_for_each(|_| self.planes.push(None))?;
        Ok(self.planes.planes.into_iter().map(|(_, _, plane)| plane).collect())
    }
}

fn classify(around: &Around<'_>, classes: &[Class], above: &[u8], inks: &mut [u8]) {
    for (x, (&strength, ink)) in around.strengths().iter().zip(inks).enumerate().filter(|(_, it)| *it.0 >= FAINTEST) {
        // The edge of a line lies at half its depth.
        let peak = around.peak(x);
        if strength >= peak.div_ceil(2) {
            let hue = around.hue(x);
            let coming = above[x.saturating_sub(1)..above.len().min(x + 2)].iter().fold(0, |all, inks| all | inks);
            let far = |&(index, class): &(usize, &Class)| {
                class.distance(hue) - if coming >> index & 1 == 1 { LOYALTY } else { 0.0 }
            };
            let nearest = classes.iter().enumerate().min_by(|one, other| far(one).total_cmp(&far(other)));
            let is_line = |(_, class): &(usize, &Class)| {
                f32::from(peak) >= (FAINTEST_SHARE * class.strength).max(2.0 * f32::from(FAINTEST))
            };
            *ink = nearest.filter(is_line).map_or(0, |(index, _)| 1 << index);
        }
    }
}

impl Planes {
    fn push(&mut self, around: Option<&Around<'_>>) -> io::Result<()> {
        let row = self
            .crossings
            .push(|above, inks| around.into_iter().for_each(|around| classify(around, &self.classes, above, inks)));
        self.pushed += 1;
        if self.pushed <= Crossings::LAG {
            return Ok(());
        }
        self.steps.clear();
        let mut last = 0;
        self.steps.extend(
            (0..).zip(row.iter().copied().chain([0])).filter(|&(_, inks)| std::mem::replace(&mut last, inks) != inks),
        );
        for (mask, stencil, plane) in &mut self.planes {
            self.changes.clear();
            for &(x, inks) in &self.steps {
                self.changes.extend(((inks & *mask != 0) != (self.changes.len() % 2 == 1)).then_some(x));
            }
            plane.push(stencil.as_mut().map_or(&self.changes, |stencil| stencil.cut(&self.changes)))?;
        }
        Ok(())
    }
}

impl ScanlineSink for Separator {
    fn push(&mut self, line: Scanline<'_>) -> Result<()> {
        self.depths.push(line, &mut |around| Ok(self.planes.push(Some(around))?))
    }

    fn push_blank(&mut self, count: u32) -> Result<()> {
        self.flush()?;
        Ok((0..count).try_for_each(|_| self.planes.push(None))?)
    }

    fn flush(&mut self) -> Result<()> {
        self.depths.flush(&mut |around| Ok(self.planes.push(Some(around))?))
    }
}
