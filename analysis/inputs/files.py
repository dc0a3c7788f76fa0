"""Open a file. Its format is recognised from its content, never from its name."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from defusedxml import DefusedXmlException, ElementTree

from analysis.errors import InputError

from . import archives, delimited, fixed_width, limits, receivers, workbooks
from .cells import quoted
from .decoding import to_utf8
from .log import Log
from .sheets import Sheet, from_rows


def open_sheets(path: Path, log: Log) -> list[Sheet]:
    """Return the grids in which the table might lie."""
    try:
        if path.is_dir():
            raise log.error("this is a folder. Name a file in it.")
        if path.stat().st_size > limits.FILE_MB * 1e6:
            raise log.error(f"the file is larger than the limit of {limits.FILE_MB:,} MB. Split it.")
        with path.open("rb") as file:
            data = file.read(path.stat().st_size or limits.FILE_MB * 10**6)
    except FileNotFoundError:
        raise log.error(f'there is no file "{path}". Check its name and folder.') from None
    except OSError as error:
        raise log.error(f"cannot be opened ({error.strerror}). If Excel has it open, close it.") from None
    if not data.startswith((archives.ZIP, archives.GZIP)) or workbooks.is_workbook(data):
        return _sheets(data, log)
    files = archives.unpack(data, path.name, int(limits.FILE_MB * 10**6))
    if len(files) == 1:
        return _sheets(files.popitem()[1], log)
    # Each file in an archive is a sheet, and so is each sheet of a workbook in it.
    sheets = []
    for name, content in files.items():
        own = Log(name, log.parameters)
        with suppress(InputError):
            found = _sheets(content, own, choose=False)
            sheets += [replace(sheet, name=f"{name}/{sheet.name}".rstrip("/")) for sheet in found]
            log.notes += [f"{name}: {note}" for note in own.notes]
            log.faults += own.faults
    names = list(dict.fromkeys(sheet.name for sheet in sheets))
    if unread := [file for file in files if not any(name.startswith(file) for name in names)]:
        tables = any(re.search(r"\.(csv|tsv|xls.?|ods|zip|gz)$", file.lower()) for file in unread)
        (log.warn if tables else log.note)(f"Archived files that could not be read: {quoted(unread)}.")
    chosen = workbooks.chosen_sheets(names, names, log)
    return [sheet for sheet in sheets if sheet.name in chosen]


def _sheets(data: bytes, log: Log, choose: bool = True) -> list[Sheet]:
    if workbooks.is_workbook(data):
        return workbooks.sheets(data, log, choose)
    if data.startswith((b"%PDF", archives.ZIP, archives.GZIP)):
        raise log.error("this is a PDF, or an archive within an archive. Give the table as CSV or .xlsx.")
    data = to_utf8(data, log)
    if not data or data.isspace():
        raise log.error("the file is empty.")
    if re.match(rb"\s*<(\?xml|!|gpx|html|table|kml)", data, re.IGNORECASE):
        return [_gpx(data, log)]
    if data.count(b"\n") > limits.ROWS + 1:
        raise log.error(f"the file has more than the limit of {limits.ROWS:,} rows. Split or thin it.")
    data = receivers.as_table(data, log)
    return delimited.splits(data, log) + fixed_width.aligned(data)


def _gpx(data: bytes, log: Log) -> Sheet:
    try:
        root = ElementTree.fromstring(data.decode().lstrip())
    except (ElementTree.ParseError, DefusedXmlException) as error:
        if b"<gpx" in data[:2000]:
            raise log.error(f"the GPX is damaged ({error}). Export it again.") from None
        root = None
    if root is None or not root.tag.endswith("gpx"):
        raise log.error("this is a web page or XML, not a table. Open it and save it as CSV or .xlsx.")
    rows = [
        [at.findtext("{*}name", ""), at.findtext("{*}time", ""), at.get("lon", ""), at.get("lat", "")]
        for at in root.iterfind("{*}wpt")
    ]
    if not rows:
        raise log.error("the GPX has no waypoints. Its tracks and routes are the observer's, not a fish's.")
    log.note("Each waypoint is a row, numbered from 1. Tracks and routes are not read.")
    return from_rows([["name", "time (UTC)", "longitude", "latitude"], *rows], "GPX waypoints", first=0)
