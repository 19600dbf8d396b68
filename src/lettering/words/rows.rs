//! Marks that stand in a row of dots or dashes, and so are neither dust nor letters.

use super::{Entry, TWO_STROKES, WordFinder};
use crate::lettering::glyph::{DIRECTIONS, Glyph, Kind, across};
use crate::raster::Rect;

/// Specks within this many times their greatest size of each other are a dotted line or a stipple, not dust.
const DOT_PITCH: i32 = 3;
/// And so is one within that many of a dash on each side.
const DASH_REACH: i32 = 5;
/// And one in an even row with steps of up to this many.
const ROW_PITCH: i32 = 7;
/// A lone pixel or two is never a dot.
const LEAST_DOT: u32 = 3;
/// How far a speck looks for the others of its row, in the same measure.
pub(super) const REACH: i32 = 3 * ROW_PITCH;
/// The gap after a dash is at most this share of its length.
const DASH_GAP: f32 = 0.6;
/// A bar lies along a row if it is this many times as long as it is broad across that, and a dash beside a dot that
/// many.
const DASH_SLENDERNESS: [f32; 2] = [2.5, 3.0];

impl WordFinder {
    pub(super) fn is_dust(&self, id: u32) -> bool {
        let has_two = |id: u32| self.dots_near(id).nth(1).is_some();
        !(self.is_between_dashes(id) || has_two(id) || self.is_in_a_row(id) || self.dots_near(id).any(has_two))
    }

    fn dots_near(&self, id: u32) -> impl Iterator<Item = u32> {
        let is_dot = |glyph: &Glyph| glyph.area >= LEAST_DOT && glyph.rect.size() <= 2 * self.sizes.speck;
        let own = &self.entries[id].glyph;
        let near = self.neighbours(id, own.rect.grown(DOT_PITCH * self.sizes.speck - own.rect.size() / 2));
        near.filter(move |(_, other)| is_dot(own) && is_dot(&other.glyph)).map(|(other, _)| other)
    }

    /// Whether a speck is one of four alike at even steps along a line: in their middle, or at their end.
    fn is_in_a_row(&self, id: u32) -> bool {
        let own = &self.entries[id].glyph;
        let is_alike =
            |(_, other): &(u32, &Entry)| (LEAST_DOT.max(own.area / 2)..=2 * own.area).contains(&other.glyph.area);
        let has_dot = |step: [i32; 2], steps: i32| {
            let [x, y] = [own.rect.left + steps * step[0], own.rect.top + steps * step[1]];
            let near = self.neighbours(id, Rect { left: x, top: y, right: x + 1, bottom: y + 1 }.grown(steps.abs()));
            near.filter(is_alike)
                .any(|(_, it)| (it.glyph.rect.left - x).abs().max((it.glyph.rect.top - y).abs()) <= steps.abs().max(2))
        };
        own.area >= LEAST_DOT
            && self.neighbours(id, own.rect.grown(ROW_PITCH * self.sizes.speck)).filter(is_alike).any(|(_, next)| {
                let step = [next.glyph.rect.left - own.rect.left, next.glyph.rect.top - own.rect.top];
                has_dot(step, 2) && (has_dot(step, -1) || has_dot(step, 3))
            })
    }

    /// Whether a mark of one or two strokes is the next in a row of dashes.
    pub(super) fn follows_dash(&self, id: u32) -> bool {
        let own = &self.entries[id].glyph;
        let leads_to_it = |(_, other): (u32, &Entry)| {
            let dash = &other.glyph;
            let way = across(
                (0..DIRECTIONS).min_by(|&one, &other| dash.extent(one).total_cmp(&dash.extent(other))).unwrap_or(0),
            );
            let [[start, end], [its_start, its_end]] = [own, dash].map(|glyph| glyph.span(way, own.rect));
            let [[low, high], [its_low, its_high]] = [own, dash].map(|glyph| glyph.span(across(way), own.rect));
            let gap = start.max(its_start) - end.min(its_end);
            dash.kind == Kind::Bar
                && other.word.is_none()
                && gap > 0.0
                && gap <= DASH_GAP * dash.diameter.max(end - start)
                && its_low < high
                && its_high > low
                && (own.kind != Kind::Bar || DASH_SLENDERNESS[0] * (high - low) <= own.diameter)
        };
        own.intricacy() < TWO_STROKES && self.neighbours(id, own.rect.grown(own.rect.size())).any(leads_to_it)
    }

    /// Whether a speck has the ends of dashes on two opposite sides, as in a centre line.
    fn is_between_dashes(&self, id: u32) -> bool {
        let own = &self.entries[id].glyph;
        let near = || self.neighbours(id, own.rect.grown(DASH_REACH * self.sizes.speck)).map(|(_, other)| &other.glyph);
        let sides = |way: usize| {
            let is_in_line = move |dash: &&Glyph| {
                let ([low, high], [first, last]) = (dash.span(across(way), own.rect), own.span(across(way), own.rect));
                dash.kind == Kind::Bar
                    && low < last
                    && high > first
                    && dash.extent(way) >= DASH_SLENDERNESS[1] * (high - low)
            };
            near()
                .filter(is_in_line)
                .fold(0, move |sides, dash| sides | 1 << u8::from(dash.span(way, own.rect)[0] > 0.0))
        };
        own.area >= LEAST_DOT && near().next().is_some() && (0..DIRECTIONS).any(|way| sides(way) == 3)
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::checked;

    #[test]
    fn a_speck_in_an_even_row_is_a_dot() {
        checked("dot 1.6 20,40; again 5 21,0").shows("6 dot");
    }

    #[test]
    fn a_speck_in_a_stipple_is_a_dot() {
        checked("dot 1.6 40,40 49,42 44,49").shows("3 dot");
    }

    #[test]
    fn a_speck_at_the_edge_of_a_stipple_is_a_dot() {
        checked("dot 1.6 40,40 50,42 59,47").shows("3 dot");
    }

    #[test]
    fn the_corner_of_a_dashed_line_is_no_letter() {
        checked("dashes 44,11; line 3 20,20 152,20 152,220").shows("0 letter");
    }
}
