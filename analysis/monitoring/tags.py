"""Growth and survival of the tagged fish in each water."""

from typing import Any

import pandas as pd

from analysis import estimators
from analysis.errors import InputError
from analysis.estimators.tagging import increments
from analysis.monitoring.surveys import Estimates, Surveys

COLUMNS = [
    "waterbody", "species", "tagged", "recaptures", "occasions", "survival", "survival_low", "survival_high",
    "capture_probability", "capture_low", "capture_high", "pairs", "linf", "linf_low", "linf_high", "k",
    "k_low", "k_high",
]  # fmt: skip


def estimate_from_tags(surveys: Surveys) -> Estimates:
    """Estimate growth by Fabens' method and apparent survival by Cormack, Jolly and Seber's.

    Parameters
    ----------
    surveys
        From `sort_surveys`. Each year is one occasion, or each survey if tags span under three years.
    """
    tagged = surveys.fish.dropna(subset="tag") if "tag" in surveys.has else surveys.fish[:0]
    if tagged.empty:
        return Estimates(pd.DataFrame(columns=COLUMNS))
    if tagged.groupby(["survey", "tag"])["count"].transform("sum").gt(4).mean() > 0.5:
        shared = "Many fish of one survey share a tag, as with batch marks, so the tags were not used."
        return Estimates(pd.DataFrame(columns=COLUMNS), [shared])
    records, warnings, notes = [], [], []
    by_water = surveys.rows.groupby("waterbody")
    for water, in_water in tagged.groupby("waterbody"):
        time, occasions = _occasions(in_water, by_water.get_group(water))
        for species, fish in in_water.groupby("species"):
            name = ", ".join(filter(None, [water, species]))
            grown = increments(fish)
            record = {"waterbody": water, "species": species, "tagged": fish["tag"].nunique()}
            record["pairs"] = len(grown)
            fits: dict[Any, list[pd.Series]] = {}
            if len(grown):
                fits[estimators.fit_fabens] = [grown[column] for column in grown]
            if len(occasions):
                fits[estimators.cormack_jolly_seber] = [fish["tag"], time[fish.index], occasions]
            reasons = []
            for estimator, arguments in fits.items():
                try:
                    fit = estimator(*arguments)
                except InputError as error:
                    reasons.append(str(error))
                else:
                    record |= vars(fit)
                    warnings += [f"{name}: {note}" for note in fit.notes]
            notes += [f"{name}: {' '.join(reasons)}"] * bool(reasons)
            records.append(record)
    if tagged["date"].isna().any():
        notes.append(f"{tagged['date'].isna().sum():,} captures have no day in date, and so give no growth.")
    if tagged["year"].nunique() >= 3 and (surveys.of_reaches["season"] != "").any():
        notes.append("For survival, the surveys of one year count as one occasion.")
    return Estimates(pd.DataFrame(records).reindex(columns=COLUMNS), warnings, notes)


def _occasions(tagged: pd.DataFrame, rows: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Return each capture's occasion, and all the occasions, in years."""
    if tagged["year"].nunique() >= 3 or tagged["day"].isna().any():
        years = rows["year"].drop_duplicates()
        return tagged["year"], years[years.between(tagged["year"].min(), tagged["year"].max())]
    days = tagged["day"].sort_values()
    time = 1970 + days.groupby((days.diff() > 14).cumsum()).transform("mean") / 365.25
    return time, time.drop_duplicates()
