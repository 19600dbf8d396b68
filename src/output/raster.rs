//! Black and white pictures, written row by row.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::ZlibEncoder;

use crate::error::{Error, Result};

/// Compressed bytes gathered for one chunk of a PNG.
const CHUNK_BYTES: usize = 32 << 10;
const INCHES_PER_METRE: f64 = 1000.0 / 25.4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RasterFormat {
    Pbm,
    Png,
}

impl RasterFormat {
    /// By the extension. Without one, as for `-`, PBM.
    pub(crate) fn from_path(path: &Path) -> Result<Self> {
        match path.extension().map(|extension| extension.to_string_lossy().to_ascii_lowercase()).as_deref() {
            None | Some("pbm" | "pnm") => Ok(Self::Pbm),
            Some("png") => Ok(Self::Png),
            Some(_) => Err(Error::usage("a picture is written as .pbm or .png").in_file(path.display())),
        }
    }
}

/// Takes exactly as many rows of bits as the picture is high. Does its own buffering.
pub(crate) struct RasterWriter<W: Write> {
    encoder: Encoder<W>,
    row_bytes: usize,
    packed: Vec<u8>,
}

enum Encoder<W: Write> {
    Pbm(BufWriter<W>),
    /// The crate's own row writer would swallow an error in the last chunk.
    Png(png::Writer<BufWriter<W>>, Box<ZlibEncoder<Vec<u8>>>),
}

impl<W: Write> RasterWriter<W> {
    /// `dpi` is along a row and down the rows. PBM has no place for it.
    pub(crate) fn new(
        out: W,
        format: RasterFormat,
        width: u32,
        height: u32,
        dpi: Option<[f64; 2]>,
    ) -> io::Result<Self> {
        let mut out = BufWriter::with_capacity(CHUNK_BYTES, out);
        let encoder = match format {
            RasterFormat::Pbm => {
                write!(out, "P4\n{width} {height}\n")?;
                Encoder::Pbm(out)
            }
            RasterFormat::Png => {
                let mut png = png::Encoder::new(out, width, height);
                png.set_depth(png::BitDepth::One);
                png.set_pixel_dims(dpi.map(|dpi| {
                    let [xppu, yppu] = dpi.map(|dpi| (dpi * INCHES_PER_METRE).round() as u32);
                    png::PixelDimensions { xppu, yppu, unit: png::Unit::Meter }
                }));
                let header = png.write_header().map_err(png_error)?;
                Encoder::Png(header, Box::new(ZlibEncoder::new(Vec::new(), Compression::new(3))))
            }
        };
        Ok(Self { encoder, row_bytes: width.div_ceil(8) as usize, packed: Vec::new() })
    }

    pub(crate) fn row(&mut self, bits: &[u64]) -> io::Result<()> {
        // In PNG 1 is white, and a row opens with its filter, 0 for none.
        let flip: u64 = if matches!(self.encoder, Encoder::Png(..)) { u64::MAX } else { 0 };
        self.packed.clear();
        self.packed.push(0);
        self.packed.extend(bits.iter().flat_map(|word| (word ^ flip).reverse_bits().to_be_bytes()));
        self.packed.resize(1 + self.row_bytes, flip as u8);
        match &mut self.encoder {
            Encoder::Pbm(out) => out.write_all(&self.packed[1..]),
            Encoder::Png(png, zlib) => {
                zlib.write_all(&self.packed)?;
                if zlib.get_ref().len() >= CHUNK_BYTES {
                    png.write_chunk(png::chunk::IDAT, zlib.get_ref()).map_err(png_error)?;
                    zlib.get_mut().clear();
                }
                Ok(())
            }
        }
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        match self.encoder {
            Encoder::Pbm(mut out) => out.flush(),
            Encoder::Png(mut png, zlib) => {
                png.write_chunk(png::chunk::IDAT, &zlib.finish()?).and_then(|()| png.finish()).map_err(png_error)
            }
        }
    }
}

/// Keeps the kind of a failure to write, by which a closed pipe is told.
fn png_error(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(format: RasterFormat, width: u32, rows: &[[u64; 2]]) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut writer = RasterWriter::new(&mut bytes, format, width, rows.len() as u32, Some([254.0; 2])).unwrap();
        rows.iter().for_each(|row| writer.row(row).unwrap());
        writer.finish().unwrap();
        bytes
    }

    #[test]
    fn pbm_has_the_first_pixel_in_the_highest_bit() {
        assert_eq!(written(RasterFormat::Pbm, 66, &[[0b101, 0b10]]), b"P4\n66 1\n\xa0\0\0\0\0\0\0\0\x40");
    }

    #[test]
    fn a_png_of_several_chunks_holds_the_same_picture() {
        let mut random = fastrand::Rng::with_seed(1);
        let rows: Vec<[u64; 2]> = (0..9000).map(|_| [random.u64(..), random.u64(..1 << 16)]).collect();
        let mut png = png::Decoder::new(io::Cursor::new(written(RasterFormat::Png, 80, &rows))).read_info().unwrap();
        assert_eq!(png.info().pixel_dims.unwrap().xppu, 10_000);
        let mut pixels = vec![0; png.output_buffer_size().unwrap()];
        png.next_frame(&mut pixels).unwrap();
        pixels.iter_mut().for_each(|byte| *byte = !*byte);
        assert!(written(RasterFormat::Pbm, 80, &rows).ends_with(&pixels));
    }
}
