//! Grows a body into the corners and tips that the circle cannot reach, but not up the lines attached to it.

use super::fronts::{Fronts, centroid, word_of};
use crate::raster::blob::Run;

/// How far a tip is followed, in line widths: enough for an arrowhead three times as long as it is wide.
const REACH: i64 = 3;
/// A front has stopped narrowing after this share of a line width in layers, and at least `MIN_PATIENCE`, without a new
/// low. An arrowhead loses a pixel every three layers.
const PATIENCE: f64 = 0.5;
const MIN_PATIENCE: usize = 6;
/// A stroke within this many pixels of the widest line may be the same stroke as the area, made thinner by noise.
const NOISE: f64 = 1.5;

/// How many rows beyond a contact [`grow`] reads and reports.
pub(super) fn reach(max_width: u32) -> i64 {
    REACH * i64::from(max_width) + MIN_PATIENCE as i64
}

/// Reports the pixels beyond `contact` that belong to the area. `rows` gives a row's ink and its bodies.
///
/// A wave leaves the contact for as long as its front keeps narrowing. If it dies out, it was in a corner, and all of
/// that is taken. If not, it has entered a line, which begins where the front first came near its smallest.
pub(super) fn grow<'a>(
    contact: &[Run],
    max_width: u32,
    rows: impl Fn(i64) -> (&'a [u64], &'a [u64]),
    fronts: &mut Fronts,
    mut take: impl FnMut(i64, i64),
) {
    let reach: i64 = reach(max_width);
    fronts.load(contact.iter().copied(), reach, |index, y| {
        let (ink, body) = rows(y);
        word_of(ink, index) & !word_of(body, index)
    });
    fronts.start(contact.iter().flat_map(|run| (run.left..run.right).map(|x| (x, run.y))));
    let patience: usize = MIN_PATIENCE.max((PATIENCE * f64::from(max_width)) as usize);
    let source: (f64, f64) = centroid(fronts.front());
    let (mut smallest, mut waited): (usize, usize) = (fronts.front().len(), 0);
    while smallest > 0 && (fronts.layer_count() as i64) < reach {
        let size: usize = fronts.spread();
        (smallest, waited) = if size < smallest { (size, 0) } else { (smallest, waited + 1) };
        // A stroke that hovers round the limit is followed on, in case it ends in the next body.
        if waited >= patience && (fronts.stroke_width(source, size) - f64::from(max_width)).abs() > NOISE {
            break;
        }
    }
    // Ragged edges, and the turn of the front from round to straight, account for this much narrowing in a plain line.
    // A tip that runs into another line has no line of its own to spare: the front widens again at once.
    let is_neck: bool = fronts.front().len() > 2 * smallest + 1;
    let line: usize = if smallest == 0 || is_neck { smallest } else { smallest + (smallest / 4).max(1) };
    let first: usize = (0..fronts.layer_count()).take_while(|&at| fronts.layers(at..at + 1).len() > line).count();
    fronts.all_but_outlet(first, |(x, y)| take(x, y));
}
