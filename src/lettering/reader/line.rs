//! Words that stand on one baseline, and the box that holds them.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::geometry::{Phrase, Px, Vector};
use crate::lettering::glyph::DIRECTIONS;
use crate::raster::{Rect, Stripe, Tile};

/// Words of one line are at most this many heights apart, share that much of the lower one's height, and differ in
/// height by at most that ratio.
const SPACE: f64 = 1.15;
const SHARED: f64 = 0.7;
const HEIGHT_RATIO: f64 = 1.6;
/// A word of fewer heights than this may have been given a wrong direction by its tails and stems.
const SHORT: f64 = 2.2;
/// A space between words is at least this many heights wide.
const LEAST_SPACE: f64 = 0.3;
/// The recognizer has seen no longer strings, in heights.
const LONGEST: f64 = 22.0;
/// A line is taken as level or upright unless a slant makes its box lower by this share and these px.
const SLANT_GAIN: [f64; 2] = [0.1, 1.0];
/// As shares of a line's height: a mark is raised if it stands above this, a quote if smaller than that, and a letter
/// from the last on.
const RAISED: f64 = 0.25;
const QUOTE_HEIGHT: f64 = 0.35;
const LARGE: f64 = 0.45;
/// A line less than this many times as long as it is high may be one letter, either way up.
const STUBBY: f64 = 1.2;
/// Its direction is sought in so many steps of so many degrees to each side: first across the steps in which words are
/// found, then finely.
const SEARCH: [(i32, f64); 2] = [(4, 3.0), (3, 0.6)];
/// A word within this of level, in radians, may have been meant so.
const NEARLY_LEVEL: f64 = FRAC_PI_2 / 3.0;
/// The sines within which two words are parallel, and a line is level.
const PARALLEL: f64 = 0.25;
const LEVEL: f64 = 0.01;

/// A box at an angle. Its sides are measured from the origin along `along` and `up`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Frame {
    pub(super) along: Vector,
    up: Vector,
    pub(super) first: f64,
    last: f64,
    low: f64,
    pub(super) high: f64,
}

impl Frame {
    fn around<'a>(tiles: impl IntoIterator<Item = &'a Tile>, along: Vector, up: Vector) -> Self {
        let mut frame = Self { along, up, first: f64::MAX, last: f64::MIN, low: f64::MAX, high: f64::MIN };
        for (tile, y) in
            tiles.into_iter().flat_map(|tile| (tile.rect().top..tile.rect().bottom).map(move |y| (tile, y)))
        {
            let Some(span) = tile.runs(y).reduce(|first, last| first.start..last.end) else { continue };
            for x in [span.start, span.end - 1] {
                let at = Vector::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
                (frame.first, frame.last) = (frame.first.min(along.dot(at) - 0.5), frame.last.max(along.dot(at) + 0.5));
                (frame.low, frame.high) = (frame.low.min(up.dot(at) - 0.5), frame.high.max(up.dot(at) + 0.5));
            }
        }
        frame
    }

    pub(super) fn point(&self, along: f64, up: f64) -> Px {
        Px::default() + self.along * along + self.up * up
    }

    pub(super) fn length(&self) -> f64 {
        self.last - self.first
    }

    pub(super) fn height(&self) -> f64 {
        self.high - self.low
    }

    pub(super) fn upside_down(&self) -> Self {
        Self {
            along: -self.along,
            up: -self.up,
            first: -self.last,
            last: -self.first,
            low: -self.high,
            high: -self.low,
        }
    }

    /// For a mark that may stand on its side.
    pub(super) fn on_its_side(&self) -> Self {
        Self { along: self.up, up: -self.along, first: self.low, last: self.high, low: -self.last, high: -self.first }
    }
}

#[derive(Debug)]
pub(super) struct Line {
    /// Each with its direction, in radians.
    pub(super) words: Vec<(Vec<Tile>, f64)>,
    pub(super) rect: Rect,
    pub(super) frame: Frame,
    /// Whether up is a quarter turn from along as x is from y, or the other way round.
    hand: f64,
}

