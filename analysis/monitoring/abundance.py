"""The number of fish in each reach, by depletion or from marks."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import special

from analysis import estimators
from analysis.errors import InputError
from analysis.estimators.abundance import FEWEST_RECAPTURES
from analysis.estimators.results import NORMAL_95, straight_line
from analysis.monitoring.surveys import PLACE, Estimates, Surveys, named, tally

DEPLETION, MARKS, NONE = "depletion", "mark-recapture", "none caught"
COLUMNS = [
    *PLACE, "species", "stage", "year", "date", "season", "method", "caught", "n_hat", "se", "low", "high",
    "capture_probability", "catch_by_pass", "marked", "examined", "recaptured", "area_m2", "per_100_m2",
    "per_100_m2_low", "per_100_m2_high", "mean_weight_g", "biomass_kg", "g_per_m2", "order",
]  # fmt: skip
_GROUP = ["survey", "species", "stage"]


def estimate_abundance(
    surveys: Surveys, size_classes_mm: Sequence[float] | None = None, passes: int | None = None
) -> Estimates:
    """Estimate the number of each species and life stage in each survey of a reach.

    Parameters
    ----------
    surveys
        From `sort_surveys`.
    size_classes_mm
        Lengths that divide the fish into classes, which take the place of life stages.
    passes
        The passes made in every survey. By default, each survey's highest.

    Returns
    -------
    Estimates
        Where `n_hat` is blank, `method` says why.
    """
    warnings: list[str] = []
    notes: list[str] = []
    rows = surveys.rows
    counted = rows["pass"].notna() | (rows["run"] != "")
    if not counted.any():
        unplaced = "Some fish bore a mark. For abundance, name the column of runs with -p columns run=HEADER."
        return Estimates(pd.DataFrame(columns=COLUMNS), [unplaced] * bool(_bore_mark(rows, []).any()))
    rows = rows.assign(stage=_classes(rows, size_classes_mm), weight_g=_weights(rows))
    in_counted = counted.groupby(rows["survey"]).transform("any")
    if (stray := in_counted & ~counted & (rows["count"] > 0)).any():
        warnings.append(
            f"Abundance leaves out {tally(rows[stray])} with no pass or run: {named(rows[stray])}."
        )
    empty = rows["count"].groupby(rows["survey"]).transform("sum") == 0
    if (other := ~in_counted & ~empty).any():
        warnings.append(f"There is no pass or run, and so no abundance, for {named(rows[other])}.")
    rows = rows[counted | empty]
    by_marks = (rows["run"] != "").groupby(rows["survey"]).transform("any")
    if (both := by_marks & (rows["run"] != "recapture").groupby(rows["survey"]).transform("all")).any():
        by_marks &= ~(both & (rows["pass"].groupby(rows["survey"]).transform("max") > 1))

    table = _groups(rows, surveys)
    marking = table.index.get_level_values("survey").isin(rows["survey"][by_marks].unique())
    parts = []
    if not marking.all():
        parts.append(_deplete(rows[~by_marks], table.index[~marking], passes, warnings, notes))
    if marking.any():
        parts.append(_recapture(rows[by_marks], table.index[marking], surveys.has, warnings))
    table = table.join(pd.concat(parts))
    # An empty first pass often ends a survey. One pass that caught other species shows less.
    lone = (table["method"] == "single pass") & (table["caught"].groupby("survey").transform("sum") > 0)
    table.loc[(table["caught"] == 0) & ~lone, ["method", "n_hat"]] = NONE, 0.0
    table = table.reset_index().join(surveys.of_reaches, on="survey")
    table["area_m2"] = table["survey"].map(_areas(rows, warnings))
    for name, source in (("per_100_m2", "n_hat"), ("per_100_m2_low", "low"), ("per_100_m2_high", "high")):
        table[name] = 100 * table[source] / table["area_m2"]
    grams = table["mean_weight_g"].mask((table["n_hat"] == 0) & ("weight_g" in surveys.has), 0)
    table["biomass_kg"] = table["n_hat"] * grams / 1000
    table["g_per_m2"] = 1000 * table["biomass_kg"] / table["area_m2"]
    for method, failed in table[table["n_hat"].isna()].groupby("method"):
        notes.append(
            f"{method.capitalize()}, so a catch but no estimate, in {len(failed):,} of {len(table):,} cases: "
            f"{named(failed, [*PLACE, 'species', 'stage', 'year'])}."
        )
    table = table.sort_values([*PLACE, "species", "stage", "survey"], ignore_index=True)
    return Estimates(table.reindex(columns=COLUMNS), warnings, notes)


def _classes(rows: pd.DataFrame, limits_mm: Sequence[float] | None) -> pd.Series:
    if not limits_mm:
        return rows["stage"].replace("", "no stage") if (rows["stage"] != "").any() else rows["stage"]
    if rows["length_mm"].isna().all():
        raise InputError("size_classes_mm needs lengths, and the fish have none.")
    limits = sorted(set(limits_mm))
    names = [f"under {limits[0]:g} mm", *(f"{a:g} to under {b:g} mm" for a, b in pairwise(limits))]
    classes = pd.cut(rows["length_mm"], [0, *limits, np.inf], right=False, labels=False)
    return classes.map(dict(enumerate([*names, f"{limits[-1]:g} mm and over"]))).fillna("not measured")


def _weights(rows: pd.DataFrame) -> pd.Series:
    """Fill in missing and wild weights from length, since crews tend to weigh only the larger fish."""
    weights = rows["weight_g"].where(rows["count"] == 1)
    for _, own in rows[rows["length_mm"] > 0].groupby("species"):
        x, y = np.log(own["length_mm"]), np.log(own["weight_g"].where(own["weight_g"] > 0))
        known = y.notna() & (own["count"] == 1)
        if known.sum() >= 10 and x[known].nunique() >= 3:
            (a, b), *_ = straight_line(x[known].to_numpy(), y[known].to_numpy())
            weights[own.index] = np.exp(y.where(known & ((y - a - b * x).abs() < np.log(3)), a + b * x))
    return weights


def _groups(rows: pd.DataFrame, surveys: Surveys) -> pd.DataFrame:
    """Give each survey a row for every species and stage ever caught in its reach, with the mean weight."""
    fish = rows[rows["count"] > 0]
    kinds = fish[[*PLACE, "species", "stage"]].drop_duplicates()
    table = surveys.of_reaches.loc[rows["survey"].unique(), PLACE].reset_index().merge(kinds, how="left")
    # A reach that never held a fish still belongs in the table.
    commonest = surveys.fish.groupby("species")["count"].sum().idxmax()
    index = pd.MultiIndex.from_frame(table.fillna({"species": commonest, "stage": ""})[_GROUP])
    weighed = fish["count"].where(fish["weight_g"].notna(), 0)
    sums = fish.assign(weighed=weighed, grams=weighed * fish["weight_g"])
    sums = sums.groupby(_GROUP)[["count", "weighed", "grams"]].sum().reindex(index, fill_value=0)
    mean = (sums["grams"] / sums["weighed"]).where(sums["weighed"] >= sums["count"] / 2)
    return mean.to_frame("mean_weight_g")


def _areas(rows: pd.DataFrame, warnings: list[str]) -> pd.Series:
    """Add up the areas of the samples that made up each survey's first pass or run."""
    rows = rows.dropna(subset="area_m2")
    step = rows["pass"].fillna(1) + 1000 * (rows["run"] == "recapture")
    rows = rows[step == step.groupby(rows["survey"]).transform("min")]
    areas = rows.groupby(["survey", "sample"])["area_m2"].agg(["min", "max"])
    torn = (areas["max"] > areas["min"]).groupby("survey").any()
    if torn.any():
        warnings.append(
            f"One survey has several areas, and so no density: {named(rows[rows['survey'].map(torn)])}. If "
            'they are different reaches, say which column names them, with -p columns "reach=HEADER".'
        )
    return areas["max"].groupby("survey").sum().mask(torn)


