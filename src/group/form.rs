//! The unbounded line, circle or ellipse that some points lie on, and how near to it they have to be.

use crate::geometry::approx::{Model, Moments, fit_ellipse};
use crate::geometry::{Ellipse, Pixels, Px, Sample, Vector};

/// A small shape gets only this share of the leeway. The rest grows by a px with so many px of a line's length, as far as
/// paper bows, and with so many of a radius, as far as compasses wander.
const SMALL_SHARE: f64 = 0.42;
const LENGTH_PER_PX: f64 = 1380.0;
const RADIUS_PER_PX: f64 = 207.0;
/// No slack lets a point be further off than this, in px.
const FURTHEST: f64 = 2.3;
/// Between two points a curve bulges by no more than that and this share of their distance. In all, the points run back
/// round its centre by no more than that many radians.
const DETOUR: f64 = 0.08;
const BACKTRACK: f64 = 0.15;
/// Beyond this radius, in px, a centre is too far off to write down with any accuracy.
const MAX_RADIUS: f64 = 1e6;
/// The shorter axis of an ellipse is from this share to that share of the longer. Others are lines or circles.
const RATIOS: std::ops::Range<f64> = 0.08..0.97;

/// The radius of its ends is at least this, in px. A sharper one is a corner.
const TIGHTEST: f64 = 2.0;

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
                (Self::Plain(line), points[0].at.distance(points[points.len() - 1].at) / LENGTH_PER_PX)
            }
            Family::Circle => match Moments::of(points, origin).circle(origin)?.model {
                circle @ Model::Circle { radius, .. } if radius < MAX_RADIUS => {
                    (Self::Plain(circle), radius / RADIUS_PER_PX)
                }
                _ => return None,
            },
            Family::Ellipse => {
                let ellipse: Ellipse<Pixels> = fit_ellipse(points)?;
                let [long, short] = ellipse.radii();
                (
                    (RATIOS.contains(&(short / long)) && short * short / long >= TIGHTEST)
                        .then_some(Self::Ellipse(ellipse))?,
                    long / RADIUS_PER_PX,
                )
            }
            Family::Free => return Some(Self::Free),
        };
        let limit: f64 = leeway.min(SMALL_SHARE * leeway + size);
        form.holds(points, limit).then_some(form)
    }

    /// Whether all points are within `limit` and their own slack, and it leads from each to the next without a detour.
    pub(super) fn holds(&self, points: &[Sample], limit: f64) -> bool {
        let is_near =
            |point: &Sample| self.offset(point.at).abs() <= (limit + f64::from(point.slack)).min(limit.max(FURTHEST));
        if !points.iter().all(is_near) {
            return false;
        }
        let mut backtrack = [0.0; 2];
        points.windows(2).all(|pair| {
            let Some([from, to]) = self.radii(pair) else { return true };
            backtrack[usize::from(from.cross(to) > 0.0)] += (to - from).length();
            let Self::Ellipse(ellipse) = self else { return true };
            let ([major, minor], Vector { x, y }) = (ellipse.axes(), (from + to).unit());
            (ellipse.centre + major * x + minor * y).distance_to_segment(pair[0].at, pair[1].at)
                <= FURTHEST + DETOUR * pair[0].at.distance(pair[1].at)
        }) && backtrack[0].min(backtrack[1]) <= BACKTRACK
    }

    /// The directions of two points from its centre, once it is squeezed to a circle.
    fn radii(&self, pair: &[Sample]) -> Option<[Vector; 2]> {
        let ends = [pair[0].at, pair[1].at];
        match self {
            Self::Plain(Model::Circle { centre, .. }) => Some(ends.map(|at| (at - *centre).unit())),
            Self::Ellipse(ellipse) => Some(ends.map(|at| ellipse.squeezed(at).unit())),
            _ => None,
        }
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

    /// The nearest point of it to one that is near.
    pub(super) fn project(&self, at: Px) -> Px {
        match self {
            Self::Plain(model) => model.project(at),
            Self::Ellipse(ellipse) => at + ellipse.offset(at).1 * -ellipse.offset(at).0,
            Self::Free => at,
        }
    }

    /// The weighted sum of the points' squared distances from it.
    pub(super) fn error(&self, points: &[Sample]) -> f64 {
        points.iter().map(|point| self.offset(point.at).powi(2) * f64::from(point.weight)).sum()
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
        let steps = points.windows(2).filter_map(|pair| self.radii(pair));
        // Short steps are summed by their product, which spares a slow arc tangent for each.
        let (mut whole, mut part) = (0.0, Vector::new(1.0, 0.0));
        for [from, to] in steps {
            let (cos, sin) = (from.dot(to), from.cross(to));
            if part.x < 0.0 || cos < 0.0 {
                (whole, part) = (whole + part.angle(), Vector::new(1.0, 0.0));
            }
            part = part * cos + part.perpendicular() * sin;
        }
        whole + part.angle()
    }
}
