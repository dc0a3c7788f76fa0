"""An executed notebook as one HTML file that needs no network, with its code left out."""

import html
import re
from importlib.metadata import version
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode

from analysis.chapters import ROOT

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}: a troutbook report</title>
<style>{style}</style>
</head>
<body class="report">
<main>
{body}
</main>
<footer>Made with troutbook {version}. The folder that holds this report also holds every table and figure,
the input files, and a <code>params.yml</code> that repeats the run.</footer>
</body>
</html>
"""


def render(notebook: NotebookNode, title: str) -> str:
    markdown = MarkdownIt("commonmark").enable("table").use(dollarmath_plugin, renderer=_mathml)
    parts: list[str] = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            # Links to the book's other pages would lead nowhere from a file on its own.
            text = re.sub(r'<a href="(?!https?:)[^"]*">(.*?)</a>', r"\1", markdown.render(cell.source))
            for part in filter(None, re.split("(?=<h[23]>)", text)):
                if found := re.match("<h[23]>.*?</h[23]>", part):
                    opened, heading = len(parts), found[0]
                parts.append(part)
        for output in cell.get("outputs", []):
            if output.get("metadata", {}).get("troutbook_lacks"):
                parts[opened:] = [] if _output(output) in parts[:opened] else [heading, _output(output)]
            elif "data" in output:
                # The answer is computed last, and read first.
                parts.insert(1 if output.metadata.get("troutbook_answer") else len(parts), _output(output))
    style = (ROOT / "book" / "_static" / "troutbook.css").read_text(encoding="utf-8")
    return _PAGE.format(
        title=html.escape(title), style=style, body="\n".join(parts), version=version("troutbook")
    )


def _mathml(latex: str, options: dict[str, Any]) -> str:
    return convert(latex, display="block" if options["display_mode"] else "inline")


def _output(output: NotebookNode) -> str:
    if "image/png" in output.data:
        alt = html.escape(output.data["text/plain"])
        return f'<img alt="{alt}" src="data:image/png;base64,{output.data["image/png"]}">'
    return output.data.get("text/html", "")
