"""The chapter's experiments, for one set of parameters."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.catch_release import sensitivity
from analysis.catch_release.model import Model, Simulation, simulate
from analysis.catch_release.parameters import MAX_EFFORT, MAX_YEARS, Form, Parameters, Rates
from analysis.catch_release.stability import Equilibrium, equilibrium
from analysis.errors import InputError
from analysis.estimators.curves import Array
from analysis.ledger import published

_SCAN = np.append(0, np.geomspace(0.1, MAX_EFFORT, 120))


class Study:
    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        self.rates = parameters.model_dump(include=set(Rates.model_fields))
        self.ages = np.arange(parameters.ages)
        self.trophy = self.ages >= (parameters.trophy_age or max(1, parameters.ages - 2))
        self.adult = np.cumsum(parameters.maturity) > 0
        limits = published.table("catch_release", "table_3").set_index("variable")["high"]
        self.efforts = np.linspace(0, max(limits["effort"], np.ceil(parameters.effort / 100) * 100), 81)
        self.hooking = np.linspace(0, max(limits["hooking_mortality"], parameters.hooking_mortality), 57)
        self.unfished = self.run(0).mean_by_age.to_numpy()[0]
        if self.unfished[self.trophy].sum() < 1e-200:
            raise InputError(
                "No fish reaches trophy age even without angling, so there is nothing to compare. "
                "Either too few survive (check natural_mortality, trophy_age and ricker_a), none spawns "
                "(check maturity and initial_density), or eggs crowd out every fry (check ricker_b and the "
                "fecundity)."
            )

    def run(
        self, effort: ArrayLike, hooking_mortality: ArrayLike | None = None, **changes: Any
    ) -> Simulation:
        """Simulate with this study's parameters, apart from those given."""
        p = self.parameters
        settings: dict[str, Any] = (
            self.rates | {"form": p.form, "years": p.years, "burn_in": p.burn_in} | changes
        )
        return simulate(
            effort, p.hooking_mortality if hooking_mortality is None else hooking_mortality, **settings
        )

    def trophies(
        self, effort: ArrayLike, hooking_mortality: ArrayLike | None = None, **changes: Any
    ) -> Array:
        return (
            self.run(effort, hooking_mortality, **changes).mean_by_age.to_numpy()[:, self.trophy].sum(axis=1)
        )

    def trophy_share(
        self, effort: ArrayLike, hooking_mortality: ArrayLike | None = None, **changes: Any
    ) -> Array:
        return self.trophies(effort, hooking_mortality, **changes) / self.trophies(0, **changes)

    def fixed_point(self, effort: ArrayLike, form: Form | None = None) -> Equilibrium:
        p = self.parameters
        return equilibrium(effort, p.hooking_mortality, form=form or p.form, **self.rates)

    def effort_keeping(self, share: float, **changes: Any) -> float:
        """Return the effort at which trophy fish first fall to a share of their unfished number."""
        return _first_effort(lambda efforts: self.trophy_share(efforts, **changes) <= share)

    def calming_effort(self, form: Form | None = None) -> float:
        """Return the least effort at which the fixed point is stable."""
        return _first_effort(lambda efforts: self.fixed_point(efforts, form).modulus < 1)

    def persists(self, effort: float) -> bool:
        return bool(self.fixed_point(effort).density_by_age.to_numpy().any())

    @cached_property
    def long_run_share(self) -> float:
        """This run's share of trophy fish again, long after the start and over many swings."""
        with np.errstate(invalid="ignore"):
            return self.trophy_share(self.parameters.effort, years=MAX_YEARS, burn_in=MAX_YEARS // 2)[0]

    @cached_property
    def density_by_age(self) -> pd.DataFrame:
        fished = self.run(self.parameters.effort)
        frame = pd.DataFrame({"age": self.ages, "mean_density": fished.mean_by_age.to_numpy()[0]})
        return frame.assign(
            unfished_density=self.unfished,
            share_of_unfished=frame["mean_density"] / self.unfished,
            captures_per_fish=np.multiply(self.parameters.catchability, self.parameters.effort),
            catch_per_ha=fished.catch_by_age.to_numpy()[0],
        )

    @cached_property
    def rates_by_age(self) -> pd.DataFrame:
        by_age = {name: value for name, value in self.rates.items() if isinstance(value, tuple)}
        return pd.DataFrame({"age": self.ages} | by_age)

    @cached_property
    def unfished_years(self) -> pd.DataFrame:
        density = self.run(0).trajectory()[0]
        eggs_by_age = Model.of(0, 0, self.parameters.form, self.rates).eggs[:, 0]
        groups = {
            "juveniles": density[:, ~self.adult].sum(axis=1),
            "adults": density[:, self.adult].sum(axis=1),
        }
        totals = {"total": density.sum(axis=1), "eggs": density @ eggs_by_age}
        return pd.DataFrame({"year": range(len(density))} | groups | totals)

    @cached_property
    def by_effort(self) -> pd.DataFrame:
        return self._ages_across("effort", self.efforts, self.run(self.efforts))

    @cached_property
    def by_hooking_mortality(self) -> pd.DataFrame:
        return self._ages_across(
            "hooking_mortality", self.hooking, self.run(self.parameters.effort, self.hooking)
        )

    def _ages_across(self, name: str, values: Array, simulation: Simulation) -> pd.DataFrame:
        density = simulation.mean_by_age.to_numpy()
        # Catch per hour is catchability times density, which stays defined at an effort of 0.
        hourly = density * self.parameters.catchability
        return pd.DataFrame(
            {name: values}
            | {f"age_{age}": density[:, age] for age in self.ages}
            | {"total": density.sum(axis=1), "trophy": density[:, self.trophy].sum(axis=1)}
            | {
                "catch_per_hour": hourly.sum(axis=1),
                "trophy_catch_per_hour": hourly[:, self.trophy].sum(axis=1),
            }
        )

    @cached_property
    def sensitivities(self) -> pd.DataFrame:
        return sensitivity.local(self.rates, self.parameters.years, self.parameters.burn_in)

    @cached_property
    def wide_ranges(self) -> pd.DataFrame:
        parts = []
        for rate, line, values, changes in sensitivity.wide_ranges(self.rates):
            density = self.run(0, **changes).mean_by_age.to_numpy()
            outcome = {"total": density.sum(axis=1), "trophy": density[:, self.trophy].sum(axis=1)}
            parts.append(pd.DataFrame({"rate": rate, "ages": line, "value": values} | outcome))
        return pd.concat(parts, ignore_index=True)

    @cached_property
    def forms(self) -> pd.DataFrame:
        effort = self.parameters.effort
        rows = [
            {
                "form": form,
                "trophy_share": self.trophy_share(effort, form=form)[0],
                "total_share": self.run(effort, form=form).mean_by_age.to_numpy().sum() / self.unfished.sum(),
                "effort_halving": self.effort_keeping(0.5, form=form),
                # An exponential only underflows to 0; it never gets there.
                "effort_eliminating": np.nan if form == "independent" else self.effort_keeping(0, form=form),
                "effort_calming": self.calming_effort(form),
            }
            for form in get_args(Form)
        ]
        return pd.DataFrame(rows)

    @cached_property
    def trophy_map(self) -> pd.DataFrame:
        top = max(self.gear["high"].max(), self.parameters.hooking_mortality)
        effort, hooking = np.meshgrid(self.efforts, np.linspace(0, top, 91))
        grid = {"effort": effort.ravel(), "hooking_mortality": hooking.ravel()}
        return pd.DataFrame(grid | {"trophy_density": self.trophies(effort, hooking)})

    @cached_property
    def gear(self) -> pd.DataFrame:
        gear = published.table("catch_release", "gear")
        rates = gear["hooking_mortality"]
        limits = [
            self.effort_keeping(self.parameters.trophy_target, hooking_mortality=rate) for rate in rates
        ]
        return gear.assign(trophy_share=self.trophy_share(self.parameters.effort, rates), effort_limit=limits)

    @cached_property
    def effort_limits(self) -> pd.DataFrame:
        """The effort limit with this run's natural mortality, and with each published set in its place."""
        own = np.array(self.parameters.natural_mortality)
        table = published.table("catch_release", "table_2").set_index("source")
        # The table's last column stands for all older ages.
        by_source = table.to_numpy()[:, np.minimum(self.ages, table.shape[1] - 1)]
        rows = []
        for source, rates in zip(["This run", *table.index], [own, *by_source], strict=True):
            mortality = np.where(np.isnan(rates), own, rates)
            unfished = self.trophies(0, natural_mortality=mortality)[0]
            target = self.parameters.trophy_target
            limit = self.effort_keeping(target, natural_mortality=mortality) if unfished else np.nan
            rows.append({"source": source, "unfished_trophies": unfished, "effort_limit": limit})
        return pd.DataFrame(rows)

    @cached_property
    def headline(self) -> dict[str, float]:
        by_age = self.density_by_age
        total, trophies = by_age["mean_density"].sum(), by_age["mean_density"][self.trophy].sum()
        return {
            "total_density": total,
            "total_share_of_unfished": total / self.unfished.sum(),
            "trophy_density": trophies,
            "trophy_share_of_unfished": trophies / self.unfished[self.trophy].sum(),
            "catch_per_hour": by_age["mean_density"] @ self.parameters.catchability,
            "effort_halving_trophies": self.effort_keeping(0.5),
            "effort_limit": self.effort_limits["effort_limit"][0],
        }


def _first_effort(reached: Callable[[Array], ArrayLike]) -> float:
    """Return the least effort at which a condition holds, or NaN. It need not hold at all higher efforts."""
    efforts = _SCAN
    for _ in range(4):
        hits = np.flatnonzero(reached(efforts))
        if not hits.size or hits[0] == 0:
            return float(efforts[0]) if hits.size else np.nan
        efforts = np.linspace(efforts[hits[0] - 1], efforts[hits[0]], 50)
    return float(efforts[-1])
