"""The barrier fit against `scipy.optimize.least_squares` with finite differences over a year-by-year loop.

Both fit the reduced and the full model to each of the paper's four lakes. The sum of squares can have
two minima, so both search from the same few starts. A second ratio lets the baseline off with one start.
"""

import numpy as np
from measure import peak_mb, seconds, show
from scipy.optimize import least_squares

from analysis.barriers import compare_availability, split_lakes
from analysis.barriers.cohorts import CohortModel
from analysis.barriers.estimates import Layout
from analysis.barriers.page.paper import ROCK, lakes_table
from analysis.barriers.power import detection_power
from analysis.barriers.simulation import yearly_catches


def baseline_sse(lake, periods, most_starts=None):
    netted = lake.netted
    logged = np.log1p(np.column_stack([lake.trap_catch, lake.stocked_creel])[netted])
    stocked = lake.records["stocked"].tolist()
    efforts = np.array([lake.trap_nights, lake.trips * lake.kept_share])
    period = lake.after * (periods - 1)

    def residuals(values):
        log_q, log_effort_errors = values[: 2 * periods].reshape(2, periods), values[2 * periods :]
        rates = np.exp(log_q[:, period]) * efforts
        rates[:, netted] *= np.exp(log_effort_errors.reshape(2, -1))
        catches = yearly_catches(stocked, *rates.tolist())
        return np.concatenate([(np.log1p(catches[netted]) - logged).ravel(), log_effort_errors])

    starts = Layout(CohortModel(lake, 0.7, "printed"), periods).starts()[:most_starts]
    return min(
        2 * least_squares(residuals, np.r_[start, np.zeros(2 * netted.sum())]).cost for start in starts
    )


def compare(lake):
    test = compare_availability(lake)
    gap = max(abs(fit.sse / baseline_sse(lake, n) - 1) for n, fit in [(1, test.reduced), (2, test.full)])
    fast = seconds(lambda: compare_availability(lake), 10)
    slow = seconds(lambda: [baseline_sse(lake, periods) for periods in (1, 2)], 2)
    one_start = seconds(lambda: [baseline_sse(lake, periods, 1) for periods in (1, 2)])
    show(f"barriers, {lake.name}: times faster than least_squares over a loop", slow / fast, at_least=5)
    show(f"barriers, {lake.name}: the same, if least_squares tries one start only", one_start / fast)
    show(f"barriers, {lake.name}: relative gap between the sums of squares", gap, at_most=1e-6)


def main():
    lakes = split_lakes(lakes_table())
    for lake in lakes.values():
        compare(lake)
    rock = compare_availability(lakes[ROCK])
    show(
        "barriers: peak MB for a power curve of 1,200 simulated lakes", peak_mb(lambda: detection_power(rock))
    )


if __name__ == "__main__":
    main()
