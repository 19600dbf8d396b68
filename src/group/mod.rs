//! Checked strokes in, what they are together out: whole lines, circles and ellipses, line types, hatching, polylines
//! and splines, and then their nodes. A cadastral map gives its parcels instead: see `map`.
//!
//! It holds the strokes of the last few centimetres, and those that go on below: each as a few points however long it
//! grows, a polyline as its vertices. A whole has to lie so near to its parts that their check holds for it too, and
//! it crosses paper only between dashes or where a line has faded.

mod balance;
mod chain;
mod conics;
mod course;
mod dashed;
mod ending;
mod form;
mod freehand;
mod grouper;
mod hatching;
mod knots;
mod leads;
mod map;
mod quest;
mod rhythm;
mod settings;
mod smooth;
mod solid;
mod strands;
mod window;

pub(crate) use grouper::Grouper;
pub(crate) use map::Network;
pub(crate) use settings::GroupSettings;
