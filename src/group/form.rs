//! The unbounded line, circle or ellipse that some points lie on, and how near to it they have to be.

use crate::geometry::approx::MAX_RADIUS;
use crate::geometry::approx::{Model, Moments, fit_ellipse};
use crate::geometry::{Ellipse, Pixels, Px, Sample, Vector};

/// A small shape gets only this share of the leeway. The rest grows by a px with so many px of a line's length, as far
/// as paper bows, and with so many of a radius, as far as compasses wander.
const SMALL_SHARE: f64 = 0.42;
const LENGTH_PER_PX: f64 = 450.0;
const RADIUS_PER_PX: f64 = 207.0;
/// No slack lets a point be further off than this, in px, or than that much beyond the limit.
const FURTHEST: [f64; 2] = [1.8, 0.6];
/// Where a curve runs into a line, its arcs end on that line up to this far from it, in px, and stray half as far on
/// their way. That is passed over if so many points were measured and lie on it.
const ASTRAY: f64 = 6.0;
const FEWEST_MEASURED: usize = 8;
/// The weight of a point that only a fitted curve gives, where the ink could not be measured. Ends have less.
pub(super) const GUESS_WEIGHT: f32 = 1.0;
/// In px², for each px of an ellipse.
const FAVOUR: f64 = 0.04;
/// Between two points a curve bulges by no more than a point may be off and this share of their distance. In all, the
/// points run back round its centre by no more than that many radians.
const DETOUR: f64 = 0.08;
const BACKTRACK: f64 = 0.15;
/// The shorter axis of an ellipse is from this share to that share of the longer. Others are lines or circles.
const RATIOS: std::ops::Range<f64> = 0.08..0.97;

/// The squares of pure noise are half those of its steps. An error drifts if they are more than this share, beyond that
/// many px, which no scan shows.
const DRIFT: f64 = 0.7;
const UNSEEN: f64 = 0.12;

/// The radius of its ends is at least this, in px. A sharper one is a corner.
const TIGHTEST: f64 = 2.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd)]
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

pub(super) fn is_measured(point: &Sample) -> bool {
    point.weight > GUESS_WEIGHT
}

fn is_end(point: &Sample) -> bool {
    point.weight < GUESS_WEIGHT
}

impl Form {
    /// The member of the family that is nearest to `points`, if all of them are within their share of `leeway`.
    pub(super) fn fit(family: Family, points: &[Sample], leeway: f64) -> Option<Self> {
        let origin = points[points.len() / 2].at;
        let (form, size) = match family {
            Family::Line => {
                let model: Model = Moments::of(points, origin).line(origin).model;
                let Model::Line { point, direction } = model else { return None };
                let offsets = points.iter().map(|it| model.offset(it.at));
                let [least, most] = offsets.fold([0.0f64; 2], |[least, most], off| [least.min(off), most.max(off)]);
                // A bowed line is best served midway between its extremes.
                let shift = if most.max(-least) > leeway / 2.0 { (least + most) / 2.0 } else { 0.0 };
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
                let ellipse = fit_ellipse(points)?;
                let [long, short] = ellipse.radii();
                (
                    (RATIOS.contains(&(short / long)) && short * short / long >= TIGHTEST)
                        .then_some(Self::Ellipse(ellipse))?,
                    long / RADIUS_PER_PX,
                )
            }
            Family::Free => return Some(Self::Free),
        };
        let limit = leeway.min(SMALL_SHARE * leeway + size);
        form.holds(points, limit).then_some(form)
    }

    /// Whether all points are within `limit` and their own slack, and it leads from each to the next without a detour.
    pub(super) fn holds(&self, points: &[Sample], limit: f64) -> bool {
        let furthest = FURTHEST[0].max(limit + FURTHEST[1]);
        let is_near = |point: &Sample| self.offset(point.at).abs() <= (limit + f64::from(point.slack)).min(furthest);
        let is_astray = |point: &Sample| {
            !is_measured(point) && self.offset(point.at).abs() < if is_end(point) { ASTRAY } else { ASTRAY / 2.0 }
        };
        let is_true_conic = || {
            self.family() != Family::Line
                && points.iter().all(|point| is_near(point) || is_astray(point))
                && points.iter().filter(|point| is_measured(point)).count() >= FEWEST_MEASURED
                && !self.drifts(points)
        };
        let furthest = match points.iter().all(is_near) {
            true => furthest,
            false if is_true_conic() => ASTRAY,
            false => return false,
        };
        let mut backtrack = [0.0; 2];
        points.windows(2).all(|pair| {
            let Some([from, to]) = self.radii(pair) else { return true };
            // Ends that are astray may also have passed each other.
            if furthest < ASTRAY || !pair.iter().any(is_end) || !pair[0].at.is_within(2.0 * ASTRAY, pair[1].at) {
                backtrack[usize::from(from.cross(to) > 0.0)] += (to - from).length();
            }
            let Self::Ellipse(ellipse) = self else { return true };
            let ([major, minor], Vector { x, y }) = (ellipse.axes(), (from + to).unit());
            (ellipse.centre + major * x + minor * y).distance_to_segment(pair[0].at, pair[1].at)
                <= furthest + DETOUR * pair[0].at.distance(pair[1].at)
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

    /// The same, but less for an ellipse: near the knot between it and its neighbour both fit, and it is the harder to
    /// mend.
    pub(super) fn favoured_error(&self, points: &[Sample]) -> f64 {
        let favour = if self.family() == Family::Ellipse { FAVOUR } else { 0.0 };
        self.error(points) - favour * f64::from(points.iter().map(|point| point.weight).sum::<f32>())
    }

    /// Whether the measured points' distances from it are more than noise: large, and alike from one to the next
    /// (Durbin and Watson, 1950).
    pub(super) fn drifts(&self, points: &[Sample]) -> bool {
        let (mut squares, mut steps, mut before) = (0.0, 0.0, None);
        for off in points.iter().filter(|point| is_measured(point)).map(|point| self.offset(point.at)) {
            squares += off * off - UNSEEN * UNSEEN;
            steps += before.replace(off).map_or(0.0, |before: f64| (off - before).powi(2));
        }
        squares > DRIFT * steps
    }

    /// The direction at `at`, in the sense that agrees with `along`.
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

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::drawn;

    #[test]
    fn a_bowed_line_lies_midway_between_its_extremes() {
        drawn("wave 3 20,40 1135 4 2281; line 3 200,20 200,60; again 4 150,0; line 3 1115,20 1115,60")
            .shows("7 stroke; 7 line");
    }

    #[test]
    fn a_small_shape_gets_less_leeway() {
        drawn("arc 3 100,100 28 180 270; arc 3 100,103 29 270 378; line 3 100,30 100,100; rough 33").shows("2 arc");
    }

    #[test]
    fn an_ellipse_passes_over_ends_that_lie_on_its_tangents() {
        drawn("oval 3 100,80 34,42 270 450; line 3 20,38 220,38; again 1 0,84").shows("1 ellipse; 3 stroke");
    }

    #[test]
    fn a_sharp_tip_is_no_ellipse() {
        drawn("oval 2 150,60 107,14 0 360").shows("0 ellipse");
    }

    #[test]
    fn a_dashed_circle_passes_over_ends_that_crossings_pull_aside() {
        drawn("dashes 24,13; arc 3 150,150 130 0 360; solid; line 3 55,20 55,280; line 4 20,254 280,254")
            .shows("1 circle; 0 spline");
    }
}
