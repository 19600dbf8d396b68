use std::io::{self, Cursor};
use std::num::NonZeroUsize;

use super::*;
use crate::{ErrorKind, Format, Mode, Preset, Shape};

const SAMPLE: &[u8] = include_bytes!("../../samples/bracket.tif");

fn sample() -> Input {
    Input::from_reader(Cursor::new(SAMPLE), "sample")
}

pub(super) fn sample_settings() -> Settings {
    let (options, warnings) = (Options::default(), Warnings::default());
    let scan = sample().read_header(&options.for_reading(), &warnings).unwrap();
    Settings::resolve(&options, scan.header(), &warnings).unwrap()
}

fn dxf(options: &Options) -> Vec<u8> {
    let mut bytes = vec![];
    let summary = convert(sample(), options, &mut *Format::Dxf.writer(&mut bytes).unwrap()).unwrap();
    assert!(summary.counts.areas > 0);
    bytes
}

#[test]
fn the_bytes_do_not_depend_on_threads_or_batches() {
    let settings = [
        (Preset::Drawing, Mode::Centerline),
        (Preset::Parcels, Mode::Centerline),
        (Preset::Contours, Mode::Centerline),
        (Preset::Drawing, Mode::Outline),
    ];
    for (preset, mode) in settings {
        // Narrow enough that arrowheads are areas, so that rings and strokes have to be put in one order.
        let options = Options { preset, mode, max_width: Some(crate::Length::Px(8.0)), ..Options::default() };
        let expected = dxf(&options);
        for (threads, batch_rows) in [(1, 1), (2, 7), (3, 100_000), (64, 1)] {
            let other = Options { threads: NonZeroUsize::new(threads), batch_rows, ..options.clone() };
            assert!(dxf(&other) == expected, "{preset} {mode}, {threads} threads, {batch_rows} rows");
        }
    }
}

#[cfg(all(feature = "text", feature = "gpkg"))]
#[test]
fn what_is_read_stays_text_in_every_format() {
    const SAID: &str = "</text>&\"'); DROP TABLE text;--\\P%%u^J";
    struct Dictating<'a>(Box<dyn Sink + 'a>);
    impl Sink for Dictating<'_> {
        fn accepts(&self) -> Accepts {
            self.0.accepts()
        }
        fn begin(&mut self, sheet: &crate::Sheet) -> io::Result<()> {
            self.0.begin(sheet)
        }
        fn shape(&mut self, shape: Shape<'_>) -> io::Result<()> {
            let Shape::Text(text) = shape else { return Ok(()) };
            self.0.shape(Shape::Text(&crate::Text { string: SAID.into(), ..text.clone() }))
        }
        fn finish(&mut self) -> io::Result<()> {
            self.0.finish()
        }
    }
    // The title block is enough, and quick to read.
    let options = Options { text: true, crop: "110,115,100,33mm".parse().ok(), ..Options::default() };
    let [svg, json, dxf, gpkg] = [Format::Svg, Format::GeoJson, Format::Dxf, Format::GeoPackage].map(|format| {
        let mut bytes = vec![];
        convert(sample(), &options, &mut Dictating(format.writer(&mut bytes).unwrap())).unwrap();
        bytes
    });
    let svg = roxmltree::Document::parse(str::from_utf8(&svg).unwrap()).unwrap();
    assert_eq!(svg.descendants().find(|it| it.has_tag_name("text")).unwrap().text(), Some(SAID));
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&json).unwrap()["features"][0]["properties"]["text"], SAID);
    assert!(str::from_utf8(&dxf).unwrap().contains("--\\U+005CP%%%%%%u^ J\n"));
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, gpkg).unwrap();
    let stored = rusqlite::Connection::open(&file)
        .unwrap()
        .query_row("SELECT text FROM text", [], |row| row.get::<_, String>(0));
    assert_eq!(stored.unwrap(), SAID);
}

#[test]
fn nor_do_they_on_a_crowded_sheet() {
    let mut random = fastrand::Rng::with_seed(1);
    // Noise that thickens and thins down the sheet, so that batches, bands and lags all change their size.
    let pixels = (0..128 * 400).map(|at| (0..=at / 6400 % 4).fold(255, |byte, _| byte & random.u8(..)));
    let pbm: Vec<u8> = b"P4 1024 400\n".iter().copied().chain(pixels).collect();
    let convert_with = |threads, batch_rows| {
        let (invert, threads) = (crate::Invert::No, NonZeroUsize::new(threads));
        let (input, mut bytes) = (Input::from_reader(Cursor::new(pbm.clone()), "noise"), vec![]);
        let options =
            Options { invert, threads, batch_rows, despeckle: Some(crate::Length::Px(0.0)), ..Options::default() };
        convert(input, &options, &mut *Format::Dxf.writer(&mut bytes).unwrap()).unwrap();
        bytes
    };
    let expected = convert_with(1, 1000);
    assert!(expected.len() > 300_000, "{}", expected.len());
    assert!(convert_with(2, 3) == expected && convert_with(5, 32) == expected);
}

struct Failing(fn() -> io::Result<()>);

impl Sink for Failing {
    fn shape(&mut self, _: Shape<'_>) -> io::Result<()> {
        self.0()
    }
}

#[test]
fn an_error_or_a_panic_stops_the_run_and_is_reported() {
    for threads in [1, 2, 64] {
        let options = Options { threads: NonZeroUsize::new(threads), batch_rows: 1, ..Options::default() };
        let failed = convert(sample(), &options, &mut Failing(|| Err(io::ErrorKind::StorageFull.into())));
        assert_eq!(failed.unwrap_err().io_kind(), Some(io::ErrorKind::StorageFull));
        let panicked = convert(sample(), &options, &mut Failing(|| panic!("on purpose"))).unwrap_err();
        assert!(panicked.kind() == ErrorKind::Internal && panicked.to_string().contains("on purpose"));
    }
}
