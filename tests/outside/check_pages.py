"""The small cases of PDF pages, askew sheets, other programs' habits and the QGIS plugin hold whole.

Usage: check_pages.py RUNVEC SHARED. Needs gdal-bin and python3-qgis.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

if __name__ == "__main__":
    for cases in ["pages.py", "plugin.py"]:
        with tempfile.TemporaryDirectory() as work:
            subprocess.run([sys.executable, Path(sys.argv[2], "cases", cases), sys.argv[1], work], check=True)
