//! Colour rows in, one plane of runs for each ink out. The scan is read twice: the first look finds the inks, and the
//! second gives each pixel to one of them. Each holds about 100 rows, and the planes wait on disk.
//!
//! Ink takes light away from the paper, and so does half as much of it, in the same proportions. Those proportions are
//! an ink's *hue* here. The fringe of a line then has the hue of its middle, and is no ink of its own.

mod choice;
mod crossing;
mod depths;
mod names;
mod palette;
mod separator;
#[cfg(test)]
mod tests;

pub use choice::Inks;
pub(crate) use palette::InkSurvey;
pub(crate) use separator::{Plane, Separator};
