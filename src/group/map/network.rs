//! Takes each corner of the map through the steps of tidying, one behind the other, and then lets its edges go.

use std::sync::Arc;

use smallvec::SmallVec;

use super::assembly::Parcels;
use super::filled::Filled;
use super::graph::{Edge, Graph, Ground, PIECE};
use super::letters::Letters;
use super::sizes::Sizes;
use super::{closing, dissolve, scribbles};
use crate::geometry::polygon::sides;
use crate::geometry::{Curve, Doubt, FLATNESS_PX, Fitted, Knot, Link, Look, Phrase, Px, Traced};
use crate::group::settings::GroupSettings;
use crate::group::strands::{Emit, Strands};
use crate::raster::{Agenda, Rect};

#[derive(Debug, Clone, Copy)]
enum Step {
    Screen,
    Link,
    Extend,
    Prune,
    Dissolve,
    Settle,
}

const STEPS: [Step; 6] = [Step::Screen, Step::Link, Step::Extend, Step::Prune, Step::Dissolve, Step::Settle];

pub(crate) struct Network {
    settings: GroupSettings,
    graph: Graph,
    filled: Filled,
    letters: Letters,
    /// The closed edge of what was traced, and the row down to which it is in the graph. `None` if no parcels are made.
    frame: Option<(Arc<[Vec<Px>]>, f64)>,
    agendas: [Agenda<u32>; STEPS.len()],
    /// The rows above this have left.
    settled: f64,
    corners_named: u64,
    lines: Strands,
    boundaries: Strands,
    parcels: Parcels,
}

impl Network {
    pub(crate) fn new(settings: GroupSettings, frame: Option<Arc<[Vec<Px>]>>) -> Self {
        let (graph, filled, letters, agendas, boundaries, parcels) = Default::default();
        let mut lines = Strands::default();
        lines.halves_loops = true;
        let frame = frame.map(|rings| (rings, 0.0));
        Self {
            settings,
            graph,
            filled,
            letters,
            frame,
            agendas,
            settled: f64::MIN,
            corners_named: 0,
            lines,
            boundaries,
            parcels,
        }
    }

    /// A row of areas comes before the strokes that reach it.
    pub(crate) fn push_areas(&mut self, changes: &[u32]) {
        self.filled.push(changes);
    }

    pub(crate) fn push_letter(&mut self, rect: Rect, words: &[u64]) {
        self.letters.push(rect, words);
    }

    pub(crate) fn push_phrase(&mut self, phrase: &Phrase) {
        self.parcels.push_phrase(phrase);
    }

    pub(crate) fn push(&mut self, fitted: &Fitted, emit: Emit<'_>) {
        match *fitted {
            Fitted::Stroke { ref curve, look: Look { width, .. }, .. } => {
                let mut last: Option<Px> = None;
                curve.flatten(FLATNESS_PX, |at| {
                    if let Some(from) = last.replace(at) {
                        self.filled.cut([from, at], |span, ground| self.graph.add(span, width, ground));
                    }
                });
            }
            Fitted::Solid { ref curve } => emit(Traced::Solid { curve: curve.copy_in(&mut self.lines.buffers) }),
            Fitted::Dot { at, diameter } => {
                self.graph.add_dot(at);
                emit(Traced::spot(at, diameter));
            }
            Fitted::Bridge { from, to } => emit(Traced::Bridge { from, to }),
            Fitted::Cover { .. } | Fitted::Settled { .. } => {}
        }
    }

    /// Nothing that is still to come reaches above row `complete`. At the end of the sheet that is the last there is.
    pub(crate) fn advance(&mut self, complete: i32, letter_height: f64, doubts: &mut Vec<Doubt>, emit: Emit<'_>) {
        let (sizes, mut row) = (Sizes::new(&self.settings, letter_height), f64::from(complete));
        self.add_frame(row);
        self.schedule_fresh(Step::Screen as usize);
        for (index, step) in STEPS.into_iter().enumerate() {
            let ripe = self.settled + PIECE..row;
            row -= if matches!(step, Step::Dissolve) { sizes.largest_dissolved } else { sizes.lag };
            let next = |agenda: &mut Agenda<u32>| {
                if complete == i32::MAX { agenda.next() } else { agenda.next_above(row as i32) }
            };
            while let Some(corner) = next(&mut self.agendas[index]) {
                let graph = &mut self.graph;
                match step {
                    Step::Settle => {
                        self.settle(corner, &sizes, emit);
                        continue;
                    }
                    _ if self.frame.is_none() => {}
                    Step::Screen => scribbles::screen(graph, corner, &sizes, &ripe),
                    Step::Link => closing::link(graph, corner, &sizes, &self.letters, &ripe, doubts),
                    Step::Extend => closing::extend(graph, corner, &sizes, &self.letters, doubts),
                    Step::Prune => closing::prune(graph, corner, &ripe),
                    Step::Dissolve => {
                        self.parcels.left_out += dissolve::dissolve(graph, corner, &sizes, &self.filled, &ripe)
                    }
                }
                self.graph.fresh.push(corner);
                self.schedule_fresh(index + 1);
            }
        }
        self.settled = row;
        self.filled.forget_above(row);
        if complete < i32::MAX {
            self.letters.forget_above((row + sizes.largest_dissolved) as i32);
        }
        self.parcels.deliver(if complete == i32::MAX { f64::INFINITY } else { row }, emit);
    }

