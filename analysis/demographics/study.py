"""The chapter's survey, the user's or a simulated one, and the tables made from it."""

from contextlib import suppress
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from analysis.demographics import idaho
from analysis.demographics.parameters import Parameters
from analysis.demographics.simulation import simulate_survey
from analysis.demographics.survey import KEYS, analyse_survey
from analysis.demographics.water import SurveyedWater
from analysis.errors import InputError
from analysis.estimators.sample import AgePrecision, age_precision, longevity, sex_ratio, size_structure
from analysis.inputs.populations import same_length_type

MOST_PANELS = 12


class Study:
    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        self.readings = fish, marks = parameters.read("fish"), parameters.read("marks")
        self.stamp: Literal["simulated"] | None = None if fish else "simulated"
        self.truth: pd.DataFrame | None = None
        if fish:
            same_length_type(fish.length_type, marks.length_type if marks else None)
            tables = fish.table, marks.table if marks else None
        else:
            simulated = simulate_survey(parameters.seed)
            tables, self.truth = (simulated.fish, simulated.marks), simulated.truth
        settings = set(Parameters.__annotations__) - {"fish", "marks", "thresholds_mm"}
        self.survey = analyse_survey(*tables, **parameters.model_dump(include=settings))
        self.waters = self.survey.waters
        self.short_fish = int((tables[0]["length_mm"] < parameters.minimum_length_mm).sum())
        self.several_species = len({water.species for water in self.waters}) > 1
        self.names = {"waterbody": "Water"} | ({"species": "Species"} if self.several_species else {})

    def label(self, water: SurveyedWater, joiner: str = ", ") -> str:
        return f"{water.waterbody}{joiner}{water.species}" if self.several_species else water.waterbody

    def _stacked(self, tables: list[pd.DataFrame | None]) -> pd.DataFrame | None:
        """Join a table from each water that has one."""
        named = {
            (w.waterbody, w.species): t for w, t in zip(self.waters, tables, strict=True) if t is not None
        }
        return pd.concat(named, names=KEYS).reset_index(KEYS).reset_index(drop=True) if named else None

    @cached_property
    def vital_rates(self) -> pd.DataFrame:
        return self.survey.vital_rates()

    @cached_property
    def samples(self) -> pd.DataFrame:
        """What was measured in each water."""
        rows = [
            {"waterbody": water.waterbody, "species": water.species, "n": water.n}
            | {"mean_length_mm": water.fish["length_mm"].mean(), "aged": water.fish["age"].count()}
            | {"netted": water.fish["mesh_mm"].count(), "recaptured": water.fish["recaptured"].sum()}
            for water in self.waters
        ]
        return pd.DataFrame(rows)

    @cached_property
    def sex_ratios(self) -> pd.DataFrame | None:
        counts = [[(water.fish["sex"] == sex).sum() for sex in "MF"] for water in self.waters]
        return self._stacked([pd.DataFrame([sex_ratio(*n).as_dict()]) if any(n) else None for n in counts])

    @cached_property
    def size_and_condition(self) -> pd.DataFrame:
        """What each catch shows without a model. A measure that was not taken is left blank."""
        ages, weights, rows = ["oldest_age", "mean_of_oldest_five"], ["log10_a", "b", "fulton_k"], []
        for water in self.waters:
            row = water.weight_length.as_dict() if water.weight_length else {}
            with suppress(InputError):
                row |= longevity(water.fish["age"]).as_dict()
            with suppress(InputError):
                sizes = size_structure(water.fish["length_mm"], self.parameters.thresholds_mm)
                row |= dict(zip(self.size_columns, sizes.proportion[1:], strict=True))
            rows.append(row | {"waterbody": water.waterbody, "species": water.species})
        return pd.DataFrame(rows, columns=[*KEYS, *ages, *self.size_columns, *weights])

    @cached_property
    def size_columns(self) -> dict[str, tuple[str, str]]:
        thresholds = np.unique(self.parameters.thresholds_mm)[1:]
        return {f"share_from_{length:.10g}_mm": (f"≥ {length:g} mm", ".0%") for length in thresholds}

    @cached_property
    def length_frequencies(self) -> pd.DataFrame | None:
        renamed = {"none": "caught", "gill net": "corrected_for_net", "marks": "corrected_by_marks"}
        return self._stacked([w.length_frequency.rename(columns=renamed).reset_index() for w in self.waters])

    @cached_property
    def mortality(self) -> pd.DataFrame:
        """Z under every correction that each water allows."""
        table = pd.concat({(w.waterbody, w.species): w.mortality for w in self.waters}, names=KEYS)
        return table.reset_index().assign(s=lambda rows: np.exp(-rows["z"]))

    @cached_property
    def corrections(self) -> pd.DataFrame | None:
        """Survival before and after each correction, in the waters that have one."""
        table = self.mortality.pivot(index=KEYS, columns="correction", values="s")
        table = table.reindex(columns=["none", "gill net", "marks"]).dropna(
            subset=["gill net", "marks"], how="all"
        )
        return (
            table.set_axis(["s_uncorrected", "s_gill_net", "s_marks"], axis=1).reset_index()
            if len(table)
            else None
        )

    @cached_property
    def growth(self) -> pd.DataFrame | None:
        fits = [
            [
                {"fit": name} | {key: getattr(fit, key) for key in fit.as_dict()}
                for name, fit in water.growth.items()
            ]
            for water in self.waters
        ]
        return self._stacked([pd.DataFrame(rows) if rows else None for rows in fits])

    @cached_property
    def selectivity_models(self) -> pd.DataFrame | None:
        rows = [
            {"species": species, "model": model, "deviance": deviance, "chosen": model == fit.model}
            for species, fit in self.survey.selectivity.items()
            for model, deviance in fit.compared.items()
        ]
        return pd.DataFrame(rows) if rows else None

    @cached_property
    def abundance(self) -> pd.DataFrame | None:
        columns = [*KEYS, "abundance", "se_abundance", "area_ha", "density_per_ha", "density_per_100_m2"]
        table = self.vital_rates[columns].dropna(subset="abundance")
        return table if len(table) else None

    @cached_property
    def length_groups(self) -> pd.DataFrame | None:
        return self._stacked([w.mark_recapture.table() if w.mark_recapture else None for w in self.waters])

    @cached_property
    def readers(self) -> dict[str, AgePrecision]:
        found = {}
        for species, fish in pd.concat([water.fish for water in self.waters]).groupby("species"):
            with suppress(InputError):
                found[species] = age_precision(fish["reader_1"], fish["reader_2"])
        return found

    @cached_property
    def recovery(self) -> pd.DataFrame | None:
        """Each estimate beside the truth that the survey was simulated from."""
        if self.truth is None:
            return None
        rates = self.vital_rates.set_index("waterbody")
        parts = {
            rate: rates[[rate, f"{rate}_low", f"{rate}_high"]]
            .set_axis(["estimate", "low", "high"], axis=1)
            .assign(truth=self.truth[rate])
            for rate in ("linf", "k", "s")
        }
        table = pd.concat(parts, names=["rate"]).dropna().reset_index()
        return table.assign(covered=table["truth"].between(table["low"], table["high"]))

    @cached_property
    def published(self) -> pd.DataFrame:
        """The paper's rates for each water, with our refit of its growth."""
        refit = idaho.refitted_growth()[["linf", "k", "t0"]].add_prefix("refitted_")
        waters = idaho.rates().join(refit).reset_index()
        return waters.assign(density_per_ha=waters["abundance"] / waters["area_ha"])

    @cached_property
    def published_groups(self) -> pd.DataFrame:
        rows = [
            {"group": name, "rows": len(curves), "linf": curves["linf"].mean(), "k": curves["k"].mean()}
            for name, curves in idaho.growth_groups().items()
        ]
        by_habitat = idaho.rates().groupby("habitat")[["s", "rcd"]].mean()
        return pd.DataFrame(rows).join(by_habitat.set_axis(by_habitat.index + "s"), on="group")

    @cached_property
    def headline(self) -> dict[str, float | bool]:
        rates = self.vital_rates
        counts = {
            "simulated": self.truth is not None,
            "waters": rates["waterbody"].nunique(),
            "fish": rates["n"].sum(),
        }
        known = {rate: rates[rate].dropna() for rate in ("linf", "k", "z", "s", "rcd")}
        return counts | {f"median_{rate}": v.median() if len(v) else np.nan for rate, v in known.items()}
