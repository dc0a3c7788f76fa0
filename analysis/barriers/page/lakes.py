"""Which of a run's lakes can be fitted, and which the page dwells on."""

from analysis.barriers.estimates import why_unfit
from analysis.barriers.log_fit import AvailabilityTest
from analysis.barriers.records import Lake
from analysis.errors import InputError, suggest

Tests = dict[str, AvailabilityTest]


def fittable(
    lakes: dict[str, Lake], source: str, chosen: str | None
) -> tuple[dict[str, Lake], dict[str, str]]:
    """Return the lakes that can be fitted, and a sentence on each of the others."""
    reasons = {name: why_unfit(lake) for name, lake in lakes.items()}
    skipped = {name: f"{name} is skipped, because {reason}." for name, reason in reasons.items() if reason}
    lakes = {name: lake for name, lake in lakes.items() if name not in skipped}
    if not lakes:
        raise InputError(f"{source}: no lake can be fitted. {' '.join(skipped.values())}")
    if chosen and chosen not in lakes:
        problem = skipped.get(chosen, f'{source} has no lake "{chosen}".')
        raise InputError(f"waterbody: {problem} {suggest(chosen, lakes)}")
    return lakes, skipped


def by_interest(tests: Tests, chosen: str | None) -> list[AvailabilityTest]:
    """Put the chosen lake first, then blocked lakes before controls, and the clearest change first."""
    return sorted(
        tests.values(), key=lambda t: (t.lake.name != chosen, t.lake.blocked is False, t.summary()["p"])
    )
