//! `runvec thin`, `runvec compare`, and conversion with each thinning algorithm.

use serde_json::Value;

use crate::support::{Folder, NO_CLEANING, Picture, assert_near, extent, on_layer, trace};

const NAMES: &str = "hilditch hilditch-parallel zhang-suen lu-wang zhang-wang kwon gramblicka-vasky guo-hall \
    stentiford datta-parui arabic aparajeya-sanyal abdulla wang-hui-fleming mandalia wpta4 matching";

fn bar() -> Picture {
    Picture::blank(40, 11).block(5, 3, 30, 5)
}

/// What Hilditch leaves of the bar.
fn axis() -> Picture {
    Picture::blank(40, 11).block(7, 5, 26, 1)
}

/// A ring, and a 2x2 dot that Zhang-Suen erases.
fn ring_and_dot() -> Picture {
    Picture::blank(150, 140).circle([70.0, 70.0], 50.0, 5.0).block(140, 5, 2, 2)
}

fn compare(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_slice(&folder.run(&format!("compare --json {arguments}")).succeeds().stdout).unwrap()
}

fn row<'a>(report: &'a Value, name: &str) -> &'a Value {
    report["algorithms"].as_array().unwrap().iter().find(|row| row["name"] == name).unwrap()
}

#[test]
fn thin_writes_the_skeleton_to_a_file_or_a_pipe() {
    let folder = Folder::new().with("bar.pbm", bar().pbm());
    assert_eq!(folder.run("thin bar.pbm -o axis.pbm").succeeds().stderr, "");
    assert_eq!(folder.read("axis.pbm"), axis().pbm());
    assert_eq!(folder.pipe("thin - -o - --max-width 5px", &bar().pbm()).succeeds().stdout, axis().pbm());
    folder.run("thin bar.pbm -o axis.png").succeeds();
    assert_eq!(folder.run("thin axis.png -o -").succeeds().stdout, axis().pbm());
}

#[test]
fn thin_reports_ink_that_it_leaves_thick() {
    let folder = Folder::new().with("blot.tif", Picture::blank(120, 120).block(10, 10, 90, 90).tiff(254));
    folder.run("thin blot.tif -o - --max-width 0.4mm").succeeds().says("raise --max-width above 4px");
    assert_eq!(folder.run("thin blot.tif -o -").succeeds().stderr, "");
}

#[test]
fn thin_leaves_nothing_behind_when_it_fails() {
    let folder = Folder::new().with("short.pbm", &bar().pbm()[..30]);
    folder.run("thin short.pbm -o out.pbm").exits(1).says("short.pbm").says("truncated");
    folder.run("thin short.pbm -o out.dxf").exits(2).says(".pbm or .png");
    folder.run("thin short.pbm -o short.pbm").exits(2).says("overwrite");
    folder.run("thin short.pbm -o out.pbm --max-width 9999px").exits(2).says("--max-width");
    folder.run("thin short.pbm -o out.pbm --thinning zhang").exits(2).says("zhang-suen");
    assert_eq!(folder.files(), ["short.pbm"]);
}

#[test]
fn an_algorithm_that_can_erase_ink_is_warned_of() {
    let folder = Folder::new().with("bar.tif", bar().tiff(300));
    for command in ["thin bar.tif -o -", "bar.tif -o -"] {
        folder.run(&format!("{command} --thinning zhang-suen")).succeeds().says("zhang-suen can erase");
        assert!(!folder.run(&format!("{command} --thinning guo-hall")).succeeds().stderr.contains("erase"));
    }
}

/// Slants and curves are where the algorithms leave their staircases and two-pixel diagonals.
#[test]
fn the_tracer_finds_a_circle_and_a_slanted_line_after_every_algorithm() {
    let sheet = Picture::blank(400, 200).circle([100.0, 100.0], 80.0, 5.0).line([220.0, 20.0], [380.0, 150.0], 5.0);
    for name in NAMES.split(' ') {
        let entities = trace(&sheet, &format!("--thinning {name}"));
        let lines = on_layer(&entities, "LINES");
        assert_eq!(lines.len(), 2, "{name}");
        assert_near(extent(lines), [20.0, 20.0, 380.0, 180.0], 3.0);
    }
}

