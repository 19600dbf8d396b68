//! What a chain is looking for, and which ends it may go on to from its tip.

use smallvec::SmallVec;

use super::course::Course;
use super::form::Family;
use super::window::{Window, around};
use crate::geometry::arm::Arm;
use crate::geometry::pen::RAGGED;
use crate::geometry::{Knot, Px, Vector, pen};

/// The least cosine between two parts that go on from each other: in a line, on a bend, and on an ellipse, for which
/// arcs are a poor guide. That between very short parts may be less by this factor.
const ONWARD: [f64; 3] = [0.96, 0.85, 0.3];
const SHORT_ONWARD: f64 = 0.8;
/// Where the check has cut a corner out of a freehand curve, it is this.
const BROKEN_ONWARD: f64 = 0.6;
/// A part shorter than this many widths has no pen to speak of.
pub(super) const PEN_WIDTHS: f64 = 6.0;
/// Widths this near, in px, may be one pen in uneven toner.
const TONER: f64 = 0.35;
/// A circle that touches a line shares its ink for up to this many pens, and the flat side of an ellipse for that many.
const SHARED_PENS: [f64; 2] = [10.0, 18.0];
/// The next end of a straight line is no more than this far to one side, in px, and as much again for each length of
/// the last part that it lies ahead. No line would fit both if it were further.
const CORRIDOR: f64 = 4.0;
/// An end within this many pens of the tip may lie in any direction, and on an ellipse one within that many.
const NEAR_PENS: [f64; 2] = [0.5, 2.0];
/// Until a line has this many dashes, each of its gaps has a free end on one side.
const FEW_DASHES: usize = 3;
/// A right angle counts as much against an end as this many px of gap.
const TURN_COST: f64 = 20.0;
/// No more ends are tried.
const MOST_TRIED: usize = 4;
/// Ends with no more paper between them than this, in px, are in one stretch of ink.
const TOUCHING: f64 = RAGGED;

#[derive(Debug, Clone, Copy)]
pub(super) struct Part {
    /// Its first end in the chain's direction.
    pub(super) arm: Arm,
    /// From the part before: between their ends, and how much of that is not known to be ink.
    pub(super) gap: f64,
    pub(super) paper: f64,
}

impl Part {
    pub(super) fn touches(&self) -> bool {
        self.paper <= TOUCHING
    }
}

/// The end of a chain.
pub(super) struct Tip {
    pub(super) arm: Arm,
    pub(super) at: Px,
    /// The zero vector if nothing says yet which way it runs.
    pub(super) heading: Vector,
    pub(super) pen: Option<f64>,
}

/// How a chain may get from one part to the next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Crossing {
    /// Through ink.
    Ink,
    /// Across up to so many px of paper.
    Paper(f64),
    /// Where they end in each other, or on both sides of a bit that the check took from them.
    Knots,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Quest {
    pub(super) family: Family,
    pub(super) crossing: Crossing,
}

impl Quest {
    pub(super) const FREEHAND: Self = Self { family: Family::Free, crossing: Crossing::Knots };

    fn is_conic_in_ink(self) -> bool {
        matches!(self.family, Family::Circle | Family::Ellipse) && self.crossing == Crossing::Ink
    }

    fn near_pens(self) -> f64 {
        NEAR_PENS[usize::from(self.family == Family::Ellipse)]
    }

    /// The longest gap after an end.
    pub(super) fn reach(self, window: &Window, from: Arm) -> f64 {
        let (knot, width) = (window.knot(from), window.courses[from.id()].look.width);
        let through_ink = 2.0 * knot.map_or(0.0, |knot| knot.ahead.into()) + width + TOUCHING;
        match self.crossing {
            Crossing::Ink if self.is_conic_in_ink() && !is_free(knot) => {
                through_ink.max(SHARED_PENS[usize::from(self.family == Family::Ellipse)] * width)
            }
            Crossing::Ink => through_ink,
            Crossing::Paper(longest) => through_ink.max(longest),
            Crossing::Knots => through_ink + window.settings.gap,
        }
    }

    /// Whether its knot alone shows that nothing goes on from an end.
    pub(super) fn is_dead_end(self, window: &Window, from: Arm) -> bool {
        self.crossing == Crossing::Knots && window.knot(from).is_some_and(|knot| knot.ends != 2 && knot.degree > 1)
    }

