//! Where the ink went, and where a person should look.

use crate::geometry::{Cause, Doubt, Fitted, Px};
use crate::raster::{Rect, RunRows};

/// In pixels. What is in none of these is on centrelines.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tally {
    pub(crate) lettering: u64,
    pub(crate) areas: u64,
    /// The top and left edges of the areas, which is half of their perimeter.
    pub(crate) area_starts: u64,
    pub(crate) residue: u64,
    pub(crate) dust: u64,
}

/// Ink that is traced as it stands.
pub(super) fn residue(Rect { left, top, right, bottom }: Rect, pixels: u32) -> Doubt {
    Doubt::around([[left, top], [right, bottom]].map(|[x, y]| Px::new(x.into(), y.into())), Cause::Residue, pixels)
}

impl Tally {
    pub(crate) fn add(&mut self, other: Self) {
        self.lettering += other.lettering;
        self.areas += other.areas;
        self.area_starts += other.area_starts;
        self.residue += other.residue;
        self.dust += other.dust;
    }
}

/// What one band gave.
#[derive(Debug, Default)]
pub(crate) struct Checked {
    pub(crate) shapes: Vec<Fitted>,
    /// Every shape that ends above this row has come.
    pub(crate) settled: i32,
    /// No shape that is still to come reaches above this row.
    pub(crate) complete: i32,
    /// The usual height of the letters so far, in px.
    pub(crate) letter_height: f64,
    /// The areas of the newest rows, on a cadastral map.
    pub(crate) areas: RunRows,
    /// Areas and residue.
    pub(crate) fills: RunRows,
    pub(crate) doubts: Vec<Doubt>,
}

impl Checked {
    pub(super) fn clear(&mut self, recycle: impl FnMut(Fitted)) {
        self.shapes.drain(..).for_each(recycle);
        self.areas.clear();
        self.fills.clear();
        self.doubts.clear();
    }
}
