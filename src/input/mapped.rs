//! Part of a file as one slice, for decoders that take nothing else.

use std::fs::File;
use std::io;

use memmap2::{Mmap, MmapOptions};

#[derive(Debug)]
pub(super) struct Mapped(Mmap);

impl Mapped {
    /// The bytes must lie within the file.
    #[allow(unsafe_code)]
    pub(super) fn new(file: &File, start: u64, len: u64) -> io::Result<Self> {
        let len = usize::try_from(len).map_err(io::Error::other)?;
        // SAFETY: the map is only read, by decoders that take any bytes, and lies within the file. As with any map,
        // another program must not shorten the file meanwhile.
        unsafe { MmapOptions::new().offset(start).len(len).map(file) }.map(Self)
    }

    /// Takes the pages read so far out of resident memory. Other systems than Unix trim them when memory is short.
    #[allow(unsafe_code)]
    pub(super) fn release(&self) {
        // SAFETY: the map is shared and read-only, so a dropped page comes back from the file with the same bytes. A
        // refusal costs only memory.
        #[cfg(unix)]
        let _ = unsafe { self.0.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) };
    }
}

impl AsRef<[u8]> for Mapped {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}
