//! What surrounds each pixel: the paper's level, the ink's, and the roughness.
//!
//! Every window is a square, every cell lies symmetrically about the sheet's middle, and the sheet is padded alike on
//! all sides. So a sheet that is turned or mirrored gives the same planes, turned or mirrored.

use multiversion::multiversion;

use super::dips::{crests, dots};
use super::grain::Floor;
use super::scale::Scale;
use super::window::{Blur, Extreme, History, Window};
use crate::error::Result;
use crate::geometry::ASSUMED_DPI;
use crate::limits;

/// Millimetres: half the width of the widest stroke that is found however pale it is.
const PAPER_RADIUS_MM: f64 = 0.8;
/// Millimetres: half the width of a fine line, and as far as the blur of a solid's edge reaches.
const FINE_RADIUS_MM: f64 = 0.35;
/// Pixels at 300 dpi: as far as the blur of a line's edge reaches. It grows with the root of the resolution, since the
/// lens has a part in it, and so has the pixel.
const INK_RADIUS: f64 = 2.0;
/// The same for half the side of a cell, which holds a dot of a printed screen.
const CELL_RADIUS: f64 = 3.0;
/// Pixels from the middle of a hairline to its paper.
const CREST_REACH: usize = 2;

/// One row of each plane.
pub(super) struct Surroundings<'a> {
    pub(super) levels: &'a [u8],
    pub(super) blurred: &'a [u8],
    /// The sheet without its strokes, and without only the fine ones: closings, which keep shading and sharp edges.
    pub(super) background: &'a [u8],
    pub(super) fine_background: &'a [u8],
    /// Within the blur of a line.
    pub(super) darkest: &'a [u8],
    pub(super) lightest: &'a [u8],
    /// The sheet without the narrow gaps between its strokes.
    pub(super) without_gaps: &'a [u8],
    /// Within the width of a stroke.
    pub(super) darkest_near: &'a [u8],
    /// How much darker than both sides the middle of a hairline is.
    pub(super) crest: &'a [u8],
    /// The two sides of a step in the background, both its level where there is none. Small light spots are no step.
    pub(super) low_side: &'a [u8],
    pub(super) high_side: &'a [u8],
    /// The depth of the dots that are all around, and of any unevenness at all.
    pub(super) grain: &'a [u8],
    pub(super) mottle: &'a [u8],
}

#[derive(Debug, Clone, Copy)]
struct Radii {
    paper: usize,
    fine: usize,
    ink: usize,
    /// A whole side, and odd, so that some padding makes the cells symmetrical.
    cell: usize,
}

/// Holds about 280 rows at 300 dpi, and trails its input by 81.
#[derive(Debug)]
pub(super) struct Planes {
    radii: Radii,
    lag: usize,
    /// Pixels before the sheet, across and down, and as many after it.
    padding: [usize; 2],
    /// Rows taken so far, with the padding.
    taken: usize,
    scratch: Vec<u8>,
    crests: Vec<u8>,
    levels: History,
    blurred: History,
    background: History,
    low_side: History,
    blur: Blur,
    closing: [Window; 2],
    fine_closing: [Window; 2],
    opening: [Window; 2],
    darkest: History,
    lightest: Window,
    darkest_near: Window,
    sides: [Window; 2],
    grain: Floor,
    mottle: Floor,
}

impl Planes {
    pub(super) fn new(size: [u32; 2], scale: Scale) -> Result<Self> {
        let [paper, fine] = [PAPER_RADIUS_MM, FINE_RADIUS_MM].map(|mm| scale.pixels(mm).max(2) as usize);
        let [ink, cell] =
            [INK_RADIUS, CELL_RADIUS].map(|px| (px * (scale.dpi / ASSUMED_DPI).max(1.0).sqrt()).round() as usize);
        let radii @ Radii { cell, .. } = Radii { paper, fine, ink, cell: 2 * cell + 1 };
        let closed = 1 + 2 * paper;
        let lag = closed + Floor::lag(cell).max(3 * fine);
        let padding =
            size.map(|side| (lag..).find(|padding| (side as usize + 2 * padding).is_multiple_of(cell)).unwrap_or(lag));
        let width = size[0] as usize + 2 * padding[0];
        limits::decoder_memory(5 * lag as u64 * width as u64, "a sheet this wide, without a fixed --threshold,")?;
        let pair = |first: Extreme, then: Extreme, radii: [usize; 2]| {
            [Window::new(first, radii[0]), Window::new(then, radii[1])]
        };
        Ok(Self {
            radii,
            lag,
            padding,
            taken: 0,
            scratch: Vec::new(),
            crests: Vec::new(),
            levels: History::new(lag + CREST_REACH),
            blurred: History::new(2 * fine),
            background: History::new(lag - closed),
            low_side: History::new(2 * fine),
            blur: Blur::default(),
            closing: pair(Extreme::Lightest, Extreme::Darkest, [paper; 2]),
            fine_closing: pair(Extreme::Lightest, Extreme::Darkest, [fine; 2]),
            opening: pair(Extreme::Darkest, Extreme::Lightest, [ink; 2]),
            darkest: History::new(ink),
            lightest: Window::new(Extreme::Lightest, ink),
            darkest_near: Window::new(Extreme::Darkest, paper),
            sides: pair(Extreme::Darkest, Extreme::Lightest, [fine, 2 * fine]),
            grain: Floor::new(width, cell),
            mottle: Floor::new(width, cell),
        })
    }

