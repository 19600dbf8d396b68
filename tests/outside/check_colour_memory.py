"""Measures the peak resident memory of runvec on huge scans: an A0 in 24-bit colour, and a roll of 30 m.

RUNVEC_A0=a0.tif python check_colour_memory.py PATH/TO/runvec

RUNVEC_A0 is the yardstick's A0 sheet. Needs GNU time, libtiff-tools, netpbm, numpy and 1 GB of temporary space.
"""

import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

COLOUR_LIMIT_KB = 36_000
# What a sheet of any height may take beyond the A0 of the same width.
ROLL_EXTRA_KB = 1500
# A0 sheets, end to end, in a roll of 30 m.
ROLL_SHEETS = 25
# Rows in a strip: more than the roll has.
ONE_STRIP = 1_000_000
PAPER_AND_INK = np.array([[0xF0, 0xE4, 0xC0], [0x30, 0x28, 0x48]], np.uint8)


def shell(command: str, folder: Path) -> None:
    subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=folder, check=True, stderr=subprocess.DEVNULL)


def peak_kb(runvec: str, arguments: str, folder: Path, piped_from: str = "true") -> int:
    shell(f"{piped_from} | /usr/bin/time -f %M -o peak {runvec} {arguments}", folder)
    return int((folder / "peak").read_text())


def write_ppm(path: Path, packed_rows: np.ndarray, width: int) -> None:
    eight_pixels = PAPER_AND_INK[np.unpackbits(np.arange(256, dtype=np.uint8))].reshape(256, 24)
    with path.open("wb") as file:
        file.write(b"P6\n%d %d\n255\n" % (width, len(packed_rows)))
        for row in packed_rows:
            file.write(eight_pixels[row].tobytes()[: 3 * width])


def checks(runvec: str, a0: str, folder: Path) -> Iterator[tuple[str, bool]]:
    shell(f"tifftopnm {a0} > a0.pbm && {runvec} {a0} -o expected.dxf", folder)
    expected = (folder / "expected.dxf").read_bytes()
    _, size, pixels = (folder / "a0.pbm").read_bytes().split(b"\n", 2)
    width, height = map(int, size.split())
    write_ppm(folder / "colour.ppm", np.frombuffer(pixels, np.uint8).reshape(height, -1), width)
    shell(f"ppm2tiff -c lzw -r {ONE_STRIP} colour.ppm colour.tif", folder)
    for name, source, piped_from in [("one LZW strip", "colour.tif", "true"), ("a PPM pipe", "-", "cat colour.ppm")]:
        peak = peak_kb(runvec, f"{source} --dpi 400 -o colour.dxf", folder, piped_from)
        yield f"A0 in colour as {name}: {peak} kB", peak <= COLOUR_LIMIT_KB
        yield "  with the DXF of the black and white sheet", (folder / "colour.dxf").read_bytes() == expected

    (folder / "pixels").write_bytes(pixels)
    roll = f"(echo P4 {width} {height * ROLL_SHEETS}; cat {'pixels ' * ROLL_SHEETS})"
    shell(f"{roll} | ppm2tiff -c g4 -r {ONE_STRIP} roll.tif", folder)
    sheet = peak_kb(runvec, f"binarize {a0} -o - > /dev/null", folder)
    for name, source, piped_from in [
        ("one G4 strip", "roll.tif", "true"),
        ("one G4 strip from a pipe", "-", "cat roll.tif"),
        ("a PBM pipe", "-", roll),
    ]:
        peak = peak_kb(runvec, f"binarize {source} -o - > /dev/null", folder, piped_from)
        yield f"reading 30 m as {name}: {peak} kB, against {sheet} kB for the A0", peak <= sheet + ROLL_EXTRA_KB


def main() -> int:
    runvec, a0 = (shlex.quote(str(Path(path).resolve())) for path in [sys.argv[1], os.environ["RUNVEC_A0"]])
    with tempfile.TemporaryDirectory() as folder:
        results = list(checks(runvec, a0, Path(folder)))
    for what, passed in results:
        print("ok    " if passed else "FAILED", what)
    return 0 if all(passed for _, passed in results) else 1


if __name__ == "__main__":
    sys.exit(main())
