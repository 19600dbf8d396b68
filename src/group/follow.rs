//! Follows a candidate through the ink from its last end, a cross-section at a time: along its own ink, through what
//! hides it, and across paper. It notes what it finds and decides nothing, but that the candidate's form must hold.

use super::candidate::{Candidate, End, EndState, Gap, pen_of};
use super::form::{Family, Form, Middle, moments};
use super::ink::Section;
use super::line_type::Profile;
use super::window::Window;
use crate::geometry::approx::{Model, Moments};
use crate::geometry::arm::Arm;
use crate::geometry::{Px, Sample, Vector};

/// The distance between cross-sections, in px.
const STEP: f64 = 2.0;
/// A point stands for this share of the stroke so far, within these px.
const SPACING: (f64, [f64; 2]) = (1.0 / 12.0, [4.0, 16.0]);
/// A stroke ends at so many points if it is free, and at so many gaps. Another goes on from there.
pub(super) const MOST_POINTS: usize = 400;
const MOST_GAPS: usize = 1024;
/// Every so many gaps, the last few are read, to see whether the stroke still goes on.
const GAPS_UNREAD: usize = 4;
const GAPS_READ: usize = 16;
/// It takes this many to show a row of dots.
const FEWEST_GAPS_READ: usize = 7;
/// Two ends go on from each other if their directions have this cosine.
const ONWARD: f64 = 0.8;
/// A stroke crosses no more paper than this many times its length.
const GAP_LENGTHS: f64 = 2.5;
/// It is followed through other ink for so many mm, and such a share of its length, at the most.
const MOST_DOUBT_MM: f64 = 3.5;
const MOST_DOUBT_SHARE: f64 = 0.5;
/// Its own ink is looked for this many px to each side, and further by a slope beyond the last of it: that of so many
/// px in its length, or this one if it is free.
const GATE: f64 = 1.2;
const AIM: f64 = 2.5;
const FREE_SLOPE: f64 = 0.25;
/// Ink after a gap is dirt if it is narrower than this share of the pen.
const THINNEST: f64 = 0.45;
/// How far ink that another stroke has claimed speaks for this one.
const TAKEN_WORTH: f64 = 0.3;
/// A leap is between dashes no longer than so many gaps, over so many gaps, and turns with this cosine at the most.
const LEAPING_DASH: f64 = 5.0;
const LONGEST_LEAP: f64 = 1.4;
const LEAP_TURN: f64 = 0.75;
/// A line that is longer than this many sizes of detail was ruled, and is no part of a free curve.
const RULED: f64 = 1.6;
/// A form may hold for this many px and a pen into another stroke. Its points there veer by more than so many px.
const OVERSHOOT: f64 = 7.0;
const VEER: f64 = 0.45;

/// What has been passed since the last of the stroke's own ink.
#[derive(Debug, Clone, Copy, Default)]
struct Interval {
    /// Where the first paper and the last were, if any.
    paper: Option<[f64; 2]>,
    all_paper: f64,
    longest: f64,
    /// The paper since the last ink.
    run: f64,
    /// The px of other ink, each as far as it speaks against the stroke.
    doubt: f64,
}

/// Cross-sections that will be one point.
#[derive(Debug, Clone, Copy, Default)]
struct Sections {
    span: [f64; 2],
    last: Px,
    /// Each of these times its weight, with `shift` from `last`.
    shift: Vector,
    far: f64,
    width: f64,
    weight: f64,
}

/// How far a candidate had come, so that what follows can be taken back.
#[derive(Debug, Clone, Copy)]
pub(super) struct Checkpoint {
    points: usize,
    gaps: usize,
    end: End,
    form: Form,
}

impl Checkpoint {
    pub(super) fn of(stroke: &Candidate) -> Self {
        Self { points: stroke.points.len(), gaps: stroke.gaps.len(), end: stroke.ends[1], form: stroke.form }
    }

