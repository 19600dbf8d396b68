//! Puts the ends of pieces where their lines and circles meet.

use smallvec::SmallVec;

use super::piece::Piece;
use super::{Arm, Draft, Joint};
use crate::fit::Emit;
use crate::fit::curve::{Model, bulge_through, meeting_point};
use crate::fit::network::PlaceKind;
use crate::geometry::{Px, Vertex};

/// The tip of a sharp corner lies up to this many widths beyond the skeleton's.
const MAX_MITRE: f64 = 4.0;
/// No piece counts for more than this many pixels in placing a junction, except one that passes: ends lie on that.
const MAX_SAY: f64 = 100.0;
const PASSING_SAY: f64 = 1e5;
/// Pieces shorter than this, in mm, are lettering or detail, and are tied to their like as a polyline.
const DETAIL_MM: f64 = 2.5;

impl Draft {
    pub(super) fn place_ends(&mut self, id: u32, emit: Emit<'_>) {
        let joint: &Joint = &self.joints[id];
        let arms: SmallVec<[Arm; 4]> = joint.arms.clone();
        let degree: u32 = joint.place.degree;
        match (&arms[..], joint.passing.is_empty()) {
            ([], _) => {}
            (&[arm], true) => {
                let at: Px = self.pieces[arm.piece].model.project(joint.place.at);
                let knot: u32 = self.strands.node(at, degree, 1);
                self.fix(arm, knot, emit);
            }
            (&[one, other], true) => {
                let at: Px = self.tangent_point(id).unwrap_or_else(|| self.corner(&self.joints[id], [one, other]));
                let knot: u32 = if self.are_tied(id, [one, other]) {
                    self.strands.tie(at)
                } else {
                    self.strands.node(at, degree, 2)
                };
                self.fix(one, knot, emit);
                self.fix(other, knot, emit);
            }
            _ => self.place_junction(id, &arms, emit),
        }
        self.joints.remove(id);
    }

    fn are_tied(&self, id: u32, arms: [Arm; 2]) -> bool {
        let is_detail = |piece: &Piece| piece.is_freehand || piece.support < DETAIL_MM * self.settings.px_per_mm;
        let joint: &Joint = &self.joints[id];
        let is_plain: bool = joint.place.kind != PlaceKind::End && joint.place.degree == 2 && !joint.changes_pen;
        is_plain && arms.iter().all(|arm| is_detail(&self.pieces[arm.piece]))
    }

    /// How far from the joint a piece may meet `other`: further the more sharply they close in.
    fn reach(&self, joint: &Joint, piece: &Piece, other: &Model) -> f64 {
        let sine: f64 = piece.model.normal(joint.place.at).cross(other.normal(joint.place.at)).abs();
        joint.place.radius + self.settings.tolerance + piece.width * sine.recip().min(MAX_MITRE)
    }

    /// Where an arm meets `other`, if that is near the joint and leaves the piece running the same way.
    fn crossing(&self, joint: &Joint, arm: Arm, other: &Model) -> Option<Px> {
        let piece: &Piece = &self.pieces[arm.piece];
        piece
            .model
            .intersect(other, joint.place.at)
            .filter(|&at| at.distance(joint.place.at) <= self.reach(joint, piece, other) && self.keeps_course(arm, at))
    }

    fn keeps_course(&self, arm: Arm, at: Px) -> bool {
        let piece: &Piece = &self.pieces[arm.piece];
        piece.heading(arm.end).dot(piece.tips[arm.end] - at) <= piece.support / 2.0 + 0.5
    }

    fn corner(&self, joint: &Joint, [one, other]: [Arm; 2]) -> Px {
        let (first, second) = (&self.pieces[one.piece], &self.pieces[other.piece]);
        self.crossing(joint, one, &second.model).filter(|&at| self.keeps_course(other, at)).unwrap_or_else(|| {
            // The longer piece keeps its course.
            let share: f64 = second.support / (first.support + second.support);
            first.model.project(joint.place.at).lerp(second.model.project(joint.place.at), share)
        })
    }

