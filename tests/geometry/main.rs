//! Shapes with known geometry go in as pixels and must come back as what was drawn.

mod canvas;
mod drawing;
mod found;
mod maps;
mod random;
