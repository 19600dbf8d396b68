//! What a page of a PDF shows, and where.

use super::*;
use crate::ErrorKind;
use crate::geometry::{Point, Px};

/// Four by two pixels: `#.#.` over `..##`.
const IMAGE: &str = "BI /W 4 /H 2 /BPC 1 /CS /G /F /AHx ID 50 C0> EI";

/// One page of 4 by 2 points, unless `entries` say otherwise. It has no index, which the parser rebuilds.
fn pdf(entries: &str, content: &str) -> Vec<u8> {
    let objects = [
        "<</Type/Catalog/Pages 2 0 R>>".to_owned(),
        "<</Type/Pages/Kids[3 0 R]/Count 1/MediaBox[0 0 4 2]>>".to_owned(),
        format!("<</Type/Page/Parent 2 0 R/Contents 4 0 R {entries}>>"),
        format!("<</Length {}>>stream\n{content}\nendstream", content.len()),
    ];
    let body: String =
        (1..).zip(objects).map(|(number, object)| format!("{number} 0 obj\n{object}\nendobj\n")).collect();
    format!("%PDF-1.4\n{body}trailer<</Root 1 0 R>>\n%%EOF\n").into_bytes()
}

fn placed(matrix: &str, image: &str) -> String {
    format!("q {matrix} cm {image} Q ")
}

#[track_caller]
fn assert_shows(entries: &str, content: &str, expected: &str) -> Outcome {
    let outcome = read(&pdf(entries, content)).unwrap();
    assert_eq!(outcome.picture, Picture::parse(expected));
    outcome
}

#[test]
fn the_pixels_stay_as_stored_and_the_page_says_where_they_lie() {
    let in_points = |entries: &str, matrix: &str| {
        let place = assert_shows(entries, &placed(matrix, IMAGE), "#.#. ..##").header.place.unwrap();
        let Point { x, y, .. } = place.to_paper.apply(Px::new(1.0, 0.0));
        [x, y, place.size_mm[0], place.size_mm[1]].map(|mm| (mm * 72.0 / 25.4).round())
    };
    assert_eq!(in_points("", "4 0 0 2 0 0"), [1.0, 2.0, 4.0, 2.0]);
    assert_eq!(in_points("", "4 0 0 -2 0 2"), [1.0, 0.0, 4.0, 2.0]);
    assert_eq!(in_points("/Rotate 90", "4 0 0 2 0 0"), [2.0, 3.0, 2.0, 4.0]);
    assert_eq!(in_points("/UserUnit 10", "4 0 0 2 0 0"), [10.0, 20.0, 40.0, 20.0]);
    assert_eq!(in_points("/MediaBox[-5 -5 20 20]/CropBox[1 2 11 12]", "0 4 -2 0 6 3"), [3.0, 2.0, 10.0, 10.0]);
}

#[test]
fn what_is_cropped_or_clipped_does_not_show() {
    assert_shows("/CropBox[2 0 4 1]", &placed("4 0 0 2 0 0", IMAGE), "##");
    assert_shows("", &format!("0 1 3 1 re W n {}", placed("4 0 0 2 0 0", IMAGE)), "#.#");
}

#[test]
fn strips_are_one_picture_in_any_order() {
    let strips = placed("4 0 0 2 0 0", IMAGE) + &placed("4 0 0 2.02 0 4.99", IMAGE) + &placed("4 0 0 2 1 7", IMAGE);
    assert_shows("/MediaBox[0 0 5 9]", &strips, ".#.#. ...## #.#.. ..##. ..... ..... ..... #.#.. ..##.");
}

#[test]
fn layers_are_painted_in_order_on_the_finest_grid() {
    let ground = placed("4 0 0 2 0 0", "BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID 20> EI");
    let stencil = placed("4 0 0 2 0 0", &IMAGE.replace("/BPC 1 /CS /G", "/IM true"));
    assert_shows("", &format!("{ground} 1 g {stencil}"), ".#.# ##..");
    assert_shows("", &format!("{stencil} 1 g 2 0 2 1 re f"), "#.#. ....");
    assert_shows("", &stencil.replace("/IM true", "/IM true /D [1 0]"), ".#.# ##..");
}

#[test]
fn hidden_text_is_ignored_and_other_marks_get_a_warning() {
    let (image, text) = (placed("4 0 0 2 0 0", IMAGE), "BT (word) Tj ET");
    for content in [format!("{image} 3 Tr {text}"), format!("{text} {image}")] {
        assert_eq!(assert_shows("", &content, "#.#. ..##").warnings, "");
    }
    assert!(assert_shows("", &format!("{image} {text}"), "#.#. ..##").warnings.contains("left out"));
}

#[test]
fn a_page_that_is_no_scan_gives_the_command_that_helps() {
    let logo = placed("0.4 0 0 0.2 0 0", IMAGE);
    for (content, said) in
        [("", "no image"), ("0 0 m 4 2 l S", "vectors"), (&format!("{logo} 0 0 m 4 2 l S"), "vectors")]
    {
        let error = read(&pdf("", content)).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Unsupported
                && [said, "pdftoppm"].iter().all(|it| error.to_string().contains(it))
        );
    }
    assert!(read(&pdf("", "/Im1 Do")).unwrap_err().to_string().contains("Im1 is missing"));
}
