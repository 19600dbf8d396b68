//! The strokes that have been chosen in the last few centimetres, the ink that they claim, and where their ends are.

use super::candidate::{Beyond, Candidate, EndState, Gap};
use super::form::{Family, Form, Middle};
use super::ink::Ink;
use super::settings::GroupSettings;
use crate::geometry::arm::Arm;
use crate::geometry::{Bounds, Px};
use crate::pool::Pool;
use crate::raster::{Grid, Rect};
use crate::slab::Slab;

/// Ink is followed this far beyond an end, in mm: as far as two strokes share it at a sharp tip.
const FURTHEST_BEYOND_MM: f64 = 6.0;
/// A pen's round tip has narrowed by more than this, in px, at its last pixel; a square end has not.
const SQUARE_END: f64 = 0.6;
/// How far a round pen may plot beyond a square end, in px.
const OVERHANG: f64 = 2.0;

#[derive(Debug, Default)]
pub(super) struct Chosen {
    pub(super) stroke: Candidate,
    /// The first and the last row that it may reach.
    pub(super) rows: [f64; 2],
    /// Whether it has been shown to explain ink that no other does.
    pub(super) is_needed: bool,
    /// Whether both its ends are in joints, which know its last form.
    pub(super) is_final: bool,
    /// Whether it has left for the check, and stays only for its neighbours' sake.
    pub(super) is_sent: bool,
}

pub(super) struct Window {
    pub(super) settings: GroupSettings,
    pub(super) ink: Ink,
    pub(super) strokes: Slab<Chosen>,
    /// Strokes are followed between these rows.
    pub(super) rows: [f64; 2],
    /// An end above this row has to be joined in this step.
    pub(super) horizon: f64,
    /// The ends that are in no joint yet.
    ends: Grid<(), 5>,
    points: Pool<Middle>,
    gaps: Pool<Gap>,
}

/// The pixels within `reach` of a point, across and down.
pub(super) fn around(at: Px, reach: f64) -> Rect {
    let [left, top] = at.pixel();
    Rect { left, top, right: left + 1, bottom: top + 1 }.grown(reach as i32)
}

impl Window {
    pub(super) fn new(settings: GroupSettings, ink: Ink) -> Self {
        let (strokes, ends, points, gaps) = Default::default();
        Self { settings, ink, strokes, rows: [0.0; 2], horizon: 0.0, ends, points, gaps }
    }

    pub(super) fn stroke(&self, id: u32) -> &Candidate {
        &self.strokes[id].stroke
    }

    pub(super) fn furthest_beyond(&self) -> f64 {
        FURTHEST_BEYOND_MM * self.settings.px_per_mm
    }

    /// Keeps a copy of a stroke, and claims its ink but for the span that is `claimed` already.
    pub(super) fn store(&mut self, stroke: &mut Candidate, claimed: [f64; 2]) -> u32 {
        stroke.thin_out();
        for end in (0..2).filter(|_| !stroke.is_closed) {
            if stroke.ends[end].state != EndState::Paused && stroke.ends[end].beyond.is_none() {
                stroke.ends[end].beyond = Some(self.beyond(stroke, end));
            }
        }
        let [start, stop] = stroke.span();
        for span in [[start, claimed[0].min(stop)], [claimed[1].max(start), stop]] {
            if span[0] < span[1] {
                stroke.for_each_chord(span, self.rows, |ends| self.ink.claim(ends, stroke.pen));
            }
        }
        let bounds = Bounds::around(stroke.points.iter().map(|it| it.at).chain(stroke.ends.map(|end| end.at)));
        let longest = stroke.points.windows(2).map(|pair| pair[1].far - pair[0].far).fold(0.0, f64::max);
        let margin = stroke.pen + (longest * longest / (8.0 * stroke.form.radius())).min(longest);
        let points = self.points.collect(stroke.points.iter().copied());
        let gaps = if stroke.gaps.is_empty() { Vec::new() } else { self.gaps.collect(stroke.gaps.iter().copied()) };
        let rows = [bounds.min.y - margin, bounds.max.y + margin];
        let id =
            self.strokes.insert(Chosen { stroke: Candidate { points, gaps, ..*stroke }, rows, ..Chosen::default() });
        self.loose_ends(id).for_each(|(rect, arm)| self.ends.insert(rect, arm));
        id
    }

