//! BMP's run-length codings. A first pass notes where each row starts; a second decodes them, last to first.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use tempfile::SpooledTempFile;

use super::Bitmap;
use crate::error::{Result, temporary_file_error};
use crate::input::sink::{RowSink, corrupt};
use crate::input::source::Section;

/// Bytes of the list of row starts that stay in memory.
const STARTS_IN_MEMORY: usize = 1 << 19;
/// Bytes read at a time: about a row's worth, as every row needs a seek.
const BUFFER: usize = 1 << 12;
/// The column at which a row starts if the coding jumps over it.
const SKIPPED: u64 = u64::MAX;

pub(super) fn push_rows(bitmap: &Bitmap, sink: &mut RowSink<'_>) -> Result<()> {
    let mut reader = BufReader::with_capacity(BUFFER, bitmap.source.section(bitmap.start, u64::MAX));
    let mut row: Vec<u8> = vec![0; bitmap.width as usize];
    let mut starts = SpooledTempFile::new(STARTS_IN_MEMORY);
    let (mut stored, mut next) = (0, Next { rows_up: 1, x: 0 });
    while stored < bitmap.height && next.rows_up > 0 {
        let start = [reader.stream_position()?, if next.rows_up > 1 { SKIPPED } else { next.x as u64 }];
        if next.rows_up > 1 {
            next.rows_up -= 1;
        } else {
            match decode_row(&mut reader, bitmap.bits, next.x, &mut row) {
                Ok(after) => next = after,
                Err(error) => {
                    sink.lose_rows_until(bitmap.height - stored, error.into())?;
                    break;
                }
            }
        }
        starts.write_all(start.map(u64::to_ne_bytes).as_flattened()).map_err(temporary_file_error)?;
        stored += 1;
    }
    sink.expect(bitmap.format.clone(), bitmap.width);
    for index in (0..if next.rows_up == 0 { bitmap.height } else { stored }).rev() {
        row.fill(0);
        if index < stored {
            let mut start = [[0; 8]; 2];
            starts.seek(SeekFrom::Start(u64::from(index) * size_of_val(&start) as u64))?;
            starts.read_exact(start.as_flattened_mut())?;
            let [offset, x] = start.map(u64::from_ne_bytes);
            if x != SKIPPED {
                reader.seek(SeekFrom::Start(offset))?;
                decode_row(&mut reader, bitmap.bits, x as usize, &mut row)?;
            }
        }
        sink.push_stored(&row)?;
    }
    Ok(())
}

/// Where the coding goes on after a row. No rows up is the end of the picture.
struct Next {
    rows_up: u8,
    x: usize,
}

/// Writes a byte for each pixel, from column `x` on.
fn decode_row(reader: &mut BufReader<Section>, bits: u8, mut x: usize, row: &mut [u8]) -> io::Result<Next> {
    /// Pixels by which a row may overrun: some writers code its padding too.
    const OVERRUN: usize = 8;
    let pixel = |byte: u8, index: usize| if bits == 8 { byte } else { byte >> (4 - index % 2 * 4) & 0xF };
    let mut literal = [0; 256];
    while x <= row.len() + OVERRUN {
        let mut code = [0; 2];
        reader.read_exact(&mut code)?;
        let rest = row.iter_mut().skip(x).enumerate();
        match code {
            [0, 0] => return Ok(Next { rows_up: 1, x: 0 }),
            [0, 1] => return Ok(Next { rows_up: 0, x: 0 }),
            [0, 2] => {
                reader.read_exact(&mut code)?;
                x += usize::from(code[0]);
                if code[1] > 0 {
                    return Ok(Next { rows_up: code[1], x });
                }
            }
            [0, count] => {
                let (count, per_byte) = (usize::from(count), usize::from(8 / bits));
                reader.read_exact(&mut literal[..count.div_ceil(per_byte).next_multiple_of(2)])?;
                rest.take(count).for_each(|(index, place)| *place = pixel(literal[index / per_byte], index));
                x += count;
            }
            [count, byte] => {
                rest.take(count.into()).for_each(|(index, place)| *place = pixel(byte, index));
                x += usize::from(count);
            }
        }
    }
    Err(corrupt("BMP"))
}
