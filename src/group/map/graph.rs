//! Straight edges that meet only at their ends, whatever is put in.
//!
//! No two vertices are nearer than [`SNAP`], and no edge passes within [`CLEARANCE`] of a vertex that is not its own.
//! An edge is added only when that holds for it, so nothing that follows can find a crossing.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::geometry::{Px, Vector};
use crate::slab::Slab;

/// In px. The clearance is more than two edges can drift when their pieces are joined again. The snap is more than √2
/// times that, so that leading an edge through a vertex shortens its pieces.
const CLEARANCE: f64 = 0.7;
const SNAP: f64 = 1.1;
/// Edges are cut to this length, in px, so that a change moves nothing far from it.
pub(super) const PIECE: f64 = 48.0;
const CELL: f64 = 32.0;
/// The most splits that one piece may lead to. Snapping could go round in a circle among very many close crossings.
const MOST_SPLITS: usize = 400;

/// A list that is seldom long.
pub(super) type Few<T> = SmallVec<[T; 64]>;

/// What an edge runs along.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(super) enum Ground {
    /// A stroke. Only these are given out as lines.
    #[default]
    Ink,
    /// The rim of a filled area.
    Rim,
    /// Paper, where a boundary was closed.
    Gap,
    /// The edge of the sheet, or of the crop.
    Frame,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Edge {
    pub(super) ends: [u32; 2],
    pub(super) width: f32,
    pub(super) ground: Ground,
    /// Whether it still parts two faces.
    pub(super) is_boundary: bool,
    /// Whether the search for lettering has been here.
    pub(super) is_screened: bool,
}

impl Edge {
    pub(super) fn other(&self, end: u32) -> u32 {
        self.ends[usize::from(self.ends[0] == end)]
    }
}

#[derive(Debug, Default)]
pub(super) struct Corner {
    pub(super) at: Px,
    pub(super) edges: SmallVec<[u32; 4]>,
    pub(super) is_dot: bool,
    /// Once it can change no more: its name, and how many lines and boundaries end here.
    pub(super) settled: Option<(u64, [u16; 2])>,
}

#[derive(Debug, Default)]
struct Cell {
    corners: SmallVec<[u32; 6]>,
    edges: SmallVec<[u32; 10]>,
}

#[derive(Debug, Default)]
pub(super) struct Graph {
    pub(super) corners: Slab<Corner>,
    pub(super) edges: Slab<Edge>,
    /// The corners that were made since the caller last took them.
    pub(super) fresh: Vec<u32>,
    cells: FxHashMap<[i32; 2], Cell>,
    waiting: Vec<Edge>,
    /// Empty cells that have room on the heap.
    spare: Vec<Cell>,
}

fn cells_over([from, to]: [Px; 2], margin: f64) -> impl Iterator<Item = [i32; 2]> {
    let span = move |one: f64, other: f64| {
        ((one.min(other) - margin) / CELL).floor() as i32..=((one.max(other) + margin) / CELL).floor() as i32
    };
    span(from.y, to.y).flat_map(move |y| span(from.x, to.x).map(move |x| [x, y]))
}

/// How far along each of two steps their lines meet, as shares of the steps.
pub(super) fn meeting(from: Px, step: Vector, other_from: Px, other_step: Vector) -> [f64; 2] {
    [other_step, step].map(|across| (other_from - from).cross(across) / step.cross(other_step))
}

impl Graph {
    pub(super) fn at(&self, corner: u32) -> Px {
        self.corners[corner].at
    }

    pub(super) fn span(&self, edge: u32) -> [Px; 2] {
        self.edges[edge].ends.map(|end| self.at(end))
    }

    /// From a corner to the other end of one of its edges.
    pub(super) fn step(&self, corner: u32, edge: u32) -> Vector {
        self.at(self.edges[edge].other(corner)) - self.at(corner)
    }

    pub(super) fn boundaries(&self, corner: u32) -> impl Iterator<Item = u32> + Clone {
        self.corners[corner].edges.iter().copied().filter(|&edge| self.edges[edge].is_boundary)
    }

    /// At least those within `margin` of the box round two points.
    pub(super) fn corners_near(&self, span: [Px; 2], margin: f64) -> impl Iterator<Item = u32> {
        cells_over(span, margin).filter_map(|cell| self.cells.get(&cell)).flat_map(|cell| &cell.corners).copied()
    }

    /// The same for edges. One may come several times.
    pub(super) fn edges_near(&self, span: [Px; 2], margin: f64) -> impl Iterator<Item = u32> {
        cells_over(span, margin).filter_map(|cell| self.cells.get(&cell)).flat_map(|cell| &cell.edges).copied()
    }

    pub(super) fn add(&mut self, [from, to]: [Px; 2], width: f64, ground: Ground) {
        let pieces = (from.distance(to) / PIECE).ceil().max(1.0) as u32;
        let mut start = self.corner_at(from);
        for piece in 1..=pieces {
            let end = self.corner_at(from.lerp(to, f64::from(piece) / f64::from(pieces)));
            let ends = [std::mem::replace(&mut start, end), end];
            self.waiting.push(Edge { ends, width: width as f32, ground, is_boundary: true, is_screened: false });
            self.place_waiting();
        }
    }

    pub(super) fn add_dot(&mut self, at: Px) {
        if self.edges_near([at; 2], SNAP).all(|edge| self.distance(at, edge) > SNAP) {
            let corner = self.corner_at(at);
            self.corners[corner].is_dot = true;
        }
    }

