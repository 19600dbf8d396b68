//! The knots of the strokes that are being grouped. A knot is placed when all the strokes that end there are whole,
//! since a line that has been made straight takes its ends with it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::geometry::arm::Arm;
use crate::geometry::{Knot, Link, Px};

#[derive(Debug, Default)]
pub(super) struct Meeting {
    pub(super) at: Px,
    /// As it stands, without the ends that have become the middle of something.
    pub(super) knot: Knot,
    /// The ends of whole strokes.
    pub(super) arms: SmallVec<[Arm; 4]>,
    pub(super) is_placed: bool,
    /// The two that are to be one polyline, though others end here too, and the id of their tie.
    pub(super) tied: Option<([Arm; 2], u64)>,
    left: u16,
}

impl Meeting {
    pub(super) fn is_complete(&self) -> bool {
        self.arms.len() >= self.knot.ends.into()
    }
}

#[derive(Debug, Default)]
pub(super) struct Knots {
    meetings: FxHashMap<u64, Meeting>,
    made: u64,
}

impl Knots {
    pub(super) fn enter(&mut self, knot: Knot, at: Px) {
        self.meetings.entry(knot.id).or_insert_with(|| Meeting { at, knot, ..Meeting::default() });
    }

    pub(super) fn new_id(&mut self) -> u64 {
        self.made += 1;
        Knot::FIRST_OF_GROUPS + self.made
    }

    pub(super) fn new_knot(&mut self, at: Px, ends: u16) -> Knot {
        let knot = Knot::plain(self.new_id(), ends);
        self.enter(knot, at);
        knot
    }

    pub(super) fn get(&mut self, id: u64) -> Option<&mut Meeting> {
        self.meetings.get_mut(&id)
    }

    /// An end has become the middle of a stroke. If that went on from another end at the same knot, both were arms
    /// already; if not, there is one arm more.
    pub(super) fn absorb(&mut self, id: u64, is_shared: bool) {
        let Some(Meeting { knot, .. }) = self.meetings.get_mut(&id) else { return };
        (knot.ends, knot.degree, knot.link) =
            (knot.ends.saturating_sub(1), knot.degree + u16::from(!is_shared), Link::Node);
        if knot.ends == 0 {
            self.meetings.remove(&id);
        }
    }

    /// The knot as a stroke that leaves names it.
    pub(super) fn leave(&mut self, id: u64, arm: Arm) -> Option<Knot> {
        let meeting = self.meetings.get_mut(&id)?;
        meeting.left += 1;
        let knot: Knot = match meeting.tied {
            Some((pair, tie)) if pair.contains(&arm) => Knot { link: Link::Tie, ..Knot::plain(tie, 2) },
            Some(_) => Knot { ends: meeting.knot.ends - 2, link: Link::Node, ..meeting.knot },
            None => meeting.knot,
        };
        if meeting.left >= meeting.knot.ends {
            self.meetings.remove(&id);
        }
        Some(knot)
    }

    pub(super) fn bytes(&self) -> usize {
        self.meetings.capacity() * size_of::<(u64, Meeting)>()
    }
}
