//! The usual page: one image, or several below each other, whose rows are the canvas's own and pass straight through.

use std::ops::Range;

use super::canvas::Canvas;
use super::image::Image;
use super::layer::{Layer, Mask, Paint};
use crate::error::Result;
use crate::geometry::Point;
use crate::input::sink::RowSink;
use crate::raster::scanline::{Scanline, ScanlineSink};

/// Pixels by which a strip may miss its place in the grid.
const LEEWAY: f64 = 1.0;
/// Levels: a stencil in a colour darker than this is as good as black.
const DARK: u8 = 64;

pub(super) struct Strip<'a> {
    layer: &'a Layer,
    image: &'a Image,
    /// Where its first pixel is on the canvas. It may be outside.
    left: i64,
    top: i64,
}

/// The layers as strips from the top down, if that is what they are.
pub(super) fn arrange<'a>(layers: &'a [Layer], canvas: &Canvas) -> Option<Vec<Strip<'a>>> {
    let mut strips: Vec<Strip<'_>> = layers.iter().map(|layer| Strip::of(layer, canvas)).collect::<Option<_>>()?;
    strips.sort_by_key(|strip| strip.top);
    for below in 1..strips.len() {
        let above = &strips[below - 1];
        let bottom = above.top + i64::from(above.image.height);
        match strips[below].top - bottom {
            _ if above.image.is_bilevel() != strips[below].image.is_bilevel() => return None,
            ..-1 => return None,
            -1..=1 => strips[below].top = bottom,
            _ => {}
        }
    }
    Some(strips)
}

impl<'a> Strip<'a> {
    fn of(layer: &'a Layer, canvas: &Canvas) -> Option<Self> {
        let image = match (&layer.paint, &layer.mask) {
            _ if layer.opacity < 1.0 => return None,
            (Paint::Image(image), None) if !image.has_holes() => image,
            (Paint::Color(color), Some(Mask { image, is_stencil: true })) if color.iter().all(|&it| it < DARK) => image,
            _ => return None,
        };
        let to_canvas = canvas.to_image(layer, image).inverse();
        let [left, top] = [to_canvas.origin.x, to_canvas.origin.y].map(f64::round);
        let is_in_place = |(x, y): (u32, u32)| {
            let (x, y) = (f64::from(x), f64::from(y));
            to_canvas.apply(Point::new(x, y)).distance(Point::new(left + x, top + y)) <= LEEWAY
        };
        let is_aligned =
            [(image.width, 0), (0, image.height), (image.width, image.height)].into_iter().all(is_in_place);
        is_aligned.then_some(Self { layer, image, left: i64::from(left as i32), top: i64::from(top as i32) })
    }
}

pub(super) fn push_rows(strips: &[Strip<'_>], canvas: &Canvas, sink: &mut RowSink<'_>) -> Result<()> {
    for strip in strips {
        sink.push_blank((strip.top.clamp(0, canvas.height.into()) as u32).saturating_sub(sink.row()))?;
        let parts = sink.parts().as_stored();
        let mut shifter = Shifter { strip, canvas, sink, y: strip.top, changes: Vec::new(), bytes: Vec::new() };
        parts.decode(strip.image.height, &mut shifter, |rows| strip.image.decode(rows))?;
    }
    sink.push_blank(canvas.height - sink.row())
}

/// Moves a strip's rows to their place, and cuts off what does not show.
struct Shifter<'a, 'b> {
    strip: &'a Strip<'a>,
    canvas: &'a Canvas,
    sink: &'a mut RowSink<'b>,
    /// The canvas's row for the strip's next.
    y: i64,
    changes: Vec<u32>,
    bytes: Vec<u8>,
}

impl Shifter<'_, '_> {
    /// Steps down a row, and gives the columns that show of it, if it is on the canvas.
    fn next_span(&mut self) -> Option<Range<u32>> {
        self.y += 1;
        let y = u32::try_from(self.y - 1).ok().filter(|&y| y < self.canvas.height)?;
        let (clip, left) = (self.canvas.span(y, &self.canvas.to_paper, self.strip.layer.clip), self.strip.left);
        let inside = |x: i64| x.clamp(clip.start.into(), clip.end.into()) as u32;
        Some(inside(left)..inside(left + i64::from(self.strip.image.width)))
    }
}

impl ScanlineSink for Shifter<'_, '_> {
    fn push(&mut self, line: Scanline<'_>) -> Result<()> {
        let Some(span) = self.next_span() else { return Ok(()) };
        let (left, width) = (self.strip.left, self.canvas.width);
        if span == (0..width) && left == 0 && self.strip.image.width == width {
            return self.sink.push(line);
        }
        let (size, pixels) = match line {
            Scanline::Runs(changes) => {
                let shift = |x: u32| (i64::from(x) + left).clamp(span.start.into(), span.end.into()) as u32;
                let runs = changes.as_chunks::<2>().0.iter().map(|run| run.map(shift));
                self.changes.clear();
                self.changes.extend(runs.filter(|[start, end]| start < end).flatten());
                return self.sink.push(Scanline::Runs(&self.changes));
            }
            Scanline::Grey(levels) => (1, levels),
            Scanline::Rgb(pixels) => (3, pixels.as_flattened()),
            Scanline::Rgba(pixels) => (4, pixels.as_flattened()),
        };
        self.bytes.clear();
        self.bytes.resize(width as usize * size, u8::MAX);
        if !span.is_empty() {
            let (from, len) = ((i64::from(span.start) - left) as usize * size, span.len() * size);
            self.bytes[span.start as usize * size..][..len].copy_from_slice(&pixels[from..][..len]);
        }
        self.sink.push(match size {
            1 => Scanline::Grey(&self.bytes),
            3 => Scanline::Rgb(self.bytes.as_chunks().0),
            _ => Scanline::Rgba(self.bytes.as_chunks().0),
        })
    }

    fn push_blank(&mut self, count: u32) -> Result<()> {
        let shown = (0..count).filter_map(|_| self.next_span()).count();
        self.sink.push_blank(shown as u32)
    }

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}
