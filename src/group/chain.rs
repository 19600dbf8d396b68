//! Follows a line, a circle or an ellipse from one stroke through all that lie on it, end to end.

use std::f64::consts::TAU;

use super::course::Course;
use super::form::{Family, Form, GUESS_WEIGHT};
use super::quest::{Crossing, PEN_WIDTHS, Part, Quest, Tip};
use super::rhythm::median;
use super::window::Window;
use crate::geometry::arm::Arm;
use crate::geometry::{Look, Px, Sample, Vector};

/// No more parts are taken at once. The whole that they make goes on from there.
const MAX_PARTS: usize = 48;
/// A curve that is known only by its points ends at this many.
const MAX_FREE_POINTS: usize = 600;
/// A part of a line is turned from it by at most this slope, as stretched paper bends it, and these px of noise.
const BOW_SLOPE: f64 = 0.009;
const BOW_NOISE: f64 = 1.4;
/// The edges of a solid part are within this many leeways of those of the whole. More would show in the plot.
const EDGES: f64 = 1.1;
/// A chain's heading is taken over this many pens, which is more than a hook at its end.
const HEADING_PENS: f64 = 3.0;
/// A chain that closes goes this far round, in radians: less for its last gap, and more for noise.
const WHOLE_TURN: std::ops::Range<f64> = 0.75 * TAU..1.02 * TAU;
/// Up to this many arcs may fit some other conic best, so that many more are tried before an ellipse is given up.
const UNDECIDED_PARTS: usize = 4;
const LOOK_AHEAD: usize = 2;
/// Parts of this many pens wind if their chords turn both ways with more than that sine.
const WINDING_PENS: f64 = 3.0;
const WINDING: f64 = 0.15;
/// Long dashes with up to this many dots between them are at a corner if the cosine of their directions is less than that.
const MOST_DOTS: usize = 2;
const CORNER: f64 = 0.75;

#[derive(Debug, Default)]
pub(super) struct Chain {
    pub(super) parts: Vec<Part>,
    pub(super) points: Vec<Sample>,
    pub(super) form: Form,
    /// Whether its last part leads back to its first, whose gap is then the one between them.
    pub(super) is_closed: bool,
    /// If strokes that are still to come might go on from it, the row that has to be settled first.
    pub(super) open_until: Option<i32>,
}

