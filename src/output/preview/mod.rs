//! One web page with the vectors over the scan, written as the rows and shapes go by.
//!
//! The page carries the scan as rows of runs, from which its script paints whatever is in view at whatever scale.
//! So nothing is held here but the two blocks being filled. `data.js` reads what this file writes.

mod blocks;

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::geometry::{
    Affine, Bounds, Curve, Doubt, Pixels, Placed, Point, Px, Ring, Role, Shape, Sheet, Stroke, Text, Vector,
};
use blocks::Blocks;

const HEAD: &str = concat!(include_str!("page.html"), "<style>\n", include_str!("style.css"), "</style>\n");
const SCRIPT: &str = concat!(
    "<script>\n'use strict';\n",
    include_str!("data.js"),
    include_str!("scan.js"),
    include_str!("shapes.js"),
    include_str!("difference.js"),
    include_str!("view.js"),
    include_str!("panel.js"),
    "</script>\n"
);

/// How closely ellipses and splines are followed, in px.
const ACCURACY: f64 = 0.1;

/// The first number of a record, in the order of `KINDS` in `data.js`.
#[derive(Clone, Copy)]
enum Kind {
    Line,
    Arc,
    Circle,
    Polyline,
    Area,
    Hole,
    Dot,
    Parcel,
    Enclave,
    LooseEnd,
    Bridge,
    Ellipse,
    Spline,
    Dashed,
    /// The dashes of the record before, each as the first number of a vertex.
    Pattern,
    Hatch,
    Letter,
    /// The outline of a letter, and a hole in it.
    Glyph,
    Counter,
    Doubt,
    /// The box of a string that was read.
    Text,
    /// The string of the text, stroke or parcel before: each UTF-16 unit as the first number of a vertex.
    Says,
}

/// The second number of a record.
#[derive(Clone, Copy)]
enum Form {
    Open,
    Closed,
    /// One vertex, with the radius in place of its bulge.
    Round,
}

pub(crate) struct Preview<W> {
    out: W,
    scan: Blocks,
    shapes: Blocks,
    size: [u32; 2],
    to_pixels: Affine<Placed, Pixels>,
    /// The same, for a sheet that is warped too.
    locate: Box<dyn Fn(Point) -> Px>,
    /// What the page is told of the sheet.
    about: Value,
}

impl<W: Write> Preview<W> {
    pub(crate) fn new(mut out: W) -> io::Result<Self> {
        out.write_all(HEAD.as_bytes())?;
        Ok(Self {
            out,
            scan: Blocks::new("scan"),
            shapes: Blocks::new("shapes"),
            size: [0; 2],
            to_pixels: Affine::scaling(1.0, 1.0, Px::default()),
            locate: Box::new(|_| Px::default()),
            about: json!({}),
        })
    }

    pub(crate) fn set_width(&mut self, width: u32) {
        self.size[0] = width;
    }

    pub(crate) fn set_sheet(&mut self, sheet: &Sheet) {
        let matrix = |by: &Affine| [by.x_axis.x, by.x_axis.y, by.y_axis.x, by.y_axis.y, by.origin.x, by.origin.y];
        (self.to_pixels, self.locate) = (sheet.from_pixels.inverse(), Box::new(sheet.to_pixels()));
        self.about = json!({
            "name": sheet.name,
            "paperMm": sheet.paper_mm,
            "units": sheet.units.map(|units| units.to_string()),
            "crs": sheet.crs.as_ref().map(ToString::to_string),
            "toResult": matrix(&sheet.from_pixels),
            "toPaper": matrix(&sheet.pixels_to_paper),
        });
    }

    /// A row is its number of changes, then the distance of each from the one before.
    pub(crate) fn row(&mut self, changes: &[u32]) -> io::Result<()> {
        self.size[1] += 1;
        self.scan.whole(changes.len() as u32);
        let mut last: u32 = 0;
        changes.iter().for_each(|&x| self.scan.whole(x - std::mem::replace(&mut last, x)));
        self.scan.write_if_full(&mut self.out)
    }

    pub(crate) fn shape(&mut self, shape: Shape<'_>) -> io::Result<()> {
        match shape {
            Shape::Stroke(stroke) => self.stroke(stroke),
            Shape::Ring(ring) => {
                let kinds =
                    if ring.role.is_lettering() { [Kind::Glyph, Kind::Counter] } else { [Kind::Area, Kind::Hole] };
                self.record(kinds[usize::from(ring.is_hole)], &ring.curve, ring.area)
            }
            Shape::Parcel(parcel) => {
                let mut outline = Some((Kind::Parcel, parcel.area));
                parcel.for_each_ring(|ring: &Ring| {
                    let (kind, area) = outline.take().unwrap_or((Kind::Enclave, ring.area));
                    self.record(kind, &ring.curve, area)?;
                    self.says(parcel.label.filter(|_| !ring.is_hole));
                    Ok(())
                })
            }
            Shape::Dot(dot) => self.record(Kind::Dot, &disc(dot.at, dot.diameter), dot.diameter),
            Shape::Node(node) if node.degree == 1 && !node.role.is_lettering() => {
                self.record(Kind::LooseEnd, &disc(node.at, 0.0), 0.0)
            }
            Shape::Bridge(gap) => self.record(Kind::Bridge, &Curve::Line { start: gap.from, end: gap.to }, 0.0),
            Shape::Text(text) => self.text(text),
            Shape::Node(_) | Shape::Area(_) | Shape::Nested(_) => Ok(()),
        }
    }

