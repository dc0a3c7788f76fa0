"""Parse dates and times in any usual spelling, and decide the order of day and month."""

import re
from typing import Any

import numpy as np
import pandas as pd

from . import zones
from .cells import WIDEST, Cells, distinct, letters
from .kinds import Column
from .log import Log
from .units import squash

_MONTHS = [
    "january janvier januar janner enero", "february fevrier februar febrero", "march mars marz mrz marzo",
    "april avril abril", "may mai mayo", "june juin juni junio", "july juillet juli julio",
    "august aout agosto", "september septembre septiembre", "october octobre oktober octubre",
    "november novembre noviembre", "december decembre dezember diciembre",
]  # fmt: skip
_FILLER = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*|st|nd|rd|th|er|of|de|at|t|")
# These patterns match a text's shape, in which every digit is 0.
_CLOCK = re.compile(
    r"(?:(?<!0)(?=00?[:h]00)|(?<=0[ T])(?=00?\.00(?:\.00)?(?: ?[ap]m)?$)|(?<= )(?=00? ?[ap]m)|(?<=0{8}[ T]))"
    r"(?P<hour>00?)(?:[:h.]?(?P<minute>00)(?:(?:[:.]|min)?(?P<second>00)(?:[.,](?P<fraction>0+)|s\b)?)?)?"
    r"(?!0)"
    r"(?: ?(?P<half>[ap])\.? ?m\b\.?)?"
    r" ?(?P<zone>(?:UTC|GMT)? ?[-+−]00?(?::?00)?|\(?[a-z][a-z_/]*(?: [a-z]+ time)?\)?)?",
    re.IGNORECASE,
)
_CLOCK_ALONE = re.compile(
    r"(?:(?:12/30/1899|30[./]12[./]1899|1899-12-3[01]|1900-01-0[01])[ T])?"
    r"(\d\d?[:h]\d\d(?!.*\d{4}[-/ ]).{0,20}|\d\d? ?[ap]m|\d{1,4}|0[.,]\d+|\d\d?\.\d\d\.\d\d(?<=00))",
    re.IGNORECASE,
)
_MIDNIGHT = re.compile(r"[ T](0?0:00(:00(\.0+)?)?Z?|12:00(:00)? AM)$")
_NO_DAY = re.compile(
    r"(?i:(?:spring|summer|fall|autumn|winter)[-_ ]|(?P<before>\d\d?|[^\W\d]{3,})[-/., ]+)?"
    r"(?P<year>(?:18|19|20)\d\d)(?:\.0|[-/ ](?P<after>\d\d?|[^\W\d]{3,}))?"
)
NO_YEAR = re.compile(r"\d\d?[-/ ](\d\d?|[^\W\d]{3,})|[^\W\d]{3,} \d\d?|")
_ORDERS = {"dmy": [2, 1, 0], "mdy": [2, 0, 1], "ymd": [0, 1, 2]}
_IN_WORDS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
_PIVOT = 50  # Two-digit years from this one on are in the 1900s.
_SECOND = np.int64(10**9)
_DAY = 86_400 * 10**9
_MONTH_STARTS = np.arange("1800-01", "2201-02", dtype="M8[M]").astype("M8[D]").astype(np.int64)
_NAT = np.iinfo(np.int64).min


def is_clock(cells: Cells) -> bool:
    """Whether a column holds times of day without their dates."""
    sample = [text for text in cells.texts[:50] if text]
    return sum(bool(_CLOCK_ALONE.fullmatch(text)) for text in sample) > len(sample) / 2


def lacks_clock(cells: Cells) -> bool:
    """Whether a column holds dates alone, or only the midnights that a spreadsheet adds to them."""
    return not any(":" in _MIDNIGHT.sub("", text) for text in cells.texts)


def full_year(text: str) -> str:
    return f"{20 if int(text) < _PIVOT else 19}{text}" if len(text) == 2 and text.isdecimal() else text


def with_midnight(text: str) -> str:
    """Restore the midnight that R leaves off a timestamp."""
    return text if ":" in text or not text else f"{text} 00:00"


def without_day(cells: Cells) -> np.ndarray:
    """Return the year and the month of each text that gives no more than those, and otherwise zeros."""
    found = np.zeros((2, len(cells.texts)), dtype=int)
    for at, text in enumerate(cells.texts):
        if len(text) < 16 and (parts := _NO_DAY.fullmatch(text)):
            word = parts["before"] or parts["after"] or ""
            month = int(word) if word.isdecimal() else _month(word)
            if (1 <= month <= 12 or not word) and not (parts["before"] and parts["after"]):
                found[:, at] = int(parts["year"]), month
    return found


