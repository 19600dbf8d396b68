//! Leads strokes across the breaks that faded ink leaves.

use super::Network;
use super::graph::{Arm, Phase};
use super::lead::Lead;
use crate::fit::{Emit, Goal};
use crate::geometry::{Px, Traced, Vector};

/// Two ends face each other if their directions differ by less than 50 degrees.
const FACING: f64 = 0.64;
/// How far an end may lie beside its partner's line, beyond the pen's half: in px, and as a share of the distance.
const ASIDE_PX: f64 = 1.0;
const ASIDE_SHARE: f64 = 0.25;
/// Breaks that differ by less than this share, plus a pixel, are the rhythm of a dashed line.
const RHYTHM: f64 = 0.25;
/// A break shorter than this, in px, is never deliberate.
const MIN_DASH_GAP: f64 = 2.5;
/// Only a stroke this long, in mm, is led into the side of another: letters stay clear of their neighbours.
const MIN_STEM_MM: f64 = 4.0;
/// A stroke that meets another at a smaller sine than this runs beside it, not into it.
const MIN_LANDING: f64 = 0.45;

#[derive(Debug, Clone, Copy)]
pub(super) struct LooseEnd {
    node: u32,
    at: Px,
    /// Pointing into the stroke. A fragment has none.
    lead: Option<Lead>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Break {
    ends: [LooseEnd; 2],
    /// The paper between them, in px.
    paper: f64,
    cost: f64,
}

impl Network {
    /// Joins the ends in `due` to the ends that face them, best first, and what is left to the strokes that it points at.
    pub(super) fn bridge(&mut self, due: &[u32], emit: Emit<'_>) {
        if self.settings.gap == 0.0 || due.iter().all(|&id| self.loose_end(id).is_none()) {
            return;
        }
        let mut ends: Vec<(Px, u32)> = std::mem::take(&mut self.loose);
        ends.clear();
        ends.extend(self.graph.nodes.ids().filter(|&id| self.is_loose(id)).map(|id| (self.graph.nodes[id].at, id)));
        ends.sort_unstable_by(|one, other| one.0.x.total_cmp(&other.0.x).then(one.1.cmp(&other.1)));

        let mut breaks: Vec<Break> = std::mem::take(&mut self.breaks);
        breaks.extend(due.iter().filter_map(|&id| self.best_break(id, &ends)).filter(|it| !self.is_dash(it, &ends)));
        breaks.sort_by(|one, other| other.cost.total_cmp(&one.cost));
        while let Some(found) = breaks.pop() {
            let [from, to] = found.ends;
            if self.is_loose(from.node) && self.is_loose(to.node) {
                // The stroke goes on from the other side of a fragment.
                let beyond: Option<u32> = to.lead.is_none().then(|| self.other_end(to.node));
                self.graph.add_edge([from.node, to.node], &[]);
                self.graph.dissolve(from.node);
                self.graph.dissolve(to.node);
                emit(Traced::Bridge { from: from.at, to: to.at });
                breaks.extend(beyond.and_then(|id| self.best_break(id, &ends)));
            }
        }
        (self.loose, self.breaks) = (ends, breaks);
        if self.settings.goal != Goal::Curves {
            due.iter().for_each(|&id| self.land(id, emit));
        }
    }

    fn is_loose(&self, id: u32) -> bool {
        self.graph.nodes.contains(id) && self.graph.nodes[id].is_workable() && self.graph.nodes[id].arms.len() < 2
    }

    fn loose_end(&self, id: u32) -> Option<LooseEnd> {
        let node = self.is_loose(id).then(|| &self.graph.nodes[id])?;
        Some(LooseEnd { node: id, at: node.at, lead: node.arms.first().and_then(|&arm| self.graph.lead(arm)) })
    }

    fn other_end(&self, id: u32) -> u32 {
        self.graph.nodes[id].arms.first().map_or(id, |&arm| self.graph.far_node(arm))
    }

    fn best_break(&self, id: u32, ends: &[(Px, u32)]) -> Option<Break> {
        let from: LooseEnd = self.loose_end(id)?;
        let reach: f64 = self.settings.gap + 2.0 * from.lead?.width + 3.0;
        let first: usize = ends.partition_point(|end| end.0.x < from.at.x - reach);
        let near = ends[first..].iter().take_while(|end| end.0.x <= from.at.x + reach);
        near.filter(|&&(at, other)| other != id && at.distance(from.at) <= reach)
            .filter_map(|&(_, other)| self.judge(from, self.loose_end(other)?))
            .min_by(|one, other| one.cost.total_cmp(&other.cost))
    }

