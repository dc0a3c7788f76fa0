"""Rewrite the committed notebook outputs and `data/derived/`, for the notebooks named or for all."""

import json
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat

from analysis import chapters
from analysis.chapters import ROOT
from analysis.compendium import kernel


def parameters_cell(chapter: str) -> str:
    """Return the plain assignments that papermill expects, from the chapter's `parameters.py`."""
    defaults = chapters.parameters(chapter)().as_dict()
    return "\n".join(_assignment(name, value) for name, value in defaults.items())


def _assignment(name: str, value: Any) -> str:
    line = f"{name} = {_literal(value)}"
    if len(line) > 88 and isinstance(value, list):
        return f"{name} = [\n" + "".join(f"    {_literal(item)},\n" for item in value) + "]"
    if len(line) > 88 and isinstance(value, dict):
        entries = "".join(f"    {_literal(key)}: {_literal(item)},\n" for key, item in value.items())
        return f"{name} = {{\n{entries}}}"
    return line


def _literal(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_literal(key)}: {_literal(item)}" for key, item in value.items()) + "}"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)


def refresh(name: str) -> None:
    path = chapters.notebook(name)
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        tags = cell.metadata.setdefault("tags", [])
        if "parameters" in tags:
            cell.source = parameters_cell(name)
        if cell.cell_type == "code" and not {"hide-input", "working"} & set(tags):
            tags.append("hide-input")
    _write(notebook, path)
    with tempfile.TemporaryDirectory() as scratch:
        _write(kernel.execute(name, {}, Path(scratch)), path)
        derived = ROOT / "data" / "derived" / name
        shutil.rmtree(derived, ignore_errors=True)
        for file in [*Path(scratch).glob("tables/*.csv"), *Path(scratch).glob("results.json")]:
            derived.mkdir(parents=True, exist_ok=True)
            shutil.copy(file, derived)
        if name == "catch-release":
            shutil.copy(
                Path(scratch, "figures", "ages_by_effort.png"), ROOT / "book" / "_static" / "readme.png"
            )


def _write(notebook: nbformat.NotebookNode, path: Path) -> None:
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    with kernel.side_by_side(refresh, sys.argv[1:] or [*chapters.CHAPTERS, *chapters.PAGES]) as finished:
        for refreshed, outcome in finished:
            outcome.result()
            print(f"Refreshed {refreshed}")