def from_epoch(cells: Cells, epoch: int, log: Log) -> Cells:
    """Move the day numbers of a workbook that counts from 1904 to the usual count."""
    if epoch == 1900:
        return cells
    moved = cells.rewritten(lambda text: re.sub(r"^\d{5}(?![\d/-])", lambda n: str(int(n[0]) + 1462), text))
    log.remark(cells, moved.texts != cells.texts, "day numbers count from 1904, so 1,462 was added")
    return moved


def has_zone(cells: Cells) -> bool:
    """Whether the first times in a column end in a zone."""
    return bool(_Fields(cells.texts[:50], "").zone.any())


def with_clock(dates: Cells, clocks: Cells) -> Cells:
    """Return dates joined to times of day, which may be written 9:30, 0930 or as a fraction of a day."""
    days = dates.rewritten(lambda text: _MIDNIGHT.sub("", text))
    hours = all(len(text) < 3 and int(text) <= 24 for text in clocks.texts if text.isdecimal())

    def written(text: str) -> str:
        text = clock[1] if (clock := _CLOCK_ALONE.fullmatch(text)) else text
        if text.isdecimal() and len(text) < 5:
            return f"{text}:00" if hours else f"{int(text) // 100}:{int(text) % 100:02}"
        if re.fullmatch(r"0[.,]\d+", text):
            second = round(float(text.replace(",", ".")) * 86_400)
            return f"{second // 3600}:{second // 60 % 60:02}:{second % 60:02}"
        return text

    return days.joined(clocks.rewritten(written))


def parse(cells: Cells, column: Column, stated: str, log: Log) -> pd.DatetimeIndex:
    """Return the time in each row. `stated` is the zone that the header or the format gives, if any."""
    order = log.parameters.date_order or _order_in(cells.header)
    fields = _Fields(cells.texts, order)
    if fields.open.any() or (order == "ymd" and fields.short_year.any()):
        log.parameters.serve("date_order")
    if fields.serial.any():
        log.note(f"Numbers in {cells.name} were read as Excel's count of days from 1900.")
    days = _decide_order(cells, fields, order, log)
    bad = (days == _NAT) | (fields.clock < 0)
    wanted = "a date with a day, month and year, such as 2024-07-14 or 2024-07-14 09:30"
    log.unreadable(cells, bad & cells.filled, f"is not {wanted}", column)
    stamps = np.where(bad, _NAT, days * _DAY + (fields.clock if column.type == "time" else 0))
    clock = pd.DatetimeIndex(stamps[cells.codes].view("datetime64[ns]"))
    if column.type == "date":
        return clock
    return zones.place(cells, clock, fields.zone, fields.zones, stated, log)


def _order_in(header: str) -> str:
    """Return the order that a header such as "Date (dd/mm/yyyy)" states, if any."""
    stated = re.search(r"\b([dmy])\1*[-/.]([dmy])\2*[-/.]([dmy])\3*\b", header.lower())
    return order if stated and (order := "".join(stated.groups())) in _ORDERS else ""


