"""Finds and runs the program. Knows nothing of QGIS."""

from __future__ import annotations

import json
import os
import queue
import re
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
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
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
