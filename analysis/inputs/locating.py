"""Find the table in a file: its sheet or separator, and its header row."""

import re
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from . import additions, limits
from .cells import quoted
from .fixed_width import FIXED_WIDTH
from .headers import LOOSE, QUALIFIED, match_all
from .kinds import Kind
from .layout import Layout
from .log import Log, either
from .sheets import Row, Sheet
from .units import find_unit, squash


class Merit(NamedTuple):
    """How well a row serves as the header, the weightiest reason first."""

    complete: bool = False
    asked_for: int = 0
    plainly_named: int = -1
    plainly_complete: bool = False
    named: int = 0
    is_split: bool = False
    has_numbers_below: bool = False
    rows_as_wide: float = 0
    width: int = 0


def locate(sheets: list[Sheet], path: Path, one_of_many: bool, log: Log) -> list[Layout]:
    """Return the table of each sheet that is to be read."""
    best = candidates(sheets, path, log)
    if not best:
        raise log.error("the file is empty, or holds no table.")
    # A sheet that describes the columns has no numbers, and a summary has names such as "Mean length".
    tables = [pair for pair in best if pair[1].sheet.name and pair[0].complete and pair[0].has_numbers_below]
    tables = [pair for pair in tables if pair[0].plainly_complete] or tables
    if not log.parameters.get("sheet"):
        tables = [pair for pair in tables if pair[0].asked_for == max(merit.asked_for for merit, _ in tables)]
        if len(tables) > 1:
            _ask_for_sheet([layout for _, layout in tables], [layout.sheet.name for _, layout in best], log)
    layouts = [layout for _, layout in tables or [max(best, key=lambda pair: pair[0])]]
    unread = [pair for pair in best if pair[1].sheet.name and not any(pair[1] is read for read in layouts)]
    if unread:
        log.note(f"Sheets not read: {quoted(layout.sheet.name for _, layout in unread)}.")
    alike = [own.sheet.name for merit, own in unread if merit.plainly_named > 1 and merit.has_numbers_below]
    if alike and log.parameters.get("sheet"):
        log.warn(f"These sheets lack a column that is needed, and were not read: {quoted(alike, 20)}.")
    if any(len(layout.headers) > limits.COLUMNS for layout in layouts):
        raise log.error(f"the table has more than the limit of {limits.COLUMNS:,} columns.")
    return additions.from_names(layouts, path, one_of_many, log)


def candidates(sheets: list[Sheet], path: Path, log: Log) -> list[tuple[Merit, Layout]]:
    """Return each sheet's likeliest table. Text is one sheet, however many ways it could be split."""
    kind, best = log.parameters.kind, dict[str, tuple[Merit, Layout]]()
    by_sheet = len({sheet.name for sheet in sheets}) > 1 or bool(log.parameters.get("sheet"))
    for sheet in filter(lambda sheet: sheet.head, sheets):
        rows = [at for at, row in enumerate(sheet.head[: limits.HEADER_ROWS]) if not at or _is_wordy(row[1])]
        layouts = {at: _layout(sheet, at, path, log) for at in rows}
        at = max(layouts, key=lambda at: _merit(layouts[at], kind, by_sheet))
        # A header that comes again heads the next block of the same table.
        at = next(first for first in rows if layouts[first].headers == layouts[at].headers)
        layout = layouts[at]
        for top in (at - 1, at):
            pair = _in_two_rows(sheet, top, path, log)
            if pair and _understood(pair) > _understood(layout):
                layout = pair
        merit = _merit(layout, kind, by_sheet)
        # Lined-up columns read all that spaces do, and blank cells further down as well.
        rival = best.get(sheet.name, (merit, layout))[0]
        if sheet.name not in best or merit > rival or (merit == rival and not sheet.separator):
            best[sheet.name] = merit, layout
    return list(best.values())


def _ask_for_sheet(layouts: list[Layout], every: list[str], log: Log) -> None:
    names = [layout.sheet.name for layout in layouts]
    whole = ", ".join(names) if "all" in map(str.casefold, every) else "all"
    each = either(log.hint("sheet", name) for name in names[:20])
    ways = [f"read them together with {log.hint('sheet', whole)}", f"choose one with {each}"]
    if len({tuple(layout.matches) for layout in layouts}) > 1:
        ways.reverse()
    log.refuse(f"the sheets {quoted(names, 20)} could each be the table. Either {', or '.join(ways)}.")


def _is_wordy(cells: list[str]) -> bool:
    """Most rows are data, and can be passed over without trying every name on them."""
    fields = list(filter(None, re.split("[,;|]", ",".join(cells))))
    numbers = list(filter(re.compile(r"[-+\d.:/ TZ]+").fullmatch, fields))
    # A tracking sheet may have a date at the head of most of its columns.
    dated = len(fields) > len(numbers) > 1 and all(map(additions.DATE.fullmatch, numbers))
    return len(numbers) < len(fields) / 2 or dated


