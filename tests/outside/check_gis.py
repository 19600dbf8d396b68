"""GIS output and georeferencing, as GDAL and GEOS read them.

Usage: check_gis.py RUNVEC SHARED. Needs GDAL's tools, and its Python package for /usr/bin/python3.
"""

import json
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import all_kinds
import numpy as np
import shapely
from PIL import Image
from shapely.geometry import shape

RUNVEC, SHARED = sys.argv[1], Path(sys.argv[2])
PROJECT = Path(__file__).resolve().parents[2]


def run(*command: str | Path) -> subprocess.CompletedProcess:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0 and "ERROR" not in done.stderr, done
    return done


def layer(path: Path, name: str) -> list[tuple[shapely.Geometry, dict]]:
    choice = [name] if path.suffix == ".gpkg" else ["-where", f"layer = '{name}'"]
    text = run("ogr2ogr", "-f", "GeoJSON", "-lco", "COORDINATE_PRECISION=12", "/vsistdout/", path, *choice).stdout
    return [(shape(feature["geometry"]), feature["properties"]) for feature in json.loads(text)["features"]]


def convert(scan: Path, out: Path, *flags: str | Path) -> Path:
    run(RUNVEC, scan, "-o", out, *flags)
    if out.suffix == ".gpkg":
        run("/usr/bin/python3", "-m", "osgeo_utils.samples.validate_gpkg", out)
    return out


def assert_valid(features: list[tuple[shapely.Geometry, dict]]) -> None:
    faults = [shapely.is_valid_reason(polygon) for polygon, _ in features if not polygon.is_valid]
    assert features and not faults, faults
    total = sum(polygon.area for polygon, _ in features)
    assert abs(sum(values["area"] for _, values in features) / total - 1) < 0.02