def _bore_mark(rows: pd.DataFrame, steps: list[str]) -> pd.Series:
    """Return which fish were called recaptures, or bore a tag from the survey's first pass or run."""
    if "recaptured" in rows or "tag" not in rows or not steps:
        return rows.get("recaptured", pd.Series(False, rows.index)).eq(True)
    return rows.sort_values(steps).duplicated(["survey", "tag"]).reindex(rows.index) & rows["tag"].notna()


def _deplete(
    rows: pd.DataFrame, groups: pd.Index, passes: int | None, warnings: list[str], notes: list[str]
) -> pd.DataFrame:
    again, later = _bore_mark(rows, ["pass"]), rows["pass"] > 1
    if again[later].sum() >= max(FEWEST_RECAPTURES, 0.02 * later.sum(), 10 * again[~later].sum()):
        raise InputError(
            "Marked fish turn up only after the first pass, so the fish seem to have been put back. For a "
            "marking and a recapture run, name the column of passes with -p columns run=HEADER. If it was a "
            f"depletion, use -p columns {'recaptured' if 'recaptured' in rows else 'tag'}=none."
        )
    steps = rows.groupby("survey")["pass"]
    if (skips := steps.transform("max") > steps.transform("nunique") + 2).any():
        warnings.append(f"Three passes or more have no row, so check their numbers in {named(rows[skips])}.")
    made = np.fmax(steps.max(), rows.groupby("survey")["passes"].max()).fillna(1)
    made = made.clip(lower=passes or 1).astype(int)
    stated = passes or rows["passes"].notna().all()
    fished = made[rows.groupby("survey")["count"].sum() > 0]
    usual = max(fished.mode(), default=1)
    if not stated and (fewer := rows["survey"].isin(fished.index[fished < usual])).any():
        warnings.append(
            f"Most surveys have {usual} passes, but there are fewer in {named(rows[fewer])}. If those passes "
            f"were made and caught nothing, use -p passes {usual}."
        )
    firsts = rows[rows["pass"] == 1]
    kind = firsts.groupby([*_GROUP, "day", "sample", "gear"], dropna=False).cumcount()
    firsts = firsts.assign(tally=kind * (rows["length_mm"].isna().all() and (rows["count"] > 1).mean() > 0.3))
    for part, record, doubt in (
        ("day", notes, "days. If they were repeat visits, use -p survey_gap_days 0"),
        ("sample", warnings, "samples. If they were different reaches, use -p columns reach=HEADER"),
        (
            "tally",
            warnings,
            "tallies of one pass. If they were different reaches, use -p columns reach=HEADER",
        ),
        ("gear", warnings, "gears. If only one was the depletion's, use -p keep gear=NAME"),
    ):
        if (several := firsts.groupby("survey")[part].transform("nunique") > 1).any():
            record.append(
                f"In {named(firsts[several], [*PLACE, 'year'])}, the catch was added up over several {doubt}."
            )
    catch = rows.pivot_table("count", _GROUP, "pass", "sum")
    catch = catch.reindex(index=groups, columns=np.arange(1.0, made.max() + 1)).fillna(0).to_numpy()
    k = made[groups.get_level_values("survey")].to_numpy()
    catches = [row[:n] for row, n in zip(catch, k, strict=True)]
    fit = estimators.removal(catches)
    fell = (catch[np.arange(len(k)), k - 1] < catch[:, 0]) & (fit.p >= 0.2)
    low, high = depletion_limits(catch, k, np.where(fell, fit.n_hat, np.nan))
    estimates = {"n_hat": fit.n_hat, "se": fit.se, "low": low, "high": high, "capture_probability": fit.p}
    table = pd.DataFrame(estimates, groups)
    table.loc[~fell] = np.nan
    return table.assign(
        method=np.select([k == 1, ~fell], ["single pass", "failed depletion"], DEPLETION),
        caught=catch.sum(axis=1),
        catch_by_pass=[", ".join(f"{n:.0f}" for n in row) for row in catches],
    )


