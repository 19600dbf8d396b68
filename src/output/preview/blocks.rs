//! A stream of numbers inside a web page: cut into blocks, each deflated and written as Base64 in an inert element.

use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::ZlibEncoder;

/// Several times deflate's window, so that little is lost by starting afresh.
const BLOCK_BYTES: usize = 192 << 10;
/// Higher levels take twice the time to save a few percent.
const LEVEL: Compression = Compression::new(2);

pub(super) struct Blocks {
    class: &'static str,
    bytes: Vec<u8>,
}

impl Blocks {
    pub(super) fn new(class: &'static str) -> Self {
        Self { class, bytes: Vec::new() }
    }

    /// Seven bits to a byte, the lowest first; the top bit says that more follow.
    pub(super) fn whole(&mut self, mut value: u32) {
        while value >= 0x80 {
            self.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.bytes.push(value as u8);
    }

    /// Each in 32 bits, little-endian.
    pub(super) fn reals<const N: usize>(&mut self, values: [f64; N]) {
        self.bytes.extend(values.into_iter().flat_map(|value| (value as f32).to_le_bytes()));
    }

    /// Call between records, so that each block can be read on its own.
    pub(super) fn write_if_full(&mut self, out: &mut impl Write) -> io::Result<()> {
        if self.bytes.len() >= BLOCK_BYTES { self.write(out) } else { Ok(()) }
    }

    pub(super) fn write(&mut self, out: &mut impl Write) -> io::Result<()> {
        let mut deflated = ZlibEncoder::new(Vec::new(), LEVEL);
        deflated.write_all(&self.bytes)?;
        self.bytes.clear();
        let mut element: String = format!("<script type=\"text/plain\" class=\"{}\">", self.class);
        STANDARD.encode_string(deflated.finish()?, &mut element);
        element.push_str("</script>\n");
        out.write_all(element.as_bytes())
    }
}
