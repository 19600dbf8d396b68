//! Edges as polylines of straight segments between fixed nodes: parcel boundaries and contour lines.

use super::strands::Strands;
use super::{Consumer, Emit, ring_of};
use crate::geometry::approx::{PathFitter, Rules, chords, smoothed, untangle};
use crate::geometry::mended::{Place, PlaceKind, Tip, outside_junctions};
use crate::geometry::{Goal, Pixels, Px, Sample, Traced, Vertex, pen};

pub(super) struct Mapper {
    goal: Goal,
    tolerance: f64,
    path: PathFitter,
    vertices: Vec<Vertex<Pixels>>,
    strands: Strands,
}

impl Mapper {
    pub(super) fn new(goal: Goal, tolerance: f64) -> Self {
        Self { goal, tolerance, path: PathFitter::default(), vertices: Vec::new(), strands: Strands::default() }
    }

    /// The rules for an edge, and its width.
    fn prepare(&self, samples: &mut [Sample]) -> (Rules, f64) {
        let width: f64 = pen::width(samples);
        pen::weigh(samples, width);
        // A boundary has sharp corners, which its centreline cuts. A contour has none.
        (Rules::new(self.tolerance, if self.goal == Goal::Edges { width } else { 0.0 }, false), width)
    }
}

impl Consumer for Mapper {
    fn place(&mut self, place: Place) -> u32 {
        match place.kind {
            PlaceKind::Cut => self.strands.tie(place.at),
            _ => self.strands.node(place.at, place.degree, place.ends),
        }
    }

    fn edge(&mut self, samples: &mut Vec<Sample>, tips: [Tip; 2], emit: Emit<'_>) {
        let (rules, width) = self.prepare(samples);
        let knots: [u32; 2] = tips.map(|tip| tip.place);
        let ends: [Px; 2] = knots.map(|knot| self.strands.place(knot));
        self.vertices.clear();
        let clear: &[Sample] = &samples[outside_junctions(samples, &tips)];
        match self.goal {
            Goal::Curves => chords(clear, ends, &rules, &mut self.vertices),
            _ => self.path.open(clear, ends, &rules, &mut self.vertices),
        }
        self.vertices.push(Vertex::straight(ends[1]));
        untangle(&mut self.vertices, if knots[0] == knots[1] { usize::MAX } else { 2 });
        self.vertices.pop();
        self.strands.add(&self.vertices, knots, width, emit);
    }

    fn ring(&mut self, samples: &mut [Sample], emit: Emit<'_>) {
        let (rules, width) = self.prepare(samples);
        self.vertices.clear();
        if self.goal == Goal::Curves {
            let middle: usize = samples.len() / 2;
            let seam: Px = smoothed(samples, middle);
            samples.rotate_left(middle);
            chords(samples, [seam; 2], &rules, &mut self.vertices);
        }
        // A ring no wider than the tolerance has too few chords to be one.
        if self.vertices.len() < 3 {
            self.vertices.clear();
            self.path.closed(samples, &rules, &mut self.vertices);
        }
        emit(Traced::Stroke { curve: ring_of(&self.vertices, &mut self.strands.buffers), width, nodes: None });
    }

    fn strands(&mut self) -> &mut Strands {
        &mut self.strands
    }

    fn bytes(&self) -> usize {
        self.strands.bytes()
    }
}
