//! A stroke as it is proposed, with its evidence: the middle of its ink, and the gaps that it has crossed.

use std::ops::Range;

use smallvec::SmallVec;

use super::form::{Family, Form, Middle, moments};
use crate::geometry::approx::Model;
use crate::geometry::{LineType, Px, Vector};

/// A line or a conic keeps about this many points, however long it grows.
const KEPT_POINTS: usize = 40;
/// The end of a free curve goes by at least this many points and that many px.
const LOCAL: (usize, f64) = (6, 26.0);
/// The longest chord, in px, and how far one may stray from its curve.
const CHORD: f64 = 32.0;
const FLATNESS: f64 = 0.15;

/// A stretch without ink of the stroke's own, in which there is paper. Places are as [`Middle::far`].
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Gap {
    /// Where its own ink stops and starts again.
    pub(super) own: [f64; 2],
    /// How far other ink hides it after the one and before the other.
    pub(super) hidden: [f32; 2],
    /// All the paper in it, and its longest stretch. They differ where something crosses.
    pub(super) paper: f32,
    pub(super) longest: f32,
}

impl Gap {
    pub(super) fn length(&self) -> f64 {
        self.own[1] - self.own[0]
    }

    /// Whether the ink stops by itself on one side.
    pub(super) fn is_free(&self, side: usize) -> bool {
        self.hidden[side] < 1.0
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum EndState {
    /// It has yet to be followed.
    #[default]
    Open,
    /// It may go on in rows that have not come.
    Paused,
    /// Nothing goes on from it, unless another candidate arrives there.
    Stopped,
    /// It belongs to this joint.
    Joined(u32),
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct End {
    /// The last of its own ink.
    pub(super) at: Px,
    pub(super) far: f64,
    pub(super) state: EndState,
    pub(super) beyond: Option<Beyond>,
}

/// The ink straight ahead of an end.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Beyond {
    /// How far it goes on, in px.
    pub(super) inked: f32,
    /// How far the pen went if nothing else ends it. Less than 0 where the end is that of its round tip.
    pub(super) stop: f32,
    pub(super) is_area: bool,
}

impl End {
    pub(super) fn new(at: Px, far: f64, state: EndState) -> Self {
        Self { at, far, state, beyond: None }
    }

    pub(super) fn joint(&self) -> Option<u32> {
        if let EndState::Joined(id) = self.state { Some(id) } else { None }
    }
}

#[derive(Debug, Default)]
pub(super) struct Candidate {
    pub(super) form: Form,
    /// In order along it. There are at least two.
    pub(super) points: Vec<Middle>,
    pub(super) gaps: Vec<Gap>,
    pub(super) ends: [End; 2],
    /// Whether its last end leads back to its first.
    pub(super) is_closed: bool,
    pub(super) pen: f64,
    pub(super) line_type: Option<LineType>,
}

/// The mean width of the points that are near the median, which leaves out blots and ragged tips.
pub(super) fn pen_of(points: &[Middle]) -> f64 {
    let mean = |near: &dyn Fn(f32) -> bool| {
        let own = points.iter().filter(|it| near(it.width));
        let (sum, weight) = own.fold((0.0, 0.0), |(sum, all), it| (sum + it.width * it.weight, all + it.weight));
        (weight > 0.0).then(|| sum / weight)
    };
    let all: f32 = mean(&|_| true).unwrap_or(1.0);
    mean(&|width| (width - all).abs() <= 0.7 + all / 3.0).unwrap_or(all).into()
}

impl Candidate {
    pub(super) fn length(&self) -> f64 {
        self.ends[1].far - self.ends[0].far
    }

    pub(super) fn span(&self) -> [f64; 2] {
        self.ends.map(|end| end.far)
    }

    /// Its pen, or on a coarse scan a slightly finer one if a broad pen would stand out from the ink where that wavers.
    pub(super) fn pen_within_ink(&self, fineness: f64) -> f64 {
        /// A pen broader than this many px may lose that share of the rest, and so many px at the most.
        const BROAD: f64 = 5.0;
        const SHARE: f64 = 0.7;
        const MOST: f64 = 3.0;
        /// Its edge may stand out by this many px.
        const OVERHANG: f64 = 0.7;
        /// Less than this many px is not worth another pen.
        const NOISE: f64 = 0.55;
        let most = ((self.pen - BROAD * fineness) * SHARE).clamp(0.0, MOST);
        if most == 0.0 || fineness >= 1.0 {
            return self.pen;
        }
        let aside = |it: &Middle| self.form.offset(it.at).abs() - OVERHANG * fineness.powi(2);
        let excess = |it: &Middle| self.pen - f64::from(it.width) + 2.0 * aside(it);
        // Its round ends are narrower anyway, and no finer pen would fit a neck.
        let inner = self.points_within([self.ends[0].far + SHARE * self.pen, self.ends[1].far - SHARE * self.pen]);
        let wavers = |it: &&Middle| aside(it) > 0.0 || excess(it) >= fineness.powi(2);
        let excesses = self.points.get(inner).unwrap_or_default().iter().filter(wavers).map(excess);
        let needed = excesses.filter(|it| (NOISE * fineness.powi(2)..=2.0 * most).contains(it)).fold(0.0, f64::max);
        self.pen - needed.min(most)
    }

    pub(super) fn is_paused(&self) -> bool {
        self.ends.iter().any(|end| end.state == EndState::Paused)
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        let (mut points, mut gaps) = (std::mem::take(&mut self.points), std::mem::take(&mut self.gaps));
        other.points.clone_into(&mut points);
        other.gaps.clone_into(&mut gaps);
        *self = Self { points, gaps, ..*other };
    }

    /// Turns it round, unless `end` is its last already.
    pub(super) fn put_last(&mut self, end: usize) {
        if end == 1 {
            return;
        }
        self.points.reverse();
        self.points.iter_mut().for_each(|point| point.far = -point.far);
        self.gaps.reverse();
        for gap in &mut self.gaps {
            (gap.own, gap.hidden) = ([-gap.own[1], -gap.own[0]], [gap.hidden[1], gap.hidden[0]]);
        }
        self.ends = [1, 0].map(|end| End { far: -self.ends[end].far, ..self.ends[end] });
    }

    /// Goes on with `other`, whose first end is `far` along this one.
    pub(super) fn append(&mut self, other: &Self, far: f64) {
        let shift = far - other.ends[0].far;
        self.points.extend(other.points.iter().map(|point| Middle { far: point.far + shift, ..*point }));
        self.gaps.extend(other.gaps.iter().map(|gap| Gap { own: gap.own.map(|far| far + shift), ..*gap }));
        self.ends[1] = End { far: other.ends[1].far + shift, ..other.ends[1] };
    }

    pub(super) fn points_within(&self, [from, to]: [f64; 2]) -> Range<usize> {
        self.points.partition_point(|it| it.far < from)..self.points.partition_point(|it| it.far <= to)
    }

    /// The stretch that some of its points stand for. It starts and stops half way to the next point, or at a gap.
    pub(super) fn span_of(&self, points: Range<usize>) -> [f64; 2] {
        let far = |index: usize, end: usize| {
            let Some(before) = index.checked_sub(1).filter(|_| index < self.points.len()) else {
                return self.ends[end].far;
            };
            let far = (self.points[before].far + self.points[index].far) / 2.0;
            self.gaps.iter().find(|gap| gap.own[0] <= far && far <= gap.own[1]).map_or(far, |gap| gap.own[1 - end])
        };
        [far(points.start, 0), far(points.end, 1)]
    }

    /// Keeps only what lies within `span`. A new end is in the given state.
    pub(super) fn narrow(&mut self, span: [f64; 2], state: EndState) {
        let (kept, places) = (self.points_within(span), span.map(|far| self.place(far)));
        for (end, far) in span.into_iter().enumerate() {
            if far != self.ends[end].far {
                (self.ends[end], self.is_closed) = (End::new(places[end], far, state), false);
            }
        }
        if kept.len() < 2 {
            let width = self.points[kept.start.min(self.points.len() - 1)].width;
            self.points.clear();
            self.points.extend(self.ends.map(|End { at, far, .. }| Middle { at, far, width, weight: 1.0 }));
        } else {
            self.points.truncate(kept.end);
            self.points.drain(..kept.start);
        }
        self.gaps.retain(|gap| gap.own[0] >= span[0] && gap.own[1] <= span[1]);
        self.pen = pen_of(&self.points);
    }

    /// The middle of its ink at some distance along it.
    pub(super) fn place(&self, far: f64) -> Px {
        let next = self.points.partition_point(|point| point.far < far);
        let known = |index: Option<usize>, end: usize| match index.and_then(|index| self.points.get(index)) {
            Some(point) => (point.at, point.far),
            None => (self.ends[end].at, self.ends[end].far),
        };
        let [(from, start), (to, stop)] = [known(next.checked_sub(1), 0), known(Some(next), 1)];
        self.between([from, to], ((far - start) / (stop - start).max(f64::EPSILON)).clamp(0.0, 1.0))
    }

    fn between(&self, [from, to]: [Px; 2], share: f64) -> Px {
        if self.form.radius().is_infinite() {
            return from.lerp(to, share);
        }
        self.form.beside(from.lerp(to, share), self.form.offset(from) * (1.0 - share) + self.form.offset(to) * share)
    }

    /// Calls `visit` with short steps along the middle of its ink, of those within `span` that may reach into `rows`.
    pub(super) fn for_each_chord(&self, span: [f64; 2], rows: [f64; 2], mut visit: impl FnMut([Px; 2])) {
        let longest = (8.0 * FLATNESS * self.form.radius()).sqrt().min(CHORD);
        let inner = self.points[self.points_within(span)].iter().map(|point| point.at);
        let mut from = self.place(span[0]);
        for to in inner.chain([self.place(span[1])]) {
            let length = from.distance(to);
            let bulge = length * length / (8.0 * self.form.radius());
            if from.y.max(to.y) + bulge >= rows[0] && from.y.min(to.y) - bulge <= rows[1] {
                let (steps, mut before) = ((length / longest) as u32 + 1, from);
                for step in 1..=steps {
                    let at =
                        if step == steps { to } else { self.between([from, to], f64::from(step) / f64::from(steps)) };
                    if before.y.max(at.y) >= rows[0] && before.y.min(at.y) <= rows[1] {
                        visit([before, at]);
                    }
                    before = at;
                }
            }
            from = to;
        }
    }

    /// The line or the circle along which it runs out at an end, and its direction there.
    pub(super) fn lead(&self, end: usize) -> (Model, Vector) {
        let (at, last) = (self.ends[end].at, self.points.len() - 1);
        let nth = |nth: usize| self.points[if end == 0 { nth } else { last - nth }];
        let behind = (1..last).map(nth).find(|it| !it.at.is_within(self.pen + 2.0, at)).unwrap_or(nth(last));
        let model = self.form.osculating(at).unwrap_or_else(|| {
            let count = (LOCAL.0..last).find(|&count| (nth(count).far - nth(0).far).abs() >= LOCAL.1).unwrap_or(last);
            local_model(if end == 0 { &self.points[..=count] } else { &self.points[last - count..] })
        });
        (model, model.tangent(at, at - behind.at))
    }

    /// The line or the circle along which it runs near `at`.
    pub(super) fn model_near(&self, at: Px) -> Model {
        self.form.osculating(at).unwrap_or_else(|| {
            let distance = |index: &usize| self.points[*index].at.distance(at);
            let nearest = (0..self.points.len()).min_by(|one, other| distance(one).total_cmp(&distance(other)));
            let first = nearest.unwrap_or(0).saturating_sub(LOCAL.0 / 2);
            local_model(&self.points[first..self.points.len().min(first + LOCAL.0)])
        })
    }

    /// Averages neighbouring points where it has more than its form needs. Those near its ends stay as they are.
    pub(super) fn thin_out(&mut self) {
        if self.points.len() <= 2 * KEPT_POINTS || self.form.family() == Family::Free {
            return;
        }
        let (spacing, count) = (self.length() / KEPT_POINTS as f64, self.points.len());
        let mut kept: SmallVec<[Middle; 4 * KEPT_POINTS]> = SmallVec::new();
        for (index, point) in self.points.iter().enumerate() {
            let is_inner = (LOCAL.0..count - LOCAL.0).contains(&index);
            match kept.last_mut().filter(|last| is_inner && point.far - last.far < spacing / 2.0) {
                Some(last) => {
                    let share = point.weight / (last.weight + point.weight);
                    *last = Middle {
                        at: self.between([last.at, point.at], share.into()),
                        far: last.far + (point.far - last.far) * f64::from(share),
                        width: last.width + (point.width - last.width) * share,
                        weight: last.weight + point.weight,
                    };
                }
                None => kept.push(*point),
            }
        }
        kept[..].clone_into(&mut self.points);
    }
}

fn local_model(points: &[Middle]) -> Model {
    match Form::fit(Family::Circle, points) {
        Some(Form::Plain(circle)) if points.len() >= LOCAL.0 - 1 => circle,
        _ => moments(points, points[0].at).line(points[0].at).model,
    }
}
