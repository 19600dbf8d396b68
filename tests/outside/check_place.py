"""A map lands where GDAL puts its raster: each result is taken to WGS 84 by GDAL, and so is the pixel that it came from.

Usage: check_place.py RUNVEC SHARED. Needs GDAL's tools.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image

RUNVEC = Path(sys.argv[1]).resolve()
# The ends of the one line, in pixels.
ENDS = np.array([(50, 101.5), (350, 101.5)])
# Degrees: about three metres, and a pixel is one.
NEAR = 4e-5
CORNERS = "-a_ullr 21000 40400 21400 40000"
SYSTEMS = [
    "EPSG:25832", "EPSG:2263", "EPSG:27572", "EPSG:2056", "EPSG:3857", "ESRI:54009", "ESRI:102003",
    "+proj=utm +zone=33 +south +ellps=intl +towgs84=-87,-98,-121 +units=ft",
    "+proj=tmerc +lat_0=49 +lon_0=-2.5 +k=0.9996 +x_0=4000 +y_0=-1000 +ellps=airy +towgs84=446,-125,542,0.15,0.25,0.84,-20",
    "+proj=tmerc +lon_0=28 +pm=ferro +ellps=bessel",
    "+proj=lcc +lat_1=41 +lat_2=40.6 +lat_0=40.1 +lon_0=-74 +x_0=3000 +datum=NAD83 +units=us-ft",
    "+proj=lcc +lat_1=46 +lat_0=46 +lon_0=2 +k_0=0.9998 +a=6378249.2 +b=6356515",
    "+proj=cass +lat_0=52.4 +lon_0=13.6 +x_0=40000 +y_0=10000 +ellps=bessel +to_meter=0.8",
    "+proj=aea +lat_1=29 +lat_2=45 +lat_0=23 +lon_0=-96 +datum=WGS84", "+proj=laea +lat_0=52 +lon_0=11 +datum=WGS84",
    "+proj=merc +lat_ts=40 +lon_0=9 +datum=WGS84", "+proj=merc +k=0.99 +lon_0=9 +datum=WGS84",
    "+proj=poly +lat_0=33 +lon_0=-90 +ellps=clrk66", "+proj=sterea +lat_0=52 +lon_0=5 +k=0.9999 +ellps=bessel",
    "+proj=stere +lat_0=-90 +lat_ts=-70 +lon_0=10 +datum=WGS84", "+proj=aeqd +lat_0=13 +lon_0=144 +datum=WGS84",
    "+proj=omerc +lat_0=47 +lonc=19 +alpha=60 +gamma=55 +k=0.9999 +datum=WGS84",
    "+proj=omerc +no_uoff +lat_0=4 +lonc=102 +alpha=323 +gamma=323.1 +k=0.9998 +datum=WGS84",
    "+proj=eqdc +lat_1=20 +lat_2=60 +lat_0=40 +lon_0=-96 +datum=WGS84", "+proj=sinu +lon_0=15 +R=6371007",
]


def shell(command: str, given: str = "") -> str:
    done = subprocess.run(command, shell=True, input=given, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done
    return done.stdout


def lands(scan: str) -> bool:
    pixels = "\n".join(f"{x} {y}" for x, y in ENDS)
    true = np.loadtxt(shell(f"gdaltransform -output_xy -t_srs OGC:CRS84 {scan}", pixels).splitlines())
    shell(f"{RUNVEC} {scan} -o out.gpkg")
    text = shell("ogr2ogr -f GeoJSON -t_srs OGC:CRS84 /vsistdout/ out.gpkg lines")
    found = [feature["geometry"]["coordinates"] for feature in json.loads(text)["features"]]
    # Near a pole, longitude counts for little.
    weights = (np.cos(np.radians(true[0, 1])), 1)
    is_near = len(found) == 1 and min(abs((true - ends) * weights).max() for ends in (found[0], found[0][::-1])) < NEAR
    has_areas = "Feature Count: 0" not in shell("ogrinfo -so out.gpkg areas || echo Feature Count: 0")
    defined = shell("""ogrinfo -q out.gpkg -sql 'SELECT definition FROM gpkg_spatial_ref_sys JOIN gpkg_contents USING (srs_id)'""")
    return is_near and not has_areas and "undefined" not in defined


def checks() -> Iterator[tuple[str, bool]]:
    levels = np.full((400, 400), 235, "uint8")
    levels[100:103, 50:350] = 20
    Image.fromarray(levels).save("plain.tif", dpi=(200, 200))
    for system in SYSTEMS:
        # GDAL shifts a datum only within its country.
        x, y = {"EPSG:27572": (600000, 2200000), "EPSG:2056": (2600000, 1200000)}.get(system, (21000, 40000))
        shell(f"gdal_translate -a_srs '{system}' -a_ullr {x} {y + 400} {x + 400} {y} plain.tif map.tif")
        yield system, lands("map.tif")
    utm = f"-a_srs EPSG:25832 {CORNERS}"
    points = "-a_srs EPSG:25832 -gcp 0 0 21000 40400 -gcp 400 0 21400 40420 -gcp 0 400 21020 40000"
    for name, options in [("a.png", utm), ("b.png", points), ("c.jpg", utm), ("d.gif", utm), ("e.tif", points),
                          ("f.jp2", f"{utm} -co REVERSIBLE=YES -co QUALITY=100"), ("g.tif", f"{utm} -co PROFILE=BASELINE"),
                          ("h.tif", f"{utm} -mo AREA_OR_POINT=Point"), ("i.tif", f"{utm} -ot Float64 -co COMPRESS=LZMA")]:
        shell(f"gdal_translate {options} plain.tif {name}")
        yield f"{name} from {options}", lands(name)
    levels[250:, 200:] = 0
    Image.fromarray(levels).save("collar.tif")
    shell(f"gdal_translate {utm} -a_nodata 0 collar.tif hollow.tif")
    for name, options in [("j.png", ""), ("k.tif", "-ot Int16"), ("l.tif", "-ot Float32"), ("m.tif", "-a_nodata none -mask mask"),
                          ("n.tif", "-a_nodata none -mask mask --config GDAL_TIFF_INTERNAL_MASK YES"), ("o.bmp", ""),
                          ("p.tif", "-co TILED=YES -co SPARSE_OK=YES -co BLOCKXSIZE=64 -co BLOCKYSIZE=64")]:
        shell(f"gdal_translate {options} hollow.tif {name}")
        yield f"{name} has no collar, from {options}", lands(name)
    doubles = "".join(f"<{tag}>{''.join(f'<Double>{value}</Double>' for value in values)}</{tag}>" for tag, values in [
        ("SourceGCPs", (0, 2, 2, 2, 0, 0)), ("TargetGCPs", (21000, 40400, 21400, 40420, 21020, 40000))])
    system = shell("gdalsrsinfo -o wkt_esri --single-line EPSG:25832").strip()
    Path("plain.tif.aux.xml").write_text(
        f'<PAMDataset><Metadata domain="xml:ESRI" format="xml"><GeodataXform><SpatialReference><WKT>{system}</WKT>'
        f"</SpatialReference>{doubles}</GeodataXform></Metadata></PAMDataset>")
    yield "ArcGIS's links", lands("plain.tif")


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        results = list(checks())
    print(*(f"FAILED: {what}" for what, holds in results if not holds), f"{len(results)} checked", sep="\n")
    return 0 if all(holds for _, holds in results) else 1


if __name__ == "__main__":
    sys.exit(main())
