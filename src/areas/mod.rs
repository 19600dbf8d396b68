//! Rows of ink in; rows of lines and rows of areas out (Ablameyko et al., 1992). Ink that is too thick for a line goes
//! to contouring, and the rest to thinning. It holds a stripe of some fifteen widest lines.
//!
//! 1. The **core** is what survives erosion by a raster circle one pixel wider than the widest line.
//! 2. A small core is dropped if it is only a **junction** of lines.
//! 3. The **body** is the core dilated by the same circle.
//! 4. From each **contact** of a body with the rest of the ink, the area grows into the corners that the circle missed.

mod circle;
mod corners;
mod fronts;
mod junction;
mod rim;
mod sparse;
#[cfg(test)]
mod tests;

use crate::raster::blob::{Blob, mark_tops};
use crate::raster::{Stripe, bits};
use circle::Circle;
use fronts::Fronts;
pub(crate) use rim::Rims;
use sparse::SparseStripe;

/// A core longer than this is an area, whatever leaves it.
fn core_size(max_width: u32) -> u32 {
    4 * max_width
}

/// A contact longer than this is a ragged fringe, not the base of a corner.
fn contact_size(max_width: u32) -> u32 {
    2 * max_width + 2
}

/// Splits each row of bits into the ink of lines and the ink of areas, one for one and in order.
pub(crate) struct Splitter {
    /// None if nothing is to be an area.
    finder: Option<AreaFinder>,
    /// The area of the row in hand, and then its lines.
    row: Vec<u64>,
    area_runs: Vec<u32>,
}

impl Splitter {
    /// `max_width` is the widest stroke that is a line, in pixels; with 0, everything is.
    pub(crate) fn new(width: u32, max_width: u32) -> Self {
        let finder = (1..width).contains(&max_width).then(|| AreaFinder::new(width, max_width));
        Self { finder, row: vec![0; bits::words_for(width)], area_runs: Vec::new() }
    }

    /// `emit` receives the line ink of a finished row as bits, and its area ink, which is seldom much, as runs.
    pub(crate) fn push(&mut self, row: &[u64], mut emit: impl FnMut(&[u64], &[u32])) {
        let Some(finder) = &mut self.finder else { return emit(row, &[]) };
        let y = finder.push(row);
        if y < 0 {
            return;
        }
        if !finder.take_area(y, &mut self.row) {
            return emit(finder.ink.row(y), &[]);
        }
        self.area_runs.clear();
        bits::to_runs(&self.row, &mut self.area_runs);
        self.row.iter_mut().zip(finder.ink.row(y)).for_each(|(word, ink)| *word = ink & !*word);
        emit(&self.row, &self.area_runs);
    }

    /// The most rows by which the output trails the input. As many blank rows bring out the last row of a sheet.
    pub(crate) fn lag(max_width: u32) -> usize {
        Lags::new(max_width).area as usize
    }

    /// The high-water mark of the buffers.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.row[..]) + self.finder.as_ref().map_or(0, AreaFinder::bytes)
    }
}

/// How many rows behind the newest each step works, so that all it reads is final.
#[derive(Clone, Copy)]
struct Lags {
    core: i64,
    body: i64,
    contact: i64,
    corners: i64,
    area: i64,
}

impl Lags {
    fn new(max_width: u32) -> Self {
        let (core, reach) = (i64::from(max_width), corners::reach(max_width));
        let body = core + i64::from(core_size(max_width)) + junction::reach(max_width);
        let contact = body + 1 + reach;
        let corners = contact + i64::from(contact_size(max_width));
        Self { core, body, contact, corners, area: corners + reach }
    }
}

/// The four steps, each on its own row of the stripes. A core pixel stands at the top left of its circle's box.
struct AreaFinder {
    max_width: u32,
    lags: Lags,
    circle: Circle,
    ink: Stripe,
    core: SparseStripe,
    body: SparseStripe,
    contact: SparseStripe,
    /// The pixels that corners add to the bodies, by y modulo the depth.
    grown: Vec<Vec<u32>>,
    small_core: Blob,
    small_contact: Blob,
    fronts: Fronts,
    marks: Vec<u64>,
}

