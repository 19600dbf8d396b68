//! The last step: ink that nothing has explained joins the areas, unless it is only the roughness of an edge.

use super::account::{Checked, Tally, residue};
use super::planes::Planes;
use super::settings::VerifySettings;
use crate::raster::{Component, Components, Cutter, Tile, bits};

/// A rough edge is looked at in patches of up to this width and height, in px. A larger one is kept.
const LARGEST_PATCH: [i32; 2] = [1024, 48];
/// A patch is more than roughness if it has this many pixels beyond that.
const LEAST_BEYOND: u32 = 2;
/// Two patches face each other across a line along at least this many pixels.
const LEAST_FACING: u32 = 4;
/// A patch of this many square millimetres is worth a look.
const DOUBTFUL_MM2: f64 = 1.0;
/// A rough edge has no more pixels than this many times its reach for each that touches the stroke.
const FLAT: f64 = 1.2;

pub(super) struct Residue {
    /// How many pixels roughness reaches beyond what strokes cover.
    roughness: i32,
    doubtful: u32,
    /// How far a patch is grown, so that it overlaps the plot beside it.
    overlap: i32,
    crossing: i32,
    patches: Components,
    cutter: Cutter,
    // Scratch space.
    found: Vec<Component>,
    changes: Vec<u32>,
    row: Vec<u64>,
    near: Vec<u64>,
    grown: Vec<u64>,
}

impl Residue {
    pub(super) fn new(width: u32, settings: &VerifySettings) -> Self {
        let row: Vec<u64> = vec![0; bits::words_for(width)];
        Self {
            roughness: ((settings.roughness() - settings.cover + 0.1).floor() as i32).min(settings.crossing()),
            doubtful: (DOUBTFUL_MM2 * settings.px_per_mm.powi(2)) as u32,
            overlap: (settings.cover.round() as i32 + 1).min(settings.crossing()),
            crossing: settings.crossing(),
            patches: Components::new(LARGEST_PATCH),
            cutter: Cutter::default(),
            found: Vec::new(),
            changes: Vec::new(),
            near: row.clone(),
            grown: row.clone(),
            row,
        }
    }

    /// The rows by which the output trails what is settled.
    pub(super) fn lag(&self) -> i32 {
        LARGEST_PATCH[1] + self.crossing
    }

    /// The rows above that which it still looks at.
    pub(super) fn look_back(&self) -> i32 {
        2 * self.crossing
    }

    /// No more plots will reach above row `settled`.
    pub(super) fn advance(&mut self, settled: i32, planes: &mut Planes, tally: &mut Tally, out: &mut Checked) {
        for y in self.patches.next_row()..settled - self.crossing {
            self.changes.clear();
            bits::to_runs(planes.rest.row(y.into()), &mut self.changes);
            self.patches.push(&self.changes, |patch| self.found.push(patch));
            for patch in self.found.drain(..) {
                let tile = patch.is_whole.then(|| self.cutter.cut(&patch, |x, y| planes.rest.window(x, y)));
                if let Some(tile) = tile.filter(|tile| is_rough_edge(tile, planes, self.roughness, self.crossing)) {
                    planes.rest.stamp(tile, false);
                } else if patch.area >= self.doubtful {
                    out.doubts.push(residue(patch.rect, patch.area));
                }
            }
            if y >= self.lag() {
                self.fill_row(y - self.lag(), planes, tally);
                out.fills.push(&self.changes);
            }
        }
    }

    /// Leaves the runs of all that is filled in `changes`.
    fn fill_row(&mut self, y: i32, planes: &Planes, tally: &mut Tally) {
        planes.joined_row(y, self.crossing, &mut self.row, &mut self.near);
        if self.near.iter().any(|&word| word != 0) {
            tally.residue += bits::count(planes.rest.row(y.into()));
            // The corners of the square are left out, which makes it nearly round.
            for (rows, columns) in [(self.overlap - 1, self.overlap), (self.overlap, self.overlap - 1)] {
                planes.merge_rest(y - rows..y + rows + 1, &mut self.near);
                self.changes.clear();
                bits::to_runs(&self.near, &mut self.changes);
                self.grown.fill(0);
                let width = self.grown.len() as u32 * 64;
                for &[left, right] in self.changes.as_chunks().0 {
                    bits::fill(
                        &mut self.grown,
                        left.saturating_sub(columns as u32)..width.min(right + columns as u32),
                        true,
                    );
                }
                let inked = self.grown.iter().zip(planes.ink.row(y.into()));
                self.row.iter_mut().zip(inked).for_each(|(word, (grown, ink))| *word |= grown & ink);
            }
            // A plot has drawn what lies between two patches already, but a junction dot is simpler without a hole.
            self.changes.clear();
            bits::to_runs(&self.row, &mut self.changes);
            for &[left, right] in self.changes.get(1..).unwrap_or_default().as_chunks().0 {
                let is_ink = || bits::find(planes.ink.row(y.into()), left.into()..right.into(), false) >= right.into();
                if right - left <= 2 * self.crossing as u32 && is_ink() {
                    bits::fill(&mut self.row, left..right, true);
                }
            }
        }
        self.row.iter_mut().zip(planes.fill.row(y.into())).for_each(|(all, word)| *all |= word);
        self.changes.clear();
        bits::to_runs(&self.row, &mut self.changes);
    }
}

/// Whether all of a patch lies within `reach` pixels of ink that is explained.
fn is_rough_edge(patch: &Tile, planes: &Planes, reach: i32, crossing: i32) -> bool {
    // What stands out on both sides of a line is more likely a dot or an arrowhead.
    let joined = |x: i32, y: i32| planes.joined_rest(x, y, crossing) & !planes.rest.window(x, y);
    let is_twinned = || {
        patch.count_in(|x, y| joined(x - 1, y) | joined(x + 1, y) | joined(x, y - 1) | joined(x, y + 1)) >= LEAST_FACING
    };
    let reach = reach - i32::from(reach > 1 && patch.count() >= 2 * LEAST_FACING && is_twinned());
    let explained = |x: i32, y: i32| planes.ink.window(x, y) & !planes.rest.window(x, y);
    let beyond = |x: i32, y: i32| {
        let mut near = 0;
        for down in -reach..=reach {
            let across = (reach * reach + reach - down * down).isqrt();
            let row =
                u128::from(explained(x - across, y + down)) | u128::from(explained(x + 64 - across, y + down)) << 64;
            near = (0..=2 * across).fold(near, |near, step| near | (row >> step) as u64);
        }
        !near
    };
    let touching =
        |x: i32, y: i32| explained(x - 1, y) | explained(x + 1, y) | explained(x, y - 1) | explained(x, y + 1);
    // A tick between two lines is near both, but it does not lie along either.
    let is_flat = || {
        f64::from(patch.count())
            <= FLAT * f64::from(reach) * f64::from(patch.count_in(touching)) + f64::from(LEAST_FACING)
    };
    patch.count_in(beyond) < LEAST_BEYOND && is_flat()
}

#[cfg(test)]
mod tests {
    use crate::pipeline::sketch::checked;

    #[test]
    fn the_roughness_of_an_edge_is_no_residue() {
        checked("line 4 20,20 220,57; rough 73").shows("1 line; 0 area");
    }

    #[test]
    fn residue_overlaps_the_plot_beside_it() {
        checked("line 3 20,40 220,40; box 100,40 109,46").shows("1 area; 0 area 100,43");
    }

    #[test]
    fn a_pad_on_a_line_has_no_hole() {
        checked("line 4 20,60 220,60; line 4 100,10 100,120; box 94,54 106,66").shows("0 hole; area");
    }
}
