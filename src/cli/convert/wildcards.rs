//! Expands `*` and `?` among the inputs, since the shells of Windows leave that to the program.

use std::io;
use std::path::{Path, PathBuf};

use glob::MatchOptions;

use crate::cli::files::is_hidden;
use crate::error::Error;

/// Whether `path` has wildcards, and is not the name of a file as it stands.
fn is_pattern(path: &Path) -> bool {
    // The prefix of a long path on Windows has a question mark of its own.
    let has_wildcards = |text: &str| text.trim_start_matches(r"\\?\").contains(['*', '?']);
    path.to_str().is_some_and(has_wildcards) && path.symlink_metadata().is_err()
}

/// A pattern that matches nothing stays, to fail in its turn like any missing file.
pub(super) fn expand(inputs: &[PathBuf]) -> Vec<PathBuf> {
    let or_itself = |input: &PathBuf| matches(input).filter(|found| !found.is_empty()).unwrap_or(vec![input.clone()]);
    inputs.iter().flat_map(or_itself).collect()
}

/// The error for an input that could not be found. Of a pattern, the system would say that the name is invalid.
pub(super) fn explain(input: &Path, error: Error) -> Error {
    if !is_pattern(input) {
        return error;
    }
    Error::from(io::Error::new(io::ErrorKind::NotFound, "no file matches")).in_file(input.display())
}

fn matches(input: &Path) -> Option<Vec<PathBuf>> {
    // Brackets are common in file names, so they stand for themselves.
    let pattern: String = input.to_str().filter(|_| is_pattern(input))?.replace('[', "[[]");
    let options = MatchOptions { case_sensitive: !cfg!(windows), ..MatchOptions::new() };
    // A folder that cannot be listed is kept, so that it is reported.
    let found = glob::glob_with(&pattern, options).ok()?.map(|path| path.unwrap_or_else(|error| error.path().into()));
    Some(found.filter(|path| !is_hidden(path)).collect())
}