    fn schedule_fresh(&mut self, step: usize) {
        while let Some(corner) = self.graph.fresh.pop() {
            self.agendas[step].add(self.graph.at(corner).y as i32, corner);
        }
    }

    fn add_frame(&mut self, row: f64) {
        let Some((rings, reached)) = &mut self.frame else { return };
        let rows = std::mem::replace(reached, reached.max((row / PIECE).floor() * PIECE))..*reached;
        for ring in rings.iter().filter(|_| !rows.is_empty()) {
            for (from, to) in sides(ring) {
                let level = |at: Px| at.y.clamp(rows.start, rows.end);
                if from.y == to.y && rows.contains(&from.y) {
                    self.graph.add([from, to], 0.0, Ground::Frame);
                } else if level(from) != level(to) {
                    let span = [from, to].map(|end| from.lerp(to, (level(end) - from.y) / (to.y - from.y)));
                    self.graph.add(span, 0.0, Ground::Frame);
                }
            }
        }
    }

    fn settle(&mut self, corner: u32, sizes: &Sizes, emit: Emit<'_>) {
        let (graph, makes_parcels) = (&mut self.graph, self.frame.is_some());
        let edges = graph.corners[corner].edges.clone();
        let kinds = |edge: &Edge| [edge.ground == Ground::Ink, edge.is_boundary && makes_parcels];
        let degrees = [0, 1].map(|kind| edges.iter().filter(|&&edge| kinds(&graph.edges[edge])[kind]).count() as u16);
        self.corners_named += 1;
        graph.corners[corner].settled = Some((self.corners_named, degrees));
        for id in edges {
            let [Some(first), Some(last)] = graph.edges[id].ends.map(|end| graph.corners[end].settled) else {
                continue;
            };
            let ([start, end], edge) = (graph.span(id), graph.remove_edge(id));
            let knots = |kind: usize| {
                let link = |degree: u16| if degree == 2 { Link::Tie } else { Link::Node };
                Some(
                    [first, last]
                        .map(|(id, degrees)| Knot { link: link(degrees[kind]), ..Knot::plain(id, degrees[kind]) }),
                )
            };
            let (line, [is_line, is_boundary]) = (Curve::Line { start, end }, kinds(&edge));
            if is_line {
                self.lines.add(&line, Look::solid(edge.width.into()), knots(0), emit);
            }
            if is_boundary {
                // The mean width of a boundary is then the share of it that is frame.
                let look = Look::solid((edge.ground == Ground::Frame).into());
                let mut finished: SmallVec<[Traced; 3]> = SmallVec::new();
                self.boundaries.add(&line, look, knots(1), &mut |traced| finished.push(traced));
                for traced in finished {
                    self.parcels.push(&traced, sizes);
                    self.boundaries.buffers.give_back(traced.into_vertices());
                }
            }
            if graph.corners[edge.other(corner)].edges.is_empty() {
                graph.remove_corner(edge.other(corner));
            }
        }
        if graph.corners[corner].edges.is_empty() {
            graph.remove_corner(corner);
        }
    }

    /// The faces that are no parcels, and the parcels that were too large to hold.
    pub(crate) fn omissions(&self) -> [u64; 2] {
        [self.parcels.left_out, self.parcels.lost]
    }

    pub(crate) fn recycle(&mut self, used: Traced) {
        match used {
            Traced::Parcel { rings } => self.parcels.recycle(rings),
            used => self.lines.buffers.give_back(used.into_vertices()),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.graph.bytes() + self.lines.bytes() + self.boundaries.bytes()
    }
}
