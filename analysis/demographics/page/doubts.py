"""What a reader should check before trusting the answer on their own survey."""

from collections.abc import Mapping, Sequence

import pandas as pd

from analysis.demographics.parameters import Parameters
from analysis.demographics.survey import Survey
from analysis.demographics.water import SurveyedWater
from analysis.inputs.file_parameters import FileParameters
from analysis.inputs.kinds import FISH
from analysis.inputs.parameters import ReadingParameters
from analysis.present.words import code, percent


def about_fish(waters: Sequence[SurveyedWater], p: ReadingParameters) -> list[str]:
    doubts = []
    if pooled := [water.fish["year"].dropna() for water in waters if water.fish["year"].nunique() > 1]:
        years = sorted(set(pd.concat(pooled).astype(int)))
        hint = FileParameters(FISH, p, p.files().keys() - {"fish"}).hint("keep", str(years[-1]), "year")
        doubts.append(
            f"Fish from {len(years)} years, {years[0]} to {years[-1]}, were pooled as one survey. For one "
            f"year, add {code(hint)}."
        )
    short, unmeasured = sum(len(w.short_fish) for w in waters), sum(w.unmeasured for w in waters)
    everyone = short + unmeasured + sum(water.n for water in waters)
    if short + unmeasured > everyone / 2:
        doubts.append("Most of the fish were left out.")
        if short:
            doubts[-1] += (
                f" {percent(short / everyone)} are under {waters[0].minimum_length_mm:g} mm; to keep them, "
                f"add {code('-p minimum_length_mm 0')}."
            )
        doubts[-1] += f" {percent(unmeasured / everyone)} have no length." * bool(unmeasured)
    return doubts


def without_effect(p: ReadingParameters, reasons: Mapping[str, str]) -> list[str]:
    """Name each parameter that was given, and has a reason why it could do nothing."""
    return [
        f"{code(name)} had no effect, since {reasons[name]}." for name in p.changed() if reasons.get(name)
    ]


def about_survey(survey: Survey, p: Parameters) -> list[str]:
    waters = survey.waters
    no_key = "too few fish were aged" * (not any(water.key for water in waters))
    no_net = "no gill-net curve was fitted" * (not survey.selectivity)
    no_count = "abundance could not be estimated" * (not any(water.mark_recapture for water in waters))
    reasons = {"first_age": no_key, "selectivity_model": no_net, "meshes_mm": no_net}
    reasons |= {"marks": no_count, "area_ha": no_count, "weighted_growth": no_key}
    doubts = about_fish(waters, p) + without_effect(p, reasons)
    if any(w.growth and w.growth_fit == "unweighted" and w.fish["age"].hasnans for w in waters):
        doubts.append(
            "Growth is unweighted, but only some fish were aged. If they were chosen by length, L∞ runs high "
            f"and its interval is too narrow. Add {code('-p weighted_growth true')}."
        )
    return doubts
