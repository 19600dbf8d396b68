//! Makes one stroke of the dashes of a line type, and of the bits of a faded line.

use std::ops::Range;

use smallvec::SmallVec;

use super::chain::Chain;
use super::course::Course;
use super::form::Family;
use super::quest::{Crossing, Part, Quest};
use super::rhythm::{Rhythm, median};
use super::solid::Outcome;
use super::window::{Window, around};
use crate::geometry::{LineStyle, LineType};

/// A line ends at a gap of this many times the usual one; at that many if a dot may be missing in it.
const WIDEST_GAP: [f64; 2] = [1.5, 2.8];
/// On top of that, in px.
const GAP_NOISE: f64 = 2.0;
/// It ends before a dash of this many times the longer ones: two that a crossing line has joined are shorter.
const LONGEST_DASH: f64 = 3.4;
/// At its end, a dash of more than this many times the others is a solid line that goes on from it.
const LONGEST_END: f64 = 2.6;
/// A line of this many parts is taken as it is, and goes on from there, even if more may come.
const ESTABLISHED: usize = 10;
/// A richer family has to have this many times the parts of a plainer one; a free curve at least that many parts.
const ADVANTAGE: f64 = 1.3;
const FEWEST_FREE: usize = 6;
/// A line that is known already bends only to go on in this many parts. A stray dot beside its end is none.
const FEWEST_BENDING: usize = 3;
/// At least this share of the dashes' ends are free, and that share on a curve that would fit anything. Others happen
/// to touch a line.
const LEAST_FREE: [f64; 2] = [0.65, 0.8];
/// A spot with more others than this within that many times the distance of the nearest is in a stipple.
const STIPPLE: (usize, f64) = (2, 1.6);
/// A faded line has breaks of up to this many times what mending bridges, or that many if there is just one,
const FADED_BREAK: [f64; 2] = [2.6, 1.5];
/// and no more than this share of paper.
const FADED_PAPER: f64 = 0.2;
/// A spot looks this many pens far for those others.
const STIPPLE_PENS: f64 = 12.0;
/// This many dashes on each side of one say what its rhythm is.
const NEAR_DASHES: usize = 4;
/// A dash of less than this share of the long ones is the short dash of a centre line.
const SHORT_DASH: f64 = 1.0 / 3.0;

/// Leaves the broken line that `seed` is part of in `best`, and returns its line type too, unless it has only faded.
pub(super) fn search(
    window: &Window,
    seed: u32,
    best: &mut Chain,
    other: &mut Chain,
) -> (Outcome, Option<(LineType, Rhythm)>) {
    let (course, settings) = (&window.courses[seed], &window.settings);
    let (mut outcome, mut found, mut most) = (Outcome::default(), None, 0.0);
    let own = course.look.line_type;
    if !course.has_direction() && is_in_stipple(window, seed) {
        return (outcome, None);
    }
    let hidden = course.knots.iter().flatten().map(|knot| f64::from(knot.resumes[1])).fold(0.0, f64::max);
    let reach = own.map_or(settings.longest_gap(), |own| {
        (WIDEST_GAP[1] * own.gap).max(hidden + WIDEST_GAP[0] * own.gap) + own.short + course.look.width
    });
    let has_free_end = course.knots.is_none_or(|knots| knots.iter().any(|knot| knot.degree == 1));
    for family in [Family::Line, Family::Circle, Family::Ellipse, Family::Free] {
        let quest = Quest { family, crossing: Crossing::Paper(reach) };
        if family == Family::Ellipse && !settings.accepts.ellipses
            || family > Family::Circle && course.is_ruled_in_dashes()
        {
            continue;
        }
        let has_more = other.follow(window, seed, quest);
        let (open_until, gaps) = (other.open_until, other.parts.iter().filter(|part| !part.touches()).count());
        let is_curve = has_more && gaps > 0;
        let fewest = match own {
            Some(_) if family > course.form.family() => FEWEST_BENDING,
            None if family > Family::Circle => FEWEST_FREE,
            _ => 2,
        };
        let is_promising = gaps > 0 && other.free_share(window) >= LEAST_FREE[0];
        let broken = is_curve
            .then(|| in_rhythm(window, seed, quest, other))
            .flatten()
            .filter(|_| other.parts.len() >= fewest || other.is_closed);
        outcome.open_until = outcome.open_until.max(open_until);
        if broken.is_some() && other.parts.len() as f64 + f64::from(other.is_closed) > ADVANTAGE * most {
            (most, found) = (other.parts.len() as f64, broken);
            if family == Family::Free {
                // All its dashes may show the form that the first few did not.
                let plainer =
                    [Family::Circle, Family::Ellipse].into_iter().take(1 + usize::from(settings.accepts.ellipses));
                let mut forms = plainer.filter_map(|family| other.fit(window, Quest { family, ..quest }));
                other.form = forms.next().unwrap_or(other.form);
            }
            std::mem::swap(best, other);
        }
        // Each family costs more than the one before, so it is tried only where that has left hope.
        let has_hope = match family {
            Family::Line => open_until.is_none() && (has_free_end || course.form.family() != Family::Line),
            _ => is_promising,
        };
        if own.is_none() && (!has_hope || course.length > settings.longest_dash()) {
            break;
        }
    }
    outcome.is_found = found.is_some()
        && settings.accepts.line_types
        && (outcome.open_until.is_none() || best.parts.len() >= ESTABLISHED || own.is_some());
    if found.is_none() && own.is_none() && has_free_end && outcome.open_until.is_none() {
        outcome.is_found = has_faded(window, seed, best);
    }
    (outcome, found)
}

