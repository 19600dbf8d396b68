//! The local threshold: halfway between the paper and the ink at each pixel, wherever the two differ enough.
//!
//! The paper's level is the morphological closing of the sheet, which takes out lines and keeps shading, stains and
//! the sharp edges of tints. In a solid area, which a closing keeps too, it is the [`Ground`]. The ink's level is the
//! darkest pixel close by. Cutting halfway puts an edge where it is, for pale pencil as for black ink.

use std::collections::VecDeque;

use multiversion::multiversion;

use super::Scale;
use super::ground::Ground;
use super::noise::grain;
use super::tone::Marks;
use super::window::{Extreme, Window};

/// Millimetres: half the width of the widest stroke that is found however pale it is.
const PAPER_RADIUS_MM: f64 = 0.8;
/// Millimetres: as far as the blur of an edge reaches. Further, and pencil would break where it meets ink.
const INK_RADIUS_MM: f64 = 0.2;
/// Standard deviations of the grain by which a closing rides above the paper's mean.
const CLOSING_BIAS: f32 = 2.2;
/// Standard deviations of the grain by which ink is darker than paper. Chance gets there once in fifty million pixels.
const SIGNIFICANT: f32 = 5.5;

/// Holds about `6 * radius` rows, and trails its input by `2 * radius`.
#[derive(Debug)]
pub(super) struct LocalThreshold {
    radius: usize,
    ink_radius: usize,
    /// The latest `2 * radius + 1` rows, oldest first.
    rows: VecDeque<Vec<u8>>,
    /// The grain of the rows up to `2 * radius` on each side of the one being judged.
    grains: VecDeque<f32>,
    lighten: Window,
    darken: Window,
    darkest: Window,
    ground: Ground,
    marks: Marks,
}

impl LocalThreshold {
    pub(super) fn new(scale: Scale) -> Self {
        let (radius, ink_radius) =
            (scale.pixels(PAPER_RADIUS_MM) as usize, scale.pixels(INK_RADIUS_MM).max(2) as usize);
        Self {
            radius,
            ink_radius,
            rows: VecDeque::new(),
            grains: VecDeque::new(),
            lighten: Window::new(Extreme::Lightest, radius),
            darken: Window::new(Extreme::Darkest, radius),
            darkest: Window::new(Extreme::Darkest, ink_radius),
            ground: Ground::new(scale),
            marks: Marks::default(),
        }
    }

    /// Returns the ink of the row that has become final, if any has.
    pub(super) fn push(&mut self, levels: &[u8]) -> Option<&[u32]> {
        let lag: usize = 2 * self.radius;
        let mut row: Vec<u8> = if self.rows.len() > lag { self.rows.pop_front()? } else { Vec::new() };
        levels.clone_into(&mut row);
        self.rows.push_back(row);
        if self.grains.len() > 2 * lag {
            self.grains.pop_front();
        }
        self.grains.push_back(grain(levels));

        let background: &[u8] = self.darken.push(self.lighten.push(levels));
        let darkest: &[u8] = self.darkest.push(&self.rows[(self.rows.len() + self.ink_radius).checked_sub(lag + 1)?]);
        if self.rows.len() <= lag {
            return None;
        }
        self.ground.push(background);
        let noise: f32 = self.grains.iter().copied().fold(0.0, f32::max);
        Some(
            self.marks
                .runs(levels.len(), |marks| mark_ink([&self.rows[0], background, darkest], &self.ground, noise, marks)),
        )
    }

    /// Gives `each` the rows that are still held, as if the last row went on.
    pub(super) fn finish<E>(mut self, mut each: impl FnMut(&[u32]) -> Result<(), E>) -> Result<(), E> {
        let Some(last) = self.rows.back().cloned() else {
            return Ok(());
        };
        (0..2 * self.radius).try_for_each(|_| self.push(&last).map_or(Ok(()), &mut each))
    }
}

/// Black is always marked, since the least contrast is at most half of the paper's level, and white never is.
#[multiversion(targets("x86_64+avx2"))]
fn mark_ink(rows: [&[u8]; 3], ground: &Ground, noise: f32, marks: &mut [u8]) {
    let (bias, significant) = ((CLOSING_BIAS * noise).round() as u8, (SIGNIFICANT * noise).round() as u8);
    let width: usize = marks.len();
    let (levels, background, darkest) = (&rows[0][..width], &rows[1][..width], &rows[2][..width]);
    let (ground, solid_below) = (&ground.levels[..width], &ground.solid_below[..width]);
    for x in 0..width {
        let (under_solid, bare) = (ground[x], background[x].saturating_sub(bias));
        let paper: u8 = if background[x] < solid_below[x] { under_solid } else { bare };
        // Three parts in thirty-two: fainter than that are folds, show-through and rubbed-out lines.
        let least_contrast: u8 = ((paper >> 4) + (paper >> 5)).max(significant).min(paper >> 1);
        let contrast: u8 = paper.saturating_sub(darkest[x]);
        marks[x] = u8::from((contrast > least_contrast) & (levels[x] < paper.wrapping_sub(contrast >> 1)));
    }
}
