"""Checks that need more than one cell: totals, blanks, and agreement between columns."""

import re

import numpy as np
import pandas as pd

from . import headers
from .cells import Log, counted, quoted
from .headers import Match
from .kinds import Kind
from .layout import Layout
from .rows import SITE, Body

_LENGTH_TYPE = "length type, length code, length method, type of length, measurement type"
_TALLY = (
    "count, frequency, freq, quantity, qty, number of fish, number caught, number marked, fish count, catch"
)
_UTM_ZONE = "UTM zone, zone"
HELPERS = (_LENGTH_TYPE, _TALLY, _UTM_ZONE)
"""The names of columns that are never in a table, but change how it is read."""


def without_bare_total(table: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Leave out the last rows, if they stand apart and begin with the sums or means of those above."""
    numbers, labels = table.select_dtypes(float), table.select_dtypes(exclude=[float, bool])
    for at in range(max(len(table) - 4, 3), len(table)):
        if labels.iloc[at:].notna().any(axis=None):
            continue
        after_gap = table.index[at] > table.index[at - 1] + 1
        if not (after_gap or labels.iloc[:at].notna().any(axis=1).all()):
            continue
        row = numbers.iloc[at].dropna()
        above = numbers.iloc[:at][row.index]
        sums, means = (np.isclose(row, summary, rtol=0.005) for summary in (above.sum(), above.mean()))
        # A real fish may be of the mean length, so one mean alone is not enough.
        clues = after_gap + 2 * sums.sum() + (means & (above.nunique() > 1)).sum()
        if (sums | means).all() and clues >= 2:
            rows = counted(table.index[at:].tolist())
            log.notes.append(f"Left out {rows}: the totals or means of the rows above.")
            return table.iloc[:at]
    return table


def complete_rows(table: pd.DataFrame, kind: Kind, log: Log) -> pd.DataFrame:
    """Leave out the rows that lack what every row needs, and count the blanks that remain."""
    lacking = {
        column.name: table[column.name].isna()
        for column in kind.columns
        if column.blank == "drop" and column.name in table
    }
    if {"longitude", "latitude"} <= set(table):
        # A receiver with no satellites writes zeros.
        table.loc[(table["longitude"] == 0) & (table["latitude"] == 0), ["longitude", "latitude"]] = np.nan
    if kind.one_of and len(table):
        placed = np.zeros(len(table), dtype=bool)
        for group in map(list, kind.one_of):
            if set(group) <= set(table):
                placed |= table[group].notna().all(axis=1).to_numpy()
            else:
                table = table.drop(columns=group, errors="ignore")
        lacking["position"] = ~placed
    keep = np.ones(len(table), dtype=bool)
    for name, rows in lacking.items():
        if (rows := keep & np.asarray(rows)).any():
            log.notes.append(f"Left out {counted(table.index[rows])}: no {name}.")
            keep &= ~rows
    table = table if keep.all() else table[keep]
    required = [column.name for column in kind.columns if column.required and column.name in table]
    if not len(table) or (required and table[required].isna().all(axis=None)):
        raise log.error(
            "no row has the values needed. " + " ".join(log.notes or [f"{', '.join(required)} is blank."])
        )
    blanks = {name: table.index[values.isna()] for name, values in table.items() if values.hasnans}
    log.notes += [f"No {name} in {counted(rows)}." for name, rows in blanks.items() if name in required]
    if others := [f"{len(rows):,} in {name}" for name, rows in blanks.items() if name not in required]:
        log.notes.append(f"Blank cells: {', '.join(others)}.")
    whole = [column.name for column in kind.columns if column.type == "count" and column.blank != "keep"]
    return table.astype({name: np.int64 for name in whole if name in table and name not in blanks})


def length_type(match: Match | None, layout: Layout, body: Body, log: Log) -> str | None:
    """Return whether lengths are total, fork or standard, and refuse a mixture."""
    if (at := layout.find(_LENGTH_TYPE)) is None or not match:
        return match.length_type if match else None
    body.used.add(at)
    cells = body.columns[at].only(~body.columns[match.position].blank)
    initials = {name[0]: name for name in headers.LENGTH_TYPES}
    types = cells.rewritten(lambda text: headers.length_type(text) or initials.get(text.lower(), "")).texts
    first = match.length_type or next(filter(None, types), None)
    remedy = "Convert the lengths to one type, or put each type in its own file."
    log.fault(
        cells, (types != first) & (types != ""), f"would mix another measure with {first} lengths", remedy
    )
    return first


def across_columns(
    table: pd.DataFrame, matches: dict[str, Match], layout: Layout, body: Body, log: Log
) -> None:
    """Look for the mistakes that leave every single value possible."""
    if {"length_mm", "weight_g"} <= set(table):
        _check_condition(table, matches, log)
    if log.parameters.kind.series:
        _check_one_series(table, layout, body, log)
    if any(column.name == "length_mm" and column.required for column in log.parameters.kind.columns):
        _check_tally(table, layout, body, log)
    if "x" in table and "longitude" not in table and (at := layout.find(_UTM_ZONE)) is not None:
        zones = {int(zone) for zone in re.findall(r"(?m)^(\d\d?) ?[A-Z]?$", body.columns[at].lines)}
        # A bare "Zone" could number the reaches of a river, but those do not lie 200 km apart.
        if len(zones) > 1 and table["x"].max() - table["x"].min() > 200_000:
            log.refuse(
                f"the positions are in the UTM zones {quoted(sorted(zones))}. Convert them to one zone, or "
                "to longitude and latitude."
            )


def _check_tally(table: pd.DataFrame, layout: Layout, body: Body, log: Log) -> None:
    """Refuse a row that stands for several measured fish, or for none. Read as one, it would bias results."""
    if (at := layout.find(_TALLY)) is None or at in body.used:
        return
    cells = body.columns[at].only(np.isin(body.rows, table.index[table["length_mm"].notna()]))
    if list(cells.values) != [str(n + 1) for n in range(len(cells.rows))]:  # Or it only numbers the fish.
        remedy = "Give each fish its own row. If the column does not count fish, rename it."
        many = cells.test(lambda text: text.isdecimal() and text != "1")
        log.fault(cells, many, "is a tally, but each row must be one fish", remedy)


def _check_condition(table: pd.DataFrame, matches: dict[str, Match], log: Log) -> None:
    """Fulton's K is near 1 for a trout and 0.15 for an eel. A wrong unit moves it several hundredfold."""
    condition = (1e5 * table["weight_g"] / table["length_mm"] ** 3).dropna()
    if condition.empty or 0.02 < condition.median() < 50:
        if len(odd := condition.index[np.abs(np.log10(condition / condition.median())) > 1]):
            log.notes.append(
                f"Check {counted(odd)}: the weight is more than ten times too high or too low for the length."
            )
        return
    name, unit = ("length_mm", "cm") if condition.median() > 1 else ("weight_g", "kg")
    hint = log.parameters.hint("units", unit, name)
    problem = (
        f"weights are implausible for the lengths (the median condition factor is {condition.median():.3g}, "
        f"where a trout's is about 1). Check the units of both, and state them as in {hint}."
    )
    if not matches[name].unit:
        log.refuse(problem)
    else:
        log.notes.append("The " + problem)


def _check_one_series(table: pd.DataFrame, layout: Layout, body: Body, log: Log) -> None:
    site = layout.find(SITE)
    if site is not None and len(names := set(body.columns[site].texts) - {""}) > 1:
        sites = pd.Series(body.columns[site].values, body.rows)[table.index]
        spans = table["time"].groupby(sites).agg(["min", "max"]).sort_values("min")
        if (spans["min"] <= spans["max"].shift()).any():
            hint = log.parameters.hint("site", min(names))
            raise log.error(
                f"the file holds the sites {quoted(sorted(names), 20)}. Choose one, as in {hint}."
            )
        log.notes.append(
            f"Readings from {quoted(spans.index)} follow one another, and were read as one record."
        )
    if len(repeats := table.index[table["time"].duplicated()]):
        log.notes.append(f"An earlier row's time is repeated in {counted(repeats)}. All were kept.")
