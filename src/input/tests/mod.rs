//! Tests of the readers, on `tests/fixtures` and on files put together here.

mod crafted;
mod damage;
#[cfg(feature = "pdf")]
mod pdf;
mod tiff;

use std::io::{self, Read, Write};
use std::ops::ControlFlow;

use super::{Header, Input};
use crate::error::Result;
use crate::ink::{Invert, Threshold};
use crate::pipeline::fuzzing::assert_is_a_row;
use crate::pipeline::{ReadOptions, ReadReport};
use crate::raster::bits;
use crate::raster::picture::Picture;
use crate::warnings::Warnings;

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) header: Header,
    pub(crate) picture: Picture,
    pub(crate) report: ReadReport,
    pub(crate) warnings: String,
}

pub(crate) fn read_input(input: Input, options: &ReadOptions) -> Result<Outcome> {
    let warnings = Warnings::default();
    let scan = input.read_header(options, &warnings)?;
    let header = scan.header().clone();
    let mut picture = Picture { width: header.width, rows: vec![] };
    let report = scan.read_rows(&mut |changes| {
        assert_is_a_row(changes, header.width);
        picture.rows.push(vec![0; bits::words_for(header.width)]);
        bits::from_runs(changes, picture.rows.last_mut().unwrap());
        ControlFlow::Continue(())
    })?;
    assert_eq!(picture.height(), header.height);
    Ok(Outcome { header, picture, report, warnings: warnings.to_vec().join("\n") })
}

pub(crate) fn piped(bytes: &[u8]) -> Input {
    Input::from_reader(io::Cursor::new(bytes.to_vec()), "pipe")
}

fn on_disk(bytes: &[u8], options: &ReadOptions) -> Result<Outcome> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    read_input(Input::open(file.path())?, options)
}

/// With dark as ink and a fixed threshold, so that what comes out is what the decoder gave.
fn plainly() -> ReadOptions {
    ReadOptions { threshold: Threshold::Level(128), invert: Invert::No, ..ReadOptions::default() }
}

fn salvaging() -> ReadOptions {
    ReadOptions { salvage: true, ..plainly() }
}

fn read(bytes: &[u8]) -> Result<Outcome> {
    read_input(piped(bytes), &plainly())
}

/// Gives a few bytes at a time, as a slow pipe does.
struct Trickle(io::Cursor<Vec<u8>>, fastrand::Rng);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.1.usize(1..8).min(buffer.len());
        self.0.read(&mut buffer[..count])
    }
}

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{FIXTURES}/{name}")).unwrap()
}

/// One picture in every encoding that this build reads.
fn fixtures() -> Vec<(String, Vec<u8>)> {
    let names = std::fs::read_dir(FIXTURES).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let is_built = |name: &String| {
        let optional = [
            (cfg!(feature = "gif"), "gif"),
            (cfg!(feature = "jpeg"), "jpeg"),
            (cfg!(feature = "jpeg"), "jpg"),
            (cfg!(feature = "jpeg2000"), "jp2"),
            (cfg!(feature = "lzma"), "lzma"),
            (cfg!(feature = "pdf"), "pdf"),
            (cfg!(feature = "webp"), "webp"),
            (cfg!(feature = "zstd"), "zstd"),
        ];
        optional.iter().all(|(is_on, part)| *is_on || !name.contains(part))
    };
    let mut names: Vec<String> = names.filter(is_built).collect();
    names.sort();
    assert!(names.len() > 60);
    names.into_iter().map(|name| (name.clone(), fixture(&name))).collect()
}

/// That picture, without the help of any reader.
fn drawing() -> Picture {
    let bytes = fixture("plain.pbm");
    let pixels = bytes.strip_prefix(b"P4\n70 36\n").unwrap();
    Picture::from_fn(70, 36, |x, y| pixels[(y * 9 + x / 8) as usize] << (x % 8) >= 128)
}

#[test]
fn every_encoding_gives_the_same_picture_from_a_file_and_from_a_slow_pipe() {
    for (name, bytes) in fixtures() {
        let options = if name.starts_with("lossy") { plainly() } else { ReadOptions::default() };
        let slow = Input::from_reader(Trickle(io::Cursor::new(bytes), fastrand::Rng::with_seed(1)), "pipe");
        for input in [Input::open(format!("{FIXTURES}/{name}")).unwrap(), slow] {
            let outcome = read_input(input, &options).unwrap_or_else(|error| panic!("{name}: {error}"));
            assert_eq!(outcome.picture, drawing(), "{name}");
            assert_eq!((outcome.warnings.as_str(), outcome.report.rows_read), ("", 36), "{name}");
        }
    }
}

#[test]
fn metric_resolutions_come_back_as_the_whole_dpi_that_was_meant() {
    for name in ["rgb.tif", "rgb.png", "bilevel.bmp", "g4.cals", "rgb.dcx"] {
        assert_eq!(read(&fixture(name)).unwrap().header.dpi, Some([300.0; 2]), "{name}");
    }
    assert_eq!(read(&fixture("plain.pbm")).unwrap().header.dpi, None);
}

#[test]
fn reading_stops_when_no_more_rows_are_wanted() {
    for (name, bytes) in fixtures() {
        let mut rows = 0;
        let scan = piped(&bytes).read_header(&salvaging(), &Warnings::default()).unwrap();
        scan.read_rows(&mut |_| {
            rows += 1;
            if rows < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })
        .unwrap();
        assert_eq!(rows, 3, "{name}");
    }
}

#[test]
fn a_failing_pipe_is_not_blamed_on_the_file_nor_salvaged() {
    struct Failing;
    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::TimedOut.into())
        }
    }
    for (name, mut bytes) in fixtures() {
        bytes.truncate(bytes.len() / 2);
        let error = read_input(Input::from_reader(io::Cursor::new(bytes).chain(Failing), "pipe"), &salvaging());
        assert_eq!(error.err().and_then(|error| error.io_kind()), Some(io::ErrorKind::TimedOut), "{name}");
    }
}

#[cfg(not(feature = "jpeg"))]
#[test]
fn a_build_without_jpeg_says_so() {
    for name in ["lossy-grey.jpg", "lossy-jpeg-strips.tif"] {
        assert!(read(&fixture(name)).unwrap_err().to_string().contains("feature `jpeg`"));
    }
}
