//! Mended edges in, lines and arcs out; and edges of ink in, rings out.
//!
//! The edges of a drawing become [`seeds`], from which grouping grows whole strokes. On the way, [`swellings`] finds the
//! dots and arrowheads on them and [`pens`] the changes of pen. The edges of a [`map`] become polylines between its
//! nodes. Nothing is held but the nodes of a map.

mod knots;
mod map;
mod pens;
mod ring;
mod seeds;
mod strokes;
mod swellings;

pub(crate) use ring::{Grading, RingFitter};
pub(crate) use strokes::StrokeFitter;

type Emit<'a> = &'a mut dyn FnMut(crate::geometry::Fitted);
