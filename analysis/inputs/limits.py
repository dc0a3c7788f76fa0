"""How large an input may be. Each limit is far above real use, and stops a wrong file from filling memory."""

FILE_MB = 1_000
ROWS = 10_000_000
COLUMNS = 2_000
UNPACKED_MB = 1_000
SHEET_CELLS = 50_000_000
HEADER_ROWS = 200


def describe() -> str:
    """Return the limits as a Markdown paragraph."""
    return (
        f"**Limits.** A file may hold {FILE_MB:,} MB once unzipped, {ROWS:,} rows and {COLUMNS:,} columns. A "
        f"workbook may unpack to {UNPACKED_MB:,} MB, and a sheet may span {SHEET_CELLS:,} cells. The header "
        f"must be within the first {HEADER_ROWS} rows, not counting blank rows and `#` comments."
    )
