"""Read a file of a given kind: find the table, choose its columns, parse them and say what was done."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from . import checks, choosing, labels, quantities, times, writing, zones
from .cells import Log, quoted
from .file_parameters import FileParameters
from .files import open_sheets
from .headers import Match
from .kinds import Column, Kind
from .layout import Layout, locate
from .parameters import ReadingParameters
from .rows import Body, choose_rows

_NUMERIC = ("number", "count", "age", "degrees")


@dataclass(frozen=True)
class Reading:
    """A file as it was understood.

    Attributes
    ----------
    table
        The kind's clean columns that the file has, in metric units, indexed by the spreadsheet's row number.
    notes
        Sentences on the columns used, the units converted and the rows left out.
    source
        The file's name and sheet, for messages.
    length_type
        "total", "fork" or "standard", if the file says which its lengths are.
    """

    table: pd.DataFrame
    notes: list[str]
    source: str
    length_type: str | None = None

    def to_csv(self) -> str:
        """Return the table as clean CSV, with times in ISO 8601. Reading that back gives the same table."""
        columns = {}
        for name, values in self.table.items():
            if values.dtype.kind == "M":
                values = times.to_iso(values)
            elif values.dtype.kind == "f" and not (values % 1).any() and values.abs().max() < 2**53:
                values = values.astype("Int64")
            columns[name] = values
        return writing.to_csv(pd.DataFrame(columns, index=self.table.index))


def read(kind: str | Kind, path: str | Path, **options: Any) -> Reading:
    """Read delimited text, a workbook or GPX into a checked table in metric units.

    Parameters
    ----------
    kind
        "fish", "marks", "lakes", "fixes", "temperature" or "discharge".
    path
        The file. Its format is recognised from its content.
    **options
        ``sheet``, ``columns``, ``units``, ``date_order``, ``decimal``, ``encoding``, ``timezone`` and
        ``site``, for what the file leaves unsaid. For example, ``units={"length_mm": "cm"}``.

    Raises
    ------
    InputError
        Naming the row, column and value of the first several faults, or the parameter that settles a doubt.
    """
    values = {name: value for name, value in options.items() if value}
    return read_with(FileParameters(kind, ReadingParameters.checked(values, "read")), Path(path))


def read_with(parameters: FileParameters, path: Path) -> Reading:
    """Read one file, under parameters that it may share with others."""
    kind, log = parameters.kind, Log(path.name, parameters)
    layout = locate(open_sheets(path, log), kind, log)
    body = Body(layout, choosing.positions(layout, kind), log)
    choose_rows(layout, body, log)
    _require_rows(body, layout, log)
    chosen = choosing.choose(kind, layout, body, log)
    for column, match in chosen.items():
        if column.blank == "drop":
            body.leave_out(body.columns[match.position].blank, f"no {column.name}")
    # Before parsing, so that "not found" as the status of a fish with no position is no fault.
    if places := [match.position for c, match in chosen.items() if kind.needs(c) and not c.required]:
        body.leave_out(np.all([body.columns[at].blank for at in places], axis=0), "no position")
    _require_rows(body, layout, log)

    table = checks.without_bare_total(_parse(chosen, layout, body, log), log)
    table = checks.complete_rows(table, kind, log)
    matches = {column.name: match for column, match in chosen.items()}
    length_type = checks.length_type(matches.get("length_mm"), layout, body, log)
    checks.across_columns(table, matches, layout, body, log)
    log.raise_faults()

    header = f", with the header in row {layout.row}" if layout.row > 1 else ""
    uses = [_use(c, m, body, length_type) for c, m in chosen.items() if c.name in table]
    unused = [
        name.split(" (LGR")[0] for at, name in enumerate(layout.headers) if name and at not in body.used
    ]
    opening = [
        f"Read {len(table):,} row{'s' * (len(table) != 1)} ({layout.sheet.format}{header}).",
        f"Columns used: {'; '.join(uses)}.",
        *([f"Columns not used: {quoted(unused, 12)}."] if unused else []),
    ]
    return Reading(table, opening + log.notes, log.source, length_type)


def _require_rows(body: Body, layout: Layout, log: Log) -> None:
    if not len(body.rows):
        raise log.error(
            " ".join([f"there are no rows of data below the header in row {layout.row}.", *log.notes])
        )


def _parse(chosen: dict[Column, Match], layout: Layout, body: Body, log: Log) -> pd.DataFrame:
    numeric = [body.columns[match.position] for column, match in chosen.items() if column.type in _NUMERIC]
    style = quantities.Style(layout.sheet.separator, set().union(*map(quantities.decimal_marks, numeric)))
    table = {}
    for column, match in chosen.items():
        cells = body.columns[match.position]
        if column.blank == "refuse":
            log.fault(cells, ~cells.filled, f"is blank, but every row needs its {column.name}")
        if column.type in ("time", "date"):
            movebank = layout.find("location-long") is not None and cells.header.lower() == "timestamp"
            stated = zones.IN_HEADER.search("UTC" if movebank else cells.header)
            table[column.name] = times.parse(cells, column, stated[0] if stated else "", log)
        elif column.type in _NUMERIC:
            table[column.name] = quantities.parse(cells, column, match, style, log)[cells.codes]
        else:
            table[column.name] = labels.parse(cells, column, log)[cells.codes]
    log.raise_faults()
    return pd.DataFrame(table, index=pd.Index(body.rows, name="row"))


def _use(column: Column, match: Match, body: Body, length_type: str | None) -> str:
    details = [f"converted from {match.unit.symbol}"] if match.unit and match.unit != column.units[0] else []
    if column.name == "length_mm":
        details.insert(0, f"{length_type} length" if length_type else "not stated to be total or fork length")
    header = body.columns[match.position].header
    named = column.name if header == column.name else f"{quoted([header])} as {column.name}"
    return f"{named} ({', '.join(details)})" if details else named
