//! Vectorization by crossing number (Ablameyko et al., "Vectorization").
//!
//! Three rows of skeleton give each pixel its situation and link it to the pixels before it. Every band of rows, the
//! links are read off as chains; a chain that goes on below ends at an open node, where the next band takes it up.

use super::measure::{Gauge, Pixel};
use super::situation::{BELOW, EARLIER, TABLE};
use crate::geometry::{Bands, Chain, ChainNode};
use crate::raster::neighbours::{self, W};
use crate::raster::{Stripe, bits, window};
use std::collections::VecDeque;

const BAND_ROWS: i64 = 64;
/// A band ends early at this many pixels, so that dense ink takes no more memory than sparse.
const BAND_PIXELS: usize = 1 << 13;
const NONE: u32 = u32::MAX;

/// A skeleton pixel of the current band.
#[derive(Debug, Clone, Copy)]
struct Linked {
    pixel: Pixel,
    /// The two neighbours of a pixel that is no node.
    links: [u32; 2],
    /// Its index among the band's nodes, or `NONE`.
    node: u32,
    /// Whether it is in a chain already, or is a junction, which belongs to none.
    taken: bool,
}

pub(crate) struct SkeletonTracer {
    gauge: Gauge,
    skeleton: Stripe,
    /// The labels of the rows that wait in the stripe.
    labels: VecDeque<u8>,
    band_top: i64,
    /// Starts with the open nodes of the band before.
    pixels: Vec<Linked>,
    /// The open nodes of the band before, which are numbered ahead of `nodes`.
    inherited: u32,
    nodes: Vec<ChainNode>,
    /// For each x + 1, the index of the pixel there, in the row above and in this row. Stale elsewhere.
    index_at: [Vec<u32>; 2],
    /// Each link that leaves a node: the node's pixel and its neighbour.
    departures: Vec<[u32; 2]>,
    open: Vec<u32>,
    columns: Vec<u32>,
    path: Vec<Pixel>,
}

impl SkeletonTracer {
    /// Samples get their `room` if `tolerance` is above 0.
    pub(crate) fn new(width: u32, max_width: u32, tolerance: f64) -> Self {
        let gauge = Gauge::new(width, max_width, tolerance, BAND_ROWS as usize);
        Self {
            skeleton: Stripe::new(width, gauge.skeleton_rows()),
            gauge,
            labels: VecDeque::new(),
            band_top: 0,
            pixels: Vec::new(),
            inherited: 0,
            nodes: Vec::new(),
            index_at: [vec![NONE; width as usize + 2], vec![NONE; width as usize + 2]],
            departures: Vec::new(),
            open: Vec::new(),
            columns: Vec::new(),
            path: Vec::new(),
        }
    }

    /// Takes a row of skeleton, the label of each of its pixels, and the ink that it was thinned from.
    pub(crate) fn push(&mut self, skeleton: &[u64], labels: &[u8], ink: &[u64], out: &mut Bands) {
        self.skeleton.push(skeleton);
        self.labels.extend(labels);
        self.gauge.ink.push(ink);
        self.trace_row(false, out);
    }

