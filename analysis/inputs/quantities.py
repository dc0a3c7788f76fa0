"""Parse numbers, ages and coordinates, and convert them to the clean unit."""

import io
import re
import unicodedata
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from .cells import Cells
from .headers import Match, words
from .kinds import Column
from .log import Log, either
from .units import Unit, find_unit

# Loggers and databases write these where they have no reading.
_NO_READING = [-99, -99.9, -99.99, -888.88, -999, -999.9, -999.99, -6999, -7999, -9999, -99999, -999999]
# 1,234 and 1.234 are the only forms that can be read two ways.
_AMBIGUOUS = re.compile(r"^[-+]?[1-9]\d{0,2}[.,]\d{3}(?![\d.,eE])", re.MULTILINE)
_NUMBER = re.compile(
    r"([-+]?) ?([1-9]\d{0,2}([ ,.'’])\d{3}(?:\3\d{3})*(?![eE][-+]?\d)|\d*)(?:(?!\3)[.,](\d*))?([eE][-+]?\d+)?"
    r" ?([^\d.,+-].*)?"
)
_ANGLE = re.compile(
    r"([NSEW]?) ?([-+]?)(\d+(?:\.\d+)?)(?:[°ºd: ]+(\d\d?(?:\.\d+)?))?(?:['′’m: ]+(\d\d?(?:\.\d+)?))?"
    r"[°º'′’\"″” ]*([NSEW]?)"
)
_ROMAN = {
    tens + ones: 10 * ten + one
    for ten, tens in enumerate(["", "X", "XX", "XXX"])
    for one, ones in enumerate(["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"])
    if tens + ones
}


def decimal_marks(cells: Cells) -> set[str]:
    """Return the marks that some number in the column shows to be decimal."""
    present = [mark for mark in ".," if mark in cells.lines]
    # Three digits after a mark prove nothing, unless what comes before it cannot be a group of thousands.
    proof = r"(?:\d\d?(?![\d.,])|\d{4}|\d+[eE]|(?<=\d{4}.)\d|(?<=\b0.)\d)"
    return {mark for mark in present if re.search(re.escape(mark) + proof, cells.lines)}


class Style(NamedTuple):
    """What the rest of a file says about its numbers: its separator, and the decimal marks seen."""

    separator: str
    marks: set[str]


def parse(cells: Cells, column: Column, match: Match, style: Style, log: Log) -> np.ndarray:
    """Return the value of each of the column's texts in the clean unit, or NaN."""
    bare = match.unit or (column.units[0] if column.units else Unit("", ""))
    units: dict[Unit, list[int]] = {}
    if column.type == "degrees":
        values = _degrees(cells, column)
    else:
        plain = _ages(cells, log) if column.type == "age" else cells
        values, units = _numbers(plain, column, _decimal_mark(plain, column, bare, style, log))
    values[np.isinf(values)] = np.nan
    wanted = {"age": "an age", "degrees": f"a {column.name}"}.get(column.type, "a number")
    log.unreadable(cells, np.isnan(values) & cells.filled, f"is not {wanted}", column)

    if column.type != "degrees" and column.low > -np.inf:
        unread = np.isin(values, _NO_READING) | ((values == 0) & (column.low > 0) & bool(column.units))
        if column.type == "age" and not ((values > 50) & (values != 99)).any():
            unread |= values == 99  # Unless other fish are nearly that old.
        log.remark(cells, unread, "a code for no measurement was read as blank")
        values[unread] = np.nan
    metric, unmarked = _converted(values, bare), ~np.isnan(values)
    for unit, places in units.items():
        metric[places], unmarked[places] = _converted(values[places], unit), False
        log.note(f"In {cells.name}, values marked {unit.symbol} were read in that unit.")
    if not match.unit and set(units) - {bare}:
        log.fault(cells, unmarked, "has no unit, although other cells have", _state_unit(column, log))
    elif len(column.units) > 1 and unmarked.any() and not _check_unit(cells, metric, column, match, log):
        return np.full(len(metric), np.nan)
    _check_range(cells, metric, column, log)
    return metric


def _converted(values: np.ndarray, unit: Unit) -> np.ndarray:
    if unit.factor == 1 and not unit.zero:
        return values.copy()
    # Rounding removes the binary dust that would put 20.3 cm in the length class below 203 mm.
    with np.errstate(over="ignore"):
        return np.round((values - unit.zero) * unit.factor, 10)


