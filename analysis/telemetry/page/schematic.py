"""A schematic Rapid River, with simulated fish, temperature and flow. Nothing here was observed.

The numbers of fish, their sizes and where they went follow the thesis. The river's shape, the release sites,
the timing of each fish and the weather are assumed.
"""

from datetime import date

import numpy as np
import pandas as pd
import shapely
import shapely.ops

from analysis.ledger import published
from analysis.telemetry.projection import choose_plane
from analysis.telemetry.river import River

PERIODS = {
    "early summer": (date(2005, 6, 20), date(2005, 7, 4)),
    "mid-summer": (date(2005, 7, 5), date(2005, 9, 16)),
}
FLOW_PERIOD = (date(2005, 7, 1), date(2005, 8, 31))
LENGTH_KM = 8.0
REACHES = {"Pond in the River": (1.2, 3.0), "Umbagog Lake": (6.2, LENGTH_KM)}
SITES_KM = np.array([0.2, 0.8, 3.5, 4.4, 5.4])
RELEASED = pd.Timestamp("2005-06-20")
SURVEY_DAYS = np.round(np.arange(8, 89, 3.5))
LOCATIONS = 412
EXAMPLE_SEED = 1
ANTENNAS = pd.DataFrame({"station": ["below culvert", "above culvert", "upstream"], "river_km": [1, 1.03, 2]})
EFFICIENCY, PASSAGE = 0.8, 0.6
AGES = {"I": 1, "II": 2, "III": 3, "IV": 4, "V": 5, "VI": 6}
# Last day on which a fish may set off, and how far it wanders in open water (km).
HABITS = {"BKT": (14, 0.05), "LLS": (30, 0.2), "SMB": (60, 0.05)}

PLANE = choose_plane(-70.95, 44.76, None)[0]
_EAST = np.linspace(0, -8000, 81)
LINE = shapely.ops.substring(
    shapely.LineString(np.c_[_EAST, 450 * np.sin(_EAST / 750) - 0.1 * _EAST]), 0, 1000 * LENGTH_KM
)


def river() -> River:
    return River(
        np.array([LINE]), PLANE, PLANE.degrees(LINE.coords[-1])[0].tolist(), name="the schematic river"
    )


def reaches(measure_from: str) -> dict[str, tuple[float, float]]:
    if measure_from == "top":
        return REACHES
    return {
        name: (round(LENGTH_KM - low, 1), round(LENGTH_KM - high, 1)) for name, (high, low) in REACHES.items()
    }


def fixes(seed: int) -> pd.DataFrame:
    """Return a release for every tagged fish, and relocations for as many as the thesis found again."""
    rng = np.random.default_rng(seed)
    results = published.table("telemetry", "results")
    sizes = published.table("telemetry", "table_2_2").query("age != 'All'").fillna(0)
    found_again = (LOCATIONS - results["tagged"].sum()) / results["relocated"].sum()
    rows = []
    for species in results.itertuples():
        groups = sizes[sizes["species"] == species.species]
        groups = groups.loc[rng.permutation(groups.index.repeat(groups["n"]))]
        for n, (fate, group) in enumerate(zip(_fates(species), groups.itertuples(), strict=True), start=1):
            length_mm = round(rng.normal(group.length_mm, group.length_sd_mm))
            weight_g = round(group.weight_g * (length_mm / group.length_mm) ** 3 * rng.lognormal(0, 0.07), 1)
            fish = (f"{species.species}-{n:02}", species.name, length_mm, weight_g, AGES.get(group.age))
            surveys = 0 if fate == "lost" else 1 + rng.binomial(12, (found_again - 1) / 12)
            days, km = _journey(fate, surveys, *HABITS[species.species], rng)
            rows += [(*fish, "alive" if i else "released", days[i], km[i]) for i in range(len(days))]
    table = pd.DataFrame(
        rows, columns=["fish_id", "species", "length_mm", "weight_g", "age", "status", "day", "km"]
    )
    points = shapely.get_coordinates(
        shapely.line_interpolate_point(LINE, 1000 * table.pop("km").clip(0, LENGTH_KM))
    )
    table.insert(1, "time", RELEASED + pd.to_timedelta(table.pop("day"), "D"))
    table[["longitude", "latitude"]] = PLANE.degrees(points + rng.normal(0, 5, points.shape)).round(6)
    return table


