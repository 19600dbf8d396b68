//! What a page of a PDF shows, and where.

use super::*;
use crate::ErrorKind;
use crate::geometry::{Point, Px};

/// Four by two pixels: `#.#.` over `..##`.
const IMAGE: &str = "BI /W 4 /H 2 /BPC 1 /CS /G /F /AHx ID 50 C0> EI";

/// One page of 4 by 2 points, unless `entries` say otherwise. It has no index, which the parser rebuilds.
fn pdf(entries: &str, content: &str) -> Vec<u8> {
    with_objects(entries, content, &[])
}

/// The objects are numbered from 5, and the first is a layer that is off.
fn with_objects(entries: &str, content: &str, more: &[String]) -> Vec<u8> {
    let objects = [
        "<</Type/Catalog/Pages 2 0 R/OCProperties<</D<</OFF[5 0 R]>>>>>>".to_owned(),
        "<</Type/Pages/Kids[3 0 R]/Count 1/MediaBox[0 0 4 2]>>".to_owned(),
        format!("<</Type/Page/Parent 2 0 R/Contents 4 0 R {entries}>>"),
        stream("", content),
    ];
    let numbered = (1..).zip(objects.iter().chain(more));
    let body: String = numbered.map(|(number, object)| format!("{number} 0 obj\n{object}\nendobj\n")).collect();
    format!("%PDF-1.4\n{body}trailer<</Root 1 0 R>>\n%%EOF\n").into_bytes()
}

