"""Finds and runs the program. Knows nothing of QGIS."""

from __future__ import annotations

import json
import os
import queue
import re
import shlex
import shutil
import subprocess
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol

HOW_TO_GET_IT = (
    "Install Rust from rustup.rs, and run `cargo install --locked --path .` in runvec's source folder. If the program is "
    "elsewhere, name it under Settings > Options > Processing > Providers > runvec."
)
# In seconds: how soon Cancel takes effect.
PATIENCE = 0.1
NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)
PROGRESS = re.compile(r"progress: (\d+)%")


class Failure(Exception):
    """What went wrong, in words for the user."""


class Feedback(Protocol):
    def isCanceled(self) -> bool: ...

    def setProgress(self, percent: float) -> None: ...

    def pushWarning(self, text: str) -> None: ...


def find(configured: str) -> str:
    # A desktop's programs often lack the shell's PATH.
    cargo = Path(os.environ.get("CARGO_HOME") or Path.home() / ".cargo") / "bin"
    found = shutil.which(configured) if configured else shutil.which("runvec") or shutil.which("runvec", path=cargo)
    if found is None:
        raise Failure(f"The program {configured or 'runvec'} was not found. {HOW_TO_GET_IT}")
    return found


def split(flags: str) -> list[str]:
    """As a shell would, but a backslash is part of a path, and so is a lone apostrophe."""
    words = shlex.shlex(flags, posix=True)
    words.whitespace_split, words.commenters, words.escape = True, "", ""
    if not re.search(r"(^|[\s=])'", flags):
        words.quotes = '"'
    return list(words)


def describe(program: str, scan: str) -> dict[str, Any]:
    """What the program sees in a file, or nothing if it cannot read it."""
    try:
        done = subprocess.run([program, "info", "--json", scan], stdin=subprocess.DEVNULL, capture_output=True,
                              check=True, creationflags=NO_WINDOW)
        seen: dict[str, Any] = json.loads(done.stdout)
    except (OSError, ValueError, subprocess.CalledProcessError):
        return {}
    return seen


def run(command: Sequence[str], feedback: Feedback) -> dict[str, Any] | None:
    """The summary that the program prints, or None if the user cancelled."""
    try:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            creationflags=NO_WINDOW,
        )
    except OSError as error:
        raise Failure(f"{command[0]} cannot be started: {error}. {HOW_TO_GET_IT}") from error
    lines: queue.Queue[str | None] = queue.Queue()

    def read() -> None:
        for line in process.stdout or ():
            lines.put(line.rstrip())
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    summary: dict[str, Any] | None = None
    said: list[str] = []
    with process:
        while not feedback.isCanceled():
            try:
                line = lines.get(timeout=PATIENCE)
            except queue.Empty:
                continue
            if line is None:
                break
            if progress := PROGRESS.fullmatch(line):
                feedback.setProgress(float(progress[1]))
            elif line.startswith("{"):
                summary = json.loads(line)
            elif line.startswith("warning: "):
                feedback.pushWarning(line.removeprefix("warning: "))
            else:
                said.append(line)
        else:
            process.terminate()
            while lines.get() is not None:
                pass
            return None
    if process.returncode != 0 or summary is None:
        raise Failure("\n".join(said).strip() or f"runvec stopped with the status {process.returncode}.")
    return summary
