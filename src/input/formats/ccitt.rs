//! The fax codings of ITU-T T.4 and T.6, which decode straight into runs.
//!
//! The decoder wants its input as one slice. A short one is read; a long one is mapped, and its pages are handed back
//! to the system as decoding goes on.

use std::fs::File;
use std::io::{self, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use hayro_ccitt::{CancelHandle, DecodeError, DecodeSettings, EncodingMode};

use crate::error::{Error, Result, temporary_file, temporary_file_error};
use crate::input::mapped::Mapped;
use crate::input::sink::{corrupt, ends_early};
use crate::input::source::Source;

/// Bytes of coded data that are simply read into memory.
const READ_WHOLE: u64 = 1 << 18;
/// Bytes of a file that are mapped where they lie. Linux may cache a file in blocks of 2 MiB, each resident as a whole
/// once touched, so more than this is mapped from a copy written in small pieces, if one can be made.
const MAP_IN_PLACE: u64 = 1 << 20;
/// Colour changes between two releases of a map's pages. A change is seldom coded in more than two bytes.
const CHANGES_PER_RELEASE: usize = 1 << 15;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Coding {
    /// One-dimensional, with each row starting on a byte and no end-of-line codes.
    Huffman,
    Group3,
    Group3TwoDimensional,
    Group4,
    /// As the parameters of a PDF give it.
    #[cfg(feature = "pdf")]
    Stated {
        mode: EncodingMode,
        is_aligned: bool,
        has_line_ends: bool,
    },
}

impl Coding {
    pub(super) fn marks_rows(self) -> bool {
        matches!(self, Self::Group3 | Self::Group3TwoDimensional)
    }
}

type Emit<'a> = &'a mut dyn FnMut(&[u32]) -> Result<()>;

/// One strip or tile of coded rows.
pub(super) enum Coded {
    Read(Vec<u8>),
    Mapped(Mapped),
}

impl Coded {
    /// The `len` bytes at `start`, or as many as there are.
    pub(super) fn load(source: &Source, start: u64, len: u64, low_bit_first: bool) -> io::Result<Self> {
        let in_place = || -> Option<Self> {
            let file = source.as_file().filter(|_| !low_bit_first)?;
            Self::map(&file, start, len.min(source.len().ok()?.checked_sub(start)?)).ok()
        };
        if (READ_WHOLE..=MAP_IN_PLACE).contains(&len)
            && let Some(mapped) = in_place()
        {
            return Ok(mapped);
        }
        Self::copy(source, start, len, low_bit_first).or_else(|error| in_place().ok_or(error))
    }

    fn copy(source: &Source, start: u64, len: u64, low_bit_first: bool) -> io::Result<Self> {
        let mut section = source.section(start, len);
        let mut next_piece = |piece: &mut Vec<u8>| -> io::Result<u64> {
            piece.clear();
            section.by_ref().take(READ_WHOLE).read_to_end(piece)?;
            if low_bit_first {
                reverse_bits(piece);
            }
            Ok(piece.len() as u64)
        };
        let mut piece: Vec<u8> = Vec::with_capacity(len.min(READ_WHOLE) as usize);
        if next_piece(&mut piece)? < READ_WHOLE {
            return Ok(Self::Read(piece));
        }
        let mut copy = temporary_file()?;
        while !piece.is_empty() {
            copy.write_all(&piece).map_err(temporary_file_error)?;
            next_piece(&mut piece)?;
        }
        Self::map(&copy, 0, copy.metadata()?.len())
    }

    fn map(file: &File, start: u64, len: u64) -> io::Result<Self> {
        Mapped::new(file, start, len).map(Self::Mapped)
    }

    fn release(&self) {
        if let Self::Mapped(map) = self {
            map.release();
        }
    }

    /// Gives `emit` exactly `height` rows of runs, with the coding's black as ink, or fails at the first bad row.
    pub(super) fn decode(&self, coding: Coding, size: (u32, u32), emit: Emit<'_>) -> Result<()> {
        self.run(coding, size, true, emit)
    }

    /// Like `decode`, but ends a bad row with white and goes on, if the coding marks its rows.
    pub(super) fn recover(&self, coding: Coding, size: (u32, u32), emit: Emit<'_>) -> Result<()> {
        self.run(coding, size, false, emit)
    }

    fn run(&self, coding: Coding, (width, height): (u32, u32), strict: bool, emit: Emit<'_>) -> Result<()> {
        let stop: Arc<AtomicBool> = Arc::default();
        let stopped = Arc::clone(&stop);
        let (encoding, rows_are_byte_aligned, end_of_line) = match coding {
            Coding::Huffman => (EncodingMode::Group3_1D, true, false),
            Coding::Group3 => (EncodingMode::Group3_1D, false, false),
            Coding::Group3TwoDimensional => (EncodingMode::Group3_2D, false, false),
            Coding::Group4 => (EncodingMode::Group4, false, false),
            #[cfg(feature = "pdf")]
            Coding::Stated { mode, is_aligned, has_line_ends } => (mode, is_aligned, has_line_ends),
        };
        let settings = DecodeSettings {
            columns: width,
            rows: height,
            end_of_block: true,
            end_of_line,
            rows_are_byte_aligned,
            encoding,
            strict,
            cancel: Some(CancelHandle::new(move || stopped.load(Ordering::Relaxed))),
        };
        let mut rows =
            Rows { coded: self, width, left: height, unreleased: 0, closed: Vec::new(), emit, refusal: None, stop };
        let bytes = match self {
            Self::Read(bytes) => bytes,
            Self::Mapped(map) => map.as_ref(),
        };
        let outcome = hayro_ccitt::decode(bytes, &mut rows, &settings);
        match (rows.refusal, outcome) {
            (Some(error), _) => Err(error),
            _ if rows.left == 0 => Ok(()),
            (None, Ok(_) | Err(DecodeError::UnexpectedEof)) => Err(ends_early()),
            (None, Err(_)) => Err(corrupt("CCITT").into()),
        }
    }
}

struct Rows<'a> {
    coded: &'a Coded,
    width: u32,
    left: u32,
    /// Changes decoded since the map's pages were last released.
    unreleased: usize,
    /// A row that ends in black, with the change at the width added.
    closed: Vec<u32>,
    emit: Emit<'a>,
    /// What `emit` failed with; `stop` tells the decoder.
    refusal: Option<Error>,
    stop: Arc<AtomicBool>,
}

impl hayro_ccitt::Decoder for Rows<'_> {
    fn push_row(&mut self, changes: &[u32]) {
        self.left -= 1;
        self.unreleased += changes.len() + 1;
        if self.unreleased >= CHANGES_PER_RELEASE {
            self.unreleased = 0;
            self.coded.release();
        }
        let changes = if changes.len() % 2 == 1 {
            self.closed.clear();
            self.closed.extend_from_slice(changes);
            self.closed.push(self.width);
            &self.closed
        } else {
            changes
        };
        if let Err(error) = (self.emit)(changes) {
            self.refusal = Some(error);
            self.stop.store(true, Ordering::Relaxed);
        }
    }
}

pub(super) fn reverse_bits(bytes: &mut [u8]) {
    for byte in bytes {
        *byte = byte.reverse_bits();
    }
}