def _decimal_mark(cells: Cells, column: Column, unit: Unit, style: Style, log: Log) -> str:
    """Decide whether 1,234 is about one or about a thousand: by the column, the file, then the range."""
    own, separator = decimal_marks(cells), style.separator
    if own or _AMBIGUOUS.search(cells.lines):
        log.parameters.serve("decimal")
    if len(own) > 1:
        log.note(f"{cells.name} has both decimal points and decimal commas.")
    for known in (set(log.parameters.decimal or ""), own, set() if own else style.marks):
        if len(known) == 1:
            return min(known)
    unsure = _AMBIGUOUS.findall(cells.lines)
    if not unsure:
        return "."
    seen = unsure[0][-4]
    hundreds = cells.test(re.compile(r"\d{3}").fullmatch).any()
    if not own and seen == "." and (separator == "," or (separator != ";" and not hundreds)):
        return "."
    large = np.array([float(re.sub("[.,]", "", text)) for text in unsure])
    possible = [
        mark
        for mark, values in ((seen, large / 1000), (",."[seen == ","], large))
        if np.all((column.low <= (metric := _converted(values, unit))) & (metric <= column.high))
        and (column.type != "count" or mark != seen)
    ]
    if len(possible) < 2:
        return (possible or [seen])[0]
    if not own and (seen, separator) == (",", ";"):
        # Semicolons separate the cells because the comma is the decimal mark.
        hint = log.hint("decimal", "point")
        log.note(f"Commas in {cells.name} were read as decimal. If not, use {hint}.")
        return ","
    point, comma = (log.hint("decimal", name) for name in ("point", "comma"))
    if separator == "," and not own:
        log.note(f"Commas in {cells.name} were read as marking thousands. If not, use {comma}.")
    else:
        first = np.arange(len(cells.texts)) == cells.test(_AMBIGUOUS.match).argmax()
        problem = f"could be {large[0] / 1000:g} or {large[0]:.0f}"
        log.fault(cells, first, problem, f"Say which mark is the decimal: {point} or {comma}.")
    return "."


def _numbers(cells: Cells, column: Column, mark: str) -> tuple[np.ndarray, dict[Unit, list[int]]]:
    """Return the numbers, and the places of those that were typed with each unit."""
    if not cells.lines.encode().translate(None, f"0123456789-\n{mark}".encode()):
        with suppress(ValueError):
            # pandas is several times quicker, and exact up to 15 digits.
            if cells.texts.dtype.kind == "U" and cells.texts.itemsize <= 4 * 16:
                lines = io.BytesIO(f"n\n{cells.lines}\n".encode())
                frame = pd.read_csv(lines, sep=";", decimal=mark, dtype=float, skip_blank_lines=False)
                return frame["n"].to_numpy(copy=True), {}
            return np.array([text or "nan" for text in cells.lines.replace(",", ".").split("\n")], float), {}
    values = np.full(len(cells.texts), np.nan)
    units: dict[Unit, list[int]] = {}
    for at, cell in enumerate(cells.texts):
        if not cell.isascii():
            cell = re.sub(" ?([¼-¾⅐-⅞])", r" \1", re.sub("[−–]", "-", cell))
            cell = unicodedata.normalize("NFKC", cell).strip()
        if (unsure := _AMBIGUOUS.match(cell)) and mark in unsure[0]:
            cell = unsure[0] + "0" + cell[unsure.end() :]
        if (number := _number(cell)) is None:
            continue
        unit = find_unit(number[1], column.units) if number[1] else None
        if unit or not number[1]:
            values[at] = number[0]
        if unit:
            units.setdefault(unit, []).append(at)
    return values, units


def _number(text: str) -> tuple[float, str] | None:
    """Split text such as "1 234,5 g" or "1 1/2 in" into its number and whatever follows."""
    if fraction := re.fullmatch(r"(?:(\d{1,9})[ -])?(\d\d?)[/⁄](2|4|8|16)(?: ?([^\d/].*))?", text):
        whole, above, below, rest = fraction.groups("")
        return (int(whole or 0) + int(above) / int(below), rest) if int(above) < int(below) else None
    if not (number := _NUMBER.fullmatch(text)):
        return None
    sign, whole, _, decimals, exponent, rest = number.groups("")
    if not (whole or decimals):
        return None
    digits = "".join(filter(str.isdecimal, whole))
    return float(f"{sign}{digits}.{decimals}{exponent}"), rest


