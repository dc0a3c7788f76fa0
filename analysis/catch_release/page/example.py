"""A starting point for a user's own fishery."""

from analysis.chapters import Example


def example() -> Example:
    values = {
        "effort": 120,
        "hooking_mortality": 0.08,
        "natural_mortality": [0.5, 0.5, 0.45, 0.45, 0.45, 0.5, 1],
        "maturity": [0, 0, 0.5, 0.9, 1, 1, 1],
        "catchability": [0, 0.002, 0.01, 0.01, 0.01, 0.01, 0.01],
        "length_mm": [80, 140, 195, 245, 290, 325, 355],
        "initial_density": [2000, 1000, 500, 270, 150, 80, 40],
    }
    return Example("A made-up river whose trout live to age 6. Replace each value with your own.", values, {})
