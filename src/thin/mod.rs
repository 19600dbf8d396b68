//! Rows of ink in, rows of a skeleton one pixel wide out. It holds a stripe of about two widest lines.
//!
//! An algorithm is a few [`rules`] about the [`window`] round the pixel judged. Each is compiled into a look-up table
//! ([`step`]). A [`pass`] applies one table to one row: it visits only the [`zones`] near which something changed, and
//! reads the table only for the pixels that the [`sieve`] leaves in doubt. The [`engine`] keeps every pass of the
//! [`plan`] running at once, each a little behind the one before. `measures` and `topology` judge the result.

mod algorithm;
mod engine;
mod labels;
mod lanes;
#[cfg(any(feature = "cli", test))]
mod measures;
mod pass;
mod plan;
mod rules;
mod sieve;
mod step;
#[cfg(test)]
mod tests;
#[cfg(any(feature = "cli", test))]
mod topology;
mod window;
mod zones;

pub use algorithm::Thinning;
pub(crate) use engine::Thinner;
#[cfg(any(feature = "cli", test))]
pub(crate) use measures::{Measurer, Measures};
