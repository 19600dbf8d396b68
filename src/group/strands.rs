//! Strokes on their way out: parts of one polyline are tied together, and each node follows its last stroke.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::geometry::{Arc, Curve, Knot, Link, Look, Pixels, Px, Traced, Vertex};
use crate::pool::Pool;
use crate::slab::Slab;

/// And these for each polyline, since writing short ones frees nothing.
const HELD_FOR_EACH: usize = 4;

pub(super) type Emit<'a> = &'a mut dyn FnMut(Traced);

/// The most vertices held in unfinished polylines. Past it, the longest are written as they are and end at a node.
const MAX_HELD: usize = 1 << 16;
/// How far, in px, dropping the vertices at straight ties may move a segment in all.
const MAX_DRIFT: f64 = 0.25;

/// A node, or a tie at which a polyline goes on.
#[derive(Debug, Default, Clone)]
struct Open {
    at: Px,
    /// The id of the knot, and that of the node which it becomes.
    id: u64,
    node: u64,
    degree: u32,
    /// The strokes that have yet to be written.
    waiting: u32,
    is_tie: bool,
    /// The strand that waits at this tie.
    holder: Option<u32>,
}

#[derive(Debug, Default)]
struct Strand {
    vertices: VecDeque<Vertex<Pixels>>,
    knots: [u32; 2],
    /// How far its first and its last segment have been moved.
    drift: [f64; 2],
    length: f64,
    /// Length times width.
    ink: f64,
    /// Empty if it has two that differ.
    label: Option<String>,
}

impl Strand {
    fn reverse(&mut self) {
        let vertices = self.vertices.make_contiguous();
        vertices.reverse();
        for index in 0..vertices.len() {
            vertices[index].bulge = vertices.get(index + 1).map_or(0.0, |next| -next.bulge);
        }
        self.knots.reverse();
        self.drift.reverse();
    }

    /// Drops the vertex at `index` if the polyline runs straight through it, and returns the new drift.
    fn straighten(&mut self, index: usize, drift: f64) -> Option<f64> {
        let [before, here, after] = [index - 1, index, index + 1].map(|index| self.vertices[index]);
        let drift = drift + here.at.distance_to_segment(before.at, after.at);
        (before.bulge == 0.0 && here.bulge == 0.0 && drift <= MAX_DRIFT)
            .then(|| self.vertices.remove(index))
            .map(|_| drift)
    }
}

#[derive(Debug, Default)]
pub(super) struct Strands {
    knots: Slab<Open>,
    /// Where each open knot is in `knots`, by its id.
    slots: FxHashMap<u64, u32>,
    strands: Slab<Strand>,
    held: usize,
    nodes_made: u64,
    /// Whether a loop gets a second node where others meet it. Two loops on one node are taken by GIS to cross.
    pub(super) halves_loops: bool,
    pub(super) buffers: Pool<Vertex<Pixels>>,
}

impl Strands {
    fn open(&mut self, knot: Knot, at: Px) -> u32 {
        let Knot { id, degree, ends, link, .. } = knot;
        let open = Open {
            at,
            id,
            node: self.nodes_made + 1,
            degree: degree.into(),
            waiting: ends.into(),
            is_tie: link == Link::Tie,
            holder: None,
        };
        *self.slots.entry(id).or_insert_with(|| {
            self.nodes_made += 1;
            self.knots.insert(open)
        })
    }

    fn close(&mut self, knot: u32) {
        self.slots.remove(&self.knots[knot].id);
        self.knots.remove(knot);
    }

    /// Adds a stroke, or a part of a polyline.
    pub(super) fn add(&mut self, curve: &Curve<Pixels>, look: Look, knots: Option<[Knot; 2]>, emit: Emit<'_>) {
        self.add_labelled(curve, look, knots, None, emit);
    }

