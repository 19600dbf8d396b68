//! Turns each line to its true direction, and moves each circle to its true centre. Their ends are met again later.

use std::collections::VecDeque;
use std::f64::consts::FRAC_PI_2;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::directions::Directions;
use super::ends::meeting;
use super::passing::model_of;
use crate::geometry::approx::Model;
use crate::geometry::{Curve, Pixels, Px, Traced, Vector};

/// No line is turned by more than this, in radians, however short it is: a degree and a half.
const MOST_TURN: f64 = 0.026;
/// So many centres are remembered. Circles about one centre come within a few hundred of each other.
const CENTRES: usize = 1024;
/// An arc knows its centre from this bulge on: a quarter turn, less a little.
const LEAST_BULGE: f64 = 0.35;

pub(super) struct Snapper<'a> {
    directions: &'a Directions,
    pub(super) turn: f64,
    leeway: f64,
    centres: VecDeque<Px>,
    /// The lines at each open node, for those that go on from them.
    lines: FxHashMap<u64, SmallVec<[Model; 2]>>,
}

impl<'a> Snapper<'a> {
    pub(super) fn new(directions: &'a Directions, turn: f64, leeway: f64) -> Self {
        Self { directions, turn, leeway, centres: VecDeque::new(), lines: FxHashMap::default() }
    }

    pub(super) fn snap(&mut self, traced: &mut Traced) {
        match traced {
            Traced::Stroke { curve, nodes, .. } => self.snap_curve(curve, *nodes),
            Traced::Node { id, .. } => drop(self.lines.remove(id)),
            _ => {}
        }
    }

    fn snap_curve(&mut self, curve: &mut Curve<Pixels>, nodes: Option<[u64; 2]>) {
        match curve {
            Curve::Line { start, end } => {
                let own = self.line([*start, *end]);
                let is_same = |line: &&Model| {
                    line.normal(*start).cross(own.normal(*start)).abs() < 1e-9
                        && [*start, *end].iter().all(|&at| line.offset(at).abs() <= self.leeway)
                };
                let line = *nodes
                    .iter()
                    .flatten()
                    .filter_map(|node| self.lines.get(node))
                    .flatten()
                    .find(is_same)
                    .unwrap_or(&own);
                (*start, *end) = (line.project(*start), line.project(*end));
                nodes.into_iter().flatten().for_each(|node| self.lines.entry(node).or_default().push(line));
            }
            Curve::Circle { centre, .. } => *centre = self.centre(*centre),
            Curve::Arc(arc) if arc.bulge.abs() >= LEAST_BULGE => {
                let shift = self.centre(arc.centre()) - arc.centre();
                (arc.start, arc.end) = (arc.start + shift, arc.end + shift);
            }
            Curve::Polyline { .. } => self.snap_polyline(curve),
            _ => {}
        }
    }

    fn snap_polyline(&self, curve: &mut Curve<Pixels>) {
        let sides = curve
            .segments()
            .map(|side| if side.bulge == 0.0 { self.line([side.start, side.end]) } else { model_of(side) });
        let sides: Vec<Model> = sides.collect();
        let Curve::Polyline { vertices, closed } = curve else { return };
        let count = vertices.len();
        for (index, vertex) in vertices.iter_mut().enumerate() {
            let before = (*closed || index > 0).then(|| sides[(index + count - 1) % count]);
            let mut models: SmallVec<[Model; 2]> = before.into_iter().chain(sides.get(index).copied()).collect();
            vertex.at = meeting(&mut models, vertex.at, self.turn, self.leeway);
        }
    }

    /// The line through the middle of two ends, in the direction that was meant.
    fn line(&self, [start, end]: [Px; 2]) -> Model {
        let (angle, reach) = ((end - start).angle(), MOST_TURN.min(2.0 * self.leeway / start.distance(end)));
        let square = self.turn + ((angle - self.turn) / FRAC_PI_2).round() * FRAC_PI_2;
        let meant =
            if (square - angle).abs() <= reach { Some(square) } else { self.directions.commonest(angle, reach) };
        Model::Line { point: start.lerp(end, 0.5), direction: Vector::from_angle(meant.unwrap_or(angle)) }
    }

    fn centre(&mut self, own: Px) -> Px {
        self.centres.iter().copied().find(|known| known.is_within(self.leeway, own)).unwrap_or_else(|| {
            self.centres.truncate(CENTRES - 1);
            self.centres.push_front(own);
            own
        })
    }
}
