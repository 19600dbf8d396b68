//! Leads strokes across the breaks that faded ink leaves.

use super::Network;
use super::graph::Phase;
use super::lead::Lead;
use crate::geometry::mended::{Event, Mended};
use crate::geometry::pen::RAGGED;
use crate::geometry::{Goal, Px};

/// The least cosine between two strokes that continue each other, and how far aside they may be as a share of their
/// distance. A drafted line breaks on its way; a contour may break in a hairpin.
const STRAIGHT_ON: [f64; 2] = [0.64, 0.25];
const ROUND_A_BEND: [f64; 2] = [-0.4, 0.55];
/// A stroke shorter than this many widths, plus a speck, is a fragment whose direction means nothing.
const FRAGMENT_WIDTHS: f64 = 1.5;
/// A break is walked in steps of this many px, which miss no pixel in the way.
const STEP: f64 = 0.5;
/// A stroke may close on itself only if it is this many times as long as the break. A shorter one is a hook or a C.
const RING_BREAKS: f64 = 4.0;
/// In choosing a partner, each px to the side counts as this many ahead.
const ASIDE_COST: f64 = 2.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct LooseEnd {
    pub(super) node: u32,
    pub(super) at: Px,
    /// Pointing into the stroke.
    pub(super) lead: Option<Lead>,
    /// Too short for its direction to speak against a stroke that points at it.
    is_fragment: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Break {
    pub(super) ends: [LooseEnd; 2],
    /// The paper between them, in px.
    pub(super) paper: f64,
    cost: f64,
}

impl Network {
    /// Joins the ends in `due` to the ends that face them, best first, and what is left to the strokes that it points
    /// at.
    pub(super) fn bridge(&mut self, due: &[u32], out: &mut Mended) {
        if self.settings.gap == 0.0 || !due.iter().any(|&id| self.is_loose(id)) {
            return;
        }
        let mut ends = std::mem::take(&mut self.loose);
        ends.clear();
        ends.extend(self.graph.nodes.iter().filter(|(_, node)| node.is_loose()).map(|(id, node)| (node.at, id)));
        ends.sort_unstable_by(|one, other| one.0.x.total_cmp(&other.0.x).then(one.1.cmp(&other.1)));

        let mut breaks = std::mem::take(&mut self.breaks);
        breaks.extend(due.iter().filter_map(|&id| self.best_break(id, &ends)));
        breaks.sort_unstable_by(|one, other| {
            other.cost.total_cmp(&one.cost).then(one.ends[0].node.cmp(&other.ends[0].node))
        });
        while let Some(found) = breaks.pop() {
            let [from, to] = found.ends;
            if !(self.is_loose(from.node) && self.is_loose(to.node)) {
                breaks.extend(self.best_break(from.node, &ends));
            } else if self.is_dash(&found, &ends) {
                self.mark_dashes(&found);
            } else {
                // A short stroke that had no direction to speak of has one now, and may go on at its other end.
                let beyond = [from, to].map(|end| self.other_end(end.node));
                self.graph.add_bridge([from.node, to.node], from.lead.map_or(1.0, |lead| lead.width));
                self.graph.dissolve(from.node);
                self.graph.dissolve(to.node);
                out.events.push(Event::Bridge { from: from.at, to: to.at });
                let was_tried = |id: &u32| self.graph.nodes[*id].phase >= Phase::Bridged;
                breaks.extend(beyond.into_iter().filter(was_tried).filter_map(|id| self.best_break(id, &ends)));
            }
        }
        (self.loose, self.breaks) = (ends, breaks);
        if self.settings.goal != Goal::Curves {
            self.land_all(due, out);
        }
    }

    fn is_loose(&self, id: u32) -> bool {
        self.graph.nodes.contains(id) && self.graph.nodes[id].is_loose()
    }

    pub(super) fn loose_end(&self, id: u32) -> Option<LooseEnd> {
        let node = self.is_loose(id).then(|| &self.graph.nodes[id])?;
        let lead = node.arms.first().and_then(|&arm| self.graph.lead(arm));
        let is_short = |lead: Lead| {
            self.graph.length_within(node.arms[0].id(), FRAGMENT_WIDTHS * lead.width + self.settings.speck).is_some()
        };
        Some(LooseEnd { node: id, at: node.at, lead, is_fragment: lead.is_none_or(is_short) })
    }

    pub(super) fn other_end(&self, id: u32) -> u32 {
        self.graph.nodes[id].arms.first().map_or(id, |&arm| self.graph.far_node(arm))
    }

    pub(super) fn best_break(&self, id: u32, ends: &[(Px, u32)]) -> Option<Break> {
        let from = self.loose_end(id)?;
        let reach = self.settings.gap + 2.0 * (from.lead?.width + self.settings.speck) + 2.0;
        let first = ends.partition_point(|end| end.0.x < from.at.x - reach);
        let near = ends[first..].iter().take_while(|end| end.0.x <= from.at.x + reach);
        near.filter(|&&(at, other)| other != id && at.is_within(reach, from.at))
            .filter_map(|&(_, other)| self.judge(from, self.loose_end(other)?))
            .min_by(|one, other| one.cost.total_cmp(&other.cost))
    }

    fn judge(&self, from: LooseEnd, to: LooseEnd) -> Option<Break> {
        let (lead, distance) = (from.lead?, from.at.distance(to.at));
        let is_own = self.other_end(from.node) == to.node;
        if is_own
            && self.graph.length_within(self.graph.nodes[from.node].arms[0].id(), RING_BREAKS * distance).is_some()
        {
            return None;
        }
        let [facing, aside_share] = if self.settings.goal == Goal::Curves { ROUND_A_BEND } else { STRAIGHT_ON };
        let aside = |lead: Lead, own: Px, other: Px| {
            let off = lead.line().offset(other).abs();
            let allowed = lead.width / 2.0 + RAGGED + aside_share * distance;
            (off <= allowed && lead.direction.dot(other - own) < lead.width).then_some(off)
        };
        let back: f64 = match to.lead.filter(|_| !to.is_fragment) {
            Some(other) if other.direction.dot(lead.direction) > -facing => return None,
            Some(other) => aside(other, to.at, from.at)?,
            None => lead.width,
        };
        let cost = distance + ASIDE_COST * (aside(lead, from.at, to.at)? + back);
        let paper = self.paper_between(from.at, to.at, lead.width)?;
        (paper <= self.settings.gap).then_some(Break { ends: [from, to], paper, cost })
    }

    /// The longest stretch without ink in the way of a stroke, unless an area or another line lies across it.
    fn paper_between(&self, from: Px, to: Px, width: f64) -> Option<f64> {
        let (ahead, steps) = ((to - from).unit(), (from.distance(to) / STEP) as u32);
        let (aside, too_wide) = (ahead.perpendicular(), width + 2.0 * self.settings.speck + 2.0);
        let (mut run, mut longest, mut inked) = (0u32, 0u32, 0u32);
        for at in (1..steps).map(|step| from + ahead * (f64::from(step) * STEP)) {
            let across = || self.ink.lasts(true, at, aside, too_wide) + self.ink.lasts(true, at, -aside, too_wide);
            if self.ink.is_area(at) || longest > 0 && across() >= too_wide {
                return None;
            }
            // A ragged tip may reach furthest at either edge.
            run = if [0.0, -1.0, 1.0].iter().any(|&side| self.ink.is_line(at + aside * side)) { 0 } else { run + 1 };
            (longest, inked) = (longest.max(run), inked + u32::from(run == 0));
        }
        // More ink than two tips and a speck is a stroke of its own.
        (f64::from(inked) * STEP <= too_wide).then_some(f64::from(longest) * STEP)
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::mended;

    #[test]
    fn a_short_break_is_bridged() {
        mended("preset parcels; line 3 20,40 180,40; erase 100,30 104,50").shows("1 bridge; 2 end");
    }

    #[test]
    fn a_long_break_is_not_bridged() {
        mended("preset parcels; line 3 20,40 180,40; erase 100,30 140,50").shows("0 bridge; 4 end");
    }

    #[test]
    fn ends_that_pass_each_other_are_not_joined() {
        mended("preset parcels; line 2 20,40 100,40; line 2 101,44 180,44").shows("0 bridge");
    }

    #[test]
    fn ends_that_do_not_face_each_other_are_not_joined() {
        mended("preset parcels; line 3 20,40 100,40; line 3 106,43 134,120").shows("0 bridge");
    }

    #[test]
    fn a_contour_may_break_in_a_bend() {
        mended("preset contours; line 2 20,20 100,50 20,134; erase 97,10 110,100").shows("1 bridge; 2 end");
    }

    #[test]
    fn the_direction_of_a_crumb_does_not_keep_it_out_of_its_line() {
        mended("preset parcels; line 3 20,40 94,40; line 2 101,38 101,43; line 3 108,40 180,40; rough 73")
            .shows("2 end");
    }

    #[test]
    fn a_small_hook_is_not_closed_on_itself() {
        mended("preset contours; line 2 50,50 56,52 56,53 50,55").shows("0 bridge");
    }

    #[test]
    fn no_bridge_leads_across_another_line() {
        mended("preset contours; line 2 20,60 95,60; line 2 105,60 180,60; line 3 100,20 100,100").shows("0 bridge");
    }

    #[test]
    fn a_line_goes_on_from_crumb_to_crumb() {
        mended("preset parcels; line 2 20,40 90,40; dashes 1,4; line 2 90,40 113,40; solid; line 2 113,40 200,40")
            .shows("2 end");
    }
}
