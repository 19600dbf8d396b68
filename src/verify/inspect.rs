//! Walks along a stroke and finds where its plot would leave the ink.

use std::f64::consts::PI;

use super::planes::Planes;
use super::settings::{CHORD, VerifySettings};
use crate::geometry::pen::{NEXT_PIXEL, RAGGED};
use crate::geometry::{Arc, Curve, Pixels, Px, Vector, plot_segment};
use crate::raster::{Rect, Tile};

/// The distance between the places that are looked at, in px.
const STEP: f64 = 2.0;
/// How far to one side ink of the right width may lie, in px.
const ASIDE: f64 = 1.4;
/// A stroke is too wide only if it is so at this many places in a row. Less is a dent.
const WIDE_PLACES: u32 = 3;

/// The plot of a short stroke may be wider than its ink by this share of the cover.
const MOST_SPILL: f64 = 0.75;
/// With more cover than this, in px, the tolerance is too wide for a plot to be held to touch the ink.
const LOOSE_COVER: f64 = 1.5;
/// A pen may be narrowed to these shares of itself, to make a short stroke fit.
const NARROWER: [f64; 3] = [1.0, 0.85, 0.7];
/// A short stroke that is at least this many pens long may span breaks, for up to that share of its length.
const BROKEN_PENS: f64 = 6.0;
const MOST_BROKEN: f64 = 0.3;

/// By how much the middle of an arc may be moved to make it fit, in px.
const REBENDING: [f64; 4] = [0.6, -0.6, 1.2, -1.2];

/// As far as two strokes share their ink where they touch, in px.
const FURTHEST_AHEAD: u8 = 64;
/// One of this many pens is linework, whose ends are held to the ink only as closely as those of a long stroke.
const LINEWORK_PENS: f64 = 12.0;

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

/// Reports the flaws of a chord, in order.
pub(super) fn inspect(
    Chord { ends: [from, to], start }: Chord,
    width: f64,
    planes: &Planes,
    settings: &VerifySettings,
    mut report: impl FnMut(Flaw),
) {
    let (length, along) = (from.distance(to), (to - from).unit());
    let (aside, places) = (along.perpendicular(), (length / STEP) as u32 + 1);
    let (step, inset) = (length / f64::from(places), aside * (width / 2.0 + NEXT_PIXEL - settings.stray).max(0.0));
    let fits = |at: Px, width: f64| {
        [0.5, -0.5].iter().all(|side| planes.has_ink_near(at + aside * (side * width), settings.stray))
    };
    let place = |index: u32| from + along * ((f64::from(index) + 0.5) * step);
    let is_true = |at: Px| {
        planes.is_ink(at + inset) && (inset == Vector::default() || planes.is_ink(at + -inset)) || fits(at, width)
    };
    // Ink that is as wide as the pen, but a little to one side, asks for no other pen.
    let is_only_aside = |at: Px| {
        [1.0, -1.0].iter().any(|side| {
            [0.5, -0.5].iter().all(|edge| planes.has_ink_near(at + aside * (side * ASIDE + edge * width), 1.0))
        })
    };
    let mut index: u32 = 0;
    while let Some(first) = (index..places).find(|&index| !is_true(place(index))) {
        index = (first + 1..places).find(|&index| is_true(place(index))).unwrap_or(places);
        let span = [first, index].map(|index| start + f64::from(index) * step);
        if let Some(bare) = (first..index).map(place).find(|&at| !planes.has_ink_near(at, 1.0)) {
            let paper = |way: Vector| {
                (1..=settings.longest_break as u32).find(|&n| planes.has_ink_near(bare + way * n.into(), 1.0))
            };
            if paper(along)
                .zip(paper(-along))
                .is_none_or(|(one, other)| f64::from(one + other) > settings.longest_break)
            {
                report(Flaw { span, width: 0.0 });
            }
        } else if index - first >= WIDE_PLACES && !settings.is_map() && !(first..index).map(place).all(is_only_aside) {
            let narrower = (1..width as u32).map(|less| width - f64::from(less));
            let widest =
                narrower.into_iter().find(|&width| (first..index).all(|index| fits(place(index), width + 1.0)));
            report(Flaw { span, width: widest.unwrap_or(1.0) });
        }
    }
}

