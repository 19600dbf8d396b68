//! Small systems of normal equations.

/// The sums of a weighted least-squares problem in `N` unknowns.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LeastSquares<const N: usize> {
    matrix: [[f64; N]; N],
    targets: [f64; N],
}

impl<const N: usize> Default for LeastSquares<N> {
    fn default() -> Self {
        Self { matrix: [[0.0; N]; N], targets: [0.0; N] }
    }
}

impl<const N: usize> LeastSquares<N> {
    /// Asks that the unknowns, times `factors`, add up to `target`.
    #[inline]
    pub(crate) fn add(&mut self, factors: [f64; N], target: f64, weight: f64) {
        for ((row, sum), factor) in self.matrix.iter_mut().zip(&mut self.targets).zip(factors) {
            row.iter_mut().zip(factors).for_each(|(sum, term)| *sum += weight * factor * term);
            *sum += weight * factor * target;
        }
    }

    /// Gauss-Jordan elimination, which needs no pivoting on normal equations. Not finite if nothing decides an unknown.
    pub(crate) fn solve(mut self) -> [f64; N] {
        for pivot in 0..N {
            let lead = self.matrix[pivot][pivot];
            let (row, target) = (self.matrix[pivot].map(|term| term / lead), self.targets[pivot] / lead);
            for (other, sum) in self.matrix.iter_mut().zip(&mut self.targets) {
                let factor = other[pivot];
                other.iter_mut().zip(row).for_each(|(own, term)| *own -= factor * term);
                *sum -= factor * target;
            }
            (self.matrix[pivot], self.targets[pivot]) = (row, target);
        }
        self.targets
    }
}
