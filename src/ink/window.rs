//! The lightest, the darkest or the mean level in a square around each pixel.
//!
//! A window of n is the extreme of two overlapping windows of about n/2, so a row costs 2 log n passes, each a plain
//! loop over bytes.

use multiversion::multiversion;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Extreme {
    Lightest,
    Darkest,
}

/// Holds `2 * radius` rows, and trails its input by `radius`. Beyond the top and the sides, the edge repeats.
#[derive(Debug)]
pub(super) struct Window {
    extreme: Extreme,
    radius: usize,
    /// By how much each pass widens the window.
    steps: Vec<usize>,
    /// For each vertical pass, its last `step` input rows, as a ring.
    earlier: Vec<Vec<u8>>,
    rows: usize,
    row: Vec<u8>,
    spare: Vec<u8>,
}

impl Window {
    pub(super) fn new(extreme: Extreme, radius: usize) -> Self {
        let (side, mut covered, mut steps) = (2 * radius + 1, 1, Vec::<usize>::new());
        while covered < side {
            steps.push(covered.min(side - covered));
            covered *= 2;
        }
        Self {
            extreme,
            radius,
            earlier: vec![Vec::new(); steps.len()],
            steps,
            rows: 0,
            row: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// Returns the extremes around the row that came `radius` before this one.
    pub(super) fn push(&mut self, levels: &[u8]) -> &[u8] {
        let (width, radius) = (levels.len(), self.radius);
        let mut len = width + 2 * radius;
        self.row.resize(len, 0);
        self.spare.resize(len, 0);
        self.row[..radius].fill(levels[0]);
        self.row[radius..][..width].copy_from_slice(levels);
        self.row[radius + width..].fill(levels[width - 1]);
        for &step in &self.steps {
            len -= step;
            combine(self.extreme, &self.row, &self.row[step..], &mut self.spare[..len]);
            std::mem::swap(&mut self.row, &mut self.spare);
        }
        let row = &mut self.row[..width];
        for (&step, earlier) in self.steps.iter().zip(&mut self.earlier) {
            if earlier.is_empty() {
                *earlier = row.repeat(step);
            }
            combine_and_keep(self.extreme, row, &mut earlier[self.rows % step * width..][..width]);
        }
        self.rows += 1;
        row
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn combine(extreme: Extreme, first: &[u8], second: &[u8], result: &mut [u8]) {
    let pixels = result.iter_mut().zip(first.iter().zip(second));
    match extreme {
        Extreme::Lightest => pixels.for_each(|(result, (&first, &second))| *result = first.max(second)),
        Extreme::Darkest => pixels.for_each(|(result, (&first, &second))| *result = first.min(second)),
    }
}

/// Combines `row` with `earlier`, which takes the row as it came.
#[multiversion(targets("x86_64+avx2"))]
fn combine_and_keep(extreme: Extreme, row: &mut [u8], earlier: &mut [u8]) {
    let pixels = row.iter_mut().zip(earlier);
    match extreme {
        Extreme::Lightest => pixels.for_each(|(now, then)| (*now, *then) = ((*now).max(*then), *now)),
        Extreme::Darkest => pixels.for_each(|(now, then)| (*now, *then) = ((*now).min(*then), *now)),
    }
}

/// The latest rows of a plane. Before the first, that one repeats.
#[derive(Debug)]
pub(super) struct History {
    rows: Vec<Vec<u8>>,
    count: usize,
}

impl History {
    /// Keeps the latest row and `depth` before it.
    pub(super) fn new(depth: usize) -> Self {
        Self { rows: vec![Vec::new(); depth + 1], count: 0 }
    }

    pub(super) fn push(&mut self, row: &[u8]) {
        let place = self.count % self.rows.len();
        row.clone_into(&mut self.rows[place]);
        self.count += 1;
    }

    pub(super) fn ago(&self, rows: usize) -> &[u8] {
        debug_assert!(rows < self.rows.len());
        &self.rows[(self.count - 1).saturating_sub(rows) % self.rows.len()]
    }
}

/// The mean of each 3x3 square. Beyond the sides, the edge repeats.
#[derive(Debug, Default)]
pub(super) struct Blur {
    sums: Vec<u16>,
    means: Vec<u8>,
}

impl Blur {
    /// For the middle one of three rows.
    pub(super) fn of(&mut self, rows: [&[u8]; 3]) -> &[u8] {
        self.sums.resize(rows[0].len() + 2, 0);
        self.means.resize(rows[0].len(), 0);
        mean_of_nine(rows, &mut self.sums, &mut self.means);
        &self.means
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn mean_of_nine(rows: [&[u8]; 3], sums: &mut [u16], means: &mut [u8]) {
    for (sum, ((&above, &level), &below)) in sums[1..].iter_mut().zip(rows[0].iter().zip(rows[1]).zip(rows[2])) {
        *sum = u16::from(above) + u16::from(level) + u16::from(below);
    }
    (sums[0], sums[means.len() + 1]) = (sums[1], sums[means.len()]);
    for (mean, ((left, sum), right)) in means.iter_mut().zip(sums.iter().zip(&sums[1..]).zip(&sums[2..])) {
        *mean = ((left + sum + right + 4) / 9) as u8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equals_the_extreme_of_each_square() {
        let mut random = fastrand::Rng::with_seed(1);
        for (radius, width) in [(1, 1), (1, 9), (2, 40), (3, 5), (8, 70), (11, 33)] {
            let image: Vec<Vec<u8>> = (0..30).map(|_| (0..width).map(|_| random.u8(..)).collect()).collect();
            for extreme in [Extreme::Lightest, Extreme::Darkest] {
                let mut window = Window::new(extreme, radius);
                for (y, row) in image.iter().enumerate() {
                    for (x, &found) in window.push(row).iter().enumerate() {
                        let rows = &image[y.saturating_sub(2 * radius)..=y];
                        let square =
                            rows.iter().flat_map(|row| &row[x.saturating_sub(radius)..width.min(x + radius + 1)]);
                        assert_eq!(
                            Some(&found),
                            if extreme == Extreme::Lightest { square.max() } else { square.min() }
                        );
                    }
                }
            }
        }
    }
}