    fn place_junction(&mut self, id: u32, arms: &[Arm], emit: Emit<'_>) {
        let joint: &Joint = &self.joints[id];
        let ending = arms.iter().map(|arm| (self.pieces[arm.piece].model, self.pieces[arm.piece].support.min(MAX_SAY)));
        let shared: Px =
            meeting_point(joint.passing.iter().map(|&model| (model, PASSING_SAY)).chain(ending), joint.place.at);
        let places: SmallVec<[Px; 4]> = arms
            .iter()
            .map(|&arm| {
                let piece: &Piece = &self.pieces[arm.piece];
                let is_near: bool = shared.distance(joint.place.at) <= joint.place.radius + 2.0 * piece.width;
                // A short piece's direction says little.
                let leeway: f64 = self.settings.tolerance * (1.0 + 2.0 * piece.width / piece.support).min(3.0);
                let agrees: bool =
                    is_near && piece.model.offset(shared).abs() <= leeway && self.keeps_course(arm, shared);
                self.touching_point(joint, arm)
                    .unwrap_or_else(|| if agrees { shared } else { self.own_place(joint, arm) })
            })
            .collect();
        let (all_shared, degree) = (places.iter().all(|&at| at == places[0]), joint.place.degree);
        let mut knots: SmallVec<[u32; 4]> = SmallVec::new();
        for (index, &at) in places.iter().enumerate() {
            let ends = places.iter().filter(|&&other| other == at).count() as u32;
            let earlier: Option<u32> = places[..index].iter().position(|&other| other == at).map(|first| knots[first]);
            knots.push(
                earlier.unwrap_or_else(|| self.strands.node(at, if all_shared { degree } else { ends + 2 }, ends)),
            );
        }
        arms.iter().zip(knots).for_each(|(&arm, knot)| self.fix(arm, knot, emit));
    }

    /// For an arm that misses the others' meeting point: the first of them that it runs into.
    fn own_place(&self, joint: &Joint, arm: Arm) -> Px {
        let piece: &Piece = &self.pieces[arm.piece];
        let nearest = |models: &mut dyn Iterator<Item = Model>| {
            let crossings = models.filter_map(|model| self.crossing(joint, arm, &model));
            crossings
                .min_by(|one, other| one.distance(piece.tips[arm.end]).total_cmp(&other.distance(piece.tips[arm.end])))
        };
        let mut ending = joint.arms.iter().filter(|other| **other != arm).map(|other| self.pieces[other.piece].model);
        nearest(&mut joint.passing.iter().copied())
            .or_else(|| nearest(&mut ending))
            .unwrap_or_else(|| piece.model.project(joint.place.at))
    }

    fn fix(&mut self, arm: Arm, knot: u32, emit: Emit<'_>) {
        self.pieces[arm.piece].knots[arm.end] = Some(knot);
        self.write_if_whole(arm.piece, emit);
    }

    pub(super) fn write_if_whole(&mut self, id: u32, emit: Emit<'_>) {
        let piece: &Piece = &self.pieces[id];
        let [Some(first), Some(second)] = piece.knots else { return };
        let [start, end] = [first, second].map(|knot| self.strands.place(knot));
        let middle: Px = piece.middle();
        let bulge = |from: Px, through: Px, to: Px| {
            Some(bulge_through(from, through, to)).filter(|bulge| bulge.abs() > 1e-4 && from != to).unwrap_or(0.0)
        };
        let whole = Vertex { at: start, bulge: if piece.model.is_line() { 0.0 } else { bulge(start, middle, end) } };
        let holds = |at: Px| piece.model.offset(at).abs() * whole.bulge.abs() <= self.settings.tolerance;
        if piece.model.is_line() || start != end && holds(start) && holds(end) {
            self.strands.add(&[whole], [first, second], piece.width, emit);
        } else {
            // Nearly a whole turn, with an end off the circle: one arc through both ends would swing wide.
            let quarter = |nth: usize| piece.model.project(piece.points[nth * piece.points.len() / 4].at);
            let halves = [(start, quarter(1), middle), (middle, quarter(3), end)];
            let vertices = halves.map(|(at, through, to)| Vertex { at, bulge: bulge(at, through, to) });
            self.strands.add(&vertices, [first, second], piece.width, emit);
        }
        self.pieces.remove(id);
    }
}
