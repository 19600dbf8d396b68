//! Parcels: the faces between the edges of a cadastral map, less the loops of its lettering.

mod faces;
mod outline;

use std::collections::VecDeque;

use crate::geometry::{Px, Traced};
use crate::warnings::Warnings;
use faces::Faces;
use outline::{Loops, Outline};

/// On paper, the loop of a digit 5 mm high is smaller than this, in mm², and a sliver narrower than that, in mm.
const MIN_AREA_MM2: f64 = 12.0;
const MIN_BREADTH_MM: f64 = 0.7;
/// A parcel waits until the edges have come this many rows further, in case an island in it is still on its way.
const WAIT_ROWS: f64 = 256.0;
/// The most points held in islands that no parcel has claimed yet. The map as a whole is such an island.
const MAX_ISLAND_POINTS: usize = 1 << 16;

#[derive(Debug)]
pub(super) struct Parcel {
    pub(super) outline: Outline,
    pub(super) holes: Loops,
}

pub(super) struct Parcels {
    /// The size of a pixel, going by the pens and letters.
    pub(super) pixel_mm: f64,
    faces: Faces,
    /// Sorted by their lowest row, so that an island goes to the innermost parcel round it.
    waiting: VecDeque<Parcel>,
    islands: Vec<Outline>,
    island_points: usize,
    front: f64,
    warnings: Warnings,
}

fn is_parcel(outline: &Outline, pixel_mm: f64) -> bool {
    let perimeter = || outline.sides().map(|(from, to)| from.distance(to)).sum::<f64>();
    outline.area * pixel_mm * pixel_mm >= MIN_AREA_MM2 && 2.0 * outline.area / perimeter() * pixel_mm >= MIN_BREADTH_MM
}

impl Parcels {
    pub(super) fn new(warnings: &Warnings) -> Self {
        let (faces, waiting, islands) = Default::default();
        Self { pixel_mm: 0.0, faces, waiting, islands, island_points: 0, front: 0.0, warnings: warnings.clone() }
    }

    pub(super) fn push(&mut self, traced: &Traced) {
        let pixel_mm: f64 = self.pixel_mm;
        match *traced {
            Traced::Stroke { ref curve, nodes, .. } => {
                let corners = curve.corners();
                let points = corners.iter().map(|vertex| vertex.at);
                match nodes {
                    Some(nodes) => self.faces.add_edge(points, nodes),
                    None => self.add_ring(points),
                }
            }
            Traced::Node { id, at, .. } => {
                self.front = self.front.max(at.y);
                for face in self.faces.complete(id, |outline| is_parcel(outline, pixel_mm)) {
                    if face.is_lost {
                        self.warnings
                            .add("a parcel's boundary was too long to hold, so it has its edges but no polygon");
                    }
                    self.add_face(face.loops);
                }
            }
            _ => {}
        }
    }

    /// The next parcel that can get no more holes; at the `end` of the sheet, any.
    pub(super) fn pop(&mut self, end: bool) -> Option<Parcel> {
        self.waiting.front().filter(|it| end || it.outline.bounds.max.y + WAIT_ROWS < self.front)?;
        let mut parcel: Parcel = self.waiting.pop_front()?;
        // An island within a hole lies in a parcel of that hole, which has had its turn.
        for island in self.islands.extract_if(.., |island| parcel.outline.encloses(island)) {
            self.island_points -= island.points.len();
            parcel.holes.push(island);
        }
        Some(parcel)
    }

    pub(super) fn recycle(&mut self, used: Parcel) {
        used.holes.into_iter().chain([used.outline]).for_each(|outline| self.faces.buffers.give_back(outline.points));
    }

    /// A closed stroke that meets nothing is a parcel and an island at once.
    fn add_ring(&mut self, points: impl ExactSizeIterator<Item = Px> + Clone) {
        let mut ring = Outline::new(self.faces.buffers.collect(points.clone()));
        ring.area = ring.area.abs();
        self.front = self.front.max(ring.bounds.max.y);
        if !is_parcel(&ring, self.pixel_mm) {
            return self.faces.buffers.give_back(ring.points);
        }
        let island = Outline { points: self.faces.buffers.collect(points), area: -ring.area, bounds: ring.bounds };
        [island, ring].into_iter().for_each(|outline| self.add_face([outline].into()));
    }

    fn add_face(&mut self, mut loops: Loops) {
        if let Some(index) = loops.iter().position(|outline| outline.area > 0.0) {
            let outline: Outline = loops.swap_remove(index);
            let place: usize = self.waiting.partition_point(|other| other.outline.bounds.max.y <= outline.bounds.max.y);
            return self.waiting.insert(place, Parcel { outline, holes: loops });
        }
        self.island_points += loops.iter().map(|island| island.points.len()).sum::<usize>();
        self.islands.extend(loops);
        while self.island_points > MAX_ISLAND_POINTS {
            let oldest: Outline = self.islands.remove(0);
            self.island_points -= oldest.points.len();
            self.faces.buffers.give_back(oldest.points);
        }
    }
}
