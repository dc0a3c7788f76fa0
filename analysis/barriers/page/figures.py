"""The figures of the outlet barriers chapter."""

from collections.abc import Sequence
from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from analysis.barriers.emigration import barrier_gain
from analysis.barriers.log_fit import LEVEL
from analysis.barriers.page.prose import GEAR_NAMES, MEASURE_NAMES
from analysis.barriers.records import AGES, PERIODS, TRAP_COLUMNS, Lake
from analysis.present import style
from analysis.present.slider import Control, Slider
from analysis.present.words import number, percent

MOST_SHOWN = len(style.PALETTE)
AGE_COLOURS = style.ramp(6)[1:5]


def cut(lakes: int, most: int = MOST_SHOWN) -> str:
    """Return the end of a caption, for when a figure has no room for every lake."""
    return f" Only {most} lakes are drawn; the tables have them all." * (lakes > most)


def _name(lake: Lake, width: int = 34, lines: int = 1, outlet: bool = True) -> str:
    kind = {True: " (blocked)", False: " (control)", None: ""}[lake.blocked] if outlet else ""
    return fill(lake.name + kind, width, max_lines=lines, placeholder="…")


def _through_time(axes: Axes, lake: Lake) -> None:
    """Lay out the lake's years, and shade those after the barrier."""
    years = lake.records.index
    edges = np.flatnonzero(np.diff([0, *lake.after, 0])) + years[0] - 0.5
    for start, end in edges.reshape(-1, 2):
        axes.axvspan(start, end, color=style.PALE, zorder=0, linewidth=0)
    axes.set_xlim(years[0] - 0.5, years[-1] + 0.5)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))


def _panels(lakes: Sequence[Lake], label: str) -> tuple[Figure, list[Axes]]:
    """Return a figure with a panel through time for each lake."""
    rows = (len(lakes) + 1) // 2
    figure, panels = style.subplots(rows, min(len(lakes), 2), height=0.9 + 1.6 * rows, squeeze=False)
    for axes, lake in zip(panels.flat, lakes, strict=False):
        axes.set_title(_name(lake))
        _through_time(axes, lake)
    for axes in panels.flat[len(lakes) :]:
        axes.remove()
    figure.supylabel(label)
    return figure, figure.axes


def _age_legend(figure: Figure) -> None:
    keys = [Patch(color=colour, label=f"Age {age}") for age, colour in zip(AGES, AGE_COLOURS, strict=True)]
    figure.legend(handles=keys, loc="outside upper right", ncols=4)


def records(lakes: Sequence[Lake]) -> Figure:
    figure, panels = _panels(lakes, "Stocked trout per net-night")
    for axes, lake in zip(panels, lakes, strict=True):
        netted = lake.records[lake.netted]
        tops = netted[TRAP_COLUMNS].div(netted["trap_nights"], axis=0).fillna(0).cumsum(axis=1)
        # One outline for each age draws far faster than a bar for each year.
        edges = (netted.index.to_numpy()[:, None] + [-0.4, 0.4]).ravel()
        for column, colour in zip(TRAP_COLUMNS[::-1], AGE_COLOURS[::-1], strict=True):
            axes.stairs(np.outer(tops[column], [1, 0]).ravel()[:-1], edges, fill=True, color=colour, lw=0)
        # A dot on the axis tells empty nets from a year without netting.
        empty = netted.index[(netted[TRAP_COLUMNS] == 0).all(axis=1)]
        axes.plot(empty, np.zeros(len(empty)), ".", color=style.INK, clip_on=False, in_layout=False)
        axes.set_ylim(0, 1.05 * tops.max(axis=None) or 1)
    _age_legend(figure)
    return figure


