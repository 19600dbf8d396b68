//! A piece with both its ends leaves as a line, an arc, or a sketch of its samples.

use super::Draft;
use super::piece::Piece;
use crate::fit::Emit;
use crate::geometry::Px;
use crate::geometry::approx::Segment;

/// A small piece that misses a sample by more than this many tolerances is no line or arc after all.
const SMALL_PIECE_LIMIT: f64 = 1.5;

impl Draft {
    pub(super) fn write_if_whole(&mut self, id: u32, emit: Emit<'_>) {
        let piece: &Piece = &self.pieces[id];
        let [Some(first), Some(second)] = piece.knots else { return };
        let [start, end] = [first, second].map(|knot| self.knots.place(knot));
        self.vertices.clear();
        if !piece.is_figure {
            self.vertices.extend(piece.vertices(start, end, self.settings.tolerance));
        }
        if !piece.sketch.is_empty() {
            // A sample beside a node that has moved would only bend the stroke back to it.
            let is_beside = |node: Px| move |at: &&Px| at.distance(node) < piece.width / 2.0;
            let points: &[Px] = &piece.sketch;
            let points: &[Px] = &points[points.iter().take_while(is_beside(start)).count()..];
            let points: &[Px] = &points[..points.len() - points.iter().rev().take_while(is_beside(end)).count()];
            let limit: f64 = SMALL_PIECE_LIMIT * self.settings.tolerance;
            let holds = |whole: Segment| points.iter().all(|&at| whole.distance(at) <= limit);
            if !matches!(self.vertices[..], [whole] if holds(Segment::new(whole, end))) {
                self.vertices.clear();
                self.sketcher.points.clear();
                self.sketcher.points.extend([start].iter().chain(points).chain([&end]));
                self.sketcher.sketch(self.figure_limit(), &mut self.vertices);
            }
        }
        self.knots.send(&mut self.vertices, [first, second], piece.width, emit);
        self.remove_piece(id);
    }

    pub(super) fn remove_piece(&mut self, id: u32) {
        self.sketches.give_back(std::mem::take(&mut self.pieces[id].sketch));
        self.pieces.remove(id);
    }
}
