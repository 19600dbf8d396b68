//! Sheets that tracers are known to get wrong.

use dxf::entities::{Entity, EntityType};

use crate::support::{Folder, NO_CLEANING, Picture, assert_near, entities, extent, on_layer, points, trace};

/// The length of entities without arcs.
fn length(entities: &[Entity]) -> f64 {
    let one = |entity: &Entity| {
        let mut points = points(entity);
        if matches!(&entity.specific, EntityType::LwPolyline(polyline) if polyline.is_closed()) {
            points.push(points[0]);
        }
        points.windows(2).map(|pair| (pair[0][0] - pair[1][0]).hypot(pair[0][1] - pair[1][1])).sum::<f64>()
    };
    entities.iter().map(one).sum()
}

#[test]
fn a_100_mm_square_measures_100_mm() {
    let folder = Folder::new().with("square.tif", Picture::blank(1200, 1100).frame(98, 38, 1004, 1004, 4).tiff(254));
    for (arguments, unit) in [("", 1.0), ("--units in", 1.0 / 25.4), ("--scale 1:50", 50.0), ("--dpi 508", 0.5)] {
        let found = entities(&folder.run(&format!("square.tif -o - {arguments}")).succeeds().stdout);
        assert_near(extent(&found).map(|at| at / unit), [10.0, 6.0, 110.0, 106.0], 0.02);
        assert_near([length(&found) / unit], [400.0], 0.1);
    }
}

#[test]
fn ink_on_all_four_borders_is_traced() {
    let picture = Picture::blank(192, 150).frame(0, 0, 192, 150, 5);
    let found = trace(&picture, "");
    assert_near(extent(&found), [2.5, 2.5, 189.5, 147.5], 0.3);
    assert_near([length(&found)], [2.0 * (187.0 + 145.0)], 2.0);

    let rings = trace(&picture, "--mode outline");
    assert_eq!(rings.len(), 2);
    assert_near(extent(&rings), [0.0, 0.0, 192.0, 150.0], 0.3);
}

#[test]
fn a_ring_with_no_junction_is_one_circle() {
    let found = trace(&Picture::blank(200, 200).circle([90.0, 110.0], 60.0, 4.0), "");
    let [Entity { specific: EntityType::Circle(circle), .. }] = &found[..] else { panic!("{found:?}") };
    assert_near([circle.center.x, circle.center.y, circle.radius], [90.0, 90.0, 60.0], 0.2);
}

#[test]
fn a_dot_of_two_by_two_survives_without_cleaning() {
    let found = trace(&Picture::blank(20, 20).block(5, 5, 2, 2), NO_CLEANING);
    assert_eq!(found.len(), 1);
    assert_near(extent(&found), [6.0, 14.0, 6.0, 14.0], 1.0);
}

#[test]
fn a_diagonal_two_pixels_thick_keeps_its_length() {
    for falling in [true, false] {
        let on = |x: f64, y: f64| (10.0..70.0).contains(&y) && (0.0..2.0).contains(&(x - y));
        let found = trace(&Picture::blank(80, 80).paint(|x, y| on(x, if falling { y } else { 80.0 - y })), NO_CLEANING);
        assert_eq!(found.len(), 1, "{found:?}");
        assert_near(extent(&found), [11.0, 10.5, 70.0, 69.5], 1.5);
    }
}

#[test]
fn a_diagonal_of_two_pixels_survives_without_cleaning() {
    let found = trace(&Picture::blank(20, 20).block(5, 5, 1, 1).block(6, 6, 1, 1), NO_CLEANING);
    assert_eq!(found.len(), 1);
    assert_near(extent(&found), [6.0, 14.0, 6.0, 14.0], 1.0);
}

#[test]
fn a_dot_beside_a_stroke_stays_apart_from_it() {
    let picture = Picture::blank(200, 60).block(20, 30, 160, 4).circle([100.0, 23.0], 0.0, 8.0);
    let found = trace(&picture, "");
    let (strokes, dots): (Vec<_>, Vec<_>) = found.iter().partition(|one| matches!(one.specific, EntityType::Line(_)));
    assert_eq!((strokes.len(), dots.len()), (1, 1), "{found:?}");
    assert_near(extent(strokes), [20.0, 28.0, 180.0, 28.0], 2.5);
    assert_near(extent(dots), [100.0, 37.0, 100.0, 37.0], 4.5);
}

