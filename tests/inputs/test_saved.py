"""Made-up files in the dialects that loggers, agencies and biologists write.

Each file in saved/ holds cases of one kind. A case is ``=== name``, the file's text (with ⇥ for
a tab), ``---``, and then the table worked out by hand, or ``! pattern`` for a refusal. A line
``? pattern`` before the table must match a note. After the name, ``| cp1252`` gives the encoding
in which the file is saved and ``| site=1`` an option.
"""

import io
import re
from datetime import datetime, time
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from analysis import inputs
from analysis.errors import InputError

CASES = [
    pytest.param(path.stem, case, id=f"{path.stem}: {case.splitlines()[0]}")
    for path in sorted((Path(__file__).parent / "saved").glob("*.txt"))
    for case in re.split(r"(?m)^=== ", path.read_text(encoding="utf-8"))[1:]
]


def comparable(table):
    """Text for each time, so that the offset must agree as well as the instant."""
    times = {
        name: [pd.Timestamp(value).isoformat() for value in table[name]]
        for name in table.columns.intersection(["time", "date", "release_date"])
    }
    table = table.assign(**times).reset_index(drop=True)
    return table.astype(object).where(table.notna(), None).to_dict("list")


@pytest.mark.parametrize(("kind", "case"), CASES)
def test_a_saved_file_gives_its_table_or_names_the_cause(kind, case, tmp_path):
    title, _, case = case.partition("\n")
    text, expected = case.replace("⇥", "\t").split("\n---\n")
    extra = title.partition(" | ")[2]
    options = dict([extra.split("=", 1)]) if "=" in extra else {}
    path = tmp_path / "saved.csv"
    path.write_text(text + "\n", encoding="utf-8" if options else extra or "utf-8", newline="\r\n")

    if expected.startswith("! "):
        with pytest.raises(InputError, match=expected[2:].strip()):
            inputs.read(kind, path, **options)
        return
    reading = inputs.read(kind, path, **options)
    if expected.startswith("? "):
        note, _, expected = expected[2:].partition("\n")
        assert re.search(note, " ".join(reading.notes + reading.warnings))
    table = pd.read_csv(
        io.StringIO(expected), dtype=dict.fromkeys(["fish_id", "reach", "tag", "sample"], str)
    )
    assert comparable(reading.table) == {
        name: pytest.approx(values) for name, values in comparable(table).items()
    }


def test_a_workbook_counts_its_dates_from_1904_and_keeps_15_digits(tmp_path):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    book.active.append(["PIT", "Date", "Time", "RKM"])
    book.active.append([985121012345678, datetime(2024, 7, 4), time(13, 30), 1.234])
    book.save(tmp_path / "mac.xlsx")
    table = inputs.read("fixes", tmp_path / "mac.xlsx").table
    assert table.loc[2].tolist() == ["985121012345678", pd.Timestamp("2024-07-04 13:30"), 1.234]


def test_hours_filled_down_a_workbook_do_not_drift_into_the_day_before(read):
    rows = [["Date Time", "Temp C"], [datetime(2024, 7, 4, 23, 59, 59, 995_000), 12]]
    assert read("temperature", {"Data": rows}).table["time"].item() == pd.Timestamp("2024-07-05")
