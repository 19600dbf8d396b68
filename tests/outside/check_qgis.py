"""Installs the plugin's zip into real QGIS, headless, runs it, and compares a rendering of the result with its raster.

Usage: check_qgis.py RUNVEC [SHARED]. Needs Debian's qgis and python3-qgis. RUNVEC_PICTURE names a file for the rendering.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder) / "plugin.zip"
        subprocess.run([sys.executable, HERE.parents[1] / "qgis/build.py", archive], check=True)
        environment = {"QT_QPA_PLATFORM": "offscreen", "HOME": folder, "CARGO_HOME": folder, "XDG_RUNTIME_DIR": folder,
                       "PYTHONPATH": "/usr/share/qgis/python/plugins", "PATH": "/usr/bin:/bin"}
        # QGIS's bindings belong to the system's Python.
        subprocess.run(["/usr/bin/python3", HERE / "in_qgis.py", Path(sys.argv[1]).resolve(), archive],
                       env=os.environ | environment, cwd=folder, check=True)
