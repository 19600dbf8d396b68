//! Standard error: log lines, and the progress bar that must make way for them.

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use indicatif::{ProgressBar, WeakProgressBar};
use log::{Level, LevelFilter};

static BAR: Mutex<Option<WeakProgressBar>> = Mutex::new(None);

/// Sends the log to standard error. `RUST_LOG` overrides `level`, unless only errors are wanted.
pub(super) fn start_log(level: LevelFilter) {
    let mut builder = env_logger::Builder::new();
    builder.filter_level(level).target(env_logger::Target::Pipe(Box::new(AboveBar)));
    // The rasterizer remarks on paths that cover no pixel.
    builder.filter_module("tiny_skia", LevelFilter::Off);
    if level > LevelFilter::Error {
        builder.parse_default_env();
    }
    builder.format(|out, record| match record.level() {
        Level::Warn => writeln!(out, "warning: {}", printable(record.args())),
        level => writeln!(out, "{}: {}", level.as_str().to_ascii_lowercase(), printable(record.args())),
    });
    // Fails only if there is a logger already, which will do.
    let _ = builder.try_init();
}

/// Prints one line on standard error, whatever the log level. A failure to print has nowhere to be reported.
pub(super) fn say(line: impl std::fmt::Display) {
    let _ = AboveBar.write_all(format!("{}\n", printable(line)).as_bytes());
}

/// A file's name must not be able to steer the terminal.
pub(super) fn printable(text: impl std::fmt::Display) -> String {
    text.to_string().replace(char::is_control, "\u{fffd}")
}

/// From now on, and for as long as it lives, `bar` is kept below all other text.
pub(super) fn make_way_for(bar: &ProgressBar) {
    *BAR.lock().unwrap_or_else(PoisonError::into_inner) = Some(bar.downgrade());
}

fn bar() -> Option<ProgressBar> {
    BAR.lock().unwrap_or_else(PoisonError::into_inner).as_ref().and_then(WeakProgressBar::upgrade)
}

pub(super) fn clear_bar() {
    if let Some(bar) = bar() {
        bar.finish_and_clear();
    }
}

/// Takes the bar off the screen while `print` runs.
pub(super) fn above_bar<T>(print: impl FnOnce() -> T) -> T {
    match bar() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

struct AboveBar;

impl Write for AboveBar {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        above_bar(|| io::stderr().write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