    pub(crate) fn finish(&mut self, out: &mut Bands) {
        for left in (0..self.gauge.lag()).rev() {
            self.skeleton.push_blank();
            self.gauge.ink.push_blank();
            self.trace_row(left == 0, out);
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        let links: usize = self.pixels.capacity() * size_of::<Linked>() + 2 * size_of_val(&self.index_at[0][..]);
        self.skeleton.bytes() + self.gauge.ink.bytes() + links
    }

    fn trace_row(&mut self, last: bool, out: &mut Bands) {
        let y: i64 = self.skeleton.newest() - self.gauge.lag();
        if y < 0 {
            return;
        }
        let ends_band: bool = last || y + 1 - self.band_top == BAND_ROWS || self.pixels.len() >= BAND_PIXELS;
        self.link_row(y, ends_band);
        if ends_band {
            self.read_chains(out);
            out.nodes.append(&mut self.nodes);
            out.close_band(y as u32 + 1, self.skeleton.newest() as u32 + 1);
            self.start_band(y + 1);
        }
    }

    fn link_row(&mut self, y: i64, ends_band: bool) {
        let rows: [&[u64]; 3] = [-1, 0, 1].map(|dy| self.skeleton.padded(y + dy));
        self.index_at.swap(0, 1);
        let [above, here] = &mut self.index_at;
        self.columns.clear();
        bits::for_each_one(self.skeleton.row(y), |x| self.columns.push(x as u32));
        for &x in &self.columns {
            let around = |row: usize| window(rows[row], i64::from(x) - 1);
            let entry = TABLE[usize::from(neighbours::code(around(0), around(1), around(2)))];
            let pixel = Pixel { x, y: y as u32, label: self.labels.pop_front().unwrap_or(1) };
            let index = self.pixels.len() as u32;
            let mut linked = Linked { pixel, links: [NONE; 2], node: NONE, taken: false };
            let open: bool = ends_band && entry.links & BELOW != 0;
            if open || !entry.situation.is_passage() {
                linked.node = self.inherited + self.nodes.len() as u32;
                linked.taken = entry.links.count_ones() > 2;

                let radius: f64 = if entry.situation.is_passage() { 0.0 } else { self.gauge.radius(pixel) };
                self.nodes.push(ChainNode { at: pixel.centre(), radius, open });
                self.open.extend(open.then_some(index));
            }
            self.pixels.push(linked);
            here[x as usize + 1] = index;
            for bit in bits::ones(u64::from(entry.links & EARLIER)) {
                let other: u32 = if 1 << bit == W { index - 1 } else { above[(x + bit) as usize] };
                for [from, to] in [[other, index], [index, other]] {
                    let linked: &mut Linked = &mut self.pixels[from as usize];
                    if linked.node == NONE {
                        linked.links = [to, linked.links[0]];
                    } else {
                        self.departures.push([from, to]);
                    }
                }
            }
        }
    }

    fn read_chains(&mut self, out: &mut Bands) {
        for index in 0..self.departures.len() {
            let [from, to] = self.departures[index];
            let next: Linked = self.pixels[to as usize];
            if if next.node == NONE { !next.taken } else { from < to } {
                self.read_chain(from, to, out);
            }
        }
        // What is left are rings without a junction. Each gets a node to start from.
        for index in 0..self.pixels.len() {
            let start: &mut Linked = &mut self.pixels[index];
            if !start.taken && start.node == NONE {
                start.node = self.inherited + self.nodes.len() as u32;

                self.nodes.push(ChainNode { at: start.pixel.centre(), radius: 0.0, open: false });
                let next: u32 = start.links[0];
                self.read_chain(index as u32, next, out);
            }
        }
    }

    fn read_chain(&mut self, start: u32, second: u32, out: &mut Bands) {
        self.path.clear();
        let (mut before, mut here) = (NONE, start);
        let last_node: u32 = loop {
            let linked: &mut Linked = &mut self.pixels[here as usize];
            if !std::mem::replace(&mut linked.taken, true) {
                self.path.push(linked.pixel);
            }
            let next: u32 = match before {
                NONE => second,
                _ if linked.node != NONE => break linked.node,
                _ => linked.links[0] ^ linked.links[1] ^ before,
            };
            (before, here) = (here, next);
        };
        let first_sample: usize = out.samples.len();
        let ends: [Pixel; 2] = [start, here].map(|index| self.pixels[index as usize].pixel);
        self.gauge.measure(&self.path, ends, &self.skeleton, &mut out.samples);
        let nodes: [u32; 2] = [self.pixels[start as usize].node, last_node];
        out.chains.push(Chain { nodes, samples: first_sample..out.samples.len() });
    }

    fn start_band(&mut self, top: i64) {
        for (new, &old) in (0u32..).zip(&self.open) {
            let linked = Linked { node: new, ..self.pixels[old as usize] };
            self.index_at[1][linked.pixel.x as usize + 1] = new;
            self.pixels[new as usize] = linked;
        }
        self.pixels.truncate(self.open.len());
        self.inherited = self.open.len() as u32;
        self.open.clear();
        self.departures.clear();
        self.band_top = top;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::raster::picture::Picture;

    /// The degree of every node that is not a mere cut, in rising order, and the number of chains and nodes in all.
    fn trace(picture: &Picture) -> (Vec<usize>, usize, usize) {
        let (mut tracer, mut bands) = (SkeletonTracer::new(picture.width, 4, 0.0), Bands::default());
        for row in &picture.rows {
            tracer.push(row, &vec![1; bits::count(row) as usize], row, &mut bands);
        }
        tracer.finish(&mut bands);
        let (mut degrees, mut open, mut chains) = (vec![], vec![], 0);
        for band in bands.iter() {
            let mut ids: Vec<usize> = std::mem::take(&mut open);
            for node in band.nodes {
                ids.push(degrees.len());
                open.extend(node.open.then_some(degrees.len()));
                degrees.push(0);
            }
            band.chains.iter().flat_map(|chain| chain.nodes).for_each(|node| degrees[ids[node as usize]] += 1);
            chains += band.chains.len();
        }
        assert!(open.is_empty());
        let nodes = degrees.len();
        degrees.retain(|&degree| degree != 2);
        degrees.sort_unstable();
        (degrees, chains, nodes)
    }

    #[test]
    fn finds_ends_junctions_and_points() {
        let picture = Picture::parse(
            "#...#..#
             .#.#....
             ..#.....
             ..#..###",
        );
        assert_eq!(trace(&picture).0, [0, 1, 1, 1, 1, 1, 3]);
    }

    #[test]
    fn staircases_and_blocks_are_single_chains() {
        assert_eq!(trace(&Picture::parse("##... .##.. ..##. ...##")), (vec![1, 1], 1, 2));
        assert_eq!(trace(&Picture::parse("## ##")), (vec![1, 1], 1, 2));
    }

    #[test]
    fn a_ring_without_a_junction_is_one_chain() {
        assert_eq!(trace(&Picture::parse(".##. #..# #..# .##.")), (vec![], 1, 1));
    }

    #[test]
    fn keeps_the_euler_number_of_any_picture_across_bands() {
        for seed in 0..20 {
            let picture = Picture::noise(70, 150, 0.1 + 0.04 * seed as f64, seed);
            // Gray's bit quads, for 8-connected ink.
            let mut quads = 0;
            for (x, y) in (-1..150).flat_map(|y| (-1..70).map(move |x| (x, y))) {
                let quad = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(dx, dy)| picture.get(x + dx, y + dy));
                quads += match quad.iter().filter(|&&ink| ink).count() {
                    1 => 1,
                    3 => -1,
                    2 if quad[0] == quad[3] => -2,
                    _ => 0,
                };
            }
            let (_, chains, nodes) = trace(&picture);
            assert_eq!(nodes as i64 - chains as i64, quads / 4, "seed {seed}");
        }
    }
}
