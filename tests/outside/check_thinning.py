#!/usr/bin/env python3
"""Check `runvec thin` and `runvec compare` against scikit-image, OpenCV and SciPy. Exits 1 on any difference.

    check_thinning.py PATH/TO/runvec PATH/TO/shared

With RUNVEC_A0 set to the yardstick's A0 sheet, also checks each algorithm's memory and time on it.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import cv2
import numpy as np
from PIL import Image
from scipy import ndimage
from skimage import morphology

Image.MAX_IMAGE_PIXELS = None
MOST_MEGABYTES = 24
Rule = Callable[["View"], np.ndarray]


def read(path: Path) -> np.ndarray:
    return ~np.asarray(Image.open(path).convert("1"))


def thin(runvec: str, scan: Path, algorithm: str, work: Path) -> np.ndarray:
    subprocess.run([runvec, "thin", scan, "--thinning", algorithm, "-q", "-o", work / "thin.pbm"], check=True)
    return read(work / "thin.pbm")


def opencv_zhang_suen(ink: np.ndarray) -> np.ndarray:
    """OpenCV never judges the outermost pixels, hence the padding."""
    padded = np.pad(ink, 1).astype(np.uint8) * 255
    return cv2.ximgproc.thinning(padded, thinningType=cv2.ximgproc.THINNING_ZHANGSUEN)[1:-1, 1:-1] > 0


class View:
    """Each pixel's neighbours as whole images, `p[2]` (north) to `p[9]` clockwise, as the papers number them."""

    CLOCKWISE = ((0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1))

    def __init__(self, ink: np.ndarray, x: int = 0, y: int = 0) -> None:
        self.ink = ink
        self.p = {i: self.at(x + dx, y + dy) for i, (dx, dy) in enumerate(self.CLOCKWISE, 2)}
        ring = [*self.p.values(), self.p[2]]
        self.b = np.sum(ring[:8], axis=0)
        self.a = np.sum([~ring[i] & ring[i + 1] for i in range(8)], axis=0)
        self.c = np.sum([~ring[i] & (ring[i + 1] | ring[i + 2]) for i in (0, 2, 4, 6)], axis=0)

    def at(self, x: int, y: int) -> np.ndarray:
        height, width = self.ink.shape
        return np.pad(self.ink, 2)[2 + y : 2 + y + height, 2 + x : 2 + x + width]

    def all(self, *numbers: int) -> np.ndarray:
        """Whether these neighbours are all ink; a negative number asks for paper."""
        return np.all([self.p[n] if n > 0 else ~self.p[-n] for n in numbers], axis=0)

    def edge(self, fewest: int) -> np.ndarray:
        return (self.b >= fewest) & (self.b <= 6) & (self.a == 1)


def peel(fewest: int, first: tuple[int, ...], second: tuple[int, ...]) -> Rule:
    return lambda v: v.edge(fewest) & ~v.all(*first) & ~v.all(*second)


def side(paper: int, ink: int) -> Rule:
    return lambda v: v.all(-paper, ink) & (v.c == 1) & (v.b > 1)


def any_of(*templates: tuple[int, ...]) -> Rule:
    return lambda v: np.any([v.all(*template) for template in templates], axis=0)


def corner(template: tuple[int, ...], first: tuple[int, int], second: tuple[int, int]) -> Rule:
    return lambda v: v.all(*template) & ~v.at(*first) & ~v.at(*second)


def one_step(north: Rule, east: Rule) -> Rule:
    return lambda v: v.edge(2) & (~v.all(2, 4, 8) | north(v)) & (~v.all(2, 4, 6) | east(v))


NES, ESW, NEW, NSW = (2, 4, 6), (4, 6, 8), (2, 4, 8), (2, 6, 8)
LU_WANG = [peel(3, NES, ESW), peel(3, NEW, NSW)]
KWON = any_of((9, 8, 6, -3, -2, -4), (3, 4, 6, -9, -2, -8), (5, 6, 8, -3, -2, -4), (4, 6, 7, -9, -2, -8))
CORNERS = [
    corner((2, 4, -7), (0, -2), (2, 0)),
    corner((4, 6, -9), (2, 0), (0, 2)),
    corner((6, 8, -3), (0, 2), (-2, 0)),
    corner((8, 2, -5), (-2, 0), (0, -2)),
]
APARAJEYA_SANYAL = [
    any_of((-4, 8, 2, -5, -6), (-4, 8, -2, -3, 6), (6, 7, 8, 9, 2, -4), (6, 7, 8, -2, 4, 5),
           *[(-2, -3, -4, -5, -6, 8, n) for n in (9, 7)], *[(-2, -3, -4, -9, 6, -8, n) for n in (7, 5)]),
    any_of((4, -8, -9, -2, 6), (4, -8, 2, -6, -7), (2, 3, 4, 5, 6, -8), (2, 3, 4, 9, -6, 8),
           *[(-6, -7, -8, -9, -2, 4, n) for n in (5, 3)], *[(-6, -7, -8, 2, -4, -5, n) for n in (3, 9)]),
]
MATCHING = [(-9, -2, -8, 4, 6), (-3, -4, -2, 6, 8), (-5, -6, -4, 8, 2), (-7, -8, -6, 2, 4),
            (-9, -2, -3, 6, 7), (-3, -4, -5, 8, 9), (-5, -6, -7, 2, 3), (-7, -8, -9, 4, 5)]
