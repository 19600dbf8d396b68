//! One table applied to one row: the inner loop of every algorithm.

use super::labels::Labels;
use super::lanes::{Block, LANES, Lanes};
use super::sieve::Neighbourhoods;
use super::step::{Context, Table};
use super::zones::{self, zone_if};
use crate::raster::{bits, neighbours, window};

/// The padded rows that a pass works on.
pub(super) struct Rows<'a> {
    /// As the pass found them, from two above the judged row to two below. For a 3x3 table the outer two are stand-ins.
    pub(super) before: [&'a [u64]; 5],
    /// As the pass leaves them: the row above, and the judged row.
    pub(super) above: &'a [u64],
    pub(super) after: &'a mut [u64],
}

/// Judges the zones `due` of a row. Returns the zones within two pixels of a deletion.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
pub(super) fn judge(table: &Table, mut rows: Rows<'_>, due: u64) -> u64 {
    let count: usize = rows.after.len() / LANES;
    let (before, north_after) = (Band::new(rows.before, count), Blocks::new(rows.above, count));
    for index in zones::blocks(due, count) {
        let north_goes: Lanes = before.north.at(index) & !north_after.at(index);
        let (sure, doubtful) = table.sieve.sift(before.round(index), north_goes);
        rows.after[1..].as_chunks_mut().0[index] = (before.own.at(index) & !sure).0;
        if doubtful.any() {
            consult(table, &mut rows, index, doubtful.0);
        }
    }

    // A loop of its own, which keeps the one above in vector registers.
    let after = Blocks::new(rows.after, count);
    let (mut changed, mut west, mut east) = (0, 0, 0);
    for index in zones::blocks(due, count) {
        let deleted: Lanes = before.own.at(index) ^ after.at(index);
        changed |= zone_if(index, deleted.any());
        west |= zone_if(index, deleted.0[0] << 62 != 0);
        east |= zone_if(index, deleted.0[LANES - 1] >> 62 != 0);
    }
    changed | west.rotate_right(1) | east.rotate_left(1)
}

/// Gives `label` to the pixels in the zones `due` that are bare for the first time.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
pub(super) fn label(labels: &mut Labels, before: [&[u64]; 5], due: u64, label: u8) {
    let count: usize = before[2].len() / LANES;
    let before = Band::new(before, count);
    labels.prepare(label);
    for index in zones::blocks(due, count) {
        labels.give(index, before.round(index).bare(), label);
    }
}

/// The judged row and its neighbours.
struct Band<'a> {
    north: Blocks<'a>,
    own: Blocks<'a>,
    south: Blocks<'a>,
}

impl<'a> Band<'a> {
    #[inline(always)]
    fn new([_, north, own, south, _]: [&'a [u64]; 5], count: usize) -> Self {
        Self { north: Blocks::new(north, count), own: Blocks::new(own, count), south: Blocks::new(south, count) }
    }

    #[inline(always)]
    fn round(&self, index: usize) -> Neighbourhoods {
        Neighbourhoods([self.north.with_sides(index), self.own.with_sides(index), self.south.with_sides(index)])
    }
}

/// A padded row as blocks, from one word before its first, from its first and from its second.
struct Blocks<'a>([&'a [Block]; 3]);

impl<'a> Blocks<'a> {
    #[inline(always)]
    fn new(row: &'a [u64], count: usize) -> Self {
        let from = |word: usize| &row[word..].as_chunks().0[..count];
        Self([from(0), from(1), from(2)])
    }

    #[inline(always)]
    fn at(&self, index: usize) -> Lanes {
        Lanes(self.0[1][index])
    }

    /// Every pixel's west neighbour, the pixel, and its east neighbour.
    #[inline(always)]
    fn with_sides(&self, index: usize) -> [Lanes; 3] {
        let own: Lanes = self.at(index);
        [own.west_neighbours(Lanes(self.0[0][index])), own, own.east_neighbours(Lanes(self.0[2][index]))]
    }
}

/// Reads the table for some `pixels` of block `index`, from west to east, and deletes those that it condemns.
#[inline(never)]
fn consult(table: &Table, rows: &mut Rows<'_>, index: usize, pixels: Block) {
    let lanes: u64 = (0..LANES).map(|lane| u64::from(pixels[lane] != 0) << lane).sum();
    for lane in bits::ones(lanes) {
        let word: usize = index * LANES + lane as usize;
        for bit in bits::ones(pixels[lane as usize]) {
            rows.after[word + 1] ^= verdict(table, rows, word as i64 * 64 + i64::from(bit)) << bit;
        }
    }
}

/// 1 if the table deletes pixel `x`.
#[inline(always)]
fn verdict(table: &Table, rows: &Rows<'_>, x: i64) -> u64 {
    let Context { mark_bits, far } = table.context;
    let near = |row: &[u64]| window(row, x - 1);
    let (north, own) = (near(rows.before[1]), near(rows.before[2]));
    let code: u8 = neighbours::code(north, own, near(rows.before[3]));
    let marks: u8 = neighbours::code(north ^ near(rows.above), (own ^ near(rows.after)) & 1, 0);
    let far_ink = |&(dx, dy): &(i32, i32)| bits::get(&rows.before[(dy + 2) as usize][1..], x + i64::from(dx));
    let far: u64 = far.iter().rev().fold(0, |bits, offset| bits << 1 | u64::from(far_ink(offset)));
    table.verdicts[usize::from(code)] >> (far << mark_bits | u64::from(marks) & ((1 << mark_bits) - 1)) & 1
}
