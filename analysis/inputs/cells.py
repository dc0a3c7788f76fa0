"""A column of a file as text, and the record of what was done with it."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from analysis.errors import InputError

from .file_parameters import FileParameters
from .kinds import Column

FAULTS_SHOWN = 10
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x01-\x08\x0e-\x1b\x7f\u00ad\u200b\u200e\u200f\u2060\ufeff]")


def tidy(texts: Any) -> Any:
    """Remove what a spreadsheet does not show: stray spaces, line breaks and invisible characters."""
    joined = f"|{'|'.join(texts)}|".encode()
    spaced = b" " in joined and any(gap in joined for gap in (b"  ", b"| ", b" |"))
    if not spaced and not joined.translate(None, bytes(range(32, 127))):
        return texts
    return [" ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", text)).split()) for text in texts]


def quoted(texts: Iterable[object], most: int = 5) -> str:
    """List some of a user's values in a sentence."""
    every = [str(text) for text in texts]
    shown = ", ".join(f'"{text[:80]}…"' if len(text) > 80 else f'"{text}"' for text in every[:most])
    return shown + (f" and {len(every) - most:,} more" if len(every) > most else "")


def counted(rows: np.ndarray | list[int]) -> str:
    """Count rows and name the first few, as in "2 rows (4, 9)"."""
    if len(rows) == 1:
        return f"row {rows[0]}"
    return f"{len(rows):,} rows ({', '.join(map(str, rows[:5]))}{', …' if len(rows) > 5 else ''})"


@dataclass(frozen=True)
class Cells:
    """A column, with a repeated text held once so that it is parsed once.

    The cell in row ``rows[i]`` holds ``texts[codes[i]]``.
    """

    header: str
    rows: np.ndarray
    codes: np.ndarray
    texts: np.ndarray

    @classmethod
    def of(cls, header: str, rows: np.ndarray, values: np.ndarray) -> "Cells":
        # Timestamps and coordinates hardly repeat, and looking for repeats would only cost time.
        varied = len(values) > 20_000 and len(set(values[:20_000])) > 19_000
        codes, texts = (np.arange(len(values)), values) if varied else pd.factorize(values)
        return cls(header, rows, codes, np.asarray(tidy(texts), dtype=object))

    @cached_property
    def lines(self) -> str:
        """The texts, one to a line, for a search of them all at once."""
        return "\n".join(self.texts)

    @cached_property
    def filled(self) -> np.ndarray:
        """Which texts are not blank."""
        return self.texts.astype(bool)

    @cached_property
    def wordy(self) -> np.ndarray:
        """Which texts do not start like a number. Few do in a long record, so they can be tested slowly."""
        text = np.frombuffer(f"\n{self.lines}\n ".encode(), np.uint8)
        starts = np.flatnonzero(text == ord("\n"))[: len(self.texts)] + 1
        first = text[starts + (text[starts] == ord("-"))]
        return self.filled & ((first < ord("0")) | (first > ord("9")))

    @property
    def values(self) -> np.ndarray:
        return self.texts[self.codes]

    @property
    def blank(self) -> np.ndarray:
        return ~self.filled[self.codes]

    def test(self, test: Callable[[str], object]) -> np.ndarray:
        """Return which of the distinct texts pass a test."""
        return np.fromiter(map(test, self.texts), dtype=bool, count=len(self.texts))

    def rewritten(self, change: Callable[[str], str]) -> "Cells":
        return replace(self, texts=np.array([change(text) for text in self.texts], dtype=object))

    def only(self, keep: np.ndarray) -> "Cells":
        """Return the column without the rows that are not kept."""
        if keep.all():
            return self
        codes, used = pd.factorize(self.codes[keep])
        return Cells(self.header, self.rows[keep], codes, self.texts[used])

    def joined(self, other: "Cells", gap: str = " ") -> "Cells":
        """Return the column with another's text appended to each cell that is not blank."""
        tails = other.rewritten(lambda text: gap + text if text else "").values
        return Cells.of(self.header, self.rows, np.where(self.blank, "", self.values + tails))


@dataclass
class Log:
    """The notes and faults of one reading. Faults are gathered, so that a user can mend several at once."""

    source: str
    parameters: FileParameters
    notes: list[str] = field(default_factory=list)
    faults: list[tuple[int, str]] = field(default_factory=list)
    remedies: list[str] = field(default_factory=list)
    unshown: int = 0

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.source}: {problem}")

    def refuse(self, problem: str, row: int = 0) -> None:
        """Record a fault of a whole column or row."""
        self.faults.append((row, f"{self.source}: {problem}"))

    def fault(self, cells: Cells, bad: np.ndarray, problem: str, remedy: str = "") -> None:
        """Record a fault in each row whose text is marked `bad`."""
        places = np.flatnonzero(bad[cells.codes])
        for place in places[:FAULTS_SHOWN]:
            text, row = cells.texts[cells.codes[place]], int(cells.rows[place])
            where = f"{self.source}, row {row}, column {quoted([cells.header])}"
            self.faults.append((row, f"{where}: {quoted([text]) if text else 'the cell'} {problem}."))
        self.unshown += len(places[FAULTS_SHOWN:])
        if len(places) and remedy:
            self.remedies.append(remedy)

    def remedy_for(self, column: Column) -> str:
        """Return the remedy for faulty cells, which may be to do without their column."""
        hint = self.parameters.hint("columns", "none", column.name)
        return (
            ""
            if self.parameters.kind.needs(column)
            else f"To read the file without {column.name}, use {hint}."
        )

    def remark(self, cells: Cells, which: np.ndarray, treatment: str) -> None:
        """Note how the texts marked in `which` were read."""
        if which.any():
            texts, rows = quoted(dict.fromkeys(cells.texts[which])), counted(cells.rows[which[cells.codes]])
            self.notes.append(f"In {quoted([cells.header])}, {treatment}: {texts}, in {rows}.")

    def raise_faults(self) -> None:
        if self.faults:
            lines = [line for _, line in sorted(self.faults, key=lambda fault: fault[0])]
            more = self.unshown + len(lines[FAULTS_SHOWN:])
            rest = [f"And {more:,} more."] if more else []
            raise InputError("\n".join([*lines[:FAULTS_SHOWN], *rest, *dict.fromkeys(self.remedies)]))
