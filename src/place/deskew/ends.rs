//! Puts each node where its snapped strokes meet, and their ends with it.

use std::io;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::passing::{Passing, model_of};
use super::record::{self, Records};
use crate::geometry::approx::{Model, bulge_through};
use crate::geometry::{Curve, Ellipse, Pixels, Px, Role, Segment, Traced, Vector};
use crate::spool::Spool;

/// Strokes meet where they cross if that is within this many leeways of their node. If not, they touch or run on.
const REACH: f64 = 3.0;

/// The stroke at an offset of the spool, which end of it, and what that lies on.
type Arm = (u64, usize, Option<Model>);

pub(super) struct Ends {
    turn: f64,
    leeway: f64,
    open: FxHashMap<u64, SmallVec<[Arm; 3]>>,
}

/// The point near `at` that is on two of the models if it can be, and otherwise on one: the level and upright lines
/// first, then the other lines.
pub(super) fn meeting(models: &mut [Model], at: Px, turn: f64, leeway: f64) -> Px {
    let is_square = |normal: Vector| (2.0 * (normal.angle() - turn)).sin().abs() < 1e-7;
    models.sort_by_key(|model| (!model.is_line(), !is_square(model.normal(at))));
    let [first, others @ ..] = models else { return at };
    let mut crossings = others
        .iter()
        .filter(|other| first.normal(at).cross(other.normal(at)).abs() > 1e-6)
        .filter_map(|other| first.intersect(other, at));
    crossings.find(|crossing| crossing.is_within(REACH * leeway, at)).unwrap_or_else(|| first.project(at))
}

impl Ends {
    pub(super) fn new(turn: f64, leeway: f64) -> Self {
        Self { turn, leeway, open: FxHashMap::default() }
    }

    /// Takes the shape at `offset`. A node comes after its strokes, so all of them are rewritten then.
    pub(super) fn meet(
        &mut self,
        offset: u64,
        traced: Traced,
        passing: &mut Passing,
        shapes: &mut Spool,
    ) -> io::Result<()> {
        match traced {
            Traced::Stroke { curve, nodes: Some(nodes), .. } => {
                let sides =
                    if curve.has_segments() { [curve.segments().next(), curve.segments().last()] } else { [None; 2] };
                (0..2).for_each(|end| {
                    self.open.entry(nodes[end]).or_default().push((offset, end, sides[end].map(model_of)))
                });
                Ok(())
            }
            Traced::Node { id, at, degree } => {
                let arms = self.open.remove(&id).unwrap_or_default();
                let trunk = if degree as usize > arms.len() { passing.through(at, 2.0 * self.leeway)? } else { None };
                let mut models: SmallVec<[Model; 4]> =
                    trunk.into_iter().chain(arms.iter().filter_map(|arm| arm.2)).collect();
                let at = meeting(&mut models, at, self.turn, self.leeway);
                for (offset, end, _) in arms {
                    if let Some((_, mut stroke, _)) = Records::at(offset).next(shapes)? {
                        if let Traced::Stroke { curve, .. } = &mut stroke {
                            move_end(curve, end, at);
                        }
                        rewrite(shapes, offset, &stroke)?;
                    }
                }
                rewrite(shapes, offset, &Traced::Node { id, at, degree })
            }
            _ => Ok(()),
        }
    }
}

fn rewrite(shapes: &mut Spool, offset: u64, traced: &Traced) -> io::Result<()> {
    let mut bytes = Vec::new();
    record::write(traced, Role::Drawing, &mut bytes);
    shapes.patch(offset, &bytes)
}

fn move_end(curve: &mut Curve<Pixels>, which: usize, to: Px) {
    let last = |count: usize| which * (count - 1);
    match curve {
        Curve::Line { start, end } => *[start, end][which] = to,
        Curve::Arc(arc) => {
            let middle = Segment { start: arc.start, end: arc.end, bulge: arc.bulge }.at(0.5);
            *[&mut arc.start, &mut arc.end][which] = to;
            arc.bulge = bulge_through(arc.start, middle, arc.end);
        }
        Curve::Polyline { vertices, .. } => {
            let index = last(vertices.len());
            vertices[index].at = to;
        }
        Curve::Spline { control } => {
            let index = last(control.len());
            control[index] = to;
        }
        Curve::Ellipse(ellipse) => {
            // It is turned and scaled about its other end, unless that is so near that it would swing wide.
            let (from, pivot) = (ellipse.ends()[which], ellipse.ends()[1 - which]);
            let (old, new) = (from - pivot, to - pivot);
            if old.length() >= ellipse.radii()[1] {
                let [cos, sin] = [old.dot(new), old.cross(new)].map(|it| it / old.dot(old));
                let [centre, major, minor] = [ellipse.centre, ellipse.major, ellipse.minor]
                    .map(|at| pivot + (at - pivot) * cos + (at - pivot).perpendicular() * sin);
                *ellipse = Ellipse { centre, major, minor, ..*ellipse };
            }
        }
        Curve::Circle { .. } => {}
    }
}
