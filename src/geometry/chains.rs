//! The skeleton as chains between nodes, measured against the ink, a band of rows at a time.

use std::ops::Range;

use super::{PackedSample, Px};

/// An end, a junction, an isolated point, or a place where the band's lower edge cuts a chain.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ChainNode {
    pub(crate) at: Px,
    /// The distance to the nearest paper, in px.
    pub(crate) radius: f64,
    /// Whether chains of the next band start here.
    pub(crate) open: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Chain {
    /// Indices into the open nodes of the band before, followed by the nodes of this band.
    pub(crate) nodes: [u32; 2],
    /// Its part of [`Band::samples`], from the first node to the second.
    pub(crate) samples: Range<usize>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Band<'a> {
    /// Every row above this has been traced.
    pub(crate) bottom: u32,
    /// How many rows the tracer had taken when it finished the band.
    pub(crate) rows_seen: u32,
    pub(crate) nodes: &'a [ChainNode],
    pub(crate) chains: &'a [Chain],
    pub(crate) samples: &'a [PackedSample],
}

/// Consecutive bands in shared buffers.
#[derive(Debug, Default)]
pub(crate) struct Bands {
    pub(crate) nodes: Vec<ChainNode>,
    pub(crate) chains: Vec<Chain>,
    pub(crate) samples: Vec<PackedSample>,
    closed: Vec<Closed>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Closed {
    bottom: u32,
    rows_seen: u32,
    nodes: usize,
    chains: usize,
}

impl Bands {
    /// Makes a band of what was added since the last one.
    pub(crate) fn close_band(&mut self, bottom: u32, rows_seen: u32) {
        self.closed.push(Closed { bottom, rows_seen, nodes: self.nodes.len(), chains: self.chains.len() });
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Band<'_>> {
        let before = std::iter::once(Closed::default()).chain(self.closed.iter().copied());
        before.zip(&self.closed).map(|(before, own)| Band {
            bottom: own.bottom,
            rows_seen: own.rows_seen,
            nodes: &self.nodes[before.nodes..own.nodes],
            chains: &self.chains[before.chains..own.chains],
            samples: &self.samples,
        })
    }

    pub(crate) fn clear(&mut self) {
        self.nodes.clear();
        self.chains.clear();
        self.samples.clear();
        self.closed.clear();
    }
}
