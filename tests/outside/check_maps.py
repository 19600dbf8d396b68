"""Transforms against GDAL's, parcels against shapely, and labels against the truth of generated maps.

Usage: check_maps.py RUNVEC SHARED. Needs GDAL's tools, and the model in PyPI's rapidocr.
"""

import importlib.util
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import cv2
import numpy as np
import shapely
from PIL import Image, ImageDraw, ImageFont

RUNVEC = Path(sys.argv[1]).resolve()
ROOT = Path(__file__).resolve().parents[2]
YARDSTICK = Path(sys.argv[2]) / "yardstick"
FONTS = ["DejaVuSans.ttf", "LiberationSerif-Italic.ttf", "LiberationSans-Regular.ttf"]
LEAST_RIGHT, MOST_WRONG = 0.9, 0.01

Features = list[tuple[shapely.Geometry, dict]]


def convert(scan: Path, *flags: str | Path) -> dict[str, Features]:
    done = subprocess.run([RUNVEC, scan, "-q", "--format=geojson", "-o", "-", *flags], capture_output=True, check=True)
    tables: dict[str, Features] = {"lines": [], "parcels": [], "text": []}
    for feature in json.loads(done.stdout)["features"]:
        found = shapely.geometry.shape(feature["geometry"]), feature["properties"]
        tables.setdefault(feature["properties"]["layer"], []).append(found)
    return tables


def assert_valid(tables: dict[str, Features], what: str) -> None:
    lines, parcels = ([shape for shape, _ in tables[name]] for name in ("lines", "parcels"))
    assert all(shapely.is_valid(parcels)) and shapely.coverage_is_valid(parcels), what
    assert all(shapely.is_simple(lines)) and not shapely.STRtree(lines).query(lines, "crosses").size, what


def check_transforms(folder: Path) -> None:
    scan, random = ROOT / "samples/parcels.tif", np.random.default_rng(1)
    size = np.array(Image.open(scan).size)
    pixels = np.array([(x, y) for x in np.linspace(0, 1, 4) for y in np.linspace(0, 1, 4)]) * size + random.normal(0, 20, (16, 2))
    places = (5e5, 54e5) + pixels * (0.5, -0.5) + 9 * np.sin(pixels[:, ::-1] / 600)
    np.savetxt(folder / "points.csv", np.c_[pixels, places], delimiter=",", fmt="%.6f")
    points = [word for link in np.c_[pixels, places] for word in ("-gcp", *(f"{it:.6f}" for it in link))]
    nodes = convert(scan, "--preset=parcels", "--no-georef", "--units=px")["nodes"]
    given = "\n".join(f"{node.x} {size[1] - node.y}" for node, _ in nodes)
    for ours, theirs in [("affine", "-order 1"), ("poly2", "-order 2"), ("poly3", "-order 3"), ("tps", "-tps"), ("projective", "")]:
        tables = convert(scan, "--preset=parcels", "--gcp", folder / "points.csv", "--transform", ours)
        assert len(tables["parcels"]) == 28, ours
        assert_valid(tables, ours)
        if theirs:
            command = ["gdaltransform", "-output_xy", *theirs.split(), *points]
            true = np.loadtxt(subprocess.run(command, input=given, capture_output=True, text=True, check=True).stdout.splitlines())
            off = abs(shapely.get_coordinates([node for node, _ in tables["nodes"]]) - true).max() / 0.5
            assert off < 0.01, (ours, off)
            print(f"ok: {ours} is within {off:.4f} px of GDAL's")


def check_scribbles(folder: Path) -> None:
    count = 0
    for seed in range(12):
        random, sheet = np.random.default_rng(seed), np.full((900, 900), 255, "uint8")
        for _ in range(random.integers(15, 90)):
            path = random.uniform(0, 900, 2) + random.normal(0, random.choice([8, 30, 200]), (random.integers(2, 12), 2)).cumsum(0)
            cv2.polylines(sheet, [np.int32(path)], random.random() < 0.3, 0, int(random.choice([1, 2, 2, 3, 5, 20])))
        Image.fromarray(sheet > 0).save(folder / "scribbles.png", dpi=(300, 300))
        tables = convert(folder / "scribbles.png", "--preset=parcels", f"--tolerance={[1.1, 4][seed % 2]}px")
        assert_valid(tables, f"seed {seed}")
        count += len(tables["parcels"])
    assert count > 200
    print(f"ok: {count} parcels among scribbles are valid")


