"""Choose the file's column for each clean one, and gather the parts that the file keeps elsewhere."""

import re
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from . import agencies, checks, labels, receivers, surveys, times
from .cells import Cells, counted, quoted
from .headers import LAST_RESORT, LOOSE, NAMED, WHOLE, Match, unit_in_title
from .kinds import Column, Kind, listed
from .layout import Layout
from .log import Log, either
from .rows import Body
from .units import Unit, find_unit

# A header that marks an agency's file, and the unit of its bare "Flow" or "Value": USGS, then Canada.
_AGENCY_UNITS = {"agency cd": ("cfs", "C"), "SYM": ("m3/s",)}
_ZONE = "tz cd, time zone, tz, UTC offset"
_CLOCK = "time, time of day, hour, hhmm, heure, Uhrzeit, Zeit, hora, tiempo, tid"
_CLASS = re.compile(r"^(\d{1,4}) ?(?:-|–|to) ?(\d{1,4})$")
PARTS = -2  # The rank of a date in separate columns for year, month and day.
_MINUTE, _HALF_DAY = "minute, minutes", "AM/PM"
_HEMISPHERES = {"longitude": "E/W, lon hemisphere, lon dir", "latitude": "N/S, lat hemisphere, lat dir"}


def positions(layout: Layout, kind: Kind) -> tuple[set[int], set[int]]:
    """Return the positions of the columns that show a row to be a record, and of the others that matter.

    A number printed beforehand on each line of a field sheet does not make the line a fish.
    """
    parts = (_ZONE, _CLOCK, _MINUTE, _HALF_DAY, *_HEMISPHERES.values())
    helpers = [layout.find(names) for names in (*parts, *agencies.HELPERS, *checks.HELPERS)]
    helpers += [agencies.site_position(layout), *(_unit_column(column, layout) for column in kind.columns)]
    telling = {at for at in helpers if at is not None} | set(layout.date_parts())
    for column in kind.columns:
        if not column.deferred or column.name in ("count", "effort"):
            telling.update(layout.positions(column.name))
    claimed = {at for claim in chain(*layout.matches.values()) for at in (claim.position, *claim.joined)}
    return telling, (claimed | receivers.positions(layout)) - telling


def choose(kind: Kind, layout: Layout, body: Body, log: Log) -> dict[str, Match]:
    """Return the match for each column that the file has, and leave its whole values ready in the body."""
    chosen: dict[str, Match] = {}
    for column in kind.columns:
        taken = {match.position for match in chosen.values() if not match.joined and match.rank[1] != PARTS}
        # "Site" may be the water or the reach but not both, while "Area (m2)" serves in two units.
        matches = [
            match
            for match in layout.matches.get(column.name, [])
            if match.position not in taken or match.rank[0] == NAMED or (match.unit,) == column.units[:1]
            if not surveys.is_something_else(column, match, layout, body, log)
        ]
        if match := _best(column, matches, layout, body, log):
            chosen[column.name] = replace(match, unit=_unit(column, match, layout, body, log))
            body.clean[column.name] = _whole(column, match, layout, body, log)
    return chosen


