"""Recompute the claims of Risley and Zydlewski (2010) and of chapter 3 of Jackson's thesis."""

from typing import Any

import numpy as np

from analysis.catch_release import sensitivity
from analysis.catch_release.model import simulate
from analysis.catch_release.parameters import Parameters
from analysis.catch_release.stability import equilibrium
from analysis.catch_release.trophies import trophies, trophy_share
from analysis.estimators.curves import Array
from analysis.ledger.verdicts import Computed, Statement

NONE = 0.5


def recompute() -> dict[str, Computed]:
    journal = Parameters()
    # The thesis does not print how hooking and natural deaths combine; this form comes nearest its results.
    thesis = Parameters(form="additive", years=30)
    return _angling(journal) | _sensitivities(journal) | _thesis(thesis)


def _trend(values: Array, direction: int, spec: str = ",.0f") -> Statement:
    slope = np.polyfit(np.arange(len(values)), values, 1)[0]
    holds = np.sign(values[-1] - values[0]) == np.sign(slope) == direction
    rule = f"both the two ends and the fitted slope show a {'rise' if direction > 0 else 'fall'}"
    return Statement(bool(holds), f"from {values[0]:{spec}} to {values[-1]:{spec}}", rule)


def _absent(density: Array) -> Statement:
    rule = f"fewer than {NONE} fish per ha remain, which rounds to none"
    return Statement(bool(density.sum() < NONE), f"{density.sum():.1f} per ha", rule)


def _across(p: Parameters, effort: Any, hooking_mortality: Any = 0.05) -> tuple[Array, Array]:
    """Return mean density by scenario and age, and the amplitude of the total by scenario."""
    simulation = simulate(effort, hooking_mortality, **p.model)
    totals = simulation.trajectory()[:, p.burn_in + 1 :].sum(axis=2)
    return simulation.mean_by_age.to_numpy(), np.ptp(totals, axis=1)


def _angling(p: Parameters) -> dict[str, Computed]:
    by_effort, swing_by_effort = _across(p, np.arange(0, 401, 20))
    by_hooking, swing_by_hooking = _across(p, 40, np.linspace(0, 0.14, 15))
    older_by_effort = by_effort[:, 3:].sum(axis=1) / by_effort.sum(axis=1)
    older_by_hooking = by_hooking[:, 3:].sum(axis=1) / by_hooking.sum(axis=1)
    decline = 100 * (1 - trophy_share(160, 0.05)[0])
    modulus = equilibrium(0).modulus[0]
    return {
        "decline-at-160": Statement(
            decline > 50, f"{decline:.1f}%", "it is more than half, as the results put it"
        ),
        "decline-at-160-over-half": decline,
        "eliminated-above-300": _absent(trophies(simulate(320))),
        "absent-at-300": _absent(trophies(simulate(300))),
        "oscillates": Statement(
            bool(modulus > 1), f"a disturbance grows {modulus:.3f} times a year", "that is above 1"
        ),
        "effort-lowers-adults": _trend(by_effort[:, 2:].sum(axis=1), -1),
        "effort-lowers-older-share": _trend(older_by_effort, -1, ".1%"),
        "effort-raises-total": _trend(by_effort.sum(axis=1), 1),
        "effort-leaves-young": Statement(
            bool(older_by_effort[-1] < 0.5),
            f"{1 - older_by_effort[-1]:.0%} at 400",
            "they are over half of all fish",
        ),
        "effort-damps-cycle": _trend(swing_by_effort, -1),
        "hooking-lowers-older-share": _trend(older_by_hooking, -1, ".1%"),
        "older-persist-at-14": Statement(
            not _absent(by_hooking[-1, 5:]).holds,
            f"{by_hooking[-1, 4:].sum():.0f} per ha aged 4 and 5",
            f"at least {NONE} fish per ha reach age 5",
        ),
        "decline-at-14": 100 * (1 - trophy_share(40, 0.14)[0]),
        "hooking-raises-total": _trend(by_hooking.sum(axis=1), 1),
        "hooking-raises-amplitude": _trend(swing_by_hooking, 1),
    }


