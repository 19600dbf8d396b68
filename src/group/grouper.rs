//! The sweep down the sheet. Each step works a fixed number of bands behind the one before.

use std::collections::VecDeque;

use super::candidate::{Candidate, EndState};
use super::choose::Chooser;
use super::curves::Curves;
use super::dots::{self, Dots};
use super::fillets::Fillets;
use super::hatching::{self, Slants};
use super::ink::Ink;
use super::joints::Joints;
use super::nearby::Nearby;
use super::recut::Recutter;
use super::settings::GroupSettings;
use super::window::Window;
use crate::geometry::seeds::Seeds;
use crate::geometry::{Curve, Fitted, Knot, Link, Look, Pixels, Px};
use crate::pool::Pool;
use crate::raster::Tile;
use crate::raster::band::InkBand;
use crate::raster::marks::{Standing, Tiles};

/// How far each step is behind the newest rows, in sizes of detail: long seeds are grown, then short ones, then ends are
/// joined, and then the band leaves.
const LONG_SEEDS: usize = 2;
const SHORT_SEEDS: usize = 3;
const JOINTS: usize = 4;
const LEAVING: usize = 5;
/// With more strokes than this, and one for every so many columns, as in noise and screens, no seed is grown.
const CROWD: [usize; 2] = [6000, 2];
/// Cross-sections reach this many rows from their stroke's middle, besides its pen.
const MARGIN: f64 = 8.0;
/// A seed is long from this share of the size of detail on.
const LONG_SEED: f64 = 0.5;
/// The largest dot of a dotted line, in specks.
const LARGEST_DOT: f64 = 2.5;

/// What came with the rows of one band.
#[derive(Debug, Default)]
struct Waiting {
    marks: Tiles<Standing>,
    fitted: Vec<Fitted>,
    seeds: Seeds,
}

pub(crate) struct Grouper {
    window: Window,
    /// The rows of a band, and the bands of one size of detail.
    rows: i32,
    unit: usize,
    /// The largest speck that cleaning may have taken, and the widest line.
    speck: i32,
    max_width: f64,
    crowd: usize,
    /// Newest first.
    waiting: VecDeque<Waiting>,
    chooser: Chooser,
    fillets: Fillets,
    recutter: Recutter,
    ends: Vec<Px>,
    joints: Joints,
    curves: Curves,
    knots_made: u64,
    // Scratch space.
    nearby: Nearby,
    slants: Slants,
    dots: Dots,
    order: Vec<(f32, u32, u32)>,
    tiles: Pool<u64>,
}

impl Grouper {
    /// How many bands of so many rows it holds back.
    pub(crate) fn lag(settings: &GroupSettings, rows: i32) -> usize {
        LEAVING * (settings.detail() / f64::from(rows)).ceil() as usize
    }

    pub(crate) fn new(width: u32, rows: i32, [speck, max_width]: [u32; 2], settings: GroupSettings) -> Self {
        let lag = Self::lag(&settings, rows);
        let (chooser, fillets, joints, curves, nearby, slants, dots, order, tiles) = Default::default();
        Self {
            window: Window::new(settings, Ink::new(width, (lag + 1) * rows as usize)),
            rows,
            unit: lag / LEAVING,
            speck: speck as i32,
            max_width: max_width.into(),
            crowd: CROWD[0] + width as usize / CROWD[1],
            waiting: (0..=lag).map(|_| Waiting::default()).collect(),
            chooser,
            fillets,
            recutter: Recutter::default(),
            ends: Vec::new(),
            joints,
            curves,
            knots_made: 0,
            nearby,
            slants,
            dots,
            order,
            tiles,
        }
    }

    /// Takes a band with its seeds and other shapes, and puts an earlier band with its strokes in their place. For the
    /// first few, that band is above the sheet.
    pub(crate) fn step(&mut self, band: &mut InkBand, fitted: &mut Vec<Fitted>, seeds: &mut Seeds) {
        self.admit(band, fitted, seeds);
        for id in self.window.strokes.slots() {
            if self.window.strokes.contains(id) && self.window.stroke(id).is_paused() {
                self.chooser.resume(&mut self.window, id);
            }
        }
        self.grow_seeds(LONG_SEEDS * self.unit, true);
        self.grow_seeds(SHORT_SEEDS * self.unit, false);
        self.grow_dots(SHORT_SEEDS * self.unit);
        self.reconsider_ends();
        let lag = LEAVING * self.unit;
        std::mem::swap(fitted, &mut self.waiting[lag].fitted);
        self.joints.join(&mut self.window, &mut self.nearby, self.rows.into(), fitted);

        let top = self.window.ink.front() - (lag as i32 + 1) * self.rows;
        if top >= 0 {
            self.send_strokes([top, top + self.rows].map(f64::from), fitted);
        }
        band.clear();
        (top..top + self.rows).for_each(|y| self.window.ink.copy_row(y, band));
        std::mem::swap(&mut band.marks, &mut self.waiting[lag].marks);
    }

