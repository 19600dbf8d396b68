//! Parcels, inks, crops, transforms and text.

use dxf::entities::EntityType;
use serde_json::Value;

use crate::support::{Folder, Picture, assert_near, entities, extent, trace};

const CONTOURS: &[u8] = include_bytes!("../../samples/contours.png");
const PARCELS: &[u8] = include_bytes!("../../samples/parcels.tif");
const BRACKET: &[u8] = include_bytes!("../../samples/bracket.tif");

/// The properties of the features of one table.
fn table(scan: &[u8], arguments: &str, name: &str) -> Vec<Value> {
    let run = Folder::new().pipe(&format!("- --format geojson {arguments}"), scan).succeeds();
    let all: Value = serde_json::from_slice(&run.stdout).unwrap();
    all["features"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["properties"].clone())
        .filter(|it| it["layer"] == name)
        .collect()
}

/// Plots of 100 and of 200 px by 200.
fn plots() -> Picture {
    Picture::blank(400, 300).frame(50, 50, 303, 203, 3).block(150, 50, 3, 203)
}

#[test]
fn min_parcel_leaves_faces_out_and_the_summary_counts_them() {
    let run = |flags: &str| Folder::new().pipe(&format!("- --preset parcels {flags}"), &plots().tiff(300)).succeeds();
    run("").says("2 parcels; ink");
    run("--min-parcel 160px").says("1 parcel; 1 face left out");
}

#[test]
fn a_boundary_closes_where_it_is_heavy_or_under_a_corner_mark() {
    let heavy = plots().block(138, 120, 27, 133);
    let marked = plots().paint(|x, y| (x - 151.5).hypot(y - 51.5) < 13.0).circle([351.5, 251.5], 9.0, 2.0);
    for picture in [heavy, marked] {
        let mut areas = Vec::from_iter(
            table(&picture.tiff(300), "--preset parcels --units px", "parcels")
                .iter()
                .map(|it| it["area"].as_f64().unwrap()),
        );
        areas.sort_by(f64::total_cmp);
        assert_near(areas.try_into().unwrap(), [20_000.0, 40_000.0], 1700.0);
    }
}

#[test]
fn a_wash_is_the_colour_of_its_parcel() {
    let mut scan = b"P6 400 300 255\n".to_vec();
    for (x, y) in (0..300).flat_map(|y| (0..400).map(move |x| (x, y))) {
        scan.extend(match (x, y) {
            (53..150, 53..250) => [240, 190, 200],
            (153..350, 53..250) => [250, 248, 240],
            (50..353, 50..253) => [30; 3],
            _ => [250, 248, 240],
        });
    }
    for inks in ["", "--color auto"] {
        let mut colors = Vec::from_iter(
            table(&scan, &format!("--preset parcels {inks}"), "parcels").iter().map(|it| it["color"].to_string()),
        );
        colors.sort();
        assert_eq!(colors, ["\"#f0bec8\"", "null"], "{inks}");
    }
}

#[test]
fn each_ink_has_its_layers_its_colour_and_its_picture() {
    let folder = Folder::new().with("map.png", CONTOURS);
    let listed: Value = serde_json::from_slice(&folder.run("info map.png --inks --json").succeeds().stdout).unwrap();
    let of_inks =
        |key: &str| Vec::from_iter(listed["inks"].as_array().unwrap().iter().map(|it| it[key].as_str().unwrap()));
    assert_eq!(of_inks("name"), ["black", "brown", "blue"]);

    for flags in ["", "--deskew"] {
        let drawn =
            entities(&folder.pipe(&format!("- --preset contours --color auto {flags}"), CONTOURS).succeeds().stdout);
        let count = |layer: &str| drawn.iter().filter(|it| it.common.layer == layer).count();
        assert!(
            count("LINES_BLUE") == 1 && count("LINES_BLACK") == 1 && count("LINES_BROWN") > 15 && count("LINES") == 0
        );
    }
    let lines = table(CONTOURS, "--preset contours --color auto", "lines");
    assert!(of_inks("color").iter().all(|color| lines.iter().any(|line| line["color"] == *color)));

    folder.run("binarize map.png --color water=#2d7dc8 --color #a5642d -o ink.png").succeeds();
    assert_eq!(folder.files(), ["ink-brown.png", "ink-water.png", "map.png"]);
    folder.run("map.png --color auto --color #a5642d").exits(2).says("no other --color");
    folder.run("map.png --color a\"b=#a5642d").exits(2).says("name");
    folder.pipe("- --color auto", &plots().tiff(300)).succeeds().says("taken for black");
}

