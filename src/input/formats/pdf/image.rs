//! One image of a page: what its samples mean, and its rows.

use std::fmt;
use std::io::{self, BufReader, Read};

use hayro_jbig2::{DecodeSettings, Globals};
use hayro_syntax::object::{Array, Object, Stream};
use hayro_syntax::page::Resources;

use super::encoded::{Codec, Document, Encoded};
use super::space::Space;
use crate::error::{Error, Result};
use crate::input::formats::ccitt::{Coded, Coding};
use crate::input::formats::jpeg::{self, Frame, Samples};
use crate::input::pixels::{Colors, PixelFormat};
use crate::input::sink::RowSink;
use crate::input::unpack::read_samples;
use crate::limits;
use crate::raster::bits;
use crate::raster::scanline::{Rgba, Scanline, swap_colors};

pub(super) struct Image {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) is_stencil: bool,
    data: Encoded,
    meaning: Meaning,
}

#[derive(Clone)]
struct Meaning {
    space: Space,
    bits: u8,
    /// Whether a sample for alpha follows those of the colour, as only JPEG 2000 can have it.
    has_alpha: bool,
    /// Whether the PDF says that this sample counts.
    shows_alpha: bool,
    /// For each channel, what the least sample stands for and what the greatest. May be empty.
    decode: Vec<f64>,
    /// For each channel, the least and the greatest sample of a transparent pixel. May be empty.
    key: Vec<f64>,
}

