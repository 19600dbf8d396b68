//! Scans in, rows of runs out.

pub(crate) mod georef;
mod header;

pub(crate) use header::{GeoTags, Header, Orientation};
