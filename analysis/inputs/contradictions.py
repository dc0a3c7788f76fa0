"""Notice where the rows contradict the reading, although every cell could be read."""

import re

import numpy as np
import pandas as pd

from . import labels
from .cells import Cells, counted, quoted
from .headers import NAMED, Match, words
from .kinds import STATUS, Kind, listed
from .layout import TAG_PARTS, Layout
from .log import Log, either
from .rows import Body

_USE = r"\b(?:(?P<wanted>use|used|usable|include|included|keep|valid)|exclude|excluded|omit|discard|ignore)\b"
# The words in a header that suggest a column, and what its values must then be like.
_LIKENESS = {
    "status": (r"\b(fate|status|mort|morts|mortality|dead|alive)\b", ""),
    "year": (r"^(?!.*(class|brood|birth|hatch|stock|cohort|plant)).*(year|\byr|season)", r"(19|20)\d\d"),
    "pass": (r"(?<!by)(?<!com)pass(?!age|ed|ive|es| ?count)|\bremoval\b", r"\D{0,6}\d\D{0,7}|[A-Ea-e]"),
    "count": (r"^(n|no|num|number|nr|total|tally|abundance|n fish|(total|plus) (count|catch))$", r"\d{1,4}"),
}
_SENSOR = re.compile(r"\b(series|sensor|logger|serial|probe|depth|station|site|gauge|gage|id)\b")


def _plain(header: str) -> str:
    return " ".join(words(header))


def positions(layout: Layout, kind: Kind) -> set[int]:
    """Return the positions of the unused columns whose headers make them worth a look."""
    names = {column.name for column in kind.columns}
    patterns = [_USE, *(header for name, (header, _) in _LIKENESS.items() if name in names)]
    pattern = re.compile("|".join(patterns + [TAG_PARTS] * ("fish_id" in names)))
    return {at for at, header in enumerate(layout.headers) if pattern.search(_plain(header[:300]))}


def unused_columns(table: pd.DataFrame, layout: Layout, body: Body, log: Log) -> None:
    """Point out a column that was not used, but looks like a fate, a year, a pass, a tally or a use flag."""
    parameters = log.parameters
    settled = {*table, *log.withheld, *parameters.columns} | ({"year"} if "date" in table else set())
    wanted = [column.name for column in parameters.kind.columns if column.name in _LIKENESS.keys() - settled]
    for at in sorted(positions(layout, parameters.kind) - body.used):
        cells, header = body.columns[at], _plain(layout.headers[at])
        if not 1 < len(cells.texts) <= 200:
            continue
        shown = f"The column {quoted([cells.header])} was not used"
        if (use := re.search(_USE, header)) and (answers := labels.answers(cells)) is not None:
            good = answers == ("yes" if use["wanted"] else "no")
            # Where only the exceptions are marked, a blank is the other answer.
            good |= (answers == "") & (not good.any() or not use["wanted"])
            if good.any() and not good.all():
                hint = parameters.hint("keep", ",".join(cells.texts[good]), layout.name(at))
                log.warnings.append(
                    f"{shown}, but seems to rule out {counted(cells.rows[~good[cells.codes]])}. To obey it, "
                    f"use {hint}."
                )
        for name in wanted:
            if re.search(_LIKENESS[name][0], header) and _is_like(name, cells):
                meaning = {"status": "each fish's fate", "count": "a tally of fish"}.get(name, f"the {name}")
                log.warnings.append(
                    f"{shown}, but looks like {meaning}: {quoted(cells.texts[cells.filled], 4)}. To read it, "
                    f"use {layout.choice(name, at, log)}."
                )


def _is_like(name: str, cells: Cells) -> bool:
    texts = cells.texts[cells.filled]
    if name == "status":
        deaths = {"dead", "shed", "d", "m", *listed(f"{STATUS.choices['dead']}, {STATUS.choices['shed']}")}
        return labels.fates(cells) is not cells or any(deaths & set(words(text)) for text in texts)
    if np.mean([bool(re.fullmatch(_LIKENESS[name][1], text)) for text in texts]) < 0.8:
        return False
    if name != "count":
        return len(texts) > 1
    # Numbers given to fish or nets rise down the sheet or begin again, and tallies go up and down.
    numbers = pd.Series(pd.to_numeric(texts := cells.values[~cells.blank], errors="coerce"))
    jumps = ~numbers.diff().isin([0, 1]) & (numbers != 1)
    return bool("1" in texts and jumps[1:].mean() > 0.2 and (len(texts) < 4 or numbers.duplicated().any()))


def among_rows(table: pd.DataFrame, chosen: dict[str, Match], layout: Layout, body: Body, log: Log) -> None:
    if {"fish_id", "time"} <= set(table):
        _check_fish(table, chosen["fish_id"], layout, body, log)
    if "tag" in table:
        _check_tags(table, log)
    if log.parameters.kind.series and not log.faults:
        _check_times(table, layout, body, log)


def _varying(values: pd.Series, keys: list[pd.Series]) -> pd.Series:
    """Return which rows belong to a group that has more than one value."""
    return values.groupby(keys).transform("nunique") > 1


