//! The colour that a parcel is washed or tinted with.

use std::io;

use smallvec::SmallVec;

use crate::geometry::polygon;
use crate::geometry::{Bounds, Px};
use crate::raster::swatches::{Rgb, SWATCH, Swatches};

/// A parcel is looked at in this many rows, and as many places in each.
const SAMPLES: usize = 12;
/// A wash is darker than the paper in one channel by this many levels more than in another, or in all by that many.
const LEAST_HUE: i32 = 16;
const LEAST_TINT: i32 = 28;

/// The median colour inside the rings, unless that is the paper's. `stretch` is the traced pixels in a stored one.
pub(super) fn wash(rings: &[Vec<Px>], swatches: &Swatches, stretch: [f64; 2]) -> io::Result<Option<Rgb>> {
    let bounds = Bounds::around(rings[0].iter().copied());
    let (mut samples, mut crossings, mut paper) = (Vec::new(), SmallVec::<[f64; 32]>::new(), Rgb::default());
    for row in 0..SAMPLES {
        let y = bounds.min.y + bounds.height() * (row as f64 + 0.5) / SAMPLES as f64;
        let sides = rings.iter().flat_map(|ring| polygon::sides(ring));
        let crossed = sides.filter(|(from, to)| (from.y > y) != (to.y > y));
        crossings.clear();
        crossings.extend(crossed.map(|(from, to)| from.lerp(to, (y - from.y) / (to.y - from.y)).x));
        crossings.sort_by(f64::total_cmp);
        for &[left, right] in crossings.as_chunks().0 {
            let step = (bounds.width() as usize / SAMPLES).max(SWATCH);
            for x in (left as usize + SWATCH..(right as usize).saturating_sub(SWATCH)).step_by(step) {
                let Some([tone, swatch]) = swatches.get((x as f64 / stretch[0]) as usize, (y / stretch[1]) as usize)?
                else {
                    return Ok(None);
                };
                samples.push(swatch);
                paper = tone;
            }
        }
    }
    let middle = samples.len() / 2;
    let mut median = |channel: usize| samples.select_nth_unstable_by_key(middle, |it| it[channel]).1[channel];
    let Some(color) = (middle > 0).then(|| [0, 1, 2].map(&mut median)) else { return Ok(None) };
    let mut darker = [0, 1, 2].map(|channel| i32::from(paper[channel]) - i32::from(color[channel]));
    darker.sort_unstable();
    Ok((darker[2] - darker[0] >= LEAST_HUE || darker[0] >= LEAST_TINT).then_some(color))
}
