//! Measures where the middle of the ink lies along a stroke, so that what is made of several strokes can be held to the
//! ink itself.

use super::inspect::Chord;
use super::planes::Planes;
use crate::geometry::{Px, Sample, Vector};

/// A stroke gets about this many probes, each for a stretch of at least that many px.
const PROBES: f64 = 14.0;
const SHORTEST_STRETCH: f64 = 5.0;
/// Cross-sections in one probe.
const SECTIONS: u32 = 4;
/// A cross-section is of this stroke alone if it is as wide, within these px and that share.
const CLEAN: [f64; 2] = [1.1, 0.15];
/// Ink is followed to each side for this many widths and these px: beyond any clean cross-section, at any slant.
const FOLLOWED: [f64; 2] = [1.5, 3.0];

/// The mean middle of a few cross-sections.
#[derive(Debug, Clone, Copy)]
pub(super) struct Probe {
    /// How far along the stroke.
    pub(super) far: f32,
    /// The length that it stands for.
    weight: f32,
    at: Px,
}

impl Probe {
    /// `width` is that of the stroke as it was probed.
    pub(super) fn sample(&self, width: f64) -> Sample {
        Sample::new(self.at, width as f32, self.weight)
    }
}

/// `whole` is the length of the stroke.
pub(super) fn probe(
    Chord { ends: [from, to], start }: Chord,
    width: f64,
    whole: f64,
    planes: &Planes,
    mut report: impl FnMut(Probe),
) {
    let (length, way) = (from.distance(to), (to - from).unit());
    let stretches = ((length / (whole / PROBES).max(SHORTEST_STRETCH)) as u32).max(1);
    let is_steep = way.y.abs() >= way.x.abs();
    let (slant, limit) = (way.x.abs().max(way.y.abs()), (FOLLOWED[0] * width + FOLLOWED[1]) as u32);
    let middle = |at: Px| {
        let [x, y] = at.pixel().map(i64::from);
        let pixel = |step: i64| if is_steep { [x + step, y] } else { [x, y + step] };
        let [x, y] = [0, 1, -1].into_iter().map(pixel).find(|&[x, y]| planes.ink.get(x, y))?;
        let [before, after] =
            if is_steep { planes.ink.run_across(x, y, limit) } else { planes.ink.run_down(x, y, limit) };
        let shift = (f64::from(after) - f64::from(before)) / 2.0;
        let is_clean = (f64::from(before + after + 1) * slant - width).abs() <= CLEAN[0] + CLEAN[1] * width;
        is_clean.then(|| {
            Px::new(x as f64 + 0.5, y as f64 + 0.5)
                + if is_steep { Vector::new(shift, 0.0) } else { Vector::new(0.0, shift) }
        })
    };
    let step = length / f64::from(stretches * SECTIONS);
    for stretch in 0..stretches {
        let places =
            (stretch * SECTIONS..(stretch + 1) * SECTIONS).map(|index| from + way * ((f64::from(index) + 0.5) * step));
        let (sum, count) =
            places.filter_map(middle).fold((Vector::default(), 0), |(sum, count), at| (sum + (at - from), count + 1));
        if 2 * count > SECTIONS {
            let mean = sum * f64::from(count).recip();
            report(Probe {
                far: (start + mean.dot(way)) as f32,
                weight: (step * f64::from(count)) as f32,
                at: from + mean,
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::drawn;

    #[test]
    fn ink_that_clings_to_a_stroke_is_not_taken_for_its_middle() {
        drawn("oval 3 150,100 120,62 0 360; line 3 83,37 217,37").shows("1 ellipse");
    }
}
