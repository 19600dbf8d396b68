//! The strokes of the last few centimetres, and where their ends are.

use super::course::{Course, Stage};
use super::form::Form;
use super::knots::Knots;
use super::settings::GroupSettings;
use crate::geometry::arm::Arm;
use crate::geometry::{Pending, Px, Sample, Vector};
use crate::pool::Pool;
use crate::raster::{Columns, Rect};
use crate::slab::Slab;

pub(super) struct Window {
    pub(super) settings: GroupSettings,
    pub(super) courses: Slab<Course>,
    pub(super) knots: Knots,
    pub(super) samples: Pool<Sample>,
    /// The ends of the open courses, as arms.
    tips: Columns,
    /// Nothing that is still to come starts above this row, but for the pending strokes.
    pub(super) settled: f64,
    pub(super) pending: Vec<Pending>,
    pending_tips: Columns,
    serial: u64,
}

/// The pixels within `reach` of a point, across and down.
pub(super) fn around(at: Px, reach: f64) -> Rect {
    let [left, top] = [at.x, at.y].map(|it| it as i32);
    Rect { left, top, right: left + 1, bottom: top + 1 }.grown(reach as i32)
}

impl Window {
    pub(super) fn new(settings: GroupSettings) -> Self {
        let (courses, knots, samples, tips, pending, pending_tips) = Default::default();
        Self { settings, courses, knots, samples, tips, settled: 0.0, pending, pending_tips, serial: 0 }
    }

    fn ends_of(&self, id: u32) -> impl Iterator<Item = (Rect, u32)> + use<> {
        let course: &Course = &self.courses[id];
        let count: usize = if course.is_spot() { 1 } else { 2 * usize::from(course.knots.is_some()) };
        [0, 1].map(|end| (around(course.end(end), 0.0), id << 1 | end as u32)).into_iter().take(count)
    }

    pub(super) fn insert(&mut self, course: Course) -> u32 {
        self.serial += 1;
        let id: u32 = self.courses.insert(Course { serial: self.serial, ..course });
        self.ends_of(id).for_each(|(rect, arm)| self.tips.insert(rect, arm));
        id
    }

    /// Gives an open course other points, and with them more or less length.
    pub(super) fn reshape(&mut self, id: u32, form: Form, points: &[Sample], growth: f64) {
        self.ends_of(id).for_each(|(rect, arm)| self.tips.remove(rect, arm));
        let (points, course) = (self.samples.collect(points.iter().copied()), &mut self.courses[id]);
        self.samples.give_back(std::mem::replace(&mut course.points, points));
        (course.form, course.original, course.length) = (form, None, (course.length + growth).max(1.0));
        self.ends_of(id).for_each(|(rect, arm)| self.tips.insert(rect, arm));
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

    /// Whether a stroke that is still to come might go on from a tip, within `reach`.
    pub(super) fn may_go_on(&self, at: Px, heading: Vector, reach: f64) -> bool {
        /// A pending line has to lie within 30 degrees of the heading, and be no more than that far off to the side.
        const ALIGNED: f64 = 0.87;
        let is_ahead = |arm: u32| {
            let Pending { ends, width, is_straight } = self.pending[arm as usize >> 1];
            let (near, far) = (ends[arm as usize & 1], ends[!arm as usize & 1]);
            heading == Vector::default()
                || (near.is_within(2.0 * width + 2.0, at) || heading.dot((near - at).unit()) >= ALIGNED)
                    && (!is_straight || heading.dot((far - near).unit()) >= ALIGNED)
        };
        at.y + reach > self.settled || self.pending_tips.near(around(at, reach)).any(is_ahead)
    }

    pub(super) fn bytes(&self) -> usize {
        self.courses.bytes() + self.knots.bytes()
    }
}
