//! Makes one node of the several that thinning leaves where strokes cross.

use smallvec::SmallVec;

use super::Network;
use super::graph::{Node, Phase};
use super::lead::Lead;
use crate::geometry::approx::{Model, Moments, Rules, meeting_point};
use crate::geometry::arm::Arm;
use crate::geometry::pen::RAGGED;
use crate::geometry::{Px, Vector};

/// Two arms form a fork if they part at less than 85 degrees, and a narrow one at less than 40.
const FORK: f64 = 0.09;
const NARROW_FORK: f64 = 0.77;
/// An arm shorter than this many widths is part of a letter, and its direction no guide to where it would go.
const MIN_PRONG: f64 = 4.0;
/// Or shorter than this share of the size of detail, or bent aside by more than that share of its length.
const MIN_PRONG_DETAIL: f64 = 0.7;
const PRONG_BEND: f64 = 0.15;
/// Arms within 20 degrees of straight on may be one stroke.
const OPPOSITE: f64 = 0.94;
/// Arms of one node that part by more than 135 degrees are the side of an H, not half an X.
const BESIDE: f64 = 0.7;
/// Curves that touch share ink for up to this many times their widths over the sine at which they part.
const TOUCH_FACTOR: f64 = 1.9;
/// No trunk is longer than this many depths of its fork.
const MAX_TRUNK: f64 = 24.0;
/// Touching discs are gathered up to this many depths across, so that a fine mesh does not become one node.
const MAX_CLUSTER: f64 = 3.0;
/// An arm that can be part of a fork has this sample pointing away from the trunk by at least that cosine.
const GLANCE: usize = 4;
const AWAY: f64 = 0.35;
/// No junction is gathered from more arms than this. More are a mesh.
const MAX_ARMS: usize = 12;
/// The most samples of an arm that count towards the place of its junction.
const PLACING_SAMPLES: usize = 48;
/// A curve goes on through a junction if it turns by less than 70 degrees.
const ONWARDS: f64 = 0.34;
/// Two nodes within this share of their depth, and a pixel, are one whatever their arms.
const WITHIN_DISC: f64 = 0.7;
/// A trunk may be this many times as long as its fork says, and that many with a fork at each end.
const TRUNK_SLACK: [f64; 2] = [1.15, 1.25];
/// A prong points away from its trunk with at least this cosine.
const PRONG: f64 = 0.5;
/// Of the straight start of an arm, the last part in this many may be round a bend already.
const BENT_PART: usize = 5;

/// Two arms that close in on a third, which is where their ink overlaps.
#[derive(Debug, Clone, Copy)]
struct Fork {
    /// How far along the trunk their centrelines meet, in px.
    meets_at: f64,
    /// If it is narrow, how far along the trunk two curves could touch instead.
    touches_at: Option<f64>,
}

impl Network {
    /// A pinhole makes a junction seem shallower than its strokes are wide, which would keep it apart from its twin.
    pub(super) fn deepen(&mut self, id: u32) {
        let narrowest =
            |&arm: &Arm| self.graph.outwards(arm).skip(1).take(3).map(|sample| sample.width).reduce(f32::min);
        let widths = self.graph.nodes[id].arms.iter().filter_map(narrowest).map(|width| f64::from(width) / 2.0);
        let depth = widths.fold(self.graph.nodes[id].radius, f64::max);
        self.graph.set_depth(id, depth);
    }

    pub(super) fn gather(&mut self, id: u32) {
        while self.graph.nodes[id].arms.len() > 2 {
            let arms = self.graph.nodes[id].arms.iter();
            let inner = arms.filter_map(|&arm| Some((self.inner_length(id, arm)?, arm)));
            let Some((_, arm)) = inner.min_by(|one, other| one.0.total_cmp(&other.0)) else { return };
            let other = self.graph.far_node(arm);
            self.graph.remove_edge(arm.id());
            if other != id {
                self.absorb(id, other);
            }
        }
    }

    /// The length of an arm, if it is no stroke but part of the junction.
    fn inner_length(&self, id: u32, arm: Arm) -> Option<f64> {
        let (near, far) = (self.graph.end(arm), self.graph.end(arm.opposite()));
        let (own, other) = (&self.graph.nodes[id], &self.graph.nodes[far.node]);
        let depth = near.depth.max(far.depth);
        let limit = (MAX_TRUNK * depth).min(self.trunk_length());
        if !near.origin.is_within(limit, far.origin)
            || !other.is_workable()
            || own.arms.len() + other.arms.len() > MAX_ARMS
        {
            return None;
        }
        let touching = near.depth + far.depth + 2.0;
        let is_junction = other.arms.len() > 2 || other.is_corner;
        // Among long strokes, touching discs are one crossing. Among short ones they are the parts of a letter.
        let long_arms = || own.arms.iter().chain(&other.arms).filter(|&&arm| self.long_lead(arm).is_some()).count();
        if is_junction
            && let Some(length) = self.graph.length_within(arm.id(), touching.min(limit))
            && (length <= WITHIN_DISC * depth + 1.0 || long_arms() >= 2 || self.is_crossing(arm))
        {
            return (far.node == id || cover(own, other).1 <= MAX_CLUSTER * depth + 1.0).then_some(length);
        }
        if far.node == id {
            return None;
        }
        let longest: f64 = match [arm, arm.opposite()].map(|arm| self.fork(arm)) {
            [Some(Fork { touches_at: Some(one), .. }), Some(Fork { touches_at: Some(other), .. })] => one + other,
            [Some(one), Some(other)] => TRUNK_SLACK[1] * (one.meets_at + other.meets_at) + 2.0,
            [Some(fork), None] => TRUNK_SLACK[0] * fork.meets_at + far.depth + 1.0,
            [None, Some(fork)] => TRUNK_SLACK[0] * fork.meets_at + near.depth + 1.0,
            [None, None] => return None,
        };
        self.graph.length_within(arm.id(), longest.min(limit))
    }