class _Fields:
    """The numbers in each text: `date` as written where the order is `open`, else as year, month and day.

    Texts are grouped by shape, such as ``00/00/00 00:00 PM``. One search finds where the fields of a shape
    lie, and numpy then reads them from all its texts at once. That is what makes any spelling fast.
    """

    def __init__(self, texts: np.ndarray, order: str):
        n = len(texts)
        self.date = np.zeros((3, n), dtype=np.int32)
        self.clock = np.zeros(n, dtype=np.int64)
        self.open, self.short_year, self.serial = np.zeros((3, n), dtype=bool)
        self.zone: np.ndarray = np.zeros(n, int)
        self.zones = [""]
        wide = letters(texts if texts.dtype.kind == "U" else np.array([t[:WIDEST] for t in texts], str))
        digits = (wide if texts.dtype.kind == "U" else np.minimum(wide, 127)).astype(np.uint8)
        shapes = digits - ord("0")
        shapes *= shapes > 9
        groups: list[Any] = [slice(None)] * bool(n)
        if (shapes[1:] != shapes[:-1]).any():
            codes, _ = distinct(shapes)
            groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
        for at in groups:
            if 0 < len(shape := re.sub("[1-9]", "0", (alike := texts[at])[0])) < WIDEST:
                self._read(shape, alike, digits[at], at, order)

    def _read(self, shape: str, texts: np.ndarray, digits: np.ndarray, at: Any, order: str) -> None:
        def number(start: int, end: int) -> np.ndarray:
            value = np.zeros(len(texts), dtype=np.int16 if end - start < 5 else np.int64)
            for place in range(start, end):
                value = value * 10 + (digits[:, place] - 48)
            return value.astype(np.int32) if end - start < 5 else value

        if clock := _CLOCK.search(shape):
            hour, minute, second = (number(*clock.span(name)) for name in ("hour", "minute", "second"))
            if half := clock["half"]:
                hour = np.where(hour <= 12, hour % 12, hour - 12) + (12 if half in "pP" else 0)
            start, places = clock.start("fraction"), min(len(clock["fraction"] or ""), 9)
            since = (hour * 3600 + minute * 60 + second) * _SECOND
            if places:
                since += number(start, start + places) * 10 ** (9 - places)
            self.clock[at] = np.where((minute < 60) & (second < 60) & (since <= _DAY), since, -1)
            if clock["zone"]:
                start, end = clock.span("zone")
                codes, examples = distinct(digits[:, start:end].copy())
                self.zone[at] = codes + len(self.zones)
                self.zones += [text[start:end] for text in texts[examples]]
            shape = shape[: clock.start()] + " " * len(clock[0]) + shape[clock.end() :]
        if serial := re.fullmatch(r"(0{5})(?:[.,](0+))? *", shape):
            places = min(len(serial[2] or ""), 12)
            self.clock[at] += np.rint(number(6, 6 + places) / 10**places * 86_400).astype(np.int64) * 10**9
            days = pd.to_datetime(number(0, 5), unit="D", origin="1899-12-30")
            # A number that gives another century is something else, such as 71424 for 7/14/24.
            self.serial[at] = (days.year >= 1900 + _PIVOT) & (days.year < 2000 + _PIVOT)
            self.date[:, at] = np.array([days.year, days.month, days.day]) * self.serial[at]
        elif re.fullmatch("0{8}T? *|0{12}|0{14}", shape):
            self.date[:, at] = number(0, 4), number(4, 6), number(6, 8)
            if "0" in shape[8:]:
                hour, minute, second = number(8, 10), number(10, 12), number(12, len(shape))
                since = (hour * 3600 + minute * 60 + second) * _SECOND
                self.clock[at] = np.where((hour < 24) & (minute < 60), since, -1)
        else:
            spans = [run.span() for run in re.finditer("0+", shape)]
            names = [word for word in re.findall(r"[^\W\d_]+", shape) if not _FILLER.fullmatch(squash(word))]
            widths = [end - start for start, end in spans]
            if len(spans) + len(names) != 3 or len(names) > 1 or max(widths) > 4 or 3 in widths:
                return
            numbers = [number(*span) for span in spans]
            year_first = widths[0] == 4 or (order == "ymd" and bool(names) and widths[-1] < 4)
            if widths[0 if year_first else -1] < 2:
                return
            if names:
                numbers.insert(1, np.full(len(texts), _month(names[0])))
            self.date[:, at] = numbers[::-1] if names and not year_first else numbers
            self.open[at], self.short_year[at] = not names and not year_first, 4 not in widths

    def days(self, order: str) -> np.ndarray:
        """Return days since 1970 if open dates are in this order. Impossible dates give `_NAT`."""
        year, month, day = np.where(self.open, self.date[_ORDERS[order]], self.date) if order else self.date
        if self.short_year.any():
            year = year + self.short_year * np.where(year < _PIVOT, 2000, 1900)
        months = np.clip((year - 1800) * 12 + month - 1, 0, len(_MONTH_STARTS) - 2)
        first, following = _MONTH_STARTS.take(months), _MONTH_STARTS[1:].take(months)
        valid = (year >= 1800) & (year <= 2200) & (month >= 1) & (month <= 12)
        valid &= (day >= 1) & (day <= following - first)
        return np.where(valid, first + day - 1, _NAT)


def _month(word: str) -> int:
    start = squash(word)
    months = [n for n, names in enumerate(_MONTHS, 1) if f" {start}" in f" {names}"]
    return months[0] if len(months) == 1 and len(start) > 2 else 0


