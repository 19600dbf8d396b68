//! A sheet to draw on, at 300 dpi, in pixels with y up: the coordinates that the result will have.

use std::f64::consts::TAU;
use std::io::Cursor;

use runvec::{Accepts, Input, Options, Point, Preset, Units};

use crate::found::Found;

pub type Xy = (f64, f64);

pub struct Canvas {
    width: usize,
    height: usize,
    ink: Vec<bool>,
}

pub fn point((x, y): Xy) -> Point {
    Point::new(x, y)
}

pub fn polar(centre: Xy, radius: f64, angle: f64) -> Xy {
    (centre.0 + radius * angle.cos(), centre.1 + radius * angle.sin())
}

pub fn to_segment(at: Xy, from: Xy, to: Xy) -> f64 {
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let t = (((at.0 - from.0) * dx + (at.1 - from.1) * dy) / (dx * dx + dy * dy + 1e-12)).clamp(0.0, 1.0);
    (at.0 - from.0 - t * dx).hypot(at.1 - from.1 - t * dy)
}

impl Canvas {
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, height, ink: vec![false; width * height] }
    }

    /// Sets the pixels within `margin` of the box round `near` whose centres are `inside`.
    pub fn paint(&mut self, near: &[Xy], margin: f64, ink: bool, mut inside: impl FnMut(Xy) -> bool) -> &mut Self {
        let span = |axis: fn(&Xy) -> f64, size: usize| {
            let (low, high) =
                near.iter().map(axis).fold((f64::MAX, f64::MIN), |(low, high), v| (low.min(v), high.max(v)));
            (low - margin) as usize..size.min((high + margin + 1.0) as usize)
        };
        for y in span(|at| at.1, self.height) {
            for x in span(|at| at.0, self.width) {
                if inside((x as f64 + 0.5, y as f64 + 0.5)) {
                    self.ink[y * self.width + x] = ink;
                }
            }
        }
        self
    }

    pub fn path(&mut self, points: &[Xy], pen: f64) -> &mut Self {
        for pair in points.windows(2) {
            self.paint(pair, pen, true, |at| to_segment(at, pair[0], pair[1]) < pen / 2.0);
        }
        self
    }

    pub fn line(&mut self, from: Xy, to: Xy, pen: f64) -> &mut Self {
        self.path(&[from, to], pen)
    }

    pub fn arc(&mut self, centre: Xy, radius: f64, start: f64, sweep: f64, pen: f64) -> &mut Self {
        let points: Vec<Xy> =
            (0..=180).map(|step| polar(centre, radius, start + sweep * f64::from(step) / 180.0)).collect();
        self.path(&points, pen)
    }

    pub fn circle(&mut self, centre: Xy, radius: f64, pen: f64) -> &mut Self {
        self.arc(centre, radius, 0.0, TAU, pen)
    }

    pub fn disc(&mut self, centre: Xy, radius: f64, ink: bool) -> &mut Self {
        self.paint(&[centre], radius, ink, |at| point(at).distance(point(centre)) < radius)
    }

    /// A convex polygon, anticlockwise.
    pub fn fill(&mut self, corners: &[Xy], ink: bool) -> &mut Self {
        let sides = || corners.iter().zip(corners.iter().cycle().skip(1));
        self.paint(corners, 1.0, ink, |at| {
            sides().all(|(a, b)| (b.0 - a.0) * (at.1 - a.1) > (b.1 - a.1) * (at.0 - a.0))
        })
    }

    pub fn block(&mut self, (left, bottom): Xy, (right, top): Xy, ink: bool) -> &mut Self {
        self.fill(&[(left, bottom), (right, bottom), (right, top), (left, top)], ink)
    }

    pub fn has_ink_near(&self, at: Xy, reach: f64) -> bool {
        let span = |middle: f64, size: usize| (middle - reach) as usize..size.min((middle + reach + 1.0) as usize);
        let is_near = |x: usize, y: usize| (x as f64 + 0.5 - at.0).hypot(y as f64 + 0.5 - at.1) <= reach;
        span(at.1, self.height).any(|y| span(at.0, self.width).any(|x| self.ink[y * self.width + x] && is_near(x, y)))
    }

    /// The ink that is further than `reach` from any of the other's.
    pub fn beyond(&self, other: &Self, reach: f64) -> Vec<Xy> {
        let inked = (0..self.ink.len()).filter(|&index| self.ink[index]);
        let centres = inked.map(|index| ((index % self.width) as f64 + 0.5, (index / self.width) as f64 + 0.5));
        centres.filter(|&at| !other.has_ink_near(at, reach)).collect()
    }

    /// Asserts that a plot of the result neither loses nor invents ink.
    #[track_caller]
    pub fn assert_plotted_by(&self, found: &Found) {
        let plot = found.plot(self.width, self.height);
        assert_eq!([self.beyond(&plot, 3.0), plot.beyond(self, 2.5)], [[]; 2], "lost and invented");
    }

    /// For a sink that knows only lines, arcs and polylines.
    pub fn convert(&self, adjust: impl FnOnce(&mut Options)) -> Found {
        self.convert_for(Found::default(), adjust)
    }

    /// For a sink that takes ellipses, splines and line types too.
    pub fn convert_in_full(&self, adjust: impl FnOnce(&mut Options)) -> Found {
        let mut accepts = Accepts::default();
        (accepts.line_types, accepts.ellipses, accepts.splines) = (true, true, true);
        self.convert_for(Found { accepts, ..Found::default() }, adjust)
    }

    fn convert_for(&self, mut found: Found, adjust: impl FnOnce(&mut Options)) -> Found {
        let mut pbm = format!("P4 {} {}\n", self.width, self.height).into_bytes();
        for byte in self.ink.chunks(self.width).rev().flat_map(|row| row.chunks(8)) {
            pbm.push(byte.iter().enumerate().map(|(bit, &ink)| u8::from(ink) << (7 - bit)).sum());
        }
        let mut options = Options::default();
        (options.dpi, options.units) = (Some(300.0), Units::Px);
        adjust(&mut options);
        runvec::convert(Input::from_reader(Cursor::new(pbm), "canvas"), &options, &mut found).unwrap();
        found.assert_nodes_match_strokes();
        found
    }

    pub fn trace(&self, preset: Preset) -> Found {
        self.convert(|options| options.preset = preset)
    }
}
