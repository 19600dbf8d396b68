//! Tells a crossing, a T or a sharp corner of thick lines from a dot.

use smallvec::SmallVec;

use super::circle::Circle;
use super::fronts::{Fronts, Pixel, neighbours, word_of};
use crate::raster::blob::Run;

/// Ink this many line widths across is an area whatever leaves it, since thinning could not finish it.
const DEEPEST: f64 = 2.0;
/// Pixels added to an arm's width, which is measured where its ragged edges make it narrowest.
const RAGGEDNESS: f64 = 0.5;

/// How many rows beyond the body [`is_junction`] reads. Arms are followed for about one line width.
pub(super) fn reach(max_width: u32) -> i64 {
    i64::from(max_width) + 2
}

/// Whether the lines that leave the body of `core` account for its thickness: two lines can overlap to the sum of their
/// widths, and a star of lines to half the sum of its arms.
pub(super) fn is_junction<'a>(
    core: &[Run],
    circle: &Circle,
    ink: impl Fn(i64) -> &'a [u64],
    fronts: &mut Fronts,
) -> bool {
    let max_width: u32 = circle.max_width();
    let (middle, depth) = deepest(core, circle, fronts);
    let thickness: f64 = f64::from(max_width + 1) + depth;
    if thickness > DEEPEST * f64::from(max_width) {
        return false;
    }
    let body = || core.iter().flat_map(|run| circle.sweep(run.y, run.left..run.right));
    fronts.load(body(), reach(max_width), |index, y| word_of(ink(y), index));
    body().for_each(|run| fronts.close(run));
    let mut contacts: SmallVec<[Pixel; 256]> = SmallVec::new();
    fronts.cross_off_beside(body(), |pixel| contacts.push(pixel));
    contacts.sort_unstable();

    let (mut widest, mut second, mut sum): (f64, f64, f64) = (0.0, 0.0, 0.0);
    let mut contact: SmallVec<[Pixel; 64]> = SmallVec::new();
    while split_off_contact(&mut contacts, &mut contact) {
        fronts.start(contact.iter().copied());
        let narrowest: usize = (0..max_width).map(|_| fronts.spread()).fold(contact.len(), usize::min);
        if narrowest > 0 {
            let arm: f64 = fronts.stroke_width(middle, narrowest) + RAGGEDNESS;
            (widest, second, sum) = (widest.max(arm), second.max(widest.min(arm)), sum + arm);
        }
    }
    thickness <= (widest + second).max(sum / 2.0)
}

/// Moves one connected group from the sorted `contacts` to `contact`. False if there was none left.
fn split_off_contact(contacts: &mut SmallVec<[Pixel; 256]>, contact: &mut SmallVec<[Pixel; 64]>) -> bool {
    contact.clear();
    contact.extend(contacts.pop());
    let mut explored: usize = 0;
    while let Some(&pixel) = contact.get(explored) {
        explored += 1;
        for neighbour in neighbours(pixel) {
            if let Ok(index) = contacts.binary_search(&neighbour) {
                contact.push(contacts.remove(index));
            }
        }
    }
    !contact.is_empty()
}

/// The centre of the largest circle in the body of `core`, and by how many pixels it is wider than `circle`. That is
/// the core's own thickness, taken as the shortest of the four chords through the middle of one of its runs.
fn deepest(core: &[Run], circle: &Circle, fronts: &mut Fronts) -> ((f64, f64), f64) {
    fronts.load(core.iter().copied(), 1, |_, _| !0);
    core.iter().for_each(|&run| fronts.close(run));
    let half: f64 = f64::from(circle.max_width()) / 2.0;
    let depths = core.iter().map(|run| {
        let (x, y) = ((run.left + run.right) / 2, run.y);
        let chords = [(1, 0), (0, 1), (1, 1), (1, -1)].map(|(dx, dy): (i64, i64)| {
            let steps = |way: i64| (1..).take_while(|n| !fronts.is_open((x + way * n * dx, y + way * n * dy))).count();
            (steps(1) + steps(-1)) as f64 * ((dx * dx + dy * dy) as f64).sqrt()
        });
        ((x as f64 + half, y as f64 + half), chords.into_iter().fold(f64::MAX, f64::min))
    });
    depths.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}