    fn admit(&mut self, band: &mut InkBand, fitted: &mut Vec<Fitted>, seeds: &mut Seeds) {
        let (front, window) = (self.window.ink.front(), &mut self.window);
        window.ink.push(band);
        self.waiting.rotate_right(1);
        let newest = &mut self.waiting[0];
        std::mem::swap(&mut newest.marks, &mut band.marks);
        std::mem::swap(&mut newest.fitted, fitted);
        std::mem::swap(&mut newest.seeds, seeds);
        fitted.clear();
        for (rect, words, standing) in self.waiting[1].marks.iter() {
            if standing == Standing::Free && rect.size() <= self.speck {
                let speck = Tile::from_words(rect, words.iter().copied(), &mut self.tiles);
                window.ink.restore(&speck);
                speck.give_back(&mut self.tiles);
            }
        }
        window.claim_below(f64::from(front - self.rows));
        let bands = |lag: usize| f64::from(front - lag as i32 * self.rows);
        window.rows = [bands(LEAVING * self.unit) + MARGIN, f64::from(front + self.rows) - MARGIN - self.max_width];
        window.horizon = bands(JOINTS * self.unit - 1);
    }

    /// The longest for their pen go first, since they know best where they lead.
    fn grow_seeds(&mut self, lag: usize, are_long: bool) {
        let (seeds, least) = (&self.waiting[lag].seeds, (self.window.settings.detail() * LONG_SEED) as f32);
        let mut first = 0;
        for (index, seed) in (0..).zip(&seeds.heads) {
            if (seed.length >= least) == are_long {
                self.order.push((seed.length / seed.pen.sqrt(), index, first));
            }
            first += seed.samples;
        }
        self.order.sort_unstable_by(|one, other| one.0.total_cmp(&other.0).then(other.1.cmp(&one.1)));
        while let Some((_, index, first)) = self.order.pop() {
            let seed = &seeds.heads[index as usize];
            if self.window.strokes.len() < self.crowd {
                self.chooser.adopt(&mut self.window, seed, &seeds.samples[first as usize..][..seed.samples as usize]);
            }
        }
    }

    fn grow_dots(&mut self, lag: usize) {
        let largest = (LARGEST_DOT * f64::from(self.speck.max(4))) as i32;
        let dots = |lag: usize| {
            let free = self.waiting[lag].marks.iter().filter(|mark| mark.2 == Standing::Free);
            free.filter_map(move |(rect, words, _)| dots::dot(rect, words, largest))
        };
        self.dots.list((lag - 1..=lag + 1).flat_map(dots));
        for dot in dots(lag) {
            if !self.window.ink.is_taken(dot.0)
                && self.window.strokes.len() < self.crowd
                && let Some(next) = self.dots.partner(dot).filter(|next| !self.window.ink.is_taken(next.0))
            {
                self.chooser.adopt_dots(&mut self.window, [dot, next]);
            }
        }
    }

    /// Looks again at the ends that will be joined in the next step, now that all their neighbours are known.
    fn reconsider_ends(&mut self) {
        let (window, rows) = (&mut self.window, f64::from(self.rows));
        let rows = window.horizon - rows / 2.0..window.horizon + rows / 2.0;
        let near = window
            .strokes
            .iter()
            .filter(|(_, it)| it.rows[0] < rows.end && it.rows[1] >= rows.start && !it.stroke.is_closed);
        self.ends.extend(near.flat_map(|(_, it)| it.stroke.ends).map(|end| end.at).filter(|at| rows.contains(&at.y)));
        // They are known by their places, since their strokes are replaced.
        let arm = |window: &Window, at: Px| {
            window.ends_near(at, 0.0).find(|arm| window.stroke(arm.id()).ends[arm.end()].at == at)
        };
        for &at in &self.ends {
            arm(window, at).into_iter().for_each(|arm| self.fillets.round(window, arm));
        }
        self.recutter.start_step();
        for at in self.ends.drain(..) {
            arm(window, at).into_iter().for_each(|arm| self.recutter.recut(window, arm));
        }
    }

