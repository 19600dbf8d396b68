//! Reads the gaps along a whole curve: where it has faded, where it is dashed and how, and where it is several strokes.

use smallvec::SmallVec;

use super::candidate::Gap;
use super::price::{self, LINE};
use super::settings::GroupSettings;
use crate::geometry::LineType;

/// A short dash has less than this share of the ink of a long one.
const SHORT: f64 = 0.5;
/// A dash with less ink than this many pens and px is a dot.
const DOT: [f64; 2] = [1.5, 1.5];
/// Lengths are measured to about this, in px, which is added to both before two are compared.
const NOISE: f64 = 2.0;
/// A short dash is looked for in a crossing between long dashes of at least this many mm.
const HIDING_DASH_MM: f64 = 3.5;
/// What a chain saves on such a gap.
const HIDDEN_DASH: f64 = 1.35;
/// Fading costs more by these: if other ink is at one side of the gap, and for each px of other ink in it.
const FADING_AT_INK: f64 = 0.15;
const FADING_THROUGH_INK: f64 = 0.02;
/// Pens up to this many px fade into pieces as short as their gaps.
const FINEST_PEN: f64 = 1.5;
/// An end beyond a gap with other ink in it has to be this many times as long as the paper.
const END_BEYOND_INK: f64 = 4.0;
/// A line type costs more by up to this share on a stroke that is as small as a word.
const SMALL_STROKE: f64 = 0.8;
/// The share of their unevenness that the dashes of a chain pay, and how many times theirs the gaps pay.
const CHAIN_DASHES: f64 = 0.5;
const GAPS: f64 = 1.5;
/// Two dashes that are fused, one that is cut short at an end, and one that is out of its turn.
const FUSED: f64 = 0.5;
const CUT_SHORT: f64 = 0.35;
const OUT_OF_TURN: f64 = 0.5;
/// A short dash and a long one that are missing, any dash that is hidden, and the weight of the misfit of its gap.
const MISSING_SHORT: f64 = 0.6;
const MISSING_LONG: f64 = 1.3;
const HIDDEN: f64 = 0.05;
const MISSING_MISFIT: f64 = 3.0;
/// A dot as a stroke of its own, and any gap in a line type.
const LONE_DOT: f64 = 0.35;
const ANY_GAP: f64 = 0.05;
/// How far a gap speaks for a line type if other ink is at both sides of it, at one, or in its middle.
const BETWEEN_INK: f64 = 0.1;
const BESIDE_INK: f64 = 0.55;
const CROSSED: f64 = 0.6;
/// Gaps are seldom longer than so many dashes, or so many dots. Longer ones pay so many times their unevenness.
const SPARSEST: f64 = 1.5;
const SPARSEST_DOTS: f64 = 3.0;
const SPARSE: f64 = 4.0;
/// The longest gap and the longest dash that a line type may have.
const LONGEST_GAP: f64 = 0.8;
const LONGEST_DASH: f64 = 2.0;
/// In a column of a table, a line runs through at least this share of the gaps.
const RULED_OFF: f64 = 0.6;

/// One stroke: from where to where along the curve, and how it is drawn.
#[derive(Debug, Clone, Copy)]
pub(super) struct Part {
    pub(super) span: [f64; 2],
    pub(super) gaps: usize,
    pub(super) line_type: Option<LineType>,
}

pub(super) type Parts = SmallVec<[Part; 8]>;

/// The signal that is read. Dash `n` lies before gap `n`.
#[derive(Clone, Copy)]
pub(super) struct Profile<'a> {
    pub(super) settings: &'a GroupSettings,
    pub(super) span: [f64; 2],
    pub(super) gaps: &'a [Gap],
    pub(super) pen: f64,
    /// Whether its line type is paid for already, as that of a longer stroke which it was part of.
    pub(super) is_known_dashed: bool,
}

/// Lengths are those of the ink, with the pen's round ends, and of the paper between.
#[derive(Debug, Clone, Copy)]
struct Pattern {
    longs: u8,
    shorts: u8,
    long: f64,
    short: f64,
    gap: f64,
    /// Whether it is more like a column of letters in a table: they are short, and a line runs through most gaps.
    is_ruled_off: bool,
}

