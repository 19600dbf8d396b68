//! A stream's bytes and how they are coded, in a form that outlives the parser.

use std::io::{self, BufReader, Cursor, Read, Write};

use hayro_ccitt::EncodingMode;
use hayro_syntax::object::{Dict, Object, Stream};
use weezl::BitOrder;
use weezl::decode::Configuration;

use super::filters::{Predictor, ascii_85, ascii_hex, run_length};
use crate::error::{Error, Result, temporary_file, temporary_file_error};
use crate::input::formats::ccitt::Coding;
use crate::input::formats::codecs::{Deflate, Lzw};
use crate::input::source::Source;
use crate::limits;

const MAX_FILTERS: usize = 8;
/// Bytes of a decrypted or inline stream that stay in memory.
const KEPT_IN_MEMORY: usize = 1 << 18;

/// The file, and the map of it that the parser lends from.
#[derive(Clone, Copy)]
pub(super) struct Document<'a> {
    pub(super) source: &'a Source,
    pub(super) bytes: &'a [u8],
}

#[derive(Clone, Copy)]
enum Filter {
    AsciiHex,
    Ascii85,
    RunLength,
    Flate,
    Lzw { changes_early: bool },
    Predictor(Predictor),
}

/// The last filter, if it is one that knows of pixels.
pub(super) enum Codec {
    None,
    Ccitt { coding: Coding, columns: u32, black_is_one: bool },
    Jbig2 { globals: Option<Box<Encoded>> },
    Jpeg { keeps_channels: bool },
    Jpeg2000,
}

pub(super) struct Encoded {
    source: Source,
    start: u64,
    len: u64,
    filters: Vec<Filter>,
    pub(super) codec: Codec,
}

impl Document<'_> {
    /// At most `most` decoded bytes of a stream that is no image.
    pub(super) fn read(self, stream: &Stream<'_>, most: u64) -> Result<Vec<u8>> {
        self.encoded(stream, false)?.bytes(most)
    }

    pub(super) fn encoded(self, stream: &Stream<'_>, is_image: bool) -> Result<Encoded> {
        let data = stream.raw_data();
        let mut encoded = if self.bytes.as_ptr_range().contains(&data.as_ptr()) {
            Encoded::plain(self.source.clone(), data.as_ptr().addr() - self.bytes.as_ptr().addr(), data.len())
        } else {
            Encoded::copy_of(&data)?
        };
        let list = |keys: [&str; 2]| match keys.into_iter().find_map(|key| stream.dict().get(key)) {
            Some(Object::Array(items)) => items.iter().take(MAX_FILTERS).collect(),
            item => Vec::<Object<'_>>::from_iter(item),
        };
        let mut parameters = list(["DecodeParms", "DP"]).into_iter();
        for name in list(["Filter", "F"]).into_iter().filter_map(Object::into_name) {
            let parameters = parameters.next().and_then(Object::into_dict).unwrap_or_default();
            let filter = match &name[..] {
                b"Crypt" => continue,
                b"ASCIIHexDecode" | b"AHx" => Filter::AsciiHex,
                b"ASCII85Decode" | b"A85" => Filter::Ascii85,
                b"RunLengthDecode" | b"RL" => Filter::RunLength,
                b"FlateDecode" | b"Fl" => Filter::Flate,
                b"LZWDecode" | b"LZW" => Filter::Lzw { changes_early: parameters.get("EarlyChange") != Some(0) },
                name if is_image => {
                    encoded.codec = self.codec(name, &parameters)?;
                    break;
                }
                name => return Err(unread(name)),
            };
            encoded.filters.push(filter);
            if matches!(filter, Filter::Flate | Filter::Lzw { .. }) {
                encoded.filters.extend(predictor(&parameters)?.map(Filter::Predictor));
            }
        }
        Ok(encoded)
    }

    fn codec(self, name: &[u8], parameters: &Dict<'_>) -> Result<Codec> {
        let flag = |key: &str| parameters.get(key) == Some(true);
        Ok(match name {
            b"CCITTFaxDecode" | b"CCF" => {
                let mode = match parameters.get::<i32>("K").unwrap_or(0) {
                    ..0 => EncodingMode::Group4,
                    0 => EncodingMode::Group3_1D,
                    _ => EncodingMode::Group3_2D,
                };
                Codec::Ccitt {
                    coding: Coding::Stated {
                        mode,
                        is_aligned: flag("EncodedByteAlign"),
                        has_line_ends: flag("EndOfLine"),
                    },
                    columns: limits::sheet_size(parameters.get::<u32>("Columns").unwrap_or(1728).into(), 1)?.0,
                    black_is_one: flag("BlackIs1"),
                }
            }
            b"JBIG2Decode" => {
                let globals = parameters.get("JBIG2Globals").map(|globals| self.encoded(&globals, false));
                Codec::Jbig2 { globals: globals.transpose()?.map(Box::new) }
            }
            b"DCTDecode" | b"DCT" => Codec::Jpeg { keeps_channels: parameters.get("ColorTransform") == Some(0) },
            b"JPXDecode" => Codec::Jpeg2000,
            name => return Err(unread(name)),
        })
    }
}

