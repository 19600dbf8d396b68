//! Takes down what the interpreter paints, as marks.

use std::panic::resume_unwind;
use std::sync::Arc;

use hayro_interpret::font::{Glyph, GlyphRun};
use hayro_interpret::hayro_syntax::Pdf;
use hayro_interpret::kurbo::{Affine, BezPath, Rect};
use hayro_interpret::pattern::{Pattern, TilingPattern};
use hayro_interpret::{
    BlendMode, CacheKey, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps, InterpreterCache,
    InterpreterSettings, InterpreterWarning, MaskType, Paint, SoftMask, interpret_page,
};
use rustc_hash::FxHashMap;
use tiny_skia::{FillRule, Path, Stroke};

use super::super::layer::{Layer, Matrix, UNIT_SQUARE, area, contains, image_of, is_level, overlap};
use super::images::Images;
use super::mark::{Group, Kind, Mark, Mask, Outline, Style, Tiling};
use super::shading::Shading;
use super::survey::{self, Survey, WHAT};
use super::{DOTS_PER_MM, Subject, paths};
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Point};
use crate::limits;
use crate::raster::scanline::BLACK;
use crate::warnings::Warnings;

/// Clips, groups, masks, patterns and glyphs within each other.
const MAX_DEPTH: usize = 128;
/// Bytes of a scene: about four million lines.
const MAX_BYTES: usize = if cfg!(fuzzing) { 32 << 20 } else { 1 << 30 };
/// The system is asked for room whenever the scene has doubled from this size.
const FIRST_BYTES: usize = 4 << 20;
/// About what a mark and its path take beside the points. Each step is charged as much, so that a page must end.
const MARK_BYTES: usize = 256;
const EVERYWHERE: Bounds = Bounds { min: Point::new(-1e12, -1e12), max: Point::new(1e12, 1e12) };
/// Millimetres by which a mark may stick out of a clip that was meant to fit it.
const ROUNDING: f64 = 0.02;

pub(super) fn page(subject: &Subject<'_>, warnings: &Warnings) -> Result<Vec<Mark>> {
    let Survey { has_transfer } = survey::page(subject)?;
    // The interpreter has a parser of its own.
    let pdf = Pdf::new(Arc::clone(&subject.file)).ok();
    let page = pdf.as_ref().and_then(|pdf| pdf.pages().get(subject.index));
    let number = subject.page.raw().obj_id().map(|id| id.obj_number);
    let page = page.filter(|page| page.raw().obj_id().map(|id| id.obj_number) == number);
    let page = page.ok_or_else(|| Error::bad_file("the PDF is damaged: the page cannot be found to render it"))?;
    let heard = warnings.clone();
    let warning_sink = Arc::new(move |warning| match warning {
        InterpreterWarning::UnsupportedFont => {
            heard.add("a font of the page cannot be read, so its text may look wrong")
        }
        _ => heard.add("an image or an annotation of the page cannot be read"),
    });
    let (cache, settings) = (InterpreterCache::new(), InterpreterSettings { warning_sink, ..Default::default() });
    let to_dots = Affine::new(paths::coefficients(&subject.to_paper).map(|it| it * DOTS_PER_MM));
    let paper = Rect::new(0.0, 0.0, subject.paper.max.x * DOTS_PER_MM, subject.paper.max.y * DOTS_PER_MM);
    let mut recorder = Recorder {
        images: Images { subject, has_transfer, warnings },
        marks: Vec::new(),
        open: Vec::new(),
        depth: 0,
        bytes: 0,
        granted: FIRST_BYTES,
        known: Known::default(),
    };
    let mut context = Context::new(to_dots, paper, &cache, page.xref(), settings);
    let mut marks = recorder.apart(|recorder| interpret_page(page, &mut context, recorder));
    marks.retain_mut(|mark| {
        clip_layer(mark, subject.paper);
        area(overlap(mark.bounds, subject.paper)) > 0.0
    });
    Ok(marks)
}

