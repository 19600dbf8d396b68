//! Grows a seed into a candidate, and keeps the cheapest strokes that explain what was found.

use smallvec::SmallVec;

use super::candidate::{Candidate, End, EndState, pen_of};
use super::cut::{Cutter, pen_changes};
use super::follow::{Checkpoint, Follower, MOST_POINTS};
use super::form::{Family, Form, Middle};
use super::line_type::{Part, Parts, Profile};
use super::rings::{close_into_ring, close_through_ink};
use super::window::Window;
use crate::geometry::approx::Model;
use crate::geometry::seeds::Seed;
use crate::geometry::{PackedSample, Px};

/// A seed's samples are averaged into this many points, but into one for every so many px at the least.
const SEED_POINTS: (f64, f64) = (20.0, 14.0);
/// A stroke that grows on is read again only while it has fewer gaps than this.
const SURE_GAPS: usize = 24;
/// While a stroke grows on, its last gaps may yet prove to be those of a line type.
const UNDECIDED_GAPS: usize = 3;
/// Lines may have taken this many samples from the ends of a bend.
const NIBBLED: usize = 8;
/// No span is claimed.
const UNCLAIMED: [f64; 2] = [f64::INFINITY; 2];
/// A line that is shorter than this share of the size of detail may be part of a free curve.
const MAY_WIND: f64 = 0.7;
/// Following as a free curve has to gain this many px and a pen.
const LEAST_WINDING: f64 = 6.0;

#[derive(Debug, Default)]
pub(super) struct Chooser {
    stroke: Candidate,
    /// Strokes that were cut out of a candidate, and may go further by themselves.
    cut_out: Vec<Candidate>,
    // Scratch space.
    part: Candidate,
    piece: Candidate,
    spare: Vec<Candidate>,
    cutter: Cutter,
}

impl Chooser {
    /// Starts from the longest stretch of a seed that no stroke has claimed, if that is half of it.
    pub(super) fn adopt(&mut self, window: &mut Window, seed: &Seed, samples: &[PackedSample]) {
        let is_taken = |sample: &PackedSample| window.ink.is_taken(sample.at());
        let free = samples.split(is_taken).max_by_key(|run| run.len()).unwrap_or_default();
        if free.len() < 2 || free.len() < 5 && 3 * free.len() < samples.len() {
            return;
        }
        // Lines hold for some way into a tight bend, which is still the bend's.
        let is_nibbled = seed.is_arc && !is_taken(&samples[samples.len() / 2]) && samples.len() - free.len() <= NIBBLED;
        let free = if is_nibbled { samples } else { free };
        let family = if seed.is_arc { Family::Circle } else { Family::Line };
        let is_closed = seed.is_ring && free.len() == samples.len();
        let length = f64::from(seed.length) * free.len() as f64 / samples.len() as f64;
        self.start(free.iter().map(|it| it.unpack()).map(|it| (it.at, it.width, it.weight)), length, family, is_closed);
        close_into_ring(window, &mut self.stroke, &mut self.part.points);
        self.grow(window, UNCLAIMED, true);
    }

    /// Starts from a row of dots, each with its diameter.
    pub(super) fn adopt_dots(&mut self, window: &mut Window, dots: [(Px, f32); 2]) {
        self.start(dots.into_iter().map(|(at, size)| (at, size, size)), 0.0, Family::Line, false);
        let (stroke, [radius, other]) = (&mut self.stroke, dots.map(|dot| f64::from(dot.1) / 2.0));
        let own = [radius, stroke.length() - other];
        let paper = (own[1] - own[0]) as f32;
        stroke.gaps.push(super::candidate::Gap { own, hidden: [0.0; 2], paper, longest: paper });
        for (end, beyond) in [-radius, other].into_iter().enumerate() {
            let End { at, far, .. } = &mut stroke.ends[end];
            (*at, *far) = (*at + (dots[1].0 - dots[0].0).unit() * beyond, *far + beyond);
        }
        self.grow(window, UNCLAIMED, true);
    }