    pub(super) fn distance(&self, at: Px, edge: u32) -> f64 {
        let [from, to] = self.span(edge);
        at.distance_to_segment(from, to)
    }

    /// The edges that pass a new corner too closely go back to waiting.
    fn corner_at(&mut self, at: Px) -> u32 {
        let near = self.corners_near([at; 2], SNAP).filter(|&it| self.corners[it].settled.is_none());
        let nearest = near.map(|it| (at.distance(self.at(it)), it)).min_by(|one, other| one.0.total_cmp(&other.0));
        if let Some((..SNAP, corner)) = nearest {
            return corner;
        }
        let passing =
            |graph: &Self| graph.edges_near([at; 2], CLEARANCE).find(|&edge| graph.distance(at, edge) < CLEARANCE);
        while let Some(edge) = passing(self) {
            let lifted = self.remove_edge(edge);
            self.waiting.push(lifted);
        }
        let corner = self.corners.insert(Corner { at, ..Corner::default() });
        cells_over([at; 2], 0.0).for_each(|cell| self.cell(cell).corners.push(corner));
        self.fresh.push(corner);
        corner
    }

    fn place_waiting(&mut self) {
        let mut splits = 0;
        while let Some(edge) = self.waiting.pop() {
            let (ends, span) = (edge.ends, edge.ends.map(|end| self.at(end)));
            if ends[0] == ends[1] {
                continue;
            }
            let is_touched =
                |&it: &u32| !ends.contains(&it) && self.at(it).distance_to_segment(span[0], span[1]) < CLEARANCE;
            let touched = self.corners_near(span, CLEARANCE).find(is_touched);
            let crossed =
                touched.is_none().then(|| self.edges_near(span, 0.0).find_map(|other| self.crossing(ends, other)));
            match (touched, crossed.flatten()) {
                (None, None) => self.link(edge),
                _ if splits >= MOST_SPLITS => {}
                (Some(corner), _) => self.split(edge, corner),
                (_, Some((other, at))) => {
                    let other = self.remove_edge(other);
                    let corner = self.corner_at(at);
                    [edge, other].into_iter().for_each(|edge| self.split(edge, corner));
                }
            }
            splits += 1;
        }
    }

    fn crossing(&self, ends: [u32; 2], other: u32) -> Option<(u32, Px)> {
        let ([from, to], [start, end]) = (ends.map(|end| self.at(end)), self.span(other));
        let are_apart = |[from, to]: [Px; 2], both: [Px; 2]| {
            both.map(|at| (to - from).cross(at - from)).iter().product::<f64>() < 0.0
        };
        let crosses = !self.edges[other].ends.iter().any(|end| ends.contains(end))
            && are_apart([from, to], [start, end])
            && are_apart([start, end], [from, to]);
        // Pieces of one straight line may seem to cross by rounding, but not within their ends.
        let shares = crosses.then(|| meeting(from, to - from, start, end - start))?;
        let at = from.lerp(to, shares[0]);
        ((0.0..=1.0).contains(&shares[0]) && at.distance_to_segment(start, end) < CLEARANCE).then_some((other, at))
    }

    fn split(&mut self, edge: Edge, corner: u32) {
        self.waiting.extend([[edge.ends[0], corner], [corner, edge.ends[1]]].map(|ends| Edge { ends, ..edge }));
    }

    fn link(&mut self, edge: Edge) {
        let [from, to] = edge.ends;
        if let Some(&twin) = self.corners[from].edges.iter().find(|&&it| self.edges[it].other(from) == to) {
            let twin = &mut self.edges[twin];
            (twin.width, twin.ground) = (twin.width.max(edge.width), twin.ground.min(edge.ground));
            twin.is_boundary |= edge.is_boundary;
            return;
        }
        let id = self.edges.insert(edge);
        edge.ends.into_iter().for_each(|end| self.corners[end].edges.push(id));
        cells_over(self.span(id), 0.0).for_each(|cell| self.cell(cell).edges.push(id));
    }

    pub(super) fn remove_edge(&mut self, id: u32) -> Edge {
        self.leave(self.span(id), |cell| cell.edges.retain(|other| *other != id));
        self.edges[id].ends.into_iter().for_each(|end| self.corners[end].edges.retain(|other| *other != id));
        self.edges.remove(id);
        self.edges[id]
    }

    /// For one that has no edges left.
    pub(super) fn remove_corner(&mut self, id: u32) {
        self.leave([self.at(id); 2], |cell| cell.corners.retain(|other| *other != id));
        self.corners.remove(id);
    }

    fn cell(&mut self, key: [i32; 2]) -> &mut Cell {
        self.cells.entry(key).or_insert_with(|| self.spare.pop().unwrap_or_default())
    }

    fn leave(&mut self, span: [Px; 2], take_out: impl Fn(&mut Cell)) {
        for key in cells_over(span, 0.0) {
            let Some(cell) = self.cells.get_mut(&key) else { continue };
            take_out(cell);
            if cell.corners.is_empty() && cell.edges.is_empty() {
                self.spare
                    .extend(self.cells.remove(&key).filter(|cell| cell.corners.spilled() || cell.edges.spilled()));
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.corners.bytes() + self.edges.bytes() + self.cells.capacity() * size_of::<([i32; 2], Cell)>()
    }
}
