//! Paints a scene on white, a band at a time.

use rustc_hash::FxHashMap;
use tiny_skia::{
    BlendMode, Color, FilterQuality, IntRect, Paint, Pattern, Pixmap, PixmapPaint, Rect, SpreadMode, Stroke, Transform,
};

use super::super::canvas::Canvas;
use super::super::coat::{Coat, mix, times};
use super::super::layer::{Layer, Matrix, UNIT_SQUARE, grown, image_of};
use super::mark::{Group, Kind, Mark, Mask, Outline, Style, Tiling, around};
use super::shading::Shading;
use super::{contained, paths};
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Point};
use crate::input::sink::{Parts, RowSink};
use crate::limits;
use crate::raster::scanline::{Rgba, Scanline};

/// A long path is stroked anew for each band, so bands are as high as this many pixels allow, up to that many rows.
const BAND_PIXELS: u32 = 1 << 20;
const MOST_ROWS: u32 = 256;
/// Pixels. A viewer draws no line thinner than one; at this width, each of its columns has a pixel that is dark.
const THINNEST: f64 = 1.5;
/// Pixels. The rasterizer overflows on a larger path.
const LARGEST: f64 = 6e7;
/// Pixels along a side. A smaller repeat of a pattern is painted once and copied.
const SMALL_REPEAT: f64 = 128.0;
/// Pixels that groups, images and patterns may paint for one band, where a path counts as that many.
const MOST_WORK: u64 = if cfg!(fuzzing) { 1 << 22 } else { 1 << 32 };
const PATH_WORK: u64 = 256;

pub(super) fn push_rows(marks: &[Mark], canvas: &Canvas, sink: &mut RowSink<'_>) -> Result<()> {
    let mut painter = Painter { coats: FxHashMap::default(), parts: sink.parts().as_stored(), work: 0, bytes: 0 };
    let (rows, mut row) = ((BAND_PIXELS / canvas.width).clamp(1, MOST_ROWS), Vec::new());
    for top in (0..canvas.height).step_by(rows as usize) {
        let to_paper = Matrix::scaling(1.0, 1.0, Point::new(0.0, top.into())).then(&canvas.to_paper);
        let mut band = Window::new(canvas.width, rows.min(canvas.height - top), to_paper)?;
        band.pixmap.fill(Color::WHITE);
        contained(|| painter.marks(marks, &mut band))?;
        painter.leave_band();
        for pixels in band.pixels().chunks_exact(canvas.width as usize) {
            row.clear();
            row.extend(pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]));
            sink.push(Scanline::Rgb(&row))?;
        }
    }
    Ok(())
}

/// A band, or the part of one that a group covers. Its colours are multiplied by their alpha.
struct Window {
    pixmap: Pixmap,
    to_paper: Matrix,
}

impl Window {
    fn new(width: u32, height: u32, to_paper: Matrix) -> Result<Self> {
        let pixmap = Pixmap::new(width, height).ok_or_else(|| Error::limit("the page is too wide to render"))?;
        Ok(Self { pixmap, to_paper })
    }

    fn pixels(&mut self) -> &mut [Rgba] {
        self.pixmap.data_mut().as_chunks_mut().0
    }

    /// What it shows of the page, and as far beyond as a hairline reaches.
    fn reach(&self) -> Bounds {
        let max = Point::new(self.pixmap.width().into(), self.pixmap.height().into());
        image_of(grown(Bounds { min: Point::default(), max }, THINNEST), &self.to_paper)
    }

    /// The pixels that a mark with these bounds may touch.
    fn part(&self, bounds: Bounds) -> Option<IntRect> {
        let Bounds { min, max } = grown(image_of(bounds, &self.to_paper.inverse()), THINNEST);
        let [width, height] = [self.pixmap.width(), self.pixmap.height()].map(f64::from);
        let [left, top, right, bottom] = [(min.x, width), (min.y, height), (max.x + 1.0, width), (max.y + 1.0, height)]
            .map(|(edge, size)| edge.clamp(0.0, size) as i32);
        IntRect::from_ltrb(left, top, right, bottom)
    }

    /// A clear window on a part of this one.
    fn over(&self, part: IntRect) -> Result<Self> {
        let shift = Matrix::scaling(1.0, 1.0, Point::new(part.x().into(), part.y().into()));
        Self::new(part.width(), part.height(), shift.then(&self.to_paper))
    }

    fn rows_of(&mut self, part: IntRect) -> impl Iterator<Item = &mut [Rgba]> {
        let (width, columns) = (self.pixmap.width() as usize, part.left() as usize..part.right() as usize);
        let rows = self.pixels().chunks_exact_mut(width).skip(part.top() as usize).take(part.height() as usize);
        rows.map(move |row| &mut row[columns.clone()])
    }

    fn transform(&self, to_paper: &Matrix) -> Transform {
        let [a, b, c, d, x, y] = paths::coefficients(&to_paper.then(&self.to_paper.inverse())).map(|it| it as f32);
        Transform::from_row(a, b, c, d, x, y)
    }

