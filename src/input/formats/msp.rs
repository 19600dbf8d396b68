//! Microsoft Paint: version 1 is raw, version 2 has its rows run-length coded.

use std::io::Read;

use super::{Page, Request, push_plain_rows, word_at};
use crate::error::{Error, Result};
use crate::input::Header;
use crate::input::pixels::{Colors, PixelFormat};
use crate::input::sink::{RowSink, corrupt};
use crate::limits;

const HEADER_LEN: usize = 32;

pub(super) fn open(request: &Request) -> Result<Page> {
    request.choose_page(1)?;
    request.source.only_read_on();
    let head: [u8; HEADER_LEN] = request.source.array_at(0)?;
    if (0..HEADER_LEN).step_by(2).fold(0, |sum, offset| sum ^ word_at(&head, offset)) != 0 {
        return Err(Error::bad_file("the MSP header fails its checksum"));
    }
    let size = limits::sheet_size(word_at(&head, 4).into(), word_at(&head, 6).into())?;
    let (format, is_coded) = (PixelFormat::new(Colors::BlackIsZero, 1), head.starts_with(b"LinS"));
    let header = Header {
        width: size.0,
        height: size.1,
        format: "MSP",
        encoding: format!(
            "{format}, {}",
            if is_coded { "run-length coded (version 2)" } else { "uncompressed (version 1)" }
        ),
        pages: Some(1),
        ..Header::default()
    };
    let mut reader = request.source.reader_at(HEADER_LEN as u64);
    Ok(Page::new(header, move |sink| {
        if is_coded {
            push_coded_rows(&mut reader, format, size, sink)
        } else {
            push_plain_rows(&mut reader, format, size, sink)
        }
    }))
}

fn push_coded_rows(
    reader: &mut impl Read,
    format: PixelFormat,
    (width, height): (u32, u32),
    sink: &mut RowSink<'_>,
) -> Result<()> {
    let mut lengths: Vec<[u8; 2]> = vec![[0; 2]; height as usize];
    reader.read_exact(lengths.as_flattened_mut())?;
    let (mut coded, mut row) = (Vec::<u8>::new(), vec![0; format.row_bytes(width)]);
    sink.expect(format, width);
    for (y, len) in (0u32..).zip(lengths) {
        coded.resize(u16::from_le_bytes(len).into(), 0);
        reader.read_exact(&mut coded)?;
        match expand(&coded, &mut row) {
            Some(()) => sink.push_stored(&row)?,
            None => sink.lose_rows_until(y + 1, corrupt("MSP").into())?,
        }
    }
    Ok(())
}

/// `None` unless the packets fill the row exactly. No packets at all are a white row.
fn expand(mut coded: &[u8], mut row: &mut [u8]) -> Option<()> {
    if coded.is_empty() {
        row.fill(u8::MAX);
        return Some(());
    }
    while let Some(&code) = coded.split_off_first() {
        if code == 0 {
            let packet = coded.split_off(..2)?;
            row.split_off_mut(..usize::from(packet[0]))?.fill(packet[1]);
        } else {
            row.split_off_mut(..usize::from(code))?.copy_from_slice(coded.split_off(..usize::from(code))?);
        }
    }
    row.is_empty().then_some(())
}
