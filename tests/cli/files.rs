//! Where one result goes, and what a failure leaves behind.

use std::io::{Read, Write};

use crate::support::{Folder, Picture, entities};

fn with_scan() -> Folder {
    Folder::new().with("scan.tif", Picture::drawing().tiff(254))
}

#[test]
fn the_default_output_is_kept_unless_forced_and_a_named_one_is_replaced() {
    let folder = with_scan().with("scan.dxf", "earlier").with("named.dxf", "earlier");
    folder.run("scan.tif").exits(1).says("scan.dxf exists; --force");
    assert_eq!(folder.read("scan.dxf"), b"earlier");
    folder.run("scan.tif --force").succeeds();
    folder.run("scan.tif -o named.dxf").succeeds();
    assert!(!entities(&folder.read("scan.dxf")).is_empty());
    assert_eq!(folder.read("scan.dxf"), folder.read("named.dxf"));
    assert_eq!(folder.files(), ["named.dxf", "scan.dxf", "scan.tif"]);
}

#[test]
fn the_format_follows_the_flags_and_then_the_extension() {
    let folder = with_scan();
    for (arguments, output, mark) in [
        ("-o a.SVG", "a.SVG", "<svg"),
        ("--format geojson", "scan.geojson", "FeatureCollection"),
        ("-o b.svg --format dxf", "b.svg", "AC1015"),
        ("--dxf-version r12", "scan.dxf", "AC1009"),
        ("-o plain", "plain", "AC1015"),
    ] {
        folder.run(&format!("scan.tif {arguments}")).succeeds();
        assert!(String::from_utf8_lossy(&folder.read(output)).contains(mark), "{arguments}");
    }
    folder.run("scan.tif -o a.dwg").exits(2).says("a.dwg").says("geojson");
    folder.run("scan.tif -o a.svg --dxf-version r12").exits(2);
}

#[test]
fn a_bad_input_is_named_and_leaves_earlier_outputs_as_they_were() {
    let tall = Picture::blank(300, 3000).frame(5, 5, 290, 2990, 4);
    let (tiff, pbm) = (tall.tiff(300), tall.pbm());
    for (bytes, cause) in
        [(&tiff[..tiff.len() / 2], "truncated"), (&pbm[..pbm.len() - 9], "truncated"), (b"Dear Sir, ...", "TIFF")]
    {
        let folder = Folder::new().with("bad.tif", bytes).with("out.dxf", "earlier").with("out.html", "earlier");
        for threads in [1, 64] {
            let options = format!("-o out.dxf --preview out.html --threads {threads}");
            folder.run(&format!("bad.tif {options}")).exits(1).says("error: bad.tif: ").says(cause);
            folder.pipe(&format!("- {options}"), bytes).exits(1).says("error: standard input: ").says(cause);
        }
        folder.run("bad.tif").exits(1);
        assert_eq!(folder.files(), ["bad.tif", "out.dxf", "out.html"]);
        assert_eq!([folder.read("out.dxf"), folder.read("out.html")], [b"earlier"; 2]);
    }
    Folder::new().run("missing.tif").exits(1).says("error: missing.tif: ");
}

#[test]
fn an_output_that_cannot_be_written_is_named() {
    let folder = with_scan();
    folder.run("scan.tif -o no/such.dxf").exits(1).says("cannot write no/such.dxf");
    folder.run("scan.tif --preview no/such.html").exits(1).says("cannot write no/such.html");
    #[cfg(target_os = "linux")]
    folder.run("scan.tif -o /dev/full").exits(1).says("cannot write /dev/full");
    assert_eq!(folder.files(), ["scan.tif"]);
}

#[test]
fn an_input_is_never_overwritten() {
    let scan = Picture::drawing().tiff(300);
    let folder = Folder::new().with("scan.dxf", &scan).with("sub/world", "1\n0\n0\n-1\n0\n0\n");
    for arguments in [
        "--force",
        "-o sub/../scan.dxf",
        "--world sub/world -o a.dxf --preview sub/world",
        "--world sub/world -o sub/world",
        "-o both --preview ./both",
    ] {
        folder.run(&format!("scan.dxf {arguments}")).exits(2).says("would overwrite");
    }
    folder.run("--preview scan.dxf other.tif").exits(2).says(".html");
    assert_eq!(folder.files(), ["scan.dxf", "sub/world"]);
    assert_eq!(folder.read("scan.dxf"), scan);
}

#[test]
fn a_file_named_like_a_command_is_given_as_a_path() {
    let folder = Folder::new().with("info", Picture::drawing().tiff(300));
    assert!(folder.run("-q info ./info").succeeds().text().contains("TIFF"));
    folder.run("--dpi 300 info ./info").exits(2).says("./info");
    assert_eq!(folder.files(), ["info"]);
    folder.run("./info").succeeds();
    assert_eq!(folder.files(), ["info", "info.dxf"]);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    // Far more output than a pipe holds.
    let dashes = Picture::blank(1500, 1500).paint(|x, y| x % 30.0 < 18.0 && y % 12.0 < 3.0);
    let folder = Folder::new().with("scan.tif", dashes.tiff(300));
    for threads in [1, 64] {
        let mut child = folder.command(&format!("scan.tif -o - --plain --threads {threads}")).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), String::from_utf8_lossy(&output.stderr)), (Some(0), "".into()));
    }
}

#[test]
fn a_failure_to_write_does_not_wait_for_a_silent_input() {
    let (folder, scan) = (Folder::new(), Picture::blank(64, 4000).block(20, 0, 4, 4000).pbm());
    let mut child = folder.command("- --dpi 300").spawn().unwrap();
    drop(child.stdout.take());
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(&scan[..scan.len() / 2]).unwrap();
    assert!(child.wait().unwrap().success());
}

#[cfg(unix)]
#[test]
fn links_and_permissions_outlive_the_replacing_of_a_file() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = with_scan().with("store/old.dxf", "earlier");
    let mode = |name: &str| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    fs::set_permissions(folder.path("store/old.dxf"), fs::Permissions::from_mode(0o604)).unwrap();
    for name in ["old.dxf", "new.dxf"] {
        symlink(format!("store/{name}"), folder.path(name)).unwrap();
        folder.run(&format!("scan.tif -o {name}")).succeeds();
        assert!(folder.path(name).is_symlink());
        assert!(!entities(&folder.read(&format!("store/{name}"))).is_empty());
    }
    assert_eq!([mode("old.dxf"), mode("new.dxf")], [0o604, mode("scan.tif")]);

    symlink("scan.tif", folder.path("trap.dxf")).unwrap();
    folder.run("scan.tif -o trap.dxf").exits(2);
}
