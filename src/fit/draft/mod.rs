//! Edges to the lines, arcs and circles that were drawn.
//!
//! Each edge is cut into pieces. When all the edges of a junction have come, pieces that continue each other become
//! one. When the pieces at a joint can grow no more, their ends go where they meet, and a piece with both ends leaves.

mod cutting;
mod pairing;
mod pens;
mod piece;
mod placing;
mod swellings;
mod tangents;

use std::ops::Range;

use smallvec::SmallVec;

use super::knots::Knots;
use super::{Consumer, Emit};
use crate::geometry::approx::{Model, Rules, Segmenter};
use crate::geometry::arm::Arm;
use crate::geometry::mended::{Place, Tip};
use crate::geometry::{FitSettings, Pixels, Sample, Vertex};
use crate::slab::Slab;
use piece::Piece;

/// How long a joint waits for its pieces to stop growing, in mm down the sheet. The frame never does.
const PATIENCE_MM: f64 = 25.0;
/// With a broad pen, detail is anything smaller than this many widths.
const DETAIL_WIDTHS: f64 = 5.0;
/// With more joints than this, and one for every so many columns, none waits.
const MAX_JOINTS: [usize; 2] = [1 << 11, 8];

/// Where pieces end: a node of the network, or a bend inside an edge.
#[derive(Debug, Default)]
struct Joint {
    place: Place,
    /// The edges still to come.
    missing: u32,
    is_paired: bool,
    /// Whether one of its pieces has grown since it was paired.
    has_grown: bool,
    changes_pen: bool,
    /// The tracer's row when it was paired.
    since: f64,
    arms: SmallVec<[Arm; 6]>,
    /// The strokes that run through it.
    passing: SmallVec<[u32; 4]>,
}

#[derive(Debug, Default, Clone, Copy)]
struct Passing {
    model: Model,
    /// How far it is known to go on both sides, in px.
    reach: f64,
}

pub(super) struct Draft {
    settings: FitSettings,
    max_joints: usize,
    front: f64,
    joints: Slab<Joint>,
    passages: Slab<Passing>,
    pieces: Slab<Piece>,
    knots: Knots,
    // Scratch space.
    segmenter: Segmenter,
    vertices: Vec<Vertex<Pixels>>,
    stretches: Vec<(Range<usize>, f64)>,
    row: Vec<u32>,
}

impl Draft {
    pub(super) fn new(width: u32, settings: FitSettings) -> Self {
        Self {
            settings,
            max_joints: MAX_JOINTS[0] + width as usize / MAX_JOINTS[1],
            front: 0.0,
            joints: Slab::default(),
            passages: Slab::default(),
            pieces: Slab::default(),
            knots: Knots::default(),
            vertices: Vec::new(),
            segmenter: Segmenter::default(),
            stretches: Vec::new(),
            row: Vec::new(),
        }
    }

    fn rules(&self, pen: f64) -> Rules {
        Rules::new(self.settings.tolerance, pen, true)
    }

    /// Whether something of this size and pen is detail, whose direction says nothing beyond its ink.
    fn is_small(&self, size: f64, pen: f64) -> bool {
        size < self.settings.detail().max(DETAIL_WIDTHS * pen)
    }

    fn passing(&self, joint: &Joint) -> impl Iterator<Item = Passing> {
        joint.passing.iter().map(|&id| self.passages[id])
    }

    fn attach(&mut self, arm: Arm, joint: u32) {
        self.pieces[arm.id()].joints[arm.end()] = joint;
        self.joints[joint].arms.push(arm);
    }

    /// Whether no piece at the joint can grow any more.
    fn is_complete(&self, joint: &Joint) -> bool {
        joint.arms.iter().all(|arm| {
            let piece = &self.pieces[arm.id()];
            piece.knots[1 - arm.end()].is_some() || self.joints[piece.joints[1 - arm.end()]].is_paired
        })
    }
}

impl Consumer for Draft {
    fn place(&mut self, place: Place) -> u32 {
        self.joints.insert(Joint { place, missing: place.ends, ..Joint::default() })
    }

    fn edge(&mut self, samples: &mut Vec<Sample>, tips: [Tip; 2], emit: Emit<'_>) {
        swellings::take(samples, &tips, self.settings.px_per_mm, &mut self.knots.buffers, emit);
        self.cut_edge(samples, &tips);
        for (end, piece) in [self.row[0], self.row[self.row.len() - 1]].into_iter().enumerate() {
            self.attach(Arm::new(piece, end), tips[end].place);
            self.joints[tips[end].place].missing -= 1;
        }
    }

    fn ring(&mut self, samples: &mut [Sample], emit: Emit<'_>) {
        self.cut_ring(samples, emit);
    }

    fn advance(&mut self, front: f64, emit: Emit<'_>) -> f64 {
        self.front = front;
        for id in self.joints.slots() {
            if self.joints.contains(id) && self.joints[id].missing == 0 && !self.joints[id].is_paired {
                (self.joints[id].is_paired, self.joints[id].since) = (true, front);
                self.joints[id].has_grown = false;
                self.pair(id, emit);
            }
        }
        let hurried = self.joints.len() > self.max_joints;
        for id in self.joints.slots() {
            let joint = &self.joints[id];
            let overdue = hurried || front - joint.since > PATIENCE_MM * self.settings.px_per_mm;
            if self.joints.contains(id) && joint.is_paired && (overdue || self.is_complete(joint)) {
                // Its pieces are longer now, and may show that they are one after all.
                if joint.arms.len() > 1 && joint.has_grown && !joint.changes_pen {
                    self.pair(id, emit);
                }
                self.place_ends(id, emit);
            }
        }
        debug_assert!(front.is_finite() || self.joints.len() + self.pieces.len() == 0);
        self.pieces.iter().map(|(_, piece)| piece.top).fold(f64::INFINITY, f64::min)
    }

    fn knots(&mut self) -> &mut Knots {
        &mut self.knots
    }

    fn bytes(&self) -> usize {
        self.joints.bytes() + self.passages.bytes() + self.pieces.bytes() + self.knots.bytes()
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::fitted;

    #[test]
    fn short_pieces_are_paired_again_when_they_have_grown() {
        fitted("arc 3 100,100 68 0 360; line 3 50,20 50,180; again 6 12,0").shows("1 circle");
    }

    #[test]
    fn an_end_is_placed_only_when_its_piece_is_whole() {
        fitted("line 3 30,30 40,400; line 3 30,30 200,30; line 3 10,39 200,39; again 2 0,103")
            .shows("line 30,30 40,400");
    }
}
