"""The papers' tables in `data/raw/`, as printed and with their errata applied."""

import csv
from typing import TYPE_CHECKING

from analysis.chapters import ROOT

if TYPE_CHECKING:
    import pandas as pd

RAW = ROOT / "data" / "raw"


def printed(study: str, name: str) -> list[dict[str, str]]:
    """Return a table's cells as the paper prints them, misprints included."""
    with (RAW / study / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def rows(study: str, name: str) -> list[dict[str, str]]:
    """Return a table's cells as text, with the corrections in the study's `errata.csv`."""
    cells = printed(study, name)
    for erratum in printed(study, "errata"):
        if erratum["table"] == name and erratum["corrected"]:
            row = cells[int(erratum["line"]) - 2]
            if row[erratum["column"]] != erratum["printed"]:
                raise ValueError(f"{study}/errata.csv does not match {name}.csv at line {erratum['line']}.")
            row[erratum["column"]] = erratum["corrected"]
    return cells


def table(study: str, name: str) -> "pd.DataFrame":
    """Return a corrected table, with numbers wherever a column holds only numbers and blanks."""
    # Parameter defaults come from `rows`, and checking parameters must not wait for pandas.
    import pandas as pd

    frame = pd.DataFrame(rows(study, name))
    frame = frame.mask(frame.isin(["", "-", "n/a"]))
    for column, cells in frame.items():
        numbers = pd.to_numeric(cells.astype(str).str.replace(r"(?<=\d),(?=\d{3})", "", regex=True), "coerce")
        if numbers.count() == cells.count():
            frame[column] = numbers
    return frame
