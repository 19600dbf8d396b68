//! Whether two marks stand side by side as the letters of a word do.

use std::f32::consts::PI;

use super::glyph::{DIRECTIONS, Glyph, Kind, UPRIGHT, across};
use crate::raster::Rect;

/// A letter is from this many to that many times as high as its pen is wide.
pub(super) const PENS_HIGH: [f32; 2] = [2.2, 22.0];
/// Nothing lower can be read, in px.
pub(super) const LEAST_HEIGHT: f32 = 7.0;
/// The widest space between letters, as a share of their height.
const SPACING: f32 = 0.95;
/// A letter with an ascender is at most this many times as high as one without.
const HEIGHTS: f32 = 1.9;
/// Letters whose heights differ by more than this have to stand closer, and the more so the more they differ.
const LIKE_HEIGHTS: f32 = 1.25;
/// Thick and thin letters of one face differ by up to this ratio.
const PENS: f32 = 1.6;
/// Letters share this much of the lower one's height, and at top or bottom are level to that share of the higher one's.
const SHARED: f32 = 0.6;
const LEVEL: f32 = 0.25;
/// A bar that is a letter stands: this share of its length is across the word.
const STANDING: f32 = 0.85;
/// Added to the cost of a pair whose letters are wider than high, or that runs neither level nor upright.
const SQUAT_COST: f32 = 0.5;
const SLANT_COST: f32 = 0.2;
/// And by these px, between letters and between a letter and a sign, since a point is a blot.
const PEN_NOISE: [f32; 2] = [0.7, 2.0];
/// Slanted letters overlap by up to this share of the narrower. A mark that lies within another is no letter beside it.
const OVERLAP: f32 = 0.8;

/// Two marks as neighbouring letters.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pair {
    /// The direction of the word.
    pub(super) way: usize,
    /// Of the higher, in px.
    pub(super) height: f32,
    /// How far their tops or their bottoms differ, whichever is more, as a share of that.
    pub(super) unevenness: f32,
    /// Lower for a likelier pair.
    pub(super) cost: f32,
}

/// Where the marks lie that `glyph` can pair with.
pub(super) fn surroundings(glyph: &Glyph) -> Rect {
    let height = glyph.diameter.min(PENS_HIGH[1] * glyph.pen);
    glyph.rect.grown((LIKE_HEIGHTS * SPACING * height) as i32 + 1)
}

/// The likeliest way for the two to be letters of a word.
pub(super) fn pair(one: &Glyph, other: &Glyph) -> Option<Pair> {
    if !may_pair(one, other) {
        return None;
    }
    let (own, its) = (one.rect, other.rect);
    let [x, y] = [its.left + its.right - own.left - own.right, its.top + its.bottom - own.top - own.bottom];
    let nearest = ((y as f32).atan2(x as f32) / PI * DIRECTIONS as f32).round() as i32;
    let ways = [if x.abs() >= y.abs() { 0 } else { UPRIGHT }, nearest.rem_euclid(DIRECTIONS as i32) as usize];
    ways.into_iter().filter_map(|way| pair_along(one, other, way)).min_by(|one, other| one.cost.total_cmp(&other.cost))
}

fn may_pair(one: &Glyph, other: &Glyph) -> bool {
    let is_letter_like = |glyph: &Glyph| !matches!(glyph.kind, Kind::Speck | Kind::Blot | Kind::Maze);
    is_letter_like(one)
        && is_letter_like(other)
        && one.pen.max(other.pen) <= PENS * one.pen.min(other.pen) + PEN_NOISE[0]
}

