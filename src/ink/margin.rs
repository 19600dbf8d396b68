//! Takes away the light margin around a negative, which would be a frame of solid ink.

use std::collections::VecDeque;

use super::scale::Scale;
use crate::error::Result;

/// Millimetres: half the height of the thickest line that may run out to the margin and stay.
const REACH_MM: f64 = 1.25;
/// Pixels of the margin's ragged edge that go with it.
const FRINGE: usize = 2;

/// The margin is the ink that runs in from either side, as far as it does in a tall enough stretch of rows: an opening
/// of the two extents. Holds four times the reach in rows, and trails by half of them.
#[derive(Debug)]
pub(super) struct MarginCutter {
    width: u32,
    reach: usize,
    waiting: VecDeque<Vec<u32>>,
    /// From the left and from the right, for the latest rows: how far the ink runs, and how far it does all around.
    extents: VecDeque<[u32; 2]>,
    sustained: VecDeque<[u32; 2]>,
}

impl MarginCutter {
    pub(super) fn new(width: u32, scale: Scale) -> Self {
        let (waiting, extents, sustained) = Default::default();
        Self { width, reach: scale.pixels(REACH_MM) as usize, waiting, extents, sustained }
    }

    fn lag(&self) -> usize {
        2 * self.reach + FRINGE
    }

    pub(super) fn push(&mut self, changes: &[u32], emit: &mut dyn FnMut(&[u32]) -> Result<()>) -> Result<()> {
        let left = if let [0, end, ..] = changes { *end } else { 0 };
        let right = if let [.., start, end] = changes
            && *end == self.width
        {
            end - start
        } else {
            0
        };
        self.waiting.push_back(changes.to_vec());
        // Above the sheet, its first row goes on.
        (0..if self.extents.is_empty() { self.lag() } else { 0 }).for_each(|_| self.note([left, right]));
        self.note([left, right]);
        if self.waiting.len() > self.lag() { self.cut(emit) } else { Ok(()) }
    }

    pub(super) fn flush(&mut self, emit: &mut dyn FnMut(&[u32]) -> Result<()>) -> Result<()> {
        let Some(&last) = self.extents.back() else { return Ok(()) };
        for rows_left in (1..=self.lag()).rev() {
            self.note(last);
            if self.waiting.len() >= rows_left {
                self.cut(emit)?;
            }
        }
        self.extents.clear();
        self.sustained.clear();
        Ok(())
    }

    fn note(&mut self, extent: [u32; 2]) {
        self.extents.push_back(extent);
        self.extents.drain(..self.extents.len().saturating_sub(2 * self.reach + 1));
        self.sustained.push_back([0, 1].map(|side| self.extents.iter().map(|it| it[side]).min().unwrap_or(0)));
        self.sustained.drain(..self.sustained.len().saturating_sub(2 * (self.reach + FRINGE) + 1));
    }

    fn cut(&mut self, emit: &mut dyn FnMut(&[u32]) -> Result<()>) -> Result<()> {
        let [left, right] = [0, 1].map(|side| match self.sustained.iter().map(|it| it[side]).max() {
            Some(extent @ 1..) => extent + FRINGE as u32,
            _ => 0,
        });
        let (row, right) = (self.waiting.pop_front().unwrap_or_default(), self.width.saturating_sub(right));
        let runs = row.as_chunks().0.iter().map(|&[start, end]| [start.max(left), end.min(right)]);
        emit(&runs.filter(|[start, end]| start < end).flatten().collect::<Vec<_>>())
    }
}
