"""Real patent drawings must be redrawn faithfully, in fewer pieces than AutoTrace needs.

Usage: check_patents.py RUNVEC SHARED
"""

import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "yardstick"))
from score import score

AUTOTRACE_PIECES = {"survey": 1631, "trig": 4711, "circuit": 1016, "section": 1810, "transit": 4112}


def main() -> int:
    runvec, shared = sys.argv[1], Path(sys.argv[2])
    failed = False
    print("| Scan | `redraw` | Pieces | AutoTrace's pieces | `redraw` of `--mode outline` |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        dxf = Path(folder, "out.dxf")
        for name, pieces in AUTOTRACE_PIECES.items():
            (scan,) = (shared / "scans").glob(f"patent_*_{name}_g4.tif")
            figures = []
            for mode in ("centerline", "outline"):
                subprocess.run([runvec, scan, "--mode", mode, "--quiet", "-o", dxf], check=True)
                figures.append(score(scan, dxf))
            lines, outlines = figures
            print(f"| {name} | {lines['redraw']:.3f} | {lines['pieces']:.0f} | {pieces} | {outlines['redraw']:.3f} |")
            failed |= lines["redraw"] < 0.97 or lines["pieces"] >= pieces or outlines["redraw"] < 0.99
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
