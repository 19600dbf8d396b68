//! How far behind the tracer each step of mending works. The further, the more it sees and the more the graph holds.

use crate::geometry::{ASSUMED_DPI, MM_PER_INCH};
use std::collections::VecDeque;

use super::graph::Graph;
use crate::geometry::{Band, FitSettings, Goal};

/// The longest dash that is known for one, in mm.
const DASH_MM: f64 = 6.0;
/// An unfinished edge is cut at this many samples, or at that many while the graph holds a surplus of them.
const LONG_EDGE: usize = 960;
const SHORT_EDGE: usize = 440;
const MANY_SAMPLES: [f64; 2] = [16_000.0, 1.2];
/// The steps keep within the rows that brought this many nodes or samples, and then may not see whole dashes. They come
/// no closer to the tracer than these many widths of the widest line.
const CROWD: Budget = Budget { nodes: [2600.0, 0.04], samples: [20_000.0, 0.3] };
const CROWDED_LAGS: [f64; 4] = [0.75, 1.25, 2.0, 2.5];
/// With more than this in the graph, every step catches up with the tracer. Only noise and fine screens come that far.
const LIMIT: Budget = Budget { nodes: [4000.0, 0.6], samples: [32_000.0, 3.0] };

/// Each count has a fixed part and a part for each column of the sheet.
struct Budget {
    nodes: [f64; 2],
    samples: [f64; 2],
}

/// In px. On a smaller scale it stays as it is, like the gaps that are bridged.
pub(super) fn longest_dash(settings: &FitSettings) -> f64 {
    DASH_MM * settings.px_per_mm.max(ASSUMED_DPI / MM_PER_INCH)
}

impl Budget {
    fn share(&self, nodes: usize, samples: usize, columns: f64) -> f64 {
        let share = |count: usize, [fixed, each]: [f64; 2]| count as f64 / (fixed + each * columns);
        share(nodes, self.nodes).max(share(samples, self.samples))
    }
}

/// What to do after a band.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pace {
    /// The rows down to which spurs are pruned, gaps bridged, junctions gathered and nodes settled.
    pub(super) horizons: [f64; 4],
    /// While the graph holds more samples than this, an unfinished edge of `short_edge` samples is cut.
    many_samples: usize,
    short_edge: usize,
}

impl Pace {
    pub(super) const AT_THE_END: Self = Self { horizons: [f64::INFINITY; 4], many_samples: 0, short_edge: LONG_EDGE };

    /// At how many samples an unfinished edge is cut.
    pub(super) fn longest_edge(&self, graph: &Graph) -> usize {
        if graph.sample_count > self.many_samples { self.short_edge } else { LONG_EDGE }
    }
}

/// Goes by what the bands brought rather than by what the graph holds, so that as much leaves as comes. Otherwise the
/// graph would fill and empty by turns, and all that follows it would need room for the floods.
pub(super) struct Pacer {
    columns: f64,
    full_lags: [f64; 4],
    crowded_lags: [f64; 4],
    /// The latest bands, newest first: how many rows each had, and its share of a crowd.
    bands: VecDeque<(f64, f64)>,
    bottom: u32,
}

impl Pacer {
    pub(super) fn new(width: u32, settings: &FitSettings) -> Self {
        let prune = 2.0 * settings.max_width + settings.speck;
        let bridge = prune + longest_dash(settings) + settings.gap;
        let gather = bridge + settings.gap + settings.max_width;
        // The edges of a drawing are only pruned.
        let full_lags = if settings.goal == Goal::Primitives {
            [1.0, 1.0, 1.0, 2.0].map(|times| times * prune)
        } else {
            [prune, bridge, gather, gather + 2.0 * settings.max_width]
        };
        Self {
            columns: width.into(),
            full_lags,
            crowded_lags: CROWDED_LAGS.map(|widths| widths * settings.max_width),
            bands: VecDeque::new(),
            bottom: 0,
        }
    }

    /// In rows.
    pub(super) fn longest_lag(&self) -> f64 {
        self.full_lags[3]
    }

    /// `graph` has taken the band in.
    pub(super) fn after(&mut self, band: &Band<'_>, graph: &Graph) -> Pace {
        let nodes = band.nodes.iter().filter(|node| !node.open).count();
        let samples: usize = band.chains.iter().map(|chain| chain.samples.len()).sum();
        let rows = band.bottom - std::mem::replace(&mut self.bottom, band.bottom);
        self.bands.push_front((rows.into(), CROWD.share(nodes, samples, self.columns)));

        let (full, crowded, bottom) = (self.full_lags, self.crowded_lags, f64::from(band.bottom));
        let hurry = ((full[3] - self.rows_of_a_crowd()) / (full[3] - crowded[3])).clamp(0.0, 1.0);
        if LIMIT.share(graph.nodes.len(), graph.sample_count, self.columns) > 1.0 {
            return Pace { horizons: [bottom + 1.0; 4], many_samples: 0, short_edge: 0 };
        }
        Pace {
            horizons: std::array::from_fn(|step| bottom - (full[step] + hurry * (crowded[step] - full[step]))),
            many_samples: (MANY_SAMPLES[0] + MANY_SAMPLES[1] * self.columns * (1.0 - hurry)) as usize,
            short_edge: SHORT_EDGE,
        }
    }

    /// How many of the latest rows make up a crowd, if they are within the longest lag. Forgets the bands beyond it.
    fn rows_of_a_crowd(&mut self) -> f64 {
        let (mut behind, mut left) = (0.0, 1.0);
        for (index, &(rows, share)) in self.bands.iter().enumerate() {
            if share > left || behind > self.longest_lag() {
                self.bands.truncate(index + 1);
                return behind + rows * (left / share).min(1.0);
            }
            (behind, left) = (behind + rows, left - share);
        }
        f64::INFINITY
    }
}
