"""A column of a file as text, and how a message speaks of its cells."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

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

    @cached_property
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

    def from_above(self, gaps: np.ndarray) -> "Cells":
        """Return the column with each of these rows given the value above it."""
        above = np.maximum.accumulate(np.where(gaps, 0, np.arange(len(gaps))))
        codes, used = pd.factorize(self.codes[above])
        return Cells(self.header, self.rows, codes, self.texts[used])

    def joined(self, other: "Cells", gap: str = " ") -> "Cells":
        """Return the column with another's text appended to each cell that is not blank."""
        codes, pairs = pd.factorize(self.codes * len(other.texts) + other.codes)
        heads, tails = np.divmod(pairs, len(other.texts))
        texts = self.texts[heads] + other.rewritten(lambda text: gap + text if text else "").texts[tails]
        return Cells(self.header, self.rows, codes, np.where(self.filled[heads], texts, ""))
