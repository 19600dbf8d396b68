//! Leads a stroke that has faded just short of another into its side.

use super::LOOK_AROUND;
use super::Network;
use super::gaps::LooseEnd;
use super::graph::{Edge, Extent, Phase};
use crate::geometry::arm::Arm;
use crate::geometry::mended::{Event, Mended};
use crate::geometry::pen::RAGGED;
use crate::geometry::{Px, Vector};

/// A stroke that meets another at a smaller sine than this runs beside it, not into it.
const MIN_SINE: f64 = 0.4;
/// The landing place is near the stroke's line rather than near its end: distance ahead counts this much.
const AHEAD_COST: f64 = 0.3;
/// Samples on either side that give the direction of the other stroke.
const SIDE_SAMPLES: usize = 3;

/// The width of a column of the index, in px.
const COLUMN: f64 = 64.0;

/// The edges that reach into some rows, by column. Filled only when a stroke has somewhere to land.
#[derive(Debug, Default)]
pub(super) struct EdgeIndex {
    rows: [f64; 2],
    is_filled: bool,
    columns: Vec<Vec<u32>>,
}

impl EdgeIndex {
    fn add(&mut self, id: u32, extent: Extent) {
        if extent.bottom >= self.rows[0] && extent.top <= self.rows[1] {
            let [first, last] = [extent.left, extent.right].map(|x| (x / COLUMN) as usize);
            self.columns.resize_with(self.columns.len().max(last + 1), Vec::new);
            self.columns[first..=last].iter_mut().for_each(|column| column.push(id));
        }
    }
}

impl Network {
    pub(super) fn land_all(&mut self, due: &[u32], out: &mut Mended) {
        let margin = self.settings.gap + LOOK_AROUND * (self.settings.max_width + self.settings.speck);
        let rows = due.iter().map(|&id| self.graph.nodes[id].at.y);
        self.index.rows =
            rows.fold([f64::MAX, f64::MIN], |[top, bottom], y| [top.min(y - margin), bottom.max(y + margin)]);
        self.index.is_filled = false;
        due.iter().for_each(|&id| self.land(id, out));
    }

    fn land(&mut self, id: u32, out: &mut Mended) {
        let Some(LooseEnd { at, lead: Some(lead), .. }) = self.loose_end(id) else { return };
        let (start, ahead) = (lead.line().project(at), -lead.direction);
        let gap = self.settings.gap;
        // Both edges of the stroke as well as its middle, since a faded tip is ragged.
        let reaches = [0.0, -0.5, 0.5].map(|side: f64| {
            let from = start + ahead.perpendicular() * (side * lead.width);
            let leaves = self.ink.lasts(true, from, ahead, lead.width).max(lead.width / 2.0 + 0.5);
            let paper = self.ink.lasts(false, from + ahead * leaves, ahead, self.settings.gap + 1.0);
            if paper <= gap { leaves + paper } else { f64::INFINITY }
        });
        let Some(reach) = reaches.into_iter().reduce(f64::min).filter(|reach| reach.is_finite()) else { return };
        let stem = self.graph.nodes[id].arms[0];
        let Some((edge, index)) = self.landing_place(start, ahead, reach, stem) else { return };

        let Edge { samples, ends, is_dash, .. } = &self.graph.edges[edge];
        if *is_dash && self.graph.edges[stem.id()].is_dash {
            return;
        }
        let (target, last) = (samples[index].unpack(), samples.len() - 1);
        let beside = [
            index.checked_sub(SIDE_SAMPLES).map_or(ends[0].origin, |index| samples[index].at()),
            if index + SIDE_SAMPLES <= last { samples[index + SIDE_SAMPLES].at() } else { ends[1].origin },
        ];
        let is_across = beside.iter().any(|&other| (other - target.at).unit().cross(ahead).abs() >= MIN_SINE);
        let at_junction = ends.iter().any(|end| {
            self.graph.nodes[end.node].arms.len() > 2 && end.origin.distance(target.at) <= 2.0 * end.depth + 1.0
        });
        if !at_junction && !is_across {
            return;
        }
        let junction = self.graph.add_node(target.at, f64::from(target.width) / 2.0 + RAGGED, Phase::Bridged);
        let rest = self.graph.split(edge, index, junction);
        self.index.add(rest, self.graph.edges[rest].extent);
        self.graph.add_bridge([id, junction], lead.width);
        self.graph.dissolve(id);
        // It may have landed just short of the other stroke's own end.
        self.prune(junction);
        out.events.push(Event::Bridge { from: at, to: target.at });
    }

