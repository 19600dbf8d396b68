//! Tells a negative from the top of a sheet.
//!
//! How dark a sheet is says little: a scanner's margin and a solid block are dark too. What marks a drawing is its
//! lines, so this measures how much thin, continuous line there is of each colour, with broad ground on both sides.

use super::scale::Scale;
use super::tone::{Marks, Tone, on_paper};
use crate::raster::ink_in;
use crate::raster::scanline::over_white;

/// Millimetres across the widest stroke that counts as a line.
const THIN_MM: f64 = 2.5;
/// The ground on each side of a line is at least this many times as wide, which hatching's gaps are not.
const FLANK_RATIO: u32 = 3;
/// Millimetres that a stroke must run before it counts, which dust does not.
const SPECK_MM: f64 = 1.0;
/// Millimetres of line that are evidence, if they are also this many times those of the other colour.
const EVIDENCE_MM: f64 = 5.0;
const EVIDENCE_RATIO: u64 = 2;
/// The share of dark, from the first light line on, below which a sheet is no negative.
const DARK_SHARE: f64 = 0.55;
/// Within a light margin, a negative must be told from a dark part with slots, and from a logo. Its lines are no wider
/// than this many millimetres, together this many times as long as it is wide, and it has this share of the sheet
/// unless there are no dark lines at all.
const FINE_MM: f64 = 0.8;
const FINE_LENGTHS: f64 = 1.5;
const FRAMED_SHARE: f64 = 0.08;
/// Rows with less than this share of dark are blank.
const BLANK_SHARE: f64 = 0.02;
/// Levels: what is as light as this cannot be seen on white.
const INVISIBLE: u8 = 240;
/// Millimetres to look on after the first dark line. Short, since most sheets are positives and a pipe is waiting.
const AFTER_DARK_LINE_MM: f64 = 12.0;
/// Millimetres to look on after the first light line: more than a dark title block with light lettering.
const AFTER_LIGHT_LINE_MM: f64 = 150.0;
/// Millimetres of rows, each at least a third light between its first and last dark, that are paper.
const LIGHT_ROWS_MM: f64 = 35.0;
/// Millimetres after which the decision is made in any case.
const LOOK_AHEAD_MM: f64 = 300.0;
/// Pixels after which it is made too: the held rows of a very wide sheet would fill the disk.
const LOOK_AHEAD_PIXELS: u64 = 1 << 27;
/// Pixels between the columns that watch for lines running along the rows.
const COLUMN_STEP: u32 = 32;
/// Levels between a row's darkest and lightest pixels that are more than grain.
const LEAST_CONTRAST: u8 = 60;

/// Pixels of line in one colour, and the row at which the first was counted.
#[derive(Debug, Clone, Copy, Default)]
struct Evidence {
    length: u64,
    fine_length: u64,
    since: Option<u32>,
}

/// A line's cross-section in one row.
#[derive(Debug, Clone, Copy)]
struct Crossing {
    start: u32,
    end: u32,
    is_dark: bool,
    /// The rows above through which the line has come.
    age: u32,
}

/// The vertical run that a column is in.
#[derive(Debug, Clone, Copy, Default)]
struct Column {
    is_dark: bool,
    len: u32,
    /// Whether the run began on a horizontal run too long for a crossing.
    is_broad: bool,
    len_before: u32,
    /// The run before was a line if this one gets that long.
    confirms_at: Option<u32>,
}

pub(super) struct PolarityJudge {
    on_white: View,
    /// From the first row that is not opaque.
    on_black: Option<View>,
    /// Of the rows since then: how many pixels are opaque, and the darkest of them.
    opaque: u64,
    darkest_opaque: u8,
    levels: Vec<u8>,
}

/// The sheet with one colour behind whatever is transparent.
struct View {
    tally: Tally,
    /// Splits grey rows into dark and light, halfway between the extremes of the last row that had any contrast.
    level: u8,
    marks: Marks,
}