def is_example(table: pd.DataFrame) -> bool:
    """Recognise the example's fixes by content, so that a report on them is labelled as simulated."""
    if "longitude" not in table or table["fish_id"].iloc[0] != "BKT-01":
        return False
    return bool(table["longitude"].round(6).isin(fixes(EXAMPLE_SEED)["longitude"]).all())


def _fates(species: pd.Series) -> list[str]:
    # The thesis does not split the salmon between pond and lake, so two in three take the pond.
    pond = int(species.pond if species.pond > 0 else species.pond_or_lake * 2 / 3)
    lake = int(species.lake if species.lake > 0 else species.pond_or_lake - pond)
    counts = dict(zip(REACHES, (pond, lake), strict=True))
    counts |= {
        "river": species.moved - pond - lake,
        "stays": species.stayed,
        "lost": species.tagged - species.relocated,
    }
    return [fate for fate, n in counts.items() for _ in range(n)]


def _journey(
    fate: str, surveys: int, last_departure: int, wander_km: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Return the days and river kilometres of a fish that makes one move, taking six days over it."""
    days = np.r_[rng.integers(3), np.sort(rng.choice(SURVEY_DAYS, surveys, replace=False))]
    start = end = rng.choice(SITES_KM)
    while fate not in ("stays", "lost") and abs(end - start) < 1.3:
        start = rng.choice(SITES_KM)
        end = rng.normal(np.mean(REACHES[fate]), 0.2) if fate in REACHES else rng.choice(SITES_KM)
    arrival = min(rng.uniform(9, last_departure), days[-1])
    km = np.interp(days, [arrival - 6, arrival], [start, end])
    km += rng.normal(0, np.where((days >= arrival) & (fate in REACHES), wander_km, 0.02))
    km[0] = start
    return days, km


def culvert(seed: int, fish: int = 100) -> pd.DataFrame:
    """Return the releases of fish that swim up to a culvert, and their detections at `ANTENNAS`."""
    rng = np.random.default_rng([seed, 2])
    hours = rng.exponential([200, 5, 60], (fish, 3)).cumsum(axis=1)
    reached = (rng.random((fish, 1)) < PASSAGE) | [True, False, False]
    tag, antenna = np.nonzero(reached & (rng.random((fish, 3)) < EFFICIENCY))
    heard = pd.DataFrame({"fish_id": tag, "station": ANTENNAS["station"].to_numpy()[antenna]}).loc[
        lambda t: t.index.repeat(3)
    ]
    heard["time"] = RELEASED + pd.to_timedelta(
        hours[tag, antenna].repeat(3) + rng.random(len(heard)) / 20, "h"
    ).round("s")
    released = pd.DataFrame({"fish_id": range(fish), "time": RELEASED, "river_km": 0.5, "status": "released"})
    return pd.concat([released, heard], ignore_index=True)


def loggers(seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return hourly temperature and daily discharge: a low flow with two-day releases, and a warm summer."""
    rng = np.random.default_rng([seed, 1])
    day = np.arange(89)
    flow = np.where(day < 2, 72, np.where(day % 11 < 2, 45, 12 + 25 * np.exp(-day / 15))) * rng.lognormal(
        0, 0.08, 89
    )
    weather = np.convolve(rng.normal(0, 1.5, 93), np.ones(5) / 5, "valid")
    mean_c = np.interp(day, [0, 10, 35, 70, 88], [17.5, 21, 23, 21.5, 19.5]) + weather
    range_c = np.clip(4.8 - 0.05 * flow + rng.normal(0, 1.4, 89), 0.5, None)
    hour = np.arange(89 * 24)
    celsius = mean_c[hour // 24] + range_c[hour // 24] / 2 * np.cos((hour - 16) * np.pi / 12)
    return (
        pd.DataFrame({"time": RELEASED + pd.to_timedelta(hour, "h"), "temperature_c": celsius.round(2)}),
        pd.DataFrame({"time": RELEASED + pd.to_timedelta(day, "D"), "discharge_m3s": flow.round(1)}),
    )
