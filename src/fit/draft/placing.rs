//! Puts the ends of pieces where their lines and circles meet.

use smallvec::SmallVec;

use super::piece::Piece;
use super::{Draft, Joint};
use crate::fit::Emit;
use crate::geometry::approx::MAX_SAY;
use crate::geometry::approx::{Model, meeting_point};
use crate::geometry::arm::Arm;
use crate::geometry::mended::PlaceKind;
use crate::geometry::{Link, Px, Vertex};

/// The tip of a sharp corner lies up to this many widths beyond the skeleton's.
const MAX_MITRE: f64 = 4.0;
/// The say of a stroke that passes a junction, in px. It outweighs the others, so that their ends lie on it.
const PASSING_SAY: f64 = 1e7;
/// Nor does a mitre add more than this share to a piece.
const MITRE_SHARE: f64 = 0.25;
/// Lines that pass each other by this many tolerances have a step between them.
const STEP_TOLERANCES: f64 = 3.0;
/// Pieces of up to this many times the size of detail are one polyline with their like.
const TIED_SIZE: f64 = 1.5;

impl Draft {
    pub(super) fn place_ends(&mut self, id: u32, emit: Emit<'_>) {
        let joint = &self.joints[id];
        let arms = joint.arms.clone();
        let degree = joint.place.degree;
        match (&arms[..], joint.passing.is_empty()) {
            ([], _) => {}
            (&[arm], true) => {
                let at = self.nearest(arm, joint.place.at);
                let knot = self.knots.node(at, degree, 1);
                self.fix(arm, knot, emit);
            }
            (&[one, other], true) => {
                let ends =
                    self.tangent_point(id).map_or_else(|| self.corner(&self.joints[id], [one, other]), |at| [at; 2]);
                let (is_tied, width) = (self.are_tied(id, [one, other]), self.pieces[one.id()].width);
                let mut knot =
                    |at| if is_tied { self.knots.link(at, Link::Tie) } else { self.knots.node(at, degree, 2) };
                let first = knot(ends[0]);
                let second = if ends[0] == ends[1] { first } else { knot(ends[1]) };
                if first != second {
                    self.vertices.clear();
                    self.vertices.push(Vertex::straight(ends[0]));
                    self.knots.send(&mut self.vertices, [first, second], width, emit);
                }
                self.fix(one, first, emit);
                self.fix(other, second, emit);
            }
            _ => match self.tangent_point(id) {
                // A third stroke happens to cross where a line runs into its arc.
                Some(at) => {
                    let knot = self.knots.node(at, degree, 2);
                    arms.into_iter().for_each(|arm| self.fix(arm, knot, emit));
                }
                None => self.place_junction(id, &arms, emit),
            },
        }
        self.joints[id].passing.iter().for_each(|&passage| self.passages.remove(passage));
        self.joints.remove(id);
    }

    fn are_tied(&self, id: u32, arms: [Arm; 2]) -> bool {
        let is_detail = |piece: &Piece| piece.is_freehand || self.is_small(piece.size() / TIED_SIZE, piece.width);
        let joint = &self.joints[id];
        let is_plain = joint.place.kind != PlaceKind::End && joint.place.degree == 2 && !joint.changes_pen;
        let mut pieces = arms.iter().map(|arm| &self.pieces[arm.id()]);
        // The stretch beyond a cut may be too short to be known for freehand by itself.
        is_plain
            && if joint.place.kind == PlaceKind::Cut {
                pieces.any(|piece| piece.is_freehand)
            } else {
                pieces.all(is_detail)
            }
    }

    /// How far from the joint a piece may meet `other`: further the more sharply they close in.
    fn reach(&self, joint: &Joint, piece: &Piece, other: &Model) -> f64 {
        let sine = piece.model.normal(joint.place.at).cross(other.normal(joint.place.at)).abs();
        let mitre = piece.width * sine.recip().min(MAX_MITRE) * if piece.model.is_line() { 1.0 } else { 0.5 };
        self.settings.tolerance + joint.place.radius + mitre.min(piece.size() * MITRE_SHARE)
    }

    /// The point nearest to `at` where an arm can end without changing its course.
    fn nearest(&self, arm: Arm, at: Px) -> Px {
        self.pieces[arm.id()].model.project(at)
    }

    /// Where an arm meets `other`, if that is near the joint and leaves the piece running the same way.
    fn crossing(&self, joint: &Joint, arm: Arm, other: &Model) -> Option<Px> {
        let piece = &self.pieces[arm.id()];
        piece
            .model
            .intersect(other, joint.place.at)
            .filter(|&at| at.distance(joint.place.at) <= self.reach(joint, piece, other) && self.keeps_course(arm, at))
    }

    fn keeps_course(&self, arm: Arm, at: Px) -> bool {
        let piece = &self.pieces[arm.id()];
        piece.heading(arm.end()).dot(piece.tips[arm.end()] - at) <= piece.support / 2.0 + 0.5
    }

    /// Where each of two arms ends: in one point, unless a step lies between them that was too short for a piece.
    fn corner(&self, joint: &Joint, [one, other]: [Arm; 2]) -> [Px; 2] {
        let (first, second) = (&self.pieces[one.id()], &self.pieces[other.id()]);
        if let Some(at) = self.crossing(joint, one, &second.model).filter(|&at| self.keeps_course(other, at)) {
            return [at; 2];
        }
        let ends = [one, other].map(|arm| self.nearest(arm, joint.place.at));
        let is_step = !ends[0].is_within(STEP_TOLERANCES * self.settings.tolerance, ends[1])
            && !joint.changes_pen
            && [first, second]
                .iter()
                .all(|piece| piece.model.is_line() && !self.is_small(2.0 * piece.size(), piece.width));
        // Otherwise the longer piece keeps its course.
        if is_step { ends } else { [ends[0].lerp(ends[1], second.support / (first.support + second.support)); 2] }
    }

