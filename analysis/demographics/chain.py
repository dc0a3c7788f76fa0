"""The chain of estimators from one water's fish to its rates, and the resampling that repeats it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.demographics.parameters import Parameters
from analysis.demographics.water import SurveyedWater
from analysis.errors import InputError
from analysis.estimators.abundance import MarkRecapture, mark_recapture
from analysis.estimators.curves import Array
from analysis.estimators.growth import GRID_POINTS, NAMES, Growth, fit_growth, solve_growth, weighted_growth
from analysis.estimators.key import AgedFish, age_length_key, bin_start
from analysis.estimators.mortality import catch_curve, chapman_robson, chapman_robson_z, peak_plus_one
from analysis.estimators.results import Result, batches, listed, percentile_interval, tally
from analysis.estimators.sample import fit_weight_length
from analysis.estimators.selectivity import LEAST_SELECTIVITY, GillNet

FEWEST_AGED = 10
FEWEST_RECRUITED = 5

Estimate = TypeVar("Estimate", bound=Result)


@dataclass(frozen=True)
class Catch:
    """Fish by length bin as caught, and as corrected for the gear. A resampled one has a row a resample."""

    caught: Array
    corrected: Array


class Chain:
    """Takes one water's fish to its rates. A step that lacks data leaves a note, and the rest go on."""

    def __init__(self, fish: pd.DataFrame, settings: Parameters, rng: np.random.Generator) -> None:
        self.measured, self.settings, self.rng = fish.dropna(subset="length_mm"), settings, rng
        self.fish = fish = fish[fish["length_mm"] >= settings.minimum_length_mm]
        self.short_ages = self.measured["age"][
            self.measured["length_mm"] < settings.minimum_length_mm
        ].dropna()
        self.notes: list[str] = []
        if len(years := np.unique(fish["date"].dt.year.dropna())) > 1:
            self.notes.append(f"Fish from {len(years)} years ({listed(years)}) were pooled.")
        self.starts, self.bin = np.unique(
            bin_start(fish["length_mm"], settings.bin_width_mm), return_inverse=True
        )
        caught = self._count(True)
        self.catches = {"none": Catch(caught, caught)}
        self.correction = "none"
        self.selectivity: Callable[[ArrayLike], Array] | None = None
        self.marked: MarkRecapture | None = None
        self.resampled_selectivity = np.empty(0)

    def _count(self, chosen: ArrayLike) -> Array:
        return tally(self.bin, len(self.starts), chosen)[0]

    def _attempt(self, estimate: Callable[..., Estimate], *arguments: object) -> Estimate | None:
        try:
            return estimate(*arguments)
        except InputError as error:
            self.notes.append(str(error))
            return None

    def correct_for_net(self, net: GillNet, resampled: GillNet) -> None:
        netted = self._count(self.fish["mesh_mm"].notna())
        if not netted.any():
            return
        middles = self.starts + self.settings.bin_width_mm / 2
        self.catches["gill net"] = Catch(netted, netted / net(middles).clip(LEAST_SELECTIVITY))
        self.resampled_selectivity = resampled(middles).clip(LEAST_SELECTIVITY)
        if netted.sum() >= len(self.fish) / 2:
            self.correction, self.selectivity = "gill net", net
        if netted.sum() < len(self.fish):
            self.notes.append(
                f"The gill-net correction rests on {netted.sum():,.0f} of the {len(self.fish):,} fish. "
                "The others have no mesh size."
            )

    def correct_by_marks(self, marked_mm: pd.Series) -> None:
        lengths, width = self.fish["length_mm"], self.settings.bin_width_mm
        self.marked = self._attempt(mark_recapture, marked_mm, lengths, self.fish["recaptured"], width)
        if self.marked:
            self.notes += self.marked.notes
            self.correction, self.selectivity = "marks", self.marked.efficiency_at_length
            caught = self.catches["none"].caught
            self.catches["marks"] = Catch(caught, caught / self.selectivity(self.starts))

    def water(self, waterbody: str, species: str, area_ha: float) -> SurveyedWater:
        fish, aged = self.fish, self._aged()
        mortality = pd.DataFrame(
            [self._mortality(aged, name) if aged else {} for name in self.catches],
            pd.Index(list(self.catches), name="correction"),
            ["n", "first_age", "z", "se_z", "rcd", "z_low", "z_high"],
            dtype=float,
        )
        growth = self._growth(aged) if aged else {}
        curve = growth.get("weighted" if self.settings.weighted_growth else "unweighted")
        self.notes += curve.notes if curve else ()
        self._growth_with_short_fish()
        draws = pd.DataFrame(np.nan, range(self.settings.replicates), [*NAMES, "z"])
        if aged:
            curves, z = self._resample(aged)
            z.loc[:, mortality["z"].isna()] = np.nan
            mortality[["z_low", "z_high"]] = percentile_interval(z).to_numpy()
            draws["z"] = z[self.correction]
            if curve and curve.finite_optimum:
                draws[NAMES] = curves
        males, females = ((fish["sex"] == sex).sum() for sex in "MF")
        weighed = fish[["length_mm", "weight_g"]].dropna().to_numpy()
        weights = self._attempt(fit_weight_length, *weighed.T) if len(weighed) else None
        self.notes += weights.notes if weights else ()
        return SurveyedWater(
            waterbody=waterbody,
            species=species,
            n=len(fish),
            minimum_length_mm=self.settings.minimum_length_mm,
            linf=curve.linf if curve else np.nan,
            k=curve.k if curve else np.nan,
            t0=curve.t0 if curve else np.nan,
            z=float(mortality.at[self.correction, "z"]),
            rcd=float(mortality.at[self.correction, "rcd"]),
            abundance=self.marked.total if self.marked else np.nan,
            se_abundance=self.marked.se_total if self.marked else np.nan,
            area_ha=area_ha,
            proportion_male=float(males / (males + females)) if males + females else np.nan,
            oldest_age=float(fish["age"].max()),
            selectivity=self.selectivity,
            weight_length=weights,
            draws=draws,
            notes=tuple(dict.fromkeys(self.notes)),
            correction=self.correction,
            fish=fish,
            length_frequency=pd.DataFrame(
                {name: catch.corrected for name, catch in self.catches.items()},
                pd.Index(self.starts, name="from_mm"),
            ),
            mortality=mortality,
            growth=growth,
            mark_recapture=self.marked,
        )

    def _aged(self) -> AgedFish | None:
        count = self.fish["age"].count()
        if count < FEWEST_AGED:
            found = "there is 1" if count == 1 else f"there are {count or 'none'}"
            self.notes.append(f"Growth and mortality need {FEWEST_AGED} aged fish, and {found}.")
            return None
        key = self._attempt(
            age_length_key, self.fish["age"], self.fish["length_mm"], self.settings.bin_width_mm
        )
        self.notes += key.notes if key else ()
        return key.aged if key else None

    def _mortality(self, aged: AgedFish, name: str) -> dict[str, float]:
        catch = self.catches[name]
        caught, corrected = aged.catch_at_age(np.array([catch.caught, catch.corrected]))
        ages, chosen = np.arange(len(caught)), self.settings.first_age
        first = int(peak_plus_one(corrected) if chosen is None else chosen)
        recruited, classes = caught[first:].sum(), np.count_nonzero(caught[first:])
        notes = self.notes if name == self.correction else []
        if recruited < FEWEST_RECRUITED or classes < 2:
            notes.append(
                f"Mortality needs {FEWEST_RECRUITED} fish and two ages from age {first} on, and there are "
                "too few. Set a lower first_age if younger fish are fully caught."
            )
            return {"n": catch.caught.sum()}
        if first < (youngest := ages[caught > 0][0]):
            notes.append(f"first_age is {first}, but the youngest age is {youngest}, so mortality is blank.")
            return {"n": catch.caught.sum()}
        if (self.short_ages >= first).any():
            notes.append(
                f"The minimum length cuts off fish of age {first} or more, which mortality uses, so Z may "
                "run low. Lower minimum_length_mm or raise first_age."
            )
        last = int(ages[caught > 0][-1])  # the checks above are stricter than the estimators' own
        fit = chapman_robson(ages, corrected, first, last, caught=caught)
        notes += fit.notes
        if classes < 3:
            notes.append(f"The RCD needs three ages from age {first} on, and there are two.")
        rcd = catch_curve(ages, corrected, first, last).rcd if classes >= 3 else np.nan
        return {"n": catch.caught.sum(), "first_age": first, "z": fit.z, "se_z": fit.se_z, "rcd": rcd}

    def _growth(self, aged: AgedFish) -> dict[str, Growth]:
        weights = {"unweighted": np.ones(len(aged.age)), "weighted": self._weights(aged, self.catches)}
        fits = {
            name: self._attempt(weighted_growth, aged.age, aged.length_mm, w) for name, w in weights.items()
        }
        return {name: fit for name, fit in fits.items() if fit}

    def _growth_with_short_fish(self) -> None:
        """Say what the minimum length did to growth, since `fit_growth` has no minimum."""
        if len(self.short_ages):
            outcome = "they give no curve"
            with suppress(InputError):
                fit = fit_growth(self.measured["age"], self.measured["length_mm"])
                outcome = f"L∞ is {fit.linf:.0f} mm and K is {fit.k:.2f}" if fit.finite_optimum else outcome
            self.notes.append(
                f"Growth leaves out {len(self.short_ages):,} aged fish under the minimum length. With all "
                f"the aged fish, unweighted, as in troutbook fit growth, {outcome}."
            )

    def _weights(self, aged: AgedFish, catches: dict[str, Catch]) -> Array:
        """Return how many fish in the water each aged fish stands for, up to a common factor."""
        return aged.stands_for(catches[self.correction].corrected)

    def _redraw(self, rows: slice) -> dict[str, Catch]:
        """Phase one: resample the fish that were measured, and the gear's selectivity with them."""
        size, catches = rows.stop - rows.start, {}

        def redrawn(counts: Array) -> Array:
            total = round(counts.sum())
            return self.rng.multinomial(total, counts / max(total, 1), size).astype(float)

        caught = redrawn(self.catches["none"].caught)
        catches["none"] = Catch(caught, caught)
        if "gill net" in self.catches:
            netted = redrawn(self.catches["gill net"].caught)
            catches["gill net"] = Catch(netted, netted / self.resampled_selectivity[rows])
        if self.marked:
            marks, group = self.marked, self.marked.efficiency_at_length.group(self.starts)
            # The number marked is fixed, so recaptures are drawn from it, apart from the other fish.
            again = self.rng.binomial(np.tile(marks.marked.astype(int), (size, 1)), marks.efficiency).clip(1)
            recaptured = self._count(self.fish["recaptured"])
            unmarked = redrawn(self.catches["none"].caught - recaptured)
            caught = unmarked + recaptured * (again / marks.recaptured)[:, group]
            catches["marks"] = Catch(caught, caught * (marks.marked / again)[:, group])
        return catches

    @np.errstate(divide="ignore", invalid="ignore")  # a resample may hold no recruited fish
    def _resample(self, aged: AgedFish) -> tuple[Array, pd.DataFrame]:
        """Return draws of growth, and of Z under each correction, from resampling in two phases."""
        ages, index = np.unique(aged.age, return_inverse=True)
        curves, done = [np.empty((0, 3))], 0
        z = {name: np.empty(self.settings.replicates) for name in self.catches}
        for size in batches(self.settings.replicates, max(len(index), len(self.starts), GRID_POINTS)):
            rows, done = slice(done, done + size), done + size
            catches, drawn = self._redraw(rows), aged.redraw(size, self.rng)
            for name, catch in catches.items():
                z[name][rows] = self._z(
                    *(aged.catch_at_age(c, drawn) for c in (catch.caught, catch.corrected))
                )
            if self.settings.weighted_growth:
                weight = self._weights(aged, catches)
            else:
                weight = (catches["none"].caught / self.catches["none"].caught)[:, aged.bin]
            if len(ages) >= 3:
                fish, total = (
                    tally(index[drawn], len(ages), w) for w in (weight, weight * aged.length_mm[drawn])
                )
                curves.append(solve_growth(ages, fish, total, aged.length_mm.max()))
        return np.concatenate(curves), pd.DataFrame(z)

    def _z(self, caught: Array, corrected: Array) -> Array:
        """Return Chapman-Robson's Z for each resample, whose peak is found afresh."""
        chosen = self.settings.first_age
        past = np.arange(caught.shape[1]) - (peak_plus_one(corrected)[:, None] if chosen is None else chosen)
        n = (caught * (past >= 0)).sum(axis=1)
        mean_past = (corrected * past.clip(0)).sum(axis=1) / (corrected * (past >= 0)).sum(axis=1)
        return np.where(n > 1, chapman_robson_z(n, n * mean_past), np.nan)
