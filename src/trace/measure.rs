//! Position and width from the ink on both sides of the skeleton, which by itself is up to half a pixel off.
//!
//! Any row or column that crosses a straight stroke has its middle on the centreline, whatever the stroke's direction
//! and whether its width is odd or even. So each pixel is measured along the axis that crosses its chain more steeply.

use super::clearance::{MAX_REACH, clear_steps};
use crate::geometry::{PackedSample, Px, Sample, Vector};
use crate::raster::Stripe;

/// Pixels on either side of a sample that give the chain's direction.
const DIRECTION_SPAN: usize = 3;
/// A skeleton is at most this many half pixels from the middle; a run that says more has strayed.
const MAX_SHIFT: i64 = 3;
/// The most pixels averaged into one sample.
const MAX_GROUP: usize = 12;
/// The weight of a sample whose cross-section ran into another stroke: less than any one pixel that was seen.
const BLIND_WEIGHT: f32 = 0.6;
/// Of the distance between two skeletons, what their centrelines may have lost, in px.
const SKELETON_ERROR: f32 = 0.3;

#[derive(Debug, Clone, Copy)]
pub(super) struct Pixel {
    pub(super) x: u32,
    pub(super) y: u32,
    /// The iteration of thinning that laid it bare: about half the stroke's thickness.
    pub(super) label: u8,
}

impl Pixel {
    pub(super) fn centre(self) -> Px {
        Px::new(f64::from(self.x) + 0.5, f64::from(self.y) + 0.5)
    }

    fn place(self) -> [i64; 2] {
        [self.x, self.y].map(i64::from)
    }
}

pub(super) struct Gauge {
    pub(super) ink: Stripe,
    /// How far ink is followed from a skeleton pixel.
    reach: u32,
    /// How far other skeletons are looked for; 0 if no one needs to know.
    room_reach: u32,
    band_rows: usize,
}

impl Gauge {
    pub(super) fn new(width: u32, max_width: u32, tolerance: f64, band_rows: usize) -> Self {
        let room_reach = ((3.0 * tolerance).ceil() as u32).min(MAX_REACH);
        let reach = (max_width + 2).max(room_reach);
        Self { ink: Stripe::new(width, band_rows + 2 * reach as usize + 1), reach, room_reach, band_rows }
    }

    /// The rows that must have arrived below a pixel before it can be measured.
    pub(super) fn lag(&self) -> i64 {
        i64::from(self.reach)
    }

    pub(super) fn skeleton_rows(&self) -> usize {
        let behind = if self.room_reach > 0 { self.band_rows + self.room_reach as usize } else { 1 };
        self.reach as usize + 1 + behind
    }

    pub(super) fn radius(&self, pixel: Pixel) -> f64 {
        self.ink.depth_at(pixel.place(), self.reach)
    }

    /// Appends samples for `path`, which lies between the pixels `ends`. Each averages a few pixels of it, more for a
    /// wider stroke.
    pub(super) fn measure(&self, path: &[Pixel], ends: [Pixel; 2], skeleton: &Stripe, out: &mut Vec<PackedSample>) {
        let mut start = 0;
        while start < path.len() {
            let end = path.len().min(start + (2 + usize::from(path[start].label) / 2).min(MAX_GROUP));
            let behind = start.checked_sub(DIRECTION_SPAN).map_or(ends[0], |index| path[index]);
            let ahead = path.get(end - 1 + DIRECTION_SPAN).copied().unwrap_or(ends[1]);
            let mut sample = self.cross_section(&path[start..end], ahead.centre() - behind.centre());
            if self.room_reach > 0 {
                sample.room = self.room(sample.width, path[(start + end) / 2], skeleton);
            }
            out.push(sample.into());
            start = end;
        }
    }

    #[inline]
    fn cross_section(&self, group: &[Pixel], direction: Vector) -> Sample {
        let steep = direction.y.abs() >= direction.x.abs();
        // Twice the sums of x and y, so that they stay whole.
        let (mut sum, mut thickness, mut seen) = ([0i64; 2], 0u32, 0u32);
        for &pixel in group {
            // Longer than the thinning can explain, the run has strayed along another stroke.
            let longest = 3 * u32::from(pixel.label) + 3;
            let [x, y] = pixel.place();
            let limit = longest.min(self.reach);
            let [before, after] = if steep { self.ink.run_across(x, y, limit) } else { self.ink.run_down(x, y, limit) };
            let length = before + after + 1;
            let shift = i64::from(after) - i64::from(before);
            let clear = length <= longest && shift.abs() <= MAX_SHIFT + i64::from(pixel.label / 6);
            let shift: i64 = if clear { shift } else { 0 };
            sum[0] += 2 * x + 1 + if steep { shift } else { 0 };
            sum[1] += 2 * y + 1 + if steep { 0 } else { shift };
            thickness += if clear { length } else { 2 * u32::from(pixel.label) + 1 };
            seen += u32::from(clear);
        }
        let share = 1.0 / group.len() as f64;
        let squared = direction.dot(direction);
        let slant = if squared > 0.0 { direction.x.abs().max(direction.y.abs()) / squared.sqrt() } else { 1.0 };
        let at = Px::new(sum[0] as f64 * 0.5 * share, sum[1] as f64 * 0.5 * share);
        let weight = if seen as usize == group.len() { seen as f32 } else { BLIND_WEIGHT };
        Sample::new(at, (f64::from(thickness) * share * slant) as f32, weight)
    }

    /// A vector is safe inside its own ink, and beyond that up to half way to the next skeleton.
    fn room(&self, width: f32, pixel: Pixel, skeleton: &Stripe) -> f32 {
        let inside = width / 2.0;
        if 2.0 * inside >= self.room_reach as f32 {
            return inside;
        }
        let steps = clear_steps(skeleton, pixel.place(), 1, 4, self.room_reach);
        inside.max((steps + 1) as f32 / 2.0 - SKELETON_ERROR)
    }
}