def _check_fish(table: pd.DataFrame, match: Match, layout: Layout, body: Body, log: Log) -> None:
    """Look for one name that is shared by several fish, as a code is by tags on different frequencies."""
    spare = [at for at in body.columns if at != match.position and at not in match.joined]
    parts = [at for at in spare if re.search(TAG_PARTS, _plain(layout.headers[at]))]
    if not parts and not {"species", "length_mm"} & set(table):
        return
    fish, rows = pd.Series(pd.factorize(table["fish_id"])[0], table.index), np.isin(body.rows, table.index)
    clashes: dict[str, pd.Series] = {}
    remedies = []
    for at in parts if match.rank[0] != NAMED else []:
        cells = labels.without_missing(body.columns[at].only(rows), STATUS, Log("", log.parameters))
        numbers = pd.Series(pd.to_numeric(cells.texts, errors="coerce")[cells.codes], table.index).groupby(
            fish
        )
        # A tag drifts by a few kilohertz, and its neighbours are at least ten away.
        apart = numbers.transform("max") - numbers.transform("min") > np.where(numbers.obj > 10_000, 7, 0.007)
        if apart.any():
            clashes[f"value of {quoted([cells.header])}"] = apart
            remedies.append(layout.choice("fish_id", at, log, match.position))
    if "species" in table:
        clashes["species"] = _varying(table["species"], [fish])
    if "length_mm" in table:
        measured = table.dropna(subset=["length_mm", "time"]).sort_values("time", kind="stable")
        steps = measured[["length_mm", "time"]].groupby(fish).diff()
        # A fish that is measured again may have grown, by a millimetre a day at the very most.
        error, days = 0.1 * measured["length_mm"], steps["time"].dt.days
        clashes["length"] = ((steps["length_mm"] < -error) | (steps["length_mm"] > error + days)).sort_index()
    if found := {what: clash.index[clash] for what, clash in clashes.items() if clash.any()}:
        names = table["fish_id"][sorted({row for rows in found.values() for row in rows})].unique()
        example = log.parameters.hint("columns", f"{layout.name(match.position)}+HEADER", "fish_id")
        log.warnings.append(
            f"One name in {quoted([match.header])} may stand for several fish: there is more than one "
            f"{' and '.join(found)} for {quoted(names)}. If it takes two columns to name a fish, use "
            f"{either(remedies) or example}."
        )


def _check_tags(table: pd.DataFrame, log: Log) -> None:
    tagged = table[table["tag"].notna() & table["tag"].duplicated(keep=False)]
    keys = [tagged[name].fillna("") for name in ("waterbody", "tag") if name in table]
    clashes = {}
    if "species" in table:
        clashes["two species"] = _varying(tagged["species"], keys)
    if {"length_mm", "date"} <= set(table):
        lengths = tagged["length_mm"].groupby([*keys, tagged["date"]])
        clashes["two lengths on one day"] = lengths.transform("max") > 1.1 * lengths.transform("min") + 5
    if found := {what: clash for what, clash in clashes.items() if clash.any()}:
        wrong = tagged["tag"][np.any(list(found.values()), axis=0)]
        # A few slips of the pen are usual in a long record, and change little.
        record = log.warnings if wrong.nunique() > 0.05 * tagged["tag"].nunique() else log.notes
        record.append(
            f"One tag has {' or '.join(found)} in {counted(wrong.index)}: {quoted(wrong.unique())}. Check "
            f"them, or read the file without tags with {log.parameters.hint('columns', 'none', 'tag')}."
        )


def _repeats_throughout(table: pd.DataFrame) -> bool:
    return bool(table.drop_duplicates()["time"].duplicated(keep=False).mean() > 0.5)


def _check_times(table: pd.DataFrame, layout: Layout, body: Body, log: Log) -> None:
    """Several records in one series would pass their differences off as a daily range."""
    if not len(repeats := table.index[pd.Index(table["time"]).duplicated()]):
        return
    if not _repeats_throughout(table):
        log.notes.append(f"An earlier row's time is repeated in {counted(repeats)}. All were kept.")
        return
    problem = "times repeat throughout with different values, as if from more than one sensor."
    spare = [at for at in range(layout.width) if layout.headers[at] and at not in body.used][:50]
    spare.sort(key=lambda at: not _SENSOR.search(_plain(layout.headers[at])))
    frame = layout.sheet.body(layout.last_row, layout.width, spare) if spare else {}
    for at in spare:
        cells = Cells.of(
            layout.headers[at], table.index.to_numpy(), frame[at][table.index - layout.last_row - 1]
        )
        apart = pd.DataFrame({"time": table["time"], "label": cells.codes})
        if (
            len(cells.texts) <= 20
            and apart.duplicated().mean() < 0.05
            and len(cells.texts) <= 2 * apart["time"].value_counts().max()
        ):
            hints = either(log.parameters.hint("keep", text, layout.name(at)) for text in cells.texts)
            choice = f"{problem} They differ in {quoted([cells.header])}. Choose one, with {hints}."
            if _SENSOR.search(_plain(cells.header)):
                log.refuse(f"the {choice}")
            else:
                log.warnings.append(f"The {choice}")
            return
    log.warnings.append(
        f"The {problem} All were kept. Check that the file gives the time of day, and one site."
    )


def among_parts(table: pd.DataFrame, part: pd.Index, sources: list[str], log: Log) -> None:
    """Look for a sheet or file that repeats the others, or that records another place at the same times."""
    rows = pd.DataFrame({"row": pd.util.hash_pandas_object(table, index=False).to_numpy(), "part": part})
    rows = rows.drop_duplicates()
    again = rows.duplicated("row").groupby(rows["part"]).agg(["mean", "size"])
    # Fish of the same lengths turn up by chance, but not with every other column alike as well.
    if {"time", "date", "weight_g", "tag"} & set(table) or len(table.columns) > 2:
        for at in again.index[(again["mean"] > 0.95) & (again["size"] > 2)]:
            log.warnings.append(f"The rows of {sources[at]} repeat earlier ones, and were counted twice.")
    if log.parameters.kind.series and _repeats_throughout(table):
        log.warnings.append("The files cover the same times with different values. Give one site's files.")
