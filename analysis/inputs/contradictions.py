"""Notice where the rows contradict the reading, although every cell could be read."""

import re
from itertools import zip_longest

import numpy as np
import pandas as pd

from . import labels
from .cells import Cells, counted, quoted
from .headers import NAMED, Match, words
from .kinds import DATE, STATUS, listed
from .layout import TAG_PARTS, Layout
from .log import Log, either
from .rows import Body

_USE = (
    r"(?<!gear )(?<!net )(?<!habitat )"
    r"\b(?:(?P<wanted>use|used|usable|include|included|keep|valid)|exclude|excluded|omit|discard|ignore)\b"
)
_NOT_CAPTURE = "class|^yc|cohort|brood|plant|stock|" + "|".join(listed(DATE.unless))
_DEATHS = {"dead", "shed", *listed(f"{STATUS.choices['dead']}, {STATUS.choices['shed']}")}
# What a column might be, the words in a header that suggest it, and what its values must then be like.
_LIKENESS = {
    "status": ("each fish's fate", r"\b(fate|status|mort|morts|mortality|dead|alive)\b", ""),
    "year": ("the year", r"year|\byr|season|survey", r"(19|20)\d\d"),
    "date": ("the date", r"\b(dt|day|when|period|season|survey)\b", r"\d+[-/.]\w+[-/.]\d+.*|\D+ (19|20)\d\d"),
    "pass": (
        "the pass",
        r"(?<!by)(?<!com)pass(?!age|ed|ive|es| ?count)|\b(removal|sweep|shock$|durchgang)\b",
        r"\D{0,6}\d\D{0,7}|[A-Ea-e]",
    ),
    "reach": ("the reach", r"\b(plot|transect|stretch|locality|stn|group|place)\b", ".+"),
    "count": (
        "a tally of fish",
        r"^(n|no|num|number|nr|total|count)( of)?( (fish|ind|obs|catch|caught)\w*)?$|tally|abundance|"
        r"^(fish|cat|catch|total|plus|batch)? ?(count|cnt)$|^(anzahl|nombre|antall)$",
        r"\d{1,4}",
    ),
}
_SENSOR = re.compile(r"\b(series|sensor|logger|serial|probe|depth|station|site|gauge|gage|id)\b")


def _plain(header: str) -> str:
    return " ".join(words(header[:300].replace("#", " no ")))


def positions(layout: Layout) -> set[int]:
    """Return the columns worth a look even if they are not used: those that begin with short codes."""
    below = zip_longest(*(cells for row, cells in layout.sheet.head if row > layout.last_row), fillvalue="")
    coded = {at for at, texts in enumerate(below) if len(set(texts)) <= 150 and max(map(len, texts)) <= 40}
    return {at for at in coded if at < layout.width and layout.headers[at]}


def unused_columns(table: pd.DataFrame, layout: Layout, body: Body, log: Log) -> None:
    """Point out a column that was not used, but looks like a fate, a year, a pass, a tally or a use flag."""
    parameters = log.parameters
    settled = {*table, *log.withheld, *parameters.columns}
    settled |= {"year", "date"} if {"year", "date"} & settled else set()
    settled |= {"reach"} if not {"pass", "run"} & set(table) else set()
    wanted = [column.name for column in parameters.kind.columns if column.name in _LIKENESS.keys() - settled]
    # Beside lengths that go up in even steps, any whole numbers are likely to be tallies.
    steps = np.diff(table["length_mm"]) if "length_mm" in table and 4 < len(table) < 500 else np.zeros(1)
    classes = steps[0] > 0 and np.allclose(steps, steps[0]) and not {"age", "weight_g"} & set(table)
    for at in sorted(body.columns.keys() - body.used):
        cells, header = body.columns[at], _plain(layout.headers[at])
        if not 1 < len(cells.texts) <= 2_000:
            continue
        shown = f"The column {cells.name} was not used"
        if (use := re.search(_USE, header)) and (answers := labels.answers(cells)) is not None:
            good = answers == ("yes" if use["wanted"] else "no")
            # Where only the exceptions are marked, a blank is the other answer.
            good |= (answers == "") & (not good.any() or not use["wanted"])
            if good.any() and not good.all():
                hint = parameters.hint("keep", ",".join(cells.texts[good]), layout.name(at))
                rows = counted(cells.rows[cells.each(~good)])
                log.warn(f"{shown}, but seems to rule out {rows}. To obey it, use {hint}.")
        for name in wanted:
            if _is_like(name, cells, "tally" if classes and name == "count" else header):
                log.warn(
                    f"{shown}, but looks like {_LIKENESS[name][0]}: {quoted(cells.texts[cells.filled], 4)}. "
                    f"To read it, use {layout.choice(name, at, log)}."
                )


