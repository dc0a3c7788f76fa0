"""Run one chapter into a folder: report, notebook, tables, figures, parameters and provenance."""

import json
import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat

from analysis import chapters
from analysis.compendium import folders, kernel, single_page
from analysis.parameters import ParameterSet, files

FORMAT = 1
"""The version of a run folder's layout and of its `params.yml`."""
_PACKAGES = ("troutbook", "numpy", "pandas", "scipy", "statsmodels", "matplotlib", "shapely", "pyproj")


def run(chapter: str, parameters: ParameterSet, folder: Path) -> None:
    """Write a run folder. If anything fails, what was in the folder stays as it was."""
    with folders.replacing(folder, "run", _input_files(parameters)) as scratch:
        write(chapter, parameters, scratch)


def write(chapter: str, parameters: ParameterSet, folder: Path) -> None:
    record = provenance(chapter, parameters)
    changed = parameters.changed()
    notebook = kernel.execute(chapter, changed, folder, keep_paper_only=not changed)
    title = chapters.CHAPTERS[chapter]
    if _input_files(parameters):
        title = chapters.OWN_TITLES.get(chapter, title)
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
    return {
        "format": FORMAT,
        "chapter": chapter,
        "parameters": parameters.as_dict(),
        "input_sha256": {str(path): folders.sha256(path) for path in _input_files(parameters)},
        "versions": {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES},
    }


def _input_files(parameters: ParameterSet) -> list[Path]:
    paths = [path for paths in parameters.files().values() for path in paths]
    # A shapefile keeps its coordinate system and attributes in files beside it.
    shapefiles = [path for path in paths if path.suffix.lower() == ".shp"]
    beside = [path.with_suffix(suffix) for path in shapefiles for suffix in (".shx", ".dbf", ".prj")]
    return paths + [path for path in beside if path.is_file()]
