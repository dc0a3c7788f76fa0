"""Recompute the claims of Risley and Zydlewski (2010) and of chapter 3 of Jackson's thesis."""

from typing import Any

import numpy as np

from analysis.catch_release import sensitivity
from analysis.catch_release.parameters import Parameters
from analysis.catch_release.study import Study
from analysis.estimators.curves import Array
from analysis.ledger.verdicts import Computed, Statement


def recompute() -> dict[str, Computed]:
    journal = Study(Parameters())
    # The thesis does not print how hooking and natural deaths combine; this form comes nearest its results.
    thesis = Study(Parameters(form="additive", years=30))
    return _angling(journal) | _sensitivities(journal) | _thesis(thesis)


def _trend(values: Array, direction: int, spec: str = ",.0f") -> Statement:
    """A rise (1) or a fall (-1) holds if the two ends and the fitted slope all agree with it."""
    slope = np.polyfit(np.arange(len(values)), values, 1)[0]
    holds = np.sign(values[-1] - values[0]) == np.sign(slope) == direction
    return Statement(bool(holds), f"from {values[0]:{spec}} to {values[-1]:{spec}}")


def _absent(density: Array) -> Statement:
    """Fewer than half a fish per hectare would be drawn and reported as none."""
    return Statement(bool(density.sum() < 0.5), f"{density.sum():.1f} per ha")


def _across(study: Study, effort: Any, hooking_mortality: Any = None) -> tuple[Array, Array]:
    """Return mean density by scenario and age, and the amplitude of the total by scenario."""
    simulation = study.run(effort, hooking_mortality)
    totals = simulation.trajectory()[:, study.parameters.burn_in + 1 :].sum(axis=2)
    return simulation.mean_by_age.to_numpy(), np.ptp(totals, axis=1)


def _angling(study: Study) -> dict[str, Computed]:
    by_effort, swing_by_effort = _across(study, np.arange(0, 401, 20))
    by_hooking, swing_by_hooking = _across(study, 40, np.linspace(0, 0.14, 15))
    older_by_effort = by_effort[:, 3:].sum(axis=1) / by_effort.sum(axis=1)
    older_by_hooking = by_hooking[:, 3:].sum(axis=1) / by_hooking.sum(axis=1)
    decline = 100 * (1 - study.trophy_share(160)[0])
    modulus = study.fixed_point(0).modulus[0]
    return {
        "decline-at-160": decline,
        "decline-at-160-over-half": decline,
        "eliminated-above-300": _absent(study.trophies(320)),
        "absent-at-300": _absent(study.trophies(300)),
        "oscillates": Statement(bool(modulus > 1), f"a disturbance grows {modulus:.3f} times a year"),
        "effort-lowers-adults": _trend(by_effort[:, 2:].sum(axis=1), -1),
        "effort-lowers-older-share": _trend(older_by_effort, -1, ".1%"),
        "effort-raises-total": _trend(by_effort.sum(axis=1), 1),
        "effort-leaves-young": Statement(
            bool(older_by_effort[-1] < 0.5), f"{1 - older_by_effort[-1]:.0%} at 400"
        ),
        "effort-damps-cycle": _trend(swing_by_effort, -1),
        "hooking-lowers-older-share": _trend(older_by_hooking, -1, ".1%"),
        "older-persist-at-14": Statement(
            not _absent(by_hooking[-1, 5:]).holds, f"{by_hooking[-1, 4:].sum():.0f} per ha aged 4 and 5"
        ),
        "decline-at-14": 100 * (1 - study.trophy_share(40, 0.14)[0]),
        "hooking-raises-total": _trend(by_hooking.sum(axis=1), 1),
        "hooking-raises-amplitude": _trend(swing_by_hooking, 1),
    }


def _sensitivities(study: Study) -> dict[str, Computed]:
    s = study.sensitivities.set_index(["measure", "group", "rate"])["sensitivity"]
    cells: dict[str, Computed] = {"-".join(key).replace("_", "-"): value for key, value in s.items()}

    def both(measure: str, group: str, direction: int) -> Statement:
        juvenile, adult = s[measure, group, "juvenile_mortality"], s[measure, group, "adult_mortality"]
        holds = np.sign(juvenile) == np.sign(adult) == direction
        return Statement(bool(holds), f"S = {juvenile:.2f} for juvenile and {adult:.2f} for adult mortality")

    shares = study.unfished / study.unfished.sum()
    shifts = []
    for rate, step, changed in sensitivity.nudged(study.rates, 0.01):
        if rate.startswith("ricker"):
            density = study.run(0, **changed).mean_by_age.to_numpy()[0]
            shifts.append(np.abs(density / density.sum() / shares - 1).max() / step)
    total = s["mean"]["total"].abs()
    return cells | {
        "mortality-lowers-adults": both("mean", "adult", -1),
        "mortality-raises-total": both("mean", "total", 1),
        "mortality-damps-cycle": both("amplitude", "total", -1),
        "juvenile-mortality-matters-more": Statement(
            bool(total["juvenile_mortality"] > total["adult_mortality"]), both("mean", "total", 1).evidence
        ),
        "ricker-leaves-age-shares": Statement(max(shifts) < 1, f"|S| is at most {max(shifts):.2f}"),
    }


def _thesis(study: Study) -> dict[str, Computed]:
    by_effort, swing_by_effort = _across(study, np.arange(0, 241, 40))
    by_hooking, swing_by_hooking = _across(study, 40, np.linspace(0, 0.14, 15))
    at_120, at_160, at_200 = by_effort[3:6]
    at_7_percent = 100 * by_hooking[7] / by_hooking[7].sum()
    tenths = sensitivity.local(study.rates, study.parameters.years, study.parameters.burn_in, step=0.1)
    totals = tenths.query("measure == 'mean' and group == 'total'")
    return {f"thesis-{row.rate.replace('_', '-')}": 10 * row.sensitivity for row in totals.itertuples()} | {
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
