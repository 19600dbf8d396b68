"""Has LibreCAD print a result at 1:1, and compares the print with the scan.

Usage: check_librecad.py RUNVEC [SHARED]. The prints go to the folder $RUNVEC_SCREENSHOTS, if that is set.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

import all_kinds
import numpy as np
from PIL import Image
from scipy import ndimage

RUNVEC: Path = Path(sys.argv[1]).resolve()
SCAN: Path = Path(__file__).resolve().parents[2] / "samples" / "bracket.tif"
# In pixels at the scan's 300 dpi. R12 has no lineweights, so a hairline must stand for a stroke of the widest pen.
STRAY_PX: int = 3
HALF_PEN_PX: int = 5
# LibreCAD draws line types in its own rhythm, so its dashes may fall in the gaps of the scan.
HALF_GAP_PX: int = 20


def ink(picture: Path) -> np.ndarray:
    return np.asarray(Image.open(picture).convert("L")) < 200


def middle(page: np.ndarray, scan: np.ndarray) -> np.ndarray:
    """The sheet's place on the page. LibreCAD centres the frame, with any speck that clings to it."""
    page = np.pad(page, 10)
    (top, left), (rows, columns) = np.subtract(page.shape, scan.shape) // 2, np.nonzero(scan)
    places = product(range(top - 5, top + 6), range(left - 5, left + 6))
    top, left = max(places, key=lambda place: page[rows + place[0], columns + place[1]].sum())
    return page[top : top + scan.shape[0], left : left + scan.shape[1]]


def share_near(pixels: np.ndarray, other: np.ndarray, reach: int) -> float:
    return float((ndimage.distance_transform_edt(~other)[pixels] <= reach).mean())


def printed(folder: Path, scan: Path, name: str, *options: str) -> Path:
    subprocess.run([RUNVEC, "-q", scan, "-o", f"{name}.dxf", *options], cwd=folder, check=True)
    environment: dict[str, str] = os.environ | {"QT_QPA_PLATFORM": "offscreen", "HOME": str(folder)}
    command: list[str] = ["librecad", "dxf2pdf", "--center", "--monochrome", "--scale=1", f"{name}.dxf"]
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True, timeout=60)
    subprocess.run(["pdftoppm", "-r", "300", "-png", "-singlefile", f"{name}.pdf", name], cwd=folder, check=True)
    if screenshots := os.environ.get("RUNVEC_SCREENSHOTS"):
        shutil.copy(folder / f"{name}.png", Path(screenshots) / f"librecad-{name}.png")
    return folder / f"{name}.png"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        kinds: Path = all_kinds.draw(Path(folder, "kinds.tif"))
        for path, name, *options in ([SCAN, "r2000", "--plain"], [SCAN, "r12", "--dxf-version=r12"],
                                     [SCAN, "outline", "--mode=outline"], [kinds, "kinds"]):
            scan: np.ndarray = ink(path)
            shown: np.ndarray = middle(ink(printed(Path(folder), path, name, *options)), scan)
            on_ink: float = share_near(shown, scan, STRAY_PX if options else HALF_GAP_PX)
            covered: float = share_near(scan, shown, HALF_PEN_PX if options else HALF_GAP_PX)
            print(f"{name}: {on_ink:.1%} of the print is on ink, {covered:.1%} of the ink is printed")
            assert on_ink > 0.99 and covered > 0.98


if __name__ == "__main__":
    main()
