//! Thinning: ink to a skeleton one pixel wide, in a stripe that moves down the sheet.
//!
//! An algorithm is a few rules ([`rules`]) about the pixels round the one judged ([`window`]). Each rule is compiled
//! into a look-up table ([`step`]). One [`pass`] applies one table to one row, and the [`engine`] keeps every pass of
//! every iteration running at once, each a little behind the one before.

mod algorithm;
mod engine;
mod measures;
mod pass;
mod row;
mod rules;
mod step;
#[cfg(test)]
mod tests;
mod topology;
mod window;

pub use algorithm::Thinning;
pub(crate) use engine::Thinner;
pub(crate) use measures::{Measurer, Measures};
