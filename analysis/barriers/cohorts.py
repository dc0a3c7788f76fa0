"""The cohort model: what nets and anglers should catch from the fish that were stocked."""

from typing import NamedTuple

import numpy as np

from analysis.barriers.parameters import TrapEquation
from analysis.barriers.records import AGES, Lake
from analysis.estimators.curves import Array

GEARS = ("trap", "creel")


class Catches(NamedTuple):
    """Expected catches by year, and the state of the lake that gives them."""

    expected: Array  # years x (four ages in the nets, then the creel, which is not aged)
    at_risk: Array  # years x ages: fish alive, averaged through the year
    f_trap: Array
    f_creel: Array


class CohortModel:
    """The paper's survival and catch equations for one lake, evaluated for all years at once.

    The model is driven by ``log_rates``, 2 x years: the log of availability times effort, for the nets
    and then for anglers. Any axes before these two are separate scenarios.
    """

    def __init__(self, lake: Lake, natural_mortality: float, trap_equation: TrapEquation) -> None:
        self.lake = lake
        self.natural_mortality, self.trap_equation = natural_mortality, trap_equation
        self.mortality_in_exponent = natural_mortality if trap_equation == "baranov" else 0.0
        self.unfished = lake.cohorts * np.exp(-natural_mortality * AGES)
        years = np.arange(len(lake.after))
        years_ago = years[:, None, None] - years
        # fished_in[t, a, s]: the fish of age a in year t were old enough to be kept in the earlier year s.
        self.fished_in = ((years_ago > 0) & (years_ago < AGES[:, None])).astype(float)
        efforts = np.array([lake.trap_nights, lake.trips])
        self.log_efforts = np.log(np.where(efforts > 0, efforts, 1))
        self.lethal_share = np.where(lake.trips > 0, lake.kept_share, 0)

    def _rates(self, log_rates: Array) -> tuple[Array, Array, Array]:
        # Beyond these limits a gear catches nothing or everything, and an optimiser's trial would overflow.
        rates = np.exp(log_rates.clip(-40, 10))
        f_trap, f_creel = rates[..., 0, :, None], (rates[..., 1, :] * self.lethal_share)[..., None]
        both = f_trap + f_creel
        return (
            f_trap,
            f_creel,
            f_trap / (both + self.natural_mortality) * -np.expm1(-both - self.mortality_in_exponent),
        )

    def netted_share(self, log_rates: Array) -> Array:
        """Return the share of a year class that the nets catch in each year."""
        return self._rates(log_rates)[2][..., 0]

    def catches(self, log_rates: Array) -> Catches:
        """Return the expected catches. Those of the nets mean nothing in a year without netting."""
        f_trap, f_creel, netted = self._rates(log_rates)
        abundance = self.unfished * np.exp(-np.einsum("tas,...s->...ta", self.fished_in, f_creel[..., 0]))
        z = f_creel + self.natural_mortality
        at_risk = abundance * -np.expm1(-z) / z
        creel = f_creel * at_risk.sum(axis=-1, keepdims=True)
        return Catches(np.concatenate([abundance * netted, creel], axis=-1), at_risk, f_trap, f_creel)

    def slopes(self, catches: Catches) -> Array:
        """Differentiate the expected catches by the log rates, which adds two axes: gear and year."""
        expected, at_risk, f_trap, f_creel = catches
        trap, creel = expected[..., :-1], expected[..., -1:]
        z = f_creel + self.natural_mortality
        net_saturation = _reciprocal_expm1(f_trap + f_creel + self.mortality_in_exponent) - 1 / (f_trap + z)
        creel_saturation = _reciprocal_expm1(z) - 1 / z
        slopes = np.zeros((*expected.shape, len(GEARS), len(self.unfished)))

        # Fish kept in an earlier year are not there to be caught.
        harvest = -self.fished_in * f_creel[..., None, None, :, 0]
        slopes[..., :-1, 1, :] = trap[..., None] * harvest
        slopes[..., -1:, 1, :] = (f_creel * at_risk)[..., None, :] @ harvest

        same_year = np.einsum("...tcgt->...tcg", slopes)  # a view, so writing to it fills `slopes`
        same_year[..., :-1, 0] = trap * (1 + f_trap * net_saturation)
        same_year[..., :-1, 1] = trap * f_creel * net_saturation
        same_year[..., -1:, 1] = creel * (1 + f_creel * creel_saturation)
        return slopes


def _reciprocal_expm1(x: Array) -> Array:
    return np.exp(-x) / -np.expm1(-x)