def _best(column: Column, matches: list[Match], layout: Layout, body: Body, log: Log) -> Match | None:
    """Choose among the headers that could name a column. Refuse a tie that matters, and note any other."""
    name = column.name
    if column.type in ("time", "date") and name != "release_date":
        dates = [match for match in matches if not times.is_clock(body.columns[match.position])]
        parts = layout.date_parts() if name not in log.parameters.columns else []
        if column.type == "date" and parts:
            dates = [match for match in dates if match.rank[0] != LOOSE]
        if not dates and len(parts) >= (3 if column.type == "time" else 2):
            header = "year, month and day" if len(parts) == 3 else "year and month"
            return Match(header, (WHOLE, PARTS), position=parts[0], deferred=len(parts) == 2)
        matches = dates or matches
    if name == "fish_id":
        # "Unique ID" is the surest name of a fish, unless it numbers the rows.
        unique = [m for m in matches if m.header.lower().startswith("unique")]
        repeated = [m for m in unique if len(body.columns[m.position].texts) < len(body.rows)]
        matches = repeated + [m for m in matches if m not in repeated]
    counts = {match: int(labels.has_value(body.columns[match.position]).sum()) for match in matches}
    if not any(counts.values()):
        return matches[0] if matches and column.required and column.instead not in layout.matches else None

    def weakness(match: Match) -> tuple[int, bool]:
        # Among plain names, a column that is mostly blank gives way to a full one.
        return max(match.rank[0], LOOSE - 1), counts[match] < max(counts.values()) / 2

    def headers(some: list[Match]) -> str:
        return quoted(match.header for match in some)

    best, *others = sorted(filter(counts.get, matches), key=weakness)
    tied = [best, *(match for match in others if (match.rank, match.unit) == (best.rank, best.unit))]
    if len(total := [match for match in tied if match.length_type == "total"]) == 1:
        best, others, tied = total[0], [match for match in (best, *others) if match not in total], total
    needed = log.parameters.kind.needs(column)
    if best.rank[0] == LOOSE and column.type == "date":
        best = replace(best, deferred=True)
    elif best.rank[0] == LOOSE and not needed and (others or not best.unit):
        hint = either(layout.choice(name, match.position, log) for match in [best, *others][:4])
        log.note(f"No {name} was read. It may be {headers([best, *others])}. To choose, use {hint}.")
        return None
    # A header that another column can use has not been passed over.
    shared = {at for other in layout.matches if other != name for at in layout.positions(other)}
    others = [match for match in others if match.position not in shared]
    if needed and len(tied) > 1:
        hints = either(layout.choice(name, match.position, log) for match in tied[:10])
        log.refuse(f"the columns {headers(tied)} could each be {name}. Choose with {hints}.")
    elif {"lb", "oz"} <= {match.unit.symbol for match in (best, *others) if match.unit}:
        log.refuse(
            f"{headers([best, *others])} may be parts of one weight. Add them into one column. If each is "
            f"the whole weight, choose one, as in {layout.choice(name, best.position, log)}."
        )
    elif others:
        hint = either(layout.choice(name, match.position, log) for match in others[:4])
        log.note(f"{headers([best])} was used, not {headers(others)}. To change that, use {hint}.")
    if best.rank[0] == LAST_RESORT:
        log.note(f"Check that {headers([best])} can stand for the {column.meaning.lower()}.")
    return best


def _unit(column: Column, match: Match, layout: Layout, body: Body, log: Log) -> Unit | None:
    """Return the unit that the user or the file states for a column."""
    log.parameters.serve("units", column.name)
    if not (given := log.parameters.units.get(column.name)):
        implied = chain(*(units for mark, units in _AGENCY_UNITS.items() if layout.find(mark) is not None))
        known = [match.unit, body.unit, *(find_unit(unit, column.units) for unit in implied)]
        unit = next((unit for unit in known if unit in column.units), None)
        for title in layout.titles():
            if not unit and (unit := unit_in_title(title, column)):
                log.note(f"The unit of {quoted([match.header])} was taken from {quoted([title])}.")
        return unit
    if not (unit := find_unit(given, column.units)):
        symbols = ", ".join(unit.symbol for unit in column.units) or "no unit"
        raise log.error(f'"{given}" is not a unit of {column.name}, which takes {symbols}.')
    if match.unit not in (None, unit):
        log.note(f"{quoted([match.header])} was read in {unit.symbol} as asked, despite its header.")
    return unit


def _unit_column(column: Column, layout: Layout) -> int | None:
    own = [f"{name} {word}" for name in listed(column.synonyms) for word in ("unit", "units")]
    return layout.find(", ".join([*own, "unit, units, unit of measure"])) if column.units else None


