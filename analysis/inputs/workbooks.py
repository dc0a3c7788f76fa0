"""Read the sheets of Excel and OpenDocument workbooks as their users see them."""

import io
import re
import warnings
import zipfile
from contextlib import suppress
from dataclasses import replace
from typing import Any

from defusedxml import ElementTree
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from analysis.errors import InputError, suggest

from . import archives, limits
from .file_parameters import folded
from .log import Log, either
from .sheets import Sheet, from_rows, guarded

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value"
# The formats that show zeros which a number does not hold: tags such as 007, and frequencies such as 150.120.
_PADDED = r"00+|0+\.0000?"
_FROM_1904 = rb'date1904="(1|true)"|null-date [^>]*"1904-'
# The record that gives the year lies among the first of an .xls file.
_OLD_FROM_1904 = rb"(?s)\x09\x08\x10\0\0\x06\x05\0.{12,2000}?\x22\0\x02\0\x01\0"
Grid = list[list[Any]]


def is_workbook(data: bytes) -> bool:
    if data.startswith(archives.ZIP):
        with suppress(*archives.DAMAGED):
            names = zipfile.ZipFile(io.BytesIO(data)).namelist()
            return any(name.startswith(("xl/", "xl\\")) or name == "content.xml" for name in names)
    return data.startswith(_OLD_EXCEL)


def sheets(data: bytes, log: Log, choose: bool = True) -> list[Sheet]:
    """Return the visible sheets, or those that the user asked for if `choose` is set."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(archives.ZIP) else None
        if archive:
            _inspect(archive, log)

        def part(name: str) -> bytes:
            return archive.read(name) if archive and name in archive.namelist() else b""

        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        tabs = [tab for tab in book.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
        names = [tab.name for tab in tabs if tab.visible == SheetVisibleEnum.Visible]
        names = chosen_sheets([tab.name for tab in tabs], names, log) if choose else names
        grids = {name: _unmerged(book.get_sheet_by_name(name)) for name in names}
        if re.search(f'formatCode="({_PADDED})"'.encode(), part("xl/styles.xml")):
            _restore_zeros(data, grids)
        if re.search(rb'rows-spanned="(?!1")|>0\d+<|\d[.,]\d\d+0<', content := part("content.xml")):
            _restore_open_document(content, grids)
        settings = part("xl/workbook.xml") + content if archive else data
        epoch = 1904 if re.search(_FROM_1904 if archive else _OLD_FROM_1904, settings) else 1900
        return [replace(from_rows(rows, "workbook", name), epoch=epoch) for name, rows in grids.items()]
    except InputError:
        raise
    except BaseException as error:
        # calamine reports some damage as a Rust panic, whose class cannot be imported.
        damage = (CalamineError, SyntaxError, LookupError, TypeError, OverflowError, *archives.DAMAGED)
        if not isinstance(error, damage) and type(error).__name__ != "PanicException":
            raise
        raise log.error(
            "this is not a workbook that can be read. It may be damaged, or protected by a password. Open it "
            "and save the table as .xlsx or CSV."
        ) from None


def chosen_sheets(every: list[str], visible: list[str], log: Log) -> list[str]:
    """Return the sheets that the user asked for by name or number, or else all that are visible."""
    chosen = log.parameters.get("sheet")
    log.parameters.serve("sheet")
    known = {str(n): name for n, name in enumerate(every, 1)} | {folded(name): name for name in every}
    for wanted in ([chosen], chosen.split(",")):
        if chosen and all(folded(name) in known for name in wanted):
            return list(dict.fromkeys(known[folded(name)] for name in wanted))
    if folded(chosen) in ("", "all"):
        return visible
    hints = either(log.hint("sheet", name) for name in visible[:20])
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


def _restore_zeros(data: bytes, grids: dict[str, Grid]) -> None:
    """Turn the number 7 in the format 000 into the tag 007, as the user sees it."""
    # calamine is much faster, but does not give number formats.
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for name, rows in grids.items():
            for values, cells in zip(rows, book[name].iter_rows(1, len(rows), 1), strict=False):
                for column, cell in enumerate(cells[: len(values)]):
                    if type(cell.value) in (int, float) and re.fullmatch(_PADDED, form := cell.number_format):
                        shown = f"{cell.value:0{len(form)}.{len(form.partition('.')[2])}f}"
                        values[column] = _as_shown(shown, values[column])


def _as_shown(shown: str, value: Any) -> Any:
    """Return the text that a cell shows if that only adds zeros to its number. Rounding is not copied."""
    padded = re.fullmatch(r"0\d+|\d+\.\d{3,4}", shown) and float(shown) == value
    return guarded(shown) if padded else value


def _restore_open_document(content: bytes, grids: dict[str, Grid]) -> None:
    """Add what calamine does not give for an .ods file: merged cells, and the zeros that a format shows."""
    for table in ElementTree.fromstring(content).iter(f"{_TABLE}table"):
        rows, top = grids.get(table.get(f"{_TABLE}name"), []), 0
        for row in table.iter(f"{_TABLE}table-row"):
            height, left = int(row.get(f"{_TABLE}number-rows-repeated", 1)), 0
            for cell in row:
                width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                merged = int(cell.get(f"{_TABLE}number-rows-spanned", 1))
                if merged > 1 or cell.get(_VALUE):
                    shown = "".join(cell.itertext()).strip().replace(",", ".")
                    for cells in rows[top : top + max(height, merged)]:
                        for at in range(left, min(left + width, len(cells))):
                            cells[at] = _as_shown(shown, rows[top][at])
                left += width
            top += height
