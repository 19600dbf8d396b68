//! Points, curves and what the tracing stages find: the vocabulary of every vector stage.

mod affine;
pub(crate) mod approx;
pub(crate) mod arm;
mod chains;
mod contours;
mod crs;
mod curve;
mod goal;
mod measure;
pub(crate) mod mended;
mod orientation;
pub(crate) mod pen;
mod point;
mod sample;
mod shape;
mod sheet;
mod traced;

pub(crate) use affine::Affine;
pub(crate) use chains::{Band, Bands, Chain, ChainNode};
pub(crate) use contours::{Contour, Contours, Heading, Stretch};
pub use crs::{Crs, Georeferencing};
pub(crate) use crs::{GeoTags, Georef};
pub use curve::{Arc, Curve, Vertex};
pub(crate) use goal::{FitSettings, Goal};
pub use measure::Bounds;
pub(crate) use measure::FLATNESS_PX;
pub(crate) use orientation::Orientation;
pub(crate) use point::{Pixels, Px, Vector};
pub use point::{Placed, Point};
pub(crate) use sample::{PackedSample, Sample};
pub(crate) use shape::Holes;
pub use shape::{Area, Bridge, Dot, Nested, Node, Ring, Shape, Sink, Stroke};
pub(crate) use sheet::{ASSUMED_DPI, LEAST_SCAN_DPI, MM_PER_INCH};
pub use sheet::{Sheet, Units};
pub(crate) use traced::{Region, Traced};
