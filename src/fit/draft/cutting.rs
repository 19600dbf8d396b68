//! Cuts an edge into lines and arcs.

use std::ops::Range;

use smallvec::SmallVec;

use super::piece::{Piece, refit_inner};
use super::{Draft, Joint, pens};
use crate::fit::Emit;
use crate::geometry::approx::{Model, Moments, PathFitter, Span, settle_bends};
use crate::geometry::arm::Arm;
use crate::geometry::mended::{Place, PlaceKind, Tip, outside_junctions};
use crate::geometry::{Fitted, Sample, pen};

/// An end counts for this many px of stroke: enough to keep a hook, and too little to bend a line.
const END_WEIGHT: f32 = 0.5;
/// Pieces that meet at less than 25 degrees are one smooth curve.
const SMOOTH: f64 = 0.9;
/// A line of at least this many samples is an arc if it misses both its junctions by that many tolerances, and a circle
/// through them leaves less than that share of its squared error.
const FEWEST_BENT: usize = 4;
const BENT_TOLERANCES: f64 = 1.5;
const BENT_ERROR: f64 = 0.4;

impl Draft {
    /// Fills `row` with the pieces of an edge, joined end to end.
    pub(super) fn cut_edge(&mut self, samples: &mut Vec<Sample>, tips: &[Tip; 2]) {
        self.add_free_ends(samples, tips);
        let mut clear = pens::without_overlaps(samples, outside_junctions(samples, tips), tips);
        if clear.len() < 2 {
            // All junction: only its two ends say where it runs.
            let width = pen::width(samples) as f32;
            let ends = tips.map(|tip| if tip.hidden > 0.0 { tip.origin } else { self.joints[tip.place].place.at });
            samples.clear();
            samples.extend(ends.map(|at| Sample::new(at, width, END_WEIGHT)));
            clear = 0..2;
        }
        pens::split(&samples[clear.clone()], &mut self.stretches);
        self.cut_stretches(samples, clear.clone());
        self.bend_to_junctions(&samples[clear], tips);
        self.link_row(false);
    }

    /// Junctions hide so much of a short arc that a line fits the rest. It is an arc if both lie to the side that the
    /// rest bends to.
    fn bend_to_junctions(&mut self, samples: &[Sample], tips: &[Tip; 2]) {
        let [id] = self.row[..] else { return };
        let (piece, places) = (&mut self.pieces[id], tips.map(|tip| self.joints[tip.place].place));
        let [first, second] = places.map(|place| piece.model.offset(place.at));
        if !piece.model.is_line()
            || samples.len() < FEWEST_BENT
            || first * second <= 0.0
            || first.abs().min(second.abs()) < BENT_TOLERANCES * self.settings.tolerance
        {
            return;
        }
        let ends = places.map(|place| Sample::new(place.at, piece.width as f32, END_WEIGHT));
        let all: SmallVec<[Sample; 32]> = samples.iter().copied().chain(ends).collect();
        let error = |model: &Model| samples.iter().map(|it| model.offset(it.at).powi(2)).sum::<f64>();
        let circle = Moments::of(&all, all[0].at).circle(all[0].at).map(|fit| fit.model);
        if let Some(circle) = circle.filter(|circle| error(circle) < BENT_ERROR * error(&piece.model)) {
            piece.model = circle;
            piece.condense(samples);
        }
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
        let rules = self.rules(width);
        if let Some(curve) = PathFitter::circle(samples, &rules) {
            return emit(Fitted::Stroke { curve, width, knots: None });
        }
        self.segmenter.closed(samples, &rules);
        self.row.clear();
        self.add_pieces(samples, width);
        self.link_row(true);
    }

