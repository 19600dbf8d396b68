//! Chains of skeleton in, edges between settled nodes out: spurs pruned and ends restored, and on a map gaps bridged
//! and crossings gathered into one node. It holds the last few hundred rows as a graph, and their ink.
//!
//! A drawing is usually one connected component, so nothing here waits for one to close. Each step works on the nodes
//! that are a fixed number of rows behind the tracer, and a long edge is cut and handed on in parts.

mod dashes;
mod ends;
mod gaps;
mod graph;
mod ink;
mod junctions;
mod landing;
mod lead;
mod leading;
mod memo;
mod pace;
mod release;
mod spurs;
mod walk;

use crate::geometry::approx::Segmenter;
use crate::geometry::mended::{Event, Mended, Place, PlaceKind};
use crate::geometry::{Band, FitSettings, Goal, PackedSample, Px, Sample};
use gaps::Break;
use graph::{Graph, Phase};
use ink::Ink;
use landing::EdgeIndex;
use pace::{Pace, Pacer};

/// The longest stretch over which two strokes share their ink, in widths of the widest line.
const TRUNK_WIDTHS: f64 = 6.0;
/// Rows of ink kept beyond the steps' lag: a band, and what the tracer reads ahead at the least.
const INK_MARGIN: usize = 64 + 32;
/// No step looks further from its node than this many widest lines, besides a gap.
const LOOK_AROUND: f64 = 3.0;

pub(crate) struct Network {
    settings: FitSettings,
    pacer: Pacer,
    graph: Graph,
    ink: Ink,
    /// The nodes that the last band left open, in its order.
    open: Vec<u32>,
    most_samples: usize,
    // Scratch space.
    index: EdgeIndex,
    /// The nodes that are due for some step, and for the step in hand.
    ripe: Vec<u32>,
    due: Vec<u32>,
    again: Vec<u32>,
    loose: Vec<(Px, u32)>,
    breaks: Vec<Break>,
    scratch: Vec<Sample>,
    segmenter: Segmenter,
}

impl Network {
    pub(crate) fn new(width: u32, settings: FitSettings) -> Self {
        let pacer = Pacer::new(width, &settings);
        let rows = (pacer.longest_lag() + LOOK_AROUND * settings.max_width) as usize + INK_MARGIN;
        Self {
            settings,
            pacer,
            graph: Graph::default(),
            ink: Ink::new(width, rows),
            open: Vec::new(),
            most_samples: 0,
            index: EdgeIndex::default(),
            ripe: Vec::new(),
            due: Vec::new(),
            again: Vec::new(),
            loose: Vec::new(),
            breaks: Vec::new(),
            scratch: Vec::new(),
            segmenter: Segmenter::default(),
        }
    }

    /// Takes the next row of stroke ink and of area ink. Rows come ahead of the bands that were traced from them.
    pub(crate) fn push_ink(&mut self, lines: &[u64], areas: &[u32]) {
        self.ink.push(lines, areas);
    }

    pub(crate) fn push_band(&mut self, band: &Band<'_>, out: &mut Mended) {
        let graph = &mut self.graph;
        self.open.iter().for_each(|&id| graph.nodes[id].phase = Phase::Traced);
        for node in band.nodes {
            self.open.push(graph.add_node(node.at, node.radius, if node.open { Phase::Open } else { Phase::Traced }));
        }
        for chain in band.chains {
            graph.add_edge(chain.nodes.map(|index| self.open[index as usize]), &band.samples[chain.samples.clone()]);
        }
        self.open.iter().for_each(|&id| graph.dissolve(id));
        self.open.retain(|&id| graph.nodes[id].phase == Phase::Open);

        self.most_samples = self.most_samples.max(graph.sample_count);
        let pace = self.pacer.after(band, graph);
        self.work(pace, out);
        let tops = self.graph.edges.iter().map(|(_, edge)| edge.extent.top);
        out.events.push(Event::Front { oldest: tops.fold(pace.horizons[3], f64::min) });
    }

    pub(crate) fn finish(&mut self, out: &mut Mended) {
        self.work(Pace::AT_THE_END, out);
        out.events.push(Event::Front { oldest: f64::INFINITY });
        debug_assert_eq!((self.graph.nodes.len(), self.graph.edges.len()), (0, 0));
    }

