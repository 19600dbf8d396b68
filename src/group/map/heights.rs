//! Leads a contour on through the number that interrupts it.

use std::collections::VecDeque;

use crate::geometry::{Curve, Knot, Link, Look, Phrase, Pixels, Px};
use crate::group::strands::{Emit, Strands};

/// A contour stops at most this many heights short of its number, and this many beside the number's middle line.
const SHORT: f64 = 1.6;
const ASIDE: f64 = 0.8;
/// It points at the other end to within 45 degrees.
const FACING: f64 = 0.7;
/// A number is at most this many heights long.
const LONGEST: f64 = 6.0;
/// With more strokes waiting than this, as in noise, the oldest leave.
const CROWD: usize = 4000;

struct Held {
    curve: Curve<Pixels>,
    width: f64,
    knots: [Knot; 2],
    bottom: f64,
}

/// Holds the strokes that have a loose end, until the lettering beside them has been read.
pub(in crate::group) struct Heights {
    strokes: VecDeque<Held>,
    phrases: Vec<Phrase>,
    /// The rows by which a phrase may come later than a stroke beside it, or earlier.
    patience: f64,
}

impl Heights {
    pub(in crate::group) fn new(patience: f64) -> Self {
        Self { strokes: VecDeque::new(), phrases: Vec::new(), patience }
    }

    pub(in crate::group) fn push(&mut self, curve: &Curve<Pixels>, width: f64, knots: [Knot; 2]) {
        self.strokes.push_back(Held { curve: curve.clone(), width, knots, bottom: curve.bounds().max.y });
    }

    pub(in crate::group) fn push_phrase(&mut self, phrase: &Phrase) {
        let is_number = phrase.string.chars().all(|it| it.is_ascii_digit() || ".,-+ ".contains(it));
        if is_number && phrase.along.length() <= LONGEST * phrase.up.length() {
            self.phrases.push(phrase.clone());
        }
    }

    /// The loose end that comes up to a phrase from before it or from behind it: its stroke, which end, and its place.
    fn end_beside(&self, phrase: &Phrase, side: f64) -> Option<(usize, usize, Px)> {
        let (outward, height) = (phrase.along.unit() * side, phrase.up.length());
        let edge = phrase.middle() + phrase.along * (side / 2.0);
        let ends = self.strokes.iter().enumerate().flat_map(|(index, held)| [0, 1].map(|end| (index, end, held)));
        let near = ends.filter(|&(_, end, held)| held.knots[end].degree == 1).filter_map(|(index, end, held)| {
            let corners = held.curve.corners();
            let at = corners[end * (corners.len() - 1)].at;
            let is_near = (-ASIDE..=SHORT).contains(&(outward.dot(at - edge) / height))
                && outward.cross(at - edge).abs() <= ASIDE * height;
            let length = is_near.then(|| held.curve.length())?;
            let behind = held.curve.point_at(if end == 0 { height.min(length) } else { (length - height).max(0.0) });
            ((behind - at).unit().dot(outward) >= FACING).then_some((index, end, at))
        });
        near.min_by(|one, other| one.2.distance(edge).total_cmp(&other.2.distance(edge)))
    }

    /// All that starts above row `complete` has come.
    pub(in crate::group) fn advance(&mut self, complete: f64, strands: &mut Strands, emit: Emit<'_>) {
        let is_due = |phrase: &mut Phrase| phrase.middle().y + LONGEST * phrase.up.length() < complete;
        for phrase in self.phrases.extract_if(.., is_due).collect::<Vec<_>>() {
            let [Some(before), Some(behind)] = [-1.0, 1.0].map(|side| self.end_beside(&phrase, side)) else { continue };
            let knots = [before, behind].map(|(index, end, _)| {
                let knot = &mut self.strokes[index].knots[end];
                *knot = Knot { link: Link::Tie, ..Knot::plain(knot.id, 2) };
                *knot
            });
            let (across, look) =
                (Curve::Line { start: before.2, end: behind.2 }, Look::solid(self.strokes[before.0].width));
            strands.add_labelled(&across, look, Some(knots), Some(phrase.string).filter(|it| !it.is_empty()), emit);
        }
        while self
            .strokes
            .front()
            .is_some_and(|held| held.bottom + self.patience < complete || self.strokes.len() > CROWD)
            && let Some(Held { curve, width, knots, .. }) = self.strokes.pop_front()
        {
            strands.add(&curve, Look::solid(width), Some(knots), emit);
        }
    }
}
