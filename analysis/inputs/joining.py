"""Join the sheets or files of one input into one table."""

import re

import pandas as pd

from . import contradictions, labels, receivers
from .cells import Cells, quoted
from .log import Log
from .tables import Part


def join(parts: list[Part], log: Log) -> pd.DataFrame:
    """Return the parts' tables as one, and gather their notes, warnings and withheld faults in `log`."""
    tables = [part.table for part in parts if part.table is not None]
    read = [part for part in parts if part.table is not None]
    for part in parts:
        for name, fault in part.log.withheld.items():
            log.withheld[name] = "\n".join(filter(None, [log.withheld.get(name), fault]))
    for record in ("notes", "warnings"):
        getattr(log, record).extend(_gathered({part.log.source: getattr(part.log, record) for part in parts}))
    if len(tables) == 1:
        return tables[0]

    kind = log.parameters.kind
    if len(measures := {part.length_type: part.log.source for part in read if part.length_type}) > 1:
        which = ", and ".join(f"{source} has {name} lengths" for name, source in measures.items())
        log.refuse(f"{which}. Convert them to one measure, or choose columns of the same.")
    tables = _in_one_zone(tables, log)
    if any("year" in table for table in tables):
        tables = [t.assign(year=t["date"].dt.year) if "date" in t and "year" not in t else t for t in tables]
    if any("count" in table for table in tables):
        tables = [table if "count" in table else table.assign(count=1) for table in tables]
    step = 10 ** len(str(max(table.index.max() for table in tables)))
    whole = pd.concat([table.set_axis(table.index + step * n) for n, table in enumerate(tables)])
    whole = whole[[name for name in kind.order() if name in whole and name not in log.withheld]].copy()
    numbering = f"From here on, the rows of the second are numbered from {step + 1:,}, and so on."
    log.notes.insert(0, f"Joined {len(whole):,} rows from {len(tables)} tables. {numbering}")
    for column in (column for column in kind.columns if column.name in whole):
        if lacking := [part.log.source for part, t in zip(read, tables, strict=True) if column.name not in t]:
            vital = column.name in ("waterbody", "species", "length_mm", "pass")
            vital |= column.name == "status" and "station" not in whole
            (log.warn if vital else log.note)(f"There is no {column.name} in {'; '.join(lacking)}.")
        if column.type == "flag":
            whole[column.name] = whole[column.name].eq(True)
        elif column.type == "text":
            cells = Cells.of(column.name, whole.index.values, whole[column.name].fillna("").to_numpy(object))
            whole[column.name] = labels.parse(cells, column, log)[cells.codes]
    whole = receivers.counted_once(whole, whole.index // step, log)
    contradictions.among_parts(whole, whole.index // step, [part.log.source for part in read], log)
    return whole


def _gathered(lines: dict[str, list[str]]) -> list[str]:
    """Say once what holds for every part, and name the part for the rest."""
    shared = set.intersection(*map(set, lines.values()))

    def placed(source: str, line: str) -> str:
        if line not in shared:
            return f"{source}: {line}"
        counts = len(lines) > 1 and re.search(r"\d (row|cell)", line)
        return f"Each of the {len(lines)} tables: {line}" if counts else line

    said = (placed(source, line) for source in lines for line in lines[source])
    return list(dict.fromkeys(said))


def _in_one_zone(tables: list[pd.DataFrame], log: Log) -> list[pd.DataFrame]:
    zones = [table["time"].dt.tz for table in tables if "time" in table]
    if not any(zones):
        return tables
    if not all(zones):
        hint = log.hint("timezone", "ZONE")
        raise log.error(
            f"some of the times are in the zone {quoted([next(filter(None, zones))])}, and others state "
            f"none. Give theirs, such as America/Denver or UTC-07:00, with {hint}."
        )
    return [table.assign(time=table["time"].dt.tz_convert(zones[0])) for table in tables]