/// The widest pen with which a short stroke keeps to the ink pixel by pixel, if there is one. What is a slight error in
/// a long line is the shape of a letter or a symbol. `rect` holds its plot, for which `plot` is scratch space.
pub(super) fn true_width(
    curve: &Curve<Pixels>,
    width: f64,
    are_free: [bool; 2],
    rect: Rect,
    planes: &Planes,
    settings: &VerifySettings,
    plot: &mut Tile,
) -> Option<f64> {
    let length = curve.length();
    let allowance = MOST_SPILL * settings.cover;
    NARROWER.iter().map(|share| share * width).find(|&width| {
        plot.reset(rect);
        curve.plot(width / 2.0, |y, span| plot.fill(y, span, true));
        let is_true = |plot: &Tile| {
            f64::from(plot.count_in(|x, y| !planes.ink.window(x, y))) <= allowance * (length + width)
                && (settings.cover > LOOSE_COVER || planes.count_apart(plot) == 0)
        };
        is_true(plot)
            || length >= BROKEN_PENS * width && {
                let mut broken = 0.0;
                let mut leave_out =
                    |at: Px| plot_segment([at; 2], width / 2.0 + RAGGED, |y, span| plot.fill(y, span, false));
                // A round pen overhangs a square end, and a corner that was drawn blunt.
                let ends = [0.0, length]
                    .into_iter()
                    .zip(are_free)
                    .filter(|&(_, is_free)| is_free && width > 2.0 * settings.stray || length >= LINEWORK_PENS * width);
                ends.for_each(|(far, _)| leave_out(curve.point_at(far)));
                for at in
                    (0..length as u32).map(|far| curve.point_at(far.into())).filter(|&at| !planes.has_ink_near(at, 1.0))
                {
                    broken += 1.0;
                    leave_out(at);
                }
                broken <= MOST_BROKEN * length && is_true(plot)
            }
    })
}

/// An arc between the same ends, a little flatter or rounder. Ends that went to a corner bend it out of its ink.
pub(super) fn other_bends(curve: &Curve<Pixels>) -> impl Iterator<Item = Curve<Pixels>> + use<> {
    let arc = if let Curve::Arc(arc) = *curve { Some(arc) } else { None };
    arc.into_iter().flat_map(|arc| {
        let bulges = REBENDING.map(|rise| arc.bulge + 2.0 * rise / arc.start.distance(arc.end));
        bulges
            .into_iter()
            .filter(move |bulge| (0.5..2.0).contains(&(bulge / arc.bulge)))
            .map(move |bulge| Curve::Arc(Arc { bulge, ..arc }))
    })
}

/// How far ink goes on from the second point, away from the first.
pub(super) fn ink_ahead([behind, end]: [Px; 2], planes: &Planes) -> u8 {
    let way = (end - behind).unit();
    (1..=FURTHEST_AHEAD).take_while(|&step| planes.is_ink(end + way * step.into())).count() as u8
}

/// Where ink starts again beyond the `ahead` px that go on from the end, and where that stops.
pub(super) fn ink_resuming([behind, end]: [Px; 2], ahead: u8, planes: &Planes) -> [u8; 2] {
    let way = (end - behind).unit();
    let is_ink = |step: &u8| planes.is_ink(end + way * (*step).into());
    let Some(start) = (ahead + 1..FURTHEST_AHEAD / 2).find(is_ink) else { return [0; 2] };
    [start, start + (start..start + FURTHEST_AHEAD).take_while(is_ink).count() as u8]
}

/// The longest way through ink in any direction that does not turn back.
pub(super) fn ink_onward([behind, end]: [Px; 2], planes: &Planes) -> [i8; 2] {
    const DIRECTIONS: u32 = 32;
    let heading = (end - behind).angle();
    let ways =
        (1..DIRECTIONS).map(|nth| Vector::from_angle(heading + PI * (f64::from(nth) / f64::from(DIRECTIONS) - 0.5)));
    let (run, way) =
        ways.map(|way| (ink_ahead([end + -way, end], planes), way)).max_by_key(|it| it.0).unwrap_or_default();
    [way.x, way.y].map(|share| (share * f64::from(run)).round() as i8)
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
    fn a_neck_gets_a_narrower_pen() {
        checked("line 11 20,40 260,40; erase 130,20 140,38; erase 130,42 140,60").shows("3 stroke");
    }

    #[test]
    fn ink_a_little_to_one_side_asks_for_no_other_pen() {
        checked("line 7 20,40 130,40 138,42 159,42 164,40 380,42").shows("2 stroke; 0 area");
    }

    #[test]
    fn a_short_stroke_is_narrowed_until_it_fits() {
        checked("line 3 20,40 180,40; fill 95,40 105,40 101,73 99,73").shows("2 stroke");
    }

    #[test]
    fn a_short_stroke_may_span_a_break() {
        checked("line 3 20,20 180,20; line 3 100,20 100,57; erase 90,38 110,42").shows("2 stroke; 0 area");
    }

    #[test]
    fn a_round_pen_may_overhang_a_square_end() {
        checked("box 30,40 70,46; rough 82").shows("1 line; 0 area");
    }

    #[test]
    fn a_short_stroke_that_cuts_a_corner_is_withdrawn() {
        checked("line 2 20,40 100,40 104,36 108,45 114,40 200,40").shows("0 polyline; area");
    }

    #[test]
    fn a_blunt_corner_does_not_cost_an_arc_its_place() {
        checked("line 4 20,122 200,122; arc 4 200,101 21 270 450; line 4 200,80 194,79 193,76 193,10").shows("arc");
    }
}
