"""Read the files of one input, and say in one message everything that stands in the way."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from analysis.errors import InputError

from . import amending, times, writing
from .cells import quoted
from .file_parameters import FileParameters, written
from .files import open_sheets
from .joining import join
from .kinds import KINDS, Kind
from .locating import locate
from .log import Log
from .parameters import ReadingParameters
from .tables import Part, read_table

Paths = str | Path | Sequence[str | Path]
Files = Mapping[str, Sequence[Path]]
# Without these entries, the table would not be the one that the user asked for.
_BINDING = ("columns", "keep")


@dataclass(frozen=True)
class Reading:
    """A file as it was understood.

    Attributes
    ----------
    table
        The kind's clean columns that the file has, in metric units, indexed by the spreadsheet's row number.
        A row with a `count` is that many fish. A date with no day is blank, beside its `year` and `month`.
    notes
        Sentences on the columns used, the units converted and the rows left out.
    source
        The file's name and sheet, for messages.
    length_type
        "total", "fork" or "standard", if the file says which its lengths are.
    warnings
        Sentences on where the rows contradict the reading, or a parameter had no effect.
    withheld
        The faults of each column that was left out of the table for them, and of dates that have no "day".
    """

    table: pd.DataFrame
    notes: list[str]
    source: str
    length_type: str | None = None
    warnings: list[str] = field(default_factory=list)
    withheld: dict[str, str] = field(default_factory=dict)
    _absent: dict[str, str] = field(default_factory=dict, repr=False)

    @property
    def years(self) -> pd.Series | None:
        """Each row's year, from its `year` or its `date`, or None if the file has neither."""
        return self.table.get("year", self.table["date"].dt.year if "date" in self.table else None)

    def require(self, *columns: str, if_present: Iterable[str] = ()) -> None:
        """Refuse the file unless it has these columns without a fault. "day" asks for the day of each date.

        A column in `if_present` may be absent, but not faulty.
        """
        faults = [self.withheld.get(name) or self._absent.get(name) for name in columns]
        faults += [self.withheld.get(name) for name in if_present]
        if any(faults):
            raise InputError("\n".join(dict.fromkeys(filter(None, faults))))

    def to_csv(self) -> str:
        """Return the table as clean CSV, with times in ISO 8601. Reading that back gives the same table."""
        columns = {}
        for name, values in self.table.items():
            if values.dtype.kind == "M":
                values = times.to_iso(values)
            elif values.dtype.kind == "f" and not (values % 1).any() and values.abs().max() < 2**53:
                values = values.astype("Int64")
            columns[name] = values
        return writing.to_csv(pd.DataFrame(columns, index=self.table.index))


def read(kind: str | Kind, path: Paths, **options: Any) -> Reading:
    """Read delimited text, a workbook or GPX into a checked table in metric units.

    Parameters
    ----------
    kind
        A kind of file, such as "fish", "samples", "marks", "lakes", "fixes", "temperature" or "discharge".
    path
        The file, or a list of files to read as one. The format is recognised from the content.
    **options
        The reading parameters ``sheet``, ``columns``, ``units``, ``date_order``, ``decimal``, ``encoding``,
        ``timezone``, ``site``, ``keep``, ``recode``, ``bad_cells`` and ``fill_down``, for what the file
        leaves unsaid. For example, ``units={"length_mm": "cm"}``.

    Raises
    ------
    InputError
        With a line for each fault or doubt, which names its place and the parameter that settles it.
    """
    name = kind.name if isinstance(kind, Kind) else kind
    return read_among(kind, {name: as_paths(path)}, checked(options))


