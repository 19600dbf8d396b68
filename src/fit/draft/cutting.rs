//! Cuts an edge into pieces: lines and arcs where it was drafted, figures where it is lettering.

use std::ops::Range;

use super::piece::{Piece, refit_inner};
use super::{Draft, Joint, pens};
use crate::fit::Emit;
use crate::geometry::approx::{Model, PathFitter, Rules, Span};
use crate::geometry::arm::Arm;
use crate::geometry::mended::{Place, PlaceKind, Tip, outside_junctions};
use crate::geometry::{Curve, Fitted, Pixels, Px, Sample, pen};

/// A free end counts as a light sample if it is this far, in px, beyond the last.
const MIN_END_STEP: f64 = 1.5;
const END_WEIGHT: f32 = 0.5;
/// Pieces that meet at less than 25 degrees are one smooth curve.
const SMOOTH: f64 = 0.9;

impl Draft {
    /// Fills `row` with the pieces of an edge, joined end to end.
    pub(super) fn cut_edge(&mut self, samples: &mut Vec<Sample>, tips: &[Tip; 2]) {
        self.add_free_ends(samples, tips);
        let mut clear: Range<usize> = pens::without_overlaps(samples, outside_junctions(samples, tips), tips);
        if clear.len() < 2 {
            // All junction: only its two ends say where it runs.
            let width = pen::width(samples) as f32;
            let ends = tips.map(|tip| if tip.hidden > 0.0 { tip.origin } else { self.joints[tip.place].place.at });
            samples.clear();
            samples.extend(ends.map(|at| Sample::new(at, width, END_WEIGHT)));
            clear = 0..2;
        }
        pens::split(&samples[clear.clone()], &mut self.stretches);
        self.cut_stretches(samples, clear);
        self.link_row(false);
    }

    pub(super) fn cut_ring(&mut self, samples: &mut [Sample], emit: Emit<'_>) {
        pens::split(samples, &mut self.stretches);
        let [(_, width)] = self.stretches[..] else {
            // Start at a change of pen, which is a break in any case.
            samples.rotate_left(self.stretches[0].0.end);
            pens::split(samples, &mut self.stretches);
            self.cut_stretches(samples, 0..samples.len());
            return self.link_row(true);
        };
        pen::weigh(samples, width);
        let size: f64 = samples.iter().map(|sample| sample.at.distance(samples[0].at)).fold(0.0, f64::max);
        let rules: Rules = self.rules(width);
        if !self.is_small(size, width) {
            if let Some(curve) = PathFitter::circle(samples, &rules) {
                return emit(Fitted::Stroke { curve, width, knots: None });
            }
            self.segmenter.closed(samples, &rules);
            if !self.is_small(size / 2.0, width)
                || self.segmenter.spans.iter().any(|span| span.model.is_line() && !self.is_letter(samples, span, width))
            {
                self.row.clear();
                self.add_pieces(samples, 0, 0..samples.len(), width);
                return self.link_row(true);
            }
        }
        let curve = PathFitter::circle(samples, &rules.strict()).unwrap_or_else(|| self.sketch_ring(samples));
        emit(Fitted::Stroke { curve, width, knots: None });
    }

    /// Starts at the sample furthest from the first, which is at a bend.
    fn sketch_ring(&mut self, samples: &[Sample]) -> Curve<Pixels> {
        let away = |index: &usize| samples[*index].at.distance(samples[0].at);
        let start: usize = (0..samples.len()).max_by(|one, other| away(one).total_cmp(&away(other))).unwrap_or(0);
        self.sketcher.points.clear();
        self.sketcher.points.extend(samples[start..].iter().chain(&samples[..=start]).map(|sample| sample.at));
        self.vertices.clear();
        self.sketcher.sketch(self.figure_limit(), &mut self.vertices);
        Curve::ring(&self.vertices, &mut self.knots.buffers)
    }

