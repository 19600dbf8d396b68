//! Cuts a run of samples into the fewest lines and arcs that the rules allow.
//!
//! Each piece is grown as far as it will go, which gives the fewest pieces but overshoots every corner and tangent.
//! So each break is then moved to where the two pieces fit best. Both steps take time linear in the samples.

use std::ops::Range;

use super::moments::errors;
use super::prefix::Prefixes;
use super::rules::MIN_ARC_SAMPLES;
use super::{Model, Rules};
use crate::geometry::Sample;

/// The first length tried, in samples.
const FIRST_TRY: usize = 12;
/// A piece's end is sought to this fraction of its length; the break is moved afterwards anyway.
const END_PRECISION: usize = 12;
/// The places tried for a break before the search closes in.
const BREAK_GRID: usize = 6;
/// What an arc must save over a line to be worth its radius, in squared tolerances.
const ARC_COST: f64 = 3.0;
/// An arc is really two pieces if they have less than this share of its error.
const KINK_SHARE: f64 = 0.5;
/// A piece of this many samples or fewer may be only the rounding of a corner.
const CHAMFER_SAMPLES: usize = 6;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Span {
    /// Spans are consecutive, and none is empty.
    pub(crate) range: Range<usize>,
    pub(crate) model: Model,
}

#[derive(Debug, Default)]
pub(crate) struct Segmenter {
    pub(crate) spans: Vec<Span>,
    rough: Vec<Span>,
    sums: Prefixes,
}

impl Segmenter {
    /// Fills `spans` for an open run.
    pub(crate) fn open(&mut self, samples: &[Sample], rules: &Rules) {
        self.spans.clear();
        self.sums.forget();
        let mut start = 0;
        while start < samples.len() {
            let mut span = self.longest(samples, start, rules);
            if let Some(before) = self.spans.pop() {
                let both = before.range.start..span.range.end;
                let at = self.best_break(samples, both.clone(), rules).0;
                match (at != start).then(|| self.span(samples, both.start..at, rules)).flatten() {
                    Some(shorter) => {
                        span =
                            self.span(samples, at..both.end, rules).unwrap_or_else(|| self.longest(samples, at, rules));
                        self.spans.push(shorter);
                    }
                    None => self.spans.push(before),
                }
            }
            start = span.range.end;
            self.spans.push(span);
        }
        if rules.is_hasty {
            return;
        }
        self.tidy(samples, rules);
        if self.spans.len() > 1 {
            self.free_first_line(samples, rules);
            self.free_last_line(samples, rules);
        } else if let Some(only) = self.spans.first().cloned()
            && let Some(parts) = self.far_better_split(samples, &only, rules)
            && parts.iter().any(|part| part.model.is_line())
        {
            self.spans.splice(.., parts);
        }
    }

    /// Fills `spans` for a ring, and rotates `samples` so that they start at a break. One span means a whole circle.
    pub(crate) fn closed(&mut self, samples: &mut [Sample], rules: &Rules) {
        let first = self.first(samples, rules);
        if first.range.end < samples.len() {
            let second = self.longest(samples, first.range.end, rules);
            samples.rotate_left(self.best_break(samples, 0..second.range.end, rules).0);
        }
        self.open(samples, rules);
        if self.spans.len() > 2 && !rules.is_hasty {
            // The seam may not be a true break: move it inside, where it can be mended like any other.
            let (moved, total) = (self.spans[0].range.end, samples.len());
            samples.rotate_left(moved);
            self.sums.forget();
            self.spans[0].range = total..total + moved;
            self.spans.rotate_left(1);
            self.spans.iter_mut().for_each(|span| span.range = span.range.start - moved..span.range.end - moved);
            self.tidy(samples, rules);
        }
    }

    /// The longest piece that `samples` start with.
    pub(crate) fn first(&mut self, samples: &[Sample], rules: &Rules) -> Span {
        self.sums.forget();
        self.longest(samples, 0, rules)
    }

    fn longest(&mut self, samples: &[Sample], start: usize, rules: &Rules) -> Span {
        self.sums.start_at(samples, start);
        let shortest = samples.len().min(start + 2);
        let mut good =
            Span { range: start..shortest, model: Model::through(samples[start].at, samples[shortest - 1].at) };
        let mut bad: Option<usize> = None;
        loop {
            let (end, length) = (good.range.end, good.range.len());
            let tried: usize = match bad {
                None if end < samples.len() => {
                    samples.len().min(start + (if rules.is_hasty { FIRST_TRY / 2 } else { FIRST_TRY }).max(2 * length))
                }
                Some(bad) if bad - end > 1 + length / END_PRECISION => (end + bad) / 2,
                _ => return good,
            };
            match self.span(samples, start..tried, rules) {
                Some(longer) => good = longer,
                None => bad = Some(tried),
            }
        }
    }

