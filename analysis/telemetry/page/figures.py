"""The figures of the telemetry chapter."""

import numpy as np
import pandas as pd
import shapely
from matplotlib.collections import LineCollection
from matplotlib.dates import date2num
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from analysis.present import style
from analysis.present.words import number, shortened
from analysis.telemetry.doubts import OUTSIDE
from analysis.telemetry.page import tables
from analysis.telemetry.page.sources import Sources
from analysis.telemetry.river import River
from analysis.telemetry.thermal import FlowFit
from analysis.telemetry.tracks import Tracks

TRAITS = {"length_mm": "Length (mm)", "weight_g": "Mass (g)", "condition": "Condition", "age": "Age"}
REACH = {"color": "#D3DAE0", "linewidth": 8, "solid_capstyle": "round", "zorder": 0}
DISCHARGE = "Discharge (m³/s)"


def species_colours(tracks: Tracks) -> dict[str, str]:
    """Return the species to draw, with their colours: up to six, and if possible those with tracks."""
    tagged = tables.tagged(tracks)
    drawn = tagged["relocated"] >= min(1, tagged["relocated"].sum())
    return dict(zip(tagged["species"][drawn], style.PALETTE, strict=False))


def published_movers(movers: pd.DataFrame) -> Figure:
    figure, axes = style.subplots(height=2.3)
    for place, (row, colour) in enumerate(zip(movers.itertuples(), style.PALETTE, strict=False)):
        axes.plot([row.low, row.high], [place, place], color=colour, lw=3, solid_capstyle="butt")
        axes.plot(row.share, place, markersize=8, **style.PUBLISHED)
        axes.text(row.share, place - 0.2, f"{row.moved} of {row.relocated}", ha="center")
    axes.set_yticks(range(len(movers)), movers["name"], size=10)
    axes.set(xlim=(0, 1.02), ylim=(len(movers) - 0.55, -0.6), xlabel="Share that moved more than 1 km")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="x")
    return figure