#[test]
fn compare_measures_every_algorithm() {
    let folder = Folder::new().with("ring.tif", ring_and_dot().tiff(300));
    let report = compare(&folder, &format!("ring.tif {NO_CLEANING}"));
    let names: Vec<_> = report["algorithms"].as_array().unwrap().iter().map(|row| &row["name"]).collect();
    assert_eq!(names, NAMES.split(' ').collect::<Vec<_>>());
    assert_eq!([&report["ink"]["components"], &report["ink"]["holes"]], [2, 1]);

    let (hilditch, zhang_suen) = (row(&report, "hilditch"), row(&report, "zhang-suen"));
    assert_eq!([&hilditch["components"], &hilditch["holes"], &hilditch["connectivity"]], [2, 1, 1]);
    assert_eq!([&hilditch["topology_kept"], &hilditch["perfect_8_connectivity"]], [true; 2]);
    assert_eq!([&zhang_suen["topology_kept"], &zhang_suen["perfect_8_connectivity"]], [false; 2]);
    assert_eq!([&hilditch["pieces"], &zhang_suen["pieces"]], [1, 1]);
    assert!(hilditch["similarity"].is_null());
}

#[test]
fn compare_reads_a_pipe_and_prints_a_table_without_repeating_warnings() {
    let run = Folder::new().pipe("compare -", &ring_and_dot().pbm()).succeeds().says("300 dpi is assumed");
    assert_eq!(run.stderr.lines().count(), 1);
    let rows: Vec<Vec<&str>> = run.text().lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!((rows[0][7], rows[2][0], rows[2][7], rows[7][0]), ("components", "hilditch", "2", "kwon*"));
}

#[test]
fn compare_counts_pieces_on_square_pixels() {
    // A circle on paper, scanned with half as many rows as columns. The last tag and value are the y resolution.
    let circle = Picture::blank(300, 150).paint(|x, y| ((x - 150.0).hypot(2.0 * y - 150.0) - 120.0).abs() < 4.0);
    let mut tiff = circle.tiff(400);
    let end = tiff.len() as u32;
    tiff[114..118].copy_from_slice(&end.to_le_bytes());
    tiff.extend([200u32, 1].into_iter().flat_map(u32::to_le_bytes));
    let folder = Folder::new().with("fax.tif", tiff);
    assert_eq!(row(&compare(&folder, "fax.tif"), "hilditch")["pieces"], 1);
    assert_eq!(row(&compare(&folder, "fax.tif --dpi 300"), "hilditch")["pieces"], 1);
    let squashed = Folder::new().with("oval.tif", circle.tiff(400));
    assert_ne!(row(&compare(&squashed, "oval.tif"), "hilditch")["pieces"], 1);
}

#[test]
fn compare_measures_similarity_with_a_reference_of_the_same_size() {
    let half = Picture::blank(40, 11).block(7, 5, 13, 1).block(7, 9, 13, 1);
    let folder = Folder::new().with("bar.pbm", bar().pbm()).with("axis.pbm", axis().pbm()).with("half.pbm", half.pbm());
    assert_eq!(row(&compare(&folder, "bar.pbm --reference axis.pbm"), "hilditch")["similarity"], 100.0);
    assert_eq!(row(&compare(&folder, "bar.pbm --reference half.pbm"), "hilditch")["similarity"], 50.0);
    folder.pipe("compare bar.pbm --reference -", &ring_and_dot().pbm()).exits(2).says("150 x 140");
    folder.run("compare - --reference -").exits(2).says("only one");
}

#[test]
fn the_preview_shows_one_crop_under_each_algorithm() {
    let sheet = Picture::blank(300, 200).block(133, 140, 30, 5);
    let folder = Folder::new().with("a&b.pbm", sheet.pbm());
    let page = |arguments: &str| {
        folder.run(&format!("compare a&b.pbm --preview look.html {arguments}")).succeeds();
        String::from_utf8(folder.read("look.html")).unwrap()
    };
    let busiest = page("");
    assert_eq!(busiest.matches("<figure>").count(), 17);
    assert!(["--crop 128,128,128,72", "d=\"M7 14.5h26\"", "a&amp;b.pbm"].iter().all(|text| busiest.contains(text)));
    assert!(page("--crop 140,141,10,3").contains("d=\"M0 1.5h10\""));

    folder.run("compare a&b.pbm --preview look.html --crop 300,0,9,9").exits(2).says("outside the sheet");
    folder.run("compare a&b.pbm --preview look.html --crop 0,0,9").exits(2).says("four whole numbers");
    folder.run("compare a&b.pbm --preview a&b.pbm").exits(2).says("overwrite");
}
