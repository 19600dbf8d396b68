//! What was traced in, shapes out: pixels become millimetres or map coordinates, and rings become areas. The holes of
//! an open area wait in a temporary file, and so do all shapes if the sheet is to be turned.

mod crop;
mod deskew;
mod frame;
mod nesting;
mod wash;

use std::io;

use crate::error::{Error, Result};
use crate::geometry::{
    Area, Bridge, Curve, Dot, Georef, Ink, Look, Node, Orientation, PagePlace, Phrase, Pixels, Px, Ring, Role, Shape,
    Sheet, Sink, Stroke, Text, Traced, Units,
};
use crate::raster::swatches::Swatches;
use crate::warnings::Warnings;
pub use crop::Crop;
pub(crate) use crop::kept_rings;
use deskew::Deskewer;
use frame::Frame;
use nesting::Nesting;

/// A stroke shorter than this, in pixels, would print as a point, which CAD programs reject as a line.
const SHORTEST_STROKE_PX: f64 = 0.01;

/// The nodes of each ink are numbered from a multiple of this.
const NODES_PER_INK: u64 = 1 << 44;

/// What the user chose about size.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct PlaceOptions {
    pub(crate) units: Units,
    /// The N of 1:N.
    pub(crate) scale: f64,
    /// Whether every shape has the role of the drawing.
    pub(crate) plain: bool,
    pub(crate) deskew: bool,
    pub(crate) has_text: bool,
}

/// The grid that was traced. Its pixels are square.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Raster {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) dpi: f64,
    /// Traced pixels per stored pixel, in x and y: 1 unless the file's two resolutions differ.
    pub(crate) stretch: [f64; 2],
    pub(crate) orientation: Orientation,
    pub(crate) place: Option<PagePlace>,
    /// In pixels.
    pub(crate) tolerance: f64,
}

/// How many shapes of each kind a run found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Counts {
    /// Strokes that are one straight line.
    pub lines: u64,
    /// Strokes that are one arc.
    pub arcs: u64,
    /// Strokes that are a circle.
    pub circles: u64,
    /// Strokes that are several lines and arcs.
    pub polylines: u64,
    /// Strokes that are an ellipse, or an arc of one.
    pub ellipses: u64,
    /// Strokes that are a spline.
    pub splines: u64,
    /// Strokes with a line type. They are counted by their curve too.
    pub dashed_lines: u64,
    /// Strokes that are hatching. They are counted by their curve too.
    pub hatch_lines: u64,
    /// Filled areas.
    pub areas: u64,
    /// Holes in filled areas.
    pub holes: u64,
    /// Specks too small to have a shape.
    pub dots: u64,
    /// Gaps that strokes were led across.
    pub bridges: u64,
    /// Parcel polygons.
    pub parcels: u64,
    /// Words of lettering. Their strokes, areas and holes are counted above too.
    pub words: u64,
    /// Strings that were read.
    pub texts: u64,
    /// Faces of the map that are too small or too narrow for a parcel, or are filled with ink.
    pub faces_left_out: u64,
}

/// Turns each [`Traced`] into [`Shape`]s. It begins the sink, and the caller flushes and finishes it.
pub(crate) struct Placer {
    sheet: Sheet,
    pixel_mm: f64,
    frame: Frame,
    /// For the rings of the drawing, and for those of letters, whose regions have names of their own.
    nestings: [Nesting; 2],
    is_plain: bool,
    /// Where parcels learn their wash.
    pub(crate) swatches: Option<Swatches>,
    /// That of the next stroke or parcel.
    label: Option<String>,
    first_node: u64,
    /// Has all the shapes until the end, if the sheet is to be turned.
    deskewer: Option<Deskewer>,
    raster: Raster,
    /// How far a stroke may then be moved to be snapped, in px.
    leeway: f64,
    counts: Counts,
    /// Scratch space.
    holes: Vec<Ring>,
}

