//! A stroke's width, and how far to trust each sample in view of it.

use crate::geometry::Sample;

/// Samples looked at for a median.
const MEDIAN_SAMPLES: usize = 31;
/// Widths differ by this much, in px, from the pixel grid alone.
const WIDTH_NOISE: f32 = 0.5;
/// The oddest width divides a weight by this much more than 1.
const MAX_DISCOUNT: f32 = 8.0;
/// Two pens differ by at least this ratio (the standard series steps by 1.4) and this many pixels.
const PEN_RATIO: f64 = 1.27;
const PEN_STEP: f64 = 1.1;
/// How far a ragged edge and the grid together may put a place or a width that was measured at one pixel, in px.
pub(crate) const RAGGED: f64 = 1.5;
/// From the edge of some ink to surely within the next pixel, in any direction, in px.
pub(crate) const NEXT_PIXEL: f64 = 0.75;
/// A round pen cuts a corner, and a skeleton hooks into one, by up to this share of its width.
pub(crate) const CORNER_CUT: f64 = 0.25;
/// A sample has more ink than its pen lays down if it is this many times as wide, and these px more.
const WIDENED: [f64; 2] = [1.1, 0.7];
/// A ray through the ink takes steps of this many px, so that it misses little of any pixel that it cuts.
pub(crate) const RAY_STEP: f64 = 0.25;

/// Whether the ink on both sides of the sample was seen.
pub(crate) fn is_clear(sample: &Sample) -> bool {
    sample.weight >= 1.0
}

/// The mean width of the samples that are near the median, which leaves out blots and junctions.
pub(crate) fn width(samples: &[Sample]) -> f64 {
    let any_clear = samples.iter().any(is_clear);
    let usable = || samples.iter().filter(|sample| is_clear(sample) || !any_clear);
    let mut widths: [f32; MEDIAN_SAMPLES] = [0.0; _];
    let spread = usable().step_by(samples.len().div_ceil(MEDIAN_SAMPLES).max(1));
    let count = widths.iter_mut().zip(spread).map(|(slot, sample)| *slot = sample.width).count();
    if count == 0 {
        return 1.0;
    }
    let median = *widths[..count].select_nth_unstable_by((count - 1) / 2, f32::total_cmp).1;
    let near = usable().filter(|sample| (sample.width - median).abs() <= 1.0 + median / 6.0);
    let (sum, weight) = near.fold((0.0, 0.0), |(sum, weight), it| (sum + it.width * it.weight, weight + it.weight));
    f64::from(sum / weight)
}

/// Whether a sample has ink besides that of `pen`.
pub(crate) fn is_widened(sample: &Sample, pen: f64) -> bool {
    f64::from(sample.width) > WIDENED[0] * pen + WIDENED[1]
}

pub(crate) fn differ(one: f64, other: f64) -> bool {
    let (thin, thick) = (one.min(other), one.max(other));
    thick >= thin * PEN_RATIO && thick >= thin + PEN_STEP
}

/// A sample that is wider or narrower than the pen has a bump or a dent on one side, and is off by up to half of it.
pub(crate) fn weigh(samples: &mut [Sample], pen: f64) {
    let pen = pen as f32;
    for sample in samples {
        let doubt = ((sample.width - pen).abs() - WIDTH_NOISE).max(0.0);
        if is_clear(sample) {
            sample.slack = (doubt / 2.0).min(pen / 2.0);
            sample.weight /= 1.0 + (doubt * doubt).min(MAX_DISCOUNT);
        } else {
            sample.slack = pen / 3.0;
        }
    }
}
