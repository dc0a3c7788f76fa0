"""A known table, saved in a random dialect, reads back as itself. No damaged file crashes the reader."""

import contextlib
import csv
import gzip
import io
import random
import re
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

import pandas as pd
import pytest

from analysis import inputs
from analysis.errors import InputError
from analysis.inputs.kinds import KINDS, listed
from analysis.inputs.preview import preview

SEEDS = 40
NAMES = [
    "Mill Pond",
    "Lac Écho",
    "Smith, Upper",
    'The "Pit"',
    "a|b;c",
    "<b>Pond</b>",
    "$5 Pond",
    "=1+1",
    "../pond",
]
DATES = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%Y/%m/%d",
    "%d-%b-%y",
    "%B %d, %Y",
    "%Y%m%d",
    "%m/%d/%y",
]
CLOCKS = [" %H:%M", " %H:%M:%S", " %I:%M:%S %p"]


def draw(column, rng, row):
    """Return a value of a column, in its clean unit."""
    if column.type in ("date", "time"):
        # The 13th or later settles the order of day and month.
        day = datetime(2024, rng.randint(1, 12), rng.randint(1, 28) if row else rng.randint(13, 28))
        return day + timedelta(minutes=rng.randrange(1440) * (column.type == "time"))
    options = {
        "text": NAMES,
        "id": ["007", "985121012345678901", "3D9.1BF", "150.120"],
        "choice": list(filter(None, column.choices)),
        "flag": [True, False],
        "count": [1999, 2024] if column.low > 1 else [2, 30],
        "age": [0.0, 2.0, 11.0],
    }
    if column.type in options:
        return rng.choice(options[column.type])
    if column.name in ("length_mm", "weight_g"):
        return round(rng.uniform(200, 1500), 1)
    return round(
        rng.uniform(max(column.low, column.typical[0], -80), min(column.high, column.typical[1], 2000)), 2
    )


def dialect(kind, rng):
    """Return a clean table, and the same records as some person or program might have saved them."""
    position = rng.choice(kind.one_of) if kind.one_of else ()
    unwanted = {name for group in kind.one_of for name in group}
    columns = [
        c
        for c in kind.columns
        if c.required or c.name in position or (c.name not in unwanted and rng.random() < 0.5)
    ]
    clean = pd.DataFrame({c.name: [draw(c, rng, row) for row in range(6)] for c in columns})
    separator, workbook = rng.choice(",;\t|"), rng.random() < 0.25
    mark, when = rng.choice(".,"), rng.choice(DATES)
    written = {}
    for column in rng.sample(columns, len(columns)):
        header, values = rng.choice([column.name, *listed(column.synonyms)[:3]]), clean[column.name].tolist()
        if len(column.units) > 1 and header != column.name and header not in ("rkm", "km", "RM"):
            unit = rng.choice(column.units[:2])
            header += rng.choice([" ({})", " [{}]", ", {}", "_{}"]).format(unit.symbol)
            values = [value / unit.factor + unit.zero for value in values]
        elif header in ("rkm", "km", "RM"):
            header = "rkm"
        if column.type in ("date", "time") and not workbook:
            spelling = when + rng.choice(CLOCKS) * (column.type == "time")
            values = [value.strftime(spelling) for value in values]
        elif isinstance(values[0], float) and not workbook:
            values = [f"{value:.8f}".replace(".", mark) for value in values]
        elif workbook:
            values = [f"'{value}" if value == "=1+1" else value for value in values]
        written[rng.choice([str.upper, str.title, str, " {} ".format])(header)] = values
    written["Remarks"] = [rng.choice(["", "ok", "two\nlines"]) for _ in range(6)]
    rows = [list(written), *map(list, zip(*written.values(), strict=True))]
    rows.insert(rng.randint(2, 7), rng.choice([[], [""] * len(written)]))
    rows = [["Survey of 2024"], []][: rng.randint(0, 2)] + rows
    rows = [["", *row] for row in rows] if rng.random() < 0.2 else rows
    if workbook:
        return clean, {"Notes": [["Made up"]], "Data": rows}
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(
        text, delimiter=separator, quoting=quoting, lineterminator=rng.choice(["\n", "\r\n"])
    ).writerows(rows)
    return clean, text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


