//! Sweeps a dirty ground.
//!
//! A *grain* is a small part of the ink that stands apart, and a *crumb* is a grain finer than any pen's dot. Dirt
//! comes in all sizes, most of it as crumbs, and a drafter's dots do not. So the crumbs round a grain say how large
//! dirt gets there. A grain within that size goes, unless it carries on a line. On clean paper nothing goes.

use std::collections::VecDeque;

use super::Filter;
use super::spots::paint;
use crate::raster::blob::{Blob, Run, mark_tops};
use crate::raster::{Grid, Patch, Rect, Stripe, bits};

/// The longer side of the largest grain, in px.
const GRAIN: i64 = 12;
/// The same for a pinhole, which dirty paper leaves in the ink.
const PINHOLE: u32 = 2;
/// The pixels of the largest crumb.
const CRUMB: u32 = 3;
/// A grain is *flimsy* if it has this many pixels for each solid square of two by two. No touch of a pen is.
const FLIMSY: u32 = 4;
/// The ground is counted in cells a word wide and this many rows high. A grain's ground is three by five of them.
const CELL_ROWS: i64 = 32;
const BANDS: usize = 8;
const LOOK_AHEAD: i64 = 3 * CELL_ROWS;
/// Clean paper has up to this many crumbs in a ground.
const CLEAN: f32 = 3.0;
/// Dirt gets this many pixels larger each time that the crumbs double, since its sizes fall off about exponentially.
const PIXELS_PER_DOUBLING: f32 = 2.0;
/// Among this many crumbs, all that is flimsy goes: it is crumbs that touch, and any of it lies in line with more.
const THICK: u32 = 250;
/// Far from the drawing, dirt is taken to reach this size, in px. No point or accent stands there.
const STRAY: i32 = 8;
/// A dotted line has this many dots at least, and steps of up to that many px.
const ROW_DOTS: usize = 5;
const ROW_PITCH: i32 = 28;
/// Among more grains of a size than this within a step, some form a row by chance.
const ROW_RIVALS: usize = 10;

#[derive(Debug, Clone, Copy)]
struct Grain {
    rect: Rect,
    /// The column of a pixel in its first row.
    seed: i32,
    area: u32,
    is_flimsy: bool,
}

/// How many crumbs there are, and how many larger grains.
#[derive(Debug, Clone, Copy, Default)]
struct Ground {
    crumbs: u32,
    others: u32,
}

impl Ground {
    /// In pixels. Broken print and stipple shed crumbs too, but fewer than they have larger parts.
    fn largest_dirt(self) -> f32 {
        PIXELS_PER_DOUBLING * (self.crumbs.saturating_sub(self.others).clamp(1, THICK) as f32 / CLEAN).log2()
    }

    fn is_pitted(self) -> bool {
        self.largest_dirt() >= (PINHOLE * PINHOLE) as f32
    }

    fn is_dirty(self) -> bool {
        self.crumbs as f32 > CLEAN && 2 * self.crumbs > self.others
    }
}

pub(super) struct DirtFilter {
    /// As they came, so that a faded line is not eaten from its end.
    rows: Stripe,
    swept: Stripe,
    cells: [Vec<Ground>; BANDS],
    /// For each word, the row down to which all grains are gathered. Elsewhere only crumbs are looked for.
    watched: Vec<i64>,
    /// The last row in which a ground had pinholes to fill.
    last_pitted: i64,
    waiting: VecDeque<Grain>,
    /// The grains that are no crumbs, with their areas, and the order in which they are forgotten.
    dots: Grid<u32, 5>,
    listed: VecDeque<(Rect, u32)>,
    next_id: u32,
    // Scratch space.
    blob: Blob,
    hole: Blob,
    tops: Vec<u64>,
}

impl DirtFilter {
    pub(super) fn new(width: u32) -> Self {
        let words = bits::words_for(width);
        Self {
            rows: Stripe::new(width, (LOOK_AHEAD + GRAIN) as usize + Patch::REACH + 2),
            swept: Stripe::new(width, GRAIN as usize + 2),
            cells: std::array::from_fn(|_| vec![Ground::default(); words]),
            watched: vec![-1; words],
            last_pitted: i64::MIN,
            waiting: VecDeque::new(),
            dots: Grid::default(),
            listed: VecDeque::new(),
            next_id: 0,
            blob: Blob::new(GRAIN as u32),
            hole: Blob::new(PINHOLE),
            tops: vec![0; words],
        }
    }

    /// Lists and counts the grains that start in row `y`.
    fn gather(&mut self, y: i64) {
        let cells = &mut self.cells[(y / CELL_ROWS) as usize % BANDS];
        if y % CELL_ROWS == 0 {
            cells.fill(Ground::default());
        }
        mark_tops(&self.rows, y, true, &mut self.tops);
        bits::for_each_one(&self.tops, |x| {
            let word = x as usize / 64;
            let goes_on = || self.rows.window(x as i32 - 2, y as i32 + 2) & 31 != 0;
            if self.watched[word] < y && goes_on() || !self.blob.gather(&self.rows, x, y, true) {
                return;
            }
            let (rect, runs) = (self.blob.rect(), &self.blob.runs);
            let area: u32 = runs.iter().map(|run| run.span().len() as u32).sum();
            let squares = |run: &Run| {
                let below = self.rows.window(run.left as i32, run.y as i32 + 1) & ((1 << run.span().len()) - 1);
                (below & below >> 1).count_ones()
            };
            let is_flimsy = area <= CRUMB || runs.iter().map(squares).sum::<u32>() * FLIMSY <= area;
            self.waiting.push_back(Grain { rect, seed: x as i32, area, is_flimsy });
            if area <= CRUMB {
                cells[word].crumbs += 1;
                self.watched.iter_mut().take(word + 3).skip(word.saturating_sub(2)).for_each(|it| *it = y + LOOK_AHEAD);
            } else {
                cells[word].others += 1;
                self.dots.insert_noted(rect, self.next_id, area);
                self.listed.push_back((rect, self.next_id));
                self.next_id = self.next_id.wrapping_add(1);
            }
        });
    }

