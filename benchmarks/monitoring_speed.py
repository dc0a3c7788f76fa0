"""A file of Mack Creek's size against the book's own page, and the cost of ten times the rows or reaches.

Each run is of the whole command, and is measured by the processor time and peak memory of its processes.
Start-up is much of that, so the estimates are also measured alone.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from measure import peak_mb, seconds, show

from analysis import monitoring
from analysis.monitoring.simulation import simulate_stream


def stream(reaches, years, fry):
    return simulate_stream(1, {f"Reach {n + 1}": 0.0 for n in range(reaches)}, years, fry).fish


def command(fish=None):
    with tempfile.TemporaryDirectory() as folder:
        options = []
        if fish is not None:
            fish.to_csv(Path(folder, "fish.csv"), index=False)
            options = ["-p", "fish", Path(folder, "fish.csv")]
        costs = []
        for repeat in range(3):
            run = [sys.executable, "-m", "analysis", "run", "monitoring", "-o", Path(folder, str(repeat))]
            process = subprocess.Popen(run + options, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            _, status, used = os.wait4(process.pid, 0)
            assert status == 0
            costs.append((used.ru_utime + used.ru_stime, used.ru_maxrss))
    return min(costs)


def estimates(fish):
    surveys = monitoring.sort_surveys(fish)
    monitoring.estimate_sizes(surveys), monitoring.estimate_from_tags(surveys)
    counted, netted = monitoring.estimate_abundance(surveys), monitoring.estimate_catch_rates(surveys)
    return monitoring.estimate_trends(surveys, counted, netted)


def alone(fish):
    return seconds(partial(estimates, fish)), peak_mb(partial(estimates, fish))


def main():
    long = stream(2, 33, 270)
    show(
        f"monitoring: time for {len(long):,} rows over the book's page",
        command(long)[0] / command()[0],
        at_most=2,
    )
    pairs = {"rows": (long, stream(2, 33, 2700)), "reaches": (stream(20, 10, 40), stream(200, 10, 40))}
    for what, (small, large) in pairs.items():
        for measure in (command, alone):
            for cost, before, after in zip(("time", "memory"), measure(small), measure(large), strict=True):
                show(
                    f"monitoring, {measure.__name__}: {cost} for ten times the {what}",
                    after / before,
                    at_most=12,
                )


if __name__ == "__main__":
    main()
