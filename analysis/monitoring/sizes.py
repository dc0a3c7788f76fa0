"""The lengths and plumpness of each survey's catch."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from analysis import estimators
from analysis.estimators.results import listed, one_row_a_fish
from analysis.monitoring.standards import HABITATS, Choices
from analysis.monitoring.surveys import PLACE, Estimates, Surveys

BIN_MM = 10
_KEYS = [*PLACE, "species", "gear", "year", "date", "season"]
COLUMNS = [
    *_KEYS, "measured", "mean_length_mm", "standard", "n_stock", "psd", "psd_low", "psd_high",
    "psd_preferred", "psd_memorable", "psd_trophy", "n_weighed", "median_wr", "wr_low", "wr_high",
]  # fmt: skip


@dataclass(frozen=True)
class Sizes(Estimates):
    """A `table` of each survey's sizes, and the `frequencies` of length in bins of 10 mm."""

    frequencies: pd.DataFrame = field(default_factory=pd.DataFrame)


def estimate_sizes(surveys: Surveys, standards: str | Mapping[str, Any] | None = None) -> Sizes:
    """Give length frequencies, proportional size distribution and relative weight, by gear and survey.

    Parameters
    ----------
    surveys
        From `sort_surveys`.
    standards
        As the chapter's parameter: "lake", or "YCT=cutthroat trout, lake", or {"BKT": [130, 200]}.
    """
    choices, fish = Choices(standards), surveys.fish.dropna(subset="length_mm")
    if "recaptured" in fish:  # measured already, in the marking run
        fish = fish[~(fish["recaptured"].eq(True) & (fish["run"] == "recapture"))]
    pairs = fish[["waterbody", "species"]].drop_duplicates().itertuples(index=False)
    found = {(water, species): choices.find(water, species) for water, species in pairs}
    records = []
    each = one_row_a_fish(fish[["outing", "species", "length_mm", "weight_g", "count"]])
    lengths, weights = each["length_mm"].to_numpy(), each["weight_g"].to_numpy()
    for (outing, species), at in each.groupby(["outing", "species"]).indices.items():
        standard, _ = found[surveys.of_gears.at[outing, "waterbody"], species]
        record = {"outing": outing, "species": species, "measured": len(at)}
        record |= {"mean_length_mm": lengths[at].mean(), "standard": standard.name if standard else ""}
        if standard and standard.lengths:
            record |= _psd(lengths[at], standard.lengths)
        if standard and standard.weight:
            record |= vars(estimators.relative_weight(lengths[at], weights[at], *standard.weight))
        records.append(record)
    warnings = [
        f'standards names "{key}", which is no measured species or water.' for key in choices.unused if key
    ]
    if not records:
        return Sizes(pd.DataFrame(columns=COLUMNS), sorted(warnings))
    table = pd.DataFrame(records).join(surveys.of_gears, on="outing")
    table = table.sort_values([*PLACE, "species", "gear", "outing"], ignore_index=True).reindex(
        columns=COLUMNS
    )
    binned = fish.assign(from_mm=np.floor(fish["length_mm"] / BIN_MM + 1e-9) * BIN_MM)
    counts = binned.groupby(["species", "outing", "from_mm"])["count"].sum().reset_index(name="fish")
    counts = counts.join(surveys.of_gears, on="outing")[[*_KEYS, "from_mm", "fish"]]

    warnings.sort()
    if unsure := [key for key, (_, how) in found.items() if how == "unknown"]:
        waters = sorted({water for water, _ in unsure})
        hints = " or ".join(choices.hint("", habitat) for habitat in HABITATS)
        warnings.append(
            f"Lake and stream standards differ for {listed(sorted({name for _, name in unsure}))}, so some "
            "size indices are blank. "
            f"Choose with {hints}." + f' For one water, write "{waters[0]}=lake" there.' * (len(waters) > 1)
        )
    if (odd := (table["n_weighed"] >= 10) & ~table["median_wr"].between(60, 150)).any():
        warnings.append(
            f"The relative weight of {listed(table['species'][odd].unique())} is far from 100 in some "
            "surveys. Check the units, the species, and that each weight is of one fish."
        )
    notes = sorted({f"Standard for {s.name}: {s.source}." for s, _ in found.values() if s and s.source})
    if by_name := sorted({water for (water, _), (_, how) in found.items() if how == "name"}):
        notes.append(f"Lake or stream standards were chosen by the name of {listed(by_name)}.")
    if lacking := sorted({species for (_, species), (standard, _) in found.items() if not standard}):
        notes.append(
            f"No standard is known for {listed(lacking)}. To name one or give its lengths, write, say, "
            '-p standards "CODE=brown trout, lake" or -p standards "CODE=130, 200".'
        )
    return Sizes(table, warnings, notes, counts)


def _psd(length_mm: np.ndarray, limits_mm: tuple[float, ...]) -> dict[str, float]:
    if length_mm.max() < limits_mm[0]:
        return {"n_stock": 0}
    fit = estimators.size_structure(length_mm, limits_mm)
    shares = zip(
        ("psd", "psd_preferred", "psd_memorable", "psd_trophy"), 100 * fit.proportion[1:], strict=False
    )
    return {
        "n_stock": fit.fish[0],
        "psd_low": 100 * fit.ci_low[1],
        "psd_high": 100 * fit.ci_high[1],
        **dict(shares),
    }
