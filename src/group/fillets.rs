//! Proposes the fillet between two lines whose ink cuts their corner. Each line holds for some way into a fillet, which
//! leaves too little of a small one to be found by itself.

use smallvec::SmallVec;

use super::candidate::{Candidate, End, EndState, pen_of};
use super::form::{Family, Form, Middle};
use super::ink::Section;
use super::window::Window;
use crate::geometry::approx::Model;
use crate::geometry::arm::Arm;
use crate::geometry::{Px, Vector, pen};

/// The ends of the lines are at most this far apart, in mm on a usual sheet.
const WIDEST_MM: f64 = 4.5;
/// The lines turn by at least this angle and at most that, in radians.
const TURNS: std::ops::Range<f64> = 0.35..2.5;
/// The radii that are tried, as shares of the one that the middle of the bend gives.
const RADII: [f64; 7] = [0.76, 0.84, 0.92, 1.0, 1.08, 1.16, 1.25];
/// The cross-sections that are taken round a fillet.
const PLACES: u32 = 16;
/// A fillet cuts at least this many px off its corner, and lies this share of the tolerance from its ink at the most.
const LEAST_DEPTH: f64 = 1.3;
const MOST_STRAY: f64 = 0.5;
/// Each of its lines is at least this many pens long.
const SHORTEST_LINE: f64 = 4.0;

/// Two lines that run out towards `at`.
#[derive(Debug, Clone, Copy)]
struct Corner {
    at: Px,
    /// From `at` into each line, and between them.
    ways: [Vector; 2],
    inward: Vector,
    turn: f64,
}

impl Corner {
    /// How far from the corner a fillet touches the lines, and how far its middle is.
    fn measure(&self, radius: f64) -> [f64; 2] {
        [radius * (self.turn / 2.0).tan(), radius * ((self.turn / 2.0).cos().recip() - 1.0)]
    }

    fn centre(&self, radius: f64) -> Px {
        self.at + self.inward * (radius + self.measure(radius)[1])
    }

    /// How far a point is from the lines, when they are joined by a fillet.
    fn off_fillet(&self, at: Px, radius: f64) -> f64 {
        let (step, [tangent, _]) = (at - self.at, self.measure(radius));
        match self.ways.into_iter().find(|way| way.dot(step) > tangent) {
            Some(way) => way.cross(step),
            None => at.distance(self.centre(radius)) - radius,
        }
    }

    /// The same when they are joined by a chamfer `depth` from the corner.
    fn off_chamfer(&self, at: Px, depth: f64) -> f64 {
        let ends = self.ways.map(|way| self.at + way * (depth / way.dot(self.inward)));
        let sides = [0, 1].map(|side| at.distance_to_segment(ends[side], ends[side] + self.ways[side] * 1e4));
        at.distance_to_segment(ends[0], ends[1]).min(sides[0]).min(sides[1])
    }
}

#[derive(Debug, Default)]
pub(super) struct Fillets {
    // Scratch space.
    arc: Candidate,
    line: Candidate,
}

impl Fillets {
    /// Rounds the corner at which a line ends, if its ink is round there.
    pub(super) fn round(&mut self, window: &mut Window, own: Arm) {
        if may_be_rounded(window, own) {
            let at = window.stroke(own.id()).ends[own.end()].at;
            let near: SmallVec<[Arm; 16]> = window.ends_near(at, WIDEST_MM * window.settings.px_per_mm).collect();
            near.into_iter()
                .filter(|other| other.id() != own.id())
                .find_map(|other| self.try_pair(window, [own, other]));
        }
    }

