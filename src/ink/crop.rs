//! Keeps what lies outside a crop from the search for ink, and from its result.

use std::sync::Arc;

use crate::error::Result;
use crate::geometry::Px;
use crate::geometry::polygon;
use crate::raster::scanline::{Rgba, Scanline, ScanlineSink};

/// Outside, a row gets the median of this many of its pixels inside, so that the cut is no edge.
const SAMPLES: usize = 15;

/// Gives, row after row, the runs inside some rings.
#[derive(Debug, Clone)]
pub(crate) struct Stencil {
    /// From the top down.
    sides: Arc<[[Px; 2]]>,
    begun: usize,
    crossing: Vec<[Px; 2]>,
    row: u32,
    runs: Vec<u32>,
    cut: Vec<u32>,
}

impl Stencil {
    /// Holes turn the other way than outlines. `stretch` is the pixels of the rings in one of the rows.
    pub(crate) fn new(rings: &[Vec<Px>], stretch: [f64; 2]) -> Self {
        let stored = |at: Px| Px::new(at.x / stretch[0], at.y / stretch[1]);
        let sides = rings.iter().flat_map(|ring| polygon::sides(ring));
        let mut sides: Vec<[Px; 2]> = sides.map(|(from, to)| [from, to].map(stored)).collect();
        sides.sort_by(|one, other| one[0].y.min(one[1].y).total_cmp(&other[0].y.min(other[1].y)));
        Self { sides: sides.into(), begun: 0, crossing: Vec::new(), row: 0, runs: Vec::new(), cut: Vec::new() }
    }

    fn next_row(&mut self) -> &[u32] {
        let y = f64::from(self.row) + 0.5;
        self.row += 1;
        let begins = self.sides[self.begun..].iter().take_while(|[from, to]| from.y.min(to.y) <= y);
        self.begun += begins.map(|&side| self.crossing.push(side)).count();
        self.crossing.retain(|[from, to]| from.y.max(to.y) > y);
        let column = |[from, to]: &[Px; 2]| from.lerp(*to, (y - from.y) / (to.y - from.y)).x.round() as u32;
        self.crossing.sort_by_key(column);
        self.runs.clear();
        let mut winding = 0;
        for side in &self.crossing {
            let was_inside = winding > 0;
            winding += if side[0].y > side[1].y { 1 } else { -1 };
            if was_inside != (winding > 0) && self.runs.pop_if(|last| *last == column(side)).is_none() {
                self.runs.push(column(side));
            }
        }
        &self.runs
    }

    /// What is left of the next row of runs.
    pub(crate) fn cut(&mut self, changes: &[u32]) -> &[u32] {
        self.next_row();
        self.cut.clear();
        for &[left, right] in self.runs.as_chunks().0 {
            let runs: &[[u32; 2]] = changes.as_chunks().0;
            let within = runs[runs.partition_point(|run| run[1] <= left)..].iter().take_while(|run| run[0] < right);
            self.cut.extend(within.flat_map(|run| [run[0].max(left), run[1].min(right)]));
        }
        &self.cut
    }
}

pub(crate) struct Cropped<'a> {
    stencil: Stencil,
    rows: &'a mut dyn ScanlineSink,
    scratch: (Vec<u8>, Vec<[u8; 3]>, Vec<Rgba>),
}

impl<'a> Cropped<'a> {
    pub(crate) fn new(stencil: Stencil, rows: &'a mut dyn ScanlineSink) -> Self {
        Self { stencil, rows, scratch: Default::default() }
    }
}

fn papered<'a, T: Copy + Ord>(pixels: &[T], inside: &[u32], out: &'a mut Vec<T>) -> &'a [T] {
    let runs = || inside.as_chunks().0.iter().map(|&[left, right]| left as usize..right as usize);
    let step = runs().map(|run| run.len()).sum::<usize>().div_ceil(SAMPLES);
    out.clear();
    out.extend(runs().flat_map(|run| &pixels[run]).step_by(step));
    out.sort_unstable();
    let median = out[out.len() / 2];
    out.clear();
    out.resize(pixels.len(), median);
    runs().for_each(|run| out[run.clone()].copy_from_slice(&pixels[run]));
    out
}

impl ScanlineSink for Cropped<'_> {
    fn push(&mut self, line: Scanline<'_>) -> Result<()> {
        let (grey, rgb, rgba) = &mut self.scratch;
        let line = match line {
            Scanline::Runs(changes) => Scanline::Runs(self.stencil.cut(changes)),
            _ if self.stencil.next_row().is_empty() => return self.rows.push_blank(1),
            Scanline::Grey(pixels) => Scanline::Grey(papered(pixels, &self.stencil.runs, grey)),
            Scanline::Rgb(pixels) => Scanline::Rgb(papered(pixels, &self.stencil.runs, rgb)),
            Scanline::Rgba(pixels) => Scanline::Rgba(papered(pixels, &self.stencil.runs, rgba)),
        };
        self.rows.push(line)
    }

    fn push_blank(&mut self, count: u32) -> Result<()> {
        self.stencil.row += count;
        self.rows.push_blank(count)
    }

    fn flush(&mut self) -> Result<()> {
        self.rows.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hole_is_left_out_and_outlines_that_overlap_are_one() {
        let square = |left: f64, right: f64| {
            [(left, 1.0), (right, 1.0), (right, 2.0), (left, 2.0)].map(|(x, y)| Px::new(x, y)).to_vec()
        };
        let mut stencil = Stencil::new(&[square(2.0, 10.0), square(6.0, 4.0), square(8.0, 14.0)], [1.0; 2]);
        let rows = [(); 3].map(|()| stencil.cut(&[0, 3, 5, 20]).to_vec());
        assert_eq!(rows, [vec![], vec![2, 3, 6, 14], vec![]]);
    }
}
