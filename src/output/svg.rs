//! SVG at true size. Its y runs down from the top-left corner of the sheet.

use std::io::{self, Write};

use super::buffer::{Buffer, Decimals};
use super::cad::{Layer, LayerNames};
use crate::geometry::{Accepts, Curve, Ellipse, Ink, Point, Shape, Sheet, Sink, Text, hex, spline};

pub(super) struct Svg<W> {
    out: Buffer<W>,
    decimals: Decimals,
    top_left: Point,
    layers: LayerNames,
    /// The colour of the ink in hand.
    paint: String,
}

impl<W: Write> Svg<W> {
    pub(super) fn new(out: W) -> Self {
        Self {
            out: Buffer::new(out),
            decimals: Decimals::default(),
            top_left: Point::default(),
            layers: LayerNames::new(None),
            paint: "black".to_owned(),
        }
    }

    fn attribute(&mut self, name: &str, value: f64) -> &mut Self {
        self.out.text(" ").text(name).text("=\"").real(value, self.decimals).text("\"");
        self
    }

    fn end_on(&mut self, layer: Layer) {
        let hidden = if layer == Layer::LetteringRead { " display=\"none\"" } else { "" };
        self.out.text(hidden).text(" class=\"").text(self.layers.get(layer)).text("\"/>\n");
    }

    fn fill_and_end_on(&mut self, layer: Layer) {
        self.out.text(" fill=\"").text(&self.paint).text("\" stroke=\"none\"");
        self.end_on(layer);
    }

    fn open_group(&mut self) {
        self.out.text("<g fill=\"none\" fill-rule=\"evenodd\" stroke=\"").text(&self.paint);
        self.out.text("\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n");
    }

    fn text(&mut self, text: &Text) {
        /// The height of a capital in common fonts, as a share of their size.
        const CAP_HEIGHT: f64 = 0.72;
        self.out.text("<text transform=\"translate(");
        self.point(text.at);
        self.out
            .text(") rotate(")
            .real(-text.angle_degrees, Decimals::default())
            .text(")\" font-family=\"sans-serif\"");
        self.attribute("font-size", text.height / CAP_HEIGHT).attribute("textLength", text.width);
        self.out
            .text(" lengthAdjust=\"spacingAndGlyphs\" fill=\"")
            .text(&self.paint)
            .text("\" stroke=\"none\" class=\"");
        let string = text.string.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        self.out.text(self.layers.get(Layer::Text)).text("\">").text(&string).text("</text>\n");
    }

    fn point(&mut self, at: Point) {
        self.out.real(at.x - self.top_left.x, self.decimals).text(" ").real(self.top_left.y - at.y, self.decimals);
    }

    fn circle(&mut self, centre: Point, radius: f64) {
        let (x, y) = (centre.x - self.top_left.x, self.top_left.y - centre.y);
        self.out.text("<circle");
        self.attribute("cx", x).attribute("cy", y).attribute("r", radius);
    }

    /// In thirds, since the centre of an arc near half a turn follows only roughly from its ends.
    fn ellipse(&mut self, ellipse: &Ellipse) {
        let ([long, short], fine) = (ellipse.radii(), self.decimals.more(3));
        let turn = -ellipse.axes()[0].angle().to_degrees();
        self.out.text("M");
        self.point(ellipse.point(ellipse.start));
        for third in [1.0, 2.0, 3.0] {
            self.out.text("A").real(long, fine).text(" ").real(short, fine).text(" ").real(turn, Decimals::new(6));
            self.out.text(if ellipse.sweep > 0.0 { " 0 0 " } else { " 0 1 " });
            self.point(ellipse.point(ellipse.start + ellipse.sweep * third / 3.0));
        }
        self.out.text(if ellipse.is_whole() { "Z" } else { "" });
    }

    /// Each span is a Bézier curve, which four of its points determine.
    fn spline(&mut self, control: &[Point]) {
        self.out.text("M");
        self.point(control[0]);
        for span in 0..control.len() - 3 {
            let [start, one, two, end] =
                [0.0, 1.0, 2.0, 3.0].map(|third| spline::point(control, span as f64 + third / 3.0));
            let handle = |from: Point, near: Point, far: Point, to: Point| {
                from + near.minus(from) * 3.0 + far.minus(from) * -1.5 + to.minus(from) * (1.0 / 3.0)
            };
            for (before, at) in [("C", handle(start, one, two, end)), (" ", handle(end, two, one, start)), (" ", end)] {
                self.out.text(before);
                self.point(at);
            }
        }
    }

