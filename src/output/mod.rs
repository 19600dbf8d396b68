//! One file for each format, each a sink of shapes.

mod buffer;
mod cad;
mod dxf;
mod format;

pub use format::Format;
