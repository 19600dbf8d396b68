//! The whole pipeline on a small picture. The first two bytes choose the options, and the rest are pixels.

#![no_main]

use std::io::{self, Cursor};
use std::num::NonZeroUsize;

use runvec::{Format, Input, Invert, Length, Mode, Options, Preset};

const ROW_BYTES: usize = 10;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(([kind, sizes], pixels)) = bytes.split_first_chunk().filter(|(_, rest)| rest.len() >= ROW_BYTES) else {
        return;
    };
    let two_bits = |byte: &u8, nth: u32| usize::from(byte >> (2 * nth) & 3);
    let length = |nth: u32, pixels: [f64; 3]| pixels.get(two_bits(sizes, nth)).copied().map(Length::Px);
    let mut options = Options::default();
    options.preset = [Preset::Drawing, Preset::Parcels, Preset::Contours, Preset::Drawing][two_bits(kind, 0)];
    options.mode = if two_bits(kind, 0) == 3 { Mode::Outline } else { Mode::Centerline };
    options.dpi = Some([30.0, 100.0, 200.0, 400.0][two_bits(kind, 1)]);
    options.thinning = ["hilditch", "zhang-suen", "lu-wang", "guo-hall"][two_bits(kind, 2)].parse().unwrap_or_default();
    (options.max_width, options.tolerance) = (length(0, [0.0, 2.0, 6.0]), length(1, [0.0, 0.4, 5.0]));
    (options.gap, options.despeckle) = (length(2, [0.0, 3.0, 20.0]), length(3, [0.0, 1.0, 8.0]));
    (options.invert, options.threads) = (Invert::No, Some(NonZeroUsize::MIN));

    let rows: usize = pixels.len() / ROW_BYTES;
    let pbm: Vec<u8> = [format!("P4 {} {rows}\n", 8 * ROW_BYTES).as_bytes(), &pixels[..rows * ROW_BYTES]].concat();
    let mut dxf: Vec<u8> = Vec::new();
    let mut writer = Format::Dxf.writer(&mut dxf).unwrap();
    runvec::convert(Input::from_reader(Cursor::new(pbm), "picture"), &options, &mut *writer).unwrap();
    drop(writer);
    let text: String = io::read_to_string(&dxf[..]).unwrap();
    assert!(!text.contains("NaN") && !text.contains("inf"));
});
