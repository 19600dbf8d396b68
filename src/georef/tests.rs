use super::*;

const WORLD: &str = "1\n0\n0\n-1\n300.5\n399.5\n";

/// One metre to the pixel, from (500, 400) at the top left.
fn tags(keys: &[[u16; 4]], reals: &[f64]) -> GeoTags {
    GeoTags {
        pixel_scale: vec![1.0, 1.0, 0.0],
        tie_points: vec![0.0, 0.0, 0.0, 500.0, 400.0, 0.0],
        key_directory: [&[[1, 1, 0, keys.len() as u16]], keys].concat().concat(),
        reals: reals.to_vec(),
        ..GeoTags::default()
    }
}

fn utm() -> GeoTags {
    tags(&[[1024, 0, 1, 1], [3072, 0, 1, 25832]], &[])
}

/// For `a.tif`, of 100 by 200 pixels at 100 dpi. A file called `world` or `points` is given as the option would.
fn place(tags: &GeoTags, files: &[(&str, &str)]) -> Result<Georef> {
    let (folder, mut choice) = (tempfile::tempdir().unwrap(), Georeferencing::Auto);
    for &(name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
        match name {
            "world" => choice = Georeferencing::WorldFile(folder.path().join(name)),
            "points" => choice = Georeferencing::ControlPoints(folder.path().join(name)),
            _ => {}
        }
    }
    let scan = Subject {
        tags,
        path: Some(&folder.path().join("a.tif")),
        size: [100, 200],
        dpi: Some([100.0; 2]),
        transform: Transform::Affine,
    };
    find(scan, &choice, None, &Warnings::default()).map(Option::unwrap)
}

#[track_caller]
fn assert_corner(georef: Result<Georef>, x: f64, code: Option<u32>) {
    let georef = georef.unwrap();
    assert!(georef.transform.apply(Px::new(10.0, 10.0)).distance(Point::new(x + 10.0, 390.0)) < 1e-6, "{georef:?}");
    assert_eq!(georef.crs.and_then(|crs| crs.epsg), code);
}

#[test]
fn the_sources_rank_as_in_gdal_and_the_system_stays() {
    let moved = ("a.tif.aux.xml", "<PAMDataset><GeoTransform>700, 1, 0, 4e2, 0, -1</GeoTransform></PAMDataset>");
    let renamed = ("a.tif.aux.xml", "<PAMDataset><SRS>EPSG:2056</SRS></PAMDataset>");
    assert_corner(place(&GeoTags::default(), &[("a.tfw", WORLD)]), 300.0, None);
    assert_corner(place(&utm(), &[("a.tfw", WORLD)]), 500.0, Some(25832));
    assert_corner(place(&utm(), &[("a.tfw", WORLD), moved]), 700.0, Some(25832));
    assert_corner(place(&utm(), &[renamed]), 500.0, Some(2056));
    assert_corner(place(&utm(), &[moved, ("world", WORLD)]), 300.0, Some(25832));
}

#[test]
fn arcgis_picks_in_inches_in_pixels_or_on_the_map() {
    let links = |sources: [i32; 6]| {
        let list = |values: [i32; 6]| values.map(|value| format!("<Double>{value}</Double>")).concat();
        let (sources, targets) = (list(sources), list([700, 400, 800, 400, 700, 200]));
        format!(
            "<a><GeodataXform><SourceGCPs>{sources}</SourceGCPs><TargetGCPs>{targets}</TargetGCPs></GeodataXform></a>"
        )
    };
    for sources in [[0, 2, 1, 2, 0, 0], [0, 0, 100, 0, 0, -200]] {
        assert_corner(place(&GeoTags::default(), &[("a.tif.aux.xml", &links(sources))]), 700.0, None);
    }
    let on_the_map = links([500, 400, 600, 400, 500, 200]);
    assert_corner(place(&utm(), &[("a.tif.aux.xml", &on_the_map)]), 700.0, Some(25832));
    assert!(place(&GeoTags::default(), &[("a.tif.aux.xml", &on_the_map)]).is_err());
}

#[test]
fn qgis_picks_on_the_map_if_the_scan_was_there_already() {
    let points =
        ("points", "mapX,mapY,sourceX,sourceY,enable\n520,400,500,400,1\n620,400,600,400,1\n520,200,500,200,1");
    assert_corner(place(&utm(), &[points]), 520.0, Some(25832));
    assert!(place(&GeoTags::default(), &[points]).unwrap_err().to_string().contains("not on the scan"));
    assert_corner(place(&utm(), &[("points", "0,0,700,400\n100,0,800,400\n0,200,700,200")]), 700.0, None);
}

#[cfg(feature = "epsg")]
#[test]
fn the_keys_give_a_definition() {
    let system = |keys: &[[u16; 4]], reals: &[f64]| place(&tags(keys, reals), &[]).unwrap().crs.unwrap();
    let metres = system(&[[3072, 0, 1, 32118], [3076, 0, 1, 9001]], &[]);
    assert!(metres.epsg == Some(32118) && metres.wkt().unwrap().contains("\"false_easting\",300000]"));
    let feet = system(&[[3072, 0, 1, 32118], [3076, 0, 1, 9003]], &[]);
    assert!(feet.epsg.is_none() && feet.wkt().unwrap().contains("\"false_easting\",984250"));
    let own = system(&[[1024, 0, 1, 1], [2048, 0, 1, 4314], [3075, 0, 1, 18], [3080, 34736, 1, 0]], &[13.5]);
    assert!(["Bessel", "Cassini", "\"central_meridian\",13.5]"].iter().all(|part| own.wkt().unwrap().contains(part)));
}
