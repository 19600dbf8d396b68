//! Parcels: the faces between the edges of a cadastral map, less the loops of its lettering.

mod faces;

use std::collections::VecDeque;

use crate::geometry::{Bounds, Curve, Pixels, Px, Traced, Vertex};
use crate::warnings::Warnings;
use faces::Faces;

/// On paper, the loop of a digit 5 mm high is smaller than this, in mm², and a sliver narrower than that, in mm.
const MIN_AREA_MM2: f64 = 12.0;
const MIN_BREADTH_MM: f64 = 0.7;
/// A parcel waits until the edges have come this many rows further, in case an island in it is still on its way.
const WAIT_ROWS: f64 = 256.0;
/// The most points held in islands that no parcel has claimed yet. The map as a whole is such an island.
const MAX_ISLAND_POINTS: usize = 1 << 16;

/// A simple closed path.
#[derive(Debug, Clone)]
pub(super) struct Outline {
    points: Vec<Px>,
    /// Positive if it turns from x towards y.
    area: f64,
    bounds: Bounds<Pixels>,
}

impl Outline {
    fn new(points: Vec<Px>) -> Self {
        let mut outline = Self { area: 0.0, bounds: Bounds::around(points.iter().copied()), points };
        outline.area = outline.sides().map(|(from, to)| (from.x + to.x) * (to.y - from.y)).sum::<f64>() / 2.0;
        outline
    }

    fn sides(&self) -> impl Iterator<Item = (Px, Px)> {
        self.points.iter().copied().zip(self.points.iter().copied().cycle().skip(1))
    }

    /// For an outline that does not cross this one.
    fn encloses(&self, other: &Self) -> bool {
        let (at, own, its) = (other.points[0], self.bounds, other.bounds);
        let crosses = |(from, to): &(Px, Px)| {
            (from.y > at.y) != (to.y > at.y) && at.x < from.x + (at.y - from.y) / (to.y - from.y) * (to.x - from.x)
        };
        own.min.x < its.min.x
            && own.min.y < its.min.y
            && own.max.x > its.max.x
            && own.max.y > its.max.y
            && self.sides().filter(crosses).count() % 2 == 1
    }

    pub(super) fn curve(&self) -> Curve<Pixels> {
        Curve::Polyline { vertices: self.points.iter().copied().map(Vertex::straight).collect(), closed: true }
    }
}

#[derive(Debug)]
pub(super) struct Parcel {
    pub(super) outline: Outline,
    pub(super) holes: Vec<Outline>,
}

pub(super) struct Parcels {
    pixel_mm: f64,
    faces: Faces,
    /// Sorted by their lowest row, so that an island goes to the innermost parcel round it.
    waiting: VecDeque<Parcel>,
    islands: VecDeque<Outline>,
    island_points: usize,
    front: f64,
    warnings: Warnings,
}

fn is_parcel(outline: &Outline, pixel_mm: f64) -> bool {
    let perimeter = || outline.sides().map(|(from, to)| from.distance(to)).sum::<f64>();
    outline.area * pixel_mm * pixel_mm >= MIN_AREA_MM2 && 2.0 * outline.area / perimeter() * pixel_mm >= MIN_BREADTH_MM
}

impl Parcels {
    pub(super) fn new(pixel_mm: f64, warnings: &Warnings) -> Self {
        let (faces, waiting, islands) = Default::default();
        Self { pixel_mm, faces, waiting, islands, island_points: 0, front: 0.0, warnings: warnings.clone() }
    }

    pub(super) fn push(&mut self, traced: &Traced) {
        let pixel_mm: f64 = self.pixel_mm;
        match *traced {
            Traced::Stroke { ref curve, nodes, .. } => {
                let points: Vec<Px> = curve.corners().iter().map(|vertex| vertex.at).collect();
                match nodes {
                    Some(nodes) => self.faces.add_edge(points, nodes),
                    None => self.add_ring(Outline::new(points)),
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
        let is_own = |island: &Outline| parcel.outline.encloses(island);
        let (own, others): (VecDeque<Outline>, VecDeque<Outline>) =
            std::mem::take(&mut self.islands).into_iter().partition(is_own);
        self.islands = others;
        self.island_points -= own.iter().map(|island| island.points.len()).sum::<usize>();
        parcel.holes.extend(own);
        Some(parcel)
    }

    /// A closed stroke that meets nothing is a parcel and an island at once.
    fn add_ring(&mut self, mut ring: Outline) {
        ring.area = ring.area.abs();
        self.front = self.front.max(ring.bounds.max.y);
        if is_parcel(&ring, self.pixel_mm) {
            self.add_face(vec![Outline { area: -ring.area, ..ring.clone() }]);
            self.add_face(vec![ring]);
        }
    }

    fn add_face(&mut self, mut loops: Vec<Outline>) {
        if let Some(index) = loops.iter().position(|outline| outline.area > 0.0) {
            let outline: Outline = loops.swap_remove(index);
            let place: usize = self.waiting.partition_point(|other| other.outline.bounds.max.y <= outline.bounds.max.y);
            return self.waiting.insert(place, Parcel { outline, holes: loops });
        }
        self.island_points += loops.iter().map(|island| island.points.len()).sum::<usize>();
        self.islands.extend(loops);
        while self.island_points > MAX_ISLAND_POINTS {
            self.island_points -= self.islands.pop_front().map_or(self.island_points, |island| island.points.len());
        }
    }
}
