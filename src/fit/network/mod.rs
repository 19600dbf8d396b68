//! The chains of the last few hundred rows as a graph, mended on their way up: spurs pruned, gaps bridged, crossings
//! gathered into one node, ends restored.
//!
//! A drawing is usually one connected component, so nothing here waits for one to close. Each step works on the nodes
//! that are a fixed number of rows behind the tracer, and a long edge is cut and handed on in parts.

mod buffers;
mod ends;
mod gaps;
mod graph;
mod ink;
mod junctions;
mod landing;
mod lead;
mod release;
mod spurs;

use super::curve::Segmenter;
use super::mended::{Event, Mended, Place, PlaceKind};
use super::{FitSettings, Goal};
use crate::geometry::{Band, Px, Sample};
use gaps::Break;
use graph::{Graph, Node, Phase};
use ink::Ink;
use landing::EdgeIndex;

/// The longest dash that is known for one, in mm.
const DASH_MM: f64 = 6.0;
/// The longest stretch over which two strokes share their ink, in widths of the widest line.
const TRUNK_WIDTHS: f64 = 6.0;
/// Beyond this many samples in all, edges of `SHORT_EDGE` samples are cut too.
const MANY_SAMPLES: usize = 16_000;
const SHORT_EDGE: usize = 440;
/// With more nodes or samples than this the graph is crowded: the steps follow the tracer more closely, by these many
/// widths of the widest line, and no longer see whole dashes.
const CROWD: Budget = Budget { nodes: [2000.0, 0.04], samples: [24_000.0, 1.2] };
const CROWDED_LAGS: [f64; 4] = [0.75, 1.25, 2.0, 2.5];
/// With more than this every step catches up with the tracer at once. Only noise and fine screens come that far.
const LIMIT: Budget = Budget { nodes: [4000.0, 0.6], samples: [32_000.0, 3.0] };
/// Rows of ink kept beyond the steps' lag: a band, and what the tracer reads ahead at the least.
const INK_MARGIN: usize = 64 + 32;

/// Each count has a fixed part and a part for each column of the sheet.
struct Budget {
    nodes: [f64; 2],
    samples: [f64; 2],
}

pub(crate) struct Network {
    settings: FitSettings,
    columns: usize,
    graph: Graph,
    ink: Ink,
    /// The nodes that the last band left open, in its order.
    open: Vec<u32>,
    most_samples: usize,
    // Scratch space.
    index: EdgeIndex,
    due: Vec<u32>,
    again: Vec<u32>,
    loose: Vec<(Px, u32)>,
    breaks: Vec<Break>,
    scratch: Vec<Sample>,
    segmenter: Segmenter,
}

/// How many rows behind the tracer spurs are pruned, gaps bridged, junctions gathered and nodes settled.
fn lags(settings: &FitSettings) -> [f64; 4] {
    let prune: f64 = 2.0 * settings.max_width + settings.speck;
    let bridge: f64 = prune + DASH_MM * settings.px_per_mm + settings.gap;
    let gather: f64 = bridge + settings.gap + settings.max_width;
    [prune, bridge, gather, gather + 2.0 * settings.max_width]
}

impl Network {
    pub(crate) fn new(width: u32, settings: FitSettings) -> Self {
        let rows: usize = (lags(&settings)[3] + 3.0 * settings.max_width) as usize + INK_MARGIN;
        Self {
            settings,
            columns: width as usize,
            graph: Graph::default(),
            ink: Ink::new(width, rows),
            open: Vec::new(),
            most_samples: 0,
            index: EdgeIndex::default(),
            due: Vec::new(),
            again: Vec::new(),
            loose: Vec::new(),
            breaks: Vec::new(),
            scratch: Vec::new(),
            segmenter: Segmenter::default(),
        }
    }

    /// Takes the next row of stroke ink and of area ink. Rows come ahead of the bands that were traced from them.
    pub(crate) fn push_ink(&mut self, lines: &[u64], areas: &[u64]) {
        self.ink.push(lines, areas);
    }

    pub(crate) fn push_band(&mut self, band: &Band<'_>, out: &mut Mended) {
        let graph: &mut Graph = &mut self.graph;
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
        let over = |count: usize, [fixed, each]: [f64; 2]| count as f64 > fixed + each * self.columns as f64;
        let beyond = |budget: Budget| over(graph.nodes.len(), budget.nodes) || over(graph.sample_count, budget.samples);
        let (lags, longest): ([f64; 4], usize) = if beyond(LIMIT) {
            ([-1.0; 4], 0)
        } else if beyond(CROWD) {
            (CROWDED_LAGS.map(|widths| widths * self.settings.max_width), SHORT_EDGE)
        } else {
            (lags(&self.settings), if graph.sample_count > MANY_SAMPLES { SHORT_EDGE } else { usize::MAX })
        };
        out.events.push(Event::Row(band.rows_seen));
        self.work(lags.map(|lag| f64::from(band.bottom) - lag), longest, out);
        out.events.push(Event::Front(band.bottom.into()));
    }

