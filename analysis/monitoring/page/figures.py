"""The monitoring chapter's figures. Each draws the first few of what it is given, or returns None."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.monitoring.page.tables import names, ranked
from analysis.monitoring.series import Trends
from analysis.monitoring.sizes import BIN_MM, Sizes
from analysis.present import style
from analysis.present.words import shortened

MOST_PANELS, MOST_ROWS = 8, 12
_TRUTH: dict[str, Any] = style.GUIDE | {"color": style.INK, "zorder": 3}
_SAMPLE = ["waterbody", "reach", "species", "gear"]
_COLOURS = {"falling": style.RED, "no clear trend": style.GREY, "rising": style.BLUE}


def _panels(titles: Collection[str], columns: int, height: float) -> tuple[Figure, list[Axes]]:
    columns = min(columns, len(titles))
    rows = -(-len(titles) // columns)
    figure, grid = style.subplots(rows, columns, 0.9 + height * rows, squeeze=False)
    for axes in grid.flat[len(titles) :]:
        axes.remove()
    for axes, title in zip(grid.flat, titles, strict=False):
        axes.set_title(shortened(title, 70 // columns))
    return figure, list(grid.flat[: len(titles)])


def _unit(row: pd.Series) -> str:
    return (
        "Catch per effort" if row["measure"] == "cpue" else "Fish per 100 m²" if row["per_area"] else "Fish"
    )


def _dots(axes: Axes, year: pd.Series, values: pd.DataFrame, colour: str, label: str = "") -> None:
    """Draw estimates with their limits, which run off the top if they would flatten the rest."""
    value, low, high = values.to_numpy(float).T
    axes.vlines(year, low, np.minimum(high, 1e12), color=colour, linewidth=1.1)
    axes.plot(year, value, "o", color=colour, markersize=4, label=label, clip_on=False)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def _top(rows: pd.DataFrame, most: float) -> float:
    return 1.08 * min(rows[["value", "high"]].max(axis=None), most * rows["value"].max()) or 1


def series(trends: Trends, latest: pd.DataFrame, truth: pd.DataFrame | None = None) -> Figure | None:
    """Draw each series through the years, or side by side if none has three."""
    latest = latest[latest["with_fish"] > 0]
    if not (latest["with_fish"] >= 3).any():
        return _side_by_side(latest) if len(latest) else None
    latest = latest[latest["with_fish"] >= (latest["surveys"] / 2).clip(upper=latest["with_fish"].max())]
    figure, panels = _panels(names(latest)[:MOST_PANELS], 2, 1.8 if len(latest) > 2 else 2.2)
    for axes, (number, row) in zip(panels, latest.iterrows(), strict=False):
        own = trends.points[(trends.points["series"] == number) & ~trends.points["unrecorded"]]
        _dots(axes, own["year"], own[["value", "low", "high"]], style.BLUE, "Estimate")
        if len(line := own.dropna(subset="fitted")):
            axes.plot(line["year"], line["fitted"], color=style.ORANGE, zorder=1, label="Trend")
        if len(failed := own[own["value"].isna()]) and not row["per_area"]:
            axes.plot(
                failed["year"], failed["caught"], "x", color=style.GREY, label="Catch, with no estimate"
            )
        if truth is not None:
            true = truth[truth["reach"] == row["reach"]]
            axes.plot(true["year"], true["fish"], label="Truth", **_TRUTH)
        axes.set(ylabel=_unit(row), ylim=(0, max(_top(own, 2), 1.08 * np.nan_to_num(failed["caught"].max()))))
    legend = {line.get_label(): line for axes in panels for line in axes.get_lines()}
    figure.legend(handles=legend.values(), loc="outside lower center", ncols=4)
    return figure


def _side_by_side(latest: pd.DataFrame) -> Figure:
    groups = [own[:MOST_ROWS] for _, own in latest.groupby(["measure", "gear", "per_area"], sort=False)][:4]
    heights = [len(own) + 1 for own in groups]
    figure, grid = style.subplots(
        len(groups), 1, 0.75 * len(groups) + 0.22 * sum(heights), squeeze=False, height_ratios=heights
    )
    for axes, own in zip(grid.flat, groups, strict=True):
        at = np.arange(len(own))
        axes.hlines(at, own["low"], own["high"].clip(upper=1e12), color=style.BLUE, linewidth=1.1)
        axes.plot(own["value"], at, "o", color=style.BLUE, label="Latest survey", clip_on=False)
        axes.plot(own["earlier"], at, label="Earlier", clip_on=False, **style.PUBLISHED | {"zorder": 1})
        axes.set_yticks(at, [shortened(name, 40) for name in names(own)])
        axes.set(
            title=shortened(own["gear"].iloc[0], 40), xlabel=_unit(own.iloc[0]), ylim=(len(own) - 0.4, -0.6)
        )
        axes.set_xlim(0, max(_top(own, 4), 1.08 * np.nan_to_num(own["earlier"].max())))
    if latest["earlier"].notna().any():
        figure.legend(handles=grid.flat[0].get_lines(), loc="outside lower center", ncols=2)
    return figure


def all_trends(trends: Trends) -> Figure | None:
    """Draw every trend, where there are too many for a panel each."""
    table = trends.table.dropna(subset="percent_per_year").sort_values("percent_per_year", ignore_index=True)
    if len(table) <= MOST_PANELS:
        return None
    figure, axes = style.subplots(height=3)
    for verdict, own in table.groupby("verdict"):
        axes.vlines(own.index + 1, own["low"], own["high"], color=_COLOURS[verdict], linewidth=0.8, alpha=0.5)
        label = f"{verdict.capitalize()} ({len(own):,})"
        axes.plot(own.index + 1, own["percent_per_year"], ".", color=_COLOURS[verdict], label=label)
    axes.axhline(0, **style.GUIDE)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(
        xlabel="Series, in order of trend",
        ylabel="Change (% a year)",
        ylim=np.clip(axes.get_ylim(), -100, 100),
    )
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _largest(table: pd.DataFrame, fish: str) -> tuple[list[str], list[pd.DataFrame]]:
    samples = ranked(table.groupby(_SAMPLE, as_index=False)[fish].sum(), fish)
    firsts = samples[samples[fish] >= min(30, samples[fish].max())][:3]
    titles = list(names(samples)[firsts.index])
    return titles, [table.merge(firsts[_SAMPLE][at : at + 1]) for at in range(len(firsts))]


def lengths(sizes: Sizes) -> Figure | None:
    if sizes.frequencies.empty:
        return None
    titles, groups = _largest(sizes.frequencies, "fish")
    once = all(len(own[["year", "date"]].drop_duplicates()) == 1 for own in groups)
    figure, panels = _panels(titles, 3 if once else 1, 1.7)
    for axes, own in zip(panels, groups, strict=True):
        if once:
            axes.bar(own["from_mm"], own["fish"], BIN_MM, align="edge")
            axes.set(xlabel="Length (mm)", ylabel="Fish")
            continue
        surveys = own.groupby(["year", "date", "season"], dropna=False).ngroup()
        counts = own.pivot_table("fish", "from_mm", surveys, "sum").iloc[:, -40:].dropna(how="all")
        edges = np.arange(counts.index.min(), counts.index.max() + 2 * BIN_MM, BIN_MM)
        shares = (0.85 * counts / counts.max()).reindex(edges).fillna(0)
        for at, share in shares.items():
            axes.fill_betweenx(edges, at, at + share, step="post", color=style.BLUE, linewidth=0)
        firsts = own.groupby(surveys).first().loc[counts.columns[:: -(-counts.shape[1] // 9)]]
        when = zip(firsts["year"], firsts["season"], strict=True)
        axes.set_xticks(firsts.index, [f"{'' if pd.isna(y) else y}\n{s[:3]}".strip() for y, s in when])
        # One mistyped length must not squash the rest.
        usual = counts.index[counts.sum(axis=1).cumsum() >= 0.998 * counts.sum().sum()][0]
        axes.set(ylabel="Length (mm)", ylim=(edges[0] - BIN_MM, min(edges[-1], 1.2 * usual) + BIN_MM))
    return figure


def size_indices(sizes: Sizes) -> Figure | None:
    table = sizes.table.dropna(subset=["psd_low", "wr_low"], how="all").dropna(subset="year")
    if table["year"].nunique() < 3:
        return None
    indices = {
        "Proportional size distribution": ["psd", "psd_low", "psd_high"],
        "Relative weight": ["median_wr", "wr_low", "wr_high"],
    }
    indices = {title: columns for title, columns in indices.items() if table[columns[0]].notna().any()}
    figure, panels = _panels(list(indices), 2, 2)
    for at, (name, own) in enumerate(zip(*_largest(table, "measured"), strict=True)):
        for axes, columns in zip(panels, indices.values(), strict=True):
            _dots(axes, own["year"] + 0.2 * at, own[columns], style.PALETTE[at], shortened(name))
            axes.set_ylabel("% of stock fish" if columns[0] == "psd" else "% of standard weight")
    lines = panels[0].get_lines()
    figure.legend(lines, [str(line.get_label()) for line in lines], loc="outside lower center", ncols=3)
    return figure