    /// Joins pieces that are one, drops the rounding of corners, and splits arcs that are two lines.
    fn tidy(&mut self, samples: &[Sample], rules: &Rules) {
        self.absorb_all(samples, rules);
        std::mem::swap(&mut self.spans, &mut self.rough);
        self.spans.clear();
        for index in 0..self.rough.len() {
            let span = self.rough[index].clone();
            match self.far_better_split(samples, &span, &rules.lines_only()) {
                Some(lines) => self.spans.extend(lines),
                None => self.spans.push(span),
            }
        }
    }

    /// A short line between a junction and a fillet is within the tolerance of a larger arc, which then falls short of
    /// the fillet's other end. The rest of the edge is segmented again from where the line really stops.
    fn free_first_line(&mut self, samples: &[Sample], rules: &Rules) {
        let Some([line, _]) =
            self.far_better_split(samples, &self.spans[0].clone(), rules).filter(|parts| parts[0].model.is_line())
        else {
            return;
        };
        for last in (1..self.spans.len().min(3)).rev() {
            if let Some([arc, next]) = self.split(samples, line.range.end..self.spans[last].range.end, rules) {
                self.spans.splice(..=last, [line, arc, next]);
                return;
            }
        }
    }

    fn free_last_line(&mut self, samples: &[Sample], rules: &Rules) {
        let count = self.spans.len();
        let Some([_, line]) = self
            .far_better_split(samples, &self.spans[count - 1].clone(), rules)
            .filter(|parts| parts[1].model.is_line())
        else {
            return;
        };
        for first in count.saturating_sub(3)..count - 1 {
            if let Some([before, arc]) = self.split(samples, self.spans[first].range.start..line.range.start, rules) {
                self.spans.splice(first.., [before, arc, line]);
                return;
            }
        }
    }

    fn absorb_all(&mut self, samples: &[Sample], rules: &Rules) {
        std::mem::swap(&mut self.spans, &mut self.rough);
        self.spans.clear();
        for index in 0..self.rough.len() {
            let span = self.rough[index].clone();
            self.absorb(samples, span, rules);
        }
    }

    fn absorb(&mut self, samples: &[Sample], span: Span, rules: &Rules) {
        let count = self.spans.len();
        if let Some(before) = self.spans.last().map(|before| before.range.clone()) {
            self.sums.start_at(samples, before.start);
            if let Some(one) = self.span(samples, before.start..span.range.end, rules) {
                self.spans[count - 1] = one;
                return;
            }
            if count >= 2 && before.len() <= CHAMFER_SAMPLES {
                let three = self.spans[count - 2].range.start..span.range.end;
                if let Some(two) = self.split(samples, three, rules) {
                    self.spans[count - 2..].clone_from_slice(&two);
                    return;
                }
            }
        }
        self.spans.push(span);
    }

    /// An arc as two pieces of the kinds that `rules` allow, if they fit far better.
    fn far_better_split(&mut self, samples: &[Sample], span: &Span, rules: &Rules) -> Option<[Span; 2]> {
        if span.model.is_line() {
            return None;
        }
        let (at, error) = self.best_break(samples, span.range.clone(), rules);
        let arc = self.sums.over(samples, span.range.clone()).circle(self.sums.origin)?;
        if error + rules.tolerance.powi(2) >= KINK_SHARE * arc.error {
            return None;
        }
        Some([self.span(samples, span.range.start..at, rules)?, self.span(samples, at..span.range.end, rules)?])
    }

    fn split(&mut self, samples: &[Sample], range: Range<usize>, rules: &Rules) -> Option<[Span; 2]> {
        let at = self.best_break(samples, range.clone(), rules).0;
        Some([self.span(samples, range.start..at, rules)?, self.span(samples, at..range.end, rules)?])
    }

