//! A sink that keeps everything, and the questions that tests ask of it.

use std::collections::HashMap;
use std::io;

use runvec::{Accepts, Curve, Node, Point, Ring, Role, Shape, Sheet, Sink, Stroke};

use crate::canvas::{Canvas, Xy, point};

#[derive(Debug, Default)]
pub struct Found {
    pub accepts: Accepts,
    pub strokes: Vec<Stroke>,
    pub nodes: HashMap<u64, Node>,
    pub rings: Vec<Ring>,
    pub dots: usize,
    pub bridges: usize,
    pub skew_degrees: Option<f64>,
}

impl Sink for Found {
    fn accepts(&self) -> Accepts {
        self.accepts
    }

    fn begin(&mut self, sheet: &Sheet) -> io::Result<()> {
        self.skew_degrees = sheet.skew_degrees;
        Ok(())
    }

    fn shape(&mut self, shape: Shape<'_>) -> io::Result<()> {
        match shape {
            Shape::Stroke(stroke) => {
                assert!(stroke.nodes.iter().flatten().all(|id| !self.nodes.contains_key(id)), "a node came early");
                self.strokes.push(stroke.clone());
            }
            Shape::Node(node) => assert!(self.nodes.insert(node.id, *node).is_none()),
            Shape::Ring(ring) => self.rings.push(ring.clone()),
            Shape::Dot(_) => self.dots += 1,
            Shape::Bridge(_) => self.bridges += 1,
            _ => {}
        }
        Ok(())
    }
}

pub fn points(curve: &Curve) -> Vec<Point> {
    let mut points = vec![];
    curve.flatten(0.01, |at| points.push(at));
    if curve.is_closed() && points.first() != points.last() {
        points.push(points[0]);
    }
    points
}

pub fn vertex_count(curve: &Curve) -> usize {
    if let Curve::Polyline { vertices, .. } = curve { vertices.len() } else { 2 }
}

/// The first two segments of the curves that cross.
pub fn crossing<'a>(curves: impl Iterator<Item = &'a Curve>) -> Option<String> {
    let mut segments: Vec<[Point; 2]> = vec![];
    curves.for_each(|curve| segments.extend(points(curve).windows(2).map(|pair| [pair[0], pair[1]])));
    let left = |segment: &[Point; 2]| segment[0].x.min(segment[1].x);
    segments.sort_by(|one, other| left(one).total_cmp(&left(other)));
    let side = |[a, b]: [Point; 2], c: Point| (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
    let straddles = |one: [Point; 2], other: [Point; 2]| side(one, other[0]) * side(one, other[1]) < -1e-12;
    segments.iter().enumerate().find_map(|(index, &one)| {
        let mut near = segments[index + 1..].iter().take_while(|other| left(other) <= one[0].x.max(one[1].x));
        near.find(|&&other| straddles(one, other) && straddles(other, one))
            .map(|other| format!("{one:.2?} {other:.2?}"))
    })
}

impl Found {
    pub fn assert_nodes_match_strokes(&self) {
        for stroke in &self.strokes {
            let path = points(&stroke.curve);
            assert!(path.iter().all(|at| at.x.is_finite() && at.y.is_finite()) && stroke.width > 0.0, "{stroke:?}");
            match stroke.nodes {
                Some(ids) => {
                    // An ellipse is given by its axes and angles, and so ends only as near as it was fitted.
                    let within = if matches!(stroke.curve, Curve::Ellipse(_)) { 1e-3 } else { 0.0 };
                    let mut ends = ids.iter().zip([path[0], path[path.len() - 1]]);
                    assert!(
                        ends.all(|(id, end)| self.nodes.get(id).is_some_and(|it| it.at.distance(end) <= within)),
                        "{stroke:?}"
                    );
                }
                None => assert!(stroke.curve.is_closed()),
            }
        }
    }

    /// The rings filled and the strokes drawn with a round pen, without their line types.
    pub fn plot(&self, width: usize, height: usize) -> Canvas {
        let path = |curve: &Curve| points(curve).iter().map(|at| (at.x, at.y)).collect::<Vec<Xy>>();
        let (mut canvas, mut rings) = (Canvas::new(width, height), self.rings.clone());
        rings.sort_by(|one, other| other.area.total_cmp(&one.area));
        for ring in rings {
            let path = path(&ring.curve);
            let is_left_of =
                |(x, y): Xy, a: Xy, b: Xy| (a.1 > y) != (b.1 > y) && x < a.0 + (y - a.1) / (b.1 - a.1) * (b.0 - a.0);
            canvas.paint(&path, 1.0, !ring.is_hole, |at| {
                path.windows(2).filter(|it| is_left_of(at, it[0], it[1])).count() % 2 == 1
            });
        }
        self.strokes.iter().for_each(|stroke| _ = canvas.path(&path(&stroke.curve), stroke.width));
        canvas
    }

    /// How many strokes and outlines have a role.
    pub fn with(&self, role: Role) -> [usize; 2] {
        let outlines = self.rings.iter().filter(|ring| ring.role == role && !ring.is_hole);
        [self.strokes.iter().filter(|stroke| stroke.role == role).count(), outlines.count()]
    }

    /// The one line with these ends.
    #[track_caller]
    pub fn line(&self, from: Xy, to: Xy, within: f64) -> &Stroke {
        let near = |a: Point, b: Point| a.distance(point(from)) <= within && b.distance(point(to)) <= within;
        self.only(|curve| matches!(*curve, Curve::Line { start, end } if near(start, end) || near(end, start)))
    }

    #[track_caller]
    pub fn circle(&self, at: Xy, size: f64, within: f64) -> &Stroke {
        let near = |centre: Point, radius: f64| centre.distance(point(at)) <= within && (radius - size).abs() <= within;
        self.only(|curve| matches!(*curve, Curve::Circle { centre, radius } if near(centre, radius)))
    }

    #[track_caller]
    pub fn arc(&self, at: Xy, size: f64, within: f64) -> &Stroke {
        let near = |centre: Point, radius: f64| centre.distance(point(at)) <= within && (radius - size).abs() <= within;
        self.only(|curve| matches!(curve, Curve::Arc(arc) if near(arc.centre(), arc.radius())))
    }

    #[track_caller]
    fn only(&self, wanted: impl Fn(&Curve) -> bool) -> &Stroke {
        match self.strokes.iter().filter(|stroke| wanted(&stroke.curve)).collect::<Vec<_>>()[..] {
            [stroke] => stroke,
            _ => panic!("not exactly one in {}", self.list()),
        }
    }

    #[track_caller]
    pub fn assert_counts(&self, strokes: usize, rings: usize) {
        assert_eq!((self.strokes.len(), self.rings.len(), self.dots), (strokes, rings, 0), "{}", self.list());
    }

    fn list(&self) -> String {
        let curves = self.strokes.iter().map(|stroke| &stroke.curve).chain(self.rings.iter().map(|ring| &ring.curve));
        curves.take(30).map(|curve| format!("\n{curve:.2?}")).collect()
    }
}
