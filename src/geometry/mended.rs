//! What the network hands to the fitters: settled nodes and finished edges, in order, in shared buffers.

use std::ops::Range;

use crate::geometry::{PackedSample, Px, Sample};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum PlaceKind {
    /// Where a stroke stops.
    #[default]
    End,
    Junction,
    /// Where a long edge was cut.
    Cut,
}

/// A settled node.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Place {
    pub(crate) at: Px,
    pub(crate) kind: PlaceKind,
    /// Its arms, with those of strokes that only pass and of an area that it lies on.
    pub(crate) degree: u32,
    /// The ends of edges that will be handed over for it.
    pub(crate) ends: u32,
}

/// One end of a finished edge.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tip {
    pub(crate) place: u32,
    pub(crate) origin: Px,
    /// Within this distance of `origin`, other strokes' ink spoils the samples.
    pub(crate) hidden: f32,
}

#[derive(Debug, Clone)]
pub(crate) enum Event {
    /// Tips name it by `id`, which is small, and is used again after its last edge.
    Place { id: u32, place: Place },
    /// It has the next so many samples.
    Edge { samples: u32, tips: [Tip; 2] },
    /// A closed stroke that meets nothing, in at least three samples.
    Ring { samples: u32 },
    /// A round blot on a junction.
    Dot { at: Px, diameter: f64 },
    /// A gap that a stroke was led across.
    Bridge { from: Px, to: Px },
    /// No edge that is still to come reaches above this row. At the end of the sheet it is infinite.
    Front { oldest: f64 },
}

#[derive(Debug, Default)]
pub(crate) struct Mended {
    pub(crate) events: Vec<Event>,
    pub(crate) samples: Vec<PackedSample>,
}

impl Mended {
    pub(crate) fn clear(&mut self) {
        self.events.clear();
        self.samples.clear();
    }
}

/// The part of an edge's samples that no junction's ink disturbs. It may be empty.
pub(crate) fn outside_junctions(samples: &[Sample], tips: &[Tip; 2]) -> Range<usize> {
    let hidden =
        |tip: Tip| move |sample: &&Sample| tip.hidden > 0.0 && sample.at.is_within(tip.hidden.into(), tip.origin);
    let start = samples.iter().take_while(hidden(tips[0])).count();
    start..samples.len() - samples[start..].iter().rev().take_while(hidden(tips[1])).count()
}
