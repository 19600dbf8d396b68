"""Pipes the real scanimage into runvec. Only SANE's `test` backend is loaded, so no scanner is looked for.

python check_scanner.py PATH/TO/runvec
"""

import io
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from PIL import Image

DPI = 200
SCANIMAGE = ["scanimage", "-d", "test", "--test-picture", "Grid", "--resolution", str(DPI), "-x", "128", "-y", "190"]
MODES = [("Gray", "1"), ("Gray", "8"), ("Gray", "16"), ("Color", "8"), ("Color", "16")]


def retried(attempt: Callable) -> Callable:
    """The test backend now and then hangs by itself. A hang that repeats is ours, and fails the check."""

    def twice(*arguments: object) -> object:
        try:
            return attempt(*arguments)
        except subprocess.TimeoutExpired:
            return attempt(*arguments)

    return twice


@retried
def scan(*options: str) -> bytes:
    return subprocess.run([*SCANIMAGE, *options], capture_output=True, check=True, timeout=30).stdout


@retried
def pipe(runvec: str, scan_options: list[str], *options: str) -> subprocess.CompletedProcess[bytes]:
    with subprocess.Popen([*SCANIMAGE, *scan_options], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as scanner:
        try:
            command = [runvec, *options]
            return subprocess.run(command, stdin=scanner.stdout, capture_output=True, check=False, timeout=30)
        finally:
            # A scanimage that hangs must fail the check, not stall it.
            scanner.kill()


def shapes_come_early(runvec: str, sheet: bytes) -> bool:
    """Whether an entity comes out while the second half of the sheet is held back."""
    command = [runvec, "-", "--mode", "outline", "--dpi", str(DPI), "-q"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        assert child.stdin and child.stdout
        saw_shape = threading.Event()

        def watch(lines: Iterator[bytes]) -> None:
            for line in lines:
                if line.strip() == b"AcDbPolyline":
                    saw_shape.set()

        watcher = threading.Thread(target=watch, args=[child.stdout])
        watcher.start()
        child.stdin.write(sheet[: len(sheet) // 2])
        child.stdin.flush()
        early = saw_shape.wait(20)
        child.stdin.write(sheet[len(sheet) // 2 :])
        child.stdin.close()
        watcher.join()
    return early and child.returncode == 0


def checks(runvec: str) -> Iterator[tuple[str, bool]]:
    for mode, depth in MODES:
        settings = ["--mode", mode, "--depth", depth]
        expected = np.array(Image.open(io.BytesIO(scan(*settings, "--format=pnm"))).convert("L")) >= 128
        results = []
        for kind in ["tiff", "pnm"]:
            name, options = f"{mode} {depth} as {kind}", [*settings, f"--format={kind}"]
            seen = pipe(runvec, options, "binarize", "-", "-o", "-")
            same = seen.returncode == 0 and np.array_equal(np.array(Image.open(io.BytesIO(seen.stdout))), expected)
            yield f"{name} has Pillow's pixels and no warning", same and not seen.stderr
            # Only the TIFF states its resolution.
            results.append(pipe(runvec, options, "-", *(["--dpi", str(DPI)] if kind == "pnm" else [])).stdout)
        yield f"{mode} {depth} gives one DXF with shapes", results[0] == results[1] and b"AcDbPolyline" in results[0]

    for kind in ["tiff", "pnm"]:
        sheet = scan("--mode", "Color", f"--format={kind}")
        yield f"{kind} gives shapes before its end", shapes_come_early(runvec, sheet)
        cut = subprocess.run([runvec, "-"], input=sheet[: len(sheet) // 2], capture_output=True, check=False)
        yield f"{kind} cut short is an error with its row", cut.returncode == 1 and b" at row " in cut.stderr
        padded = pipe(runvec, ["--ppl-loss", "7", f"--format={kind}"], "binarize", "-", "-o", "-")
        yield f"{kind} with padded rows is warned of", b"trailing bytes" in padded.stderr


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "dll.conf").write_text("test\n")
        os.environ["SANE_CONFIG_DIR"] = folder
        results = list(checks(sys.argv[1]))
    for what, passed in results:
        print("ok    " if passed else "FAILED", what)
    return 0 if all(passed for _, passed in results) else 1


if __name__ == "__main__":
    sys.exit(main())
