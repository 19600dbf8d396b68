//! Selects the significant pixels, 256 at a time: those for which the table has to be read.
//!
//! The sieve knows a few classes of pixel and no algorithm. It answers for a class only if the table gives one verdict
//! on all of it, which is checked when the table is compiled.

use super::lanes::Lanes;
use crate::raster::neighbours::{E, N, NE, NW, S, SE, SW, W};

/// The neighbours of a block of pixels, by row and then by column. The middle is the block itself.
#[derive(Clone, Copy)]
pub(super) struct Neighbourhoods(pub(super) [[Lanes; 3]; 3]);

impl Neighbourhoods {
    /// The pixels with paper to the north, east, south or west.
    #[inline(always)]
    pub(super) fn bare(self) -> Lanes {
        let [[_, n, _], [w, ink, e], [_, s, _]] = self.0;
        ink & !(n & e & s & w)
    }

    /// The pixels with C = 1 and B > 1.
    #[inline(always)]
    fn redundant(self) -> Lanes {
        let [[nw, n, ne], [w, ink, e], [sw, s, se]] = self.0;
        let [a, b, c, d] = [!n & (ne | e), !e & (se | s), !s & (sw | w), !w & (nw | n)];
        let one_group: Lanes = (a ^ b ^ c ^ d) & !((a & b) | (c & d));
        let two_touch: Lanes = (n & (nw | ne | e)) | (e & (ne | se | s)) | (s & (se | sw | w)) | (w & (sw | nw | n));
        ink & one_group & two_touch
    }

    /// Of redundant pixels, those that must stay because N or W goes and was their link between other neighbours.
    #[inline(always)]
    fn last_links(self, north_goes: Lanes, west_goes: Lanes) -> Lanes {
        let [[nw, n, ne], [w, _, e], [sw, s, _]] = self.0;
        (north_goes & (nw | w) & (ne | e)) | (west_goes & (nw | n) & (sw | s))
    }

    /// The pixels with a neighbour that outlasts their turn in the pass.
    #[inline(always)]
    fn supported(self, north_goes: Lanes, west_goes: Lanes) -> Lanes {
        let [[_, n, _], [w, _, e], [sw, s, se]] = self.0;
        (n & !north_goes) | (w & !west_goes) | e | se | s | sw
    }
}

/// What can be said of a table's verdicts without reading it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sieve {
    /// Nothing.
    Open,
    /// It deletes only redundant pixels.
    OnlyRedundant,
    /// Besides, it keeps every last link, and deletes every other redundant pixel that is supported.
    AllButLastLinks,
}

impl Sieve {
    /// The finest sieve that agrees with every one of a table's `verdicts`.
    pub(super) fn fitting(verdicts: &[u64; 256], is_3x3: bool) -> Self {
        let (mut only_redundant, mut all_but_last_links) = (true, is_3x3);
        for (code, &verdict) in (0..=u8::MAX).zip(verdicts) {
            let rows: [[u8; 3]; 3] = [[NW, N, NE], [W, 0, E], [SW, S, SE]];
            let pixel = Neighbourhoods(rows.map(|row| row.map(|neighbour| Lanes::all(code & neighbour == neighbour))));
            if !pixel.redundant().any() {
                only_redundant &= verdict == 0;
                continue;
            }
            all_but_last_links &= (0..16).all(|marks: u8| {
                let [north_goes, west_goes] = [N, W].map(|neighbour| Lanes::all(marks & code & neighbour != 0));
                let deletes: bool = verdict >> marks & 1 == 1;
                let is_last_link: bool = pixel.last_links(north_goes, west_goes).any();
                if is_last_link { !deletes } else { deletes || !pixel.supported(north_goes, west_goes).any() }
            });
        }
        match (only_redundant, all_but_last_links) {
            (false, _) => Self::Open,
            (true, false) => Self::OnlyRedundant,
            (true, true) => Self::AllButLastLinks,
        }
    }

    /// The pixels that the table is sure to delete, and those that it has to be asked about.
    #[inline(always)]
    pub(super) fn sift(self, block: Neighbourhoods, north_goes: Lanes) -> (Lanes, Lanes) {
        let (none, all) = (Lanes::all(false), Lanes::all(true));
        match self {
            Self::Open => (none, block.0[1][1]),
            Self::OnlyRedundant => (none, block.redundant()),
            Self::AllButLastLinks => {
                // The fate of W is not known yet, only bounded from both sides. West of a word anything may happen.
                let may_go: Lanes = block.redundant() & !block.last_links(north_goes, none);
                let west_may_go: Lanes = may_go.west_neighbours(all);
                let goes: Lanes =
                    may_go & !block.last_links(none, west_may_go) & block.supported(north_goes, west_may_go);
                (goes, may_go & !goes & !block.last_links(none, goes.west_neighbours(none)))
            }
        }
    }
}
