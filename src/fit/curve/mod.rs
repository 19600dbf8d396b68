//! Samples to lines and arcs. Knows nothing of junctions or of streaming.

mod bounded;
mod chords;
mod model;
mod moments;
mod path;
mod prefix;
mod rules;
mod segment;
mod sketch;
mod untangle;

pub(super) use bounded::Segment;
pub(super) use chords::{chords, smoothed};
pub(super) use model::{Model, bulge_through, meeting_point};
pub(super) use moments::{Fit, Moments};
pub(super) use path::PathFitter;
pub(super) use rules::Rules;
pub(super) use segment::{Segmenter, Span};
pub(super) use sketch::Sketcher;
pub(super) use untangle::{untangle, untangle_ring};
