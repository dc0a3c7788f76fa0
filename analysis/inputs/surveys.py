"""What surveys hold besides single fish: tallies, empty nets, passes, reaches, and years with no day."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from . import labels, times
from .cells import Cells, counted
from .headers import NAMED, Match, words
from .kinds import Column
from .layout import Layout
from .log import Log, either
from .rows import Body

_NO_CATCH = re.compile(r"no ?(fish|catch)( (caught|captured|observed))?|none|nothing|empty( net)?|nfc", re.I)
_NUMBERED = re.compile(r"(?:run ?|pass ?)?(\d+)(?:st|nd|rd|th)?", re.I)
_RADIO = re.compile(r"\d{2,3}[.,]\d*[1-9].*|1[4-7]\d{4}")


def is_something_else(column: Column, match: Match, layout: Layout, body: Body, log: Log) -> bool:
    """Whether the values show that a column is not what its header suggests. Many words have two senses."""
    if match.rank[0] == NAMED or not column.deferred:
        return False
    cells = body.columns[match.position]
    if match.position in set(layout.positions("pass")) & set(layout.positions("run")):
        # A numbered run is a pass, unless there are two and the file says which fish bore a mark.
        numbers = {found[1] for found in map(_NUMBERED.fullmatch, cells.texts) if found}
        is_pass = bool(numbers) and not (numbers <= {"1", "2"} and "recaptured" in layout.matches)
        return is_pass != (column.name == "pass")
    if column.name == "season":
        return bool(re.search(r"\d{4}", cells.lines))
    if column.type in ("number", "count") and not column.codes and not re.search(r"\d", cells.lines):
        return True
    if column.name != "count" or _counts_only(layout, log):
        return False
    if re.match("(?i)freq", cells.header) and cells.test(_RADIO.fullmatch)[cells.filled].mean() > 0.8:
        return True  # That of a radio tag.
    counts = np.array([int(text) if text.isdecimal() and len(text) < 9 else 0 for text in cells.texts])
    counts = counts[cells.codes][counts[cells.codes] > 0]
    rising = np.diff(counts) == 1
    if len(counts) < 6:
        numbering = len(counts) > 1 and rising.all() and (counts[0] == 1 or len(counts) > 3)
    else:
        # Numbering may begin again with each net, and sorting the sheet shuffles it.
        numbering = rising.mean() > 0.6 and (rising | (counts[1:] == 1)).mean() > 0.95
        numbering |= len(counts) > 9 and (np.diff(np.sort(counts)) == 1).all()
    if numbering:
        hint = layout.choice(column.name, match.position, log)
        record = log.warn if len(counts) < 6 else log.note
        record(f"{cells.name} only numbers the fish. If it is a tally, use {hint}.")
    return bool(numbering)


def _counts_only(layout: Layout, log: Log) -> bool:
    return any(c.instead == "count" and c.name not in layout.matches for c in log.parameters.kind.columns)


def changes_the_catch(counts: np.ndarray, table: dict[str, np.ndarray], layout: Layout, log: Log) -> bool:
    """Whether every analysis needs the counts, so that a fault in them cannot wait."""
    measured = pd.notna(table["length_mm"]) if "length_mm" in table else True
    return _counts_only(layout, log) or bool((measured & pd.notna(counts) & (counts != 1)).any())


def tallies(table: pd.DataFrame, chosen: dict[str, Match], layout: Layout, body: Body, log: Log) -> None:
    """Give every row its count, if any row is not one fish."""
    measured = table["length_mm"].notna() if "length_mm" in table else pd.Series(False, table.index)
    if "count" in table and "length_mm" in table:
        cells, counts, hint = body.clean["count"], table["count"], log.hint
        if (blank := measured & cells.blank).any() and (counts[measured] > 1).any():
            log.warn(
                f"A blank in {cells.name} was read as one fish, in "
                f"{counted(table.index[blank])}. If it means none, use {hint('recode', '0', 'count.')}."
            )
        runs = counts.groupby((counts != counts.shift()).cumsum()).transform("size")
        many = measured & (counts > 1)
        if chosen["count"].rank[0] != NAMED and many.sum() > 4 and (runs == counts)[many].mean() > 0.8:
            one = hint("columns", "none", "count")
            tally = layout.choice("count", chosen["count"].position, log)
            log.refuse(
                f"{cells.name} seems to repeat a sample's catch beside each of its fish. To read "
                f"each row as one fish use {one}, or as that many use {tally}."
            )
        if "weight_g" in table and (many := many & table["weight_g"].notna()).any():
            condition = np.log(1e5 * table["weight_g"] / table["length_mm"] ** 3)
            # A batch that was weighed together is about that many times too heavy for its length.
            excess = condition - np.nan_to_num(condition[counts.fillna(1) == 1].median())
            if (excess[many] / np.log(counts[many].clip(lower=2.5))).median() > 0.6:
                table["weight_g"] /= counts.where(counts > 1, 1)
                rows = counted(table.index[many])
                log.warn(f"The weights in {rows} fit the whole tally, so were divided by its count.")
        table["count"] = counts.mask(measured | cells.blank, counts.fillna(1))
    if "species" in table and any(column.name == "count" for column in log.parameters.kind.columns):
        species = body.clean["species"]
        empty = species.test(_NO_CATCH.fullmatch)[species.codes] & ~measured
        if empty.any() and "count" not in log.withheld and log.parameters.columns.get("count") != "none":
            log.note(f"Nothing was caught in {counted(table.index[empty])}, so the count there is 0.")
            table["count"] = np.where(empty, 0.0, table.get("count", 1.0))
            table["species"] = table["species"].mask(empty)


def dates(cells: Cells, column: Column, log: Log) -> dict[str, np.ndarray]:
    """Return the dates. A year or a month alone is no date, and is kept as `year` and `month`."""
    years, months = times.without_day(cells)
    days = times.parse(replace(cells, texts=np.where(years > 0, "", cells.texts)), column, "", log)
    if not years.any():
        return {"date": days.to_numpy()}
    log.remark(cells, years > 0, "these dates have no day, so only their year or month was read")
    vague = years[cells.codes] > 0
    found = {"year": np.where(vague, years[cells.codes], days.year)}
    dated = sorted(set(days.year.dropna().astype(int)) - set(years))
    hint = log.hint("keep", ",".join(map(str, dated)), "year")
    scratch = Log(log.source, log.parameters)
    remedy = f"Give the days, or keep to the years that have them with {hint}." if dated else "Give the days."
    scratch.fault(cells, years > 0, "has no day, which this analysis needs", remedy)
    log.withheld["day"] = scratch.faults[0]
    if months.any():
        found["month"] = np.where(months[cells.codes] > 0, months[cells.codes], days.month)
    return found | ({"date": days.to_numpy()} if days.notna().any() else {})


def years(table: pd.DataFrame, log: Log) -> None:
    """Let the year and the date make up for each other's blanks, and point out where they disagree."""
    if "date" not in table:
        return
    dated = table["date"].dt.year
    if "year" in table:
        # A winter's survey may go by the year in which it began.
        if len(apart := table.index[(table["year"] - dated).abs() > 1]):
            log.warn(
                f"The year and the date disagree in {counted(apart)}. The year was used; to go by the date, "
                f"use {log.hint('columns', 'none', 'year')}."
            )
        table["year"] = table["year"].fillna(dated)
    elif dated.notna().all():
        log.withheld.pop("year", None)


