//! The unbounded line, circle or ellipse that the middle of some ink lies on.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use crate::geometry::approx::{MAX_RADIUS, Model, Moments, fit_ellipse};
use crate::geometry::{Ellipse, Pixels, Px, Sample, Vector};

/// The scatter of a point that stands for one px of stroke, in px. More px average it out.
const SCATTER: f64 = 1.2;
/// An arc that turns by less than this, in radians, is a ruled line that has bowed.
pub(super) const BOWED: f64 = 0.06;
/// No curve turns on a smaller radius than this, in px. A sharper turn is a corner.
const TIGHTEST: f64 = 2.5;
/// The shorter axis of an ellipse is from this share to that share of the longer. Others are lines or circles.
const RATIOS: std::ops::Range<f64> = 0.08..0.95;
/// An ellipse is fitted to about this many points at the most.
const ELLIPSE_POINTS: usize = 48;

/// The middle of a stroke's own ink, as the mean of a few cross-sections.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Middle {
    pub(super) at: Px,
    /// How far along the stroke, in px, from any origin.
    pub(super) far: f64,
    pub(super) width: f32,
    /// The px of stroke that it stands for.
    pub(super) weight: f32,
}

impl Middle {
    pub(super) fn sample(&self) -> Sample {
        Sample { slack: self.slack() as f32, ..Sample::new(self.at, self.width, self.weight) }
    }

    /// How much further than others a form may pass from it.
    #[inline]
    pub(super) fn slack(&self) -> f64 {
        SCATTER / f64::from(self.weight + 1.0).sqrt()
    }
}

pub(super) fn moments(points: &[Middle], origin: Px) -> Moments {
    points.iter().fold(Moments::default(), |sums, it| sums.with(&Sample::new(it.at, 0.0, it.weight), origin))
}

