//! The first look: the hues of the middles of all lines gather in heaps, and each heap is an ink.

use super::choice::{Inks, MOST_INKS};
use super::depths::{Around, Depths, Hue, hue_of};
use super::names::{name_of, tell_apart};
use crate::error::Result;
use crate::geometry::Ink;
use crate::raster::scanline::{Scanline, ScanlineSink};

/// The middle of a line is at least this many levels deep, and has that share of the strength near it.
const LEAST_STRENGTH: u8 = 40;
const MIDDLE: f32 = 0.85;
/// Every so many columns are looked at, from another one in each row.
const SAMPLING: usize = 3;
/// Hues are counted in so many bins each way, from -1.2 to 1.2.
const BINS: usize = 96;
const BIN: f32 = 2.4 / BINS as f32;
/// Two heaps are one if the pass between them has this share of the lower one's height, or if they are that near.
const PASS: f32 = 0.7;
const SAME_HUE: f32 = 0.09;
/// JPEG greys thin lines, so two heaps in one direction from grey, to this cosine, are one ink, unless one is that
/// near to grey.
const SAME_DIRECTION: f32 = 0.97;
const NEARLY_GREY: f32 = 0.12;
/// An ink has at least this share of the middles, and that many. Where inks cross, there are fewer.
const LEAST_SHARE: f64 = 0.012;
const LEAST_COUNT: f64 = 35.0;
/// A named ink is one of the sheet's if their hues are this near.
const NAMED_REACH: f32 = 0.2;
/// Paper with no channel above this is that of a negative.
const DARK_PAPER: u8 = 110;
const NEGATIVE_RED: u8 = 80;

#[derive(Debug, Clone, Copy, Default)]
struct Heap {
    count: f64,
    hue: [f64; 2],
    strength: f64,
    /// The colours as they are and on white, summed with a weight that favours the deepest, and that weight.
    colors: [[f64; 3]; 2],
    weight: f64,
}

impl Heap {
    fn add(&mut self, other: &Self) {
        (self.count, self.strength, self.weight) =
            (self.count + other.count, self.strength + other.strength, self.weight + other.weight);
        let sums = self.hue.iter_mut().chain(self.colors.as_flattened_mut());
        sums.zip(other.hue.iter().chain(other.colors.as_flattened())).for_each(|(sum, more)| *sum += more);
    }

    fn hue(&self) -> Hue {
        self.hue.map(|sum| (sum / self.count) as f32)
    }

    fn is_like(&self, other: &Self) -> bool {
        let (own, its) = (self.hue(), other.hue());
        let [chroma, its_chroma] = [own, its].map(|hue| distance(hue, [0.0; 2]));
        distance(own, its) < SAME_HUE
            || chroma.min(its_chroma) > NEARLY_GREY
                && own[0] * its[0] + own[1] * its[1] > SAME_DIRECTION * chroma * its_chroma
    }
}

fn distance(one: Hue, other: Hue) -> f32 {
    ((one[0] - other[0]).powi(2) + (one[1] - other[1]).powi(2)).sqrt()
}

#[derive(Debug, Clone)]
pub(super) struct Class {
    pub(super) hue: Hue,
    /// How deep its lines usually are, in levels.
    pub(super) strength: f32,
}

impl Class {
    /// How far a hue is from any that this ink may show. A fine line is greyer than a broad one, most of all in JPEG.
    pub(super) fn distance(&self, hue: Hue) -> f32 {
        const CHROMA: [f32; 2] = [0.55, 1.25];
        let [across, up] = self.hue;
        let share = (hue[0] * across + hue[1] * up) / (across * across + up * up).max(f32::EPSILON);
        distance(hue, self.hue.map(|it| it * share.clamp(CHROMA[0], CHROMA[1])))
    }
}

/// The inks to trace, and a class for each and then for those that are left out.
#[derive(Debug, Clone)]
pub(crate) struct Palette {
    pub(crate) inks: Vec<Ink>,
    pub(super) classes: Vec<Class>,
}

pub(crate) struct InkSurvey {
    depths: Depths,
    bins: Vec<Heap>,
    rows: usize,
    has_colors: bool,
}

impl InkSurvey {
    pub(crate) fn new(width: u32) -> Self {
        Self { depths: Depths::new(width), bins: vec![Heap::default(); BINS * BINS], rows: 0, has_colors: false }
    }

