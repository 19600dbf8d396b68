//! CALS raster type 1 (MIL-PRF-28002): sixteen records of text, then one block of CCITT G4.

use super::ccitt::{Coded, Coding};
use super::{Page, Request};
use crate::error::{Error, Result};
use crate::geometry::Orientation;
use crate::input::Header;
use crate::input::header::dpi_from;
use crate::limits;
use crate::raster::scanline::Scanline;

const RECORD_LEN: usize = 128;
const HEADER_LEN: usize = 16 * RECORD_LEN;

pub(super) fn open(request: &Request) -> Result<Page> {
    request.choose_page(1)?;
    request.source.only_read_on();
    let records: [u8; HEADER_LEN] = request.source.array_at(0)?;
    if numbers(&records, "rtype:").first().is_some_and(|&kind| kind != 1) {
        return Err(Error::unsupported("only CALS type 1 is read, and this is the tiled type 2"));
    }
    let [width, height] = numbers(&records, "rpelcnt:")[..] else {
        return Err(Error::bad_file("the CALS header gives no size (rpelcnt)"));
    };
    let (width, height) = limits::sheet_size(width, height)?;
    let header = Header {
        width,
        height,
        dpi: numbers(&records, "rdensty:").first().and_then(|&dpi| dpi_from([dpi as f64; 2], 1.0)),
        orientation: orientation(&numbers(&records, "rorient:")),
        format: "CALS type 1",
        encoding: "1-bit black and white, CCITT G4".to_owned(),
        pages: Some(1),
        cannot_stream: Some("CCITT data is decoded once it has arrived"),
        ..Header::default()
    };
    let source = request.source.clone();
    Ok(Page::new(header, move |sink| {
        let coded = Coded::load(&source, HEADER_LEN as u64, u64::MAX, false)?;
        coded.decode(Coding::Group4, (width, height), &mut |changes| sink.push(Scanline::Runs(changes)))
    }))
}

/// The numbers in the record that starts with `key`.
fn numbers(records: &[u8], key: &str) -> Vec<u64> {
    let record = records.chunks(RECORD_LEN).find(|record| record[..key.len()].eq_ignore_ascii_case(key.as_bytes()));
    let text = String::from_utf8_lossy(record.unwrap_or_default());
    text.split(|letter: char| !letter.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect()
}

/// The angles are in degrees anticlockwise: the way a row runs, and from there the way that rows follow each other.
fn orientation(angles: &[u64]) -> Orientation {
    let &[along @ (0 | 90 | 180 | 270), turn @ (90 | 270)] = angles else {
        return Orientation::default();
    };
    let ways = [along, (along + turn) % 360];
    Orientation { transpose: along % 180 == 90, mirror_x: ways.contains(&180), mirror_y: ways.contains(&90) }
}
