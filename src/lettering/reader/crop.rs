//! A string as a recognizer wants it: level, and at one size.

use super::line::Frame;
use crate::raster::{Stripe, Tile};

/// A picture has no more columns than this, however long its string.
const WIDEST: usize = 3200;

#[derive(Debug, Clone, Copy)]
pub(super) struct Style {
    pub(super) rows: usize,
    /// The rows that the string fills, and how much it is stretched sideways.
    filled: f64,
    stretch: f64,
    /// At each end, in heights.
    margin: f64,
    /// The level of ink that is not the string's.
    other_ink: f32,
    pub(super) is_own: bool,
}

impl Style {
    /// As in `training/pictures.py`.
    pub(super) const OWN: Self =
        Self { rows: 32, filled: 22.0, stretch: 1.25, margin: 1.0, other_ink: 0.4, is_own: true };
    pub(super) const PADDLE_ROWS: usize = 48;

    pub(super) fn widened(self, factor: f64) -> Self {
        Self { stretch: self.stretch * factor, ..self }
    }

    pub(super) fn paddle(rows: usize) -> Self {
        Self { rows, filled: 0.68 * rows as f64, stretch: 1.0, margin: 0.4, other_ink: 0.0, is_own: false }
    }
}

/// Row after row, 1 being ink.
pub(super) struct Picture {
    pub(super) columns: usize,
    pub(super) levels: Vec<f32>,
}

/// `own` has the string's marks, and `scan` all the ink.
pub(super) fn picture(frame: &Frame, own: &Tile, scan: &Stripe, style: &Style) -> Picture {
    let (height, length) = (frame.height(), frame.length() + 2.0 * style.margin * frame.height());
    let columns = ((length * style.filled * style.stretch / height).round() as usize).clamp(style.rows, WIDEST);
    let (across, down) = (length / columns as f64, height / style.filled);
    let top = frame.high + (style.rows as f64 - style.filled) / 2.0 * down;
    let samples = down.ceil().clamp(2.0, 4.0) as usize;
    let shares = || (0..samples).map(move |step| (step as f64 + 0.5) / samples as f64);
    let (step, weight) = (frame.along * (across / samples as f64), ((samples * samples) as f32).recip());
    let mut levels = vec![0.0; columns * style.rows];
    for (row, levels) in levels.chunks_mut(columns).enumerate() {
        for share in shares() {
            let mut at =
                frame.point(frame.first - style.margin * height, top - (row as f64 + share) * down) + step * 0.5;
            for level in levels.iter_mut() {
                for _ in 0..samples {
                    let [x, y] = at.pixel();
                    *level += weight
                        * if own.get(x, y) { 1.0 } else { f32::from(scan.get(x.into(), y.into())) * style.other_ink };
                    at = at + step;
                }
            }
        }
    }
    Picture { columns, levels }
}
