//! Finds the curves that were drawn by hand: many pieces that run smoothly into each other, wind both ways, and are none of
//! them a true line or arc.

use super::chain::{Chain, Quest};
use super::course::Course;
use super::form::Family;
use super::solid::{Outcome, ROUGHNESS};
use super::window::Window;

/// Fewer pieces than this were likely drawn with compasses, and those shorter than so many pens on average are detail.
const FEWEST_PIECES: usize = 6;
const LEAST_PIECE_PENS: f64 = 6.0;
/// An open chain of fewer pieces than this waits for more, before anything else is made of them.
const PATIENCE: usize = 12;
/// It turns by at least this each way, in radians. An ellipse turns one way only.
const LEAST_TURN: f64 = 0.2;

/// Leaves the smooth chain that `seed` is part of in `chain`.
pub(super) fn search(window: &Window, seed: u32, chain: &mut Chain) -> Outcome {
    if !window.settings.has_splines() {
        return Outcome::default();
    }
    let has_more = chain.follow(window, seed, Quest::FREEHAND);
    let courses = || chain.parts.iter().map(|part| &window.courses[part.arm.id()]);
    let goes_on = courses().any(|course: &Course| course.form.family() == Family::Free && course.original.is_none());
    let is_found = has_more && goes_on
        || chain.parts.len() >= FEWEST_PIECES
            && chain.length(window) >= LEAST_PIECE_PENS * courses().map(|course| course.look.width).sum::<f64>()
            && chain.errors(window)[1] > ROUGHNESS
            && turns(window, chain).iter().all(|&turn| turn >= LEAST_TURN);
    let is_bent = courses().any(|course| course.form.family() != Family::Line);
    Outcome {
        is_found,
        is_open: chain.is_open && (is_found || goes_on || has_more && is_bent && chain.parts.len() < PATIENCE),
        is_ripe: is_found,
    }
}

/// How far it turns to each side, from the chord of one piece to that of the next.
fn turns(window: &Window, chain: &Chain) -> [f64; 2] {
    let chord = |index: usize| {
        let (arm, course) = (chain.parts[index].arm, &window.courses[chain.parts[index].arm.id()]);
        course.end(1 - arm.end()) - course.end(arm.end())
    };
    (1..chain.parts.len()).fold([0.0; 2], |[left, right], index| {
        let turn = chord(index - 1).cross(chord(index)).atan2(chord(index - 1).dot(chord(index)));
        [left + turn.max(0.0), right - turn.min(0.0)]
    })
}
