"""The age-structured model, for a whole grid of fisheries at once."""

from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.catch_release.parameters import BY_AGE, Fishery, Form, Rates
from analysis.errors import InputError, suggest
from analysis.estimators.curves import Array, ricker
from analysis.parameters.arguments import as_array

MAX_CELLS = 50_000_000
"""The most scenarios times ages in one call, which keeps it to a few gigabytes."""
_BLOCK = 12_500
_PAPER = Fishery()


@dataclass(frozen=True)
class Model:
    """Every rate of every scenario. Arrays by age are ages x scenarios; the rest have one value for each."""

    survival: Array
    captures: Array
    eggs: Array
    initial_density: Array
    ricker_a: Array
    ricker_b: Array
    scenarios: pd.Index

    @classmethod
    def of(
        cls, effort: ArrayLike, hooking_mortality: ArrayLike, form: Form, rates: dict[str, Any]
    ) -> "Model":
        if form not in get_args(Form):
            raise InputError(f'There is no form "{form}". {suggest(form, get_args(Form))}')
        fields = Rates.model_fields
        for name in rates.keys() - fields.keys():
            raise InputError(f'The model has no rate "{name}". {suggest(name, fields)}')
        given = {"effort": effort, "hooking_mortality": hooking_mortality}
        values = {name: as_array(name, Fishery.model_fields[name], value) for name, value in given.items()}
        values |= {
            name: as_array(name, field, rates.get(name, field.default)) for name, field in fields.items()
        }
        varied = [name for name, value in values.items() if name not in BY_AGE and value.size > 1]
        flat, (ages, size) = _flattened(values)
        captures = flat["catchability"] * flat["effort"]
        survival = _survival(flat["natural_mortality"], captures * flat["hooking_mortality"], form)
        spawning = flat["maturity"] * flat["female_share"]
        eggs = spawning * flat["fecundity_coefficient"] * flat["length_mm"] ** flat["fecundity_exponent"]
        return cls(
            survival=np.broadcast_to(survival, (ages, size)),
            captures=np.broadcast_to(captures, (ages, size)),
            eggs=np.broadcast_to(eggs, (ages, size)),
            initial_density=np.broadcast_to(flat["initial_density"], (ages, size)),
            ricker_a=np.broadcast_to(flat["ricker_a"], size),
            ricker_b=np.broadcast_to(flat["ricker_b"], size),
            scenarios=_labels({name: flat[name] for name in varied}, size),
        )

    def step(self, density: Array, block: slice = slice(None)) -> Array:
        """Return next autumn's fish: this autumn's eggs become age 0, and survivors grow a year older."""
        following = np.empty(density.shape)
        eggs = np.einsum("as,as->s", density, self.eggs[:, block])
        following[0] = ricker(eggs, self.ricker_a[block], self.ricker_b[block])
        np.multiply(density[:-1], self.survival[:-1, block], out=following[1:])
        return following

    def by_age(self, values: Array) -> pd.DataFrame:
        return pd.DataFrame(values.T, self.scenarios, pd.RangeIndex(len(values), name="age"))


def _labels(varied: dict[str, Array], size: int) -> pd.Index:
    if not varied:
        return pd.RangeIndex(size, name="scenario")
    # The same index as `MultiIndex.from_arrays`, which would add a quarter to the time of a large call.
    levels, codes = zip(*(np.unique(value, return_inverse=True) for value in varied.values()), strict=True)
    index = pd.MultiIndex(levels, codes, names=list(varied), verify_integrity=False)
    return index if len(varied) > 1 else index.get_level_values(0)


