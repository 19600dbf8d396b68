//! A stroke as a few of its points, however many parts it has been made of and however long it grows.

use std::f64::consts::TAU;

use smallvec::{SmallVec, smallvec};

use super::form::{Family, Form, GUESS_WEIGHT};
use super::rhythm::Rhythm;
use crate::geometry::approx::BINDING;
use crate::geometry::approx::{Model, PathFitter, Rules, Segment, bulge_through, fit_ellipse};
use crate::geometry::pen::RAGGED;
use crate::geometry::{Curve, Ellipse, Knot, Look, Pixels, Px, Sample, Vector, Vertex};
use crate::pool::Pool;

/// A course on a line, a circle or an ellipse keeps no more points than this.
const MAX_POINTS: usize = 48;
/// How far a point may be off, in px: one along the stroke, and an end, which a junction or the pen's tip displaces.
const INNER_SLACK: f32 = 0.3;
const END_SLACK: f32 = 0.9;
/// An end counts for this many px of stroke: next to nothing, since other strokes have placed it.
const END_WEIGHT: f32 = 0.05;
/// What stands in for the pen of a stub, in px.
const STUB_WIDTH: f64 = 3.0;
/// The greatest share of a stroke that may lie between two of its points.
const UNMEASURED: f64 = 0.22;
/// An error below this, in px, is only the roughness of the ink.
pub(super) const ROUGHNESS: f64 = 0.3;
/// No hand draws a line of this many pens with no more error than that.
const RULED_PENS: f64 = 40.0;
/// Nor this many dashes in one line.
const RULED_DASHES: usize = 6;
/// A line or an ellipse that its knots would take further from its ink than this many leeways is a polyline instead.
const STRAYING: f64 = 1.25;
/// A stroke of fewer pens than this, and a pixel, is a blot that might point any way.
const DIRECTED_PENS: f64 = 1.5;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Stage {
    /// It may still become part of something.
    #[default]
    Open,
    /// It will not, and waits to be told from hatching.
    Whole,
    /// It waits for the other strokes at its knots.
    Ended,
    /// It is only remembered, for its neighbours' sake.
    Gone,
}

#[derive(Debug, Default)]
pub(super) struct Course {
    pub(super) form: Form,
    /// From the first knot to the second, each weighing as much as the length that it stands for. A spot has one.
    pub(super) points: Vec<Sample>,
    /// `None` for a spot, and for a course that has closed.
    pub(super) knots: Option<[Knot; 2]>,
    pub(super) look: Look,
    /// The width of its ink, if the check has narrowed it only for lying beside that.
    pub(super) ink_width: Option<f64>,
    pub(super) length: f64,
    /// What it was fitted as, for as long as it is one part.
    pub(super) original: Option<Curve<Pixels>>,
    /// Of a dashed line.
    pub(super) rhythm: Rhythm,
    pub(super) stage: Stage,
    /// Whether it is only a hint, whose ink is traced elsewhere.
    pub(super) is_stub: bool,
    /// Whether it is a dash of a line type that the sink does not take.
    pub(super) is_dash: bool,
    /// If strokes that are still to come might go on from its ink, the row that has to be settled first.
    pub(super) open_until: Option<i32>,
    /// Whether other lines still look to it, to tell whether they are hatching.
    pub(super) is_remembered: bool,
    /// Tells it from the earlier users of its slot.
    pub(super) serial: u64,
}

impl Course {
    pub(super) fn of_spot(at: Px, diameter: f64, pool: &mut Pool<Sample>) -> Self {
        let points = pool.collect([Sample { slack: 0.5, ..Sample::new(at, 0.0, diameter as f32) }].into_iter());
        Self { points, look: Look::solid(diameter), ..Self::default() }
    }

    /// A stub is what other strokes have left of some ink, and so need not lie on its middle.
    pub(super) fn of_stub(at: Px, pool: &mut Pool<Sample>) -> Self {
        let mut stub = Self { is_stub: true, ..Self::of_spot(at, STUB_WIDTH, pool) };
        stub.points[0].weight = END_WEIGHT;
        stub
    }

