//! The formats besides DXF, and the place of the result on the map.

use serde_json::Value;

use crate::support::{Folder, Picture, assert_near, entities, extent};

/// At 254 dpi: a line from (2, 18) to (12, 18) mm, and a circle of radius 5 mm round (10, 8).
fn sheet() -> Picture {
    Picture::blank(200, 200).block(20, 18, 100, 4).circle([100.0, 120.0], 50.0, 4.0)
}

fn written(picture: &Picture, arguments: &str) -> Vec<u8> {
    Folder::new().pipe(&format!("- {arguments}"), &picture.tiff(254)).succeeds().stdout
}

fn features(geojson: &[u8], layer: &str) -> Vec<Value> {
    let all: Value = serde_json::from_slice(geojson).unwrap();
    all["features"].as_array().unwrap().iter().filter(|it| it["properties"]["layer"] == layer).cloned().collect()
}

#[test]
fn dxb_has_exactly_the_bytes_of_its_layout() {
    let numbers =
        |kind: u8, numbers: &[f64]| [vec![kind], numbers.iter().flat_map(|it| it.to_le_bytes()).collect()].concat();
    let bar = Picture::blank(100, 100).block(10, 20, 60, 40);
    let mut expected = b"AutoCAD DXB 1.0\r\n\x1a\0\x87\x01\0\x81AREAS\0\x13\x01\0".to_vec();
    [[70.0, 40.0], [70.0, 80.0], [10.0, 80.0], [10.0, 40.0]].iter().for_each(|at| expected.extend(numbers(20, at)));
    expected.extend([17, 0]);
    assert_eq!(written(&bar, "--format dxb --units px"), expected);

    let bytes = written(&Picture::blank(200, 200).circle([100.0, 120.0], 50.0, 4.0), "--format dxb --scale 1:2");
    assert_eq!((&bytes[22..30], bytes.len()), (&b"\x81LINES\0\x03"[..], 30 + 3 * 8 + 1));
    let number = |index: usize| f64::from_le_bytes(bytes[30 + 8 * index..][..8].try_into().unwrap());
    assert_near([0, 1, 2].map(number), [20.0, 16.0, 10.0], 0.02);
}

#[test]
fn iges_has_eighty_columns_and_true_counts() {
    let text = String::from_utf8(written(&sheet(), "--format igs")).unwrap();
    let mut counts = [0; 5];
    for line in text.lines() {
        let section = "SGDPT".find(&line[72..73]).unwrap();
        counts[section] += 1;
        assert!(counts[section + 1..].iter().all(|&later| later == 0));
        assert_eq!((line.len(), line[73..].trim().parse()), (80, Ok(counts[section])));
    }
    let [start, global, directory, parameters, _] = counts;
    assert!(text.lines().last().unwrap().starts_with(&format!("S{start:7}G{global:7}D{directory:7}P{parameters:7}")));
    assert!(
        directory == 4 && text.contains("\n110,2.0,18.0,0.0,12.0,18.0,0.0;") && text.contains("\n100,0.0,"),
        "{text}"
    );
}

