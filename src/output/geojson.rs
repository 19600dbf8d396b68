//! GeoJSON: one collection, a feature on each line, with its table as the property `layer`.

use std::io::{self, Write};

use super::buffer::{Buffer, Decimals};
use super::features::{Feature, Geometry, Tables, Value};
use crate::geometry::{Accepts, Crs, Curve, FLATNESS_PX, Ink, Point, Shape, Sheet, Sink, Units, hex};

const WGS_84: u32 = 4326;

pub(super) struct GeoJson<W> {
    out: Buffer<W>,
    lengths: Decimals,
    areas: Decimals,
    flatness: f64,
    is_empty: bool,
    tables: Tables,
}

impl<W: Write> GeoJson<W> {
    pub(super) fn new(out: W) -> Self {
        let decimals = Decimals::default();
        Self {
            out: Buffer::new(out),
            lengths: decimals,
            areas: decimals,
            flatness: 0.0,
            is_empty: true,
            tables: Tables::default(),
        }
    }

    fn point(&mut self, at: Point) {
        self.out.text("[").real(at.x, self.lengths).text(",").real(at.y, self.lengths).text("]");
    }

    fn points(&mut self, curve: &Curve) {
        let mut before: &str = "[";
        curve.flatten(self.flatness, |at| {
            self.out.text(std::mem::replace(&mut before, ","));
            self.point(at);
        });
        self.out.text("]");
    }

    fn geometry(&mut self, geometry: Geometry<'_>) -> io::Result<()> {
        match geometry {
            Geometry::Point(at) => {
                self.out.text(r#"{"type":"Point","coordinates":"#);
                self.point(at);
            }
            Geometry::Line(curve) => {
                self.out.text(r#"{"type":"LineString","coordinates":"#);
                self.points(curve);
            }
            Geometry::Polygon(area) => {
                self.out.text(r#"{"type":"Polygon","coordinates":"#);
                area.for_each_ring(|ring| {
                    self.out.text(if ring.is_hole { "," } else { "[" });
                    self.points(&ring.curve);
                    self.out.check()
                })?;
                self.out.text("]");
            }
        }
        self.out.text("}").check()
    }
}

/// Readers take a file that names no system for WGS 84, so the paper has to be named too.
fn system(sheet: &Sheet) -> Option<String> {
    Some(match (&sheet.crs, sheet.units) {
        (Some(Crs { epsg: Some(WGS_84), .. }), _) => return None,
        (Some(Crs { epsg: Some(code), .. }), _) => format!("urn:ogc:def:crs:EPSG::{code}"),
        (Some(Crs { wkt: Some(wkt), .. }), _) => wkt.clone(),
        (_, Some(Units::Mm)) => r#"LOCAL_CS["Paper",UNIT["millimetre",0.001]]"#.into(),
        (_, Some(Units::In)) => r#"LOCAL_CS["Paper",UNIT["inch",0.0254]]"#.into(),
        _ => r#"LOCAL_CS["Undefined Cartesian",UNIT["unknown",1]]"#.into(),
    })
}

impl<W: Write> Sink for GeoJson<W> {
    fn accepts(&self) -> Accepts {
        Accepts::ALL
    }

    fn begin(&mut self, sheet: &Sheet) -> io::Result<()> {
        (self.lengths, self.areas) =
            (Decimals::for_pixel(sheet.pixel_size), Decimals::for_pixel(sheet.pixel_size.powi(2)));
        (self.flatness, self.tables) = (FLATNESS_PX * sheet.pixel_size, Tables::new(sheet));
        self.out.text(r#"{"type":"FeatureCollection","#);
        if let Some(name) = system(sheet) {
            self.out
                .text(r#""crs":{"type":"name","properties":{"name":"#)
                .text(&serde_json::to_string(&name)?)
                .text("}},");
        }
        self.out.text(r#""features":["#).check()
    }

    fn ink(&mut self, ink: &Ink) -> io::Result<()> {
        self.tables.ink = Some(ink.rgb);
        Ok(())
    }

    fn shape(&mut self, shape: Shape<'_>) -> io::Result<()> {
        let Some(Feature { table, geometry, values }) = self.tables.feature(shape) else { return Ok(()) };
        self.out.text(if std::mem::take(&mut self.is_empty) { "\n" } else { ",\n" });
        self.out.text(r#"{"type":"Feature","properties":{"layer":""#).text(table.name()).text("\"");
        for ((name, _), value) in self.tables.columns(table).zip(values) {
            let out = self.out.text(",\"").text(name).text("\":");
            match value {
                Value::Null => out.text("null"),
                Value::Text(text) if text.bytes().all(|byte| byte.is_ascii_alphanumeric()) => {
                    out.text("\"").text(text).text("\"")
                }
                Value::Text(text) => out.text(&serde_json::to_string(text)?),
                Value::Color(rgb) => out.text("\"").text(&hex(rgb)).text("\""),
                Value::Number(number) => out.real(number, Decimals::default()),
                Value::Integer(number) => out.integer(number),
                Value::Length(length) => out.real(length, self.lengths),
                Value::Area(area) => out.real(area, self.areas),
            };
        }
        self.out.text(r#"},"geometry":"#);
        self.geometry(geometry)?;
        self.out.text("}").check()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().map(drop)
    }

    fn finish(&mut self) -> io::Result<()> {
        self.out.text("\n]}\n");
        self.flush()
    }
}
