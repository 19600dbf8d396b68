//! Turns huge scanned line drawings into CAD and GIS vectors in one streaming pass.

mod error;
mod geometry;
mod input;
mod raster;
mod warnings;

pub use error::{Error, ErrorKind};
