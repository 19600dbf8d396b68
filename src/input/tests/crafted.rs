//! Corners of the other formats.

use super::*;
use crate::ErrorKind;
use crate::geometry::Orientation;

#[test]
fn pnm_takes_comments_anywhere_and_bits_without_spaces() {
    for bytes in [
        &b"P1#a\n3#b\r1 101"[..],
        b"P4\n# SANE data follows\n3 1#c\n\xbf",
        b"P2 3 1 7 0 7\n#\n3",
        b"P5 3 1 1\n\0\x01\0",
    ] {
        assert_eq!(read(bytes).unwrap().picture, Picture::parse("#.#"));
    }
    assert_eq!(read(b"P2 3 1 7 0 8 0").unwrap_err().kind(), ErrorKind::BadFile);
}

#[test]
fn pictures_that_follow_each_other_in_a_pnm_are_pages() {
    for bytes in [&b"P4 3 1\n\x80P5 2 1 255\n\xff\0\n"[..], b"P1 3 1 1 0 0\nP1 2 1 0 1"] {
        for open in [on_disk, |bytes: &[u8], options: &ReadOptions| read_input(piped(bytes), options)] {
            let page = |page| open(bytes, &ReadOptions { page, ..plainly() });
            assert!(page(None).unwrap().warnings.contains("--page"));
            assert_eq!(page(Some(1)).unwrap().warnings, "");
            assert_eq!(page(Some(2)).unwrap().picture, Picture::parse(".#"));
            assert_eq!(page(Some(3)).unwrap_err().kind(), ErrorKind::Usage);
        }
    }
    assert!(read(b"P4 3 1\n\x80\x01\x02").unwrap().warnings.contains("trailing bytes"));
}

#[test]
fn a_dcx_has_pages_with_palettes_of_their_own() {
    let (first, second) = (fixture("palette.pcx"), fixture("bilevel.pcx"));
    let list = [0x3ADE_68B1, 16, 16 + first.len() as u32, 0].map(u32::to_le_bytes).concat();
    let bytes = [list, first, second].concat();
    for (page, encoding) in [(1, "8-bit palette"), (2, "1-bit")] {
        let outcome = read_input(piped(&bytes), &ReadOptions { page: Some(page), ..plainly() }).unwrap();
        assert_eq!((outcome.picture, outcome.header.pages), (drawing(), Some(2)));
        assert!(outcome.header.encoding.starts_with(encoding));
    }
}

#[test]
fn a_pcx_may_be_padded_after_its_palette() {
    let outcome = read(&[fixture("palette.pcx"), vec![0x1A; 77]].concat()).unwrap();
    assert_eq!((outcome.picture, outcome.warnings.as_str()), (drawing(), ""));
}

#[test]
fn a_run_length_bitmap_may_jump_and_end_early() {
    let head = [0, 0, 62, 40, 5, 4, 4 << 16 | 1, 2, 0, 0, 0, 2, 0, 0xFF_FFFF, 0].map(u32::to_le_bytes).concat();
    let coded = [0, 3, 0x10, 0x10, 0, 2, 0, 2, 2, 0x11, 0, 1];
    assert_eq!(read(&[b"BM", &head[..], &coded].concat()).unwrap().picture, Picture::parse("..... ...## ..... #.#.."));
}

#[test]
fn a_png_colour_key_is_paper() {
    for (depth, key, row) in [
        (png::BitDepth::Two, vec![0, 1], &[0b0001_0000][..]),
        (png::BitDepth::Sixteen, vec![1, 2], &[1, 1, 1, 2, 0, 0]),
    ] {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 3, 1);
        encoder.set_depth(depth);
        encoder.set_trns(key);
        encoder.write_header().unwrap().write_image_data(row).unwrap();
        assert_eq!(read(&bytes).unwrap().picture, Picture::parse("#.#"));
    }
}

#[test]
fn a_jpeg_reports_its_exif_orientation_and_resolution() {
    let exif = super::tiff::Tiff::new(1, 1, &[&[0]]).with(&[(274, &[8]), (282, &[400]), (283, &[400])]).bytes();
    let segment = [&[0xFF, 0xE1][..], &(exif.len() as u16 + 8).to_be_bytes(), b"Exif\0\0", &exif].concat();
    let mut bytes = fixture("lossy-grey.jpg");
    bytes.splice(2..2, segment);
    let scan = piped(&bytes).read_header(&plainly(), &Warnings::default()).unwrap();
    assert_eq!(scan.header().orientation, Orientation { transpose: true, mirror_x: false, mirror_y: true });
    assert_eq!(scan.header().dpi, Some([400.0; 2]));
}

#[test]
fn cals_angles_are_the_eight_orientations() {
    let angles = ["000,270", "180,090", "180,270", "000,090", "270,090", "270,270", "090,090", "090,270"];
    for (tag, angles) in (1..).zip(angles) {
        let mut bytes = fixture("g4.cals");
        let at = bytes.windows(7).position(|text| text == b"000,270").unwrap();
        bytes[at..][..7].copy_from_slice(angles.as_bytes());
        assert_eq!(read(&bytes).unwrap().header.orientation, Orientation::from_tag(tag), "{angles}");
    }
}

#[test]
fn foreign_files_are_told_what_to_do() {
    for (bytes, advice) in [
        (&b"AT&TFORM\0"[..], "DjVu"),
        (b"\0\0\0\x18ftypheic", "HEIC"),
        (b"  0\nSECTION\n", "DXF"),
        (b"hello", "reads TIFF"),
        (b"", "empty"),
    ] {
        assert!(read(bytes).unwrap_err().to_string().contains(advice));
    }
}

#[cfg(feature = "jpeg")]
#[test]
fn a_feeder_may_give_the_height_after_the_pixels() {
    let sound = fixture("lossy-grey.jpg");
    let frame = sound.windows(2).position(|marker| marker == [0xFF, 0xC0]).unwrap();
    for stated in [0, u16::MAX, 4200] {
        let mut bytes = [&sound[..sound.len() - 2], &[0xFF, 0xDC, 0, 4, 0, 36, 0xFF, 0xD9]].concat();
        bytes[frame + 5..frame + 7].copy_from_slice(&stated.to_be_bytes());
        assert_eq!(on_disk(&bytes, &plainly()).unwrap().picture, drawing());
        assert!(stated == 4200 || read(&bytes).unwrap().picture == drawing());
    }
}

#[cfg(feature = "jpeg")]
#[test]
fn padding_in_a_progressive_jpeg_is_only_a_warning() {
    let sound = fixture("lossy-progressive.jpg");
    let outcome = read(&[&sound[..sound.len() - 2], &[0; 40], &[0xFF, 0xD9]].concat()).unwrap();
    assert!(outcome.picture == drawing() && outcome.warnings.contains("left over"));
}

#[cfg(feature = "jpeg")]
#[test]
fn a_scanners_resolution_beats_a_screens() {
    let dpi = |jfif: u8, exif: u32| {
        let tiff = tiff::Tiff::new(1, 1, &[&[0]]).with(&[(282, &[exif])]).bytes();
        let mut bytes = fixture("lossy-grey.jpg");
        bytes[13..18].copy_from_slice(&[1, 0, jfif, 0, jfif]);
        bytes.splice(2..2, [&[0xFF, 0xE1, 0, tiff.len() as u8 + 8], &b"Exif\0\0"[..], &tiff].concat());
        read(&bytes).unwrap().header.dpi.unwrap()[0]
    };
    assert_eq!([dpi(72, 600), dpi(200, 72), dpi(200, 600), dpi(96, 72)], [600.0, 200.0, 200.0, 96.0]);
}