impl AreaFinder {
    fn new(width: u32, max_width: u32) -> Self {
        let lags = Lags::new(max_width);
        let stripe = |first: i64, last: i64| SparseStripe::new(width, first, last);
        Self {
            max_width,
            lags,
            circle: Circle::new(max_width),
            ink: Stripe::new(width, lags.area as usize + 1),
            core: stripe(lags.core, lags.body + 1),
            body: stripe(lags.body - lags.core, lags.area),
            contact: stripe(lags.contact, lags.corners + 1),
            grown: vec![Vec::new(); (lags.area - lags.body) as usize],
            small_core: Blob::new(core_size(max_width)),
            small_contact: Blob::new(contact_size(max_width)),
            fronts: Fronts::default(),
            marks: vec![0; bits::words_for(width)],
        }
    }

    /// Takes a row, and returns the y of the row whose area is now final.
    fn push(&mut self, row: &[u64]) -> i64 {
        self.ink.push(row);
        let (newest, lags) = (self.ink.newest(), self.lags);
        for stripe in [&mut self.core, &mut self.body, &mut self.contact] {
            stripe.follow(newest);
        }
        let y = newest - lags.core;
        self.circle.erode(&self.ink, y, &mut self.marks, |span| self.core.fill(y, span, true));
        self.drop_junctions(newest - lags.body);
        self.dilate(newest - lags.body);
        self.mark_contacts(newest - lags.contact);
        self.grow_corners(newest - lags.corners);
        newest - lags.area
    }

    /// Overwrites `area` with that of row `y`, which is final. Returns false instead if it has none.
    fn take_area(&mut self, y: i64, area: &mut [u64]) -> bool {
        let depth = self.grown.len();
        let grown = &mut self.grown[y as usize % depth];
        if grown.is_empty() && self.body.is_blank(y) {
            return false;
        }
        area.copy_from_slice(self.body.row(y));
        grown.drain(..).for_each(|x| bits::fill(area, x..x + 1, true));
        true
    }

    /// Erases the small cores that start in row `y` and are junctions.
    fn drop_junctions(&mut self, y: i64) {
        if self.core.is_blank(y) {
            return;
        }
        mark_tops(&self.core, y, true, &mut self.marks);
        bits::for_each_one(&self.marks, |x| {
            if self.core.get(x, y)
                && self.small_core.gather(&self.core, x, y, true)
                && junction::is_junction(&self.small_core.runs, &self.circle, |y| self.ink.row(y), &mut self.fronts)
            {
                self.small_core.runs.iter().for_each(|run| self.core.fill(run.y, run.span(), false));
            }
        });
    }

    fn dilate(&mut self, y: i64) {
        if self.core.is_blank(y) {
            return;
        }
        let row = self.core.row(y);
        for core in bits::runs(row, 0..row.len() as i64 * 64) {
            self.circle.sweep(y, core).for_each(|run| self.body.fill(run.y, run.span(), true));
        }
    }

    /// Marks the ink of row `y` that lies beside a body.
    fn mark_contacts(&mut self, y: i64) {
        if y < 0 || (y - 1..=y + 1).all(|y| self.body.is_blank(y)) {
            return;
        }
        let contact = self.contact.row_mut(y);
        let [above, body, below] = [y - 1, y, y + 1].map(|y| &self.body.padded(y)[..contact.len() + 2]);
        for (index, (contact, ink)) in contact.iter_mut().zip(self.ink.row(y)).enumerate() {
            let beside = |row: &[u64]| bits::around(row, index).iter().fold(0, |all, word| all | word);
            *contact = ink & !body[index + 1] & (beside(above) | beside(body) | beside(below));
        }
    }

    /// Grows the area from the contacts that start in row `y`.
    fn grow_corners(&mut self, y: i64) {
        if self.contact.is_blank(y) {
            return;
        }
        mark_tops(&self.contact, y, true, &mut self.marks);
        bits::for_each_one(&self.marks, |x| {
            if self.small_contact.gather(&self.contact, x, y, true) {
                let rest = |y: i64| (self.ink.row(y), self.body.row(y));
                corners::grow(&self.small_contact.runs, self.max_width, rest, &mut self.fronts, |x, y| {
                    let depth = self.grown.len();
                    self.grown[y as usize % depth].push(x as u32);
                });
            }
        });
    }

    fn bytes(&self) -> usize {
        let stripes = [&self.ink, &self.core, &self.body, &self.contact];
        let scratch = self.small_core.bytes() + self.small_contact.bytes() + self.fronts.bytes();
        stripes.map(Stripe::bytes).iter().sum::<usize>() + scratch + size_of_val(&self.marks[..])
    }
}
