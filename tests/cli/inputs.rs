//! Scans in every encoding, from files and pipes; `info` and `binarize`.

use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;
use std::time::Duration;

use crate::support::{Folder, Picture, assert_near, entities, extent};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{FIXTURES}/{name}")).unwrap()
}

/// The support module's TIFF with a SHORT tag in place of its RowsPerStrip, which has a default.
fn with_tag(mut tiff: Vec<u8>, tag: u16, value: u16) -> Vec<u8> {
    tiff[10 + 5 * 12..][..12].copy_from_slice(&[tag, 3, 1, 0, value, 0].map(u16::to_le_bytes).concat());
    tiff
}

#[test]
fn every_lossless_encoding_gives_the_same_dxf_from_a_file_and_from_a_pipe() {
    let expected = Folder::new().pipe("- --dpi 300", &fixture("plain.pbm")).succeeds().stdout;
    assert!(entities(&expected).len() >= 3);
    for entry in std::fs::read_dir(FIXTURES).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if !name.starts_with("lossy") {
            // The name says nothing of the format.
            let folder = Folder::new().with("scan", fixture(&name));
            assert!(folder.run("scan --dpi 300 -o -").succeeds().stdout == expected, "{name}");
            assert!(folder.pipe("- --dpi 300", &fixture(&name)).succeeds().stdout == expected, "{name} from a pipe");
        }
    }
}

#[test]
fn shapes_come_out_while_the_sheet_is_still_arriving() {
    let sheet = (0..40).fold(Picture::blank(400, 4000), |sheet, index| sheet.frame(50, 20 + index * 100, 300, 60, 3));
    let bilevel = sheet.pbm();
    let bits = bilevel[bilevel.len() - 50 * 4000..].iter().flat_map(|byte| (0..8).map(move |bit| byte << bit >= 128));
    let grey = b"P5 400 4000 255\n".iter().copied().chain(bits.map(|ink| if ink { 50 } else { 210 })).collect();
    for scan in [sheet.tiff(300), bilevel, grey] {
        let folder = Folder::new();
        let mut child = folder.command("- --dpi 300").spawn().unwrap();
        let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let (saw_shape, shapes) = mpsc::channel();
        let reader = std::thread::spawn(move || {
            let lines = BufReader::new(stdout).lines().map(Result::unwrap);
            lines
                .skip_while(|line| line != "ENTITIES")
                .filter(|line| line == "AcDbEntity")
                .for_each(|_| saw_shape.send(()).unwrap());
        });
        let (first_half, second_half) = scan.split_at(scan.len() / 2);
        stdin.write_all(first_half).unwrap();
        // The wait only turns a hang into a failure.
        shapes.recv_timeout(Duration::from_secs(60)).expect("no shape came out of half a sheet");
        stdin.write_all(second_half).unwrap();
        drop(stdin);
        assert!(child.wait().unwrap().success());
        reader.join().unwrap();
    }
}

#[cfg(unix)]
#[test]
fn a_pipe_may_have_a_name_and_spooling_leaves_no_file() {
    let sheet = Picture::blank(2000, 1500).frame(10, 10, 500, 500, 3);
    // The directory moves to the end, behind more pixels than are kept in memory.
    let mut tiff = sheet.tiff(300);
    let end = tiff.len() as u32;
    tiff.extend_from_within(8..8 + 2 + 9 * 12 + 4);
    tiff[4..8].copy_from_slice(&end.to_le_bytes());
    let folder = Folder::new();
    for (temporary, succeeds) in [("missing", false), ("", true)] {
        let mut child =
            folder.command("binarize /dev/stdin -o out.pbm").env("TMPDIR", folder.path(temporary)).spawn().unwrap();
        let _ = child.stdin.take().unwrap().write_all(&tiff);
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.success(), succeeds);
        assert_eq!(String::from_utf8_lossy(&output.stderr).contains("temporary file"), !succeeds);
    }
    assert_eq!(folder.files(), ["out.pbm"]);
    assert!(folder.read("out.pbm") == sheet.pbm());
}

