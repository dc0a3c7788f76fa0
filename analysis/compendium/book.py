"""Rerun every notebook and render the book, in a scratch copy so that the sources never change."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

import nbformat
import yaml

from analysis import chapters
from analysis.chapters import ROOT
from analysis.compendium import folders, kernel, run
from analysis.errors import InputError, RunError
from analysis.parameters import ParameterSet

STEPS = len(chapters.CHAPTERS) + len(chapters.PAGES) + 1


def build(
    parameters: Mapping[str, ParameterSet], folder: Path, done: Callable[[str], None], forms: bool = False
) -> None:
    """Write the book to `folder/html` and the chapters' runs to `folder/runs`. `done` hears of each step.

    With `forms`, the book is for `troutbook open`, and each chapter links to its form.
    """
    with (
        folders.replacing(folder, "book") as output,
        tempfile.TemporaryDirectory(prefix="troutbook-", ignore_cleanup_errors=True) as scratch,
    ):
        source = Path(scratch)
        _copy_sources(source)

        def rerun(name: str) -> None:
            derived, notebook = source / "data" / "derived" / name, source / "notebooks" / f"{name}.ipynb"
            results = output / "runs" / name
            results.mkdir(parents=True)
            if name in parameters:
                run.write(name, parameters[name], results)
                executed = nbformat.read(results / "notebook.ipynb", as_version=4)
                link = (
                    f'\n\n<p><a href="/chapters/{name}">Rerun this chapter, or give it your own file</a></p>'
                )
                executed.cells[0].source += link * forms
                nbformat.write(executed, notebook)
            else:
                nbformat.write(kernel.execute(name, {}, results), notebook)
            if (results / "tables").is_dir():
                shutil.copytree(results / "tables", derived)

        with kernel.side_by_side(rerun, [*parameters, *chapters.PAGES]) as finished:
            for name, outcome in finished:
                try:
                    outcome.result()
                except InputError as error:
                    raise InputError(f"{name}: {error}") from None
                done(name)
        _render(source)
        shutil.move(source / "_build" / "html", output / "html")
        done("the HTML pages")


def _copy_sources(source: Path) -> None:
    shutil.copytree(ROOT / "book", source / "book")
    (source / "notebooks").mkdir()
    for name in ("index.md", "_toc.yml"):
        shutil.copyfile(ROOT / name, source / name)
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    (source / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")


def _render(source: Path) -> None:
    start = "from jupyter_book.cli.main import main; main()"
    command = [sys.executable, "-X", "utf8", "-c", start, "build", "-W", "--keep-going", "--quiet", "."]
    process = subprocess.Popen(command, cwd=source, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    kernel.watch(process)
    try:
        printed = process.communicate()[0].decode("utf-8", "replace")
    finally:
        process.kill()
    if process.returncode:
        raise RunError(f"Jupyter Book could not render the pages:\n{printed[-4000:]}")