fn stream(entries: &str, content: &str) -> String {
    format!("<<{entries}/Length {}>>stream\n{content}\nendstream", content.len())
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
fn the_main_image_sets_the_grid_and_a_finer_stamp_is_averaged() {
    let stamp = placed("1 0 0 1 0 0", "BI /W 2 /H 2 /BPC 8 /CS /G /F /AHx ID 000000FF> EI");
    assert_shows("", &(placed("4 0 0 2 0 0", IMAGE) + &stamp), "#.#. #.##");
}

#[test]
fn text_that_is_invisible_or_beneath_the_scan_leaves_it_streaming() {
    let (image, text) = (placed("4 0 0 2 0 0", IMAGE), "BT /F 1 Tf 1 0.5 Td (word) Tj ET");
    for page in ["", "/MediaBox[0 0 40 20]"] {
        for content in [format!("{image} 3 Tr {text}"), format!("{text} {image}")] {
            let outcome = assert_shows(page, &content, "#.#. ..##");
            assert!(outcome.warnings.is_empty() && !outcome.header.encoding.contains("rendered"), "{outcome:?}");
        }
    }
}

/// Renders a page with a pixel for each point. `/X` and `/P` name its last object.
fn rendered(resources: &str, content: &str, objects: &[String]) -> Result<Outcome> {
    let last = 4 + objects.len();
    let entries = format!("/Resources<</XObject<</X {last} 0 R>>/Pattern<</P {last} 0 R>>{resources}>>");
    read_input(piped(&with_objects(&entries, content, objects)), &ReadOptions { dpi: Some(72.0), ..plainly() })
}

#[test]
fn what_is_more_than_a_scan_is_rendered() {
    let (image, all) = (placed("4 0 0 2 0 0", IMAGE), "0 0 4 2 re f");
    let form = |content: &str| stream("/Subtype/Form/BBox[0 0 4 2]/Group<</S/Transparency/CS/DeviceGray>>", content);
    let state = |settings: &str| format!("/ExtGState<</G<<{settings}>>>>");
    let tile = stream("/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 2 2]/XStep 2/YStep 2", "0 0 1 2 re f");
    let ramp = "/ColorSpace/DeviceGray/Coords[0 0 4 0]/Function<</FunctionType 2/Domain[0 1]/C0[0]/C1[1]/N 1>>";
    let cream = "[/Separation/Cream/DeviceGray<</FunctionType 2/Domain[0 1]/C0[1]/C1[0.9]/N 1>>]";
    let inverse = "<</FunctionType 2/Domain[0 1]/C0[1]/C1[0]/N 1>>";
    for (resources, content, object, expected) in [
        (String::new(), format!("{all} 1 G 2 w 1 0 m 1 2 l S"), None, "..## ..##"),
        (String::new(), "-4000000000 -4000000000 4000000001 8000000000 re f".to_owned(), None, "#... #..."),
        (String::new(), format!("0 0 4 2 re 2 0 1 2 re W* n {image}"), None, "#... ...#"),
        (state("/BM/Difference"), format!("{image} /G gs 1 g {all}"), None, ".#.# ##.."),
        (state("/BM[/Multiply/Normal]"), format!("{image} /G gs 0.9 g {all}"), None, "#.#. ..##"),
        (state("/ca 0.3"), format!("{image} /G gs /X Do"), Some(form(&format!("1 g {all} {all} {all}"))), "#.#. ..##"),
        (state("/SMask<</S/Luminosity/G 5 0 R>>"), format!("/G gs {all}"), Some(form("1 g 0 1 3 1 re f")), "###. ...."),
        (state(&format!("/TR{inverse}")), format!("/G gs {image}"), None, ".#.# ##.."),
        (String::new(), format!("/Pattern cs /P scn {all}"), Some(tile), "#.#. #.#."),
        (format!("/Shading<</S<</ShadingType 2{ramp}>>>>"), "/S sh".to_owned(), None, "##.. ##.."),
        (format!("/ColorSpace<</C{cream}>>"), format!("{image} /C cs 1 scn 0 1 4 1 re f"), None, ".... ..##"),
        (
            "/Properties<</L 5 0 R>>".to_owned(),
            format!("{image} /OC/L BDC {all} EMC"),
            Some("<</Type/OCG>>".to_owned()),
            "#.#. ..##",
        ),
    ] {
        let outcome = rendered(&resources, &content, object.as_slice()).unwrap();
        assert_eq!(outcome.picture, Picture::parse(expected), "{resources} {content}");
    }
}

#[test]
fn annotations_show_unless_they_are_hidden() {
    let stamp = [stream("/Subtype/Form/BBox[0 0 1 1]", "0 0 1 1 re f")];
    for (entries, expected, said) in
        [("/AP<</N 5 0 R>>", "#.#. ####", ""), ("/AP<</N 5 0 R>>/F 2", "#.#. ..##", ""), ("", "#.#. ..##", "left out")]
    {
        let page = format!("/Annots[<</Subtype/Stamp/Rect[0 0 2 1]{entries}>>]");
        let file = with_objects(&page, &placed("4 0 0 2 0 0", IMAGE), &stamp);
        let outcome = read_input(piped(&file), &ReadOptions { dpi: Some(72.0), ..plainly() }).unwrap();
        assert!(outcome.picture == Picture::parse(expected) && outcome.warnings.contains(said), "{outcome:?}");
    }
}

#[test]
fn a_page_of_vectors_says_so_and_is_as_fine_as_is_asked() {
    let page = |content: &str| pdf("/MediaBox[0 0 72 36]", content);
    let logo = placed("4 0 0 2 0 0", IMAGE) + "0 0 m 72 36 l S";
    for (content, dpi, width, said) in
        [("", None, 400, "blank"), ("0 0 m 72 36 l S", None, 400, "400 dpi"), (&logo, Some(150.0), 150, "150 dpi")]
    {
        let outcome = read_input(piped(&page(content)), &ReadOptions { dpi, ..plainly() }).unwrap();
        assert!(outcome.header.width == width && outcome.warnings.contains(said), "{}", outcome.warnings);
        assert_eq!(outcome.header.dpi, Some([f64::from(width); 2]));
    }
}

#[test]
fn a_page_that_is_damaged_or_endless_is_refused() {
    assert!(read(&pdf("", "0 0 m 4 2 l S /Im1 Do")).unwrap_err().to_string().contains("Im1 is missing"));
    assert_eq!(rendered("", "4000000000 w 0 0 m 4 2 l S", &[]).unwrap_err().kind(), ErrorKind::Limit);
    let error = rendered("", &"0 0 m 4 0 l 2 2 l W n ".repeat(200), &[]).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("deep"), "{error}");
}
