"""Real scans must keep what they say, and prints of real drawings their layers, by the measures of SHARED/yardstick.

Usage: check_likeness.py RUNVEC SHARED
"""

import subprocess
import sys
import tempfile
from pathlib import Path

RUNVEC, SHARED = sys.argv[1], Path(sys.argv[2])
# Between them they have every layer and line type, and they are quick to print.
DRAWINGS = ["bevel_gear_section", "thermal_camera_mount"]
# Marked real sheets that are quick to score, and that hold the targets for strokes. Not all of the others do.
MARKED = ["apollo", "blueprint", "photocopied", "transit"]
# An unevenly dashed circle through six holes comes back in pieces.
KNOWN_FAULTS = {"bolt_circle_by_hand"}


def main() -> None:
    scans = sorted((SHARED / "scans").glob("*_g4.tif"))
    drawings = [SHARED / "drawings" / f"{name}.dxf" for name in DRAWINGS]
    with tempfile.TemporaryDirectory() as work:
        subprocess.run([sys.executable, SHARED / "yardstick" / "real.py", RUNVEC, "--hold", "likeness", "--work", work,
                        "--scans", *scans, "--drawings", *drawings], check=True)
        marks = [path for name in MARKED for path in (SHARED / "marks").glob(f"*{name}*.txt")]
        subprocess.run([sys.executable, SHARED / "yardstick" / "archive.py", RUNVEC, *marks, "--hold", "strokes",
                        "--work", work], check=True)
    for cases in ["drawings.py", "ink.py", "files.py", "maps.py"]:
        subprocess.run([sys.executable, SHARED / "cases" / cases, RUNVEC], check=True)
    said = subprocess.run([sys.executable, SHARED / "cases" / "strokes.py", RUNVEC], check=False, text=True,
                          stdout=subprocess.PIPE).stdout
    print(said)
    failed = {line.removeprefix("FAILS ") for line in said.splitlines() if line.startswith("FAILS ")}
    assert " hold;" in said and failed <= KNOWN_FAULTS, failed


if __name__ == "__main__":
    main()