    fn ground(&self, x: i64, y: i64) -> Ground {
        let (word, band) = (x as usize / 64, y / CELL_ROWS);
        let bands = (band - 2..=band + 2).map(|band| &self.cells[band as usize % BANDS]);
        let cells = bands.flat_map(|cells| &cells[word.saturating_sub(1)..cells.len().min(word + 2)]);
        cells.fold(Ground::default(), |sum, it| Ground {
            crumbs: sum.crumbs + it.crumbs,
            others: sum.others + it.others,
        })
    }

    fn is_dirt(&self, grain: &Grain, ground: Ground) -> bool {
        let is_small = grain.area as f32 <= ground.largest_dirt();
        if ground.is_dirty() && ground.crumbs >= THICK && grain.is_flimsy {
            return true;
        }
        if !ground.is_dirty() || !is_small && grain.rect.size() > STRAY {
            return false;
        }
        let patch = Patch::around(&self.rows, grain.rect);
        (is_small || patch.is_bare()) && !patch.has_trail() && !self.is_in_a_row(grain)
    }

    /// Whether a grain is one of several alike at even steps.
    fn is_in_a_row(&self, grain: &Grain) -> bool {
        // Twice the middle, which is whole.
        let middle = |rect: Rect| [rect.left + rect.right, rect.top + rect.bottom];
        let alike = |near: Rect| {
            let is_alike = |area: u32| 2 * area >= grain.area && area <= 2 * grain.area;
            self.dots.meeting(near).filter(move |it| is_alike(it.note)).map(|it| middle(it.rect))
        };
        let own = middle(grain.rect);
        let next = |&[before, last]: &[[i32; 2]; 2]| {
            let [x, y] = [0, 1].map(|axis| 2 * last[axis] - before[axis]);
            let place = Rect { left: x / 2, top: y / 2, right: x / 2 + 1, bottom: y / 2 + 1 }.grown(2);
            alike(place).find(|&it| it != last && (it[0] - x).abs().max((it[1] - y).abs()) <= 4).map(|it| [last, it])
        };
        let dots_on = |pair: [[i32; 2]; 2]| std::iter::successors(Some(pair), next).take(ROW_DOTS).count();
        let near = || alike(grain.rect.grown(ROW_PITCH)).filter(|&it| it != own);
        grain.area > CRUMB
            && near().nth(ROW_RIVALS).is_none()
            && near().any(|other| dots_on([own, other]) + dots_on([other, own]) >= ROW_DOTS)
    }

    fn erase(&mut self, Grain { rect, seed, area, .. }: Grain) {
        if area as i32 == rect.width() * rect.height() {
            (rect.top..rect.bottom).for_each(|y| self.swept.erase_span(y, rect.left..rect.right));
        } else if self.blob.gather(&self.rows, seed.into(), rect.top.into(), true) {
            paint(&self.blob, &mut self.swept, false);
        }
    }

    /// Letters are spared the usual filling of holes, which on clean paper would close only their own.
    fn fill_pinholes(&mut self, y: i64) {
        let mut tops = std::mem::take(&mut self.tops);
        mark_tops(&self.swept, y, false, &mut tops);
        bits::for_each_one(&tops, |x| {
            let is_pinhole = self.watched[x as usize / 64] >= y && self.hole.gather(&self.swept, x, y, false);
            if is_pinhole && self.ground(x, y).is_pitted() {
                paint(&self.hole, &mut self.swept, true);
            }
        });
        self.tops = tops;
    }
}

impl Filter for DirtFilter {
    fn push(&mut self, row: &[u64]) -> &[u64] {
        self.rows.push(row);
        let gathered = self.rows.newest() - GRAIN;
        if gathered >= 0 {
            self.gather(gathered);
        }
        let y = gathered - LOOK_AHEAD;
        if y + GRAIN >= 0 {
            self.swept.push(self.rows.row(y + GRAIN));
        }
        while let Some(grain) = self.waiting.pop_front_if(|grain| i64::from(grain.rect.top) <= y) {
            let ground = self.ground(grain.seed.into(), y);
            if ground.is_pitted() {
                self.last_pitted = y;
            }
            if self.is_dirt(&grain, ground) {
                self.erase(grain);
            }
        }
        while let Some((rect, id)) = self.listed.pop_front_if(|(rect, _)| i64::from(rect.top) < y - LOOK_AHEAD - GRAIN)
        {
            self.dots.remove(rect, id);
        }
        if y >= 0 && self.last_pitted >= y - CELL_ROWS {
            self.fill_pinholes(y);
        }
        self.swept.row(y)
    }

    fn delay(&self) -> usize {
        (GRAIN + LOOK_AHEAD) as usize
    }

    fn bytes(&self) -> usize {
        self.rows.bytes() + self.swept.bytes() + self.waiting.capacity() * size_of::<Grain>()
    }
}
