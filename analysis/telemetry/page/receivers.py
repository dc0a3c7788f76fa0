"""The sentences and the figure on fixed receivers."""

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.dates import date2num
from matplotlib.figure import Figure

from analysis.present import style
from analysis.present.words import bold, code, count, listed, number, percent, shortened
from analysis.telemetry.page import schematic
from analysis.telemetry.page.sources import Sources
from analysis.telemetry.stations import StationSummary
from analysis.telemetry.tracks import Tracks

MOST_STATIONS, MOST_FISH = 30, 300


def duration(hours: float) -> str:
    """Return a time in a unit that suits it, since fish cross a culvert in seconds and a basin in months."""
    units = (("days", hours / 24), ("h", hours), ("min", 60 * hours))
    return next((f"{number(n, 2)} {unit}" for unit, n in units if n >= 2), f"{3600 * hours:.0f} s")


def _interval(row: pd.Series, name: str) -> str:
    return f"{bold(percent(row[name]))} (95% interval {percent(row['low'])} to {percent(row['high'])})"


def busiest(heard: StationSummary) -> pd.DataFrame:
    """Return the passage that the most fish came to, or both ways where there are only two stations."""
    passages = heard.passages.dropna(subset="share").assign(placed=lambda t: t["distance_m"].notna())
    passages = passages.sort_values(["placed", "approached", "got_by"], ascending=False)
    return passages.head(2 if len(heard.stations) == 2 else 1)


def answer(heard: StationSummary) -> str:
    fish, stations = heard.visits["fish_id"].nunique(), heard.stations
    text = (
        f"The receivers heard {bold(number(fish))} fish, in {count(len(heard.visits), 'visit')} to "
        f"{count((stations['fish'] > 0).sum(), 'station')}."
    )
    for _, row in busiest(heard).iterrows():
        text += (
            f" Of {row['approached']:,.0f} fish that came to “{row['from']}”, {row['got_by']:,.0f} went on "
            f"to “{row['to']}”: {_interval(row, 'share')}."
        )
    return text


def efficiency(given: Sources, heard: StationSummary | None) -> str:
    if heard is None:
        return f"This needs fixes that name a {code('station')}, such as the export of a receiver."
    stations, text = heard.stations, ""
    if given.simulated:
        text = (
            "The thesis had no receivers, so here is a simulated culvert with an antenna at each end and a "
            f"third upstream. We let {percent(schematic.PASSAGE)} of the fish get by, and each antenna hear "
            f"{percent(schematic.EFFICIENCY)}.\n\n{answer(heard)} "
        )
    if stations["efficiency"].count():
        worst = stations.loc[stations["efficiency"].idxmin()]
        text += (
            f"The lowest efficiency was at “{worst['station']}”, which heard {worst['heard_of_those']:,} "
            f"of the {worst['known_to_pass']:,} fish known to have passed: {_interval(worst, 'efficiency')}. "
        )
    placed = stations["river_km"].notna()
    if not placed.any():
        text += f"Efficiency and direction need the stations' positions. Give them as {code('stations')}. "
    elif (placed & stations["efficiency"].isna()).any():
        text += (
            "A dash marks a station with no fish recorded on both sides of it. The release of each fish, "
            "given as a fix, would count as such a record. "
        )
    if shared := heard.visits["shared"].sum():
        text += (
            f"{count(shared, 'visit')} fell within a visit to another station, and so did not count as "
            f"a move. If fish do go there and back so quickly, lower {code('visit_gap_min')}."
        )
    return text


def warnings(tracks: Tracks, heard: StationSummary | None) -> list[str]:
    """Point out the names that are in only one of the two files, since they may be spelled differently."""
    if heard is None or not (tracks.measured or heard.stations["river_km"].count()):
        return []
    names = heard.stations["station"]
    unplaced, silent = names[heard.stations["river_km"].isna()], names[heard.stations["fish"] == 0]
    text = f"There is no position for {listed(unplaced)}, so the distances leave out what was heard there."
    return [text + f" Nothing was heard at {listed(silent)}." * bool(len(silent))] * bool(len(unplaced))


def timeline(tracks: Tracks, heard: StationSummary | None) -> Figure | None:
    if heard is None:
        return None
    names = heard.stations["station"][heard.stations["fish"].nlargest(MOST_STATIONS).index.sort_values()]
    # One date from a clock that was reset would squash the rest.
    times = tracks.fixes["time"][tracks.fixes["doubt"] == ""]
    visits = heard.visits[heard.visits["station"].isin(names)]
    visits = visits[visits["arrived"].between(times.min(), times.max()) | times.empty]
    fish = pd.factorize(visits["fish_id"])[0]
    visits, fish = visits[fish < MOST_FISH], fish[fish < MOST_FISH]
    level = pd.Index(names).get_indexer(visits["station"]) + 0.5 * ((fish * 0.618) % 1 - 0.5)
    ends = [visits[end].dt.tz_localize(None) for end in ("arrived", "left")]
    stays = np.stack([np.c_[date2num(end), level] for end in ends], axis=1)
    figure, axes = style.subplots(height=1.7 + 0.3 * len(names))
    moved = ~visits["shared"].to_numpy()
    journeys = np.split(stays[moved].reshape(-1, 2), 2 * np.flatnonzero(np.diff(fish[moved])) + 2)
    axes.plot(ends[0], level, ".", color=style.BLUE, markersize=4)
    axes.add_collection(LineCollection(journeys, colors=style.GREY, linewidths=0.5, alpha=0.4, zorder=1))
    axes.add_collection(LineCollection(list(stays), colors=style.BLUE, linewidths=2))
    axes.set_yticks(range(len(names)), map(shortened, names))
    axes.set_ylim(-0.5, len(names) - 0.5)
    return figure
