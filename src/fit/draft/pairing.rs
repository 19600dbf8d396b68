//! Leads lines and arcs through a junction: two arms are one piece if one line or circle fits both.

use smallvec::SmallVec;

use super::piece::{MAX_POINTS, Piece};
use super::{Draft, Joint, Passing};
use crate::fit::Emit;
use crate::geometry::approx::{Fit, Model};
use crate::geometry::arm::Arm;
use crate::geometry::{Curve, Fitted, Link, Sample, pen};

/// What joining may add to the squared error for nothing, in squared tolerances.
const FREE_ERROR: f64 = 3.0;
/// Two lines that turn by more than 50 degrees are a corner, though a circle passes through any few points.
const LINES_ONWARD: f64 = 0.64;
/// A piece shorter than this many widths has no pen to speak of.
const MIN_PEN_WIDTHS: f64 = 3.0;

/// How many tolerances a joined piece may pass from an end that is placed.
const END_TOLERANCES: f64 = 2.0;

/// A piece that began this many heights of a part behind the tracer grows no more. The next takes it up at a seam.
const OVERDUE_PARTS: f64 = 1.5;

type Union = SmallVec<[Sample; 2 * MAX_POINTS]>;

impl Draft {
    pub(super) fn pair(&mut self, id: u32, emit: Emit<'_>) {
        loop {
            let joint = &self.joints[id];
            let arms = &joint.arms;
            let pairs = (0..arms.len()).flat_map(|one| (0..one).map(move |other| [arms[one], arms[other]]));
            let fits = pairs.filter_map(|pair| self.union(joint, pair).map(|(model, cost)| (pair, model, cost)));
            let Some((pair, model, _)) = fits.min_by(|one, other| one.2.total_cmp(&other.2)) else { return };
            let [one, other] = pair.map(|arm| &self.pieces[arm.id()]);
            let passing = Passing { model, reach: one.size().min(other.size()) + joint.place.radius };
            let age = self.front - one.top.min(other.top);
            let is_overdue = age.is_finite() && age > OVERDUE_PARTS * self.settings.part_height();
            let joint = &mut self.joints[id];
            joint.arms.retain(|arm| !pair.contains(arm));
            joint.passing.push(self.passages.insert(passing));
            match model {
                Model::Circle { centre, radius } if pair[0].id() == pair[1].id() => {
                    let width = self.pieces[pair[0].id()].width;
                    emit(Fitted::Stroke { curve: Curve::Circle { centre, radius }, width, knots: None });
                    self.pieces.remove(pair[0].id());
                }
                _ if is_overdue => {
                    let link = if model.is_line() { Link::StraightSeam } else { Link::CurvedSeam };
                    let seam = self.knots.link(model.project(joint.place.at), link);
                    pair.into_iter().for_each(|arm| self.fix(arm, seam, emit));
                }
                _ => {
                    let merged = self.merge(pair, model);
                    self.write_if_whole(merged, emit);
                }
            }
        }
    }

    fn points(&self, [one, other]: [Arm; 2]) -> Union {
        self.pieces[one.id()].towards(one.end()).chain(self.pieces[other.id()].towards(other.end()).rev()).collect()
    }

    /// The model of two arms as one piece, and its cost: the error added for each pixel of the shorter.
    fn union(&self, joint: &Joint, pair: [Arm; 2]) -> Option<(Model, f64)> {
        let [one, other] = pair.map(|arm| &self.pieces[arm.id()]);
        let tolerance = self.settings.tolerance;
        let rules = self.rules(one.width.max(other.width)).without_noise();
        let passes = |model: &Model| model.offset(joint.place.at).abs() <= tolerance + joint.place.radius + 1.0;
        if pair[0].id() == pair[1].id() {
            return (!one.model.is_line() && passes(&one.model)).then_some((one.model, 0.0));
        }

        let least = if one.model.is_line() && other.model.is_line() { LINES_ONWARD } else { 0.0 };
        if -one.heading(pair[0].end()).dot(other.heading(pair[1].end())) < least || have_other_pens(one, other) {
            return None;
        }
        // An end that is placed already would pull the whole piece aside.
        let reaches_ends = |model: &Model| {
            let mut knots = pair.iter().filter_map(|arm| self.pieces[arm.id()].knots[1 - arm.end()]);
            knots.all(|knot| model.offset(self.knots.place(knot)).abs() <= END_TOLERANCES * tolerance)
        };
        let Fit { model, error } =
            rules.best(&self.points(pair)).filter(|fit| passes(&fit.model) && reaches_ends(&fit.model))?;
        let (added, free) = ((error - one.error() - other.error()).max(0.0), FREE_ERROR * tolerance * tolerance);
        // Two straight lines with a slight kink are within the tolerance of an arc, but no better for it.
        let is_kink = !model.is_line() && one.model.is_line() && other.model.is_line() && added > free;
        let is_loop = matches!(model, Model::Circle { radius, .. } if radius < joint.place.radius);
        let cost = added + if model.is_line() { free } else { 2.0 * free };
        (!is_kink && !is_loop).then_some((model, cost / one.support.min(other.support)))
    }