def depletion_limits(
    catch: np.ndarray, passes: np.ndarray, n_hat: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return 95% profile-likelihood limits. Zippin's symmetric ones fall short when few fish are caught."""
    total = catch.sum(axis=1).clip(1)
    spared = (catch * (passes[:, None] - 1 - np.arange(catch.shape[1]))).sum(axis=1)

    def likelihood(n: np.ndarray) -> np.ndarray:
        chances = np.maximum(passes * n - spared, total)
        ways = special.gammaln(n + 1) - special.gammaln(n - total + 1)
        p = total / chances
        return ways + special.xlogy(total, p) + special.xlog1py(chances - total, -p)

    def edge(inside: np.ndarray, outside: np.ndarray, holds: object) -> np.ndarray:
        for _ in range(40):
            middle = np.sqrt(inside * outside)
            within = holds(middle)  # type: ignore[operator]
            inside, outside = np.where(within, middle, inside), np.where(within, outside, middle)
        return inside

    far = 1000 * total
    peak = edge(total, far, lambda n: likelihood(1.0001 * n) > likelihood(n))
    floor = likelihood(peak) - NORMAL_95**2 / 2
    low, high = (edge(peak, end, lambda n: likelihood(n) >= floor) for end in (total, far))
    high = np.where(high > 0.99 * far, np.inf, high)
    return np.minimum(np.round(low), n_hat), np.maximum(np.ceil(high), n_hat)


def _recapture(
    rows: pd.DataFrame, groups: pd.Index, has: frozenset[str], warnings: list[str]
) -> pd.DataFrame:
    first, second = rows["run"] == "mark", rows["run"] == "recapture"
    flags = {name: rows[name].eq(True) for name in ("marked", "recaptured") if name in has}
    if "tag" in has and not flags:
        flags = {"marked": rows["tag"].notna(), "recaptured": _bore_mark(rows, ["run"])}
    if not flags:
        raise InputError(
            "There are marking and recapture runs, but no column says which fish bore a mark. Name it with "
            "-p columns marked=HEADER if it serves both runs, or -p columns recaptured=HEADER if only the "
            "second. Or do without abundance, with -p columns run=none."
        )
    given = flags.get("marked", first & False) & first
    if not given.any():
        given = first
        warnings.append(
            "No column says which fish of the first run were marked, so all were taken to be. If some were "
            'not, abundance runs high; name the column with -p columns "marked=HEADER".'
        )
    bore = flags.get("recaptured", second & flags.get("marked", False))
    if (first & bore).any():
        warnings.append(
            f"{tally(rows[first & bore])} bore a mark in the marking run, and were not counted anew."
        )
    counts = {"marked": given & ~bore, "examined": second, "recaptured": second & bore, "caught": ~bore}
    table = pd.DataFrame(counts).mul(rows["count"], axis=0).groupby([rows[key] for key in _GROUP]).sum()
    table = table.reindex(groups, fill_value=0)
    m, c, r = (table[name] for name in ("marked", "examined", "recaptured"))
    table["caught"] = np.maximum(table["caught"], r)
    reasons = {"none marked": m == 0, "no second catch": c == 0, "no recaptures": r == 0}
    reasons["more recaptures than marks"] = r > m
    table["method"] = np.select(list(reasons.values()), list(reasons), MARKS)
    if not (good := table["method"] == MARKS).any():
        return table.assign(n_hat=np.nan, low=np.nan, high=np.nan)
    fit = estimators.petersen(m[good], c[good], r[good])
    estimates = {"n_hat": fit.n_hat, "se": fit.se, "low": np.fmin(fit.ci_low, fit.n_hat), "high": fit.ci_high}
    table = table.join(pd.DataFrame(estimates | {"capture_probability": fit.efficiency}, table.index[good]))
    if (few := good & (r < 7)).any():
        where = named(rows.merge(table[few].reset_index()[_GROUP]), [*PLACE, "species", "stage", "year"])
        warnings.append(f"With under seven recaptures, the estimate is rough and tends to run low: {where}.")
    shortest = rows["length_mm"].where(given).groupby([rows["survey"], rows["species"]]).transform("min")
    if (small := rows[second & (rows["length_mm"] < 0.9 * shortest)])["count"].sum() > 0.05 * c.sum():
        warnings.append(
            f"In the recapture run, {tally(small)} were shorter than any that was marked, and were taken to "
            "be caught as readily. To leave them out, use -p minimum_length_mm "
            f"{shortest[small.index].median():.0f}."
        )
    return table
