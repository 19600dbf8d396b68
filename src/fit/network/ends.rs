//! Free ends and dots, which thinning eats into and the ink restores.

use std::f64::consts::PI;

use super::Network;
use super::graph::{Arm, Node};
use super::ink::Blot;
use crate::fit::Emit;
use crate::geometry::{Px, Sample, Traced, Vector};

/// A pen's round tip has narrowed by more than this, in px, at its last pixel; a square end has not.
const SQUARE_END: f64 = 0.6;

impl Network {
    /// Reports and removes the node's component if it is only a dot, or drops it if it is a speck. Returns whether it did.
    pub(super) fn take_dot(&mut self, id: u32, emit: Emit<'_>) -> bool {
        let node: &Node = &self.graph.nodes[id];
        let (arm, far) = node.arms.first().map_or((None, id), |&arm| (Some(arm), self.graph.far_node(arm)));
        let other: &Node = &self.graph.nodes[far];
        if node.arms.len() > 1 || other.arms.len() > 1 || !other.is_workable() {
            return false;
        }
        let depth: f64 = node.radius.max(other.radius);
        let short = |limit: f64| arm.is_none_or(|arm| self.graph.length_within(arm.edge, limit).is_some());
        if !short(depth + 1.0 + self.settings.speck) {
            return false;
        }
        let limit = (2.0 * self.settings.max_width) as u32;
        let blot: Option<Blot> = self.ink.blot(node.at.lerp(other.at, 0.5), limit).or(self.ink.blot(node.at, limit));
        match blot {
            Some(blot) if blot.size <= self.settings.speck || blot.touches_area => {}
            Some(blot) if short(depth + 1.0) => {
                emit(Traced::Dot { at: blot.centre, diameter: 2.0 * (blot.area / PI).sqrt() })
            }
            _ => return false,
        }
        if let Some(arm) = arm {
            self.graph.remove_edge(arm.edge);
            self.graph.nodes.remove(far);
        }
        self.graph.nodes.remove(id);
        true
    }

    /// Moves a free end to where the pen stopped, and drops the hook before it. Returns whether it ends on an area.
    pub(super) fn extend(&mut self, id: u32) -> bool {
        let arm: Arm = self.graph.nodes[id].arms[0];
        let tip: Px = self.graph.nodes[id].at;
        let Some(lead) = self.graph.lead(arm) else { return false };
        let in_hook = |sample: &&Sample| sample.at.distance(tip) < lead.width / 2.0;
        let hook: usize = self.graph.outwards(arm).take_while(in_hook).count();
        let [Some(base), Some(_)] =
            [0, 1].map(|step| self.graph.outwards(arm).nth(hook + step).map(|sample| sample.at))
        else {
            return false;
        };

        let ahead: Vector = -lead.direction;
        let base: Px = if lead.line().offset(base).abs() < 0.5 { lead.line().project(base) } else { base };
        // One-pixel strokes hold together only by their corners, so a ray may slip out early.
        let skeleton: f64 = ahead.dot(tip - base).max(0.0);
        let inked: f64 =
            skeleton + self.ink.lasts(true, base + ahead * skeleton, ahead, 2.0 * lead.width + self.settings.speck);
        let on_area: bool = self.ink.is_area(base + ahead * (inked + 0.75));
        let (last, across) = (base + ahead * (inked - 0.5), ahead.perpendicular());
        let last_width: f64 =
            self.ink.lasts(true, last, across, lead.width) + self.ink.lasts(true, last, -across, lead.width);
        let cap: f64 = if on_area || last_width >= lead.width - SQUARE_END { 0.0 } else { lead.width / 2.0 };
        self.graph.nodes[id].at = base + ahead * (inked - cap).max(0.0);
        self.graph.shorten(arm, hook);
        on_area
    }
}
