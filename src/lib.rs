//! Turns huge scanned line drawings into CAD and GIS vectors in one streaming pass.

mod error;
mod geometry;
mod input;
mod raster;
mod thin;
mod warnings;

pub use error::{Error, ErrorKind};
pub use thin::Thinning;