struct Recorder<'r> {
    images: Images<'r>,
    /// Those since the last clip or group began.
    marks: Vec<Mark>,
    open: Vec<Open>,
    /// How many of `open` belong to an outer drawing, or stand for one.
    depth: usize,
    bytes: usize,
    granted: usize,
    known: Known,
}

/// What is recorded once and then shared, by the interpreter's keys.
#[derive(Default)]
struct Known {
    glyphs: FxHashMap<u128, Option<(Arc<Path>, Affine)>>,
    masks: FxHashMap<u128, Arc<Mask>>,
    cells: FxHashMap<(u128, bool), Arc<Vec<Mark>>>,
    shadings: FxHashMap<u128, Arc<Shading>>,
    pen: Arc<Stroke>,
}

/// A clip or a group that has begun. Until it ends, the group holds the marks before it.
struct Open {
    group: Group,
    /// From the unit square, for a clip that is a parallelogram.
    frame: Option<Matrix>,
}

/// Stops the interpreter, without the message of a panic.
fn or_stop<T>(outcome: Result<T>) -> T {
    outcome.unwrap_or_else(|error| resume_unwind(Box::new(error)))
}

fn clip_layer(mark: &mut Mark, clip: Bounds) {
    if let Kind::Layer(layer) = &mut mark.kind {
        layer.clip = overlap(layer.clip, clip);
        mark.bounds = layer.shown();
    }
}

/// Whether a clip to a parallelogram takes nothing from the mark, once a layer has taken the clip over.
fn fits(mark: &mut Mark, frame: &Matrix) -> bool {
    let (around, back) = (image_of(UNIT_SQUARE, frame), frame.inverse());
    if is_level(frame) {
        clip_layer(mark, around);
        return contains(around, mark.bounds, ROUNDING) || area(mark.bounds) == 0.0;
    }
    let within = match &mark.kind {
        Kind::Layer(layer) => image_of(UNIT_SQUARE, &layer.to_paper.then(&back)),
        _ => image_of(mark.bounds, &back),
    };
    contains(UNIT_SQUARE, within, ROUNDING / frame.x_axis.length().max(frame.y_axis.length()))
}

