//! What the surveys measure on a skeleton, gathered in one pass with three rows.

use super::topology::Topology;
use super::window::{Ring, count};
use crate::raster::{Stripe, bits, neighbours, window};

/// Counts over one image, be it ink or a skeleton.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Measures {
    pub(crate) pixels: u64,
    /// Gramblička and Vaský's connectivity: end points and isolated points, B < 2.
    pub(crate) ends: u64,
    /// Their sensitivity: branch points, A > 2.
    pub(crate) branches: u64,
    /// Pixels that are neither ends nor needed for the topology. Without any, 8-connectivity is perfect.
    pub(crate) redundant: u64,
    /// 8-connected pieces of ink, and the 4-connected pieces of paper that they enclose.
    pub(crate) components: u64,
    pub(crate) holes: u64,
    /// Triangles of a pixel and two consecutive neighbours.
    triangles: u64,
    /// Pixels that are part of a 2x2 block.
    in_blocks: u64,
    longer_side: u64,
}

impl Measures {
    /// Gramblička and Vaský's thinness: 1 when there is no triangle.
    pub(crate) fn thinness(&self) -> f64 {
        let most: f64 = (self.longer_side.max(2) as f64 - 1.0).powi(2) / 4.0;
        1.0 - self.triangles as f64 / most
    }

    /// Convergence to unit width: the share of the pixels that are in no 2x2 block.
    pub(crate) fn unit_width(&self) -> f64 {
        1.0 - self.in_blocks as f64 / self.pixels.max(1) as f64
    }

    /// Kumar and Kaur's data reduction rate: the share of the ink that is left. Of no ink, all is left.
    pub(crate) fn data_reduction_rate(&self, ink: &Self) -> f64 {
        if ink.pixels == 0 { 1.0 } else { self.pixels as f64 / ink.pixels as f64 }
    }

    /// Gramblička and Vaský's reduction rate: the percentage of the ink that is gone.
    pub(crate) fn reduction_rate(&self, ink: &Self) -> f64 {
        100.0 * (1.0 - self.data_reduction_rate(ink))
    }

    /// Won and Kim's similarity: the percentage of the pixels of both skeletons that coincide, given how many are
    /// `shared`.
    pub(crate) fn similarity(&self, reference_pixels: u64, shared: u64) -> f64 {
        match self.pixels + reference_pixels {
            0 => 100.0,
            both => 200.0 * shared as f64 / both as f64,
        }
    }
}

/// Takes the rows of an image and gives its [`Measures`].
#[derive(Debug)]
pub(crate) struct Measurer {
    width: u32,
    stripe: Stripe,
    /// How many ink pixels have each code. Every local measure is a sum over this.
    histogram: [u64; 256],
    topology: Topology,
    changes: Vec<u32>,
}

impl Measurer {
    pub(crate) fn new(width: u32) -> Self {
        Self {
            width,
            stripe: Stripe::new(width, 3),
            histogram: [0; 256],
            topology: Topology::default(),
            changes: vec![],
        }
    }

    pub(crate) fn push(&mut self, row: &[u64]) {
        self.changes.clear();
        bits::to_runs(row, &mut self.changes);
        self.topology.push(&self.changes);
        self.stripe.push(row);
        self.tally(self.stripe.newest() - 1);
    }

    fn tally(&mut self, y: i64) {
        let rows: [&[u64]; 3] = [y - 1, y, y + 1].map(|y| self.stripe.padded(y));
        for (base, &word) in (0i64..).step_by(64).zip(self.stripe.row(y)) {
            for bit in bits::ones(word) {
                let [above, middle, below] = rows.map(|row| window(row, base + i64::from(bit) - 1));
                self.histogram[usize::from(neighbours::code(above, middle, below))] += 1;
            }
        }
    }

    pub(crate) fn finish(mut self) -> Measures {
        self.tally(self.stripe.newest());
        let sum = |weight: fn(Ring) -> u32| -> u64 {
            (0..=u8::MAX).zip(self.histogram).map(|(code, n)| n * u64::from(weight(Ring::from_code(code)))).sum()
        };
        Measures {
            pixels: sum(|_| 1),
            ends: sum(|ring| u32::from(ring.b() < 2)),
            branches: sum(|ring| u32::from(ring.a() > 2)),
            redundant: sum(|ring| u32::from(ring.is_redundant())),
            components: self.topology.components,
            holes: self.topology.holes,
            triangles: sum(|ring| count(ring.pairs().map(|(this, next)| this & next))),
            in_blocks: sum(|ring| u32::from((0..4).map(|k| ring.turned(k)).any(|r| r.n & r.ne & r.e))),
            longer_side: u64::from(self.width).max((self.stripe.newest() + 1) as u64),
        }
    }
}
