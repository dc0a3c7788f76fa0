"""How often the monitoring chapter's intervals hold a known truth, and its trend test cries wolf.

All but the last simulation are written apart from the package. That one takes the book's own stream through
every step of the chapter.
"""

from contextlib import suppress

import numpy as np
import pandas as pd
from measure import show

from analysis import InputError, estimators, monitoring
from analysis.monitoring import simulation
from analysis.monitoring.series import add_up

RUNS = 1000
rng = np.random.default_rng(1)


def held(what, limits, truth):
    low, high = np.array(limits, float).T
    known = ~np.isnan(low)
    show(
        f"{what}: % of {known.sum():,} intervals that hold",
        100 * np.mean(((low <= truth) & (truth <= high))[known]),
    )


def series(years, likeness, sd=0.3):
    x = np.arange(years)
    return np.exp(rng.multivariate_normal(0 * x, sd**2 * likeness ** np.abs(x[:, None] - x), RUNS))


def trends():
    for years in (5, 10, 20, 30):
        x = np.arange(years)
        for likeness in (0, 0.3, 0.5, 0.7, 0.8):
            fits = [estimators.fit_trend(x, values) for values in series(years, likeness)]
            alarms = np.mean([fit.low > 0 or fit.high < 0 for fit in fits])
            show(f"trend, {years} years, autocorrelation {likeness}: % false alarms", 100 * alarms, at_most=8)
    for years in (5, 10, 20):
        x = np.arange(years)
        told = [estimators.fit_trend(np.arange(15), values) for values in series(15, 0.5)]
        falls = [(1 - getattr(fit, f"detectable_in_{years}") / 100) ** x for fit in told]
        found = [estimators.fit_trend(x, values).high < 0 for values in series(years, 0.5) * falls]
        show(f"decline said to be detectable in {years} years: % found", 100 * np.mean(found))


def abundance(sheet):
    return monitoring.estimate_abundance(monitoring.sort_surveys(sheet)).table


def depletion():
    for fish, p, passes, spread in [
        (30, 0.5, 3, 0), (300, 0.5, 3, 0), (30, 0.6, 2, 0), (300, 0.6, 2, 0),
        (100, 0.3, 3, 0), (300, 0.5, 3, 0.2),
    ]:  # fmt: skip
        size = p * (1 - p) / spread**2 - 1 if spread else 1e9
        on_pass = rng.geometric(rng.beta(p * size, (1 - p) * size, (RUNS, fish)))
        rows = [
            (str(run), n + 1, (on_pass[run] == n + 1).sum()) for run in range(RUNS) for n in range(passes)
        ]
        table = abundance(pd.DataFrame(rows, columns=["reach", "pass", "count"]))
        what = f"depletion, {fish} fish, {passes} passes, p {p} (SD {spread} among fish)"
        held(what, table[["low", "high"]], fish)
        reach = 1.96 * table["se"]
        held(f"{what}, from the standard error", np.c_[table["n_hat"] - reach, table["n_hat"] + reach], fish)


def marks():
    for fish, marked in [(2000, 100), (500, 150)]:
        caught = rng.binomial(fish, marked / fish, RUNS)
        again = rng.hypergeometric(marked, fish - marked, caught)
        fit = estimators.petersen(np.full(RUNS, marked), caught, again)
        held(f"marks, {marked} of {fish} fish", np.c_[fit.ci_low, fit.ci_high][again > 0], fish)


def catch_rates():
    for nets in (5, 20):
        catches = rng.negative_binomial(1, 1 / 6, (RUNS, nets))
        fits = [estimators.catch_rate(catch, np.ones(nets)) for catch in catches]
        held(f"catch rate, {nets} nets with patchy catches", [(fit.low, fit.high) for fit in fits], 5)


def sizes():
    lengths = np.where(rng.random((RUNS, 40)) < 0.3, 350, 250)
    fits = [estimators.size_structure(own, [200, 300]) for own in lengths]
    held("PSD, 40 fish", [(fit.ci_low[1], fit.ci_high[1]) for fit in fits], 0.3)
    weights = 1e-5 * lengths**3 * rng.lognormal(0, 0.1, lengths.shape)
    fits = [estimators.relative_weight(*own, -5, 3) for own in zip(lengths, weights, strict=True)]
    held("relative weight, 40 fish", [(fit.wr_low, fit.wr_high) for fit in fits], 100)


def growth():
    for spread in (0, 0.1):
        fits = []
        for _ in range(RUNS):
            linf, age, years = (
                rng.normal(400, 400 * spread, 100),
                rng.uniform(1, 5, 100),
                rng.uniform(0.8, 2, 100),
            )
            first, second = (linf * -np.expm1(-0.3 * t) + rng.normal(0, 2, 100) for t in (age, age + years))
            with suppress(InputError):
                fits.append(estimators.fit_fabens(first, second, years))
        what = f"100 pairs, each fish's own L∞ varying by {spread:.0%}"
        held(f"L∞, {what}", [(fit.linf_low, fit.linf_high) for fit in fits], 400)
        held(f"K, {what}", [(fit.k_low, fit.k_high) for fit in fits], 0.3)
        show(f"L∞, {what}: median over truth", np.median([fit.linf for fit in fits]) / 400)


def survival():
    fits, tagged = [], np.repeat(np.arange(5), 60)[:, None]
    for _ in range(RUNS):
        since = np.arange(6) - tagged
        alive = (since > 0) & (since < rng.geometric(0.5, tagged.shape))
        fits.append(
            estimators.cormack_jolly_seber(
                *np.nonzero((since == 0) | alive & (rng.random(since.shape) < 0.6))
            )
        )
    held("survival, 300 tags", [(fit.survival_low, fit.survival_high) for fit in fits], 0.5)
    held("capture probability, 300 tags", [(fit.capture_low, fit.capture_high) for fit in fits], 0.6)


def streams():
    for years in (10, 20):
        fish, truth = simulation.simulate_stream(years, {str(n): 0.0 for n in range(400)}, years)
        surveys = monitoring.sort_surveys(fish)
        counted = monitoring.estimate_abundance(surveys)
        table = monitoring.estimate_trends(surveys, counted, monitoring.estimate_catch_rates(surveys)).table
        alarms = 100 * np.mean(table["verdict"] != "no clear trend")
        show(f"400 steady reaches, {years} years: % false alarms", alarms, at_most=8)
        both = counted.table.merge(truth)
        held(f"400 steady reaches, {years} years, abundance", both[["low", "high"]], both["fish"].to_numpy())
        for reaches in (2, 20, 200):
            groups = both.groupby(["year", both["reach"].astype(int) // reaches])
            sums = [add_up(own[["n_hat", "low", "high"]])[1:] for _, own in groups]
            held(f"{years} years, sums of {reaches} reaches", sums, groups["fish"].sum().to_numpy())


if __name__ == "__main__":
    for simulate in (trends, depletion, marks, catch_rates, sizes, growth, survival, streams):
        simulate()
