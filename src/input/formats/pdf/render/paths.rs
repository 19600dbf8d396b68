//! From the interpreter's paths and pens to the rasterizer's.

use std::sync::Arc;

use hayro_interpret::kurbo::{self, Affine, BezPath, Cap, Join, PathEl, Rect};
use hayro_interpret::{BlendMode as Blend, FillRule as Rule, StrokeProps};
use tiny_skia::{BlendMode, FillRule, LineCap, LineJoin, Path, PathBuilder, Stroke, StrokeDash};

use super::super::layer::{Matrix, grown, image_of, parallelogram};
use super::DOTS_PER_MM;
use super::mark::{Outline, Style};
use crate::geometry::{Bounds, Point, Vector};

/// The interpreter's units: 100 m. Programs write any huge number for an edge that is not to show.
const FAR: f64 = 1.6e6;
/// Millimetres. A dashed line with a shorter repeat looks solid, and would take long to draw.
const LEAST_REPEAT: f64 = 0.05;

/// The same transform, to millimetres instead of to the interpreter's units.
pub(super) fn to_paper(to_dots: Affine) -> Matrix {
    let [a, b, c, d, x, y] = to_dots.as_coeffs().map(|it| it / DOTS_PER_MM);
    Matrix::new(Vector::new(a, b), Vector::new(c, d), Point::new(x, y))
}

pub(super) fn coefficients(matrix: &Matrix) -> [f64; 6] {
    [matrix.x_axis.x, matrix.x_axis.y, matrix.y_axis.x, matrix.y_axis.y, matrix.origin.x, matrix.origin.y]
}

/// The path from its first point, and that point. Single precision would not do for map coordinates.
pub(super) fn convert(path: &BezPath) -> Option<(Arc<Path>, Affine)> {
    let (mut builder, start) = (PathBuilder::new(), path.elements().first()?.end_point()?.to_vec2());
    let near = |at: kurbo::Point| [(at.x - start.x) as f32, (at.y - start.y) as f32];
    for element in path.elements() {
        let [x, y] = element.end_point().map_or([0.0; 2], near);
        match *element {
            PathEl::MoveTo(_) => builder.move_to(x, y),
            PathEl::LineTo(_) => builder.line_to(x, y),
            PathEl::QuadTo(one, _) => builder.quad_to(near(one)[0], near(one)[1], x, y),
            PathEl::CurveTo(one, two, _) => {
                builder.cubic_to(near(one)[0], near(one)[1], near(two)[0], near(two)[1], x, y)
            }
            PathEl::ClosePath => builder.close(),
        }
    }
    Some((Arc::new(builder.finish()?), Affine::translate(start)))
}

/// The path with its far points brought nearer, if it has any. The rasterizer cannot count that far.
fn drawn_in(path: &BezPath, to_dots: Affine) -> Option<BezPath> {
    let (all, back) = (Rect::new(-FAR, -FAR, FAR, FAR), to_dots.inverse());
    if all.contains_rect(to_dots.transform_rect_bbox(path.control_box())) {
        return None;
    }
    let near = |at: kurbo::Point| back * kurbo::Point::new(at.x.clamp(-FAR, FAR), at.y.clamp(-FAR, FAR));
    let elements = path.iter().map(|element| match to_dots * element {
        PathEl::MoveTo(at) => PathEl::MoveTo(near(at)),
        PathEl::LineTo(at) => PathEl::LineTo(near(at)),
        PathEl::QuadTo(one, at) => PathEl::QuadTo(near(one), near(at)),
        PathEl::CurveTo(one, two, at) => PathEl::CurveTo(near(one), near(two), near(at)),
        PathEl::ClosePath => PathEl::ClosePath,
    });
    Some(elements.collect())
}

/// The way from the unit square to a path in the interpreter's units, if that is one parallelogram.
pub(super) fn as_parallelogram(path: &BezPath) -> Option<Matrix> {
    let elements = path.elements().strip_suffix(&[PathEl::ClosePath]).unwrap_or(path.elements());
    let corner = |(index, element): (usize, &PathEl)| match (index, *element) {
        (0, PathEl::MoveTo(at)) | (1..5, PathEl::LineTo(at)) => {
            Some(Point::new(at.x / DOTS_PER_MM, at.y / DOTS_PER_MM))
        }
        _ => None,
    };
    parallelogram(&elements.iter().enumerate().map(corner).collect::<Option<Vec<_>>>()?).filter(Matrix::is_regular)
}

impl Outline {
    pub(super) fn new(path: &BezPath, to_dots: Affine, style: Style) -> Option<Self> {
        let (path, from_start) = convert(drawn_in(path, to_dots).as_ref().unwrap_or(path))?;
        Some(Self { path, to_paper: to_paper(to_dots * from_start), style })
    }

    pub(super) fn bounds(&self) -> Bounds {
        let own = self.path.bounds();
        let corners = [[own.left(), own.top()], [own.right(), own.bottom()]];
        let own = Bounds::around(corners.map(|[x, y]| Point::new(x.into(), y.into())));
        let Style::Stroke(pen) = &self.style else { return image_of(own, &self.to_paper) };
        let has_mitres = pen.line_join == LineJoin::Miter && self.path.len() > 2;
        let reach = pen.width / 2.0 * if has_mitres { pen.miter_limit.max(1.5) } else { 1.5 };
        grown(image_of(grown(own, reach.into()), &self.to_paper), DOTS_PER_MM.recip())
    }
}

pub(super) fn pen(stated: &StrokeProps, to_dots: Affine) -> Stroke {
    let mut dashes: Vec<f32> = stated.dash_array.to_vec();
    if dashes.len() % 2 == 1 {
        dashes.extend_from_within(..);
    }
    let is_dashed = f64::from(dashes.iter().sum::<f32>()) * to_paper(to_dots).scale() >= LEAST_REPEAT;
    Stroke {
        width: stated.line_width.abs(),
        miter_limit: stated.miter_limit,
        line_cap: match stated.line_cap {
            Cap::Butt => LineCap::Butt,
            Cap::Round => LineCap::Round,
            Cap::Square => LineCap::Square,
        },
        line_join: match stated.line_join {
            Join::Miter => LineJoin::Miter,
            Join::Round => LineJoin::Round,
            Join::Bevel => LineJoin::Bevel,
        },
        dash: StrokeDash::new(dashes, stated.dash_offset).filter(|_| is_dashed),
    }
}

pub(super) fn rule(rule: Rule) -> FillRule {
    if rule == Rule::EvenOdd { FillRule::EvenOdd } else { FillRule::Winding }
}

pub(super) fn blend(mode: Blend) -> BlendMode {
    macro_rules! by_name {
        ($($name:ident)*) => {
            match mode {
                Blend::Normal => BlendMode::SourceOver,
                $(Blend::$name => BlendMode::$name,)*
            }
        };
    }
    by_name!(
        Multiply Screen Overlay Darken Lighten ColorDodge ColorBurn HardLight SoftLight Difference Exclusion Hue
        Saturation Color Luminosity
    )
}
