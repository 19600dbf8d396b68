//! Ctrl-C. It is handled on a thread of its own, which removes the unfinished files and ends the process, so it does
//! not matter what the others are blocked on.

use std::io;

use super::messages::clear_bar;
use crate::output::temporary;

#[cfg(unix)]
pub(super) fn watch() -> io::Result<()> {
    use std::io::IsTerminal;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    // Caught, a file that grows past `ulimit -f` is a failed write like any other, and is cleaned up.
    signal_hook::flag::register(SIGXFSZ, std::sync::Arc::default())?;
    // `nohup` ignores hang-ups and redirects standard error; catching them then would undo it.
    let hang_up = io::stderr().is_terminal().then_some(SIGHUP);
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM].into_iter().chain(hang_up))?;
    let waiting = std::thread::Builder::new().name("signals".into()).spawn(move || {
        if let Some(signal) = signals.forever().next() {
            let _no_more_files = temporary::remove_all();
            clear_bar();
            // Dying of the signal, rather than exiting, also stops the shell loop that started us.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    waiting.map(drop)
}

#[cfg(windows)]
pub(super) fn watch() -> io::Result<()> {
    /// What a Unix shell reports after Ctrl-C.
    const INTERRUPTED: i32 = 130;
    let handled = ctrlc::set_handler(|| {
        let _no_more_files = temporary::remove_all();
        clear_bar();
        std::process::exit(INTERRUPTED);
    });
    handled.map_err(io::Error::other)
}

#[cfg(not(any(unix, windows)))]
pub(super) fn watch() -> io::Result<()> {
    Ok(())
}
