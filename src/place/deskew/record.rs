//! Shapes as the numbers that wait in the spool. A record is their count, then role, kind and the shape's own.

use std::io;

use crate::geometry::{
    Arc, Curve, Ellipse, LineStyle, LineType, Look, Phrase, Pixels, Px, Region, Role, Traced, Vector, Vertex,
};
use crate::spool::Spool;

const ROLES: [Role; 3] = [Role::Drawing, Role::Lettering, Role::LetteringRead];
const STYLES: [LineStyle; 4] = [LineStyle::Dashed, LineStyle::Dotted, LineStyle::Centre, LineStyle::Phantom];

pub(super) fn write_reals(reals: impl IntoIterator<Item = f64>, bytes: &mut Vec<u8>) {
    bytes.extend(reals.into_iter().flat_map(f64::to_le_bytes));
}

pub(super) fn read_reals<const N: usize>(spool: &Spool, offset: u64) -> io::Result<[f64; N]> {
    let mut words = [[0; 8]; N];
    spool.read(offset, words.as_flattened_mut())?;
    Ok(words.map(f64::from_le_bytes))
}

pub(super) fn write(traced: &Traced, role: Role, bytes: &mut Vec<u8>) {
    let (start, id) = (bytes.len(), f64::from_bits);
    let mut put = |reals: &[f64]| write_reals(reals.iter().copied(), bytes);
    put(&[0.0, ROLES.iter().take_while(|&&it| it != role).count() as f64]);
    match *traced {
        Traced::Stroke { look: Look { width, line_type, is_hatching }, nodes, .. } => {
            let [first, last] = nodes.unwrap_or_default().map(id);
            put(&[0.0, width, is_hatching.into(), nodes.is_some().into(), first, last]);
            put(&line_type.map_or([f64::from(u8::MAX); 4], |LineType { style, dash, short, gap }| {
                [STYLES.iter().take_while(|&&it| it != style).count() as f64, dash, short, gap]
            }));
        }
        Traced::Node { id: own, at, degree } => put(&[1.0, id(own), at.x, at.y, degree.into()]),
        Traced::Dot { at, diameter } => put(&[2.0, at.x, at.y, diameter]),
        Traced::Bridge { from, to } => put(&[3.0, from.x, from.y, to.x, to.y]),
        Traced::Ring { is_hole, inside, outside, .. } => put(&[4.0, is_hole.into(), id(inside.0), id(outside.0)]),
        Traced::RegionsJoined { kept, absorbed } => put(&[5.0, id(kept.0), id(absorbed.0)]),
        Traced::Solid { .. } => put(&[6.0]),
        Traced::Parcel { ref rings } => {
            put(&[7.0, rings.len() as f64]);
            for ring in rings {
                put(&[ring.len() as f64]);
                ring.iter().for_each(|at| put(&[at.x, at.y]));
            }
        }
        Traced::Label(ref string) => {
            put(&[8.0]);
            string.chars().for_each(|character| put(&[u32::from(character).into()]));
        }
        Traced::Text(ref phrase) => {
            let Phrase { ref string, confidence, start, along, up } = **phrase;
            put(&[9.0, confidence, start.x, start.y, along.x, along.y, up.x, up.y]);
            string.chars().for_each(|character| put(&[u32::from(character).into()]));
        }
    }
    if let Traced::Stroke { curve, .. } | Traced::Ring { curve, .. } | Traced::Solid { curve } = traced {
        match *curve {
            Curve::Line { start, end } => put(&[0.0, start.x, start.y, end.x, end.y]),
            Curve::Arc(Arc { start, end, bulge }) => put(&[1.0, start.x, start.y, end.x, end.y, bulge]),
            Curve::Circle { centre, radius } => put(&[2.0, centre.x, centre.y, radius]),
            Curve::Ellipse(Ellipse { centre, major, minor, start, sweep }) => {
                put(&[3.0, centre.x, centre.y, major.x, major.y, minor.x, minor.y, start, sweep]);
            }
            Curve::Spline { ref control } => {
                put(&[4.0]);
                control.iter().for_each(|at| put(&[at.x, at.y]));
            }
            Curve::Polyline { ref vertices, closed } => {
                put(&[5.0, closed.into()]);
                vertices.iter().for_each(|it| put(&[it.at.x, it.at.y, it.bulge]));
            }
        }
    }
    let count = ((bytes.len() - start) / 8 - 1) as f64;
    bytes[start..start + 8].copy_from_slice(&count.to_le_bytes());
}

