"""Checks that need more than one cell: totals, blanks, and agreement between columns."""

import re

import numpy as np
import pandas as pd

from analysis.errors import InputError

from . import agencies, headers
from .cells import counted, quoted
from .headers import Match
from .kinds import Kind
from .layout import Layout
from .log import Log, either
from .rows import Body

_LENGTH_TYPE = "length type, length code, length method, type of length, measurement type"
_UTM_ZONE = "UTM zone, zone"
HELPERS = (_LENGTH_TYPE, _UTM_ZONE)
"""The names of columns that are never in a table, but change how it is read."""


def without_bare_total(table: pd.DataFrame, kind: Kind, log: Log) -> pd.DataFrame:
    """Leave out the last rows, if they stand apart and begin with the sums or means of those above."""
    aside = {"month", *(column.name for column in kind.columns if column.deferred)}
    # A count of 1 is also what a blank stands for.
    aside -= {"count"} if "count" in table and (table["count"] > 1).any() else set()
    telling = table.drop(columns=list(aside), errors="ignore")
    numbers, labels = telling.select_dtypes(float), telling.select_dtypes(exclude=[float, bool])
    for at in range(max(len(table) - 4, 3), len(table)):
        if labels.iloc[at:].notna().any(axis=None):
            continue
        after_gap = table.index[at] > table.index[at - 1] + 1
        row = numbers.iloc[at].dropna()
        only_count = list(row.index) == ["count"] and len(numbers.columns) > 1
        if not (after_gap or only_count or labels.iloc[:at].notna().any(axis=1).all()):
            continue
        above = numbers.iloc[:at][row.index]
        sums, means = (np.isclose(row, summary, rtol=0.005) for summary in (above.sum(), above.mean()))
        # A real fish may be of the mean length, so one mean alone is not enough.
        clues = after_gap + 2 * sums.sum() + (means & (above.nunique() > 1)).sum()
        if (sums | means).all() and clues >= 2:
            rows = counted(table.index[at:].tolist())
            log.note(f"Left out {rows}: the totals or means of the rows above.")
            return table.iloc[:at]
    return table


def complete_rows(table: pd.DataFrame, kind: Kind, log: Log) -> pd.DataFrame:
    """Leave out the rows that lack what every row needs, and count the blanks that remain."""
    if {"longitude", "latitude"} <= set(table):
        # A receiver with no satellites writes zeros.
        table.loc[(table["longitude"] == 0) & (table["latitude"] == 0), ["longitude", "latitude"]] = np.nan
    blank = {name: _blank(values) for name, values in table.items()}
    lacking = {c.name: blank[c.name] for c in kind.columns if c.blank == "drop" and c.name in table}
    if kind.one_of and len(table):
        placed = np.zeros(len(table), dtype=bool)
        for group in map(list, kind.one_of):
            if set(group) <= set(table):
                placed |= ~np.any([blank[name] for name in group], axis=0)
            else:
                table = table.drop(columns=group, errors="ignore")
        lacking["position"] = ~placed
    keep = np.ones(len(table), dtype=bool)
    for name, rows in lacking.items():
        if (rows := keep & rows).any():
            log.note(f"Left out {counted(table.index[rows])}: no {name}.")
            keep &= ~rows
    table = table if keep.all() else table[keep]
    required = [column.name for column in kind.columns if column.required and column.name in table]
    required += [column.instead for column in kind.columns if column.instead in table]
    if not len(table) or (required and all(blank[name][keep].all() for name in required)):
        if log.faults:
            raise InputError(log.faults[0])
        reasons = log.warnings + log.notes or [f"{', '.join(required)} is blank."]
        raise log.error("no row has the values needed. " + " ".join(r for r in reasons if " -p " not in r))
    blanks = {name: table.index[gaps] for name in table if (gaps := blank[name][keep]).any()}
    log.notes += [f"No {name} in {counted(rows)}." for name, rows in blanks.items() if name in required]
    if others := [f"{len(rows):,} in {name}" for name, rows in blanks.items() if name not in required]:
        log.note(f"Blank cells: {', '.join(others)}.")
    whole = [column.name for column in kind.columns if column.type == "count"] + ["month"]
    return table.astype({name: np.int64 for name in whole if name in table and name not in blanks})


