//! Kinds of TIFF that the usual tools do not write.

use std::collections::BTreeMap;

use super::*;
use crate::ErrorKind;
use crate::geometry::Orientation;

/// One little-endian page with its directory first. Every tag is a list of 32-bit numbers.
#[derive(Clone)]
pub(super) struct Tiff {
    tags: BTreeMap<u16, Vec<u32>>,
    chunks: Vec<Vec<u8>>,
}

impl Tiff {
    pub(super) fn new(width: u32, height: u32, chunks: &[&[u8]]) -> Self {
        let (starts, lengths) = chunks.iter().map(|chunk| (0, chunk.len() as u32)).unzip();
        let tags = [(256, vec![width]), (257, vec![height]), (273, starts), (279, lengths)].into();
        Self { tags, chunks: chunks.iter().map(|chunk| chunk.to_vec()).collect() }
    }

    pub(super) fn with(mut self, tags: &[(u16, &[u32])]) -> Self {
        self.tags.extend(tags.iter().map(|&(tag, values)| (tag, values.to_vec())));
        self.tags.retain(|_, values| !values.is_empty());
        self
    }

    pub(super) fn bytes(self) -> Vec<u8> {
        Self::file(vec![self])
    }

    fn file(pages: Vec<Self>) -> Vec<u8> {
        let (mut bytes, last) = (b"II*\0\x08\0\0\0".to_vec(), pages.len() - 1);
        for (index, Self { mut tags, chunks }) in pages.into_iter().enumerate() {
            let mut values_at = (bytes.len() + 2 + 12 * tags.len() + 4) as u32;
            let mut end = values_at + 4 * tags.values().map(Vec::len).sum::<usize>() as u32;
            for (start, chunk) in tags.get_mut(&273).unwrap().iter_mut().zip(&chunks) {
                *start = if chunk.is_empty() { 0 } else { end };
                end += chunk.len() as u32;
            }
            bytes.extend((tags.len() as u16).to_le_bytes());
            for (&tag, values) in &tags {
                let value = if let [value] = values[..] { value } else { values_at };
                bytes.extend([u32::from(tag) | 4 << 16, values.len() as u32, value].map(u32::to_le_bytes).concat());
                values_at += 4 * values.len() as u32;
            }
            let next = if index == last { 0 } else { end };
            bytes.extend([next].iter().chain(tags.values().flatten()).flat_map(|value| value.to_le_bytes()));
            bytes.extend(chunks.concat());
        }
        bytes
    }
}

#[track_caller]
fn assert_reads(tiff: Tiff, expected: &str) {
    assert_eq!(read(&tiff.bytes()).unwrap().picture, Picture::parse(expected));
}

#[test]
fn tags_that_writers_leave_out_or_get_wrong_are_done_without() {
    let strips = Tiff::new(3, 2, &[&[0xA0], &[0x5F]]).with(&[(278, &[1])]);
    assert_reads(strips.clone().with(&[(279, &[])]), "#.# .#.");
    assert_reads(strips.with(&[(279, &[900, 0])]), "#.# .#.");
    assert_reads(Tiff::new(3, 1, &[&[0x00, 0xA0]]).with(&[(259, &[32773]), (279, &[]), (278, &[0])]), "#.#");
}

#[test]
fn odd_samples_are_read() {
    let grey = |bits: u32, pixels: &[u8]| Tiff::new(3, 1, &[pixels]).with(&[(258, &[bits]), (262, &[1])]);
    assert_reads(grey(3, &[0b0111_0000, 0]), "#.#");
    assert_reads(grey(8, &[0x80, 0x7F, 0xFF]).with(&[(339, &[2])]), "#.#");
    assert_reads(grey(16, &[0xFF, 0, 0, 0xFF, 0, 0]), "#.#");
    assert_reads(grey(1, &[0xA0]).with(&[(262, &[3]), (320, &[250, 9, 250, 9, 200, 90])]), "#.#");
    let with_extra = |meaning: u32| grey(8, &[0, 255, 0, 0, 60, 200]).with(&[(277, &[2]), (338, &[meaning])]);
    assert_reads(with_extra(0), "###");
    assert_reads(with_extra(2), "#.#");
    assert_reads(grey(8, &[0, 255, 0, 0, 80, 200]).with(&[(277, &[2]), (338, &[1])]), "#..");
    let ycbcr = Tiff::new(3, 2, &[&[0, 255, 255, 0, 128, 128, 0, 0, 255, 0, 128, 128]]);
    assert_reads(ycbcr.with(&[(258, &[8]), (262, &[6]), (277, &[3])]), "#.# .#.");
}

