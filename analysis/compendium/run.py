"""Run one chapter into a folder: report, notebook, tables, figures, inputs, parameters and provenance."""

import itertools
import json
import platform
import shutil
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat

from analysis import chapters
from analysis.compendium import folders, kernel, single_page
from analysis.errors import InputError
from analysis.parameters import ParameterSet, files

FORMAT = 2
"""The version of a run folder's layout. Format 1 has no `inputs/`, and names its files by absolute paths."""
_PACKAGES = ("troutbook", "numpy", "pandas", "scipy", "statsmodels", "matplotlib", "shapely", "pyproj")
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qmd")

Progress = Callable[[float], None] | None


def run(chapter: str, parameters: ParameterSet, folder: Path, progress: Progress = None) -> None:
    """Write a run folder. If anything fails, what was in the folder stays as it was."""
    with folders.replacing(folder, "run", _copies(parameters)) as scratch:
        write(chapter, parameters, scratch, progress)


def write(chapter: str, parameters: ParameterSet, folder: Path, progress: Progress = None) -> None:
    copies, record = _copies(parameters), provenance(chapter, parameters)
    for original, name in copies.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(original, folder / name)
    changed = {name: record["parameters"][name] for name in parameters.changed()}
    try:
        notebook = kernel.execute(chapter, changed, folder, keep_paper_only=not changed, progress=progress)
    except InputError as error:
        message = str(error)
        for original, name in copies.items():
            message = message.replace(str((folder / name).resolve()), str(original))
        raise InputError(message) from None
    title = chapters.CHAPTERS[chapter]
    if copies:
        title = chapters.PLAIN_TITLES[chapter]
        notebook.cells[0].source = notebook.cells[0].source.replace(chapters.CHAPTERS[chapter], title, 1)
    texts = {
        "notebook.ipynb": nbformat.writes(notebook) + "\n",
        "report.html": single_page.render(notebook, title),
        "params.yml": files.as_yaml(chapter, record["parameters"]),
        "provenance.json": json.dumps(record, indent=2) + "\n",
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")


def provenance(chapter: str, parameters: ParameterSet) -> dict[str, Any]:
    """Return all that decides a run's results. Two runs with the same provenance are the same run."""
    copies, values = _copies(parameters), parameters.as_dict()
    for name, paths in parameters.files().items():
        values[name] = [copies[path] for path in paths] if len(paths) > 1 else copies[paths[0]]
    return {
        "format": FORMAT,
        "chapter": chapter,
        "parameters": values,
        "input_sha256": {name: folders.sha256(original) for original, name in copies.items()},
        "versions": {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES},
    }


def _copies(parameters: ParameterSet) -> dict[Path, str]:
    """Return each input file's place in the run folder. A second file of one name goes in a subfolder."""
    copies: dict[Path, str] = {}
    for path in dict.fromkeys(itertools.chain(*parameters.files().values())):
        group = [path]
        if path.suffix.lower() == ".shp":
            parts = [path.with_suffix(suffix).name.casefold() for suffix in SHAPEFILE_PARTS]
            group += sorted(other for other in path.parent.iterdir() if other.name.casefold() in parts)
        taken = {name.casefold() for name in copies.values()}
        places = itertools.chain(["inputs"], (f"inputs/{number}" for number in itertools.count(2)))
        place = next(place for place in places if f"{place}/{path.name}".casefold() not in taken)
        copies |= {file: f"{place}/{file.name}" for file in group}
    return copies
