//! Makes pixels square where the resolution differs between x and y, by repeating rows or columns. Pen widths, raster
//! circles and arcs then mean on the grid what they mean on paper.

use std::ops::ControlFlow;

pub(crate) struct SquarePixels {
    /// Width and height, as stored and as traced.
    stored: [u32; 2],
    square: [u32; 2],
    rows_in: u32,
    stretched: Vec<u32>,
}

impl SquarePixels {
    pub(crate) fn new(stored: [u32; 2], square: [u32; 2]) -> Self {
        Self { stored, square, rows_in: 0, stretched: Vec::new() }
    }

    pub(crate) fn push<B>(&mut self, row: &[u32], mut emit: impl FnMut(&[u32]) -> ControlFlow<B>) -> ControlFlow<B> {
        if self.stored == self.square {
            return emit(row);
        }
        let (stored, square) = (self.stored.map(u64::from), self.square.map(u64::from));
        let scaled = |at: u32, axis: usize| ((u64::from(at) * square[axis] + stored[axis] / 2) / stored[axis]) as u32;
        self.stretched.clear();
        self.stretched.extend(row.iter().map(|&x| scaled(x, 0)));
        self.rows_in += 1;
        (scaled(self.rows_in - 1, 1)..scaled(self.rows_in, 1)).try_for_each(|_| emit(&self.stretched))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn squared(stored: [u32; 2], square: [u32; 2], rows: &[&[u32]]) -> Vec<Vec<u32>> {
        let (mut stage, mut out) = (SquarePixels::new(stored, square), vec![]);
        for row in rows {
            let _ = stage.push(row, |row| {
                out.push(row.to_vec());
                ControlFlow::<()>::Continue(())
            });
        }
        out
    }

    #[test]
    fn repeats_the_coarser_axis() {
        assert_eq!(squared([4, 2], [4, 3], &[&[0, 1], &[2, 4]]), [[0, 1], [0, 1], [2, 4]]);
        assert_eq!(squared([4, 2], [8, 2], &[&[0, 1], &[2, 4]]), [[0, 2], [4, 8]]);
    }
}
