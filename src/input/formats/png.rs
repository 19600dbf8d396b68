//! PNG. The passes of an interlaced file are parked in a temporary file, and woven together from there.

use std::io::{BufReader, BufWriter, Read, Write};

use png::{ColorType, DecodingError, Info, Reader, Unit};

use super::{Page, Request, exif};
use crate::error::{Error, Result, temporary_file, temporary_file_error};
use crate::input::Header;
use crate::input::header::dpi_from;
use crate::input::pixels::{Alpha, Colors, PixelFormat};
use crate::input::sink::RowSink;
use crate::input::source::{Section, Source};
use crate::input::unpack::{read_samples, write_sample};
use crate::limits;

/// For each pass of Adam7: its first column and row, and its steps across and down.
const PASSES: [[u32; 4]; 7] =
    [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

pub(super) fn open(request: &Request) -> Result<Page> {
    request.choose_page(1)?;
    request.source.only_read_on();
    let mut decoder = png::Decoder::new(request.source.reader_at(0));
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info().map_err(explain)?.size();
    let size = limits::sheet_size(width.into(), height.into())?;
    let mut reader = decoder.read_info().map_err(explain)?;
    let info = reader.info();
    let (format, is_interlaced) = (pixel_format(info)?, info.interlaced);
    let per_metre = info.pixel_dims.filter(|dots| dots.unit == Unit::Meter);
    let header = Header {
        width,
        height,
        dpi: per_metre.and_then(|dots| dpi_from([dots.xppu.into(), dots.yppu.into()], 0.0254)),
        orientation: info.exif_metadata.as_deref().and_then(exif::read_exif).unwrap_or_default().orientation,
        format: "PNG",
        encoding: format!("{format}, Deflate{}", if is_interlaced { ", interlaced" } else { "" }),
        pages: Some(1),
        cannot_stream: is_interlaced.then_some("the rows are interlaced"),
        ..Header::default()
    };
    if info.frame_control.is_some_and(|frame| (frame.width, frame.height) != size) {
        return Err(Error::bad_file("the first frame of the animated PNG is not the size of the picture"));
    }
    Ok(Page::new(header, move |sink| {
        if is_interlaced {
            return push_interlaced(&mut reader, &format, size, sink);
        }
        sink.expect(format, width);
        while let Some(row) = reader.next_row().map_err(explain)? {
            sink.push_stored(row.data())?;
        }
        Ok(())
    }))
}

fn explain(error: DecodingError) -> Error {
    match error {
        DecodingError::IoError(error) => error.into(),
        DecodingError::LimitsExceeded => {
            Error::limit("a chunk of the PNG is larger than the decoder's limit of 64 MiB")
        }
        error => Error::bad_file(format!("the PNG data is corrupt ({})", error.to_string().trim_end_matches('.'))),
    }
}

fn pixel_format(info: &Info<'_>) -> Result<PixelFormat> {
    let (bits, transparent) = (info.bit_depth as u8, info.trns.as_deref().unwrap_or_default());
    let keyed = |colors: Colors| {
        // The decoder has already cut the key down to a byte for each sample, unless samples have two.
        let mut key: Vec<u16> = Vec::new();
        read_samples(transparent, bits.max(8), transparent.len() * 8 / usize::from(bits.max(8)), &mut key);
        let alpha = match key[..] {
            [grey] => Alpha::Key([grey; 3]),
            [red, green, blue] => Alpha::Key([red, green, blue]),
            _ => Alpha::Opaque,
        };
        PixelFormat { alpha, ..PixelFormat::new(colors, bits) }
    };
    Ok(match info.color_type {
        ColorType::Grayscale => keyed(Colors::BlackIsZero),
        ColorType::Rgb => keyed(Colors::Rgb),
        ColorType::GrayscaleAlpha => PixelFormat::new(Colors::BlackIsZero, bits).with_alpha(),
        ColorType::Rgba => PixelFormat::new(Colors::Rgb, bits).with_alpha(),
        ColorType::Indexed => {
            let levels = info.palette.as_deref().ok_or_else(|| Error::bad_file("the PNG has no palette"))?;
            let alphas = transparent.iter().copied().chain(std::iter::repeat(u8::MAX));
            let palette =
                levels.as_chunks().0.iter().zip(alphas).map(|(&[red, green, blue], alpha)| [red, green, blue, alpha]);
            PixelFormat::new(Colors::Palette(palette.collect()), bits)
        }
    })
}

fn push_interlaced(
    reader: &mut Reader<BufReader<Section>>,
    format: &PixelFormat,
    (width, height): (u32, u32),
    sink: &mut RowSink<'_>,
) -> Result<()> {
    let mut parked = BufWriter::new(temporary_file()?);
    // Damage in the last pass spares the rows above it, so it is reported where they end.
    let outcome: Result<()> = loop {
        match reader.next_row() {
            Ok(Some(row)) => parked.write_all(row.data()).map_err(temporary_file_error)?,
            last => break last.map(drop).map_err(explain),
        }
    };
    let parked = Source::file(parked.into_inner().map_err(|error| temporary_file_error(error.into_error()))?);

    let mut start: u64 = 0;
    let mut passes = PASSES.map(|pass @ [left, top, across, down]| {
        let (columns, rows) = (width.saturating_sub(left).div_ceil(across), height.saturating_sub(top).div_ceil(down));
        let reader = parked.reader_at(start);
        start += format.row_bytes(columns) as u64 * u64::from(rows);
        (pass, columns, reader)
    });
    let (mut row, mut piece, mut values) = (vec![0; format.row_bytes(width)], Vec::<u8>::new(), Vec::<u16>::new());
    sink.expect(format.clone(), width);
    for y in 0..height {
        row.fill(0);
        for ([left, _, across, _], columns, reader) in
            passes.iter_mut().filter(|([_, top, _, down], ..)| y % down == *top)
        {
            piece.resize(format.row_bytes(*columns), 0);
            if let Err(error) = reader.read_exact(&mut piece) {
                return outcome.and(Err(error.into()));
            }
            read_samples(&piece, format.bits, *columns as usize * format.samples, &mut values);
            for (x, pixel) in (*left as usize..).step_by(*across as usize).zip(values.chunks(format.samples)) {
                for (index, &value) in (x * format.samples..).zip(pixel) {
                    write_sample(&mut row, format.bits, index, value);
                }
            }
        }
        sink.push_stored(&row)?;
    }
    outcome
}