    fn start(&mut self, samples: impl Iterator<Item = (Px, f32, f32)>, length: f64, family: Family, is_closed: bool) {
        let (stroke, spacing) = (&mut self.stroke, (length / SEED_POINTS.0).min(SEED_POINTS.1));
        stroke.points.clear();
        stroke.gaps.clear();
        let mut start = 0.0;
        for (at, width, weight) in samples {
            if stroke.points.is_empty() {
                stroke.ends = [End::new(at, 0.0, EndState::Open); 2];
            }
            let far = stroke.ends[1].far + stroke.ends[1].at.distance(at);
            stroke.ends[1] = End::new(at, far, EndState::Open);
            match stroke.points.last_mut().filter(|_| far - start < spacing - 1.5) {
                Some(last) => {
                    last.weight += weight;
                    let share = weight / last.weight;
                    last.at = last.at.lerp(at, share.into());
                    (last.far, last.width) =
                        (last.far + (far - last.far) * f64::from(share), last.width + (width - last.width) * share);
                }
                None => {
                    start = far;
                    stroke.points.push(Middle { at, far, width, weight });
                }
            }
        }
        if is_closed {
            let [first, last] = stroke.ends;
            stroke.ends[1] = End::new(first.at, last.far + last.at.distance(first.at), EndState::Stopped);
        }
        stroke.form = Form::fit(family, &stroke.points).or(Form::fit(Family::Line, &stroke.points)).unwrap_or_default();
        if let Form::Plain(Model::Circle { centre, radius }) = stroke.form {
            // The mean of a stretch of an arc lies inside it.
            let outwards = |it: &Middle| (it.at - centre).unit() * (f64::from(it.weight).powi(2) / (24.0 * radius));
            stroke.points.iter_mut().for_each(|it| it.at = it.at + outwards(it));
            stroke.form = Form::fit(family, &stroke.points).unwrap_or(stroke.form);
        }
        (stroke.pen, stroke.is_closed, stroke.line_type) = (pen_of(&stroke.points), is_closed, None);
    }

    /// Takes up a stroke that was paused at the last row.
    pub(super) fn resume(&mut self, window: &mut Window, id: u32) {
        self.stroke.copy_from(window.stroke(id));
        window.remove(id);
        self.grow(window, self.stroke.span(), true);
    }

    fn grow(&mut self, window: &mut Window, claimed: [f64; 2], may_wind: bool) {
        self.follow_and_keep(window, claimed, may_wind);
        while let Some(next) = self.cut_out.pop() {
            self.spare.push(std::mem::replace(&mut self.stroke, next));
            self.follow_and_keep(window, UNCLAIMED, false);
        }
    }

    /// `is_new` unless the candidate was cut out of another, in which case it keeps to its form and is not followed again.
    fn follow_and_keep(&mut self, window: &mut Window, claimed: [f64; 2], is_new: bool) {
        let mut firm = self.stroke.span();
        let were_open = self.stroke.ends.map(|end| matches!(end.state, EndState::Open | EndState::Paused));
        let gaps = self.stroke.gaps.len();
        self.at_each_end(were_open, &mut firm, |stroke, other| Follower::follow(window, stroke, other));
        if self.stroke.gaps.len() > gaps {
            self.drop_tails(window, firm, is_new);
        }
        let Candidate { form, line_type, gaps, .. } = &self.stroke;
        let is_bent = form.family() != Family::Line || line_type.is_some() || gaps.len() > 1;
        if is_new
            && form.family() != Family::Free
            && (is_bent || self.stroke.length() < MAY_WIND * window.settings.detail())
        {
            let may_wind = [0, 1].map(|end| were_open[end] && self.stroke.ends[end].state == EndState::Stopped);
            let gaps = self.stroke.gaps.len();
            self.at_each_end(may_wind, &mut firm, |stroke, other| wind(window, stroke, other));
            if self.stroke.gaps.len() > gaps {
                self.drop_tails(window, firm, is_new);
            }
        }
        self.keep(window, claimed, is_new);
    }

