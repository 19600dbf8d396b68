//! Lifts one ink from a colour scan.
//!
//! A thin line is mostly edge, and its edge pixels are mixtures of ink and paper, far from the ink's own colour. So a
//! pixel also counts if it is that ink spread over at least half of it, which keeps lines whole and their width true.

use multiversion::multiversion;

use super::options::InkColor;
use crate::raster::scanline::{Rgba, Scanline, over_white};

/// The share of a pixel that ink must cover.
const LEAST_COVER: f32 = 0.5;
/// Levels from white. Mixtures of a paler ink than this cannot be told from yellowed paper.
const LEAST_DEPTH_TO_UNMIX: f32 = 160.0;

#[derive(Debug, Default)]
pub(super) struct ColorLifter {
    pixels: Vec<Rgba>,
}

impl ColorLifter {
    /// Marks the pixels of this colour, or with `inverted` the others. Transparent is paper either way.
    pub(super) fn mark(&mut self, line: Scanline<'_>, color: InkColor, inverted: bool, marks: &mut [u8]) {
        line.to_rgba(marks.len() as u32, &mut self.pixels);
        for pixel in self.pixels.iter_mut().filter(|pixel| pixel[3] < u8::MAX) {
            let [red, green, blue, alpha] = *pixel;
            *pixel = [over_white(red, alpha), over_white(green, alpha), over_white(blue, alpha), alpha];
        }
        mark_color(&self.pixels, color, inverted, marks);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn mark_color(pixels: &[Rgba], color: InkColor, inverted: bool, marks: &mut [u8]) {
    // Colours are vectors from white, so that a mixture is a multiple of the ink.
    let dot = |a: [f32; 3], b: [f32; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    let ink = color.rgb.map(|level| f32::from(!level));
    let (ink_squared, tolerance_squared) = (dot(ink, ink), f32::from(color.tolerance).powi(2));
    let per_ink = if ink_squared >= LEAST_DEPTH_TO_UNMIX.powi(2) { 1.0 / ink_squared } else { 0.0 };
    for (mark, pixel) in marks.iter_mut().zip(pixels) {
        let depth = [f32::from(!pixel[0]), f32::from(!pixel[1]), f32::from(!pixel[2])];
        let (squared, along) = (dot(depth, depth), dot(depth, ink));
        let cover = along * per_ink;
        let is_near = squared - 2.0 * along + ink_squared <= tolerance_squared;
        let is_mixture =
            (LEAST_COVER..=1.0).contains(&cover) & (squared - along * cover < tolerance_squared * cover * cover);
        *mark = u8::from(((is_near | is_mixture) != inverted) & (pixel[3] >= 128));
    }
}