def wild(table: pd.DataFrame, lakes: Sequence[Lake]) -> Figure | None:
    lakes = [lake for lake in lakes if table.loc[table["lake"] == lake.name, "caught"].any()]
    if not lakes:
        return None
    figure, panels = _panels(lakes, "Wild trout in the lake")
    for axes, lake in zip(panels, lakes, strict=True):
        steady, changed = (
            table[(table["lake"] == lake.name) & (table["changed"] == c)] for c in (False, True)
        )
        axes.vlines(steady["year"], steady["low"], steady["high"], color=style.ORANGE, linewidth=1)
        axes.plot(
            steady["year"], steady["abundance"], "o", ms=4, color=style.ORANGE, label="Steady availability"
        )
        axes.plot(
            changed["year"], changed["abundance"], "x", ms=4, color=style.BLUE, label="Changed availability"
        )
        axes.set_yscale("log", nonpositive="clip")
        axes.set_ylim(max(steady["low"].min(), 1), max(1.5 * steady["high"].max(), 10))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


def availability(table: pd.DataFrame, lakes: Sequence[Lake]) -> Figure:
    figure, panels = style.subplots(1, 2, height=1.4 + 0.5 * len(lakes), sharey=True)
    table = table.set_index(["gear", "period", "lake"]).sort_index() * 100
    for axes, gear, effort in zip(panels, GEAR_NAMES, ["net-night", "angler trip"], strict=True):
        for period, shift, colour in zip(PERIODS, (-0.14, 0.14), (style.GREY, style.BLUE), strict=True):
            rows = table.loc[gear, period].loc[[lake.name for lake in lakes]]
            y = np.arange(len(lakes)) + shift
            axes.hlines(y, rows["low"], rows["high"], color=colour)
            axes.plot(rows["estimate"], y, "o", color=colour, label=period.capitalize())
        if table.loc[gear, "estimate"].isna().all():
            axes.set_xlim(0.1, 10)
        axes.set(xscale="log", title=f"To {GEAR_NAMES[gear]}", xlabel=f"Availability (% per {effort})")
    panels[0].set_yticks(range(len(lakes)), [_name(lake, 18, 2) for lake in lakes])
    panels[0].set_ylim(len(lakes) - 0.5, -0.5)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


def catch_rates(table: pd.DataFrame, lakes: Sequence[Lake]) -> Figure:
    lakes = lakes[:4]
    figure, panels = style.subplots(len(lakes), 2, height=0.8 + 1.6 * len(lakes), squeeze=False)
    for pair, lake in zip(panels, lakes, strict=True):
        rates = table[table["lake"] == lake.name]
        for axes, gear, label in zip(pair, GEAR_NAMES, ["Age 2 per net-night", "Fish per trip"], strict=True):
            rows = rates[rates["gear"] == gear].set_index("year")
            axes.plot(rows["observed"], "o", color=style.INK, ms=3.5, zorder=3, label="Observed")
            axes.plot(rows["reduced"], color=style.ORANGE, label="One availability")
            axes.plot(rows["full"], "--", color=style.BLUE, label="Two availabilities")
            axes.set_ylabel(label)
            axes.update_datalim([(lake.records.index[0], 0)])
            _through_time(axes, lake)
        pair[0].set_title(_name(lake))
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    return figure


def ages(table: pd.DataFrame, lakes: Sequence[Lake]) -> Figure:
    figure, axes = style.subplots(height=1.1 + 0.55 * len(lakes))
    table = table.set_index(["lake", "period"]).loc[[lake.name for lake in lakes]]
    # Oldest first, so that the bars to be compared start from one line.
    shares = table[[f"share_age_{age}" for age in AGES]].fillna(0).to_numpy()
    starts = shares[:, ::-1].cumsum(axis=1)[:, ::-1] - shares
    y = (np.arange(len(lakes))[:, None] + [-0.2, 0.2]).ravel()
    for share, start, colour in zip(shares.T, starts.T, AGE_COLOURS, strict=True):
        axes.barh(y, share, left=start, height=0.35, color=colour, edgecolor="white", linewidth=0.6)
    for height, ((_, period), fish) in zip(y, table["fish"].items(), strict=True):
        axes.text(1.015, height, f"{period.capitalize()}: {number(fish)} fish", size=9, va="center")
    axes.set_yticks(range(len(lakes)), [_name(lake, 18, 2) for lake in lakes])
    axes.set(xlabel="Share of the stocked trout netted", xlim=(0, 1), ylim=(len(lakes) - 0.5, -0.5))
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    _age_legend(figure)
    return figure


