//! The ink of the rows that the network spans, for what the skeleton cannot tell.

use crate::geometry::pen::RAY_STEP;
use crate::geometry::{Px, Vector, floor};
use crate::raster::Stripe;

pub(super) struct Ink {
    lines: Stripe,
    /// Rows of runs, at their y modulo the depth: areas are few, and seldom asked for.
    areas: Vec<Vec<u32>>,
}

fn pixel(at: Px) -> [i64; 2] {
    at.pixel().map(i64::from)
}

impl Ink {
    pub(super) fn new(width: u32, depth: usize) -> Self {
        Self { lines: Stripe::new(width, depth), areas: vec![Vec::new(); depth] }
    }

    pub(super) fn push(&mut self, lines: &[u64], areas: &[u32]) {
        self.lines.push(lines);
        let slot = self.lines.newest() as usize % self.areas.len();
        self.areas[slot].clear();
        self.areas[slot].extend_from_slice(areas);
    }

    pub(super) fn bytes(&self) -> usize {
        self.lines.bytes() + self.areas.iter().map(|row| row.capacity() * size_of::<u32>()).sum::<usize>()
    }

    fn has_area(&self, x: i64, y: i64) -> bool {
        let is_held = y >= 0 && (0..self.areas.len() as i64).contains(&(self.lines.newest() - y));
        is_held && self.areas[y as usize % self.areas.len()].partition_point(|&change| i64::from(change) <= x) % 2 == 1
    }

    #[inline]
    pub(super) fn is_line(&self, at: Px) -> bool {
        let [x, y] = pixel(at);
        self.lines.get(x, y)
    }

    pub(super) fn is_area(&self, at: Px) -> bool {
        let [x, y] = pixel(at);
        self.has_area(x, y)
    }

    /// The distance from `at` to the nearest paper, up to about `limit`.
    pub(super) fn depth(&self, at: Px, limit: f64) -> f64 {
        self.lines.depth_at(pixel(at), limit as u32 + 1)
    }

    /// How far from `from` stroke ink lasts, or paper if `ink` is false, up to `limit`.
    pub(super) fn lasts(&self, ink: bool, from: Px, direction: Vector, limit: f64) -> f64 {
        let (step, most) = (direction * RAY_STEP, -floor(0.5 - limit / RAY_STEP));
        let (mut at, mut steps) = (from + step * 0.5, 0);
        while steps < most && self.is_line(at) == ink {
            (at, steps) = (at + step, steps + 1);
        }
        f64::from(steps) * RAY_STEP
    }
}