/// Reads the records of a spool in their order.
#[derive(Default)]
pub(super) struct Records {
    offset: u64,
    /// What is left of the record in hand, last first.
    words: Vec<[u8; 8]>,
}

impl Records {
    pub(super) fn at(offset: u64) -> Self {
        Self { offset, words: Vec::new() }
    }

    /// The next shape, after its offset.
    pub(super) fn next(&mut self, spool: &Spool) -> io::Result<Option<(u64, Traced, Role)>> {
        let offset = self.offset;
        if offset >= spool.len() {
            return Ok(None);
        }
        let [count] = read_reals(spool, offset)?;
        self.words.resize(count as usize, [0; 8]);
        spool.read(offset + 8, self.words.as_flattened_mut())?;
        self.words.reverse();
        self.offset += 8 * (1 + count as u64);
        let role = ROLES.get(self.real() as usize).copied().unwrap_or_default();
        Ok(Some((offset, self.shape(), role)))
    }

    fn real(&mut self) -> f64 {
        self.words.pop().map_or(0.0, f64::from_le_bytes)
    }

    fn flag(&mut self) -> bool {
        self.real() != 0.0
    }

    fn id(&mut self) -> u64 {
        self.real().to_bits()
    }

    fn point(&mut self) -> Px {
        Px::new(self.real(), self.real())
    }

    fn string(&mut self) -> String {
        (0..self.words.len()).filter_map(|_| char::from_u32(self.real() as u32)).collect()
    }

    fn shape(&mut self) -> Traced {
        match self.real() as u8 {
            0 => {
                let (width, is_hatching, nodes) =
                    (self.real(), self.flag(), self.flag().then_some([self.id(), self.id()]));
                let [style, dash, short, gap] = [(); 4].map(|()| self.real());
                let line_type = STYLES.get(style as usize).map(|&style| LineType { style, dash, short, gap });
                Traced::Stroke { look: Look { width, line_type, is_hatching }, nodes, curve: self.curve() }
            }
            1 => Traced::Node { id: self.id(), at: self.point(), degree: self.real() as u32 },
            2 => Traced::Dot { at: self.point(), diameter: self.real() },
            3 => Traced::Bridge { from: self.point(), to: self.point() },
            4 => Traced::Ring {
                is_hole: self.flag(),
                inside: Region(self.id()),
                outside: Region(self.id()),
                curve: self.curve(),
            },
            5 => Traced::RegionsJoined { kept: Region(self.id()), absorbed: Region(self.id()) },
            6 => Traced::Solid { curve: self.curve() },
            7 => Traced::Parcel {
                rings: (0..self.real() as usize)
                    .map(|_| (0..self.real() as usize).map(|_| self.point()).collect())
                    .collect(),
            },
            8 => Traced::Label(self.string()),
            _ => Traced::Text(Box::new(Phrase {
                confidence: self.real(),
                start: self.point(),
                along: Vector::new(self.real(), self.real()),
                up: Vector::new(self.real(), self.real()),
                string: self.string(),
            })),
        }
    }

    fn curve(&mut self) -> Curve<Pixels> {
        match self.real() as u8 {
            0 => Curve::Line { start: self.point(), end: self.point() },
            1 => Curve::Arc(Arc { start: self.point(), end: self.point(), bulge: self.real() }),
            2 => Curve::Circle { centre: self.point(), radius: self.real() },
            3 => Curve::Ellipse(Ellipse {
                centre: self.point(),
                major: self.point(),
                minor: self.point(),
                start: self.real(),
                sweep: self.real(),
            }),
            4 => Curve::Spline { control: (0..self.words.len() / 2).map(|_| self.point()).collect() },
            _ => Curve::Polyline {
                closed: self.flag(),
                vertices: (0..self.words.len() / 3).map(|_| Vertex { at: self.point(), bulge: self.real() }).collect(),
            },
        }
    }
}
