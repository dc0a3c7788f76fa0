"""A second process that draws a notebook's figures while the notebook goes on. See `present.images`."""

import base64
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from analysis.errors import RunError

WORKER = {
    # Processes run side by side, so threads inside each would only compete.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    # On Linux, keep 64 MB at hand, so that each large array need not be fetched from the system.
    "MALLOC_TOP_PAD_": str(2**26),
}
"""The environment of a process that computes or draws."""


class Easel:
    def __init__(self, folder: Path) -> None:
        self.folder, self._sent = folder, set[str]()
        with (folder / "easel.log").open("wb") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "analysis.present.images"],
                stdin=subprocess.PIPE,
                stderr=log,
                bufsize=0,
                env=os.environ | WORKER | {"TROUTBOOK_EASEL": str(folder)},
            )

    def send(self) -> None:
        """Pass on the figures that are waiting. Call it between cells, when each is whole."""
        assert self.process.stdin
        for name in sorted({path.name for path in self.folder.glob("*.pickle")} - self._sent):
            self._sent.add(name)
            with suppress(OSError):
                self.process.stdin.write(f"{name}\n".encode())

    def fill(self, notebook: Any) -> None:
        """Wait for the last figures, and put each into the output that stands for it."""
        self.send()
        self.process.communicate()
        if self.process.returncode:
            printed = (self.folder / "easel.log").read_text(encoding="utf-8", errors="replace")
            raise RunError(f"A figure could not be drawn:\n{printed[-2000:]}")
        for data in (out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])):
            if (image := data.get("image/png", "")).startswith("easel:"):
                drawn = self.folder / f"{image.removeprefix('easel:')}.png"
                data["image/png"] = base64.b64encode(drawn.read_bytes()).decode()

    def close(self) -> None:
        with self.process:
            self.process.kill()
