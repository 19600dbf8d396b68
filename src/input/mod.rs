//! Scans in, rows of runs out.

mod header;

pub(crate) use header::{GeoTags, Header, Orientation};