    /// A free end is part of the stroke's shape: without it a short hook is one sample, and is fitted away.
    fn add_free_ends(&self, samples: &mut Vec<Sample>, tips: &[Tip; 2]) {
        for (end, place) in tips.iter().map(|tip| self.joints[tip.place].place).enumerate() {
            let Some(&nearest) = (if end == 0 { samples.first() } else { samples.last() }) else { return };
            if place.kind == PlaceKind::End && place.at.distance(nearest.at) >= pen::RAGGED {
                samples.insert(end * samples.len(), Sample::new(place.at, nearest.width, END_WEIGHT));
            }
        }
    }

    /// Fills `row` with the pieces of each pen's stretch of `samples[clear]`.
    fn cut_stretches(&mut self, samples: &mut [Sample], clear: Range<usize>) {
        self.row.clear();
        for index in 0..self.stretches.len() {
            let (range, width) = self.stretches[index].clone();
            let own = clear.start + range.start..clear.start + range.end;
            pen::weigh(&mut samples[own.clone()], width);
            self.segmenter.open(&samples[own.clone()], &self.rules(width));
            self.add_pieces(&samples[own], width);
        }
    }

    /// Appends the segmenter's spans to `row`.
    fn add_pieces(&mut self, samples: &[Sample], width: f64) {
        let rules = self.rules(width);
        settle_bends(samples, &mut self.segmenter.spans, &rules);
        for Span { range, model } in &self.segmenter.spans {
            // A lone sample borrows its neighbour for a direction.
            let own = &samples[range.start.min(range.end.saturating_sub(2))..range.end.max(2)];
            let tips = [own[0].at, own[own.len() - 1].at];
            let model = if own.len() == 2 { Model::through(tips[0], tips[1]) } else { refit_inner(own, *model) };
            let top = own.iter().map(|sample| sample.at.y).fold(f64::INFINITY, f64::min);
            let mut piece = Piece { model, tips, top, width, ..Piece::default() };
            piece.condense(own);
            self.row.push(self.pieces.insert(piece));
        }
    }

    /// Joins the pieces of `row` end to end, and marks the freehand ones.
    fn link_row(&mut self, closed: bool) {
        let count = self.row.len();
        let (mut smooth_from, mut arc_to_arc) = (0, 0);
        for index in 0..count - usize::from(!closed) {
            let [before, after] = [self.row[index], self.row[(index + 1) % count]];
            let (one, other) = (&self.pieces[before], &self.pieces[after]);
            let at = one.tips[1].lerp(other.tips[0], 0.5);
            let place = Place { at, radius: at.distance(one.tips[1]), kind: PlaceKind::Junction, degree: 2, ends: 2 };
            let changes_pen = one.width != other.width;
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

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::{drawn, fitted};

    #[test]
    fn a_short_hook_at_a_free_end_is_kept() {
        fitted("line 5 20,40 120,40 123,44; rough 9").shows("stroke 123,44; 2 stroke");
    }

    #[test]
    fn a_small_fillet_is_no_chamfer() {
        fitted("line 3 20,20 127,20; arc 3 127,33 13 270 360; line 3 140,33 140,140").shows("2 line; 1 arc");
    }

    #[test]
    fn a_fillet_takes_nothing_of_its_tangents() {
        drawn("line 6 20,20 200,20; arc 6 200,50 30 270 360; line 6 230,50 230,220; rough 96")
            .shows("arc 200,20 230,50");
    }

    #[test]
    fn a_corner_does_not_tilt_its_sides() {
        fitted("line 12 30,30 66,30 43,60").shows("line 30,30 66,30; 2 stroke");
    }

    #[test]
    fn arc_after_arc_is_one_freehand_curve() {
        fitted("wave 3 20,80 400 33 243").shows("tie");
    }

    #[test]
    fn a_ring_of_two_pens_is_two_arcs() {
        fitted("arc 3 100,100 70 0 360; arc 7 100,100 70 145 295").shows("2 stroke");
    }

    #[test]
    fn short_arcs_between_crossings_are_no_lines() {
        drawn("oval 3 80,80 13,22 0 360; line 3 80,10 80,150; line 3 10,80 150,80").shows("1 ellipse; 3 stroke");
    }
}
