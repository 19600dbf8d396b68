//! Seeds and ink in, the strokes that were drawn out. It holds a stripe of ink five letter strokes deep, and the strokes
//! that reach into it.
//!
//! A seed only says that a line or an arc may be there. Each is followed through the ink itself, across what crosses it
//! and across paper, for as long as one form holds (`follow`). What was found is then read as a signal along the curve
//! (`line_type`) and cut into forms (`cut`), and the cheapest explanation is kept (`price`). Ends are joined last
//! (`joints`). After the check, the `linker` ties polylines together. Maps have their own network (`map`).

mod candidate;
mod choose;
mod curves;
mod cut;
mod dots;
mod fillets;
mod follow;
mod form;
mod grouper;
mod hatching;
mod ink;
mod joints;
mod line_type;
mod linker;
mod map;
mod meeting;
mod nearby;
mod price;
mod recut;
mod rings;
mod settings;
mod smooth;
mod strands;
mod tangents;
#[cfg(test)]
mod tests;
mod window;

pub(crate) use grouper::Grouper;
pub(crate) use linker::Linker;
pub(crate) use map::Network;
pub(crate) use settings::GroupSettings;
