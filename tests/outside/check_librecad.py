"""Has LibreCAD print a result, and compares the print with the scan.

Usage: check_librecad.py RUNVEC [SHARED]. The prints go to the folder $RUNVEC_SCREENSHOTS, if that is set.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

RUNVEC: Path = Path(sys.argv[1]).resolve()
SCAN: Path = Path(__file__).resolve().parents[2] / "samples" / "bracket.tif"
# Both pictures are compared at this size, where a pixel is about 0.2 mm.
SIZE: tuple[int, int] = (1000, 688)
SLACK_PX: int = 2


def ink_within_frame(picture: Path) -> np.ndarray:
    ink: np.ndarray = np.asarray(Image.open(picture).convert("L")) < 200
    boxes: list[tuple[slice, slice]] = ndimage.find_objects(ndimage.label(ink, np.ones((3, 3)))[0])
    frame: tuple[slice, slice] = max(boxes, key=lambda box: ink[box].size)
    return np.asarray(Image.fromarray(ink[frame]).convert("L").resize(SIZE, Image.Resampling.BOX)) > 40


def printed(folder: Path, name: str, *options: str) -> Path:
    subprocess.run([RUNVEC, "-q", SCAN, "-o", f"{name}.dxf", *options], cwd=folder, check=True)
    environment: dict[str, str] = os.environ | {"QT_QPA_PLATFORM": "offscreen", "HOME": str(folder)}
    command: list[str] = ["librecad", "dxf2pdf", "--fit", "--monochrome", "--paper", "297x210", f"{name}.dxf"]
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True, timeout=60)
    subprocess.run(["pdftoppm", "-r", "200", "-png", "-singlefile", f"{name}.pdf", name], cwd=folder, check=True)
    if screenshots := os.environ.get("RUNVEC_SCREENSHOTS"):
        shutil.copy(folder / f"{name}.png", Path(screenshots) / f"librecad-{name}.png")
    return folder / f"{name}.png"


def main() -> None:
    scan: np.ndarray = ink_within_frame(SCAN)
    with tempfile.TemporaryDirectory() as folder:
        for name, *options in ["r2000"], ["r12", "--dxf-version=r12"], ["outline", "--mode=outline"]:
            shown: np.ndarray = ink_within_frame(printed(Path(folder), name, *options))
            on_ink: float = ndimage.binary_dilation(scan, iterations=SLACK_PX)[shown].mean()
            covered: float = ndimage.binary_dilation(shown, iterations=SLACK_PX)[scan].mean()
            print(f"{name}: {on_ink:.1%} of the print is on ink, {covered:.1%} of the ink is printed")
            assert on_ink > 0.98 and covered > 0.96


if __name__ == "__main__":
    main()