impl Placer {
    pub(crate) fn new(
        name: &str,
        raster: &Raster,
        georef: Option<Georef>,
        options: &PlaceOptions,
        warnings: &Warnings,
    ) -> Result<Self> {
        if let (true, Some(Georef { source, .. })) = (options.deskew, &georef) {
            return Err(Error::usage(format!(
                "--deskew would move the map off its place ({source}); leave it out, or add --no-georef"
            )));
        }
        let sheet = frame::sheet(name, raster, georef, options, warnings)?;
        Ok(Self {
            pixel_mm: sheet.pixels_to_paper.scale(),
            frame: Frame::new(&sheet, raster),
            nestings: Default::default(),
            is_plain: options.plain,
            swatches: None,
            label: None,
            first_node: 0,
            deskewer: options.deskew.then(|| Deskewer::new([raster.width, raster.height])),
            raster: *raster,
            leeway: 0.0,
            counts: Counts::default(),
            holes: Vec::new(),
            sheet,
        })
    }

    pub(crate) fn sheet(&self) -> &Sheet {
        &self.sheet
    }

    pub(crate) fn counts(&self) -> Counts {
        self.counts
    }

    /// By how many pixels a stroke may be snapped.
    pub(crate) fn set_leeway(&mut self, leeway: f64) {
        self.leeway = leeway;
    }

    /// Before the sink begins.
    pub(crate) fn set_inks(&mut self, inks: Vec<Ink>) {
        self.sheet.inks = inks;
    }

    /// The shapes that follow are of the ink with this index.
    pub(crate) fn enter_ink(&mut self, index: usize, sink: &mut dyn Sink) -> io::Result<()> {
        if let Some(deskewer) = &mut self.deskewer {
            deskewer.enter_ink(index);
            return Ok(());
        }
        (self.first_node, self.nestings) = (index as u64 * NODES_PER_INK, Default::default());
        sink.ink(&self.sheet.inks[index])
    }

    /// Whether the sink begins only at the end, when the sheet's turn is known.
    pub(crate) fn is_holding(&self) -> bool {
        self.deskewer.is_some()
    }

    pub(crate) fn begin(&self, sink: &mut dyn Sink) -> io::Result<()> {
        if self.is_holding() { Ok(()) } else { sink.begin(&self.sheet) }
    }

    pub(crate) fn push(&mut self, traced: &Traced, role: Role, sink: &mut dyn Sink) -> io::Result<()> {
        if let Some(deskewer) = &mut self.deskewer {
            return deskewer.push(traced, role);
        }
        let (nesting, role) = (usize::from(role.is_lettering()), if self.is_plain { Role::Drawing } else { role });
        match *traced {
            Traced::Stroke { ref curve, look, nodes } => self.stroke(curve, look, nodes, role, sink),
            Traced::Node { id, at, degree } => {
                sink.shape(Shape::Node(&Node { id: self.first_node + id, at: self.frame.point(at), degree, role }))
            }
            Traced::Dot { at, diameter } => {
                self.counts.dots += 1;
                sink.shape(Shape::Dot(&Dot { at: self.frame.point(at), diameter: diameter * self.sheet.pixel_size }))
            }
            Traced::Bridge { from, to } => {
                self.counts.bridges += 1;
                sink.shape(Shape::Bridge(&Bridge { from: self.frame.point(from), to: self.frame.point(to) }))
            }
            Traced::Ring { ref curve, is_hole, inside, outside } => {
                *if is_hole { &mut self.counts.holes } else { &mut self.counts.areas } += 1;
                let ring = Ring { role, ..self.frame.ring(curve, is_hole) };
                sink.shape(Shape::Ring(&ring))?;
                self.nestings[nesting].close(&ring, inside, outside, sink)?;
                self.frame.recycle(ring.curve);
                Ok(())
            }
            Traced::RegionsJoined { kept, absorbed } => self.nestings[nesting].join(kept, absorbed),
            Traced::Solid { ref curve } => self.solid(curve, sink),
            Traced::Parcel { ref rings } => self.parcel(rings, sink),
            Traced::Label(ref label) => {
                self.label = Some(label.clone());
                Ok(())
            }
            Traced::Text(ref phrase) => self.text(phrase, sink),
        }
    }

