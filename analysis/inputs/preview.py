"""A first look at a file, for choosing how to read it. It works on files that are refused too."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from analysis.errors import InputError

from . import agencies, archives, choosing, gis
from .cells import Cells
from .file_parameters import FileParameters
from .files import open_sheets
from .headers import LOOSE, Match
from .kinds import KINDS, Kind
from .layout import Layout
from .locating import candidates
from .log import Log
from .parameters import ReadingParameters
from .reading import Paths, as_paths, checked, read_parts
from .rows import Body

ROWS_SHOWN = 8
FEW_VALUES = 20


@dataclass(frozen=True)
class Preview:
    """The first table of an input. It is empty if no table could be found.

    Four lists run parallel to `headers`. `columns` and `units` hold what each header was taken for, or None.
    `values` holds its distinct values, or None if it has many, and `names` what to call it in a parameter.
    `sheets` lists all that the parameter `sheet` could name, and `sheet` is the one shown.
    """

    headers: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    columns: list[str | None] = field(default_factory=list)
    units: list[str | None] = field(default_factory=list)
    values: list[list[str] | None] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""


def preview(kind: str | Kind, paths: Paths, **parameters: Any) -> Preview:
    """Return the first file's first rows, and how its headers are understood with these parameters."""
    path, run = as_paths(paths)[0], checked(parameters)
    # With the other kinds beside it, a parameter that is meant for one of their files is no fault.
    given = FileParameters(kind, run, KINDS)
    sheets = []
    with suppress(InputError):
        whole = Log("", FileParameters(kind, ReadingParameters()))
        sheets = list({sheet.name: None for sheet in open_sheets(path, whole) if sheet.name and sheet.head})
    part = read_parts(given, [path])[0]
    if not (layout := part.layout):
        return Preview(sheets=sheets)
    places = range(layout.width)
    below = [cells + [""] * layout.width for number, cells in layout.sheet.head if number > layout.last_row]
    values: list[list[str] | None] = [None] * layout.width
    with suppress(InputError):
        frame = layout.sheet.body(layout.last_row, layout.width, list(places))
        for at in places:
            if len(distinct := Cells.of("", frame[at], frame[at]).texts) <= 10 * FEW_VALUES:
                texts = sorted(set(map(_as_shown, distinct)) - {""})
                values[at] = texts if len(texts) <= FEW_VALUES else None
    taken: dict[int, tuple[str, str | None]] = {}
    for name, match in (part.chosen or {name: claims[0] for name, claims in layout.matches.items()}).items():
        column = next(column for column in given.kind.columns if column.name == name)
        unit = match.unit or next(iter(column.units), None)
        parts = layout.date_parts() if match.rank[1] == choosing.PARTS else [match.position, *match.joined]
        taken = dict.fromkeys(parts, (name, unit.symbol if unit else None)) | taken
    return Preview(
        layout.headers[: layout.width],
        [list(map(_as_shown, cells[: layout.width])) for cells in below[:ROWS_SHOWN]],
        [taken.get(at, (None, None))[0] for at in places],
        [taken.get(at, (None, None))[1] for at in places],
        values,
        list(map(layout.name, places)),
        sheets,
        layout.sheet.name,
    )


def _as_shown(text: str) -> str:
    return re.sub(r"(?<=\.\d{3})E0$", "", text)


def kinds_of(path: str | Path) -> list[str]:
    """Return the kinds that a file seems to be, "river" among them, the likeliest first."""
    path = Path(path)
    if path.suffix.lower() in (*gis.SUFFIXES, *gis.COMPANIONS):
        return ["river"]
    if path.suffix.lower() in gis.PACKED:
        with suppress(InputError, OSError):
            names = archives.unpack(path.read_bytes(), path.name, gis.MOST_UNZIPPED_BYTES)
            if any(name.lower().endswith(gis.SUFFIXES) for name in names):
                return ["river"]
    try:
        sheets = open_sheets(path, Log("", FileParameters("fish", ReadingParameters())))
    except InputError:
        return []
    scores = {}
    for name, kind in KINDS.items():
        found = candidates(sheets, path, Log("", FileParameters(kind, ReadingParameters())))
        scores[name] = max((_score(layout, kind) for _, layout in found), default=(False, 0.0))
    whole = any(complete for complete, _ in scores.values())
    ranked = sorted(scores, key=scores.__getitem__, reverse=True)
    return [name for name in ranked if scores[name][0] == whole and scores[name][1] > 0]


def _score(layout: Layout, kind: Kind) -> tuple[bool, float]:
    """Whether the table has what the kind needs, and how much of it the kind explains."""
    weights = {column.name: 2 if kind.needs(column) else 1 for column in kind.columns}
    best = {name: claims[0] for name, claims in layout.matches.items()}
    score = sum(weights[name] * (1 if claim.rank[0] < LOOSE else 0.5) for name, claim in best.items())
    if kind.series and "value" in best.get(kind.columns[-1].name, Match("", (0, 0))).header.lower():
        # Only the rows say what a column called "Value" holds.
        log = Log("", FileParameters(kind, ReadingParameters()))
        try:
            agencies.choose_rows(layout, Body(layout, *choosing.positions(layout, kind), log), log)
        except InputError:
            return False, 0
    return not layout.missing(kind), score - len(layout.missing(kind))