fn median(lengths: impl Iterator<Item = f64>) -> Option<f64> {
    let mut lengths: SmallVec<[f64; 64]> = lengths.collect();
    let middle = lengths.len().checked_sub(1)? / 2;
    Some(*lengths.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// The price of something that is known to be from `least` to `most` px long, where `usual` is expected.
fn misfit([least, most]: [f64; 2], usual: f64) -> f64 {
    GroupSettings::unevenness((usual.clamp(least, most.max(least)) + NOISE) / (usual + NOISE))
}

/// The price of a gap as two of the pattern's, whose dash is missing or hidden in what crosses.
fn lost_dash_price(pattern: &Pattern, gap: &Gap) -> f64 {
    let (dash, missing) =
        if pattern.shorts > 0 { (pattern.short, MISSING_SHORT) } else { (pattern.long, MISSING_LONG) };
    let unseen = (dash - (gap.length() - f64::from(gap.paper))).max(0.0);
    let whole = misfit([gap.paper.into(), gap.length()], 2.0 * pattern.gap + dash);
    let paper = misfit([f64::from(gap.paper) - unseen, f64::INFINITY], 2.0 * pattern.gap);
    HIDDEN + missing * unseen / dash + MISSING_MISFIT * whole.max(paper)
}

impl Profile<'_> {
    pub(super) fn read(&self) -> Parts {
        let mut parts = Parts::new();
        self.read_dashes(0, self.gaps.len(), &mut parts);
        parts
    }

    fn start(&self, dash: usize) -> f64 {
        dash.checked_sub(1).map_or(self.span[0], |before| self.gaps[before].own[1])
    }

    fn stop(&self, dash: usize) -> f64 {
        self.gaps.get(dash).map_or(self.span[1], |after| after.own[0])
    }

    fn ink(&self, dash: usize) -> f64 {
        self.stop(dash) - self.start(dash)
    }

    /// With the other ink that may hide its ends.
    fn most_ink(&self, dash: usize) -> f64 {
        let before = dash.checked_sub(1).map_or(0.0, |before| self.gaps[before].hidden[1]);
        self.ink(dash) + f64::from(before + self.gaps.get(dash).map_or(0.0, |after| after.hidden[0]))
    }

    fn is_dot(&self, ink: f64) -> bool {
        ink < DOT[0] * self.pen.max(2.0) + DOT[1]
    }

    fn free_sides(&self, gap: &Gap) -> usize {
        (0..2).filter(|&side| gap.is_free(side)).count()
    }

    /// Whether a short dash lies in what crosses a gap: there is more ink in its middle than a line has.
    fn hides_dash(&self, gap: &Gap) -> bool {
        let share = gap.longest / gap.paper;
        self.free_sides(gap) == 2
            && (0.45..0.7).contains(&share)
            && gap.length() - f64::from(gap.paper) >= self.pen - 1.0
    }

    /// The price of a solid stroke's going on across a gap. One that stops in other ink on both sides has ended there.
    fn fading(&self, index: usize) -> f64 {
        let gap = &self.gaps[index];
        let doubt = [LINE, FADING_AT_INK, 0.0][self.free_sides(gap)];
        let doubt = doubt + (gap.length() - f64::from(gap.paper)) * FADING_THROUGH_INK;
        // Ink that has faded is thin, or its breaks are few.
        let share = f64::from(gap.paper) / self.ink(index).max(self.ink(index + 1));
        let doubt = doubt + share.min(1.0) * ((self.pen - FINEST_PEN) / 1.5).clamp(0.0, 1.0);
        if self.settings.gap > 0.0 { self.settings.fading(gap.paper.into(), self.pen) + doubt } else { f64::INFINITY }
    }

    /// Reads the dashes `first..=last`. The stretch that a line type saves most on is one stroke, and what is on either
    /// side of it is read in turn.
    fn read_dashes(&self, first: usize, last: usize, parts: &mut Parts) {
        let found = self.best_pattern(first, last).map(|(pattern, [from, to])| {
            // Its own dashes say more exactly what its pattern is.
            let again = (to - from < last - first).then(|| self.pattern(from, to, pattern.shorts > 0)).flatten();
            let again = again.map(|own| (own, self.best_stretch(&own, first, last))).filter(|it| it.1.1 > 0.0);
            again.map_or((pattern, [from, to]), |(own, (stretch, _))| (own, stretch))
        });
        let Some((pattern, [from, to])) = found else { return self.read_solid(first, last, parts) };
        if from > first {
            self.read_dashes(first, from - 1, parts);
        }
        let centreline = |ink: f64| if self.is_dot(ink) { 0.0 } else { ink - self.pen };
        let lengths = [centreline(pattern.long), centreline(pattern.short), pattern.gap + self.pen];
        let line_type = Some(LineType::new(pattern.longs, pattern.shorts, lengths));
        parts.push(Part { span: [self.start(from), self.stop(to)], gaps: to - from, line_type });
        if to < last {
            self.read_dashes(to + 1, last, parts);
        }
    }

    /// Parts the dashes wherever another stroke is cheaper than fading.
    fn read_solid(&self, first: usize, last: usize, parts: &mut Parts) {
        let mut from = first;
        for to in (first..=last).filter(|&to| to == last || self.fading(to) >= LINE) {
            // A crumb at an end does not pay for the paper before it.
            let pays = |dash: usize, gap: usize| {
                self.ink(dash)
                    >= f64::from(self.gaps[gap].paper)
                        * if self.free_sides(&self.gaps[gap]) == 2 { 1.0 } else { END_BEYOND_INK }
            };
            let start = (from..to).find(|&dash| pays(dash, dash)).unwrap_or(to);
            let stop = (start + 1..=to).rfind(|&dash| pays(dash, dash - 1)).unwrap_or(start);
            let strokes = (from..start).map(|dash| [dash; 2]).chain([[start, stop]]);
            for [from, to] in strokes.chain((stop + 1..=to).map(|dash| [dash; 2])) {
                parts.push(Part { span: [self.start(from), self.stop(to)], gaps: to - from, line_type: None });
            }
            from = to + 1;
        }
    }

    fn best_pattern(&self, first: usize, last: usize) -> Option<(Pattern, [usize; 2])> {
        if last == first {
            return None;
        }
        let patterns = [false, true].into_iter().filter_map(|is_chain| self.pattern(first, last, is_chain));
        let tried = patterns.map(|pattern| (pattern, self.best_stretch(&pattern, first, last)));
        let best = tried.filter(|it| it.1.1 > 0.0).max_by(|one, other| one.1.1.total_cmp(&other.1.1));
        best.map(|(pattern, (stretch, _))| (pattern, stretch))
    }

    /// The pattern that the dashes `first..=last` come nearest to: of one length, or of long and short ones.
    fn pattern(&self, first: usize, last: usize, is_chain: bool) -> Option<Pattern> {
        let gaps = || self.gaps[first..last].iter();
        let is_clear = |gap: &&Gap| self.free_sides(gap) == 2 && gap.paper == gap.longest;
        let gap = median(gaps().filter(is_clear).map(Gap::length))
            .or_else(|| median(gaps().map(|gap| gap.longest.into())))?;
        // The dashes at the ends may be cut short, so they count only where there are few.
        let inner = if last - first > 3 + usize::from(is_chain) { first + 1..=last - 1 } else { first..=last };
        let inks = || inner.clone().map(|dash| self.ink(dash));
        let usual = median(inks())?;
        let crossed = gaps().filter(|gap| gap.paper > gap.longest).count() as f64;
        let is_ruled_off = usual < self.settings.detail() / 2.0 && crossed >= RULED_OFF * (last - first) as f64;
        if !is_chain {
            return Some(Pattern { longs: 1, shorts: 0, long: usual, short: 0.0, gap, is_ruled_off });
        }
        // Half of the ink lies in dashes that are longer than their mean.
        let mean = inks().sum::<f64>() / inks().count() as f64;
        let long = median(
            inks()
                .filter(|&ink| ink >= mean.min(usual))
                .filter(|&ink| ink >= SHORT * mean.max(usual) && (ink >= mean || usual >= SHORT * mean * 1.6)),
        )?;
        let is_short = |dash: usize| self.ink(dash) < SHORT * long;
        let short = median((first + 1..last).filter(|&dash| is_short(dash)).map(|dash| self.ink(dash)));
        // Where each short dash lies in a crossing, only the gaps show that there are any.
        let short = short.or_else(|| gaps().any(|gap| gap.paper > gap.longest).then_some(self.pen))?;
        let dashes: SmallVec<[bool; 64]> = (first..=last).map(is_short).collect();
        let usual_run = |of_short: bool| {
            let runs = dashes.chunk_by(|one, other| one == other).filter(|run| run[0] == of_short);
            let mut counts = [0; 8];
            runs.for_each(|run| counts[run.len().min(7)] += 1);
            // A short dash that is lost makes two long ones neighbours, so one is the likelier count.
            counts[1] *= if of_short { 1 } else { 3 };
            (1..8u8).rev().max_by_key(|&count| counts[usize::from(count)]).unwrap_or(1)
        };
        let (longs, shorts) = (usual_run(false), usual_run(true));
        (longs <= LineType::MOST_LONGS && shorts <= LineType::MOST_SHORTS && gap < long).then_some(Pattern {
            longs,
            shorts,
            long,
            short,
            gap,
            is_ruled_off,
        })
    }

    /// The dashes from which to which a pattern saves most over solid strokes, and how much.
    fn best_stretch(&self, pattern: &Pattern, first: usize, last: usize) -> ([usize; 2], f64) {
        let (mut best, mut from, mut saved) = (([first; 2], f64::MIN), first, f64::MIN);
        let paid = if self.is_known_dashed { 0.0 } else { price::LINE_TYPE };
        for dash in first..last {
            let (afresh, onward) = (-self.end_price(pattern, dash), saved - self.dash_price(pattern, dash));
            (from, saved) = if afresh > onward { (dash, afresh) } else { (from, onward) };
            saved += self.gap_saving(pattern, dash);
            let total = saved
                - self.end_price(pattern, dash + 1)
                - paid
                - SMALL_STROKE
                    * (1.0 - (self.stop(dash + 1) - self.start(from)) / (1.5 * self.settings.detail())).max(0.0)
                    * paid;
            if total > best.1 && (dash > from || self.is_known_dashed || self.hides_dash(&self.gaps[dash])) {
                best = ([from, dash + 1], total);
            }
        }
        best
    }

    fn is_short(&self, pattern: &Pattern, dash: usize) -> bool {
        pattern.shorts > 0 && self.ink(dash) < SHORT * pattern.long
    }

    /// A dot is too small for its length to be measured.
    fn dash_misfit(&self, ink: [f64; 2], usual: f64) -> f64 {
        if self.is_dot(ink[0]) && self.is_dot(usual) { 0.0 } else { misfit(ink, usual) }
    }

    fn dash_price(&self, pattern: &Pattern, dash: usize) -> f64 {
        let ink = [self.ink(dash), self.most_ink(dash)];
        let Pattern { long, short, gap, .. } = *pattern;
        let price = match pattern.shorts {
            0 => self.dash_misfit(ink, long),
            // A drafter stretches the long dashes to suit, and a short one is short whatever its length.
            _ => CHAIN_DASHES * misfit(ink, long).min(misfit(ink, short)),
        };
        // Ink that crosses a gap makes one dash of two.
        price.min(FUSED + misfit(ink, long + gap + if pattern.shorts == 0 { long } else { short }))
    }

    /// The first and the last dash may be cut short. One that is far too long is a solid stroke.
    fn end_price(&self, pattern: &Pattern, dash: usize) -> f64 {
        let ink = [self.ink(dash), self.most_ink(dash)];
        let price = self.dash_misfit(ink, pattern.long);
        if ink[0] < pattern.long { price.min(CUT_SHORT) } else { price }
    }

    /// What a pattern saves on the gap after a dash, against fading or another stroke.
    fn gap_saving(&self, pattern: &Pattern, index: usize) -> f64 {
        let gap = &self.gaps[index];
        // A dot is less than a stroke, so it takes more of them to make a line.
        let stroke = if self.is_dot(pattern.long) { LONE_DOT } else { LINE };
        let otherwise = self.fading(index).min(stroke) * [BETWEEN_INK, BESIDE_INK, 1.0][self.free_sides(gap)];
        let is_chain = pattern.shorts > 0 && pattern.long > HIDING_DASH_MM * self.settings.px_per_mm;
        let otherwise = match () {
            _ if pattern.is_ruled_off && gap.paper > gap.longest => 0.0,
            _ if is_chain && self.hides_dash(gap) => HIDDEN_DASH,
            _ if gap.paper > gap.longest => otherwise * CROSSED,
            _ => otherwise,
        };
        otherwise - self.oddness(pattern) - self.gap_price(pattern, index).min(lost_dash_price(pattern, gap))
    }

    /// What a pattern costs at each gap for being one that few drafters use.
    fn oddness(&self, &Pattern { long, gap, .. }: &Pattern) -> f64 {
        let sparsest = if self.is_dot(long) { SPARSEST_DOTS } else { SPARSEST } * (long + self.pen);
        ANY_GAP
            + SPARSE * GroupSettings::unevenness((gap / sparsest).max(1.0))
            + LONGEST_GAP * (gap / self.settings.longest_gap()).powi(2)
            + LONGEST_DASH * (long / self.settings.longest_dash()).powi(2)
    }

    /// The price of a gap as one gap of the pattern.
    fn gap_price(&self, pattern: &Pattern, index: usize) -> f64 {
        let gap = &self.gaps[index];
        let is_crossed = gap.paper > gap.longest || self.free_sides(gap) < 2;
        let is_out_of_turn = pattern.shorts > 0 && !is_crossed && !self.keeps_order(pattern, index);
        misfit([gap.paper.into(), gap.length()], pattern.gap) * GAPS + f64::from(is_out_of_turn) * OUT_OF_TURN
    }

    /// Whether the dashes on both sides of a gap are of the kinds that the pattern has in turn.
    fn keeps_order(&self, pattern: &Pattern, index: usize) -> bool {
        let is_short = self.is_short(pattern, index);
        let run = (0..=index).rev().take_while(|&dash| self.is_short(pattern, dash) == is_short).count();
        let wanted = usize::from(if is_short { pattern.shorts } else { pattern.longs });
        if self.is_short(pattern, index + 1) == is_short { run < wanted } else { run == wanted || run > index }
    }
}