    pub(crate) fn bytes(&self) -> usize {
        let graph = self.graph.nodes.bytes() + self.graph.edges.bytes() + self.most_samples * size_of::<PackedSample>();
        graph + self.ink.bytes()
    }

    fn trunk_length(&self) -> f64 {
        TRUNK_WIDTHS * self.settings.max_width
    }

    /// Takes each step down to its horizon, then releases what is finished.
    fn work(&mut self, pace: Pace, out: &mut Mended) {
        let horizons = pace.horizons;
        self.take_steps(horizons, out);
        // The steps make nodes of their own. Those can wait for the next band, unless there may be none.
        if horizons[0] == horizons[3] {
            while self.take_steps(horizons, out) {}
        }
        self.release(&pace, out);
    }

    /// Returns whether any node was due.
    fn take_steps(&mut self, horizons: [f64; 4], out: &mut Mended) -> bool {
        let (nodes, mut due) = (&self.graph.nodes, std::mem::take(&mut self.due));
        let limits = [f64::MIN, horizons[0], horizons[1], horizons[2], horizons[3], f64::MIN];
        self.ripe.clear();
        self.ripe.extend(nodes.iter().filter(|(_, node)| node.at.y < limits[node.phase as usize]).map(|(id, _)| id));

        self.promote(Phase::Traced, Phase::Pruned, horizons[0], &mut due);
        while let Some(id) = self.again.pop().or_else(|| due.pop()) {
            if self.graph.nodes.contains(id) {
                self.prune(id);
            }
        }
        self.promote(Phase::Pruned, Phase::Bridged, horizons[1], &mut due);
        // In a drawing, gaps and crossings are left to grouping, which sees whole strokes.
        let is_map = self.settings.goal != Goal::Primitives;
        for &id in due.iter().filter(|_| is_map) {
            if self.graph.nodes[id].arms.len() > 2 {
                self.deepen(id);
            }
        }
        self.bridge(if is_map { &due } else { &[] }, out);
        self.promote(Phase::Bridged, Phase::Gathered, horizons[2], &mut due);
        for &id in due.iter().filter(|_| is_map) {
            if self.graph.nodes.contains(id) {
                self.gather(id);
            }
        }
        self.promote(Phase::Gathered, Phase::Gathered, horizons[3], &mut due);
        for &id in &due {
            if self.graph.nodes.contains(id) && self.graph.nodes[id].phase == Phase::Gathered {
                self.settle(id, out);
            }
        }
        self.due = due;
        !self.ripe.is_empty()
    }

    /// Lists the ripe nodes of phase `from` above `horizon`, and moves them on.
    fn promote(&mut self, from: Phase, to: Phase, horizon: f64, due: &mut Vec<u32>) {
        let nodes = &mut self.graph.nodes;
        due.clear();
        due.extend(
            self.ripe.iter().filter(|&&id| nodes.contains(id) && nodes[id].phase == from && nodes[id].at.y < horizon),
        );
        due.iter().for_each(|&id| nodes[id].phase = to);
    }

    fn settle(&mut self, id: u32, out: &mut Mended) {
        let node = &self.graph.nodes[id];
        if let [one, other] = node.arms[..]
            && one.id() == other.id()
            && self.graph.edges[one.id()].samples.len() >= 3
        {
            let samples = self.take_samples(one.id(), out);
            out.events.push(Event::Ring { samples });
            return self.graph.nodes.remove(id);
        }
        if self.drop_blot(id) {
            return;
        }
        let is_junction = self.graph.nodes[id].arms.len() > 1 || self.graph.nodes[id].is_corner;
        let mut passing: u32 = 0;
        match self.settings.goal {
            _ if self.graph.nodes[id].arms.is_empty() => {}
            _ if !is_junction => passing = 2 * u32::from(self.extend(id)),
            Goal::Edges => self.centre_junction(id),
            Goal::Curves => passing = self.pass_through(id),
            Goal::Primitives => self.report_junction_dot(id, out),
        }
        let node = &mut self.graph.nodes[id];
        let ends = node.arms.len() as u32;
        if ends == 0 {
            return self.graph.nodes.remove(id);
        }
        let kind = if is_junction { PlaceKind::Junction } else { PlaceKind::End };
        let place = Place { at: node.at, kind, degree: ends + passing, ends };
        out.events.push(Event::Place { id, place });
        (node.phase, node.hides_ink) = (Phase::Settled, is_junction);
    }
}
