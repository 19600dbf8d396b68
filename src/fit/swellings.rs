//! Arrowheads and dots on a line. They are too small for the raster circle, but show as a swelling of the stroke.

use std::ops::Range;

use smallvec::SmallVec;

use crate::fit::Emit;
use crate::geometry::approx::{Model, Moments};
use crate::geometry::mended::Tip;
use crate::geometry::{Curve, Fitted, Pixels, Px, Sample, Vertex, pen};
use crate::pool::Pool;

/// A swelling is at least this wide, in mm, and this many times as wide as its shaft.
const MIN_SIZE_MM: f64 = 0.6;
const MIN_RATIO: f32 = 1.7;
/// An arrowhead is from this many to that many times as long as it is wide.
const SLENDERNESS: Range<f64> = 1.2..7.0;
/// Its sides are straight to this share of its width, plus edge noise in px.
const STRAIGHTNESS: f64 = 0.05;
const EDGE_NOISE: f64 = 0.5;
/// It is at most this many times as long as the part of it that was seen.
const MAX_GUESS: f64 = 2.0;
/// A swelling spans at most this many samples on either side of its widest.
const MAX_SAMPLES: usize = 40;
/// A tip wider than this, in px, and than that share of the shaft, is drawn as blunt as it is.
const BLUNT: [f64; 2] = [3.0, 0.6];
/// Its widest sample has no wider one within this many, and that many beyond it give the shaft's width.
const PEAK_SAMPLES: usize = 3;
const SHAFT_SAMPLES: usize = 10;
/// A dot is at most this many radii long: its diameter, and the roughness of its ends.
const DOT_RADII: f64 = 2.2;
/// An arrowhead narrows to less than this share of its width. With no shaft, its skeleton stops that share short of its
/// base.
const TAPER: f64 = 0.65;
const BASE_DEPTH: f64 = 1.0 / 3.0;

/// Reports each swelling as a solid, and gives its samples the width of the shaft that runs through it.
pub(super) fn take(
    samples: &mut [Sample],
    tips: &[Tip; 2],
    px_per_mm: f64,
    buffers: &mut Pool<Vertex<Pixels>>,
    emit: Emit<'_>,
) {
    let min_size = (MIN_SIZE_MM * px_per_mm) as f32;
    let mut index = 0;
    while index < samples.len() {
        let width = samples[index].width;
        let is_peak = || {
            samples[index.saturating_sub(PEAK_SAMPLES)..samples.len().min(index + PEAK_SAMPLES + 1)]
                .iter()
                .all(|it| it.width <= width)
        };
        if width >= min_size
            && is_peak()
            && let Some((range, shaft)) = extent(samples, index)
            && let Some(curve) = dot(samples, &range, index).or_else(|| {
                arrowhead(samples, &range, index, shaft.into(), tips).map(|corners| Curve::ring(&corners, buffers))
            })
        {
            emit(Fitted::Solid { curve });
            for sample in &mut samples[range.clone()] {
                // Barbs pull the skeleton aside, so the shaft's own samples should decide its course.
                (sample.width, sample.weight) = (shaft, sample.weight.min(0.5));
            }
            index = range.end;
        }
        index += 1;
    }
}

/// The samples round `peak` that are wider than the shaft, and the shaft's width.
fn extent(samples: &[Sample], peak: usize) -> Option<(Range<usize>, f32)> {
    let is_thin = |index: &usize| samples[*index].width * MIN_RATIO <= samples[peak].width;
    let before = (peak.saturating_sub(MAX_SAMPLES)..peak).rev().find(is_thin);
    let after = (peak + 1..samples.len().min(peak + MAX_SAMPLES)).find(is_thin);
    let sides = [
        before.map(|at| &samples[at.saturating_sub(SHAFT_SAMPLES)..=at]),
        after.map(|at| &samples[at..samples.len().min(at + SHAFT_SAMPLES + 1)]),
    ];
    let shaft = sides.into_iter().flatten().map(pen::width).reduce(f64::min)? as f32;
    let is_wide = |index: &usize| pen::is_widened(&samples[*index], shaft.into());
    let start = peak - (0..peak).rev().take(MAX_SAMPLES).take_while(is_wide).count();
    let end = peak + 1 + (peak + 1..samples.len()).take(MAX_SAMPLES).take_while(is_wide).count();
    (shaft * MIN_RATIO <= samples[peak].width).then_some((start..end, shaft))
}

fn dot(samples: &[Sample], range: &Range<usize>, peak: usize) -> Option<Curve<Pixels>> {
    let radius = f64::from(samples[peak].width) / 2.0;
    let [first, last] = [range.start, range.end - 1].map(|index| samples[index].at);
    let centre = first.lerp(last, 0.5);
    let on_line = range.start > 0 && range.end < samples.len();
    let is_round = (radius..=DOT_RADII * radius).contains(&first.distance(last))
        && centre.distance(samples[peak].at) <= radius / 2.0;
    (is_round && on_line && pen::is_clear(&samples[peak])).then_some(Curve::Circle { centre, radius })
}

