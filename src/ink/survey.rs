//! Measures the pens and the letters of the first part of a scan.
//!
//! Ink is sampled at scattered pixels. Where the ink through a sample is a long, even stroke, the sample stands for a
//! length of it, so the survey learns how much line there is of each width.

use std::ops::Range;

use super::gauge::{BROADEST_PEN, Gauge, USUAL_WIDEST};
use crate::raster::{Component, Components};

/// Samples in each row, so that a large sheet costs no more for each row than a small one.
const SAMPLES_PER_ROW: u32 = 32;
/// A stroke is followed in steps of a third of its chord, and must be even at this many: some seven times its width,
/// which the stems of bold letters are not.
const EVEN_STEPS: u32 = 21;
/// Steps that may be uneven, each way, where other lines cross.
const UNEVEN_STEPS: u32 = 6;
/// A chord is even with another within this share of it, plus a pixel.
const EVENNESS: f64 = 0.12;
/// The same for a marker.
const MARKER_EVENNESS: f64 = 0.35;
/// The share of all stroke length that must be wider than the default.
const WIDE_SHARE: f64 = 0.25;
/// A marker's width wavers between these shares of the widest line, if there are this many widest lines of stroke on
/// each side of that.
const UNEVEN_PEN: [f64; 2] = [0.8, 1.5];
const UNEVEN_LENGTH: f64 = 2.0;
/// The least length of strokes that says anything, as a share of the sheet's shorter side.
const LEAST_LENGTH: f64 = 0.25;
/// This many sheet widths of stroke, with few wide ones among them, settle the matter early.
const AMPLE_LENGTH: f64 = 8.0;
/// The width chosen covers this share of the wide strokes, with `HEADROOM` for ragged edges and bends.
const COVERED_SHARE: f64 = 0.95;
const HEADROOM: f64 = 1.25;
/// A stroke along a border, within this share of the sheet from it, is a frame or a scanner's margin.
const BORDER_SHARE: f64 = 0.12;
/// The steepest slope that is still along a border: a scan skewed by three degrees.
const BORDER_SLOPE: f64 = 0.05;
/// The survey ends a quarter of the sheet after the first ink, but reads at least this many rows.
const FEWEST_ROWS: u32 = 336;
/// The widest stroke that is measured, in px: the broadest pen at the largest scale.
const WIDEST: u32 = 4 * BROADEST_PEN as u32;
/// The finer pens draw this share of all stroke length.
const FINE_SHARE: f64 = 0.25;
/// Letters are from this many to that many pixels high, at most so many times as high as wide or as wide as high, and
/// their ink is such a share of their box. It takes this many to tell their size.
const LETTER_SIZES: Range<i32> = 8..300;
const LETTER_ASPECT: i32 = 3;
const LETTER_INK: Range<f64> = 0.2..0.7;
const FEWEST_LETTERS: u32 = 10;

/// The most that is held back while the pens are measured.
const MOST_BYTES: usize = 400 << 10;

/// Watches the first rows of a sheet, and keeps them for the caller to go on from.
pub(crate) struct PenSurvey {
    width: u32,
    height: u32,
    /// The rows of runs end to end, and where each starts and ends.
    changes: Vec<u32>,
    row_starts: Vec<usize>,
    sampled_rows: u32,
    first_ink: Option<u32>,
    /// The length of stroke found, in pixels, by its width rounded.
    lengths: Vec<f64>,
    /// The same for broad strokes whose width may waver, by their width at each place.
    marker_lengths: Vec<f64>,
    components: Components,
    /// How many letters were found, by their size.
    letters: Vec<u32>,
}

/// Which way a chord is laid: along a row, to measure a steep stroke, or down a column.
#[derive(Clone, Copy, PartialEq)]
enum Axis {
    Row,
    Column,
}

