"""Fixtures for what a test needs from outside the repository."""

import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

from analysis import chapters
from analysis.present import report

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")
# A shell starts a background job with Ctrl+C ignored, which the commands under test would inherit.
signal.signal(signal.SIGINT, signal.default_int_handler)


def unavailable(why):
    """Skip on a user's machine. Where everything should be present, a skip would hide a fault."""
    (pytest.fail if os.environ.get("TROUTBOOK_NO_SKIPS") else pytest.skip)(why)


@pytest.fixture(scope="session")
def reference():
    """The folder of public field data with the answers that the R packages give."""
    folder = os.environ.get("TROUTBOOK_REFERENCE")
    if not folder or not Path(folder).is_dir():
        unavailable("Set TROUTBOOK_REFERENCE to the folder of reference data to compare with the R packages.")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def chromium():
    on_path = filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
    found = os.environ.get("TROUTBOOK_CHROMIUM") or next(on_path, None)
    if not found:
        unavailable("Install Chromium, or set TROUTBOOK_CHROMIUM to it, to check the pages in a browser.")
    return found


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])


@pytest.fixture(scope="session")
def awkward():
    """Small made-up inputs of the kinds that trip fisheries tools."""
    return Path(__file__).parent / "awkward"


@pytest.fixture(scope="session")
def troutbook():
    """Run the command as a user would, and require an exit status."""

    def run(*arguments, status=0, cwd=None):
        command = [sys.executable, "-m", "analysis", *map(str, arguments)]
        result = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=cwd)
        assert result.returncode == status, result.stderr
        assert "Traceback" not in result.stderr
        return result

    return run


@pytest.fixture
def notebook(monkeypatch):
    """Run a chapter's cells in this process, saving no figure. Returns its names, and its prose as `text`."""
    shown, drawn = [], {}
    monkeypatch.setattr(report, "display", lambda data, **_: shown.append(data.get("text/html", "")))
    monkeypatch.setattr(
        report.Report, "figure", lambda _, name, figure, *a, **k: drawn.update({name: figure})
    )

    def run(chapter, **values):
        names = {}
        shown.clear()
        drawn.clear()
        for cell in nbformat.read(chapters.notebook(chapter), as_version=4).cells:
            if cell.cell_type == "code" and not (values and "paper-only" in cell.metadata.tags):
                exec(cell.source, names)
                names |= values if "parameters" in cell.metadata.tags else {}
        plain = [re.sub(r"<script.*?</script>|<[^>]*>", "", html, flags=re.S) for html in shown]
        return names | {"text": "\n".join(plain), "answer": plain[-1], "drawn": dict(drawn)}

    return run