    /// The ends that might go on from the tip of `parts`, nearest and straightest first.
    pub(super) fn successors(self, window: &Window, tip: &Tip, parts: &[Part]) -> SmallVec<[Part; MOST_TRIED]> {
        let knot = window.knot(tip.arm);
        let (reach, onward) = match (self.crossing, self.family) {
            (Crossing::Knots, _) if !is_free(knot) => (TOUCHING, ONWARD[1]),
            (Crossing::Knots, _) | (Crossing::Ink, Family::Ellipse) => (self.reach(window, tip.arm), ONWARD[2]),
            (_, family) => (self.reach(window, tip.arm), ONWARD[usize::from(family != Family::Line)]),
        };
        let search =
            Search { quest: self, window, tip, parts, own: &window.courses[tip.arm.id()], knot, reach, onward };
        let mut found = SmallVec::<[(f64, Part); 8]>::new();
        search.for_each_likely(|arm| found.extend(search.judge(arm)));
        found.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        found.iter().take(MOST_TRIED).map(|&(_, part)| part).collect()
    }
}

fn is_free(knot: Option<Knot>) -> bool {
    knot.is_none_or(|knot| knot.degree <= 1)
}

struct Search<'a> {
    quest: Quest,
    window: &'a Window,
    tip: &'a Tip,
    parts: &'a [Part],
    /// The last part, and the knot at the tip.
    own: &'a Course,
    knot: Option<Knot>,
    reach: f64,
    onward: f64,
}

