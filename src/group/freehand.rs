//! Finds the smooth curves that lines and arcs only come near to: many pieces that run into each other, and leave
//! more error than the roughness of their ink.

use super::chain::Chain;
use super::course::{Course, ROUGHNESS};
use super::form::{Family, Form};
use super::quest::{Part, Quest};
use super::solid::Outcome;
use super::window::Window;

/// Fewer pieces than this were likely drawn with compasses, and those shorter than so many pens on average are detail.
const FEWEST_PIECES: usize = 5;
const LEAST_PIECE_PENS: f64 = 6.0;
/// A fillet turns by at least this, in radians, and meets its lines with that cosine.
const FILLET_SWEEP: f64 = 0.7;
const TANGENT: f64 = 0.997;
/// An open chain of fewer pieces than this waits for more, before anything else is made of them.
const PATIENCE: usize = 12;

/// Leaves the smooth chain that `seed` is part of in `chain`.
pub(super) fn search(window: &Window, seed: u32, chain: &mut Chain) -> Outcome {
    if !window.settings.has_splines() || window.courses[seed].is_ruled() {
        return Outcome::default();
    }
    let has_more = chain.follow(window, seed, Quest::FREEHAND);
    let courses = || chain.parts.iter().map(|part| &window.courses[part.arm.id()]);
    let goes_on = courses().any(Course::is_freehand);
    let is_found = has_more && goes_on
        || chain.parts.len() >= FEWEST_PIECES
            && chain.length(window) >= LEAST_PIECE_PENS * courses().map(|course| course.look.width).sum::<f64>()
            && !is_profile(window, chain)
            && chain.errors(window)[1] > ROUGHNESS
            && [Family::Line, Family::Circle, Family::Ellipse]
                .iter()
                .all(|&family| Form::fit(family, &chain.points, window.settings.leeway()).is_none());
    let is_bent = courses().any(|course| course.form.family() != Family::Line);
    Outcome {
        is_found,
        open_until: chain
            .open_until
            .filter(|_| is_found || goes_on || has_more && is_bent && chain.parts.len() < PATIENCE),
        is_ripe: is_found,
    }
}

/// Whether half its knots are between a line and a fillet. On a rough copy those drift too.
fn is_profile(window: &Window, chain: &Chain) -> bool {
    let is_tangent = |pair: &&[Part]| {
        let [one, other] = [pair[0], pair[1]].map(|part| &window.courses[part.arm.id()]);
        -one.heading(1 - pair[0].arm.end()).dot(other.heading(pair[1].arm.end())) >= TANGENT
            && [[one, other], [other, one]].iter().any(|[line, arc]| {
                line.form.family() == Family::Line && arc.form.sweep(&arc.points).abs() >= FILLET_SWEEP
            })
    };
    2 * chain.parts.windows(2).filter(is_tangent).count() >= chain.parts.len() - 1
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::drawn;

    #[test]
    fn a_long_freehand_curve_is_not_left_in_bits() {
        drawn("wave 3 20,90 2609 60 238").shows("0 arc; 0 line; 0 polyline");
    }

    #[test]
    fn a_wave_is_one_spline() {
        drawn("wave 3 20,90 600 34 262").shows("1 stroke; 1 spline");
    }

    #[test]
    fn a_rough_profile_keeps_its_lines_and_fillets() {
        drawn(
            "line 3 20,20 70,20; arc 3 70,50 30 270 360; line 3 100,50 100,100;
            arc 3 130,100 30 90 180; line 3 130,130 180,130; rough 75; rough 76",
        )
        .shows("0 spline; 2 arc");
    }
}
