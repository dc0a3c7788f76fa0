"""Von Bertalanffy growth, fitted without starting values.

For a given K the curve is a straight line in 1 − exp(−K age), so L∞ and t0 follow in closed form and only
K has to be searched for. The search needs just the number of fish and their total length at each age,
which lets it run on every bootstrap sample at once.
"""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from analysis.errors import InputError
from analysis.estimators.curves import Array, von_bertalanffy
from analysis.estimators.key import age_length_key, credible
from analysis.estimators.results import (
    LIMITS,
    Result,
    batches,
    left_out,
    numbers,
    percentile_interval,
    single,
    tally,
)

NAMES = ["linf", "k", "t0"]
GRID_POINTS = 80
FURTHEST_ASYMPTOTE = 3  # times the longest fish; beyond this L∞ is an artefact of a nearly straight line
STRAIGHT = "Length still rises in a straight line at the oldest age, so L∞ cannot be estimated."
FLAT = "Length does not rise with age, or does so only at first, so no growth curve can be fitted."


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GrowthBootstrap(Result):
    """Growth refitted to resampled fish.

    `draws` has one row of `linf`, `k` and `t0` for each resample. A resample that gives no curve has a
    blank `t0`, and where its lengths hardly slow with age, an infinite `linf` and a `k` of 0.
    """

    title = "95% bootstrap intervals"
    draws: pd.DataFrame

    def conf_int(self) -> pd.DataFrame:
        """Return 95% percentile intervals. Straight lines count, so L∞ may have no upper limit."""
        return percentile_interval(self.draws)

    def as_dict(self) -> dict[str, object]:
        limits = self.conf_int().stack(future_stack=True)
        return {f"{name}_{end}": float(v) if np.isfinite(v) else None for (name, end), v in limits.items()}

    def table(self) -> pd.DataFrame:
        limits = self.conf_int().set_axis(["From", "To"], axis=1)
        return limits.set_axis(["L∞ (mm)", "K (per year)", "t0 (years)"]).reset_index(names="Parameter")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Growth(Result):
    """A von Bertalanffy curve. If `finite_optimum` is false the estimates are NaN, and `notes` say why."""

    title = "Von Bertalanffy growth"
    finite_optimum: Annotated[bool, "Has an asymptote"]
    linf: Annotated[float, "L∞ (mm)"]
    se_linf: Annotated[float, "SE of L∞"]
    k: Annotated[float, "K (per year)"]
    se_k: Annotated[float, "SE of K"]
    t0: Annotated[float, "t0 (years)"]
    se_t0: Annotated[float, "SE of t0"]
    rss: Annotated[float, "Residual sum of squares"]
    n: Annotated[int, "Aged fish"]
    intervals: GrowthBootstrap | None = None  # if set, reported with the estimates
    _fish: tuple[Array, Array, Array]  # age, length and weight in the fit

    def as_dict(self) -> dict[str, object]:
        return super().as_dict() | (self.intervals.as_dict() if self.intervals else {})

    def summary(self) -> str:
        return super().summary() + (f"\n\n{self.intervals.summary()}" if self.intervals else "")

    def predict(self, age: ArrayLike) -> Array:
        """Return the mean length in mm at an age in years."""
        return von_bertalanffy(age, self.linf, self.k, self.t0)

    def conf_int(self) -> pd.DataFrame:
        """Return symmetric 95% intervals from the standard errors. `bootstrap` gives better ones."""
        reach = np.outer([self.se_linf, self.se_k, self.se_t0], special.stdtrit(self.n - 3, LIMITS))
        return pd.DataFrame(np.c_[[self.linf, self.k, self.t0]] + reach, NAMES, ["ci_low", "ci_high"])

    def bootstrap(self, replicates: int = 999, seed: int | None = None) -> GrowthBootstrap:
        """Refit the curve to fish drawn with replacement. Each fish keeps its weight in the fit."""
        age, length, weight = self._fish
        ages, index = np.unique(age, return_inverse=True)
        if seed is not None:
            seed = int(single("seed", seed, whole=True))
        rng, fits = np.random.default_rng(seed), []
        for size in batches(replicates, max(self.n, GRID_POINTS)):
            drawn = rng.integers(self.n, size=(size, self.n))
            fish, total = (tally(index[drawn], len(ages), w[drawn]) for w in (weight, weight * length))
            fits.append(solve_growth(ages, fish, total, length.max()))
        draws = pd.DataFrame(np.concatenate(fits), columns=NAMES)
        failed = int(draws["t0"].isna().sum())
        notes = (f"{failed:,} of {replicates:,} resamples gave no growth curve.",) * bool(failed)
        notes += ("With fewer than 99 resamples, the intervals are too narrow.",) * int(replicates < 99)
        return GrowthBootstrap(draws=draws, notes=notes)


def fit_growth(age: ArrayLike, length_mm: ArrayLike, *, bin_width_mm: float | None = None) -> Growth:
    """Fit L = L∞ (1 − exp(−K (age − t0))) by least squares.

    Parameters
    ----------
    age, length_mm
        Age in years and length of each fish. Leave the age of an unaged fish blank (NaN).
    bin_width_mm
        If given, weight the fit by the length frequency: each aged fish stands for its share of all the
        fish in its length bin. This removes the bias of ageing a fixed number from each bin.

    Notes
    -----
    An L∞ of more than three times the longest aged fish is withheld, as if there were none, with a note.
    Standard errors of a weighted fit are sandwich estimates, since its weights are not precisions.
    """
    age, length = numbers(age=age, length_mm=length_mm, blanks=True)
    used = ~np.isnan(credible(age) + length)
    if bin_width_mm is None:
        notes = left_out(int((~used).sum()), "without an age or a length")
        return weighted_growth(age[used], length[used], np.ones(used.sum()), notes)
    key = age_length_key(age, length, bin_width_mm)
    weight = key.aged.stands_for(key.fish_by_bin)
    notes = left_out(len(length) - round(weight.sum()), "with no length, or in a bin with no aged fish,")
    return weighted_growth(key.aged.age, key.aged.length_mm, weight, notes)


