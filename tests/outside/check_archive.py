"""Tries what needs other processes: GNU parallel, signals, named pipes and a terminal.

Usage: check_archive.py RUNVEC [SHARED]
"""

import fcntl
import os
import pty
import re
import shutil
import signal
import struct
import subprocess
import sys
import tempfile
import termios
import time
from collections.abc import Callable
from pathlib import Path

import pyte

RUNVEC: Path = Path(sys.argv[1]).resolve()
ROOT: Path = Path(__file__).resolve().parents[2]
BRACKET: Path = ROOT / "samples" / "bracket.tif"
PATIENCE_S: float = 20
ROWS: int = 6000
# A line down a sheet 64 pixels wide, with no resolution, which gives a warning.
TALL_SCAN: bytes = f"P4\n64 {ROWS}\n".encode() + b"\0\0\0\x3c\0\0\0\0" * ROWS


def files_in(folder: Path) -> list[str]:
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())


def wait_until(condition: Callable[[], object]) -> None:
    deadline: float = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def check_the_documented_parallel_command(folder: Path) -> None:
    command: str = re.findall(r"^    (find .*\| parallel .*)$", (ROOT / "docs/usage.md").read_text(), re.MULTILINE)[0]
    assert " -S " not in command
    names: list[str] = ["scans/1987/a", "scans/1988/a", "scans/two words/it's b"]
    for name in names:
        (folder / name).parent.mkdir(parents=True)
        shutil.copy(BRACKET, folder / f"{name}.tif")
    (folder / "scans/torn.tif").write_bytes(BRACKET.read_bytes()[:4000])
    environment: dict[str, str] = os.environ | {
        "PATH": f"{RUNVEC.parent}{os.pathsep}{os.environ['PATH']}",
        "PARALLEL_HOME": str(folder),
    }
    run = subprocess.run(command, shell=True, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    assert run.returncode == 1 and "error: scans/torn.tif" in run.stderr, run
    assert files_in(folder / "vectors") == [f"{name}.dxf" for name in names]
    alone: bytes = subprocess.check_output([RUNVEC, "-q", f"{names[0]}.tif", "-o", "-"], cwd=folder)
    assert (folder / f"vectors/{names[0]}.dxf").read_bytes() == alone


def check_a_signal_ends_a_run_on_a_silent_pipe_and_leaves_nothing(folder: Path) -> None:
    for number, output, threads, sent in (
        (signal.SIGINT, "out.dxf", 64, len(TALL_SCAN) // 2),
        (signal.SIGINT, "out.dxf", 1, len(TALL_SCAN) // 2),
        (signal.SIGINT, "out.dxf", 1, 0),
        (signal.SIGTERM, "out.svg", 64, len(TALL_SCAN) // 2),
        (signal.SIGINT, "out.gpkg", 1, len(TALL_SCAN) // 2),
    ):
        (folder / output).write_text("earlier")
        command: list[str | Path] = [RUNVEC, "-", "-q", "-o", output, "--preview", "out.html", f"--threads={threads}"]
        environment: dict[str, str] = os.environ | {"TMPDIR": str(folder)}
        with subprocess.Popen(command, cwd=folder, env=environment, stdin=subprocess.PIPE, bufsize=0) as child:
            child.stdin.write(TALL_SCAN[:sent])
            wait_until(lambda: len(files_in(folder)) >= 3)
            time.sleep(0.3)
            child.send_signal(number)
            assert child.wait(PATIENCE_S) == -number
        assert files_in(folder) == [output] and (folder / output).read_text() == "earlier", files_in(folder)
        (folder / output).unlink()


def check_an_interrupted_archive_resumes(folder: Path) -> None:
    shutil.copy(BRACKET, folder / "a.tif")
    os.mkfifo(folder / "b.pbm")
    command: list[str | Path] = [RUNVEC, "a.tif", "b.pbm", "-o", "out/", "--jobs=2"]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as child, open(folder / "b.pbm", "wb"):
        wait_until(lambda: (folder / "out/a.dxf").exists() and len(files_in(folder / "out")) == 2)
        child.send_signal(signal.SIGINT)
        assert child.wait(PATIENCE_S) == -signal.SIGINT
    assert files_in(folder / "out") == ["a.dxf"]
    (folder / "b.pbm").unlink()
    (folder / "b.pbm").write_bytes(TALL_SCAN)
    assert "1 converted, 1 skipped" in subprocess.check_output(command, cwd=folder, stderr=subprocess.STDOUT, text=True)


def check_a_named_pipe_is_written_directly(folder: Path) -> None:
    os.mkfifo(folder / "out.dxf")
    with subprocess.Popen([RUNVEC, "-q", BRACKET, "-o", folder / "out.dxf"]) as child:
        assert (folder / "out.dxf").read_bytes().rstrip().endswith(b"EOF")
    assert child.returncode == 0 and (folder / "out.dxf").is_fifo()


def on_a_terminal(folder: Path, *arguments: str) -> tuple[str, list[str]]:
    """Runs with slow.pbm arriving slowly. Returns all that was printed, and the lines left on the screen."""
    os.mkfifo(folder / "slow.pbm")
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 40, 160, 0, 0))
    environment: dict[str, str] = os.environ | {"TERM": "xterm"}
    printed: bytes = b""
    with subprocess.Popen([RUNVEC, *arguments], cwd=folder, env=environment, stdout=theirs, stderr=theirs) as child:
        os.close(theirs)
        with open(folder / "slow.pbm", "wb", buffering=0) as pipe:
            for start in range(0, len(TALL_SCAN), 6000):
                pipe.write(TALL_SCAN[start : start + 6000])
                time.sleep(0.1)
        try:
            while more := os.read(ours, 1 << 16):
                printed += more
        except OSError:
            pass  # So Linux says that the other end has closed.
    os.close(ours)
    (folder / "slow.pbm").unlink()
    assert child.returncode == 0, printed
    screen = pyte.Screen(160, 40)
    pyte.ByteStream(screen).feed(printed)
    return printed.decode(), [line.rstrip() for line in screen.display if line.strip()]


def check_the_progress_bar_shows_and_goes(folder: Path) -> None:
    printed, screen = on_a_terminal(folder, "slow.pbm", "-o", "slow.dxf")
    assert len(set(re.findall(rf"(\d+)/{ROWS} rows, \w+ left", printed))) >= 3, printed
    assert [line.split(":")[0] for line in screen] == ["warning", "slow.pbm"], screen

    for name in "a.pbm", "b.pbm":
        (folder / name).write_bytes(TALL_SCAN)
    printed, screen = on_a_terminal(folder, "slow.pbm", "a.pbm", "b.pbm", "-o", "out/", "--jobs=2")
    assert "2/3 scans" in printed, printed
    whole = re.compile(r"warning: \w+\.pbm: [ -~]*|\w+\.pbm: [ -~]* s|3 converted[ -~]* s")
    assert len(screen) == 7 and all(map(whole.fullmatch, screen)), screen

    assert on_a_terminal(folder, "slow.pbm", "-o", "slow.dxf", "--quiet")[0] == ""


def main() -> None:
    for check in (
        check_the_documented_parallel_command,
        check_an_interrupted_archive_resumes,
        check_a_named_pipe_is_written_directly,
        check_the_progress_bar_shows_and_goes,
        check_a_signal_ends_a_run_on_a_silent_pipe_and_leaves_nothing,
    ):
        with tempfile.TemporaryDirectory() as folder:
            check(Path(folder))
        print(f"ok: {check.__name__}")


if __name__ == "__main__":
    main()