struct Tally {
    width: u32,
    scale: Scale,
    rows: u32,
    /// For light, then for dark.
    lines: [Evidence; 2],
    /// Since the first light line: the dark pixels, those from each row's first dark one to its last, and the most of
    /// those in a row.
    dark_pixels: u64,
    spanned_pixels: u64,
    widest_span: u64,
    /// The blank rows at the top.
    margin_rows: u32,
    /// How many of the latest rows were light.
    light_rows: u32,
    /// The last row's edges, from 0 to the width: light and dark runs by turns, of which the outer may be empty.
    edges: Vec<u32>,
    crossings: Vec<Crossing>,
    crossings_above: Vec<Crossing>,
    columns: Vec<Column>,
}

impl PolarityJudge {
    pub(super) fn new(width: u32, scale: Scale) -> Self {
        Self {
            on_white: View::new(width, scale),
            on_black: None,
            opaque: 0,
            darkest_opaque: u8::MAX,
            levels: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, tone: Tone<'_>) {
        let (luma, alpha) = match tone {
            Tone::Runs(changes) => return self.on_white.tally.push(changes),
            Tone::Grey { luma, alpha } => (luma, alpha),
        };
        self.on_white.push(on_paper(luma, alpha, false, &mut self.levels));
        if alpha.is_empty() && self.on_black.is_none() {
            return;
        }
        self.levels.clear();
        for (&level, &alpha) in luma.iter().zip(alpha.iter().chain(std::iter::repeat(&u8::MAX))) {
            self.levels.push(!over_white(!level, alpha));
            if alpha > u8::MAX / 2 {
                (self.opaque, self.darkest_opaque) = (self.opaque + 1, self.darkest_opaque.min(level));
            }
        }
        let Tally { width, scale, .. } = self.on_white.tally;
        self.on_black.get_or_insert_with(|| View::new(width, scale)).push(&self.levels);
    }

    pub(super) fn rows(&self) -> u32 {
        self.on_white.tally.rows
    }

    pub(super) fn has_seen_enough(&self) -> bool {
        self.on_white.tally.has_seen_enough()
    }

    /// Light ink on a transparent ground is a negative too: on white, it would be lost.
    pub(super) fn is_negative(&self) -> bool {
        let is_light_on_clear = |View { tally, .. }: &View| {
            let is_sparse = (1..u64::from(tally.rows) * u64::from(tally.width) / 2).contains(&self.opaque);
            tally.is_negative() || is_sparse && self.darkest_opaque >= INVISIBLE
        };
        let on_white = &self.on_white.tally;
        on_white.is_negative() || !on_white.lines_are(true) && self.on_black.as_ref().is_some_and(is_light_on_clear)
    }
}

impl View {
    fn new(width: u32, scale: Scale) -> Self {
        let (lines, edges, crossings, crossings_above, columns) = Default::default();
        let [dark_pixels, spanned_pixels, widest_span] = [0; 3];
        let tally = Tally {
            width,
            scale,
            rows: 0,
            lines,
            dark_pixels,
            spanned_pixels,
            widest_span,
            margin_rows: 0,
            light_rows: 0,
            edges,
            crossings,
            crossings_above,
            columns,
        };
        Self { tally, level: 128, marks: Marks::default() }
    }

    fn push(&mut self, row: &[u8]) {
        let (low, high) = row.iter().fold((u8::MAX, 0), |(low, high), &level| (low.min(level), high.max(level)));
        if high - low >= LEAST_CONTRAST {
            self.level = low.midpoint(high);
        }
        self.tally.push(self.marks.darker_than(self.level, row));
    }
}

impl Tally {
    fn has_seen_enough(&self) -> bool {
        let pixels = |millimetres: f64| self.scale.pixels(millimetres);
        self.rows - self.margin_rows >= pixels(LOOK_AHEAD_MM)
            || u64::from(self.rows) * u64::from(self.width) >= LOOK_AHEAD_PIXELS
            || self.light_rows >= pixels(LIGHT_ROWS_MM)
            || self.rows_since_line(false) >= pixels(AFTER_LIGHT_LINE_MM)
            || (self.rows_since_line(true) >= pixels(AFTER_DARK_LINE_MM) && self.lines_are(true))
    }

