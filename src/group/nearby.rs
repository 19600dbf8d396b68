//! Finds the strokes that pass a place, among those of the rows whose ends are being joined.

use super::window::{Window, around};
use crate::geometry::Px;
use crate::raster::{Grid, Rect};

/// Ink within this many px of a stroke's plot is drawn by it.
const DRAWN: f64 = 1.0;

/// A short stretch of a stroke, or of the ink that goes on from one of its ends.
#[derive(Debug, Clone, Copy)]
pub(super) struct Chord {
    pub(super) id: u32,
    pub(super) ends: [Px; 2],
    pub(super) is_beyond: bool,
}

#[derive(Debug, Default)]
pub(super) struct Nearby {
    chords: Vec<Chord>,
    grid: Grid<(), 5>,
}

impl Nearby {
    pub(super) fn list(&mut self, window: &Window, rows: [f64; 2]) {
        self.chords.clear();
        self.grid.clear();
        for (id, chosen) in window.strokes.iter().filter(|(_, it)| it.rows[0] <= rows[1] && it.rows[1] >= rows[0]) {
            let stroke = &chosen.stroke;
            let mut add = |ends: [Px; 2], is_beyond: bool| {
                let rect = around(ends[0], 0.0).union(around(ends[1], 0.0)).grown(stroke.pen as i32 / 2 + 2);
                self.grid.insert(rect, self.chords.len() as u32);
                self.chords.push(Chord { id, ends, is_beyond });
            };
            stroke.for_each_chord(stroke.span(), rows, |ends| add(ends, false));
            for (index, end) in stroke.ends.iter().enumerate().filter(|(_, it)| (rows[0]..rows[1]).contains(&it.at.y)) {
                if let Some(beyond) = end.beyond.filter(|it| it.stop > 1.0 && !stroke.is_closed) {
                    add([end.at, end.at + stroke.lead(index).1 * beyond.stop.into()], true);
                }
            }
        }
    }

    pub(super) fn within(&self, rect: Rect) -> impl Iterator<Item = &Chord> {
        self.grid.near(rect).map(|index| &self.chords[index as usize])
    }

    /// How many px of a stroke no better one draws, counted up to `enough`. The longer for its pen is the better.
    pub(super) fn own_length(&self, window: &Window, id: u32, enough: f64) -> f64 {
        /// The distance between the places that are looked at, and how far beside a pen its ink may be, in px.
        const STEP: f64 = 2.0;
        let stroke = window.stroke(id);
        let merit = |id: u32| window.stroke(id).length() / window.stroke(id).pen;
        let is_drawn = |at: Px| {
            self.within(around(at, 0.0)).any(|chord| {
                chord.id != id
                    && window.strokes.contains(chord.id)
                    && (merit(chord.id) > merit(id) || window.strokes[chord.id].is_needed)
                    && at.distance_to_segment(chord.ends[0], chord.ends[1]) <= window.stroke(chord.id).pen / 2.0 + DRAWN
            })
        };
        let (steps, mut own) = ((stroke.length() / STEP).max(1.0) as u32, 0.0);
        let step = stroke.length() / f64::from(steps);
        let mut from = stroke.ends[0].at;
        for far in (1..=steps).map(|nth| stroke.ends[0].far + f64::from(nth) * step) {
            let to = stroke.place(far);
            let (middle, aside) = (from.lerp(to, 0.5), (to - from).unit().perpendicular() * (stroke.pen / 2.0 - 0.5));
            if ![middle, middle + aside, middle + -aside].into_iter().all(is_drawn) {
                own += step;
            }
            if own >= enough {
                break;
            }
            from = to;
        }
        own
    }
}
