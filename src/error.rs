//! The one error type, classed by who must act.

use std::{fmt, io};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Who must act on an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system could not read or write.
    Io,
    /// The file is damaged, or is not what it claims to be.
    BadFile,
    /// The file is sound, but of a kind that this build does not read or write.
    Unsupported,
    /// The file asks for more than a stated limit allows.
    Limit,
    /// The options contradict each other or the file.
    Usage,
    /// A fault in runvec itself.
    Internal,
}

/// Why a run failed. Displays as `file: cause`.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    file: Option<String>,
    cause: String,
    io_kind: Option<io::ErrorKind>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self { kind, file: None, cause: cause.to_string(), io_kind: None }
    }

    pub(crate) fn bad_file(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::BadFile, cause)
    }

    pub(crate) fn unsupported(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Unsupported, cause)
    }

    pub(crate) fn limit(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Limit, cause)
    }

    pub(crate) fn usage(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Usage, cause)
    }

    /// Names the file at fault, unless a layer nearer to the fault already has.
    pub(crate) fn in_file(mut self, name: impl fmt::Display) -> Self {
        self.file.get_or_insert_with(|| name.to_string());
        self
    }

    /// Who must act.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What the system reported, if this came from reading or writing.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.io_kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => write!(f, "{file}: {}", self.cause),
            None => f.write_str(&self.cause),
        }
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self { io_kind: Some(error.kind()), ..Self::new(ErrorKind::Io, error) }
    }
}

/// Says where a full or missing disk is, which the input's name would not.
pub(crate) fn temporary_file_error(error: io::Error) -> io::Error {
    let folder = std::env::temp_dir();
    io::Error::new(error.kind(), format!("cannot write a temporary file in {}: {error}", folder.display()))
}

/// A file without a name, of which nothing is left however the run ends.
pub(crate) fn temporary_file() -> io::Result<std::fs::File> {
    tempfile::tempfile().map_err(temporary_file_error)
}