def _flattened(values: dict[str, Array]) -> tuple[dict[str, Array], tuple[int, int]]:
    """Lay the scenarios along the last axis, and count ages and scenarios. What they share is not copied."""
    padded = {name: value if name in BY_AGE else value[..., None] for name, value in values.items()}
    try:
        *grid, ages = np.broadcast_shapes(*(value.shape for value in padded.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {value.shape}" for name, value in values.items() if value.size > 1)
        raise InputError(
            f"These shapes do not fit together: {shapes}. Each rate by age needs the same ages on its last "
            "axis. For a grid, give one argument as a column, such as effort[:, None]."
        ) from None
    size = int(np.prod(grid, dtype=float))
    if not 0 < size * ages <= MAX_CELLS:
        raise InputError(f"One call takes from 1 to {MAX_CELLS // ages:,} scenarios, not {size:,}.")
    flat = {}
    for name, value in padded.items():
        width = value.shape[-1] if value.ndim else 1
        spread = np.broadcast_to(value, (*grid, width)) if value.size > width else value
        rows = np.ascontiguousarray(spread.reshape(-1, width).T)
        flat[name] = rows if name in BY_AGE else rows[0]
    return flat, (ages, size)


def _survival(natural_mortality: Array, risk: Array, form: Form) -> Array:
    """`risk` is captures a year times hooking mortality, which only the independent form lets exceed 1."""
    if form == "journal":
        return (1 - natural_mortality) * np.maximum(1 - risk, 0)
    if form == "additive":
        return np.maximum(1 - natural_mortality - risk, 0)
    return (1 - natural_mortality) * np.exp(-risk)


@dataclass(frozen=True)
class Simulation:
    """The outcome of `simulate`, with one row for each scenario.

    Attributes
    ----------
    mean_by_age
        Mean fish per hectare after the burn-in: scenarios by ages.
    catch_by_age
        Mean captures per hectare a year, counting a fish each time that it is caught.
    """

    mean_by_age: pd.DataFrame
    catch_by_age: pd.DataFrame
    _model: Model
    _years: int

    def trajectory(self) -> Array:
        """Return fish per hectare in every year from 0: an array of scenarios x years x ages."""
        if self.mean_by_age.size * self._years > 4 * MAX_CELLS:
            raise InputError(
                "Every year of so many scenarios would not fit in memory. Simulate fewer at once."
            )
        densities = [self._model.initial_density]
        for _ in range(self._years):
            densities.append(self._model.step(densities[-1]))
        return np.transpose(densities, (2, 0, 1))


def simulate(
    effort: ArrayLike = _PAPER.effort,
    hooking_mortality: ArrayLike = _PAPER.hooking_mortality,
    *,
    form: Form = _PAPER.form,
    years: int = _PAPER.years,
    burn_in: int = _PAPER.burn_in,
    **rates: Any,
) -> Simulation:
    """Project a trout population under catch and release (Risley and Zydlewski 2010).

    Parameters
    ----------
    effort
        Angler-hours per hectare a year.
    hooking_mortality
        The chance that a fish dies after one capture, as a proportion.
    form
        "journal", "additive" or "independent": how repeated captures and natural deaths combine.
    years, burn_in
        Means are taken over years `burn_in` + 1 to `years`.
    **rates
        Any of the chapter's biological parameters, such as `natural_mortality` or `ricker_a`. Those left
        out keep the paper's values. A rate by age has the ages on its last axis.

    Returns
    -------
    Simulation
        `mean_by_age` (fish per hectare) and `catch_by_age` are tables of scenarios by ages.

    Notes
    -----
    Numeric arguments broadcast, so `effort[:, None]` against a list of hooking mortalities is a grid.
    Its scenarios are the rows of the result, with the last axis changing fastest.
    """
    span = Fishery.checked({"years": years, "burn_in": burn_in}, "simulate")
    model = Model.of(effort, hooking_mortality, form, rates)
    total = np.zeros(model.survival.shape)
    # A block small enough to stay in the processor's cache is about twice as fast as all scenarios at once.
    for start in range(0, len(model.scenarios), _BLOCK):
        block = slice(start, start + _BLOCK)
        density, running = model.initial_density[:, block], total[:, block]
        for year in range(1, span.years + 1):
            density = model.step(density, block)
            if year > span.burn_in:
                running += density
    mean = total / (span.years - span.burn_in)
    return Simulation(model.by_age(mean), model.by_age(mean * model.captures), model, span.years)
