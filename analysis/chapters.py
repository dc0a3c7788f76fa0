"""The book's chapters, and where to find the parts of each."""

from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from analysis.errors import InputError, suggest

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the book's sources inside the package; a checkout has them beside it.
ROOT = _PACKAGE / "_source" if (_PACKAGE / "_source").is_dir() else _PACKAGE.parent

CHAPTERS = {
    "telemetry": "Rapid River telemetry",
    "catch-release": "Catch and release",
    "stocking": "Stocking",
    "barriers": "Outlet barriers",
    "demographics": "Idaho demographics",
    "monitoring": "Monitoring",
    "management": "Management",
}
PLAIN_TITLES = CHAPTERS | {"telemetry": "River telemetry", "demographics": "Survey demographics"}
"""Titles for a run on a user's files, where the book's title names a place."""
WANTED_COLUMNS = dict.fromkeys(["demographics", "management"], ("age", "reader_1"))
"""Optional columns of a kind of file, without any of which a chapter has little to say."""
STUDIES = [chapter for chapter in CHAPTERS if chapter not in ("monitoring", "management")]
"""The chapters that recompute a paper, and so have claims in the ledger."""
PAGES = ["ledger", "background"]
"""Notebooks that have no parameters."""


class Example(NamedTuple):
    """What a chapter's `example()` returns. `files` maps a file name to a table or to text."""

    about: str
    values: dict[str, Any]
    files: dict[str, Any]


def package(chapter: str) -> str:
    """Return the name of a chapter's package, which is also that of its folder in `data/raw/`."""
    if chapter not in CHAPTERS:
        raise InputError(f'There is no chapter "{chapter}". {suggest(chapter, CHAPTERS)}')
    return chapter.replace("-", "_")


def part(chapter: str, module: str) -> ModuleType:
    return import_module(f"analysis.{package(chapter)}.{module}")


def parameters(chapter: str) -> Any:
    """Return the class of a chapter's parameters."""
    return part(chapter, "parameters").Parameters


def notebook(name: str) -> Path:
    return ROOT / "notebooks" / f"{name}.ipynb"