    fn place_junction(&mut self, id: u32, arms: &[Arm], emit: Emit<'_>) {
        let joint = &self.joints[id];
        // An outline counts for more than the hatching that ends near its corner.
        let say = |piece: &Piece| piece.support.min(MAX_SAY) * piece.width.powi(2);
        let pieces = arms.iter().map(|arm| &self.pieces[arm.id()]);
        let passing = self.passing(joint).map(|passing| (passing.model, PASSING_SAY));
        let mut lines: SmallVec<[(Model, f64); 12]> =
            passing.chain(pieces.map(|piece| (piece.model, say(piece)))).collect();
        let mut shared = meeting_point(lines.iter().copied(), joint.place.at);
        if lines.iter().any(|(model, _)| model.offset(shared).abs() > self.settings.tolerance) {
            // They do not all meet in one point, so the two with most say do.
            lines.sort_by(|one, other| other.1.total_cmp(&one.1));
            shared = meeting_point(lines.iter().copied().take(2), shared);
        }
        let places: SmallVec<[Px; 12]> = arms.iter().map(|&arm| self.end_place(joint, arm, shared)).collect();
        let (all_shared, degree) = (places.iter().all(|&at| at == places[0]), joint.place.degree);
        let mut knots: SmallVec<[u32; 12]> = SmallVec::new();
        for (index, &at) in places.iter().enumerate() {
            let ends = places.iter().filter(|&&other| other == at).count() as u32;
            let earlier = places[..index].iter().position(|&other| other == at).map(|first| knots[first]);
            knots
                .push(earlier.unwrap_or_else(|| self.knots.node(at, if all_shared { degree } else { ends + 2 }, ends)));
        }
        arms.iter().zip(knots).for_each(|(&arm, knot)| self.fix(arm, knot, emit));
    }

    /// The meeting point that the arms share, unless this one has reason to end elsewhere.
    fn end_place(&self, joint: &Joint, arm: Arm, shared: Px) -> Px {
        let (piece, place) = (&self.pieces[arm.id()], &joint.place);
        let moved = shared.distance(place.at);
        if self.is_small(2.0 * piece.size(), piece.width) {
            let keeps_ink = piece.model.offset(shared).abs() <= place.radius + 1.0;
            return if moved <= place.radius + piece.width && keeps_ink { shared } else { self.nearest(arm, place.at) };
        }
        let agrees = moved <= place.radius + 2.0 * piece.width
            && piece.model.offset(shared).abs() <= self.settings.tolerance
            && self.keeps_course(arm, shared);
        self.touching_point(joint, arm).unwrap_or_else(|| if agrees { shared } else { self.own_place(joint, arm) })
    }

    /// For an arm that misses the others' meeting point: the first of them that it runs into.
    fn own_place(&self, joint: &Joint, arm: Arm) -> Px {
        let piece = &self.pieces[arm.id()];
        let nearest = |models: &mut dyn Iterator<Item = Model>| {
            let crossings = models.filter_map(|model| self.crossing(joint, arm, &model));
            crossings.min_by(|one, other| {
                one.distance(piece.tips[arm.end()]).total_cmp(&other.distance(piece.tips[arm.end()]))
            })
        };
        let mut ending = joint.arms.iter().filter(|other| **other != arm).map(|other| self.pieces[other.id()].model);
        nearest(&mut self.passing(joint).map(|passing| passing.model))
            .or_else(|| nearest(&mut ending))
            .unwrap_or_else(|| piece.model.project(joint.place.at))
    }

    pub(super) fn fix(&mut self, arm: Arm, knot: u32, emit: Emit<'_>) {
        self.pieces[arm.id()].knots[arm.end()] = Some(knot);
        self.write_if_whole(arm.id(), emit);
    }

    pub(super) fn write_if_whole(&mut self, id: u32, emit: Emit<'_>) {
        let piece = &self.pieces[id];
        let [Some(first), Some(second)] = piece.knots else { return };
        self.vertices.clear();
        self.vertices.extend(piece.vertices(
            self.knots.place(first),
            self.knots.place(second),
            self.settings.tolerance,
        ));
        self.knots.send(&mut self.vertices, [first, second], piece.width, emit);
        self.pieces.remove(id);
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::{checked, drawn, fitted};

    #[test]
    fn a_corner_is_where_its_sides_meet() {
        fitted("line 7 20,30 160,30 132,140").shows("line 20,30 160,30");
    }

    #[test]
    fn no_corner_turns_a_short_piece_round() {
        checked("line 10 20,40 260,40; erase 130,20 147,39; erase 130,41 147,60; rough 78").shows("3 stroke");
    }

    #[test]
    fn small_pieces_are_tied_into_one_polyline() {
        fitted("line 3 20,40 40,40 40,60 60,60").shows("tie");
    }

    #[test]
    fn hatching_that_ends_near_a_corner_does_not_move_it() {
        fitted("line 7 30,160 30,30 160,30; line 3 36,30 136,130").shows("line 30,160 30,30; line 30,30 160,30");
    }

    #[test]
    fn a_line_that_misses_the_others_ends_on_its_own_course() {
        fitted("line 5 30,160 30,30 160,30; line 3 35,30 135,130").shows("line 35,30 135,130");
    }

    #[test]
    fn an_end_lies_on_the_line_that_it_runs_into() {
        fitted("line 7 20,40 180,40; line 7 100,40 136,140").shows("line 100,40 136,140");
    }

    #[test]
    fn a_small_step_leaves_both_lines_on_their_ink() {
        drawn("line 4 20,20 120,44 117,50 217,74").shows("3 line; 0 area");
    }
}
