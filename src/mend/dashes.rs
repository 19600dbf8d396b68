//! Tells the breaks of a dashed line from those of a faded one, by their rhythm.

use super::Network;
use super::gaps::{Break, LooseEnd};
use super::pace::longest_dash;
use crate::geometry::Px;

/// Breaks that differ by less than this share, plus a pixel, are in rhythm.
const RHYTHM: f64 = 0.25;
/// A break shorter than this, in mm, or than the pen is wide, is never deliberate.
const MIN_DASH_GAP_MM: f64 = 0.35;
/// Edge noise alone breaks a line thinner than this, in px, so often that two like breaks mean nothing. Its dashes must
/// be alike too, unless the breaks are longer than noise makes them.
const FRAIL_WIDTH: f64 = 2.4;
const NOISE_BREAK: f64 = 7.5;

impl Network {
    /// Whether the strokes on either side are dashes with like breaks beyond them.
    pub(super) fn is_dash(&self, found: &Break, ends: &[(Px, u32)]) -> bool {
        let pen = found.ends[0].lead.map_or(0.0, |lead| lead.width);
        if found.paper < pen.max(MIN_DASH_GAP_MM * self.settings.px_per_mm) {
            return false;
        }
        let [one, other] = &found.ends;
        if found.ends.iter().filter_map(|end| self.stroke(end)).any(|edge| self.graph.edges[edge].is_dash) {
            return true;
        }
        let repeat = |end: &LooseEnd| self.break_beyond(end, ends).filter(|it| in_rhythm(it.paper, found.paper));
        if pen >= FRAIL_WIDTH || found.paper >= NOISE_BREAK {
            return repeat(one).or_else(|| repeat(other)).is_some();
        }
        let starts_row = |end: &LooseEnd| {
            repeat(end)
                .is_some_and(|Break { ends: [_, next], .. }| self.are_alike(end, &next) && repeat(&next).is_some())
        };
        found.ends.iter().any(starts_row)
            || self.are_alike(one, other) && repeat(one).and_then(|_| repeat(other)).is_some()
    }

    /// The dashes above will have left the graph when the last breaks of their line are judged.
    pub(super) fn mark_dashes(&mut self, Break { ends: [one, other], .. }: &Break) {
        if self.are_alike(one, other) {
            let edges = [self.stroke(one), self.stroke(other)];
            edges.into_iter().flatten().for_each(|edge| self.graph.edges[edge].is_dash = true);
        }
    }

    fn stroke(&self, end: &LooseEnd) -> Option<u32> {
        self.graph.nodes[end.node].arms.first().map(|arm| arm.id())
    }

    fn are_alike(&self, one: &LooseEnd, other: &LooseEnd) -> bool {
        let length = |end: &LooseEnd| end.at.distance(self.graph.nodes[self.other_end(end.node)].at);
        in_rhythm(length(one), length(other))
    }

    /// The break at the other end of a stroke that is short enough for a dash.
    fn break_beyond(&self, end: &LooseEnd, ends: &[(Px, u32)]) -> Option<Break> {
        let beyond = end.lead.and_then(|_| self.best_break(self.other_end(end.node), ends))?;
        let is_short = beyond.ends[0].at.is_within(longest_dash(&self.settings), end.at);
        (is_short && beyond.ends[1].node != end.node).then_some(beyond)
    }
}

fn in_rhythm(one: f64, other: f64) -> bool {
    (one - other).abs() <= RHYTHM * other + 1.0
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::mended;

    #[test]
    fn breaks_in_rhythm_are_left_open() {
        mended("preset parcels; line 3 20,40 206,40; erase 47,30 52,50; again 4 32,0").shows("0 bridge");
    }

    #[test]
    fn breaks_too_short_to_be_meant_are_bridged_even_in_rhythm() {
        mended("preset parcels; dashes 22,6; line 3 20,40 220,40").shows("2 end");
    }

    #[test]
    fn two_like_breaks_in_a_hairline_are_chance() {
        mended("preset contours; line 2 20,40 240,40; erase 100,30 106,50; erase 129,30 135,50").shows("2 end");
    }

    #[test]
    fn a_row_of_like_dashes_in_a_hairline_is_left_open() {
        mended("preset parcels; line 2 20,40 206,40; erase 47,30 52,50; again 4 32,0").shows("0 bridge");
    }

    #[test]
    fn the_last_break_of_an_upright_line_remembers_its_rhythm() {
        mended("preset parcels; line 3 40,20 40,448; erase 30,79 50,84; again 5 0,64").shows("0 bridge");
    }
}
