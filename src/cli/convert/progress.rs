//! The progress bar. It shows only on a terminal; a program can ask for lines instead.

use std::io::{self, IsTerminal};

use indicatif::{ProgressBar, ProgressStyle};

use crate::cli::messages::{make_way_for, say};

/// The bar is moved once in this many rows, since moving it reads the clock.
const ROWS_PER_MOVE: u32 = 32;
/// Each scan of an archive has this many steps of the bar: their heights are not known beforehand.
const STEPS_PER_SCAN: u64 = 1000;

pub(super) struct Progress {
    bar: ProgressBar,
    counts_scans: bool,
}

impl Progress {
    /// For one scan.
    pub(super) fn of_rows(quiet: bool, stdout_has_data: bool) -> Self {
        let hidden = quiet || (stdout_has_data && io::stdout().is_terminal());
        Self { bar: bar(hidden, "{wide_bar} {pos}/{len} rows, {eta} left"), counts_scans: false }
    }

    /// For an archive.
    pub(super) fn of_scans(quiet: bool, scans: usize) -> Self {
        let bar = bar(quiet, "{wide_bar} {msg} scans, {eta} left");
        bar.set_length(scans as u64 * STEPS_PER_SCAN);
        let progress = Self { bar, counts_scans: true };
        progress.show_scans_done(0);
        progress
    }

    pub(super) fn show_scans_done(&self, done: usize) {
        self.bar.set_message(format!("{done}/{}", self.bar.length().unwrap_or(0) / STEPS_PER_SCAN));
    }

    /// One scan's share of the bar, which is filled when it is dropped.
    pub(super) fn rows(&self, prints: bool) -> Rows<'_> {
        Rows { progress: self, height: 1, done: 0, steps_shown: 0, prints }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn bar(hidden: bool, template: &str) -> ProgressBar {
    let bar = if hidden { ProgressBar::hidden() } else { ProgressBar::no_length() };
    if let Ok(style) = ProgressStyle::with_template(template) {
        bar.set_style(style);
    }
    make_way_for(&bar);
    bar
}

pub(super) struct Rows<'a> {
    progress: &'a Progress,
    height: u32,
    done: u32,
    steps_shown: u64,
    prints: bool,
}

impl Rows<'_> {
    pub(super) fn expect(&mut self, height: u32) {
        self.height = height.max(1);
        if !self.progress.counts_scans {
            self.progress.bar.set_length(height.into());
            self.progress.bar.reset_eta();
        }
    }

    pub(super) fn advance(&mut self, rows: u32) {
        let before = self.done;
        self.done = self.done.saturating_add(rows);
        if self.done / ROWS_PER_MOVE != before / ROWS_PER_MOVE {
            self.show(self.done);
        }
        let percent = |rows: u32| u64::from(rows) * 100 / u64::from(self.height);
        if self.prints && percent(self.done) != percent(before) {
            say(format!("progress: {}%", percent(self.done)));
        }
    }

    fn show(&mut self, rows: u32) {
        let rows: u64 = rows.into();
        let steps = if self.progress.counts_scans { rows * STEPS_PER_SCAN / u64::from(self.height) } else { rows };
        self.progress.bar.inc(steps.saturating_sub(std::mem::replace(&mut self.steps_shown, steps)));
    }
}

impl Drop for Rows<'_> {
    fn drop(&mut self) {
        if self.progress.counts_scans {
            self.show(self.height);
        }
    }
}