    /// Sends the strokes that are ready and start in or above `rows`, and what the others cover there.
    fn send_strokes(&mut self, rows: [f64; 2], out: &mut Vec<Fitted>) {
        let (settings, mut has_slants) = (self.window.settings, false);
        for id in self.window.strokes.slots() {
            let chosen = &self.window.strokes[id];
            if !self.window.strokes.contains(id) || chosen.is_sent || chosen.rows[0] >= rows[1] {
                continue;
            }
            let stroke = &chosen.stroke;
            // Detail has to leave with its rows, for the check to choose between it and letters.
            let ends = self.joints.leave(&self.window, id, super::price::size(&stroke.points) < settings.detail());
            if ends.is_none() && !stroke.is_closed {
                self.send_cover(stroke, rows, out);
                continue;
            }
            let turns = ends.iter().flatten().any(|(_, knot)| (knot.ends, knot.degree) == (2, 2));
            let is_hatching = !turns && hatching::is_slanting(stroke) && {
                if !std::mem::replace(&mut has_slants, true) {
                    self.slants.list(&self.window);
                }
                self.slants.is_hatching(&self.window, id)
            };
            let look =
                Look { width: stroke.pen_within_ink(settings.fineness), line_type: stroke.line_type, is_hatching };
            Self::send(stroke, look, ends, &settings, &mut self.curves, &mut self.knots_made, out);
            self.window.strokes[id].is_sent = true;
        }
        for id in self.window.strokes.slots() {
            let chosen = &self.window.strokes[id];
            if self.window.strokes.contains(id)
                && chosen.is_sent
                && chosen.rows[1] < rows[1]
                && (chosen.rows[1] < rows[1] - hatching::reach(&self.window) || !hatching::is_slanting(&chosen.stroke))
            {
                self.window.remove(id);
            }
        }
    }

    fn send_cover(&self, stroke: &Candidate, rows: [f64; 2], out: &mut Vec<Fitted>) {
        let (width, rows) = (stroke.pen, [rows[0] - stroke.pen, rows[1] + stroke.pen]);
        let mut cover = |ends: [Px; 2]| out.push(Fitted::Cover { ends, width });
        // It is not yet known whether it crosses its longer gaps.
        let open = stroke
            .gaps
            .iter()
            .filter(|gap| stroke.line_type.is_none() && gap.length() > self.window.settings.gap + width);
        let mut start = stroke.ends[0].far;
        for [stop, next] in open.map(|gap| gap.own).chain([[stroke.ends[1].far; 2]]) {
            stroke.for_each_chord([start, stop], rows, &mut cover);
            start = next;
        }
        for end in stroke.ends.iter().filter(|end| (rows[0] - width..rows[1]).contains(&end.at.y)) {
            if let EndState::Joined(joint) = end.state {
                cover([end.at, self.joints.place(joint)]);
            }
        }
    }

    fn send(
        stroke: &Candidate,
        look: Look,
        ends: Option<[(Px, Knot); 2]>,
        settings: &GroupSettings,
        curves: &mut Curves,
        knots_made: &mut u64,
        out: &mut Vec<Fitted>,
    ) {
        let mut knot = |ends: u16| {
            *knots_made += 1;
            Knot::plain(Knot::FIRST_OF_DASHES + *knots_made, ends)
        };
        // A stroke may have been tied into a polyline before its dashes were seen.
        let is_tied = ends.iter().flatten().any(|(_, knot)| knot.link == Link::Tie);
        let is_apart = look.line_type.is_some() && (is_tied || !settings.accepts.line_types);
        if look.line_type.is_none() {
            let bridges = stroke.gaps.iter().map(|gap| gap.own.map(|far| stroke.place(far)));
            out.extend(bridges.map(|[from, to]| Fitted::Bridge { from, to }));
        }
        if let Some(curve) = Curves::closed(stroke).filter(|_| !is_apart) {
            return out.push(Fitted::Stroke { curve, look, knots: None });
        }
        let [mut first, last] = ends.unwrap_or_else(|| [(stroke.ends[0].at, knot(2)); 2]);
        let (mut start, look) = (stroke.ends[0].far, if is_apart { Look::solid(look.width) } else { look });
        let mut send = |span: [f64; 2], ends: [(Px, Knot); 2]| {
            let curve: Curve<Pixels> = curves.between(stroke, span, ends.map(|end| end.0), settings);
            out.push(Fitted::Stroke { curve, look, knots: Some(ends.map(|end| end.1)) });
        };
        for gap in stroke.gaps.iter().filter(|_| is_apart) {
            let cap = (stroke.pen / 2.0).min((gap.own[0] - start) / 3.0);
            let span = [gap.own[0] + f64::from(gap.hidden[0]) - cap, gap.own[1] - f64::from(gap.hidden[1]) + cap];
            let [stop, next] = span.map(|far| (stroke.form.project(stroke.place(far)), knot(1)));
            send([start, span[0]], [first, stop]);
            (first, start) = (next, span[1]);
        }
        send([start, stroke.ends[1].far], [first, last]);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.window.bytes() + self.joints.bytes()
    }
}
