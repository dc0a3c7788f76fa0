"""Find the table in a file: its sheet or separator, and its header row."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from . import limits
from .cells import Log, quoted
from .headers import LOOSE, Match, match_all
from .kinds import Column, Kind, listed
from .sheets import Row, Sheet
from .units import find_unit, squash


@dataclass(frozen=True)
class Layout:
    """Where the table lies. `row` is the header, and `last_row` its end if it takes two rows."""

    sheet: Sheet
    row: int
    last_row: int
    headers: list[str]
    matches: dict[str, list[Match]]

    def find(self, names: str) -> int | None:
        """Return the position of the header that has the first of these names, if there is one."""
        squashed = [squash(header) for header in self.headers]
        return next((squashed.index(name) for name in map(squash, listed(names)) if name in squashed), None)

    def titles(self) -> list[str]:
        """Return the text of each row above the header."""
        return [" ".join(cells) for number, cells in self.sheet.head if number < self.row]

    def date_parts(self) -> list[int]:
        """Return the positions of separate year, month and day columns, if all three are there."""
        parts = [self.find(names) for names in ("year, yr, yyyy", "month, mon, mo, mm", "day, dd")]
        return [] if None in parts else [part for part in parts if part is not None]

    def choice(self, column: Column, position: int, log: Log) -> str:
        """Return the ``-p`` that reads a column from this position, by number if its name is awkward."""
        header = self.headers[position]
        safe = re.fullmatch(r"[\w ,.()/°³#-]+", header) and self.headers.count(header) == 1
        return log.parameters.hint("columns", header if safe else f"column {position + 1}", column.name)


class _Merit(NamedTuple):
    """How well a row serves as the header, the weightiest reason first."""

    complete: bool = False
    plainly_named: int = -1
    plainly_complete: bool = False
    named: int = 0
    is_split: bool = False
    has_numbers_below: bool = False
    rows_as_wide: float = 0
    width: int = 0


def locate(sheets: list[Sheet], kind: Kind, log: Log) -> Layout:
    """Return the sheet and row whose headers fit the kind best."""
    best = []
    for sheet in filter(lambda sheet: sheet.head, sheets):
        rows = [
            at for at, (_, cells) in enumerate(sheet.head[: limits.HEADER_ROWS]) if not at or _is_wordy(cells)
        ]
        layouts = [_layout(sheet, at, kind, log) for at in rows]
        best.append(max(((_merit(layout, kind), layout) for layout in layouts), key=lambda pair: pair[0]))
    if not best:
        raise log.error("the file is empty, or holds no table.")
    # A sheet that describes the columns has no numbers, and a summary has names such as "Mean length".
    tables = [pair for pair in best if pair[1].sheet.name and pair[0].complete and pair[0].has_numbers_below]
    tables = [pair for pair in tables if pair[0].plainly_complete] or tables
    if len(tables) > 1:
        names = [layout.sheet.name for _, layout in tables]
        hint = log.parameters.hint("sheet", names[0])
        raise log.error(f"the sheets {quoted(names, 20)} could each be the table. Choose one, as in {hint}.")
    _, layout = max(tables or best, key=lambda pair: pair[0])
    if layout.sheet.name:
        log.source += f', sheet "{layout.sheet.name}"'
        if others := [sheet.name for sheet in sheets if sheet is not layout.sheet and sheet.head]:
            log.notes.append(f"Sheets not read: {quoted(others)}.")
    if len(layout.headers) > limits.COLUMNS:
        raise log.error(f"the table has more than the limit of {limits.COLUMNS:,} columns.")
    _check_complete(layout, kind, log)
    return layout


def _is_wordy(cells: list[str]) -> bool:
    """Most rows are data, and can be passed over without trying every name on them."""
    fields = [field for cell in cells for field in re.split("[,;|]", cell) if field]
    return sum(bool(re.fullmatch(r"[-+\d.:/ TZ]+", field)) for field in fields) < len(fields) / 2


def _layout(sheet: Sheet, at: int, kind: Kind, log: Log) -> Layout:
    """Return the layout that takes the row ``sheet.head[at]`` as the header."""
    (row, headers), *following = sheet.head[at : at + 20]
    matches = match_all(headers, kind, log.parameters.columns)
    if not matches or not following:
        return Layout(sheet, row, row, headers, matches)
    next_row, below = following[0][0], following[0][1] + [""] * len(headers)
    under = [(c, below[claim.position]) for c in kind.columns for claim in matches.get(c.name, [])]
    has_number = any(re.match(r"[-+]?[.,]?\d", cell) for _, cell in under)
    last_row = row
    if not has_number and any(find_unit(cell, column.units) for column, cell in under):
        units = [cell.strip("()[]") if squash(cell) else "" for cell in below]
        headers = [
            name + f" ({unit})" * (unit not in ("", name)) for name, unit in zip(headers, units, strict=False)
        ]
        last_row = next_row
    elif all(re.fullmatch(r"\d+[sdn]|-*", cell) for cell in below):  # NWIS's field widths, or a rule
        last_row = next_row
    elif sheet.separator.isspace() and _has_row_names(following, len(headers)):
        headers = ["", *headers]
    return Layout(sheet, row, last_row, headers, match_all(headers, kind, log.parameters.columns))


def _has_row_names(rows: list[Row], width: int) -> bool:
    """R's write.table numbers the rows, and gives that column no header."""
    numbered = all((len(cells), cells[0]) == (width + 1, str(n)) for n, (_, cells) in enumerate(rows, 1))
    return numbered and any(cells[-1] for _, cells in rows)