    /// `middles` are the points of the ink along it, wherever they could be measured.
    pub(super) fn of_stroke(
        curve: Curve<Pixels>,
        width: f64,
        knots: [Knot; 2],
        middles: &[Sample],
        pool: &mut Pool<Sample>,
    ) -> Self {
        let form = match curve {
            Curve::Line { start, end } => Form::Plain(Model::through(start, end)),
            Curve::Arc(arc) => Form::Plain(Model::Circle { centre: arc.centre(), radius: arc.radius() }),
            _ => Form::Free,
        };
        let (length, corners) = (curve.length(), curve.corners());
        let guess = |at: Px| Sample { slack: INNER_SLACK, ..Sample::new(at, 0.0, GUESS_WEIGHT) };
        let end = |at: Px| Sample { slack: END_SLACK, ..Sample::new(at, 0.0, END_WEIGHT) };
        let mean = |group: &[Sample]| {
            let weight: f32 = group.iter().map(|it| it.weight).sum();
            let shift = group
                .iter()
                .fold(Vector::default(), |sum, it| sum + (it.at - group[0].at) * f64::from(it.weight / weight));
            Sample { slack: INNER_SLACK, ..Sample::new(group[0].at + shift, 0.0, weight) }
        };
        let mut points: SmallVec<[Sample; 64]> = smallvec![end(corners[0].at)];
        let measured_length: f64 = middles.iter().map(|it| f64::from(it.weight)).sum();
        let each = middles.len().div_ceil(MAX_POINTS / 2).max(1);
        let measured = middles.chunks(each).map(|group| match form.family() {
            Family::Line => mean(group),
            Family::Circle => {
                // The mean of points on a bend lies inside it.
                let (point, off) =
                    (mean(group), group.iter().map(|it| form.offset(it.at)).sum::<f64>() / group.len() as f64);
                let Form::Plain(Model::Circle { centre, radius }) = form else { return point };
                Sample { at: centre + (point.at - centre).unit() * (radius + off), ..point }
            }
            _ => Sample { weight: mean(group).weight, ..mean(&group[group.len() / 2..][..1]) },
        });
        // The curve itself stands in wherever the ink could not be measured for long.
        let (longest, mut far) = ((UNMEASURED * length).max(2.0 * width), 0.0);
        for point in measured.chain([end(corners[corners.len() - 1].at)]) {
            let step = point.at.distance(points[points.len() - 1].at);
            let guesses = if middles.is_empty() { 3 } else { (step / longest) as u32 };
            let step = if middles.is_empty() { length } else { step };
            points.extend(
                (1..=guesses).map(|nth| guess(curve.point_at(far + step * f64::from(nth) / f64::from(guesses + 1)))),
            );
            points.push(point);
            far += step;
        }
        let points = pool.collect(points.into_iter());
        Self {
            form,
            points,
            knots: Some(knots),
            look: Look::solid(width),
            length,
            ink_width: middles.first().map(|it| it.width.into()).filter(|_| measured_length >= length / 2.0),
            original: Some(curve),
            ..Self::default()
        }
    }

    pub(super) fn pen(&self) -> f64 {
        self.ink_width.unwrap_or(self.look.width)
    }

    pub(super) fn is_spot(&self) -> bool {
        self.points.len() == 1
    }

    /// Whether it is long enough for its direction to say anything.
    pub(super) fn has_direction(&self) -> bool {
        self.length >= DIRECTED_PENS * self.look.width + 1.0
    }

    /// The root mean square of its points' distances from its form.
    pub(super) fn error(&self) -> f64 {
        (self.form.error(&self.points) / f64::from(self.points.iter().map(|point| point.weight).sum::<f32>())).sqrt()
    }

    /// Whether it is a solid curve that has been made of many pieces, and is none of their kinds.
    pub(super) fn is_freehand(&self) -> bool {
        self.form.family() == Family::Free
            && self.original.is_none()
            && self.look.line_type.is_none()
            && !self.is_spot()
    }

    /// Whether it is several pieces that end where they start.
    pub(super) fn is_ring(&self) -> bool {
        self.form.family() == Family::Free && !self.is_spot() && self.end(0).is_within(RAGGED, self.end(1))
    }

    /// Whether it is too straight for too long to be part of a freehand curve.
    pub(super) fn is_ruled(&self) -> bool {
        self.form.family() == Family::Line && self.length >= RULED_PENS * self.look.width && self.error() <= ROUGHNESS
    }

    /// Whether it is a dashed line that was drawn along a rule, and so is part of no curve.
    pub(super) fn is_ruled_in_dashes(&self) -> bool {
        self.form.family() == Family::Line && self.rhythm.dashes.len() >= RULED_DASHES
    }

    pub(super) fn end(&self, end: usize) -> Px {
        self.points[end * (self.points.len() - 1)].at
    }

    /// The direction in which it runs out at `end`.
    pub(super) fn heading(&self, end: usize) -> Vector {
        let inner = if end == 0 { 2 } else { self.points.len().saturating_sub(3) };
        self.points
            .get(inner)
            .map_or(Vector::default(), |inner| self.form.tangent(self.end(end), self.end(end) - inner.at))
    }

    pub(super) fn bottom(&self) -> f64 {
        self.points.iter().map(|point| point.at.y).fold(f64::MIN, f64::max)
    }

    /// Drops the inner points that have the nearest neighbours, unless they are all that its shape is known by.
    pub(super) fn thin_out(&mut self) {
        while self.points.len() > MAX_POINTS && !matches!(self.form, Form::Free) {
            let room = |index: &usize| self.points[index - 1].at.distance(self.points[index + 1].at);
            let index = (1..self.points.len() - 1).min_by(|one, other| room(one).total_cmp(&room(other))).unwrap_or(1);
            let half = self.points.remove(index).weight / 2.0;
            self.points[index - 1..=index].iter_mut().for_each(|point| point.weight += half);
        }
    }

    /// The line that its ends have to be moved on to, because the one between them would stray further than `leeway`.
    pub(super) fn line_of_ends(&self, leeway: f64) -> Option<Model> {
        let Form::Plain(line @ Model::Line { .. }) = self.form else { return None };
        self.strays_from([self.end(0), self.end(1)], leeway).then_some(line)
    }

