//! JPEG 2000, as a JP2 file or a bare codestream, a row of tiles at a time.

mod boxes;
mod tiles;

use hayro_jpeg2000::{DecodeError, DecodeSettings, DecoderContext, Image};

use self::boxes::Boxes;
use self::tiles::Tiles;
use super::{Page, Request};
use crate::error::{Error, Result};
use crate::input::Header;
use crate::input::pixels::{Colors, PixelFormat};
use crate::input::sink::RowSink;
use crate::input::source::Source;
use crate::limits;

/// Bytes that the decoder holds for each pixel of a tile, and for each sample.
const BYTES_PER_PIXEL: u64 = 8;
const BYTES_PER_SAMPLE: u64 = 6;

pub(super) fn open(request: &Request) -> Result<Page> {
    request.choose_page(1)?;
    let picture = Picture::open(&request.source, true)?;
    let [across, down] = picture.tiles.count();
    let tiles = if across * down == 1 { "one tile".into() } else { format!("{} tiles", across * down) };
    let header = Header {
        width: picture.size.0,
        height: picture.size.1,
        dpi: picture.boxes.dpi,
        geo_tags: picture.boxes.geo_tags.clone(),
        format: "JPEG 2000",
        encoding: format!("{}, {tiles}", picture.format),
        pages: Some(1),
        cannot_stream: Some("the parts of a tile may come in any order"),
        ..Header::default()
    };
    Ok(Page::new(header, move |sink| {
        sink.expect(picture.format.clone(), picture.size.0);
        picture.decode(sink, &mut |row, sink| sink.push_stored(row))
    }))
}

pub(super) struct Picture {
    boxes: Boxes,
    tiles: Tiles,
    pub(super) size: (u32, u32),
    /// Of the rows that it gives, with 8 or 16 bits.
    pub(super) format: PixelFormat,
    /// Bits in a sample as it was coded.
    #[cfg_attr(not(feature = "pdf"), expect(dead_code, reason = "only the palette of a PDF needs it"))]
    pub(super) depth: u8,
}

type Emit<'a> = &'a mut dyn FnMut(&[u8], &mut RowSink<'_>) -> Result<()>;

impl Picture {
    /// Unless it `is_alone`, its samples are numbers of 8 bits for a PDF to interpret.
    pub(super) fn open(source: &Source, is_alone: bool) -> Result<Self> {
        source.len()?;
        let boxes = Boxes::read(source)?;
        let tiles = Tiles::read(source, boxes.codestream)?;
        let size = limits::sheet_size(tiles.size()[0], tiles.size()[1])?;
        let mut stream = boxes.head.clone();
        tiles.write_header([0, 0], &mut stream);
        stream.extend(b"\xFF\x90");
        let image = Image::new(&stream, &DecodeSettings::default()).map_err(explain)?;
        let colors = match image.color_space().num_channels() {
            1 => Colors::BlackIsZero,
            3 => Colors::Rgb,
            4 => Colors::Cmyk,
            count => return Err(Error::unsupported(format!("JPEG 2000 with {count} channels is not read"))),
        };
        let format = PixelFormat::new(colors, if is_alone && image.original_bit_depth() > 8 { 16 } else { 8 });
        let format = if image.has_alpha() { format.with_alpha() } else { format };
        Ok(Self { boxes, tiles, size, format, depth: image.original_bit_depth() })
    }

    pub(super) fn decode(&self, sink: &mut RowSink<'_>, emit: Emit<'_>) -> Result<()> {
        let ([across, down], [tile_width, tile_height]) = (self.tiles.count(), self.tiles.tile_size());
        let row_bytes = self.format.row_bytes(self.size.0);
        let per_pixel = BYTES_PER_PIXEL + BYTES_PER_SAMPLE * self.tiles.components.max(self.format.samples as u64);
        let bytes = (tile_width * tile_height).saturating_mul(per_pixel) + row_bytes as u64 * tile_height;
        limits::whole_page(bytes, "a tile of this JPEG 2000")?;
        if down == 1 {
            limits::warn_of_whole_page(bytes, "a JPEG 2000 of one tile", sink.parts().warnings);
        }
        let mut band = Vec::new();
        for y in 0..down {
            let (rows, mut left) = (self.tiles.size_of([0, y])[1], 0);
            band.resize(row_bytes * rows as usize, 0);
            let decoded = (0..across).try_for_each(|x| {
                let columns = self.format.row_bytes(self.tiles.size_of([x, y])[0]);
                left += columns;
                self.decode_tile([x, y], band.chunks_exact_mut(row_bytes).map(|row| &mut row[left - columns..left]))
            });
            match decoded {
                Ok(()) => band.chunks_exact(row_bytes).try_for_each(|row| emit(row, sink))?,
                Err(cause) => sink.lose_rows_until(sink.row() + rows, cause)?,
            }
        }
        Ok(())
    }

    fn decode_tile<'a>(&self, tile: [u32; 2], rows: impl Iterator<Item = &'a mut [u8]>) -> Result<()> {
        let mut stream = self.boxes.head.clone();
        self.tiles.write_header(tile, &mut stream);
        self.tiles.write_parts(tile, &mut stream)?;
        let (image, mut context) =
            (Image::new(&stream, &DecodeSettings::default()).map_err(explain)?, DecoderContext::default());
        let decoded = image.decode(&mut context).map_err(explain)?;
        let [width, height] = self.tiles.size_of(tile).map(|side| side as usize);
        let components = decoded.components();
        if components.len() != self.format.samples || components.iter().any(|it| it.samples().len() != width * height) {
            return Err(Error::unsupported("JPEG 2000 whose channels are not the size of the picture is not read"));
        }
        let size = usize::from(self.format.bits / 8);
        for (y, row) in rows.enumerate() {
            for (channel, component) in components.iter().enumerate() {
                let gain = f32::from(self.format.max) / (2f32.powi(component.bit_depth().into()) - 1.0);
                let places = row.chunks_exact_mut(size).skip(channel).step_by(components.len());
                for (place, sample) in places.zip(&component.samples()[y * width..]) {
                    let value = ((sample * gain + 0.5) as u16).min(self.format.max);
                    place.copy_from_slice(&value.to_be_bytes()[2 - size..]);
                }
            }
        }
        Ok(())
    }
}

fn explain(error: DecodeError) -> Error {
    Error::bad_file(format!("the JPEG 2000 data is corrupt ({error})"))
}