/// One stroke that winds down the whole sheet, in 124 lanes of 1497 px with square turns.
fn winding() -> Picture {
    (0..124).fold(Picture::blank(1500, 1500), |sheet, lane| {
        let top = 6 + 12 * lane;
        sheet.block(6, top, 1488, 3).block(if lane % 2 == 0 { 1491 } else { 6 }, top, 3, 15)
    })
}

#[test]
fn tight_square_turns_keep_their_length() {
    assert_near([length(&trace(&winding(), "")) / (124.0 * 1497.0)], [1.0], 0.005);
}

#[test]
fn one_region_as_large_as_the_sheet_needs_no_recursion() {
    let half_a_lane = 6.0;
    assert_near(extent(&trace(&winding(), "")), [7.5, 3.0, 1492.5, 1492.5], half_a_lane);
    assert_eq!(trace(&winding(), "--mode outline").len(), 1);

    let grid = Picture::blank(1203, 1203).paint(|x, y| x % 12.0 < 3.0 || y % 12.0 < 3.0);
    assert_near([length(&trace(&grid, "")) / (2.0 * 101.0 * 1200.0)], [1.0], 0.005);
    assert_eq!(trace(&grid, "--mode outline").len(), 1 + 100 * 100);
}

#[test]
fn a_white_sheet_gives_a_valid_empty_file_and_a_warning() {
    for side in [1, 300] {
        let run = Folder::new().pipe("-", &Picture::blank(side, side).tiff(300));
        assert!(entities(&run.succeeds().says("warning: standard input: nothing was found").stdout).is_empty());
    }
}

#[test]
fn a_black_sheet_is_one_area_and_a_warning() {
    let black = Picture::blank(300, 200).block(0, 0, 300, 200).tiff(300);
    let found = entities(&Folder::new().pipe("- --units px --invert no", &black).succeeds().says("--invert").stdout);
    assert_eq!((found.len(), on_layer(&found, "AREAS").len()), (1, 1));
    assert_near(extent(&found), [0.0, 0.0, 300.0, 200.0], 0.1);
    Folder::new().pipe("-", &black).succeeds().says("--invert");
}

#[test]
fn a_sheet_of_one_black_pixel_is_a_dot() {
    let found = trace(&Picture::blank(1, 1).block(0, 0, 1, 1), &format!("--invert no {NO_CLEANING}"));
    assert_eq!(found.len(), 1);
    assert_near(extent(&found), [0.5; 4], 0.01);
}

#[test]
fn sheets_wider_and_taller_than_65535_pixels_keep_their_coordinates() {
    let wide = trace(&Picture::blank(70_000, 24).block(100, 10, 69_800, 4), "");
    assert_near(extent(&wide), [100.0, 12.0, 69_900.0, 12.0], 2.5);
    assert_near([length(&wide)], [69_800.0], 5.0);
    let tall = trace(&Picture::blank(24, 70_000).block(10, 100, 4, 69_800), "");
    assert_near(extent(&tall), [12.0, 100.0, 12.0, 69_900.0], 2.5);
    assert_near([length(&tall)], [69_800.0], 5.0);
}

#[test]
fn the_bytes_are_the_same_for_any_number_of_threads() {
    let folder = Folder::new().with("scan.tif", Picture::drawing().tiff(300));
    for mode in ["--mode centerline", "--mode outline", "--preset parcels", "--preset contours"] {
        let expected = folder.run(&format!("scan.tif -o - {mode}")).succeeds().stdout;
        assert!(entities(&expected).len() >= 3);
        for threads in [1, 2, 3, 5, 64] {
            let found = folder.run(&format!("scan.tif -o - {mode} --threads {threads}")).succeeds().stdout;
            assert!(found == expected, "{mode} differs with {threads} threads");
        }
    }
}

#[test]
fn deskew_reports_the_angle_warns_without_lines_and_refuses_a_map() {
    let rising =
        Picture::blank(900, 200).paint(|x, y| (50.0..850.0).contains(&x) && (y - 120.0 + 0.035 * x).abs() < 2.0);
    let folder = Folder::new().with("scan.tif", rising.tiff(300));
    folder.run("scan.tif -o - --deskew").succeeds().says("turned back from 2.00 degrees");
    folder
        .pipe("- --deskew", &Picture::blank(200, 200).circle([90.0, 110.0], 60.0, 4.0).tiff(300))
        .succeeds()
        .says("leaves it as it is");
    folder.with("scan.tfw", "1\n0\n0\n-1\n500\n900\n").run("scan.tif -o - --deskew").exits(2).says("--no-georef");
}
