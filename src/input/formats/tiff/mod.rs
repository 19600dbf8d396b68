//! TIFF 6.0 and BigTIFF.

mod chroma;
mod colors;
mod compression;
mod joiner;
mod layout;
mod rows;

use std::collections::HashSet;

use self::compression::Compression;
use self::layout::Layout;
use self::rows::Chunks;
use super::directory::{Directory, Tag, TiffFile};
use super::exif::{dpi, orientation};
use super::masked::with_mask;
use super::{Page, Request, jpeg};
use crate::error::{Error, ErrorKind, Result};
use crate::input::Header;
use crate::limits;

/// Bytes after the last strip that may be padding.
const PADDING: u64 = 16;
/// The Compression tag's value for the JPEG of TIFF 6.0.
const OLD_JPEG: u64 = 6;

pub(super) fn open(request: &Request) -> Result<Page> {
    let (file, first) = TiffFile::open(request.source.clone())?;
    let pages = find_pages(&file, first, request)?;
    let &Subfiles { picture, mask } = &pages[request.choose_page(pages.len() as u32)?];
    let directory = file.directory_at(picture)?;
    let tagged = Header {
        dpi: dpi(&directory),
        orientation: orientation(&directory),
        geo_tags: directory.geo_tags()?,
        format: if file.is_big() { "BigTIFF" } else { "TIFF" },
        pages: Some(pages.len() as u32),
        ..Header::default()
    };
    match directory.integer(Tag::JpegInterchangeFormat)? {
        Some(start @ 1..) if directory.integer(Tag::Compression)? == Some(OLD_JPEG) => {
            open_old_jpeg(request, start, tagged)
        }
        _ => {
            let open_mask = |mask| open_chunks(request, file.directory_at(mask)?, Header::default(), false);
            match mask.map(open_mask).transpose()? {
                Some(mask) => with_mask(open_chunks(request, directory, tagged, false)?, mask),
                None => open_chunks(request, directory, tagged, true),
            }
        }
    }
}

/// The JPEG of TIFF 6.0, in the form that office scanners write: a whole JPEG file inside the TIFF.
fn open_old_jpeg(request: &Request, start: u64, tagged: Header) -> Result<Page> {
    let Page { header: Header { width, height, encoding, .. }, decode } = jpeg::open_at(request, start)?;
    let cannot_stream = Some("the directory may come after the pixels");
    Ok(Page {
        header: Header { width, height, encoding: format!("{encoding} old-style JPEG"), cannot_stream, ..tagged },
        decode,
    })
}

/// `is_alone` says that no other part of the file will be read.
fn open_chunks(request: &Request, directory: Directory, tagged: Header, is_alone: bool) -> Result<Page> {
    let layout = Layout::read(&directory)?;
    let end_if_in_order = end_if_in_order(&directory, &layout).filter(|_| is_alone);
    let header = Header {
        width: layout.width,
        height: layout.height,
        encoding: layout.describe(),
        cannot_stream: obstacle_to_streaming(&directory, &layout),
        ..tagged
    };
    let is_one_plain_strip: bool = layout.compression == Compression::None && layout.chunks_per_plane() == 1;
    let surplus_at = end_if_in_order.filter(|&end| is_one_plain_strip && directory.has_nothing_from(end));
    let chunks = Chunks::new(directory, layout, request.warnings.clone())?;
    if end_if_in_order.is_some() {
        request.source.only_read_on();
    }
    let request = request.clone();
    Ok(Page::new(header, move |sink| {
        chunks.push_rows(sink)?;
        if surplus_at.is_some_and(|end| request.source.array_at::<1>(end.saturating_add(PADDING)).is_ok()) {
            request.warn_of_surplus();
            request.source.drain();
        }
        Ok(())
    }))
}

/// The offsets of a page's directories.
struct Subfiles {
    picture: u64,
    mask: Option<u64>,
}

/// There is at least one page. Overviews and masks are none.
fn find_pages(file: &TiffFile, first: u64, request: &Request) -> Result<Vec<Subfiles>> {
    /// Bits of NewSubfileType.
    const OVERVIEW: u64 = 1;
    const MASK: u64 = 4;
    if first == 0 {
        return Err(Error::bad_file("the TIFF has no directory: it was not written to the end"));
    }
    let (mut pages, mut seen, mut offset) = (Vec::<Subfiles>::new(), HashSet::<u64>::new(), first);
    while offset != 0 && seen.insert(offset) {
        if seen.len() > limits::MAX_PAGES as usize {
            return Err(limits::too_many_pages());
        }
        let directory: Directory = match file.directory_at(offset) {
            Ok(directory) => directory,
            Err(error)
                if error.kind() == ErrorKind::Io && error.io_kind() != Some(std::io::ErrorKind::UnexpectedEof) =>
            {
                return Err(error);
            }
            Err(_) if offset != first => {
                request
                    .warnings
                    .add(format!("the file is damaged after page {}; any later pages are lost", pages.len().max(1)));
                break;
            }
            Err(error) if error.kind() == ErrorKind::Io => {
                return Err(Error::bad_file(
                    "the file is truncated: it ends before its TIFF directory, without which no row can be read",
                ));
            }
            Err(error) => return Err(error),
        };
        let is_old_overview = directory.integer(Tag::SubfileType)? == Some(2);
        match (directory.integer(Tag::NewSubfileType)?.unwrap_or(0) & (OVERVIEW | MASK), pages.last_mut()) {
            (0, _) if !is_old_overview => pages.push(Subfiles { picture: offset, mask: None }),
            (MASK, Some(page)) if page.mask.is_none() => {
                let size =
                    |of: &Directory| Ok::<_, Error>([of.integer(Tag::ImageWidth)?, of.integer(Tag::ImageLength)?]);
                page.mask = (size(&directory)? == size(&file.directory_at(page.picture)?)?).then_some(offset);
            }
            _ => {}
        }
        offset = directory.next;
    }
    if pages.is_empty() {
        pages.push(Subfiles { picture: first, mask: None });
    }
    Ok(pages)
}

/// Where the pixels end, if they are read one chunk at a time and each chunk lies after the one before.
fn end_if_in_order(directory: &Directory, layout: &Layout) -> Option<u64> {
    if layout.chunks_per_band() > 1 {
        return None;
    }
    layout.extents(directory, 0).try_fold(0, |end: u64, extent| {
        extent.ok().filter(|extent| extent.start >= end).map(|extent| extent.start.saturating_add(extent.len))
    })
}

fn obstacle_to_streaming(directory: &Directory, layout: &Layout) -> Option<&'static str> {
    let first_chunk = layout.extents(directory, 0).next()?.ok()?.start;
    if directory.offset > first_chunk {
        Some("the directory comes after the pixels")
    } else if directory.next > first_chunk {
        Some("more directories come after the pixels")
    } else if layout.planes > 1 {
        Some("the colours are stored one after the other")
    } else if matches!(layout.compression, Compression::Ccitt(_)) && layout.chunks_per_plane() == 1 {
        Some("a CCITT strip is decoded once it has arrived")
    } else {
        None
    }
}
