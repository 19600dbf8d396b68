//! The part of the sheet that the preview shows.

use std::fmt::Write;
use std::str::FromStr;

use super::spool::Spool;
use crate::error::{Error, Result};
use crate::raster::bits;

/// In px: enough for a few junctions, and small enough to show single pixels with several crops abreast.
const DEFAULT_SIDE: u32 = 128;
/// In px. Eighteen crops are held in memory.
const LONGEST_SIDE: u32 = 512;

#[derive(Debug, Clone, Copy)]
pub(super) struct Crop {
    pub(super) x: u32,
    pub(super) y: u32,
    pub(super) width: u32,
    pub(super) height: u32,
}

impl FromStr for Crop {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers: Option<Vec<u32>> = text.split(',').map(|number| number.trim().parse().ok()).collect();
        match numbers.as_deref() {
            Some(&[x, y, width @ 1..=LONGEST_SIDE, height @ 1..=LONGEST_SIDE]) => Ok(Self { x, y, width, height }),
            _ => Err(format!("a crop is four whole numbers, as in 800,600,128,128, with sides of 1 to {LONGEST_SIDE}")),
        }
    }
}

impl Crop {
    /// Cut down to a sheet of this size.
    pub(super) fn within(self, [width, height]: [u32; 2]) -> Result<Self> {
        if self.x >= width || self.y >= height {
            return Err(Error::usage(format!("--crop lies outside the sheet, which is {width} x {height} px")));
        }
        Ok(Self { width: self.width.min(width - self.x), height: self.height.min(height - self.y), ..self })
    }

    /// The square of a grid in which the most runs begin.
    pub(super) fn busiest(ink: &Spool) -> Result<Self> {
        let [width, height] = ink.size;
        let (mut rows, mut changes) = (ink.rows()?, Vec::new());
        let mut runs: Vec<u32> = vec![0; width.div_ceil(DEFAULT_SIDE) as usize];
        let (mut most, mut corner) = (0, (0, 0));
        for y in 0..height {
            if y % DEFAULT_SIDE == 0 {
                runs.fill(0);
            }
            rows.read_runs(&mut changes)?;
            for column in changes.iter().step_by(2).map(|start| start / DEFAULT_SIDE) {
                runs[column as usize] += 1;
                if runs[column as usize] > most {
                    (most, corner) = (runs[column as usize], (column * DEFAULT_SIDE, y - y % DEFAULT_SIDE));
                }
            }
        }
        Self { x: corner.0, y: corner.1, width: DEFAULT_SIDE, height: DEFAULT_SIDE }.within(ink.size)
    }
}

/// The ink within a crop, gathered from the rows of a sheet.
pub(super) struct Patch {
    pub(super) crop: Crop,
    /// SVG path data: a stroke one pixel wide along each run.
    pub(super) path: String,
    next_row: u32,
}

impl Patch {
    pub(super) fn new(crop: Crop) -> Self {
        Self { crop, path: String::new(), next_row: 0 }
    }

    pub(super) fn push(&mut self, row: &[u64]) {
        let y: u32 = self.next_row.wrapping_sub(self.crop.y);
        self.next_row += 1;
        if y >= self.crop.height {
            return;
        }
        let is_ink = |x: u32| x < self.crop.width && bits::get(row, i64::from(self.crop.x + x));
        let mut start: u32 = 0;
        for x in (0..=self.crop.width).filter(|&x| !is_ink(x)) {
            if x > start {
                let _ = write!(self.path, "M{start} {y}.5h{}", x - start);
            }
            start = x + 1;
        }
    }
}