    /// `None` if the sheet has no inks to tell apart: it is grey, blank or a negative.
    pub(crate) fn palette(&self, choice: &Inks) -> Option<Palette> {
        let [red, green, blue] = self.depths.paper;
        let heaps = self.heaps();
        (self.has_colors && !heaps.is_empty() && red > NEGATIVE_RED && red.max(green).max(blue) > DARK_PAPER)
            .then_some(())?;
        let class = |heap: &Heap| Class { hue: heap.hue(), strength: (heap.strength / heap.count) as f32 };
        let mut found: Vec<Class> = heaps.iter().map(class).collect();
        let mut palette = Palette { inks: Vec::new(), classes: Vec::new() };
        if let Inks::Named(named) = choice {
            palette.inks.clone_from(named);
            for ink in named {
                let depth =
                    [0, 1, 2].map(|channel| f32::from(self.depths.paper[channel].saturating_sub(ink.rgb[channel])));
                let hue =
                    hue_of([0, 1, 2].map(|channel| depth[channel] / f32::from(self.depths.paper[channel].max(1))));
                let far = |index: &usize| found[*index].distance(hue);
                let nearest = (0..found.len())
                    .filter(|it| far(it) < NAMED_REACH)
                    .min_by(|one, other| far(one).total_cmp(&far(other)));
                let own = Class { hue, strength: depth.into_iter().fold(0.0, f32::max) };
                palette.classes.push(nearest.map_or(own, |index| found.remove(index)));
            }
        } else {
            let colors = heaps.iter().map(|heap| heap.colors.map(|sums| sums.map(|sum| (sum / heap.weight) as u8)));
            palette.inks.extend(colors.map(|[rgb, on_white]| Ink { name: name_of(on_white).to_owned(), rgb }));
        }
        palette.classes.extend(found);
        palette.classes.truncate(MOST_INKS);
        tell_apart(&mut palette.inks);
        Some(palette)
    }

    /// Darkest first.
    fn heaps(&self) -> Vec<Heap> {
        let around = |bin: usize| {
            let near = |at: usize| at.saturating_sub(1)..BINS.min(at + 2);
            near(bin / BINS).flat_map(move |row| near(bin % BINS).map(move |column| row * BINS + column))
        };
        let heights: Vec<f32> =
            (0..BINS * BINS).map(|bin| around(bin).map(|it| self.bins[it].count as f32).sum()).collect();
        let mut order: Vec<usize> = (0..BINS * BINS).filter(|&bin| heights[bin] > 0.0).collect();
        order.sort_by(|&one, &other| heights[other].total_cmp(&heights[one]));
        // From the highest down, each bin leads to a higher one, and a summit to itself.
        let mut leads: Vec<Option<usize>> = vec![None; BINS * BINS];
        let summit = |leads: &[Option<usize>], bin: usize| {
            std::iter::successors(leads[bin], |&at| leads[at].filter(|&next| next != at)).last()
        };
        for &bin in &order {
            let higher = around(bin)
                .filter(|&it| leads[it].is_some())
                .max_by(|&one, &other| heights[one].total_cmp(&heights[other]));
            leads[bin] = higher.or(Some(bin));
            for other in around(bin) {
                let (Some(own), Some(its)) = (summit(&leads, bin), summit(&leads, other)) else { continue };
                let (low, high) = if heights[own] < heights[its] { (own, its) } else { (its, own) };
                if heights[bin] >= PASS * heights[low] {
                    leads[low] = Some(high);
                }
            }
        }
        let mut parts = vec![Heap::default(); BINS * BINS];
        order.iter().for_each(|&bin| parts[summit(&leads, bin).unwrap_or(bin)].add(&self.bins[bin]));
        parts.retain(|part| part.count > 0.0);
        parts.sort_by(|one, other| other.count.total_cmp(&one.count));
        let least = (LEAST_SHARE * parts.iter().map(|part| part.count).sum::<f64>()).max(LEAST_COUNT);
        let mut heaps: Vec<Heap> = Vec::new();
        for part in parts {
            match heaps.iter_mut().find(|heap| heap.is_like(&part)) {
                Some(heap) => heap.add(&part),
                None => heaps.push(part),
            }
        }
        heaps.retain(|heap| heap.count >= least);
        heaps.truncate(MOST_INKS);
        let lightness = |heap: &Heap| heap.colors[1].iter().sum::<f64>() / heap.weight;
        heaps.sort_by(|one, other| lightness(one).total_cmp(&lightness(other)));
        heaps
    }
}

fn count(bins: &mut [Heap], rows: &mut usize, around: &Around<'_>) -> Result<()> {
    *rows += 1;
    for (x, &strength) in around.strengths().iter().enumerate().skip(*rows % SAMPLING).step_by(SAMPLING) {
        if strength >= LEAST_STRENGTH && f32::from(strength) >= MIDDLE * f32::from(around.peak(x)) {
            let (hue, strength) = (around.hue(x), f64::from(strength));
            let [column, row] = hue.map(|it| ((it / BIN + BINS as f32 / 2.0) as usize).min(BINS - 1));
            let weight = strength.powi(4);
            let colors = around.colors(x).map(|color| color.map(|level| f64::from(level) * weight));
            bins[row * BINS + column].add(&Heap { count: 1.0, hue: hue.map(f64::from), strength, colors, weight });
        }
    }
    Ok(())
}

impl ScanlineSink for InkSurvey {
    fn push(&mut self, line: Scanline<'_>) -> Result<()> {
        if matches!(line, Scanline::Runs(_) | Scanline::Grey(_)) {
            return Ok(());
        }
        self.has_colors = true;
        self.depths.push(line, &mut |around| count(&mut self.bins, &mut self.rows, around))
    }

    fn push_blank(&mut self, _count: u32) -> Result<()> {
        self.flush()
    }

    fn flush(&mut self) -> Result<()> {
        self.depths.flush(&mut |around| count(&mut self.bins, &mut self.rows, around))
    }
}
