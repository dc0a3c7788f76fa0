"""The one object through which a notebook shows its results, and saves them when troutbook runs it."""

import ast
import base64
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from analysis import chapters
from analysis.inputs.writing import write_csv
from analysis.ledger import verdicts
from analysis.parameters.declaring import unit
from analysis.present import claims, images, style
from analysis.present.slider import Slider
from analysis.present.strict_json import to_json
from analysis.present.tables import Columns, table_html
from analysis.present.words import code, to_html, to_plain

if TYPE_CHECKING:
    from analysis.inputs import Reading

Stamp = Literal["simulated", "assumed"] | None
_STAMPS = {"simulated": "Simulated data", "assumed": "Simulated with assumed rates", None: ""}


class Report:
    """Shows prose, figures and tables.

    With a chapter and `globals()`, it checks the notebook's parameters, leaves each there as a checked value,
    and lists those that differ from the book's.
    """

    def __init__(self, chapter: str = "", namespace: dict[str, Any] | None = None) -> None:
        self.chapter = chapter
        self.parameters: Any = None
        if namespace is not None:
            model = chapters.parameters(chapter)
            names = [*model.model_fields, *_assigned_as_parameters(namespace)]
            self.parameters = model.checked({n: namespace[n] for n in names if n in namespace}, chapter)
            namespace.update(dict(self.parameters))
            self._changes()
        folder = os.environ.get("TROUTBOOK_RUN_FOLDER")
        self._folder = Path(folder) if folder else None
        self._warnings: list[str] = []
        self._numbers: dict[str, list[str]] = {"Figure": [], "Table": []}

    def answer(self, finding: str, **results: Any) -> None:
        """Give the finding, which the book and the report move to the top, and save the headline numbers."""
        doubts = f"<p><strong>Check first</strong></p>{_items(self._warnings)}" * bool(self._warnings)
        _show(_paragraphs(finding) + doubts, "answer", troutbook_answer=True)
        if path := self._path("results.json"):
            path.write_text(to_json(results), encoding="utf-8")
        images.help_out()

    def warn(self, doubts: Iterable[str]) -> None:
        """Keep doubts for the answer, which lists them with those about the files."""
        self._warnings += doubts

    def say(self, text: str) -> None:
        """Show computed prose. A blank line starts a paragraph, and empty text shows nothing."""
        if text:
            _show(_paragraphs(text))

    def lacks(self, text: str) -> None:
        """Say why a section has no results. In a report this replaces it, and a reason is given only once."""
        if text:
            _show(_paragraphs(text), troutbook_lacks=True)

    def notes(self, notes: Iterable[str]) -> None:
        """Show warnings, and what was left out or assumed."""
        if items := _items(notes):
            _show(items, "notes")

    def readings(self, *readings: "Reading | None") -> None:
        """Say how each of the user's files was read, and keep its warnings for the answer."""
        self._warnings += [text for reading in readings if reading for text in reading.warnings]
        files = [
            f"<p>{to_html(code(Path(reading.source).name))}</p>{_items(reading.notes)}"
            for reading in readings
            if reading is not None
        ]
        if files:
            _show("<p><strong>How your files were read</strong></p>" + "".join(files), "files")

    def _changes(self) -> None:
        model = type(self.parameters)
        rows, files = [], self.parameters.files()
        for name, value in self.parameters.changed().items():
            field = model.model_fields[name]
            shown = ", ".join(path.name for path in files[name]) if name in files else _setting(value)
            rows.append((code(name), f"{shown} {unit(field)}", field.description))
        if rows:
            frame = pd.DataFrame(rows, columns=["name", "value", "meaning"])
            columns = {"name": "Parameter", "value": "Value", "meaning": "Meaning"}
            _show(table_html(frame, columns, "This run differs from the book in these parameters."))

    def figure(self, name: str, figure: Figure | None, caption: str, stamp: Stamp = None) -> None:
        """Show a figure with its caption, which is also its alternative text. None shows nothing."""
        if figure is None:
            return
        drawing = figure, _STAMPS[stamp], self._path(f"figures/{name}.png")
        image = (
            f"easel:{name}"
            if images.handed_over(name, *drawing)
            else base64.b64encode(images.render(*drawing)).decode()
        )
        alt = to_plain(f"{_STAMPS[stamp]}. {caption}" if stamp else caption)
        metadata = {"image/png": {"width": round(100 * style.WIDTH_INCHES), "alt": alt}}
        display({"image/png": image, "text/plain": alt}, metadata=metadata, raw=True)
        _show(f'<p class="caption">{self._caption("Figure", name, caption, stamp)}</p>')

    def table(
        self,
        name: str,
        frame: pd.DataFrame | None,
        caption: str,
        columns: Columns,
        stamp: Stamp = None,
        most: int = 30,
    ) -> None:
        """Save a whole table, and show up to `most` rows of the chosen columns. None shows nothing."""
        if frame is None:
            return
        self.save(name, frame, stamp)
        if len(frame) > most:
            caption += f" The first {most} of {len(frame):,} rows; {code(f'tables/{name}.csv')} has them all."
        if len(frame):
            _show(table_html(frame.head(most), columns, self._caption("Table", name, caption, stamp)))

    def save(self, name: str, frame: pd.DataFrame | None, stamp: Stamp = None) -> None:
        """Save a table at full precision without showing it."""
        if frame is not None and (path := self._path(f"tables/{name}.csv")):
            write_csv(frame.assign(origin=_STAMPS[stamp].lower()) if stamp else frame, path)

    def slider(self, slider: Slider, stamp: Stamp = None) -> None:
        _show(f'<p class="caption"><em>{_STAMPS[stamp]}.</em></p>' * bool(stamp) + slider.html())

    def claims(self, *ids: str) -> None:
        """Show the study's main claims, and count the verdicts on all of them."""
        every = verdicts.entries(self.chapter)
        entries = {entry.id: entry for entry in every}
        self.say(
            f"These are the published study's results, recomputed at its own settings. Of its {len(entries)} "
            f"claims, {claims.tally(every)}.{claims.inferred(every)} The main ones follow."
        )
        self.ledger([entries[name] for name in ids])

    def ledger(self, entries: Sequence[verdicts.Entry]) -> None:
        _show(claims.claims_html(entries))

    def _caption(self, kind: str, name: str, caption: str, stamp: Stamp) -> str:
        # Numbered by name, so that running a cell again in JupyterLab keeps its number.
        names = self._numbers[kind]
        if name not in names:
            names.append(name)
        note = f"<em>{_STAMPS[stamp]}.</em> " if stamp else ""
        return f"<strong>{kind} {names.index(name) + 1}.</strong> {note}{to_html(caption)}"

    def _path(self, name: str) -> Path | None:
        if self._folder is None:
            return None
        path = self._folder / name
        path.parent.mkdir(exist_ok=True)
        return path


