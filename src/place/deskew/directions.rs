//! How much line runs in each direction.

use std::f64::consts::PI;

use crate::geometry::{Curve, Pixels};

/// Steps of a twentieth of a degree in a half turn.
const BINS: i64 = 3600;
const BIN: f64 = PI / BINS as f64;
/// A sheet is turned by at most this many bins: ten degrees.
const MOST_TURN: i64 = 200;
/// Lines that were drawn level lie within this many bins of each other's mean, as paper stretches.
const SPREAD: i64 = 4;
/// A shorter line than this, in px, has no direction to speak of. It takes that much of them to tell the turn.
const SHORTEST: f64 = 40.0;
const LEAST_LENGTH: f64 = 200.0;

/// For each bin, the length of its lines and the sum of length times angle from its middle.
pub(super) struct Directions(Vec<[f64; 2]>);

impl Default for Directions {
    fn default() -> Self {
        Self(vec![[0.0; 2]; BINS as usize])
    }
}

impl Directions {
    pub(super) fn note(&mut self, curve: &Curve<Pixels>) {
        let lines = curve.has_segments().then(|| curve.segments()).into_iter().flatten();
        for step in lines.filter(|it| it.bulge == 0.0 && it.length() >= SHORTEST).map(|it| it.end - it.start) {
            let (bin, length) = ((step.angle() / BIN).round(), step.length());
            let sums = &mut self.0[(bin as i64).rem_euclid(BINS) as usize];
            *sums = [sums[0] + length, sums[1] + length * (step.angle() - bin * BIN)];
        }
    }

    /// The length in a bin, and the sum of length times angle, counted as if the bin were `as_bin`.
    fn sums(&self, bin: i64, as_bin: i64) -> [f64; 2] {
        let [length, moment] = self.0[bin.rem_euclid(BINS) as usize];
        [length, moment + length * as_bin as f64 * BIN]
    }

    /// The angle near 0 along which, or square to which, the most line runs.
    pub(super) fn turn(&self) -> Option<f64> {
        let around = |middle: i64| {
            let bins = (middle - SPREAD..=middle + SPREAD)
                .flat_map(|bin| [self.sums(bin, bin), self.sums(bin + BINS / 2, bin)]);
            bins.fold([0.0; 2], |all, own| [all[0] + own[0], all[1] + own[1]])
        };
        let [length, moment] = (-MOST_TURN..=MOST_TURN).map(around).max_by(|one, other| one[0].total_cmp(&other[0]))?;
        (length >= LEAST_LENGTH).then(|| moment / length)
    }

    /// The commonest direction within `reach` of an angle.
    pub(super) fn commonest(&self, angle: f64, reach: f64) -> Option<f64> {
        let bins = ((angle - reach) / BIN).round() as i64..=((angle + reach) / BIN).round() as i64;
        let near =
            bins.map(|bin| self.sums(bin, bin)).filter(|[length, moment]| (moment / length - angle).abs() <= reach);
        near.max_by(|one, other| one[0].total_cmp(&other[0])).map(|[length, moment]| moment / length)
    }
}
