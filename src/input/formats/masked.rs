//! Makes a picture transparent where its mask is 0, as GDAL does with an internal mask or a `.msk` file.

use super::Page;
use crate::error::{Error, Result};
use crate::input::parked::Parked;
use crate::input::sink::RowSink;
use crate::raster::scanline::{Rgba, Scanline, ScanlineSink};

pub(in crate::input) fn with_mask(page: Page, mask: Page) -> Result<Page> {
    let (width, height) = (page.header.width, page.header.height);
    if (mask.header.width, mask.header.height) != (width, height) {
        return Err(Error::bad_file("the mask is not the size of the picture"));
    }
    let mut header = page.header.clone();
    header.encoding += ", masked";
    header.cannot_stream = Some("the mask is read before the pixels");
    Ok(Page::new(header, move |sink| {
        let (parts, mut parked) = (sink.parts(), Parked::new(width));
        parts.as_stored().decode(height, &mut parked, mask.decode)?;
        let mut masked = Masked { sink, mask: parked, width, valid: Vec::new(), pixels: Vec::new() };
        parts.decode(height, &mut masked, page.decode)
    }))
}

struct Masked<'a, 'b> {
    sink: &'a mut RowSink<'b>,
    mask: Parked,
    width: u32,
    valid: Vec<u8>,
    pixels: Vec<Rgba>,
}

impl ScanlineSink for Masked<'_, '_> {
    fn push(&mut self, line: Scanline<'_>) -> Result<()> {
        self.valid.clear();
        self.mask.read(self.sink.row(), 0..self.width, &mut self.valid)?;
        line.to_rgba(self.width, &mut self.pixels);
        for (pixel, &valid) in self.pixels.iter_mut().zip(self.valid.iter().step_by(self.mask.channels())) {
            pixel[3] = if valid == 0 { 0 } else { pixel[3] };
        }
        self.sink.push(Scanline::Rgba(&self.pixels))
    }

    fn push_blank(&mut self, count: u32) -> Result<()> {
        self.sink.push_blank(count)
    }

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}
