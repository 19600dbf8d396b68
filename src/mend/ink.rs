//! The ink of the rows that the network spans, for what the skeleton cannot tell.

use crate::geometry::{Px, Vector};
use crate::raster::Stripe;

/// In px.
const STEP: f64 = 0.25;

pub(super) struct Ink {
    lines: Stripe,
    /// Rows of runs, at their y modulo the depth: areas are few, and seldom asked for.
    areas: Vec<Vec<u32>>,
}

/// A small convex patch of ink.
#[derive(Debug, Clone, Copy)]
pub(super) struct Blot {
    pub(super) centre: Px,
    pub(super) area: f64,
    /// The longer side of its bounding box.
    pub(super) size: f64,
    pub(super) touches_area: bool,
}

fn pixel(at: Px) -> [i64; 2] {
    // Truncation is far cheaper than `floor`, and the same once the number is positive.
    [(at.x + 4096.0) as i64 - 4096, (at.y + 4096.0) as i64 - 4096]
}

impl Ink {
    pub(super) fn new(width: u32, depth: usize) -> Self {
        Self { lines: Stripe::new(width, depth), areas: vec![Vec::new(); depth] }
    }

    pub(super) fn push(&mut self, lines: &[u64], areas: &[u32]) {
        self.lines.push(lines);
        let slot: usize = self.lines.newest() as usize % self.areas.len();
        self.areas[slot].clear();
        self.areas[slot].extend_from_slice(areas);
    }

    pub(super) fn bytes(&self) -> usize {
        self.lines.bytes() + self.areas.iter().map(|row| row.capacity() * size_of::<u32>()).sum::<usize>()
    }

    fn has_area(&self, x: i64, y: i64) -> bool {
        let is_held: bool = y >= 0 && (0..self.areas.len() as i64).contains(&(self.lines.newest() - y));
        is_held && self.areas[y as usize % self.areas.len()].partition_point(|&change| i64::from(change) <= x) % 2 == 1
    }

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
        let distances = (0u32..).map(|step| (f64::from(step) + 0.5) * STEP).take_while(|&distance| distance < limit);
        distances.take_while(|&distance| self.is_line(from + direction * distance) == ink).count() as f64 * STEP
    }

    /// The ink round `at`, followed up and down through the middle of each run, within `limit` pixels.
    pub(super) fn blot(&self, at: Px, limit: u32) -> Option<Blot> {
        let [x, y] = pixel(at);
        let (mut area, mut sum, mut rows, mut touches_area) = (0.0, Vector::default(), 0i64, false);
        let mut columns: [i64; 2] = [x; 2];
        for (first, step) in [(y, 1), (y - 1, -1)] {
            let mut x: i64 = x;
            for y in (0..i64::from(limit)).map(|row| first + row * step) {
                let Some(inked) = [x, x - 1, x + 1].into_iter().find(|&x| self.lines.get(x, y)) else { break };
                let [before, after] = self.lines.run_across(inked, y, limit).map(i64::from);
                let (left, right) = (inked - before, inked + after);
                let length = (right - left + 1) as f64;
                x = (left + right) / 2;
                area += length;
                sum = sum + Vector::new((left + right + 1) as f64 / 2.0, y as f64 + 0.5) * length;
                (rows, columns) = (rows + 1, [columns[0].min(left), columns[1].max(right)]);
                touches_area |= (left - 1..=right + 1).any(|x| (y - 1..=y + 1).any(|y| self.has_area(x, y)));
            }
        }
        let size = rows.max(columns[1] - columns[0] + 1) as f64;
        (area > 0.0).then(|| Blot { centre: Px::default() + sum * area.recip(), area, size, touches_area })
    }
}