def positions(given: Sources, tracks: Tracks) -> Figure | None:
    if given.river is None or "x_m" not in tracks.path:
        return None
    colours, path, river = species_colours(tracks), tracks.path, given.river
    mouth = river.mouth_on_map()
    places = (path[["x_m", "y_m"]] - mouth) / 1000
    span = max(np.ptp(places.to_numpy(), axis=0).max(), 0.2)
    low, high = places.min().to_numpy() - 0.1 * span, places.max().to_numpy() + 0.1 * span
    low[0], high[0] = (low[0] + high[0]) / 2 + np.array([-0.6, 0.6]) * span
    height = 3.1 * (high - low)[1] / (high - low)[0] + 0.4
    figure, grid = style.subplots(
        len(colours), 2, len(colours) * height + 1, sharex=True, sharey=True, squeeze=False
    )
    lines = [(shapely.get_coordinates(line) - mouth) / 1000 for line in river.channels.lines[river.connected]]
    named = (_in_reaches(given, river, span * 5) - mouth) / 1000
    stages = {"first fix": path["start"], "last fix": ~path["fish"].duplicated(keep="last") & ~path["start"]}
    cells = [path["species"], *(places[axis] // (span / 30) for axis in places)]
    most = max(places[rows].groupby(cells).size().max() for rows in stages.values() if rows.any())
    area = min(25, 260 / most)
    for row, (species, colour) in zip(grid, colours.items(), strict=True):
        for axes, (stage, rows) in zip(row, stages.items(), strict=True):
            axes.add_collection(LineCollection(lines, colors=style.GREY, linewidths=0.7))
            axes.plot(*named.T, **REACH)
            groups = places[rows & (path["species"] == species)].groupby(cells)
            axes.scatter(
                *groups.mean().to_numpy().T, 6 + area * groups.size(), colour, alpha=0.75, lw=0, zorder=3
            )
            axes.plot(0, 0, "^", color=style.INK, markersize=5)
            axes.set(
                xlim=(low[0], high[0]),
                ylim=(low[1], high[1]),
                aspect="equal",
                title=f"{shortened(species)}: {stage}",
            )
            axes.locator_params(nbins=5)
    for n in sorted({1, (most + 1) // 2, most}):
        grid[-1, 1].scatter([], [], 6 + area * n, style.GREY, lw=0, label=f"{n} fish")
    grid[-1, 1].plot([], [], "^", color=style.INK, markersize=5, label="mouth")
    grid[-1, 1].plot([], [], color=style.GREY, lw=0.7, label="schematic river" if given.stamp else "river")
    if given.reaches:
        grid[-1, 1].plot([], [], label="named reach", **REACH)
    figure.legend(loc="outside lower center", ncols=6, columnspacing=1, handletextpad=0.9)
    for axes in grid[-1]:
        axes.set_xlabel("East of the mouth (km)")
    figure.supylabel("North (km)")
    return figure


def _in_reaches(given: Sources, river: River, spacing_m: float) -> np.ndarray:
    """Return points along the river's lines that are blank outside the named reaches and between lines."""
    if not given.reaches:
        return np.empty((0, 2))
    lines = shapely.segmentize(river.channels.lines[river.connected], max(spacing_m, river.length_m / 50_000))
    points, line = shapely.get_coordinates(lines, return_index=True)
    km = river.locate(*river.plane.degrees(points).T)[f"from_{given.measure_from}_m"] / 1000
    points[~np.any([km.between(*sorted(ends)) for ends in given.reaches.values()], axis=0)] = np.nan
    return np.insert(points, np.flatnonzero(np.diff(line)) + 1, np.nan, axis=0)


def tracks(given: Sources, tracks: Tracks) -> Figure | None:
    if not tracks.measured:
        return None
    colours = species_colours(tracks)
    # A reach far from every fish would squash the tracks.
    low, high = tracks.path["river_km"].agg(["min", "max"])
    low, high = low - (high - low) / 4, high + (high - low) / 4
    reaches = {
        name: np.clip(km, low, high) for name, km in given.reaches.items() if max(km) > low and min(km) < high
    }
    height = 1 + max(2.6, 1.6 * len(colours))
    figure, grid = style.subplots(len(colours), 1, height, sharex=True, sharey=True, squeeze=False)
    for axes, (species, colour) in zip(grid[:, 0], colours.items(), strict=True):
        path = tracks.path[tracks.path["species"] == species]
        times = path["time"].dt.tz_localize(None)
        lines = np.split(np.c_[date2num(times), path["river_km"]], np.flatnonzero(path["start"])[1:])
        alpha = float(np.clip(4 / len(lines) ** 0.5, 0.1, 0.7))
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=0.8, alpha=alpha))
        axes.plot(times, path["river_km"], ".", color=colour, markersize=3.5, alpha=alpha)
        axes.set_title(f"{shortened(species)} ({len(lines):,} fish)")
        for name, km in reaches.items():
            axes.axhspan(*km, color=style.PALE, zorder=0, lw=0)
            if len(reaches) <= 8:
                beside = axes.get_yaxis_transform()
                axes.text(1.01, np.mean(km), shortened(name), size=8.5, va="center", transform=beside)
    # One date from a clock that was reset would squash the rest.
    sound = tracks.path["date"][tracks.path["doubt"] != OUTSIDE]
    if 0 < len(sound) < len(tracks.path):
        margin = (sound.max() - sound.min()) / 20 + pd.Timedelta(days=1)
        grid[0, 0].set_xlim(sound.min() - margin, sound.max() + margin)
    grid[0, 0].yaxis.set_inverted(given.measure_from == "top")
    figure.supylabel(f"Distance from the {given.measure_from} (km)")
    return figure


def distances(given: Sources, tracks: Tracks, fish: pd.DataFrame) -> Figure:
    colours = species_colours(tracks)
    figure, axes = style.subplots(height=1.2 + 0.6 * len(colours))
    for place, (species, colour) in enumerate(colours.items()):
        metres = fish.loc[fish["species"] == species, "distance_m"]
        # Golden-ratio steps spread the dots evenly, and the same way on every run.
        spread = 0.6 * ((metres.index * 0.618) % 1 - 0.5)
        axes.plot(metres, place + spread, "o", c=colour, ms=5 if len(metres) < 60 else 3, alpha=0.65, mew=0)
        axes.vlines(metres.median(), place - 0.38, place + 0.38, color=style.INK, zorder=3)
    axes.axvline(given.parameters.moved_m, **style.GUIDE)
    axes.set_xscale("symlog", linthresh=10, linscale=0.5)
    axes.set_xlim(-1, 2 * max(fish["distance_m"].max(), given.parameters.moved_m, 10))
    axes.set_yticks(range(len(colours)), map(shortened, colours))
    axes.set(xlabel=f"{given.parameters.distance.capitalize()} distance (m)", ylim=(len(colours) - 0.5, -0.5))
    return figure


def size(given: Sources, tracks: Tracks, fish: pd.DataFrame) -> Figure:
    colours, traits = species_colours(tracks), [name for name in TRAITS if name in tracks.fish]
    figure, grid = style.subplots(1, len(traits), 2.8, sharey=True, squeeze=False)
    for axes, trait in zip(grid[0], traits, strict=True):
        for species, colour in colours.items():
            own = fish[fish["species"] == species]
            axes.scatter(own[trait], own["distance_m"] / 1000, 16, colour, alpha=0.7, lw=0)
        axes.set_xlabel(TRAITS[trait])
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=trait != "condition"))
    grid[0, 0].set_ylabel(f"{given.parameters.distance.capitalize()} distance (km)")
    figure.legend(grid[0, 0].collections, [*map(shortened, colours)], loc="outside lower center", ncols=3)
    return figure