    pub(super) fn restore(&self, stroke: &mut Candidate) {
        stroke.points.truncate(self.points);
        stroke.gaps.truncate(self.gaps);
        (stroke.ends[1], stroke.form, stroke.is_closed) = (self.end, self.form, false);
    }
}

pub(super) struct Follower<'a> {
    window: &'a mut Window,
    stroke: &'a mut Candidate,
    other: &'a mut Candidate,
    /// Up to here it is made of its seed and of strokes that had been chosen before.
    firm: Checkpoint,
    /// The candidate before its last gap, and that gap.
    before_gap: Option<(Checkpoint, Interval)>,
    gaps_read: usize,
    /// What it is followed along: its form, or the end of it if it is free.
    guide: Form,
    sums: Moments,
    origin: Px,
    at: Px,
    heading: Vector,
    far: f64,
    /// How far to the side of the guide the ink has been lately, and how wide.
    drift: f64,
    width: f64,
    interval: Interval,
    sections: Sections,
}

impl<'a> Follower<'a> {
    /// Returns how far along it the stroke is firm. `other` is scratch space.
    pub(super) fn follow(window: &'a mut Window, stroke: &'a mut Candidate, other: &'a mut Candidate) -> f64 {
        let (guide, sums, origin, at, heading, interval, sections) = Default::default();
        let (firm, gaps_read) = (Checkpoint::of(stroke), stroke.gaps.len());
        let mut follower = Self {
            window,
            stroke,
            other,
            firm,
            before_gap: None,
            gaps_read,
            guide,
            sums,
            origin,
            at,
            heading,
            far: 0.0,
            drift: 0.0,
            width: 0.0,
            interval,
            sections,
        };
        follower.start();
        let state = follower.run();
        if follower.stroke.ends[1].joint().is_none() {
            if state == EndState::Stopped && !follower.stroke.is_closed {
                follower.drop_overshoot();
            }
            follower.stroke.ends[1].state = state;
        }
        if follower.stroke.is_closed {
            follower.stroke.ends[0].state = EndState::Stopped;
        }
        follower.firm.end.far
    }

    fn is_free_form(&self) -> bool {
        self.stroke.form.family() == Family::Free
    }

    /// Takes up the candidate at its end.
    fn start(&mut self) {
        let (End { at, far, .. }, points) = (self.stroke.ends[1], &self.stroke.points);
        (self.origin, self.at, self.far) = (at, at, far);
        self.sums = moments(points, at);
        self.width = pen_of(&points[points.len().saturating_sub(4)..]);
        (self.interval, self.sections, self.before_gap) = Default::default();
        self.heading = self.stroke.lead(1).1;
        self.steer();
    }

    /// Brings the guide up to date with the candidate.
    fn steer(&mut self) {
        self.guide = if self.is_free_form() { Form::Plain(self.stroke.lead(1).0) } else { self.stroke.form };
        self.at = self.guide.project(self.at);
        self.heading = self.guide.tangent(self.at, self.heading);
        let last = &self.stroke.points[self.stroke.points.len().saturating_sub(3)..];
        let aside = |point: &Middle| self.heading.cross(point.at - self.guide.project(point.at));
        let weight: f32 = last.iter().map(|point| point.weight).sum();
        self.drift = last.iter().map(|it| aside(it) * f64::from(it.weight)).sum::<f64>() / (f64::from(weight) + 2.0);
    }