    fn strays_from(&self, [start, end]: [Px; 2], leeway: f64) -> bool {
        let chord = Model::through(start, end);
        self.points.iter().any(|point| chord.offset(point.at).abs() > leeway + f64::from(point.slack))
    }

    /// The whole circle or ellipse that it lies on.
    pub(super) fn closed_curve(&self) -> Option<Curve<Pixels>> {
        match self.form {
            Form::Plain(Model::Circle { centre, radius }) => Some(Curve::Circle { centre, radius }),
            Form::Ellipse(ellipse) => Some(Curve::Ellipse(ellipse)),
            _ => None,
        }
    }

    /// Its curve between `ends`, which are at or near its own. `vertices` is scratch space.
    pub(super) fn curve(
        &mut self,
        ends: [Px; 2],
        leeway: f64,
        fitter: &mut PathFitter,
        vertices: &mut Vec<Vertex<Pixels>>,
        pool: &mut Pool<Vertex<Pixels>>,
    ) -> Curve<Pixels> {
        vertices.clear();
        // Its ends may have been moved by others.
        let is_astray = self.form.family() == Family::Line
            && (self.original.is_none() || ends != [self.end(0), self.end(1)])
            && self.strays_from(ends, STRAYING * leeway);
        match (self.original.take(), self.form) {
            _ if is_astray => fitter.open(&self.points, ends, &Rules::new(leeway / 2.0, 0.0, false), vertices),
            (Some(original), _) => {
                vertices.extend(original.corners().iter().take(original.corners().len() - 1));
                vertices[0].at = ends[0];
                pool.give_back(original.into_vertices());
            }
            (_, Form::Plain(Model::Line { .. })) => vertices.push(Vertex::straight(ends[0])),
            (_, Form::Plain(circle)) => vertices.extend(self.arcs(&circle, ends, leeway).into_iter().flatten()),
            (_, form) => {
                match matches!(form, Form::Ellipse(_)).then(|| self.elliptic_arc(ends, STRAYING * leeway)).flatten() {
                    Some(arc) => return Curve::Ellipse(arc),
                    None => fitter.open(&self.points, ends, &Rules::new(leeway / 2.0, 0.0, true), vertices),
                }
            }
        }
        vertices.push(Vertex::straight(ends[1]));
        Curve::through(vertices, pool)
    }

    fn arcs(&self, circle: &Model, [start, end]: [Px; 2], leeway: f64) -> [Option<Vertex<Pixels>>; 2] {
        let Model::Circle { centre, radius } = *circle else { return [None; 2] };
        let (first, sweep) = ((self.end(0) - centre).angle(), self.form.sweep(&self.points));
        let quarter = |nth: f64| centre + Vector::from_angle(first + sweep * nth / 4.0) * radius;
        let leading = |at: Px, through: Px, to: Px| Some(Vertex { at, bulge: bulge_through(at, through, to) });
        let is_near = |whole: &Vertex<Pixels>| {
            let arc = Segment::new(*whole, end);
            start != end
                && self.points.iter().all(|point| arc.distance(point.at) <= leeway + 2.0 * f64::from(point.slack))
        };
        match leading(start, quarter(2.0), end).filter(is_near) {
            // Near a whole turn, a slip of either end swings one arc wide, but not two.
            None => [leading(start, quarter(1.0), quarter(2.0)), leading(quarter(2.0), quarter(3.0), end)],
            whole => [whole, None],
        }
    }

    pub(super) fn elliptic_arc(&self, ends: [Px; 2], leeway: f64) -> Option<Ellipse<Pixels>> {
        let [start, end] = ends.map(|at| Sample::new(at, 0.0, BINDING as f32));
        let inner = self.points.iter().copied().filter(|point| point.weight >= GUESS_WEIGHT);
        let points: SmallVec<[Sample; 64]> = [start].into_iter().chain(inner).chain([end]).collect();
        let ellipse = fit_ellipse(&points).filter(|&it| Form::Ellipse(it).holds(&points, leeway))?;
        let sweep = Form::Ellipse(ellipse).sweep(&points);
        (sweep.abs() < TAU).then(|| Ellipse { start: ellipse.parameter(ends[0]), sweep, ..ellipse })
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::drawn;

    #[test]
    fn a_line_that_its_knots_would_take_off_its_ink_is_a_polyline() {
        drawn("wave 3 20,40 1214 3 2428; line 7 9,20 20,40 115,46; line 3 200,20 200,60; again 3 200,0; rough 8")
            .shows("polyline");
    }

    #[test]
    fn the_curve_stands_in_where_its_ink_is_hidden() {
        drawn("oval 3 150,100 108,45 0 360; oval 3 150,102 108,45 227 328").shows("1 ellipse");
    }

    #[test]
    fn a_stub_beside_a_dashed_circle_does_not_pull_at_it() {
        drawn("dashes 70,14,8,14; arc 3 140,140 112 0 360; solid; line 5 120,5 127,275; rough 96")
            .shows("1 centre; 1 circle");
    }
}
