"""A grid of text, which is what every format is reduced to."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import islice
from operator import itemgetter
from typing import Any

import numpy as np

from . import limits
from .cells import tidy

Row = tuple[int, list[str]]
Columns = dict[int, np.ndarray]


@dataclass(frozen=True)
class Sheet:
    """One way to see a file as a grid: a sheet of a workbook, or text split at one separator.

    ``head`` holds the first rows that are not blank, each with its number. ``body(row, width, positions)``
    gives those columns of all the rows below a header of that width, as text or its bytes.
    """

    head: list[Row]
    body: Callable[[int, int, list[int]], Columns]
    format: str
    name: str = ""
    separator: str = ""
    epoch: int = 1900


def head(rows: Iterable[Row]) -> list[Row]:
    """Return the first rows that are neither blank nor comments."""
    filled = ((n, row) for n, row in rows if "".join(row).strip() and (row[1:] or row[0][0] != "#"))
    return [(n, tidy(row[: limits.COLUMNS + 1])) for n, row in islice(filled, limits.HEADER_ROWS + 20)]


def columns_of(rows: Iterable[list[Any]], positions: list[int]) -> Columns:
    """Return some columns of rows that may stop short."""
    pick, blanks = itemgetter(0, *positions), [""] * (max(positions, default=0) + 1)
    cells = np.array([pick(row + blanks) for row in rows], object).reshape(-1, len(positions) + 1)
    return dict(zip(positions, cells.T[1:], strict=True))


def from_rows(rows: list[list[Any]], format: str, name: str = "", first: int = 1) -> Sheet:
    """Return the sheet of rows that are already in memory, numbered from `first`."""

    def body(row: int, width: int, positions: list[int]) -> Columns:
        columns = columns_of(rows[row + 1 - first :], positions)
        return {at: np.array(list(map(_text, cells)), object) for at, cells in columns.items()}

    texts = ((number, list(map(_text, cells))) for number, cells in enumerate(rows, first))
    return Sheet(head(texts), body, format, name)


def guarded(number: str) -> str:
    """1.234 held as a number is never a thousand, and an exponent says so."""
    return number + "E0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", number) else number


def _text(cell: Any) -> str:
    """Write a workbook's cell so that the parsers of text cannot mistake it."""
    if isinstance(cell, float):
        # Excel holds 15 digits, so a longer tag number is already damaged and must look it.
        return guarded(f"{cell:.15G}" if cell.is_integer() else repr(cell))
    if isinstance(cell, datetime) and cell.microsecond >= 990_000:
        # Hours filled down a column drift, and would put midnight in the day before.
        return str(cell.replace(microsecond=0) + timedelta(seconds=1))
    return str(cell).replace("1 day, 0:", "24:") if isinstance(cell, timedelta) else str(cell)
