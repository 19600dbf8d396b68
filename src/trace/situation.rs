//! What a skeleton pixel is, from its crossing number (Ablameyko et al., "Vectorization").

use crate::raster::neighbours::{E, N, NE, NW, S, SE, SW, W};

/// Neighbours that come before a pixel in raster order.
pub(super) const EARLIER: u8 = NW | N | NE | W;
pub(super) const BELOW: u8 = SW | S | SE;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Situation {
    Isolated,
    Beginning,
    End,
    Continuation,
    /// One chain turns back here, having come from above on both sides.
    Merging,
    /// One chain leaves in two directions.
    Splitting,
    Node,
}

impl Situation {
    /// Whether a chain passes through, rather than ending here.
    pub(super) fn is_passage(self) -> bool {
        matches!(self, Self::Continuation | Self::Merging | Self::Splitting)
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    /// The neighbours that the pixel is linked to. Their number is its crossing number.
    pub(super) links: u8,
    pub(super) situation: Situation,
}

pub(super) static TABLE: [Entry; 256] = {
    let mut table: [Entry; 256] = [Entry { links: 0, situation: Situation::Isolated }; 256];
    let mut code: usize = 0;
    while code < 256 {
        let links: u8 = links(code as u8);
        let situation: Situation = match ((links & EARLIER).count_ones(), (links & !EARLIER).count_ones()) {
            (0, 0) => Situation::Isolated,
            (0, 1) => Situation::Beginning,
            (1, 0) => Situation::End,
            (1, 1) => Situation::Continuation,
            (2, 0) => Situation::Merging,
            (0, 2) => Situation::Splitting,
            _ => Situation::Node,
        };
        table[code] = Entry { links, situation };
        code += 1;
    }
    table
};

/// Drops each link that only doubles a way round: a diagonal beside a 4-neighbour, and the bottom of a 2x2 block. A
/// staircase or a two-pixel diagonal is then one chain, and the links form a loop only round real paper.
const fn links(code: u8) -> u8 {
    const fn diagonal(code: u8, corner: u8, sides: u8) -> u8 {
        if code & sides == 0 { code & corner } else { 0 }
    }
    const fn sideways(code: u8, side: u8, above: u8) -> u8 {
        if code & above == above { 0 } else { code & side }
    }
    code & (N | S)
        | sideways(code, W, N | NW)
        | sideways(code, E, N | NE)
        | diagonal(code, NW, N | W)
        | diagonal(code, NE, N | E)
        | diagonal(code, SW, S | W)
        | diagonal(code, SE, S | E)
}