    /// Delivers what was still held back.
    pub(crate) fn finish(&mut self, sink: &mut dyn Sink) -> io::Result<()> {
        if let Some(deskewer) = self.deskewer.take() {
            if let Some(turn) = deskewer.turn() {
                frame::turn_back(&mut self.sheet, &self.raster, turn);
                self.frame = Frame::new(&self.sheet, &self.raster);
            }
            self.begin(sink)?;
            for (ink, part) in deskewer.into_parts() {
                ink.map_or(Ok(()), |index| self.enter_ink(index, sink))?;
                part.replay(self.leeway, |traced, role| self.push(traced, role, sink))?;
            }
        }
        Ok(())
    }

    fn parcel(&mut self, rings: &[Vec<Px>], sink: &mut dyn Sink) -> io::Result<()> {
        let wash =
            self.swatches.as_ref().map_or(Ok(None), |swatches| wash::wash(rings, swatches, self.raster.stretch))?;
        let outline = self.frame.polygon(&rings[0], false);
        self.holes.extend(rings[1..].iter().map(|hole| self.frame.polygon(hole, true)));
        self.counts.parcels += 1;
        let label = self.label.take();
        sink.shape(Shape::Parcel(&Area { label: label.as_deref(), wash, ..Area::with_holes(&outline, &self.holes) }))?;
        self.holes.drain(..).chain([outline]).for_each(|ring| self.frame.recycle(ring.curve));
        Ok(())
    }

    fn text(&mut self, phrase: &Phrase, sink: &mut dyn Sink) -> io::Result<()> {
        let [at, end, _, top] = phrase.corners().map(|corner| self.frame.point(corner));
        self.counts.texts += 1;
        sink.shape(Shape::Text(&Text {
            string: phrase.string.clone(),
            at,
            angle_degrees: end.minus(at).angle().to_degrees().rem_euclid(360.0),
            width: at.distance(end),
            height: at.distance(top),
            confidence: phrase.confidence,
        }))
    }

    fn stroke(
        &mut self,
        curve: &Curve<Pixels>,
        Look { width, line_type, is_hatching }: Look,
        nodes: Option<[u64; 2]>,
        role: Role,
        sink: &mut dyn Sink,
    ) -> io::Result<()> {
        let label = self.label.take();
        if curve.has_segments()
            && !curve.segments().any(|segment| segment.start.distance(segment.end) >= SHORTEST_STROKE_PX)
        {
            return Ok(());
        }
        let curve = self.frame.curve(curve);
        *match curve {
            Curve::Line { .. } => &mut self.counts.lines,
            Curve::Arc(_) => &mut self.counts.arcs,
            Curve::Circle { .. } => &mut self.counts.circles,
            Curve::Polyline { .. } => &mut self.counts.polylines,
            Curve::Ellipse(_) => &mut self.counts.ellipses,
            Curve::Spline { .. } => &mut self.counts.splines,
        } += 1;
        let role = if is_hatching && !self.is_plain { Role::Hatching } else { role };
        self.counts.dashed_lines += u64::from(line_type.is_some());
        self.counts.hatch_lines += u64::from(role == Role::Hatching);
        let line_type = line_type.map(|line_type| line_type.scaled(self.sheet.pixel_size));
        let stroke = Stroke {
            curve,
            width: width * self.sheet.pixel_size,
            pen_mm: width * self.pixel_mm,
            nodes: nodes.map(|nodes| nodes.map(|id| self.first_node + id)),
            line_type,
            label,
            role,
        };
        sink.shape(Shape::Stroke(&stroke))?;
        self.frame.recycle(stroke.curve);
        Ok(())
    }

    fn solid(&mut self, curve: &Curve<Pixels>, sink: &mut dyn Sink) -> io::Result<()> {
        self.counts.areas += 1;
        let ring = self.frame.ring(curve, false);
        sink.shape(Shape::Ring(&ring))?;
        sink.shape(Shape::Area(&Area::with_holes(&ring, &Vec::new())))?;
        self.frame.recycle(ring.curve);
        Ok(())
    }
}
