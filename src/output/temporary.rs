//! Named temporary files, kept on a list so that an interrupted program can remove them whatever its threads are doing.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Every [`Temporary`] that exists. Locked while one is created or removed.
static LIVE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn live() -> MutexGuard<'static, Vec<PathBuf>> {
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that is removed when this is dropped.
#[derive(Debug)]
pub(super) struct Temporary(PathBuf);

impl Temporary {
    /// Creates a hidden file with the permissions of any new file.
    pub(super) fn create_in(folder: &Path) -> io::Result<(File, Self)> {
        let mut live = live();
        let mut names = tempfile::Builder::new();
        names.prefix(".runvec-").suffix(".part").disable_cleanup(true);
        let (file, path) = names.make_in(folder, |path| File::create_new(path))?.into_parts();
        live.push(path.to_path_buf());
        Ok((file, Self(path.to_path_buf())))
    }

    #[cfg(feature = "gpkg")]
    pub(super) fn path(&self) -> &Path {
        &self.0
    }

    /// Moves the file to `path`, in place of whatever is there.
    #[cfg(feature = "cli")]
    pub(super) fn rename(self, path: &Path) -> io::Result<()> {
        let _no_removal = live();
        fs::rename(&self.0, path)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut live = live();
        let _ = fs::remove_file(&self.0);
        live.retain(|path| *path != self.0);
    }
}

/// Removes every temporary file, for a program about to exit. No other can be created while the result is held.
#[cfg(feature = "cli")]
#[must_use]
pub(crate) fn remove_all() -> impl Sized {
    let live = live();
    live.iter().for_each(|path| drop(fs::remove_file(path)));
    live
}
