//! Edges to the lines, arcs and circles that were drawn.
//!
//! Each edge is cut into pieces. When all the edges of a junction have come, pieces that continue each other become
//! one. When the pieces at a joint can grow no more, their ends go where they meet, and a piece with both ends leaves.

mod pairing;
mod pens;
mod piece;
mod placing;
mod swellings;
mod tangents;

use std::ops::Range;

use smallvec::SmallVec;

use super::curve::{Model, PathFitter, Rules, Segmenter, Span};
use super::network::{Consumer, Place, PlaceKind, Tip, outside_junctions};
use super::strands::Strands;
use super::{Emit, FitSettings, pen};
use crate::geometry::{Px, Sample, Traced};
use crate::slab::Slab;
use piece::{Piece, refit_inner};

/// How long a joint waits for its pieces to stop growing, in mm down the sheet. The frame never does.
const PATIENCE_MM: f64 = 25.0;
/// With more joints than this, plus one for each column, none waits.
const MAX_JOINTS: usize = 1 << 12;
/// Pieces that meet at less than 25 degrees are one smooth curve.
const SMOOTH: f64 = 0.9;

/// One end of a piece, seen from its joint.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Arm {
    piece: u32,
    end: usize,
}

/// Where pieces end: a node of the network, or a bend inside an edge.
#[derive(Debug, Default)]
struct Joint {
    place: Place,
    /// The edges still to come.
    missing: u32,
    is_paired: bool,
    changes_pen: bool,
    /// The tracer's row when it was paired.
    since: f64,
    arms: SmallVec<[Arm; 4]>,
    /// The strokes that run through it.
    passing: SmallVec<[Model; 2]>,
}

pub(super) struct Draft {
    settings: FitSettings,
    max_joints: usize,
    front: f64,
    joints: Slab<Joint>,
    pieces: Slab<Piece>,
    strands: Strands,
    // Scratch space.
    segmenter: Segmenter,
    stretches: Vec<(Range<usize>, f64)>,
    row: Vec<u32>,
}

impl Draft {
    pub(super) fn new(width: u32, settings: FitSettings) -> Self {
        Self {
            settings,
            max_joints: MAX_JOINTS + width as usize,
            front: 0.0,
            joints: Slab::default(),
            pieces: Slab::default(),
            strands: Strands::default(),
            segmenter: Segmenter::default(),
            stretches: Vec::new(),
            row: Vec::new(),
        }
    }

    /// Appends to `row` a piece for each span that the segmenter holds.
    fn add_pieces(&mut self, samples: &[Sample], width: f64) {
        for Span { range, model } in &self.segmenter.spans {
            // A lone sample borrows its neighbour for a direction.
            let range: Range<usize> = range.start.min(range.end.saturating_sub(2))..range.end.max(2);
            let own: &[Sample] = &samples[range];
            let tips: [Px; 2] = [own[0].at, own[own.len() - 1].at];
            let model: Model = if own.len() == 2 { Model::through(tips[0], tips[1]) } else { refit_inner(own, *model) };
            let mut piece = Piece { model, tips, width, ..Piece::default() };
            piece.condense(own);
            self.row.push(self.pieces.insert(piece));
        }
    }

    /// Joins the pieces of `row` end to end, and marks the freehand ones.
    fn link_row(&mut self, closed: bool) {
        let count: usize = self.row.len();
        let (mut smooth_from, mut arc_to_arc) = (0, 0);
        for index in 0..count - usize::from(!closed) {
            let [before, after] = [self.row[index], self.row[(index + 1) % count]];
            let (one, other): (&Piece, &Piece) = (&self.pieces[before], &self.pieces[after]);
            let at: Px = one.tips[1].lerp(other.tips[0], 0.5);
            let place = Place { at, radius: at.distance(one.tips[1]), kind: PlaceKind::Junction, degree: 2, ends: 2 };
            let changes_pen: bool = one.width != other.width;
            if one.heading(1).dot(other.heading(0)) > -SMOOTH {
                (smooth_from, arc_to_arc) = (index + 1, 0);
            } else {
                arc_to_arc += usize::from(!one.model.is_line() && !other.model.is_line());
            }
            // Drafted outlines join arcs by lines; a curve that is one arc after another was drawn by hand.
            if arc_to_arc >= 2 {
                (smooth_from..=index + 1).for_each(|index| self.pieces[self.row[index % count]].is_freehand = true);
                smooth_from = index + 1;
            }
            let id: u32 = self.joints.insert(Joint {
                place,
                changes_pen,
                is_paired: true,
                since: self.front,
                ..Joint::default()
            });
            self.attach(Arm { piece: before, end: 1 }, id);
            self.attach(Arm { piece: after, end: 0 }, id);
        }
    }

    fn attach(&mut self, arm: Arm, joint: u32) {
        self.pieces[arm.piece].joints[arm.end] = joint;
        self.joints[joint].arms.push(arm);
    }

