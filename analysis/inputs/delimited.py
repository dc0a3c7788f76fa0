"""Split delimited text into rows and cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from .cells import WIDEST, counted, letters, quoted
from .log import Log, either
from .sheets import Columns, Row, Sheet, columns_of, head

_BLOCK = 2**19  # Bytes that fit in a processor's cache.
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

    def body(row: int, width: int, positions: list[int]) -> Columns:
        even = separator != " " and _even_columns(data, ends[row], separator, width, positions)
        return even or columns_of(_checked_rows(data[ends[row] :], separator, row, width, log), positions)

    return Sheet(head(records()), body, f"text separated by {_SEPARATORS[separator]}", "", separator)


def _records(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _even_columns(data: bytes, start: int, separator: str, width: int, positions: list[int]) -> Columns:
    """Cut columns of bytes from rows that each have every cell, or return none. This is the quick way."""
    blocks, stop = [], len(data) - len(data[-1000:]) + len(data[-1000:].rstrip(b"\n"))
    while start < stop:
        end = max(data.find(b"\n", start + _BLOCK, stop), 0) or stop
        blocks.append(_cut(data[start:end], separator, width, positions))
        if not blocks[-1]:
            return {}
        start = end + 1
    return {at: np.concatenate([block.pop(at) for block in blocks]) for at in positions if blocks}


def _cut(block: bytes, separator: str, width: int, positions: list[int]) -> Columns:
    text = np.frombuffer(b"\n%b\n%b" % (block, bytes(WIDEST)), np.uint8)
    lines = np.count_nonzero(breaks := text == ord("\n")) - 1
    breaks |= text == ord(separator)
    edges = np.flatnonzero(breaks)
    if b'"' in block:
        quotes = np.flatnonzero(text == ord('"'))
        edges = edges[np.searchsorted(quotes, edges) % 2 == 0]
        if len(quotes) % 2 or not (breaks[quotes[::2] - 1] & breaks[quotes[1::2] + 1]).all():
            return {}
    if len(edges) != lines * width + 1 or (text[edges[::width]] != ord("\n")).any():
        return {}
    columns = {}
    for at in positions:
        first, last = edges[at:-1:width] + 1, edges[at + 1 :: width]
        if b'"' in block:
            first, last = first + (inside := text[first] == ord('"')), last - inside
        if (longest := (sizes := last - first).max() + 1) > WIDEST:
            return {}
        columns[at] = np.ndarray(len(text) - longest, f"S{longest}", text, strides=1)[first]
        letters(columns[at])[:] *= np.tri(longest, k=-1, dtype=np.uint8).take(sizes, axis=0)
    return columns


def _checked_rows(text: bytes, separator: str, row: int, width: int, log: Log) -> Iterator[list[str]]:
    """Yield rows of any length, but refuse any whose values a stray separator or quotation mark moved."""
    # Only an open quotation mark can join the empty line at the end to a row.
    records = _records(map(bytes.decode, io.BytesIO(text := text.rstrip(b"\n") + b"\n\n")), separator)
    line, even, uneven, unclosed, last = 0, 0, [], False, text.count(b"\n")
    ragged: list[tuple[int, list[str]]] = []
    try:
        for cells in records:
            row, broken, line = row + 1, records.line_num > line + 1, records.line_num
            if broken and (line == last or any(_holds_rows(cell, separator, width) for cell in cells)):
                unclosed = True
                break
            if line < last:
                yield cells
            if len(cells) == width:
                even += 1
            elif not "".join(cells[1:]).strip() or cells[0].startswith("#"):
                continue
            elif not "".join(cells[width:]).strip() and (separator != " " or len(cells) > width):
                uneven.append(row)
            else:
                ragged.append((row, [] if ragged else cells))
    except csv.Error:
        row, unclosed = row + 1, records.line_num > line + 1
        if not unclosed:
            raise log.error(f"row {row} has a cell of more than 128 KB. Shorten it.") from None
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
        log.note(f"Check {counted(uneven)} for slipped values: the cells do not match the headers in number.")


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
        hints = either(log.hint("site", name) for name in names[:20])
        log.refuse(f"the file holds the gauges {quoted(names, 20)}. Choose one, with {hints}.")
        chosen = names[0]
    log.parameters.serve("site")
    log.note(f"Only gauge {chosen} was read, of {len(names)} in the file.")
    kept = zip(sites, blocks, strict=True)
    return b"".join(block if site == chosen else b"\n" * block.count(b"\n") for site, block in kept)
