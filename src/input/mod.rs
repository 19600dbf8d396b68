//! Files and pipes in, rows of pixels out. A reader holds a row, a strip or a band of tiles.

mod formats;
mod header;
mod mapped;
mod parked;
mod pixels;
mod range;
mod scan;
mod sink;
mod source;
#[cfg(test)]
pub(crate) mod tests;
mod unpack;

pub(crate) use header::Header;
pub use scan::Input;
#[cfg(feature = "cli")]
pub(crate) use scan::Pages;
pub(crate) use scan::Scan;
pub(crate) use sink::Policy;