    /// The lead of an arm that runs on in about that direction for longer than a letter would.
    fn long_lead(&self, arm: Arm) -> Option<Lead> {
        let lead = self.graph.lead(arm)?;
        let (length, origin) =
            ((MIN_PRONG * lead.width).max(MIN_PRONG_DETAIL * self.settings.detail()), self.graph.end(arm).origin);
        let far = self
            .graph
            .outwards(arm)
            .take(PLACING_SAMPLES)
            .map(|sample| sample.at)
            .find(|at| !at.is_within(length, origin))?;
        (lead.line().offset(far).abs() <= PRONG_BEND * length).then_some(lead)
    }

    /// Whether the four other arms at the two ends of `link` are two strokes that run straight across it.
    fn is_crossing(&self, link: Arm) -> bool {
        let leads = |link: Arm| -> SmallVec<[Vector; 3]> {
            let arms = self.graph.nodes[self.graph.end(link).node].arms.iter().filter(|arm| arm.id() != link.id());
            arms.filter_map(|&arm| Some(self.graph.lead(arm)?.direction)).take(3).collect()
        };
        let (&[a, b], &[c, d]) = (&leads(link)[..], &leads(link.opposite())[..]) else { return false };
        a.dot(b).min(c.dot(d)) > -BESIDE && a.dot(c).max(b.dot(d)).min(a.dot(d).max(b.dot(c))) < -OPPOSITE
    }

    /// The fork, among the other arms of its node, that reaches furthest along `trunk`.
    fn fork(&self, trunk: Arm) -> Option<Fork> {
        let (near, far) = (self.graph.end(trunk), self.graph.end(trunk.opposite()));
        let along = (far.origin - near.origin).unit();
        // A glance at one sample spares most junctions the fitting of their leads.
        let points_away = |arm: &&Arm| {
            let step = self.graph.outwards(**arm).nth(GLANCE).map(|it| it.at - self.graph.end(**arm).origin);
            step.is_some_and(|step| step.dot(along) < 0.0 && step.dot(along).powi(2) > AWAY * AWAY * step.dot(step))
        };
        let others = self.graph.nodes[near.node].arms.iter().filter(|arm| arm.id() != trunk.id()).filter(points_away);
        others.clone().nth(1)?;
        let leads: SmallVec<[Lead; 4]> =
            others.filter_map(|&arm| self.long_lead(arm)).filter(|lead| lead.direction.dot(along) < -PRONG).collect();
        let pairs =
            leads.iter().enumerate().flat_map(|(index, one)| leads[..index].iter().map(move |other| (one, other)));
        pairs
            .filter_map(|(one, other)| {
                let cosine = one.direction.dot(other.direction);
                let meeting = one.line().intersect(&other.line(), near.origin)? - near.origin;
                let in_trunk = meeting.cross(along).abs() <= near.depth + 1.0 && meeting.dot(along) > 0.0;
                (cosine > FORK && in_trunk).then_some(Fork {
                    meets_at: meeting.dot(along),
                    touches_at: (cosine > NARROW_FORK)
                        .then(|| TOUCH_FACTOR * (one.width + other.width) / one.direction.cross(other.direction).abs()),
                })
            })
            .max_by(|one, other| one.meets_at.total_cmp(&other.meets_at))
    }

    fn absorb(&mut self, id: u32, other: u32) {
        while let Some(&arm) = self.graph.nodes[other].arms.first() {
            self.graph.reattach(arm, id);
        }
        let (at, radius) = cover(&self.graph.nodes[id], &self.graph.nodes[other]);
        let node = &mut self.graph.nodes[id];
        (node.at, node.radius, node.is_corner) = (at, radius, true);
        self.graph.nodes.remove(other);
    }

    /// Moves a junction to where the straight starts of its arms meet.
    pub(super) fn centre_junction(&mut self, id: u32) {
        let mut lines: SmallVec<[(Model, f64); 4]> = SmallVec::new();

        for &arm in &self.graph.nodes[id].arms {
            self.scratch.clear();
            self.scratch.extend(self.graph.clear_of_nodes(arm).skip(1).take(PLACING_SAMPLES));
            if self.scratch.len() >= 3 {
                let straight = self.segmenter.first(&self.scratch, &Rules::new(1.0, 0.0, false)).range.end;
                let part = &self.scratch[..straight - straight / BENT_PART];
                let sums = Moments::of(part, part[0].at);

                lines.push((sums.line(part[0].at).model, sums.weight));
            }
        }
        let node = &mut self.graph.nodes[id];
        let at = meeting_point(lines.iter().copied(), node.at);
        if at.distance(node.at) <= 2.0 * node.radius + RAGGED {
            node.at = at;
        }
    }

