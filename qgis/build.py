#!/usr/bin/env python3
"""Packs the plugin into the zip that QGIS installs.    build.py [FILE.zip]"""

import sys
import zipfile
from pathlib import Path

PLUGIN = Path(__file__).resolve().parent / "runvec_processing"


def main() -> None:
    target = Path(sys.argv[1] if len(sys.argv) > 1 else f"{PLUGIN.name}.zip")
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted([*PLUGIN.glob("*.py"), PLUGIN / "metadata.txt"]):
            archive.write(path, f"{PLUGIN.name}/{path.name}")
    print(target)


if __name__ == "__main__":
    main()
