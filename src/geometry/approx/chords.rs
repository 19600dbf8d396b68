//! A smooth curve as the fewest straight segments.
//!
//! Each chord is as long as the rules allow. Chords cut every bend on its inside, so each vertex then moves outwards
//! until the errors balance, which halves them.

use super::{Model, Rules};
use crate::geometry::{Pixels, Px, Sample, Vector, Vertex};

/// The first length tried, in samples.
const FIRST_TRY: usize = 12;

/// Appends the vertices from `start` up to, but not including, `end`.
pub(crate) fn chords(samples: &[Sample], [start, end]: [Px; 2], rules: &Rules, out: &mut Vec<Vertex<Pixels>>) {
    // A vertex lies just before the sample of its index.
    let place = |index: usize| if index == samples.len() { end } else { smoothed(samples, index) };
    let holds = |from: Px, part: &[Sample], to: Px| {
        part.is_empty() || from != to && rules.holds(part, &Model::through(from, to))
    };
    let (mut before, mut first, mut from): (Option<(usize, Px)>, usize, Px) = (None, 0, start);
    loop {
        let (mut good, mut bad): (usize, Option<usize>) = (samples.len().min(first + 1), None);
        while good < samples.len() && bad != Some(good + 1) {
            let tried = bad.map_or(samples.len().min(good + FIRST_TRY.max(good - first)), |bad| (good + bad) / 2);
            if holds(from, &samples[first..tried], place(tried)) { good = tried } else { bad = Some(tried) }
        }
        let (own, to) = (&samples[first..good], place(good));
        let balanced = before.map(|(index, behind)| {
            let earlier = &samples[index..first];
            let moved = from + (bias(behind, earlier, from) + bias(from, own, to)) * 0.5;
            Some(moved).filter(|&moved| holds(behind, earlier, moved) && holds(moved, own, to)).unwrap_or(from)
        });
        let vertex = balanced.unwrap_or(from);
        out.push(Vertex::straight(vertex));
        if good == samples.len() {
            return;
        }
        (before, first, from) = (Some((first, vertex)), good, to);
    }
}

/// The mean step from a chord to its samples.
fn bias(from: Px, samples: &[Sample], to: Px) -> Vector {
    let normal = (to - from).unit().perpendicular();
    normal * (samples.iter().map(|sample| normal.dot(sample.at - from)).sum::<f64>() / samples.len().max(1) as f64)
}

/// The point between samples `index - 1` and `index`, with less noise than either. The weights keep it on a bend.
pub(crate) fn smoothed(samples: &[Sample], index: usize) -> Px {
    let middle = |reach: usize| samples[index - reach].at.lerp(samples[index + reach - 1].at, 0.5);
    match index.min(samples.len() - index) {
        0 => samples[index.min(samples.len() - 1)].at,
        1 | 2 => middle(1),
        _ => {
            let near = middle(1);
            let shift = (middle(2) - near) * (14.0 / 32.0) + (middle(3) - near) * (-6.0 / 32.0);
            // Samples on either side of a gap or a corner are too uneven for that.
            if shift.length() <= f64::from(samples[index].room).min(1.0) / 2.0 { near + shift } else { near }
        }
    }
}