impl Recorder<'_> {
    fn charge(&mut self, bytes: usize) {
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes > MAX_BYTES {
            or_stop(Err(Error::limit(format!("{WHAT} takes more than the limit of {} MiB", MAX_BYTES >> 20))))
        } else if self.bytes > self.granted {
            // A list that doubles is held twice for a moment.
            self.granted = 2 * self.bytes;
            or_stop(limits::whole_page(2 * self.bytes as u64, WHAT));
        }
    }

    fn begin(&mut self, group: Group, frame: Option<Matrix>) {
        self.charge(MARK_BYTES);
        if self.open.len() == MAX_DEPTH {
            or_stop(Err(Error::limit(format!("the page has clips, groups or patterns over {MAX_DEPTH} deep"))))
        }
        self.open.push(Open { group: Group { marks: std::mem::take(&mut self.marks), ..group }, frame });
    }

    /// The innermost clip or group, with its own marks.
    fn take_open(&mut self) -> Option<Open> {
        let mut open = self.open.pop()?;
        std::mem::swap(&mut open.group.marks, &mut self.marks);
        Some(open)
    }

    fn end(&mut self) {
        let Some(Some(Open { mut group, frame })) = (self.open.len() > self.depth).then(|| self.take_open()) else {
            return;
        };
        if frame.is_some_and(|frame| group.marks.iter_mut().all(|mark| fits(mark, &frame))) {
            group.mask = None;
        }
        self.add(group);
    }

    fn add(&mut self, group: Group) {
        if group.is_idle() {
            self.marks.extend(group.marks.into_iter().filter(|mark| area(mark.bounds) > 0.0));
        } else {
            self.marks.extend(group.into_mark());
        }
    }

    /// The marks of a drawing of its own, which can neither leave a clip open nor close another's.
    fn apart(&mut self, draw: impl FnOnce(&mut Self)) -> Vec<Mark> {
        self.begin(Group::new(Vec::new(), None), None);
        let outer = std::mem::replace(&mut self.depth, self.open.len());
        draw(self);
        while self.open.len() > self.depth {
            self.end();
        }
        self.depth = outer;
        self.take_open().map(|open| open.group.marks).unwrap_or_default()
    }

    fn soft_mask(&mut self, mask: &SoftMask<'_>) -> Arc<Mask> {
        if let Some(known) = self.known.masks.get(&mask.cache_key()) {
            return Arc::clone(known);
        }
        let own = Arc::new(Mask {
            marks: self.apart(|recorder| mask.interpret(recorder)),
            backdrop: (mask.mask_type() == MaskType::Luminosity).then(|| mask.background_color().to_rgba().to_rgba8()),
            transfer: mask.transfer_function().cloned(),
        });
        self.known.masks.insert(mask.cache_key(), Arc::clone(&own));
        own
    }

    fn tiling(&mut self, pattern: &TilingPattern<'_>, is_stroke: bool) -> Tiling {
        let key = (pattern.cache_key(), is_stroke);
        let cell = self.known.cells.get(&key).cloned().unwrap_or_else(|| {
            Arc::new(self.apart(|recorder| _ = pattern.interpret(recorder, pattern.matrix, is_stroke)))
        });
        self.known.cells.insert(key, Arc::clone(&cell));
        let steps = Affine::scale_non_uniform(pattern.x_step.into(), pattern.y_step.into());
        Tiling { cell, lattice: paths::to_paper(pattern.matrix * steps) }
    }

    /// Lets a pattern through a shape.
    fn pattern(&mut self, pattern: &Pattern<'_>, shape: Mark, is_stroke: bool) {
        self.begin(Group::new(Vec::new(), Some(Mask::of(shape))), None);
        match pattern {
            Pattern::Tiling(pattern) => {
                let kind = Kind::Tiling(Box::new(self.tiling(pattern, is_stroke)));
                self.add(Group {
                    opacity: pattern.opacity,
                    ..Group::new(vec![Mark { bounds: EVERYWHERE, kind }], None)
                });
            }
            Pattern::Shading(pattern) => {
                let shading = self.known.shadings.get(&pattern.cache_key()).cloned().unwrap_or_else(|| {
                    let (shading, bytes) = Shading::new(pattern);
                    self.charge(bytes);
                    Arc::new(shading)
                });
                self.known.shadings.insert(pattern.cache_key(), Arc::clone(&shading));
                let clip = pattern.shading.clip_path.as_ref().map(|path| clip_mask(path, FillRule::Winding));
                self.add(Group::new(vec![Mark { bounds: EVERYWHERE, kind: Kind::Shading(shading) }], clip));
            }
        }
        self.end();
    }

    fn outline(&mut self, outline: Option<Outline>, props: &DrawProps<'_>) {
        let own = outline.as_ref().filter(|it| Arc::strong_count(&it.path) == 1);
        self.charge(MARK_BYTES + own.map_or(0, |it| 2 * size_of_val(it.path.points())));
        let Some(outline) = outline.filter(|it| it.to_paper.is_regular()) else { return };
        let is_blended = props.soft_mask.is_some() || props.blend_mode != BlendMode::Normal;
        if is_blended {
            self.push_transparency_group(1.0, props.soft_mask.clone(), props.blend_mode);
        }
        let (bounds, is_stroke) = (outline.bounds(), matches!(outline.style, Style::Stroke(_)));
        match &props.paint {
            Paint::Color(color) => match color.to_rgba().to_rgba8() {
                [.., 0] => {}
                color => self.marks.push(Mark { bounds, kind: Kind::Path(outline, color) }),
            },
            Paint::Pattern(pattern) => {
                self.pattern(pattern, Mark { bounds, kind: Kind::Path(outline, BLACK) }, is_stroke)
            }
        }
        if is_blended {
            self.end();
        }
    }
}