fn is_in_stipple(window: &Window, seed: u32) -> bool {
    let at = window.courses[seed].end(0);
    let reach = window.settings.longest_gap().min(STIPPLE_PENS * window.courses[seed].look.width);
    let spots = window.tips_in(around(at, reach)).filter(|arm| arm.id() != seed && arm.end() == 0);
    let distances: SmallVec<[f64; 32]> = spots
        .map(|arm| &window.courses[arm.id()])
        .filter(|it| !it.has_direction() && !it.is_stub)
        .map(|it| it.end(0).distance(at))
        .collect();
    let nearest = distances.iter().copied().fold(f64::MAX, f64::min);
    distances.iter().filter(|&&distance| distance <= STIPPLE.1 * nearest).count() > STIPPLE.0
}

/// The parts that make each stretch of ink, and its length.
fn stretches(window: &Window, chain: &Chain) -> SmallVec<[(Range<usize>, f64); 32]> {
    let mut stretches: SmallVec<[(Range<usize>, f64); 32]> = SmallVec::new();
    for (index, part) in chain.parts.iter().enumerate() {
        let length = window.courses[part.arm.id()].length;
        match stretches.last_mut().filter(|_| part.touches()) {
            Some((parts, ink)) => (parts.end, *ink) = (index + 1, *ink + part.gap + length),
            None => stretches.push((index..index + 1, length)),
        }
    }
    stretches
}

/// The longest stretch of paper between two parts, if what ink there is between them is taken for dashes that were lost
/// in an area, a letter or a line.
fn paper_beside_lost_dash(window: &Window, pair: &[Part]) -> f64 {
    let ends = [pair[0].arm.opposite(), pair[1].arm].map(|arm| window.knot(arm).unwrap_or_default());
    let [one, other] = ends.map(|knot| {
        let [ahead, start, stop] = [knot.ahead, knot.resumes[0], knot.resumes[1]].map(f64::from);
        if start > 0.0 && start < pair[1].gap { (start - ahead, stop) } else { (0.0, ahead) }
    });
    one.0.max(other.0).max(pair[1].gap - one.1 - other.1)
}

