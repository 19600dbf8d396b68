//! The comparison as a table and as JSON.

use serde_json::{Value, json};

use super::Comparison;
use super::trial::Trial;
use crate::thin::Measures;

const HEADS: [&str; 13] = [
    "algorithm",
    "connectivity",
    "sensitivity",
    "reduction%",
    "DRR",
    "thinness",
    "unit-width",
    "components",
    "holes",
    "perfect-8",
    "pieces",
    "ms",
    "similarity%",
];

const LEGEND: &str = "
connectivity: end points. sensitivity: branch points. DRR: the share of the ink that is left.
unit-width: the share of the skeleton outside 2x2 blocks. perfect-8: yes, or the number of redundant pixels.
pieces: lines, arcs and circles after a whole conversion. *: the rules are a reconstruction.
";

/// The cells that ink and skeletons have alike.
fn measured(name: String, own: &Measures, ink: &Measures) -> Vec<String> {
    vec![
        name,
        own.ends.to_string(),
        own.branches.to_string(),
        format!("{:.2}", own.reduction_rate(ink)),
        format!("{:.3}", own.data_reduction_rate(ink)),
        format!("{:.5}", own.thinness()),
        format!("{:.4}", own.unit_width()),
        own.components.to_string(),
        own.holes.to_string(),
        if own.redundant == 0 { "yes".to_owned() } else { own.redundant.to_string() },
    ]
}

pub(super) fn table(Comparison { ink, trials, .. }: &Comparison) -> String {
    let mut rows: Vec<Vec<String>> = vec![HEADS.map(str::to_owned).into(), measured("(the ink)".to_owned(), ink, ink)];
    for trial in trials {
        let mark: &str = if trial.algorithm.is_reconstructed() { "*" } else { "" };
        let mut cells: Vec<String> = measured(format!("{}{mark}", trial.algorithm), &trial.skeleton, ink);
        cells.extend([trial.pieces.to_string(), format!("{:.1}", trial.time.as_secs_f64() * 1e3)]);
        cells.extend(trial.similarity.map(|similarity| format!("{similarity:.1}")));
        rows[0].truncate(cells.len());
        rows.push(cells);
    }
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(String::len).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        let numbers = (1..row.len()).map(|column| format!("  {:>1$}", row[column], width(column)));
        format!("{:1$}{2}\n", row[0], width(0), numbers.collect::<String>())
    };
    rows.iter().map(line).collect::<String>() + LEGEND
}

fn measured_json(own: &Measures) -> Value {
    json!({
        "pixels": own.pixels,
        "connectivity": own.ends,
        "sensitivity": own.branches,
        "thinness": own.thinness(),
        "unit_width": own.unit_width(),
        "components": own.components,
        "holes": own.holes,
        "redundant_pixels": own.redundant,
    })
}

fn trial_json(trial: &Trial, ink: &Measures) -> Value {
    let own: &Measures = &trial.skeleton;
    let mut fields: Value = measured_json(own);
    fields["name"] = json!(trial.algorithm.to_string());
    fields["reconstructed"] = json!(trial.algorithm.is_reconstructed());
    fields["reduction_rate"] = json!(own.reduction_rate(ink));
    fields["data_reduction_rate"] = json!(own.data_reduction_rate(ink));
    fields["topology_kept"] = json!((own.components, own.holes) == (ink.components, ink.holes));
    fields["perfect_8_connectivity"] = json!(own.redundant == 0);
    fields["similarity"] = json!(trial.similarity);
    fields["unfinished_pixels"] = json!(trial.unfinished);
    fields["pieces"] = json!(trial.pieces);
    fields["seconds"] = json!(trial.time.as_secs_f64());
    fields
}

pub(super) fn json(Comparison { name, size: [width, height], ink, trials, .. }: &Comparison) -> String {
    let algorithms: Vec<Value> = trials.iter().map(|trial| trial_json(trial, ink)).collect();
    let all =
        json!({ "input": name, "width": width, "height": height, "ink": measured_json(ink), "algorithms": algorithms });
    format!("{all}\n")
}