    /// Fills `row` with the pieces of each pen's stretch.
    fn segment_stretches(&mut self, samples: &mut [Sample]) {
        for index in 0..self.stretches.len() {
            let (range, width) = self.stretches[index].clone();
            pen::weigh(&mut samples[range.clone()], width);
            self.segmenter.open(&samples[range.clone()], &Rules::new(self.settings.tolerance, width, true));
            self.add_pieces(&samples[range], width);
        }
    }

    /// Whether no piece at the joint can grow any more.
    fn is_complete(&self, joint: &Joint) -> bool {
        joint.arms.iter().all(|arm| {
            let piece: &Piece = &self.pieces[arm.piece];
            piece.knots[1 - arm.end].is_some() || self.joints[piece.joints[1 - arm.end]].is_paired
        })
    }
}

impl Consumer for Draft {
    fn place(&mut self, place: Place) -> u32 {
        self.joints.insert(Joint { place, missing: place.ends, ..Joint::default() })
    }

    fn edge(&mut self, samples: &mut Vec<Sample>, tips: [Tip; 2], emit: Emit<'_>) {
        swellings::take(samples, &tips, self.settings.px_per_mm, emit);
        let mut clear: Range<usize> = outside_junctions(samples, &tips);
        if clear.len() < 2 {
            // All junction: only its two ends say where it runs.
            let width = pen::width(samples) as f32;
            let ends = tips.map(|tip| if tip.hidden > 0.0 { tip.origin } else { self.joints[tip.place].place.at });
            samples.clear();
            samples.extend(ends.map(|at| Sample::new(at, width, 0.5)));
            clear = 0..2;
        } else {
            let width: f64 = pen::width(&samples[clear.clone()]);
            let inner: &[Sample] = &samples[clear.clone()];
            clear.start += if tips[0].hidden > 0.0 { pens::overlap(inner.iter(), width) } else { 0 };
            clear.end -= if tips[1].hidden > 0.0 { pens::overlap(inner.iter().rev(), width) } else { 0 };
            clear = if clear.len() < 2 { outside_junctions(samples, &tips) } else { clear };
        }
        self.row.clear();
        pens::split(&samples[clear.clone()], &mut self.stretches);
        self.segment_stretches(&mut samples[clear]);
        self.link_row(false);
        for (end, piece) in [self.row[0], self.row[self.row.len() - 1]].into_iter().enumerate() {
            self.attach(Arm { piece, end }, tips[end].place);
            self.joints[tips[end].place].missing -= 1;
        }
    }

    fn ring(&mut self, samples: &mut Vec<Sample>, emit: Emit<'_>) {
        self.row.clear();
        pens::split(samples, &mut self.stretches);
        if let [(_, width)] = self.stretches[..] {
            pen::weigh(samples, width);
            let rules = Rules::new(self.settings.tolerance, width, true);
            if let Some(curve) = PathFitter::circle(samples, &rules) {
                return emit(Traced::Stroke { curve, width, nodes: None });
            }
            self.segmenter.closed(samples, &rules);
            if let [Span { model: Model::Line { .. }, .. }] = self.segmenter.spans[..] {
                return emit(Traced::Dot {
                    at: samples[0].at.lerp(samples[samples.len() / 2].at, 0.5),
                    diameter: 2.0 * width,
                });
            }
            self.add_pieces(samples, width);
        } else {
            // Start at a change of pen, which is a break in any case.
            samples.rotate_left(self.stretches[0].0.end);
            pens::split(samples, &mut self.stretches);
            self.segment_stretches(samples);
        }
        self.link_row(true);
    }

    fn advance(&mut self, front: f64, emit: Emit<'_>) {
        self.front = front;
        for id in self.joints.slots() {
            if self.joints.contains(id) && self.joints[id].missing == 0 && !self.joints[id].is_paired {
                (self.joints[id].is_paired, self.joints[id].since) = (true, front);
                self.pair(id, emit);
            }
        }
        let hurried: bool = self.joints.len() > self.max_joints;
        for id in self.joints.slots() {
            let joint: &Joint = &self.joints[id];
            let overdue: bool = hurried || front - joint.since > PATIENCE_MM * self.settings.px_per_mm;
            if self.joints.contains(id) && joint.is_paired && (overdue || self.is_complete(joint)) {
                // Its pieces are longer now, and may show that they are one after all.
                if joint.arms.len() > 1 && !joint.changes_pen {
                    self.pair(id, emit);
                }
                self.place_ends(id, emit);
            }
        }
        debug_assert!(front.is_finite() || self.joints.len() + self.pieces.len() == 0);
    }

    fn strands(&mut self) -> &mut Strands {
        &mut self.strands
    }

    fn bytes(&self) -> usize {
        self.joints.bytes() + self.pieces.bytes() + self.strands.bytes()
    }
}