#[test]
fn svg_is_at_true_size_with_stroke_widths() {
    let text = String::from_utf8(written(&sheet(), "--format svg")).unwrap();
    assert!(text.contains(r#"width="20.0mm" height="20.0mm" viewBox="0 0 20.0 20.0""#), "{text}");
    assert!(text.contains(r#"<path d="M2.0 2.0L12.0 2.0" stroke-width="0.4""#) && text.contains("<circle"), "{text}");
}

#[test]
fn parcels_leave_out_lettering_and_dangles_but_keep_enclaves() {
    let map = Picture::blank(900, 500).frame(20, 20, 860, 460, 4).block(448, 20, 4, 460).block(20, 248, 150, 4);
    let map = map.circle([300.0, 150.0], 12.0, 3.0).frame(600, 150, 200, 200, 4).block(698, 150, 4, 200);
    let parcels = features(&written(&map, "--format geojson --preset parcels"), "parcels");
    let mut found: Vec<(f64, usize)> = parcels
        .iter()
        .map(|it| (it["properties"]["area"].as_f64().unwrap(), it["geometry"]["coordinates"].as_array().unwrap().len()))
        .collect();
    found.sort_by(|one, other| one.0.total_cmp(&other.0));
    assert_eq!(found.iter().map(|it| it.1).collect::<Vec<_>>(), [1, 1, 2, 1]);
    assert_near([0, 1, 2, 3].map(|index| found[index].0), [192.1, 192.1, 1567.5, 1951.7], 2.0);
}

#[test]
fn geojson_lines_name_their_nodes() {
    let bytes = written(&sheet(), "--format geojson");
    let (lines, nodes) = (features(&bytes, "lines"), features(&bytes, "nodes"));
    let line = lines.iter().find(|it| it["properties"]["length"] == 10.0).unwrap();
    let start = nodes.iter().find(|it| it["properties"]["node"] == line["properties"]["from_node"]).unwrap();
    assert_eq!(start["geometry"]["coordinates"], line["geometry"]["coordinates"][0]);
    assert_eq!((lines.len(), nodes.len(), &start["properties"]["degree"]), (2, 2, &Value::from(1)));
}

#[test]
fn a_world_file_beside_the_scan_is_used_unless_refused() {
    let folder =
        Folder::new().with("map.tif", sheet().tiff(254)).with("map.TFW", "2\r\n0\r\n0\r\n-2\r\n500001\r\n5999999\r\n");
    let folder = folder.with("map.prj", "EPSG:25832");
    // A disk that ignores letter case finds it under the first spelling tried.
    let name = if folder.path("map.tfw").exists() { "map.tfw" } else { "map.TFW" };
    let run = folder.run("map.tif -o -").succeeds().says(name);
    assert_near(extent(&entities(&run.stdout)[..1]), [500_040.0, 5_999_960.0, 500_240.0, 5_999_960.0], 0.01);
    assert!(folder.run("map.tif -o - --format geojson").succeeds().text().contains("EPSG::25832"));
    assert_near(
        extent(&entities(&folder.run("map.tif -o - --no-georef").succeeds().stdout)[..1]),
        [2.0, 18.0, 12.0, 18.0],
        0.01,
    );
    folder.with("map.TFW", "2\n0\nnorth\n").run("map.tif -o -").exits(1).says(&format!("{name}: line 3"));
}

#[test]
fn a_stretched_map_has_no_arcs_and_a_mirrored_one_keeps_them() {
    let half = Picture::blank(200, 200).paint(|x, y| y < 100.0 && ((x - 100.0).hypot(y - 100.0) - 60.0).abs() < 2.0);
    for (down, has_arc) in [(-1.0, true), (1.0, true), (-2.0, false)] {
        let folder =
            Folder::new().with("a.tif", half.tiff(300)).with("a.wld", format!("1 0 0 {down} 0.5 {}", down / 2.0));
        assert_eq!(folder.run("a.tif -o -").succeeds().text().contains("\nARC"), has_arc);
        let lines = features(&folder.run("a.tif -o - --format geojson").succeeds().stdout, "lines");
        for at in lines[0]["geometry"]["coordinates"].as_array().unwrap() {
            let (x, y) = (at[0].as_f64().unwrap(), at[1].as_f64().unwrap() / down);
            assert!(((x - 100.0).hypot(y - 100.0) - 60.0).abs() < 0.3 && y < 101.0, "{down}: {x} {y}");
        }
    }
}

#[test]
fn control_points_report_their_residuals_and_foreign_sidecars_a_warning() {
    let points = "0,0,0,0\n200,0,200,0\n0,200,0,-200\n200,200,204,-200\n";
    let folder = Folder::new().with("a.tif", sheet().tiff(254)).with("a.csv", points).with("a.tab", "<x/>");
    folder.run("a.tif -o - --gcp a.csv").succeeds().says("4 control points").says("residuals 0.99 px");
    folder.run("a.tif -o -").succeeds().says("warning").says("a.tab");
}