    fn merge(&mut self, pair: [Arm; 2], model: Model) -> u32 {
        let points = self.points(pair);
        let [one, other] = pair.map(|arm| &self.pieces[arm.id()]);
        let far = pair.map(|arm| arm.opposite());
        let mut merged = Piece {
            model,
            tips: far.map(|arm| self.pieces[arm.id()].tips[arm.end()]),
            joints: far.map(|arm| self.pieces[arm.id()].joints[arm.end()]),
            knots: far.map(|arm| self.pieces[arm.id()].knots[arm.end()]),
            top: one.top.min(other.top),
            width: (one.width * one.support + other.width * other.support) / (one.support + other.support),
            is_freehand: if one.support > other.support { one.is_freehand } else { other.is_freehand },
            ..Piece::default()
        };
        merged.condense(&points);
        // Both places are found first: the two far ends may be at one joint.
        let slots = [0, 1].map(|end| {
            let waiting: Option<&Joint> = merged.knots[end].is_none().then(|| &self.joints[merged.joints[end]]);
            waiting.and_then(|joint| joint.arms.iter().position(|arm| *arm == far[end]))
        });
        pair.iter().for_each(|arm| self.pieces.remove(arm.id()));
        let joints = merged.joints;
        let piece = self.pieces.insert(merged);
        for (end, slot) in slots.into_iter().enumerate() {
            if let Some(slot) = slot {
                let joint = &mut self.joints[joints[end]];
                (joint.arms[slot], joint.has_grown) = (Arm::new(piece, end), true);
            }
        }
        piece
    }
}

fn have_other_pens(one: &Piece, other: &Piece) -> bool {
    let (thin, thick) = if one.width < other.width { (one, other) } else { (other, one) };
    let doubt = |piece: &Piece| pen::RAGGED / piece.support.sqrt();
    let (least, most) = (thick.width - doubt(thick), thin.width + doubt(thin));
    [one, other].iter().all(|piece| piece.support >= MIN_PEN_WIDTHS * piece.width)
        && least > most
        && pen::differ(most, least)
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::fitted;

    #[test]
    fn a_line_and_a_circle_run_through_their_crossings() {
        fitted("line 3 20,80 180,80; arc 3 100,90 50 0 360").shows("1 line; 1 circle; 2 stroke");
    }

    #[test]
    fn a_thin_line_does_not_run_on_in_a_thick_one() {
        fitted("line 3 20,60 100,60; line 6 100,60 180,60; line 3 100,20 100,100").shows("3 line; line pen=6");
    }

    #[test]
    fn two_lines_with_a_kink_are_no_arc() {
        fitted("line 3 20,60 68,60 116,67; line 3 68,60 68,120").shows("0 arc; 3 line");
    }

    #[test]
    fn two_short_sides_of_a_corner_are_no_arc() {
        fitted("line 3 50,50 61,50 61,59; line 3 61,50 120,16").shows("0 arc");
    }

    #[test]
    fn a_piece_has_to_pass_its_junction() {
        fitted("line 3 20,60 91,60 100,56 109,60 180,60; line 3 100,56 100,10").shows("0 line 20,60 180,60");
    }

    #[test]
    fn a_very_tall_line_goes_on_at_a_seam() {
        fitted("line 3 40,20 40,2400").shows("seam");
    }
}
