"""Read one table: choose its rows and columns, parse them, check them and say what was done."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from . import agencies, amending, checks, choosing, contradictions, labels, quantities, surveys, times
from .cells import Cells, quoted
from .headers import Match
from .kinds import Column
from .layout import Layout
from .log import Log
from .quantities import Style
from .receivers import prepare
from .rows import Body
from .zones import IN_HEADER

_NUMERIC = ("number", "count", "age", "degrees")


@dataclass
class Part:
    """One sheet or file of an input. It has no table if it could not be read, or if no row was kept."""

    log: Log
    layout: Layout | None = None
    table: pd.DataFrame | None = None
    length_type: str | None = None
    chosen: dict[str, Match] = field(default_factory=dict)
    offered: dict[str, list[str]] = field(default_factory=dict)


def read_table(part: Part, layout: Layout) -> None:
    """Fill in a part, going on past each fault for as long as more can be learnt."""
    log, kind = part.log, part.log.parameters.kind
    telling, others = choosing.positions(layout, kind)
    others |= amending.positions(layout, log) | contradictions.positions(layout)
    body = Body(layout, telling, others, log)
    part.offered = body.offered
    _require_rows(body, layout, log)
    amending.fill_down(layout, body, log)
    body.stack(layout)
    amending.recode(layout, body, log)
    amending.keep(layout, body, log)
    if not len(body.rows) and body.offered:
        return
    agencies.choose_rows(layout, body, log)
    _require_rows(body, layout, log)
    prepare(layout, body, log)
    part.chosen = chosen = choosing.choose(kind, layout, body, log)
    columns = [column for column in kind.columns if column.name in chosen]
    amending.suggest_fill_down(body, log)
    for column in columns:
        if column.blank == "drop":
            body.leave_out(body.clean[column.name].blank, f"no {column.name}")
    # Before parsing, so that "not found" as the status of a fish with no position is no fault.
    if places := [c.name for c in columns if kind.needs(c) and not c.required]:
        body.leave_out(np.all([body.clean[name].blank for name in places], axis=0), "no position")
    _require_rows(body, layout, log)

    table = _parse(chosen, layout, body, log)
    surveys.tallies(table, chosen, layout, body, log)
    surveys.years(table, log)
    surveys.check_marks(table, chosen, layout, body, log)
    surveys.check_reaches(chosen, layout, body, log)
    table = table[[name for name in kind.order() if name in table and name not in log.withheld]]
    part.length_type = checks.length_type(chosen.get("length_mm"), layout, body, log)
    contradictions.unused_columns(table, layout, body, log)
    if layout.missing(kind):
        return
    table = checks.complete_rows(checks.without_bare_total(table, kind, log), kind, log)
    checks.across_columns(table, chosen, layout, body, log)
    contradictions.among_rows(table, chosen, layout, body, log)

    header = f", with the header in row {layout.row}" if layout.row > 1 else ""
    twice = {"area_ha", "area_m2"} <= set(table) and chosen["area_ha"].position == chosen["area_m2"].position
    silent = {*log.withheld, *["area_ha"] * twice}
    uses = [_use(c, chosen[c.name], body, part.length_type) for c in columns if c.name not in silent]
    unused = [h.split(" (LGR")[0] for at, h in enumerate(layout.headers) if h and at not in body.used]
    log.notes[:0] = [
        f"Read {len(table):,} row{'s' * (len(table) != 1)} ({layout.sheet.format}{header}).",
        f"Columns used: {'; '.join(uses)}.",
        *([f"Columns not used: {quoted(unused, 12)}."] if unused else []),
    ]
    part.table = table


def _require_rows(body: Body, layout: Layout, log: Log) -> None:
    if not len(body.rows):
        left_out = "".join(f" {note}" for note in log.notes if note.startswith("Left out"))
        raise log.error(f"there are no rows of data below the header in row {layout.row}.{left_out}")


def _parse(chosen: dict[str, Match], layout: Layout, body: Body, log: Log) -> pd.DataFrame:
    columns = [column for column in log.parameters.kind.columns if column.name in chosen]
    numeric = [body.clean[c.name] for c in columns if c.type in _NUMERIC and not c.deferred]
    style = Style(layout.sheet.separator, set().union(*map(quantities.decimal_marks, numeric)))
    table: dict[str, Any] = {}
    for column in columns:
        name, before = column.name, len(log.faults)
        cells, match = body.clean[name], chosen[name]
        if column.type in ("date", "time"):
            cells = times.from_epoch(cells, layout.sheet.epoch, log)
        if column.blank == "refuse":
            log.fault(cells, ~cells.filled, f"is blank, but every row needs its {name}")
        if column.type == "date":
            values = surveys.dates(cells, column, log)
        else:
            values = {name: _values(cells, column, match, style, layout, log)}
        urgent = name == "count" and surveys.changes_the_catch(values[name], table, layout, log)
        if len(log.faults) > before and (column.deferred or match.deferred) and not urgent:
            log.withheld[name] = "\n".join(log.faults[before:])
            del log.faults[before:]
            continue
        if name == "year" and name in table:
            values[name] = np.where(np.isnan(values[name]), table[name], values[name])
        table |= values
    return pd.DataFrame(table, index=pd.Index(body.rows, name="row"))


def _values(cells: Cells, column: Column, match: Match, style: Style, layout: Layout, log: Log) -> Any:
    if column.type == "time":
        movebank = layout.find("location-long") is not None and cells.header.lower() == "timestamp"
        stated = IN_HEADER.search("UTC" if movebank else cells.header)
        return times.parse(cells, column, stated[0] if stated else "", log)
    if column.type in _NUMERIC:
        return quantities.parse(cells, column, match, style, log)[cells.codes]
    return pd.Index(labels.parse(cells, column, log)).take(cells.codes)


def _use(column: Column, match: Match, body: Body, length_type: str | None) -> str:
    details = [f"converted from {match.unit.symbol}"] if match.unit and match.unit != column.units[0] else []
    if column.name == "length_mm":
        details.insert(0, f"{length_type} length" if length_type else "not stated to be total or fork length")
    header = body.clean[column.name].header
    named = column.name if header == column.name else f"{quoted([header])} as {column.name}"
    return f"{named} ({', '.join(details)})" if details else named
