"""Where a table lies in its sheet, and which of its headers could name each column."""

import re
from dataclasses import dataclass, field

from .cells import counted, quoted
from .headers import NAMED, Match, is_called, words
from .kinds import Column, Kind, listed
from .log import Log, either
from .sheets import Sheet
from .units import squash

TAG_PARTS = r"^(?:tag |radio )?(?:freq|frequency|channel|chan|ch|[mk] ?hz)(?: no| [mk] ?hz)?$"
"""The headers that, with a code, name a radio tag."""


@dataclass(frozen=True)
class Layout:
    """Where the table lies. `row` is the header, and `last_row` its end if it takes two rows.

    The last headers may be `added` ones, such as the sheet's name, which have one text in every row. In a
    sheet with a column for each date or pass, `spread` holds each such column's date or pass.
    """

    sheet: Sheet
    row: int
    last_row: int
    headers: list[str]
    matches: dict[str, list[Match]]
    added: dict[int, str] = field(default_factory=dict)
    spread: dict[int, str] = field(default_factory=dict)

    @property
    def width(self) -> int:
        """The number of columns in the sheet itself."""
        return len(self.headers) - len(self.added)

    def find(self, names: str) -> int | None:
        """Return the position of the header that has the first of these names, if there is one."""
        squashed = [squash(header) for header in self.headers]
        return next((squashed.index(name) for name in map(squash, listed(names)) if name in squashed), None)

    def positions(self, column: str) -> list[int]:
        """Return the positions of the headers that could name a clean column, the likeliest first."""
        return [match.position for match in self.matches.get(column, [])]

    def named(self) -> list[str]:
        """Return the clean columns whose headers the user gave."""
        return [name for name, claims in self.matches.items() if claims[0].rank[0] == NAMED]

    def called(self, name: str) -> list[int]:
        """Return the positions that a user means by a header or a clean name."""
        own = [at for at in range(len(self.headers)) if is_called(name, at, self.headers)]
        if own and name not in self.named():
            return own
        parts = self.date_parts() if name in ("date", "time") and name not in self.matches else []
        name = name.casefold()
        joined = [at for match in self.matches.get(name, []) for at in match.joined]
        return self.positions(name) + joined + parts

    def titles(self) -> list[str]:
        """Return the text of each row above the header."""
        return [" ".join(cells) for number, cells in self.sheet.head if number < self.row]

    def date_parts(self) -> list[int]:
        """Return the positions of separate year, month and day columns, or of year and month alone."""
        year, month, day = map(self.find, ("year, yr, yyyy", "month, mon, mo, mm", "day, dd"))
        if year is None or month is None or (day is None and squash(self.headers[month]) == "mm"):
            return []
        return [year, month] if day is None else [year, month, day]

    def name(self, position: int) -> str:
        """Return a header as a user can type it, which is by its number if it is awkward."""
        header = self.headers[position]
        safe = re.fullmatch(r"[\w ,.()/°³#?-]+", header) and self.headers.count(header) == 1
        return header if safe else f"column {position + 1}"

    def choice(self, column: str, position: int, log: Log, *more: int) -> str:
        """Return the ``-p`` that reads a column from this position, or from several joined."""
        return log.hint("columns", "+".join(map(self.name, (position, *more))), column)

    def missing(self, kind: Kind) -> list[Column]:
        """Return the columns that the file must have and does not."""
        have = set(self.matches)
        have |= {c.name for c in kind.columns if c.type == "time" and len(self.date_parts()) == 3}
        needed = {column.name for column in kind.columns if column.required and column.instead not in have}
        if kind.one_of and not any(have.issuperset(group) for group in kind.one_of):
            needed |= set(max(kind.one_of, key=lambda group: len(have.intersection(group))))
        return [column for column in kind.columns if column.name in needed - have]

    def check(self, log: Log) -> None:
        """Refuse a table that lacks a column, with a line for each that the user could name."""
        kind, hint = log.parameters.kind, log.hint
        for at in (at for c in kind.columns if c.required and c.units for at in self.positions(c.name)[:1]):
            above = [(row, cells[at]) for row, cells in self.sheet.head if row < self.row and cells[at:]]
            numbered = [row for row, text in above if re.fullmatch(r"[\d.,]+", text)]
            if numbered[1:] and self.headers[at] in dict(above).values():
                log.warn(f"Another table, in {counted(numbered)}, was not read. Give each a sheet.")
        seen = f" The headers in row {self.row} are {quoted(filter(None, self.headers), 30)}."
        for column in self.missing(kind):
            groups = ", or ".join(" and ".join(group) for group in kind.one_of)
            place = "" if column.required else f" A position may be {groups}."
            hints = [hint("columns", "HEADER", name) for name in (column.name, column.instead) if name]
            if column.name == "longitude" and "latitude" not in self.matches:
                hints += [hint("columns", "HEADER", group[0]) for group in kind.one_of if len(group) == 1]
            parts = [at for at, h in enumerate(self.headers) if re.search(TAG_PARTS, " ".join(words(h)))]
            if column.name == "fish_id" and parts:
                code = [at for at in [self.find("code, code no, code number")] if at is not None]
                hints.insert(0, self.choice(column.name, parts[0], log, *code))
            log.refuse(
                f"no column was found for {column.name}.{place}{seen} Rename a header, or say which to use, "
                f"as in {either(hints)}."
            )
            seen = ""
