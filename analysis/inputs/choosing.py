"""Choose the file's column for each clean one, and gather the parts that the file keeps elsewhere."""

from dataclasses import replace

from . import checks, labels, rows, times
from .cells import Cells, Log, counted, quoted
from .headers import LAST_RESORT, LOOSE, WHOLE, Match, unit_in_title
from .kinds import Column, Kind, listed
from .layout import Layout
from .rows import Body
from .units import Unit, find_unit

# A header that marks an agency's file, and the unit of its bare "Flow" or "Value": USGS, then Canada.
_AGENCY_UNITS = {"agency cd": "cfs", "SYM": "m3/s"}
_ZONE = "tz cd, time zone, tz, UTC offset"
_CLOCK = "time, time of day, hour, hhmm, heure, Uhrzeit, Zeit, hora, tiempo, tid"
_MINUTE, _HALF_DAY = "minute, minutes", "AM/PM"
_HEMISPHERES = {"longitude": "E/W, lon hemisphere, lon dir", "latitude": "N/S, lat hemisphere, lat dir"}


def positions(layout: Layout, kind: Kind) -> set[int]:
    """Return the positions of the columns that could matter. The others are never loaded."""
    parts = (_ZONE, _CLOCK, _MINUTE, _HALF_DAY, *_HEMISPHERES.values())
    helpers = [layout.find(names) for names in (*parts, *rows.HELPERS, *checks.HELPERS)]
    helpers += [_unit_column(column, layout) for column in kind.columns]
    claimed = {match.position for matches in layout.matches.values() for match in matches}
    return claimed | {at for at in helpers if at is not None} | set(layout.date_parts())


def choose(kind: Kind, layout: Layout, body: Body, log: Log) -> dict[Column, Match]:
    """Return the match for each column that the file has, and leave its whole values ready in the body."""
    chosen = {}
    for column in kind.columns:
        if match := _best(column, layout, body, log):
            chosen[column] = replace(match, unit=_unit(column, match, layout, log))
    log.raise_faults()
    whole = {match.position: _whole(column, match, layout, body, log) for column, match in chosen.items()}
    body.columns.update(whole)
    return chosen


def _best(column: Column, layout: Layout, body: Body, log: Log) -> Match | None:
    """Choose among the headers that could name a column. Refuse a tie that matters, and note any other."""
    matches, name = layout.matches.get(column.name, []), column.name
    if column.type in ("time", "date"):
        dates = [match for match in matches if not times.is_clock(body.columns[match.position])]
        if not dates and name not in log.parameters.columns and (parts := layout.date_parts()):
            return Match("year, month and day", (WHOLE, 0), position=parts[0])
        matches = dates or matches
    counts = {match: labels.count_values(body.columns[match.position]) for match in matches}
    if not any(counts.values()):
        return matches[0] if matches and column.required else None

    def weakness(match: Match) -> tuple[int, bool]:
        # Among plain names, a column that is mostly blank gives way to a full one.
        return max(match.rank[0], LOOSE - 1), counts[match] < max(counts.values()) / 2

    def headers(some: list[Match]) -> str:
        return quoted(match.header for match in some)

    best, *others = sorted(filter(counts.get, matches), key=weakness)
    tied = [best, *(match for match in others if (match.rank, match.unit) == (best.rank, best.unit))]
    needed = log.parameters.kind.needs(column)
    if best.rank[0] == LOOSE and not needed and (others or not best.unit):
        hint = layout.choice(column, best.position, log)
        log.notes.append(f"No {name} was read. It may be {headers([best, *others])}. To choose, use {hint}.")
        return None
    if needed and len(tied) > 1:
        hints = " or ".join(layout.choice(column, match.position, log) for match in tied[:4])
        log.refuse(f"the columns {headers(tied)} could each be {name}. Choose with {hints}.")
    elif {"lb", "oz"} <= {match.unit.symbol for match in (best, *others) if match.unit}:
        log.refuse(
            f"{headers([best, *others])} may be parts of one weight. Add them into one column. If each is "
            f"the whole weight, choose one, as in {layout.choice(column, best.position, log)}."
        )
    elif others:
        hint = layout.choice(column, others[0].position, log)
        log.notes.append(f"{headers([best])} was used, not {headers(others)}. To change that, use {hint}.")
    if best.rank[0] == LAST_RESORT:
        log.notes.append(f"Check that {headers([best])} can stand for the {column.meaning.lower()}.")
    return best


def _unit(column: Column, match: Match, layout: Layout, log: Log) -> Unit | None:
    """Return the unit that the user or the file states for a column."""
    if not (given := log.parameters.units.get(column.name)):
        implied = "".join(unit for mark, unit in _AGENCY_UNITS.items() if layout.find(mark) is not None)
        unit = match.unit or find_unit(implied, column.units)
        for title in layout.titles():
            if not unit and (unit := unit_in_title(title, column)):
                log.notes.append(f"The unit of {quoted([match.header])} was taken from {quoted([title])}.")
        return unit
    if not (unit := find_unit(given, column.units)):
        symbols = ", ".join(unit.symbol for unit in column.units) or "no unit"
        raise log.error(f'"{given}" is not a unit of {column.name}, which takes {symbols}.')
    if match.unit not in (None, unit):
        log.notes.append(f"{quoted([match.header])} was read in {unit.symbol} as asked, despite its header.")
    return unit


def _unit_column(column: Column, layout: Layout) -> int | None:
    own = [f"{name} {word}" for name in listed(column.synonyms) for word in ("unit", "units")]
    return layout.find(", ".join([*own, "unit, units, unit of measure"])) if column.units else None


def _whole(column: Column, match: Match, layout: Layout, body: Body, log: Log) -> Cells:
    """Join to a column's cells any parts that have their own columns: day, hour, zone, hemisphere or unit."""

    def take(at: int) -> Cells:
        body.used.add(at)
        return labels.without_missing(labels.without_dittos(body.columns[at], log), column, log)

    def followed(cells: Cells, names: str) -> Cells:
        return cells if (at := layout.find(names)) is None else cells.joined(take(at))

    cells = take(match.position)
    if column.type in ("time", "date") and [match.position] == (parts := layout.date_parts())[:1]:
        years = cells.rewritten(times.full_year)
        cells = replace(years.joined(take(parts[1]), "-").joined(take(parts[2]), "-"), header=match.header)
    if column.type == "time":
        nearby = [*(other.position for other in layout.matches.get(column.name, [])), layout.find(_CLOCK)]
        clocks = [at for at in nearby if at is not None and times.is_clock(body.columns[at])]
        if clocks and match.position not in clocks and times.lacks_clock(cells):
            clock = take(clocks[0])
            if (minute := layout.find(_MINUTE)) is not None and clocks[0] == layout.find("hour"):
                clock = clock.joined(take(minute).rewritten(lambda text: text.zfill(2)), ":")
            if (untimed := clock.blank & ~cells.blank).any():
                log.notes.append(f"No time of day in {counted(body.rows[untimed])}, so midnight was used.")
            cells = replace(times.with_clock(cells, clock), header=f"{cells.header} + {clock.header}")
        cells = followed(cells, _HALF_DAY)
        if layout.find(_ZONE) is not None and ":" in cells.lines and not times.has_zone(cells):
            cells = followed(cells.rewritten(times.with_midnight), _ZONE)
    at = _unit_column(column, layout)
    if at is not None and any(find_unit(text, column.units) for text in body.columns[at].texts[:50]):
        cells = cells.joined(take(at))
    return followed(cells, _HEMISPHERES.get(column.name, ""))