impl Image {
    pub(super) fn read(stream: &Stream<'_>, resources: &Resources<'_>, document: Document<'_>) -> Result<Self> {
        let get = |keys: [&str; 2]| keys.into_iter().find_map(|key| stream.dict().get::<Object<'_>>(key));
        let whole = |keys: [&str; 2]| get(keys).and_then(Object::into_i32).map_or(0, |number| number.max(0) as u64);
        let reals =
            |keys: [&str; 2]| get(keys).and_then(Object::into_array).iter().flat_map(Array::iter::<f64>).collect();
        let (mut width, mut height) = limits::sheet_size(whole(["Width", "W"]), whole(["Height", "H"]))?;
        let (data, is_stencil) =
            (document.encoded(stream, true)?, get(["ImageMask", "IM"]) == Some(Object::Boolean(true)));
        let stated = get(["ColorSpace", "CS"]).filter(|_| !is_stencil);
        let space = stated.map_or(Ok(Space::Grey), |space| Space::read(&space, resources, document))?;
        let (decode, key) = (reals(["Decode", "D"]), reals(["Mask"; 2]));
        let mut meaning = Meaning { decode, key, ..Meaning::new(space, 1) };
        // Like a viewer, believe the coded data rather than what is said of it.
        match (&data.codec, whole(["BitsPerComponent", "BPC"])) {
            (Codec::Jpeg { .. }, _) => {
                let frame = Frame::read(&mut BufReader::new(data.reader()))?;
                let rows = if frame.has_height() { frame.height.min(height) } else { height };
                (width, height) = limits::sheet_size(frame.width.into(), rows.into())?;
                meaning.set_samples(frame.components, 8);
            }
            #[cfg(feature = "jpeg2000")]
            (Codec::Jpeg2000, _) => {
                let picture = open_jpeg2000(&data)?;
                (width, height) = picture.size;
                meaning.set_samples(picture.format.colors.channels(), 8);
                meaning.has_alpha = picture.format.samples > picture.format.colors.channels();
                meaning.shows_alpha = meaning.has_alpha && whole(["SMaskInData"; 2]) > 0;
                if meaning.decode.is_empty() && matches!(meaning.space, Space::Indexed(_)) {
                    meaning.decode = vec![0.0, meaning.space.full(picture.depth)];
                }
            }
            #[cfg(not(feature = "jpeg2000"))]
            (Codec::Jpeg2000, _) => return Err(crate::input::sink::needs_feature("JPEG 2000", "jpeg2000")),
            (Codec::Ccitt { .. } | Codec::Jbig2 { .. }, _) => meaning.set_samples(1, 1),
            _ if is_stencil => {}
            (Codec::None, bits @ (1 | 2 | 4 | 8 | 16)) => meaning.bits = bits as u8,
            (Codec::None, bits) => {
                return Err(Error::bad_file(format!("an image in the PDF has samples of {bits} bits")));
            }
        }
        Ok(Self { width, height, is_stencil, data, meaning })
    }

    /// From bytes that are decoded already.
    pub(super) fn of_samples(width: u32, height: u32, space: Space, samples: &[u8]) -> Result<Self> {
        let (width, height) = limits::sheet_size(width.into(), height.into())?;
        Ok(Self { width, height, is_stencil: false, data: Encoded::copy_of(samples)?, meaning: Meaning::new(space, 8) })
    }

    pub(super) fn bytes_held(&self) -> usize {
        self.data.bytes_held()
    }

    /// Whether its rows come as runs.
    pub(super) fn is_bilevel(&self) -> bool {
        self.meaning.format().is_some_and(|format| format.one_is_black().is_some())
    }

    pub(super) fn has_holes(&self) -> bool {
        self.meaning.shows_alpha || !self.meaning.key.is_empty()
    }

    pub(super) fn decode(&self, sink: &mut RowSink<'_>) -> Result<()> {
        let mut rows = Rows::new(self, sink);
        match self.data.codec {
            Codec::None => self.copy_rows(&mut self.data.reader(), &mut rows, sink),
            Codec::Ccitt { coding, columns, black_is_one } => {
                self.decode_ccitt(coding, columns, black_is_one, &mut rows, sink)
            }
            Codec::Jbig2 { ref globals } => self.decode_jbig2(globals.as_deref(), &mut rows, sink),
            Codec::Jpeg { keeps_channels } => {
                let mut coded = BufReader::new(self.data.reader());
                let mut frame = Frame::read(&mut coded)?;
                frame.set_height(self.height)?;
                let samples =
                    if keeps_channels && !frame.names_its_colors { Samples::AsStored } else { Samples::Converted };
                self.copy_rows(&mut jpeg::rows(&frame, coded, samples, sink)?, &mut rows, sink)
            }
            #[cfg(feature = "jpeg2000")]
            Codec::Jpeg2000 => open_jpeg2000(&self.data)?.decode(sink, &mut |row, sink| rows.push(row, sink)),
            #[cfg(not(feature = "jpeg2000"))]
            Codec::Jpeg2000 => Ok(()),
        }
    }

    fn row_bytes(&self) -> usize {
        (self.width as usize * self.meaning.samples() * usize::from(self.meaning.bits)).div_ceil(8)
    }

    fn copy_rows(&self, reader: &mut dyn Read, rows: &mut Rows<'_>, sink: &mut RowSink<'_>) -> Result<()> {
        let mut row = vec![0; self.row_bytes()];
        for _ in 0..self.height {
            reader.read_exact(&mut row)?;
            rows.push(&row, sink)?;
        }
        // Flate's checksum follows the last row.
        match reader.read(&mut row) {
            Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => Err(error.into()),
            _ => Ok(()),
        }
    }

    fn decode_ccitt(
        &self,
        coding: Coding,
        columns: u32,
        black_is_one: bool,
        rows: &mut Rows<'_>,
        sink: &mut RowSink<'_>,
    ) -> Result<()> {
        let (source, start, len) = self.data.extent();
        let one_is_black = self.meaning.format().and_then(|format| format.one_is_black());
        let (mut cut, mut swapped, mut words) = (Vec::new(), Vec::new(), vec![0; bits::words_for(self.width)]);
        Coded::load(&source, start, len, false)?.decode(coding, (columns, self.height), &mut |changes| {
            cut.clear();
            cut.extend(changes.iter().copied().take_while(|&x| x < self.width));
            cut.extend((cut.len() % 2 == 1).then_some(self.width));
            // The runs that are wanted: of black, or else of ones.
            let runs = if black_is_one == one_is_black.unwrap_or(true) {
                &cut
            } else {
                swap_colors(&cut, self.width, &mut swapped);
                &swapped
            };
            if one_is_black.is_some() {
                return sink.push(Scanline::Runs(runs));
            }
            bits::from_runs(runs, &mut words);
            rows.push(&words.iter().flat_map(|word| word.reverse_bits().to_be_bytes()).collect::<Vec<_>>(), sink)
        })
    }

    fn decode_jbig2(&self, globals: Option<&Encoded>, rows: &mut Rows<'_>, sink: &mut RowSink<'_>) -> Result<()> {
        let explain = |error| Error::bad_file(format!("the JBIG2 data is corrupt ({error})"));
        let (coded, page_bytes) =
            (self.data.bytes(limits::MAX_DECODER_BYTES)?, self.row_bytes() as u64 * u64::from(self.height));
        // The page, a region as large, and symbols.
        let most = 3 * page_bytes + limits::MAX_DECODER_BYTES / 8;
        limits::whole_page(most, "the JBIG2 image in this PDF")?;
        limits::warn_of_whole_page(page_bytes, "a JBIG2 image", sink.parts().warnings);
        let settings = DecodeSettings { memory_limit: usize::try_from(most).ok(), ..DecodeSettings::default() };
        let globals =
            globals.map(|globals| Globals::new(&globals.bytes(most)?, &settings).map_err(explain)).transpose()?;
        let page = hayro_jbig2::Page::new_embedded(&coded, globals.as_ref(), &settings).map_err(explain)?;
        if page.width() < self.width || page.height() < self.height {
            return Err(Error::bad_file("the JBIG2 data does not have the size that the PDF gives"));
        }
        let mut row = Vec::new();
        for words in page.decode().map_err(explain)?.rows().take(self.height as usize) {
            row.clear();
            row.extend(words.iter().flat_map(|word| (!word).to_be_bytes()));
            rows.push(&row, sink)?;
        }
        Ok(())
    }
}

#[cfg(feature = "jpeg2000")]
fn open_jpeg2000(data: &Encoded) -> Result<crate::input::formats::jpeg2000::Picture> {
    crate::input::formats::jpeg2000::Picture::open(&crate::input::source::Source::pipe(data.reader()), false)
}

impl fmt::Display for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.meaning.format() {
            _ if self.is_stencil => f.write_str("stencil"),
            Some(format) => format.fmt(f),
            None => write!(f, "{}-bit colour", self.meaning.bits),
        }?;
        write!(f, ", {}", self.data.name())
    }
}

