"""A column of a file as text, and how a message speaks of its cells."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

WIDEST = 80
"""The most letters in a text that is held in an array of fixed width."""
_MANY = 20_000
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x01-\x08\x0e-\x1b\x7f\u00ad\u200b\u200e\u200f\u2060\ufeff]")


def tidy(texts: Any) -> Any:
    """Remove what a spreadsheet does not show: stray spaces, line breaks and invisible characters."""
    joined = f"|{'|'.join(texts)}|"
    if joined.isascii() and joined.isprintable() and not any(gap in joined for gap in ("  ", "| ", " |")):
        return texts
    return [" ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", text)).split()) for text in texts]


def letters(texts: np.ndarray) -> np.ndarray:
    """View an array of fixed width as a row of character codes for each text, padded with zeros."""
    return texts[:, None].view(np.uint8 if texts.dtype.kind == "S" else np.uint32)


def distinct(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Number the distinct rows of a matrix of bytes, and return those numbers and where each occurs."""
    words = letters(rows.view(f"S{rows.shape[1]}").astype(f"S{-(-rows.shape[1] // 8) * 8}")[:, 0]).view("i8")
    codes = None
    for word in (word for word in words.T if (word != word[0]).any()):
        own, values = pd.factorize(word, size_hint=_MANY)
        codes = own if codes is None else pd.factorize(codes * len(values) + own, size_hint=_MANY)[0]
    codes = np.zeros(len(rows), int) if codes is None else codes
    places = np.zeros(codes.max(initial=-1) + 1, int)
    places[codes] = np.arange(len(codes))
    return codes, places


def _is_varied(values: np.ndarray) -> bool:
    """Timestamps and coordinates hardly repeat, and looking for repeats would only cost time."""
    sample = values[:: len(values) // _MANY + 1].tolist()
    return len(values) > _MANY and len(set(sample)) > 0.97 * len(sample)


def _decoded(texts: np.ndarray) -> np.ndarray:
    """Return bytes as tidy text. Many that are tidy already keep a fixed width, which numpy reads fast."""
    if len(texts) >= _MANY and (flat := letters(texts).ravel()).max() < 127:
        gaps = np.flatnonzero(flat - 1 < 32)
        if ((flat[gaps] == 32) & (flat[gaps + 1] > 32) & (gaps % texts.itemsize > 0)).all():
            return flat.astype(np.uint32).view(f"U{texts.itemsize}")
    return np.array(tidy([text.decode() for text in texts.tolist()]), object)


def quoted(texts: Iterable[object], most: int = 5) -> str:
    """List some of a user's values in a sentence."""
    every = [str(text) for text in texts]
    shown = ", ".join(f'"{text[:80]}…"' if len(text) > 80 else f'"{text}"' for text in every[:most])
    return shown + (f" and {len(every) - most:,} more" if len(every) > most else "")


def counted(rows: np.ndarray | list[int], most: int = 5) -> str:
    """Count rows and name the first few, as in "2 rows (4, 9)"."""
    if len(rows) == 1:
        return f"row {rows[0]}"
    return f"{len(rows):,} rows ({', '.join(map(str, rows[:most]))}{', …' * (len(rows) > most)})"


@dataclass(frozen=True)
class Cells:
    """A column, with a repeated text held once so that it is parsed once.

    The cell in row ``rows[i]`` holds ``texts[codes[i]]``. Many texts may be in an array of fixed width, which
    would cut short a longer one written into it.
    """

    header: str
    rows: np.ndarray
    codes: np.ndarray
    texts: np.ndarray

    @classmethod
    def of(cls, header: str, rows: np.ndarray, values: np.ndarray) -> "Cells":
        if values.dtype.kind != "S":
            codes, texts = pd.factorize(values)
            return cls(header, rows, codes, np.array(tidy(texts), object))
        if _is_varied(values):
            return cls(header, rows, np.arange(len(values)), _decoded(values))
        codes, places = distinct(letters(values))
        return cls(header, rows, codes, _decoded(values[places]))

    @property
    def name(self) -> str:
        """The header, as a message quotes it."""
        return quoted([self.header])

    @cached_property
    def lines(self) -> str:
        """The texts, one to a line, for a search of them all at once."""
        if self.texts.dtype.kind != "U":
            return "\n".join(self.texts)
        ended = np.full((len(self.texts), self.texts.itemsize // 4 + 1), ord("\n"), np.uint8)
        ended[:, :-1] = letters(self.texts)
        return str(ended[ended > 0][:-1].data, "ascii")

    @cached_property
    def _starts(self) -> np.ndarray:
        return letters(self.texts.astype("U2")).T

    @cached_property
    def filled(self) -> np.ndarray:
        """Which texts are not blank."""
        return self._starts[0] > 0

    @cached_property
    def wordy(self) -> np.ndarray:
        """Which texts do not start like a number. Few do in a long record, so they can be tested slowly."""
        first, second = self._starts[0], self._starts[1]
        return self.filled & (np.where(first == ord("-"), second, first) - ord("0") > 9)

    @property
    def values(self) -> np.ndarray:
        return self.texts.astype(object)[self.codes]

    @cached_property
    def blank(self) -> np.ndarray:
        return self.each(~self.filled)

    def each(self, which: np.ndarray) -> np.ndarray:
        """Return which rows hold the texts that are marked."""
        return which[self.codes] if which.any() else np.zeros(len(self.codes), bool)

    def test(self, test: Callable[[str], object]) -> np.ndarray:
        """Return which of the distinct texts pass a test."""
        return np.fromiter(map(test, self.texts), dtype=bool, count=len(self.texts))

    def rewritten(self, change: Callable[[str], str]) -> "Cells":
        return replace(self, texts=np.array([change(text) for text in self.texts.tolist()], dtype=object))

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
        heads, tails = self.texts, other.rewritten(lambda text: gap + text if text else "").texts
        pairs = self.codes * (len(tails) + 1) + np.where(self.blank, len(tails), other.codes)
        codes, pairs = (np.arange(len(pairs)), pairs) if _is_varied(pairs) else pd.factorize(pairs)
        tails = np.append(tails, "")
        first, second = np.divmod(pairs, len(tails))
        if len(pairs) >= _MANY and re.fullmatch(r"(?:[ -~]{0,40}+\n)*+", f"{self.lines}\n{other.lines}\n"):
            texts = _decoded(heads.astype("S").take(first) + tails.astype("S").take(second))
        else:
            texts = heads.astype(object)[first] + tails[second]
        return Cells(self.header, self.rows, codes, texts)
