//! Free ends and dots, which thinning eats into and the ink restores.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::Network;
use crate::geometry::approx::{Fit, Model, Moments};
use crate::geometry::mended::{Event, Mended};
use crate::geometry::pen::NEXT_PIXEL;
use crate::geometry::{Px, Sample, Vector};

/// A pen's round tip has narrowed by more than this, in px, at its last pixel; a square end has not.
const SQUARE_END: f64 = 0.6;
/// How far a round pen may plot beyond a square end, in px.
const OVERHANG: f64 = 2.0;

/// Ink this much shallower than the pen, in px, is beyond the end of the stroke.
const HOOK_DEPTH: f64 = 1.2;
/// An end that is further from the stroke's line than these px and that share of its width is on a bend. It takes its
/// direction from the last width of the stroke, or from so many px if that is more.
const STRAIGHT: [f64; 2] = [0.5, 1.0 / 16.0];
const MIN_BASELINE: f64 = 4.0;
/// A dot on a junction is at least this wide, in mm.
const MIN_DOT_MM: f64 = 0.6;
/// Its rim is sought in this many directions and found in at least that many, within so many depths. It is round to
/// these px plus that share of its radius.
const RAYS: u32 = 24;
const MIN_RIM: usize = 9;
const RIM_DEPTHS: f64 = 1.4;
const RIM_NOISE: f64 = 0.3;
const RIM_SHARE: f64 = 0.04;

impl Network {
    /// Removes the node's component if it is a blot or a speck, and no stroke. Returns whether it did.
    pub(super) fn drop_blot(&mut self, id: u32) -> bool {
        let node = &self.graph.nodes[id];
        let (arm, far) = node.arms.first().map_or((None, id), |&arm| (Some(arm), self.graph.far_node(arm)));
        let other = &self.graph.nodes[far];
        if node.arms.len() > 1 || other.arms.len() > 1 || !other.is_workable() {
            return false;
        }
        let depth = node.radius.max(other.radius);
        let short = |limit: f64| arm.is_none_or(|arm| self.graph.length_within(arm.id(), limit).is_some());
        if !short(depth + 1.0 + self.settings.speck) {
            return false;
        }
        if let Some(arm) = arm {
            self.graph.remove_edge(arm.id());
            self.graph.nodes.remove(far);
        }
        self.graph.nodes.remove(id);
        true
    }

    /// Reports the dot that a drafter sets on a junction: ink deeper than its arms explain, and round between them.
    pub(super) fn report_junction_dot(&self, id: u32, out: &mut Mended) {
        let node = &self.graph.nodes[id];
        let depth = self.ink.depth(node.at, node.radius);
        if 2.0 * depth < MIN_DOT_MM * self.settings.px_per_mm {
            return;
        }
        let widest =
            node.arms.iter().filter_map(|&arm| self.graph.lead(arm)).map(|lead| lead.width).fold(0.0, f64::max);
        let rays = (0..RAYS).map(|ray| Vector::from_angle(f64::from(ray) * TAU / f64::from(RAYS)));
        let rim: SmallVec<[Sample; RAYS as usize]> = rays
            .map(|way| (way, self.ink.lasts(true, node.at, way, 2.0 * depth)))
            .filter(|&(_, reach)| reach <= RIM_DEPTHS * depth)
            .map(|(way, reach)| Sample::new(node.at + way * reach, 0.0, 1.0))
            .collect();
        if rim.len() >= MIN_RIM
            && let Some(Fit { model: Model::Circle { centre, radius }, error }) =
                Moments::of(&rim, node.at).circle(node.at)
            && radius >= widest
            && radius <= RIM_DEPTHS * depth
            && error <= (RIM_NOISE + RIM_SHARE * radius).powi(2) * rim.len() as f64
        {
            out.events.push(Event::Dot { at: centre, diameter: 2.0 * radius });
        }
    }

