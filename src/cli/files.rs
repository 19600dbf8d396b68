//! Opens inputs, and keeps outputs off them.

use std::io;
use std::path::{Path, PathBuf};

use crate::Input;
use crate::error::{Error, Result};
use crate::output::file::{OutputFile, folder_of, is_standard, through_links};
use crate::pipeline::{ReadOptions, Reading};
use crate::warnings::Warnings;

/// Opens a scan; `-` is standard input.
pub(super) fn open_input(path: &Path) -> Result<Input> {
    if is_standard(path) { Ok(Input::from_reader(io::stdin(), "standard input")) } else { Input::open(path) }
}

/// Opens a scan and reads its header. The warnings know its name.
pub(super) fn open_scan(path: &Path, options: &ReadOptions) -> Result<(Reading, Warnings)> {
    let input = open_input(path)?;
    let warnings = Warnings::about(input.name());
    Ok((input.read_header(options, &warnings)?, warnings))
}

/// Creates the output of a command that reads `input`.
pub(super) fn create_output(path: &Path, input: &Path) -> Result<OutputFile> {
    keep_apart(path, input)?;
    OutputFile::create(path)
}

/// Refuses an output that is, by whatever name, the file `other`.
pub(super) fn keep_apart(output: &Path, other: &Path) -> Result<()> {
    if !is_standard(output) && !is_standard(other) && identity(output) == identity(other) {
        return Err(Error::usage(format!("the output {} would overwrite {}", output.display(), other.display())));
    }
    Ok(())
}

/// One name for all the ways to spell a path, whether or not the file exists. Hard links differ, rightly: an output
/// is renamed into place, which leaves the other link alone.
pub(super) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| in_real_folder(&through_links(path)))
}

/// `path` with the links among its folders resolved.
pub(super) fn in_real_folder(path: &Path) -> PathBuf {
    match (folder_of(path).canonicalize(), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => std::path::absolute(path).unwrap_or_else(|_| path.to_owned()),
    }
}

/// Whether a search for scans passes this entry over.
pub(super) fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// `plan.dxf` with `2` is `plan-2.dxf`.
pub(super) fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{suffix}"));
    path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
}