impl PenSurvey {
    pub(crate) fn new(width: u32, height: u32) -> Self {
        Self {
            width,
            height,
            changes: Vec::new(),
            row_starts: vec![0],
            sampled_rows: 0,
            first_ink: None,
            lengths: vec![0.0; WIDEST as usize + 1],
            marker_lengths: vec![0.0; WIDEST as usize + 1],
            components: Components::new([LETTER_SIZES.end - 1; 2]),
            letters: vec![0; LETTER_SIZES.end as usize],
        }
    }

    /// Takes the next row of runs, and returns whether it has seen enough.
    pub(crate) fn observe(&mut self, changes: &[u32]) -> bool {
        self.components.push(changes, |found| {
            if is_like_a_letter(&found) {
                self.letters[found.rect.size() as usize] += 1;
            }
        });
        self.changes.extend_from_slice(changes);
        self.row_starts.push(self.changes.len());
        let rows = self.row_starts.len() as u32 - 1;
        // Specks do not add up to a line width in one row.
        if changes.chunks_exact(2).map(|run| run[1] - run[0]).sum::<u32>() > USUAL_WIDEST as u32 {
            self.first_ink.get_or_insert(rows);
        }
        let allowance = (self.height / 4).max(FEWEST_ROWS);
        let out_of_rows = rows >= self.height || self.first_ink.is_some_and(|first| rows - first >= allowance);
        let is_over = out_of_rows || size_of_val(&self.changes[..]) + size_of_val(&self.row_starts[..]) >= MOST_BYTES;
        // A stroke that the last row cuts would seem narrower than it is. At the end, only the usual pens are waited
        // for.
        let margin = if is_over { 3 * BROADEST_PEN as u32 / 2 } else { self.longest_chord() as u32 };
        let ready = if rows >= self.height { rows } else { rows.saturating_sub(margin) };
        while self.sampled_rows < ready {
            self.sample_row(self.sampled_rows);
            self.sampled_rows += 1;
        }
        let (all, wide) =
            (self.lengths.iter().sum::<f64>(), self.lengths[USUAL_WIDEST as usize + 1..].iter().sum::<f64>());
        is_over || all >= AMPLE_LENGTH * f64::from(self.width) && wide < all * WIDE_SHARE / 4.0
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = &[u32]> {
        self.row_starts.windows(2).map(|row| &self.changes[row[0]..row[1]])
    }

    /// On the evidence so far.
    pub(crate) fn decide(&self) -> Gauge {
        let gauge = Gauge::of(self.fine_pen(), self.letter_size());
        let broad = &self.lengths[gauge.widest as usize + 1..=gauge.broadest_pen() as usize];
        let (wide, all) =
            (broad.iter().sum::<f64>(), self.lengths[..=gauge.broadest_pen() as usize].iter().sum::<f64>());
        let covering = |broad: &[f64]| {
            let pen = f64::from(gauge.widest + 1) + quantile(broad, COVERED_SHARE).round();
            Gauge { widest: gauge.broadest_pen().min((pen * HEADROOM).ceil() as u32), ..gauge }
        };
        if wide > all * WIDE_SHARE && wide >= self.least_length() {
            return covering(broad);
        }
        // A limit in the midst of one pen's widths would chop its strokes into lines and areas.
        let [below, above] = UNEVEN_PEN.map(|share| (share * f64::from(gauge.widest)) as usize);
        let (narrower, wider) = self.marker_lengths[below..=above].split_at(gauge.widest as usize + 1 - below);
        let is_there = |lengths: &[f64]| lengths.iter().sum::<f64>() >= UNEVEN_LENGTH * f64::from(gauge.widest);
        if is_there(narrower) && is_there(wider) { covering(wider) } else { gauge }
    }

    fn least_length(&self) -> f64 {
        LEAST_LENGTH * f64::from(self.width.min(self.height))
    }

    fn fine_pen(&self) -> Option<f64> {
        let pens = &self.lengths[..=BROADEST_PEN as usize];
        (pens.iter().sum::<f64>() >= self.least_length()).then(|| quantile(pens, FINE_SHARE))
    }

    /// Each letter counts by its size, so that the crumbs of broken ones count for little.
    fn letter_size(&self) -> Option<f64> {
        let weights: Vec<f64> = (0..).zip(&self.letters).map(|(size, count)| f64::from(size * count)).collect();
        (self.letters.iter().sum::<u32>() >= FEWEST_LETTERS).then(|| quantile(&weights, 0.5))
    }

    /// The chord of the widest pen on a diagonal, with some to spare.
    fn longest_chord(&self) -> i64 {
        i64::from(WIDEST.min(self.width)) * 3 / 2
    }

    fn sample_row(&mut self, y: u32) {
        let spacing = self.width.div_ceil(SAMPLES_PER_ROW).max(1);
        // Steps of the golden ratio spread the samples evenly, and fall in step with no ruling.
        let offset = ((u64::from(y.wrapping_mul(0x9E37_79B9)) * u64::from(spacing)) >> 32) as u32;
        for x in (offset..self.width).step_by(spacing as usize) {
            let add = |lengths: &mut [f64], pen: f64| {
                lengths
                    .get_mut(pen.round() as usize)
                    .into_iter()
                    .for_each(|length| *length += f64::from(spacing) / pen);
            };
            if let Some([pen, _]) = self.stroke_width(x.into(), y.into(), EVENNESS, 0.0) {
                self.first_ink.get_or_insert(y);
                add(&mut self.lengths, pen);
            }
            if let Some([_, here]) =
                self.stroke_width(x.into(), y.into(), MARKER_EVENNESS, UNEVEN_PEN[0] * USUAL_WIDEST)
            {
                add(&mut self.marker_lengths, here);
            }
        }
    }

    /// The mean width of the long, even stroke through a pixel and its width there, if there is one, it is no frame,
    /// and its chord is at least `least`.
    fn stroke_width(&self, x: i64, y: i64, evenness: f64, least: f64) -> Option<[f64; 2]> {
        let across = |axis: Axis, along: i64, at: i64| Some((axis, along, self.chord(axis, along, at)?));
        self.run_at(x, y)?;
        let chords = [across(Axis::Row, y, x), across(Axis::Column, x, y)].into_iter().flatten();
        let (axis, along, chord) = chords
            .min_by_key(|(_, _, chord)| chord.end - chord.start)
            .filter(|(_, _, chord)| (chord.end - chord.start) as f64 >= least)?;
        let (length, middle) = ((chord.end - chord.start) as f64, (chord.start + chord.end) as f64 / 2.0);
        let step = (length as i64 / 3).max(1);
        let (mut even_steps, mut lengths) = (0, length);
        // The furthest even chords each way: how far along, and where their middle is.
        let mut ends = [(along, middle); 2];
        let mut slope = 0.0;
        for (side, way) in [-step, step].into_iter().enumerate() {
            let (mut at, mut uneven_steps) = (along, 0);
            while even_steps < EVEN_STEPS && uneven_steps <= UNEVEN_STEPS {
                at += way;
                match self.chord(axis, at, (ends[side].1 + slope * (at - ends[side].0) as f64) as i64) {
                    Some(next) if ((next.end - next.start) as f64 - length).abs() <= length * evenness + 1.0 => {
                        ends[side] = (at, (next.start + next.end) as f64 / 2.0);
                        slope = (ends[1].1 - ends[0].1) / (ends[1].0 - ends[0].0) as f64;
                        (even_steps, lengths) = (even_steps + 1, lengths + (next.end - next.start) as f64);
                    }
                    Some(next) if ((next.end - next.start) as f64) < length => break,
                    _ => uneven_steps += 1,
                }
            }
        }
        let pen = lengths / f64::from(even_steps + 1) / (1.0 + slope * slope).sqrt();
        let place = middle / f64::from(if axis == Axis::Row { self.width } else { self.height });
        let is_frame = pen > USUAL_WIDEST / 2.0 && slope.abs() <= BORDER_SLOPE && place.min(1.0 - place) < BORDER_SHARE;
        (even_steps == EVEN_STEPS && !is_frame).then_some([pen, length / (1.0 + slope * slope).sqrt()])
    }

    /// The ink through place `at` of row or column `along`, unless it is longer than any pen's chord.
    fn chord(&self, axis: Axis, along: i64, at: i64) -> Option<Range<i64>> {
        let chord = match axis {
            Axis::Row => self.run_at(at, along)?,
            Axis::Column => {
                self.run_at(along, at)?;
                let extent = |way: i64| {
                    (1..=self.longest_chord()).take_while(|n| self.run_at(along, at + way * n).is_some()).count() as i64
                };
                let above = Some(extent(-1)).filter(|&above| above < self.longest_chord())?;
                at - above..at + 1 + extent(1)
            }
        };
        (chord.end - chord.start <= self.longest_chord()).then_some(chord)
    }

    fn run_at(&self, x: i64, y: i64) -> Option<Range<i64>> {
        let y = usize::try_from(y).ok()?;
        let row = &self.changes[*self.row_starts.get(y)?..*self.row_starts.get(y + 1)?];
        let passed = row.partition_point(|&change| i64::from(change) <= x);
        (passed % 2 == 1).then(|| row[passed - 1].into()..row[passed].into())
    }

    /// The high-water mark of the buffers.
    pub(crate) fn bytes(&self) -> usize {
        self.changes.capacity() * size_of::<u32>() + (self.row_starts.capacity() + self.lengths.len()) * 8
    }
}

fn is_like_a_letter(&Component { rect, area, is_whole, .. }: &Component) -> bool {
    is_whole
        && LETTER_SIZES.contains(&rect.size())
        && rect.size() <= LETTER_ASPECT * rect.width().min(rect.height())
        && LETTER_INK.contains(&(f64::from(area) / f64::from(rect.width() * rect.height())))
}

/// The index below which `share` of all the weight lies, with each weight spread half a step both ways.
fn quantile(weights: &[f64], share: f64) -> f64 {
    let mut left = share * weights.iter().sum::<f64>();
    for (index, &weight) in weights.iter().enumerate() {
        if left < weight {
            return index as f64 - 0.5 + left / weight;
        }
        left -= weight;
    }
    weights.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::raster::picture::Picture;

    fn surveyed(ink: impl Fn(i64, i64) -> bool) -> Gauge {
        let mut survey = PenSurvey::new(1000, 1200);
        Picture::from_fn(1000, 1200, ink).runs().find(|row| survey.observe(row));
        survey.decide()
    }

    fn grid(x: i64, y: i64, pen: i64) -> bool {
        (x + 50) % 250 < pen || (y + 50) % 250 < pen
    }

    #[test]
    fn the_survey_widens_for_broad_pens_but_not_for_a_margin_a_frame_or_a_block() {
        assert!((22..=32).contains(&surveyed(|x, y| grid(x, y, 22) || grid(x + 125, y + 125, 3)).widest));
        assert_eq!(surveyed(|x, y| grid(x, y, 4) || x < 40 || y < 30), Gauge::default());
        assert_eq!(surveyed(|x, y| grid(x, y, 4) || (20..42).contains(&x.min(y).min(999 - x))), Gauge::default());
        assert_eq!(
            surveyed(|x, y| grid(x, y, 4) || (300..600).contains(&x) && (20..200).contains(&y)),
            Gauge::default()
        );
    }

    #[test]
    fn the_scale_follows_the_pens_as_far_as_the_letters_agree() {
        let letters = |x: i64, y: i64, size: i64| {
            let (x, y) = (x % 125 - 5, y % 125 - 5);
            (0..size).contains(&x) && (0..size).contains(&y) && (x < size / 5 || y < size / 5) && size < 66
        };
        let scale = |pen, size| surveyed(|x, y| grid(x, y, pen) || letters(x, y, size)).scale;
        assert_eq!([scale(3, 0), scale(9, 30), scale(3, 65)], [1.0; 3]);
        assert!((scale(9, 0) - 2.0).abs() < 0.1 && (scale(9, 65) - 1.45).abs() < 0.1 && scale(1, 12) < 0.7);
    }
}
