"""Split delimited text into rows and cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

import pandas as pd

from .cells import counted, quoted
from .log import Log, either
from .sheets import Row, Sheet, head

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}


def splits(data: bytes, log: Log) -> list[Sheet]:
    """Return the text as each separator would split it. The headers then show which is right."""
    data = _one_gauge(data, log)
    return [_delimited(data, mark, log) for mark in _SEPARATORS if mark == "\t" or mark.encode() in data]


def _delimited(data: bytes, separator: str, log: Log) -> Sheet:
    stream = io.BytesIO(data)
    ends = {}

    def records() -> Iterator[Row]:
        lines = (line.decode(errors="replace") for line in iter(partial(stream.readline, 10**6), b""))
        with suppress(csv.Error):
            for number, cells in enumerate(islice(_records(lines, separator), 1_000_000), 1):
                ends[number] = stream.tell()
                yield number, cells

    def body(row: int, width: int, positions: list[int]) -> pd.DataFrame:
        rest = data[ends[row] :].rstrip(b"\n") + b"\n"
        lines = rest.count(b"\n")
        # A made-up header lets pandas accept rows of any length.
        header = separator.join(map(str, range(width + 1))).encode()
        try:
            chunks = pd.read_csv(
                io.BytesIO(header + b"\n" + rest),
                sep=separator,
                usecols=positions,
                index_col=False,
                dtype=object,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                chunksize=10_000,
            )
            frame = pd.concat(chunks)
        except pd.errors.ParserError:
            _check_rows(rest, separator, row, width, log, unclosed=True)
        # With only separators and quotation marks left, a row of the wrong length stands out at little cost.
        skeleton = rest.translate(None, bytes(set(range(256)) - set(f'{separator}"\n'.encode())))
        first = skeleton[: skeleton.index(b"\n") + 1]
        alike = len(skeleton) == len(first) * lines and skeleton == first * lines
        widths = {
            re.sub(b'"[^"]*"', b"", line).count(ord(separator)) + 1
            for line in set((first if alike else skeleton).split(b"\n"))
            if line
        }
        if len(frame) != lines or widths - {width}:
            _check_rows(rest, separator, row, width, log)
        return frame.set_axis(range(row + 1, row + 1 + len(frame))).rename(columns=int)

    return Sheet(head(records()), body, f"text separated by {_SEPARATORS[separator]}", "", separator)


def _records(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _check_rows(text: bytes, separator: str, row: int, width: int, log: Log, unclosed: bool = False) -> None:
    """Look at rows of uneven length, in which a stray separator or quotation mark may have moved values."""
    records = _records((line.decode() for line in io.BytesIO(text)), separator)
    line, even, uneven = 0, 0, []
    ragged: list[tuple[int, list[str]]] = []
    try:
        for cells in records:
            row, broken, line = row + 1, records.line_num > line + 1, records.line_num
            if broken and any(_holds_rows(cell, separator, width) for cell in cells):
                unclosed = True
                break
            if len(cells) == width:
                even += 1
            elif not "".join(cells[1:]).strip() or cells[0].startswith("#"):
                continue
            elif not "".join(cells[width:]).strip() and (separator != " " or len(cells) > width):
                uneven.append(row)
            else:
                ragged.append((row, [] if ragged else cells))
    except csv.Error:  # A cell of more than 128 KB.
        row, unclosed = row + 1, unclosed or records.line_num > line + 1
    if unclosed:
        raise log.error(f'row {row} opens a quotation mark (") and does not close it. Remove or close it.')
    if ragged:
        (row, cells), *others = ragged
        more = f" Likewise {counted([row for row, _ in others])}." if others else ""
        raise log.error(
            f"row {row} has {len(cells)} cells under {width} headers: {quoted(cells, 12)}.{more} A cell that "
            f"holds {_SEPARATORS[separator]} needs quotation marks, and each column needs a header."
        )
    if even and uneven:
        log.notes.append(
            f"Check {counted(uneven)} for slipped values: the cells do not match the headers in number."
        )


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    """Tell the rows swallowed between two ditto marks from a comment of several lines."""
    enough = cell.count(separator) >= max(width - 1, 1) * cell.count("\n") > 0
    return enough and separator != " " and bool(re.search(rf"[{separator}]-?\d|\d[{separator}]\S", cell))


def _one_gauge(data: bytes, log: Log) -> bytes:
    """NWIS gives each gauge its own header. Blank all but the chosen gauge, keeping the row numbers."""
    if b"agency_cd\t" not in data[: 10**6]:
        return data
    blocks = re.split(rb"(?m)^(?=agency_cd\t)", data)
    found = [re.search(rb"(?m)^\w+\t(\d{8,})\t", block) for block in blocks]
    sites = [site[1].decode() if site else "" for site in found]
    names = list(filter(None, dict.fromkeys(sites)))
    chosen = log.parameters.get("site")
    if len(names) < 2:
        return data
    if chosen not in names:
        hints = either(log.parameters.hint("site", name) for name in names[:20])
        log.refuse(f"the file holds the gauges {quoted(names, 20)}. Choose one, with {hints}.")
        chosen = names[0]
    log.parameters.serve("site")
    log.notes.append(f"Only gauge {chosen} was read, of {len(names)} in the file.")
    return b"".join(
        block if site == chosen else b"\n" * block.count(b"\n")
        for site, block in zip(sites, blocks, strict=True)
    )
