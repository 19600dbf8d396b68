"""Compares runvec's readers with Pillow, ImageMagick, libtiff and netpbm.

python check_formats.py PATH/TO/runvec PATH/TO/shared
"""

import io
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import tifffile
from encoders import drawing, write_all
from PIL import Image, ImageOps

Image.MAX_IMAGE_PIXELS = None
# runvec shows its pixels only as black and white, so each picture is cut at all of these levels.
THRESHOLDS = range(8, 256, 16)
# Levels by which two readers may differ: in rounding, and in JPEG's inverse transform and spreading of chroma.
ROUNDING = 1
LOSSY_ROUNDING = 3
# Pillow cannot open these, or would turn them upright.
READ_BY_IMAGEMAGICK = ("BigTIFFMotorola", "rgb-3c-16b", "g4_orientation")
# Blue, light green, light red and yellow: what the header of CGA_RGBI.PCX selects.
CGA_COLOURS = bytes.fromhex("0000aa 55ff55 ff5555 ffff55")


def run(*arguments: object, piped: bytes | None = None) -> bytes:
    done = subprocess.run([str(argument) for argument in arguments], input=piped, capture_output=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(f"{arguments}: {done.stderr.decode()}")
    return done.stdout


def ink(runvec: str, path: Path, *options: object) -> np.ndarray:
    return ~np.array(Image.open(io.BytesIO(run(runvec, "binarize", path, "-o", "-", *options))))


def luma(picture: Image.Image) -> np.ndarray:
    """Over white paper."""
    if picture.mode.startswith("I"):
        return np.array(picture) / 257
    rgba = np.array(picture.convert("RGBA")).astype(float)
    return 255 - (255 - rgba[..., :3] @ [0.299, 0.587, 0.114]) * rgba[..., 3] / 255


def reference(path: Path, page: int = 1) -> np.ndarray:
    """The pixels as they are stored, by an independent reader."""
    if path.name == "CGA_RGBI.PCX":
        # Pillow refuses it, and ImageMagick and netpbm take its CGA settings for a palette, so netpbm is given one.
        stored = path.read_bytes()
        return luma(Image.open(io.BytesIO(run("pcxtoppm", piped=stored[:16] + CGA_COLOURS + stored[28:]))))
    if path.name == "minisblack-2c-8b-alpha.tiff":
        # Pillow refuses it, and ImageMagick loses the plane of alpha, by which the grey is already multiplied.
        grey, alpha = tifffile.imread(path).astype(float)
        return np.minimum(grey, alpha) + 255 - alpha
    if path.name == "ycbcr-cat.tif":
        with tempfile.TemporaryDirectory() as folder:
            run("tiff2rgba", path, f"{folder}/rgba.tif")
            return luma(Image.open(f"{folder}/rgba.tif"))
    if path.name.startswith(READ_BY_IMAGEMAGICK):
        return luma(Image.open(io.BytesIO(run("convert", path, "png32:-"))))
    picture = Image.open(path)
    picture.seek(page - 1)
    return luma(picture)


def wrong_pixels(runvec: str, path: Path, levels: np.ndarray, slack: float, *options: object) -> int:
    wrong = 0
    is_bilevel = bool(np.all((levels < 0.5) | (levels > 254.5)))
    for threshold in [THRESHOLDS[0], THRESHOLDS[-1]] if is_bilevel else THRESHOLDS:
        found = ink(runvec, path, "--threshold", threshold, "--invert", "no", *options)
        if found.shape != levels.shape:
            return levels.size
        wrong += int(np.sum((found != (levels < threshold - 0.5)) & (np.abs(levels - threshold + 0.5) > slack)))
    return wrong


def public_files(runvec: str, shared: Path) -> Iterator[tuple[str, bool]]:
    paths = sorted((shared / "formats").glob("*/*"))
    yield "there are public files", len(paths) > 0
    for path in paths:
        slack = LOSSY_ROUNDING if "jp" in path.name or "ycbcr" in path.name else ROUNDING
        for page in [1, 2, 3] if "multi" in path.name else [1]:
            wrong = wrong_pixels(runvec, path, reference(path, page), slack, "--page", page)
            yield f"{path.name}, page {page}: {wrong} pixels differ", wrong == 0
        piped = run(runvec, "binarize", "-", "-o", "-", piped=path.read_bytes())
        yield f"{path.name} is the same from a pipe", piped == run(runvec, "binarize", path, "-o", "-")


def one_picture(runvec: str, folder: Path) -> Iterator[tuple[str, bool]]:
    """Black and white, grey and colour: each must give one DXF, whatever the encoding and wherever it comes from."""
    bilevel = drawing(613, 407)
    shading = np.linspace(1, 0.7, bilevel.width) + np.random.default_rng(1).normal(0, 0.01, bilevel.size[::-1])
    grey = Image.fromarray((np.where(bilevel, 235, 60) * shading).astype(np.uint8))
    for picture in [bilevel, grey, ImageOps.colorize(grey, "#301000", "#fff4d0")]:
        paths = write_all(picture, folder / picture.mode)
        expected = run(runvec, folder / picture.mode / "rgb.ppm", "--dpi", 300, "-o", "-")
        yield f"mode {picture.mode} has shapes", b"\nAREAS" in expected and b"\nCIRCLE" in expected
        for path in paths:
            name = f"mode {picture.mode} as {path.name}"
            if path.name.startswith("lossy") or (path.name == "cmyk.tif" and picture.mode == "RGB"):
                wrong = wrong_pixels(runvec, path, reference(path), LOSSY_ROUNDING)
                yield f"{name}: {wrong} pixels differ", wrong == 0
                continue
            if path.suffix == ".pdf":
                # Its place on the page has been through decimals.
                pixels = [ink(runvec, file) for file in (path, path.with_name("rgb.ppm"))]
                yield f"{name} gives the same ink", np.array_equal(*pixels)
                continue
            yield f"{name} gives the same DXF", run(runvec, path, "--dpi", 300, "-o", "-") == expected
            piped = run(runvec, "-", "--dpi", 300, "-o", "-", piped=path.read_bytes())
            yield f"{name} gives the same DXF from a pipe", piped == expected


def real_scans(runvec: str, shared: Path) -> Iterator[tuple[str, bool]]:
    """The default threshold keeps black and white as it is, and in colour finds the dark pixels and little else."""
    for path in sorted(path for path in (shared / "scans").iterdir() if path.suffix in (".tif", ".png")):
        picture = Image.open(path)
        found = ink(runvec, path)
        if picture.mode in ("1", "P"):
            yield f"{path.name} is unchanged", np.array_equal(found, np.array(picture.convert("L")) < 128)
            continue
        levels, found = luma(Image.fromarray(np.array(picture)[::3, ::3])), found[::3, ::3]
        paper = np.median(levels)
        missed, stray = np.mean(~found[levels < paper * 0.4]), np.mean(found[levels > paper * 0.95])
        yield f"{path.name}: {missed:.1%} of the dark missed, {stray:.1%} of the paper taken", max(missed, stray) < 0.02


def main() -> int:
    runvec, shared = str(Path(sys.argv[1]).resolve()), Path(sys.argv[2])
    with tempfile.TemporaryDirectory() as folder:
        results = [*public_files(runvec, shared), *one_picture(runvec, Path(folder)), *real_scans(runvec, shared)]
    failures = [what for what, passed in results if not passed]
    print(*(f"FAILED: {what}" for what in failures), f"{len(results) - len(failures)} of {len(results)} pass", sep="\n")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
