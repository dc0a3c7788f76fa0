"""Parse the columns that hold words: names, tags, choices and flags. Also the spellings of missing."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from .cells import Cells, quoted
from .kinds import Column, listed
from .log import Log

_MISSING = listed(
    "na, n/a, n.a., #n/a, <na>, nan, nat, null, \\n, -, --, ---, –, —, ., ?, "
    "#div/0!, #value!, #ref!, #num!, #name?, #null!, #spill!, #calc!, #field!, #blocked!, #connect!, "
    "#busy!, #unknown!, #getting_data, #python!, #error!, #nv, #wert!, #valeur!, #bezug!, #zahl!, err:502"
)
# These could be the name of a water or a fish, but not a measurement. The last row is the codes of NWIS.
_UNMEASURED = _MISSING + listed(
    "none, nil, nd, n.d., n/d, nr, nm, no data, missing, blank, unknown, unk, u, ??, *, not recorded, "
    "not measured, not aged, unaged, unreadable, regen, regenerated, k.a., "
    "ice, eqp, ssn, bkw, dis, rat, mnt, fld, dry, zfl, pr, pmp, tst, ***"
)
# What guards a value against a spreadsheet ('=1+1 and ="007"), or against the parser of numbers (150.123E0).
_GUARD = re.compile(r"""^'(?=[-+=@])|^="(.*)"$|(?<=\.\d{3})E0$""")
_DITTO = frozenset(['"', "''", "”", "″", "〃", "ditto"])
_FLAG = {
    "yes": "y, true, t, 1, 1.0, -1, x, oui, ja, wahr, vrai",
    "no": "n, false, f, 0, 0.0, non, nein, falsch, faux",
}


def has_value(cells: Cells) -> np.ndarray:
    """Return which rows are neither blank nor marked as missing."""
    return ~cells.blank & ~cells.each(_spelled(cells, _MISSING))


def _spelled(cells: Cells, spellings: Iterable[str]) -> np.ndarray:
    found, known = cells.wordy.copy(), set(spellings)
    found[cells.wordy] = [text.lower() in known for text in cells.texts[cells.wordy]]
    return found


def without_missing(cells: Cells, column: Column, log: Log) -> Cells:
    """Blank the cells that say they have no value."""
    spellings = _MISSING if column.type in ("text", "id") else _UNMEASURED
    missing = _spelled(cells, spellings)
    log.remark(cells, missing, "these were read as blank")
    return replace(cells, texts=np.where(missing, "", cells.texts)) if missing.any() else cells


def without_dittos(cells: Cells, log: Log) -> Cells:
    """Give each ditto mark the value above it."""
    dittos = _spelled(cells, _DITTO)
    if not dittos.any():
        return cells
    log.remark(cells, dittos, "ditto marks were read as the value above")
    return cells.from_above(dittos[cells.codes])


def with_codes(cells: Cells, column: Column, log: Log) -> Cells:
    """Replace the words that stand for a value in this column, such as "Dry" for no flow."""
    for value, spellings in column.codes.items():
        known = frozenset(listed(spellings.lower()))
        found = _spelled(cells, known)
        if len(cells.texts) < 100_000:
            found |= cells.test(known.__contains__)
        if found.any():
            log.remark(cells, found, f"these were read as {value or 'blank'}")
            cells = replace(cells, texts=np.where(found, value, cells.texts.astype(object)))
    return cells


def answers(cells: Cells) -> np.ndarray | None:
    """Return "yes", "no" or "" for each text, or None if they are not such answers."""
    known = {word: answer for answer, spellings in _FLAG.items() for word in [answer, *listed(spellings)]}
    known |= dict.fromkeys(["", *_MISSING], "")
    found = [known.get(text.casefold()) for text in cells.texts]
    return None if None in found else np.array(found, dtype=object)