pub(super) fn pair_along(one: &Glyph, other: &Glyph, way: usize) -> Option<Pair> {
    let both = [one, other];
    let [[top, bottom], [its_top, its_bottom]] = both.map(|glyph| glyph.span(across(way), one.rect));
    let [[start, end], [its_start, its_end]] = both.map(|glyph| glyph.span(way, one.rect));
    let heights = [bottom - top, its_bottom - its_top];
    let (low, height) = (heights[0].min(heights[1]), heights[0].max(heights[1]));
    let gap = start.max(its_start) - end.min(its_end);
    let steps = [top - its_top, bottom - its_bottom].map(|step| step.abs() / height);
    let is_letter_high = |(glyph, own): (&Glyph, f32)| {
        (PENS_HIGH[0]..=PENS_HIGH[1]).contains(&(own / glyph.pen))
            && (glyph.kind != Kind::Bar || own >= STANDING * glyph.diameter)
    };
    let narrower = (end - start).min(its_end - its_start);
    let is_pair = may_pair(one, other)
        && low >= LEAST_HEIGHT
        && height <= HEIGHTS * low
        && gap <= SPACING * height * (LIKE_HEIGHTS * low / height).min(1.0).powi(3)
        && -gap <= OVERLAP * narrower
        && bottom.min(its_bottom) - top.max(its_top) >= SHARED * low
        && steps[0].min(steps[1]) <= LEVEL
        && both.into_iter().zip(heights).all(is_letter_high);
    let is_squat = end - start > heights[0] && its_end - its_start > heights[1];
    let cost = gap.max(0.0) / height
        + 2.0 * steps[0].min(steps[1])
        + steps[0].max(steps[1]) / 2.0
        + if is_squat { SQUAT_COST } else { 0.0 }
        + if way.is_multiple_of(UPRIGHT) { 0.0 } else { SLANT_COST };
    is_pair.then_some(Pair { way, height, unevenness: steps[0].max(steps[1]), cost })
}

/// Whether `mark` is a sign or a loose part beside `letter`, in a word of this direction and height: a point, an
/// accent, a hyphen, or what is left of a faded letter.
pub(super) fn attends(mark: &Glyph, letter: &Glyph, way: usize, height: f32) -> bool {
    /// How far from a letter, as shares of the word's height: beside it, and above or below it.
    const BESIDE: f32 = 0.6;
    const BEYOND: f32 = 0.42;
    /// How far to the side one may be that is above or below, and how long a hyphen and any other sign, in the same measure.
    const OVERHEAD: f32 = 0.1;
    const LONGEST: [f32; 2] = [0.85, 1.3];
    /// The least point, as a share of a square of the letter's pen. Less is dust.
    const LEAST_POINT: f32 = 0.25;
    let [[top, bottom], [its_top, its_bottom]] = [mark, letter].map(|glyph| glyph.span(across(way), letter.rect));
    let [[start, end], [its_start, its_end]] = [mark, letter].map(|glyph| glyph.span(way, letter.rect));
    let margin = BEYOND * height + (height - (its_bottom - its_top)).max(0.0) / 2.0;
    let is_level = top < its_bottom && bottom > its_top;
    let gap = start.max(its_start) - end.min(its_end);
    top >= its_top - margin
        && bottom <= its_bottom + margin
        && gap <= if is_level { BESIDE * height } else { OVERHEAD * height }
        && end - start <= height * if mark.kind == Kind::Bar { LONGEST[0] } else { LONGEST[1] }
        && mark.pen <= PENS * letter.pen + PEN_NOISE[1]
        && mark.area as f32 >= LEAST_POINT * letter.pen * letter.pen
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::{checked, mended};

    #[test]
    fn letters_have_one_pen() {
        mended("text 2 20,20 32 H; text 6 50,20 32 H").shows("0 lifted");
    }

    #[test]
    fn letters_have_much_the_same_height() {
        checked("text 3 20,20 54 H; text 3 53,54 20 E; rough 22").shows("2 word");
    }

    #[test]
    fn a_wide_space_ends_a_word() {
        checked("text 3 20,20 30 HE; text 3 94,20 30 KR").shows("2 word");
    }

    #[test]
    fn letters_stand_level() {
        checked("text 3 20,20 32 HE; text 3 68,30 32 K").shows("2 word");
    }

    #[test]
    fn a_slanting_dash_beside_a_word_is_no_letter() {
        checked("text 3 20,20 30 HE; line 3 66,50 104,20").shows("2 letter; 1 line");
    }

    #[test]
    fn a_mark_within_another_is_not_its_neighbour() {
        mended("line 3 62,20 20,20 20,60 62,60; line 3 20,40 14,40; text 3 32,26 28 H").shows("0 lifted");
    }

    #[test]
    fn a_point_and_a_hyphen_belong_to_their_word() {
        checked("text 3 20,20 35 2.2-R; rough 64").shows("5 letter; 0 stroke; 0 dot");
    }

    #[test]
    fn a_crumb_beside_a_word_is_no_point() {
        checked("text 4 20,20 32 HE; box 72,50 73,51").shows("2 letter");
    }

    #[test]
    fn a_dash_as_long_as_letters_are_high_is_no_hyphen() {
        checked("text 3 20,20 30 HE; line 3 68,35 104,35").shows("2 letter; 1 line");
    }
}
