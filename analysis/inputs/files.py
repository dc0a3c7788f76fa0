"""Open a file. Its format is recognised from its content, never from its name."""

import io
import re
import warnings
import zipfile
import zlib
from pathlib import Path
from typing import Any

from defusedxml import DefusedXmlException, ElementTree
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from analysis.errors import suggest

from . import delimited, limits
from .decoding import to_utf8
from .file_parameters import folded
from .log import Log, either
from .sheets import Sheet, from_rows

_STYLES = "xl/styles.xml"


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
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(data, log)
    if data.startswith((b"%PDF", b"\x1f\x8b")):
        raise log.error("this is a PDF or a compressed file. Give the table itself, as CSV or .xlsx.")
    data = to_utf8(data, log)
    if not data or data.isspace():
        raise log.error("the file is empty.")
    if re.match(rb"\s*<(\?xml|!|gpx|html|table|kml)", data, re.IGNORECASE):
        return [_gpx(data, log)]
    if data.count(b"\n") > limits.ROWS + 1:
        raise log.error(f"the file has more than the limit of {limits.ROWS:,} rows. Split or thin it.")
    return delimited.splits(data, log)


def _workbook(data: bytes, log: Log) -> list[Sheet]:
    try:
        padded = False
        if data.startswith(b"PK"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            _inspect(archive, log)
            padded = _STYLES in archive.namelist() and b'formatCode="00' in archive.read(_STYLES)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        tabs = [tab for tab in book.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
        names = [tab.name for tab in tabs if tab.visible == SheetVisibleEnum.Visible]
        names = chosen_sheets([tab.name for tab in tabs], names, log)
        grids = {name: _unmerged(book.get_sheet_by_name(name)) for name in names}
        if padded:
            _restore_zeros(data, grids)
        return [from_rows(rows, "workbook", name) for name, rows in grids.items()]
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError):
        raise log.error(
            "this is not a workbook that can be read. It may be damaged, protected by a password, or a zip "
            "archive. Open it and save the table as .xlsx or CSV."
        ) from None


def chosen_sheets(every: list[str], visible: list[str], log: Log) -> list[str]:
    """Return the sheets that the user asked for by name or number, or else all that are visible."""
    chosen = log.parameters.get("sheet")
    log.parameters.serve("sheet")
    known = {str(number): name for number, name in enumerate(every, 1)} | {
        folded(name): name for name in every
    }
    for wanted in ([chosen], chosen.split(",")):
        if chosen and all(folded(name) in known for name in wanted):
            return list(dict.fromkeys(known[folded(name)] for name in wanted))
    if folded(chosen) in ("", "all"):
        return visible
    hints = either(log.parameters.hint("sheet", name) for name in visible[:20])
    raise log.error(f'there is no sheet "{chosen}". {suggest(chosen, every)} Use {hints}.')


def _inspect(archive: zipfile.ZipFile, log: Log) -> None:
    if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_MB * 1e6:
        raise log.error(f"the workbook unpacks to more than the limit of {limits.UNPACKED_MB:,} MB. Use CSV.")
    # A sheet is held as a full rectangle, so one stray cell in a far corner would exhaust memory.
    for part in filter(re.compile(r"worksheets/[^/]*\.xml$").search, archive.namelist()):
        width = height = 0
        with archive.open(part) as xml:
            while chunk := xml.read(2**22):
                if filled := re.findall(rb' r="([A-Z]{1,3})(\d{1,9})"[^>/]*>', chunk):
                    letters = max({letters for letters, _ in filled}, key=lambda name: (len(name), name))
                    width = max(width, sum((code - 64) * 26**at for at, code in enumerate(letters[::-1])))
                    height = max(height, *(int(row) for _, row in filled))
                if width * height > limits.SHEET_CELLS:
                    raise log.error(
                        f"a sheet spans {height:,} rows and {width:,} columns, past the limit of "
                        f"{limits.SHEET_CELLS:,} cells. Delete stray cells far from the table, or use CSV."
                    )


def _unmerged(sheet: Any) -> list[list[Any]]:
    """Return a sheet's rows. A cell merged down several rows belongs to each of them."""
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for cells in rows[top + 1 : bottom + 1]:
            if left < len(cells):
                cells[left] = rows[top][left]
    return rows


def _restore_zeros(data: bytes, grids: dict[str, list[list[Any]]]) -> None:
    """Turn the number 7 in the format 000 into the tag 007, as the user sees it."""
    # calamine is much faster, but does not give number formats.
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for name, rows in grids.items():
            for values, cells in zip(rows, book[name].iter_rows(1, len(rows), 1), strict=False):
                for column, cell in enumerate(cells[: len(values)]):
                    if isinstance(cell.value, int) and re.fullmatch("00+", cell.number_format):
                        values[column] = str(cell.value).zfill(len(cell.number_format))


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
        [
            point.findtext("{*}name", ""),
            point.findtext("{*}time", ""),
            point.get("lon", ""),
            point.get("lat", ""),
        ]
        for point in root.iterfind("{*}wpt")
    ]
    if not rows:
        raise log.error(
            "the GPX has no waypoints. Tracks and routes are the observer's path, and are not read."
        )
    log.notes.append("Each waypoint is a row, numbered from 1. Tracks and routes are not read.")
    return from_rows([["name", "time (UTC)", "longitude", "latitude"], *rows], "GPX waypoints", first=0)
