//! Rows, marks and fitted shapes as the words that wait on the shelf.

use crate::geometry::record::{Fields, Record};
use crate::geometry::{Fitted, Knot, Link, Pixels, Vertex};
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

/// Gives one record at a time.
#[derive(Debug, Default)]
pub(super) struct Writer(Vec<u8>);

impl Writer {
    fn write(&mut self, tag: Tag, body: impl FnOnce(&mut Record<'_>)) -> &[u8] {
        self.0.clear();
        Record(&mut self.0).counted(|count| count << 8 | tag as u64, body);
        &self.0
    }

    /// For each 64 words of lines, which have ink and then those; then the runs of areas.
    pub(super) fn row(&mut self, lines: &[u64], areas: &[u32]) -> &[u8] {
        self.write(Tag::Row, |record| {
            for chunk in lines.chunks(64) {
                let inked = bits::occupied(chunk);
                record.word(inked);
                bits::ones(inked).for_each(|index| record.word(chunk[index as usize]));
            }
            areas.as_chunks().0.iter().for_each(|&run| record.halves(run));
        })
    }

    pub(super) fn mark(&mut self, rect: Rect, words: &[u64], standing: Standing) -> &[u8] {
        self.write(Tag::Mark, |record| {
            record.halves([rect.left, rect.top].map(i32::cast_unsigned));
            record.halves([rect.right, rect.bottom].map(i32::cast_unsigned));
            record.word(u64::from(standing == Standing::Lifted));
            words.iter().for_each(|&word| record.word(word));
        })
    }

    pub(super) fn fitted(&mut self, fitted: &Fitted) -> &[u8] {
        self.write(Tag::Fitted, |record| match *fitted {
            Fitted::Stroke { ref curve, width, knots } => {
                record.word(knots.is_some().into());
                record.reals([width]);
                for Knot { id, degree, ends, link, .. } in knots.into_iter().flatten() {
                    record.word(id);
                    record.halves([u32::from(degree) << 16 | u32::from(ends), link as u32]);
                }
                record.curve(curve);
            }
            Fitted::Solid { ref curve } => {
                record.word(2);
                record.curve(curve);
            }
            Fitted::Bridge { from, to } => {
                record.word(3);
                record.reals([from.x, from.y, to.x, to.y]);
            }
            Fitted::Dot { .. } | Fitted::Stub { .. } | Fitted::Settled { .. } => record.word(4),
        })
    }
}

/// One record, to be read as what its tag says.
pub(super) struct Reader<'a>(Fields<'a>);

/// The records of one kind, in the order in which they were written.
pub(super) fn records(bytes: &[u8], tag: Tag) -> impl Iterator<Item = Reader<'_>> {
    let mut rest = Fields::new(bytes);
    std::iter::from_fn(move || {
        while !rest.is_empty() {
            let head = rest.word();
            let body = rest.split_off(head >> 8)?;
            if head as u8 == tag as u8 {
                return Some(Reader(body));
            }
        }
        None
    })
}

impl<'a> Reader<'a> {
    /// Overwrites both rows.
    pub(super) fn row(self, lines: &mut [u64], areas: &mut [u64]) {
        let Self(mut fields) = self;
        lines.fill(0);
        areas.fill(0);
        for chunk in lines.chunks_mut(64) {
            bits::ones(fields.word()).for_each(|index| chunk[index as usize] = fields.word());
        }
        while !fields.is_empty() {
            let [left, right] = fields.halves();
            bits::fill(areas, left..right, true);
        }
    }

    pub(super) fn mark(self) -> (Rect, Standing, impl ExactSizeIterator<Item = u64> + use<'a>) {
        let Self(mut fields) = self;
        let [[left, top], [right, bottom]] = [(); 2].map(|()| fields.halves().map(u32::cast_signed));
        let standing = if fields.flag() { Standing::Lifted } else { Standing::Free };
        (Rect { left, top, right, bottom }, standing, fields.into_words())
    }

    pub(super) fn fitted(self, pool: &mut Pool<Vertex<Pixels>>) -> Option<Fitted> {
        let Self(mut fields) = self;
        Some(match fields.word() {
            has_knots @ (0 | 1) => {
                let width = fields.real();
                let knots = (has_knots == 1).then(|| [(); 2].map(|()| knot(&mut fields)));
                Fitted::Stroke { curve: fields.curve(pool), width, knots }
            }
            2 => Fitted::Solid { curve: fields.curve(pool) },
            3 => Fitted::Bridge { from: fields.point(), to: fields.point() },
            _ => return None,
        })
    }
}

fn knot(fields: &mut Fields<'_>) -> Knot {
    let (id, [arms, link]) = (fields.word(), fields.halves());
    let links = [Link::Tie, Link::StraightSeam, Link::CurvedSeam];
    let link = links.into_iter().find(|&it| it as u32 == link).unwrap_or_default();
    Knot { id, degree: (arms >> 16) as u16, ends: arms as u16, link, ..Knot::default() }
}