def _blank(values: pd.Series) -> np.ndarray:
    """Only a blank differs from itself, and for text that is far quicker to test than `isna`."""
    return np.asarray(values) != np.asarray(values) if values.dtype.kind == "O" else values.isna().to_numpy()


def length_type(match: Match | None, layout: Layout, body: Body, log: Log) -> str | None:
    """Return whether lengths are total, fork or standard, and refuse a mixture."""
    if (at := layout.find(_LENGTH_TYPE)) is None or not match:
        return match.length_type if match else None
    body.used.add(at)
    cells = body.columns[at].only(~body.clean["length_mm"].blank)
    initials = {name[0]: name for name in headers.LENGTH_TYPES}
    types = cells.rewritten(lambda text: headers.length_type(text) or initials.get(text.lower(), "")).texts
    first = match.length_type or next(filter(None, types), None)
    spellings = {name: ",".join(cells.texts[types == name]) for name in filter(None, types)}
    hints = either(log.hint("keep", texts, layout.name(at)) for texts in spellings.values())
    remedy = f"Convert the lengths to one type, or keep to one with {hints}."
    log.fault(
        cells, (types != first) & (types != ""), f"would mix another measure with {first} lengths", remedy
    )
    return first


def across_columns(
    table: pd.DataFrame, chosen: dict[str, Match], layout: Layout, body: Body, log: Log
) -> None:
    """Look for the mistakes that leave every single value possible."""
    # A doubt about the decimal mark would come back here as one about units.
    if {"length_mm", "weight_g"} <= set(table) and not any("-p decimal" in fault for fault in log.faults):
        _check_condition(table, chosen, log)
    if log.parameters.kind.series and {"time"} < set(table):
        _check_one_series(table, layout, body, log)
    if "x" in table and "longitude" not in table and (at := layout.find(_UTM_ZONE)) is not None:
        zones = {int(zone) for zone in re.findall(r"(?m)^(\d\d?) ?[A-Z]?$", body.columns[at].lines)}
        # A bare "Zone" could number the reaches of a river, but those do not lie 200 km apart.
        if len(zones) > 1 and table["x"].max() - table["x"].min() > 200_000:
            log.refuse(
                f"the positions are in the UTM zones {quoted(sorted(zones))}. Convert them to one zone, or "
                "to longitude and latitude."
            )


def _check_condition(table: pd.DataFrame, matches: dict[str, Match], log: Log) -> None:
    """Fulton's K is near 1 for a trout and 0.15 for an eel. A wrong unit moves it several hundredfold."""
    condition = (1e5 * table["weight_g"] / table["length_mm"] ** 3).dropna()
    median = condition.median()
    if condition.empty or 0.02 < median < 50:
        if len(odd := condition.index[~condition.between(median / 10, median * 10)]):
            # Under one fish in a thousand, they hardly move a result.
            (log.warn if len(odd) > len(condition) / 1000 else log.note)(
                f"Check {counted(odd)}: the weight is more than ten times too high or too low for the length."
            )
        return
    name, unit = ("length_mm", "cm") if median > 1 else ("weight_g", "kg")
    hint = log.hint("units", unit, name)
    problem = (
        f"weights are implausible for the lengths (the median condition factor is {median:.3g}, "
        f"where a trout's is about 1). Check the units of both, and state them as in {hint}."
    )
    if not matches[name].unit:
        log.refuse(problem)
    else:
        log.warn("The " + problem)


def _check_one_series(table: pd.DataFrame, layout: Layout, body: Body, log: Log) -> None:
    site = agencies.site_position(layout)
    if site is not None and len(names := set(body.columns[site].texts) - {""}) > 1:
        sites = pd.Series(body.columns[site].values, body.rows)[table.index]
        spans = table["time"].groupby(sites).agg(["min", "max"]).sort_values("min")
        if (spans["min"] <= spans["max"].shift()).any():
            hints = either(log.hint("site", name) for name in sorted(names)[:20])
            log.refuse(f"the file holds the sites {quoted(sorted(names), 20)}. Choose one, with {hints}.")
        log.note(f"Readings from {quoted(spans.index)} follow one another, and were read as one record.")
