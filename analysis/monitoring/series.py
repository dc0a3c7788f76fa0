"""Each reach's or gear's run of years, and its trend."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analysis import estimators
from analysis.errors import InputError
from analysis.estimators.trends import FEWEST_YEARS, ZERO
from analysis.monitoring.surveys import PLACE, Estimates, Surveys, named

KEYS = [*PLACE, "species", "stage", "gear", "season", "measure"]
COLUMNS = [
    *KEYS, "first_year", "last_year", "years", "percent_per_year", "low", "high", "verdict",
    "autocorrelation", "detectable_in_5", "detectable_in_10", "detectable_in_20", "per_area", "note",
]  # fmt: skip
_AREA_CHANGE = 1.25  # more than the wetted width of one reach usually varies


@dataclass(frozen=True)
class Trends(Estimates):
    """A `table` of trends, and the `points` of every series, short ones too, with the `fitted` line."""

    points: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def latest(self) -> pd.DataFrame:
        """Each series' last estimate, the mean of its `earlier` ones, and whether a later survey `missed`."""
        points = self.points[~self.points["unrecorded"]]
        last = points.sort_values("value", key=pd.notna, kind="stable").groupby("series").tail(1)
        earlier = points.drop(last.index).groupby("series")["value"].mean()
        totals = points.assign(with_fish=points["value"] > 0).groupby("series")
        return last.set_index("series").sort_index().assign(
            earlier=earlier, surveys=totals["value"].count(), with_fish=totals["with_fish"].sum(),
            caught=totals["caught"].sum(), missed=lambda own: own["order"] < totals["order"].max(),
        ).assign(missed=lambda own: own["missed"] | own["value"].isna())  # fmt: skip


def estimate_trends(surveys: Surveys, abundance: Estimates, catch_rates: Estimates) -> Trends:
    """Fit a trend to each series of five years or more. Seasons, stages and gears are kept apart.

    Parameters
    ----------
    surveys, abundance, catch_rates
        From `sort_surveys`, `estimate_abundance` and `estimate_catch_rates`.
    """
    counted = abundance.table.assign(value=abundance.table["n_hat"], measure="abundance", gear="")
    netted = catch_rates.table.rename(columns={"cpue": "value", "catch": "caught"})
    parts = [part for part in (counted, netted.assign(measure="cpue", stage="")) if len(part)]
    numbers = ["year", "order", "caught", "n_hat", "value", "low", "high", "area_m2"]
    points = pd.concat(parts or [counted], ignore_index=True).reindex(columns=[*KEYS, "method", *numbers])
    points = points.astype(dict.fromkeys(numbers, float))
    points["series"] = points.groupby(KEYS).ngroup()
    doubted = set(surveys.unrecorded.itertuples(index=False, name=None))
    keys = zip(points["species"], points["year"], strict=True)
    points["unrecorded"] = np.array([key in doubted for key in keys], bool)
    areas = points.groupby("series")["area_m2"]
    changed = areas.transform("max") > _AREA_CHANGE * areas.transform("min")
    points["per_area"] = changed & (areas.transform("count") > 0.7 * areas.transform("size"))
    points[["value", "low", "high"]] /= np.where(points["per_area"], points["area_m2"] / 100, 1)[:, None]

    records, fitted = [], np.full(len(points), np.nan)
    years, values = points["year"].to_numpy(), points["value"].mask(points["unrecorded"]).to_numpy()
    for series, at in points.groupby("series").indices.items():
        known = at[~np.isnan(values[at] + years[at])]
        if len(set(years[known])) < FEWEST_YEARS:
            continue
        record = {"series": series, "first_year": int(min(years[known])), "last_year": int(max(years[known]))}
        try:
            fit = estimators.fit_trend(years[known], values[known])
        except InputError as error:
            records.append(record | {"verdict": "too few fish", "note": str(error)})
            continue
        fitted[known] = fit(years[known])
        verdict = "falling" if fit.high < 0 else "rising" if fit.low > 0 else "no clear trend"
        gaps = (f"Surveys with no usable estimate: {len(at) - len(known)}.",) * (len(known) < len(at))
        records.append(record | vars(fit) | {"verdict": verdict, "note": " ".join(fit.notes + gaps)})
    table = pd.DataFrame(records or {"series": np.zeros(0, int)})
    table = table.join(points.groupby("series")[[*KEYS, "per_area"]].first(), on="series")
    table = table.set_index("series").reindex(columns=COLUMNS)
    warnings, notes = [], []
    if table["per_area"].any():
        where = named(table[table["per_area"]], PLACE)
        notes.append(f"The area fished varied by over a quarter in {where}, so its trend is in density.")
    if len(rough := table[table["note"].astype(str).str.contains(ZERO, regex=False)]):
        notes.append(f"{ZERO} That applies to {named(rough, KEYS[:-1])}.")
    methods = points[points["value"] > 0].groupby("series")["method"].nunique()
    if len(mixed := table[table.index.isin(methods.index[methods > 1])]):
        warnings.append(
            "The trend joins depletion to mark-recapture, which tends to give more fish, in "
            f"{named(mixed, PLACE)}."
        )
    return Trends(table, warnings, notes, points.assign(fitted=fitted))


def add_up(estimates: pd.DataFrame) -> tuple[float, float, float]:
    """Return the sum of independent values and its limits, whose distances add as squares, as errors do."""
    value, low, high = (estimates.iloc[:, at] for at in range(3))
    below, above = (np.sqrt(((limit - value) ** 2).sum(min_count=1)) for limit in (low, high))
    return value.sum(), value.sum() - below, value.sum() + above
