"""The sentences and the figure on fixed receivers."""

from collections.abc import Iterator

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


def answer(heard: StationSummary) -> str:
    """Give the passage that the most fish came to, or both ways where there are only two stations."""
    fish, stations = heard.visits["fish_id"].nunique(), heard.stations
    text = (
        f"The receivers heard {bold(number(fish))} fish, in {count(len(heard.visits), 'visit')} to "
        f"{count((stations['fish'] > 0).sum(), 'station')}."
    )
    busiest = heard.passages.dropna(subset="share").sort_values(["approached", "got_by"], ascending=False)
    for _, row in (busiest := busiest.head(2 if len(stations) == 2 else 1)).iterrows():
        text += (
            f" Of {row['approached']:,.0f} fish that came to “{row['from']}”, {row['got_by']:,.0f} went on "
            f"to “{row['to']}”{' or beyond' * (len(stations) > 2)}: {_interval(row, 'share')}."
        )
        if row["corrected_share"] > row["share"] + 0.005:
            text += f" Allowing for missed fish, about {bold(percent(row['corrected_share']))} got by."
    unknown = busiest["corrected_share"].hasnans
    return text + " A fish that passed unheard counts as stopped, so more may have got by." * unknown


def efficiency(given: Sources, heard: StationSummary) -> str:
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
    if (stations["river_km"].notna() & stations["efficiency"].isna()).any():
        text += (
            "Efficiency is unknown at a station with no fish recorded on both sides of it. The release of "
            "each fish, given as a fix, would count as such a record."
        )
    return text


def warnings(tracks: Tracks, heard: StationSummary) -> Iterator[str]:
    """Point out stations that are misspelled, misplaced or overlapping, and test tags."""
    names, km = heard.stations["station"], heard.stations["river_km"]
    if km.hasnans and (tracks.measured or km.count()):
        text = f"There is no position for {listed(names[km.isna()])}, so distances leave out those visits."
        silent = names[heard.stations["fish"] == 0]
        remedy = 'If another column has these names, use -p columns "fixes.station=HEADER".'
        yield text + f" Nothing was heard at {listed(silent)}. {remedy}" * bool(len(silent))
    if len(twins := names[km.notna() & km.duplicated(keep=False)]):
        yield f"{listed(twins)} have the same position. Set them apart, or put them in one {code('array')}."
    visits = heard.visits
    if both := visits["fish_id"][visits["shared"] | visits.duplicated(["fish_id", "arrived"])].nunique():
        text = f"{both:,} fish seemed to be at two stations at once, so passages may be missed."
        rounded = " The times have no seconds. If a spreadsheet dropped them, use the reader's own file."
        yield text + (" Their ranges may overlap." if visits["arrived"].dt.second.any() else rounded)
    pairs = [visits["fish_id"], visits["station"]]
    waits = visits["arrived"].groupby(pairs).diff().dt.round("min").where(lambda wait: wait.dt.days < 1)
    regular = (waits.groupby(pairs).diff() == pd.Timedelta(0)).groupby(pairs).agg(["sum", "mean"])
    if len(timers := regular.query("sum > 20 and mean > 0.5").index.unique("fish_id")):
        yield f"Heard like clockwork, as a test tag is: {listed(timers)}. List your own as {code('tags')}."


def timeline(tracks: Tracks, heard: StationSummary) -> Figure:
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
