//! Help, summaries and JSON.

use serde_json::{Value, json};

use crate::support::{Folder, Picture, entities};

#[test]
fn the_brief_help_fits_a_screen_and_opens_with_examples() {
    let run = Folder::new().run("-h").succeeds();
    assert!(run.text().starts_with("Examples:") && run.text().contains("--preview"));
    assert!(run.text().lines().count() < 24 && run.text().lines().all(|line| line.len() <= 80), "{}", run.text());
    Folder::new().run("").exits(2).says(run.text());
}

#[test]
fn every_option_is_in_the_manual_the_completions_and_the_docs() {
    let printed = |arguments: &str| Folder::new().run(arguments).succeeds().text().replace("\\-", "-");
    let help = printed("--help");
    let flags = help.lines().filter(|line| line.trim_start().starts_with('-'));
    let flags: Vec<&str> =
        flags.filter_map(|line| line.split([' ', '.']).find(|word| word.starts_with("--"))).collect();
    assert!(flags.len() > 30);
    for text in [printed("man"), printed("completions bash"), include_str!("../../docs/usage.md").to_owned()] {
        assert_eq!(flags.iter().find(|flag| !text.contains(**flag)), None);
    }
    assert!(printed("man binarize").contains("--clean"));
    assert!(printed("completions zsh").contains("zhang-suen"));
}

#[test]
fn a_mistyped_value_lists_the_valid_ones() {
    for (arguments, valid) in [
        ("--preset map", "parcels"),
        ("--mode centreline", "centerline"),
        ("--thinning zs", "zhang-suen"),
        ("--format dwg", "gpkg"),
        ("--units cm", "mm, in, px"),
        ("--invert maybe", "yes"),
        ("--mask close,blur", "dilate"),
        ("--dxf-version 14", "r2000"),
        ("--gap 3", "0.8mm"),
        ("--scale 1/50", "1:50"),
        ("--presett parcels", "--preset"),
    ] {
        Folder::new().run(&format!("scan.tif {arguments}")).exits(2).says(valid);
    }
}

#[test]
fn the_summary_is_one_plain_line_and_quiet_leaves_only_errors() {
    let picture = Picture::blank(400, 300).block(20, 20, 300, 4).block(20, 50, 300, 4).circle([99.0, 180.0], 60.0, 4.0);
    let folder = Folder::new().with("scan.tif", picture.tiff(254)).with("no-dpi.pbm", picture.pbm());
    let run = folder.run("scan.tif").succeeds();
    assert!(
        run.stderr.starts_with(
            "scan.tif: 40 x 30 mm at 254 dpi; 2 lines, 1 circle; ink 100.0% centrelines; wrote scan.dxf in "
        )
    );
    assert!(run.stdout.is_empty() && run.stderr.matches(char::is_control).eq(["\n"]));

    folder.run("no-dpi.pbm -v").succeeds().says("warning: no-dpi.pbm: ").says("busy");
    assert_eq!(folder.run("no-dpi.pbm --force --quiet").succeeds().stderr, "");
    folder.run("no-dpi.pbm --quiet").exits(1).says("error: ");
}

