//! IGES 5.3. The directory comes before the parameters, so those wait in a temporary file.

use std::fs::File;
use std::io::{self, Seek, Write};

use super::buffer::{Buffer, Decimals, push_integer, push_real};
use super::cad::{Layer, Pen, anticlockwise, for_each_curve};
use crate::geometry::{Accepts, Curve, Ellipse, Ink, LineStyle, Point, Shape, Sheet, Sink, Units, spline};

const ARC: u64 = 100;
const CONIC: u64 = 104;
const POINTS: u64 = 106;
const LINE: u64 = 110;
const POINT: u64 = 116;
const MATRIX: u64 = 124;
const SPLINE: u64 = 126;
/// The form of a conic that is an ellipse.
const ELLIPSE: u64 = 1;
/// The forms of a list of points.
const OPEN_PATH: u64 = 11;
const CLOSED_PATH: u64 = 63;
/// Lineweights are in hundredths of a millimetre on paper, up to this.
const HEAVIEST: u64 = 211;
/// A line's number has seven columns.
const MOST_LINES: u64 = 9_999_999;
const LEVELS_PER_INK: u64 = 10;
const TEXT_COLUMNS: usize = 72;
const PARAMETER_COLUMNS: usize = 64;

pub(super) struct Iges<W> {
    out: Buffer<W>,
    parameters: Buffer<File>,
    decimals: Decimals,
    /// The lines so far in the global, directory and parameter sections.
    counts: [u64; 3],
    /// Each ink has its own levels, from this one on.
    first_level: u64,
    /// The parameters of the entity in hand, each followed by a comma.
    fields: Vec<u8>,
}

/// Appends `value` flush right in `columns`.
fn column<W: Write>(out: &mut Buffer<W>, value: u64, columns: usize) -> &mut Buffer<W> {
    let digits = value.checked_ilog10().map_or(1, |log| log as usize + 1);
    out.raw(&[b' '; 8][..columns.saturating_sub(digits)]).integer(value)
}

fn padded<'a, W: Write>(out: &'a mut Buffer<W>, text: &[u8], columns: usize) -> &'a mut Buffer<W> {
    out.raw(text).raw(&[b' '; TEXT_COLUMNS][..columns - text.len()])
}

fn end_line<W: Write>(out: &mut Buffer<W>, section: &str, number: u64) {
    column(out.text(section), number, 7).text("\n");
}

/// Breaks `fields` after commas into lines of at most `columns`.
fn lines(mut fields: &[u8], columns: usize) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let fits = |head: &[u8]| head.iter().rposition(|&byte| byte == b',').map_or(columns, |comma| comma + 1);
        let end = if fields.len() <= columns { fields.len() } else { fits(&fields[..columns]) };
        fields.split_off(..end).filter(|line| !line.is_empty())
    })
}

impl<W: Write> Iges<W> {
    pub(super) fn new(out: W) -> io::Result<Self> {
        let (out, parameters) = (Buffer::new(out), Buffer::new(crate::error::temporary_file()?));
        Ok(Self { out, parameters, decimals: Decimals::default(), counts: [0; 3], first_level: 0, fields: Vec::new() })
    }

    fn integer(&mut self, value: u64) -> &mut Self {
        push_integer(&mut self.fields, value);
        self.fields.push(b',');
        self
    }

    fn real(&mut self, value: f64) -> &mut Self {
        push_real(&mut self.fields, value, self.decimals);
        self.fields.push(b',');
        self
    }

    fn point(&mut self, at: Point) -> &mut Self {
        self.real(at.x).real(at.y)
    }

    /// Writes the entity whose parameters are in hand.
    fn entity(&mut self, kind: u64, form: u64, pen: Pen) -> io::Result<()> {
        self.fields.pop();
        self.fields.push(b';');
        let [_, entry, first] = self.counts.map(|count| count + 1);
        for line in lines(&self.fields, PARAMETER_COLUMNS) {
            self.counts[2] += 1;
            end_line(column(padded(&mut self.parameters, line, PARAMETER_COLUMNS), entry, 8), "P", self.counts[2]);
        }
        self.fields.clear();
        self.counts[1] += 2;
        let weight = pen.width_mm.map_or(0, |mm| ((mm * 100.0).round() as u64).clamp(1, HEAVIEST));
        let font = pen.line_type.map_or(1, |line_type| match line_type.style {
            LineStyle::Dashed => 2,
            LineStyle::Phantom => 3,
            LineStyle::Centre => 4,
            LineStyle::Dotted => 5,
        });
        // A conic is turned and moved by the matrix just before it.
        let matrix: u64 = if kind == CONIC { entry - 2 } else { 0 };
        [kind, first, 0, font, self.first_level + pen.layer as u64, 0, matrix, 0]
            .into_iter()
            .for_each(|field| _ = column(&mut self.out, field, 8));
        end_line(self.out.text("00000000"), "D", entry);
        [kind, weight, 0, self.counts[2] + 1 - first, form].into_iter().for_each(|it| _ = column(&mut self.out, it, 8));
        end_line(column(padded(&mut self.out, b"", 24), 0, 8), "D", entry + 1);
        if self.counts[1].max(self.counts[2]) > MOST_LINES {
            return Err(io::Error::other("the result is too large for IGES, which numbers its lines in seven digits"));
        }
        self.parameters.check()
    }