def _layout(sheet: Sheet, at: int, path: Path, log: Log) -> Layout:
    """Return the layout that takes the row ``sheet.head[at]`` as the header."""
    (row, headers), *following = sheet.head[at : at + 20]
    kind = log.parameters.kind
    matches = match_all(headers, kind, log.parameters.columns)
    if not matches or not following:
        return additions.matched(Layout(sheet, row, row, headers, {}), path, log)
    next_row, below = following[0][0], following[0][1] + [""] * len(headers)
    under = [(c, below[claim.position]) for c in kind.columns for claim in matches.get(c.name, [])]
    has_number = any(re.match(r"[-+]?[.,]?\d", cell) for _, cell in under)
    last_row = row
    if not has_number and any(find_unit(cell, column.units) for column, cell in under):
        units = [cell.strip("()[]") if squash(cell) else "" for cell in below]
        headers = [h + f" ({unit})" * (unit not in ("", h)) for h, unit in zip(headers, units, strict=False)]
        last_row = next_row
    elif all(re.fullmatch(r"\d+[sdn]|-*", cell) for cell in below):  # NWIS's field widths, or a rule
        last_row = next_row
    elif sheet.separator.isspace() and _has_row_names(following, len(headers)):
        headers = ["", *headers]
    return additions.matched(Layout(sheet, row, last_row, headers, {}), path, log)


def _in_two_rows(sheet: Sheet, at: int, path: Path, log: Log) -> Layout | None:
    """Return the layout whose headers are this row and the next, as "Length" over "Fork" and "Total"."""
    if at < 0 or len(sheet.head) < at + 3 or sheet.separator == " ":
        return None
    (row, upper), (last_row, lower) = sheet.head[at : at + 2]
    if last_row > row + 1 or any(re.match(r"[-+]?[.,]?\d+(?![a-z\d])", cell) for cell in lower):
        return None
    headers, over = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        # A cell that is merged across several columns fills only the first.
        over = top or (over if bottom else "")
        both = f"{over} {bottom}".strip() if over != bottom else over
        claims = match_all([both], log.parameters.kind, {})
        plain = any(found[0].rank[0] <= QUALIFIED for found in claims.values())
        headers.append(both if plain else bottom or top)
    return additions.matched(Layout(sheet, row, last_row, headers, {}), path, log)


def _understood(layout: Layout) -> tuple[int, int]:
    """Count the columns that are plainly named, and the units and measures that their headers state."""
    plain = {name: [c for c in claims if c.rank[0] < LOOSE] for name, claims in layout.matches.items()}
    details = [bool(claim.unit) + bool(claim.length_type) for claims in plain.values() for claim in claims]
    return sum(map(bool, plain.values())), sum(details)


def _has_row_names(rows: list[Row], width: int) -> bool:
    """R's write.table numbers the rows, and gives that column no header."""
    numbered = all((len(cells), cells[0]) == (width + 1, str(n)) for n, (_, cells) in enumerate(rows, 1))
    return numbered and any(cells[-1] for _, cells in rows)


def _merit(layout: Layout, kind: Kind, by_sheet: bool) -> Merit:
    below = [cells for number, cells in layout.sheet.head if number > layout.last_row][:20]
    even = sum(len(cells) == layout.width for cells in below)
    holds_fields = any(len(re.findall("[,;]", header)) > 1 for header in layout.headers)
    # Spaces that only pad another separator leave it at the edges of the cells.
    holds_fields |= any(re.search("^[,;|]|[,;|]$", header) for header in layout.headers)
    if layout.sheet.format == FIXED_WIDTH and holds_fields:
        return Merit()
    if layout.sheet.separator == " " and (even < len(below) or not below or holds_fields):
        return Merit()
    required = {column.name for column in kind.columns if column.required} & set(layout.matches)
    places = [claim.position for name in required or layout.matches for claim in layout.matches[name]]
    places += layout.spread
    plain = {name for name, claims in layout.matches.items() if claims[0].rank[0] < LOOSE}
    missing = {column.name for column in layout.missing(kind)}
    complete = not missing - (additions.IN_NAMES if by_sheet and layout.sheet.name else set())
    width = sum(map(bool, layout.headers[: layout.width]))
    stand_in = any(column.instead and column.name not in layout.matches for column in kind.columns)
    return Merit(
        complete=complete,
        plainly_complete=complete and required <= plain and not stand_in,
        asked_for=len(layout.named()),
        plainly_named=len(plain),
        named=len(layout.matches),
        has_numbers_below=any(re.search(r"\d", row[at]) for row in below for at in places if at < len(row)),
        is_split=width > 1,
        rows_as_wide=even / max(len(below), 1),
        width=width,
    )