    fn run(&mut self) -> EndState {
        let (settings, [top, bottom]) = (self.window.settings, self.window.rows);
        loop {
            let (length, end) = (self.stroke.length(), self.stroke.ends[1]);
            // A short stroke does not say where it leads a long way off.
            let longest_gap = settings.longest_gap().min(GAP_LENGTHS * length + 4.0 * self.width);
            let most_doubt = (MOST_DOUBT_MM * settings.px_per_mm).min(MOST_DOUBT_SHARE * length + 2.0 * self.width);
            if end.joint().is_some()
                || self.interval.run > longest_gap
                || self.interval.doubt > most_doubt
                || self.interval.all_paper > 2.5 * longest_gap
                || self.stroke.gaps.len() >= MOST_GAPS
                || self.is_free_form() && self.stroke.points.len() >= MOST_POINTS
                || self.has_left_its_rhythm()
            {
                if self.is_free_form() && self.leap() {
                    continue;
                }
                return EndState::Stopped;
            }
            (self.at, self.far) = (self.at + self.heading * STEP, self.far + STEP);
            if self.guide.family() != Family::Line {
                self.at = self.guide.project(self.at);
                self.heading = self.guide.tangent(self.at, self.heading);
            }
            let at = self.at + self.heading.perpendicular() * self.drift;
            if at.y >= bottom || at.y < top {
                self.commit();
                return if at.y < top { EndState::Stopped } else { EndState::Paused };
            }
            let slope = if self.is_free_form() { FREE_SLOPE } else { (AIM / length + 0.01).min(0.25) };
            let gate = GATE + 0.08 * self.width + slope * (self.far - end.far).min(30.0);
            if self.closes(at, gate) {
                return EndState::Stopped;
            }
            match self.window.ink.section(at, self.heading, self.width.max(0.8 * self.stroke.pen), gate) {
                // Dirt in a gap is thinner than the pen.
                Section::Own { width, .. }
                    if self.interval.run > 0.0
                        && self.sections.weight == 0.0
                        && width < THINNEST * self.stroke.pen - 0.3 =>
                {
                    self.pass_paper()
                }
                Section::Own { at, width, is_taken: false } => self.add_section(at, width),
                Section::Own { at, .. } => {
                    self.commit();
                    if !self.take_in_stroke_at(at) {
                        self.pass_hidden(TAKEN_WORTH);
                    }
                }
                Section::Hidden { worth } => self.pass_hidden(worth),
                Section::Paper => self.pass_paper(),
            }
        }
    }

    fn pass_hidden(&mut self, worth: f64) {
        self.commit();
        (self.interval.run, self.interval.doubt) = (0.0, self.interval.doubt + STEP * (1.0 - worth));
    }

    fn pass_paper(&mut self) {
        self.commit();
        if self.interval.paper.is_none() {
            self.drop_false_dash();
        }
        let Interval { paper, all_paper, longest, run, .. } = &mut self.interval;
        *paper = Some([paper.map_or(self.far - STEP / 2.0, |it| it[0]), self.far + STEP / 2.0]);
        (*all_paper, *run) = (*all_paper + STEP, *run + STEP);
        *longest = longest.max(*run);
    }

    /// A section or two at the edge of what crosses a gap are no dash.
    fn drop_false_dash(&mut self) {
        let (Some((before, interval)), Some(gap)) = (self.before_gap.take(), self.stroke.gaps.last()) else { return };
        let (own, pen) = (self.stroke.ends[1].far - gap.own[1], self.stroke.pen);
        let hidden = f64::from(gap.hidden[1]) + self.far - STEP / 2.0 - self.stroke.ends[1].far;
        if own <= 2.0 * STEP + 0.1 && hidden > (pen / 2.0 + 1.0).max(own - 0.1) {
            before.restore(self.stroke);
            self.sums = moments(&self.stroke.points, self.origin);
            self.interval = Interval { run: 0.0, doubt: interval.doubt + own + hidden, ..interval };
            self.steer();
        }
    }

    fn add_section(&mut self, at: Px, width: f64) {
        // A section that is wider or narrower than the pen has a bump or a dent on one side.
        let weight = STEP / (1.0 + ((width - self.width).abs() - 0.7).max(0.0).powi(2));
        let (far, sections) = (self.far + self.heading.dot(at - self.at), &mut self.sections);
        if sections.weight == 0.0 {
            sections.span[0] = self.far - STEP / 2.0;
        }
        sections.shift = sections.shift + (sections.last - at) * sections.weight;
        (sections.span[1], sections.last) = (self.far + STEP / 2.0, at);
        (sections.far, sections.width) = (sections.far + far * weight, sections.width + width * weight);
        sections.weight += weight;
        let spacing = (SPACING.0 * self.stroke.length()).min(self.guide.radius().sqrt());
        if sections.span[1] - sections.span[0] >= spacing.clamp(SPACING.1[0], SPACING.1[1]) {
            self.commit();
        }
    }

