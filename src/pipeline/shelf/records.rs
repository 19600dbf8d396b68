//! Rows, marks and fitted shapes as the words that wait on the shelf.

use crate::geometry::record::{Fields, Record};
use crate::geometry::seeds::{Seed, Seeds};
use crate::geometry::{Fitted, Knot, Link, Look, PackedSample, Pixels, Vertex};
use crate::pool::Pool;
use crate::raster::RunRows;
use crate::raster::marks::Standing;
use crate::raster::{Rect, bits};

/// The low byte of a record's first word. The rest of that word counts the words that follow.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Tag {
    Row,
    Mark,
    Fitted,
    Seed,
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

    pub(super) fn seed(&mut self, seed: &Seed, samples: &[PackedSample]) -> &[u8] {
        self.write(Tag::Seed, |record| {
            record.halves([seed.length, seed.pen].map(f32::to_bits));
            record.halves([seed.is_arc, seed.is_ring].map(u32::from));
            samples.iter().flat_map(|sample| sample.to_words()).for_each(|word| record.word(word));
        })
    }

    pub(super) fn fitted(&mut self, fitted: &Fitted) -> &[u8] {
        self.write(Tag::Fitted, |record| match *fitted {
            Fitted::Stroke { ref curve, look, knots } => {
                record.word(knots.is_some().into());
                record.reals([look.width]);
                for Knot { id, degree, ends, link } in knots.into_iter().flatten() {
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
            Fitted::Dot { .. } | Fitted::Cover { .. } | Fitted::Settled { .. } => record.word(4),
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
    /// Overwrites `lines`, and adds a row to `areas`.
    pub(super) fn row(self, lines: &mut [u64], areas: &mut RunRows) {
        let Self(mut fields) = self;
        lines.fill(0);
        for chunk in lines.chunks_mut(64) {
            bits::ones(fields.word()).for_each(|index| chunk[index as usize] = fields.word());
        }
        areas.push_each(fields.into_words().flat_map(|run| [run as u32, (run >> 32) as u32]));
    }

    pub(super) fn seed(self, seeds: &mut Seeds) {
        let (Self(mut fields), first) = (self, seeds.samples.len());
        let ([length, pen], [is_arc, is_ring]) =
            (fields.halves().map(f32::from_bits), fields.halves().map(|it| it != 0));
        while !fields.is_empty() {
            seeds.samples.push(PackedSample::from_words([fields.word(), fields.word()]));
        }
        seeds.heads.push(Seed { samples: (seeds.samples.len() - first) as u32, length, pen, is_arc, is_ring });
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
                Fitted::Stroke { curve: fields.curve(pool), look: Look::solid(width), knots }
            }
            2 => Fitted::Solid { curve: fields.curve(pool) },
            3 => Fitted::Bridge { from: fields.point(), to: fields.point() },
            _ => return None,
        })
    }
}

fn knot(fields: &mut Fields<'_>) -> Knot {
    let (id, [arms, link]) = (fields.word(), fields.halves());
    let link = if link == Link::Tie as u32 { Link::Tie } else { Link::Node };
    Knot { id, degree: (arms >> 16) as u16, ends: arms as u16, link }
}