    fn path_data(&mut self, curve: &Curve) {
        match curve {
            Curve::Ellipse(ellipse) => return self.ellipse(ellipse),
            Curve::Spline { control } => return self.spline(control),
            _ => {}
        }
        for (index, segment) in curve.segments().enumerate() {
            if index == 0 {
                self.out.text("M");
                self.point(segment.start);
            }
            match segment.arc() {
                None => _ = self.out.text("L"),
                Some(arc) => {
                    // Near a half circle the centre follows from the radius only roughly, so that gets more places.
                    let (radius, fine) = (arc.radius(), self.decimals.more(3));
                    self.out.text("A").real(radius, fine).text(" ").real(radius, fine);
                    self.out.text(if arc.bulge.abs() > 1.0 { " 0 1" } else { " 0 0" });
                    self.out.text(if arc.bulge > 0.0 { " 0 " } else { " 1 " });
                }
            }
            self.point(segment.end);
        }
        if curve.is_closed() {
            self.out.text("Z");
        }
    }
}

impl<W: Write> Sink for Svg<W> {
    fn accepts(&self) -> Accepts {
        Accepts::ALL
    }

    fn begin(&mut self, sheet: &Sheet) -> io::Result<()> {
        self.decimals = Decimals::for_pixel(sheet.pixel_size);
        self.top_left = Point::new(sheet.bounds.min.x, sheet.bounds.max.y);
        let size = [sheet.bounds.width(), sheet.bounds.height()];
        // A map is shown at the size of its paper.
        let (unit, factor): (String, f64) = match sheet.units {
            Some(units) => (units.to_string(), 1.0),
            None => ("mm".into(), sheet.pixels_to_paper.scale() / sheet.pixel_size),
        };
        self.out.text("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\"");
        for (name, length) in [(" width=\"", size[0]), (" height=\"", size[1])] {
            self.out.text(name).real(length * factor, Decimals::default()).text(&unit).text("\"");
        }
        self.out.text(" viewBox=\"0 0 ").real(size[0], self.decimals).text(" ").real(size[1], self.decimals);
        self.out.text("\">\n");
        self.open_group();
        self.out.check()
    }

    fn ink(&mut self, ink: &Ink) -> io::Result<()> {
        (self.layers, self.paint) = (LayerNames::new(Some(ink)), ink.hex());
        self.out.text("</g>\n");
        self.open_group();
        self.out.check()
    }

    fn shape(&mut self, shape: Shape<'_>) -> io::Result<()> {
        match shape {
            Shape::Stroke(stroke) => {
                if let Curve::Circle { centre, radius } = stroke.curve {
                    self.circle(centre, radius);
                } else {
                    self.out.text("<path d=\"");
                    self.path_data(&stroke.curve);
                    self.out.text("\"");
                }
                if let Some(line_type) = stroke.line_type {
                    for (index, length) in line_type.pattern().enumerate() {
                        self.out
                            .text(if index == 0 { " stroke-dasharray=\"" } else { " " })
                            .real(length, self.decimals);
                    }
                    self.out.text("\"");
                }
                self.attribute("stroke-width", stroke.width).end_on(Layer::Lines.unless(stroke.role));
            }
            Shape::Dot(dot) => {
                self.circle(dot.at, dot.diameter / 2.0);
                self.fill_and_end_on(Layer::Lines);
            }
            Shape::Area(area) | Shape::Parcel(area) => {
                self.out.text("<path d=\"");
                area.for_each_ring(|ring| {
                    self.path_data(&ring.curve);
                    self.out.check()
                })?;
                if let Shape::Area(_) = shape {
                    self.out.text("\"");
                    self.fill_and_end_on(Layer::Areas.unless(area.outline.role));
                } else {
                    let (paint, opacity) = area.wash.map_or(("green".to_owned(), "0.1"), |wash| (hex(wash), "0.5"));
                    self.out
                        .text("\" fill=\"")
                        .text(&paint)
                        .text("\" fill-opacity=\"")
                        .text(opacity)
                        .text("\" stroke=\"none\"");
                    self.end_on(Layer::Parcels);
                }
            }
            Shape::Text(text) => self.text(text),
            Shape::Ring(_) | Shape::Node(_) | Shape::Bridge(_) | Shape::Nested(_) => {}
        }
        self.out.check()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().map(drop)
    }

    fn finish(&mut self) -> io::Result<()> {
        self.out.text("</g>\n</svg>\n");
        self.flush()
    }
}
