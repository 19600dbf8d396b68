//! Edges as polylines of straight segments between fixed nodes: parcel boundaries and contour lines.

use super::curve::{PathFitter, Rules};
use super::network::{Consumer, Place, PlaceKind, Tip, outside_junctions};
use super::strands::Strands;
use super::{Emit, pen};
use crate::geometry::{Pixels, Px, Sample, Traced, Vertex};

pub(super) struct Mapper {
    tolerance: f64,
    path: PathFitter,
    vertices: Vec<Vertex<Pixels>>,
    strands: Strands,
}

impl Mapper {
    pub(super) fn new(tolerance: f64) -> Self {
        Self { tolerance, path: PathFitter::default(), vertices: Vec::new(), strands: Strands::default() }
    }

    fn prepare(&self, samples: &mut [Sample]) -> Rules {
        let width: f64 = pen::width(samples);
        pen::weigh(samples, width);
        Rules::new(self.tolerance, width, false)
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
        let rules: Rules = self.prepare(samples);
        let knots: [u32; 2] = tips.map(|tip| tip.place);
        let ends: [Px; 2] = knots.map(|knot| self.strands.place(knot));
        self.vertices.clear();
        self.path.open(&samples[outside_junctions(samples, &tips)], ends, &rules, &mut self.vertices);
        self.strands.add(&self.vertices, knots, rules.pen, emit);
    }

    fn ring(&mut self, samples: &mut Vec<Sample>, emit: Emit<'_>) {
        let rules: Rules = self.prepare(samples);
        let curve = self.path.closed(samples, &rules, &mut self.strands.spare.take());
        emit(Traced::Stroke { curve, width: rules.pen, nodes: None });
    }

    fn strands(&mut self) -> &mut Strands {
        &mut self.strands
    }

    fn bytes(&self) -> usize {
        self.strands.bytes()
    }
}
