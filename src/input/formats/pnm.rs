//! PBM, PGM and PPM, as text (P1 to P3) and raw (P4 to P6). Pictures that follow each other in one file are pages.

use std::io::{self, BufRead, BufReader};

use super::{Page, Request, push_plain_rows};
use crate::error::{Error, Result};
use crate::input::Header;
use crate::input::pixels::{Colors, PixelFormat};
use crate::input::sink::{RowSink, corrupt};
use crate::input::source::Section;
use crate::input::unpack::write_sample;
use crate::limits;

pub(super) fn open(request: &Request) -> Result<Page> {
    request.source.only_read_on();
    let pages: Option<u32> = if request.source.is_pipe() { None } else { count_pages(request)? };
    let index: usize = match (pages, request.page) {
        (Some(pages), _) => request.choose_page(pages)?,
        (None, Some(0)) => return Err(Error::usage("pages count from 1")),
        (None, page) => page.map_or(0, |page| page as usize - 1),
    };
    let mut stream = Stream(request.source.reader_at(0));
    let mut picture = stream.picture()?;
    for passed in 1..=index as u32 {
        stream.skip(&picture)?;
        if stream.what_follows()? != Follows::Picture {
            request.choose_page(passed)?;
        }
        picture = stream.picture()?;
    }
    let header = Header {
        width: picture.size.0,
        height: picture.size.1,
        format: "PNM",
        encoding: format!("{}, {}", picture.format, if picture.is_text { "as text" } else { "uncompressed" }),
        pages,
        ..Header::default()
    };
    let request = request.clone();
    Ok(Page::new(header, move |sink| {
        if picture.is_text {
            stream.push_text_rows(picture, sink)?;
        } else {
            push_plain_rows(&mut stream.0, picture.format, picture.size, sink)?;
        }
        match stream.what_follows()? {
            Follows::Picture if pages.is_none() && request.page.is_none() => {
                request.warnings.add("only the first of several pages is read; choose another with --page");
            }
            Follows::Surplus => request.warn_of_surplus(),
            _ => {}
        }
        request.source.drain();
        Ok(())
    }))
}

/// `None` for text, which would have to be read twice.
fn count_pages(request: &Request) -> Result<Option<u32>> {
    let mut stream = Stream(request.source.reader_at(0));
    for pages in 1..=limits::MAX_PAGES {
        match stream.picture() {
            Ok(picture) if picture.is_text => return Ok(None),
            Ok(picture) => stream.skip(&picture)?,
            // The damage is reported if this page is the one to be read.
            Err(_) => return Ok(Some(pages)),
        }
        if stream.what_follows()? != Follows::Picture {
            return Ok(Some(pages));
        }
    }
    Err(limits::too_many_pages())
}

struct Picture {
    size: (u32, u32),
    format: PixelFormat,
    is_text: bool,
}

#[derive(PartialEq)]
enum Follows {
    Nothing,
    Picture,
    Surplus,
}

struct Stream(BufReader<Section>);

impl Stream {
    fn peek(&mut self) -> io::Result<Option<u8>> {
        Ok(self.0.fill_buf()?.first().copied())
    }

    fn byte(&mut self) -> io::Result<u8> {
        let byte = self.peek()?.ok_or(io::ErrorKind::UnexpectedEof)?;
        self.0.consume(1);
        Ok(byte)
    }

    /// The next byte, with a comment read as the line break that ends it.
    fn symbol(&mut self) -> io::Result<u8> {
        let mut byte = self.byte()?;
        if byte == b'#' {
            while !matches!(byte, b'\n' | b'\r') {
                byte = self.byte()?;
            }
        }
        Ok(byte)
    }

    fn digit(&mut self) -> io::Result<u8> {
        loop {
            match self.symbol()? {
                digit @ b'0'..=b'9' => return Ok(digit - b'0'),
                byte if byte.is_ascii_whitespace() => {}
                _ => return Err(corrupt("PNM")),
            }
        }
    }

    fn number(&mut self) -> io::Result<u64> {
        let mut number = u64::from(self.digit()?);
        while let Some(digit @ b'0'..=b'9') = self.peek()? {
            number = number.saturating_mul(10).saturating_add(u64::from(digit - b'0'));
            self.0.consume(1);
        }
        Ok(number)
    }

    fn picture(&mut self) -> Result<Picture> {
        let [b'P', kind @ b'1'..=b'6'] = [self.byte()?, self.byte()?] else {
            return Err(Error::bad_file("a page does not start with a PNM header"));
        };
        let mut field = || {
            self.number().map_err(|error| match error.kind() {
                io::ErrorKind::InvalidData => Error::bad_file("the PNM header has something other than a number in it"),
                _ => error.into(),
            })
        };
        let size = limits::sheet_size(field()?, field()?)?;
        let format = if matches!(kind, b'1' | b'4') {
            PixelFormat::new(Colors::WhiteIsZero, 1)
        } else {
            let max = u16::try_from(field()?).ok().filter(|&max| max > 0);
            let max = max.ok_or_else(|| Error::bad_file("the PNM header's maximum is not from 1 to 65535"))?;
            let colors = if matches!(kind, b'2' | b'5') { Colors::BlackIsZero } else { Colors::Rgb };
            PixelFormat { max, ..PixelFormat::new(colors, if max > 255 { 16 } else { 8 }) }
        };
        self.symbol()?;
        Ok(Picture { size, format, is_text: kind <= b'3' })
    }

    fn text_sample(&mut self, format: &PixelFormat) -> io::Result<u16> {
        let value: u64 = if format.bits == 1 { self.digit()?.into() } else { self.number()? };
        if value > u64::from(format.max) { Err(corrupt("PNM")) } else { Ok(value as u16) }
    }

    fn push_text_rows(&mut self, picture: Picture, sink: &mut RowSink<'_>) -> Result<()> {
        let Picture { size: (width, height), format, .. } = picture;
        let mut row: Vec<u8> = vec![0; format.row_bytes(width)];
        sink.expect(format.clone(), width);
        for _ in 0..height {
            row.fill(0);
            for index in 0..width as usize * format.samples {
                write_sample(&mut row, format.bits, index, self.text_sample(&format)?);
            }
            sink.push_stored(&row)?;
        }
        Ok(())
    }

    fn skip(&mut self, picture: &Picture) -> io::Result<()> {
        let (width, height) = picture.size;
        if picture.is_text {
            let samples = u64::from(width) * u64::from(height) * picture.format.samples as u64;
            return (0..samples).try_for_each(|_| self.text_sample(&picture.format).map(drop));
        }
        self.0.seek_relative(picture.format.row_bytes(width) as i64 * i64::from(height))
    }

    fn what_follows(&mut self) -> io::Result<Follows> {
        while self.peek()?.is_some_and(|byte| byte.is_ascii_whitespace()) {
            self.0.consume(1);
        }
        Ok(match self.0.fill_buf()? {
            [] => Follows::Nothing,
            [b'P'] | [b'P', b'1'..=b'6', ..] => Follows::Picture,
            _ => Follows::Surplus,
        })
    }
}
