//! The unbounded line, circle or ellipse that some points lie on, and how near to it they have to be.

use std::f64::consts::{PI, TAU};

use crate::geometry::approx::{Model, Moments, fit_ellipse};
use crate::geometry::{Ellipse, Pixels, Px, Sample, Vector};

/// A small shape gets only this share of the leeway. It has all of it from this length of a line on, in leeways, and from
/// that radius of a circle.
const SMALL_SHARE: f64 = 0.42;
const FULL_LENGTH: f64 = 150.0;
const FULL_RADIUS: f64 = 45.0;
/// Beyond this radius, in px, a centre is too far off to write down with any accuracy.
const MAX_RADIUS: f64 = 1e6;
/// The shorter axis of an ellipse is from this share to that share of the longer. Others are lines or circles.
const RATIOS: std::ops::Range<f64> = 0.08..0.97;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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
    /// The member of the family that is nearest to `points`, if all of them are within their share of `leeway`.
    pub(super) fn fit(family: Family, points: &[Sample], leeway: f64) -> Option<Self> {
        let origin: Px = points[points.len() / 2].at;
        let (form, size): (Self, f64) = match family {
            Family::Line => {
                let model: Model = Moments::of(points, origin).line(origin).model;
                let Model::Line { point, direction } = model else { return None };
                let offsets = points.iter().map(|it| model.offset(it.at));
                let [least, most] = offsets.fold([0.0f64; 2], |[least, most], off| [least.min(off), most.max(off)]);
                // A bowed line is best served midway between its extremes.
                let shift: f64 = if most.max(-least) > leeway / 2.0 { (least + most) / 2.0 } else { 0.0 };
                let line = Model::Line { point: point + direction.perpendicular() * shift, direction };
                (Self::Plain(line), points[0].at.distance(points[points.len() - 1].at) / FULL_LENGTH)
            }
            Family::Circle => match Moments::of(points, origin).circle(origin)?.model {
                circle @ Model::Circle { radius, .. } if radius < MAX_RADIUS => {
                    (Self::Plain(circle), radius / FULL_RADIUS)
                }
                _ => return None,
            },
            Family::Ellipse => {
                let ellipse: Ellipse<Pixels> = fit_ellipse(points)?;
                let [long, short] = ellipse.radii();
                (RATIOS.contains(&(short / long)).then_some(Self::Ellipse(ellipse))?, long / FULL_RADIUS)
            }
            Family::Free => return Some(Self::Free),
        };
        let limit: f64 = leeway.min(SMALL_SHARE * leeway + (1.0 - SMALL_SHARE) * size);
        points.iter().all(|point| form.offset(point.at).abs() <= limit + f64::from(point.slack)).then_some(form)
    }

    pub(super) fn family(&self) -> Family {
        match self {
            Self::Plain(Model::Line { .. }) => Family::Line,
            Self::Plain(Model::Circle { .. }) => Family::Circle,
            Self::Ellipse(_) => Family::Ellipse,
            Self::Free => Family::Free,
        }
    }

    pub(super) fn offset(&self, at: Px) -> f64 {
        match self {
            Self::Plain(model) => model.offset(at),
            Self::Ellipse(ellipse) => ellipse.offset(at).0,
            Self::Free => 0.0,
        }
    }

    /// The direction at `at`, in the sense that agrees with `along`.
    pub(super) fn tangent(&self, at: Px, along: Vector) -> Vector {
        match self {
            Self::Plain(model) => model.tangent(at, along),
            Self::Ellipse(ellipse) => {
                let tangent: Vector = ellipse.offset(at).1.perpendicular();
                tangent * tangent.dot(along).signum()
            }
            Self::Free => along.unit(),
        }
    }

    /// How far round its centre `points` lead, in radians, positive from x towards y.
    pub(super) fn sweep(&self, points: &[Sample]) -> f64 {
        let angle = |point: &Sample| match self {
            Self::Plain(Model::Circle { centre, .. }) => (point.at - *centre).angle(),
            Self::Ellipse(ellipse) => ellipse.parameter(point.at),
            _ => 0.0,
        };
        points.windows(2).map(|pair| (angle(&pair[1]) - angle(&pair[0]) + PI).rem_euclid(TAU) - PI).sum()
    }
}
