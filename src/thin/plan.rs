//! The passes that a row goes through, and how far apart they run.

use super::algorithm::Thinning;
use super::step::{Step, Table};
use super::window::Window;

#[derive(Debug, Clone, Copy)]
pub(super) struct Pass {
    pub(super) table: usize,
    /// The step whose due zones it judges.
    pub(super) step: usize,
    /// How many rows it runs behind the newest.
    pub(super) trail: usize,
    /// The label for a pixel that this pass is the first to find bare. Finishing passes give none.
    pub(super) label: Option<u8>,
    /// The audit follows the last iteration. It deletes nothing, and counts what any step would still delete.
    pub(super) is_audit: bool,
}

#[derive(Debug)]
pub(super) struct Plan {
    pub(super) tables: Vec<Table>,
    /// The iterations, the audit, and the finishing steps.
    pub(super) passes: Vec<Pass>,
    /// The rows of the stripe.
    pub(super) depth: usize,
}

impl Plan {
    pub(super) fn new(algorithm: Thinning, max_width: u32) -> Self {
        let rules = algorithm.rules();
        let mut tables: Vec<Table> = rules.iteration.iter().chain(&rules.finishing).map(Step::compile).collect();
        let (cycle, audit) = (rules.iteration.len(), tables.len());
        let deletable = |window: Window| rules.iteration.iter().any(|step| (step.rule)(window.unmarked()));
        tables.push(Table::new(tables[0].context, deletable));

        let repeated: usize = iterations(cycle, max_width) * cycle;
        let order = (0..repeated).map(|pass| pass % cycle).chain([audit]).chain(cycle..audit);
        let (mut trail, mut last_reach) = (0, 0);
        let passes = order.enumerate().map(|(index, table)| {
            // A pass reads rows that the one before must have finished, and overwrites rows that it must be done with.
            trail += tables[table].reach().max(last_reach);
            last_reach = tables[table].reach();
            let label = (index <= repeated).then(|| (index.div_ceil(rules.steps_per_layer) + 1).min(255) as u8);
            // The first step has waited longest, so whatever is due for any step is due for it.
            let step: usize = if table == audit { 0 } else { table };
            Pass { table, step, trail, label, is_audit: table == audit }
        });
        Self { passes: passes.collect(), depth: trail + last_reach + 1, tables }
    }
}

/// How many iterations of `cycle` steps run. Each peels a pixel from every side, so w of them finish ink 2w thick, as
/// where strokes cross, and two more clear the corners. A one-step algorithm fills the paper's stripe of 2w + 2 rows.
pub(super) fn iterations(cycle: usize, max_width: u32) -> usize {
    let w: usize = max_width.max(1) as usize;
    if cycle == 1 { 2 * w - 1 } else { w + 2 }
}