# The parallel algorithms that no library has, written a second time: (steps that repeat, steps that follow once).
RESTATED: dict[str, tuple[list[Rule], list[Rule]]] = {
    "lu-wang": (LU_WANG, []),
    "kwon": (LU_WANG, [KWON]),
    "gramblicka-vasky": (LU_WANG, [KWON, *CORNERS]),
    "arabic": ([peel(2, NES, ESW), peel(2, NSW, ESW), peel(2, NEW, NSW), peel(2, NES, NEW)], []),
    "zhang-wang": ([one_step(lambda v: v.at(0, -2), lambda v: v.at(2, 0))], []),
    "hilditch-parallel": ([one_step(lambda v: View(v.ink, 0, -1).a != 1, lambda v: View(v.ink, 1, 0).a != 1)], []),
    "stentiford": ([side(2, 6), side(8, 4), side(6, 2), side(4, 8)], []),
    "datta-parui": ([side(4, 8), side(2, 6), side(8, 4), side(6, 2)], []),
    "aparajeya-sanyal": (APARAJEYA_SANYAL, []),
    "matching": ([any_of(template) for template in MATCHING], []),
}


def apply(steps: list[Rule], ink: np.ndarray) -> np.ndarray:
    for step in steps:
        ink = ink & ~step(View(ink))
    return ink


def restated(algorithm: str, ink: np.ndarray) -> np.ndarray:
    iteration, finishing = RESTATED[algorithm]
    while ((thinner := apply(iteration, ink)) != ink).any():
        ink = thinner
    return apply(finishing, ink)


def measures(image: np.ndarray) -> dict[str, float]:
    view = View(image)
    triangles = sum((image & view.all(n, (n - 1) % 8 + 2)).sum() for n in range(2, 10))
    return {
        "pixels": image.sum(),
        "connectivity": (image & (view.b < 2)).sum(),
        "sensitivity": (image & (view.a > 2)).sum(),
        "redundant_pixels": (image & (view.c == 1) & (view.b > 1)).sum(),
        "thinness": 1 - triangles / ((max(image.shape) - 1) ** 2 / 4),
        "unit_width": 1 - ndimage.binary_opening(image, np.ones((2, 2))).sum() / image.sum(),
        "components": ndimage.label(image, np.ones((3, 3)))[1],
        "holes": ndimage.label(~np.pad(image, 1))[1] - 1,
    }


def check_oracles(runvec: str, scans: list[Path], work: Path) -> Iterator[tuple[str, bool]]:
    for scan in scans:
        ink = read(scan)
        for algorithm, library, oracle in [("guo-hall", "scikit-image", morphology.thin),
                                           ("zhang-suen", "OpenCV", opencv_zhang_suen)]:
            same = np.array_equal(thin(runvec, scan, algorithm, work), oracle(ink))
            yield f"{algorithm} equals {library} on {scan.name}", same


def check_sample(runvec: str, scan: Path, work: Path) -> Iterator[tuple[str, bool]]:
    """On the middle of a real scan, with noise beside it for the rare neighbourhoods."""
    ink = read(scan)
    y, x = np.array(ink.shape) // 2
    noise = np.random.default_rng(1).random((300, 150)) < np.linspace(0.3, 0.95, 150)
    ink = np.hstack([ink[y : y + 300, x : x + 300], noise])
    sample, reference_path, reference = work / "sample.pbm", work / "reference.pbm", morphology.thin(ink)
    Image.fromarray(~ink).save(sample)
    Image.fromarray(~reference).save(reference_path)
    command = [runvec, "compare", sample, "--reference", reference_path, "--json", "-q"]
    for row in json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)["algorithms"]:
        name, skeleton = row["name"], thin(runvec, sample, row["name"], work)
        if name in RESTATED:
            yield f"{name} equals its restatement in NumPy", np.array_equal(skeleton, restated(name, ink))
        expected = measures(skeleton) | {
            "reduction_rate": 100 * (1 - skeleton.sum() / ink.sum()),
            "data_reduction_rate": skeleton.sum() / ink.sum(),
            "similarity": 200 * (skeleton & reference).sum() / (skeleton.sum() + reference.sum()),
        }
        yield f"the measures of {name}", all(abs(row[key] - value) < 1e-9 for key, value in expected.items())


def check_a0(runvec: str, sheet: Path, work: Path) -> Iterator[tuple[str, bool]]:
    ink = read(sheet)
    started = time.perf_counter()
    morphology.skeletonize(ink)
    peer = time.perf_counter() - started
    blank = subprocess.run([runvec, "compare", "-", "--json", "-q"], input=b"P1 1 1 0", check=True, capture_output=True)
    for name in (row["name"] for row in json.loads(blank.stdout)["algorithms"]):
        command = [runvec, "thin", sheet, "--thinning", name, "-q", "-o", work / "a0.pbm"]
        subprocess.run(["/usr/bin/time", "-f", "%e %M", "-o", work / "time", *command], check=True)
        seconds, kibibytes = map(float, (work / "time").read_text().split())
        megabytes = kibibytes * 1024 / 1e6
        what = f"{name} thins the A0 in {seconds:.2f} s and {megabytes:.1f} MB; scikit-image takes {peer:.1f} s"
        yield what, seconds < peer and megabytes <= MOST_MEGABYTES


def main() -> int:
    runvec, scans = sys.argv[1], Path(sys.argv[2], "scans")
    patents = [scans / "patent_us1116452_survey_g4.tif", scans / "patent_us712869_transit_g4.tif"]
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        checks = [check_oracles(runvec, patents, work), check_sample(runvec, patents[1], work)]
        if sheet := os.environ.get("RUNVEC_A0"):
            checks.append(check_a0(runvec, Path(sheet), work))
        else:
            print("skipped: memory and time, since RUNVEC_A0 is not set")
        for what, holds in (result for check in checks for result in check):
            print("ok    " if holds else "FAILED", what, flush=True)
            failures += not holds
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
