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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{FitSettings, Goal, Px};
    use crate::mend::graph::Phase;
    use crate::pipeline::sketch::mended;

    #[test]
    fn a_bump_on_an_edge_grows_no_branch() {
        mended("line 6 20,40 180,40; dot 3 100,46").shows("0 junction; 2 end");
    }

    #[test]
    fn a_mark_that_is_all_spurs_keeps_its_two_longest() {
        mended("line 4 50,50 54,50; line 4 46,46 50,50 46,54").shows("2 end");
    }

    #[test]
    fn a_spur_that_forks_goes_with_its_prongs() {
        mended("preset parcels; line 12 20,40 180,40; box 98,40 102,47; line 2 96,50 100,45 104,50; rough 68")
            .shows("0 junction");
    }

    #[test]
    fn the_stub_between_an_arrowhead_and_its_line_is_kept() {
        mended("line 6 120,20 120,120; line 3 20,70 120,70; fill 118,70 75,57 75,83").shows("1 tee");
    }

    #[test]
    fn a_short_tick_of_the_same_pen_is_kept() {
        mended("line 6 20,40 180,40; line 6 100,40 100,47").shows("1 tee");
    }

    #[test]
    fn the_barbs_of_an_arrowhead_are_no_ticks() {
        mended("line 2 20,40 170,40; fill 175,40 158,32 158,48").shows("0 junction");
    }

    #[test]
    fn a_hook_is_kept_however_near_its_tip() {
        mended("line 2 20,40 180,40; line 2 100,40 100,50 104,50 104,44").shows("1 tee");
    }

    #[test]
    fn a_speck_that_clings_to_a_fine_line_is_no_branch() {
        mended("line 2 20,40 180,40; box 100,41 102,46").shows("0 junction");
    }

    #[test]
    fn a_square_corner_grows_no_branch() {
        mended("box 20,20 120,33; box 107,20 120,120; rough 10").shows("0 junction");
    }

    #[test]
    fn a_node_that_has_settled_keeps_the_arms_that_it_was_handed_on_with() {
        let settings = FitSettings {
            goal: Goal::Primitives,
            tolerance: 1.1,
            gap: 5.0,
            speck: 4.0,
            max_width: 14.0,
            px_per_mm: 12.0,
        };
        for (phase, arms) in [(Phase::Pruned, 0), (Phase::Settled, 3)] {
            let mut network = Network::new(100, settings);
            let root = network.graph.add_node(Px::new(50.0, 50.0), 3.0, phase);
            for (x, y) in [(10.0, 50.0), (90.0, 50.0), (50.0, 53.0)] {
                let tip = network.graph.add_node(Px::new(x, y), 1.0, Phase::Pruned);
                network.graph.add_edge([root, tip], &[]);
            }
            network.prune(root);
            assert_eq!(
                network.graph.nodes.iter().filter(|(id, _)| *id == root).map(|it| it.1.arms.len()).sum::<usize>(),
                arms
            );
        }
    }
}