    /// Moves a free end to where the pen stopped, and drops the hook before it. Returns whether it ends on an area.
    pub(super) fn extend(&mut self, id: u32) -> bool {
        let arm = self.graph.nodes[id].arms[0];
        let tip = self.graph.nodes[id].at;
        let Some(lead) = self.graph.lead(arm) else { return false };
        // Past the middle of the pen's tip the skeleton is a hook, which runs into a bump or a corner of the ink.
        let in_hook = |sample: &Sample| {
            sample.at.distance(tip) < lead.width
                && self.ink.depth(sample.at, lead.width) < lead.width / 2.0 - HOOK_DEPTH
        };
        let hook = self.graph.outwards(arm).take_while(in_hook).count();
        let Some(base) = self.graph.outwards(arm).nth(hook).map(|sample| sample.at) else { return false };
        let is_behind = |at: &Px| at.distance(base) >= lead.width.max(MIN_BASELINE);
        let behind = self.graph.outwards(arm).skip(hook).map(|sample| sample.at).find(is_behind);
        let is_straight = [Some(base), behind]
            .iter()
            .flatten()
            .all(|&at| lead.line().offset(at).abs() <= STRAIGHT[0] + STRAIGHT[1] * lead.width);
        let (base, ahead): (Px, Vector) = match behind {
            _ if is_straight => (lead.line().project(base), -lead.direction),
            Some(behind) => (base, (base - behind).unit()),
            None => (base, -lead.direction),
        };
        // One-pixel strokes hold together only by their corners, so a ray may slip out early.
        let skeleton = if ahead.cross(tip - base).abs() <= 1.0 { ahead.dot(tip - base).max(0.0) } else { 0.0 };
        let inked =
            skeleton + self.ink.lasts(true, base + ahead * skeleton, ahead, 2.0 * lead.width + self.settings.speck);
        let on_area = self.ink.is_area(base + ahead * (inked + NEXT_PIXEL));
        let (last, across) = (base + ahead * (inked - 0.5), ahead.perpendicular());
        let last_width =
            self.ink.lasts(true, last, across, lead.width) + self.ink.lasts(true, last, -across, lead.width);
        let is_square = last_width >= lead.width - SQUARE_END;
        let cap = if on_area { 0.0 } else { (lead.width / 2.0 - if is_square { OVERHANG } else { 0.0 }).max(0.0) };
        self.graph.nodes[id].at = base + ahead * (inked - cap).max(0.0);
        self.graph.shorten(arm, hook);
        on_area
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::mended;

    #[test]
    fn a_blot_is_no_stroke() {
        mended("line 6 50,50 52,51").shows("0 end");
    }

    #[test]
    fn a_dot_on_a_junction_is_reported() {
        mended("line 3 20,60 180,60; line 3 100,60 100,140; dot 7 100,60").shows("dot 100,60");
    }

    #[test]
    fn a_square_pad_is_no_dot() {
        mended("line 2 20,60 180,60; line 2 100,60 100,140; box 93,53 107,67; line 2 20,20 40,20").shows("0 dot");
    }

    #[test]
    fn an_end_goes_to_where_the_pen_stopped() {
        mended("line 7 30,30 150,112").shows("end 30,30; end 150,112");
    }

    #[test]
    fn the_hook_into_a_corner_of_the_ink_is_dropped() {
        mended("line 10 30,50 150,50; dot 2 155,53").shows("end 150,50");
    }

    #[test]
    fn a_square_end_may_be_overhung_a_little() {
        mended("box 30,46 150,54").shows("end 32,50; end 148,50");
    }

    #[test]
    fn a_line_runs_right_up_to_an_area() {
        mended("line 8 20,60 120,60; box 120,30 180,90").shows("end 120,60");
    }

    #[test]
    fn an_end_on_a_bend_follows_the_bend() {
        mended("arc 3 60,60 17 0 180").shows("end 77,60; end 43,60");
    }
}
