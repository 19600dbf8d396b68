//! A layered scan: layers over and beside each other, at any angle and fineness, painted on white a band at a time.
//! An image is decoded when the band reaches it, and is parked until the band has passed.

use std::ops::Range;

use super::canvas::Canvas;
use super::coat::Coat;
use super::layer::{Layer, image_of};
use crate::error::{Error, Result};
use crate::geometry::Bounds;
use crate::input::sink::RowSink;
use crate::raster::scanline::Scanline;

const BAND_ROWS: u32 = 32;
/// How often the layers may cover the canvas.
const MOST_COATS: f64 = 64.0;

pub(super) fn push_rows(layers: &[Layer], canvas: &Canvas, sink: &mut RowSink<'_>) -> Result<()> {
    let mut coats = Vec::from_iter(layers.iter().map(|layer| (reach(layer, canvas).0, Coat::new(layer))));
    let (width, height) = (canvas.width as usize, canvas.height);
    if layers.iter().map(|layer| reach(layer, canvas).1).sum::<f64>() > MOST_COATS * width as f64 * f64::from(height) {
        return Err(Error::limit(format!("the page's images cover it more than {MOST_COATS} times")));
    }
    let mut band: Vec<[u8; 3]> = Vec::new();
    for top in (0..height).step_by(BAND_ROWS as usize) {
        let rows = top..height.min(top + BAND_ROWS);
        band.clear();
        band.resize(width * rows.len(), [u8::MAX; 3]);
        coats.retain(|(own, _)| own.end > top);
        for (_, coat) in coats.iter_mut().filter(|(own, _)| own.start < rows.end) {
            coat.paint(&mut band, rows.clone(), canvas, sink.parts().as_stored())?;
        }
        band.chunks_exact(width).try_for_each(|row| sink.push(Scanline::Rgb(row)))?;
    }
    Ok(())
}

/// The rows of the canvas that a layer may cover, and how many pixels.
fn reach(layer: &Layer, canvas: &Canvas) -> (Range<u32>, f64) {
    let Bounds { min, max } = image_of(layer.shown(), &canvas.to_paper.inverse());
    let rows = (min.y - 1.0) as u32..((max.y + 2.0) as u32).min(canvas.height);
    (rows.clone(), rows.len() as f64 * (max.x - min.x).min(canvas.width.into()))
}