    /// Makes a point of the sections so far, if the form can be made to fit it.
    #[inline]
    fn commit(&mut self) {
        if self.sections.weight > 0.0 {
            self.commit_sections();
        }
    }

    fn commit_sections(&mut self) {
        let Sections { span, last, shift, far, width, weight } = std::mem::take(&mut self.sections);
        let (at, before) = (last + shift * weight.recip(), Checkpoint::of(self.stroke));
        let far = (far / weight).clamp(span[0], span[1]);
        let point = Middle { at, far, width: (width / weight) as f32, weight: weight as f32 };
        self.stroke.points.push(point);
        let sums = self.sums.with(&Sample::new(at, 0.0, point.weight), self.origin);
        let Some(form) = self.form_with(&point, &sums) else {
            self.stroke.points.pop();
            (self.interval.run, self.interval.doubt) = (0.0, self.interval.doubt + 2.0 * (span[1] - span[0]));
            return;
        };
        if let Some(gap) = self.gap_before(span[0]) {
            self.stroke.gaps.push(gap);
            self.before_gap = Some((before, self.interval));
        }
        let end = at + self.heading * self.heading.dot(last - at);
        let end = if span[1] - span[0] > 2.0 * STEP { form.beside(end, form.offset(at)) } else { end };
        let end = if end.is_within(1.0, last) { end } else { last };
        (self.stroke.form, self.stroke.ends[1]) = (form, End::new(end, span[1], EndState::Open));
        self.width += (f64::from(point.width) - self.width) * weight / (weight + 12.0);
        (self.sums, self.interval) = (sums, Interval::default());
        self.steer();
    }

    fn gap_before(&self, far: f64) -> Option<Gap> {
        let (own, paper) = ([self.stroke.ends[1].far, far], self.interval.paper?);
        let hidden = [paper[0] - own[0], own[1] - paper[1]].map(|it| it.max(0.0) as f32);
        let [paper, longest] =
            [self.interval.all_paper, self.interval.longest].map(|it| it.min(own[1] - own[0]) as f32);
        (paper > 0.0).then_some(Gap { own, hidden, paper, longest })
    }

    /// The form that fits a new last point too, whose `sums` these are.
    fn form_with(&self, point: &Middle, sums: &Moments) -> Option<Form> {
        let (Candidate { form, points, .. }, settings) = (&*self.stroke, &self.window.settings);
        let length = point.far - points[0].far;
        let size = length.min(3.0 * form.radius());
        let (limit, off) = (settings.limit(size), form.offset(point.at).abs());
        let holds = |form: &Form| {
            off <= limit / 2.0 && form.offset(points[0].at).abs() <= limit || settings.price(form, points).is_some()
        };
        match form.family() {
            Family::Free => {
                // A curve that runs into itself would go round for ever.
                let earlier = &points[..points.partition_point(|it| it.far < point.far - 2.0 * SPACING.1[1])];
                let is_on = |pair: &[Middle]| {
                    pair[0].at.is_within(2.0 * SPACING.1[1], point.at)
                        && point.at.distance_to_segment(pair[0].at, pair[1].at) < self.width / 2.0 + 1.0
                };
                (!earlier.windows(2).any(is_on)).then_some(Form::Free)
            }
            Family::Ellipse if off <= limit / 4.0 => Some(*form),
            Family::Ellipse => Form::fit(Family::Ellipse, points).filter(holds),
            _ => {
                let line = sums.line(self.origin);
                let errors = [
                    line.error,
                    if off > 0.2 || form.family() == Family::Circle { sums.circle_error() } else { line.error },
                ];
                let errors = errors.map(|error| error / sums.weight);
                let circle = || Form::circle(sums, self.origin, length).filter(|_| points.len() > 4);
                let is_bent = settings.is_bent(errors, size, None)
                    && circle().is_some_and(|it| settings.is_bent(errors, size, Some(&it)));
                let line = || {
                    Some(Form::Plain(line.model)).filter(|line| {
                        form.family() == Family::Line && holds(line) || settings.price(line, points).is_some()
                    })
                };
                if is_bent { circle().filter(holds).or_else(line) } else { line() }
            }
        }
    }