impl Line {
    pub(super) fn of_way(word: Vec<Tile>, way: u8, is_mirrored: bool) -> Self {
        Self::new((word, f64::from(way) * PI / DIRECTIONS as f64), if is_mirrored { 1.0 } else { -1.0 })
    }

    fn new(word: (Vec<Tile>, f64), hand: f64) -> Self {
        let (rect, along) =
            (word.0.iter().map(Tile::rect).reduce(Rect::union).unwrap_or_default(), Vector::from_angle(word.1));
        let mut line =
            Self { frame: Frame::around(&word.0, along, along.perpendicular() * hand), words: vec![word], rect, hand };
        line.refine();
        line
    }

    /// The parts that blank paper stands between, since a part of a word is a wrong reading.
    pub(super) fn into_parts(mut self, scan: &Stripe) -> Vec<Self> {
        let (whole, mut parts) = (self.frame, Vec::<Self>::new());
        let frame_of = |word: &[Tile]| Frame::around(word, whole.along, whole.up);
        self.words.sort_by(|one, other| frame_of(&one.0).first.total_cmp(&frame_of(&other.0).first));
        let is_blank = |along: &i32| {
            let column = (0..whole.height() as i32)
                .map(|up| whole.point(f64::from(*along) + 0.5, whole.low + f64::from(up) + 0.5));
            column.into_iter().all(|at| !scan.get(at.x as i64, at.y as i64))
        };
        let mut reached = whole.first;
        for word in self.words {
            let own = frame_of(&word.0);
            let blanks = (reached as i32..own.first as i32).map(|along| is_blank(&along));
            let widest = blanks
                .scan(0, |run, is_blank| {
                    *run = if is_blank { *run + 1 } else { 0 };
                    Some(*run)
                })
                .max();
            reached = reached.max(own.last);
            let next = Self::new(word, self.hand);
            match parts.last_mut().filter(|_| f64::from(widest.unwrap_or(0)) < LEAST_SPACE * whole.height()) {
                Some(last) => last.absorb(next, whole.along.angle()),
                None => parts.push(next),
            }
        }
        parts
    }

    /// Whether all its larger raised marks are rings, as a degree sign is and a raised digit mostly is not.
    pub(super) fn may_have_degrees(&self, frame: &Frame) -> bool {
        let raised =
            |tile: &&Tile| Frame::around([*tile], frame.along, frame.up).low > frame.low + RAISED * frame.height();
        self.tiles()
            .filter(raised)
            .all(|tile| tile.outline().euler < 1 || f64::from(tile.rect().size()) < QUOTE_HEIGHT * frame.height())
    }

    pub(super) fn tiles(&self) -> impl Iterator<Item = &Tile> {
        self.words.iter().flat_map(|word| &word.0)
    }

    /// Whether its shape says little of its direction.
    pub(super) fn is_stubby(&self) -> bool {
        self.frame.length() < STUBBY * self.frame.height()
    }

    fn frame_at(&self, angle: f64) -> Frame {
        Frame::around(self.tiles(), Vector::from_angle(angle), Vector::from_angle(angle).perpendicular() * self.hand)
    }

    /// Finds the angle at which the box is lowest, near the one that it has.
    fn refine(&mut self) {
        let rough = self.frame.along.angle();
        let square = (rough / FRAC_PI_2).round() * FRAC_PI_2;
        let lowest = |middle: f64, (steps, degrees): (i32, f64)| {
            let frames = (-steps..=steps).map(|step| self.frame_at(middle + (f64::from(step) * degrees).to_radians()));
            frames.min_by(|one, other| one.height().total_cmp(&other.height())).unwrap_or(self.frame)
        };
        let best =
            if self.is_stubby() { self.frame } else { lowest(lowest(rough, SEARCH[0]).along.angle(), SEARCH[1]) };
        let level = self.frame_at(square);
        let is_level = (rough - square).abs() < NEARLY_LEVEL
            && level.height() <= best.height() * (1.0 + SLANT_GAIN[0]) + SLANT_GAIN[1];
        self.frame = if is_level { level } else { best };
    }