def check_marks(table: pd.DataFrame, chosen: dict[str, Match], layout: Layout, body: Body, log: Log) -> None:
    """Hold back two passes whose clips differ as those of a marking and a recapture run do."""
    if "pass" not in table or table["pass"].max() != 2 or {"run", "marked"} & {*log.parameters.columns}:
        return
    for at, cells in body.columns.items():
        if {"clip", "clipped", "finclip", "mark", "marked", "punch"} & set(words(layout.headers[at])):
            bare = cells.test(re.compile(r"(?i)no?|nc|0|false|none|no ?(clip|mark)|un\w+").fullmatch)
            bore = labels.has_value(cells) & ~bare[cells.codes]
            first, second = (bore[table["pass"] == n] for n in (1, 2))
            differ = first.mean() - second.mean() > 0.25 or (not first.any() and second.sum() > 2)
            if differ and len(first) > 9:
                log.withheld["pass"] = (
                    f"{log.source}: the marks in {cells.name} suggest that the two passes were a marking and "
                    f"a recapture run. If so, use {layout.choice('run', chosen['pass'].position, log)}. If "
                    f"it was a depletion, use {log.hint('columns', 'none', 'marked')}."
                )


def check_reaches(chosen: dict[str, Match], layout: Layout, body: Body, log: Log) -> None:
    """Hold back a reach whose names recur under another column's, as Upper and Lower do in each section."""
    if "reach" not in chosen or (match := chosen["reach"]).rank[0] == NAMED:
        return
    taken = {other.position for other in chosen.values()}
    water = body.clean["waterbody"].codes if "waterbody" in body.clean else 0
    for at in (at for at in layout.positions("reach") if at not in taken):
        own, other = body.clean["reach"], body.columns[at]
        pairs = pd.DataFrame({"water": water, "own": own.codes, "other": other.codes})
        pairs = pairs[~own.blank & ~other.blank].drop_duplicates()
        if all(pairs.duplicated(["water", key], keep=False).mean() > 0.5 for key in ("own", "other")):
            places = ((at,), (at, match.position), (match.position,))
            hints = either(layout.choice("reach", place[0], log, *place[1:]) for place in places)
            log.notes[:] = [note for note in log.notes if not note.startswith(f"{own.name} was used, not")]
            log.withheld["reach"] = (
                f"{log.source}: the names in {own.name} recur in each {other.name}, "
                f"so they may not tell one reach from another. Say which is the reach, with {hints}."
            )
            return