    /// Whether it has come round to its own start, where it is then closed.
    fn closes(&mut self, at: Px, gate: f64) -> bool {
        let start = self.stroke.ends[0];
        let is_back = at.is_within(gate + STEP + self.width / 2.0, start.at)
            && self.heading.dot(start.at - at) <= STEP
            && self.far - start.far >= 5.0 * (gate + STEP)
            && self.heading.dot(self.stroke.lead(0).1) <= -ONWARD;
        let has_gone_round = self.far - start.far > self.stroke.form.perimeter() * 1.03 + STEP;
        if !is_back || start.joint().is_some() {
            return is_back || has_gone_round;
        }
        self.commit();
        let gap = self.gap_before(self.far);
        self.stroke.gaps.extend(gap);
        (self.stroke.ends[1], self.stroke.is_closed) = (End::new(start.at, self.far + 0.1, EndState::Stopped), true);
        true
    }

    /// Whether its last few gaps are neither those of a line type nor those of a faded line.
    fn has_left_its_rhythm(&mut self) -> bool {
        let Candidate { gaps, ends, pen, .. } = &*self.stroke;
        let first = gaps.len().saturating_sub(GAPS_READ);
        if gaps.len() < (self.gaps_read + GAPS_UNREAD).max(FEWEST_GAPS_READ) {
            return false;
        }
        self.gaps_read = gaps.len();
        let span = [first.checked_sub(1).map_or(ends[0].far, |before| gaps[before].own[1]), ends[1].far];
        let (settings, pen) = (&self.window.settings, *pen);
        let parts = Profile { settings, span, gaps: &gaps[first..], pen, is_known_dashed: false }.read();
        parts.iter().rev().take(2).all(|part| part.gaps < 2)
    }

    /// If a chosen stroke ends here and one whole is cheaper than the two, goes on from its other end.
    fn take_in_stroke_at(&mut self, at: Px) -> bool {
        let (window, heading) = (&*self.window, self.heading);
        let reach = self.width + 3.0 * STEP;
        let faces = |arm: &Arm| {
            let other = window.stroke(arm.id());
            let step = other.ends[arm.end()].at - at;
            (-reach / 2.0..=reach).contains(&heading.dot(step))
                && heading.cross(step).abs() <= self.width / 2.0 + 2.0
                && heading.dot(other.lead(arm.end()).1) <= -ONWARD
        };
        let Some(arm) = window.ends_near(at, reach).find(faces) else { return false };
        let far =
            (self.far + heading.dot(window.stroke(arm.id()).ends[arm.end()].at - self.at)).max(self.stroke.ends[1].far);
        self.take_in(arm, far, self.gap_before(far.min(self.far - STEP / 2.0)))
    }