    fn path(&mut self, Outline { path, to_paper, style }: &Outline, [red, green, blue, alpha]: Rgba) {
        let (mut paint, transform) = (Paint::default(), self.transform(to_paper));
        paint.set_color_rgba8(red, green, blue, alpha);
        let pixel = (self.to_paper.scale() / to_paper.scale()) as f32;
        match style {
            Style::Stroke(pen) => {
                let widened = || Stroke { width: THINNEST as f32 * pixel, ..Stroke::clone(pen) };
                let pen = if pen.width < THINNEST as f32 * pixel { &widened() } else { &**pen };
                self.pixmap.stroke_path(path, &paint, pen, transform, None);
            }
            &Style::Clip(rule) => {
                self.pixmap.fill_path(path, &Paint { anti_alias: false, ..paint }, rule, transform, None);
            }
            &Style::Fill(rule) => {
                self.pixmap.fill_path(path, &paint, rule, transform, None);
                // Rules are often drawn as thin rectangles.
                let (across, down) = transform.get_scale();
                if (path.bounds().width() * across).min(path.bounds().height() * down) < 1.0 {
                    self.pixmap.stroke_path(path, &paint, &Stroke { width: 0.0, ..Stroke::default() }, transform, None);
                }
            }
        }
    }

    fn shading(&mut self, shading: &Shading) {
        let (width, to_paper) = (self.pixmap.width() as usize, self.to_paper);
        for (index, pixel) in self.pixels().iter_mut().enumerate() {
            let centre = Point::new((index % width) as f64 + 0.5, (index / width) as f64 + 0.5);
            let [red, green, blue, alpha] = shading.at(to_paper.apply(centre));
            pixel
                .iter_mut()
                .zip([red, green, blue, u8::MAX])
                .for_each(|(under, over)| *under = mix(*under, over, alpha));
        }
    }
}

struct Painter<'a> {
    /// The images that are parked, each with whether this band has used it.
    coats: FxHashMap<*const Layer, (Coat<'a>, bool)>,
    parts: Parts<'a>,
    work: u64,
    /// Of the windows that are open.
    bytes: u64,
}

impl<'a> Painter<'a> {
    fn leave_band(&mut self) {
        self.work = 0;
        self.coats.retain(|_, (_, is_used)| std::mem::take(is_used));
    }

    fn charge(&mut self, work: u64) -> Result<()> {
        self.work = self.work.saturating_add(work);
        if self.work > MOST_WORK {
            return Err(Error::limit("the page's groups, images and patterns cover it too many times to render"));
        }
        Ok(())
    }

    fn marks(&mut self, marks: &'a [Mark], window: &mut Window) -> Result<()> {
        let Bounds { min, max } = window.reach();
        let shows = |it: &&Mark| {
            it.bounds.min.y <= max.y && it.bounds.max.y >= min.y && it.bounds.min.x <= max.x && it.bounds.max.x >= min.x
        };
        self.charge(PATH_WORK + marks.len() as u64)?;
        for mark in marks.iter().filter(shows) {
            if let Kind::Path(outline, color) = &mark.kind {
                self.charge(PATH_WORK + outline.path.len() as u64)?;
                if mark.bounds.width().max(mark.bounds.height()) > LARGEST * window.to_paper.scale() {
                    return Err(Error::limit("the page has a pen or a letter that is too large to render"));
                }
                window.path(outline, *color);
            } else if let Some(part) = window.part(mark.bounds) {
                let pixels = u64::from(part.width()) * u64::from(part.height());
                self.charge(PATH_WORK + pixels)?;
                self.bytes += 4 * pixels;
                limits::decoder_memory(self.bytes, "the groups within groups on this page")?;
                self.area(&mark.kind, window, part)?;
                self.bytes -= 4 * pixels;
            }
        }
        Ok(())
    }

    /// Paints on a copy of the part, and lets as much of the change through as a group says. So blend modes within a
    /// group see the page beneath it.
    fn area(&mut self, kind: &'a Kind, window: &mut Window, part: IntRect) -> Result<()> {
        let (mut own, width) = (window.over(part)?, part.width() as usize);
        if let Kind::Group(group) = kind
            && group.blend != BlendMode::SourceOver
        {
            self.marks(&group.marks, &mut own)?;
            let shares = self.shares(group, window, part)?;
            own.pixels().iter_mut().zip(shares).for_each(|(pixel, share)| *pixel = pixel.map(|it| times(it, share)));
            let paint = PixmapPaint { blend_mode: group.blend, ..PixmapPaint::default() };
            window.pixmap.draw_pixmap(part.x(), part.y(), own.pixmap.as_ref(), &paint, Transform::identity(), None);
            return Ok(());
        }
        own.pixels().chunks_exact_mut(width).zip(window.rows_of(part)).for_each(|(own, row)| own.copy_from_slice(row));
        match kind {
            Kind::Group(group) => self.marks(&group.marks, &mut own)?,
            Kind::Layer(layer) => self.layer(layer, &mut own)?,
            Kind::Tiling(tiling) => self.tiling(tiling, &mut own)?,
            Kind::Shading(shading) => own.shading(shading),
            Kind::Path(outline, color) => own.path(outline, *color),
        }
        let shares = if let Kind::Group(group) = kind { self.shares(group, window, part)? } else { Vec::new() };
        for (y, (row, own)) in window.rows_of(part).zip(own.pixels().chunks_exact(width)).enumerate() {
            let Some(shares) = shares.get(y * width..).filter(|shares| !shares.is_empty()) else {
                row.copy_from_slice(own);
                continue;
            };
            for ((under, over), &share) in
                row.iter_mut().zip(own).zip(shares).filter(|((under, over), _)| under != over)
            {
                *under = std::array::from_fn(|channel| mix(under[channel], over[channel], share));
            }
        }
        Ok(())
    }

