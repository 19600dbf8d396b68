"""Draws the sample sheets into this folder. Needs numpy, scipy, pillow and scikit-image."""

import math
from itertools import pairwise
from pathlib import Path

import numpy as np
from pen import CENTRE, DASHED, DPI, Plate, Point, arc, box, filleted, heading, polar
from PIL import Image
from skimage.measure import find_contours

HERE: Path = Path(__file__).parent
THICK: float = 0.6
MEDIUM: float = 0.35
THIN: float = 0.25
UTM_32N: str = (
    'PROJCS["ETRS89 / UTM zone 32N",GEOGCS["ETRS89",DATUM["European_Terrestrial_Reference_System_1989",'
    'SPHEROID["GRS 1980",6378137,298.257222101]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],'
    'PROJECTION["Transverse_Mercator"],PARAMETER["latitude_of_origin",0],PARAMETER["central_meridian",9],'
    'PARAMETER["scale_factor",0.9996],PARAMETER["false_easting",500000],PARAMETER["false_northing",0],'
    'UNIT["metre",1],AUTHORITY["EPSG","25832"]]\n'
)


def arrow(sheet: Plate, tail: Point, tip: Point) -> None:
    back: float = heading(tip, tail)
    sheet.stroke([tail, polar(tip, 1, back)], THIN)
    sheet.fill([tip, polar(tip, 4, back - 12), polar(tip, 4, back + 12)])


def dimension(sheet: Plate, start: Point, end: Point, offset: float, prefix: str = "") -> None:
    """Measures from start to end, `offset` to the left of that direction."""
    along: float = heading(start, end)
    tips: list[Point] = [polar(at, offset, along + 90) for at in (start, end)]
    middle: Point = polar(tips[0], math.dist(start, end) / 2, along)
    for at, tip in zip((start, end), tips, strict=True):
        outward: float = heading(at, tip)
        sheet.stroke([polar(at, 1.5, outward), polar(tip, 2, outward)], THIN)
        arrow(sheet, middle, tip)
    sheet.text(f"{prefix}{math.dist(start, end):.0f}", polar(middle, 1.3, along + 90), 3.5, along)


def leader(sheet: Plate, tip: Point, length: float, degrees: float, text: str) -> None:
    knee: Point = polar(tip, length, degrees)
    shelf: float = 3 * len(text) + 2
    arrow(sheet, knee, tip)
    sheet.stroke([knee, polar(knee, shelf, 0)], THIN)
    sheet.text(text, (knee[0] + shelf / 2, knee[1] + 1.3), 3.5)


def hatch(sheet: Plate, left: float, bottom: float, right: float, top: float) -> None:
    """Lines at 45 degrees, which carry on from one rectangle into the next."""
    for shift in np.arange(-200, 200, 3.2):
        low, high = max(left, bottom + shift), min(right, top + shift)
        if high > low:
            sheet.stroke([(low, low - shift), (high, high - shift)], THIN)


def front_view(sheet: Plate) -> None:
    boss: Point = (50, 102)
    flank: Point = polar(boss, 20, 30)
    foot: Point = polar(flank, (flank[1] - 68) / math.sin(math.radians(60)), -60)
    base: list[Point] = filleted([(30, 102), (30, 44, 6), (130, 44, 6), (130, 68, 6), (*foot, 14), flank])
    slot: list[Point] = arc((116, 56), 5, -90, 90) + arc((88, 56), 5, 90, 270) + [(116, 51)]
    for outline in base + arc(boss, 20, 30, 180), slot, arc(boss, 11), arc(boss, 16), arc((50, 56), 5):
        sheet.stroke(outline, THICK)
    for start, end in ((50, 47), (50, 126)), ((26, 102), (74, 102)), ((26, 56), (125, 56)):
        sheet.dashes(start, end, THIN, CENTRE)
    for y in 53, 59:
        sheet.dashes((30, y), (46, y), MEDIUM, DASHED)
    for x in 88, 116:
        sheet.stroke([(x, 48.5), (x, 63.5)], THIN)
    dimension(sheet, (30, 48), (130, 48), -23)
    dimension(sheet, (50, 44), (88, 44), -10)
    dimension(sheet, (88, 44), (116, 44), -10)
    dimension(sheet, (26, 44), (26, 102), 7)
    leader(sheet, polar(boss, 20, 55), 14, 55, "R20")
    leader(sheet, polar(boss, 11, 20), 22, 20, "Ø22")
    leader(sheet, polar((116, 56), 5, 70), 17, 70, "R5")


def section(sheet: Plate) -> None:
    upper: list[Point] = [(158, 113), (180, 113), (180, 118), (168, 118), (168, 122), (158, 122), (158, 113)]
    middle: list[Point] = [(158, 91), (180, 91), (180, 86), (168, 86), (168, 61), (158, 61), (158, 91)]
    edges: list[list[Point]] = [[(158, 51), (158, 113)], [(168, 51), (168, 61)], [(180, 91), (180, 113)]]
    for outline in upper, middle, box(158, 44, 168, 51), *edges:
        sheet.stroke(outline, THICK)
    for cut in (158, 113, 168, 122), (168, 113, 180, 118), (158, 61, 168, 91), (168, 86, 180, 91), (158, 44, 168, 51):
        hatch(sheet, *cut)
    sheet.dashes((153, 102), (185, 102), THIN, CENTRE)
    sheet.dashes((153, 56), (173, 56), THIN, CENTRE)
    dimension(sheet, (158, 122), (180, 122), 8)
    dimension(sheet, (180, 86), (180, 118), -14, "Ø")
    dimension(sheet, (158, 44), (158, 122), 12)


