//! Scans in, rows of runs out.

mod binarize;
mod formats;
#[cfg(any(test, fuzzing))]
pub(crate) mod fuzzing;
pub(crate) mod georef;
mod header;
mod limits;
mod options;
mod pixels;
mod scan;
mod sink;
mod source;
#[cfg(test)]
mod tests;
mod unpack;

pub(crate) use header::{ASSUMED_DPI, GeoTags, Header, LEAST_SCAN_DPI};
pub(crate) use options::ReadOptions;
pub use options::{InkColor, Invert, Threshold};
pub use scan::Input;
pub(crate) use scan::{ReadReport, Scan};