fn unread(filter: &[u8]) -> Error {
    Error::unsupported(format!("the PDF filter {} is not read", filter.escape_ascii()))
}

fn predictor(parameters: &Dict<'_>) -> Result<Option<Predictor>> {
    let number = |key: &str, default: u32| parameters.get(key).unwrap_or(default);
    match (number("Predictor", 1), number("Colors", 1), number("BitsPerComponent", 8)) {
        (..=1, ..) => Ok(None),
        (kind, channels @ 1..=32, bits @ (1 | 2 | 4 | 8 | 16)) => {
            let columns = limits::sheet_size(number("Columns", 1).into(), 1)?.0 as usize;
            Ok(Some(Predictor { is_png: kind >= 10, channels: channels as usize, bits: bits as u8, columns }))
        }
        _ => Err(Error::bad_file("a predictor in the PDF has impossible parameters")),
    }
}

impl Encoded {
    fn plain(source: Source, start: usize, len: usize) -> Self {
        Self { source, start: start as u64, len: len as u64, filters: Vec::new(), codec: Codec::None }
    }

    pub(super) fn copy_of(bytes: &[u8]) -> Result<Self> {
        if bytes.len() <= KEPT_IN_MEMORY {
            return Ok(Self::plain(Source::pipe(Cursor::new(bytes.to_vec())), 0, bytes.len()));
        }
        let mut copy = temporary_file()?;
        copy.write_all(bytes).map_err(temporary_file_error)?;
        Ok(Self::plain(Source::file(copy), 0, bytes.len()))
    }

    pub(super) fn bytes_held(&self) -> usize {
        if self.source.is_pipe() && self.start == 0 { self.len as usize } else { 0 }
    }

    /// The bytes that the codec takes.
    pub(super) fn reader(&self) -> Box<dyn Read + Send> {
        let mut reader: Box<dyn Read + Send> = Box::new(self.source.section(self.start, self.len));
        for &filter in &self.filters {
            let coded = BufReader::new(reader);
            reader = match filter {
                Filter::AsciiHex => Box::new(ascii_hex(coded)),
                Filter::Ascii85 => Box::new(ascii_85(coded)),
                Filter::RunLength => Box::new(run_length(coded)),
                Filter::Flate => Box::new(Deflate::new(coded)),
                Filter::Lzw { changes_early } => {
                    let configure =
                        if changes_early { Configuration::with_tiff_size_switch } else { Configuration::new };
                    Box::new(Lzw::configured(coded, configure(BitOrder::Msb, 8)))
                }
                Filter::Predictor(predictor) => Box::new(predictor.undo(coded)),
            };
        }
        reader
    }

    /// At most `most` of them. Like a viewer, it does without a missing end code.
    pub(super) fn bytes(&self, most: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match self.reader().take(most).read_to_end(&mut bytes) {
            Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => Err(error.into()),
            _ => Ok(bytes),
        }
    }

    /// The same bytes as a source, with their start and length in it.
    pub(super) fn extent(&self) -> (Source, u64, u64) {
        if self.filters.is_empty() {
            return (self.source.clone(), self.start, self.len);
        }
        (Source::pipe(self.reader()), 0, u64::MAX)
    }

    pub(super) fn name(&self) -> &'static str {
        let compression = self.filters.iter().find_map(|filter| match filter {
            Filter::RunLength => Some("run-length"),
            Filter::Flate => Some("Flate"),
            Filter::Lzw { .. } => Some("LZW"),
            _ => None,
        });
        match self.codec {
            Codec::None => compression.unwrap_or("uncompressed"),
            Codec::Ccitt { .. } => "CCITT",
            Codec::Jbig2 { .. } => "JBIG2",
            Codec::Jpeg { .. } => "JPEG",
            Codec::Jpeg2000 => "JPEG 2000",
        }
    }
}