def _show(body: str, kind: str = "", **metadata: Any) -> None:
    # The two "ignore" classes keep MathJax away from dollar signs in users' text.
    classes = f"troutbook tex2jax_ignore mathjax_ignore {kind}".strip()
    display({"text/html": f'<div class="{classes}">{body}</div>'}, metadata=metadata, raw=True)


def _paragraphs(text: str) -> str:
    return "\n".join(f"<p>{to_html(part.strip())}</p>" for part in text.split("\n\n") if part.strip())


def _items(notes: Iterable[str], most: int = 12) -> str:
    """Return a list, with the tail of a long one folded away but still there."""
    items = [f"<li>{to_html(note)}</li>\n" for note in dict.fromkeys(notes)]
    if len(items) <= most + 3:
        return f"<ul>{''.join(items)}</ul>" if items else ""
    rest = f"<summary>{len(items) - most:,} more</summary><ul>{''.join(items[most:])}</ul>"
    return f"<ul>{''.join(items[:most])}</ul><details>{rest}</details>"


def _setting(value: Any) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{name}: {_setting(item)}" for name, item in value.items())
    if isinstance(value, list):
        return f"[{', '.join(map(_setting, value))}]"
    return f"{value:.10g}" if isinstance(value, float) else "none" if value is None else str(value)


def _assigned_as_parameters(namespace: Mapping[str, Any]) -> list[str]:
    """Return the names in papermill's own cell. It only warns of a mistyped one, and runs the default."""
    cells = [cell for cell in namespace.get("In", []) if cell.startswith("# Parameters\n")]
    nodes = ast.walk(ast.parse(cells[-1])) if cells else []
    return [node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)]
