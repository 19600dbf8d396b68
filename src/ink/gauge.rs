//! The size of things on a sheet, from its own pens and letters. What the file says of its resolution has no part in
//! it.

use std::ops::RangeInclusive;

use crate::geometry::{ASSUMED_DPI, MM_PER_INCH};

/// The finest pen and the usual letter of a sheet that is scanned at 300 dpi, in px: 0.2 to 0.35 mm, and 1.7 to 3.8 mm.
const USUAL_PEN: RangeInclusive<f64> = 2.3..=4.3;
const USUAL_LETTER: RangeInclusive<f64> = 20.0..=45.0;
/// From 150 to 1200 dpi.
const SCALES: RangeInclusive<f64> = 0.5..=4.0;
/// The widest line of such a sheet, 1.2 mm, and the most that its own broad pens may raise that to, 4 mm.
pub(super) const USUAL_WIDEST: f64 = 14.0;
pub(super) const BROADEST_PEN: f64 = 47.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Gauge {
    /// How many times as large as on a usual sheet at 300 dpi.
    pub(crate) scale: f64,
    /// The widest stroke that should be a line, in px.
    pub(crate) widest: u32,
}

impl Default for Gauge {
    fn default() -> Self {
        Self::of(None, None)
    }
}

impl Gauge {
    /// From the width of the finer pens and the height of the letters, where any were seen. Bold pens and small print
    /// are common, so where both were seen, the scale goes only as far as both say.
    pub(super) fn of(pen: Option<f64>, letter: Option<f64>) -> Self {
        let beyond = |size: f64, usual: &RangeInclusive<f64>| size / size.clamp(*usual.start(), *usual.end());
        let scale = match (pen.map(|it| beyond(it, &USUAL_PEN)), letter.map(|it| beyond(it, &USUAL_LETTER))) {
            (Some(one), Some(other)) => 1f64.clamp(one.min(other), one.max(other)),
            (one, other) => one.or(other).unwrap_or(1.0),
        };
        let scale = scale.clamp(*SCALES.start(), *SCALES.end());
        Self { scale, widest: (USUAL_WIDEST * scale.max(1.0)).round() as u32 }
    }

    /// The pixels in what would be a millimetre on a usual sheet.
    pub(crate) fn px_per_mm(&self) -> f64 {
        self.scale * ASSUMED_DPI / MM_PER_INCH
    }

    /// The broadest pen that is to be expected, in px.
    pub(crate) fn broadest_pen(&self) -> u32 {
        (BROADEST_PEN * self.scale.max(1.0)) as u32
    }
}