    fn judge(&self, from: LooseEnd, to: LooseEnd) -> Option<Break> {
        let (lead, distance) = (from.lead?, from.at.distance(to.at));
        let is_own: bool = self.other_end(from.node) == to.node;
        if is_own && self.graph.length_within(self.graph.nodes[from.node].arms[0].edge, 4.0 * distance).is_some() {
            return None;
        }
        let aside = |lead: Lead, own: Px, other: Px| {
            let off: f64 = lead.line().offset(other).abs();
            let allowed: f64 = lead.width / 2.0 + ASIDE_PX + ASIDE_SHARE * distance;
            (off <= allowed && lead.direction.dot(other - own) < 1.0).then_some(off)
        };
        let back: f64 = match to.lead {
            Some(facing) if facing.direction.dot(lead.direction) > -FACING => return None,
            Some(facing) => aside(facing, to.at, from.at)?,
            None => lead.width,
        };
        let cost: f64 = distance + 2.0 * (aside(lead, from.at, to.at)? + back);
        // Between the ink of the two ends there must be only paper.
        let across: Vector = (to.at - from.at).unit();
        let leaves: f64 = self.ink.lasts(true, from.at, across, distance);
        let paper: f64 = self.ink.lasts(false, from.at + across * leaves, across, distance - leaves);
        let arrives: f64 = self.ink.lasts(true, to.at, -across, distance);
        let only_paper: bool =
            leaves + paper + arrives >= distance - 1.0 && !self.ink.is_area(from.at.lerp(to.at, 0.5));
        (only_paper && paper <= self.settings.gap).then_some(Break { ends: [from, to], paper, cost })
    }

    /// Whether the stroke on either side is a dash with a like break at its other end.
    fn is_dash(&self, found: &Break, ends: &[(Px, u32)]) -> bool {
        let pen: f64 = found.ends[0].lead.map_or(0.0, |lead| lead.width);
        let repeats = |end: &LooseEnd| {
            let beyond: Option<Break> = end.lead.and_then(|_| self.best_break(self.other_end(end.node), ends));
            beyond.is_some_and(|beyond| {
                beyond.ends[1].node != end.node
                    && beyond.ends[0].at.distance(end.at) <= self.dash_length()
                    && (beyond.paper - found.paper).abs() <= RHYTHM * found.paper + 1.0
            })
        };
        found.paper >= MIN_DASH_GAP.max(pen) && found.ends.iter().any(repeats)
    }

    /// Joins an end to the side of the stroke that it points at.
    fn land(&mut self, id: u32, emit: Emit<'_>) {
        let Some(LooseEnd { at, lead: Some(lead), .. }) = self.loose_end(id) else { return };
        let stem: Arm = self.graph.nodes[id].arms[0];
        let is_short: bool = self.graph.length_within(stem.edge, MIN_STEM_MM * self.settings.px_per_mm).is_some();
        if is_short && self.settings.goal == Goal::Primitives {
            return;
        }
        let (start, ahead) = (lead.line().project(at), -lead.direction);
        let leaves: f64 = self.ink.lasts(true, start, ahead, lead.width + 2.0);
        let paper: f64 = self.ink.lasts(false, start + ahead * leaves, ahead, self.settings.gap + 1.0);
        if paper == 0.0 || paper > self.settings.gap {
            return;
        }
        let hit: Px = start + ahead * (leaves + paper);
        let Some((edge, index)) = self.nearest_sample(hit).filter(|&(edge, _)| edge != stem.edge) else { return };
        let samples = &self.graph.edges[edge].samples;
        let (target, last) = (samples[index], samples.len() - 1);
        let along: Vector = (samples[last.min(index + 2)].at - samples[index.saturating_sub(2)].at).unit();
        if along.cross(ahead).abs() < MIN_LANDING || last < 4 {
            return;
        }
        let junction: u32 = self.graph.add_node(target.at, f64::from(target.width) / 2.0 + 0.5, Phase::Bridged);
        self.graph.split(edge, index, junction);
        self.graph.add_edge([id, junction], &[]);
        self.graph.dissolve(id);
        emit(Traced::Bridge { from: at, to: target.at });
    }

    /// The edge and index of the sample in whose ink `at` lies.
    fn nearest_sample(&mut self, at: Px) -> Option<(u32, usize)> {
        // Each search reads every edge, so a band gets only so many: noise has no end of them.
        self.searches_left = self.searches_left.checked_sub(1)?;
        let edges =
            self.graph.edges.ids().filter(|&edge| self.graph.edges[edge].bottom >= at.y - self.settings.max_width);
        let (distance, edge, index) = edges
            .flat_map(|edge| {
                self.graph.edges[edge].samples.iter().enumerate().map(move |(index, it)| (edge, index, it))
            })
            .filter(|(.., sample)| (sample.at.x - at.x).abs() <= self.settings.max_width)
            .map(|(edge, index, sample)| (sample.at.distance(at), edge, index))
            .min_by(|one, other| one.0.total_cmp(&other.0))?;
        (distance <= f64::from(self.graph.edges[edge].samples[index].width) + 1.5).then_some((edge, index))
    }
}