fn arrowhead(
    samples: &[Sample],
    range: &Range<usize>,
    peak: usize,
    shaft: f64,
    tips: &[Tip; 2],
) -> Option<SmallVec<[Vertex<Pixels>; 4]>> {
    let (widest, size) = (samples[peak].at, f64::from(samples[peak].width));
    let points_on = widest.distance(samples[range.end - 1].at) > widest.distance(samples[range.start].at);
    let taper = if points_on { &samples[peak..range.end] } else { &samples[range.start..=peak] };
    if taper.len() < 3 {
        return None;
    }
    let axis = Moments::of(taper, widest).line(widest).model;
    let narrow = taper[if points_on { taper.len() - 1 } else { 0 }].at;
    let (origin, forward) = (axis.project(widest), axis.tangent(widest, narrow - widest));
    let along = |at: Px| forward.dot(at - origin);

    // Width against distance is a straight line that falls to 0 at the apex.
    let profile = taper.iter().map(|it| Sample::new(Px::new(along(it.at), it.width.into()), 0.0, 1.0));
    let slope = profile.fold(Moments::default(), |sums, point| sums.with(&point, Px::default())).line(Px::default());
    let Model::Line { point, direction } = slope.model else { return None };
    let width_at = |distance: f64| point.y + (distance - point.x) * direction.y / direction.x;
    let mut apex = point.x - point.y * direction.x / direction.y;

    // The base is where the swelling stops: half way to the shaft's first sample, or at the end of the ink.
    let (last, next, back) =
        if points_on { (range.start, range.start.checked_sub(1), 0) } else { (range.end - 1, Some(range.end), 1) };
    let base: f64 = match next.and_then(|next| samples.get(next)) {
        Some(shaft) => (along(samples[last].at) + along(shaft.at)) / 2.0,
        None => along(tips[back].origin) - size * BASE_DEPTH,
    };
    let target = &tips[1 - back];
    let sharp_length = apex - base;
    if axis.offset(target.origin).abs() < size / 2.0
        && (along(narrow) - size / 2.0..apex).contains(&along(target.origin))
    {
        // The ink stops short of the apex: against another line, or blunted by the pen.
        apex = apex
            .min(along(target.origin) + if target.hidden > 0.0 { f64::from(target.hidden) / 2.0 } else { shaft / 2.0 });
    }
    let allowed = STRAIGHTNESS * size + EDGE_NOISE;
    let is_wedge = SLENDERNESS.contains(&(sharp_length / size))
        && base > -size
        && apex - base <= MAX_GUESS * (along(narrow) - base)
        && along(narrow) - base >= size
        && f64::from(taper.iter().map(|sample| sample.width).fold(f32::MAX, f32::min)) < TAPER * size
        && 2 * taper.iter().filter(|sample| pen::is_clear(sample)).count() >= taper.len()
        && next.and_then(|next| samples.get(next)).is_none_or(|shaft| axis.offset(shaft.at).abs() <= 2.0 * allowed)
        && slope.error <= allowed * allowed * taper.len() as f64
        && taper.iter().all(|sample| axis.offset(sample.at).abs() <= 2.0 * allowed);
    let corner = |distance: f64, side: f64| {
        origin + forward * distance + forward.perpendicular() * (side * width_at(distance) / 2.0)
    };
    let sides: &[f64] = if width_at(apex) > BLUNT[0].max(BLUNT[1] * shaft) { &[-1.0, 1.0] } else { &[0.0] };
    let corners = sides.iter().map(|&side| corner(apex, side)).chain([corner(base, 1.0), corner(base, -1.0)]);
    is_wedge.then(|| corners.map(Vertex::straight).collect())
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::drawn;

    #[test]
    fn a_small_arrowhead_is_a_solid_on_its_line() {
        drawn("line 3 20,40 170,40; fill 178,40 142,34 142,46").shows("1 solid; 1 line; line pen=3");
    }

    #[test]
    fn a_dot_on_a_line_is_a_solid() {
        drawn("line 3 20,40 180,40; dot 5 100,40").shows("solid 100,40; 1 line");
    }

    #[test]
    fn a_swelling_with_steps_is_no_arrowhead() {
        drawn("line 3 20,40 220,40; box 100,34 112,46; box 100,37 138,43").shows("0 solid");
    }

    #[test]
    fn the_shaft_keeps_its_pen_through_an_arrowhead() {
        drawn("line 3 20,40 170,40; fill 178,40 124,34 124,46").shows("1 stroke; line pen=3");
    }

    #[test]
    fn an_arrowhead_stops_at_the_line_that_it_points_at() {
        drawn("line 3 20,60 170,60; line 3 170,20 170,100; fill 180,60 139,54 139,66; erase 172,50 200,70")
            .shows("0 solid 180,60; 1 solid");
    }
}
