//! The skeleton of one letter, as paths between its ends and junctions.

use std::ops::Range;

use crate::raster::{Tile, bits};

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
        self.spare.load(self.thin.rect(), |x, y| self.thin.window(x, y));
        let rect = ink.rect();
        for wants_nodes in [true, false] {
            for y in rect.top..rect.bottom {
                for x in (rect.left..rect.right).step_by(64) {
                    bits::ones(self.spare.window(x, y)).for_each(|bit| self.start_at([x + bit as i32, y], wants_nodes));
                }
            }
        }
    }

    /// Guo and Hall (1989), a word of pixels at a time. A letter needs no stripe.
    fn thin(&mut self, ink: &Tile) {
        self.thin.load(ink.rect().grown(1), |x, y| ink.window(x, y));
        let (mut idle_passes, mut is_odd) = (0, false);
        while idle_passes < 2 {
            self.spare.load_by_neighbours(&self.thin, |[[nw, n, ne], [w, own, e], [sw, s, se]]| {
                own & !removable([n, ne, e, se, s, sw, w, nw], is_odd)
            });
            std::mem::swap(&mut self.thin, &mut self.spare);
            (idle_passes, is_odd) = (if self.thin == self.spare { idle_passes + 1 } else { 0 }, !is_odd);
        }
    }

    /// A diagonal neighbour that can be reached round the corner is none.
    #[inline]
    fn links(&self, [x, y]: Pixel) -> Links {
        let [above, row, below] = [-1, 0, 1].map(|dy| self.thin.window(x - 1, y + dy));
        let ([w, e], [n, s]) = ([row & 1, row >> 2 & 1], [above >> 1 & 1, below >> 1 & 1]);
        let corner = |pixel: u64, sides: u64| pixel & !sides & 1;
        let corners =
            [corner(below >> 2, s | e), corner(below, s | w), corner(above, n | w), corner(above >> 2, n | e)];
        Links([e, s, w, n].into_iter().chain(corners).rev().fold(0, |all, link| all << 1 | link))
    }

    /// Follows each path that leaves a node, or else the ring that the pixel is on.
    fn start_at(&mut self, start: Pixel, wants_nodes: bool) {
        let links = self.links(start);
        if wants_nodes == links.is_passage() || !self.spare.get(start[0], start[1]) {
            return;
        }
        for (index, first) in links.from(start).enumerate() {
            if self.spare.get(first[0], first[1]) && (wants_nodes || index == 0) {
                self.follow(start, first);
            }
        }
        self.spare.fill(start[1], start[0]..start[0] + 1, false);
    }

    fn follow(&mut self, start: Pixel, first: Pixel) {
        let (from, mut before, mut here) = (self.pixels.len(), start, first);
        self.pixels.extend([start, first]);
        while let Some(links) = Some(self.links(here)).filter(|links| links.is_passage() && here != start)
            && let Some(next) = links.from(here).find(|&next| next != before)
        {
            self.spare.fill(here[1], here[0]..here[0] + 1, false);
            (before, here) = (here, next);
            self.pixels.push(here);
        }
        self.paths.push(from..self.pixels.len());
    }
}

/// A bit for each of the [`Self::STEPS`].
#[derive(Clone, Copy)]
struct Links(u64);

impl Links {
    const STEPS: [Pixel; 8] = [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, 1], [-1, -1], [1, -1]];

    fn is_passage(self) -> bool {
        self.0.count_ones() == 2
    }

    fn from(self, [x, y]: Pixel) -> impl Iterator<Item = Pixel> {
        bits::ones(self.0).map(|bit| Self::STEPS[bit as usize]).map(move |[dx, dy]| [x + dx, y + dy])
    }
}

/// The neighbours are given clockwise from the north.
#[inline]
fn removable([n, ne, e, se, s, sw, w, nw]: [u64; 8], is_odd: bool) -> u64 {
    let two_or_more = |[a, b, c, d]: [u64; 4]| a & b | c & d | (a | b) & (c | d);
    let all = |[a, b, c, d]: [u64; 4]| a & b & c & d;
    let crossings = [!n & (ne | e), !e & (se | s), !s & (sw | w), !w & (nw | n)];
    let crosses_once = crossings.iter().fold(0, |any, it| any | it) & !two_or_more(crossings);
    let (pairs, other_pairs) = ([nw | n, ne | e, se | s, sw | w], [n | ne, e | se, s | sw, w | nw]);
    let is_shielded = if is_odd { (n | ne | !se) & e } else { (s | sw | !nw) & w };
    crosses_once & two_or_more(pairs) & two_or_more(other_pairs) & !(all(pairs) & all(other_pairs)) & !is_shielded
}