def _sensitivities(p: Parameters) -> dict[str, Computed]:
    keys = ["measure", "group", "rate"]
    s = sensitivity.sensitivities().set_index(keys)["sensitivity"]
    settled = sensitivity.sensitivities(years=500).set_index(keys)["sensitivity"]
    cells: dict[str, Computed] = {"-".join(key).replace("_", "-"): value for key, value in s.items()}

    def both(measure: str, group: str, direction: int, s: Any = s) -> Statement:
        juvenile, adult = s[measure, group, "juvenile_mortality"], s[measure, group, "adult_mortality"]
        holds = np.sign(juvenile) == np.sign(adult) == direction
        evidence = f"S = {juvenile:.2f} for juvenile and {adult:.2f} for adult mortality"
        return Statement(bool(holds), evidence, f"both are {'above' if direction > 0 else 'below'} 0")

    unfished = simulate(0).mean_by_age.to_numpy()[0]
    shares = unfished / unfished.sum()
    shifts = []
    for rate, step, changed in sensitivity.nudged(p.rates, 0.01):
        if rate.startswith("ricker"):
            density = simulate(0, **changed).mean_by_age.to_numpy()[0]
            shifts.append(np.abs(density / density.sum() / shares - 1).max() / step)
    total = s["mean"]["total"].abs()
    return cells | {
        "mortality-lowers-adults": both("mean", "adult", -1, settled),
        "mortality-raises-total": both("mean", "total", 1),
        "mortality-damps-cycle": both("amplitude", "total", -1),
        "juvenile-mortality-matters-more": Statement(
            bool(total["juvenile_mortality"] > total["adult_mortality"]),
            both("mean", "total", 1).evidence,
            "its |S| is the larger",
        ),
        "ricker-leaves-age-shares": Statement(
            max(shifts) < 1, f"|S| is at most {max(shifts):.2f}", "|S| is below 1"
        ),
    }


def _thesis(p: Parameters) -> dict[str, Computed]:
    by_effort, swing_by_effort = _across(p, np.arange(0, 241, 40))
    by_hooking, swing_by_hooking = _across(p, 40, np.linspace(0, 0.14, 15))
    at_120, at_160, at_200 = by_effort[3:6]
    at_7_percent = 100 * by_hooking[7] / by_hooking[7].sum()
    kept = trophy_share([40, 120], 0.05, **p.model)
    tenths = sensitivity.sensitivities(years=p.years, step=0.1)
    totals = tenths.query("measure == 'mean' and group == 'total'")
    return {f"thesis-{row.rate.replace('_', '-')}": 10 * row.sensitivity for row in totals.itertuples()} | {
        "thesis-sustainable-below-120": Statement(
            bool(kept[0] >= 0.5 > kept[1]),
            f"{kept[0]:.0%} of ages 4 and 5 remain at 40, and {kept[1]:.0%} at 120",
            "at least half remain at 40 angler-hours, and fewer at 120",
        ),
        "thesis-absent-at-120": _absent(at_120[5:]),
        "thesis-absent-at-160": _absent(at_160[4:]),
        "thesis-absent-at-200": _absent(at_200[3:]),
        "thesis-age-4-share": at_7_percent[4],
        "thesis-age-5-share": at_7_percent[5],
        "thesis-effort-lowers-adults": _trend(by_effort[:, 2:].sum(axis=1), -1),
        "thesis-effort-raises-total": _trend(by_effort.sum(axis=1), 1),
        "thesis-effort-raises-amplitude": _trend(swing_by_effort, 1),
        "thesis-hooking-lowers-adults": _trend(by_hooking[:, 2:].sum(axis=1), -1),
        "thesis-hooking-raises-total": _trend(by_hooking.sum(axis=1), 1),
        "thesis-hooking-raises-amplitude": _trend(swing_by_hooking, 1),
    }