/// Narrows the chain to the part round the seed that keeps one rhythm, and returns that.
fn in_rhythm(window: &Window, seed: u32, quest: Quest, chain: &mut Chain) -> Option<(LineType, Rhythm)> {
    let course = |part: &Part| &window.courses[part.arm.id()];
    let stretches = stretches(window, chain);
    let dashed =
        |parts: &Range<usize>| chain.parts[parts.clone()].iter().map(course).find(|it| it.look.line_type.is_some());
    let own =
        stretches.iter().position(|(parts, _)| chain.parts[parts.clone()].iter().any(|it| it.arm.id() == seed))?;
    let gap_before = |index: usize| chain.parts[stretches[index].0.start].gap;
    let near = own.saturating_sub(NEAR_DASHES)..stretches.len().min(own + NEAR_DASHES + 1);
    let known = stretches[near.clone()].iter().find_map(|(parts, _)| dashed(parts)?.look.line_type);
    let gap = known
        .map(|it| it.gap)
        .or_else(|| median((near.start + 1..near.end).map(|index| gap_before(index) as f32)).map(f64::from))?;
    let mut inks: SmallVec<[f64; 9]> = stretches[near].iter().map(|(_, ink)| *ink).collect();
    inks.sort_by(f64::total_cmp);
    let dash = known.map_or(inks[inks.len().saturating_sub(2).max(inks.len() / 2)], |it| it.dash);
    let is_chain =
        known.map_or(inks[0] < dash * SHORT_DASH, |it| matches!(it.style, LineStyle::Centre | LineStyle::Phantom));
    let pen = window.courses[seed].look.width;
    let is_hint = |index: usize| chain.parts[stretches[index].0.clone()].iter().all(|part| course(part).is_stub);
    // A stub may be at either end of its dash, so the gaps on its two sides are taken together.
    let stub_beside = |gap: usize| {
        [gap - 1, gap].into_iter().find(|&index| index > 0 && index + 1 < stretches.len() && is_hint(index))
    };
    let paper_before = |index: usize| {
        let paper = |index: usize| chain.parts[stretches[index].0.start].paper;
        // A free curve would find such stubs anywhere.
        let stub = stub_beside(index).filter(|_| quest.family != Family::Free);
        stub.map_or(paper(index), |stub| paper(index).min((paper(stub) + paper(stub + 1)) / 2.0))
    };
    let is_gap = |index: usize| {
        let is_between_longs = is_chain && stretches[index - 1].1.min(stretches[index].1) > dash * SHORT_DASH;
        let start = stretches[index].0.start;
        let is_usual = |paper: f64, gaps: f64| paper + pen <= gaps * gap + GAP_NOISE;
        is_usual(paper_before(index), WIDEST_GAP[usize::from(is_between_longs)])
            || known.is_some()
                && is_usual(paper_beside_lost_dash(window, &chain.parts[start - 1..=start]), WIDEST_GAP[0])
    };
    let is_dash = |index: usize| match dashed(&stretches[index].0).and_then(|it| it.look.line_type) {
        Some(its) => known.is_none_or(|known| (its.gap / known.gap).ln().abs() < WIDEST_GAP[0].ln()),
        None => stretches[index].1 <= LONGEST_DASH * (dash + gap / 2.0),
    };
    let first = own - (0..own).rev().take_while(|&index| is_gap(index + 1) && is_dash(index)).count();
    let last = own + (own + 1..stretches.len()).take_while(|&index| is_gap(index) && is_dash(index)).count();
    if !is_dash(own) || first == last && !(chain.is_closed && known.is_some()) {
        return None;
    }
    let (mut rhythm, mut established) = (Rhythm::default(), None);
    let is_solid =
        |index: usize| dashed(&stretches[index].0).is_none() && stretches[index].1 > LONGEST_END * dash + pen;
    let is_spare = |index: usize| usize::from(is_hint(index) || is_solid(index));
    let (mut first, mut last) = (first + is_spare(first), last.saturating_sub(is_spare(last)));
    if quest.family == Family::Free && is_chain {
        // Only the long dash beyond a dot shows that the dot is this curve's, and not that of a line that crosses it.
        let is_long = |index: &usize| stretches[*index].1 > dash * SHORT_DASH;
        (first, last) = ((first..=last).find(is_long)?, (first..=last).rfind(is_long)?);
    }
    if first > last || !(first..=last).contains(&own) {
        return None;
    }
    let seen_gap = |index: usize| match stub_beside(index) {
        Some(stub) => (gap_before(stub) + gap_before(stub + 1)) / 2.0,
        // Ink that goes on from a junction may be the dash's own.
        None => gap.max(chain.parts[stretches[index].0.start].paper + pen / 2.0).min(gap_before(index)),
    };
    for index in first..=last {
        rhythm.gaps.extend((index > first).then(|| seen_gap(index) as f32));
        match dashed(&stretches[index].0) {
            Some(Course { rhythm: its, look, .. }) => {
                rhythm.dashes.extend_from_slice(&its.dashes);
                rhythm.gaps.extend_from_slice(&its.gaps);
                established = established.or(look.line_type);
            }
            None => rhythm.dashes.push(stretches[index].1 as f32),
        }
    }
    let pen: f64 = median(chain.parts.iter().map(|part| course(part).look.width as f32))?.into();
    let line_type = rhythm.line_type(pen).or(established)?;
    rhythm.forget_some();
    let range = stretches[first].0.start..stretches[last].0.end;
    let is_line = (range.len() > 1 || chain.is_closed)
        && chain.narrow(window, quest, range)
        && (established.is_some()
            || chain.free_share(window)
                >= if quest.family == Family::Line || quest.family == Family::Circle {
                    LEAST_FREE[0]
                } else {
                    LEAST_FREE[1]
                });
    is_line.then_some((line_type, rhythm))
}

