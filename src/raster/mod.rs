//! What every raster stage shares: rows as runs, rows as bits, the stripe, and the 3x3 neighbourhood.
//!
//! A **row of runs** is the ascending x at which the colour changes, starting from paper. Its length is even: ink
//! that reaches the right edge ends with a change at the width.
//!
//! A **row of bits** is `words_for(width)` words. Pixel x is bit `x % 64` of word `x / 64`, 1 is ink, and the bits
//! beyond the width are 0.

mod agenda;
pub(crate) mod band;
pub(crate) mod bits;
pub(crate) mod blob;
mod components;
mod grid;
pub(crate) mod marks;
pub(crate) mod neighbours;
mod patch;
#[cfg(test)]
pub(crate) mod picture;
mod probe;
mod rect;
mod rows;
pub(crate) mod scanline;
pub(crate) mod spooled;
mod stripe;
pub(crate) mod swatches;
mod tile;

pub(crate) use agenda::{Agenda, STRETCH_ROWS};
pub(crate) use components::{Component, Components, Cutter};
pub(crate) use grid::Grid;
pub(crate) use patch::Patch;
pub(crate) use rect::Rect;
pub(crate) use rows::{BitRows, RunRows, ink_in};
pub(crate) use stripe::{Stripe, window};
pub(crate) use tile::Tile;