    /// Leads curves through a junction, pairing only neighbouring arms so that no two cross. Returns the arms taken.
    pub(super) fn pass_through(&mut self, id: u32) -> u32 {
        if matches!(self.graph.nodes[id].arms[..], [one, other] if one.id() == other.id()) {
            return 0;
        }
        let arms = self.graph.nodes[id].arms.iter();
        let mut leads: SmallVec<[(Arm, Vector); 4]> =
            arms.filter_map(|&arm| Some((arm, self.graph.lead(arm)?.direction))).collect();
        leads.sort_by(|one, other| one.1.angle().total_cmp(&other.1.angle()));
        let mut pairs: SmallVec<[u32; 2]> = SmallVec::new();
        while leads.len() >= 2 {
            let next = |index: usize| (index + 1) % leads.len();
            let turn = |index: usize| leads[index].1.dot(leads[next(index)].1);
            let Some(best) = (0..leads.len()).min_by(|&one, &other| turn(one).total_cmp(&turn(other))) else { break };
            if turn(best) > -ONWARDS && self.graph.nodes[id].arms.len() > 2 {
                break;
            }
            let (arms, node) = ([leads[best].0, leads[next(best)].0], &self.graph.nodes[id]);
            let passage = self.graph.add_node(node.at, 0.0, Phase::Gathered);
            arms.into_iter().for_each(|arm| self.graph.reattach(arm, passage));
            leads.retain(|lead| !arms.contains(&lead.0));
            pairs.push(passage);
        }
        pairs.iter().for_each(|&passage| self.graph.dissolve(passage));
        2 * pairs.len() as u32
    }
}

/// The smallest disc that covers both nodes' discs.
fn cover(one: &Node, other: &Node) -> (Px, f64) {
    let apart = one.at.distance(other.at).max(f64::EPSILON);
    let radius = ((apart + one.radius + other.radius) / 2.0).max(one.radius).max(other.radius);
    (one.at.lerp(other.at, ((radius - one.radius) / apart).min(1.0)), radius)
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::{drawn, mended};

    #[test]
    fn the_two_nodes_of_a_crossing_are_one() {
        mended("preset parcels; line 5 20,20 120,104; line 5 20,104 120,20").shows("1 junction; 1 cross");
    }

    #[test]
    fn a_pinhole_does_not_split_a_crossing() {
        mended("preset parcels; line 7 20,20 140,140; line 7 20,140 140,20; erase 79,77 83,78").shows("1 junction");
    }

    #[test]
    fn nodes_in_one_disc_are_one_even_among_short_strokes() {
        mended("preset parcels; line 6 30,50 70,50; line 6 49,35 49,50; line 6 50,50 56,64").shows("1 junction");
    }

    #[test]
    fn touching_nodes_among_long_strokes_are_one() {
        mended("preset parcels; line 6 20,80 180,80; line 6 98,20 98,80; line 6 105,80 135,140").shows("1 junction");
    }

    #[test]
    fn the_nodes_of_a_small_x_are_one() {
        mended("preset parcels; line 4 40,40 58,68; line 4 58,40 40,68").shows("1 junction");
    }

    #[test]
    fn a_row_of_close_junctions_is_not_one() {
        mended("preset parcels; line 5 20,80 180,80; line 3 70,20 70,80; again 7 5,0").shows("0 cross; 2 junction");
    }

    #[test]
    fn lines_that_cross_at_a_slant_share_one_node() {
        mended("preset parcels; line 5 20,60 220,140; line 5 20,140 220,60").shows("1 junction; 1 cross");
    }

    #[test]
    fn curves_that_touch_share_one_node() {
        mended("preset parcels; line 3 20,120 220,120; arc 3 120,44 76 20 160").shows("1 junction; 1 cross");
    }

    #[test]
    fn the_tip_of_a_sharp_corner_is_no_stroke() {
        mended("preset parcels; line 5 20,20 160,58 20,96").shows("1 junction; 2 end");
    }

    #[test]
    fn curled_arms_are_no_guide_to_where_they_meet() {
        mended(
            "preset parcels; line 6 20,80 100,80 180,88; line 6 100,80 100,70; line 6 90,31 91,61 100,70 109,61 119,31",
        )
        .shows("2 tee");
    }

    #[test]
    fn the_node_of_parcels_is_where_their_sides_meet() {
        mended("preset parcels; line 6 20,40 180,40; line 6 100,40 156,120").shows("tee 100,40");
    }

    #[test]
    fn a_contour_passes_through_a_junction() {
        drawn("preset contours; arc 3 100,20 50 20 160; line 3 100,70 100,140").shows("2 stroke");
    }
}
