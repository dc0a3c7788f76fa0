"""The book's Sphinx extension: generated pages, alternative text, and links to each chapter's files."""

import json
from inspect import signature
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from analysis.compendium import folders

ANSWER = 'mathjax_ignore answer">'


class Generated(SphinxDirective):
    """`{generated} FUNCTION` stands for the Markdown that the function writes."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        write = resolve_name(self.arguments[0])
        text = write(Path(self.env.srcdir)) if signature(write).parameters else write()
        self.env.note_reread()
        # MyST's own renderer places headings in the page's outline, as a nested parse would not.
        renderer: Any = self.state._renderer
        renderer.nested_render_text(text, self.lineno)
        return []


def _add_downloads(app: Sphinx, name: str, source: list[str]) -> None:
    if not name.startswith("notebooks/"):
        return
    page = Path(name).name
    tables = sorted(Path(app.srcdir, "data", "derived", page).glob("*.csv"))
    links = [f"{{download}}`{table.name} </data/derived/{page}/{table.name}>`" for table in tables]
    text = f"## Downloads\n\n- The notebook: {{download}}`{page}.ipynb`\n"
    text += f"- Its tables, at full precision: {', '.join(links)}\n" * bool(links)
    notebook = json.loads(source[0])
    notebook["cells"].append({"cell_type": "markdown", "id": "downloads", "metadata": {}, "source": text})
    source[0] = json.dumps(notebook)


def _describe_images(app: Sphinx, doctree: nodes.document) -> None:
    """myst-nb drops an output's alternative text, but keeps its plain-text form beside the image."""
    for bundle in doctree.findall(
        lambda node: isinstance(node, nodes.container) and node.get("nb_element") == "mime_bundle"
    ):
        forms = {form["mime_type"]: form for form in bundle.children}
        if "image/png" in forms and "text/plain" in forms:
            for image in forms["image/png"].findall(nodes.image):
                image["alt"] = forms["text/plain"].astext()


def _answer_first(app: Sphinx, doctree: nodes.document) -> None:
    """A chapter's answer is computed last, from its working, and is read first, beneath its question."""
    answer = doctree.next_node(lambda node: isinstance(node, nodes.raw) and ANSWER in node.astext()[:80])
    if answer is not None:
        answer.parent.remove(answer)
        question = doctree.next_node(nodes.paragraph)
        assert question is not None
        question.parent.insert(question.parent.index(question) + 1, answer)


def _drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """Jupyter Book loads its live-kernel script twice, which is a page error. This book has no use for it."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes.get('body')}".lower()
    ]


def _claim_output(app: Sphinx, error: Exception | None) -> None:
    """Let `troutbook build` replace a book that plain `jupyter-book build` made from these sources."""
    build = Path(app.outdir).parent
    if build.name == "_build":
        earlier = folders.owned(build, "book") if (build / folders.MANIFEST).exists() else {}
        made = [
            name
            for name in folders.listing(build)
            if name.startswith(("html/", ".doctrees/", "jupyter_execute/"))
        ]
        folders.record(build, "book", earlier | {name: folders.sha256(build / name) for name in made})


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("generated", Generated)
    app.connect("source-read", _add_downloads)
    app.connect("doctree-read", _describe_images)
    app.connect("doctree-read", _answer_first)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", _claim_output, priority=900)
    return {"parallel_read_safe": True}