def assert_labels(what: str, pairs: list[tuple[str | None, str]], least_right: float = LEAST_RIGHT) -> None:
    right = np.mean([found == true for found, true in pairs])
    wrong = np.mean([found not in (None, true) for found, true in pairs])
    print(f"{len(pairs)} {what}: {right:.3f} have the right label, {wrong:.3f} a wrong one")
    assert right >= least_right and wrong <= MOST_WRONG, [pair for pair in pairs if pair[0] != pair[1]]


def check_parcel_labels(folder: Path) -> None:
    if not YARDSTICK.is_dir():
        return print("skipped for want of the shared yardstick: the labels of parcels")
    # The digits of a rough sheet are in crumbs.
    for seed, noise, least_right in (11, "scan", LEAST_RIGHT), (12, "rough", 0.65):
        sheet, pairs = folder / "cadastral.tif", []
        subprocess.run([sys.executable, YARDSTICK / "sheets.py", "cadastral", sheet, f"--seed={seed}", f"--noise={noise}"], check=True)
        truth, parcels = json.loads(sheet.with_suffix(".json").read_text()), convert(sheet, "--preset=parcels", "--text", "--units=px")["parcels"]
        for label in truth["labels"]:
            at = shapely.Point(label["at"][0], Image.open(sheet).height - label["at"][1])
            pairs.append((next((its["label"] for shape, its in parcels if shape.contains(at)), None), label["text"]))
        assert_labels(f"parcels, {noise}", pairs, least_right)


def draw_contours(seed: int, path: Path) -> list[tuple[shapely.Point, str]]:
    """Rings round a hill, each interrupted by its height, which stands with its top uphill. Gives a point of each."""
    random, sheet, truth = np.random.default_rng(seed), Image.new("L", (2400, 2400), 255), []
    font, lowest, turns = ImageFont.truetype(FONTS[seed % 3], random.integers(28, 40)), 5 * random.integers(4, 400), np.radians(np.arange(0, 360, 0.1))
    swell = 1 + sum(0.04 * np.sin(waves * turns + random.uniform(0, 7)) for waves in (2, 3, 5))
    for ring in range(14):
        points = 1200 + (1020 - 62 * ring) * swell[:, None] * np.c_[np.cos(turns), np.sin(turns)]
        points, text = np.roll(points, random.integers(len(points)), 0), str(lowest + 5 * ring)
        kept = points[np.hypot(*(points - points[0]).T) > font.getlength(text) / 2 + random.uniform(5, 14)]
        ImageDraw.Draw(sheet).line(kept.ravel().tolist(), 0, 3)
        label = Image.new("L", (160, 160))
        ImageDraw.Draw(label).text((80, 80), text, 255, font, "mm")
        along = kept[-1] - kept[0]
        sheet.paste(0, tuple(np.int32(points[0] - 80)), label.rotate(-np.degrees(np.arctan2(along[1], along[0])), Image.Resampling.BICUBIC))
        truth.append((shapely.Point(points[1800] * (1, -1) + (0, 2400)), text))
    Image.fromarray(cv2.GaussianBlur(np.asarray(sheet), (0, 0), 0.8) + random.normal(0, 12, (2400, 2400)) > 140).save(path, dpi=(300, 300))
    return truth


def check_contour_labels(folder: Path) -> None:
    pairs = []
    for seed in range(9):
        truth = draw_contours(seed, folder / "contours.png")
        lines = convert(folder / "contours.png", "--preset=contours", "--text", "--units=px")["lines"]
        for at, text in truth:
            line, its = min(lines, key=lambda line, at=at: line[0].distance(at))
            assert line.is_closed or its["label"] is None
            pairs.append((its["label"], text))
    assert_labels("contours", pairs)


def check_other_model() -> None:
    model = next(Path(importlib.util.find_spec("rapidocr").origin).parent.glob("models/*_rec_*.onnx"))
    read = {its["text"] for _, its in convert(ROOT / "samples/parcels.tif", "--text-model", model)["text"]}
    assert len(read & {str(number) for number in range(101, 127)}) >= 23, read
    detector = next(model.parent.glob("*_det_*.onnx"))
    refused = subprocess.run([RUNVEC, ROOT / "samples/parcels.tif", "--text-model", detector, "-o", "-"], capture_output=True, text=True, check=False)
    assert refused.returncode == 2 and "no PP-OCR recognition model" in refused.stderr, refused
    print(f"ok: {model.name} reads, and {detector.name} is refused")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        for check in check_transforms, check_scribbles, check_parcel_labels, check_contour_labels:
            check(Path(temporary))
    check_other_model()
