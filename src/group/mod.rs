//! Seeds and ink in, the strokes that were drawn out.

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
