"""The logger and the gauge by day, and what they say about the fish."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from scipy import stats

from analysis.telemetry.comparisons import FEWEST_FISH, holm
from analysis.telemetry.fixes import local_date

# The share of a day's usual readings, or of a step's days, below which a summary would mislead.
COVERAGE = 0.8
FEWEST_STEPS = 3
FEWEST_DAYS = 5


@dataclass(frozen=True)
class FlowFit:
    """Daily temperature range (°C) regressed on mean discharge (m³/s).

    `p` treats the days as independent, as the thesis does. `p_serial` allows for one day resembling the next.
    """

    days: pd.DataFrame
    slope: float
    intercept: float
    r2: float
    p: float
    p_serial: float


def by_day(temperature: pd.DataFrame | None, discharge: pd.DataFrame | None) -> pd.DataFrame:
    """Return one row for every date in either record. A day that is poorly covered has no range."""
    columns = {}
    if temperature is not None:
        day = temperature.groupby(local_date(temperature["time"]))["temperature_c"]
        whole = day.size() >= np.maximum(2, COVERAGE * _usual(day.size()))
        columns = {"mean_c": day.mean(), "min_c": day.min(), "max_c": day.max()}
        columns["range_c"] = (day.max() - day.min()).where(whole)
    if discharge is not None:
        columns["discharge_m3s"] = discharge.groupby(local_date(discharge["time"]))["discharge_m3s"].mean()
    days = pd.DataFrame(columns).sort_index().asfreq("D") if columns else pd.DataFrame()
    return days.reindex(columns=["mean_c", "min_c", "max_c", "range_c", "discharge_m3s"]).rename_axis("date")


def _usual(readings: pd.Series) -> pd.Series:
    """Return the readings to expect on each day, for a logger whose interval may have been changed."""
    return readings.rolling(7, center=True, min_periods=1).median()


def range_against_flow(days: pd.DataFrame, period: tuple[date, date] | None = None) -> FlowFit | None:
    """Fit the thesis's regression, or return None if too few days have both a range and a discharge."""
    if period and len(days):
        days = days[days.index.to_series().between(*map(pd.Timestamp, period))]
    both = days[["discharge_m3s", "range_c"]].dropna()
    if len(both) < FEWEST_DAYS or both.round(9).nunique().min() < 2:
        return None
    fit = stats.linregress(both["discharge_m3s"], both["range_c"])
    # Bartlett's effective sample size, from the day-to-day correlation of each series.
    centred = (both - both.mean()).asfreq("D")
    carried = max(0.0, ((centred * centred.shift()).sum() / (centred**2).sum()).prod())
    df = max(len(both) * (1 - carried) / (1 + carried) - 2, 1)
    p_serial = stats.beta.sf(fit.rvalue**2, 0.5, df / 2)
    return FlowFit(both, fit.slope, fit.intercept, fit.rvalue**2, fit.pvalue, float(p_serial))


def days_over(days: pd.DataFrame, limits_c: Mapping[str, float]) -> pd.DataFrame:
    """Count the days on which the logger passed each species' limit, at its peak and on average."""
    rows = []
    for species, limit in limits_c.items():
        over = days["max_c"] > limit
        longest = over.groupby((~over).cumsum()).sum().max()
        mean_over = (days["mean_c"] > limit).sum()
        rows.append(
            (species, limit, days["max_c"].count(), over.sum(), mean_over, longest, days.index[over].min())
        )
    return pd.DataFrame(
        rows, columns=["species", "limit_c", "days", "peak_over", "mean_over", "longest_run", "first"]
    )


def step_temperatures(path: pd.DataFrame, days: pd.DataFrame) -> np.ndarray:
    """Return the mean temperature over the dates of each step, where the logger covers enough of them."""
    logged = days["mean_c"].dropna()
    start, end = path["date"].shift().mask(path["start"], path["date"]), path["date"]
    first, last = logged.index.searchsorted(start), logged.index.searchsorted(end, side="right")
    running = np.r_[0, logged.cumsum()]
    covered = last - first >= COVERAGE * ((end - start).dt.days + 1)
    return np.where(covered, (running[last] - running[first]) / np.maximum(last - first, 1), np.nan)


def movement_against_temperature(path: pd.DataFrame, days: pd.DataFrame) -> pd.DataFrame:
    """Give each fish one rank correlation of its rate with temperature, and test their mean by species.

    Steps of one fish are not independent, so pooling them would overstate the evidence.
    """
    steps = path[["species", "fish", "rate_m_day"]].assign(celsius=step_temperatures(path, days)).dropna()
    fish = [steps["species"].to_numpy(), steps["fish"].to_numpy()]
    ranks = steps[["rate_m_day", "celsius"]].round(6).groupby(fish).rank()
    ranks -= ranks.groupby(fish).transform("mean")
    spread = (ranks**2).groupby(fish).sum().prod(axis=1) ** 0.5
    rho = (ranks.prod(axis=1).groupby(fish).sum() / spread)[
        ranks.groupby(fish).size() >= FEWEST_STEPS
    ].dropna()
    rows = []
    for species, each in rho.groupby(level=0):
        row = {
            "species": species,
            "fish": len(each),
            "faster_when_warm": (each > 0).sum(),
            "mean_rho": each.mean(),
        }
        if len(each) >= FEWEST_FISH and each.std() > 1e-9:
            test = stats.ttest_1samp(each, 0)
            low, high = np.clip(test.confidence_interval(), -1, 1)
            row |= {"low": low, "high": high, "p": test.pvalue}
        rows.append(row)
    table = pd.DataFrame(
        rows, columns=["species", "fish", "faster_when_warm", "mean_rho", "low", "high", "p"]
    )
    return table.assign(p_holm=holm(table["p"]))
