"""Runs every `runvec` command that the README and the way to QGIS show, and checks that its links lead somewhere.

Usage: check_readme.py RUNVEC [SHARED]. The scanner is SANE's `test` backend.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
RUN_FROM_SOURCE = "cargo run --release --"


def main() -> int:
    runvec = Path(sys.argv[1]).resolve()
    readme = (PROJECT / "README.md").read_text()
    lines = [line for block in re.findall(r"```sh\n(.*?)```", readme, re.DOTALL) for line in block.splitlines()]
    commands = [line.replace(RUN_FROM_SOURCE, "runvec") for line in lines if "runvec" in line or RUN_FROM_SOURCE in line]
    assert len(commands) >= 4, commands
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(PROJECT / "samples", Path(folder, "samples"))
        shutil.copy(os.environ.get("RUNVEC_A0", PROJECT / "samples" / "bracket.tif"), Path(folder, "a0.tif"))
        Path(folder, "dll.conf").write_text("test\n")
        environment = os.environ | {"PATH": f"{runvec.parent}{os.pathsep}{os.environ['PATH']}",
                                    "SANE_CONFIG_DIR": folder, "SANE_DEFAULT_DEVICE": "test"}
        for command in commands:
            print("$", command, flush=True)
            # Only runvec's status counts: scanimage's test backend now and then hangs on its way out.
            shell = ["bash", "-c", command.replace("scanimage", "timeout 10 scanimage")]
            subprocess.run(shell, cwd=folder, env=environment, check=True)
            assert Path(folder, re.search(r"-o (\S+)", command)[1]).stat().st_size > 0
        walk = re.findall(r"```sh\n(.*?)```", (PROJECT / "docs/gis.md").read_text().split("### ")[0], re.DOTALL)
        subprocess.run(["bash", "-ec", "".join(walk)], cwd=folder, env=environment, check=True)
        assert Path(folder, "map.gpkg").exists() and Path(folder, "ink-brown.png").exists()
    pages = [PROJECT / "README.md", *PROJECT.glob("docs/*.md")]
    links = [page.parent / link for page in pages for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    missing = [str(link) for link in links if not link.exists()]
    print(f"{len(commands)} commands ran; of {len(links)} links these lead nowhere: {missing}")
    return int(bool(missing))


if __name__ == "__main__":
    sys.exit(main())
