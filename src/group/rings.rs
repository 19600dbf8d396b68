//! Proposes the small circle that a short seed may be a quarter of. Its centre lines leave too little of it to follow.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::candidate::{Candidate, End, EndState};
use super::form::{Family, Form, Middle};
use super::ink::Section;
use super::window::Window;
use crate::geometry::approx::Model;
use crate::geometry::{Px, Vector};

/// The longest seed that is tried, in pens. A longer one shows its own radius.
const LONGEST_PENS: f64 = 8.0;
/// The places round a ring that are looked at, and how many of them have to be its own.
const PLACES: u32 = 24;
const FEWEST_OWN: usize = 12;
/// A ring's radius is at least this many pens, and its ink strays by this share of it at the most.
const LEAST_RADIUS: f64 = 1.3;
const MOST_STRAY: f64 = 0.047;
/// The share of a turn that an arc has to go to be closed through other ink.
const MOST_OF_A_TURN: f64 = 0.62;

/// Makes a ring of `seed` if one is there. `ring` is scratch space.
pub(super) fn close_into_ring(window: &Window, seed: &mut Candidate, ring: &mut Vec<Middle>) {
    let ([from, to], pen) = (seed.ends.map(|end| end.at), seed.pen);
    if seed.is_closed || seed.length() > LONGEST_PENS * pen + 6.0 {
        return;
    }
    // The junction at each end hides about a pen of it.
    let (radius, middle) = ((seed.length() + 2.0 * pen + 2.0) / FRAC_PI_2, seed.place(seed.length() / 2.0));
    for side in [1.0, -1.0] {
        let mut circle =
            Model::Circle { centre: middle + (to - from).unit().perpendicular() * (side * radius), radius };
        let is_found = [1.0 + radius / 4.0, 1.2].into_iter().all(|gate| {
            let found = look_round(window, circle, middle, [pen, gate], ring).then(|| Form::fit(Family::Circle, ring));
            let Some(Some(Form::Plain(model))) = found else { return false };
            circle = model;
            true
        });
        let form = Form::Plain(circle);
        if is_found
            && form.radius() >= LEAST_RADIUS * pen
            && form
                .mean_square(ring, window.settings.tolerance)
                .is_some_and(|it| it.sqrt() <= MOST_STRAY * form.radius())
        {
            std::mem::swap(&mut seed.points, ring);
            let start = form.project(middle);
            (seed.form, seed.is_closed) = (form, true);
            seed.ends = [0.0, form.perimeter()].map(|far| End::new(start, far, EndState::Stopped));
            return;
        }
    }
}

/// Closes an arc that goes most of the way round, if other ink hides all the rest.
pub(super) fn close_through_ink(window: &Window, arc: &mut Candidate) {
    let (perimeter, [start, end]) = (arc.form.perimeter(), arc.ends);
    if arc.is_closed
        || arc.length() < MOST_OF_A_TURN * perimeter
        || arc.ends.iter().any(|end| !matches!(end.state, EndState::Open | EndState::Stopped))
    {
        return;
    }
    let (mut at, mut heading) = (arc.form.project(end.at), arc.lead(1).1);
    for far in (0..(perimeter * 1.05 - arc.length()) as u32 + 2).map(f64::from) {
        if at.is_within(arc.pen / 2.0 + 1.5, start.at) {
            arc.ends = [
                End::new(start.at, start.far, EndState::Stopped),
                End::new(start.at, end.far + far + 0.1, EndState::Stopped),
            ];
            arc.is_closed = true;
            return;
        }
        if matches!(window.ink.section(at, heading, arc.pen, 1.0), Section::Paper) {
            return;
        }
        at = arc.form.project(at + heading);
        heading = arc.form.tangent(at, heading);
    }
}

/// Fills `ring` with the middle of the ink round a circle from `start` on. False if any of it is paper.
fn look_round(window: &Window, circle: Model, start: Px, [pen, gate]: [f64; 2], ring: &mut Vec<Middle>) -> bool {
    let Model::Circle { centre, radius } = circle else { return false };
    let (first, step) = ((start - centre).unit(), TAU * radius / f64::from(PLACES));
    let look = |spoke: Vector| window.ink.section(centre + spoke * radius, spoke.perpendicular(), pen, gate);
    // Most seeds are no part of a ring, which its other quarters show at once.
    if [-first, first.perpendicular(), -first.perpendicular()]
        .into_iter()
        .any(|spoke| !matches!(look(spoke), Section::Own { .. } | Section::Hidden { .. }))
    {
        return false;
    }
    ring.clear();
    for place in (0..PLACES).map(f64::from) {
        let turn = Vector::from_angle(TAU * place / f64::from(PLACES));
        match look(first * turn.x + first.perpendicular() * turn.y) {
            Section::Own { at, width, is_taken: false } => {
                ring.push(Middle { at, far: place * step, width: width as f32, weight: step as f32 })
            }
            Section::Paper => return false,
            _ => {}
        }
    }
    ring.len() >= FEWEST_OWN
}