    /// The edge and the index of the sample that a ray runs into, having met ink `reach` from its start.
    fn landing_place(&mut self, start: Px, ahead: Vector, reach: f64, stem: Arm) -> Option<(u32, usize)> {
        let (edges, index) = (&self.graph.edges, &mut self.index);
        if !std::mem::replace(&mut index.is_filled, true) {
            index.columns.iter_mut().for_each(Vec::clear);
            edges.iter().for_each(|(id, edge)| index.add(id, edge.extent));
        }
        let (hit, around) = (start + ahead * reach, self.settings.max_width + 2.0 * self.settings.speck);
        let [first, last] = [hit.x - around, hit.x + around].map(|x| (x / COLUMN) as usize);
        let near = index.columns.iter().take(last + 1).skip(first).flatten().copied().filter(|&id| {
            let Extent { left, right, top, bottom } = edges[id].extent;
            let is_near =
                (top - around..=bottom + around).contains(&hit.y) && (left - around..=right + around).contains(&hit.x);
            is_near && id != stem.id() && edges.contains(id)
        });
        near.flat_map(|id| {
            edges[id].samples.iter().enumerate().map(move |(index, sample)| (id, index, sample.unpack()))
        })
        .filter_map(|(id, index, sample)| {
            let (along, aside) = (ahead.dot(sample.at - start), ahead.cross(sample.at - start).abs());
            // The ink that was met may be the stub of this very stroke, pruned as a spur.
            let depth = f64::from(sample.width) + 2.0 * self.settings.speck + 1.0;
            let is_met = along > 0.0 && along <= reach + depth && aside <= f64::from(sample.width) + RAGGED;
            is_met.then_some((aside + AHEAD_COST * along, id, index))
        })
        .min_by(|one, other| one.0.total_cmp(&other.0))
        .map(|(_, id, index)| (id, index))
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::mended;

    #[test]
    fn a_line_that_fades_short_of_another_lands_on_it() {
        mended("preset parcels; line 3 20,40 180,40; line 3 100,47 100,120").shows("1 tee; 1 bridge");
    }

    #[test]
    fn a_broad_pen_was_meant_to_stop() {
        mended("preset contours; line 3 20,40 180,40; line 8 100,49 100,120").shows("0 junction");
    }

    #[test]
    fn a_line_that_runs_beside_another_does_not_land() {
        mended("preset parcels; line 2 20,40 220,40; line 2 119,43 20,68").shows("0 junction");
    }

    #[test]
    fn a_short_stroke_does_not_land() {
        mended("preset contours; line 3 20,40 180,40; line 3 100,47 100,62").shows("0 junction");
    }

    #[test]
    fn a_short_stroke_lands_as_the_fourth_arm_of_a_crossing() {
        mended("preset parcels; line 3 20,60 180,60; line 3 100,10 100,60; line 3 100,66 100,89").shows("1 cross");
    }

    #[test]
    fn a_ragged_tip_reaches_as_far_as_either_edge() {
        mended("preset parcels; line 3 20,40 180,87; line 5 100,73 100,160").shows("1 tee; 1 bridge");
    }

    #[test]
    fn a_dash_does_not_land_on_the_next() {
        mended("preset parcels; line 2 20,40 206,40; erase 47,30 52,50; again 4 32,0").shows("0 bridge");
    }
}
