//! Rows, marks and fitted shapes as the words that wait on the shelf.

use crate::geometry::{Arc, Curve, Fitted, Knot, Link, Pixels, Px, Vertex};
use crate::pool::Pool;
use crate::raster::marks::Standing;
use crate::raster::{Rect, bits};

/// The low byte of a record's first word. The rest of that word counts the words that follow.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Tag {
    Row,
    Mark,
    Fitted,
}

type Word = [u8; 8];

/// One record, as it is written.
#[derive(Debug, Default)]
pub(super) struct Writer(Vec<Word>);

impl Writer {
    fn start(&mut self) {
        self.0.clear();
        self.word(0);
    }

    fn finish(&mut self, tag: Tag) -> &[u8] {
        self.0[0] = ((self.0.len() as u64 - 1) << 8 | tag as u64).to_le_bytes();
        self.0.as_flattened()
    }

    #[inline]
    fn word(&mut self, word: u64) {
        self.0.push(word.to_le_bytes());
    }

    fn halves(&mut self, [low, high]: [u32; 2]) {
        self.word(u64::from(high) << 32 | u64::from(low));
    }

    fn reals<const N: usize>(&mut self, reals: [f64; N]) {
        self.0.extend(reals.map(f64::to_le_bytes));
    }

    /// For each 64 words of lines, which have ink and then those; then the runs of areas.
    pub(super) fn row(&mut self, lines: &[u64], areas: &[u32]) -> &[u8] {
        self.start();
        for chunk in lines.chunks(64) {
            let inked = bits::occupied(chunk);
            self.word(inked);
            self.0.extend(bits::ones(inked).map(|index| chunk[index as usize].to_le_bytes()));
        }
        areas.as_chunks().0.iter().for_each(|&run| self.halves(run));
        self.finish(Tag::Row)
    }

    pub(super) fn mark(&mut self, rect: Rect, words: &[u64], standing: Standing) -> &[u8] {
        self.start();
        self.halves([rect.left, rect.top].map(i32::cast_unsigned));
        self.halves([rect.right, rect.bottom].map(i32::cast_unsigned));
        self.word(u64::from(standing == Standing::Lifted));
        self.0.extend(words.iter().map(|word| word.to_le_bytes()));
        self.finish(Tag::Mark)
    }

    pub(super) fn fitted(&mut self, fitted: &Fitted) -> &[u8] {
        self.start();
        match *fitted {
            Fitted::Stroke { ref curve, width, knots } => {
                self.word(knots.is_some().into());
                self.reals([width]);
                for Knot { id, degree, ends, link, .. } in knots.into_iter().flatten() {
                    self.word(id);
                    self.halves([u32::from(degree) << 16 | u32::from(ends), link as u32]);
                }
                self.curve(curve);
            }
            Fitted::Solid { ref curve } => {
                self.word(2);
                self.curve(curve);
            }
            Fitted::Bridge { from, to } => {
                self.word(3);
                self.reals([from.x, from.y, to.x, to.y]);
            }
            Fitted::Dot { .. } | Fitted::Stub { .. } | Fitted::Settled { .. } => self.word(4),
        }
        self.finish(Tag::Fitted)
    }

    fn curve(&mut self, curve: &Curve<Pixels>) {
        if let Curve::Circle { centre, radius } = *curve {
            self.word(2);
            return self.reals([centre.x, centre.y, radius]);
        }
        self.word(curve.is_closed().into());
        curve.corners().iter().for_each(|vertex| self.reals([vertex.at.x, vertex.at.y, vertex.bulge]));
    }
}

/// The words of one record that are still to be read.
pub(super) struct Reader<'a>(&'a [Word]);

/// The records of one kind, in the order in which they were written.
pub(super) fn records(bytes: &[u8], tag: Tag) -> impl Iterator<Item = Reader<'_>> {
    let mut rest = Reader(bytes.as_chunks().0);
    std::iter::from_fn(move || {
        while !rest.0.is_empty() {
            let head = rest.word();
            let body = rest.0.split_off(..(head >> 8) as usize)?;
            if head as u8 == tag as u8 {
                return Some(Reader(body));
            }
        }
        None
    })
}

impl<'a> Reader<'a> {
    #[inline]
    fn word(&mut self) -> u64 {
        self.0.split_off_first().map_or(0, |&word| u64::from_le_bytes(word))
    }

    fn halves(&mut self) -> [u32; 2] {
        let word = self.word();
        [word as u32, (word >> 32) as u32]
    }

    fn real(&mut self) -> f64 {
        f64::from_bits(self.word())
    }

    fn point(&mut self) -> Px {
        Px::new(self.real(), self.real())
    }

    /// Overwrites both rows.
    pub(super) fn row(mut self, lines: &mut [u64], areas: &mut [u64]) {
        lines.fill(0);
        areas.fill(0);
        for chunk in lines.chunks_mut(64) {
            bits::ones(self.word()).for_each(|index| chunk[index as usize] = self.word());
        }
        while !self.0.is_empty() {
            let [left, right] = self.halves();
            bits::fill(areas, left..right, true);
        }
    }

    pub(super) fn mark(mut self) -> (Rect, Standing, impl ExactSizeIterator<Item = u64> + use<'a>) {
        let [[left, top], [right, bottom]] = [(); 2].map(|()| self.halves().map(u32::cast_signed));
        let standing = if self.word() == 1 { Standing::Lifted } else { Standing::Free };
        (Rect { left, top, right, bottom }, standing, self.0.iter().map(|&word| u64::from_le_bytes(word)))
    }

    pub(super) fn fitted(mut self, pool: &mut Pool<Vertex<Pixels>>) -> Option<Fitted> {
        Some(match self.word() {
            has_knots @ (0 | 1) => {
                let width = self.real();
                let knots = (has_knots == 1).then(|| [self.knot(), self.knot()]);
                Fitted::Stroke { curve: self.curve(pool), width, knots }
            }
            2 => Fitted::Solid { curve: self.curve(pool) },
            3 => Fitted::Bridge { from: self.point(), to: self.point() },
            _ => return None,
        })
    }

    fn knot(&mut self) -> Knot {
        let (id, [arms, link]) = (self.word(), self.halves());
        let links = [Link::Tie, Link::StraightSeam, Link::CurvedSeam].into_iter();
        let link: Link = links.into_iter().find(|&it| it as u32 == link).unwrap_or_default();
        Knot { id, degree: (arms >> 16) as u16, ends: arms as u16, link, ..Knot::default() }
    }

    fn curve(&mut self, pool: &mut Pool<Vertex<Pixels>>) -> Curve<Pixels> {
        match (self.word(), self.0.len() / 3) {
            (2, _) => Curve::Circle { centre: self.point(), radius: self.real() },
            (0, 2) => match (self.point(), self.real(), self.point()) {
                (start, 0.0, end) => Curve::Line { start, end },
                (start, bulge, end) => Curve::Arc(Arc { start, end, bulge }),
            },
            (closed, count) => {
                let vertices = pool.collect((0..count).map(|_| Vertex { at: self.point(), bulge: self.real() }));
                Curve::Polyline { vertices, closed: closed == 1 }
            }
        }
    }
}
