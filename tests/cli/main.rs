//! End-to-end runs of the binary, in one test program so that they are linked once.

mod geometry;
mod support;
mod thinning;
