//! Shapes as the words that wait in the spool. A record is their count, then role, kind and the shape's own.

use std::io;

use crate::geometry::record::{Fields, Record, WORD_BYTES};
use crate::geometry::{LineType, Look, Phrase, Region, Role, Traced, Vector};
use crate::pool::Pool;
use crate::spool::Spool;

const ROLES: [Role; 3] = [Role::Drawing, Role::Lettering, Role::LetteringRead];

pub(super) fn write(traced: &Traced, role: Role, bytes: &mut Vec<u8>) {
    Record(bytes).counted(std::convert::identity, |record| {
        record.word(ROLES.iter().take_while(|&&it| it != role).count() as u64);
        write_shape(traced, record);
    });
}

fn write_shape(traced: &Traced, record: &mut Record<'_>) {
    let id = f64::from_bits;
    match *traced {
        Traced::Stroke { ref curve, look: Look { width, line_type, is_hatching }, nodes } => {
            let [first, last] = nodes.unwrap_or_default().map(id);
            record.reals([0.0, width, is_hatching.into(), nodes.is_some().into(), first, last]);
            record.reals(line_type.map_or([0.0; 5], |LineType { longs, shorts, dash, short, gap, .. }| {
                [longs.into(), shorts.into(), dash, short, gap]
            }));
            record.curve(curve);
        }
        Traced::Node { id: own, at, degree } => record.reals([1.0, id(own), at.x, at.y, degree.into()]),
        Traced::Dot { at, diameter } => record.reals([2.0, at.x, at.y, diameter]),
        Traced::Bridge { from, to } => record.reals([3.0, from.x, from.y, to.x, to.y]),
        Traced::Ring { ref curve, is_hole, inside, outside } => {
            record.reals([4.0, is_hole.into(), id(inside.0), id(outside.0)]);
            record.curve(curve);
        }
        Traced::RegionsJoined { kept, absorbed } => record.reals([5.0, id(kept.0), id(absorbed.0)]),
        Traced::Solid { ref curve } => {
            record.reals([6.0]);
            record.curve(curve);
        }
        Traced::Parcel { ref rings } => {
            record.reals([7.0, rings.len() as f64]);
            rings.iter().for_each(|ring| record.points(ring));
        }
        Traced::Label(ref string) => {
            record.reals([8.0]);
            record.string(string);
        }
        Traced::Text(ref phrase) => {
            let Phrase { ref string, confidence, start, along, up } = **phrase;
            record.reals([9.0, confidence, start.x, start.y, along.x, along.y, up.x, up.y]);
            record.string(string);
        }
    }
}

fn read_shape(fields: &mut Fields<'_>) -> Traced {
    let pool = &mut Pool::default();
    match fields.real() as u8 {
        0 => {
            let (width, is_hatching) = (fields.real(), fields.flag());
            let nodes = fields.flag().then_some([fields.word(), fields.word()]);
            let [longs, shorts, lengths @ ..] = [(); 5].map(|()| fields.real());
            let line_type = (longs > 0.0).then(|| LineType::new(longs as u8, shorts as u8, lengths));
            Traced::Stroke { look: Look { width, line_type, is_hatching }, nodes, curve: fields.curve(pool) }
        }
        1 => Traced::Node { id: fields.word(), at: fields.point(), degree: fields.real() as u32 },
        2 => Traced::Dot { at: fields.point(), diameter: fields.real() },
        3 => Traced::Bridge { from: fields.point(), to: fields.point() },
        4 => {
            let (is_hole, inside, outside) = (fields.flag(), Region(fields.word()), Region(fields.word()));
            Traced::Ring { is_hole, inside, outside, curve: fields.curve(pool) }
        }
        5 => Traced::RegionsJoined { kept: Region(fields.word()), absorbed: Region(fields.word()) },
        6 => Traced::Solid { curve: fields.curve(pool) },
        7 => Traced::Parcel { rings: (0..fields.real() as usize).map(|_| fields.points()).collect() },
        8 => Traced::Label(fields.string()),
        _ => {
            let (confidence, start) = (fields.real(), fields.point());
            let [along, up] = [(); 2].map(|()| Vector::new(fields.real(), fields.real()));
            Traced::Text(Box::new(Phrase { confidence, start, along, up, string: fields.string() }))
        }
    }
}

/// Reads the records of a spool in their order.
#[derive(Default)]
pub(super) struct Records {
    offset: u64,
    bytes: Vec<u8>,
}

impl Records {
    pub(super) fn at(offset: u64) -> Self {
        Self { offset, bytes: Vec::new() }
    }

    /// The next shape, after its offset.
    pub(super) fn next(&mut self, spool: &Spool) -> io::Result<Option<(u64, Traced, Role)>> {
        let offset = self.offset;
        if offset >= spool.len() {
            return Ok(None);
        }
        let ([count], body) = (spool.read_words(offset)?, offset + WORD_BYTES as u64);
        self.bytes.resize(count as usize * WORD_BYTES, 0);
        spool.read(body, &mut self.bytes)?;
        self.offset = body + self.bytes.len() as u64;
        let mut fields = Fields::new(&self.bytes);
        let role = ROLES.get(fields.word() as usize).copied().unwrap_or_default();
        Ok(Some((offset, read_shape(&mut fields), role)))
    }
}