    /// On a tight bend the next dash is not where the last one points. It is known by its gap, if either has a rhythm.
    fn leap(&mut self) -> bool {
        let (window, stroke, end) = (&*self.window, &*self.stroke, self.stroke.ends[1]);
        if end.joint().is_some() || self.interval.paper.is_none_or(|paper| paper[0] > end.far + stroke.pen + STEP) {
            return false;
        }
        let heading = stroke.lead(1).1;
        let price = |arm: Arm| {
            let other = window.stroke(arm.id());
            let (step, gap) = (other.ends[arm.end()].at - end.at, stroke.line_type.or(other.line_type)?.gap);
            let turns = [heading.dot(step.unit()), -other.lead(arm.end()).1.dot(step.unit())];
            let is_dash = |it: &Candidate| it.line_type.is_some() || it.length() < LEAPING_DASH * gap;
            let is_bend = [stroke, other].iter().any(|it| it.line_type.is_none() || it.form.family() != Family::Line);
            (turns[0].min(turns[1]) >= LEAP_TURN
                && step.length() <= LONGEST_LEAP * gap + STEP
                && is_dash(stroke)
                && is_dash(other)
                && is_bend
                && !crate::geometry::pen::differ(stroke.pen.min(other.pen) + 0.5, stroke.pen.max(other.pen)))
            .then_some((arm, step.length()))
        };
        let near = window.ends_near(end.at, window.settings.longest_gap() / 2.0);
        let Some((arm, length)) = near.filter_map(price).min_by(|one, other| one.1.total_cmp(&other.1)) else {
            return false;
        };
        let paper = (length - STEP).max(1.0) as f32;
        self.take_in(
            arm,
            end.far + length,
            Some(Gap { own: [end.far, end.far + length], hidden: [0.0; 2], paper, longest: paper }),
        )
    }

    /// Goes on with the stroke that starts at `arm`, `far` along this one.
    fn take_in(&mut self, arm: Arm, far: f64, gap: Option<Gap>) -> bool {
        let window = &*self.window;
        self.other.copy_from(window.stroke(arm.id()));
        self.other.put_last(1 - arm.end());
        let (before, settings) = (Checkpoint::of(self.stroke), window.settings);
        let price = |it: &Candidate| settings.price(&it.form, &it.points).unwrap_or(f64::INFINITY);
        let apart = price(self.stroke) + price(self.other);
        let is_ruled = |it: &Candidate| it.form.family() == Family::Line && it.length() > RULED * settings.detail();
        let may_wind = self.is_free_form() && (!is_ruled(self.other) || self.other.line_type.is_some())
            || self.other.form.family() == Family::Free && !is_ruled(self.stroke);
        let richest = if is_ruled(self.stroke) && is_ruled(self.other) { Family::Circle } else { Family::Ellipse };
        self.stroke.gaps.extend(gap);
        self.stroke.append(self.other, far);
        let points = &self.stroke.points;
        let whole = match before.form.family().max(self.other.form.family()) {
            Family::Free => (may_wind && points.len() <= MOST_POINTS).then_some(Form::Free),
            _ => settings.cheapest(points, richest).filter(|(_, price)| *price <= apart).map(|(form, _)| form),
        };
        let Some(form) = whole else {
            before.restore(self.stroke);
            return false;
        };
        self.window.remove(arm.id());
        (self.stroke.form, self.stroke.pen) = (form, pen_of(&self.stroke.points));
        self.stroke.line_type = self.stroke.line_type.or(self.other.line_type);
        self.firm = Checkpoint::of(self.stroke);
        self.start();
        true
    }

    /// A form holds for some way into the curve that its stroke runs into. Those last points are given back.
    fn drop_overshoot(&mut self) {
        let (stroke, firm) = (&mut *self.stroke, self.firm);
        let hidden = self.interval.paper.map_or(self.far, |paper| paper[0]) - stroke.ends[1].far;
        if hidden < 1.0 || stroke.points.len() == firm.points {
            return;
        }
        if stroke.ends[1].far - firm.end.far < OVERSHOOT + stroke.pen {
            return firm.restore(stroke);
        }
        let Form::Plain(model @ Model::Line { .. }) = stroke.form else { return };
        let start = stroke.gaps.last().map_or(0, |gap| stroke.points.partition_point(|it| it.far < gap.own[1]) + 1);
        let (count, offset) = (stroke.points.len(), |index: usize| model.offset(stroke.points[index].at));
        let first = count.saturating_sub(4).max(firm.points).max(start).min(count);
        let kept = (first..count).rfind(|&index| (offset(index) - offset(first - 1)).abs() <= VEER);
        let kept = kept.map_or(first, |index| index + 1);
        if kept < count {
            let last = stroke.points[kept - 1];
            stroke.points.truncate(kept);
            stroke.ends[1] = End::new(last.at, last.far, EndState::Open);
        }
    }
}
