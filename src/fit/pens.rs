//! Where along an edge the pen changes, and where another stroke's ink still clings to it.

use std::ops::Range;

use crate::geometry::mended::Tip;
use crate::geometry::{Sample, pen};

/// Samples on either side of a place that are compared: about five widths of the stroke.
const WINDOW: usize = 8;
/// Two strokes that part slowly share ink for at most this many samples.
const MAX_OVERLAP: usize = 24;
/// How far aside the stroke may bend in that ink, as a share of the distance.
const BEND: f64 = 0.1;

/// Fills `stretches` with the parts of `samples` that have one pen each.
pub(super) fn split(samples: &[Sample], stretches: &mut Vec<(Range<usize>, f64)>) {
    stretches.clear();
    let mut start = 0;
    let mut close = |end: usize, stretches: &mut Vec<(Range<usize>, f64)>| {
        let width = pen::width(&samples[start..end]);
        match stretches.last_mut() {
            Some((range, before)) if !pen::differ(*before, width) => {
                *before += (width - *before) * (end - start) as f64 / (end - range.start) as f64;
                range.end = end;
            }
            _ => stretches.push((start..end, width)),
        }
        start = end;
    };
    let mut sums: [f32; 2] = [0, WINDOW].map(|first| samples.iter().skip(first).take(WINDOW).map(|it| it.width).sum());
    // The steepest step seen since the last change.
    let mut steepest: Option<(usize, f32)> = None;
    for index in WINDOW..samples.len().saturating_sub(WINDOW) {
        let step = (sums[0] - sums[1]).abs();
        let [before, after] = sums.map(|sum| f64::from(sum) / WINDOW as f64);
        if let Some((at, _)) = steepest.take_if(|(at, _)| index >= *at + WINDOW) {
            close(at, stretches);
        }
        if pen::differ(before, after) && steepest.is_none_or(|(_, most)| step > most) {
            steepest = Some((index, step));
        }
        sums[0] += samples[index].width - samples[index - WINDOW].width;
        sums[1] += samples[index + WINDOW].width - samples[index].width;
    }
    if let Some((at, _)) = steepest {
        close(at, stretches);
    }
    close(samples.len(), stretches);
}

/// Narrows `clear` by the samples at each junction that are still widened by a stroke which leaves beside them.
pub(super) fn without_overlaps(samples: &[Sample], clear: Range<usize>, tips: &[Tip; 2]) -> Range<usize> {
    let (inner, most) = (&samples[clear.clone()], clear.len().saturating_sub(1) / 3);
    if most == 0 || tips.iter().all(|tip| tip.hidden == 0.0) {
        return clear;
    }
    let width = pen::width(inner);
    let widened = |sample: &&Sample| !pen::is_clear(sample) || pen::is_widened(sample, width);
    let counts = [inner.iter().take_while(widened).count(), inner.iter().rev().take_while(widened).count()];
    let [start, end] = [0, 1].map(|end| {
        if tips[end].hidden == 0.0 || counts[end] >= MAX_OVERLAP {
            return 0;
        }
        let nth = |nth: usize| inner[if end == 0 { nth } else { inner.len() - 1 - nth }];
        let count = counts[end].min(most);
        // An overlap holds the stroke, running on. Anything else that is wider is a stroke of its own.
        let edge = nth(count).at;
        let onward = (edge - nth(count + most.min(WINDOW / 2)).at).unit();
        let holds_stroke = |sample: Sample| {
            let (along, aside) = (onward.dot(sample.at - edge), onward.cross(sample.at - edge));
            aside.abs() <= (f64::from(sample.width) - width).max(0.0) / 2.0 + 1.0 + (BEND * along).min(width / 2.0)
        };
        if (0..count).map(nth).all(holds_stroke) { count } else { 0 }
    });
    clear.start + start..clear.end - end
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Px;
    use crate::pipeline::sketch::drawn;

    #[test]
    fn splits_at_a_new_pen_but_not_at_a_blot() {
        let width = |index: usize| match index {
            30..32 => 9.0,
            0..70 => 3.0 + (index % 2) as f32 / 2.0,
            _ => 6.0,
        };
        let samples: Vec<Sample> = (0..120).map(|index| Sample::new(Px::default(), width(index), 3.0)).collect();
        let mut stretches = vec![];
        split(&samples, &mut stretches);
        assert_eq!(stretches.iter().map(|it| it.0.clone()).collect::<Vec<_>>(), [0..70, 70..120]);
    }

    #[test]
    fn a_line_is_split_where_its_pen_changes() {
        drawn("line 3 20,40 120,40; line 7 120,40 220,40").shows("2 line; line pen=3; line pen=7");
    }

    #[test]
    fn the_ink_of_a_line_that_leaves_slowly_bends_nothing() {
        drawn("line 3 20,40 320,40; line 3 100,40 320,63").shows("2 stroke; line 20,40 320,40");
    }
}