def _ages(cells: Cells, log: Log) -> Cells:
    """Rewrite "2+", "III", "age-2" and "YOY" as numbers."""
    plain = cells.rewritten(lambda text: re.sub(r"^AGE[ -]?(?=.)|(?<=\w) ?\+$", "", text.upper()))
    numerals = _ROMAN | dict.fromkeys(["YOY", "YOUNG OF YEAR", "YOUNG-OF-THE-YEAR"], 0)
    if set(plain.texts) & _ROMAN.keys() == {"X"}:
        del numerals["X"]  # On its own, X is more likely to be a fish that could not be aged.
    spelled = plain.test(numerals.__contains__) | cells.test(lambda text: text.endswith("+"))
    log.remark(cells, spelled, "ages were read as completed years")
    log.remark(cells, cells.test(re.compile(r"\d+[.,]0*[1-9]").match), "ages were read as decimal years")
    return plain.rewritten(lambda text: str(numerals.get(text, text)))


def _degrees(cells: Cells, column: Column) -> np.ndarray:
    """Parse decimal degrees, or degrees, minutes and seconds with a hemisphere."""
    sides = "NS" if column.high == 90 else "EW"
    plain = cells.rewritten(lambda text: text.replace(",", ".")) if "," in cells.lines else cells
    values, _ = _numbers(plain, column, ".")
    for at in np.flatnonzero(np.isnan(values) | (np.abs(values) > 1000)):
        if angle := _ANGLE.fullmatch(plain.texts[at].replace("−", "-")):
            before, sign, *parts, after = angle.groups("")
            degrees, minutes, seconds = (float(part or 0) for part in parts)
            if before + after in ("", *sides) and minutes < 60 and seconds < 60:
                negative = sign == "-" or before + after == sides[1]
                values[at] = (degrees + minutes / 60 + seconds / 3600) * (-1 if negative else 1)
    # "Longitude (W)" gives the hemisphere. "Longitude (E/W)" and "Longitude (west negative)" do not.
    said = set(words(re.sub(r"['’]s\b", "", cells.header)))
    plus, minus = {"NS": ("north", "south"), "EW": ("east", "west")}[sides]
    flipped = said & {minus, minus[0]} and not said & {plus, plus[0], "negative"}
    return -np.abs(values) if flipped else values


def _state_unit(column: Column, log: Log, median: float = np.nan, own: bool = False) -> str:
    """Say how to state a unit, offering those that make the median plausible, and the clean one if `own`."""
    symbols = [unicodedata.normalize("NFKC", unit.symbol).replace("°", "") for unit in column.units]
    low, high = column.typical
    fits = [low <= (median - unit.zero) * unit.factor <= high for unit in column.units]
    likely = [symbol for symbol, fit in zip(symbols[1:], fits[1:], strict=True) if fit] or symbols[1:2]
    hints = either(log.hint("units", symbol, column.name) for symbol in [symbols[0]] * own + likely)
    return f"To set the unit ({', '.join(symbols)}), put it in the header or use, for example, {hints}."


def _check_unit(cells: Cells, metric: np.ndarray, column: Column, match: Match, log: Log) -> bool:
    """Say which unit was assumed, or return False if the header or the values rule it out."""
    # What is impossible in every unit says nothing of which one was used.
    possible = metric[cells.codes][metric[cells.codes] > min(column.low, 0)]
    if not len(possible):
        return True
    median, clean, header = np.median(possible), column.units[0].symbol, cells.name
    usual = column.typical[0] <= median <= column.typical[1]
    remedy = _state_unit(column, log, median)
    if match.unit:
        if not usual:
            log.note(f"The median of {header}, {median:g} {clean}, is unusual. {remedy}")
    elif match.doubtful or not usual:
        why = "no known unit" if usual else f"no unit, and its median of {median:g} is implausible in {clean}"
        log.refuse(f"column {header} gives {why}. {_state_unit(column, log, median, bool(usual))}")
        return False
    else:
        log.note(f"{header} gives no unit, and was read as {clean}. {remedy}")
    return True


def _check_range(cells: Cells, metric: np.ndarray, column: Column, log: Log) -> None:
    span = f"{column.low:,.10g} to {column.high:,.10g}" + "".join(f" {u.symbol}" for u in column.units[:1])
    swapped = "Check that longitude and latitude are not swapped. Projected coordinates go in x and y."
    remedy = swapped if column.type == "degrees" else ""
    outside = (metric < column.low) | (metric > column.high)
    broken = ~outside & (column.type == "count" and (metric % 1 > 0) | (np.abs(metric) > 2**53))
    log.unreadable(cells, outside, f"is outside the possible range of {column.name}, {span}", column, remedy)
    log.unreadable(cells, broken, "is not a whole number", column)
    metric[outside | broken] = np.nan
