//! Rows to chains: the skeleton to chains between nodes, and the edges of ink to rings.

mod clearance;
mod contour;
mod fragments;
mod measure;
mod regions;
mod situation;
mod skeleton;

pub(crate) use contour::ContourTracer;
pub(crate) use skeleton::SkeletonTracer;
