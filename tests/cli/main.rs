//! End-to-end runs of the binary, in one test program so that they are linked once.

mod archives;
mod files;
mod geometry;
mod inputs;
mod maps;
mod messages;
mod outputs;
mod support;
mod thinning;
