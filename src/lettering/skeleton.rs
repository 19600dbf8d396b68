//! The skeleton of one letter, as paths between its ends and junctions.

use std::ops::Range;

use smallvec::SmallVec;

use crate::raster::Tile;

pub(super) type Pixel = [i32; 2];

#[derive(Debug, Default)]
pub(super) struct Skeleton {
    /// The pixels of all paths, end to end. A path without junctions that closes repeats its first pixel.
    pub(super) pixels: Vec<Pixel>,
    pub(super) paths: Vec<Range<usize>>,
    thin: Tile,
    spare: Tile,
}

impl Skeleton {
    pub(super) fn trace(&mut self, ink: &Tile) {
        self.thin(ink);
        self.pixels.clear();
        self.paths.clear();
        // `spare` has the pixels that no path has passed yet.
        self.spare.load(ink.rect(), |x, y| self.thin.window(x, y));
        for wants_nodes in [true, false] {
            for y in ink.rect().top..ink.rect().bottom {
                let columns: SmallVec<[i32; 32]> = self.spare.runs(y).flatten().collect();
                columns.into_iter().for_each(|x| self.start_at([x, y], wants_nodes));
            }
        }
    }

    /// Guo and Hall (1989), a word of pixels at a time. A letter needs no stripe.
    fn thin(&mut self, ink: &Tile) {
        self.thin.load(ink.rect(), |x, y| ink.window(x, y));
        let (mut idle_passes, mut is_odd) = (0, false);
        while idle_passes < 2 {
            let (before, mut peeled) = (&self.thin, 0);
            self.spare.load(ink.rect(), |x, y| {
                let own: u64 = before.window(x, y);
                let around = [(0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1)];
                let gone: u64 = own & removable(around.map(|(dx, dy)| before.window(x + dx, y + dy)), is_odd);
                peeled |= gone;
                own & !gone
            });
            std::mem::swap(&mut self.thin, &mut self.spare);
            (idle_passes, is_odd) = (if peeled == 0 { idle_passes + 1 } else { 0 }, !is_odd);
        }
    }

    /// A diagonal neighbour that can be reached round the corner is none.
    fn neighbours(&self, [x, y]: Pixel) -> SmallVec<[Pixel; 4]> {
        let rows: [u64; 3] = [-1, 0, 1].map(|dy| self.thin.window(x - 1, y + dy));
        let has = |dx: i32, dy: i32| rows[(dy + 1) as usize] >> (dx + 1) & 1 == 1;
        let steps = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)].into_iter();
        let links = steps.filter(|&(dx, dy)| has(dx, dy) && (dx * dy == 0 || !has(dx, 0) && !has(0, dy)));
        links.map(|(dx, dy)| [x + dx, y + dy]).collect()
    }

    /// Follows each path that leaves a node, or else the ring that the pixel is on.
    fn start_at(&mut self, start: Pixel, wants_nodes: bool) {
        let ways: SmallVec<[Pixel; 4]> = self.neighbours(start);
        if wants_nodes == (ways.len() == 2) || !self.spare.get(start[0], start[1]) {
            return;
        }
        for (index, first) in ways.into_iter().enumerate() {
            if self.spare.get(first[0], first[1]) && (wants_nodes || index == 0) {
                self.follow(start, first);
            }
        }
        self.spare.fill(start[1], start[0]..start[0] + 1, false);
    }

    fn follow(&mut self, start: Pixel, first: Pixel) {
        let (from, mut before, mut here) = (self.pixels.len(), start, first);
        self.pixels.extend([start, first]);
        while let [one, other] = self.neighbours(here)[..]
            && here != start
        {
            self.spare.fill(here[1], here[0]..here[0] + 1, false);
            (before, here) = (here, if one == before { other } else { one });
            self.pixels.push(here);
        }
        self.paths.push(from..self.pixels.len());
    }
}

/// The neighbours are given clockwise from the north.
#[inline]
fn removable([n, ne, e, se, s, sw, w, nw]: [u64; 8], is_odd: bool) -> u64 {
    let two_or_more = |[a, b, c, d]: [u64; 4]| a & b | c & d | (a | b) & (c | d);
    let all = |[a, b, c, d]: [u64; 4]| a & b & c & d;
    let crossings: [u64; 4] = [!n & (ne | e), !e & (se | s), !s & (sw | w), !w & (nw | n)];
    let crosses_once: u64 = crossings.iter().fold(0, |any, it| any | it) & !two_or_more(crossings);
    let (pairs, other_pairs) = ([nw | n, ne | e, se | s, sw | w], [n | ne, e | se, s | sw, w | nw]);
    let is_shielded: u64 = if is_odd { (n | ne | !se) & e } else { (s | sw | !nw) & w };
    crosses_once & two_or_more(pairs) & two_or_more(other_pairs) & !(all(pairs) & all(other_pairs)) & !is_shielded
}
