//! Whole images, for tests only: small pictures in the source, and the input of naive twins.

use std::fmt;

use super::{Rect, Tile, bits};

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Picture {
    pub(crate) width: u32,
    pub(crate) rows: Vec<Vec<u64>>,
}

impl Picture {
    pub(crate) fn from_fn(width: u32, height: u32, mut ink: impl FnMut(i64, i64) -> bool) -> Self {
        let mut picture = Self { width, rows: vec![vec![0; bits::words_for(width)]; height as usize] };
        for (x, y) in picture.pixels() {
            picture.set(x, y, ink(x, y));
        }
        picture
    }

    /// Rows of `#` for ink and `.` for paper, separated by white space.
    pub(crate) fn parse(text: &str) -> Self {
        let lines: Vec<&[u8]> = text.split_whitespace().map(str::as_bytes).collect();
        Self::from_fn(lines[0].len() as u32, lines.len() as u32, |x, y| lines[y as usize][x as usize] == b'#')
    }

    pub(crate) fn noise(width: u32, height: u32, density: f64, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        Self::from_fn(width, height, |_, _| random.f64() < density)
    }

    pub(crate) fn height(&self) -> u32 {
        self.rows.len() as u32
    }

    /// Every position, in raster order.
    pub(crate) fn pixels(&self) -> impl Iterator<Item = (i64, i64)> + use<> {
        let width = i64::from(self.width);
        (0..i64::from(self.height())).flat_map(move |y| (0..width).map(move |x| (x, y)))
    }

    pub(crate) fn get(&self, x: i64, y: i64) -> bool {
        self.rows.get(y as usize).is_some_and(|row| bits::get(row, x))
    }

    pub(crate) fn set(&mut self, x: i64, y: i64, ink: bool) {
        bits::fill(&mut self.rows[y as usize], x as u32..x as u32 + 1, ink);
    }

    /// The components of ink (8-connected) or of paper (4-connected), each in raster order of its first pixel.
    pub(crate) fn components(&self, ink: bool) -> Vec<Vec<(i64, i64)>> {
        let mut left = Self::from_fn(self.width, self.height(), |x, y| self.get(x, y) == ink);
        let steps = [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1)];
        let flood = |(x, y): (i64, i64)| {
            let mut found = vec![left.get(x, y).then_some((x, y))?];
            left.set(x, y, false);
            for index in 0.. {
                let Some(&(x, y)) = found.get(index) else { break };
                for (dx, dy) in &steps[..if ink { 8 } else { 4 }] {
                    if left.get(x + dx, y + dy) {
                        left.set(x + dx, y + dy, false);
                        found.push((x + dx, y + dy));
                    }
                }
            }
            Some(found)
        };
        self.pixels().filter_map(flood).collect()
    }

    /// Each row as runs.
    pub(crate) fn runs(&self) -> impl Iterator<Item = Vec<u32>> {
        self.rows.iter().map(|row| {
            let mut changes = vec![];
            bits::to_runs(row, &mut changes);
            changes
        })
    }

    pub(crate) fn tile(&self) -> Tile {
        let mut tile = Tile::default();
        let rect = Rect { left: 0, top: 0, right: self.width as i32, bottom: self.height() as i32 };
        tile.load(rect, |x, y| bits::window(&self.rows[y as usize], x.into()));
        tile
    }

    pub(crate) fn count(&self) -> u64 {
        self.rows.iter().map(|row| bits::count(row)).sum()
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (x, y) in self.pixels() {
            write!(f, "{}{}", if x == 0 { "\n" } else { "" }, if self.get(x, y) { '#' } else { '.' })?;
        }
        Ok(())
    }
}
