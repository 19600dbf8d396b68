"""A drafter's pen on a sheet of paper, and a scanner to read it. Lengths are millimetres, y up."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

Point = tuple[float, float]

DPI: int = 300
OVERSAMPLING: int = 3
DASHED: tuple[float, ...] = (3, 1.2)
CENTRE: tuple[float, ...] = (8, 1.2, 1.2, 1.2)

# Strokes on a grid 4 wide and 7 high, parted by "|". A third number is the radius of that corner.
GLYPHS: dict[str, str] = {
    "0": "2,0 4,0,1.9 4,7,1.9 0,7,1.9 0,0,1.9 2,0",
    "1": "1,5.3 3,7 3,0",
    "2": "0.2,5.6 0.6,7,1.1 4.9,7,1.75 0,0 4,0",
    "3": "0,0 4,0,1.9 4,4,1.9 1.4,4|1.4,4 3.7,4,1.45 3.7,7,1.45 0,7",
    "4": "2,7 0,1.8 4.4,1.8|3.2,3.6 3.2,0",
    "5": "3.6,7 0,7 0,4.2 4,4.2,2 4,0,2 0,0",
    "6": "3,7 0,6.6,3 0,0,1.8 4,0,1.8 4,4,1.8 0,4",
    "7": "0,7 4,7 1.3,0",
    "8": "2,4 4,4,1.9 4,0,1.9 0,0,1.9 0,4,1.9 2,4|2,4 3.6,4,1.4 3.6,7,1.4 0.4,7,1.4 0.4,4,1.4 2,4",
    "9": "1,0 4,0.4,3 4,7,1.8 0,7,1.8 0,3,1.8 4,3",
    "A": "-0.3,0 2,7 4.3,0|0.3,1.8 3.7,1.8",
    "B": "0,4 4,4,1.9 4,0,1.9 0,0 0,7 3.6,7,1.4 3.6,4,1.4 0,4",
    "C": "3.8,0 0,0,1.9 0,7,1.9 3.8,7",
    "E": "3.8,0 0,0 0,7 3.8,7|0,3.7 3,3.7",
    "K": "0,0 0,7|4,7 0,2.6|1.4,4.1 4.2,0",
    "L": "0,7 0,0 3.8,0",
    "R": "0,0 0,7 4,7,1.9 4,3.1,1.9 0,3.1|2,3.1 4,0",
    "S": "0,0.4 1,0 4,0,1.7 4,3.2,1.7 0,3.9,1.5 0,7,1.6 3,7 3.7,6.7",
    "T": "0,7 4,7|2,7 2,0",
    "Ø": "2,1.2 4.3,1.2,2.29 4.3,5.8,2.29 -0.3,5.8,2.29 -0.3,1.2,2.29 2,1.2|0.5,0 3.5,7",
    ":": "2,0.6 2,1|2,4 2,4.4",
    "-": "0.6,3.3 3.4,3.3",
    " ": "",
}


def polar(centre: Point, radius: float, degrees: float) -> Point:
    return centre[0] + radius * math.cos(math.radians(degrees)), centre[1] + radius * math.sin(math.radians(degrees))


def heading(start: Sequence[float], end: Sequence[float]) -> float:
    return math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))


def arc(centre: Point, radius: float, start: float = 0, end: float = 360) -> list[Point]:
    return [polar(centre, radius, degrees) for degrees in np.linspace(start, end, 2 + int(abs(end - start) / 2))]


def filleted(corners: Sequence[Sequence[float]]) -> list[Point]:
    """The path through corners (x, y) and, rounded, corners (x, y, radius)."""
    path: list[Point] = []
    for index, (x, y, *radius) in enumerate(corners):
        if not radius:
            path.append((x, y))
            continue
        arriving: float = heading(corners[index - 1], (x, y))
        turn: float = (heading((x, y), corners[index + 1]) - arriving + 180) % 360 - 180
        inward: float = arriving + math.copysign(90, turn)
        tangent: Point = polar((x, y), -radius[0] * math.tan(math.radians(abs(turn) / 2)), arriving)
        path += arc(polar(tangent, radius[0], inward), radius[0], inward + 180, inward + 180 + turn)
    return path


def box(left: float, bottom: float, right: float, top: float) -> list[Point]:
    return [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]


class Plate:
    """What is drawn in one ink."""

    def __init__(self, width: float, height: float) -> None:
        self.size: tuple[int, int] = round(width * DPI / 25.4), round(height * DPI / 25.4)
        self.image: Image.Image = Image.new("L", (self.size[0] * OVERSAMPLING, self.size[1] * OVERSAMPLING))
        self.draw: ImageDraw.ImageDraw = ImageDraw.Draw(self.image)
        self.per_mm: float = DPI * OVERSAMPLING / 25.4

    def fill(self, outline: Iterable[Point], ink: int = 255) -> None:
        self.draw.polygon([(x * self.per_mm, self.image.height - y * self.per_mm) for x, y in outline], fill=ink)

    def stroke(self, path: Sequence[Point], pen: float, ink: int = 255) -> None:
        for start, end in pairwise(path):
            side: float = heading(start, end) + 90
            round_ends: list[Point] = [polar(start, pen / 2, side + step) for step in range(0, 181, 30)]
            self.fill(round_ends + [polar(end, pen / 2, side + step) for step in range(180, 361, 30)], ink)

    def dashes(self, start: Point, end: Point, pen: float, pattern: Sequence[float]) -> None:
        """A broken line, stretched so that it ends as it begins."""
        length: float = math.dist(start, end)
        steps: list[float] = [0, *list(pattern) * max(1, round((length - pattern[0]) / sum(pattern))), pattern[0]]
        marks: list[Point] = [polar(start, at * length / sum(steps), heading(start, end)) for at in np.cumsum(steps)]
        for dash in zip(marks[::2], marks[1::2], strict=True):
            self.stroke(dash, pen)

    def text(self, text: str, foot: Point, height: float, degrees: float = 0) -> None:
        """Lettering whose baseline has its middle at `foot`."""
        unit: float = height / 7
        for place, letter in enumerate(text):
            left: float = 6 * place - 3 * len(text) + 1
            for stroke in filter(None, GLYPHS[letter].split("|")):
                path: list[Point] = filleted([[float(n) for n in corner.split(",")] for corner in stroke.split()])
                placed = [polar(polar(foot, (left + x) * unit, degrees), y * unit, degrees + 90) for x, y in path]
                self.stroke(placed, height / 10)

    def coverage(self, blur_px: float) -> np.ndarray:
        """The share of each pixel that a scanner sees as ink."""
        return ndimage.gaussian_filter(np.asarray(self.image.reduce(OVERSAMPLING)) / 255, blur_px)

    def scan(self, seed: int, specks: int) -> Image.Image:
        """In black and white, with ragged edges, uneven ink and dust."""
        random: np.random.Generator = np.random.default_rng(seed)
        dust: np.ndarray = np.zeros(self.size[::-1])
        dust.flat[random.integers(dust.size, size=specks)] = random.uniform(2, 4.5, specks)
        seen: np.ndarray = self.coverage(0.8) + ndimage.gaussian_filter(dust, 0.8)
        grain: np.ndarray = 0.2 * ndimage.gaussian_filter(random.normal(size=dust.shape), 0.7)
        patches: np.ndarray = 2 * ndimage.gaussian_filter(random.normal(size=dust.shape), 20)
        return Image.fromarray(seen + grain + patches < 0.5)