    /// Calls `follow` with each wanted end as the last. It returns how far the stroke is firm there.
    fn at_each_end(
        &mut self,
        are_wanted: [bool; 2],
        firm: &mut [f64; 2],
        mut follow: impl FnMut(&mut Candidate, &mut Candidate) -> f64,
    ) {
        for end in [1, 0] {
            if are_wanted[end] && !self.stroke.is_closed {
                self.stroke.put_last(end);
                let (before, far) = (self.stroke.ends[1].far, follow(&mut self.stroke, &mut self.part));
                if far > before {
                    firm[end] = if end == 0 { -far } else { far };
                }
                self.stroke.put_last(end);
            }
        }
    }

    /// Gives back the scraps that were picked up beyond gaps and belong to no line type. They may be parts of letters.
    fn drop_tails(&mut self, window: &Window, firm: [f64; 2], is_new: bool) {
        let (stroke, settings) = (&mut self.stroke, &window.settings);
        if stroke.is_closed || stroke.gaps.len() > SURE_GAPS && stroke.is_paused() {
            return;
        }
        let parts = read(stroke, window, is_new);
        let is_kept = |part: &&Part| {
            part.line_type.is_some()
                || part.span[1] - part.span[0] > settings.detail()
                || part.span[0] < firm[1] && part.span[1] > firm[0]
        };
        let (Some(first), Some(last)) = (parts.iter().find(is_kept), parts.iter().rfind(is_kept)) else { return };
        let states = stroke.ends.map(|end| end.state);
        // Where it is paused, it tries again with more rows, unless its end would be joined before that.
        let is_undecided = |end: usize, far: f64| {
            stroke.ends[end].joint().is_some()
                || states[end] == EndState::Paused && stroke.place(far).y < window.horizon + settings.detail() * 1.5
        };
        let kept = [first.span[0], last.span[1]];
        let kept = [0, 1].map(|end| if is_undecided(end, kept[end]) { stroke.ends[end].far } else { kept[end] });
        stroke.line_type =
            stroke.line_type.or(parts.iter().find_map(|part| part.line_type).filter(|_| first.span == last.span));
        if kept != stroke.span() {
            stroke.narrow(kept, EndState::Stopped);
            (stroke.ends[0].state, stroke.ends[1].state) = (states[0], states[1]);
            if let Some((form, _)) = settings.cheapest(&stroke.points, stroke.form.family()) {
                stroke.form = form;
            }
        }
    }

    /// Parts the candidate where its pen, its line type or its form changes, and stores each stroke.
    fn keep(&mut self, window: &mut Window, claimed: [f64; 2], is_new: bool) {
        let stroke = &mut self.stroke;
        stroke.pen = pen_of(&stroke.points);
        let is_growing = stroke.is_paused();
        if is_growing && stroke.line_type.is_some() && stroke.gaps.len() > SURE_GAPS {
            window.store(stroke, claimed);
            return;
        }
        let parts = parts(stroke, window, is_new);
        for part in &parts {
            self.part.copy_from(&self.stroke);
            self.part.narrow(part.span, EndState::Stopped);
            self.part.line_type = part.line_type;
            if self.stroke.is_closed && parts.len() > 1 {
                // Where it closed is no true end.
                let seam = self.part.ends.iter_mut().filter(|end| self.stroke.span().contains(&end.far));
                seam.for_each(|end| end.state = EndState::Open);
            }
            self.cut_part(window, claimed, is_new);
        }
    }

