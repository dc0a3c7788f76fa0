"""Growth and survival from fish that were tagged and caught again."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, special

from analysis.errors import InputError
from analysis.estimators.curves import Array
from analysis.estimators.results import LIMITS, NORMAL_95, Result, numbers

FEWEST_DAYS = 30
FEWEST_RETURNS = 10
_SIDES = np.array([-1, 1])


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Fabens(Result):
    """Von Bertalanffy's L∞ and K, from growth between captures."""

    title = "Fabens growth"
    pairs: Annotated[int, "Pairs of captures"]
    linf: Annotated[float, "L∞ (mm)"]
    linf_low: Annotated[float, "L∞, 95% from"]
    linf_high: Annotated[float, "L∞, 95% to"]
    k: Annotated[float, "K (per year)"]
    k_low: Annotated[float, "K, 95% from"]
    k_high: Annotated[float, "K, 95% to"]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ApparentSurvival(Result):
    """The yearly chance of living and staying, and the chance that a survey catches a fish that is there."""

    title = "Cormack-Jolly-Seber survival"
    tagged: Annotated[int, "Fish tagged"]
    recaptures: Annotated[int, "Recaptures"]
    occasions: Annotated[int, "Occasions"]
    survival: Annotated[float, "Apparent survival"]
    survival_low: Annotated[float, "Survival, 95% from"]
    survival_high: Annotated[float, "Survival, 95% to"]
    capture_probability: Annotated[float, "Capture probability"]
    capture_low: Annotated[float, "Capture, 95% from"]
    capture_high: Annotated[float, "Capture, 95% to"]
    minus_2_log_likelihood: Annotated[float, "−2 log likelihood"]


def increments(fish: pd.DataFrame) -> pd.DataFrame:
    """Return the lengths at successive captures of a `tag`, 30 days or more apart, and the years between."""
    fish = fish.dropna(subset=["tag", "date", "length_mm"]).sort_values("date", kind="stable")
    before = fish.groupby("tag")[["date", "length_mm"]].shift()
    days = (fish["date"] - before["date"]).dt.days
    pairs = {"first_mm": before["length_mm"], "second_mm": fish["length_mm"], "years": days / 365.25}
    return pd.DataFrame(pairs)[days >= FEWEST_DAYS]


def captures(histories: pd.Series) -> tuple[Array, Array, Array]:
    """Return the fish and the occasion of each 1 in histories such as 0110, and all the occasions."""
    texts = histories.fillna("")
    if not texts.str.fullmatch("[01]+").all() or texts.str.len().nunique() > 1:
        raise InputError(
            "Every history must be a run of 0 and 1 of one length. Save them as text, to keep leading zeros."
        )
    fish, occasion = np.nonzero(np.array([list(text) for text in texts]) == "1")
    return fish.astype(float), occasion.astype(float), np.arange(len(texts.iloc[0]), dtype=float)


def fit_fabens(first_mm: ArrayLike, second_mm: ArrayLike, years: ArrayLike) -> Fabens:
    """Fit growth = (L∞ − first length)(1 − exp(−K years)) by least squares.

    Parameters
    ----------
    first_mm, second_mm, years
        The lengths at two captures of one fish, and the time between them, for at least ten pairs.

    Notes
    -----
    The intervals use sandwich errors, since growth varies more over a longer time. Where fish differ in
    their own L∞, this method puts L∞ too high and K too low.
    """
    if not np.size(years):
        raise InputError(f"No fish was measured twice, at least {FEWEST_DAYS} days apart.")
    first, second, time = numbers(first_mm=first_mm, second_mm=second_mm, years=years)
    if len(first) < FEWEST_RETURNS or not time.all():
        raise InputError(
            f"Growth needs {FEWEST_RETURNS} pairs of lengths with time between them, and there are "
            f"{np.count_nonzero(time)}."
        )

    def fitted(log_k: float) -> tuple[float, Array, Array]:
        share = -np.expm1(-np.exp(log_k) * time)
        linf = share @ (second - first + first * share) / (share @ share)
        return linf, share, second - first - (linf - first) * share

    def squares(log_k: float) -> float:
        return float(np.sum(fitted(log_k)[2] ** 2))

    grid = np.linspace(np.log(1e-3), np.log(10), 40)
    best = int(np.argmin([squares(log_k) for log_k in grid]))
    around = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    log_k = optimize.minimize_scalar(squares, bounds=around, options={"xatol": 1e-9}).x
    (linf, share, residuals), k = fitted(log_k), np.exp(log_k)
    if best in (0, len(grid) - 1) or not 0 < linf <= 3 * second.max() or not np.ptp(first):
        raise InputError("Growth does not slow steadily with length, so L∞ and K cannot be estimated.")
    slopes = np.column_stack([linf * share, (linf - first) * (1 - share) * time * k])
    influence = np.linalg.pinv(slopes)
    leverage = (slopes * influence.T).sum(axis=1).clip(max=0.99)
    errors = np.linalg.norm(influence * residuals / (1 - leverage), axis=1).clip(max=20)
    limits = np.exp(np.outer(errors, special.stdtrit(len(first) - 2, LIMITS))) * [[linf], [k]]
    (linf_low, linf_high), (k_low, k_high) = limits.tolist()
    notes: tuple[str, ...] = ()
    if wild := int((np.abs(residuals) > max(8 * np.median(np.abs(residuals)), 0.15 * first.mean())).sum()):
        notes += (f"The fit includes {wild:,} of {len(first):,} pairs whose growth suggests a misread tag.",)
    if np.median(time) < 0.75:
        notes += ("Most pairs span only part of a year, so K reflects that season's growth.",)
    return Fabens(
        pairs=len(first), linf=float(linf), linf_low=linf_low, linf_high=linf_high, k=float(k), k_low=k_low,
        k_high=k_high, notes=notes,
    )  # fmt: skip


