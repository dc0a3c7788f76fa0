"""A starting point for a user's own reach."""

from analysis.chapters import Example


def example() -> Example:
    values = {"stocked_fry": 4000, "mortality_ratios": [1.2, 1.5, 2], "years": 50}
    values |= {"reach_length_m": 800, "reach_width_m": 4, "capacity_per_ha": 1500, "incubation_success": 0.45}
    return Example("A made-up reach with silted gravel. Replace each value with your own.", values, {})
