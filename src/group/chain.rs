//! Follows a line, a circle or an ellipse from one stroke through all that lie on it, end to end.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::course::Course;
use super::form::{Family, Form, GUESS_WEIGHT};
use super::rhythm::median;
use super::window::{Window, around};
use crate::geometry::arm::Arm;
use crate::geometry::{Knot, Look, Px, Sample, Vector, pen};

/// No more parts are taken at once. The whole that they make goes on from there.
const MAX_PARTS: usize = 48;
/// A curve that is known only by its points ends at this many.
const MAX_FREE_POINTS: usize = 600;
/// The least cosine between two parts that go on from each other: in a line, on a bend, and on an ellipse, for which
/// arcs are a poor guide. Very short ones get more.
const ONWARD: [f64; 3] = [0.96, 0.85, 0.3];
/// Where the check has cut a corner out of a freehand curve, the cosine may be less by this.
const BROKEN_TURN: f64 = 0.25;
/// A part of a line is turned from it by at most this slope, as stretched paper bends it, and these px of noise.
const BOW_SLOPE: f64 = 0.009;
const BOW_NOISE: f64 = 1.4;
/// A part shorter than this many widths has no pen to speak of.
const PEN_WIDTHS: f64 = 6.0;
/// Widths this near, in px, may be one pen in uneven toner.
const TONER: f64 = 0.35;
/// The edges of a solid part are within this many leeways of those of the whole. More would show in the plot.
const EDGES: f64 = 1.1;
/// A curve that touches a line shares its ink for up to this many pens.
const SHARED_PENS: f64 = 10.0;
/// Ends with no more paper between them than this, in px, are in one stretch of ink.
const TOUCHING: f64 = 1.5;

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

#[derive(Debug, Default)]
pub(super) struct Chain {
    pub(super) parts: Vec<Part>,
    pub(super) points: Vec<Sample>,
    pub(super) form: Form,
    /// Whether its last part leads back to its first, whose gap is then the one between them.
    pub(super) is_closed: bool,
    /// Whether strokes that are still to come might go on from it.
    pub(super) is_open: bool,
}

/// What a chain is looking for.
#[derive(Debug, Clone, Copy)]
pub(super) struct Quest {
    pub(super) family: Family,
    /// The longest gap, in px, if it may be paper; if not, the ink has to go on.
    pub(super) paper: Option<f64>,
}

impl Quest {
    /// Along strokes that end in each other, whatever their shape.
    pub(super) const FREEHAND: Self = Self { family: Family::Free, paper: None };

    fn is_freehand(&self) -> bool {
        self.family == Family::Free && self.paper.is_none()
    }

    fn reach(&self, window: &Window, from: Arm) -> f64 {
        let ahead: f64 = knot(window, from).map_or(0.0, |knot| knot.ahead.into());
        let is_bound: bool = matches!(self.family, Family::Circle | Family::Ellipse)
            && knot(window, from).is_some_and(|knot| knot.degree > 1);
        self.paper.unwrap_or(if is_bound { SHARED_PENS * window.courses[from.id()].look.width } else { 0.0 }).max(
            if self.is_freehand() { window.settings.gap } else { 0.0 }
                + 2.0 * ahead
                + window.courses[from.id()].look.width
                + TOUCHING,
        )
    }
}

fn knot(window: &Window, arm: Arm) -> Option<Knot> {
    window.courses[arm.id()].knots.map(|knots| knots[arm.end()])
}

/// How far ink is known to go on from an end, in the direction `way`.
fn ink_from(knot: Knot, way: Vector, quest: Quest) -> f64 {
    let onward = Vector::new(knot.onward[0].into(), knot.onward[1].into());
    let is_along = matches!(quest.family, Family::Circle | Family::Ellipse)
        && quest.paper.is_none()
        && onward.unit().dot(way) >= ONWARD[0];
    f64::from(knot.ahead).max(if is_along { onward.length() } else { 0.0 })
}

impl Chain {
    /// Returns whether anything was found besides the seed, or it closes on itself.
    pub(super) fn follow(&mut self, window: &Window, seed: u32, quest: Quest) -> bool {
        let course: &Course = &window.courses[seed];
        self.parts.clear();
        self.parts.push(Part { arm: Arm::new(seed, 0), gap: 0.0, paper: 0.0 });
        course.points.clone_into(&mut self.points);
        (self.form, self.is_closed, self.is_open) = (course.form, false, false);
        for _ in 0..2 {
            while !self.is_closed && self.parts.len() < MAX_PARTS && self.extend(window, quest, 2) {}
            let tip: Arm = self.last();
            self.is_open |=
                !self.is_closed && window.may_go_on(self.tip(), self.heading(window), quest.reach(window, tip));
            self.reverse();
        }
        self.parts.len() > 1 || self.is_closed
    }