    fn try_pair(&mut self, window: &mut Window, arms: [Arm; 2]) -> Option<()> {
        let corner = may_be_rounded(window, arms[1]).then(|| corner(window, arms))??;
        let lines = arms.map(|arm| window.stroke(arm.id()));
        let pen = (lines[0].pen + lines[1].pen) / 2.0;
        let beyond = [0, 1].map(|side| corner.ways[side].dot(lines[side].ends[arms[side].end()].at - corner.at));
        // Between the corner and the chord of the two ends, the last ink on the bisector.
        let deepest = (beyond[0] + beyond[1]) / 2.0 * corner.ways[0].dot(corner.inward) + pen;
        let section = |at: Px, heading: Vector, gate: f64| window.ink.section(at, heading, pen, gate);
        let depth = (0..deepest as u32).step_by(2).find_map(|far| {
            match section(corner.at + corner.inward * far.into(), corner.inward.perpendicular(), 1.5) {
                Section::Own { at, .. } => Some(corner.inward.dot(at - corner.at)),
                _ => None,
            }
        })?;
        let guess = depth / corner.measure(1.0)[1];
        if depth < LEAST_DEPTH || guess < pen {
            return None;
        }
        // The sections reach a little way into both lines, which tells a fillet from a chamfer.
        let (centre, sense) = (corner.centre(guess), corner.ways[1].cross(corner.ways[0]).signum());
        self.arc.points.clear();
        for place in 0..PLACES {
            let share = (f64::from(place) / f64::from(PLACES - 1) - 0.5) * 1.2;
            let (turn, on_arc) =
                (Vector::from_angle(sense * share.clamp(-0.5, 0.5) * corner.turn), share.clamp(-0.5, 0.5));
            let spoke = -corner.inward * turn.x + -corner.inward.perpendicular() * turn.y;
            let (heading, length) = (spoke.perpendicular() * sense, guess * corner.turn);
            match section(centre + spoke * guess + heading * ((share - on_arc) * length), heading, 2.0) {
                Section::Own { at, width, .. } => self.arc.points.push(Middle {
                    at,
                    far: share * length,
                    width: width as f32,
                    weight: (length / 12.0) as f32,
                }),
                Section::Hidden { .. } => {}
                Section::Paper => return None,
            }
        }
        let points = &self.arc.points;
        let error =
            |off: &dyn Fn(Px) -> f64| points.iter().map(|it| off(it.at).powi(2)).sum::<f64>() / points.len() as f64;
        let least = |one: &(f64, f64), other: &(f64, f64)| one.1.total_cmp(&other.1);
        let (radius, rounded) = RADII
            .map(|share| (share * guess, error(&|at| corner.off_fillet(at, share * guess))))
            .into_iter()
            .min_by(least)?;
        let (_, cut) = RADII
            .map(|share| (share, error(&|at| corner.off_chamfer(at, 1.1 * share * depth))))
            .into_iter()
            .min_by(least)?;
        let tangent = corner.measure(radius)[0];
        let is_left = |side: usize| lines[side].length() + beyond[side] - tangent >= window.settings.stub();
        if 4 * points.len() < 3 * PLACES as usize
            || rounded > cut
            || rounded.sqrt() > MOST_STRAY * window.settings.tolerance
            || !(is_left(0) && is_left(1))
        {
            return None;
        }
        for (side, arm) in arms.into_iter().enumerate() {
            self.end_line(window, arm, corner.at + corner.ways[side] * tangent);
        }
        let (arc, centre, half) = (&mut self.arc, corner.centre(radius), radius * corner.turn / 2.0);
        let form = Form::Plain(Model::Circle { centre, radius });
        arc.points.iter_mut().for_each(|it| it.far = sense * radius * (-corner.inward).angle_to(it.at - centre));
        arc.points.retain(|it| it.far.abs() < half);
        let ends = corner.ways.map(|way| corner.at + way * tangent);
        let ends = if sense * (-corner.inward).cross(ends[0] - centre) < 0.0 { ends } else { [ends[1], ends[0]] };
        arc.ends = [End::new(ends[0], -half, EndState::Stopped), End::new(ends[1], half, EndState::Stopped)];
        let [first, last] = arc.ends.map(|End { at, far, .. }| Middle { at, far, width: pen as f32, weight: 1.0 });
        arc.points.insert(0, first);
        arc.points.push(last);
        arc.points.sort_unstable_by(|one, other| one.far.total_cmp(&other.far));
        (arc.form, arc.pen) = (form, pen_of(&arc.points));
        let id = window.store(arc, [f64::INFINITY; 2]);
        window.strokes[id].is_needed = true;
        Some(())
    }

    /// Lets a line end at `at`, and fits it again without what was the fillet's.
    fn end_line(&mut self, window: &mut Window, arm: Arm, at: Px) {
        let line = &mut self.line;
        line.copy_from(window.stroke(arm.id()));
        let (is_needed, mut span, end) = (window.strokes[arm.id()].is_needed, line.span(), arm.end());
        window.remove(arm.id());
        let ahead = line.lead(end).1.dot(at - line.ends[end].at);
        span[end] += if end == 0 { -ahead } else { ahead };
        line.narrow(span, EndState::Stopped);
        line.ends[end].at = at;
        line.form = Form::fit(Family::Line, &line.points).unwrap_or(line.form);
        let id = window.store(line, [f64::MIN, f64::MAX]);
        window.strokes[id].is_needed = is_needed;
    }
}

fn may_be_rounded(window: &Window, arm: Arm) -> bool {
    let line = window.stroke(arm.id());
    let end = line.ends[arm.end()];
    line.form.family() == Family::Line
        && end.state == EndState::Stopped
        && line.line_type.is_none()
        && line.length() >= SHORTEST_LINE * line.pen
}

fn corner(window: &Window, arms: [Arm; 2]) -> Option<Corner> {
    let lines = arms.map(|arm| window.stroke(arm.id()));
    let [(one, out), (other, its_out)] = [0, 1].map(|side| lines[side].lead(arms[side].end()));
    let (ends, turn) = ([0, 1].map(|side| lines[side].ends[arms[side].end()].at), (-out.dot(its_out)).acos());
    let at = one.intersect(&other, ends[0]).filter(|_| TURNS.contains(&turn))?;
    let (ahead, pens) = ([out.dot(at - ends[0]), its_out.dot(at - ends[1])], lines.map(|line| line.pen));
    let is_rounded = ahead[0].min(ahead[1]) > 0.0
        && ahead[0] + ahead[1] > pens[0] + pens[1]
        && ahead[0].max(ahead[1]) < 3.0 * (ahead[0].min(ahead[1]) + pens[0])
        && !pen::differ(pens[0].min(pens[1]) + 1.0, pens[0].max(pens[1]));
    is_rounded.then(|| Corner { at, ways: [-out, -its_out], inward: -(out + its_out).unit(), turn })
}
