//! An output that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::temporary::Temporary;
use crate::error::Result;

/// As many links as Linux follows in one path.
const MOST_LINKS: usize = 40;

/// Whether `path` stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether an output of this name goes to standard output.
pub(crate) fn is_stdout(path: &Path) -> bool {
    is_standard(path) || path == Path::new("/dev/stdout")
}

/// Unbuffered. A regular file is written under another name, and takes its own on [`commit`](Self::commit); dropping
/// it before that leaves an earlier file as it was. Every error names the output.
pub(crate) struct OutputFile {
    name: String,
    // Declared before `pending`, so that the file is closed before it is removed.
    out: Box<dyn Write>,
    /// The file being written, and the path that it will take.
    pending: Option<(Temporary, PathBuf)>,
}

impl OutputFile {
    /// `-` is standard output. Devices and named pipes are written directly.
    pub(crate) fn create(path: &Path) -> Result<Self> {
        if is_stdout(path) {
            return Ok(Self { name: "standard output".into(), out: Box::new(io::stdout()), pending: None });
        }
        let name: String = path.display().to_string();
        let (file, pending) = open(path).map_err(|error| named(&name, &error))?;
        Ok(Self { name, out: Box::new(file), pending })
    }

    pub(crate) fn commit(mut self) -> Result<()> {
        self.flush()?;
        drop(self.out);
        let renamed = self.pending.map_or(Ok(()), |(temporary, path)| temporary.rename(&path));
        Ok(renamed.map_err(|error| named(&self.name, &error))?)
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).map_err(|error| named(&self.name, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().map_err(|error| named(&self.name, &error))
    }
}

fn named(name: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {name}: {error}"))
}

fn open(path: &Path) -> io::Result<(File, Option<(Temporary, PathBuf)>)> {
    // Opening what is there tells whether it may be written, which a rename would not ask.
    let permissions = match File::options().write(true).open(path) {
        Ok(existing) => match existing.metadata() {
            Ok(metadata) if metadata.is_file() => Some(metadata.permissions()),
            _ => return Ok((existing, None)),
        },
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let path: PathBuf = through_links(path);
    let (file, temporary) = Temporary::create_in(folder_of(&path))?;
    if let Some(permissions) = permissions {
        // Some file systems keep no permissions, and that should not cost the result.
        let _ = file.set_permissions(permissions);
    }
    Ok((file, Some((temporary, path))))
}

/// The folder that `path` lies in; never empty.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where symbolic links lead, even if nothing is there yet.
pub(crate) fn through_links(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| fs::read_link(link).ok().map(|target| folder_of(link).join(target));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS).last().unwrap_or_default()
}
