//! What is said of each scan: a line for people, or a line of JSON for scripts.

use std::io::{self, Write};
use std::process::ExitCode;

use serde_json::{Value, json};

use super::Config;
use super::job::{Converted, Job};
use crate::cli::info::inks_json;
use crate::cli::messages::{above_bar, say};
use crate::cli::{fail, is_closed_pipe};
use crate::error::{Error, Result};
use crate::output::file::is_standard;
use crate::{Counts, InkShares, Sheet, Summary};

pub(super) enum Outcome {
    Converted(Box<Converted>),
    /// The output was there already.
    Skipped,
    Failed(Error),
}

pub(super) struct Reporter<'a> {
    pub(super) quiet: bool,
    pub(super) json: bool,
    pub(super) stdout_has_data: bool,
    pub(super) config: &'a Config<'a>,
}

impl Reporter<'_> {
    /// Returns the exit status of a run of this job alone, or an error if the report cannot be printed.
    pub(super) fn report(&self, job: &Job, outcome: &Outcome) -> Result<ExitCode> {
        let status: ExitCode = match outcome {
            Outcome::Failed(error) if is_closed_pipe(error) => return Ok(ExitCode::SUCCESS),
            Outcome::Failed(error) => fail(error),
            _ => ExitCode::SUCCESS,
        };
        match outcome {
            _ if self.json => {
                let line = format!("{}\n", self.to_json(job, outcome));
                let out: &mut dyn Write = if self.stdout_has_data { &mut io::stderr() } else { &mut io::stdout() };
                above_bar(|| out.write_all(line.as_bytes()))?;
            }
            Outcome::Converted(converted) if !self.quiet => say(self.to_text(job, converted)),
            Outcome::Skipped => log::info!("{}: skipped, as {} exists", job.input.display(), job.output.display()),
            _ => {}
        }
        Ok(status)
    }

    fn to_text(&self, job: &Job, converted: &Converted) -> String {
        let Summary { sheet, counts, ink, settings, .. } = &converted.summary;
        let [width, height] = sheet.paper_mm;
        let mut text = format!("{}: {width:.0} x {height:.0} mm at {:.0} dpi", sheet.name, settings.raster.dpi);
        if let Some(source) = &sheet.georeferencing {
            let crs: String = sheet.crs.as_ref().map(|crs| format!(" in {crs}")).unwrap_or_default();
            text += &format!(", on the map{crs} ({source})");
        }
        if !sheet.inks.is_empty() {
            text += &format!(", in {}", Vec::from_iter(sheet.inks.iter().map(|ink| ink.name.as_str())).join(", "));
        }
        if let Some(skew) = sheet.skew_degrees {
            text += &format!(", turned back from {skew:.2} degrees");
        }
        let found: Vec<String> = by_kind(counts)
            .into_iter()
            .filter(|&(_, count)| count > 0)
            .map(|(kinds, count)| {
                format!("{count} {}", kinds[..kinds.len() - usize::from(count == 1)].replace('_', " "))
            })
            .collect();
        let found: String = if found.is_empty() { "nothing".into() } else { found.join(", ") };
        let found = match counts.faces_left_out {
            0 => found,
            1 => found + "; 1 face left out as no parcel",
            faces => format!("{found}; {faces} faces left out as no parcels"),
        };
        let shares = by_fate(ink).into_iter().filter(|&(_, share)| share > 0.0);
        let shares: Vec<String> = shares.map(|(fate, share)| format!("{:.1}% {fate}", share * 100.0)).collect();
        let shares: String = if shares.is_empty() { String::new() } else { format!("; ink {}", shares.join(", ")) };
        let output = if is_standard(&job.output) { "standard output".into() } else { job.output.to_string_lossy() };
        let preview: String = self.config.preview.map(|page| format!(" and {}", page.display())).unwrap_or_default();
        format!("{text}; {found}{shares}; wrote {output}{preview} in {:.2} s", converted.took.as_secs_f64())
    }

    /// Scripts rely on these fields: add to them, but never rename or remove one.
    fn to_json(&self, job: &Job, outcome: &Outcome) -> Value {
        let mut record = match outcome {
            Outcome::Skipped => json!({ "status": "skipped" }),
            Outcome::Failed(error) => json!({ "status": "failed", "error": error.to_string() }),
            Outcome::Converted(converted) => json!({
                "status": "converted",
                "format": self.config.format.to_string(),
                "seconds": converted.took.as_micros() as f64 / 1e6,
                "sheet": sheet_json(&converted.summary.sheet),
                "counts": counts_json(&converted.summary.counts),
                "ink": Value::from_iter(by_fate(&converted.summary.ink).map(|(fate, share)| (fate, millionths(share)))),
                "settings": self.settings_json(job, &converted.summary),
                "warnings": converted.summary.warnings,
            }),
        };
        record["input"] = job.input.to_string_lossy().into();
        record["output"] = job.output.to_string_lossy().into();
        record
    }

    fn settings_json(&self, job: &Job, summary: &Summary) -> Value {
        let (options, settings) = (&self.config.options, &summary.settings);
        json!({
            "preset": settings.preset.to_string(),
            "mode": settings.mode.to_string(),
            "lettering": settings.lettering.to_string(),
            "text": options.text || options.text_model.is_some(),
            "transform": options.transform.to_string(),
            "join": options.join,
            "deskew": options.deskew,
            "plain": options.plain,
            "sizing": tidy(settings.gauge.scale),
            "thinning": settings.thinning.to_string(),
            "dpi": settings.raster.dpi,
            "scale": options.scale,
            "page": job.page.or(options.page).unwrap_or(1),
            "threshold": options.threshold.to_string(),
            "inverted": summary.inverted,
            "color": options.color.map(|color| color.to_string()),
            "mask": Value::from_iter(settings.clean.mask.iter().map(ToString::to_string)),
            "max_width_px": settings.max_width,
            "despeckle_px": settings.clean.despeckle,
            "fill_holes_px": settings.clean.fill_holes,
            "smooth_px": settings.clean.smooth,
            "gap_px": settings.clean.gap,
            "tolerance_px": tidy(settings.raster.tolerance),
        })
    }
}

