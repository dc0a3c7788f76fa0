"""Catch per effort, for each gear."""

import numpy as np
import pandas as pd

from analysis import estimators
from analysis.errors import InputError
from analysis.estimators.results import choice
from analysis.monitoring.surveys import PLACE, Estimates, Surveys, named

COLUMNS = [
    *PLACE, "species", "gear", "year", "date", "season", "samples", "catch", "effort", "cpue", "se", "low",
    "high", "order",
]  # fmt: skip


def estimate_catch_rates(surveys: Surveys, effort_per: str | None = None) -> Estimates:
    """Give each species' mean catch per effort, for each gear and survey of a water.

    Parameters
    ----------
    surveys
        From `sort_surveys`.
    effort_per
        What the effort on a row is the total for, if no column names the sample: "survey", "day" or "row".
        By default, the day if effort changes from day to day, and otherwise the survey.
    """
    if "effort" not in surveys.has:
        return Estimates(pd.DataFrame(columns=COLUMNS))
    warnings: list[str] = []
    notes: list[str] = []
    rows = surveys.rows
    if (later := rows["pass"] > 1).any():
        if "listed" in rows or (rows.groupby("survey")["effort"].nunique() > 1).any():
            rows = rows[~later]
            notes.append("Catch rates are from the first pass alone, since later ones fish a depleted reach.")
        else:
            notes.append("Every pass has the same effort, which was taken as the total for all of them.")
    unit = ["outing", "listed"]
    if "listed" not in rows:
        rows, unit = _units(rows, effort_per, warnings)
        if rows["count"].all():
            notes.append("No row stands for an empty sample. If any were left off the sheet, rates run high.")
    rows = rows.assign(unit=rows.groupby(unit, dropna=False).ngroup())
    units = rows.groupby("unit")["effort"].agg(effort="max", n="nunique")
    units["outing"] = rows.groupby("unit")["outing"].first()
    if len(torn := units["outing"][units["n"] > 1].unique()):
        warnings.append(
            f"The rows of one sample give different efforts, so there is no catch rate for "
            f"{named(surveys.of_gears.loc[torn])}. Correct the effort. Or, if each is that of another net, "
            "use -p effort_per row."
        )
    if (idle := ~(units["effort"] > 0)).any():
        warnings.append(
            f"Catch rates leave out {idle.sum():,} of {len(units):,} samples, and their fish, for having no "
            f"effort: {named(surveys.of_gears.loc[units['outing'][idle]])}."
        )
    units = units[~idle & ~units["outing"].isin(torn)]

    catches = rows[rows["count"] > 0].groupby(["outing", "species", "unit"])["count"].sum()
    caught = {key: own.droplevel([0, 1]) for key, own in catches.groupby(level=[0, 1])}
    species = surveys.fish.groupby("waterbody")["species"].unique()
    commonest = [surveys.fish["species"].mode()[0]]
    records = []
    for outing, own in units.groupby("outing"):
        for name in species.get(surveys.of_gears.at[outing, "waterbody"], commonest):
            catch = caught.get((outing, name))
            catch = np.zeros(len(own)) if catch is None else catch.reindex(own.index, fill_value=0)
            rate = estimators.catch_rate(catch, own["effort"])
            records.append({"outing": outing, "species": name, **vars(rate)})
    if not records:
        return Estimates(pd.DataFrame(columns=COLUMNS), warnings, notes)
    table = pd.DataFrame(records).join(surveys.of_gears, on="outing")
    if (table["samples"] == 1).any():
        notes.append("A rate from one sample, or from one total of effort, has no interval.")
    table = table.sort_values([*PLACE, "species", "gear", "outing"], ignore_index=True)
    return Estimates(table[COLUMNS], warnings, notes)


def _units(rows: pd.DataFrame, effort_per: str | None, warnings: list[str]) -> tuple[pd.DataFrame, list[str]]:
    """Return the rows, and the columns that tell one spending of effort from another."""
    survey = ["outing", "survey", "sample", "run"]
    day = [*survey, "day"]
    if effort_per is None:
        named_nets = (rows["sample"] != "").any()
        kind = [*day, "species", "stage", "pass"]
        tallies = rows["length_mm"].isna().all() and (rows["count"] > 1).any()
        if tallies and not named_nets and rows.duplicated(kind).mean() > 0.2:
            raise InputError(
                "A species has several counts on one day, and no column names the net or haul. If each row "
                "is one, use -p effort_per row. If the effort is a total, use -p effort_per day or "
                "-p effort_per survey."
            )
        spread = rows.groupby(survey)[["day", "effort"]].nunique().query("day > 1 and effort > 0")
        effort_per = "day"
        if len(spread) and (spread["effort"] == 1).mean() > 0.7:
            if named_nets:
                warnings.append(
                    "A sample has fish on several days, and its effort was counted for each day. If that is "
                    "its total, use -p effort_per survey."
                )
            elif rows["effort"].nunique() == 1 and rows["pass"].isna().all():
                raise InputError(
                    "Every row has the same effort, over several days. If that is each day's, use "
                    "-p effort_per day. If it is the whole survey's, use -p effort_per survey."
                )
            else:
                effort_per = "survey"
                warnings.append(
                    "Effort is the same on every day of a survey, so it was taken as that survey's total. If "
                    "it is each day's, use -p effort_per day."
                )
    choice("effort_per", effort_per, ["survey", "day", "row"])
    if effort_per == "row":
        nth = rows.groupby([*day, "effort", "species", "stage", "pass"], dropna=False).cumcount()
        # The measured fish of one net repeat its effort.
        return rows.assign(nth=nth.where(rows["length_mm"].isna(), 0)), [*day, "effort", "nth"]
    return rows, day if effort_per == "day" else survey
