//! Many scans in one run.

use serde_json::Value;

use crate::support::{Folder, Picture, entities};

/// The scan at index n has n + 1 lines, by which its output is known.
fn with_scans(names: &[&str]) -> Folder {
    let scan = |lines: u32| (0..lines).fold(Picture::blank(99, 99), |sheet, n| sheet.block(9, 9 + 12 * n, 80, 3));
    (1..).zip(names).fold(Folder::new(), |folder, (lines, name)| folder.with(name, scan(lines).tiff(300)))
}

#[track_caller]
fn assert_outputs(folder: &Folder, names: &[&str]) {
    for (lines, name) in (1..).zip(names) {
        assert_eq!(entities(&folder.read(name)).len(), lines, "{name}");
    }
    assert_eq!(folder.files().iter().filter(|name| name.ends_with(".dxf")).count(), names.len());
}

#[test]
fn a_folder_keeps_its_subfolders_and_only_its_scans() {
    for (arguments, to) in [("in -o out/", "out"), ("in/ -o out --jobs 3", "out"), ("in", "in")] {
        let folder = with_scans(&["in/a.tif", "in/x/a.TIFF", "in/x/y/b.1.tif", "in/.c.tif"]).with("in/notes.txt", "");
        folder.run(arguments).succeeds().says("3 converted, 0 skipped, 0 failed");
        assert_outputs(&folder, &[&format!("{to}/a.dxf"), &format!("{to}/x/a.dxf"), &format!("{to}/x/y/b.1.dxf")]);
    }
}

#[test]
fn a_bad_file_does_not_stop_the_rest_and_a_second_run_does_only_what_is_left() {
    let folder = with_scans(&["in/a.tif", "in/c.tif"]).with("in/b.tif", "II*\0");
    folder
        .run("in -o out/ -j 2")
        .exits(1)
        .says("error: in")
        .says("2 converted, 0 skipped, 1 failed")
        .says("failed: in");
    assert_outputs(&folder, &["out/a.dxf", "out/c.dxf"]);

    let folder = folder.with("in/b.tif", Picture::drawing().tiff(300)).with("out/a.dxf", "edited");
    folder.run("in -o out/").succeeds().says("1 converted, 2 skipped");
    assert_eq!(folder.read("out/a.dxf"), b"edited");
    folder.run("in -o out/ --force").succeeds().says("3 converted, 0 skipped");
    assert_eq!(entities(&folder.read("out/a.dxf")).len(), 1);
}

#[test]
fn wildcards_that_the_shell_left_are_expanded() {
    let folder = with_scans(&["in [1]/a.tif", "in [1]/b2.tif", "in [1]/.c.tif", "in [1]/d.png", "in 1/e.tif"]);
    folder.run("in?[1]/*.tif none/*.tif -o o/").exits(1).says("2 converted").says("none/*.tif: no file matches");
    assert_outputs(&folder, &["o/a.dxf", "o/b2.dxf"]);
    #[cfg(unix)]
    {
        let folder = with_scans(&["a?.tif", "ab.tif"]);
        folder.run("a?.tif").succeeds();
        assert_outputs(&folder, &["a?.dxf"]);
    }
}

#[test]
fn two_inputs_never_share_an_output() {
    for (inputs, arguments, outputs) in [
        (&["a.tif", "a.png", "b.tif"][..], "a.tif a.png b.tif ./b.tif", &["a.tif.dxf", "a.png.dxf", "b.dxf"][..]),
        (&["x/a.tif", "y/a.tif", "y/b.tif"], "x/a.tif y/a.tif y/b.tif -o o/", &["o/x/a.dxf", "o/y/a.dxf", "o/b.dxf"]),
        (&["x/a.tif", "y/b.tif"], "x y -o o/", &["o/x/a.dxf", "o/y/b.dxf"]),
        (&["a.tif", "a.png", "a.tif.tif"], ". -o o/", &["o/a.dxf", "o/a.png.dxf", "o/a.tif.dxf"]),
        (&["x/a.tif", "y/A.tif"], "x/a.tif y/A.tif -o o/", &["o/x/a.dxf", "o/y/A.dxf"]),
        #[cfg(target_os = "linux")]
        (&["a.tif", "A.tif"], "a.tif A.tif -o o/", &["o/a.1.dxf", "o/A.2.dxf"]),
    ] {
        let folder = with_scans(inputs);
        folder.run(arguments).succeeds();
        assert_outputs(&folder, outputs);
    }
}

#[test]
fn an_output_makes_way_for_an_input_of_its_name() {
    let folder = with_scans(&["a.tif", "a.dxf"]);
    let before = folder.read("a.dxf");
    folder.run("a.tif a.dxf --force").succeeds();
    assert_eq!(folder.files(), ["a.dxf", "a.dxf.dxf", "a.tif", "a.tif.dxf"]);
    assert_eq!(folder.read("a.dxf"), before);
}

#[test]
fn json_has_a_line_for_each_scan() {
    let folder = with_scans(&["a.tif", "b.tif"]).with("a.dxf", "");
    let run = folder.run("a.tif b.tif missing.tif --json").exits(1);
    let records: Vec<Value> = run.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let found: Vec<_> = records.iter().map(|one| ["input", "status"].map(|key| one[key].as_str().unwrap())).collect();
    assert_eq!(found, [["a.tif", "skipped"], ["b.tif", "converted"], ["missing.tif", "failed"]]);
    assert!(records[2]["error"].as_str().unwrap().starts_with("missing.tif: "));
}

#[test]
fn what_suits_only_one_scan_is_refused() {
    let folder = with_scans(&["a.tif", "b.tif"]).with("papers/notes.txt", "");
    for arguments in ["-o all.dxf", "-o -", "-", "--preview page.html", "-o papers/notes.txt"] {
        folder.run(&format!("a.tif b.tif {arguments}")).exits(2);
    }
    folder.run("papers").exits(1).says("papers: there are no scans");
    assert_outputs(&folder, &[]);
}

#[test]
fn every_page_goes_to_a_numbered_file_from_a_folder_or_a_pipe() {
    let page = |lines: u32| (0..lines).fold(Picture::blank(99, 99), |sheet, n| sheet.block(9, 9 + 12 * n, 80, 3)).pbm();
    let pages = [1, 2, 3].map(page).concat();
    let folder = Folder::new().with("in/a.pbm", &pages);
    folder.run("in --page all -o out/").succeeds().says("a.pbm, page 2").says("3 converted");
    assert_outputs(&folder, &["out/a-1.dxf", "out/a-2.dxf", "out/a-3.dxf"]);
    let folder = Folder::new();
    folder.pipe("- --page all -o b.dxf -j 2", &pages).succeeds();
    assert_outputs(&folder, &["b-1.dxf", "b-2.dxf", "b-3.dxf"]);
    folder.pipe("- --page all", &pages).exits(2).says("numbered files");
    folder.pipe("binarize - --page all -o -", &pages).exits(2).says("one page");
}