def _is_like(name: str, cells: Cells, header: str) -> bool:
    """Fates, and years or dates that recur, speak for themselves. Other values need a header's support."""
    texts = cells.texts[labels.has_value(Cells.of("", cells.texts, cells.texts))]
    named = bool(re.search(_LIKENESS[name][1], header))
    if name == "status":
        said = {word for text in texts for word in (words(text) if named else [text.lower()])}
        return bool(said & (_DEATHS | {"d", "m"} if named else _DEATHS)) or labels.fates(cells) is not cells
    if name in ("year", "date"):
        named = (named or len(cells.rows) > 3 * len(texts)) and not re.search(_NOT_CAPTURE, header)
        named &= len({year for text in texts for year in re.findall(r"\d{4}|(?<=/)\d\d$", text)}) > 1
    if not named or sum(bool(re.fullmatch(_LIKENESS[name][2], text)) for text in texts) <= 0.8 * len(texts):
        return False
    if name != "count":
        return len(texts) > 1
    # Numbers given to fish or nets rise down the sheet or begin again, and tallies go up and down.
    numbers = pd.Series(pd.to_numeric(cells.values[~cells.blank], errors="coerce"))
    jumps = ~numbers.diff().isin([0, 1]) & (numbers != 1)
    recur = len(numbers) < 8 or len(texts) < len(numbers)
    return bool(numbers.min() < 5 and jumps[1:].mean() > 0.2 and recur)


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
    if not parts and not {"species", "length_mm", "status"} & set(table):
        return
    fish, rows = pd.Series(pd.factorize(table["fish_id"])[0], table.index), np.isin(body.rows, table.index)
    clashes: dict[str, pd.Series] = {}
    remedies, hint = [], log.hint
    for at in parts if match.rank[0] != NAMED else []:
        cells = body.columns[at].only(rows)
        tuned = pd.to_numeric(cells.rewritten(lambda text: text.replace(",", ".")).texts, errors="coerce")
        tuned = np.arange(len(tuned)) if np.isnan(tuned).all() else tuned  # Channels may have letters.
        numbers = pd.Series(tuned[cells.codes], table.index).where(labels.has_value(cells)).groupby(fish)
        # A tag drifts by a few kilohertz, and its neighbours are at least ten away.
        apart = numbers.transform("max") - numbers.transform("min") > np.where(numbers.obj > 10_000, 7, 0.007)
        if apart.any():
            clashes[f"value of {cells.name}"] = apart
            remedies.append(layout.choice("fish_id", at, log, match.position))
    if "status" in table and (ended := table["status"].isin(["dead", "shed"])).any():
        fates = ended.groupby(fish).agg(["all", "any", "size"])
        if fates["all"][fates["any"] & (fates["size"] > 1)].mean() > 0.5:
            log.warn(
                f"{body.clean['status'].name} seems to give a fish's final fate at every fix, so "
                f"its track ends at the first. To ignore it, use {hint('columns', 'none', 'status')}."
            )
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
        example = hint("columns", f"{layout.name(match.position)}+HEADER", "fish_id")
        log.warn(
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
            f"them, or read the file without tags with {log.hint('columns', 'none', 'tag')}."
        )


def _repeats_throughout(table: pd.DataFrame) -> bool:
    return bool(table.drop_duplicates()["time"].duplicated(keep=False).mean() > 0.5)


def _check_times(table: pd.DataFrame, layout: Layout, body: Body, log: Log) -> None:
    """Several records in one series would pass their differences off as a daily range."""
    if not len(repeats := table.index[pd.Index(table["time"]).duplicated()]):
        return
    if not _repeats_throughout(table):
        log.note(f"An earlier row's time is repeated in {counted(repeats)}. All were kept.")
        return
    problem = "times repeat throughout with different values, as if from more than one sensor."
    spare, most = body.columns.keys() - body.used, min(20, 2 * table["time"].value_counts().max())
    for at in sorted(spare, key=lambda at: (not _SENSOR.search(_plain(layout.headers[at])), at)):
        cells = body.columns[at].only(np.isin(body.rows, table.index))
        apart = pd.DataFrame({"time": table["time"], "label": cells.codes})
        if len(cells.texts) <= most and apart.duplicated().mean() < 0.05:
            hints = either(log.hint("keep", text, layout.name(at)) for text in cells.texts)
            choice = f"{problem} They differ in {cells.name}. Choose one, with {hints}."
            if _SENSOR.search(_plain(cells.header)):
                log.refuse(f"the {choice}")
            else:
                log.warn(f"The {choice}")
            return
    log.warn(f"The {problem} All were kept. Check that the file gives the time of day, and one site.")


def among_parts(table: pd.DataFrame, part: pd.Index, sources: list[str], log: Log) -> None:
    """Look for a sheet or file that repeats the others, or that records another place at the same times."""
    rows = pd.DataFrame({"row": pd.util.hash_pandas_object(table, index=False).to_numpy(), "part": part})
    rows = rows.drop_duplicates()
    again = rows.duplicated("row").groupby(rows["part"]).agg(["mean", "size"])
    # Fish of the same lengths turn up by chance, but not with every other column alike as well.
    if {"time", "date", "weight_g", "tag"} & set(table) or len(table.columns) > 2:
        for at in again.index[(again["mean"] > 0.95) & (again["size"] > 2)]:
            log.warn(f"The rows of {sources[at]} repeat earlier ones, and were counted twice.")
    if log.parameters.kind.series and _repeats_throughout(table):
        log.warn("The files cover the same times with different values. Give one site's files.")
