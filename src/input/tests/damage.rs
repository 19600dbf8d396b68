//! Files that are cut short, corrupt, or lying.

use super::*;
use crate::ErrorKind;
use crate::pipeline::fuzzing::read_any_bytes;

/// Bytes that no damage to a small file may make the reader allocate: a few rows of the widest sheet allowed.
const MODEST: u64 = 64 << 20;

fn survive(bytes: &[u8], salvage: bool) {
    let allocated = allocation_counter::measure(|| read_any_bytes(bytes, salvage));
    assert!(allocated.bytes_max < MODEST, "{} bytes for {bytes:?}", allocated.bytes_max);
}

#[test]
fn corrupt_files_neither_panic_nor_allocate_much() {
    let mut random = fastrand::Rng::with_seed(4);
    for (_, sound) in fixtures() {
        for round in 0..120 {
            let mut bytes = sound.clone();
            for _ in 0..random.usize(1..4) {
                // Headers and directories are at the ends.
                let near = random.usize(..bytes.len().min(200));
                let at = [near, bytes.len() - 1 - near, random.usize(..bytes.len())][random.usize(..3)];
                bytes[at] = [0, 255, random.u8(..), bytes[at] ^ 1 << random.u8(..8)][random.usize(..4)];
            }
            survive(&bytes, round % 2 == 0);
        }
    }
}

#[test]
fn corrupt_georeferencing_does_not_panic() {
    let mut random = fastrand::Rng::with_seed(6);
    for sound in ["0.5\n0\n0\n-0.5\n100\n200\n", "#CRS: X[\"a\"]\nmapX,mapY,px,py\n1.5,2,0,0\n3,2,10,0\n1.5,1,0,-10"] {
        for _ in 0..2000 {
            let mut bytes = sound.as_bytes().to_vec();
            for _ in 0..random.usize(1..4) {
                let insert = random.choice(["e308", "e-320", ",", ";", "\"", "\n", "\0", "é", "-", "0"]).unwrap();
                let at = random.usize(..bytes.len());
                bytes.splice(at..at + random.usize(..2), insert.bytes());
            }
            crate::georef::read_any_text(&bytes);
        }
    }
}

#[test]
fn a_cut_file_is_never_silently_misread_and_salvage_invents_nothing() {
    let (mut random, expected) = (fastrand::Rng::with_seed(5), drawing());
    for (name, bytes) in fixtures() {
        // Nothing shows that the last number of a text has lost a digit.
        let last = bytes.len() - if name == "text.pgm" { 6 } else { 0 };
        for len in (0..40).map(|_| random.usize(..last)).chain([last - 1]) {
            match read(&bytes[..len]) {
                Ok(outcome) => assert!(outcome.picture == expected || !outcome.warnings.is_empty(), "{name} at {len}"),
                Err(error) => {
                    assert!(error.to_string().starts_with("pipe: ") && error.kind() != ErrorKind::Io, "{error}")
                }
            }
            // A progressive JPEG loses its detail rather than its rows, and this PCX its palette.
            if let (Ok(outcome), false) =
                (read_input(piped(&bytes[..len]), &salvaging()), name.contains("progressive") || name == "palette.pcx")
            {
                let rows = outcome.picture.rows.iter().zip(&expected.rows);
                assert!(rows.clone().all(|(row, sound)| row == sound || bits::count(row) == 0), "{name} at {len}");
                let sound = rows.filter(|(row, sound)| row == sound).count() as u32;
                assert_eq!(sound, outcome.report.rows_read, "{name} at {len}");
                assert!(sound == 36 || outcome.warnings.contains("missing"), "{name} at {len}");
            }
        }
    }
}

#[test]
fn the_error_names_the_row_and_salvage_names_what_is_missing() {
    let cut = &fixture("plain.pbm")[..9 + 20 * 9 + 3];
    assert!(read(cut).unwrap_err().to_string().contains("(truncated) at row 21 of 36; --salvage"));
    assert!(
        read_input(piped(cut), &salvaging())
            .unwrap()
            .warnings
            .contains("16 of 36 rows are missing and were left blank (rows 21 to 36)")
    );
    assert!(read_input(piped(&cut[..12]), &salvaging()).unwrap_err().to_string().contains("no row is readable"));
}