    fn stroke(&mut self, stroke: &Stroke) -> io::Result<()> {
        let kind = match stroke.curve {
            _ if stroke.role.is_lettering() => Kind::Letter,
            _ if stroke.role == Role::Hatching => Kind::Hatch,
            _ if stroke.line_type.is_some() => Kind::Dashed,
            Curve::Line { .. } => Kind::Line,
            Curve::Arc(_) => Kind::Arc,
            Curve::Circle { .. } => Kind::Circle,
            Curve::Ellipse(_) => Kind::Ellipse,
            Curve::Spline { .. } => Kind::Spline,
            _ => Kind::Polyline,
        };
        self.record(kind, &stroke.curve, stroke.pen_mm)?;
        self.says(stroke.label.as_deref());
        if let Some(line_type) = stroke.line_type.map(|it| it.scaled(self.to_pixels.scale())) {
            self.head(Kind::Pattern, Form::Open, line_type.pattern().count(), [0.0; 2]);
            line_type.pattern().for_each(|length| self.shapes.reals([length, 0.0, 0.0]));
        }
        Ok(())
    }

    fn text(&mut self, text: &Text) -> io::Result<()> {
        let up = Vector::from_angle(text.angle_degrees.to_radians()).perpendicular() * text.height;
        self.head(Kind::Text, Form::Closed, 4, [text.width, text.confidence]);
        for at in [text.at, text.end(), text.end() + up, text.at + up].map(&self.locate) {
            self.shapes.reals([at.x, at.y, 0.0]);
        }
        self.says(Some(&text.string));
        self.shapes.write_if_full(&mut self.out)
    }

    fn says(&mut self, string: Option<&str>) {
        let Some(string) = string else { return };
        self.head(Kind::Says, Form::Open, string.encode_utf16().count(), [0.0; 2]);
        string.encode_utf16().for_each(|unit| self.shapes.reals([unit.into(), 0.0, 0.0]));
    }

    /// Its cause stands in place of a length, in the order of `CAUSES` in `panel.js`.
    pub(crate) fn doubt(&mut self, doubt: &Doubt) -> io::Result<()> {
        let Bounds { min: Px { x: left, y: top, .. }, max: Px { x: right, y: bottom, .. } } = doubt.bounds;
        self.head(Kind::Doubt, Form::Closed, 4, [f64::from(doubt.cause as u8), doubt.pixels.into()]);
        self.shapes.reals([left, top, 0.0, right, top, 0.0, right, bottom, 0.0, left, bottom, 0.0]);
        self.shapes.write_if_full(&mut self.out)
    }

    fn head(&mut self, kind: Kind, form: Form, vertices: usize, [length, figure]: [f64; 2]) {
        self.shapes.reals([f64::from(kind as u8), f64::from(form as u8), vertices as f64, length, figure]);
    }

    /// A record is kind, form, number of vertices, length and `figure`, then x, y and bulge of each vertex. Vertices
    /// are in the scan's pixels, where 32 bits are enough; map coordinates would need more.
    fn record(&mut self, kind: Kind, curve: &Curve, figure: f64) -> io::Result<()> {
        let figures = [curve.length(), figure];
        if let Curve::Circle { centre, radius } = *curve {
            let centre = (self.locate)(centre);
            self.head(kind, Form::Round, 1, figures);
            self.shapes.reals([centre.x, centre.y, radius * self.to_pixels.scale()]);
        } else if let Curve::Ellipse(_) | Curve::Spline { .. } = curve {
            let (accuracy, mut count) = (ACCURACY / self.to_pixels.scale(), 0);
            curve.flatten(accuracy, |_| count += 1);
            self.head(kind, Form::Open, count, figures);
            curve.flatten(accuracy, |at| {
                let at = (self.locate)(at);
                self.shapes.reals([at.x, at.y, 0.0]);
            });
        } else {
            let corners = curve.corners();
            let turn = if self.to_pixels.mirrors() { -1.0 } else { 1.0 };
            self.head(kind, if curve.is_closed() { Form::Closed } else { Form::Open }, corners.len(), figures);
            for corner in corners.iter() {
                let at = (self.locate)(corner.at);
                self.shapes.reals([at.x, at.y, corner.bulge * turn]);
            }
        }
        self.shapes.write_if_full(&mut self.out)
    }

    pub(crate) fn finish(mut self, warnings: &[String]) -> io::Result<W> {
        self.scan.write(&mut self.out)?;
        self.shapes.write(&mut self.out)?;
        self.about["size"] = json!(self.size);
        self.about["warnings"] = json!(warnings);
        // Without a `<`, no name can end the element or open a comment in it.
        let about = self.about.to_string().replace('<', "\\u003c");
        self.out.write_all(format!("<script type=\"application/json\" id=\"about\">{about}</script>\n").as_bytes())?;
        self.out.write_all(SCRIPT.as_bytes())?;
        Ok(self.out)
    }
}

fn disc(centre: Point, diameter: f64) -> Curve {
    Curve::Circle { centre, radius: diameter / 2.0 }
}