    pub(super) fn last(&self) -> Arm {
        self.parts[self.parts.len() - 1].arm.opposite()
    }

    fn tip(&self) -> Px {
        self.points[self.points.len() - 1].at
    }

    /// The root mean square of the points' distances from the form, and from their own parts' forms.
    pub(super) fn errors(&self, window: &Window) -> [f64; 2] {
        let courses = self.parts.iter().map(|part| &window.courses[part.arm.id()]);
        let weight: f32 = self.points.iter().map(|point| point.weight).sum();
        let apart: f64 = courses.map(|course| course.form.error(&course.points)).sum();
        [self.form.error(&self.points), apart].map(|error| (error / f64::from(weight)).sqrt())
    }

    /// The share of the ends at its gaps that are free.
    pub(super) fn free_share(&self, window: &Window) -> f64 {
        let gaps = || self.parts.windows(2).filter(|pair| !pair[1].touches());
        let ends = gaps().flat_map(|pair| [pair[0].arm.opposite(), pair[1].arm]);
        let bound: usize = ends.filter(|&arm| knot(window, arm).is_some_and(|knot| knot.degree > 1)).count();
        1.0 - bound as f64 / (2 * gaps().count()).max(1) as f64
    }

    pub(super) fn length(&self, window: &Window) -> f64 {
        self.parts.iter().map(|part| part.gap + window.courses[part.arm.id()].length).sum()
    }

    /// The zero vector if nothing says yet which way it runs.
    fn heading(&self, window: &Window) -> Vector {
        let last: &Course = &window.courses[self.last().id()];
        let behind = self.points.iter().rev().find(|point| !point.at.is_within(3.0 * last.look.width, self.tip()));
        match (behind, self.form) {
            _ if self.parts.len() == 1 => {
                if last.has_direction() {
                    last.heading(self.last().end())
                } else {
                    Vector::default()
                }
            }
            (_, Form::Free | Form::Ellipse(_)) if last.has_direction() => last.heading(self.last().end()),
            (behind, form) => form.tangent(self.tip(), self.tip() - behind.unwrap_or(&self.points[0]).at),
        }
    }

    fn reverse(&mut self) {
        self.points.reverse();
        self.parts.reverse();
        // Each gap moves to the part on its other side.
        let mut before: Part = self.parts[self.parts.len() - 1];
        for part in &mut self.parts {
            (*part, before) = (Part { arm: part.arm.opposite(), ..before }, *part);
        }
    }

    /// Takes the nearest stroke that the form can be made to fit, looking up to `depth` strokes further.
    fn extend(&mut self, window: &Window, quest: Quest, depth: usize) -> bool {
        if quest.family == Family::Free && self.points.len() > MAX_FREE_POINTS {
            return false;
        }
        for part in self.candidates(window, quest) {
            if part.arm == self.parts[0].arm {
                let open: Part = std::mem::replace(&mut self.parts[0], part);
                self.is_closed = self.form.sweep(&self.points).abs() > 0.75 * TAU && self.fit(window, quest).is_some();
                if self.is_closed {
                    return true;
                }
                self.parts[0] = open;
                continue;
            }
            let (course, known) = (&window.courses[part.arm.id()], self.points.len());
            self.parts.push(part);
            self.points.extend(&course.points);
            if part.arm.end() == 1 {
                self.points[known..].reverse();
            }
            if let Some(form) = self.fit(window, quest) {
                self.form = form;
                return true;
            }
            // A few short arcs may fit some other conic best, where more show the ellipse.
            let is_undecided: bool = quest.family == Family::Ellipse && self.parts.len() <= 4;
            if depth > 0 && is_undecided {
                let before: Form = std::mem::replace(&mut self.form, Form::Free);
                if self.extend(window, quest, depth - 1) {
                    return true;
                }
                self.form = before;
            }
            self.parts.pop();
            self.points.truncate(known);
        }
        false
    }