impl Meaning {
    fn new(space: Space, bits: u8) -> Self {
        Self { space, bits, has_alpha: false, shows_alpha: false, decode: Vec::new(), key: Vec::new() }
    }

    fn set_samples(&mut self, channels: usize, bits: u8) {
        self.bits = bits;
        if self.space.channels() != channels {
            self.space = Space::with_channels(channels).unwrap_or(Space::Grey);
        }
    }

    fn samples(&self) -> usize {
        self.space.channels() + usize::from(self.has_alpha)
    }

    fn range(&self, channel: usize) -> [f64; 2] {
        self.decode.as_chunks().0.get(channel).copied().unwrap_or([0.0, self.space.full(self.bits)])
    }

    /// The same meaning as a format that is quick to unpack, if there is one.
    fn format(&self) -> Option<PixelFormat> {
        let is_all =
            |range: [f64; 2]| self.key.is_empty() && (0..self.space.channels()).all(|it| self.range(it) == range);
        let colors = match self.space {
            _ if self.has_alpha => return None,
            Space::Grey if is_all([0.0, 1.0]) => Colors::BlackIsZero,
            Space::Rgb if is_all([0.0, 1.0]) => Colors::Rgb,
            Space::Cmyk if is_all([0.0, 1.0]) => Colors::Cmyk,
            Space::Cmyk if is_all([1.0, 0.0]) => Colors::InvertedCmyk,
            _ if self.samples() == 1 && self.bits <= 8 => {
                Colors::Palette((0..1 << self.bits).map(|sample| self.color(&[sample], &mut Vec::new())).collect())
            }
            _ => return None,
        };
        Some(PixelFormat::new(colors, self.bits))
    }

    fn color(&self, pixel: &[u16], values: &mut Vec<f64>) -> Rgba {
        let (greatest, (color, alpha)) = (2f64.powi(self.bits.into()) - 1.0, pixel.split_at(self.space.channels()));
        values.clear();
        values.extend(color.iter().enumerate().map(|(channel, &sample)| {
            let [from, to] = self.range(channel);
            from + (to - from) * f64::from(sample) / greatest
        }));
        let mut keyed = color.iter().zip(self.key.as_chunks().0);
        let is_keyed = !self.key.is_empty() && keyed.all(|(&sample, &[from, to])| (from..=to).contains(&sample.into()));
        let [red, green, blue] = self.space.color(values);
        [
            red,
            green,
            blue,
            if is_keyed { 0 } else { alpha.first().filter(|_| self.shows_alpha).map_or(u8::MAX, |&alpha| alpha as u8) },
        ]
    }
}

/// Takes an image's stored rows.
struct Rows<'a> {
    image: &'a Image,
    /// Whether the sink can unpack them.
    is_plain: bool,
    samples: Vec<u16>,
    pixels: Vec<Rgba>,
}

impl<'a> Rows<'a> {
    fn new(image: &'a Image, sink: &mut RowSink<'_>) -> Self {
        let is_plain = image.meaning.format().map(|format| sink.expect(format, image.width)).is_some();
        Self { image, is_plain, samples: Vec::new(), pixels: Vec::new() }
    }

    fn push(&mut self, row: &[u8], sink: &mut RowSink<'_>) -> Result<()> {
        if self.is_plain {
            return sink.push_stored(row);
        }
        let (meaning, mut values) = (&self.image.meaning, Vec::new());
        read_samples(row, meaning.bits, self.image.width as usize * meaning.samples(), &mut self.samples);
        self.pixels.clear();
        self.pixels.extend(self.samples.chunks_exact(meaning.samples()).map(|pixel| meaning.color(pixel, &mut values)));
        sink.push(Scanline::Rgba(&self.pixels))
    }
}
