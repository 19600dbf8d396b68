//! Shapes in, the bytes of a file out: one sink for each format. A sink holds a buffer of bytes, and what it has to
//! write later waits in a temporary file.

mod buffer;
mod cad;
mod dxb;
mod dxf;
mod features;
#[cfg(feature = "cli")]
pub(crate) mod file;
mod format;
mod geojson;
#[cfg(feature = "gpkg")]
mod gpkg;
mod iges;
#[cfg(feature = "cli")]
pub(crate) mod preview;
#[cfg(feature = "cli")]
pub(crate) mod raster;
mod svg;
#[cfg(any(feature = "cli", feature = "gpkg"))]
pub(crate) mod temporary;

pub use format::Format;