impl Search<'_> {
    /// Passes over most ends at a glance.
    #[inline]
    fn for_each_likely(&self, mut visit: impl FnMut(Arm)) {
        /// The index has the place of an end to within this, in px, and cosines to within that.
        const ROUNDING: [f64; 2] = [1.0, 0.01];
        let (&Tip { at, heading, .. }, reach) = (self.tip, self.reach + ROUNDING[0]);
        let is_blind = heading == Vector::default();
        let aside = match self.quest.family {
            Family::Line if !is_blind => reach.min(CORRIDOR * (1.0 + reach / self.own.length)),
            _ => reach,
        };
        let area = if is_blind || self.onward < ONWARD[1] {
            around(at, reach + ROUNDING[0])
        } else {
            let margin = aside.min(reach / 2.0).max(self.own.look.width) + CORRIDOR;
            around(at, margin).union(around(at + heading * reach, margin))
        };
        let inked = self.knot.map_or(0.0, |knot| knot.ink_beyond().into()) + TOUCHING + ROUNDING[0];
        let may_leap = is_free(self.knot) || self.parts.len() >= FEW_DASHES || self.own.look.line_type.is_some();
        for (arm, place, its) in self.window.glance_over(area) {
            let (step, near) = (
                place - at,
                self.quest.near_pens() * self.own.look.width.max(its.width.into()) + TOUCHING + ROUNDING[0],
            );
            let gap = step.length();
            let may_touch = gap <= inked + f64::from(its.ink);
            let is_reached = match self.quest.crossing {
                Crossing::Ink => may_touch & !its.is_spot,
                Crossing::Paper(_) => may_touch | may_leap | its.is_free,
                Crossing::Knots => !its.is_spot,
            };
            let is_aimed = (gap <= near) | (heading.dot(step) >= self.onward * gap - TOUCHING - 2.0 * ROUNDING[0]);
            let is_facing = its.turn_from(heading) >= SHORT_ONWARD * self.onward - ROUNDING[1];
            let is_ahead = is_blind | is_aimed & is_facing & (heading.cross(step).abs() <= aside);
            if (gap <= reach) & is_reached & is_ahead & (arm != self.tip.arm) {
                visit(arm);
            }
        }
    }

    /// The part that starts at `arm`, after its cost.
    fn judge(&self, arm: Arm) -> Option<(f64, Part)> {
        let (other, its_knot) = (&self.window.courses[arm.id()], self.window.knot(arm));
        let step = other.end(arm.end()) - self.tip.at;
        let (gap, width) = (step.length(), self.own.look.width.max(other.look.width));
        if gap > self.reach || !self.is_aimed(step, gap, width) || !self.is_new(arm, other) {
            return None;
        }
        let paper = gap - self.ink_from(self.knot, step) - self.ink_from(its_knot, -step);
        let part = Part { arm, gap, paper };
        if self.is_detour(&part, other, its_knot) || self.has_other_pen(other) {
            return None;
        }
        let way = if self.tip.heading == Vector::default() { step.unit() } else { self.tip.heading };
        let turn = if other.has_direction() { -way.dot(other.heading(arm.end())) } else { 1.0 };
        let is_short = self.own.length.min(other.length) < PEN_WIDTHS * width && self.quest.family != Family::Free;
        let is_solid = other.look.line_type.is_none();
        let is_allowed = turn >= self.onward * if is_short { SHORT_ONWARD } else { 1.0 }
            && match self.quest.crossing {
                Crossing::Ink => part.touches() && !other.is_spot() && is_solid,
                Crossing::Paper(_) if is_solid => other.length <= self.window.settings.longest_dash(),
                Crossing::Paper(_) => self.quest.family <= Family::Circle || !other.is_ruled_in_dashes(),
                Crossing::Knots => {
                    let is_cut = paper <= self.window.settings.gap + width && turn >= BROKEN_ONWARD;
                    let are_next = |(own, its): (Knot, Knot)| {
                        if own.id == its.id { own.ends == 2 } else { own.degree + its.degree == 2 && is_cut }
                    };
                    is_solid && self.knot.zip(its_knot).is_some_and(are_next) && !other.is_ruled()
                }
            };
        is_allowed.then_some((gap + TURN_COST * (1.0 - turn), part))
    }

    /// Whether the chain points at an end, or is so near to it that it cannot miss.
    fn is_aimed(&self, step: Vector, gap: f64, width: f64) -> bool {
        let (heading, near) = (self.tip.heading, self.quest.near_pens() * width);
        heading == Vector::default()
            || gap <= near + TOUCHING
            || heading.dot(step) >= self.onward * gap - TOUCHING && heading.dot(step) > 0.0
    }

    /// Whether it is no part yet, or closes the chain.
    fn is_new(&self, arm: Arm, other: &Course) -> bool {
        self.parts.iter().all(|part| part.arm.id() != arm.id()) || arm == self.parts[0].arm && !other.is_spot()
    }

    /// How far ink is known to go on from an end along `step`. A gap is ink only if that can be followed from both sides.
    fn ink_from(&self, knot: Option<Knot>, step: Vector) -> f64 {
        let Some(Knot { ahead, onward: [x, y], .. }) = knot else { return 0.0 };
        let onward = Vector::new(x.into(), y.into());
        let is_along = self.quest.is_conic_in_ink() && onward.unit().dot(step.unit()) >= ONWARD[0];
        f64::from(ahead).max(if is_along { onward.length() } else { 0.0 })
    }

    /// Dashes end in the open. Sides of figures that stand in a row end in corners.
    fn is_detour(&self, part: &Part, other: &Course, its_knot: Option<Knot>) -> bool {
        let is_corner = |knot: Option<Knot>| knot.is_some_and(|knot| knot.ends > 1);
        !part.touches() && (is_corner(self.knot) && !is_free(its_knot) || is_corner(its_knot) && !is_free(self.knot))
            || other.is_stub && (part.touches() || self.own.is_stub)
    }

    fn has_other_pen(&self, other: &Course) -> bool {
        let its = other.pen();
        let differs = |pen: f64| pen::differ(pen.min(its) + TONER, pen.max(its)) && (pen - its).abs() > TONER;
        other.length >= PEN_WIDTHS * its && self.tip.pen.is_some_and(differs)
    }
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::drawn;

    #[test]
    fn dashes_of_another_pen_are_another_line() {
        drawn("dashes 40,16; line 3 20,40 228,40; line 6 244,40 452,40").shows("2 dashed");
    }

    #[test]
    fn a_dashed_line_does_not_run_on_along_a_row_of_boxes() {
        drawn(
            "dashes 40,16; line 3 20,40 284,40; solid;
            line 3 300,40 340,40 340,300 300,300 300,40; again 1 56,0; rough 67",
        )
        .shows("line 356,40 396,40; 1 dashed");
    }

    #[test]
    fn a_circle_goes_on_through_the_ink_of_a_line_that_it_touches() {
        drawn("oval 4 150,100 23,21 0 360; line 4 20,79 280,79").shows("1 ellipse; 0 arc; 0 polyline");
    }

    #[test]
    fn a_freehand_curve_goes_on_where_the_check_has_cut_it() {
        drawn("wave 2 20,110 465 63 101").shows("1 stroke");
    }

    #[test]
    fn a_ruled_line_is_no_part_of_a_freehand_curve() {
        drawn("line 3 20,90 300,90; wave 3 300,90 600 12 198").shows("line 20,90; spline");
    }

    #[test]
    fn short_dashes_may_point_a_little_astray() {
        drawn("dashes 15,12; oval 3 170,110 149,70 0 360").shows("1 stroke; 1 dashed; 1 ellipse");
    }
}