    /// Where to cut `range` in two for the least error, and that error.
    fn best_break(&mut self, samples: &[Sample], range: Range<usize>, rules: &Rules) -> (usize, f64) {
        self.sums.start_at(samples, range.start);
        let whole = self.sums.over(samples, range.clone());
        if range.len() < 4 {
            return (range.start + range.len().div_ceil(2), 0.0);
        }
        let arc_cost = ARC_COST * rules.tolerance.powi(2);
        // Two places at a time, which is four parts.
        let costs = |places: [usize; 2]| -> [(usize, f64); 2] {
            let [one, other] = places.map(|at| self.sums.within(range.start..range.start + at));
            let parts = [one, whole - one, other, whole - other];
            let [lines, arcs] =
                if rules.arcs { errors(&parts) } else { [parts.map(|it| it.line_error()), [f64::NAN; 4]] };
            let error = |part: usize, count: usize| {
                if count >= MIN_ARC_SAMPLES && arcs[part] + arc_cost < lines[part] {
                    arcs[part] + arc_cost
                } else {
                    lines[part]
                }
            };
            [0, 1].map(|nth| (places[nth], error(2 * nth, places[nth]) + error(2 * nth + 1, range.len() - places[nth])))
        };
        let least = |one: (usize, f64), other: (usize, f64)| if other.1 < one.1 { other } else { one };
        let (first, last) = (2, range.len() - 2);
        let mut step = (last - first).div_ceil(BREAK_GRID).max(1);
        let mut best = (last, f64::INFINITY);
        for at in (first..=last + step - 1).step_by(2 * step) {
            best = costs([at.min(last), last.min(at + step)]).into_iter().fold(best, least);
        }
        while step > 1 {
            step = step.div_ceil(2);
            best =
                costs([first.max(best.0.saturating_sub(step)), last.min(best.0 + step)]).into_iter().fold(best, least);
        }
        (range.start + best.0, best.1)
    }

    /// The piece over `range`, if there is one. The sums are ready for its start.
    fn span(&mut self, samples: &[Sample], range: Range<usize>, rules: &Rules) -> Option<Span> {
        let sums = self.sums.over(samples, range.clone());
        let fit =
            rules.best_from(samples.get(range.clone()).filter(|part| !part.is_empty())?, &sums, self.sums.origin)?;
        Some(Span { range, model: fit.model })
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::geometry::{Px, Vector};

    /// Samples two pixels apart along stretches given as (length, turn), with noise.
    fn path(stretches: &[(f64, f64)], seed: u64) -> Vec<Sample> {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut at, mut heading, mut samples) = (Px::new(500.0, 500.0), 0.4, vec![]);
        for &(length, turn) in stretches {
            let steps = (length / 2.0).round();
            heading += if steps == 0.0 { turn } else { 0.0 };
            for _ in 0..steps as usize {
                at = at + Vector::from_angle(heading + turn / steps / 2.0) * 2.0;
                heading += turn / steps;
                samples.push(Sample::new(at + Vector::new(random.f64() - 0.5, random.f64() - 0.5) * 0.8, 3.0, 2.0));
            }
        }
        samples
    }

    fn kinds(segmenter: &Segmenter) -> String {
        segmenter.spans.iter().map(|span| if span.model.is_line() { '-' } else { ')' }).collect()
    }

    #[test]
    fn tells_fillets_from_corners_and_kinks_from_arcs() {
        let (mut segmenter, rules) = (Segmenter::default(), Rules::new(1.1, 3.0, true));
        for seed in 0..20 {
            segmenter
                .open(&path(&[(200.0, 0.0), (60.0, PI / 2.0), (150.0, 0.0), (0.0, 1.2), (90.0, 0.0)], seed), &rules);
            assert_eq!(kinds(&segmenter), "-)--", "seed {seed}");
            segmenter.open(&path(&[(200.0, 0.0), (0.0, 0.045), (200.0, 0.0)], seed), &rules);
            assert_eq!(kinds(&segmenter), "--", "seed {seed}");
            segmenter.open(&path(&[(400.0, 0.09)], seed), &rules);
            assert_eq!(kinds(&segmenter), ")", "seed {seed}");
        }
    }

    #[test]
    fn a_slot_is_four_pieces_wherever_it_starts() {
        let (mut segmenter, rules) = (Segmenter::default(), Rules::new(1.1, 3.0, true));
        for seed in 0..40 {
            let mut samples = path(&[(160.0, 0.0), (120.0, PI), (160.0, 0.0), (120.0, PI)], seed);
            samples.rotate_left(7 * seed as usize);
            segmenter.closed(&mut samples, &rules);
            assert!(["-)-)", ")-)-"].contains(&kinds(&segmenter).as_str()), "seed {seed}: {}", kinds(&segmenter));
        }
    }
}
