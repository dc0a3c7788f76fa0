"""A file of Mack Creek's size against the book's own page, and the cost of ten times the rows or reaches.

The whole command is timed. Start-up is much of that, so the estimates are also measured alone.
"""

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
        run = [sys.executable, "-m", "analysis", "run", "monitoring", "-o", Path(folder, "run")]
        if fish is not None:
            fish.to_csv(Path(folder, "fish.csv"), index=False)
            run += ["-p", "fish", Path(folder, "fish.csv")]
        return seconds(partial(subprocess.run, run, check=True, capture_output=True))


def estimates(fish):
    surveys = monitoring.sort_surveys(fish)
    monitoring.estimate_sizes(surveys), monitoring.estimate_from_tags(surveys)
    counted, netted = monitoring.estimate_abundance(surveys), monitoring.estimate_catch_rates(surveys)
    return monitoring.estimate_trends(surveys, counted, netted)


def main():
    long = stream(2, 33, 270)
    show(f"monitoring: {len(long):,} rows over the book's page", command(long) / command(), at_most=2)
    pairs = {"rows": (long, stream(2, 33, 2700)), "reaches": (stream(20, 10, 40), stream(200, 10, 40))}
    costs = {
        "time of the command": command,
        "time of the estimates": lambda fish: seconds(partial(estimates, fish)),
        "memory of the estimates": lambda fish: peak_mb(partial(estimates, fish)),
    }
    for what, (small, large) in pairs.items():
        for name, cost in costs.items():
            show(f"monitoring: {name} for ten times the {what}", cost(large) / cost(small), at_most=12)


if __name__ == "__main__":
    main()
