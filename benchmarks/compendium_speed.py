"""Reruns and the whole build against notebooks of bare imports, and start-up against importing pandas."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
from measure import seconds, show

from analysis import chapters

BIN = Path(sys.executable).parent


def timed(*command: object, repeats: int = 7, status: int = 0) -> float:
    def run() -> None:
        result = subprocess.run(list(map(str, command)), capture_output=True)
        assert result.returncode == status, result.stderr

    return seconds(run, repeats)


def bare_book(folder: Path) -> None:
    names = [*chapters.CHAPTERS, *chapters.PAGES]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    for name in names:
        cells = [
            nbformat.v4.new_markdown_cell(f"# {name}"),
            nbformat.v4.new_code_cell("import pandas, statsmodels.api, matplotlib.pyplot"),
        ]
        nbformat.write(
            nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), folder / f"{name}.ipynb"
        )
    toc = f"format: jb-book\nroot: {names[0]}\nchapters:\n" + "".join(
        f"- file: {name}\n" for name in names[1:]
    )
    (folder / "_toc.yml").write_text(toc, encoding="utf-8")
    (folder / "_config.yml").write_text("execute: {execute_notebooks: force}", encoding="utf-8")


pandas = timed(sys.executable, "-c", "import pandas")
show("--help, over importing pandas", timed(BIN / "troutbook", "--help") / pandas, at_most=1)
refusals = [
    timed(BIN / "troutbook", "run", name, "-p", "efort", 1, repeats=3, status=2) for name in chapters.CHAPTERS
]
show("Slowest refusal of a mistyped parameter, over importing pandas", max(refusals) / pandas, at_most=3)

with tempfile.TemporaryDirectory() as scratch:
    folder = Path(scratch)
    bare_book(folder)
    for name in chapters.CHAPTERS:
        bare = timed(BIN / "papermill", folder / f"{name}.ipynb", folder / "out.ipynb", repeats=2)
        rerun = timed(BIN / "troutbook", "run", name, "-o", folder / "run", repeats=2)
        show(f"Rerun of {name}, over papermill on bare imports", rerun / bare, at_most=1.7)
    (folder / "out.ipynb").unlink()
    shutil.rmtree(folder / "run")
    baseline = timed(BIN / "jupyter-book", "build", "-W", scratch, repeats=1)
    build = timed(BIN / "troutbook", "build", "-o", folder / "troutbook", repeats=1)
show("Whole build, seconds", build)
show("Whole build, over the book of bare imports", build / baseline, at_most=1.5)