    /// How much of a group shows at each pixel of a part, out of 255.
    fn shares(&mut self, group: &'a Group, window: &Window, part: IntRect) -> Result<Vec<u8>> {
        let opacity = (group.opacity * 255.0).round() as u8;
        let Some(Mask { marks, backdrop, transfer }) = group.mask.as_deref() else {
            return Ok(vec![opacity; part.width() as usize * part.height() as usize]);
        };
        let mut own = window.over(part)?;
        own.pixels().fill(backdrop.unwrap_or_default());
        self.marks(marks, &mut own)?;
        let lightness = |&[red, green, blue, _]: &Rgba| {
            ((30 * u32::from(red) + 59 * u32::from(green) + 11 * u32::from(blue) + 50) / 100) as u8
        };
        let mut shares: Vec<u8> =
            own.pixels().iter().map(|pixel| if backdrop.is_some() { lightness(pixel) } else { pixel[3] }).collect();
        if let Some(transfer) = transfer {
            transfer.apply_to(&mut shares);
        }
        if opacity < u8::MAX {
            shares.iter_mut().for_each(|share| *share = times(*share, opacity));
        }
        Ok(shares)
    }

    fn layer(&mut self, layer: &'a Layer, window: &mut Window) -> Result<()> {
        let canvas = Canvas { width: window.pixmap.width(), height: window.pixmap.height(), to_paper: window.to_paper };
        let (coat, is_used) = self.coats.entry(layer).or_insert_with(|| (Coat::new(layer), true));
        *is_used = true;
        coat.paint(window.pixels(), 0..canvas.height, &canvas, self.parts)
    }

    fn tiling(&mut self, tiling: &'a Tiling, window: &mut Window) -> Result<()> {
        let lattice = &tiling.lattice;
        let sides = [lattice.x_axis, lattice.y_axis].map(|side| side.length() / window.to_paper.scale());
        if tiling.cell.is_empty() || !lattice.is_regular() {
            return Ok(());
        } else if sides[0].max(sides[1]) > SMALL_REPEAT {
            return self.copies(tiling, window);
        }
        let [width, height] = sides.map(|side| side.round().max(1.0));
        let to_paper = Matrix::scaling(width.recip(), height.recip(), Point::default()).then(lattice);
        let mut repeat = Window::new(width as u32, height as u32, to_paper)?;
        self.copies(tiling, &mut repeat)?;
        let (pixmap, transform) = (repeat.pixmap.as_ref(), window.transform(&to_paper));
        let shader = Pattern::new(pixmap, SpreadMode::Repeat, FilterQuality::Bilinear, 1.0, transform);
        if let Some(all) = Rect::from_xywh(0.0, 0.0, window.pixmap.width() as f32, window.pixmap.height() as f32) {
            let paint = Paint { shader, anti_alias: false, ..Paint::default() };
            window.pixmap.fill_rect(all, &paint, Transform::identity(), None);
        }
        Ok(())
    }

    /// Paints each copy of the cell that reaches into the window.
    fn copies(&mut self, Tiling { cell, lattice }: &'a Tiling, window: &mut Window) -> Result<()> {
        let (back, to_paper) = (lattice.inverse(), window.to_paper);
        let size = Matrix::scaling(window.pixmap.width().into(), window.pixmap.height().into(), Point::default());
        let (own, wanted) = (image_of(around(cell), &back), image_of(UNIT_SQUARE, &size.then(&to_paper).then(&back)));
        let steps = |from: f64, to: f64| from.ceil() as i64..=to.floor() as i64;
        let columns = steps(wanted.min.x - own.max.x, wanted.max.x - own.min.x);
        for row in steps(wanted.min.y - own.max.y, wanted.max.y - own.min.y) {
            self.charge(PATH_WORK)?;
            for column in columns.clone() {
                let shift = lattice.x_axis * column as f64 + lattice.y_axis * row as f64;
                window.to_paper.origin = to_paper.origin + -shift;
                self.marks(cell, window)?;
            }
        }
        window.to_paper = to_paper;
        Ok(())
    }
}
