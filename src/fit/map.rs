//! Edges as polylines of straight segments between fixed nodes: parcel boundaries and contour lines.

use super::Emit;
use super::knots::Knots;
use crate::geometry::approx::{PathFitter, Rules, chords, smoothed, untangle};
use crate::geometry::mended::{Place, PlaceKind, Tip, outside_junctions};
use crate::geometry::{Curve, Fitted, Goal, Link, Look, Pixels, Sample, Vertex, pen};

pub(super) struct Mapper {
    goal: Goal,
    tolerance: f64,
    path: PathFitter,
    vertices: Vec<Vertex<Pixels>>,
    pub(super) knots: Knots,
}

impl Mapper {
    pub(super) fn new(goal: Goal, tolerance: f64) -> Self {
        Self { goal, tolerance, path: PathFitter::default(), vertices: Vec::new(), knots: Knots::default() }
    }

    /// The rules for an edge, and its width.
    fn prepare(&self, samples: &mut [Sample]) -> (Rules, f64) {
        let width = pen::width(samples);
        pen::weigh(samples, width);
        // A boundary has sharp corners, which its centreline cuts. A contour has none.
        (Rules::new(self.tolerance, if self.goal == Goal::Edges { width } else { 0.0 }, false), width)
    }

    /// Returns a handle that the tips of the place's edges will carry.
    pub(super) fn place(&mut self, place: Place) -> u32 {
        match place.kind {
            PlaceKind::Cut => self.knots.link(place.at, Link::Tie),
            _ => self.knots.node(place.at, place.degree, place.ends),
        }
    }

    pub(super) fn edge(&mut self, samples: &mut [Sample], tips: [Tip; 2], emit: Emit<'_>) {
        let (rules, width) = self.prepare(samples);
        let knots = tips.map(|tip| tip.place);
        let ends = knots.map(|knot| self.knots.place(knot));
        self.vertices.clear();
        let clear = &samples[outside_junctions(samples, &tips)];
        match self.goal {
            Goal::Curves => chords(clear, ends, &rules, &mut self.vertices),
            _ => self.path.open(clear, ends, &rules, &mut self.vertices),
        }
        self.vertices.push(Vertex::straight(ends[1]));
        untangle(&mut self.vertices, if knots[0] == knots[1] { usize::MAX } else { 2 });
        self.vertices.pop();
        self.knots.send(&mut self.vertices, knots, width, emit);
    }

    pub(super) fn ring(&mut self, samples: &mut [Sample], emit: Emit<'_>) {
        let (rules, width) = self.prepare(samples);
        self.vertices.clear();
        if self.goal == Goal::Curves {
            let middle = samples.len() / 2;
            let seam = smoothed(samples, middle);
            samples.rotate_left(middle);
            chords(samples, [seam; 2], &rules, &mut self.vertices);
        }
        // A ring no wider than the tolerance has too few chords to be one.
        if self.vertices.len() < 3 {
            self.vertices.clear();
            self.path.closed(samples, &rules, &mut self.vertices);
        }
        emit(Fitted::Stroke {
            curve: Curve::ring(&self.vertices, &mut self.knots.buffers),
            look: Look::solid(width),
            knots: None,
        });
    }

    pub(super) fn bytes(&self) -> usize {
        self.knots.bytes()
    }
}
