"""The growth bootstrap against a loop of curve_fit, and how the pipeline's time grows with the waters."""

from dataclasses import replace

import numpy as np
from measure import seconds, show
from scipy.optimize import curve_fit

from analysis import demographics, estimators
from analysis.demographics.idaho import waters_with_growth
from analysis.demographics.simulation import simulate_survey

REPLICATES, FISH = 999, 200


def curve(age, linf, k, t0):
    return linf * (1 - np.exp(-k * (age - t0)))


def growth():
    rng = np.random.default_rng(1)
    age = rng.integers(1, 11, FISH).astype(float)
    length = curve(age, 350, 0.35, -0.3) * rng.normal(1, 0.1, FISH)
    order = np.lexsort((length, age))  # the order in which the bootstrap numbers the fish
    age, length = age[order], length[order]

    def at_once():
        return estimators.fit_growth(age, length).bootstrap(REPLICATES, seed=1).draws.to_numpy()

    fit = estimators.fit_growth(age, length)

    def loop():
        # The same resamples. Each refit starts from the full sample's optimum, the best start there is.
        resamples = np.random.default_rng(1).integers(FISH, size=(REPLICATES, FISH))
        return np.array(
            [curve_fit(curve, age[i], length[i], (fit.linf, fit.k, fit.t0))[0] for i in resamples]
        )

    show(
        "Growth bootstrap, times faster than curve_fit", seconds(loop, 5) / seconds(at_once, 25), at_least=20
    )
    difference = np.abs(at_once() - loop()) / [fit.linf, fit.k, 1]
    show("Largest difference (relative in L-infinity and K, years in t0)", difference.max(), at_most=1e-3)


def pipeline():
    idaho = waters_with_growth()[:10]
    work = {}
    for count in (20, 200):
        survey = simulate_survey(1, [replace(idaho[n % 10], waterbody=f"Lake {n}") for n in range(count)])
        work[count] = lambda s=survey: demographics.analyse_survey(s.fish, s.marks).vital_rates()
    few, many = seconds(work[20], 2), seconds(work[200], 1)
    show("Vital rates of 200 waters with intervals, seconds", many)
    show("Time for 200 waters over that for 20", many / few, at_most=12)


if __name__ == "__main__":
    growth()
    pipeline()