def _with_dates_from(claims: list[Match], cells: Cells, chosen: Match, body: Body, log: Log) -> Cells:
    """Where a timestamp is blank, take the day from a plainly named column of dates beside it."""
    for claim in claims:
        other = body.columns[claim.position]
        if claim.position != chosen.position and claim.rank[0] < LOOSE and not times.is_clock(other):
            gaps = cells.blank & labels.has_value(other)
            if gaps.any() and times.lacks_clock(other):
                body.used.add(claim.position)
                rows = counted(body.rows[gaps])
                log.note(f"{cells.name} is blank in {rows}, so the day was taken from {other.name}.")
                cells = Cells.of(cells.header, cells.rows, np.where(gaps, other.values, cells.values))
    return cells


def _whole(column: Column, match: Match, layout: Layout, body: Body, log: Log) -> Cells:
    """Join to a column's cells any parts that have their own columns: day, hour, zone, hemisphere or unit."""

    def take(at: int) -> Cells:
        body.used.add(at)
        cells = labels.without_dittos(body.columns[at], log)
        return labels.without_missing(labels.with_codes(cells, column, log), column, log)

    def followed(cells: Cells, names: str) -> Cells:
        return cells if (at := layout.find(names)) is None else cells.joined(take(at))

    cells = take(match.position)
    if column.name == "length_mm" and "count" in layout.matches and cells.test(_CLASS.match).mean() > 0.5:
        log.remark(cells, cells.test(_CLASS.match), "classes were read as their midpoints")
        cells = cells.rewritten(partial(_CLASS.sub, lambda ends: str((int(ends[1]) + int(ends[2])) / 2)))
    if match.joined and column.type not in ("id", "text", "date", "time"):
        raise log.error(f"{column.name} cannot be made of several columns. Name one, in columns.")
    for other in match.joined:
        gap = " " if column.type in ("date", "time") else "+"
        cells = replace(cells.joined(take(other), gap), header=match.header)
    if match.rank[1] == PARTS or (column.name == "year" and column.deferred):
        cells = cells.rewritten(times.full_year)
    if match.rank[1] == PARTS:
        month, *day = map(take, layout.date_parts()[1:])
        cells = replace(cells.joined(month.joined(day[0], "-") if day else month, "-"), header=match.header)
    elif column.type in ("date", "time") and all(map(times.NO_YEAR.fullmatch, cells.texts[:50])):
        cells = followed(cells, "year, yr")
    if column.type in ("date", "time") and match.rank[0] != NAMED and cells.blank.any():
        cells = _with_dates_from(layout.matches.get(column.name, []), cells, match, body, log)
    if column.name == "time" and not match.joined:
        nearby = [*(other.position for other in layout.matches.get(column.name, [])), layout.find(_CLOCK)]
        clocks = [at for at in nearby if at is not None and times.is_clock(body.columns[at])]
        if clocks and match.position not in clocks and times.lacks_clock(cells):
            clock = take(clocks[0])
            if (minute := layout.find(_MINUTE)) is not None and clocks[0] == layout.find("hour"):
                clock = clock.joined(take(minute).rewritten(lambda text: text.zfill(2)), ":")
            if (untimed := clock.blank & ~cells.blank).any():
                log.note(f"No time of day in {counted(body.rows[untimed])}, so midnight was used.")
            cells = replace(times.with_clock(cells, clock), header=f"{cells.header} + {clock.header}")
        cells = followed(cells, _HALF_DAY)
        if layout.find(_ZONE) is not None and ":" in cells.lines and not times.has_zone(cells):
            cells = followed(cells.rewritten(times.with_midnight), _ZONE)
    at = _unit_column(column, layout)
    if at is not None and any(find_unit(text, column.units) for text in body.columns[at].texts[:50]):
        cells = cells.joined(take(at))
    return followed(cells, _HEMISPHERES.get(column.name, ""))
