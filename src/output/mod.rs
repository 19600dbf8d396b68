//! One file for each format, each a sink of shapes.

mod buffer;
mod cad;
mod dxf;
#[cfg(feature = "cli")]
pub(crate) mod file;
mod format;
#[cfg(feature = "cli")]
pub(crate) mod preview;
#[cfg(feature = "cli")]
pub(crate) mod raster;
#[cfg(feature = "cli")]
pub(crate) mod temporary;

pub use format::Format;
