//! Points, curves and what the tracing stages find: the vocabulary of every vector stage.

mod curve;
mod point;
mod traced;

pub use curve::{Arc, Curve, Vertex};
pub(crate) use point::{Pixels, Px, Vector};
pub use point::{Placed, Point};
pub(crate) use traced::{Region, Traced};