    /// The ends that might go on from the tip, nearest and straightest first.
    fn candidates(&self, window: &Window, quest: Quest) -> SmallVec<[Part; 4]> {
        let (from, tip, heading) = (self.last(), self.tip(), self.heading(window));
        let is_tied = quest.is_freehand() && knot(window, from).is_some_and(|knot| knot.degree > 1);
        let (own, reach) = (&window.courses[from.id()], if is_tied { TOUCHING } else { quest.reach(window, from) });
        let pen: Option<f64> = self.pen(window);
        let is_cut = quest.is_freehand() && !is_tied;
        let onward: f64 = ONWARD[usize::from(quest.family != Family::Line)
            + usize::from(quest.family == Family::Ellipse && quest.paper.is_none() || is_cut)];
        let judge = |arm: Arm| {
            let other: &Course = &window.courses[arm.id()];
            let step: Vector = other.end(arm.end()) - tip;
            let (gap, width) = (step.length(), own.look.width.max(other.look.width));
            let is_aimed: bool = heading == Vector::default()
                || gap <= width + TOUCHING && quest.family == Family::Ellipse
                || gap <= width / 2.0 + TOUCHING
                || heading.dot(step) >= onward * gap - TOUCHING && heading.dot(step) > 0.0;
            if gap > reach || !is_aimed {
                return None;
            }
            let way: Vector = if heading == Vector::default() { step.unit() } else { heading };
            let turn: f64 = if other.has_direction() { -way.dot(other.heading(arm.end())) } else { 1.0 };
            let least: f64 = if own.length.min(other.length) < PEN_WIDTHS * width && quest.family != Family::Free {
                onward / 1.25
            } else {
                onward
            };
            if turn < least {
                return None;
            }
            let is_far_end: bool = !other.is_spot()
                && arm != self.parts[0].arm
                && other.end(1 - arm.end()).distance(tip) < gap
                && other.length < 2.0 * reach;
            // A gap is ink only if that can be followed from both sides.
            let ink = |arm: Arm, way: Vector| knot(window, arm).map_or(0.0, |knot| ink_from(knot, way, quest));
            let paper = gap - ink(from, step.unit()) - ink(arm, -step.unit());
            let is_other_pen = |pen: f64| {
                other.length >= PEN_WIDTHS * other.pen()
                    && pen::differ(pen.min(other.pen()) + TONER, pen.max(other.pen()))
                    && (pen - other.pen()).abs() > TONER
            };
            let is_allowed: bool = match quest.paper {
                // They end in each other, or on both sides of a bit that the check took from them.
                None if quest.is_freehand() => {
                    let are_next = |(own, its): (Knot, Knot)| {
                        if own.id == its.id {
                            own.ends == 2
                        } else {
                            own.degree + its.degree == 2
                                && paper <= window.settings.gap + width
                                && turn >= ONWARD[1] - BROKEN_TURN
                        }
                    };
                    other.look.line_type.is_none()
                        && !other.is_ruled()
                        && knot(window, from).zip(knot(window, arm)).is_some_and(are_next)
                }
                None => paper <= TOUCHING && !other.is_spot() && other.look.line_type.is_none(),
                Some(_) => other.length <= window.settings.longest_dash() || other.look.line_type.is_some(),
            };
            // Dashes end in the open. Sides of figures that stand in a row end in corners.
            let is_free = |arm: Arm| knot(window, arm).is_none_or(|knot| knot.degree == 1);
            let is_corner = |arm: Arm| knot(window, arm).is_some_and(|knot| knot.ends > 1);
            let is_detour: bool = paper > TOUCHING
                && (is_corner(from) && !is_free(arm) || is_corner(arm) && !is_free(from))
                || other.is_stub && (paper <= TOUCHING || own.is_stub);
            let is_new: bool =
                self.parts.iter().all(|part| part.arm.id() != arm.id()) || arm == self.parts[0].arm && !other.is_spot();
            (is_allowed && !is_far_end && !pen.is_some_and(is_other_pen) && is_new && !is_detour)
                .then_some((gap + 20.0 * (1.0 - turn), Part { arm, gap, paper }))
        };
        let ahead: Px = tip + heading * (reach / 2.0);
        let near = window.tips_in(around(
            ahead,
            if heading == Vector::default() || onward < 0.5 { reach } else { 0.75 * reach } + 2.0,
        ));
        let mut found: SmallVec<[(f64, Part); 8]> = near.filter(|&arm| arm != from).filter_map(judge).collect();
        found.sort_by(|one, other| one.0.total_cmp(&other.0));
        found.into_iter().take(4).map(|(_, part)| part).collect()
    }

    /// The mean width of the parts that are long enough to have one.
    fn pen(&self, window: &Window) -> Option<f64> {
        let courses = self.parts.iter().map(|part| &window.courses[part.arm.id()]);
        let long = courses.filter(|course| course.length >= PEN_WIDTHS * course.pen());
        let (ink, length) = long.fold((0.0, 0.0), |(ink, length), it| (ink + it.length * it.pen(), length + it.length));
        (length > 0.0).then(|| ink / length)
    }

