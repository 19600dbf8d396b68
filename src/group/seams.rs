//! Joins the parts in which fitting sent a tall line or arc.

use rustc_hash::FxHashMap;

use super::course::Course;
use crate::geometry::{Curve, Knot, Link, Pixels};
use crate::slab::Slab;

/// Takes a stroke: its curve, its width and its knots.
type Pass<'a> = &'a mut dyn FnMut(&Curve<Pixels>, f64, Option<[Knot; 2]>);

pub(super) struct Seams {
    leeway: f64,
    courses: Slab<Course>,
    /// The course that came first to each seam; `None` if that part cannot be joined.
    waiting: FxHashMap<u64, Option<u32>>,
}

fn is_seam(knot: &Knot) -> bool {
    matches!(knot.link, Link::StraightSeam | Link::CurvedSeam)
}

impl Seams {
    pub(super) fn new(leeway: f64) -> Self {
        Self { leeway, courses: Slab::default(), waiting: FxHashMap::default() }
    }

    /// Passes each stroke on when it has no seam left.
    pub(super) fn push(&mut self, curve: &Curve<Pixels>, width: f64, knots: [Knot; 2], pass: Pass<'_>) {
        if !knots.iter().any(is_seam) {
            return pass(curve, width, Some(knots));
        }
        let Some(mut course) = Course::of(curve, width, knots) else {
            for seam in knots.into_iter().filter(is_seam) {
                match self.waiting.remove(&seam.id) {
                    Some(Some(other)) => self.leave_apart(other, seam, pass),
                    Some(None) => {}
                    None => _ = self.waiting.insert(seam.id, None),
                }
            }
            return pass(curve, width, Some(knots));
        };
        for _ in 0..2 {
            course.reverse();
            let seam: Knot = course.knots[1];
            let Some(first) = is_seam(&seam).then(|| self.waiting.remove(&seam.id)).flatten() else { continue };
            let joined: Option<Course> = first.and_then(|id| {
                let other: &mut Course = &mut self.courses[id];
                if other.knots[0].id != seam.id {
                    other.reverse();
                }
                course.then(other, seam.link == Link::CurvedSeam, self.leeway)
            });
            match (joined, first) {
                (Some(joined), Some(id)) => {
                    self.waiting.remove(&joined.knots[1].id);
                    self.courses.remove(id);
                    course = joined;
                }
                _ => {
                    course.knots[1].link = Link::Node;
                    first.into_iter().for_each(|id| self.leave_apart(id, seam, pass));
                }
            }
        }
        self.keep(course, pass);
    }

    fn keep(&mut self, course: Course, pass: Pass<'_>) {
        let knots: [Knot; 2] = course.knots;
        let is_ring: bool = knots[0].id == knots[1].id;
        if let Some(circle) = course.circle().filter(|_| is_ring && knots.iter().all(is_seam)) {
            pass(&circle, course.width, None);
        } else if is_ring || !knots.iter().any(is_seam) {
            pass(&course.curve(self.leeway), course.width, Some(knots));
        } else {
            let id: u32 = self.courses.insert(course);
            self.waiting.extend(knots.into_iter().filter(is_seam).map(|seam| (seam.id, Some(id))));
        }
    }

    /// Makes a plain node of a waiting course's seam.
    fn leave_apart(&mut self, id: u32, seam: Knot, pass: Pass<'_>) {
        let course: &mut Course = &mut self.courses[id];
        course.knots.iter_mut().filter(|knot| knot.id == seam.id).for_each(|knot| knot.link = Link::Node);
        if !course.knots.iter().any(is_seam) {
            pass(&course.curve(self.leeway), course.width, Some(course.knots));
            self.courses.remove(id);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.courses.bytes()
    }
}
