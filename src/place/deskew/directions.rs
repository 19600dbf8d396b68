//! How much line runs in each direction.

use std::f64::consts::PI;

use crate::geometry::{Curve, Pixels, Vector};

/// Steps of a twentieth of a degree in a half turn.
const BINS: i64 = 3600;
const BIN: f64 = PI / BINS as f64;
/// A sheet is turned by at most this many bins: ten degrees.
const MOST_TURN: i64 = 200;
/// Lines that were drawn level lie within this many bins of each other's mean, as paper stretches.
const SPREAD: i64 = 4;
/// A shorter line than this, in px, has no direction to speak of. It takes that much of them to tell the turn.
pub(super) const SHORTEST: f64 = 40.0;
const LEAST_LENGTH: f64 = 200.0;
/// Lines go both ways if those across have this share of the length.
const LEAST_ACROSS: f64 = 0.1;
/// The turn has this many times the line that any direction would have by chance.
const LEAST_LEAD: f64 = 4.0;

/// For each bin, the length of its lines and the sum of length times angle from its middle.
#[derive(Clone)]
pub(super) struct Directions(Vec<[f64; 2]>);

struct Peak {
    length: f64,
    angle: f64,
    goes_both_ways: bool,
}

impl Default for Directions {
    fn default() -> Self {
        Self(vec![[0.0; 2]; BINS as usize])
    }
}

impl Directions {
    pub(super) fn note(&mut self, curve: &Curve<Pixels>) {
        let lines = curve.has_segments().then(|| curve.segments()).into_iter().flatten();
        for step in lines.filter(|it| it.bulge == 0.0 && it.length() >= SHORTEST).map(|it| it.end - it.start) {
            self.add(step, 1.0);
        }
    }

    /// A weight of -1 takes a line back.
    pub(super) fn add(&mut self, step: Vector, weight: f64) {
        let (bin, length) = ((step.angle() / BIN).round(), weight * step.length());
        let sums = &mut self.0[(bin as i64).rem_euclid(BINS) as usize];
        *sums = [sums[0] + length, sums[1] + length * (step.angle() - bin * BIN)];
    }

    /// The length in a bin, and the sum of length times angle, counted as if the bin were `as_bin`.
    fn sums(&self, bin: i64, as_bin: i64) -> [f64; 2] {
        let [length, moment] = self.0[bin.rem_euclid(BINS) as usize];
        [length, moment + length * as_bin as f64 * BIN]
    }

    /// The lines within the spread of a bin, and those square to them.
    fn peak(&self, middle: i64) -> Peak {
        let [along, across] = [0, BINS / 2].map(|turn| {
            let bins = (middle - SPREAD..=middle + SPREAD).map(|bin| self.sums(bin + turn, bin));
            bins.fold([0.0; 2], |all, own| [all[0] + own[0], all[1] + own[1]])
        });
        let length = along[0] + across[0];
        let goes_both_ways = along[0].min(across[0]) >= LEAST_ACROSS * length;
        Peak { length, angle: (along[1] + across[1]) / length, goes_both_ways }
    }

    /// The angle near 0 along which, or square to which, the most line runs.
    pub(super) fn turn(&self) -> Option<f64> {
        let by_chance = self.0.iter().map(|sums| sums[0]).sum::<f64>() * (2 * (2 * SPREAD + 1)) as f64 / BINS as f64;
        let peaks = (-MOST_TURN..=MOST_TURN).map(|middle| self.peak(middle));
        let peaks = peaks.filter(|peak| peak.length >= LEAST_LENGTH.max(LEAST_LEAD * by_chance));
        let longer = |one: &Peak, other: &Peak| one.length.total_cmp(&other.length);
        let best = peaks.clone().max_by(longer)?;
        // Lines that all run with the columns, or all with the rows, may be a feeder's streaks.
        let is_suspect = !best.goes_both_ways && best.angle.abs() <= BIN;
        Some(peaks.filter(|peak| is_suspect && peak.goes_both_ways).max_by(longer).unwrap_or(best).angle)
    }

    /// The commonest direction within `reach` of an angle.
    pub(super) fn commonest(&self, angle: f64, reach: f64) -> Option<f64> {
        let bins = ((angle - reach) / BIN).round() as i64..=((angle + reach) / BIN).round() as i64;
        let near =
            bins.map(|bin| self.sums(bin, bin)).filter(|[length, moment]| (moment / length - angle).abs() <= reach);
        near.max_by(|one, other| one[0].total_cmp(&other[0])).map(|[length, moment]| moment / length)
    }
}
