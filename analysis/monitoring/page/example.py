"""A starting point for a user's own surveys."""

from analysis.chapters import Example
from analysis.monitoring.simulation import simulate_stream


def example() -> Example:
    return Example(
        "A simulated stream, electrofished for eight years. Put in your own, and drop any column you lack.",
        {"fish": "fish.csv"},
        {"fish.csv": simulate_stream(years=8, fry=40).fish.astype({"date": str}).convert_dtypes()},
    )