#[test]
fn tiles_may_be_narrower_than_a_byte_or_left_out() {
    let tiles = Tiff::new(8, 1, &[&[0x5F], &[], &[0x3F]]).with(&[(262, &[1]), (322, &[3]), (323, &[1])]);
    assert_reads(tiles.clone(), "#.######");
    assert_reads(tiles.with(&[(42113, &[b'1'.into()])]), "#.#...##");
}

#[test]
fn no_data_and_what_is_masked_are_paper() {
    let grey = Tiff::new(3, 1, &[&[0, 7, 255]]).with(&[(258, &[8]), (262, &[1])]);
    assert_reads(grey.clone().with(&[(42113, &[b'7'.into()])]), "#..");
    assert_reads(
        Tiff::new(2, 1, &[&[0, 0, 0, 0, 0, 1]]).with(&[(258, &[8]), (277, &[3]), (42113, &[b'0'.into()])]),
        ".#",
    );
    let mask = Tiff::new(3, 1, &[&[0x60]]).with(&[(254, &[4]), (262, &[4])]);
    let outcome = read(&Tiff::file(vec![grey, mask])).unwrap();
    assert_eq!((outcome.picture, outcome.header.pages), (Picture::parse(".#."), Some(1)));
}

#[test]
fn the_range_of_the_values_is_measured() {
    fn assert_ink<const N: usize>(format: u32, [ink, paper]: [[u8; N]; 2]) {
        let expected = drawing();
        let pixels: Vec<u8> =
            expected.pixels().flat_map(|(x, y)| if expected.get(x, y) { ink } else { paper }).collect();
        let tiff = Tiff::new(70, 36, &[&pixels]).with(&[(258, &[8 * N as u32]), (262, &[1]), (339, &[format])]);
        let options = ReadOptions { invert: Invert::No, ..ReadOptions::default() };
        assert_eq!(read_input(piped(&tiff.bytes()), &options).unwrap().picture, expected, "{ink:?} on {paper:?}");
    }
    assert_ink(1, [[0], [1]]);
    assert_ink(1, [[1], [2]]);
    assert_ink(1, [0u16, 1].map(u16::to_le_bytes));
    assert_ink(1, [300u16, 3900].map(u16::to_le_bytes));
    assert_ink(1, [7u32, 250].map(u32::to_le_bytes));
    assert_ink(2, [0i16, 255].map(i16::to_le_bytes));
    assert_ink(2, [-900i32, -5].map(i32::to_le_bytes));
    assert_ink(2, [-1i64, 1].map(i64::to_le_bytes));
    assert_ink(3, [0x2E66u16, 0x3C00].map(u16::to_le_bytes));
    assert_ink(3, [0.1f32, 0.9].map(f32::to_le_bytes));
    assert_ink(3, [0.0, f32::NAN].map(f32::to_le_bytes));
    assert_ink(3, [-2.5f64, 1e6].map(f64::to_le_bytes));
}

#[test]
fn lzw_is_read_in_the_bit_order_of_before_tiff_6() {
    let coded = weezl::encode::Encoder::new(weezl::BitOrder::Lsb, 8).encode(&fixture("plain.pbm")[9..]).unwrap();
    assert_eq!(read(&Tiff::new(70, 36, &[&coded]).with(&[(259, &[5])]).bytes()).unwrap().picture, drawing());
}

#[cfg(feature = "jpeg")]
#[test]
fn an_old_style_jpeg_is_the_jpeg_file_inside() {
    let jpeg = fixture("lossy-rgb.jpg");
    let tiff = |start: u32| Tiff::new(70, 36, &[&jpeg]).with(&[(259, &[6]), (513, &[start])]).bytes();
    assert_eq!(read(&tiff((tiff(0).len() - jpeg.len()) as u32)).unwrap().picture, drawing());
}

