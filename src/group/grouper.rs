//! Takes each stroke through the searches in turn, once all that it could belong with has come.

use super::balance::balance;
use super::chain::Chain;
use super::course::{Course, Stage};
use super::ending::Ender;
use super::form::Family;
use super::hatching::{self, Slants};
use super::map::Heights;
use super::settings::GroupSettings;
use super::strands::{Emit, Strands};
use super::window::Window;
use super::{conics, dashed, freehand, leads, solid};
use crate::geometry::{Fitted, Goal, Look, Pending, Phrase, Sample, Traced};
use crate::raster::{Agenda, STRETCH_ROWS};

/// With more courses than this, as in noise and screens, new ones leave as they are.
const CROWD: usize = 14_000;

/// A course as it was when it was put on an agenda.
type Ticket = (u32, u64);

pub(crate) struct Grouper {
    window: Window,
    slants: Slants,
    ender: Ender,
    strands: Strands,
    heights: Option<Heights>,
    searching: Agenda<Ticket>,
    hatching: Agenda<Ticket>,
    forgetting: Agenda<Ticket>,
    // Scratch space.
    due: Vec<Ticket>,
    chains: [Chain; 2],
    completed: Vec<u64>,
}

impl Grouper {
    pub(crate) fn new(settings: GroupSettings) -> Self {
        let (slants, ender, searching, hatching, forgetting, due, chains, completed) = Default::default();
        let (window, strands) = (Window::new(settings), Strands::default());
        let heights = settings.reading_lag.filter(|_| settings.goal == Goal::Curves).map(Heights::new);
        Self { window, slants, ender, strands, heights, searching, hatching, forgetting, due, chains, completed }
    }

    /// `middles` are the points of the ink along a stroke.
    pub(crate) fn push(&mut self, fitted: &Fitted, middles: &[Sample], emit: Emit<'_>) {
        let (window, strands) = (&mut self.window, &mut self.strands);
        let is_map = window.settings.goal != Goal::Primitives;
        let course = match *fitted {
            Fitted::Stroke { ref curve, width, knots: Some(knots) } if !is_map => {
                let course =
                    Course::of_stroke(curve.copy_in(&mut strands.buffers), width, knots, middles, &mut window.samples);
                (0..2).for_each(|end| window.knots.enter(knots[end], course.end(end)));
                course
            }
            Fitted::Dot { at, diameter } if !is_map => Course::of_spot(at, diameter, &mut window.samples),
            Fitted::Stub { at } if !is_map => Course::of_stub(at, &mut window.samples),
            Fitted::Stroke { ref curve, width, knots } => {
                return match (&mut self.heights, knots.filter(|knots| knots.iter().any(|knot| knot.degree == 1))) {
                    (Some(heights), Some(knots)) => heights.push(curve, width, knots),
                    _ => strands.add(curve, Look::solid(width), knots, emit),
                };
            }
            Fitted::Solid { ref curve } => return emit(Traced::Solid { curve: curve.copy_in(&mut strands.buffers) }),
            Fitted::Dot { at, diameter } => return emit(Traced::spot(at, diameter)),
            Fitted::Bridge { from, to } => return emit(Traced::Bridge { from, to }),
            Fitted::Stub { .. } | Fitted::Settled { .. } => return,
        };
        let id = window.insert(course);
        if window.courses.len() > CROWD {
            window.close(id);
            self.end(id, emit);
        } else {
            self.schedule(id, 0);
        }
    }

    /// Gives contours their numbers. Nothing that is still to come reaches above row `complete`.
    pub(crate) fn label(&mut self, phrases: &[Phrase], complete: i32, emit: Emit<'_>) {
        let Some(heights) = &mut self.heights else { return };
        phrases.iter().for_each(|phrase| heights.push_phrase(phrase));
        heights.advance(complete.into(), &mut self.strands, emit);
    }

    /// Every stroke that ends above row `settled` has been pushed. At the end of the sheet that is the last row there
    /// is.
    pub(crate) fn advance(&mut self, settled: i32, pending: &[Pending], emit: Emit<'_>) {
        let is_last = settled == i32::MAX;
        self.window.set_pending(if is_last { f64::INFINITY } else { settled.into() }, pending);
        let next = |agenda: &mut Agenda<Ticket>| if is_last { agenda.next() } else { agenda.next_above(settled) };
        self.due.extend(std::iter::from_fn(|| next(&mut self.searching)));
        // The longest go first, since they know best where they lead.
        let courses = &self.window.courses;
        self.due.sort_unstable_by(|one, other| {
            courses[one.0].length.total_cmp(&courses[other.0].length).then(one.cmp(other))
        });
        for index in (0..self.due.len()).rev() {
            let ticket = self.due[index];
            self.due[index] = self.holder(ticket).map_or(ticket, |id| self.join_solid(id, emit));
        }
        while let Some(ticket) = self.due.pop() {
            self.holder(ticket).into_iter().for_each(|id| self.join_broken(id, emit));
        }

        let mut has_noted = false;
        while let Some((id, _)) = next(&mut self.hatching) {
            if !std::mem::replace(&mut has_noted, true) {
                let open = self.window.courses.iter().filter(|(_, course)| course.stage == Stage::Open);
                self.slants.note_unfinished(&self.window, open.map(|(id, _)| id));
            }
            self.window.courses[id].look.is_hatching = self.slants.is_hatching(&self.window, id);
            self.end(id, emit);
        }
        while let Some((id, _)) = next(&mut self.forgetting) {
            self.slants.remove(id, &self.window.courses[id]);
            self.window.courses[id].is_remembered = false;
            if self.window.courses[id].stage == Stage::Gone {
                self.window.remove(id);
            }
        }
    }

