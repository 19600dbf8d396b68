//! The compressions of TIFF and PDF, each as a reader of the decoded bytes.

use std::io::{self, BufRead, Read};

use weezl::decode::{Configuration, Decoder};
use weezl::{BitOrder, LzwStatus};

use super::ccitt::reverse_bits;
use crate::error::Result;
use crate::input::sink::corrupt;

/// For FillOrder 2.
pub(super) struct ReversedBits<R>(pub(super) R);

impl<R: Read> Read for ReversedBits<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        reverse_bits(&mut buffer[..count]);
        Ok(count)
    }
}

pub(super) struct PackBits<R> {
    coded: R,
    /// Bytes left in the current packet, which may go on into the next row.
    left: usize,
    repeated: Option<u8>,
}

impl<R: BufRead> PackBits<R> {
    pub(super) fn new(coded: R) -> Self {
        Self { coded, left: 0, repeated: None }
    }

    fn byte(&mut self) -> io::Result<u8> {
        let mut byte = [0];
        self.coded.read_exact(&mut byte).map(|()| byte[0])
    }
}

impl<R: BufRead> Read for PackBits<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.left == 0 {
            (self.left, self.repeated) = match usize::from(self.byte()?) {
                128 => (0, None),
                code @ ..128 => (code + 1, None),
                code => (257 - code, Some(self.byte()?)),
            };
        }
        let mut count = self.left.min(buffer.len());
        match self.repeated {
            Some(byte) => buffer[..count].fill(byte),
            None => count = self.coded.read(&mut buffer[..count])?,
        }
        self.left -= count;
        Ok(count)
    }
}

pub(super) struct Lzw<R> {
    coded: R,
    decoder: Decoder,
}

impl<R: BufRead> Lzw<R> {
    pub(super) fn new(mut coded: R) -> io::Result<Self> {
        // The data opens with a clear code, 256, whose first byte gives away the bit order of before TIFF 6.0.
        let is_old_style = coded.fill_buf()?.first() == Some(&0);
        let configuration = if is_old_style {
            Configuration::new(BitOrder::Lsb, 8)
        } else {
            Configuration::with_tiff_size_switch(BitOrder::Msb, 8)
        };
        Ok(Self::configured(coded, configuration))
    }

    pub(super) fn configured(coded: R, configuration: Configuration) -> Self {
        // Whatever follows the last row is left alone: many writers get the end code wrong.
        Self { coded, decoder: configuration.with_yield_on_full_buffer(true).build() }
    }
}

impl<R: BufRead> Read for Lzw<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let step = self.decoder.decode_bytes(self.coded.fill_buf()?, buffer);
            self.coded.consume(step.consumed_in);
            match step.status {
                _ if step.consumed_out == buffer.len() => return Ok(step.consumed_out),
                Err(_) => return Err(corrupt("LZW")),
                Ok(LzwStatus::Ok) if step.consumed_out == 0 => {}
                Ok(LzwStatus::NoProgress) if step.consumed_out == 0 && step.consumed_in > 0 => {}
                Ok(_) => return Ok(step.consumed_out),
            }
        }
    }
}

pub(super) struct Deflate<R>(flate2::bufread::ZlibDecoder<R>);

impl<R: BufRead> Deflate<R> {
    pub(super) fn new(coded: R) -> Self {
        Self(flate2::bufread::ZlibDecoder::new(coded))
    }
}

impl<R: BufRead> Read for Deflate<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput => corrupt("Deflate"),
            _ => error,
        })
    }
}

/// Bytes of history that a Zstandard or LZMA decoder may keep: what their strongest presets ask for.
#[cfg(any(feature = "zstd", feature = "lzma"))]
const MAX_HISTORY: u32 = 128 << 20;

#[cfg(feature = "zstd")]
pub(super) fn zstandard(coded: impl Read + 'static) -> Result<Box<dyn Read>> {
    let (coded, blame) = Blame::watch(coded, "Zstandard");
    let decoder = ruzstd::decoding::StreamingDecoder::new_with_max_window_size(coded, MAX_HISTORY.into());
    Ok(Box::new(Blamed(decoder.map_err(|_| blame.cause())?, blame)))
}

#[cfg(not(feature = "zstd"))]
pub(super) fn zstandard(_: impl Read) -> Result<Box<dyn Read>> {
    Err(crate::input::sink::needs_feature("Zstandard", "zstd"))
}

#[cfg(feature = "lzma")]
pub(super) fn lzma(coded: impl Read + 'static) -> Result<Box<dyn Read>> {
    let (coded, blame) = Blame::watch(coded, "LZMA");
    Ok(Box::new(Blamed(lzma_rust2::XzReader::new_mem_limit(coded, false, MAX_HISTORY >> 10), blame)))
}

#[cfg(not(feature = "lzma"))]
pub(super) fn lzma(_: impl Read) -> Result<Box<dyn Read>> {
    Err(crate::input::sink::needs_feature("LZMA", "lzma"))
}

/// Keeps the reason why coded data stopped, which a decoder would lose or call corruption.
#[cfg(any(feature = "zstd", feature = "lzma", feature = "jpeg"))]
#[derive(Clone)]
pub(super) struct Blame(std::rc::Rc<std::cell::Cell<Option<io::Error>>>, &'static str);

#[cfg(any(feature = "zstd", feature = "lzma", feature = "jpeg"))]
impl Blame {
    /// The reader ends without an error.
    pub(super) fn watch(coded: impl Read, codec: &'static str) -> (impl Read, Self) {
        struct Watched<R>(R, Blame);

        impl<R: Read> Read for Watched<R> {
            fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
                let reason = match self.0.read(buffer) {
                    Ok(0) if !buffer.is_empty() => io::ErrorKind::UnexpectedEof.into(),
                    Ok(count) => return Ok(count),
                    Err(error) => error,
                };
                self.1.0.set(self.1.ending().or(Some(reason)));
                Ok(0)
            }
        }

        let blame = Self(std::rc::Rc::default(), codec);
        (Watched(coded, blame.clone()), blame)
    }

    /// Why the data stopped, if it has.
    pub(super) fn ending(&self) -> Option<io::Error> {
        self.0.take()
    }

    /// Why the decoder failed.
    pub(super) fn cause(&self) -> io::Error {
        self.ending().unwrap_or_else(|| corrupt(self.1))
    }
}

#[cfg(any(feature = "zstd", feature = "lzma"))]
struct Blamed<R>(R, Blame);

#[cfg(any(feature = "zstd", feature = "lzma"))]
impl<R: Read> Read for Blamed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|_| self.1.cause())
    }
}