    /// The label of a part becomes that of its polyline.
    pub(super) fn add_labelled(
        &mut self,
        curve: &Curve<Pixels>,
        look: Look,
        knots: Option<[Knot; 2]>,
        label: Option<String>,
        emit: Emit<'_>,
    ) {
        let Some([first, last]) = knots else {
            return emit(Traced::Stroke { curve: curve.copy_in(&mut self.buffers), look, nodes: None });
        };
        let vertices = curve.corners();
        let knots = [self.open(first, vertices[0].at), self.open(last, vertices[vertices.len() - 1].at)];
        if first.link != Link::Tie && last.link != Link::Tie {
            let curve = Some(curve).filter(|it| !matches!(it, Curve::Line { start, end } if start == end));
            let curve = curve.map(|curve| curve.copy_in(&mut self.buffers));
            return self.send(curve, look, knots, emit);
        }
        let mut id = self.strands.reuse();
        let strand = &mut self.strands[id];
        self.buffers.reserve(&mut strand.vertices, vertices.len());
        strand.vertices.extend(vertices.iter());
        let chords = strand.vertices.iter().zip(strand.vertices.iter().skip(1));
        strand.length = chords.map(|(from, to)| from.at.distance(to.at)).sum::<f64>().max(f64::EPSILON);
        (strand.knots, strand.drift, strand.ink) = (knots, [0.0; 2], strand.length * look.width);
        strand.label = label;
        self.held += strand.vertices.len();

        for knot in knots {
            if self.knots[knot].is_tie {
                match self.knots[knot].holder.replace(id) {
                    Some(other) if other == id && self.strands[id].knots == [knot; 2] => {
                        return self.write(id, true, emit);
                    }
                    Some(other) if other != id => id = self.splice(id, other, knot),
                    _ => {}
                }
            }
        }
        if self.strands[id].knots.iter().all(|&knot| !self.knots[knot].is_tie) {
            self.write(id, false, emit);
        } else if self.held > MAX_HELD + HELD_FOR_EACH * self.strands.len() {
            self.relieve(emit);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.knots.bytes() + self.strands.bytes()
    }

    /// Adds the shorter of two strands to the longer at `tie`, and returns the longer.
    fn splice(&mut self, one: u32, other: u32, tie: u32) -> u32 {
        let one_is_longer = self.strands[one].vertices.len() > self.strands[other].vertices.len();
        let (kept_id, spent_id) = if one_is_longer { (one, other) } else { (other, one) };
        let mut spent = std::mem::take(&mut self.strands[spent_id]);
        let kept = &mut self.strands[kept_id];
        let end = usize::from(kept.knots[1] == tie);
        if spent.knots[end] == tie {
            spent.reverse();
        }
        let (before, added) = (kept.vertices.len() + spent.vertices.len(), spent.vertices.len() - 1);
        let seam = if end == 1 { kept.vertices.len() - 1 } else { added };
        self.buffers.reserve(&mut kept.vertices, added);
        if end == 1 {
            kept.vertices.pop_back();
            kept.vertices.append(&mut spent.vertices);
        } else {
            spent.vertices.drain(..).rev().skip(1).for_each(|vertex| kept.vertices.push_front(vertex));
        }
        let drift = kept.straighten(seam, kept.drift[end].max(spent.drift[1 - end]));
        kept.drift[end] = drift.filter(|_| added == 1).unwrap_or(spent.drift[end]);
        kept.knots[end] = spent.knots[end];
        kept.label = match (kept.label.take(), spent.label.take()) {
            (Some(one), Some(other)) if one != other => Some(String::new()),
            (one, other) => one.or(other),
        };
        (kept.length, kept.ink) = (kept.length + spent.length, kept.ink + spent.ink);
        self.held -= before - kept.vertices.len();
        if let Some(holder) = self.knots[spent.knots[end]].holder.as_mut().filter(|holder| **holder == spent_id) {
            *holder = kept_id;
        }
        self.close(tie);
        self.strands[spent_id] = spent;
        self.free(spent_id);
        kept_id
    }

    /// Writes every strand that is at least as long as the average.
    fn relieve(&mut self, emit: Emit<'_>) {
        let average = self.held / self.strands.len();
        for id in self.strands.slots() {
            if self.strands.contains(id) && self.strands[id].vertices.len() >= average {
                self.strands[id].knots.into_iter().for_each(|knot| self.knots[knot].is_tie = false);
                self.write(id, false, emit);
            }
        }
    }

    fn write(&mut self, id: u32, closed: bool, emit: Emit<'_>) {
        let strand = &mut self.strands[id];
        let (knots, width, count) = (strand.knots, strand.ink / strand.length, strand.vertices.len());
        self.held -= count;
        strand.label.take().filter(|label| !label.is_empty()).into_iter().for_each(|label| emit(Traced::Label(label)));
        let (Vertex { at: start, bulge }, end) = (strand.vertices[0], strand.vertices[count - 1].at);
        let curve: Option<Curve<Pixels>> = match count {
            2 if start == end => None,
            2 if bulge == 0.0 => Some(Curve::Line { start, end }),
            2 => Some(Curve::Arc(Arc { start, end, bulge })),
            _ => {
                strand.vertices.truncate(count - usize::from(closed));
                if closed && count > 4 {
                    strand.vertices.rotate_right(1);
                    strand.straighten(1, strand.drift[0].max(strand.drift[1]));
                }
                let vertices: Vec<Vertex<Pixels>> = std::mem::take(&mut strand.vertices).into();
                Some(Curve::Polyline { vertices, closed })
            }
        };
        self.free(id);
        if !closed {
            return self.send(curve, Look::solid(width), knots, emit);
        }
        curve.into_iter().for_each(|curve| emit(Traced::Stroke { curve, look: Look::solid(width), nodes: None }));
        self.close(knots[0]);
    }

    /// Gives `emit` a stroke, if anything is left of it, and each of its nodes that has no other to wait for.
    fn send(&mut self, curve: Option<Curve<Pixels>>, look: Look, knots: [u32; 2], emit: Emit<'_>) {
        if let Some(Curve::Polyline { vertices, .. }) = &curve
            && self.halves_loops
            && knots[0] == knots[1]
            && self.knots[knots[0]].degree > 3
        {
            self.nodes_made += 1;
            let (middle, own, other) = (vertices.len() / 2, self.knots[knots[0]].node, self.nodes_made);
            for (half, nodes) in [(&vertices[..=middle], [own, other]), (&vertices[middle..], [other, own])] {
                emit(Traced::Stroke { curve: Curve::through(half, &mut self.buffers), look, nodes: Some(nodes) });
            }
            emit(Traced::Node { id: other, at: vertices[middle].at, degree: 2 });
        } else if let Some(curve) = curve {
            emit(Traced::Stroke { curve, look, nodes: Some(knots.map(|knot| self.knots[knot].node)) });
        }
        for knot in knots {
            self.knots[knot].waiting -= 1;
            if let Open { node: id, at, degree, waiting: 0, .. } = self.knots[knot] {
                emit(Traced::Node { id, at, degree });
                self.close(knot);
            }
        }
    }

    fn free(&mut self, id: u32) {
        self.buffers.give_back(std::mem::take(&mut self.strands[id].vertices));
        self.strands.remove(id);
    }
}