def _decide_order(cells: Cells, fields: _Fields, order: str, log: Log) -> np.ndarray:
    """Return the days under the order given, or else under the one that fits the whole column."""
    if not fields.open.any():
        return fields.days("")
    header = cells.name
    days = {name: fields.days(name) for name in _ORDERS}
    fits = {name: fields.open & (days[name] != _NAT) for name in days}
    # Of several tables, the order given may be meant for another, and one that proves its own keeps it.
    own = [name for name in ("dmy", "mdy") if (fits[name] == fields.open).all()]
    if order and (log.alone or not own or (fits[order] == fields.open).all()):
        days, fits = {order: days[order]}, {order: fits[order]}
    elif order:
        log.warn(f"The dates in {header} cannot be {_IN_WORDS[order]}, so kept their own order.")
    readable = np.any(list(fits.values()), axis=0)
    if not readable.any():
        return days[order or "dmy"]
    orders = [name for name in days if (fits[name] == readable).all()]
    if not orders:
        order = max(("dmy", "mdy"), key=lambda name: fits[name][cells.codes].sum())
        problem = f"is not in the order of the column's other dates ({_IN_WORDS[order]})"
        # No single cell is at fault: the dates that fit both orders may be in either.
        hint = log.hint("date_order", order)
        remedy = f"Write all the dates in one order. If it is only a slip, use {hint}."
        log.fault(cells, readable & ~fits[order], problem, remedy)
        return np.where(readable & ~fits[order], 0, days[order])

    def span(name: str) -> int:
        return int(np.ptp(days[name][readable]))

    # 14/07/24 could be in 2014, but so few write it so that it needs the support of a shorter record.
    if len(orders) > 1 and "ymd" in orders and span("ymd") >= min(map(span, orders[:-1])):
        orders.remove("ymd")
    steady = [name for name in orders if len(orders) > 1 and _is_steady(days[name], fields.clock, readable)]
    order, *rivals = steady or orders
    differ = np.any([days[order] != days[name] for name in (order, *rivals)], axis=0)
    example = differ.argmax() if differ.any() else readable.argmax()
    text = cells.texts[example]
    shown = {
        name: f"{(day := pd.Timestamp(days[name][example] * _DAY)).day} {day.month_name()} {day.year}"
        for name in (order, *rivals)
    }
    if differ.any():
        readings = " or ".join(f"{shown[name]} ({log.hint('date_order', name)})" for name in shown)
        row = cells.rows[(cells.codes == example).argmax()]
        log.refuse(
            f'the order of day and month in column {header} is ambiguous. "{text}" in row '
            f"{row} could be {readings}."
        )
        return days[order]
    log.note(f'Dates in {header} were read as {_IN_WORDS[order]}: "{text}" is {shown[order]}.')
    _warn_of_half_conversion(cells, fields, log)
    return days[order]


def _is_steady(days: np.ndarray, clock: np.ndarray, readable: np.ndarray) -> bool:
    """Whether a logger's readings run on through midnight, as they do only in the right order."""
    days = days[readable]
    steps = np.abs(np.diff(days * _DAY + clock[readable]))
    overnight = np.diff(days) != 0
    if overnight.all() or not overnight.any():
        return False
    return bool(np.median(steps[overnight]) <= np.median(steps[~overnight]) < _DAY / 2)


def _warn_of_half_conversion(cells: Cells, fields: _Fields, log: Log) -> None:
    """Excel, set to the other order, swaps the dates that it can and leaves the rest as text."""
    _, month, day = fields.date
    settled = ~fields.open & (month > 0)
    if (day[settled] <= 12).all() and (fields.date[:2, fields.open].max(axis=0) > 12).all():
        log.remark(cells, settled & (day != month), "check that a spreadsheet has not swapped day and month")


def to_iso(times: pd.Series) -> np.ndarray:
    """Write times in ISO 8601 with their offsets, or as dates if that is all they are."""
    clock = times.dt.tz_localize(None).to_numpy("datetime64[ns]")
    known = ~np.isnat(clock)
    steps = {"D": _DAY, "s": 10**9, "us": 1} if times.dt.tz is None else {"s": 10**9, "us": 1}
    unit = next(unit for unit, step in steps.items() if not (clock[known].view(np.int64) % step).any())
    text = np.datetime_as_string(clock, unit=unit).astype(object)  # type: ignore[call-overload]
    if times.dt.tz is not None:
        offsets = np.where(known, clock - times.to_numpy("datetime64[ns]"), 0).astype(np.int64)
        codes, minutes = pd.factorize(offsets // (60 * _SECOND))
        written = [f"{'-' if m < 0 else '+'}{abs(m) // 60:02}:{abs(m) % 60:02}" for m in minutes]
        text += np.array(written, dtype=object)[codes]
    return np.where(known, text, "")