def cormack_jolly_seber(
    tag: ArrayLike, year: ArrayLike, occasions: ArrayLike | None = None
) -> ApparentSurvival:
    """Estimate constant apparent survival and capture probability by maximum likelihood.

    Parameters
    ----------
    tag, year
        One entry for each capture, the first included. Captures of a fish on one occasion count once.
    occasions
        The time of every survey, in years, if some caught no tagged fish. They need not be evenly spaced.

    Notes
    -----
    A fish that leaves or sheds its tag counts as dead. Intervals are normal on the logit scale, as in MARK.
    """
    (when,), fish = numbers(year=year), pd.factorize(np.asarray(tag))[0]
    if len(fish) != len(when) or (fish < 0).any():
        raise InputError("Give a tag and a year for every capture.")
    times = np.union1d(when, when if occasions is None else numbers(occasions=occasions)[0])
    n = len(times)
    fish, at = np.divmod(np.unique(fish * n + np.searchsorted(times, when)), n)
    again = np.r_[fish[1:] == fish[:-1], False]
    if n < 3 or again.sum() < FEWEST_RETURNS:
        raise InputError(
            f"Survival needs 3 occasions and {FEWEST_RETURNS} recaptures, and there are {n} and "
            f"{again.sum()}."
        )
    if at[again].min() == n - 2:
        raise InputError(
            "Every recapture is from the last two occasions, so death cannot be told from a miss."
        )
    released, returned = at[again], at[np.roll(again, 1)]
    lived, missed = (times[returned] - times[released]).sum(), (returned - released - 1).sum()
    last_seen, steps = np.bincount(at[~again], minlength=n), np.diff(times)

    def deviance(logits: Array) -> float:
        survival, p = special.expit(logits)
        unseen = np.ones(n)
        for i in range(n - 2, -1, -1):
            unseen[i] = 1 - survival ** steps[i] * (1 - (1 - p) * unseen[i + 1])
        seen = lived * np.log(survival) + len(released) * np.log(p) + missed * np.log1p(-p)
        return float(-2 * (seen + last_seen @ np.log(unseen)))

    tight = {"xatol": 1e-7, "fatol": 1e-9, "initial_simplex": [[0, 0], [-1, 0], [0, 1]]}
    fit = optimize.minimize(deviance, [0, 0], method="Nelder-Mead", bounds=[(-9, 9)] * 2, options=tight)
    nudges = 0.005 * np.eye(2)
    curvature = [
        [sum(s * t * deviance(fit.x + s * a + t * b) for s in _SIDES for t in _SIDES) for b in nudges]
        for a in nudges
    ]
    # A rate at 0 or 1 has no curvature of its own, so it gets no interval and the other is taken alone.
    free, errors = np.abs(fit.x) < 8, np.full(2, np.nan)
    variances = np.diag(np.linalg.pinv(np.array(curvature)[np.ix_(free, free)] / (8 * 0.005**2)))
    errors[free] = np.sqrt(np.where(variances > 0, variances, np.nan))
    limits = special.expit(fit.x[:, None] + NORMAL_95 * np.outer(errors, _SIDES))
    (s_low, s_high), (p_low, p_high) = limits.tolist()
    s, p = map(float, special.expit(fit.x))
    return ApparentSurvival(
        tagged=int((~again).sum()), recaptures=len(released), occasions=n, survival=s, survival_low=s_low,
        survival_high=s_high, capture_probability=p, capture_low=p_low, capture_high=p_high,
        minus_2_log_likelihood=float(fit.fun),
        notes=("A rate lies at 0 or 1, which usually means too few recaptures.",) * (not free.all()),
    )  # fmt: skip