def _missing(layout: Layout, kind: Kind) -> list[Column]:
    """Return the columns that the file must have and does not."""
    have = set(layout.matches) | {c.name for c in kind.columns if c.type == "time" and layout.date_parts()}
    needed = {column.name for column in kind.columns if column.required}
    if kind.one_of and not any(have.issuperset(group) for group in kind.one_of):
        needed |= set(max(kind.one_of, key=lambda group: len(have.intersection(group))))
    return [column for column in kind.columns if column.name in needed - have]


def _merit(layout: Layout, kind: Kind) -> _Merit:
    below = [cells for number, cells in layout.sheet.head if number > layout.last_row][:20]
    even = sum(len(cells) == len(layout.headers) for cells in below)
    holds_fields = any(len(re.findall("[,;]", header)) > 1 for header in layout.headers)
    if layout.sheet.separator == " " and (even < len(below) or not below or holds_fields):
        return _Merit()
    required = {column.name for column in kind.columns if column.required} & set(layout.matches)
    places = [claim.position for name in required or layout.matches for claim in layout.matches[name]]
    plain = {name for name, claims in layout.matches.items() if claims[0].rank[0] < LOOSE}
    complete, width = not _missing(layout, kind), sum(map(bool, layout.headers))
    return _Merit(
        complete=complete,
        plainly_complete=complete and required <= plain,
        plainly_named=len(plain),
        named=len(layout.matches),
        has_numbers_below=any(
            re.search(r"\d", cells[at]) for cells in below for at in places if at < len(cells)
        ),
        is_split=width > 1,
        rows_as_wide=even / max(len(below), 1),
        width=width,
    )


def _check_complete(layout: Layout, kind: Kind, log: Log) -> None:
    seen = f"The headers in row {layout.row} are {quoted(filter(None, layout.headers), 30)}."
    for name, wanted in log.parameters.columns.items():
        if name not in layout.matches and wanted.casefold() not in ("", "none"):
            raise log.error(f'there is no column "{wanted}" to read {name} from. {seen}')
    if absent := _missing(layout, kind):
        groups = ", or ".join(" and ".join(group) for group in kind.one_of)
        place = "" if absent[-1].required else f" A position may be {groups}."
        hint = log.parameters.hint("columns", "Your header", absent[0].name)
        raise log.error(
            f"no column was found for {', '.join(column.name for column in absent)}.{place} {seen} "
            f"Rename a header, or say which to use, as in {hint}."
        )
