//! Samples to lines and arcs. Knows nothing of junctions or of streaming.

mod bounded;
mod chords;
mod conic;
mod fillet;
mod model;
mod moments;
mod path;
mod prefix;
mod rules;
mod segment;
mod solve;
mod untangle;

pub(crate) use bounded::Segment;
pub(crate) use chords::{chords, smoothed};
pub(crate) use conic::fit_ellipse;
pub(crate) use fillet::settle_bends;
pub(crate) use model::{BINDING, LEAST_BULGE, MAX_RADIUS, MAX_SAY, Model, bulge_through, meeting_point};
pub(crate) use moments::{Fit, Moments};
pub(crate) use path::PathFitter;
pub(crate) use rules::Rules;
pub(crate) use segment::{Segmenter, Span};
pub(crate) use solve::LeastSquares;
pub(crate) use untangle::{untangle, untangle_ring};
