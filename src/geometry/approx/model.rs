//! The unbounded line or circle that a piece lies on.

use crate::geometry::{Px, Vector};

/// Lines that cross at a smaller sine than this have no usable intersection.
const PARALLEL: f64 = 1e-6;
/// The weight that holds a fit to a point or a line, against weights that count pixels.
pub(crate) const BINDING: f64 = 1e9;
/// No piece counts for more than this many px in placing a point where several meet, or the frame would outvote all.
pub(crate) const MAX_SAY: f64 = 100.0;
/// Beyond this radius, in px, a centre is too far off to write down with any accuracy.
pub(crate) const MAX_RADIUS: f64 = 1e6;
/// An arc with less bulge than this is a line.
pub(crate) const LEAST_BULGE: f64 = 1e-4;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Model {
    /// `direction` has length 1, and either sense.
    Line {
        point: Px,
        direction: Vector,
    },
    Circle {
        centre: Px,
        radius: f64,
    },
}

impl Default for Model {
    fn default() -> Self {
        Self::through(Px::default(), Px::default())
    }
}

impl Model {
    pub(crate) fn through(one: Px, other: Px) -> Self {
        Self::Line { point: one, direction: (other - one).unit() }
    }

    pub(crate) fn is_line(&self) -> bool {
        matches!(self, Self::Line { .. })
    }

    /// The signed distance of `at`, along [`Self::normal`].
    pub(crate) fn offset(&self, at: Px) -> f64 {
        match *self {
            Self::Line { point, direction } => direction.cross(at - point),
            Self::Circle { centre, radius } => at.distance(centre) - radius,
        }
    }

    pub(crate) fn normal(&self, at: Px) -> Vector {
        match *self {
            Self::Line { direction, .. } => direction.perpendicular(),
            Self::Circle { centre, .. } => (at - centre).unit(),
        }
    }

    /// The direction at `at`, in the sense that agrees with `along`.
    pub(crate) fn tangent(&self, at: Px, along: Vector) -> Vector {
        let tangent = self.normal(at).perpendicular();
        if tangent.dot(along) < 0.0 { -tangent } else { tangent }
    }

    pub(crate) fn project(&self, at: Px) -> Px {
        at + self.normal(at) * -self.offset(at)
    }

    /// Half way between the two models' nearest points to `near`.
    pub(crate) fn compromise(&self, other: &Self, near: Px) -> Px {
        self.project(near).lerp(other.project(near), 0.5)
    }

    /// The intersection nearest to `near`.
    pub(crate) fn intersect(&self, other: &Self, near: Px) -> Option<Px> {
        match (*self, *other) {
            (Self::Line { point, direction }, Self::Line { direction: across, .. }) => {
                let sine = across.cross(direction);
                (sine.abs() > PARALLEL).then(|| point + direction * (-other.offset(point) / sine))
            }
            (Self::Line { direction, .. }, Self::Circle { centre, radius }) => {
                let half_chord = (radius * radius - self.offset(centre).powi(2)).sqrt();
                let foot = self.project(centre);
                half_chord.is_finite().then(|| foot + direction * half_chord.copysign(direction.dot(near - foot)))
            }
            (Self::Circle { .. }, Self::Line { .. }) => other.intersect(self, near),
            (Self::Circle { centre, radius }, Self::Circle { centre: far, radius: far_radius }) => {
                let apart = centre.distance(far);
                let share = 0.5 + (radius * radius - far_radius * far_radius) / (2.0 * apart * apart);
                let chord =
                    Self::Line { point: centre.lerp(far, share), direction: (far - centre).unit().perpendicular() };
                chord.intersect(self, near)
            }
        }
    }
}

/// The bulge of the arc from `start` through `middle` to `end`.
pub(crate) fn bulge_through(start: Px, middle: Px, end: Px) -> f64 {
    ((middle - start).angle_to(end - middle) / 2.0).tan()
}

/// The point nearest to all the weighted `models`, by least squares. Along any direction that they leave free, such as
/// that of two collinear lines, it stays at `near`.
pub(crate) fn meeting_point(models: impl Iterator<Item = (Model, f64)> + Clone, near: Px) -> Px {
    /// The pull of `near`, against weights that count pixels.
    const PULL: f64 = 0.05;
    const ROUNDS: usize = 3;
    (0..ROUNDS).fold(near, |at, _| {
        let (mut xx, mut xy, mut yy, mut push) = (PULL, 0.0, PULL, (near - at) * PULL);
        for (model, weight) in models.clone() {
            let normal = model.normal(at);
            xx += weight * normal.x * normal.x;
            xy += weight * normal.x * normal.y;
            yy += weight * normal.y * normal.y;
            push = push - normal * (weight * model.offset(at));
        }
        at + Vector::new(yy * push.x - xy * push.y, xx * push.y - xy * push.x) * (xx * yy - xy * xy).recip()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intersections_are_the_nearer_ones() {
        let circle = Model::Circle { centre: Px::new(0.0, 0.0), radius: 5.0 };
        let other = Model::Circle { centre: Px::new(8.0, 0.0), radius: 5.0 };
        let level = Model::through(Px::new(-9.0, 3.0), Px::new(9.0, 3.0));
        let slope = Model::through(Px::new(0.0, 0.0), Px::new(8.0, 6.0));
        let near = Px::new(3.0, 2.0);
        for (one, two) in [(circle, other), (circle, level), (level, circle), (level, slope)] {
            assert!(one.intersect(&two, near).unwrap().distance(Px::new(4.0, 3.0)) < 1e-9);
            assert!(meeting_point([(one, 1e3), (two, 1e3)].into_iter(), near).distance(Px::new(4.0, 3.0)) < 1e-2);
        }
        assert_eq!(level.intersect(&level, near), None);
        assert_eq!(circle.intersect(&circle, near), None);
    }

    #[test]
    fn a_half_circle_has_a_bulge_of_one() {
        assert!((bulge_through(Px::new(1.0, 0.0), Px::new(0.6, 0.8), Px::new(-1.0, 0.0)) - 1.0).abs() < 1e-12);
    }
}
