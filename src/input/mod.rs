//! Files and pipes in, rows of pixels out. A reader holds a row, a strip or a band of tiles.

mod formats;
mod header;
mod pixels;
mod scan;
mod sink;
mod source;
#[cfg(test)]
pub(crate) mod tests;
mod unpack;

pub(crate) use header::Header;
pub use scan::Input;
pub(crate) use scan::Scan;