    /// A free end is part of the stroke's shape: without it the foot of a 2 is one sample, and is fitted away.
    fn add_free_ends(&self, samples: &mut Vec<Sample>, tips: &[Tip; 2]) {
        for (end, place) in tips.iter().map(|tip| self.joints[tip.place].place).enumerate() {
            let Some(&nearest) = (if end == 0 { samples.first() } else { samples.last() }) else { return };
            if place.kind == PlaceKind::End && place.at.distance(nearest.at) >= MIN_END_STEP {
                samples.insert(end * samples.len(), Sample::new(place.at, nearest.width, END_WEIGHT));
            }
        }
    }

    /// Fills `row` with the pieces of each pen's stretch of `samples[clear]`.
    fn cut_stretches(&mut self, samples: &mut [Sample], clear: Range<usize>) {
        self.row.clear();
        for index in 0..self.stretches.len() {
            let (range, width) = self.stretches[index].clone();
            let own: Range<usize> = clear.start + range.start..clear.start + range.end;
            pen::weigh(&mut samples[own.clone()], width);
            self.segmenter.open(&samples[own.clone()], &self.rules(width));
            let first: usize = if own.start == clear.start { 0 } else { own.start };
            let last: usize = if own.end == clear.end { samples.len() } else { own.end };
            self.add_pieces(samples, own.start, first..last, width);
        }
    }

    fn is_letter(&self, samples: &[Sample], span: &Span, width: f64) -> bool {
        let own: &[Sample] = &samples[span.range.clone()];
        self.is_small(own[0].at.distance(own[own.len() / 2].at).max(own[0].at.distance(own[own.len() - 1].at)), width)
    }

    /// Appends to `row` the segmenter's spans, which start at `offset`. A figure at either end takes in the samples
    /// that the junction hid, out to `bounds`.
    fn add_pieces(&mut self, all: &[Sample], offset: usize, bounds: Range<usize>, width: f64) {
        let (samples, spans) = (&all[offset..], std::mem::take(&mut self.segmenter.spans));
        let total: usize = spans[spans.len() - 1].range.end;
        let mut rest: &[Span] = &spans;
        while let Some(Span { range, model }) = rest.first() {
            let small: usize = rest.iter().take_while(|span| self.is_letter(samples, span, width)).count();
            // One small piece may be a fillet, a chamfer or part of a line, unless it is curled and fits badly.
            let is_curl = || {
                matches!(*model, Model::Circle { radius, .. } if self.is_small(2.0 * radius, width))
                    && (range.start == 0 || range.end == total)
                    && !self.rules(width).strict().holds(&samples[range.clone()], model)
            };
            // Two short lines may be the corner of an outline between two junctions.
            let is_figure: bool = match small {
                0 => false,
                1 => is_curl(),
                2 => rest[..2].iter().any(|span| !span.model.is_line()),
                _ => true,
            };
            let taken: &[Span] = rest.split_off(..if is_figure { small } else { 1 }).unwrap_or_default();
            let end: usize = taken[taken.len() - 1].range.end;
            // A lone sample borrows its neighbour for a direction.
            let own: &[Sample] = &samples[range.start.min(end.saturating_sub(2))..end.max(2)];
            let tips: [Px; 2] = [own[0].at, own[own.len() - 1].at];
            let model: Model =
                if is_figure || own.len() == 2 { Model::through(tips[0], tips[1]) } else { refit_inner(own, *model) };
            let top: f64 = own.iter().map(|sample| sample.at.y).fold(f64::INFINITY, f64::min);
            let mut piece = Piece { model, tips, top, width, is_figure, ..Piece::default() };
            piece.condense(own);
            if small > 0 {
                let first: usize = if is_figure && range.start == 0 { bounds.start } else { offset + range.start };
                let last: usize = if is_figure && end == total { bounds.end } else { offset + end };
                piece.sketch = self.sketches.collect(all[first..last].iter().map(|sample| sample.at));
            }
            self.row.push(self.pieces.insert(piece));
        }
        self.segmenter.spans = spans;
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
            self.attach(Arm::new(before, 1), id);
            self.attach(Arm::new(after, 0), id);
        }
    }
}