fn sheet_json(sheet: &Sheet) -> Value {
    let (min, max) = (sheet.bounds.min, sheet.bounds.max);
    json!({
        "width_mm": tidy(sheet.paper_mm[0]),
        "height_mm": tidy(sheet.paper_mm[1]),
        "units": sheet.units.map_or("map".into(), |units| units.to_string()),
        "bounds": ([min.x, min.y, max.x, max.y].map(tidy)),
        "crs": sheet.crs.as_ref().map(ToString::to_string),
        "georeferencing": sheet.georeferencing,
        "inks": inks_json(&sheet.inks),
        "skew_degrees": sheet.skew_degrees.map(tidy),
    })
}

fn counts_json(counts: &Counts) -> Value {
    by_kind(counts).into_iter().chain([("faces_left_out", counts.faces_left_out)]).collect()
}

fn millionths(share: f64) -> f64 {
    (share * 1e6).round() / 1e6
}

/// Drops the digits that are only rounding, so that 60 is not printed as 59.99999999999999.
fn tidy(value: f64) -> f64 {
    format!("{value:.13e}").parse().unwrap_or(value)
}

/// Each name is a plural in -s.
fn by_kind(counts: &Counts) -> [(&'static str, u64); 15] {
    [
        ("lines", counts.lines),
        ("arcs", counts.arcs),
        ("circles", counts.circles),
        ("polylines", counts.polylines),
        ("ellipses", counts.ellipses),
        ("splines", counts.splines),
        ("areas", counts.areas),
        ("holes", counts.holes),
        ("dots", counts.dots),
        ("parcels", counts.parcels),
        ("bridges", counts.bridges),
        ("words", counts.words),
        ("texts", counts.texts),
        ("dashed_lines", counts.dashed_lines),
        ("hatch_lines", counts.hatch_lines),
    ]
}

fn by_fate(ink: &InkShares) -> [(&'static str, f64); 5] {
    let &InkShares { centrelines, lettering, areas, residue, dust } = ink;
    [("centrelines", centrelines), ("lettering", lettering), ("areas", areas), ("residue", residue), ("dust", dust)]
}
