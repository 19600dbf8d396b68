//! Removes the branches that thinning grows into bumps and corners.

use smallvec::SmallVec;

use super::Network;
use crate::geometry::arm::Arm;
use crate::geometry::pen::NEXT_PIXEL;

/// A square corner's branch stands 0.4 radii out of the junction's disc, an arrowhead's barb up to this many.
const CORNER_SHARE: f64 = 0.8;

/// A speck that clings to a stroke by its corner stands out by up to this many times its size.
const SPECK_DIAGONAL: f64 = 1.3;

/// At this many radii from the junction, a short stroke of the pen still has that share of the junction's depth, where
/// a corner has narrowed to less. It is kept if it stands out by more than edge noise, in px.
const NECK: f64 = 0.8;
const STUB_SHARE: f64 = 0.62;
const MIN_STUB: f64 = 2.0;
/// A branch more than this many times as long as a spur may stand out is a hook, however near its tip.
const HOOKED: f64 = 1.5;

impl Network {
    pub(super) fn prune(&mut self, id: u32) {
        // A node may have settled since it was put down for another look.
        if self.graph.nodes[id].arms.len() < 3 || !self.graph.nodes[id].is_workable() {
            return;
        }
        let arms = self.graph.nodes[id].arms.iter();
        let mut spurs: SmallVec<[(f64, Arm); 4]> = arms.filter_map(|&arm| Some((self.spur_reach(arm)?, arm))).collect();
        if spurs.len() == self.graph.nodes[id].arms.len() {
            // Nothing but spurs: the longest two are the mark itself.
            spurs.sort_by(|one, other| one.0.total_cmp(&other.0));
            spurs.truncate(spurs.len() - 2);
        }
        for (_, arm) in spurs {
            let tip = self.graph.far_node(arm);
            self.graph.remove_edge(arm.id());
            self.graph.nodes.remove(tip);
        }
        match self.graph.nodes[id].arms[..] {
            // A fork that lost both prongs may be a spur in its turn.
            [arm] => {
                let root = self.graph.far_node(arm);
                if self.graph.nodes[root].is_workable() && self.graph.nodes[root].arms.len() > 2 {
                    self.again.push(root);
                }
            }
            _ => self.graph.dissolve(id),
        }
    }

    /// How far the ink of an arm stands out of its junction's disc, if that is too little to be a stroke.
    fn spur_reach(&self, arm: Arm) -> Option<f64> {
        let (root, tip) = (self.graph.end(arm), &self.graph.nodes[self.graph.far_node(arm)]);
        if tip.arms.len() != 1 || !tip.is_workable() {
            return None;
        }
        let speck = SPECK_DIAGONAL * self.settings.speck;
        let allowed = (CORNER_SHARE * root.depth + 1.0).max(speck);
        self.graph.length_within(arm.id(), HOOKED * (allowed + root.depth))?;
        let reach = root.origin.distance(tip.at) + tip.radius - root.depth;
        let neck = root.origin + (tip.at - root.origin).unit() * (NECK * root.depth);
        // What is left between an arrowhead and the line that it points at.
        let way = (tip.at - root.origin).unit();
        let leads_to_area = self.ink.is_area(tip.at + way * (self.ink.lasts(true, tip.at, way, allowed) + NEXT_PIXEL));
        let is_stub = || {
            let depth = self.ink.depth(neck, root.depth);
            // Ink far deeper than one of its strokes is wide is an arrowhead, and this its barb.
            let mut leads = self.graph.nodes[root.node].arms.iter().filter_map(|&arm| self.graph.lead(arm));
            reach > MIN_STUB
                && leads.all(|lead| lead.width > root.depth)
                && depth >= STUB_SHARE * root.depth
                && 2.0 * depth * SPECK_DIAGONAL > speck
        };
        (reach <= allowed && !(leads_to_area && reach > MIN_STUB) && !is_stub()).then_some(reach)
    }
}
