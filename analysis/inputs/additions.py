"""Columns that a sheet holds elsewhere than under a header: in its name, or across its top row."""

import re
from dataclasses import replace
from pathlib import Path

from .cells import quoted
from .headers import NAMED, WHOLE, Match, match_all
from .layout import Layout
from .log import Log

DATE = re.compile(
    r"(?:X|(?i:r?km)[ _.]?)?(\d{1,4}([-/.])\w{1,9}\2\d{1,4}|\d\d? [A-Za-z]{3,9} \d{4}|"
    r"[A-Za-z]{3,9} \d\d?, \d{4}|(?:3[3-9]|4\d)\d{3})(?: 00:00:00)?"
)
_PASS = (
    r"(?i)(?:(?:pass|run|catch|[pc])[ ._#-]*|(?=\d[snrt]|[a-z]))(\d\d?|first|second|third|fourth|fifth)"
    r"(?:\D*(?:pass|run|catch|count))?"
)
IN_NAMES = {"waterbody", "lake", "year"}
"""The columns that a sheet's name may give without being asked."""
# The column that such a header gives, the column that its cells give, and the header's pattern.
SPREADS = (("time", "river_km", DATE), ("pass", "count", re.compile(_PASS)))
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_NO_WATER = re.compile(
    r"(?:sheet|tabelle|feuil|hoja|blad|data|page|part|table|pass|run|day|week|net|fish|mark|recap|"
    r"spring|summer|fall|autumn|winter|jan|feb|march|mar|apr|may|june?|july?|aug|sept?|oct|nov|dec)?"
    r"(?:r?uary|(?:em|o)ber|il|ust)?[\W\d_]*",
    re.IGNORECASE,
)


def matched(layout: Layout, path: Path, log: Log) -> Layout:
    """Return the layout with its headers matched, and any columns that it or the user calls for."""
    kind, named = log.parameters.kind, log.parameters.columns
    asked = {part.strip().casefold() for wanted in named.values() for part in wanted.split("+")}
    for header, text in (("sheet name", layout.sheet.name), ("file name", path.stem)):
        if header in asked and text and layout.find(header) is None:
            year = _YEAR.search(text) if named.get("year", "").casefold() == header else None
            layout = _with(layout, header, year[0] if year else text)
    matches = match_all(layout.headers, kind, named)
    if "release_date" in matches and "time" not in matches and kind.name == "fixes":
        # With no other date, that of the release is the fix's own.
        matches = match_all(layout.headers, kind, named | {"release_date": "none"})
    if kind.name == "fixes":
        matches = _without_mere_sites(matches)
    layout, columns = replace(layout, matches=matches), {column.name for column in kind.columns}
    for label, value, pattern in SPREADS:
        rivals = {"longitude", "x"} if value not in matches else set()
        rivals |= {"length_mm", "pass"} if label == "pass" else set()
        spread = {at: m[1] for at, m in enumerate(map(pattern.fullmatch, layout.headers)) if m}
        if label == "pass" and (len(spread) < 2 or "count" in named):
            continue
        if {label, value} <= columns and not rivals & set(matches) and matches and spread:
            # Beside a count for each pass, another is their total.
            taken = {*spread, *layout.positions("count")}
            left = {name: [c for c in matches[name] if c.position not in taken] for name in matches}
            matches = {name: claims for name, claims in left.items() if claims}
            layout = replace(layout, spread=spread, matches=matches)
            for name in (name for name in (label, value) if name not in matches):
                layout = _with(layout, f"{name} across the sheet", "", name)
    return _with_site_as_water(layout) if "waterbody" not in named else layout


def _without_mere_sites(matches: dict[str, list[Match]]) -> dict[str, list[Match]]:
    """Beside a position, a column called "Site" describes the place, and is no receiver."""
    if {"longitude", "x", "river_km"} & set(matches):
        claims = matches.pop("station", [])
        claims = [c for c in claims if c.rank[0] == NAMED or not c.header.lower().startswith("site")]
        matches |= {"station": claims} if claims else {}
    return matches


def _with(layout: Layout, header: str, text: str, column: str = "") -> Layout:
    at = len(layout.headers)
    claim = {column: [Match(header, (WHOLE, 0), position=at)]} if column else {}
    headers, added = [*layout.headers, header], layout.added | {at: text}
    return replace(layout, headers=headers, added=added, matches=layout.matches | claim)


def _with_site_as_water(layout: Layout) -> Layout:
    """Where passes or counts name no place but "Site ID", that is the water, as "Site" always is."""
    matches = dict(layout.matches)
    by_site = "pass" in matches or ("count" in matches and "length_mm" not in matches)
    places = matches.get("reach", [])
    coded = len(places) == 1 and places[0].rank[0] != NAMED and places[0].header.lower().startswith("site")
    if by_site and coded and "waterbody" not in matches:
        matches["waterbody"] = matches.pop("reach")
    return replace(layout, matches=matches)


def from_names(layouts: list[Layout], path: Path, one_of_many: bool, log: Log) -> list[Layout]:
    """Take from the names of sheets the year or the water that they lack, and from files' names the year."""
    parameters = log.parameters
    # In an archive, a sheet's name is a file's.
    names = [re.sub(r".*/|\.(csv|txt|tsv)$", "", layout.sheet.name or path.stem) for layout in layouts]
    waters = [" ".join(_YEAR.sub("", name).split()).strip("_-, ") for name in names]
    are_waters = not any(map(_NO_WATER.fullmatch, waters)) and "sheet name" not in parameters.columns.values()
    given = []
    for layout, name, water in zip(layouts, names, waters, strict=True):
        for column in parameters.kind.columns:
            if column.name not in IN_NAMES - {*layout.matches, *parameters.columns}:
                continue
            if column.name == "year":
                places = name, layout.sheet.name, path.stem * one_of_many
                years: list[str] = next(filter(None, map(_YEAR.findall, places)), [])
                wanted = (len(layouts) > 1 or one_of_many or column.required) and "date" not in layout.matches
                text = years[0] if wanted and len(years) == 1 else ""
            else:
                wanted = len(set(waters)) > 1 or (column.required and bool(layout.sheet.name))
                text = water if wanted and are_waters else ""
                if not text and (one_of_many or len(layouts) > 1):
                    source = "sheet" if len(layouts) > 1 else "file"
                    hint = parameters.hint("columns", f"{source} name", column.name)
                    log.note(f"No column names the water. If each {source} is one, use {hint}.")
            if text:
                layout = _with(layout, f"{column.name} in the name", text, column.name)
                hint = parameters.hint("columns", "none", column.name)
                log.note(
                    f"The {column.name} was taken from the name of each sheet or file, such as "
                    f"{quoted([names[0]])}. If not, use {hint}."
                )
        given.append(layout)
    log.notes[:] = dict.fromkeys(log.notes)
    return given
