"""What is peculiar to the exports of fixed receivers: logs, antennas, and downloads that overlap."""

import re

import numpy as np
import pandas as pd

from .cells import Cells, counted, quoted
from .headers import NAMED
from .layout import Layout
from .log import Log
from .rows import Body

_ANTENNA = "ANT, antenna id, antenna"
_OREGON = re.compile(rb'(?m)^ *"?DTY"?([\t,; ]).*\bTAG\b.*$')
_OLD_OREGON = re.compile(rb"(?m)^D([\t, ]) *\d{4}-\d\d-\d\d\1 *[\d:.]+\1 *[\d:.]+\1 *H\w\1 *\w+\1 *(A\d)?")
_BIOMARK = re.compile(rb"(?m)^\*?TAG: +\w\w +(\w\w +)?[\d/-]{8,10} [\d:.]+ +\w{3}\.\w+")
_CLOCK = re.compile(r"(\d+):(\d\d):(\d\d(?:\.\d*)?)")


def as_table(data: bytes, log: Log) -> bytes:
    """Return a reader's log with only a header and its detections, each on the line where it was.

    If the log starts with a detection, the header moves them all down by one. Other text is left as it is.
    """
    start = data[: 10**6]
    if log.parameters.kind.name == "tags" and re.match(rb'\s*"?[\w.-]*\d{3}[\w.-]*"?[ \t]*(\n|$)', start):
        return b"tag\n" + data
    if log.parameters.kind.name != "fixes":
        return data
    if found := b"DTY" in start and _OREGON.search(start):
        mark, names, detection = found[1], found[0], rb' *"?[SI]"?' + found[1]
    elif found := b"\nD" in b"\n" + start and _OLD_OREGON.search(start):
        mark, detection = found[1], b"D" + found[1]
        names = mark.join(b"DTY Date Time DUR TTY TAG".split() + [b"ANT"] * bool(found[2]) + [b"NCD", b"EMP"])
    elif found := re.search(rb"(TAG|MSG|SRP|ALM): ", start[:10_000]) and _BIOMARK.search(data):
        mark, detection = b" ", rb"\*?TAG: "
        names = b"Record Reader_ID " + b"Antenna_ID " * bool(found[1]) + b"Date Time Tag"
    else:
        return _without_spare_headers(data) if start.startswith(b"Date and Time") else data
    if not re.search(b"(?m)^" + detection, data):
        return data
    site = re.search(rb"(?m)^Reader:.* Site: *(\w+)", start)
    data, others = re.subn(rb"\n(?!%b)[^\n]+" % detection, b"\n", b"\n" + data)
    if others > 1:
        log.notes.append("This is a reader's log, so its lines that are not detections were read as blank.")
    if mark == b" ":
        # A time, or a signal's range, has spaces within it. Older readers leave the last field blank.
        data = re.sub(rb" +/ *", b"/", data)
        data = re.sub(rb"(?<=-\d\d) (?=\d\d:)", b"T", data) if b"ARR" in names else data
        data, names, mark = (
            re.sub(rb" +", b"\t", data).replace(b"\t\n", b"\n"),
            b"\t".join(names.split()),
            b"\t",
        )
    if site and b"SCD" not in names:
        data, names = re.sub(rb"\n(?=[^\n])", b"\n" + site[1] + mark, data), b"SCD" + mark + names
    # Rows of the header's length are read much faster than blank ones.
    data = data[1:] if data.startswith(b"\n\n") else data
    return names + re.sub(rb"\n(?=\n)", b"\n" + mark * names.count(mark), data.rstrip(b"\n"))


def _without_spare_headers(data: bytes) -> bytes:
    """VUE may head columns that no row has. Rows of the header's length are read much faster."""
    header, _, rows = data[:10_000].partition(b"\n")
    width, lines = rows.partition(b"\n")[0].count(b",") + 1, data.count(b"\n", 0, -1)
    if 1 < width <= header.count(b",") and data.count(b",", len(header)) == lines * (width - 1):
        return b",".join(header.split(b",")[:width]) + memoryview(data)[len(header) :]
    return data


def positions(layout: Layout) -> set[int]:
    """Return the position of the antennas, which are worth a note even if they are not read."""
    return {at for at in [layout.find(_ANTENNA)] if at is not None and "station" in layout.matches}


def prepare(layout: Layout, body: Body, log: Log) -> None:
    """Give durations in seconds, name a station by its receiver if need be, and point out its antennas."""
    for at in layout.positions("duration_s"):
        body.columns[at] = body.columns[at].rewritten(_seconds)
    if "fish_id" not in layout.matches or not (claims := layout.matches.get("station")):
        return
    first, receiver = claims[0].position, layout.find("receiver")
    if claims[0].rank[0] == NAMED:
        return
    names = body.columns[first]
    if (
        receiver not in (None, first)
        and receiver in body.columns
        and names.blank.any()
        and names.filled.any()
    ):
        log.notes.append(f"The receiver stands for the station in {counted(body.rows[names.blank])}.")
        values = np.where(names.blank, body.columns[receiver].values, names.values)
        body.columns[first] = Cells.of(names.header, body.rows, values)
    for at in positions(layout) - {first}:
        if len(antennas := sorted(set(body.columns[at].texts) - {"", "NA"})) > 1:
            # PTAGIS's sites are places, but one reader's antennas often lie above and below something.
            (log.warnings if len(names.texts) == 1 else log.notes).append(
                f"The antennas {quoted(antennas)} count as their site. To make each a station, use "
                f"{layout.choice('station', first, log, at)}."
            )


def _seconds(text: str) -> str:
    clock = _CLOCK.fullmatch(text)
    return f"{3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3]):.2f}" if clock else text


def counted_once(table: pd.DataFrame, part: pd.Index, log: Log) -> pd.DataFrame:
    """Leave out the detections that an earlier download had. One may hear a tag twice in a second."""
    if not {"fish_id", "station"} <= set(table):
        return table
    rows = pd.DataFrame(
        {"key": pd.util.hash_pandas_object(table[["fish_id", "station", "time"]], index=False)}
    )
    rows = rows.assign(part=part)[rows["key"].duplicated(keep=False) & table["station"].notna()]
    again = rows.index[rows.assign(part=rows.groupby(["key", "part"]).cumcount()).duplicated()]
    if len(again):
        log.notes.append(f"Left out {counted(again.to_numpy())}: detections that an earlier file has too.")
    if table["station"].nunique() == 1 and re.fullmatch(
        r"\w\w", station := table["station"].dropna().iloc[0]
    ):
        log.warnings.append(
            f'Every file calls its reader "{station}", so they count as one station. If each is another '
            f"place, use {log.parameters.hint('columns', 'file name', 'station')}."
        )
    return table.drop(again) if len(again) else table
