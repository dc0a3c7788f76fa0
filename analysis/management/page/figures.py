"""The figures of the management chapter."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from analysis.estimators.curves import Array, von_bertalanffy
from analysis.management.assumptions import IDAHO, shown
from analysis.management.page import prose
from analysis.management.projection import FEMALE, MALE, YY, Population, Projection
from analysis.management.vital_rates import GROWTH, VitalRates
from analysis.present import style
from analysis.present.slider import Control, Slider
from analysis.present.words import percent

REMOVAL = "Removal rate"
STOCKING = "YY males stocked, as a share of abundance"
YEARS = "Median years to eradication"
BEYOND = 1.1  # a result beyond the horizon is drawn at this many times the horizon
_MARKERS = "osD^vP"


def _band(axes: Axes, ages: Array, draws: Array) -> None:
    low, middle, high = np.quantile(draws, [0.025, 0.5, 0.975], axis=1)
    axes.fill_between(ages, low, high, color=style.SKY, alpha=0.35, linewidth=0)
    axes.plot(ages, middle, color=style.BLUE)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))


def water(population: Population) -> Figure:
    figure, (growth, gear) = style.subplots(1, 2, height=2.7, sharex=True)
    ages = np.arange(population.water.max_age + 1.0)
    _band(growth, ages, von_bertalanffy(ages[:, None], *population.water.draws[GROWTH].to_numpy().T).clip(0))
    _band(gear, ages, population.selectivity)
    trophy = population.water.trophy_length_mm
    growth.axhline(trophy, **style.GUIDE)
    growth.annotate("Trophy", (0, trophy), (4, 3), textcoords="offset points", size=9)
    growth.set(xlabel="Age (years)", ylabel="Length (mm)", xlim=(0, ages[-1]), ylim=0)
    gear.set(xlabel="Age (years)", ylabel="Selectivity of removal", ylim=(0, 1.05))
    return figure


def trade_off(rules: pd.DataFrame, sweep: pd.DataFrame, trophy_target: float) -> Figure:
    figure, panels = style.subplots(1, 2, height=3.5 + 0.07 * len(rules), sharey=True)
    for axes, measure in zip(panels, ("harvest", "yield_kg"), strict=True):
        axes.axhline(trophy_target, **style.GUIDE)
        axes.plot(
            sweep[measure], sweep["trophy_share"], color=style.GREY, lw=1, label="Other minimum lengths"
        )
        for place, (_, rule) in enumerate(rules.iterrows()):
            x, y, colour = rule[measure], rule["trophy_share"], style.PALETTE[place % 6]
            axes.hlines(y, rule[f"{measure}_low"], rule[f"{measure}_high"], color=colour, lw=1.2)
            axes.vlines(x, rule["trophy_share_low"], rule["trophy_share_high"], color=colour, lw=1.2)
            marker = _MARKERS[(place + place // 6) % 6]
            axes.plot(x, y, marker, color=colour, label=rule["rule"].capitalize(), clip_on=False)
        axes.set(xlim=0, ylim=(0, 1.02))
    panels[0].set(xlabel="Fish kept from 1,000 fry", ylabel="Trophy fish, share of unfished")
    panels[1].set(xlabel="Yield from 1,000 fry (kg)")
    panels[0].yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def suppression(population: Population, plans: pd.DataFrame) -> Figure:
    p = population.p
    figure, axes = style.subplots(height=1.4 + 0.5 * len(p.stockings))
    grid = plans.pivot(index="yy_stocking_rate", columns="removal_rate")
    years, chance = grid["median_years"].to_numpy(), grid["eradication_probability"].to_numpy()
    shades = colormaps["Blues_r"].with_extremes(bad=style.PALE)
    axes.pcolormesh(years, cmap=shades, vmin=0, vmax=1.35 * p.years, edgecolors="white", linewidth=2)
    size = 10 if len(p.removals) <= 10 else 7
    for (row, column), median in np.ndenumerate(years):
        text = {"ha": "center", "va": "center", "color": "white" if median < 0.55 * p.years else style.INK}
        label = f"> {p.years}" if np.isnan(median) else f"{median:.0f}"
        weight = "normal" if np.isnan(median) else "bold"
        axes.text(column + 0.5, row + 0.63, label, size=size, weight=weight, **text)
        share = chance[row, column]
        share = np.clip(share, 0.01, 0.99) if 0 < share < 1 else share  # 0% and 100% must mean every run
        axes.text(column + 0.5, row + 0.28, f"{share:.0%}", size=size - 1.5, **text)
    x, y = p.removals.index(p.removal_rate), p.stockings.index(p.yy_stocking_rate)
    axes.fill([x, x + 1, x + 1, x], [y, y, y + 1, y + 1], fill=False, ec=style.ORANGE, lw=2.5, clip_on=False)
    rates = [f"{percent(rate)}\n({population.share_removed(rate):.0%})" for rate in p.removals]
    axes.set_xticks(np.arange(len(rates)) + 0.5, rates, size=size - 1)
    axes.set_yticks(np.arange(len(p.stockings)) + 0.5, map(percent, p.stockings))
    axes.set_xlabel(f"{REMOVAL} (and the share of all counted fish that it takes at first)")
    axes.set_ylabel("YY males stocked\n(share of abundance)")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    return figure


def what_if(water: VitalRates, runs: dict[tuple[float, float], Projection]) -> Slider:
    p = water.parameters
    grid = [[runs[removal, stocking] for stocking in p.stockings] for removal in p.removals]
    counted = np.array([[run.mean_counted for run in row] for row in grid]).round(1)
    return Slider(
        controls=[
            Control(REMOVAL, [percent(rate) for rate in p.removals], p.removals.index(p.removal_rate)),
            Control(STOCKING, [percent(rate) for rate in p.stockings], p.stockings.index(p.yy_stocking_rate)),
        ],
        x=list(range(p.years + 1)),
        series={
            "Females": counted[..., FEMALE],
            "Wild males": counted[..., MALE],
            "YY males": counted[..., YY],
        },
        colours=[style.RED, style.BLUE, style.GREEN],
        x_label="Years of removal",
        y_label=f"Fish of {water.minimum_length_mm:g} mm or more (mean)",
        sentence=lambda i, j: f"Eradication {prose.outcome(grid[i][j], p.years)}.",
    )


def backfire(table: pd.DataFrame) -> Figure:
    figure, axes = style.subplots(height=3.1)
    lines = table.groupby(["recruitment", "compensation"], sort=False)
    for ((curve, strength), rows), colour in zip(lines, style.PALETTE, strict=False):
        axes.fill_between(
            rows["removal_rate"], rows["share_low"], rows["share_high"], color=colour, alpha=0.2, lw=0
        )
        axes.plot(
            rows["removal_rate"],
            rows["share"],
            color=colour,
            label=f"{shown(curve)}, κ = {strength:g}",
        )
    axes.axhline(1, **style.GUIDE)
    axes.set(xlabel=REMOVAL, ylabel="Wild fish, share of untouched", ylim=0)
    axes.margins(x=0)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(PercentFormatter(1, decimals=0))
    style.label_lines(axes)
    return figure


def _years_axis(horizon: int, axis: Axis, longest: float) -> float:
    """Label an axis of years that reaches the longest time drawn, and return where it ends."""
    beyond, end = longest > horizon, 1.05 * longest
    last = 0.95 * horizon if beyond else end
    places = MaxNLocator(6, steps=[1, 2, 5, 10], integer=True).tick_values(0, end)
    ticks = {place: f"{place:.0f}" for place in places if 0 <= place < last}
    if beyond:
        ticks[BEYOND * horizon] = f"> {horizon}"
    axis.set_ticks(list(ticks), list(ticks.values()))
    axis.set_label_text(YEARS)
    return end


def survival(by_survival: pd.DataFrame, horizon: int) -> Figure:
    figure, axes = style.subplots(height=3.4)
    table = by_survival.dropna(subset="eradication_probability").fillna(BEYOND * horizon)
    for (held, rows), colour in zip(table.groupby("held"), style.PALETTE, strict=False):
        axes.fill_between(
            rows["survival"], rows["years_low"], rows["years_high"], color=colour, alpha=0.2, lw=0
        )
        axes.plot(rows["survival"], rows["median_years"], "o-", ms=4, color=colour, label=f"Same {held}")
    top = _years_axis(horizon, axes.yaxis, table["years_high"].max())
    for habitat, marker in (("lake", "o"), ("stream", "^")):
        published = IDAHO.loc[IDAHO["habitat"] == habitat, "s"]
        height = np.full(len(published), top * (0.03 if habitat == "lake" else 0.08))
        axes.plot(published, height, **style.PUBLISHED | {"marker": marker}, ms=5, label=f"Idaho {habitat}s")
    axes.set(xlabel="Yearly survival", ylim=(0, top))
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def unknowns(ranked: pd.DataFrame, median_years: float, horizon: int) -> Figure:
    table = ranked.fillna({"years_at_low": BEYOND * horizon, "years_at_high": BEYOND * horizon})
    figure, axes = style.subplots(height=4.9)
    rows = np.arange(len(table))
    this_run = np.nan_to_num(median_years, nan=BEYOND * horizon)
    axes.axvline(this_run, **style.GUIDE)
    axes.hlines(rows, table["years_at_low"], table["years_at_high"], color=style.PALE, linewidth=7)
    axes.plot(table["years_at_low"], rows, "o", color=style.BLUE, ms=8, label="Lowest value")
    axes.plot(table["years_at_high"], rows, "D", color=style.ORANGE, ms=5, label="Highest value")
    names = []
    for row in table.itertuples():
        words = row.description.removeprefix("the ")
        low, high = shown(row.low), shown(row.high)
        times = " times" * (row.unknown in ("growth", "true_abundance", "true_removal"))
        names.append(f"{words[0].upper()}{words[1:]}\n{low} to {high}{times}")
    axes.set_yticks(rows, names, size=8.5)
    end = _years_axis(horizon, axes.xaxis, max(this_run, *table["years_at_low"], *table["years_at_high"]))
    axes.set(xlim=(0, end), ylim=(len(rows) - 0.4, -0.6))
    figure.legend(loc="outside lower right", ncols=2)
    return figure
