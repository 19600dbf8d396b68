//! Lengths on paper as whole pixels.

use crate::geometry::MM_PER_INCH;

#[derive(Debug, Clone, Copy)]
pub(super) struct Scale {
    pub(super) dpi: f64,
}

impl Scale {
    pub(super) fn area(self, square_millimetres: f64) -> u64 {
        (square_millimetres * (self.dpi / MM_PER_INCH).powi(2)) as u64
    }

    pub(super) fn pixels(self, millimetres: f64) -> u32 {
        ((millimetres * self.dpi / MM_PER_INCH).round() as u32).max(1)
    }
}
