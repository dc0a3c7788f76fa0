"""The tables of the catch-and-release chapter."""

from typing import Any, get_args

import numpy as np
import pandas as pd

from analysis.catch_release.model import Model, Simulation, simulate
from analysis.catch_release.parameters import Form, Parameters
from analysis.catch_release.stability import equilibrium
from analysis.catch_release.trophies import effort_limit, first_effort, trophies, trophy_share
from analysis.estimators.curves import Array
from analysis.ledger import published


def rates_by_age(p: Parameters) -> pd.DataFrame:
    by_age = {name: value for name, value in p.rates.items() if isinstance(value, tuple)}
    return pd.DataFrame({"age": range(p.ages)} | by_age)


def by_year(p: Parameters, unfished: Simulation) -> pd.DataFrame:
    density, adult = unfished.trajectory()[0], np.cumsum(p.maturity) > 0
    groups = {"juveniles": density[:, ~adult].sum(axis=1), "adults": density[:, adult].sum(axis=1)}
    totals = {"total": density.sum(axis=1), "eggs": density @ Model.of(0, 0, p.form, p.rates).eggs[:, 0]}
    return pd.DataFrame({"year": range(len(density))} | groups | totals)


def by_age(p: Parameters, fished: Simulation, unfished: Simulation) -> pd.DataFrame:
    columns = {"mean_density": fished.mean_by_age.iloc[0], "unfished_density": unfished.mean_by_age.iloc[0]}
    return (
        pd.DataFrame(columns)
        .reset_index()
        .assign(
            share_of_unfished=columns["mean_density"] / columns["unfished_density"],
            captures_per_fish=np.multiply(p.catchability, p.effort),
            catch_per_ha=fished.catch_by_age.iloc[0],
        )
    )


def by_scenario(p: Parameters, fisheries: Simulation) -> pd.DataFrame:
    density = fisheries.mean_by_age
    # Catch per hour is catchability times density, which stays defined at an effort of 0.
    hourly = density * np.array(p.catchability)
    return (
        density.add_prefix("age_")
        .assign(
            total=density.sum(axis=1),
            trophy=density.loc[:, p.first_trophy_age :].sum(axis=1),
            catch_per_hour=hourly.sum(axis=1),
            trophy_catch_per_hour=hourly.loc[:, p.first_trophy_age :].sum(axis=1),
        )
        .reset_index()
    )


def forms(p: Parameters, halving: dict[str, float]) -> pd.DataFrame:
    def row(form: Form) -> dict[str, float | str]:
        model: dict[str, Any] = p.model | {"form": form}
        risk = p.hooking_mortality
        total = simulate([p.effort, 0], risk, **model).mean_by_age.to_numpy().sum(axis=1)
        return {
            "form": form,
            "trophy_share": trophy_share(p.effort, risk, trophy_age=p.trophy_age, **model)[0],
            "total_share": total[0] / total[1],
            "effort_halving": halving[form],
            # An exponential only underflows to 0; it never gets there.
            "effort_eliminating": (
                np.nan if form == "independent" else effort_limit(0, risk, trophy_age=p.trophy_age, **model)
            ),
            "effort_calming": first_effort(
                lambda at: equilibrium(at, risk, form=form, **p.rates).modulus < 1
            ),
        }

    return pd.DataFrame(map(row, get_args(Form)))


def gear(p: Parameters) -> pd.DataFrame:
    table, model = published.table("catch_release", "gear"), p.model | {"trophy_age": p.trophy_age}
    return table.assign(
        trophy_share=trophy_share(p.effort, table["hooking_mortality"], **model),
        effort_limit=[effort_limit(p.trophy_target, risk, **model) for risk in table["hooking_mortality"]],
    )


def trophy_map(p: Parameters, efforts: Array, highest_risk: float) -> pd.DataFrame:
    grid = simulate(efforts, np.linspace(0, max(highest_risk, p.hooking_mortality), 91)[:, None], **p.model)
    return grid.mean_by_age.index.to_frame(index=False).assign(trophy_density=trophies(grid, p.trophy_age))


def effort_limits(p: Parameters, own_limit: float) -> pd.DataFrame:
    """Return this run's effort limit, and the limit with each published set of natural mortalities."""
    table = published.table("catch_release", "table_2").set_index("source")
    # The table's last column stands for all older ages.
    by_source = table.to_numpy()[:, np.minimum(range(p.ages), table.shape[1] - 1)]
    rows = [("This run", trophies(simulate(0, **p.model), p.trophy_age)[0], own_limit)]
    for source, rates in zip(table.index, by_source, strict=True):
        model = p.model
        model["natural_mortality"] = np.where(np.isnan(rates), p.natural_mortality, rates)
        unfished, limit = trophies(simulate(0, **model), p.trophy_age)[0], np.nan
        if unfished > 1e-200:
            limit = effort_limit(p.trophy_target, p.hooking_mortality, trophy_age=p.trophy_age, **model)
        rows.append((source, unfished, limit))
    return pd.DataFrame(rows, columns=["source", "unfished_trophies", "effort_limit"])


def headline(p: Parameters, ages: pd.DataFrame, halving: float, limit: float) -> dict[str, float]:
    total, trophy = ages.sum(), ages[p.first_trophy_age :].sum()
    return {
        "total_density": total["mean_density"],
        "total_share_of_unfished": total["mean_density"] / total["unfished_density"],
        "trophy_density": trophy["mean_density"],
        "trophy_share_of_unfished": trophy["mean_density"] / trophy["unfished_density"],
        "catch_per_hour": ages["mean_density"] @ p.catchability,
        "effort_halving_trophies": halving,
        "effort_limit": limit,
    }
