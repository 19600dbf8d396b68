"""Installs runvec as a user would, from the packaged crate and from a git URL, and builds each feature alone.

Usage: check_install.py RUNVEC [SHARED]. Builds in the project's target folder, to reuse the dependencies there.
"""

import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

RUNVEC: Path = Path(sys.argv[1]).resolve()
ROOT: Path = Path(__file__).resolve().parents[2]
TARGET: Path = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
LARGEST_CRATE_BYTES: int = 4_000_000
# What must be absent from the dependencies unless its feature is on.
BROUGHT_BY: dict[str, str] = {"rten": "text", "clap": "cli", "indicatif": "cli", "mozjpeg-sys": "jpeg", "libsqlite3-sys": "gpkg"}


def run(*command: str | Path, cwd: Path = ROOT) -> subprocess.CompletedProcess[str]:
    environment: dict[str, str] = os.environ | {"CARGO_TARGET_DIR": str(TARGET), "CARGO_INCREMENTAL": "0"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, f"{command}\n{done.stderr}"
    return done


def unpack_crate(folder: Path) -> Path:
    run("cargo", "package", "--locked", "--no-verify", "--allow-dirty")
    crate: Path = max((TARGET / "package").glob("runvec-*.crate"), key=lambda path: path.stat().st_mtime)
    assert crate.stat().st_size < LARGEST_CRATE_BYTES
    with tarfile.open(crate) as archive:
        assert not [name for name in archive.getnames() if "/fuzz/" in name or "/tests/outside/" in name]
    run("tar", "-xmf", crate, cwd=folder)
    return folder / crate.stem


def commit_copy(folder: Path) -> str:
    """The URL of a repository that holds the tree as it is now."""
    copy: Path = shutil.copytree(ROOT, folder / "repository", ignore=shutil.ignore_patterns(".git", "target"))
    run("git", "init", "-q", cwd=copy)
    run("git", "add", "-A", cwd=copy)
    run("git", "-c", "user.name=check", "-c", "user.email=check@example.invalid", "commit", "-qm", "Copy", cwd=copy)
    return copy.as_uri()


def check_installs(folder: Path, *source: str | Path) -> None:
    home: Path = Path(tempfile.mkdtemp(dir=folder))
    unoptimized: str = "--config=profile.dev.package.runvec.opt-level=0"
    run("cargo", "install", "--locked", "--debug", unoptimized, "--root", home, *source, cwd=home)
    shutil.copy(ROOT / "samples/bracket.tif", home)
    installed = run(home / "bin/runvec", "bracket.tif", "--json", "--preview", "bracket.html", cwd=home)
    assert json.loads(installed.stdout)["counts"]["circles"] >= 3
    assert "<canvas" in (home / "bracket.html").read_text()
    assert (home / "bracket.dxf").read_text() == run(RUNVEC, "bracket.tif", "-o", "-", cwd=home).stdout
    assert json.loads(run(home / "bin/runvec", "bracket.tif", "--text", "--json", "-f", cwd=home).stdout)["counts"]["texts"] > 5
    shutil.copy(ROOT / "tests/fixtures/g4.pdf", home)
    converted = [run(program, "g4.pdf", "-o", "-", cwd=home).stdout for program in (home / "bin/runvec", RUNVEC)]
    assert converted[0] == converted[1] and "AREAS" in converted[0]
    print(f"ok: cargo install {source[0]}")


def check_builds_with_only(feature: str) -> None:
    chosen: list[str] = ["--locked", "--no-default-features", f"--features={feature}"]
    run("cargo", "check", *chosen)
    tree: str = run("cargo", "tree", "--edges=normal", "--prefix=none", *chosen).stdout
    crates: set[str] = {line.split()[0] for line in tree.splitlines()}
    assert crates & BROUGHT_BY.keys() == {crate for crate, by in BROUGHT_BY.items() if by == feature}
    print(f"ok: features [{feature}]")


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        folder: Path = Path(temporary)
        check_installs(folder, "--path", unpack_crate(folder))
        check_installs(folder, "--git", commit_copy(folder), "runvec")
    for feature in "", "cli", "jpeg", "gpkg":
        check_builds_with_only(feature)


if __name__ == "__main__":
    main()
