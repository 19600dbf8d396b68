//! Numbers, strings and curves as the bytes that wait in a temporary file. Only the run that wrote them reads them.

use super::{Arc, Curve, Ellipse, Point, Vertex};
use crate::pool::Pool;

pub(crate) const WORD_BYTES: usize = 8;

/// Appends words to a buffer.
pub(crate) struct Record<'a>(pub(crate) &'a mut Vec<u8>);

impl Record<'_> {
    /// Appends the head that `head` makes of the number of words that `write` appends, and then those.
    #[inline]
    pub(crate) fn counted(&mut self, head: impl FnOnce(u64) -> u64, write: impl FnOnce(&mut Self)) {
        self.word(0);
        let start = self.0.len();
        write(self);
        let count = (self.0.len() - start) / WORD_BYTES;
        self.0[start - WORD_BYTES..start].copy_from_slice(&head(count as u64).to_ne_bytes());
    }

    #[inline]
    pub(crate) fn word(&mut self, word: u64) {
        self.0.extend_from_slice(&word.to_ne_bytes());
    }

    #[inline]
    pub(crate) fn halves(&mut self, [low, high]: [u32; 2]) {
        self.word(u64::from(high) << 32 | u64::from(low));
    }

    #[inline]
    pub(crate) fn reals<const N: usize>(&mut self, reals: [f64; N]) {
        self.0.extend_from_slice(reals.map(f64::to_ne_bytes).as_flattened());
    }

    pub(crate) fn points<Space>(&mut self, points: &[Point<Space>]) {
        self.word(points.len() as u64);
        points.iter().for_each(|at| self.reals([at.x, at.y]));
    }

    pub(crate) fn string(&mut self, string: &str) {
        self.word(string.chars().count() as u64);
        string.chars().for_each(|character| self.word(character.into()));
    }

    /// Its kind, and then its numbers.
    pub(crate) fn curve<Space: Copy>(&mut self, curve: &Curve<Space>) {
        match *curve {
            Curve::Line { start, end } => self.reals([0.0, start.x, start.y, end.x, end.y]),
            Curve::Arc(Arc { start, end, bulge }) => self.reals([1.0, start.x, start.y, end.x, end.y, bulge]),
            Curve::Circle { centre, radius } => self.reals([2.0, centre.x, centre.y, radius]),
            Curve::Ellipse(Ellipse { centre, major, minor, start, sweep }) => {
                self.reals([3.0, centre.x, centre.y, major.x, major.y, minor.x, minor.y, start, sweep]);
            }
            Curve::Spline { ref control } => {
                self.reals([4.0]);
                self.points(control);
            }
            Curve::Polyline { ref vertices, closed } => {
                self.reals([5.0]);
                self.word(closed.into());
                self.word(vertices.len() as u64);
                vertices.iter().for_each(|it| self.reals([it.at.x, it.at.y, it.bulge]));
            }
        }
    }
}

/// The words of a record that are still to be read. Past its end, all are 0.
pub(crate) struct Fields<'a>(&'a [[u8; WORD_BYTES]]);

impl<'a> Fields<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self(bytes.as_chunks().0)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes the next `count` words, if there are so many.
    pub(crate) fn split_off(&mut self, count: u64) -> Option<Self> {
        self.0.split_off(..count as usize).map(Self)
    }

    pub(crate) fn into_words(self) -> impl ExactSizeIterator<Item = u64> + use<'a> {
        self.0.iter().map(|&word| u64::from_ne_bytes(word))
    }

    #[inline]
    pub(crate) fn word(&mut self) -> u64 {
        self.0.split_off_first().map_or(0, |&word| u64::from_ne_bytes(word))
    }

    pub(crate) fn flag(&mut self) -> bool {
        self.word() != 0
    }

    pub(crate) fn halves(&mut self) -> [u32; 2] {
        let word = self.word();
        [word as u32, (word >> 32) as u32]
    }

    #[inline]
    pub(crate) fn real(&mut self) -> f64 {
        f64::from_bits(self.word())
    }

    pub(crate) fn point<Space: Copy>(&mut self) -> Point<Space> {
        Point::new(self.real(), self.real())
    }

    pub(crate) fn points<Space: Copy>(&mut self) -> Vec<Point<Space>> {
        (0..self.word()).map(|_| self.point()).collect()
    }

    pub(crate) fn string(&mut self) -> String {
        (0..self.word()).filter_map(|_| char::from_u32(self.word() as u32)).collect()
    }

    pub(crate) fn curve<Space: Copy>(&mut self, pool: &mut Pool<Vertex<Space>>) -> Curve<Space> {
        match self.real() as u8 {
            0 => Curve::Line { start: self.point(), end: self.point() },
            1 => Curve::Arc(Arc { start: self.point(), end: self.point(), bulge: self.real() }),
            2 => Curve::Circle { centre: self.point(), radius: self.real() },
            3 => {
                let [centre, major, minor] = [(); 3].map(|()| self.point());
                Curve::Ellipse(Ellipse { centre, major, minor, start: self.real(), sweep: self.real() })
            }
            4 => Curve::Spline { control: self.points() },
            _ => {
                let (closed, count) = (self.flag(), self.word() as usize);
                let vertices = pool.collect((0..count).map(|_| Vertex { at: self.point(), bulge: self.real() }));
                Curve::Polyline { vertices, closed }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Px;

    #[test]
    fn every_kind_of_curve_comes_back_as_it_was() {
        let [start, end, other] = [Px::new(0.5, -2.0), Px::new(7.0, 1e9), Px::new(3.0, 4.0)];
        let curves = [
            Curve::Line { start, end },
            Curve::Arc(Arc { start, end, bulge: -0.3 }),
            Curve::Circle { centre: start, radius: 2.5 },
            Curve::Ellipse(Ellipse { centre: start, major: end, minor: other, start: 1.0, sweep: -2.0 }),
            Curve::Spline { control: vec![start, end, other, start] },
            Curve::Polyline { vertices: vec![Vertex { at: start, bulge: 1.0 }, Vertex::straight(end)], closed: true },
        ];
        let mut bytes = Vec::new();
        Record(&mut bytes).counted(
            |count| count,
            |record| {
                curves.iter().for_each(|curve| record.curve(curve));
                record.string("Ø 8");
            },
        );
        let mut fields = Fields::new(&bytes);
        assert_eq!(fields.word() as usize, bytes.len() / WORD_BYTES - 1);
        curves.iter().for_each(|curve| assert_eq!(fields.curve(&mut Pool::default()), *curve));
        assert!(fields.string() == "Ø 8" && fields.is_empty());
    }
}