    fn loose_ends(&self, id: u32) -> impl Iterator<Item = (Rect, u32)> + use<> {
        let Candidate { ends, is_closed, .. } = *self.stroke(id);
        let loose = (0..2).filter(move |&end| !is_closed && ends[end].joint().is_none());
        loose.map(move |end| (around(ends[end].at, 0.0), id << 1 | end as u32))
    }

    pub(super) fn remove(&mut self, id: u32) {
        self.loose_ends(id).for_each(|(rect, arm)| self.ends.remove(rect, arm));
        let Candidate { points, gaps, .. } = std::mem::take(&mut self.strokes[id].stroke);
        self.points.give_back(points);
        self.gaps.give_back(gaps);
        self.strokes.remove(id);
    }

    pub(super) fn join(&mut self, arm: Arm, joint: u32) {
        let end = &mut self.strokes[arm.id()].stroke.ends[arm.end()];
        end.state = EndState::Joined(joint);
        self.ends.remove(around(end.at, 0.0), arm.id() << 1 | arm.end() as u32);
    }

    /// The ends near a point that are in no joint yet.
    pub(super) fn ends_near(&self, at: Px, reach: f64) -> impl Iterator<Item = Arm> {
        self.ends.near(around(at, reach)).map(|arm| Arm::new(arm >> 1, arm as usize & 1))
    }

    /// Lets the strokes that reach below `row` claim their ink there, which has just come.
    pub(super) fn claim_below(&mut self, row: f64) {
        for (_, Chosen { stroke, .. }) in self.strokes.iter().filter(|(_, it)| it.rows[1] >= row) {
            let rows = [row - stroke.pen, self.ink.front().into()];
            stroke.for_each_chord(stroke.span(), rows, |ends| self.ink.claim(ends, stroke.pen));
        }
    }

    /// Follows the ink ahead of an end.
    fn beyond(&self, stroke: &Candidate, end: usize) -> Beyond {
        let ((model, heading), start, pen) = (stroke.lead(end), stroke.ends[end].at, stroke.pen);
        // The last section is as far from the middle as the pixels are coarse.
        let (form, offset) = (Form::Plain(model), model.offset(start) - model.offset(start).clamp(-0.7, 0.7));
        let start = form.beside(start, offset);
        let furthest = self.furthest_beyond().min(form.radius());
        let is_straight = form.family() == Family::Line;
        let at =
            |far: f64| if is_straight { start + heading * far } else { form.beside(start + heading * far, offset) };
        // A hairline holds together only by its corners.
        let aside = heading.perpendicular() * 0.5;
        let is_inked = |far: f64| {
            let at = at(far);
            (self.ink.is_ink(at) || pen < 2.5 && (self.ink.is_ink(at + aside) || self.ink.is_ink(at + -aside)))
                && !self.ink.is_area(at)
        };
        // The steps keep off the edges of pixels, which would favour one direction.
        let mut inked = -0.875;
        for step in [1.0, 0.25] {
            while inked < furthest && is_inked(inked + step) {
                inked += step;
            }
        }
        inked += 0.125;
        let is_area = self.ink.is_area(at(inked + 0.75));
        let side = heading.perpendicular() * ((pen - SQUARE_END) / 2.0 - 0.1).max(0.0);
        let is_square = [side, -side].iter().all(|&side| self.ink.is_ink(at(inked - 0.5) + side));
        let cap = if is_area { 0.0 } else { (pen / 2.0 - if is_square { OVERHANG } else { 0.0 }).max(0.0) };
        // Ink that goes on and on is another stroke's.
        let stop = if inked >= furthest { 0.0 } else { inked - cap };
        Beyond { inked: inked as f32, stop: stop as f32, is_area }
    }

    pub(super) fn bytes(&self) -> usize {
        let points: usize = self.strokes.iter().map(|(_, it)| it.stroke.points.capacity()).sum();
        self.ink.bytes() + self.strokes.bytes() + points * size_of::<Middle>()
    }
}