def water(given: Sources, tracks: Tracks, limits_c: dict[str, float]) -> Figure | None:
    days = given.days
    panels = [name for name in ("mean_c", "discharge_m3s") if days[name].count()]
    if not panels:
        return None
    figure, grid = style.subplots(len(panels), 1, 1.2 + 1.6 * len(panels), sharex=True, squeeze=False)
    for axes, name in zip(grid[:, 0], panels, strict=True):
        colour, label = (style.RED, "Temperature (°C)") if name == "mean_c" else (style.INK, DISCHARGE)
        axes.plot(days[name], ".-", color=colour, lw=1.2, markersize=1.5)
        axes.set_ylabel(label)
    if len(given.logged):
        axes = grid[0, 0]
        axes.fill_between(days.index, days["min_c"], days["max_c"], color=style.RED, alpha=0.2, lw=0)
        # A limit far above the water would squash the record.
        for species, limit in limits_c.items():
            if limit < days["max_c"].max() + 4:
                label = f"{shortened(species)}, {number(limit)} °C"
                axes.plot(days.index[[0, -1]], [limit] * 2, label=label, **style.GUIDE)
        style.label_lines(axes)
    surveys = pd.DatetimeIndex(tracks.path["date"].unique())
    surveys = surveys[(surveys >= days.index[0]) & (surveys <= days.index[-1])]
    axes = grid[-1, 0]
    axes.plot(
        surveys, np.full(len(surveys), 0.02), "|", color=style.BLUE, transform=axes.get_xaxis_transform()
    )
    return figure


def range_against_flow(fit: FlowFit | None) -> Figure | None:
    if fit is None:
        return None
    figure, axes = style.subplots(height=2.8)
    axes.plot(
        fit.days["discharge_m3s"], fit.days["range_c"], "o", color=style.RED, markersize=4, alpha=0.6, mew=0
    )
    ends = fit.days["discharge_m3s"].agg(["min", "max"])
    axes.plot(ends, fit.intercept + fit.slope * ends, color=style.INK)
    axes.set(xlabel=DISCHARGE, ylabel="Daily range (°C)", ylim=(0, None))
    return figure
