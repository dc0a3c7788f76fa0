"""A starting point for a user's own survey."""

from analysis.chapters import Example
from analysis.demographics.idaho import idaho_water
from analysis.demographics.simulation import simulate_survey

NAMES = {"Duck Lake": "Simulated Netted Lake", "Martin Lake": "Simulated Marked Lake"}


def example() -> Example:
    survey = simulate_survey(waters=[idaho_water(name, 1) for name in NAMES])
    fish = survey.fish.replace({"waterbody": NAMES}).convert_dtypes()
    return Example(
        "Two simulated lakes, one with marked fish. Put in your own rows. Only length_mm is required.",
        {"fish": "fish.csv", "marks": "marks.csv"},
        {
            "fish.csv": fish.assign(recaptured=fish["recaptured"].map({True: "yes", False: "no"})),
            "marks.csv": survey.marks.replace({"waterbody": NAMES}).convert_dtypes(),
        },
    )
