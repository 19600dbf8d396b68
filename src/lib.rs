//! Turns huge scanned line drawings into CAD and GIS vectors in one streaming pass.

mod areas;
mod clean;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
mod fit;
mod geometry;
mod input;
mod options;
mod output;
mod pipeline;
mod place;
mod raster;
mod slab;
mod thin;
mod trace;
mod warnings;

pub use clean::MaskStep;
pub use error::{Error, ErrorKind};
pub use geometry::{
    Arc, Area, Bounds, Bridge, Crs, Curve, Dot, Georeferencing, Nested, Node, Placed, Point, Ring, Shape, Sheet, Sink,
    Stroke, Units, Vertex,
};
pub use input::{InkColor, Input, Invert, Threshold};
pub use options::{Length, Mode, Options, Preset};
pub use output::Format;
pub use pipeline::{Summary, convert};
pub use place::Counts;
pub use thin::Thinning;
