"""The sentences and figures on where the fish were in each period, and how they moved between surveys."""

import numpy as np
import pandas as pd
import shapely
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from analysis.present import style
from analysis.present.words import bold, code, count, shortened
from analysis.telemetry.comparisons import FEWEST_FISH
from analysis.telemetry.page.figures import species_colours
from analysis.telemetry.page.prose import finding, length
from analysis.telemetry.page.sources import Sources
from analysis.telemetry.seasons import SeasonalUse
from analysis.telemetry.tracks import Tracks

MOST_PERIODS, MOST_MAPPED = 8, 3


def summary(use: SeasonalUse) -> pd.DataFrame:
    """Return each species and period with its most used stretch."""
    core = use.stretches[use.stretches["level"] == 50].drop_duplicates(["species", "period"])
    return use.summary.merge(core[["species", "period", "from_km", "to_km"]])


def where(given: Sources, tracks: Tracks, use: SeasonalUse) -> str:
    top = use.summary.loc[use.summary["fish"].idxmax()]
    text = finding(
        given,
        f"half of the use by {top['species']} in {top['period']} fell in {bold(length(top['half_m']))} of "
        f"river, and 95% in {bold(length(top['most_m']))}. Those lengths grow with the spread of each fix, "
        f"here {length(use.smoothing_m)}, which {code('smoothing_m')} sets.",
    )
    if tracks.stations is not None:
        text += " Receivers hear fish only where they stand, so this shows which were used, and no more."
    return text if given.periods else f"{text} Set {code('periods')} to name your own seasons."


def density(given: Sources, tracks: Tracks, use: SeasonalUse) -> Figure:
    colours, periods = species_colours(tracks), use.summary["period"].unique()[:MOST_PERIODS]
    figure, grid = style.subplots(len(periods), 1, 1 + 1.5 * len(periods), sharex=True, squeeze=False)
    km, piece_km = use.density["river_km"], use.density["length_m"].max() / 1000
    edges = np.linspace(km.min() - piece_km / 2, km.max() + piece_km / 2, int(np.ptp(km) / piece_km) + 2)
    lines = {}
    for axes, period in zip(grid[:, 0], periods, strict=True):
        groups = use.summary[use.summary["period"] == period]
        # The sharp peak of a lone fish would flatten the other curves.
        drawn = set(groups["species"][groups["fish"] >= min(FEWEST_FISH, groups["fish"].max())])
        cells, stretches = (table[table["period"] == period] for table in (use.density, use.stretches))
        curves = {name: _by_km(cells[cells["species"] == name], edges) for name in colours if name in drawn}
        step = -0.08 * max(map(np.max, curves.values()), default=1)
        for n, (species, curve) in enumerate(curves.items(), 1):
            colour, bars = colours[species], stretches[stretches["species"] == species]
            (lines[shortened(species)],) = axes.plot((edges[:-1] + edges[1:]) / 2, curve, c=colour, lw=1.3)
            widths = np.where(bars["level"] == 50, 4, 1)
            axes.hlines([n * step] * len(bars), bars["from_km"], bars["to_km"], colour, linewidths=widths)
        axes.set_yticks([tick for tick in axes.get_yticks() if 0 <= tick <= axes.get_ylim()[1]])
        axes.set_title(shortened(period, 60))
    grid[-1, 0].set_xlabel(f"Distance from the {given.measure_from} (km)")
    figure.supylabel("Share of use per km")
    figure.legend(lines.values(), lines.keys(), loc="outside lower center", ncols=3)
    return figure


def _by_km(cells: pd.DataFrame, edges: np.ndarray) -> np.ndarray:
    """Return the density between each two edges, summed over the branches that lie there."""
    half_km = cells["length_m"] / 2000
    km = np.r_[cells["river_km"] - half_km, cells["river_km"] + half_km]
    order = np.argsort(km)
    per_km = np.r_[cells["per_km"], -cells["per_km"]][order].cumsum()
    below = np.r_[0, (per_km[:-1] * np.diff(km[order])).cumsum()]
    return np.diff(np.interp(edges, km[order], below)) / np.diff(edges)


def branches(given: Sources, tracks: Tracks, use: SeasonalUse) -> Figure | None:
    """Map the stretches of a river that forks, since kilometres do not tell its branches apart."""
    if given.river is None or "x_m" not in tracks.path or given.river.connected.sum() < 2:
        return None
    lines, periods = given.river.channels.lines, use.summary["period"].unique()[:MOST_PERIODS]
    colours = [*species_colours(tracks).items()][:MOST_MAPPED]
    panels = [(*own, period) for own in colours for period in periods]
    cells = use.density[use.density["level"] < 100]
    points = shapely.get_coordinates(shapely.line_interpolate_point(lines[cells["reach"]], cells["along_m"]))
    margin = 0.05 * np.ptp(points, axis=0).max() + 10
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    columns = min(len(panels), 3 if len(periods) % 3 == 0 else 2)
    rows, shape = -(-len(panels) // columns), np.clip((high - low)[1] / (high - low)[0], 0.3, 1)
    figure, grid = style.subplots(rows, columns, rows * (0.4 + 5.5 / max(columns, 2) * shape), squeeze=False)
    river = [shapely.get_coordinates(line) for line in lines[given.river.connected]]
    for axes in grid.flat:
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        axes.set_axis_off()
    for axes, (species, colour, period) in zip(grid.flat, panels, strict=False):
        own = ((cells["species"] == species) & (cells["period"] == period)).to_numpy()
        axes.add_collection(LineCollection(river, colors=style.GREY, linewidths=0.5, zorder=0))
        axes.scatter(*points[own].T, np.where(cells["level"][own] == 50, 45, 5), colour, lw=0)
        axes.set_title(f"{shortened(species, 18)}: {shortened(period)}", size=8.5)
    return figure


def surveys(given: Sources, moves: pd.DataFrame) -> str:
    far = moves[moves["distance_m"] > given.parameters.moved_m]
    text = (
        f"{bold(f'{len(far):,} of {len(moves):,}')} moves from one survey to the next were over "
        f"{length(given.parameters.moved_m)}."
    )
    if len(far):
        day = far["to_survey"].mode()[0]
        most = count((far["to_survey"] == day).sum(), "move")
        text += f" The survey from {day.day} {day:%B %Y} had the most: {most}."
    return finding(given, text)


def moves(tracks: Tracks, moves: pd.DataFrame) -> Figure:
    figure, axes = style.subplots(height=3)
    for species, colour in species_colours(tracks).items():
        own = moves[moves["species"] == species]
        km, label = own["upstream_m"] / 1000, shortened(species)
        axes.plot(own["to_survey"], km, "o", c=colour, ms=4, alpha=0.6, mew=0, label=label)
    axes.axhline(0, **style.GUIDE)
    axes.set_ylabel("Upstream since the\nlast survey (km)")
    figure.legend(loc="outside lower center", ncols=3)
    return figure