def checked(values: Mapping[str, Any]) -> ReadingParameters:
    """Return the reading parameters in a function's keywords, which may be such objects as a time zone."""

    def text(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {str(key): text(item) for key, item in value.items()}
        return list(map(str, value)) if isinstance(value, list | tuple | set) else str(value)

    return ReadingParameters.checked({name: text(value) for name, value in values.items() if value}, "read")


def as_paths(path: Paths) -> list[Path]:
    paths = [Path(path)] if isinstance(path, str | PathLike) else list(map(Path, path))
    if not paths or len({path.resolve() for path in paths}) < len(paths):
        raise InputError("Give at least one file, and list each once.")
    return paths


def read_among(
    kind: str | Kind, files: Files, run: ReadingParameters, own_kinds: Iterable[Kind] = ()
) -> Reading:
    """Read one of a run's inputs. `files` holds them all, by the names of the usual kinds or `own_kinds`."""
    name = kind.name if isinstance(kind, Kind) else kind
    kinds = {**KINDS, **{other.name: other for other in own_kinds}, name: kind}
    tables = [file for file in files if file in kinds]
    parameters = {file: FileParameters(kinds[file], run, [f for f in files if f != file]) for file in tables}
    own, others = parameters[name], [file for file in parameters if file != name]

    def refusals() -> Iterator[str]:
        for file in others:
            try:
                _read(parameters[file], files[file])
            except InputError as other:
                yield str(other)

    try:
        reading = _read(own, files[name])
    except InputError as error:
        # The run has stopped, so the doubts about its other files may as well be settled with these.
        raise InputError("\n".join([str(error), *refusals()])) from None

    idle = [(parameter, key) for parameter, entries in own.given.items() for key in entries]
    # The first file speaks for an entry that none of them uses.
    first = name == next(iter(parameters))
    idle = [entry for entry in idle if entry not in own.served and (first or own.is_own(*entry))]
    if not all(own.is_own(*entry) for entry in idle) and any(refusals()):
        return reading
    idle = [entry for entry in idle if not any(entry in file.served for file in parameters.values())]
    for parameter, key in idle:
        entry = f'{parameter} "{written(parameter, key, own.given[parameter][key])}"'
        aimed_elsewhere = key.partition(".")[0] in set(KINDS) - set(files) and "." in key
        if parameter in _BINDING and not aimed_elsewhere:
            raise InputError(f"{entry} names a column that none of the files has. Check its spelling.")
        reading.warnings.append(f"The parameter {entry} had no effect.")
    return reading


def read_parts(parameters: FileParameters, paths: Sequence[Path]) -> list[Part]:
    """Return each sheet or file as far as it can be read. The faults are in their logs."""
    parts = []
    for path in paths:
        log = Log(path.name, parameters)
        try:
            layouts = locate(open_sheets(path, log), path, len(paths) > 1, log)
        except InputError as error:
            parts.append(Part(replace(log, faults=log.faults or [str(error)])))
            continue
        for layout in layouts:
            source = path.name + f', sheet "{layout.sheet.name}"' * bool(layout.sheet.name)
            own = replace(log, source=source) if layout is layouts[0] else Log(source, parameters)
            own.alone, part = len(paths) == len(layouts) == 1, Part(own, layout)
            layout.check(part.log)
            with suppress(InputError):
                read_table(part, layout)
            parts.append(part)
    return parts


def _read(parameters: FileParameters, paths: Sequence[Path]) -> Reading:
    parts = read_parts(parameters, paths)
    names = ", ".join(path.name for path in paths[:3]) + f" and {len(paths) - 3} more" * (len(paths) > 3)
    log = Log(parts[0].log.source if len(parts) == 1 else names, parameters)
    headers = {header: None for part in parts if part.layout for header in part.layout.headers if header}
    seen = f"The headers are {quoted(headers, 30)}."
    if all(part.layout for part in parts):
        _check_entries(parts, seen, log)
    if not any(part.log.faults for part in parts) and not log.faults:
        with suppress(InputError):
            table = join(parts, log)
    if faults := [*log.faults, *(fault for part in parts for fault in part.log.faults)]:
        raise InputError(_message(faults + [line for part in parts for line in part.log.doubts()]))

    for name, fault in log.withheld.items():
        if name != "day":
            first, *_ = fault.removeprefix(log.source).lstrip(":, ").split("\n")
            record = log.warnings if name == "year" and "date" not in table else log.notes
            record.append(f"No {name} was read, which stops only an analysis that needs it: {first}")
    absent = {
        column.name: f"{log.source}: no column was found for {column.name}, which this analysis needs. "
        f"{seen} Say which to use, as in {parameters.hint('columns', 'HEADER', column.name)}."
        for column in parameters.kind.columns
        if column.name not in table and not (column.name == "year" and "date" in table)
    }
    absent |= {"day": log.withheld.get("date", absent["date"])} if "date" in absent else {}
    measure = next((part.length_type for part in parts if part.length_type), None)
    return Reading(table, log.notes, log.source, measure, log.warnings, log.withheld, absent)


def _check_entries(parts: list[Part], seen: str, log: Log) -> None:
    """Refuse a header that no part has, and point out a value to keep that no row has."""
    parameters = log.parameters
    for name, wanted in parameters.columns.items():
        if wanted.casefold() in ("", "none") or any(p.layout and name in p.layout.named() for p in parts):
            parameters.serve("columns", name)
        elif parameters.is_own("columns", parameters.key("columns", name)):
            log.refuse(f'there is no column "{wanted}" to read {name} from. {seen}')
    for name, wanted in parameters.entries("keep").items():
        offered = [text for part in parts for text in part.offered.get(name, [])]
        values = f"Its values are {quoted(dict.fromkeys(filter(None, offered)), 20)}."
        if not offered:
            own = parameters.is_own("keep", parameters.key("keep", name))
            if own and not any(part.log.faults for part in parts):
                log.refuse(f'there is no column "{name}" by which to keep rows. {seen}')
        elif all(part.table is None and not part.log.faults for part in parts):
            log.refuse(f'no row is left by keep, which asks for "{wanted}" in {quoted([name])}. {values}')
        elif lacking := [part.log.source for part in parts if name not in part.offered]:
            log.warn(f"keep found no {quoted([name])} in {'; '.join(lacking)}, and kept every row.")
        elif absent := amending.not_found(wanted, offered):
            log.warn(f"keep asks for {quoted(absent)} in {quoted([name])}, which no row has. {values}")


def _message(lines: list[str]) -> str:
    """Join the doubts, though not the same remedy for each of twenty sheets."""
    shown, offers = [], Counter[str]()
    for line in dict.fromkeys(lines):
        offers[remedy := "".join(re.findall(" -p .*", line))] += 1
        if offers[remedy] <= 10:
            shown.append(line)
    more = offers.total() - len(shown)
    return "\n".join(shown + [f"And {more:,} more like these."] * bool(more))
