//! The distance to a line or an arc that has ends.

use crate::geometry::{Arc, Pixels, Px, Vector, Vertex};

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