#[test]
fn json_gives_the_summary_and_the_settings_that_were_used() {
    let scan = Picture::blank(400, 300).circle([99.0, 180.0], 60.0, 4.0).pbm();
    let folder = Folder::new().with("scan.pbm", &scan);
    let lengths = "--max-width 2mm --despeckle 3px --fill-holes 2px --smooth 0 --gap 0.5mm --tolerance 1.5px";
    let run = folder.run(&format!("scan.pbm --json --dpi 254 --scale 1:2 --mask logical {lengths}")).succeeds();
    let mut found: Value = serde_json::from_slice(&run.stdout).unwrap();
    assert!(found["seconds"].take().is_f64());
    let expected = json!({
        "input": "scan.pbm", "output": "scan.dxf", "status": "converted", "format": "dxf", "seconds": null,
        "sheet": {
            "width_mm": 40.0, "height_mm": 30.0, "units": "mm", "bounds": [0.0, 0.0, 80.0, 60.0],
            "crs": null, "georeferencing": null, "skew_degrees": null, "inks": [],
        },
        "counts": {
            "lines": 0, "arcs": 0, "circles": 1, "polylines": 0, "areas": 0, "holes": 0, "dots": 0, "parcels": 0,
            "bridges": 0, "ellipses": 0, "splines": 0, "dashed_lines": 0, "hatch_lines": 0, "words": 0,
            "texts": 0, "faces_left_out": 0,
        },
        "ink": { "centrelines": 1.0, "lettering": 0.0, "areas": 0.0, "residue": 0.0, "dust": 0.0 },
        "settings": {
            "preset": "drawing", "mode": "centerline", "thinning": "hilditch", "dpi": 254.0, "scale": 2.0, "page": 1,
            "threshold": "auto", "inverted": false, "color": null, "mask": ["logical"], "max_width_px": 20,
            "despeckle_px": 3, "fill_holes_px": 2, "smooth_px": 0, "gap_px": 5, "tolerance_px": 1.5,
            "lettering": "auto", "plain": false, "join": false, "deskew": false, "sizing": 1.0, "text": false,
            "transform": "affine",
        },
        "warnings": [],
    });
    assert_eq!(found, expected);

    let piped = folder.pipe("- --json --quiet", &scan).succeeds();
    assert_eq!(entities(&piped.stdout).len(), 1);
    let found: Value = serde_json::from_str(&piped.stderr).unwrap();
    assert!(found["warnings"][0].as_str().unwrap().contains("--dpi"));
}

#[cfg(unix)]
#[test]
fn a_name_stays_text_in_messages_and_in_the_preview() {
    let name = "</script><!--\u{1b}[2J.tif";
    let folder = Folder::new().with(name, Picture::drawing().tiff(300));
    let run = folder.run(&format!("{name} -o a.dxf --preview a.html")).succeeds();
    assert!(!run.stderr.contains('\u{1b}'));
    let page = String::from_utf8(folder.read("a.html")).unwrap();
    assert!(page.contains("\\u003c/script>\\u003c!--") && !page.contains("<!--"));
}

#[test]
fn the_warning_of_areas_names_what_would_help() {
    let broad = Picture::blank(300, 300).block(20, 20, 260, 24).block(20, 120, 260, 24);
    Folder::new().pipe("- --max-width 10px", &broad.tiff(300)).succeeds().says("raise --max-width to 3");
    let run = Folder::new().pipe("-", &Picture::blank(600, 600).block(0, 0, 200, 600).tiff(300)).succeeds();
    run.says("a margin or a collar");
}

#[test]
fn a_drawing_on_a_speckled_ground_is_a_line_drawing() {
    let hash = |x: f64, y: f64| ((x * 12.9898 + y * 78.233).sin() * 43758.5453).rem_euclid(1.0);
    let sheet = Picture::blank(600, 400).paint(|x, y| hash(x, y) < 0.06 || (y - 200.0).abs() < 2.0);
    let folder = Folder::new().with("a.tif", sheet.tiff(300));
    folder.run("a.tif").succeeds().says("was dropped; to keep all");
}

#[test]
fn noise_and_the_grain_of_a_picture_are_no_line_drawing() {
    let hash = |x: f64, y: f64| ((x * 12.9898 + y * 78.233).sin() * 43758.5453).rem_euclid(1.0);
    let noise = Picture::blank(600, 400).paint(|x, y| hash(x, y) < 0.4);
    let grain = Picture::blank(1700, 1700).paint(|x, y| {
        let size = 5.0 + 3.0 * hash((x / 14.0).floor(), (y / 14.0).floor());
        x % 14.0 < size && y % 14.0 < size
    });
    for (picture, cause) in [(noise, "noise, dither"), (grain, "photograph")] {
        let folder = Folder::new().with("a.tif", picture.tiff(300));
        folder.run("a.tif").succeeds().says("this is no line drawing").says(cause);
    }
}
