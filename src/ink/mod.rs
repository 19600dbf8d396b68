//! Scanlines in, rows of runs of ink out, and the sheet's own pens. It holds a stripe of a few millimetres. The first
//! rows wait until it knows whether the sheet is a negative, and those with a pale shape until it knows that for ink.
//!
//! The result depends on the pixels alone, not on how they were stored: pure black and white comes out the same
//! whether it arrives as runs, as grey or as colour.

mod binarizer;
mod color;
mod crop;
mod dips;
mod evidence;
mod finder;
mod gauge;
mod grain;
mod held;
mod inks;
mod local;
mod margin;
mod mottle;
mod options;
mod pixel;
mod planes;
mod polarity;
mod regions;
mod scale;
mod survey;
#[cfg(test)]
mod tests;
mod tone;
mod window;

pub(crate) use binarizer::Binarizer;
pub(crate) use crop::{Cropped, Stencil};
pub(crate) use gauge::Gauge;
pub use inks::Inks;
pub(crate) use inks::{InkSurvey, Plane, Separator};
pub(crate) use options::InkOptions;
pub use options::{InkColor, Invert, Threshold};
pub(crate) use survey::PenSurvey;
