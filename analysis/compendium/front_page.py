"""The computed parts of the front page, taken from the executed notebooks so that the two always agree."""

import html
import itertools
import json
import re
from functools import cache
from pathlib import Path

import nbformat

from analysis import chapters
from analysis.chapters import CHAPTERS


def findings(source: Path) -> str:
    """Return each chapter's question, the first paragraph of its answer, and its chosen figure."""
    sections = []
    for chapter, title in CHAPTERS.items():
        cells = nbformat.read(source / "notebooks" / f"{chapter}.ipynb", as_version=4).cells
        sections.append(
            f"## [{title}](notebooks/{chapter}.ipynb)\n\n**{question(chapter)}**\n\n{_summary(cells)}"
        )
    return "\n\n".join(sections)


@cache
def question(chapter: str) -> str:
    opening = json.loads(chapters.notebook(chapter).read_bytes())["cells"][0]["source"]
    return "".join(opening).split("\n\n")[1].strip("*\n")


def totals(source: Path) -> str:
    return _summary(nbformat.read(source / "notebooks" / "ledger.ipynb", as_version=4).cells)


def _summary(cells: list[nbformat.NotebookNode]) -> str:
    outputs = [output for cell in cells for output in cell.get("outputs", []) if "data" in output]
    answer = next(output for output in outputs if output.metadata.get("troutbook_answer"))
    parts = re.findall(r"<p>.*?</p>", answer.data["text/html"], re.DOTALL)[:1]
    chosen = [
        output for cell in cells if "front-page" in cell.metadata.get("tags", []) for output in cell.outputs
    ]
    for image, caption in itertools.pairwise(output.data for output in chosen if "data" in output):
        if "image/png" in image:
            data, alt = "".join(image["image/png"].split()), html.escape(image["text/plain"])
            parts.append(f'<img alt="{alt}" src="data:image/png;base64,{data}">')
            parts.append(re.sub(r"<strong>Figure \d+\.</strong> ", "", caption["text/html"]))
            break
    # On one line, so that Markdown passes it through whole.
    return f'<div class="troutbook findings">{" ".join("".join(parts).splitlines())}</div>'
