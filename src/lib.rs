//! Turns huge scanned line drawings into CAD and GIS vectors in one streaming pass.

mod error;
mod fit;
mod geometry;
mod input;
mod output;
mod place;
mod raster;
mod slab;
mod thin;
mod trace;
mod warnings;

pub use error::{Error, ErrorKind};
pub use geometry::{
    Arc, Area, Bounds, Bridge, Crs, Curve, Dot, Georeferencing, Nested, Node, Placed, Point, Ring, Shape, Sheet, Sink,
    Stroke, Units, Vertex,
};
pub use input::{InkColor, Input, Invert, Threshold};
pub use output::Format;
pub use place::Counts;
pub use thin::Thinning;