@pytest.mark.parametrize("kind", KINDS)
def test_any_dialect_reads_back_and_so_does_the_clean_csv(read, kind):
    for seed in range(25):
        clean, content = dialect(KINDS[kind], random.Random(seed))
        reading = read(kind, content)
        for table in (reading.table, read(kind, reading.to_csv()).table):
            clean = clean.astype(dict.fromkeys(clean.select_dtypes("datetime"), "datetime64[ns]"))
            # An area in square metres is also given in hectares.
            table = table.drop(columns={"area_ha"} - set(clean), errors="ignore")
            pd.testing.assert_frame_equal(table.reset_index(drop=True), clean, atol=1e-5, obj=f"seed {seed}")


@pytest.mark.parametrize("kind", KINDS)
def test_a_damaged_file_is_read_or_refused_and_never_crashes(saved, damaged, kind):
    written = Path(__file__).parent / "saved" / f"{kind}.txt"
    cases = re.findall(r"(?ms)^=== .*?\n(.*?)^---$", written.read_text("utf-8")) if written.exists() else []
    remedies = [
        {"bad_cells": "blank"},
        {"sheet": "all"},
        {"date_order": "dmy"},
        {"timezone": "America/Denver"},
    ]
    for seed in range(SEEDS):
        rng = random.Random(seed)
        typed = rng.choice(cases).replace("⇥", "\t") if cases and seed % 2 else None
        path = saved(typed or dialect(KINDS[kind], rng)[1])
        whole = path.read_bytes()
        if path.suffix == ".xlsx" and rng.random() < 0.8:
            # Damage to the zip alone would never reach the sheets.
            with zipfile.ZipFile(io.BytesIO(whole)) as old, zipfile.ZipFile(path, "w") as new:
                hit = rng.choice([name for name in old.namelist() if name.startswith("xl/")])
                for name in old.namelist():
                    new.writestr(name, damaged(old.read(name), rng) if name == hit else old.read(name))
        else:
            path.write_bytes(damaged(gzip.compress(whole, mtime=0) if rng.random() < 0.05 else whole, rng))
        name = rng.choice(KINDS[kind].columns).name
        given = rng.choice(
            [{}, {"fill_down": name}, {"keep": f"{name}=2024,"}, {"recode": f"{name}.=1"}, *remedies]
        )
        paths = [path, saved(typed, "second")] if typed and rng.random() < 0.2 else path
        with contextlib.suppress(InputError):
            assert inputs.read(kind, paths, **given).to_csv().count("\n") > 1
        if seed % 10 == 0:
            assert len((seen := preview(kind, paths, **given)).headers) == len(seen.columns)


@pytest.mark.parametrize("form", ["{0},{1} {2},{3},{4}", '"{0}","{1}T{2}Z",{3},"{4}"', "{0},{1},{2},{3},{4}"])
def test_a_long_file_reads_the_same_the_quick_way_and_row_by_row(read, form):
    # A last line of another length sends the whole file the slow way.
    stamps = pd.date_range("2024-01-01", periods=25_000, freq="7min")
    kilometres = ["NA", "", *(f"{n / 128 - 20}" for n in range(2, len(stamps)))]
    rows = zip(stamps.strftime("%Y-%m-%d"), stamps.strftime("%H:%M:%S"), kilometres, strict=True)
    text = f"fish,{'date,' * (form.count(',') == 4)}time,rkm,species\n" + "".join(
        form.format(f"0{n % 22_000}", *row, " Omble  écossais") + "\n" for n, row in enumerate(rows)
    )
    quick, slow = (read("fixes", text + end).table for end in ("", "# end\n"))
    pd.testing.assert_frame_equal(quick, slow, check_exact=True)
    assert quick["river_km"].tolist() == list(map(float, kilometres[2:]))
    assert quick["time"].dt.tz_localize(None).tolist() == stamps[2:].tolist()
    assert quick.iloc[0][["fish_id", "species"]].tolist() == ["02", "Omble écossais"]