    /// The direction in which two stand on one baseline, if they do.
    pub(super) fn goes_on_in(&self, other: &Self) -> Option<f64> {
        let (long, short) = if self.frame.length() >= other.frame.length() { (self, other) } else { (other, self) };
        let (own, reach) = (long.frame, (SPACE * HEIGHT_RATIO * long.frame.height()) as i32);
        let its = self.rect.grown(reach).meets(other.rect).then(|| Frame::around(short.tiles(), own.along, own.up))?;
        let (lower, higher) = (own.height().min(its.height()), own.height().max(its.height()));
        let gap = (own.first.max(its.first) - own.last.min(its.last)) / higher;
        let is_next = (short.frame.length() < SHORT * short.frame.height()
            || own.along.cross(short.frame.along).abs() < PARALLEL)
            && gap <= SPACE
            && higher <= HEIGHT_RATIO * lower
            && own.length() + its.length() <= LONGEST * higher;
        // The pieces of a broken letter make words of any size and direction.
        let is_piece =
            gap <= LEAST_SPACE && its.height() <= HEIGHT_RATIO * own.height() && its.length() <= 2.0 * higher;
        ((is_next || is_piece) && own.high.min(its.high) - own.low.max(its.low) >= SHARED * lower)
            .then(|| own.along.angle())
    }

    /// For a level word whose letters have crumbled: all the ink that lies close together there, as one mark. `None` if
    /// that runs on like a line, or is no more than the word.
    pub(super) fn with_crumbs(&self, scan: &Stripe) -> Option<Self> {
        let size = f64::from(self.rect.height()).max(self.frame.height());
        let (mut rect, mut ink, gap) = (self.rect, Tile::default(), (LEAST_SPACE * size) as i32 + 1);
        loop {
            let around = Rect { left: rect.left - gap, right: rect.right + gap, ..rect.grown(2) };
            ink.load(around, |x, y| scan.window(x, y));
            let runs = (around.top..around.bottom).flat_map(|y| ink.runs(y).map(move |run| (y, run)));
            let grown = runs
                .fold(rect, |all, (y, run)| all.union(Rect { left: run.start, top: y, right: run.end, bottom: y + 1 }));
            if f64::from(grown.height()) > HEIGHT_RATIO * size || f64::from(grown.width()) > LONGEST / 2.0 * size {
                return None;
            }
            if std::mem::replace(&mut rect, grown) == grown {
                let has_more = ink.count() > self.tiles().map(Tile::count).sum() || self.frame.along.y.abs() > LEVEL;
                return (has_more && rect.width() > rect.height()).then(|| Self::new((vec![ink], 0.0), self.hand));
            }
        }
    }

    pub(super) fn absorb(&mut self, other: Self, angle: f64) {
        self.words.extend(other.words);
        (self.rect, self.frame) = (self.rect.union(other.rect), self.frame_at(angle));
        self.refine();
    }

    /// Its place, with the baseline where most of its larger marks stand. Accents and dust do not make it higher.
    pub(super) fn phrase(&self, frame: &Frame) -> Phrase {
        let marks = self.tiles().map(|tile| Frame::around([tile], frame.along, frame.up));
        let mut large: Vec<Frame> = marks.filter(|mark| mark.height() >= LARGE * frame.height()).collect();
        large.sort_by(|one, other| one.low.total_cmp(&other.low));
        let base = large.get(large.len() / 2).map_or(frame.low, |mark| mark.low);
        let top = large.iter().map(|mark| mark.high).reduce(f64::max).unwrap_or(frame.high);
        let (along, up) = (frame.along * frame.length(), frame.up * (top - base));
        Phrase { start: frame.point(frame.first, base), along, up, ..Phrase::default() }
    }
}