fn clip_mask(path: &BezPath, rule: FillRule) -> Arc<Mask> {
    let outline = Outline::new(path, Affine::IDENTITY, Style::Clip(rule));
    let marks = Vec::from_iter(outline.map(|it| Mark { bounds: it.bounds(), kind: Kind::Path(it, BLACK) }));
    Arc::new(Mask { marks, backdrop: None, transfer: None })
}

impl<'a> Device<'a> for Recorder<'_> {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        if let DrawMode::Fill(rule) | DrawMode::FillAndStroke(rule, _) = mode {
            self.outline(Outline::new(path, props.transform, Style::Fill(paths::rule(*rule))), &props);
        }
        if let DrawMode::Stroke(stated) | DrawMode::FillAndStroke(_, stated) = mode {
            let pen = paths::pen(stated, props.transform);
            if pen != *self.known.pen {
                self.charge(size_of::<Stroke>() + size_of_val(&stated.dash_array[..]));
                self.known.pen = Arc::new(pen);
            }
            self.outline(Outline::new(path, props.transform, Style::Stroke(Arc::clone(&self.known.pen))), &props);
        }
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        for glyph in run.glyphs() {
            match (&**glyph, mode) {
                (_, DrawMode::Invisible) => {}
                (Glyph::Outline(shape), DrawMode::Fill(_)) => {
                    let known = self.known.glyphs.entry(shape.identifier().cache_key());
                    let outline =
                        known.or_insert_with(|| paths::convert(&shape.outline())).clone().map(|(path, shift)| {
                            let to_paper = paths::to_paper(props.transform * glyph.transform() * shift);
                            Outline { path, to_paper, style: Style::Fill(FillRule::Winding) }
                        });
                    self.outline(outline, &props);
                }
                (Glyph::Outline(shape), _) => {
                    self.draw_path(&(glyph.transform() * shape.outline()), props.clone(), mode)
                }
                (Glyph::Type3(drawing), _) => {
                    let marks =
                        self.apart(|it| drawing.interpret(it, props.transform, glyph.transform(), &props.paint));
                    self.marks.extend(marks);
                }
            }
        }
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        let to_paper =
            paths::to_paper(props.transform * Affine::scale_non_uniform(image.width().into(), image.height().into()));
        if !to_paper.is_regular() {
            return;
        }
        let (layer, pattern) = or_stop(match &image {
            Image::Stencil(stencil) => self.images.stencil(stencil),
            Image::Raster(raster) => self.images.raster(raster).map(|layer| (layer, None)),
        });
        let layer = Layer { to_paper, clip: EVERYWHERE, ..layer };
        self.charge(MARK_BYTES + size_of::<Layer>() + layer.images().map(|it| it.bytes_held()).sum::<usize>());
        let mark = Mark { bounds: layer.shown(), kind: Kind::Layer(Box::new(layer)) };
        match pattern {
            Some(pattern) => self.pattern(&pattern, mark, false),
            None => self.marks.push(mark),
        }
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.charge(size_of_val(clip.path.elements()) / 2);
        let mask = clip_mask(&clip.path, paths::rule(clip.fill));
        self.begin(Group::new(Vec::new(), Some(mask)), paths::as_parallelogram(&clip.path));
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<SoftMask<'a>>, blend: BlendMode) {
        let mask = mask.map(|mask| self.soft_mask(&mask));
        self.begin(Group { marks: Vec::new(), mask, opacity, blend: paths::blend(blend) }, None);
    }

    fn pop_clip(&mut self) {
        self.end();
    }

    fn pop_transparency_group(&mut self) {
        self.end();
    }
}
