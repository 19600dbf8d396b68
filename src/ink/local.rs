//! The local threshold: halfway between the paper and the ink at each pixel, wherever the two differ enough.
//!
//! The paper's level is a morphological closing, which takes out lines and keeps shading, stains and the sharp edges
//! of tints. In a solid area, which a closing keeps too, it is the [`Ground`]. The ink's level is the darkest pixel
//! close by. Cutting halfway puts an edge where it is, for pale pencil as for black ink.

use std::collections::VecDeque;

use multiversion::multiversion;

use super::ground::Ground;
use super::noise::grain;
use super::scale::Scale;
use super::tone::Marks;
use super::window::{Blur, Extreme, Window};
use crate::error::Result;
use crate::limits;

/// Millimetres: half the width of the widest stroke that is found however pale it is.
const PAPER_RADIUS_MM: f64 = 0.8;
/// Millimetres: as far as the blur of an edge reaches. Further, and pencil would break where it meets ink.
const INK_RADIUS_MM: f64 = 0.2;
/// Standard deviations of the grain by which the closing rides above the paper's mean.
const CLOSING_BIAS: f32 = 0.7;
/// Standard deviations of the grain by which ink is darker than paper.
const SIGNIFICANT: f32 = 5.2;

/// Holds about `7 * radius` rows, and trails its input by `2 * radius + 1`.
#[derive(Debug)]
pub(super) struct LocalThreshold {
    radius: usize,
    ink_radius: usize,
    /// The row above the one being judged, that row, and those that have come since.
    rows: VecDeque<Vec<u8>>,
    /// The grain of the rows up to `2 * radius` on each side of the one being judged.
    grains: VecDeque<f32>,
    blur: Blur,
    lighten: Window,
    darken: Window,
    darkest: Window,
    ground: Ground,
    marks: Marks,
}

/// What is known of each pixel of a row.
struct Surroundings<'a> {
    levels: &'a [u8],
    blurred: &'a [u8],
    background: &'a [u8],
    darkest: &'a [u8],
    ground: &'a Ground,
    noise: f32,
}

impl LocalThreshold {
    pub(super) fn new(width: u32, scale: Scale) -> Result<Self> {
        let radius = scale.pixels(PAPER_RADIUS_MM) as usize;
        let ink_radius = scale.pixels(INK_RADIUS_MM).max(2) as usize;
        limits::decoder_memory(
            7 * radius as u64 * u64::from(width),
            "a sheet this wide, without a fixed --threshold,",
        )?;
        Ok(Self {
            radius,
            ink_radius,
            rows: VecDeque::new(),
            grains: VecDeque::new(),
            blur: Blur::default(),
            lighten: Window::new(Extreme::Lightest, radius),
            darken: Window::new(Extreme::Darkest, radius),
            darkest: Window::new(Extreme::Darkest, ink_radius),
            ground: Ground::new(scale),
            marks: Marks::default(),
        })
    }

    fn lag(&self) -> usize {
        2 * self.radius + 1
    }

    /// Returns the ink of the row that has become final, if any has.
    pub(super) fn push(&mut self, levels: &[u8]) -> Option<&[u32]> {
        let full: usize = self.lag() + 2;
        let mut row: Vec<u8> = if self.rows.len() == full { self.rows.pop_front()? } else { Vec::new() };
        levels.clone_into(&mut row);
        self.rows.push_back(row);
        if self.grains.len() > 2 * self.lag() {
            self.grains.pop_front();
        }
        self.grains.push_back(grain(levels));
        let (rows, held) = (&self.rows, self.rows.len());
        if held == 1 {
            // The first row stands in for the one above it.
            self.rows.push_back(levels.to_vec());
            return None;
        }

        // The closing seeks out the lightest pixels. The blur keeps it off grain, and off the halo beside a line.
        let blurred: &[u8] = self.blur.of([&rows[held - 3], &rows[held - 2], &rows[held - 1]]);
        let background: &[u8] = self.darken.push(self.lighten.push(blurred));
        let darkest: &[u8] = self.darkest.push(&rows[(held + self.ink_radius).checked_sub(full)? + 1]);
        if held < full {
            return None;
        }
        self.ground.push(background);
        let around = Surroundings {
            levels: &rows[1],
            blurred: self.blur.of([&rows[0], &rows[1], &rows[2]]),
            background,
            darkest,
            ground: &self.ground,
            noise: self.grains.iter().copied().fold(0.0, f32::max),
        };
        let changes: &[u32] = self.marks.runs(levels.len(), |marks| mark_ink(&around, marks));
        self.ground.note_lines(changes, background, darkest);
        Some(changes)
    }

    /// Gives `each` the rows that are still held, as if the last row went on.
    pub(super) fn finish(mut self, mut each: impl FnMut(&[u32]) -> Result<()>) -> Result<()> {
        let Some(last) = self.rows.back().cloned() else {
            return Ok(());
        };
        (0..self.lag()).try_for_each(|_| self.push(&last).map_or(Ok(()), &mut each))
    }
}

/// Pure black is always marked, being darker than half of any paper, and pure white never is.
#[multiversion(targets("x86_64+avx2"))]
fn mark_ink(around: &Surroundings<'_>, marks: &mut [u8]) {
    let [bias, significant] = [CLOSING_BIAS, SIGNIFICANT].map(|deviations| (deviations * around.noise).round() as u8);
    let width: usize = marks.len();
    let (levels, blurred, darkest) = (&around.levels[..width], &around.blurred[..width], &around.darkest[..width]);
    let background: &[u8] = &around.background[..width];
    let (ground, solid_below) = (&around.ground.levels[..width], &around.ground.solid_below[..width]);
    for x in 0..width {
        let (under_solid, bare) = (ground[x], background[x].saturating_sub(bias));
        let paper: u8 = if background[x] < solid_below[x] { under_solid } else { bare };
        let contrast: u8 = paper.saturating_sub(darkest[x]);
        // Three parts in thirty-two: fainter than that are folds, show-through and rubbed-out lines.
        let least: u8 = ((paper >> 4) + (paper >> 5)).max(significant);
        // A line keeps a third of its contrast or more in the blur; a grain or the ringing of a JPEG does not.
        let is_pale_ink: bool = (contrast > least) & (paper.saturating_sub(blurred[x]) > (least >> 2) + (least >> 3));
        let is_dark_ink: bool = contrast > paper >> 1;
        marks[x] = u8::from((is_pale_ink | is_dark_ink) & (levels[x] < paper.wrapping_sub(contrast >> 1)));
    }
}
