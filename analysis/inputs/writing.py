"""Write tables so that a spreadsheet reads them as they are meant."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

_FORMULA = re.compile(r"\s*[=@]|\s*[-+](?!\d*\.?\d+([eE][-+]?\d+)?$)|[\t\r]")


def _guarded(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def to_csv(frame: pd.DataFrame) -> str:
    """Return CSV at full precision. Text that a spreadsheet would run as a formula gains an apostrophe."""
    safe = frame.copy(deep=False)
    for name in frame.select_dtypes(["object", "string", "category"]):
        column = frame[name].astype(object)
        if any(_guarded(cell) is not cell for cell in column.dropna().unique()):
            safe[name] = column.map(_guarded)
    return safe.rename(columns=_guarded).to_csv(index=False, lineterminator="\n")


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    text = to_csv(frame)
    # Excel reads accents wrongly without a byte-order mark; other tools are better off without one.
    path.write_text(text, encoding="utf-8" if text.isascii() else "utf-8-sig", newline="")
