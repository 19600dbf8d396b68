//! The checked strokes of a map in; lines that meet only at nodes, parcels and labels out.
//!
//! Every edge of a cadastral map goes into one planar graph, which holds about 12 cm of the sheet. The lines are its
//! edges as they were drawn. The boundaries are the same edges, closed across gaps and rid of lettering, and the
//! parcels are their faces: so these can neither overlap nor cross themselves.

mod assembly;
mod closing;
mod dissolve;
mod faces;
mod filled;
mod graph;
mod heights;
mod letters;
mod network;
mod outline;
mod runs;
mod scribbles;
mod sizes;
#[cfg(test)]
mod tests;

pub(super) use heights::Heights;
pub(crate) use network::Network;
