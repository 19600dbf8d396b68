//! Puts the knot between two strokes that run smoothly into each other where both fit best. The one that was grown first
//! has taken too much. A smooth run of many strokes may become a spline.

use smallvec::SmallVec;

use super::candidate::{Candidate, EndState};
use super::cut::{Cutter, FEWEST_IN_SPLINE, Pieces, RULED};
use super::follow::MOST_POINTS;
use super::form::Family;
use super::window::Window;
use crate::geometry::arm::Arm;
use crate::geometry::pen;

/// The strokes meet with at least this cosine.
const SMOOTH: f64 = 0.93;
/// New pieces have to be cheaper than the old by this much.
const LEAST_SAVING: f64 = 0.05;

#[derive(Debug, Default)]
pub(super) struct Recutter {
    /// The strokes of the runs that would not become a spline in this step.
    tried: Vec<u32>,
    // Scratch space.
    both: Candidate,
    piece: Candidate,
    cutter: Cutter,
}

impl Recutter {
    pub(super) fn start_step(&mut self) {
        self.tried.clear();
    }

    pub(super) fn recut(&mut self, window: &mut Window, own: Arm) {
        let Some(other) = next(window, own) else { return };
        if self.make_spline(window, own) || [own, other].iter().any(|arm| is_free(window.stroke(arm.id()))) {
            return;
        }
        let (both, piece, settings) = (&mut self.both, &mut self.piece, window.settings);
        both.copy_from(window.stroke(own.id()));
        both.put_last(own.end());
        piece.copy_from(window.stroke(other.id()));
        piece.put_last(1 - other.end());
        let apart = [&*both, piece].map(|it| settings.price(&it.form, &it.points).unwrap_or(f64::INFINITY));
        both.append(piece, both.ends[1].far + both.ends[1].at.distance(piece.ends[0].at));
        let pieces = self.cutter.cut(&both.points, both.pen, &settings);
        let price: Option<f64> =
            pieces.iter().map(|(range, form)| settings.price(form, &both.points[range.clone()])).sum();
        if pieces.len() > 3 || price.is_none_or(|price| price >= apart[0] + apart[1] - LEAST_SAVING) {
            return;
        }
        self.replace(window, &[own.id(), other.id()], pieces);
    }

    /// Cuts the whole smooth run of strokes through `own` anew, if fewer strokes with a spline among them are cheaper.
    fn make_spline(&mut self, window: &mut Window, own: Arm) -> bool {
        let (all, piece, settings) = (&mut self.both, &mut self.piece, window.settings);
        let is_ruled = |it: &Candidate| it.form.family() == Family::Line && it.length() > RULED * settings.detail();
        if !settings.has_splines() || is_ruled(window.stroke(own.id())) || self.tried.contains(&own.id()) {
            return false;
        }
        let mut ids: SmallVec<[u32; 16]> = SmallVec::from_elem(own.id(), 1);
        all.copy_from(window.stroke(own.id()));
        for mut arm in [0, 1].map(|end| Arm::new(own.id(), end)) {
            all.put_last(0);
            while let Some(other) = next(window, arm).filter(|it| !ids.contains(&it.id()))
                && !is_ruled(window.stroke(other.id()))
                && all.points.len() + window.stroke(other.id()).points.len() <= MOST_POINTS
            {
                piece.copy_from(window.stroke(other.id()));
                piece.put_last(1 - other.end());
                all.append(piece, all.ends[1].far + all.ends[1].at.distance(piece.ends[0].at));
                ids.push(other.id());
                arm = other.opposite();
            }
        }
        if ids.len() < FEWEST_IN_SPLINE && (ids.len() < 2 || !ids.iter().any(|&id| is_free(window.stroke(id)))) {
            return false;
        }
        let pieces = self.cutter.cut(&all.points, all.pen, &settings);
        let is_better = pieces.len() < ids.len() && pieces.iter().any(|(_, form)| form.family() == Family::Free);
        if is_better {
            self.replace(window, &ids, pieces);
        } else {
            self.tried.extend(ids);
        }
        is_better
    }

    fn replace(&mut self, window: &mut Window, ids: &[u32], pieces: Pieces) {
        ids.iter().for_each(|&id| window.remove(id));
        for (range, form) in pieces {
            self.piece.copy_from(&self.both);
            self.piece.form = form;
            self.piece.narrow(self.both.span_of(range), EndState::Stopped);
            window.store(&mut self.piece, [f64::MIN, f64::MAX]);
        }
    }
}

fn is_free(stroke: &Candidate) -> bool {
    stroke.form.family() == Family::Free
}

/// The end of a like stroke that goes on from `own` through ink.
fn next(window: &Window, own: Arm) -> Option<Arm> {
    let is_plain = |arm: Arm| {
        let it = window.stroke(arm.id());
        it.line_type.is_none() && it.ends[arm.end()].state == EndState::Stopped && it.gaps.len() < 3
    };
    let stroke = window.stroke(own.id());
    let (end, inked) = (stroke.ends[own.end()], stroke.ends[own.end()].beyond?.inked);
    if !is_plain(own) || f64::from(inked) < stroke.pen + 2.0 {
        return None;
    }
    let (heading, near) = (stroke.lead(own.end()).1, f64::from(inked).min(window.furthest_beyond() / 3.0) + 2.0);
    let is_line = |it: &Candidate| it.form.family() == Family::Line;
    let reach = if is_line(stroke) { 2.0 * f64::from(inked) } else { near };
    window.ends_near(end.at, reach).find(|&arm| {
        let other = window.stroke(arm.id());
        let step = other.ends[arm.end()].at - end.at;
        // A circle hides a long stretch of a line that touches it.
        let is_hidden = || {
            let inked = inked + other.ends[arm.end()].beyond.map_or(0.0, |it| it.inked);
            is_line(other)
                && heading.cross(step).abs() <= 1.5
                && step.length() <= f64::from(inked).min(stroke.length() + other.length())
        };
        arm.id() != own.id()
            && (step.length() <= near + 8.0 || is_hidden())
            && is_plain(arm)
            && heading.dot(step) > -2.0
            && heading.cross(step).abs() <= 2.0 + 0.15 * step.length()
            && -heading.dot(other.lead(arm.end()).1) >= SMOOTH
            && !pen::differ(stroke.pen, other.pen)
            && stroke.length().max(other.length()) >= window.settings.detail() / 2.0
    })
}
