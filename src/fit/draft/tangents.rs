//! Makes fillets and slots exactly tangent to their lines.

use smallvec::SmallVec;

use super::{Draft, Joint, Passing};
use crate::geometry::approx::BINDING;
use crate::geometry::approx::{LeastSquares, Model};
use crate::geometry::arm::Arm;
use crate::geometry::pen::CORNER_CUT;
use crate::geometry::{Px, Sample, Vector};

/// Steps of Gauss and Newton. The circle is near already, so these leave no error that shows.
const ROUNDS: usize = 4;
/// Two strokes that touch become two when they are this many pens apart.
const PARTING: f64 = 1.5;

impl Draft {
    /// If a line and an arc meet smoothly at the joint, makes the arc tangent, and returns where.
    pub(super) fn tangent_point(&mut self, id: u32) -> Option<Px> {
        let (arc, line) = self.smooth_pair(id)?;
        let piece = &self.pieces[arc.id()];
        if !piece.is_trued {
            let far = piece.knots[1 - arc.end()].is_none().then_some(piece.joints[1 - arc.end()]);
            let other = far.and_then(|far| self.smooth_pair(far)).map(|(_, line)| line);
            let rules = self.rules(piece.width).without_noise();
            let lines: SmallVec<[Model; 2]> = [line].into_iter().chain(other).collect();
            let fitting = |count: usize| {
                bind(piece.model, &piece.points, &lines[..count]).filter(|it| rules.holds(&piece.points, it))
            };
            let model = (1..=lines.len()).rev().find_map(fitting)?;
            (self.pieces[arc.id()].model, self.pieces[arc.id()].is_trued) = (model, true);
        }
        let Model::Circle { centre, .. } = self.pieces[arc.id()].model else { return None };
        Some(line.project(centre))
    }

    /// The arc and the line at a joint of just those two, if they are about tangent.
    fn smooth_pair(&self, id: u32) -> Option<(Arm, Model)> {
        let joint = &self.joints[id];
        let [one, other] = joint.arms[..] else { return None };
        let (arc, line) = if self.pieces[one.id()].model.is_line() { (other, one) } else { (one, other) };
        let (bent, straight) = (&self.pieces[arc.id()], &self.pieces[line.id()]);
        // An arc may have run on past its tangent point as far as a junction.
        let apart = if joint.passing.is_empty() { 0.0 } else { bent.width * CORNER_CUT };
        let foot = self.touch(joint, &bent.model, &straight.model, apart)?;
        let is_sound = joint.missing == 0
            && !bent.is_freehand
            && !self.is_small(2.0 * straight.size(), straight.width)
            && straight.heading(line.end()).dot(foot - straight.tips[1 - line.end()]) > 0.0;
        is_sound.then_some((arc, straight.model))
    }

    /// Where an arm runs tangentially into a stroke that passes the joint.
    pub(super) fn touching_point(&self, joint: &Joint, arm: Arm) -> Option<Px> {
        let piece = &self.pieces[arm.id()];
        let touch = |other: Passing| {
            let pairs = [[&piece.model, &other.model], [&other.model, &piece.model]];
            let foot = pairs.iter().find_map(|[circle, line]| self.touch(joint, circle, line, piece.width))?;
            (foot.distance(joint.place.at) <= other.reach).then_some(foot)
        };
        self.passing(joint).find_map(touch)
    }

    /// Where a circle and a line are tangent, if they are and the joint is where they are still `apart` or nearer.
    fn touch(&self, joint: &Joint, circle: &Model, line: &Model, apart: f64) -> Option<Px> {
        let (&Model::Circle { centre, radius }, true) = (circle, line.is_line()) else { return None };
        let (foot, slack) = (line.project(centre), self.settings.tolerance + 0.5);
        let reach = joint.place.radius + (2.0 * radius * (slack + PARTING * apart)).sqrt();
        (circle.offset(foot).abs() <= slack && foot.distance(joint.place.at) <= reach).then_some(foot)
    }
}

/// The circle nearest to `points` among those tangent to `lines`, by Gauss-Newton steps from `circle`.
fn bind(circle: Model, points: &[Sample], lines: &[Model]) -> Option<Model> {
    let Model::Circle { mut centre, mut radius } = circle else { return None };
    for _ in 0..ROUNDS {
        // Each row asks that the radius equal the centre's distance from a point or a line.
        let from_points =
            points.iter().map(|it| ((centre - it.at).unit(), centre.distance(it.at), f64::from(it.weight)));
        let from_lines = lines.iter().map(|line| {
            let offset = line.offset(centre);
            (line.normal(centre) * offset.signum(), offset.abs(), BINDING)
        });
        let mut sums: LeastSquares<3> = LeastSquares::default();
        for (slope, distance, weight) in from_points.chain(from_lines) {
            sums.add([slope.x, slope.y, -1.0], radius - distance, weight);
        }
        let [x, y, growth] = sums.solve();
        (centre, radius) = (centre + Vector::new(x, y), radius + growth);
    }
    (radius.is_finite() && centre.x.is_finite() && centre.y.is_finite()).then_some(Model::Circle { centre, radius })
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::fitted;

    #[test]
    fn a_fillet_starts_where_it_is_tangent() {
        fitted("line 3 20,20 132,20; arc 3 132,48 28 270 360; line 3 160,48 160,160").shows("arc 132,20 160,48 132,48");
    }

    #[test]
    fn an_arc_runs_on_to_where_it_touches_a_line() {
        fitted("line 3 20,30 220,30; arc 3 120,78 48 270 380").shows("arc 120,30");
    }
}
