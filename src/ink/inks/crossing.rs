//! Leads a line on under another ink, where it comes out straight ahead on the other side.

use std::collections::VecDeque;
use std::f64::consts::PI;

/// In px: the widest ink that a line is led under, and the most paper beside that, where the darker ink outshines it.
const WIDEST: usize = 26;
const MOST_PAPER: usize = 5;
/// A longer way than this through a fine line runs along it, and not across.
const WIDEST_FINE: usize = 11;
/// The line runs straight for at least this many px on both sides. Its direction is judged over up to that many.
const LEAST_RUN: usize = 5;
const RUN: usize = 12;
/// The directions that are tried, in half a turn.
const DIRECTIONS: usize = 32;

const REACH: usize = WIDEST + RUN;

/// Holds rows in which each pixel is a set of inks, as bits.
pub(super) struct Crossings {
    /// Each row as it was found, and with what was led through it. Row `RUN` is the next to be looked at.
    rows: VecDeque<[Vec<u8>; 2]>,
    /// The steps along each direction that leads down or to the right, from 1 px on.
    rays: Vec<[[isize; 2]; REACH]>,
    /// The inks that lie just ahead of each pixel of that row.
    beside: Vec<u8>,
}

impl Crossings {
    /// By how many rows the output trails the input.
    pub(super) const LAG: usize = RUN + REACH;

    pub(super) fn new(width: u32) -> Self {
        let ray = |way: usize| {
            let (sin, cos) = (way as f64 * PI / DIRECTIONS as f64).sin_cos();
            std::array::from_fn(|step| [cos, sin].map(|it| (it * (step + 1) as f64).round() as isize))
        };
        let blank = vec![0; width as usize];
        Self {
            rows: vec![[blank.clone(), blank.clone()]; Self::LAG + 1].into(),
            beside: blank,
            rays: (0..DIRECTIONS).map(ray).collect(),
        }
    }

    /// `find` gets the row above, and fills in a blank one. Returns the row of `LAG` rows before.
    pub(super) fn push(&mut self, find: impl FnOnce(&[u8], &mut [u8])) -> &[u8] {
        self.rows.rotate_left(1);
        let [mut found, mut mended] = std::mem::take(&mut self.rows[Self::LAG]);
        found.fill(0);
        find(&self.rows[Self::LAG - 1][0], &mut found);
        mended.copy_from_slice(&found);
        self.rows[Self::LAG] = [found, mended];
        self.probe();
        for x in 0..self.beside.len() {
            let ink = self.rows[RUN][0][x];
            if ink != 0 && self.beside[x] & !ink != 0 {
                self.lead(x, ink);
            }
        }
        &self.rows[0][1]
    }

    fn found(&self, x: usize, [across, down]: [isize; 2]) -> u8 {
        self.rows[RUN.wrapping_add_signed(down)][0].get(x.wrapping_add_signed(across)).copied().unwrap_or(0)
    }

    fn probe(&mut self) {
        const PROBES: [[isize; 2]; 10] =
            [[-1, 0], [1, 0], [0, 1], [-2, 2], [2, 2], [-3, 0], [3, 0], [0, 3], [-4, 1], [4, 1]];
        self.beside.fill(0);
        for [across, down] in PROBES {
            let [own, its] = [-across, across].map(|start| (start.max(0) as usize).min(self.beside.len()));
            let row = &self.rows[RUN.wrapping_add_signed(down)][0][its..];
            self.beside[own..].iter_mut().zip(row).for_each(|(all, inks)| *all |= inks);
        }
    }

    fn lead(&mut self, x: usize, ink: u8) {
        let crossing = |ray: &[[isize; 2]; REACH]| {
            let behind =
                1 + ray[..RUN].iter().take_while(|&&[across, down]| self.found(x, [-across, -down]) == ink).count();
            (behind >= LEAST_RUN).then_some(())?;
            let gap = ray[..=WIDEST].iter().position(|&step| self.found(x, step) == ink).filter(|&gap| gap > 0)?;
            let paper = ray[..gap].iter().filter(|&&step| self.found(x, step) == 0).count();
            let ahead = ray[gap..gap + RUN].iter().take_while(|&&step| self.found(x, step) == ink).count();
            let ([across, down], [right, below]) = (ray[gap / 2], ray[1]);
            let is_broad =
                || [-1, 1].iter().all(|side| self.found(x, [across - side * below, down + side * right]) != 0);
            let runs_on = behind.min(ahead) >= LEAST_RUN.max(gap / 3) && (gap <= WIDEST_FINE || is_broad());
            (paper < gap && paper <= MOST_PAPER && runs_on).then_some((behind + ahead, gap))
        };
        let Some((_, gap, ray)) =
            self.rays.iter().filter_map(|ray| crossing(ray).map(|(run, gap)| (run, gap, ray))).max_by_key(|it| it.0)
        else {
            return;
        };
        for &[across, down] in &ray[..gap] {
            self.rows[RUN.wrapping_add_signed(down)][1]
                .get_mut(x.wrapping_add_signed(across))
                .into_iter()
                .for_each(|it| *it |= ink);
        }
    }
}