def weighted_growth(age: Array, length: Array, weight: Array, notes: tuple[str, ...] = ()) -> Growth:
    order = np.lexsort((length, age))  # so that the order of rows cannot change a seeded bootstrap
    order = order[weight[order] > 0]
    age, length, weight = age[order], length[order], weight[order]
    ages, index = np.unique(age, return_inverse=True)
    if len(ages) < 3:
        raise InputError(f"A growth curve needs fish of at least three ages, and these have {len(ages)}.")
    weight = weight / weight.mean()
    fish, total = tally(index, len(ages), weight), tally(index, len(ages), weight * length)
    linf, k, t0 = solve_growth(ages, fish, total, np.inf)[0]
    finite, rss, se = bool(linf <= FURTHEST_ASYMPTOTE * length.max()), np.nan, np.full(3, np.nan)
    if finite:
        residual = length - von_bertalanffy(age, linf, k, t0)
        rss, decay = float(weight @ residual**2), np.exp(-k * (age - t0))
        jacobian = np.c_[1 - decay, linf * (age - t0) * decay, -linf * k * decay]
        influence = np.linalg.pinv(jacobian * np.sqrt(weight)[:, None])
        squares = rss if np.ptp(weight) == 0 else len(age) * weight * residual**2
        if len(age) > 3:
            se = np.sqrt((influence**2 * squares).sum(axis=1) / (len(age) - 3))
        if linf > 1.5 * length.max():
            notes += (f"L∞ lies far beyond the longest aged fish ({length.max():g} mm), so it is uncertain.",)
        if k * t0 < -np.log(2):
            notes += ("The curve is past half of L∞ at age 0, so K and t0 mean little. It needs young fish.",)
    else:
        far = (
            "Length has hardly slowed by the oldest age. The best curve levels off at over three times the "
            f"longest aged fish ({length.max():g} mm), which the data cannot support, so L∞ is left blank."
        )
        notes += (far if np.isfinite(linf) else STRAIGHT if np.isinf(linf) else FLAT,)
        linf = k = t0 = np.nan
    return Growth(
        finite_optimum=finite, linf=float(linf), k=float(k), t0=float(t0), rss=rss, n=len(age), notes=notes,
        se_linf=float(se[0]), se_k=float(se[1]), se_t0=float(se[2]), _fish=(age, length, weight),
    )  # fmt: skip


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def solve_growth(ages: Array, fish: Array, total_mm: Array, longest_mm: float) -> Array:
    """Return L∞, K and t0 for each row of fish and their summed lengths, which have a column an age."""
    years = ages - ages[0]
    n = fish.sum(axis=1, keepdims=True)
    mean = total_mm.sum(axis=1, keepdims=True) / n
    excess = total_mm - fish * mean

    # The grid runs from a line with no visible bend to a curve that is flat after its first step.
    grid = np.geomspace(1e-3 / years[-1], 8 / max(years[1], years[-1] / 200), GRID_POINTS)
    rise = -np.expm1(-np.outer(years, grid))
    spread = fish @ rise**2 - (fish @ rise) ** 2 / n
    explained = np.where(spread > 1e-12 * (fish @ rise**2), (excess @ rise) ** 2 / spread, 0)
    best = explained.argmax(axis=1)

    def line(k: Array) -> tuple[Array, Array, Array]:
        """Regress length on exp(−K years). Return the mean regressor, the slope and the pull on K."""
        decay = np.exp(-k[:, None] * years)
        centre = np.einsum("ij,ij->i", fish, decay) / n[:, 0]
        centred = decay - centre[:, None]
        weighted = fish * centred
        slope = np.einsum("ij,ij->i", excess, centred) / np.einsum("ij,ij->i", weighted, centred)
        return centre, slope, ((excess - slope[:, None] * weighted) * decay) @ years / k**2

    # Secant steps to where the pull vanishes, kept between the best grid point's neighbours.
    low, high = grid[np.maximum(best - 1, 0)], grid[np.minimum(best + 1, GRID_POINTS - 1)]
    before, pull_before, k = low, line(low)[2], grid[best]
    for _ in range(6):
        pull = line(k)[2]
        step = np.nan_to_num(pull * (k - before) / (pull - pull_before), posinf=0, neginf=0)
        step[np.abs(k - before) < 1e-10 * k] = 0  # once settled, the secant would be rounding error
        before, pull_before, k = k, pull, np.clip(k - step, low, high)
    centre, slope, _ = line(k)
    linf = mean[:, 0] - slope * centre
    fits = np.c_[linf, k, ages[0] + np.log(-slope / linf) / k]

    rises = (slope < 0) & (np.count_nonzero(fish, axis=1) >= 3)
    fits[~rises | (explained[:, -1] >= explained.max(axis=1) * (1 - 1e-9))] = np.nan
    fits[rises & ((best == 0) | (linf > FURTHEST_ASYMPTOTE * longest_mm))] = np.inf, 0, np.nan
    return fits