/// A quick look that saves fitting an ellipse to a wave.
fn bends_one_way(points: &[Middle]) -> bool {
    let at = |step: usize| points[step * (points.len() - 1) / 7].at;
    let bulges = (1..7).map(|step| (at(step + 1) - at(step - 1)).unit().cross(at(step) - at(step - 1)));
    let [least, most] = bulges.fold([0.0f64; 2], |[least, most], it| [least.min(it), most.max(it)]);
    most.min(-least) <= SCATTER
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Family {
    Line,
    Circle,
    Ellipse,
    /// Any smooth curve.
    Free,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) enum Form {
    Plain(Model),
    Ellipse(Ellipse<Pixels>),
    #[default]
    Free,
}

impl Form {
    /// The member of the family that is nearest to `points`, if they are enough to tell.
    pub(super) fn fit(family: Family, points: &[Middle]) -> Option<Self> {
        let (first, last, origin) = (points[0], points[points.len() - 1], points[points.len() / 2].at);
        match family {
            Family::Line => Some(Self::Plain(moments(points, origin).line(origin).model)),
            Family::Circle if points.len() > 3 => Self::circle(&moments(points, origin), origin, last.far - first.far),
            Family::Ellipse if points.len() > 7 && bends_one_way(points) => {
                let some = points.iter().step_by(points.len().div_ceil(ELLIPSE_POINTS));
                let samples: SmallVec<[Sample; ELLIPSE_POINTS]> = some.map(Middle::sample).collect();
                let ellipse = fit_ellipse(&samples)?;
                let [long, short] = ellipse.radii();
                (RATIOS.contains(&(short / long)) && short * short / long >= TIGHTEST).then_some(Self::Ellipse(ellipse))
            }
            _ => None,
        }
    }

    /// For points that lie along `length` px.
    pub(super) fn circle(sums: &Moments, origin: Px, length: f64) -> Option<Self> {
        let model = sums.circle(origin)?.model;
        let Model::Circle { radius, .. } = model else { return None };
        (TIGHTEST..MAX_RADIUS.min(length / BOWED)).contains(&radius).then_some(Self::Plain(model))
    }

    /// The mean squared distance of `points`, if each is within `limit` and its own slack, and they run one way along
    /// it for no more than one turn.
    pub(super) fn mean_square(&self, points: &[Middle], limit: f64) -> Option<f64> {
        let (mut squares, mut weight) = (0.0, 0.0);
        for point in points {
            let off = self.offset(point.at).abs();
            if !(off <= limit || off <= limit + point.slack()) {
                return None;
            }
            (squares, weight) = (squares + off * off * f64::from(point.weight), weight + f64::from(point.weight));
        }
        self.is_run_along(points, limit).then(|| squares / weight)
    }

    /// Whether the way along it from each point to the next is as long as the stroke's own. This is what keeps an arc
    /// from going the long way round.
    fn is_run_along(&self, points: &[Middle], limit: f64) -> bool {
        /// The two lengths may differ by this share, since the stroke's is summed in steps.
        const DETOUR: f64 = 0.15;
        let (first, last) = (points[0], points[points.len() - 1]);
        let own = last.far - first.far;
        let along = match self {
            Self::Plain(Model::Line { .. }) => first.at.distance(last.at),
            Self::Plain(Model::Circle { radius, .. }) => self.sweep(points).abs().min(TAU) * radius,
            Self::Ellipse(ellipse) => {
                let (start, sweep) = (ellipse.parameter(first.at), self.sweep(points).clamp(-TAU, TAU));
                let at = |step: u32| ellipse.point(start + sweep * f64::from(step) / 12.0);
                (0..12).map(|step| at(step).distance(at(step + 1))).sum()
            }
            Self::Free => own,
        };
        (along - own).abs() <= DETOUR * own + 2.0 * limit
    }

    pub(super) fn family(&self) -> Family {
        match self {
            Self::Plain(Model::Line { .. }) => Family::Line,
            Self::Plain(Model::Circle { .. }) => Family::Circle,
            Self::Ellipse(_) => Family::Ellipse,
            Self::Free => Family::Free,
        }
    }

    #[inline]
    pub(super) fn offset(&self, at: Px) -> f64 {
        match self {
            Self::Plain(model) => model.offset(at),
            Self::Ellipse(ellipse) => ellipse.offset(at).0,
            Self::Free => 0.0,
        }
    }

    /// The point `offset` from it that is nearest to `at`.
    #[inline]
    pub(super) fn beside(&self, at: Px, offset: f64) -> Px {
        match self {
            Self::Plain(model) => at + model.normal(at) * (offset - model.offset(at)),
            Self::Ellipse(ellipse) => {
                let (own, outwards) = ellipse.offset(at);
                at + outwards * (offset - own)
            }
            Self::Free => at,
        }
    }

    pub(super) fn project(&self, at: Px) -> Px {
        self.beside(at, 0.0)
    }

    /// The direction at `at`, in the sense that agrees with `along`.
    #[inline]
    pub(super) fn tangent(&self, at: Px, along: Vector) -> Vector {
        match self {
            Self::Plain(model) => model.tangent(at, along),
            Self::Ellipse(ellipse) => {
                let tangent = ellipse.offset(at).1.perpendicular();
                tangent * tangent.dot(along).signum()
            }
            Self::Free => along.unit(),
        }
    }

    /// The least radius on which it turns.
    pub(super) fn radius(&self) -> f64 {
        match *self {
            Self::Plain(Model::Circle { radius, .. }) => radius,
            Self::Ellipse(ellipse) => ellipse.radii()[1].powi(2) / ellipse.radii()[0],
            _ => f64::INFINITY,
        }
    }

    /// The length of one turn, or a little more.
    pub(super) fn perimeter(&self) -> f64 {
        match *self {
            Self::Plain(Model::Circle { radius, .. }) => TAU * radius,
            Self::Ellipse(ellipse) => TAU * ellipse.radii()[0].hypot(ellipse.radii()[1]) / std::f64::consts::SQRT_2,
            _ => f64::INFINITY,
        }
    }

    /// The line or the circle that hugs it at `at`.
    pub(super) fn osculating(&self, at: Px) -> Option<Model> {
        match *self {
            Self::Plain(model) => Some(model),
            Self::Ellipse(ellipse) => {
                let ([long, short], Vector { x, y }) = (ellipse.radii(), ellipse.squeezed(at).unit());
                let (radius, on) = ((long * y).hypot(short * x).powi(3) / (long * short), self.project(at));
                Some(Model::Circle { centre: on + ellipse.offset(on).1 * -radius, radius })
            }
            Self::Free => None,
        }
    }

    /// How far round its centre `points` lead, in radians, positive from x towards y.
    pub(super) fn sweep(&self, points: &[Middle]) -> f64 {
        let spoke = |point: &Middle| match self {
            Self::Plain(Model::Circle { centre, .. }) => point.at - *centre,
            Self::Ellipse(ellipse) => ellipse.squeezed(point.at),
            _ => Vector::default(),
        };
        // Only steps of about a quarter turn need the slow arc tangent.
        let (mut whole, mut from) = (0.0, spoke(&points[0]));
        let mut before = from;
        for to in points[1..].iter().map(spoke) {
            if from.dot(to) < 0.0 {
                (whole, from) = (whole + from.angle_to(before) + before.angle_to(to), to);
            }
            before = to;
        }
        whole + from.angle_to(before)
    }
}
