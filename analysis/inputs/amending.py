"""Apply what the user says that the file means: `fill_down`, `recode` and `keep`."""

from dataclasses import replace

import numpy as np
import pandas as pd

from . import labels, times
from .cells import Cells, quoted
from .file_parameters import folded
from .kinds import Column
from .layout import Layout
from .log import Log
from .rows import Body

# What a field sheet often gives once, at the head of the rows that share it.
_HEADINGS = (
    *("waterbody", "lake", "reach", "species", "date", "time", "year", "period"),
    *("gear", "mesh_mm", "pass", "run", "sample", "fish_id"),
)


def positions(layout: Layout, log: Log) -> set[int]:
    """Return the positions of the columns that the user's parameters name."""
    names = [*log.parameters.entries("keep"), *log.parameters.entries("fill_down")]
    names += [_divided(key, layout)[0] for key in log.parameters.entries("recode")]
    return {at for name in names for at in layout.called(name)}


def fill_down(layout: Layout, body: Body, log: Log) -> None:
    asked = {at: name for name in log.parameters.entries("fill_down") for at in layout.called(name)}
    if not asked:
        return
    others = [cells.blank for at, cells in body.columns.items() if at in body.telling and at not in asked]
    for at, name in asked.items():
        if (blank := body.columns[at].blank).any():
            body.columns[at] = cells = body.columns[at].from_above(blank)
            log.parameters.serve("fill_down", name)
            log.note(f"In {cells.name}, blanks were read as the value above.")
    if others:
        body.leave_out(np.all(others, axis=0), "only a heading for the rows below")


def suggest_fill_down(body: Body, log: Log) -> None:
    """Point out the columns that are filled only at the head of each block."""
    headed = {}
    for name, cells in body.clean.items():
        if name in _HEADINGS and (blank := cells.blank).sum() >= 2 and not blank[0]:
            alone = blank[1:][~blank[:-1]]
            repeated = (cells.codes[1:] == cells.codes[:-1]) & ~blank[1:]
            if alone.mean() > 0.5 and not repeated.any():
                headed[name] = cells.header
    if headed:
        log.warn(
            f"Only the first row of each block is filled in {quoted(headed.values())}. If a blank means the "
            f"value above, use {log.hint('fill_down', '', *headed)}."
        )


def recode(layout: Layout, body: Body, log: Log) -> None:
    changed: dict[int, np.ndarray] = {}
    for key, meaning in log.parameters.entries("recode").items():
        name, codes = _divided(key, layout)
        for at in layout.called(name):
            cells = body.columns[at]
            if (found := _among(cells, codes)).any():
                # Each code is looked up in the file's own text, so that two codes can be swapped.
                texts = changed.setdefault(at, cells.texts.astype(object))
                texts[found] = "" if meaning == "blank" else meaning
                log.parameters.serve("recode", key)
                log.remark(cells, found, f"these were read as {quoted([meaning or 'blank'])}")
    for at, texts in changed.items():
        body.columns[at] = Cells.of(body.columns[at].header, body.rows, texts[body.columns[at].codes])


def keep(layout: Layout, body: Body, log: Log) -> None:
    unwanted = np.zeros(len(body.rows), dtype=bool)
    said = []
    for name, wanted in log.parameters.entries("keep").items():
        views = _views(name, layout, body, log)
        if not views:
            continue
        log.parameters.serve("keep", name)
        unwanted |= ~np.any([_among(cells, wanted)[cells.codes] for cells in views], axis=0)
        body.offered[name] = [text for cells in views[::-1] for text in cells.texts[:10_000]]
        said.append(f"{name}={wanted}")
    body.leave_out(unwanted, f"not {' and '.join(said)}")


def not_found(wanted: str, offered: list[str]) -> list[str]:
    """Return the values in an entry of `keep` that no row has."""
    have = set(map(folded, offered))
    if folded(wanted) in have or len(offered) >= 10_000:
        return []
    parts = {part for text in have for part in text.split(",")}
    return [value.strip() for value in wanted.split(",") if folded(value) not in parts]


def _divided(key: str, layout: Layout) -> tuple[str, str]:
    """Split "Length.mm.n.d." into a column and a code, either of which may hold points."""
    splits = [(key[:at], key[at + 1 :]) for at, character in enumerate(key) if character == "."]
    exact = [split for split in splits if split[0] in layout.headers or split[0] in layout.matches]
    return exact[-1] if exact else next((split for split in splits if layout.called(split[0])), splits[0])


def _among(cells: Cells, wanted: str) -> np.ndarray:
    """Return which texts are in a list that is written with commas, though a text may hold one too."""
    texts, wanted = [folded(text) for text in cells.texts], folded(wanted)
    if wanted in texts:
        return np.array([text == wanted for text in texts])
    return np.array([f",{text}," in f",{wanted}," for text in texts], dtype=bool)


def _views(name: str, layout: Layout, body: Body, log: Log) -> list[Cells]:
    """Return a column as the file writes it and, if that may differ, as the clean table would."""
    columns = {column.name: column for column in log.parameters.kind.columns}
    dated = name.casefold() == "year" and not layout.called(name)
    places = (layout.called("date") or layout.called("time")) if dated else layout.called(name)
    if not places or not len(body.rows):
        return []
    at = next((at for at in places if body.columns[at].filled.any()), places[0])
    body.used.add(at)
    cells = body.columns[at]
    claimed = [columns[clean] for clean in layout.matches if at in layout.positions(clean)]
    clean = _cleaned(cells, claimed[0], Log("", log.parameters)) if claimed else cells
    return [clean.rewritten(lambda text: text[:4])] if dated else [cells, clean]


def _cleaned(cells: Cells, column: Column, scratch: Log) -> Cells:
    if column.type in ("choice", "flag"):
        values = labels.parse(cells, column, scratch)
        texts = np.where(values, "yes", "no") if column.type == "flag" else pd.Series(values).fillna("")
        return replace(cells, texts=np.array(texts, object))
    if column.type in ("date", "time"):
        years = times.without_day(cells)[0][cells.codes]
        days = times.to_iso(pd.Series(times.parse(cells, replace(column, type="date"), "", scratch)))
        return Cells.of(cells.header, cells.rows, np.where(years > 0, years.astype(str), days).astype(object))
    return cells