#[test]
fn what_a_crop_leaves_keeps_its_place() {
    let polygon =
        r#"{"type":"Feature","geometry":{"type":"Polygon","coordinates":[[[100,-50],[900,-50],[900,200],[100,200]]]}}"#;
    let folder =
        Folder::new().with("part.geojson", polygon).with("none.geojson", "[]").with("scan.tif", plots().tiff(254));
    for crop in ["100,100,300,200", "10,10,30,20mm", "part.geojson"] {
        let drawn = entities(&folder.run(&format!("scan.tif --units px -o - --crop {crop}")).succeeds().stdout);
        assert_near(extent(&drawn), [101.0, 48.5, 351.5, 199.0], 1.1);
    }
    assert_eq!(
        trace(&plots(), "--preset parcels --crop 100,100,300,200")
            .iter()
            .filter(|it| it.common.layer == "PARCELS")
            .count(),
        3
    );
    folder.run("scan.tif --crop 500,0,10,10").exits(2).says("leaves nothing");
    folder.run("scan.tif --crop none.geojson").exits(2).says("none.geojson: the file has no polygon");
}

#[test]
fn a_transform_with_too_few_points_is_an_error_and_one_with_none_a_warning() {
    let folder = Folder::new().with("scan.tif", plots().tiff(300)).with("two.csv", "0,0,1000,900\n400,0,1800,900");
    let drawn = entities(&folder.run("scan.tif --gcp two.csv --transform helmert -o -").succeeds().stdout);
    assert_near(extent(&drawn), [1103.0, 397.0, 1703.0, 797.0], 0.5);
    folder.run("scan.tif --gcp two.csv --transform poly2").exits(1).says("at least 6 control points, and there are 2");
    folder.run("scan.tif --transform tps -o -").succeeds().says("no control points");
}

#[test]
fn parcels_get_the_numbers_that_stand_in_them() {
    let parcels = table(PARCELS, "--preset parcels --text", "parcels");
    let mut labels = Vec::from_iter(parcels.iter().filter_map(|it| it["label"].as_str()));
    labels.sort_unstable();
    assert_eq!(labels, Vec::from_iter((101..=126).map(|number| number.to_string())));
}

#[test]
fn what_is_read_is_text_over_lettering_that_is_switched_off() {
    let run = |flags: &str| Folder::new().pipe(&format!("- {flags}"), BRACKET).succeeds().stdout;
    let (bytes, unread) = (run("--text --threads 1"), entities(&run("")));
    assert!(bytes == run("--text --threads 5"));
    let drawing = dxf::Drawing::load(&mut &bytes[..]).unwrap();
    assert!(drawing.layers().any(|layer| layer.name == "LETTERING_READ" && !layer.is_layer_on));
    let texts =
        drawing.entities().filter_map(|it| if let EntityType::Text(text) = &it.specific { Some(text) } else { None });
    let texts = Vec::from_iter(texts);
    assert!(texts.iter().any(|text| text.value == "BRACKET") && texts.iter().any(|text| text.value.starts_with("%%c")));
    assert!(texts.iter().any(|text| text.rotation == 90.0));
    assert_eq!(drawing.entities().count(), unread.len() + texts.len());
}

#[test]
fn a_file_that_is_no_model_is_refused_by_name() {
    let folder = Folder::new().with("scan.tif", BRACKET).with("model.onnx", PARCELS);
    folder.run("scan.tif --text-model model.onnx").exits(2).says("model.onnx: this is no PP-OCR recognition model");
    folder.run("scan.tif --text --plain").exits(2).says("--plain");
}