def fates(cells: Cells) -> Cells:
    """Turn yes and no under a header such as "Mortality" or "Alive" into the fates that they mean."""
    header = re.search("(mort|dead)|alive", cells.header, re.IGNORECASE)
    if not header or (found := answers(cells)) is None or not found.any():
        return cells
    meaning = dict(zip(("yes", "no") if header[1] else ("no", "yes"), ("dead", "alive"), strict=True))
    return replace(cells, texts=np.array([meaning.get(answer, "") for answer in found], dtype=object))


def parse(cells: Cells, column: Column, log: Log) -> np.ndarray:
    """Return the clean value of each distinct text."""
    if column.type == "flag":
        if cells.blank.any():
            log.note(f"Blanks in {cells.name} were read as no.")
        choices = {answer: f"{words}, {column.choices.get(answer, '')}" for answer, words in _FLAG.items()}
        return _choices(cells, replace(column, choices=choices), log) == "yes"
    if column.type == "choice":
        texts = _choices(fates(cells) if column.name == "status" else cells, column, log)
    else:
        cells = cells.rewritten(lambda text: _GUARD.sub(r"\1", text))
        texts = _tags(cells, column, log) if column.type == "id" else _names(cells, log)
    return np.where(texts == "", np.nan, texts)


def _choices(cells: Cells, column: Column, log: Log) -> np.ndarray:
    known = {word.casefold(): key for key, words in column.choices.items() for word in [key, *listed(words)]}
    clean = cells.rewritten(lambda text: known.get(text.casefold().rstrip("."), "")).texts
    unknown = (clean == "") & cells.filled
    if "" in column.choices:
        usual = " or ".join(filter(None, column.choices))
        log.remark(cells, unknown, f"values other than {usual} were read as unknown")
    else:
        codes = [f"{column.name}.{text}" for text in dict.fromkeys(cells.texts[unknown])]
        hint = log.hint("recode", "MEANING", *codes[:20])
        remedy = f"Say which of those words, or blank, each code means, with {hint}." * (len(codes) <= 20)
        log.unreadable(cells, unknown, f"is not one of {', '.join(column.choices)}", column, remedy)
    return clean


def _names(cells: Cells, log: Log) -> np.ndarray:
    """Give names that differ only in letter case their commonest spelling."""
    spelling: dict[str, str] = {}
    for text in cells.texts[np.argsort(-np.bincount(cells.codes, minlength=len(cells.texts)), kind="stable")]:
        spelling.setdefault(text.casefold(), text)
    merged = cells.rewritten(lambda text: spelling[text.casefold()]).texts
    log.remark(cells, merged != cells.texts, "names were merged with others that differ only in letter case")
    return merged


def _tags(cells: Cells, column: Column, log: Log) -> np.ndarray:
    rounded = cells.test(re.compile(r"\d([.,]\d+)?E\+\d\d", re.IGNORECASE).fullmatch)
    remedy = "Format the tag column as Text in the spreadsheet, and enter the tags again from their source."
    problem = "is a tag number that a spreadsheet has rounded, so its last digits are lost"
    log.unreadable(cells, rounded, problem, column, remedy)
    if column.name in ("sample", "tag"):
        # pandas writes 12 as 12.0 in a column that has a blank, and the same net must match in another file.
        cells = cells.rewritten(lambda text: re.sub(r"^(\d+)\.0$", r"\1", text))
    alike: dict[str, set[str]] = {}
    for text in filter(None, cells.texts):
        alike.setdefault(re.sub(r"(?<![\d.])0+|(\.\d*?)0+\b", r"\1", text.casefold()), set()).add(text)
    if pairs := [sorted(texts) for texts in alike.values() if len(texts) > 1]:
        log.note(f"In {cells.name}, tags such as {quoted(pairs[0])} look alike but were kept apart.")
    return np.where(rounded, "", cells.texts)


def comparable(names: pd.Series) -> pd.Series:
    """Return names in a form that matches between files. A spreadsheet writes the net or antenna 01 as 1."""
    return names.str.casefold().str.replace(r"^0+(?=\d+$)", "", regex=True)
