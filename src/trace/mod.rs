//! Rows in, chains out: those of the skeleton between its nodes, and the rings round the ink. It holds one band of
//! skeleton with its ink, and the rings that are still open.

mod clearance;
mod contour;
mod fragments;
mod measure;
mod regions;
mod situation;
mod skeleton;

pub(crate) use contour::ContourTracer;
pub(crate) use skeleton::SkeletonTracer;
