//! A line or an arc that is made of several, kept as a few of their points however long it grows.

use smallvec::SmallVec;

use crate::geometry::approx::{Model, Moments, Segment, bulge_through};
use crate::geometry::{Arc, Curve, Knot, Pixels, Px, Sample, Vertex};

const MAX_POINTS: usize = 16;
/// Points taken from each part, its ends among them.
const PART_POINTS: u32 = 5;

#[derive(Debug, Default, Clone)]
pub(super) struct Course {
    /// From the first knot to the second, each weighing as much as the length that it stands for.
    points: SmallVec<[Sample; MAX_POINTS + MAX_POINTS]>,
    pub(super) knots: [Knot; 2],
    model: Model,
    length: f64,
    pub(super) width: f64,
}

impl Course {
    /// `None` unless the curve is one line or one arc.
    pub(super) fn of(curve: &Curve<Pixels>, width: f64, knots: [Knot; 2]) -> Option<Self> {
        let model: Model = match *curve {
            Curve::Line { start, end } => Model::through(start, end),
            Curve::Arc(arc) => Model::Circle { centre: arc.centre(), radius: arc.radius() },
            _ => return None,
        };
        let segment = curve.segments().next()?;
        let length: f64 = segment.length().max(f64::EPSILON);
        let inner = (1..PART_POINTS - 1).map(|nth| segment.at(f64::from(nth) / f64::from(PART_POINTS - 1)));
        let places = [segment.start].into_iter().chain(inner).chain([segment.end]);
        let points = places.map(|at| Sample::new(at, 0.0, length as f32 / PART_POINTS as f32)).collect();
        Some(Self { points, knots, model, length, width })
    }

    pub(super) fn reverse(&mut self) {
        self.points.reverse();
        self.knots.reverse();
    }

    fn ends(&self) -> [Px; 2] {
        [self.points[0].at, self.points[self.points.len() - 1].at]
    }

    /// This one followed by `next`, if one line is within `leeway` of both, or else one arc where that is allowed.
    pub(super) fn then(&self, next: &Self, may_bend: bool, leeway: f64) -> Option<Self> {
        let length: f64 = self.length + next.length;
        let mut both = Self {
            points: self.points.iter().chain(&next.points).copied().collect(),
            knots: [self.knots[0], next.knots[1]],
            model: Model::through(self.ends()[0], next.ends()[1]),
            length,
            width: (self.width * self.length + next.width * next.length) / length,
        };
        let chord = Segment::new(Vertex::straight(both.ends()[0]), both.ends()[1]);
        if both.points.iter().any(|point| chord.distance(point.at) > leeway) {
            let origin: Px = both.points[both.points.len() / 2].at;
            let is_bent: bool = may_bend || !self.model.is_line() || !next.model.is_line();
            both.model = Moments::of(&both.points, origin).circle(origin).filter(|_| is_bent)?.model;
            if both.points.iter().any(|point| both.model.offset(point.at).abs() > leeway) {
                return None;
            }
        }
        both.thin_out();
        Some(both)
    }

    /// Drops the inner points that have the nearest neighbours.
    fn thin_out(&mut self) {
        while self.points.len() > MAX_POINTS {
            let room = |index: &usize| self.points[index - 1].at.distance(self.points[index + 1].at);
            let inner = 1..self.points.len() - 1;
            let index: usize = inner.min_by(|one, other| room(one).total_cmp(&room(other))).unwrap_or(1);
            let half: f32 = self.points.remove(index).weight / 2.0;
            self.points[index - 1..=index].iter_mut().for_each(|point| point.weight += half);
        }
    }

    /// The whole circle that it lies on, if it is bent.
    pub(super) fn circle(&self) -> Option<Curve<Pixels>> {
        let Model::Circle { centre, radius } = self.model else { return None };
        Some(Curve::Circle { centre, radius })
    }

    /// Through its two knots exactly.
    pub(super) fn curve(&self, leeway: f64) -> Curve<Pixels> {
        let [start, end] = self.ends();
        if self.model.is_line() {
            return Curve::Line { start, end };
        }
        let quarter = |nth: usize| self.model.project(self.points[nth * self.points.len() / 4].at);
        let leading = |at: Px, through: Px, to: Px| Vertex { at, bulge: bulge_through(at, through, to) };
        let whole: Vertex<Pixels> = leading(start, quarter(2), end);
        let arc = Segment::new(whole, end);
        if whole.bulge != 0.0 && self.points.iter().all(|point| arc.distance(point.at) <= 1.5 * leeway) {
            return Curve::Arc(Arc { start, end, bulge: whole.bulge });
        }
        // Near a whole turn, a slip of either end swings one arc wide, but not two.
        let halves = [leading(start, quarter(1), quarter(2)), leading(quarter(2), quarter(3), end)];
        Curve::Polyline { vertices: halves.into_iter().chain([Vertex::straight(end)]).collect(), closed: false }
    }
}
