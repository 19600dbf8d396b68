//! The distance to a line or an arc that has ends.

use super::Model;
use crate::geometry::{Arc, Pixels, Px, Vector, Vertex};

/// Curves this near, in px, may cross once they are rounded or flattened.
const TOUCH: f64 = 0.06;

/// One segment of a polyline, ready for many distance queries.
pub(crate) struct Segment {
    start: Px,
    end: Px,
    /// The centre, the radius, and the unit vector from the centre to the arc's middle.
    arc: Option<(Px, f64, Vector)>,
    direction: Vector,
    length: f64,
}

impl Segment {
    pub(crate) fn new(Vertex { at: start, bulge }: Vertex<Pixels>, end: Px) -> Self {
        let direction = (end - start).unit();
        let arc = Some(Arc { start, end, bulge }).filter(|_| bulge != 0.0);
        let arc = arc.map(|arc| (arc.centre(), arc.radius(), direction.perpendicular() * -bulge.signum()));
        Self { start, end, arc, direction, length: start.distance(end) }
    }

    fn model(&self) -> Model {
        let line = Model::Line { point: self.start, direction: self.direction };
        self.arc.map_or(line, |(centre, radius, _)| Model::Circle { centre, radius })
    }

    /// If this is an arc, its point half way from `from` to `to`, which are on it.
    pub(crate) fn between(&self, from: Px, to: Px) -> Option<Px> {
        let (centre, radius, middle) = self.arc?;
        Some(centre + (to - from).unit().perpendicular() * (radius * self.direction.cross(middle)))
    }

    /// Where it crosses or touches `later`, near the start of that.
    pub(crate) fn crossing(&self, later: &Self) -> Option<Px> {
        let is_on_both = |at: &Px| self.distance(*at).max(later.distance(*at)) < TOUCH;
        self.model().intersect(&later.model(), later.start).into_iter().chain([later.start, self.end]).find(is_on_both)
    }

    /// Where it meets `next`, which starts at its end, a second time.
    pub(crate) fn recrossing(&self, next: &Self) -> Option<Px> {
        let is_on_both =
            |at: &Px| at.distance(self.end) > 2.0 * TOUCH && self.distance(*at).max(next.distance(*at)) < TOUCH;
        // Two meeting points mirror each other in the line through the centres.
        let (centre, axis): (Px, Vector) = match (self.arc, next.arc) {
            (Some((one, ..)), Some((other, ..))) => (one, (other - one).unit()),
            (Some((centre, ..)), None) => (centre, next.direction.perpendicular()),
            (None, Some((centre, ..))) => (centre, self.direction.perpendicular()),
            (None, None) if self.direction.dot(next.direction) > 0.0 => return None,
            (None, None) => return [next.end, self.start].into_iter().find(is_on_both),
        };
        Some(self.end + axis.perpendicular() * (-2.0 * axis.cross(self.end - centre))).filter(is_on_both)
    }

    #[inline]
    pub(crate) fn distance(&self, at: Px) -> f64 {
        match self.arc {
            None if (0.0..=self.length).contains(&self.direction.dot(at - self.start)) => {
                self.direction.cross(at - self.start).abs()
            }
            Some((centre, radius, middle))
                if middle.dot(at - centre) * radius >= middle.dot(self.start - centre) * at.distance(centre) =>
            {
                (at.distance(centre) - radius).abs()
            }
            _ => at.distance(self.start).min(at.distance(self.end)),
        }
    }
}