    pub(crate) fn finish(&mut self, out: &mut Mended) {
        self.work([f64::INFINITY; 4], usize::MAX, out);
        out.events.push(Event::Front(f64::INFINITY));
        debug_assert_eq!((self.graph.nodes.len(), self.graph.edges.len()), (0, 0));
    }

    pub(crate) fn bytes(&self) -> usize {
        let graph: usize =
            self.graph.nodes.bytes() + self.graph.edges.bytes() + self.most_samples * size_of::<Sample>();
        graph + self.ink.bytes()
    }

    /// Whether an edge is short enough to be part of a letter.
    fn is_detail(&self, edge: u32) -> bool {
        self.graph.length_within(edge, self.settings.detail()).is_some()
    }

    fn dash_length(&self) -> f64 {
        DASH_MM * self.settings.px_per_mm
    }

    fn trunk_length(&self) -> f64 {
        TRUNK_WIDTHS * self.settings.max_width
    }

    /// Takes each step down to its row in `horizons`, then releases what is finished.
    fn work(&mut self, horizons: [f64; 4], longest: usize, out: &mut Mended) {
        let mut due: Vec<u32> = std::mem::take(&mut self.due);
        self.promote(Phase::Traced, Phase::Pruned, horizons[0], &mut due);
        while let Some(id) = self.again.pop().or_else(|| due.pop()) {
            if self.graph.nodes.contains(id) {
                self.prune(id);
            }
        }
        self.promote(Phase::Pruned, Phase::Bridged, horizons[1], &mut due);
        for &id in &due {
            if self.graph.nodes[id].arms.len() > 2 {
                self.deepen(id);
            }
        }
        self.bridge(&due, out);
        self.promote(Phase::Bridged, Phase::Gathered, horizons[2], &mut due);
        for &id in &due {
            if self.graph.nodes.contains(id) {
                self.gather(id);
            }
        }
        // Leading curves through junctions can close new rings, which are then due as well.
        for _ in 0..2 {
            self.promote(Phase::Gathered, Phase::Gathered, horizons[3], &mut due);
            for &id in &due {
                if self.graph.nodes.contains(id) && self.graph.nodes[id].phase == Phase::Gathered {
                    self.settle(id, out);
                }
            }
        }
        self.due = due;
        self.release(horizons[3], longest, out);
    }

    /// Lists the nodes of phase `from` above `horizon`, and moves them on.
    fn promote(&mut self, from: Phase, to: Phase, horizon: f64, due: &mut Vec<u32>) {
        let nodes = &mut self.graph.nodes;
        due.clear();
        due.extend(nodes.ids().filter(|&id| nodes[id].phase == from && nodes[id].at.y < horizon));
        due.iter().for_each(|&id| nodes[id].phase = to);
    }

    fn settle(&mut self, id: u32, out: &mut Mended) {
        let node: &Node = &self.graph.nodes[id];
        if let [one, other] = node.arms[..]
            && one.edge == other.edge
            && self.graph.edges[one.edge].samples.len() >= 3
        {
            let samples: u32 = self.take_samples(one.edge, out);
            out.events.push(Event::Ring { samples });
            return self.graph.nodes.remove(id);
        }
        if self.take_dot(id, out) {
            return;
        }
        let is_junction: bool = self.graph.nodes[id].arms.len() > 1 || self.graph.nodes[id].is_corner;
        let mut passing: u32 = 0;
        match self.settings.goal {
            _ if self.graph.nodes[id].arms.is_empty() => {}
            _ if !is_junction => passing = 2 * u32::from(self.extend(id)),
            Goal::Edges => self.centre_junction(id),
            Goal::Curves => passing = self.pass_through(id),
            Goal::Primitives => self.report_junction_dot(id, out),
        }
        let node: &mut Node = &mut self.graph.nodes[id];
        let ends = node.arms.len() as u32;
        if ends == 0 {
            return self.graph.nodes.remove(id);
        }
        let kind: PlaceKind = if is_junction { PlaceKind::Junction } else { PlaceKind::End };
        let place = Place { at: node.at, radius: node.radius, kind, degree: ends + passing, ends };
        out.events.push(Event::Place { id, place });
        (node.phase, node.hides_ink) = (Phase::Settled, is_junction);
    }
}
