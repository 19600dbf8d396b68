//! Walks along a stroke and finds where its plot would leave the ink.

use super::planes::Planes;
use super::settings::{CHORD, VerifySettings};
use crate::geometry::{Curve, Pixels, Px};

/// The distance between the places that are looked at, in px.
const STEP: f64 = 2.0;

/// A straight stretch of a stroke, no longer than [`CHORD`].
#[derive(Debug, Clone, Copy)]
pub(super) struct Chord {
    pub(super) ends: [Px; 2],
    /// How far along the stroke it starts.
    pub(super) start: f64,
}

/// Returns the length of them all.
pub(super) fn chords(curve: &Curve<Pixels>, mut visit: impl FnMut(Chord)) -> f64 {
    let mut start = 0.0;
    curve.for_each_chord(|[from, to]| {
        let length = from.distance(to);
        let parts = (length / CHORD).ceil().max(1.0);
        for part in (0..parts as u32).map(f64::from) {
            visit(Chord { ends: [part, part + 1.0].map(|part| from.lerp(to, part / parts)), start });
            start += length / parts;
        }
    });
    start
}

/// Reports from where to where along its stroke a chord has no ink, in order. A stroke owns its rough edge and its
/// swelling, so only its middle is held to the ink.
pub(super) fn inspect(
    Chord { ends: [from, to], start }: Chord,
    planes: &Planes,
    settings: &VerifySettings,
    mut report: impl FnMut([f64; 2]),
) {
    let (length, along) = (from.distance(to), (to - from).unit());
    let places = (length / STEP) as u32 + 1;
    let step = length / f64::from(places);
    let is_inked = |index: &u32| {
        let at = from + along * ((f64::from(*index) + 0.5) * step);
        planes.is_ink(at) || planes.has_ink_near(at, settings.stray)
    };
    let mut index: u32 = 0;
    while let Some(first) = (index..places).find(|index| !is_inked(index)) {
        index = (first + 1..places).find(is_inked).unwrap_or(places);
        report([first, index].map(|index| start + f64::from(index) * step));
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::{checked, drawn};

    #[test]
    fn a_stroke_loses_the_end_that_leaves_the_ink() {
        drawn("oval 3 150,100 120,63 0 360; line 3 89,36 211,36").shows("1 ellipse");
    }

    #[test]
    fn a_break_that_was_bridged_is_no_flaw() {
        checked("line 3 20,40 220,40; erase 100,30 105,50").shows("line 20,40 220,40");
    }

    #[test]
    fn ink_a_little_to_one_side_asks_for_no_other_pen() {
        checked("line 7 20,40 130,40 138,42 159,42 164,40 380,42").shows("1 stroke; 0 area");
    }

    #[test]
    fn a_short_stroke_may_span_a_break() {
        checked("line 3 20,20 180,20; line 3 100,20 100,57; erase 90,38 110,41").shows("2 stroke; 0 area");
    }

    #[test]
    fn a_round_pen_may_overhang_a_square_end() {
        checked("box 30,40 70,46; rough 82").shows("1 line; 0 area");
    }

    #[test]
    fn a_short_stroke_that_cuts_a_corner_is_withdrawn() {
        checked("line 2 20,40 100,40 104,36 108,45 114,40 200,40").shows("0 polyline; area");
    }
}