def outlines(folder: Path) -> None:
    y, x = np.mgrid[:300, :300]
    nested = (np.maximum(abs(x - 100), abs(y - 100)) // 8 % 2 == 1) & (x < 195) & (y < 195)
    Image.fromarray(~(nested | (x > 210) & ((x // 10 + y // 10) % 2 == 0))).save(made := folder / "rings.pbm")
    for scan in [made, *(SHARED / "scans").glob("patent_*.tif")]:
        for extension in ("gpkg", "geojson"):
            assert_valid(layer(convert(scan, folder / f"out.{extension}", "--mode", "outline"), "areas"))
        assert_valid(layer(convert(scan, folder / "out.gpkg"), "areas"))
    print("every outline is valid")


def roles(folder: Path) -> None:
    for extension in ("gpkg", "geojson"):
        out = convert(all_kinds.draw(folder / "kinds.tif"), folder / f"kinds.{extension}")
        styles = {values["style"] for _, values in layer(out, "lines")}
        assert styles >= {"dashed", "dotted", "centre", "phantom"}, styles
        assert len(layer(out, "hatching")) >= 15 and len(layer(out, "lettering")) >= 8


def parcels(folder: Path) -> None:
    run(sys.executable, PROJECT / "tests/yardstick/sheets.py", "cadastral", folder / "map.tif", "--seed=5")
    truth = json.loads((folder / "map.json").read_text())
    out = convert(folder / "map.tif", folder / "map.gpkg", "--preset", "parcels", "--units", "px")
    assert_valid(found := layer(out, "parcels"))
    polygons = [polygon for polygon, _ in found]
    true = [shapely.Polygon([(x, truth["size"][1] - y) for x, y in ring]) for ring in truth["parcels"]]
    matched = sum(any(one.hausdorff_distance(other) <= 2.5 for other in polygons) for one in true)
    overlap = sum(polygon.area for polygon in polygons) - shapely.union_all(polygons).area
    print(f"{matched} of {len(true)} parcels in {len(polygons)} polygons, overlapping by {overlap:.3f} px")
    assert matched >= 0.99 * len(true) and len(polygons) <= len(true) and overlap < 0.01
    nodes = {values["node"]: point for point, values in layer(out, "nodes")}
    for line, values in layer(out, "lines"):
        if values["from_node"] is not None:
            assert [nodes[values[end]].coords[0] for end in ("from_node", "to_node")] == [line.coords[0], line.coords[-1]]
    assert "1" in run("ogrinfo", "-q", out, "-sql", "SELECT HasSpatialIndex('lines', 'geom')").stdout


def cross(folder: Path) -> None:
    """A cross on the centre of pixel (120, 80), on pixels of 0.5 m."""
    ink = np.zeros((200, 300), bool)
    ink[79:82, 60:181] = ink[20:141, 119:122] = True
    Image.fromarray(~ink).save(plain := folder / "plain.png")
    upright = np.array([[0.5, 0, 500_000], [0, -0.5, 6_000_000]])
    turned = np.array([[0.4, 0.3, 500_000], [0.3, -0.4, 6_000_000]])
    corners = [(0, 0), (300, 0), (0, 200), (300, 200)]
    ties = [(*pixel, *(turned @ (*pixel, 1))) for pixel in corners]
    (folder / "turned.wld").write_text("\n".join(map(str, [*turned[:, :2].T.ravel(), *(turned @ (0.5, 0.5, 1))])))
    (folder / "turned.png").write_bytes(plain.read_bytes())
    (folder / "a.points").write_text("mapX,mapY,pixelX,pixelY,enable\n" + "".join(f"{e},{n},{x},{-y},1\n" for x, y, e, n in ties))
    cases = [("world file", folder / "turned.png", ["--crs", "EPSG:25832"], turned),
             ("control points", plain, ["--gcp", folder / "a.points", "--crs", "EPSG:25832"], turned)]
    for kind in ("Area", "Point"):
        for name, source, options, matrix in [
                ("scale", plain, ["-a_ullr", "500000", "6000000", "500150", "5999900"], upright),
                ("matrix", folder / "turned.png", [], turned),
                ("ties", plain, [str(word) for tie in ties for word in ("-gcp", *tie)], turned)]:
            tiff = folder / f"{name}-{kind}.tif"
            run("gdal_translate", "-a_srs", "EPSG:25832", "-mo", f"AREA_OR_POINT={kind}", *options, source, tiff)
            cases.append((f"GeoTIFF {name}, PixelIs{kind}", tiff, [], matrix))
    for name, scan, flags, matrix in cases:
        for extension in ("gpkg", "geojson"):
            out = convert(scan, folder / f"cross.{extension}", "--preset", "parcels", *flags)
            (node,) = [point for point, values in layer(out, "nodes") if values["degree"] == 4]
            error = node.distance(shapely.Point(matrix @ (120.5, 80.5, 1))) / 0.5
            assert error <= 0.15 and 'ID["EPSG",25832]' in run("ogrinfo", "-so", "-al", out).stdout, (name, error)
        print(f"{name}: {error:.3f} px")


def systems(folder: Path) -> None:
    """The column `definition` is WKT 1 or undefined, and GDAL finds the system either way."""
    scan = Path(shutil.copy(PROJECT / "samples" / "parcels.tif", folder))
    shutil.copy(PROJECT / "samples" / "parcels.tfw", folder)
    for system, opening in [("EPSG:25832", "PROJCS["), ("+proj=eqearth +lon_0=11.5 +datum=WGS84", "undefined")]:
        scan.with_suffix(".prj").write_text(run("gdalsrsinfo", "-o", "wkt2", system).stdout)
        out = convert(scan, folder / "out.gpkg")
        query = "SELECT definition FROM gpkg_spatial_ref_sys JOIN gpkg_contents USING (srs_id)"
        with closing(sqlite3.connect(out)) as database:
            assert database.execute(query).fetchone()[0].startswith(opening), system
        assert run("gdalsrsinfo", "-o", "proj4", out).stdout == run("gdalsrsinfo", "-o", "proj4", system).stdout
    print("systems in WKT 2 are kept")


def real_maps(folder: Path) -> None:
    scan = SHARED / "scans" / "nypl_insurance_geotiff.tif"
    left, across, _, top, _, down = json.loads(run("gdalinfo", "-json", scan).stdout)["geoTransform"]
    placed = layer(convert(scan, folder / "map.gpkg"), "nodes")
    assert 'ID["EPSG",4326]' in run("ogrinfo", "-so", folder / "map.gpkg", "lines").stdout
    in_pixels = layer(convert(scan, folder / "px.gpkg", "--no-georef", "--units", "px"), "nodes")
    height = Image.open(scan).height
    errors = [np.hypot((on_map.x - left) / across - pixel.x, (on_map.y - top) / down - (height - pixel.y))
              for (on_map, _), (pixel, _) in zip(placed, in_pixels, strict=True)]
    print(f"the insurance map's {len(errors)} nodes are within {max(errors):.4f} px of GDAL's transform")
    assert max(errors) < 0.01
    assert "aux.xml" in run(RUNVEC, "info", SHARED / "scans" / "taxmap_vernonia_rendered.tif").stdout
    sample = convert(PROJECT / "samples" / "parcels.tif", folder / "sample.gpkg", "--preset", "parcels")
    assert "PROJCRS" in run("ogrinfo", "-so", sample, "parcels").stdout


if __name__ == "__main__":
    for check in (cross, systems, parcels, real_maps, outlines, roles):
        with tempfile.TemporaryDirectory() as work:
            check(Path(work))