def bracket() -> None:
    sheet = Plate(210, 148)
    sheet.stroke(box(6, 6, 204, 142), 0.7)
    front_view(sheet)
    section(sheet)
    sheet.stroke(box(140, 6, 204, 30), 0.5)
    for rule in [(140, 16), (204, 16)], [(166, 6), (166, 16)], [(184, 6), (184, 16)]:
        sheet.stroke(rule, MEDIUM)
    sheet.text("BRACKET", (172, 20), 6)
    for text, x in ("STEEL", 153), ("1:1", 175), ("A5", 194):
        sheet.text(text, (x, 9.3), 3.5)
    sheet.scan(seed=1, specks=500).save(HERE / "bracket.tif", compression="group4", dpi=(DPI, DPI))


def parcels() -> None:
    """Rows of plots along two bent streets, at 1:1000."""
    random: np.random.Generator = np.random.default_rng(2)
    sheet = Plate(170, 125)
    bends: list[float] = [10, 62, 112, 160]
    rows: list[list[float]] = [[9, 7, 10, 14], [30, 27, 33, 40], [37, 34, 40, 47], [60, 59, 62, 67]]
    rows += [[82, 85, 84, 88], [89, 92, 91, 95], [112, 117, 115, 116]]
    for row in rows:
        sheet.stroke(list(zip(bends, row, strict=True)), MEDIUM)
    for side in 0, -1:
        sheet.stroke([(bends[side], rows[0][side]), (bends[side], rows[-1][side])], MEDIUM)
    number: int = 101
    for plots, (low, high) in zip((6, 0, 8, 7, 0, 5), pairwise(rows), strict=True):
        feet: np.ndarray = np.linspace(bends[0], bends[-1], plots + 1)
        feet[1:-1] += random.uniform(-3.5, 3.5, max(plots - 1, 0))
        for left, right in pairwise(feet):
            if left > bends[0]:
                head: float = left + random.uniform(-2.5, 2.5)
                sheet.stroke([(left, np.interp(left, bends, low)), (head, np.interp(head, bends, high))], MEDIUM)
            x: float = (left + right) / 2
            sheet.text(str(number), (x, (np.interp(x, bends, low) + np.interp(x, bends, high)) / 2 - 1.2), 2.5)
            number += 1
    sheet.scan(seed=2, specks=250).save(HERE / "parcels.tif", compression="group4", dpi=(DPI, DPI))
    metres: float = 25.4 / DPI
    world: list[float] = [metres, 0, 0, -metres, 512_000 + metres / 2, 5_403_000 + (sheet.size[1] - 0.5) * metres]
    (HERE / "parcels.tfw").write_text("".join(f"{value:.9f}\n" for value in world))
    (HERE / "parcels.prj").write_text(UTM_32N)


def contours() -> None:
    """Brown contours (#a5642d) under a blue stream and a black track, over a green wood."""
    width, height = 100, 75
    y, x = np.mgrid[0 : height : height * 3j + 1j, 0 : width : width * 3j + 1j]
    bed: np.ndarray = 52 + 7 * np.sin(y / 11) - 0.12 * y
    ground: np.ndarray = 0.5 * y + 2 * np.sin(x / 6 + y / 9) + 1.5 * np.sin(y / 4.5 - x / 13)
    ground += 0.5 * np.hypot(x - bed, 2)
    for east, north, spread, rise in (21, 46, 17, 52), (80, 27, 15, 42), (82, 62, 10, 17), (14, 11, 9, 16):
        ground += rise * np.exp(-((x - east) ** 2 + (y - north) ** 2) / spread**2)
    green, brown, blue, black = (Plate(width, height) for _ in range(4))
    green.fill(filleted([(62, 0), (60, 22, 9), (76, 44, 10), (100, 38), (100, 0)]))
    for level in range(5, 120, 5):
        for line in find_contours(ground, level):
            brown.stroke([(column / 3, row / 3) for row, column in line], 0.36 if level % 25 == 0 else 0.22)
    blue.stroke(list(zip(bed[:, 0], y[:, 0], strict=True)), 0.35)
    black.stroke(filleted([(0, 24), (26, 19, 30), (44, 30, 20), (62, 50, 18), (100, 47)]), 0.3)
    for east, north, label in (21, 47.5, "412"), (81, 28, "386"):
        black.fill(arc((east - 3.5, north), 0.35))
        black.text(label, (east + 0.3, north - 1), 2)
    picture: np.ndarray = np.full((*green.size[::-1], 3), (250.0, 246.0, 234.0))
    for plate, ink in (green, (212, 230, 190)), (brown, (165, 100, 45)), (blue, (45, 125, 200)), (black, (35, 35, 35)):
        # Few levels of cover make few colours, and so a small file.
        picture += np.round(plate.coverage(0.4) * 3)[..., None] / 3 * (ink - picture)
    image: Image.Image = Image.fromarray(picture.round().astype(np.uint8)).quantize(64, dither=Image.Dither.NONE)
    image.save(HERE / "contours.png", dpi=(DPI, DPI), optimize=True)


if __name__ == "__main__":
    bracket()
    parcels()
    contours()
