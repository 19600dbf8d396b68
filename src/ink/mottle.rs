//! Drops the spots of mottled paper: those that are small, and faint all over. A faint line is long, a faint dot lies
//! in line with others, and a point of the pen is as dark as the pen, so all those stay.

use super::scale::Scale;
use crate::error::Result;
use crate::raster::blob::{Blob, mark_tops};
use crate::raster::{Patch, Stripe, bits};

/// Millimetres: the largest spot.
const SPOT_MM: f64 = 1.5;
/// Far from any stroke, where no point or accent stands, a spot need be faint only in this share of its pixels.
const MOSTLY: f32 = 0.5;

#[derive(Debug)]
pub(super) struct Mottle {
    /// The rows by which it trails its input.
    lag: i64,
    /// As it came, and without the spots.
    ink: Stripe,
    kept: Stripe,
    faint: Stripe,
    /// The last row that had faint ink: anywhere, and within a spot's size of each word.
    last_faint: i64,
    last_faint_near: Vec<i64>,
    size: u32,
    // Scratch space.
    spot: Blob,
    tops: Vec<u64>,
    changes: Vec<u32>,
}

impl Mottle {
    pub(super) fn new(width: u32, scale: Scale) -> Self {
        let size = scale.pixels(SPOT_MM);
        let lag = size as usize + Patch::REACH;
        let [ink, kept, faint] = [lag + Patch::REACH + 1, lag, lag].map(|rows| Stripe::new(width, rows + 1));
        let tops = vec![0; bits::words_for(width)];
        Self {
            lag: lag as i64,
            ink,
            kept,
            faint,
            last_faint: i64::MIN,
            last_faint_near: vec![i64::MIN; tops.len()],
            size,
            spot: Blob::new(size),
            tops,
            changes: Vec::new(),
        }
    }

    /// Takes a row's ink and the part of it that is faint, as runs. Gives `emit` the row that has become final.
    pub(super) fn push(
        &mut self,
        ink: &[u32],
        faint: &[u32],
        emit: &mut dyn FnMut(&[u32]) -> Result<()>,
    ) -> Result<()> {
        bits::from_runs(ink, self.ink.advance());
        self.kept.push(self.ink.row(self.ink.newest()));
        bits::from_runs(faint, self.faint.advance());
        for &[left, right] in faint.as_chunks().0 {
            self.last_faint = self.ink.newest();
            let near = self.last_faint_near.iter_mut().take((right + self.size) as usize / 64 + 1);
            near.skip(left.saturating_sub(self.size) as usize / 64).for_each(|row| *row = self.last_faint);
        }
        let y = self.ink.newest() - self.lag;
        if y < 0 {
            return Ok(());
        }
        if self.last_faint >= y {
            self.drop_spots(y);
        }
        self.changes.clear();
        bits::to_runs(self.kept.row(y), &mut self.changes);
        emit(&self.changes)
    }

    fn drop_spots(&mut self, y: i64) {
        mark_tops(&self.ink, y, true, &mut self.tops);
        bits::for_each_one(&self.tops, |x| {
            if self.last_faint_near[x as usize / 64] >= y
                && self.spot.gather(&self.ink, x, y, true)
                && is_mottle(&self.spot, &self.ink, &self.faint)
            {
                self.spot.runs.iter().for_each(|run| bits::fill(self.kept.row_mut(run.y), run.span(), false));
            }
        });
    }

    /// Gives `emit` the rows that are still held.
    pub(super) fn finish(&mut self, emit: &mut dyn FnMut(&[u32]) -> Result<()>) -> Result<()> {
        (0..self.lag).try_for_each(|_| self.push(&[], &[], emit))
    }
}

fn is_mottle(spot: &Blob, ink: &Stripe, faint: &Stripe) -> bool {
    let pixels = |of: &Stripe| -> i64 {
        let runs = spot.runs.iter().flat_map(|run| bits::runs(of.row(run.y), run.left..run.right));
        runs.map(|run| run.end - run.start).sum()
    };
    let (all, faint) = (pixels(ink), pixels(faint));
    faint as f32 >= MOSTLY * all as f32
        && Patch::each_around(ink, spot.rect()).all(|patch| (faint == all || patch.is_bare()) && !patch.has_trail())
}
