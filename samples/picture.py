"""Draws docs/before-after.png: part of bracket.tif, and what runvec makes of it.

Usage: picture.py RUNVEC. Needs the yardstick's requirements.
"""

import subprocess
import sys
import tempfile
from itertools import cycle
from pathlib import Path

import cv2
import ezdxf
import numpy as np
from ezdxf.entities import DXFGraphic
from ezdxf.path import from_hatch, make_path
from PIL import Image

PROJECT: Path = Path(__file__).resolve().parent.parent
CROP: tuple[slice, slice] = np.s_[130:1660, 130:2400]
PX_PER_MM: float = 300 / 25.4
COLOURS: dict[str, tuple[int, int, int]] = {
    "LINE": (20, 80, 200), "curve": (215, 40, 40), "dashed": (170, 50, 200),
    "HATCHING": (0, 170, 190), "LETTERING": (0, 140, 70), "FILLS": (240, 150, 30),
}


def dashes(entity: DXFGraphic, points: np.ndarray) -> list[np.ndarray]:
    pattern = entity.doc.linetypes.get(entity.dxf.linetype).simplified_line_pattern()
    if not pattern:
        return [points]
    far = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    lengths, start, found = cycle(np.multiply(pattern, entity.dxf.ltscale)), 0.0, []
    while start < far[-1]:
        steps = np.linspace(start, end := start + next(lengths), 8)
        found.append(np.c_[np.interp(steps, far, points[:, 0]), np.interp(steps, far, points[:, 1])])
        start = end + next(lengths)
    return found


def main() -> None:
    scan = PROJECT / "samples" / "bracket.tif"
    before = np.asarray(Image.open(scan).convert("RGB"))
    after = np.full(before.shape, 255, np.uint8)

    def flat(path: ezdxf.path.Path) -> np.ndarray:
        return np.array([(at.x, at.y) for at in path.flattening(0.01)])

    def fixed(points: np.ndarray) -> np.ndarray:
        return np.int32((points * (PX_PER_MM, -PX_PER_MM) + (-0.5, len(before) - 0.5)) * 16)

    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.argv[1], scan, "--quiet", "-o", f"{folder}/out.dxf"], check=True)
        entities = ezdxf.readfile(f"{folder}/out.dxf").modelspace()
    for entity in entities:
        kind = "dashed" if entity.dxf.linetype != "BYLAYER" else entity.dxftype()
        colour = COLOURS.get(entity.dxf.layer) or COLOURS.get(kind, COLOURS["curve"])
        if entity.dxftype() == "HATCH":
            cv2.fillPoly(after, [fixed(flat(ring)) for ring in from_hatch(entity)], colour, cv2.LINE_AA, shift=4)
        elif entity.dxf.lineweight > 0:
            points, pen = flat(make_path(entity)), max(1, round(entity.dxf.lineweight / 100 * PX_PER_MM) - 1)
            cv2.polylines(after, list(map(fixed, dashes(entity, points))), False, colour, pen, cv2.LINE_AA, shift=4)
            if entity.dxf.layer == "LINES" and np.hypot(*(points[0] - points[-1])) > 4:
                for end in fixed(points[[0, -1]]):
                    cv2.circle(after, tuple(map(int, end)), 6 * 16, (0, 0, 0), -1, cv2.LINE_AA, shift=4)
    both = Image.fromarray(np.hstack([image[CROP] for image in (before, after)]))
    both = both.resize((both.width * 2 // 5, both.height * 2 // 5), Image.Resampling.LANCZOS)
    both.quantize(128, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(PROJECT / "docs" / "before-after.png", optimize=True)


if __name__ == "__main__":
    main()
