//! Named temporary files, kept on a list so that an interrupted program can remove them whatever its threads are doing.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
#[cfg(feature = "gpkg")]
use std::sync::Arc;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Every [`Temporary`] that exists. Locked while one is created, opened or removed.
static LIVE: Mutex<Vec<Entry>> = Mutex::new(Vec::new());

struct Entry {
    path: PathBuf,
    /// Closes what would keep the file from being removed.
    close: Option<Box<dyn FnOnce() + Send>>,
}

impl Entry {
    fn remove(self) {
        self.close.into_iter().for_each(|close| close());
        let _ = fs::remove_file(self.path);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that is removed when this is dropped.
#[derive(Debug)]
pub(super) struct Temporary(PathBuf);

impl Temporary {
    /// Creates a hidden file with the permissions of any new file.
    pub(super) fn create_in(folder: &Path) -> io::Result<(File, Self)> {
        let mut live = lock(&LIVE);
        let mut names = tempfile::Builder::new();
        names.prefix(".runvec-").suffix(".part").disable_cleanup(true);
        let (file, path) = names.make_in(folder, |path| File::create_new(path))?.into_parts();
        live.push(Entry { path: path.to_path_buf(), close: None });
        Ok((file, Self(path.to_path_buf())))
    }

    /// Lets a library open the file, and drops its handle before the file is removed. Windows removes a file that Rust
    /// has open, but not one that SQLite has.
    #[cfg(feature = "gpkg")]
    pub(super) fn hold<T: Send + 'static>(&self, open: fn(&Path) -> io::Result<T>) -> io::Result<Held<T>> {
        let mut live = lock(&LIVE);
        let handle: Arc<Mutex<Option<T>>> = Arc::new(Mutex::new(Some(open(&self.0)?)));
        if let Some(entry) = live.iter_mut().find(|entry| entry.path == self.0) {
            let handle: Arc<Mutex<Option<T>>> = Arc::clone(&handle);
            entry.close = Some(Box::new(move || *lock(&handle) = None));
        }
        Ok(Held(handle))
    }

    /// Moves the file to `path`, in place of whatever is there.
    #[cfg(feature = "cli")]
    pub(super) fn rename(self, path: &Path) -> io::Result<()> {
        let _no_removal = lock(&LIVE);
        fs::rename(&self.0, path)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        lock(&LIVE).extract_if(.., |entry| entry.path == self.0).for_each(Entry::remove);
    }
}

/// A library's handle on a [`Temporary`], for as long as that exists.
#[cfg(feature = "gpkg")]
pub(super) struct Held<T>(Arc<Mutex<Option<T>>>);

#[cfg(feature = "gpkg")]
impl<T> Held<T> {
    /// An interruption waits for `work`, which therefore must not block, nor create or drop a [`Temporary`].
    pub(super) fn with(&self, work: impl FnOnce(&mut T) -> io::Result<()>) -> io::Result<()> {
        work(lock(&self.0).as_mut().ok_or_else(|| io::Error::other("the temporary file was removed"))?)
    }
}

/// Removes every temporary file, for a program about to exit. No other can be created while the result is held.
#[cfg(feature = "cli")]
#[must_use]
pub(crate) fn remove_all() -> impl Sized {
    let mut live = lock(&LIVE);
    live.drain(..).for_each(Entry::remove);
    live
}

#[cfg(all(test, feature = "gpkg"))]
mod tests {
    use super::*;

    #[test]
    fn a_held_handle_is_closed_before_its_file_is_removed() {
        struct Handle(PathBuf);
        impl Drop for Handle {
            fn drop(&mut self) {
                assert!(self.0.exists());
            }
        }
        let folder = tempfile::tempdir().unwrap();
        let (_, temporary) = Temporary::create_in(folder.path()).unwrap();
        let held = temporary.hold(|path| Ok(Handle(path.to_owned()))).unwrap();
        assert!(held.with(|_| Ok(())).is_ok());
        drop(temporary);
        assert!(held.with(|_| Ok(())).is_err());
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}