def power(table: pd.DataFrame, replicates: int) -> Figure:
    figure, axes = style.subplots(height=3)
    table = table.iloc[::-1]
    labels = {"power": "Fitted change", "false_alarms": "No change"}
    for (column, label), colour in zip(labels.items(), (style.BLUE, style.RED), strict=True):
        share = table[column]
        margin = np.sqrt(share * (1 - share) / replicates)
        axes.plot(table["stocked"], share, "o-", color=colour, label=label, clip_on=False)
        axes.fill_between(table["stocked"], share - margin, share + margin, color=colour, alpha=0.15, lw=0)
    axes.axhline(LEVEL, **style.GUIDE)
    axes.set(xscale="log", xlabel="Fingerlings stocked a year", ylabel="Tests with p < 0.05", ylim=(0, 1))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    style.label_lines(axes)
    return figure


def sensitivity(table: pd.DataFrame, lakes: Sequence[Lake]) -> Figure:
    figure, panels = style.subplots(1, 3, height=3.4, sharey=True, width_ratios=[3, 3, 1.7])
    labels = ["Zero constant (fish)", "Natural mortality, M", "Trap equation"]
    settings = table.groupby("setting", sort=False)
    for axes, label, (setting, rows) in zip(panels, labels, settings, strict=True):
        for lake, colour in zip(lakes, style.PALETTE, strict=False):
            line = rows[rows["lake"] == lake.name]
            x = line["value"].str.capitalize() if setting == "trap_equation" else line["value"].astype(float)
            axes.plot(x, line["p"].clip(1e-4), "o-", ms=3.5, color=colour)
        axes.axhline(LEVEL, **style.GUIDE)
        axes.set_xlabel(label)
    panels[0].set(xscale="log", yscale="log", ylabel="p-value of the F-test")
    panels[2].margins(x=0.25)
    # Matplotlib's own list of labels would leave out a lake whose name begins with an underscore.
    names = [_name(lake, 20, outlet=False) for lake in lakes]
    figure.legend(panels[0].get_lines()[:-1], names, loc="outside upper center", ncols=3 + (len(names) == 4))
    return figure


def effects(table: pd.DataFrame, by_lake: pd.DataFrame) -> Figure | None:
    if table.empty:
        return None
    figure, axes = style.subplots(height=2.6)
    measures = list(table["measure"])
    for blocked, label, colour in [(True, "Blocked", style.BLUE), (False, "Control", style.GREY)]:
        ratios = by_lake.loc[by_lake["blocked"].eq(blocked), measures].to_numpy()
        y = np.tile(np.arange(len(measures)) + (-0.12 if blocked else 0.12), len(ratios))
        axes.plot(ratios.ravel(), y, "o" if blocked else "s", color=colour, alpha=0.85, label=label)
    axes.axvline(1, **style.GUIDE)
    axes.update_datalim([(0.5, 0), (2, 0)])
    axes.set_yticks(range(len(measures)), [fill(MEASURE_NAMES[name].capitalize(), 16) for name in measures])
    axes.set_xscale("log", nonpositive="mask")
    axes.set(xlabel="After divided by before", ylim=(len(measures) - 0.5, -0.5))
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def what_if(emigration_rate: float, z: float, emigration_age: int) -> Slider:
    rates = np.unique([*np.arange(0, 91, 5) / 100, emigration_rate])
    gains = [barrier_gain(rate, z=z, emigration_age=emigration_age) for rate in rates]
    start = int(np.searchsorted(rates, emigration_rate))
    return Slider(
        controls=[Control("Mature fish leaving each autumn", [percent(rate) for rate in rates], start)],
        x=[str(age) for age in AGES],
        series={"Open outlet": [gain["open"] for gain in gains], "With a barrier": gains[0]["blocked"]},
        colours=[style.GREY, style.BLUE],
        x_label="Age (years)",
        y_label="Fish per 1,000 stocked",
        sentence=lambda i: (
            f"A barrier gives {number(gains[i]['ratio'].iloc[-1], 2)} times as many fish of age 4."
        ),
    )