impl Chain {
    /// Returns whether anything was found besides the seed, or it closes on itself.
    pub(super) fn follow(&mut self, window: &Window, seed: u32, quest: Quest) -> bool {
        let course = &window.courses[seed];
        self.parts.clear();
        self.parts.push(Part { arm: Arm::new(seed, 0), gap: 0.0, paper: 0.0 });
        course.points.clone_into(&mut self.points);
        (self.form, self.is_closed, self.open_until) = (course.form, false, None);
        // The ends of a small ring of several arcs point too far apart to be followed.
        if quest.family == Family::Circle && course.is_ring() {
            let circle = self.fit(window, quest).filter(|form| form.sweep(&self.points).abs() > WHOLE_TURN.start);
            (self.form, self.is_closed) = (circle.unwrap_or(self.form), circle.is_some());
        }
        for _ in 0..2 {
            while !self.is_closed && self.parts.len() < MAX_PARTS && self.extend(window, quest, LOOK_AHEAD) {}
            if !self.is_closed {
                let row = window.awaited_row(self.tip(), self.heading(window), quest.reach(window, self.last()));
                self.open_until = self.open_until.max(row);
            }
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
        let bound = ends.filter(|&arm| window.knot(arm).is_some_and(|knot| knot.degree > 1)).count();
        1.0 - bound as f64 / (2 * gaps().count()).max(1) as f64
    }

    pub(super) fn length(&self, window: &Window) -> f64 {
        self.parts.iter().map(|part| part.gap + window.courses[part.arm.id()].length).sum()
    }

    /// The zero vector if nothing says yet which way it runs.
    fn heading(&self, window: &Window) -> Vector {
        let last = &window.courses[self.last().id()];
        let behind =
            self.points.iter().rev().find(|point| !point.at.is_within(HEADING_PENS * last.look.width, self.tip()));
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
        let mut before = self.parts[self.parts.len() - 1];
        for part in &mut self.parts {
            (*part, before) = (Part { arm: part.arm.opposite(), ..before }, *part);
        }
    }

    /// Takes the nearest stroke that the form can be made to fit, looking up to `depth` strokes further.
    fn extend(&mut self, window: &Window, quest: Quest, depth: usize) -> bool {
        if quest.family == Family::Free && self.points.len() > MAX_FREE_POINTS {
            return false;
        }
        if quest.is_dead_end(window, self.last()) {
            return false;
        }
        let tip = Tip { arm: self.last(), at: self.tip(), heading: self.heading(window), pen: self.pen(window) };
        for part in quest.successors(window, &tip, &self.parts) {
            if part.arm == self.parts[0].arm {
                let open = std::mem::replace(&mut self.parts[0], part);
                self.is_closed =
                    self.form.sweep(&self.points).abs() > WHOLE_TURN.start && self.fit(window, quest).is_some();
                if self.is_closed {
                    return true;
                }
                self.parts[0] = open;
                continue;
            }
            let (course, known) = (&window.courses[part.arm.id()], self.points.len());
            if quest.family == Family::Ellipse && self.would_wind(window, part) {
                continue;
            }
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
            let is_undecided = quest.family == Family::Ellipse && self.parts.len() <= UNDECIDED_PARTS;
            if depth > 0 && is_undecided {
                let before = std::mem::replace(&mut self.form, Form::Free);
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

    /// Whether it would bend both ways with one more part, as no ellipse does. That is far quicker to tell than a fit.
    fn would_wind(&self, window: &Window, part: Part) -> bool {
        let mut ways =
            self.parts[self.parts.len().saturating_sub(UNDECIDED_PARTS)..].iter().chain([&part]).flat_map(|part| {
                let (course, end) = (&window.courses[part.arm.id()], part.arm.end());
                let is_long = course.length >= WINDING_PENS * course.look.width;
                let middle = course.points[course.points.len() / 2].at;
                is_long
                    .then(|| [middle - course.end(end), course.end(1 - end) - middle].map(Vector::unit))
                    .into_iter()
                    .flatten()
            });
        let Some(mut before) = ways.next() else { return false };
        let turns = ways.map(|way| std::mem::replace(&mut before, way).cross(way));
        let [left, right] = turns.fold([0.0f64; 2], |[left, right], sine| [left.max(-sine), right.max(sine)]);
        left.min(right) > WINDING
    }

    /// The mean width of the parts that are long enough to have one.
    fn pen(&self, window: &Window) -> Option<f64> {
        let courses = self.parts.iter().map(|part| &window.courses[part.arm.id()]);
        let long = courses.filter(|course| course.length >= PEN_WIDTHS * course.pen());
        let (ink, length) = long.fold((0.0, 0.0), |(ink, length), it| (ink + it.length * it.pen(), length + it.length));
        (length > 0.0).then(|| ink / length)
    }

    pub(super) fn fit(&self, window: &Window, quest: Quest) -> Option<Form> {
        let form = Form::fit(quest.family, &self.points, window.settings.leeway())?;
        if quest.crossing == Crossing::Knots {
            return Some(form);
        }
        let keeps_its_slope = |part: &Part| {
            let course = &window.courses[part.arm.id()];
            (form.offset(course.end(0)) - form.offset(course.end(1))).abs() <= BOW_NOISE + BOW_SLOPE * course.length
        };
        let width = self.pen(window).unwrap_or(0.0);
        let has_its_edges = |part: &Part| {
            let course = &window.courses[part.arm.id()];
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
        if quest.crossing == Crossing::Ink && width > 0.0 && !self.parts.iter().all(has_its_edges)
            || !(0..self.parts.len()).all(keeps_to_ink)
        {
            return None;
        }
        match quest.family {
            Family::Line => self.parts.iter().all(keeps_its_slope),
            Family::Circle | Family::Ellipse => form.sweep(&self.points).abs() < WHOLE_TURN.end,
            Family::Free => !self.has_turned_a_corner(window),
        }
        .then_some(form)
    }

    /// Whether the last part is at an angle to the last one before it that has a direction. A dot between them would
    /// hide that.
    fn has_turned_a_corner(&self, window: &Window) -> bool {
        let course = |part: &Part| &window.courses[part.arm.id()];
        let is_long = |part: &&Part| course(part).length >= PEN_WIDTHS * course(part).look.width;
        let mut back = self.parts.iter().rev();
        let (Some(last), Some(before)) = (back.next().filter(is_long), back.take(MOST_DOTS + 1).find(is_long)) else {
            return false;
        };
        -course(before).heading(1 - before.arm.end()).dot(course(last).heading(last.arm.end())) < CORNER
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
        let mean = median(courses().map(|course| course.look.width as f32)).map_or(1.0, f64::from);
        let (width, length) = (self.pen(window).unwrap_or(mean), self.length(window));
        for index in usize::from(!self.is_closed)..self.parts.len() {
            let before = self.parts[(index + self.parts.len() - 1) % self.parts.len()].arm.opposite();
            let ids = [before, self.parts[index].arm].map(|arm| Some(window.knot(arm)?.id));
            for id in ids.into_iter().flatten() {
                window.knots.absorb(id, ids[0] == ids[1]);
                completed.push(id);
            }
        }
        let knots = (!self.is_closed).then(|| {
            [self.parts[0].arm, self.last()].map(|arm| {
                window.knot(arm).unwrap_or_else(|| window.knots.new_knot(window.courses[arm.id()].end(0), 1))
            })
        });
        self.parts.iter().for_each(|part| window.remove(part.arm.id()));
        let mut points = window.samples.collect(self.points.iter().copied());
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

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::drawn;

    #[test]
    fn a_few_short_arcs_are_looked_past() {
        drawn("oval 3 120,80 94,29 0 360; line 3 97,10 97,150; again 2 25,0").shows("1 ellipse; 4 stroke");
    }

    #[test]
    fn a_part_that_turns_off_is_no_part_of_the_line() {
        drawn("line 3 20,40 400,40 434,43; line 3 400,10 400,80").shows("line 20,40 400,40");
    }

    #[test]
    fn a_part_whose_edges_would_show_keeps_its_own_line() {
        drawn(
            "line 6 20,40 300,40; line 8 300,42 342,42; line 3 300,10 300,80;
            line 6 342,40 700,40; line 3 342,10 342,80",
        )
        .shows("line 300,42");
    }

    #[test]
    fn a_curve_does_not_bulge_off_the_ink_that_it_follows() {
        drawn("line 5 82,20 118,20; arc 5 100,81 63.6 -73.6 253.6; line 5 20,20 180,20").shows("0 circle");
    }

    #[test]
    fn a_spline_has_no_corners_where_its_pieces_met() {
        drawn("wave 4 20,90 600 58 130; rough 35").shows("1 stroke; 1 spline");
    }

    #[test]
    fn dashes_do_not_turn_a_corner_at_a_dot() {
        drawn("dashes 60,14,2,14; line 3 20,40 260,40; line 3 285,62 407,292; solid; dot 2.5 273,47; rough 44")
            .shows("0 spline; 2 centre");
    }

    #[test]
    fn a_small_ring_that_a_line_ends_in_is_a_circle() {
        drawn("arc 3 40,60 11 0 360; line 3 42,65 260,10").shows("1 circle");
    }
}