    fn cut_part(&mut self, window: &mut Window, claimed: [f64; 2], is_new: bool) {
        let part = &mut self.part;
        if part.is_paused() && part.form.family() == Family::Free && part.points.len() < MOST_POINTS {
            // Its form is chosen when it is whole.
            if let Some((form, _)) = window.settings.cheapest(&part.points, Family::Ellipse) {
                part.form = form;
            }
            window.store(part, claimed);
            return;
        }
        let pieces = self.cutter.cut(&part.points, part.pen, &window.settings);
        for (range, form) in &pieces {
            self.piece.copy_from(part);
            self.piece.form = *form;
            self.piece.narrow(part.span_of(range.clone()), EndState::Open);
            let piece = &mut self.piece;
            if part.is_closed && pieces.len() > 1 {
                piece.ends.iter_mut().for_each(|end| end.state = EndState::Open);
            }
            if form.family() != part.form.family() {
                // Another form may go on where this one stopped.
                let stopped = piece.ends.iter_mut().filter(|end| end.state == EndState::Stopped);
                stopped.for_each(|end| (end.state, end.beyond) = (EndState::Open, None));
            }
            let is_open = !piece.is_closed && piece.ends.iter().any(|end| end.state == EndState::Open);
            let is_worth_it = form.family() != Family::Free
                && (pieces.len() > 1
                    || form.family() == Family::Ellipse
                    || part.form.family() == Family::Free
                    || self.stroke.is_closed);
            if is_new && is_open && is_worth_it {
                // Its neighbours have to be in place first.
                piece.for_each_chord(piece.span(), window.rows, |ends| window.ink.claim(ends, piece.pen));
                let spare = self.spare.pop().unwrap_or_default();
                self.cut_out.push(std::mem::replace(piece, spare));
            } else {
                piece
                    .ends
                    .iter_mut()
                    .filter(|end| end.state == EndState::Open)
                    .for_each(|end| end.state = EndState::Stopped);
                close_through_ink(window, piece);
                window.store(piece, claimed);
            }
        }
    }
}

/// Follows a stroke on as a free curve, and takes that back if it leads nowhere. Returns how far it is firm.
fn wind(window: &mut Window, stroke: &mut Candidate, other: &mut Candidate) -> f64 {
    let (before, far, gaps) = (Checkpoint::of(stroke), stroke.ends[1].far, stroke.gaps.len());
    stroke.form = Form::Free;
    let firm = Follower::follow(window, stroke, other);
    // One dash may lie in any direction by chance.
    let reached =
        stroke.gaps.get(gaps).filter(|_| stroke.gaps.len() == gaps + 1).map_or(stroke.ends[1].far, |it| it.own[0]);
    if firm == far && !stroke.is_closed && reached < far + LEAST_WINDING + stroke.pen {
        before.restore(stroke);
    }
    firm
}

fn read(stroke: &Candidate, window: &Window, is_new: bool) -> Parts {
    let (settings, is_known_dashed) = (&window.settings, stroke.line_type.is_some() && !is_new);
    Profile { settings, span: stroke.span(), gaps: &stroke.gaps, pen: stroke.pen, is_known_dashed }.read()
}

/// The stretches of one pen and one line type.
fn parts(stroke: &Candidate, window: &Window, is_new: bool) -> Parts {
    let mut read = read(stroke, window, is_new);
    for end in (0..2).filter(|&end| stroke.ends[end].state == EndState::Paused) {
        let mut gaps = 0;
        while read.len() > 1 {
            let [outer, inner] = if end == 0 { [0, 1] } else { [read.len() - 1, read.len() - 2] };
            gaps += read[outer].gaps + 1;
            let is_dash =
                |part: &Part| part.line_type.is_some() || part.span[1] - part.span[0] < window.settings.longest_dash();
            if gaps > UNDECIDED_GAPS
                || read[outer].line_type.is_some()
                || !is_dash(&read[outer])
                || !is_dash(&read[inner])
            {
                break;
            }
            read[inner].span[end] = read[outer].span[end];
            read.remove(outer);
        }
    }
    let mut parts = Parts::new();
    for part in read {
        let mut changes: SmallVec<[f64; 4]> = SmallVec::new();
        if part.line_type.is_none() {
            pen_changes(&stroke.points[stroke.points_within(part.span)], &mut changes);
        }
        let mut start = part.span[0];
        for stop in changes.into_iter().chain([part.span[1]]) {
            let gap = stroke.gaps.iter().find(|gap| gap.own[0] < stop && stop < gap.own[1]);
            parts.push(Part { span: [start, gap.map_or(stop, |gap| gap.own[0])], ..part });
            start = gap.map_or(stop, |gap| gap.own[1]);
        }
    }
    parts
}
