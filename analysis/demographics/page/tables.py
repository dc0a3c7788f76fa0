"""The tables of the demographics chapter, and the names that its waters go by."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from analysis import estimators
from analysis.demographics import idaho
from analysis.demographics.sheet import KEYS
from analysis.demographics.survey import Survey
from analysis.demographics.water import SurveyedWater
from analysis.errors import InputError

MOST_PANELS = 12
CORRECTIONS = {"none": "s_uncorrected", "gill net": "s_gill_net", "marks": "s_marks"}
FREQUENCIES = {"none": "caught", "gill net": "corrected_for_net", "marks": "corrected_by_marks"}


def several_species(survey: Survey) -> bool:
    return len({water.species for water in survey.waters}) > 1


def labels(survey: Survey, form: str = "{}, {}") -> dict[SurveyedWater, str]:
    form = form if several_species(survey) else "{}"
    return {water: form.format(water.waterbody, water.species) for water in survey.waters}


def sample(water: SurveyedWater) -> dict[str, float]:
    fish = water.fish
    measured = {"n": water.n, "mean_length_mm": fish["length_mm"].mean(), "aged": fish["age"].count()}
    return measured | {"netted": fish["mesh_mm"].count(), "recaptured": fish["recaptured"].sum()}


def size_columns(thresholds_mm: list[float]) -> dict[str, tuple[str, str]]:
    return {f"share_from_{mm:.10g}_mm": (f"≥ {mm:g} mm", ".0%") for mm in np.unique(thresholds_mm)[1:]}


def size_and_condition(water: SurveyedWater, thresholds_mm: list[float]) -> pd.DataFrame:
    """Return what a catch shows without a model. A measure that was not taken is left blank."""
    row, sizes = water.weight_length.as_dict() if water.weight_length else {}, size_columns(thresholds_mm)
    with suppress(InputError):
        row |= estimators.longevity(water.fish["age"]).as_dict()
    with suppress(InputError):
        shares = estimators.size_structure(water.fish["length_mm"], thresholds_mm).proportion
        row |= dict(zip(sizes, shares[1:], strict=True))
    return pd.DataFrame(
        [row], columns=["oldest_age", "mean_of_oldest_five", *sizes, "log10_a", "b", "fulton_k"]
    )


def corrections(mortality: pd.DataFrame) -> pd.DataFrame | None:
    """Return survival before and after each correction, in the waters that have one."""
    table = mortality.pivot(index=KEYS, columns="correction", values="s").reindex(columns=list(CORRECTIONS))
    table = table.dropna(subset=["gill net", "marks"], how="all").rename(columns=CORRECTIONS)
    return table.reset_index() if len(table) else None


def growth(water: SurveyedWater) -> list[dict[str, Any]]:
    return [
        {"fit": name} | {at: getattr(fit, at) for at in fit.as_dict()} for name, fit in water.growth.items()
    ]


def selectivity_models(survey: Survey) -> pd.DataFrame | None:
    rows = [
        {"species": species, "model": model, "deviance": deviance, "chosen": model == fit.model}
        for species, fit in survey.selectivity.items()
        for model, deviance in fit.compared.items()
    ]
    return pd.DataFrame(rows) if rows else None


def abundance(rates: pd.DataFrame) -> pd.DataFrame | None:
    table = rates.filter(regex="waterbody|species|abundance|area|density").dropna(subset="abundance")
    return table if len(table) else None


def recovery(rates: pd.DataFrame, truth: pd.DataFrame | None) -> pd.DataFrame | None:
    """Return each estimate beside the truth that the survey was simulated from."""
    if truth is None:
        return None
    rates, columns = rates.set_index("waterbody"), ["estimate", "low", "high"]
    parts = {
        rate: rates[[rate, f"{rate}_low", f"{rate}_high"]].set_axis(columns, axis=1).assign(truth=truth[rate])
        for rate in ("linf", "k", "s")
    }
    table = pd.concat(parts, names=["rate"]).dropna().reset_index()
    return table.assign(covered=table["truth"].between(table["low"], table["high"]))


def published() -> pd.DataFrame:
    """Return the paper's rates for each water, with our refit of its growth."""
    refit = idaho.refitted_growth()[["linf", "k", "t0"]].add_prefix("refitted_")
    waters = idaho.rates().join(refit).reset_index()
    return waters.assign(density_per_ha=waters["abundance"] / waters["area_ha"])


def published_groups() -> pd.DataFrame:
    rows = [
        {"group": name, "rows": len(curves), "linf": curves["linf"].mean(), "k": curves["k"].mean()}
        for name, curves in idaho.growth_groups().items()
    ]
    by_habitat = idaho.rates().groupby("habitat")[["s", "rcd"]].mean()
    return pd.DataFrame(rows).join(by_habitat.set_axis(by_habitat.index + "s"), on="group")


def headline(rates: pd.DataFrame) -> dict[str, float]:
    known = {rate: rates[rate].dropna() for rate in ("linf", "k", "z", "s", "rcd")}
    medians = {f"median_{rate}": v.median() if len(v) else np.nan for rate, v in known.items()}
    return {"waters": rates["waterbody"].nunique(), "fish": rates["n"].sum()} | medians