    fn is_negative(&self) -> bool {
        let (dark, all) = (self.dark_pixels as f64, f64::from(self.rows_since_line(false)) * f64::from(self.width));
        let is_framed = dark > DARK_SHARE * self.spanned_pixels as f64
            && (dark > FRAMED_SHARE * all || self.lines[1].since.is_none())
            && self.lines[0].fine_length as f64 > FINE_LENGTHS * self.widest_span as f64;
        self.lines_are(false) && (dark > DARK_SHARE * all || is_framed)
    }

    fn push(&mut self, changes: &[u32]) {
        self.edges.clear();
        self.edges.extend([0].iter().chain(changes).chain([&self.width]));
        self.follow_crossings();
        self.follow_columns();
        let (dark, span) =
            (ink_in(changes), changes.last().zip(changes.first()).map_or(0, |(end, start)| (end - start).into()));
        if dark as f64 >= BLANK_SHARE * f64::from(self.width) {
            self.light_rows = if dark * 3 <= 2 * span { self.light_rows + 1 } else { 0 };
        } else if self.margin_rows == self.rows {
            self.margin_rows += 1;
        }
        if self.lines[0].since.is_some() {
            self.dark_pixels += dark;
            self.spanned_pixels += span;
            self.widest_span = self.widest_span.max(span);
        }
        self.rows += 1;
    }

    /// Counts the lines that cross the rows.
    fn follow_crossings(&mut self) {
        let (thin, speck) = (self.scale.pixels(THIN_MM), self.scale.pixels(SPECK_MM));
        std::mem::swap(&mut self.crossings, &mut self.crossings_above);
        self.crossings.clear();
        let mut above: &[Crossing] = &self.crossings_above;
        for (index, edges) in self.edges.windows(4).enumerate() {
            let (start, end, is_dark) = (edges[1], edges[2], index % 2 == 0);
            if end - start > thin || (start - edges[0]).min(edges[3] - end) < FLANK_RATIO * (end - start) {
                continue;
            }
            above = &above[above.partition_point(|other| other.end < start)..];
            let touching = above.iter().take_while(|other| other.start <= end).filter(|other| other.is_dark == is_dark);
            let age = touching.map(|other| other.age + 1).max().unwrap_or(0);
            self.crossings.push(Crossing { start, end, is_dark, age });
            if age >= speck {
                self.lines[usize::from(is_dark)].add(1, end - start <= self.scale.pixels(FINE_MM), self.rows);
            }
        }
    }

    /// Counts the lines that run along the rows.
    fn follow_columns(&mut self) {
        let thin = self.scale.pixels(THIN_MM);
        self.columns.resize((self.width / COLUMN_STEP) as usize, Column::default());
        let mut run = 0;
        for (x, column) in (COLUMN_STEP / 2..).step_by(COLUMN_STEP as usize).zip(&mut self.columns) {
            while self.edges[run + 1] <= x {
                run += 1;
            }
            let is_dark = run % 2 == 1;
            if is_dark != column.is_dark {
                let flank = FLANK_RATIO * column.len;
                let was_line = column.is_broad && column.len <= thin && column.len_before >= flank;
                let is_broad = self.edges[run + 1] - self.edges[run] > thin;
                *column = Column {
                    is_dark,
                    len: 0,
                    is_broad,
                    len_before: column.len,
                    confirms_at: was_line.then_some(flank),
                };
            }
            column.len += 1;
            if column.confirms_at == Some(column.len) {
                self.lines[usize::from(!is_dark)].add(
                    COLUMN_STEP,
                    column.len_before <= self.scale.pixels(FINE_MM),
                    self.rows,
                );
            }
        }
    }

    fn rows_since_line(&self, dark: bool) -> u32 {
        self.lines[usize::from(dark)].since.map_or(0, |row| self.rows - row)
    }

    fn lines_are(&self, dark: bool) -> bool {
        let (these, others) = (self.lines[usize::from(dark)].length, self.lines[usize::from(!dark)].length);
        these >= u64::from(self.scale.pixels(EVIDENCE_MM)) && these > EVIDENCE_RATIO * others
    }
}

impl Evidence {
    fn add(&mut self, length: u32, is_fine: bool, row: u32) {
        self.fine_length += u64::from(is_fine) * u64::from(length);
        self.length += u64::from(length);
        self.since.get_or_insert(row);
    }
}
