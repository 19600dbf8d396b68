"""Draws docs/before-after.png: part of bracket.tif, and what runvec makes of it.

Usage: picture.py RUNVEC. Needs the yardstick's requirements.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

PROJECT: Path = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(PROJECT / "tests" / "yardstick"))
from score import fixed, read_dxf

CROP: tuple[slice, slice] = np.s_[130:1500, 150:1630]
COLOURS: dict[str, tuple[int, int, int]] = {"line": (20, 80, 200), "arc": (215, 40, 40), "circle": (0, 140, 70)}
FILL: tuple[int, int, int] = (240, 150, 30)


def main() -> None:
    scan = PROJECT / "samples" / "bracket.tif"
    before = np.asarray(Image.open(scan).convert("RGB"))
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.argv[1], scan, "--quiet", "-o", f"{folder}/out.dxf"], check=True)
        entities = read_dxf(f"{folder}/out.dxf", 300, len(before))
    after = np.full(before.shape, 255, np.uint8)
    for entity in entities:
        if entity.is_area:
            cv2.fillPoly(after, [fixed(entity.path)], FILL, cv2.LINE_AA, shift=4)
        for kind, points in [] if entity.is_area else entity.pieces:
            cv2.polylines(after, [fixed(points)], False, COLOURS[kind], round(entity.width) - 1, cv2.LINE_AA, shift=4)
    for entity in entities:
        if len(entity.pieces) == 1 and np.hypot(*(entity.path[0] - entity.path[-1])) > 45:
            for end in fixed(entity.path[[0, -1]]):
                cv2.circle(after, tuple(map(int, end)), 6 * 16, (0, 0, 0), -1, cv2.LINE_AA, shift=4)
    both = Image.fromarray(np.hstack([image[CROP] for image in (before, after)]))
    both.reduce(2).quantize(64, dither=Image.Dither.NONE).save(PROJECT / "docs" / "before-after.png", optimize=True)


if __name__ == "__main__":
    main()
