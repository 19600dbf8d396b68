//! The strokes of the last few centimetres, and where their ends are.

use super::course::{Course, Stage};
use super::form::Form;
use super::knots::Knots;
use super::settings::GroupSettings;
use crate::geometry::arm::Arm;
use crate::geometry::{Knot, Pending, Px, Sample, Vector, floor};
use crate::pool::Pool;
use crate::raster::{Grid, Rect};
use crate::slab::Slab;

/// What a search wants to know of every end near it, without the time that it takes to look its course up.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Glance {
    /// In steps of 1/127, or 0 if it has no direction.
    heading: [i8; 2],
    /// In px, rounded up: its pen, and how far ink goes on from it in any direction.
    pub(super) width: u8,
    pub(super) ink: u8,
    /// Whether no other stroke meets it there.
    pub(super) is_free: bool,
    pub(super) is_spot: bool,
}

impl Glance {
    const STEPS: f64 = i8::MAX as f64;

    fn at(course: &Course, end: usize) -> Self {
        let Vector { x, y } = if course.has_direction() { course.heading(end) } else { Vector::default() };
        let knot = course.knots.map(|knots| knots[end]);
        Self {
            heading: [x, y].map(|share| floor(share * Self::STEPS + 0.5) as i8),
            width: (course.look.width + 1.0) as u8,
            ink: knot.map_or(0, |knot| knot.ink_beyond()),
            is_free: knot.map_or(!course.is_stub, |knot| knot.degree <= 1),
            is_spot: course.is_spot(),
        }
    }

    /// The cosine between `heading` and the way into it, to within a hundredth.
    pub(super) fn turn_from(&self, heading: Vector) -> f64 {
        let own = Vector::new(self.heading[0].into(), self.heading[1].into());
        if self.heading == [0; 2] { 1.0 } else { -heading.dot(own) * Self::STEPS.recip() }
    }
}

pub(super) struct Window {
    pub(super) settings: GroupSettings,
    pub(super) courses: Slab<Course>,
    pub(super) knots: Knots,
    pub(super) samples: Pool<Sample>,
    /// The ends of the open courses, as arms.
    tips: Grid<Glance, 5>,
    /// Nothing that is still to come starts above this row, but for the pending strokes.
    pub(super) settled: f64,
    pub(super) pending: Vec<Pending>,
    pending_tips: Grid,
    /// The bottom of the last sure ellipse.
    pub(super) ellipse_row: Option<f64>,
    serial: u64,
}

/// The pixels within `reach` of a point, across and down.
pub(super) fn around(at: Px, reach: f64) -> Rect {
    let [left, top] = at.pixel();
    Rect { left, top, right: left + 1, bottom: top + 1 }.grown(reach as i32)
}

impl Window {
    pub(super) fn new(settings: GroupSettings) -> Self {
        let (courses, knots, samples, tips, pending, pending_tips) = Default::default();
        Self {
            settings,
            courses,
            knots,
            samples,
            tips,
            settled: 0.0,
            pending,
            pending_tips,
            ellipse_row: None,
            serial: 0,
        }
    }

    fn ends_of(&self, id: u32) -> impl Iterator<Item = (Rect, u32)> + use<> {
        let course = &self.courses[id];
        let count = if course.is_spot() { 1 } else { 2 * usize::from(course.knots.is_some()) };
        [0, 1].map(|end| (around(course.end(end), 0.0), id << 1 | end as u32)).into_iter().take(count)
    }

    fn list_tips(&mut self, id: u32) {
        let course = &self.courses[id];
        for (rect, arm) in self.ends_of(id) {
            self.tips.insert_noted(rect, arm, Glance::at(course, arm as usize & 1));
        }
    }

    pub(super) fn knot(&self, arm: Arm) -> Option<Knot> {
        self.courses[arm.id()].knots.as_ref().map(|knots| knots[arm.end()])
    }

    pub(super) fn insert(&mut self, course: Course) -> u32 {
        self.serial += 1;
        let id = self.courses.insert(Course { serial: self.serial, ..course });
        self.list_tips(id);
        id
    }

    /// Gives an open course other points, and with them more or less length.
    pub(super) fn reshape(&mut self, id: u32, form: Form, points: &[Sample], growth: f64) {
        self.ends_of(id).for_each(|(rect, arm)| self.tips.remove(rect, arm));
        let (points, course) = (self.samples.collect(points.iter().copied()), &mut self.courses[id]);
        self.samples.give_back(std::mem::replace(&mut course.points, points));
        (course.form, course.original, course.length) = (form, None, (course.length + growth).max(1.0));
        self.list_tips(id);
    }

    /// Nothing can go on from it any more.
    pub(super) fn close(&mut self, id: u32) {
        self.ends_of(id).for_each(|(rect, arm)| self.tips.remove(rect, arm));
        self.courses[id].stage = Stage::Whole;
    }

    pub(super) fn remove(&mut self, id: u32) {
        if self.courses[id].stage == Stage::Open {
            self.close(id);
        }
        self.samples.give_back(std::mem::take(&mut self.courses[id].points));
        self.courses.remove(id);
    }

    pub(super) fn tips_in(&self, rect: Rect) -> impl Iterator<Item = Arm> {
        self.tips.near(rect).map(|arm| Arm::new(arm >> 1, arm as usize & 1))
    }

    /// The same, each with the middle of its pixel.
    #[inline]
    pub(super) fn glance_over(&self, rect: Rect) -> impl Iterator<Item = (Arm, Px, &Glance)> {
        self.tips.meeting(rect).map(|tip| {
            let at = Px::new(f64::from(tip.rect.left) + 0.5, f64::from(tip.rect.top) + 0.5);
            (Arm::new(tip.id >> 1, tip.id as usize & 1), at, &tip.note)
        })
    }

    pub(super) fn set_pending(&mut self, settled: f64, pending: &[Pending]) {
        self.settled = settled;
        pending.clone_into(&mut self.pending);
        self.pending_tips.clear();
        for (index, stroke) in (0..).zip(pending) {
            for (end, at) in (0..).zip(stroke.ends).filter(|(_, at)| at.y < settled) {
                self.pending_tips.insert(around(at, 0.0), index << 1 | end);
            }
        }
    }

    /// If strokes that are still to come might go on from a tip, within `reach`, the row that has to be settled first.
    pub(super) fn awaited_row(&self, at: Px, heading: Vector, reach: f64) -> Option<i32> {
        /// A pending line has to lie within 30 degrees of the heading, and be no more than that far off to the side.
        const ALIGNED: f64 = 0.87;
        let is_ahead = |&arm: &u32| {
            let Pending { ends, width, is_straight } = self.pending[arm as usize >> 1];
            let (near, far) = (ends[arm as usize & 1], ends[!arm as usize & 1]);
            heading == Vector::default()
                || (near.is_within(2.0 * width + 2.0, at) || heading.dot((near - at).unit()) >= ALIGNED)
                    && (!is_straight || heading.dot((far - near).unit()) >= ALIGNED)
        };
        let awaited = self.pending_tips.near(around(at, reach)).filter(is_ahead);
        let lowest =
            awaited.map(|arm| self.pending[arm as usize >> 1].ends).map(|[one, other]| floor(one.y.max(other.y))).max();
        lowest.max((at.y + reach > self.settled).then(|| floor(at.y + reach)))
    }

    pub(super) fn bytes(&self) -> usize {
        self.courses.bytes() + self.knots.bytes()
    }
}
