//! Boundaries in, parcels out: each face with the islands and the string that lie in it.

use std::collections::VecDeque;

use smallvec::{SmallVec, smallvec};

use super::faces::{Face, Faces};
use super::outline::{Loops, Outline};
use super::sizes::Sizes;
use crate::geometry::{Phrase, Px, Traced};
use crate::group::strands::Emit;

/// The most points held in islands that no parcel has claimed yet. The map as a whole is such an island.
const MAX_ISLAND_POINTS: usize = 1 << 16;
/// The most strings that wait for their parcel, and the most islands that are remembered by one point.
const MAX_STRINGS: usize = 1 << 13;
const MAX_FORGOTTEN: usize = 256;
/// By how much the same ring may differ in area from one side to the other, in px².
const ROUNDING: f64 = 0.01;
/// A face with more of its outline than this on the edge of the sheet is the margin. A corner cut off has up to 0.59.
const MOST_FRAME: f64 = 0.62;

#[derive(Debug)]
struct Waiting {
    outline: Outline,
    holes: Loops,
    is_parcel: bool,
}

#[derive(Debug, Default)]
pub(super) struct Parcels {
    faces: Faces,
    /// Sorted by their lowest row, so that an island goes to the innermost face round it.
    waiting: VecDeque<Waiting>,
    islands: Vec<Outline>,
    island_points: usize,
    /// A point of each island that was too large to hold. The face round it cannot be given.
    forgotten: VecDeque<Px>,
    /// The middle of each phrase, and what it says, if that is known.
    strings: VecDeque<(Px, String)>,
    spare: Vec<Vec<Vec<Px>>>,
    /// The area of the smallest parcel so far. The least size changes with the lettering.
    smallest: Option<f64>,
    pub(super) left_out: u64,
    pub(super) lost: u64,
}

impl Parcels {
    pub(super) fn push_phrase(&mut self, phrase: &Phrase) {
        // A lone mark that cannot be read is more likely a symbol than the parcel's number.
        if phrase.string.is_empty() && phrase.along.length() < phrase.up.length() {
            return;
        }
        self.strings.drain(..self.strings.len().saturating_sub(MAX_STRINGS));
        self.strings.push_back((phrase.middle(), phrase.string.clone()));
    }

    /// The width of a stroke is the share of it that lies on the frame.
    pub(super) fn push(&mut self, traced: &Traced, sizes: &Sizes) {
        match *traced {
            Traced::Stroke { ref curve, nodes, look } => {
                let (corners, frame) = (curve.corners(), look.width * curve.length());
                let points = corners.iter().map(|vertex| vertex.at);
                if let Some(nodes) = nodes {
                    return self.faces.add_edge(points, nodes, frame);
                }
                // A closed boundary that meets nothing is a face and an island at once.
                let ring = Outline::new(self.faces.buffers.collect(points));
                for area in [ring.area.abs(), -ring.area.abs()] {
                    let points = self.faces.buffers.collect(ring.points.iter().copied());
                    self.add_face(
                        Face { loops: smallvec![Outline { points, area, ..ring }], frame, lost: None },
                        sizes,
                    );
                }
                self.faces.buffers.give_back(ring.points);
            }
            Traced::Node { id, .. } => self.faces.complete(id).into_iter().for_each(|face| self.add_face(face, sizes)),
            _ => {}
        }
    }

    fn add_face(&mut self, Face { mut loops, frame, lost }: Face, sizes: &Sizes) {
        match lost {
            Some((area, _)) if area > 0.0 => self.lost += u64::from(frame == 0.0),
            Some((_, point)) => self.forget(point),
            None => {}
        }
        // An island that could hold a parcel is a hole, so no parcel lies on another.
        let least_hole = self.smallest.map_or(sizes.least_area, |area| sizes.least_area.min(area - ROUNDING));
        while let Some(index) = loops.iter().position(|outline| outline.area <= 0.0 && -outline.area < least_hole) {
            self.faces.buffers.give_back(loops.remove(index).points);
        }
        if let Some(index) = loops.iter().position(|outline| outline.area > 0.0) {
            let outline = loops.swap_remove(index);
            let perimeter: f64 = outline.sides().map(|(from, to)| from.distance(to)).sum();
            let is_large = outline.area >= sizes.least_area && !sizes.is_sliver(outline.area, perimeter);
            self.left_out += u64::from(!is_large);
            self.smallest = self.smallest.into_iter().chain(is_large.then_some(outline.area)).reduce(f64::min);
            let place = self.waiting.partition_point(|other| other.outline.bounds.max.y <= outline.bounds.max.y);
            let is_parcel = is_large && frame <= MOST_FRAME * perimeter;
            return self.waiting.insert(place, Waiting { outline, holes: loops, is_parcel });
        }
        self.island_points += loops.iter().map(|island| island.points.len()).sum::<usize>();
        self.islands.extend(loops);
        while self.island_points > MAX_ISLAND_POINTS {
            let oldest = self.islands.remove(0);
            self.island_points -= oldest.points.len();
            self.forget(oldest.points[0]);
        }
    }

    fn forget(&mut self, point: Px) {
        self.forgotten.drain(..self.forgotten.len().saturating_sub(MAX_FORGOTTEN));
        self.forgotten.push_back(point);
    }

    /// Gives the parcels that end above `row`, where every island has closed.
    pub(super) fn deliver(&mut self, row: f64, emit: Emit<'_>) {
        /// Corners settle in stretches of rows, not one by one.
        const WAIT_ROWS: f64 = 64.0;
        while self.waiting.front().is_some_and(|it| it.outline.bounds.max.y + WAIT_ROWS < row)
            && let Some(Waiting { outline, mut holes, is_parcel }) = self.waiting.pop_front()
        {
            let mut islands: SmallVec<[Outline; 4]> =
                self.islands.extract_if(.., |island| outline.encloses(island)).collect();
            islands.sort_by(|one, other| one.area.total_cmp(&other.area));
            for island in islands {
                self.island_points -= island.points.len();
                if !holes.iter().any(|hole| hole.encloses(&island)) {
                    holes.push(island);
                }
            }
            let holds = |at: Px| outline.holds(at) && !holes.iter().any(|hole| hole.holds(at));
            let mut strings = Vec::new();
            self.strings.retain_mut(|(at, string)| {
                !holds(*at) || {
                    strings.push(std::mem::take(string));
                    false
                }
            });
            let is_lost = self.forgotten.iter().any(|&at| holds(at) && !outline.points.contains(&at));
            self.lost += u64::from(is_parcel && is_lost);
            let mut rings = self.spare.pop().unwrap_or_default();
            rings.extend([outline].into_iter().chain(holes).map(|ring| ring.points));
            if is_parcel && !is_lost {
                label(strings).into_iter().for_each(|string| emit(Traced::Label(string)));
                emit(Traced::Parcel { rings });
            } else {
                self.recycle(rings);
            }
        }
    }

    pub(super) fn recycle(&mut self, mut rings: Vec<Vec<Px>>) {
        rings.drain(..).for_each(|points| self.faces.buffers.give_back(points));
        self.spare.push(rings);
    }
}

/// The only string of a parcel, or its only number. A word that was not read might be that number.
fn label(mut strings: Vec<String>) -> Option<String> {
    if strings.len() > 1 {
        strings.retain(|string| string.is_empty() || string.contains(|it: char| it.is_ascii_digit()));
    }
    strings.pop().filter(|string| strings.is_empty() && !string.is_empty())
}
