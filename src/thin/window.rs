//! What a rule sees: the pixels round the one that it judges, under the names that the papers give them.

use crate::raster::neighbours::{self, E, N, NE, NW, S, SE, SW, W};

/// A step from the judged pixel: x to the east, y to the south.
pub(super) type Offset = (i32, i32);

/// The pixels two away, straight north, east, south and west.
pub(super) const NN: Offset = (0, -2);
pub(super) const EE: Offset = (2, 0);
pub(super) const SS: Offset = (0, 2);
pub(super) const WW: Offset = (-2, 0);

/// The eight neighbours, in the order of the bits of their code.
pub(super) const NEIGHBOURS: [Offset; 8] = [(-1, -1), (0, -1), (1, -1), (-1, 0), (1, 0), (-1, 1), (0, 1), (1, 1)];

/// The 5x5 pixels round an ink pixel, as they were when the pass began.
#[derive(Debug, Clone, Copy)]
pub(super) struct Window {
    /// One bit per pixel, in raster order.
    ink: u32,
    /// The code of the neighbours that this pass has already marked for deletion: some of NW, N, NE and W.
    pub(super) marked: u8,
}

impl Window {
    pub(super) fn new(ink: impl IntoIterator<Item = Offset>, marked: u8) -> Self {
        Self { ink: ink.into_iter().fold(Self::bit((0, 0)), |bits, offset| bits | Self::bit(offset)), marked }
    }

    fn bit((x, y): Offset) -> u32 {
        1 << ((y + 2) * 5 + x + 2)
    }

    pub(super) fn unmarked(self) -> Self {
        Self { marked: 0, ..self }
    }

    pub(super) fn at(self, offset: Offset) -> bool {
        self.ink & Self::bit(offset) != 0
    }

    /// The neighbours of the judged pixel.
    pub(super) fn ring(self) -> Ring {
        self.ring_of((0, 0))
    }

    /// The neighbours of the judged pixel that this pass has not marked.
    pub(super) fn remaining(self) -> Ring {
        self.ring().without(self.marked)
    }

    /// The neighbours of the judged pixel, or of one of its neighbours.
    pub(super) fn ring_of(self, (x, y): Offset) -> Ring {
        let corner: u32 = self.ink >> ((y + 1) * 5 + x + 1);
        let rows: [u64; 3] = [corner, corner >> 5, corner >> 10].map(u64::from);
        Ring::from_code(neighbours::code(rows[0], rows[1], rows[2]))
    }
}

/// The eight neighbours of a pixel; true is ink.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Ring {
    pub(super) n: bool,
    pub(super) ne: bool,
    pub(super) e: bool,
    pub(super) se: bool,
    pub(super) s: bool,
    pub(super) sw: bool,
    pub(super) w: bool,
    pub(super) nw: bool,
}

const CLOCKWISE: [u8; 8] = [N, NE, E, SE, S, SW, W, NW];

impl Ring {
    pub(super) fn from_code(code: u8) -> Self {
        Self::from_clockwise(CLOCKWISE.map(|neighbour| code & neighbour != 0))
    }

    fn from_clockwise([n, ne, e, se, s, sw, w, nw]: [bool; 8]) -> Self {
        Self { n, ne, e, se, s, sw, w, nw }
    }

    fn clockwise(self) -> [bool; 8] {
        [self.n, self.ne, self.e, self.se, self.s, self.sw, self.w, self.nw]
    }

    pub(super) fn code(self) -> u8 {
        CLOCKWISE.iter().zip(self.clockwise()).map(|(&neighbour, ink)| neighbour * u8::from(ink)).sum()
    }

    /// With the neighbours in `code` turned to paper.
    pub(super) fn without(self, code: u8) -> Self {
        Self::from_code(self.code() & !code)
    }

    /// The view in which a rule, written for north, holds `quarters` right angles farther clockwise.
    pub(super) fn turned(self, quarters: usize) -> Self {
        let mut ring: [bool; 8] = self.clockwise();
        ring.rotate_left(2 * quarters);
        Self::from_clockwise(ring)
    }

    /// With rows and columns exchanged.
    pub(super) fn transposed(self) -> Self {
        Self { n: self.w, w: self.n, ne: self.sw, sw: self.ne, e: self.s, s: self.e, ..self }
    }

    /// Each neighbour with the next one clockwise.
    pub(super) fn pairs(self) -> [(bool, bool); 8] {
        let ring: [bool; 8] = self.clockwise();
        std::array::from_fn(|index| (ring[index], ring[(index + 1) % 8]))
    }

    /// A: the number of steps from paper to ink, going once round.
    pub(super) fn a(self) -> u32 {
        count(self.pairs().map(|(this, next)| !this & next))
    }

    /// B: the number of ink neighbours.
    pub(super) fn b(self) -> u32 {
        count(self.clockwise())
    }

    /// C: the number of 8-connected groups of ink neighbours, but 0 for a pixel with no paper beside it. Deleting the
    /// pixel keeps the topology exactly when C is 1.
    pub(super) fn c(self) -> u32 {
        let Self { n, ne, e, se, s, sw, w, nw } = self;
        count([!n & (ne | e), !e & (se | s), !s & (sw | w), !w & (nw | n)])
    }

    /// Whether the pixel is neither an end nor needed for the topology.
    pub(super) fn is_redundant(self) -> bool {
        self.c() == 1 && self.b() > 1
    }
}

/// How many of `conditions` hold.
pub(super) fn count<const LENGTH: usize>(conditions: [bool; LENGTH]) -> u32 {
    conditions.into_iter().map(u32::from).sum()
}
