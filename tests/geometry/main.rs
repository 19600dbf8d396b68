//! Shapes with known geometry go in as pixels and must come back as what was drawn.

mod canvas;
mod deskew;
mod drawing;
mod faithful;
mod found;
mod grouping;
mod lettering;
mod maps;
mod random;
