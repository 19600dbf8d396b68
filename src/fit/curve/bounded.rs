//! The distance to a line or an arc that has ends.

use crate::geometry::{Arc, Pixels, Px, Vector, Vertex};

/// Points this near, in px, are one.
const TOUCH: f64 = 0.02;

/// One segment of a polyline, ready for many distance queries.
pub(in crate::fit) struct Segment {
    start: Px,
    end: Px,
    /// The centre, the radius, and the unit vector from the centre to the arc's middle.
    arc: Option<(Px, f64, Vector)>,
    direction: Vector,
    length: f64,
}

impl Segment {
    pub(in crate::fit) fn new(Vertex { at: start, bulge }: Vertex<Pixels>, end: Px) -> Self {
        let direction: Vector = (end - start).unit();
        let arc = Some(Arc { start, end, bulge }).filter(|_| bulge != 0.0);
        let arc = arc.map(|arc| (arc.centre(), arc.radius(), direction.perpendicular() * -bulge.signum()));
        Self { start, end, arc, direction, length: start.distance(end) }
    }

    pub(in crate::fit) fn length(&self) -> f64 {
        self.arc
            .map_or(self.length, |(centre, radius, middle)| 2.0 * radius * middle.angle_to(self.start - centre).abs())
    }

    /// Its directions at the start and at the end.
    pub(in crate::fit) fn tangents(&self) -> [Vector; 2] {
        let Some((centre, radius, middle)) = self.arc else { return [self.direction; 2] };
        let sense: f64 = middle.cross(self.direction) / radius;
        [self.start, self.end].map(|at| (at - centre).perpendicular() * sense)
    }

    /// Whether it meets `next`, which starts at its end, a second time. Only arcs can.
    pub(in crate::fit) fn recrosses(&self, next: &Self) -> bool {
        // The two meeting points mirror each other in the line through the centres.
        let (centre, axis): (Px, Vector) = match (self.arc, next.arc) {
            (Some((one, ..)), Some((other, ..))) => (one, (other - one).unit()),
            (Some((centre, ..)), None) => (centre, next.direction.perpendicular()),
            (None, Some((centre, ..))) => (centre, self.direction.perpendicular()),
            (None, None) => return false,
        };
        let twin: Px = self.end + axis.perpendicular() * (-2.0 * axis.cross(self.end - centre));
        let is_new: bool =
            twin.distance(self.end) > TOUCH && (self.start != next.end || twin.distance(self.start) > TOUCH);
        is_new && self.distance(twin) < TOUCH / 4.0 && next.distance(twin) < TOUCH / 4.0
    }

    #[inline]
    pub(in crate::fit) fn distance(&self, at: Px) -> f64 {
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
