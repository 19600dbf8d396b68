//! Walks along a stroke and finds where its plot would leave the ink.

use super::planes::Planes;
use super::settings::{CHORD, VerifySettings};
use crate::geometry::{Curve, Pixels, Px, Vector};

/// The distance between the places that are looked at, in px.
const STEP: f64 = 2.0;
/// A stroke is too wide only if it is so at this many places in a row. Less is a dent.
const WIDE_PLACES: u32 = 3;

/// A straight stretch of a stroke, no longer than [`CHORD`].
#[derive(Debug, Clone, Copy)]
pub(super) struct Chord {
    pub(super) ends: [Px; 2],
    /// How far along the stroke it starts.
    pub(super) start: f64,
}

/// Where a stroke has to be narrower; with a width of 0, where it has to go.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Flaw {
    /// From where to where along the stroke.
    pub(super) span: [f64; 2],
    pub(super) width: f64,
}

/// Returns the length of them all.
pub(super) fn chords(curve: &Curve<Pixels>, mut visit: impl FnMut(Chord)) -> f64 {
    let mut start: f64 = 0.0;
    curve.for_each_chord(|[from, to]| {
        let length: f64 = from.distance(to);
        let parts: f64 = (length / CHORD).ceil().max(1.0);
        for part in (0..parts as u32).map(f64::from) {
            visit(Chord { ends: [part, part + 1.0].map(|part| from.lerp(to, part / parts)), start });
            start += length / parts;
        }
    });
    start
}

/// Reports the flaws of a chord, in order. Returns how much of it is off the ink, breaks included.
pub(super) fn inspect(
    Chord { ends: [from, to], start }: Chord,
    width: f64,
    planes: &Planes,
    settings: &VerifySettings,
    mut report: impl FnMut(Flaw),
) -> f64 {
    let (length, along) = (from.distance(to), (to - from).unit());
    let (aside, places) = (along.perpendicular(), (length / STEP) as u32 + 1);
    let (step, inset) = (length / f64::from(places), aside * (width / 2.0 + 0.75 - settings.stray).max(0.0));
    let fits = |at: Px, width: f64| {
        [0.5, -0.5].iter().all(|side| planes.has_ink_near(at + aside * (side * width), settings.stray))
    };
    let place = |index: u32| from + along * ((f64::from(index) + 0.5) * step);
    let is_true = |at: Px| {
        planes.is_ink(at + inset) && (inset == Vector::default() || planes.is_ink(at + -inset)) || fits(at, width)
    };
    let (mut index, mut off) = (0, 0.0);
    while let Some(first) = (index..places).find(|&index| !is_true(place(index))) {
        index = (first + 1..places).find(|&index| is_true(place(index))).unwrap_or(places);
        let span: [f64; 2] = [first, index].map(|index| start + f64::from(index) * step);
        if let Some(bare) = (first..index).map(place).find(|&at| !planes.has_ink_near(at, 1.0)) {
            off += span[1] - span[0];
            let paper = |way: Vector| {
                (1..=settings.longest_break as u32).find(|&n| planes.has_ink_near(bare + way * n.into(), 1.0))
            };
            if paper(along)
                .zip(paper(-along))
                .is_none_or(|(one, other)| f64::from(one + other) > settings.longest_break)
            {
                report(Flaw { span, width: 0.0 });
            }
        } else if index - first >= WIDE_PLACES && !settings.is_map() {
            let narrower = (1..width as u32).map(|less| width - f64::from(less));
            let widest =
                narrower.into_iter().find(|&width| (first..index).all(|index| fits(place(index), width + 1.0)));
            report(Flaw { span, width: widest.unwrap_or(1.0) });
        }
    }
    off
}
