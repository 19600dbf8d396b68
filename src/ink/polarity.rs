//! Tells a negative from the top of a sheet.
//!
//! How dark a sheet is says little: a scanner's margin and a solid block are dark too. What marks a drawing is its
//! lines, so this measures how much thin, continuous line there is of each colour, with broad ground on both sides.

use super::scale::Scale;
use super::tone::{Marks, Tone, on_paper};
use crate::raster::ink_in;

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
/// Millimetres to look on after the first dark line. Short, since most sheets are positives and a pipe is waiting.
const AFTER_DARK_LINE_MM: f64 = 12.0;
/// Millimetres to look on after the first light line: more than a dark title block with light lettering.
const AFTER_LIGHT_LINE_MM: f64 = 150.0;
/// Millimetres of rows, each at least a third light, that are paper and no white margin above a negative.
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
    tally: Tally,
    /// Splits grey rows into dark and light, halfway between the extremes of the last row that had any contrast.
    level: u8,
    levels: Vec<u8>,
    marks: Marks,
}

struct Tally {
    width: u32,
    scale: Scale,
    rows: u32,
    /// For light, then for dark.
    lines: [Evidence; 2],
    /// Dark pixels since the first light line.
    dark_pixels: u64,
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
        let (lines, edges, crossings, crossings_above, columns) = Default::default();
        let tally = Tally {
            width,
            scale,
            rows: 0,
            lines,
            dark_pixels: 0,
            light_rows: 0,
            edges,
            crossings,
            crossings_above,
            columns,
        };
        Self { tally, level: 128, levels: Vec::new(), marks: Marks::default() }
    }

    pub(super) fn push(&mut self, tone: Tone<'_>) {
        match tone {
            Tone::Runs(changes) => self.tally.push(changes),
            Tone::Grey { luma, alpha } => {
                let row: &[u8] = on_paper(luma, alpha, false, &mut self.levels);
                let (low, high) =
                    row.iter().fold((u8::MAX, 0), |(low, high), &level| (low.min(level), high.max(level)));
                if high - low >= LEAST_CONTRAST {
                    self.level = low.midpoint(high);
                }
                self.tally.push(self.marks.darker_than(self.level, row));
            }
        }
    }

    pub(super) fn rows(&self) -> u32 {
        self.tally.rows
    }

    pub(super) fn has_seen_enough(&self) -> bool {
        let tally: &Tally = &self.tally;
        let pixels = |millimetres: f64| tally.scale.pixels(millimetres);
        tally.rows >= pixels(LOOK_AHEAD_MM)
            || u64::from(tally.rows) * u64::from(tally.width) >= LOOK_AHEAD_PIXELS
            || tally.light_rows >= pixels(LIGHT_ROWS_MM)
            || tally.rows_since_line(false) >= pixels(AFTER_LIGHT_LINE_MM)
            || (tally.rows_since_line(true) >= pixels(AFTER_DARK_LINE_MM) && tally.lines_are(true))
    }

    pub(super) fn is_negative(&self) -> bool {
        let tally: &Tally = &self.tally;
        let pixels: f64 = f64::from(tally.rows_since_line(false)) * f64::from(tally.width);
        tally.lines_are(false) && tally.dark_pixels as f64 > DARK_SHARE * pixels
    }
}

impl Tally {
    fn push(&mut self, changes: &[u32]) {
        self.edges.clear();
        self.edges.extend([0].iter().chain(changes).chain([&self.width]));
        self.follow_crossings();
        self.follow_columns();
        let dark: u64 = ink_in(changes);
        self.light_rows = if dark * 3 <= 2 * u64::from(self.width) { self.light_rows + 1 } else { 0 };
        if self.lines[0].since.is_some() {
            self.dark_pixels += dark;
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
            let age: u32 = touching.map(|other| other.age + 1).max().unwrap_or(0);
            self.crossings.push(Crossing { start, end, is_dark, age });
            if age >= speck {
                self.lines[usize::from(is_dark)].add(1, self.rows);
            }
        }
    }

    /// Counts the lines that run along the rows.
    fn follow_columns(&mut self) {
        let thin: u32 = self.scale.pixels(THIN_MM);
        self.columns.resize((self.width / COLUMN_STEP) as usize, Column::default());
        let mut run: usize = 0;
        for (x, column) in (COLUMN_STEP / 2..).step_by(COLUMN_STEP as usize).zip(&mut self.columns) {
            while self.edges[run + 1] <= x {
                run += 1;
            }
            let is_dark: bool = run % 2 == 1;
            if is_dark != column.is_dark {
                let flank: u32 = FLANK_RATIO * column.len;
                let was_line: bool = column.is_broad && column.len <= thin && column.len_before >= flank;
                let is_broad: bool = self.edges[run + 1] - self.edges[run] > thin;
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
                self.lines[usize::from(!is_dark)].add(COLUMN_STEP, self.rows);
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
    fn add(&mut self, length: u32, row: u32) {
        self.length += u64::from(length);
        self.since.get_or_insert(row);
    }
}
