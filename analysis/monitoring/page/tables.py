"""What the page shows of tables that may hold hundreds of reaches: the main rows, under plain headings."""

from typing import Any

import pandas as pd

from analysis.inputs import Reading
from analysis.monitoring.series import KEYS, Trends
from analysis.monitoring.standards import is_salmonid
from analysis.monitoring.surveys import label
from analysis.present.report import Report, Stamp
from analysis.present.tables import Columns
from analysis.present.words import code, formatted, number

_NAMES = {
    "waterbody": "Water", "reach": "Reach", "species": "Species", "stage": "Stage", "gear": "Gear",
    "season": "Season",
}  # fmt: skip
_MOST_ROWS = 16
_YEAR = {"year": ("Year", ".0f")}
HEADINGS: dict[str, Columns] = {
    "abundance": _YEAR | {
        "method": "Method", "catch_by_pass": "Catch by pass", "marked": "Marked", "examined": "Second catch",
        "recaptured": "Recaptured", "n_hat": "Fish", "capture_probability": ("Capture chance", ".2f"),
        "per_100_m2": "Per 100 m²", "biomass_kg": "Biomass (kg)",
    },
    "catch_rates": _YEAR | {
        "samples": "Samples", "catch": "Catch", "effort": "Effort", "cpue": "Catch per effort",
    },
    "trends": {
        "measure": ("Of", {"abundance": "abundance", "cpue": "catch rate"}.__getitem__), "years": "Years",
        "percent_per_year": "Change (% a year)", "verdict": "Verdict",
        **{f"detectable_in_{n}": (f"Seen in {n} years", "{:.0f}%".format) for n in (5, 10, 20)},
    },
    "sizes": _YEAR | {
        "measured": "Measured", "mean_length_mm": ("Mean length (mm)", ".0f"),
        "psd": "PSD", "median_wr": "Relative weight",
    },
    "tags": {
        "tagged": "Tagged", "linf": "L∞ (mm)", "k": "K (per year)",
        "survival": "Apparent survival", "capture_probability": "Capture probability",
    },
}  # fmt: skip
_LIMITS = {
    "n_hat": ("", ",.0f"), "cpue": ("", ""), "percent_per_year": ("", "+.1f"), "psd": ("psd_", ".0f"),
    "median_wr": ("wr_", ".0f"), "linf": ("linf_", ".0f"), "k": ("k_", ".2f"),
    "survival": ("survival_", ".2f"), "capture_probability": ("capture_", ".2f"),
}  # fmt: skip


def usable(fish: Reading, samples: Reading | None) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """Return the files' tables, unless a column that says which fish to count together is faulty."""
    needed = ["reach", "stage", "year", "count", "pass", "passes", "run", "marked", "sample"]
    for reading in filter(None, (fish, samples)):
        reading.require(if_present=needed + ["effort"] * (not {"pass", "run"} & set(fish.table)))
    return fish.table, samples.table if samples else None


def ranked(table: pd.DataFrame, fish: str) -> pd.DataFrame:
    """Put salmonids first, then the species with most `fish`, then its gears and its places with most."""
    order = pd.DataFrame(
        {"salmonid": table["species"].map({s: is_salmonid(s) for s in set(table["species"])})}
    )
    keys = [key for key in ("species", "measure", "gear", "waterbody", "reach") if key in table]
    for n, key in enumerate(keys, 1):
        order[f"fish by {key}"] = table.groupby(keys[:n])[fish].transform("sum")
        order[key] = -table.groupby(key).ngroup()
    if "measure" in table:  # a number of fish says more than a catch rate
        order["fish by measure"] = (table["value"] > 0).groupby([table[k] for k in keys[:2]]).transform("any")
    return table.loc[order.sort_values(list(order), ascending=False, kind="stable").index]


def declines_first(trends: Trends, latest: pd.DataFrame) -> pd.DataFrame:
    table = trends.table.loc[latest.index.intersection(trends.table.index, sort=False)]
    falling = table["percent_per_year"].where(table["verdict"] == "falling")
    return table.loc[falling.astype(float).sort_values(kind="stable").index]


def names(table: pd.DataFrame) -> pd.Series:
    """Name each row by whatever tells it from the others."""
    parts = table[[key for key in _NAMES if key in table and table[key].nunique() > 1] or ["species"]]
    for key in {"waterbody", "reach"} & set(parts):
        word = "site" if key == "waterbody" else key
        parts = parts.assign(**{key: parts[key].str.replace(r"^(\d+)$", rf"{word} \1", regex=True)})
    return pd.Series([", ".join(filter(None, row)) for row in parts.to_numpy()], table.index, dtype=str)


def show(report: Report, name: str, table: pd.DataFrame, fish: str, caption: str, stamp: Stamp) -> None:
    """Save a whole table, and show the last row of each series, with each interval beside its estimate."""
    if len(table):
        rows, headings = _brief(name, table, fish)
        # What every row shares goes in the caption, which leaves room for the estimates.
        if same := [k for k in [*_NAMES, "year", "method"] if k in headings and rows[k].nunique(False) == 1]:
            caption = f"{caption[:-1]} ({label(rows.iloc[0], same)})."
            headings = {key: heading for key, heading in headings.items() if key not in same}
        caption += f" The first {_MOST_ROWS} of {len(rows):,}." * (len(rows) > _MOST_ROWS)
        caption += f" Brackets hold 95% intervals, and {code(f'tables/{name}.csv')} has everything."
        report.table(name, rows[:_MOST_ROWS], caption, headings, stamp)
    report.save(name, table, stamp)


def _brief(name: str, table: pd.DataFrame, fish: str) -> tuple[pd.DataFrame, Columns]:
    table = ranked(table, fish) if fish else table.dropna(subset="percent_per_year")
    if "year" in table:
        keys = [key for key in KEYS if key in table]
        if name == "catch_rates":  # a gear that never takes a species says nothing of it
            table = table[table.groupby(["species", "gear"])[fish].transform("any")]
        table = table.drop_duplicates(keys, keep="last")
    headings: dict[str, Any] = {k: word for k, word in _NAMES.items() if k in table and table[k].any()}
    for key, heading in HEADINGS[name].items():
        if table[key].isna().all() or (key == "measure" and table[key].nunique() == 1):
            continue
        prefix, spec = _LIMITS.get(key, ("-", ""))
        if f"{prefix}low" in table:
            limits = table[[key, f"{prefix}low", f"{prefix}high"]].dropna(subset=key)
            texts = [_unbroken(interval(value, low, high, spec)) for value, low, high in limits.to_numpy()]
            key += "_with_interval"
            table = table.assign(**{key: pd.Series(texts, limits.index)})
        headings[key] = heading
    return table, headings


def _unbroken(text: str) -> str:
    text = text if {"+", "−"} & set(text) else text.replace(" to ", "\u2060–\u2060")
    return text.replace(" ", "\xa0").replace("\xa0(", " (")


def interval(value: float, low: float, high: float, spec: str = "", words: str = "", unit: str = "") -> str:
    """Return "287 (278 to 305)", or the value alone if it has no interval."""
    texts = [formatted(x, spec) if spec else number(x) for x in (value, low, high)]
    if pd.isna(low):
        return texts[0] + unit
    return f"{texts[0]}{unit} ({words}{texts[1]} {'or more' if high == float('inf') else 'to ' + texts[2]})"
