"""How often the F-test would find a lake's fitted change had fewer fish been stocked."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.barriers.cohorts import CohortModel
from analysis.barriers.estimates import Layout
from analysis.barriers.log_fit import LEVEL, AvailabilityTest, LogFit, LogProblem, f_test
from analysis.estimators.curves import Array

STOCKING_SHARES = (1, 0.3, 0.1, 0.03, 0.01, 0.003)
# Fitting this many simulated lakes at a time bounds the memory.
BATCH = 50


def detection_power(
    test: AvailabilityTest,
    stocking_shares: Sequence[float] = STOCKING_SHARES,
    *,
    replicates: int = 100,
    seed: int = 1,
) -> pd.DataFrame:
    """Simulate new catches from a fitted lake at lower stocking, and repeat the F-test on each.

    Parameters
    ----------
    test
        The fitted lake, from `compare_availability`.
    stocking_shares
        Every year's stocking is multiplied by each of these in turn.
    replicates
        Simulated lakes for each share, with the fitted change and again with none.

    Returns
    -------
    DataFrame
        By ``stocking_share``: the mean number ``stocked`` a year, and the share of tests with p < 0.05 when
        availability changes as fitted (``power``) and when it does not change (``false_alarms``).

    Notes
    -----
    Each simulated year borrows the ratios of observed to expected catch from one real year, drawn at
    random, and its catches are Poisson counts about the result. So the lake keeps its own good and bad
    years and its misfit by age. The ratios already hold some counting noise, which errs towards low power.
    """
    rng = np.random.default_rng(seed)
    batches = np.diff([*range(0, replicates, BATCH), replicates])
    rows = []
    for share in stocking_shares:
        row = {"stocking_share": share, "stocked": share * test.lake.records["stocked"].mean()}
        for name, fit in [("power", test.full), ("false_alarms", test.reduced)]:
            p = [_refit(test, share, _draw(test, fit, share, size, rng)) for size in batches]
            row[name] = np.mean(np.concatenate(p) < LEVEL)
        rows.append(row)
    return pd.DataFrame(rows)


def _draw(test: AvailabilityTest, fit: LogFit, share: float, size: int, rng: np.random.Generator) -> Array:
    layout, constant = test.problem.layout, test.problem.zero_constant

    def expected(fit: LogFit) -> Array:
        by_year = np.nan_to_num(fit.availability.log_estimate[:, test.lake.after.astype(int)])
        return layout.model.catches(layout.offset + by_year).expected

    fitted = expected(test.full)
    ratios = np.where(fitted > 0, (layout.observed + constant) / (fitted + constant), np.nan)
    donors = ratios[~np.isnan(ratios).all(axis=1)]
    drawn = donors[rng.integers(len(donors), size=(size, len(ratios)))]
    # Where the borrowed year lacks an age class or the creel, another year supplies it.
    for column, known in enumerate(donors.T):
        known = known[~np.isnan(known)]
        spare = rng.choice(known, drawn.shape[:2]) if len(known) else 1
        drawn[..., column] = np.where(np.isnan(drawn[..., column]), spare, drawn[..., column])
    return rng.poisson(share * expected(fit) * drawn).astype(float)


def _refit(test: AvailabilityTest, share: float, catches: Array) -> Array:
    """Return each simulated lake's p-value. To save time, its search has one start: the real lake's fit."""
    model = test.problem.model
    lake = replace(test.lake, cohorts=share * test.lake.cohorts)
    fewer = CohortModel(lake, model.natural_mortality, model.trap_equation)
    one, two = (LogProblem(Layout(fewer, periods), test.problem.zero_constant) for periods in (1, 2))
    start = test.reduced.values[None, : one.layout.size].repeat(len(catches), axis=0)
    reduced, sse_reduced, _ = one.solve(catches, one.with_recorded_efforts(start), 1e-5)
    _, sse_full, _ = two.solve(catches, two.without_change(reduced), 1e-5)
    return f_test(sse_reduced, sse_full, one.df - two.df, two.df)[1]