    pub(super) fn fit(&self, window: &Window, quest: Quest) -> Option<Form> {
        let form: Form = Form::fit(quest.family, &self.points, window.settings.leeway())?;
        if quest.is_freehand() {
            return Some(form);
        }
        let keeps_its_slope = |part: &Part| {
            let course: &Course = &window.courses[part.arm.id()];
            (form.offset(course.end(0)) - form.offset(course.end(1))).abs() <= BOW_NOISE + BOW_SLOPE * course.length
        };
        let width: f64 = self.pen(window).unwrap_or(0.0);
        let has_its_edges = |part: &Part| {
            let course: &Course = &window.courses[part.arm.id()];
            let (sum, weight) = course.points.iter().fold((0.0, 0.0), |(sum, all), point| {
                (sum + form.offset(point.at) * f64::from(point.weight), all + f64::from(point.weight))
            });
            course.length < course.look.width
                || (sum / weight).abs() + (course.pen() - width).abs() / 2.0 <= EDGES * window.settings.leeway()
        };
        // Ink is known only straight ahead of an end.
        let keeps_to_ink = |index: usize| {
            let (before, part) = (self.parts[(index + self.parts.len() - 1) % self.parts.len()], self.parts[index]);
            let [from, to] = [before.arm.opposite(), part.arm].map(|arm| window.courses[arm.id()].end(arm.end()));
            let middle = form.offset(from.lerp(to, 0.5));
            let bend = middle - (form.offset(from) + form.offset(to)) / 2.0;
            part.gap == 0.0 || !part.touches() || bend.abs().min(middle.abs()) <= window.settings.leeway()
        };
        if quest.paper.is_none() && width > 0.0 && !self.parts.iter().all(has_its_edges)
            || !(0..self.parts.len()).all(keeps_to_ink)
        {
            return None;
        }
        match quest.family {
            Family::Line => self.parts.iter().all(keeps_its_slope),
            Family::Circle | Family::Ellipse => form.sweep(&self.points).abs() < 1.02 * TAU,
            Family::Free => true,
        }
        .then_some(form)
    }

    /// Keeps only `parts[range]`. Returns whether the form still fits them.
    pub(super) fn narrow(&mut self, window: &Window, quest: Quest, range: std::ops::Range<usize>) -> bool {
        if range.len() == self.parts.len() {
            return true;
        }
        let count = |parts: &[Part]| parts.iter().map(|part| window.courses[part.arm.id()].points.len()).sum::<usize>();
        self.points.truncate(count(&self.parts[..range.end]));
        self.points.drain(..count(&self.parts[..range.start]));
        self.parts.truncate(range.end);
        self.parts.drain(..range.start);
        (self.parts[0].gap, self.parts[0].paper, self.is_closed) = (0.0, 0.0, false);
        self.fit(window, quest).map(|form| self.form = form).is_some()
    }

    /// Puts one course in the place of the parts, and returns it. `completed` gets the knots that lost an end.
    pub(super) fn merge(&self, window: &mut Window, completed: &mut Vec<u64>) -> u32 {
        let courses = || self.parts.iter().map(|part| &window.courses[part.arm.id()]);
        let mean: f64 = median(courses().map(|course| course.look.width as f32)).map_or(1.0, f64::from);
        let (width, length) = (self.pen(window).unwrap_or(mean), self.length(window));
        for index in usize::from(!self.is_closed)..self.parts.len() {
            let before: Arm = self.parts[(index + self.parts.len() - 1) % self.parts.len()].arm.opposite();
            let ids: [Option<u64>; 2] = [before, self.parts[index].arm].map(|arm| Some(knot(window, arm)?.id));
            for id in ids.into_iter().flatten() {
                window.knots.absorb(id, ids[0] == ids[1]);
                completed.push(id);
            }
        }
        let knots: Option<[Knot; 2]> = (!self.is_closed).then(|| {
            [self.parts[0].arm, self.last()].map(|arm| {
                knot(window, arm).unwrap_or_else(|| window.knots.new_knot(window.courses[arm.id()].end(0), 1))
            })
        });
        self.parts.iter().for_each(|part| window.remove(part.arm.id()));
        let mut points: Vec<Sample> = window.samples.collect(self.points.iter().copied());
        if self.form.family() == Family::Free && self.parts.iter().all(|part| part.paper <= window.settings.gap + width)
        {
            // The knots of its pieces are corners that the ink does not have.
            let (last, mut index) = (points.len() - 1, 0..);
            points.retain(|point| index.next().is_some_and(|index| index % last == 0) || point.weight >= GUESS_WEIGHT);
        }
        let mut whole =
            Course { form: self.form, points, knots, look: Look::solid(width), length, ..Course::default() };
        whole.thin_out();
        window.insert(whole)
    }
}