#[test]
fn a_cut_bitmap_keeps_its_bottom() {
    for name in ["rgb.bmp", "run-length.bmp"] {
        let bytes = fixture(name);
        let salvaged = read_input(piped(&bytes[..bytes.len() - 100]), &salvaging()).unwrap();
        assert_eq!(salvaged.picture.rows[10..], drawing().rows[10..]);
        assert!(salvaged.warnings.contains("(rows 1 to "), "{}", salvaged.warnings);
    }
}

#[test]
fn salvage_goes_on_after_a_bad_strip_and_after_a_bad_row_of_g3() {
    for (name, at) in
        [("g4-strips-low-bit-first.tif", 50), ("g3-1d.tif", 100), ("grey-predictor.tif", 200), ("rgb-planar.tif", 60)]
    {
        let mut bytes = fixture(name);
        bytes[at..at + 2].fill(if name.contains("predictor") { 255 } else { 0 });
        assert_eq!(read(&bytes).unwrap_err().kind(), ErrorKind::BadFile, "{name}");
        let salvaged = read_input(piped(&bytes), &salvaging()).unwrap();
        assert_eq!(salvaged.picture.rows[33..], drawing().rows[33..], "{name}");
        assert!(salvaged.warnings.contains("corrupt") || salvaged.warnings.contains("missing"), "{name}");
    }
}

#[cfg(feature = "jpeg")]
#[test]
fn what_libjpeg_only_warns_of_is_an_error() {
    for name in ["lossy-grey.jpg", "lossy-progressive.jpg"] {
        let mut bytes = fixture(name);
        let len = bytes.len();
        assert!(read(&bytes[..len - 40]).unwrap_err().to_string().contains("truncated"), "{name}");
        bytes[len - 40..][..2].copy_from_slice(&[0xFF, 0xD9]);
        assert_eq!(read(&bytes).unwrap_err().kind(), ErrorKind::BadFile, "{name}");
    }
    let bytes = fixture("lossy-grey.jpg");
    assert_eq!(read(&bytes[..bytes.len() - 2]).unwrap().picture, drawing(), "only the end marker is missing");
}

#[test]
fn a_tiny_file_of_a_vast_dark_sheet_is_not_held_back_for_long() {
    // A run-length bitmap that ends at once is all of its first colour.
    let head = [0, 0, 58, 40, 2_000_000, 100_000, 8 << 16 | 1, 1, 0, 0, 0, 1, 0, 0].map(u32::to_le_bytes).concat();
    let options = ReadOptions { invert: Invert::Auto, ..plainly() };
    let scan = piped(&[b"BM", &head[..], &[0, 1]].concat()).read_header(&options, &Warnings::default()).unwrap();
    assert!(scan.read_rows(&mut |_| ControlFlow::Break(())).unwrap().rows_read < 70);
}

#[test]
fn a_lying_header_is_refused_before_anything_is_allocated() {
    let mut progressive = fixture("lossy-progressive.jpg");
    let frame = progressive.windows(2).position(|marker| marker == [0xFF, 0xC2]).unwrap();
    progressive[frame + 5..][..4].fill(0xF0);
    let mut bitmap = fixture("rgb.bmp");
    bitmap[18..22].copy_from_slice(&i32::MAX.to_le_bytes());
    let tiff = |tags: &[(u16, &[u32])]| super::tiff::Tiff::new(8, 8, &[&[0; 8]]).with(tags).bytes();
    for bytes in [
        b"P6 4000000000 4000000000 255 ".to_vec(),
        b"P4 99999999999999999999999 1 ".to_vec(),
        b"P4 2000000 16000000 ".to_vec(),
        progressive,
        bitmap,
        tiff(&[(257, &[u32::MAX])]),
        tiff(&[(256, &[500_000]), (257, &[500_000]), (322, &[16]), (323, &[16])]),
        tiff(&[(256, &[500_000]), (259, &[4]), (322, &[65_536]), (323, &[65_536])]),
    ] {
        let allocated = allocation_counter::measure(|| assert_eq!(read(&bytes).unwrap_err().kind(), ErrorKind::Limit));
        assert!(allocated.bytes_max < 1 << 20);
    }
}