    /// In its own axes, and anticlockwise.
    fn ellipse(&mut self, ellipse: &Ellipse, pen: Pen) -> io::Result<()> {
        let (way, [long, short], centre) = (ellipse.axes()[0].unit(), ellipse.radii(), ellipse.centre);
        let decimals = std::mem::replace(&mut self.decimals, Decimals::new(12));
        self.integer(MATRIX);
        [way.x, -way.y, 0.0, centre.x, way.y, way.x, 0.0, centre.y, 0.0, 0.0, 1.0, 0.0]
            .into_iter()
            .for_each(|it| _ = self.real(it));
        self.entity(MATRIX, 0, Pen::on(pen.layer))?;
        let first = ellipse.start + ellipse.sweep.min(0.0);
        let ends = [first, if ellipse.is_whole() { first } else { first + ellipse.sweep.abs() }];
        self.integer(CONIC)
            .real(short / long)
            .real(0.0)
            .real(long / short)
            .real(0.0)
            .real(0.0)
            .real(-long * short)
            .real(0.0);
        ends.into_iter().for_each(|t| _ = self.point(Point::new(long * t.cos(), short * t.sin())));
        self.decimals = decimals;
        self.entity(CONIC, ELLIPSE, pen)
    }

    fn curve(&mut self, curve: &Curve, pen: Pen) -> io::Result<()> {
        match *curve {
            Curve::Circle { centre, radius } => {
                let start = Point::new(centre.x + radius, centre.y);
                self.integer(ARC).real(0.0).point(centre).point(start).point(start).entity(ARC, 0, pen)
            }
            Curve::Polyline { ref vertices, closed } if vertices.iter().all(|vertex| vertex.bulge == 0.0) => {
                self.integer(POINTS).integer(1).integer((vertices.len() + usize::from(closed)) as u64).real(0.0);
                curve.flatten(1.0, |at| _ = self.point(at));
                self.entity(POINTS, if closed { CLOSED_PATH } else { OPEN_PATH }, pen)
            }
            Curve::Ellipse(ellipse) => self.ellipse(&ellipse, pen),
            Curve::Spline { ref control } => {
                let spans = control.len() - 3;
                // The degree, and that it is planar, open, polynomial and not periodic.
                [SPLINE, control.len() as u64 - 1, 3, 1, 0, 1, 0].into_iter().for_each(|it| _ = self.integer(it));
                let knots = (0..spans + 7).map(|index| spline::knot(index, spans));
                knots.chain(control.iter().map(|_| 1.0)).for_each(|it| _ = self.real(it));
                control.iter().for_each(|&at| _ = self.point(at).real(0.0));
                [0.0, spans as f64, 0.0, 0.0, 1.0].into_iter().for_each(|it| _ = self.real(it));
                self.entity(SPLINE, 0, pen)
            }
            _ => curve.segments().try_for_each(|segment| match segment.arc().map(anticlockwise) {
                Some(arc) => {
                    self.integer(ARC).real(0.0).point(arc.centre()).point(arc.start).point(arc.end);
                    self.entity(ARC, 0, pen)
                }
                None => {
                    self.integer(LINE).point(segment.start).real(0.0).point(segment.end).real(0.0);
                    self.entity(LINE, 0, pen)
                }
            }),
        }
    }
}

impl<W: Write> Sink for Iges<W> {
    fn accepts(&self) -> Accepts {
        Accepts { text: false, ..Accepts::ALL }
    }

    fn begin(&mut self, sheet: &Sheet) -> io::Result<()> {
        // An arc's two ends must be equally far from its centre.
        self.decimals = Decimals::for_pixel(sheet.pixel_size).more(3);
        end_line(padded(&mut self.out, b"Traced from a scan by runvec", TEXT_COLUMNS), "S", 1);
        let (flag, name, mm) = if sheet.units == Some(Units::In) { (1, "4HINCH", 25.4) } else { (2, "2HMM", 1.0) };
        let corners = [sheet.bounds.min, sheet.bounds.max];
        let furthest = corners.iter().map(|at| at.x.abs().max(at.y.abs())).fold(0.0, f64::max);
        // The dates are fixed, so that one scan always gives the same bytes.
        let (date, heaviest) = ("15H19700101.000000", HEAVIEST as f64 / 100.0 / mm);
        write!(self.fields, "1H,,1H;,6Hrunvec,10Hrunvec.igs,6Hrunvec,6Hrunvec,32,38,6,308,15,6Hrunvec,1.0,")?;
        write!(self.fields, "{flag},{name},{HEAVIEST},{heaviest:.4},{date},")?;
        self.real(sheet.pixel_size * 1e-3).real(furthest);
        write!(self.fields, ",,11,0,{date};")?;
        for line in lines(&self.fields, TEXT_COLUMNS) {
            self.counts[0] += 1;
            end_line(padded(&mut self.out, line, TEXT_COLUMNS), "G", self.counts[0]);
        }
        self.fields.clear();
        self.out.check()
    }

    fn ink(&mut self, _: &Ink) -> io::Result<()> {
        self.first_level += LEVELS_PER_INK;
        Ok(())
    }

    fn shape(&mut self, shape: Shape<'_>) -> io::Result<()> {
        if let Shape::Dot(dot) = shape {
            self.integer(POINT).point(dot.at).real(0.0).integer(0).entity(POINT, 0, Pen::on(Layer::Lines))?;
        }
        for_each_curve(shape, |curve, pen| self.curve(curve, pen))?;
        self.out.check()
    }

    fn finish(&mut self) -> io::Result<()> {
        let parameters = self.parameters.flush()?;
        parameters.rewind()?;
        io::copy(parameters, self.out.flush()?)?;
        let [global, directory, parameters] = self.counts;
        let totals = format!("S{:7}G{global:7}D{directory:7}P{parameters:7}", 1);
        end_line(padded(&mut self.out, totals.as_bytes(), TEXT_COLUMNS), "T", 1);
        self.out.flush().map(drop)
    }
}