    /// The course that a ticket names, unless that has become part of another.
    fn holder(&self, (id, serial): Ticket) -> Option<u32> {
        let courses = &self.window.courses;
        (courses.contains(id) && courses[id].serial == serial && courses[id].stage == Stage::Open).then_some(id)
    }

    fn ticket(&self, id: u32) -> Ticket {
        (id, self.window.courses[id].serial)
    }

    fn schedule(&mut self, id: u32, earliest: i32) {
        let row = self.window.courses[id].bottom() + self.window.settings.longest_gap();
        self.searching.add(earliest.max(row as i32 + STRETCH_ROWS), self.ticket(id));
    }

    fn merge(&mut self, emit: Emit<'_>) -> u32 {
        let id = self.chains[0].merge(&mut self.window, &mut self.completed);
        while let Some(knot) = self.completed.pop() {
            self.ender.place(knot, &mut self.window, &mut self.strands, emit);
        }
        id
    }

    /// Returns the whole that the course is now part of.
    fn join_solid(&mut self, mut id: u32, emit: Emit<'_>) -> Ticket {
        while let Course { knots: Some(_), look: Look { line_type: None, .. }, open_until: None, .. } =
            self.window.courses[id]
        {
            let [best, other] = &mut self.chains;
            let mut outcome = freehand::search(&self.window, id, best);
            if outcome.open_until.is_some() && !outcome.is_found {
                best.parts.iter().for_each(|part| self.window.courses[part.arm.id()].open_until = outcome.open_until);
            } else if !outcome.is_found {
                outcome = solid::search(&self.window, id, best, other);
            }
            self.window.courses[id].open_until = outcome.open_until;
            // A curve may yet prove to be part of something richer.
            if !outcome.is_found || outcome.open_until.is_some() && !outcome.is_ripe {
                break;
            }
            let is_refitted = self.chains[0].parts.len() == 1;
            id = self.merge(emit);
            if self.window.courses[id].form.family() == Family::Ellipse {
                balance(&mut self.window, id);
                solid::note_ellipse(&mut self.window, id);
            }
            if is_refitted {
                break;
            }
        }
        self.ticket(id)
    }

    fn join_broken(&mut self, mut id: u32, emit: Emit<'_>) {
        let mut open_until = self.window.courses[id].open_until.take();
        if self.window.courses[id].is_stub {
            // It waits once more, for the dashes below it.
            let row = self.window.courses[id].bottom()
                + self.window.settings.longest_dash()
                + 2.0 * self.window.settings.longest_gap();
            return if row < self.window.settings.longest_gap() + self.window.settled {
                self.window.remove(id)
            } else {
                self.searching.add(row as i32, self.ticket(id))
            };
        }
        while open_until.is_none() && (self.window.courses[id].knots.is_some() || self.window.courses[id].is_spot()) {
            let [best, other] = &mut self.chains;
            let (outcome, broken) = dashed::search(&self.window, id, best, other);
            if !outcome.is_found {
                if broken.is_some() && !self.window.settings.accepts.line_types {
                    best.parts.iter().for_each(|part| self.window.courses[part.arm.id()].is_dash = true);
                }
                open_until = outcome.open_until;
                break;
            }
            id = self.merge(emit);
            if let Some((line_type, rhythm)) = broken {
                let course = &mut self.window.courses[id];
                (course.look.line_type, course.rhythm) = (Some(line_type), rhythm);
            }
        }
        if let Some(row) = open_until {
            return self.schedule(id, row);
        }
        for id in conics::resolve(&mut self.window, id) {
            leads::free_ends(&mut self.window, id).into_iter().chain([id]).for_each(|id| self.close(id, emit));
        }
    }

    fn close(&mut self, id: u32, emit: Emit<'_>) {
        self.window.close(id);
        let (reach, leeway) = (hatching::reach(&self.window), self.window.settings.leeway());
        let course = &mut self.window.courses[id];
        solid::straighten(course, leeway);
        course.is_remembered = self.slants.insert(id, course);
        if course.is_remembered {
            let row = course.bottom() + reach;
            self.hatching.add(row as i32, (id, 0));
            self.forgetting.add((row + 2.0 * reach) as i32, (id, 0));
        } else {
            self.end(id, emit);
        }
    }

    fn end(&mut self, id: u32, emit: Emit<'_>) {
        self.ender.end(id, &mut self.window, &mut self.strands, emit);
    }

    pub(crate) fn recycle(&mut self, used: Traced) {
        self.strands.buffers.give_back(used.into_vertices());
    }

    pub(crate) fn bytes(&self) -> usize {
        self.window.bytes() + self.strands.bytes()
    }
}