    /// Takes a row, and gives the surroundings of the one that has become known, if any has.
    pub(super) fn push(&mut self, row: &[u8]) -> Option<Surroundings<'_>> {
        self.scratch.clear();
        self.scratch.resize(self.padding[0], row[0]);
        self.scratch.extend_from_slice(row);
        self.scratch.resize(row.len() + 2 * self.padding[0], row[row.len() - 1]);
        self.levels.push(&self.scratch);
        while self.taken < self.padding[1] {
            self.advance();
        }
        self.advance()
    }

    /// How often the last row must be repeated for every row to come out.
    pub(super) fn lag(&self) -> usize {
        self.lag
    }

    /// Each plane is fed as late as it can be, so that all come out for the same row.
    fn advance(&mut self) -> Option<Surroundings<'_>> {
        let (Radii { paper, fine, ink, cell }, lag, levels) = (self.radii, self.lag, &self.levels);
        let y = |ago: usize| self.taken as isize - ago as isize;
        let three = |ago: usize| [ago + 1, ago, ago - 1].map(|ago| levels.ago(ago));

        // The closing seeks out the lightest pixels. The blur keeps it off grain, and off the halo beside a line.
        let [lighten, darken] = &mut self.closing;
        self.background.push(darken.push(lighten.push(self.blur.of(three(1)))));
        let background = |ago: usize| self.background.ago(ago - 1 - 2 * paper);
        self.blurred.push(self.blur.of(three(lag - 2 * fine)));
        let [lighten, darken] = &mut self.fine_closing;
        let fine_background = darken.push(lighten.push(self.blurred.ago(0)));
        let [darken, lighten] = &mut self.opening;
        self.darkest.push(darken.push(levels.ago(lag - 2 * ink)));
        let without_gaps = lighten.push(self.darkest.ago(0));
        let [darken, lighten] = &mut self.sides;
        self.low_side.push(darken.push(background(lag - 3 * fine)));
        let high_side = lighten.push(self.low_side.ago(0));

        let ago = lag - Floor::lag(cell);
        dots(levels, ago, ink, &mut self.scratch);
        let grain = self.grain.push(y(ago), &self.scratch);
        subtract(background(ago), self.blur.of(three(ago)), &mut self.scratch);
        let mottle = self.mottle.push(y(ago), &self.scratch);
        let (lightest, darkest_near) =
            (self.lightest.push(levels.ago(lag - ink)), self.darkest_near.push(levels.ago(lag - paper)));

        crests(levels, lag, CREST_REACH, &mut self.crests);

        self.taken += 1;
        let sheet = self.padding[0]..grain.len() - self.padding[0];
        (self.taken > self.padding[1] + lag).then(|| Surroundings {
            levels: &levels.ago(lag)[sheet.clone()],
            blurred: &self.blurred.ago(2 * fine)[sheet.clone()],
            background: &background(lag)[sheet.clone()],
            fine_background: &fine_background[sheet.clone()],
            darkest: &self.darkest.ago(ink)[sheet.clone()],
            lightest: &lightest[sheet.clone()],
            without_gaps: &without_gaps[sheet.clone()],
            darkest_near: &darkest_near[sheet.clone()],
            crest: &self.crests[sheet.clone()],
            low_side: &self.low_side.ago(2 * fine)[sheet.clone()],
            high_side: &high_side[sheet.clone()],
            grain: &grain[sheet.clone()],
            mottle: &mottle[sheet.clone()],
        })
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn subtract(from: &[u8], less: &[u8], result: &mut [u8]) {
    result
        .iter_mut()
        .zip(from.iter().zip(less))
        .for_each(|(result, (from, &less))| *result = from.saturating_sub(less));
}