/// Whether the seed is one of the bits of a line or an arc that are only a little apart. If so, `chain` has them.
fn has_faded(window: &Window, seed: u32, chain: &mut Chain) -> bool {
    let (course, gap) = (&window.courses[seed], window.settings.gap);
    let family = course.form.family();
    let quest = Quest { family, crossing: Crossing::Paper(FADED_BREAK[0] * gap + course.look.width) };
    if gap == 0.0
        || !course.has_direction()
        || !matches!(family, Family::Line | Family::Circle)
        || !chain.follow(window, seed, quest)
    {
        return false;
    }
    let breaks = || chain.parts.iter().filter(|part| !part.touches());
    let longest = FADED_BREAK[usize::from(breaks().count() < 2)] * gap;
    chain.parts.iter().all(|part| window.courses[part.arm.id()].look.line_type.is_none())
        && breaks().count() > 0
        && chain.free_share(window) == 1.0
        && chain.parts.iter().map(|part| &window.courses[part.arm.id()]).all(|it| !it.is_stub && !it.is_dash)
        && breaks().all(|part| part.paper <= longest)
        && breaks().map(|part| part.paper).sum::<f64>() <= FADED_PAPER * chain.length(window)
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::drawn;

    #[test]
    fn a_stipple_has_no_dotted_lines() {
        drawn("dot 2.5 20,20 36,20 52,20 68,20 84,20 100,20 116,20; again 5 0,16").shows("0 dotted 36,84");
    }

    #[test]
    fn a_faded_line_is_whole_and_solid() {
        drawn("line 3 20,40 320,40; erase 60,30 67,50; erase 220,30 232,50").shows("1 stroke; 0 dashed");
    }

    #[test]
    fn a_few_uneven_strokes_in_a_row_are_no_faded_line() {
        drawn("line 3 20,40 34,40; line 3 48,40 83,40; line 3 94,40 109,40").shows("3 stroke");
    }

    #[test]
    fn a_dashed_ellipse_is_one_stroke() {
        drawn("dashes 24,12; oval 3 170,110 150,88 0 360").shows("1 stroke; 1 dashed; 1 ellipse");
    }

    #[test]
    fn a_solid_line_that_goes_on_from_dashes_stays_solid() {
        drawn("dashes 20,12; line 3 20,40 200,40; solid; line 3 212,40 289,40; rough 54").shows("2 stroke; 1 dashed");
    }

    #[test]
    fn a_wide_gap_parts_two_dashed_lines() {
        drawn("dashes 20,12; line 3 20,40 168,40; line 3 204,40 352,40").shows("2 dashed");
    }

    #[test]
    fn a_dashed_line_goes_on_where_a_dash_is_lost_in_an_area() {
        drawn("dashes 20,12; line 3 20,60 460,60; solid; box 209,30 231,90").shows("1 dashed");
    }

    #[test]
    fn a_centre_line_goes_on_where_a_dot_is_missing() {
        drawn("dashes 60,12,2,12; line 3 20,40 680,40; solid; erase 344,30 358,50").shows("1 stroke; 1 centre");
    }

    #[test]
    fn the_tops_of_a_row_of_posts_are_no_dashes() {
        drawn("line 3 20,40 42,40; again 5 42,0; line 3 20,40 20,300; again 5 42,0").shows("0 dashed");
    }

    #[test]
    fn a_ruled_dashed_line_does_not_bend_into_strokes_beside_its_end() {
        drawn("dashes 20,12; line 3 20,40 398,40; arc 3 398,132 92 277.4 321; rough 87")
            .shows("dashed 20,40; line 20,40; 0 spline");
    }

    #[test]
    fn short_dashes_that_are_lost_in_crossings_keep_the_rhythm() {
        drawn("dashes 79,18,10,18; line 3 20,60 599,60; solid; line 5 120,20 120,100; again 3 125,0")
            .shows("1 centre; 5 stroke");
    }

    #[test]
    fn a_dot_beside_its_end_does_not_bend_a_centre_line() {
        drawn("dashes 70,14,4,14; line 3 20,60 294,60; solid; dot 2.5 312,69; rough 73")
            .shows("1 centre; 0 spline; 0 arc; 0 ellipse; line 20,60");
    }

    #[test]
    fn a_curve_does_not_bend_to_the_dot_of_a_line_that_crosses_it() {
        drawn("dashes 70,14,4,14; arc 3 220,220 190 180 353; line 3 429,157 20,157; rough 87").shows("0 spline");
    }

    #[test]
    fn a_short_dash_that_shows_on_one_side_of_a_crossing_lies_midway() {
        drawn("dashes 90,18,11,18; line 3 20,60 246,60; solid; line 5 133,20 133,100; rough 25").shows("1 centre");
    }

    #[test]
    fn the_wider_gap_beside_a_stub_does_not_end_the_line() {
        drawn("dashes 90,18,8,18; line 3 20,60 246,60; solid; line 5 133,20 133,100; rough 76").shows("1 centre");
    }

    #[test]
    fn a_dash_that_ends_just_past_a_crossing_keeps_its_gap() {
        drawn("dashes 90,18,6,18; line 3 20,60 242,60; solid; line 3 102,20 102,100; rough 48").shows("1 centre");
    }
}
