//! WebP files, and the tiles of a TIFF. Its decoder holds the picture whole.

#[cfg(feature = "webp")]
pub(super) use decoder::{open, tile};

#[cfg(not(feature = "webp"))]
pub(super) fn tile(_: &[u8], _: [u32; 2], _: usize) -> crate::error::Result<Vec<u8>> {
    Err(crate::input::sink::needs_feature("WebP", "webp"))
}

#[cfg(feature = "webp")]
mod decoder {
    use std::io::{BufRead, Cursor, Seek};

    use image_webp::{DecodingError, WebPDecoder};

    use crate::error::{Error, Result};
    use crate::input::Header;
    use crate::input::formats::{Page, Request, exif, push_plain_rows};
    use crate::input::pixels::{Colors, PixelFormat};
    use crate::limits;

    /// Bytes for each pixel: the result, and the decoder's own copy.
    const BYTES_PER_PIXEL: u64 = 8;
    /// Bytes of Exif data.
    const MAX_METADATA: usize = 1 << 20;

    pub(in crate::input::formats) fn open(request: &Request) -> Result<Page> {
        request.choose_page(1)?;
        // The decoder seeks, and takes a failing pipe for a short file.
        request.source.len()?;
        let mut decoder = WebPDecoder::new(request.source.reader_at(0)).map_err(explain)?;
        let (width, height) = decoder.dimensions();
        let size = limits::sheet_size(width.into(), height.into())?;
        decoder.set_memory_limit(MAX_METADATA);
        let metadata = decoder.exif_metadata().ok().flatten().unwrap_or_default();
        let exif = exif::read_exif(metadata.strip_prefix(b"Exif\0\0").unwrap_or(&metadata)).unwrap_or_default();
        let format = PixelFormat::new(Colors::Rgb, 8);
        let format = if decoder.has_alpha() { format.with_alpha() } else { format };
        let header = Header {
            width,
            height,
            dpi: exif.dpi,
            orientation: exif.orientation,
            format: "WebP",
            encoding: format!("{format}, {}", if decoder.is_lossy() { "lossy" } else { "lossless" }),
            pages: Some(1),
            cannot_stream: Some("WebP is decoded whole, in memory"),
            ..Header::default()
        };
        if decoder.num_frames() > 1 {
            request.warnings.add("only the first frame of the animation is read");
        }
        Ok(Page::new(header, move |sink| {
            let bytes = BYTES_PER_PIXEL * u64::from(width) * u64::from(height);
            limits::whole_page(bytes, "this WebP")?;
            limits::warn_of_whole_page(bytes, "a WebP", sink.parts().warnings);
            push_plain_rows(&mut &pixels(decoder)?[..], format, size, sink)
        }))
    }

    /// The pixels of a tile that is `most` pixels in size, or less high, each with this many samples.
    pub(in crate::input::formats) fn tile(coded: &[u8], most: [u32; 2], samples: usize) -> Result<Vec<u8>> {
        let decoder = WebPDecoder::new(Cursor::new(coded)).map_err(explain)?;
        let ((width, height), has_alpha) = (decoder.dimensions(), decoder.has_alpha());
        if width != most[0] || height > most[1] {
            return Err(Error::bad_file("the WebP data does not have the size that the TIFF header gives"));
        }
        let pixels = pixels(decoder)?;
        // An encoder drops an alpha that is opaque throughout.
        Ok(match (has_alpha, samples) {
            (false, 4) => pixels.as_chunks().0.iter().flat_map(|&[red, green, blue]| [red, green, blue, 255]).collect(),
            (true, 3) => pixels.as_chunks().0.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect(),
            _ => pixels,
        })
    }

    fn pixels(mut decoder: WebPDecoder<impl BufRead + Seek>) -> Result<Vec<u8>> {
        let mut pixels = vec![0; decoder.output_buffer_size().unwrap_or(0)];
        decoder.set_memory_limit(usize::MAX);
        decoder.read_image(&mut pixels).map_err(explain)?;
        Ok(pixels)
    }

    fn explain(error: DecodingError) -> Error {
        match error {
            DecodingError::IoError(error) => error.into(),
            error => Error::bad_file(format!("the WebP data is corrupt ({error})")),
        }
    }
}