#[test]
fn a_long_g4_strip_is_mapped_from_a_file_and_from_a_copy() {
    // A horizontal code for one white and one black pixel, 75 times, is a row; 150 vertical codes repeat it.
    let row = ["001000111010".repeat(75), "1".repeat(150 * 20_000)].concat();
    let byte = |bits: &[u8]| -> u8 { (0..).zip(bits).map(|(at, bit)| (bit & 1) << (7 - at)).sum() };
    let coded: Vec<u8> = row.as_bytes().chunks(8).map(byte).collect();
    let reversed: Vec<u8> = coded.iter().map(|byte| byte.reverse_bits()).collect();
    for (order, strip) in [(1, coded), (2, reversed)] {
        let bytes = Tiff::new(150, 20_001, &[&strip]).with(&[(259, &[4]), (266, &[order])]).bytes();
        for outcome in [read(&bytes), on_disk(&bytes, &plainly())] {
            assert_eq!(outcome.unwrap().picture.count(), 75 * 20_001);
        }
        assert!(on_disk(&bytes[..300_000], &plainly()).unwrap_err().to_string().contains("truncated"));
    }
}

#[test]
fn pages_are_chosen_and_overviews_are_not_pages() {
    let page = |pixels: u8| Tiff::new(3, 1, &[&[pixels]]);
    let bytes = Tiff::file(vec![page(0).with(&[(254, &[1])]), page(0x80), page(0).with(&[(254, &[4])]), page(0x40)]);
    let chosen = |page| read_input(piped(&bytes), &ReadOptions { page, ..plainly() });
    let (first, second) = (chosen(None).unwrap(), chosen(Some(2)).unwrap());
    assert_eq!((first.picture, first.header.pages), (Picture::parse("#.."), Some(2)));
    assert!(first.warnings.contains("first of 2 pages") && first.warnings.contains("--page"));
    assert_eq!((second.picture, second.warnings.as_str()), (Picture::parse(".#."), ""));
    assert_eq!(chosen(Some(3)).unwrap_err().kind(), ErrorKind::Usage);
    assert!(read(&bytes[..bytes.len() - 40]).unwrap().warnings.contains("later pages are lost"));
}

#[test]
fn a_chain_of_directories_that_loops_ends() {
    let mut bytes = Tiff::new(3, 1, &[&[0x80]]).bytes();
    bytes[8 + 2 + 4 * 12] = 8;
    assert_eq!(read(&bytes).unwrap().header.pages, Some(1));
}

#[test]
fn resolution_and_orientation_are_reported() {
    let header = |tags: &[(u16, &[u32])]| read(&Tiff::new(3, 1, &[&[0]]).with(tags).bytes()).unwrap().header;
    assert_eq!(header(&[(282, &[204]), (283, &[98])]).dpi, Some([204.0, 98.0]));
    assert_eq!(header(&[(282, &[100]), (283, &[100]), (296, &[3])]).dpi, Some([254.0; 2]));
    assert_eq!(header(&[(282, &[100]), (283, &[100]), (296, &[1])]).dpi, None);
    assert_eq!(header(&[(282, &[0]), (283, &[0])]).dpi, None);
    assert_eq!(header(&[(274, &[6])]).orientation, Orientation { transpose: true, mirror_x: true, mirror_y: false });
}

#[test]
fn bytes_after_a_scanners_strip_are_warned_of() {
    let bytes = [fixture("plain.tif"), vec![0; 36]].concat();
    assert!(read(&bytes).unwrap().warnings.contains("trailing bytes"));
}

#[test]
fn what_is_not_read_is_named() {
    let error = |tags: &[(u16, &[u32])]| read(&Tiff::new(3, 1, &[&[0]]).with(tags).bytes()).unwrap_err();
    assert!(error(&[(259, &[34887])]).to_string().contains("LERC"));
    assert!(error(&[(258, &[32]), (339, &[6])]).to_string().contains("complex"));
    assert_eq!(error(&[(258, &[8]), (259, &[4])]).kind(), ErrorKind::Unsupported);
}
