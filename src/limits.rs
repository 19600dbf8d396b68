//! What a header may ask for. Each limit is checked before the memory or the time that it guards is spent.

use crate::error::{Error, Result};
use crate::warnings::Warnings;

/// Pixels. A 30 m roll at 1200 dpi, fed sideways, is 1.4 million wide.
const MAX_WIDTH: u64 = 1 << 21;
/// Pixels: 355 m at 1200 dpi.
const MAX_HEIGHT: u64 = 1 << 24;
/// A roll of 30 m by 1.5 m at 1200 dpi has a third of this.
const MAX_PIXELS: u64 = 1 << 38;
/// Strips or tiles in one page: one for each row of the tallest sheet.
pub(crate) const MAX_CHUNKS: u64 = MAX_HEIGHT;
/// Pages in one file, overviews included.
pub(crate) const MAX_PAGES: u32 = 1 << 16;
/// Bytes that a decoder may hold at once.
pub(crate) const MAX_DECODER_BYTES: u64 = 256 << 20;

/// Bytes for a codec that can only decode a page whole: an A0 in colour at 300 dpi takes 3 GiB as JPEG 2000.
pub(crate) const MAX_PAGE_BYTES: u64 = 4 << 30;
/// Bytes of a whole page above which the user is told that memory is not bounded as usual.
const NOTABLE_PAGE_BYTES: u64 = 8 << 20;

/// The size of a sheet, if it is within the limits.
pub(crate) fn sheet_size(width: u64, height: u64) -> Result<(u32, u32)> {
    if width == 0 || height == 0 {
        return Err(Error::bad_file(format!("the header gives a size of {width} x {height} pixels")));
    }
    if width > MAX_WIDTH || height > MAX_HEIGHT || width * height > MAX_PIXELS {
        return Err(Error::limit(format!(
            "the header claims {width} x {height} pixels; the limit is {MAX_WIDTH} wide, {MAX_HEIGHT} high and \
             {MAX_PIXELS} in all"
        )));
    }
    Ok((width as u32, height as u32))
}

/// Refuses `what` if decoding it would hold too many bytes at once.
pub(crate) fn decoder_memory(bytes: u64, what: &str) -> Result<()> {
    if bytes > MAX_DECODER_BYTES {
        let (needed, limit) = (bytes.div_ceil(1 << 20), MAX_DECODER_BYTES >> 20);
        return Err(Error::limit(format!("{what} would take {needed} MiB to decode; the limit is {limit} MiB")));
    }
    Ok(())
}

/// Refuses `what`, which is decoded whole, if it is beyond the limit or beyond what the system will give. A decoder
/// that met that refusal itself would abort.
pub(crate) fn whole_page(bytes: u64, what: &str) -> Result<()> {
    let needs = format!("{what} is decoded whole and would take {} MiB", bytes.div_ceil(1 << 20));
    if bytes > MAX_PAGE_BYTES {
        return Err(Error::limit(format!("{needs}; the limit is {} MiB, but a TIFF has none", MAX_PAGE_BYTES >> 20)));
    }
    let mut trial = Vec::<u8>::new();
    let reserved = trial.try_reserve_exact(usize::try_from(bytes).unwrap_or(usize::MAX));
    std::hint::black_box(&trial);
    reserved.map_err(|_| Error::limit(format!("{needs}, which the system refuses; a TIFF needs far less")))
}

pub(crate) fn warn_of_whole_page(bytes: u64, what: &str, warnings: &Warnings) {
    if bytes > NOTABLE_PAGE_BYTES {
        warnings.add(format!("{what} cannot be read row by row; this one takes {} MiB", bytes >> 20));
    }
}

pub(crate) fn too_many_pages() -> Error {
    Error::limit(format!("the file has more pages than the limit of {MAX_PAGES}"))
}