#[test]
fn orientation_turns_the_vectors() {
    let stored = Picture::blank(300, 200).block(20, 30, 60, 40).tiff(300);
    let corners = [
        [20.0, 130.0],
        [220.0, 130.0],
        [220.0, 30.0],
        [20.0, 30.0],
        [30.0, 220.0],
        [130.0, 220.0],
        [130.0, 20.0],
        [30.0, 20.0],
    ];
    for (orientation, [left, bottom]) in (1..).zip(corners) {
        let [width, height] = if orientation < 5 { [60.0, 40.0] } else { [40.0, 60.0] };
        let run =
            Folder::new().pipe("- --units px --mode outline", &with_tag(stored.clone(), 274, orientation)).succeeds();
        assert_near(extent(&entities(&run.stdout)), [left, bottom, left + width, bottom + height], 0.6);
    }
}

#[test]
fn a_circle_on_paper_stays_a_circle_when_the_resolutions_differ() {
    let squashed = Picture::blank(400, 200).paint(|x, y| ((x - 200.0).hypot(2.0 * y - 200.0) - 150.0).abs() < 3.0);
    // Of the three numbers before the pixels, (0, 254, 1), the last two are x; y is pointed at two more.
    let mut tiff = squashed.tiff(254);
    let end = tiff.len() as u32;
    tiff[10 + 8 * 12 + 8..][..4].copy_from_slice(&end.to_le_bytes());
    tiff.extend([127u32, 1].map(u32::to_le_bytes).concat());
    let found = entities(&Folder::new().pipe("-", &tiff).succeeds().stdout);
    assert!(matches!(found[..], [dxf::entities::Entity { specific: dxf::entities::EntityType::Circle(_), .. }]));
    assert_near(extent(&found), [5.0, 5.0, 35.0, 35.0], 0.15);
}

#[test]
fn damage_is_an_error_with_its_row_unless_salvaged() {
    let whole = Picture::drawing().tiff(300);
    let folder = Folder::new().with("jam.tif", &whole[..whole.len() - 50 * 100]);
    folder.run("jam.tif").exits(1).says("jam.tif").says("row 201 of 300").says("--salvage");
    folder.run("binarize jam.tif -o jam.pbm").exits(1);
    assert_eq!(folder.files(), ["jam.tif"]);
    folder.run("jam.tif --salvage").succeeds().says("rows 201 to 300");
    assert!(!entities(&folder.read("jam.dxf")).is_empty());
}

#[test]
fn a_negative_is_reported_and_gives_the_positives_result() {
    let positive = Picture::drawing().tiff(300);
    let mut negative = positive.clone();
    negative[10 + 3 * 12 + 8] = 1;
    let folder = Folder::new();
    assert!(folder.pipe("-", &negative).succeeds().says("negative").stdout == folder.pipe("-", &positive).stdout);
    assert!(folder.pipe("- --invert no", &negative).succeeds().stdout != folder.pipe("-", &positive).stdout);
}

#[test]
fn info_describes_a_scan() {
    let folder = Folder::new().with("a.tif", Picture::drawing().tiff(254)).with("b.bmp", fixture("rgb.bmp"));
    let text = folder.run("info a.tif").succeeds().text().to_owned();
    for part in ["TIFF", "400 x 300 px, 40.0 x 30.0 mm", "254 dpi", "uncompressed", "streams"] {
        assert!(text.contains(part), "no {part} in {text}");
    }
    let json: serde_json::Value = serde_json::from_str(folder.run("info b.bmp --json").succeeds().text()).unwrap();
    assert_eq!((&json["width"], &json["format"], &json["streams"]), (&70.into(), &"BMP".into(), &false.into()));
    folder.pipe("info -", &Picture::drawing().tiff(72)).succeeds().says("--dpi");
    folder.pipe("info -", b"%PDF-1.4\n").exits(1).says("truncated");
    folder.run("info a.tif --page 2").exits(2);
}

#[test]
fn binarize_writes_the_pixels_before_or_after_cleaning() {
    let clean = Picture::blank(200, 100).block(20, 20, 50, 50);
    let dusty = clean.clone().block(150, 50, 1, 1);
    let folder = Folder::new().with("a.tif", dusty.tiff(300));
    folder.run("binarize a.tif -o a.png").succeeds();
    assert!(folder.run("binarize a.png -o -").succeeds().stdout == dusty.pbm());
    assert!(folder.run("binarize a.png -o - --clean").succeeds().stdout == clean.pbm());
    folder.run("binarize a.png -o a.png").exits(2);
}
