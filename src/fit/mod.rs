//! Chains to what the drafter drew, and edges of ink to rings.
//!
//! The [`network`] holds the chains of the last few hundred rows as a graph and mends it. Each edge that nothing below
//! can change goes to the [`draft`], which makes lines and arcs that run through their junctions, or to the [`map`],
//! which makes polylines between them.

mod curve;
mod draft;
mod map;
mod network;
mod pen;
mod ring;
mod spare;
mod strands;

pub(crate) use ring::RingFitter;

use crate::geometry::{Band, Traced};
use draft::Draft;
use map::Mapper;
use network::{Consumer, Network};

const DETAIL_MM: f64 = 2.5;

type Emit<'a> = &'a mut dyn FnMut(Traced);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Lines, arcs and circles, whole through their junctions.
    Primitives,
    /// Straight edges, split at every node.
    Edges,
    /// Polylines that pass each other without crossing.
    Curves,
}

/// Lengths are in px.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FitSettings {
    pub(crate) goal: Goal,
    pub(crate) tolerance: f64,
    pub(crate) gap: f64,
    /// The size of the largest blot that means nothing.
    pub(crate) speck: f64,
    pub(crate) max_width: f64,
    pub(crate) px_per_mm: f64,
}

impl FitSettings {
    /// What is smaller than this is lettering or detail. It is followed as it is: the liberties that straighten a
    /// drafted line would make a letter unreadable.
    fn detail(&self) -> f64 {
        DETAIL_MM * self.px_per_mm
    }
}

pub(crate) struct StrokeFitter {
    network: Network,
    consumer: Box<dyn Consumer>,
}

impl StrokeFitter {
    pub(crate) fn new(width: u32, settings: FitSettings) -> Self {
        let consumer: Box<dyn Consumer> = match settings.goal {
            Goal::Primitives => Box::new(Draft::new(width, settings)),
            Goal::Edges | Goal::Curves => Box::new(Mapper::new(settings.goal, settings.tolerance)),
        };
        Self { network: Network::new(width, settings), consumer }
    }

    /// Takes the next row of stroke ink and of area ink. Rows come ahead of the bands that were traced from them.
    pub(crate) fn push_ink(&mut self, lines: &[u64], areas: &[u64]) {
        self.network.push_ink(lines, areas);
    }

    pub(crate) fn push_band(&mut self, band: &Band<'_>, mut emit: impl FnMut(Traced)) {
        self.network.push_band(band, self.consumer.as_mut(), &mut emit);
        self.consumer.advance(f64::from(band.bottom), &mut emit);
    }

    pub(crate) fn finish(&mut self, mut emit: impl FnMut(Traced)) {
        self.network.finish(self.consumer.as_mut(), &mut emit);
        self.consumer.advance(f64::INFINITY, &mut emit);
    }

    pub(crate) fn recycle(&mut self, used: Traced) {
        self.consumer.strands().spare.recycle(used);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.network.bytes() + self.consumer.bytes()
    }
}
