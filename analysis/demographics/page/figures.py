"""The figures of the demographics chapter: the published study first, then the survey."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.demographics import idaho
from analysis.demographics.page.tables import MOST_PANELS, labels, several_species
from analysis.demographics.survey import Survey
from analysis.demographics.water import SurveyedWater
from analysis.estimators.curves import Array, von_bertalanffy
from analysis.estimators.sample import AgePrecision
from analysis.estimators.selectivity import GillNet
from analysis.inputs.populations import UNNAMED
from analysis.present import style
from analysis.present.words import shortened

MOST_NAMED = 40
LENGTH, AGE = "Length (mm)", "Age (years)"
RATES = {"linf": "L∞ (mm)", "k": "K (per year)", "s": "Annual survival", "rcd": "RCD"}
HABITATS = {"lake": style.BLUE, "stream": style.ORANGE}
SMALL: dict[str, Any] = style.PUBLISHED | {"markersize": 4.5}


def _short(name: str, most: int = 22) -> str:
    return shortened(name.replace("West Fork", "WF"), most)


def _panels(titles: Sequence[str], x: str, y: str, **shared: bool) -> tuple[Figure, list[Axes]]:
    columns = len(titles) if len(titles) < 4 else 2 if len(titles) == 4 else 3 if len(titles) < 10 else 4
    rows = -(-len(titles) // columns)
    figure, grid = style.subplots(rows, columns, max(3.1, 0.9 + 1.45 * rows), squeeze=False, **shared)
    for place, axes in enumerate(grid.flat):
        if place >= len(titles):
            grid.flat[place - columns].tick_params(labelbottom=True)
            axes.remove()
            continue
        lines = [
            _short(line, (80 if shared.get("sharey") else 64) // columns)
            for line in titles[place].split("\n")
            if len(titles) > 1 or line not in UNNAMED.values()
        ]
        axes.set_title("\n".join(lines), size=8.5, weight="normal", y=1)
        axes.xaxis.set_major_locator(MaxNLocator(max(4, 8 // columns), integer=True, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    figure.supxlabel(x)
    figure.supylabel(y)
    return figure, list(grid.flat[: len(titles)])


def _largest(survey: Survey, having: str) -> dict[SurveyedWater, str]:
    """Return the waters to draw, with their titles."""
    chosen = sorted((water for water in survey.waters if getattr(water, having)), key=lambda water: -water.n)
    return {
        water: title for water, title in labels(survey, "{}\n{}").items() if water in chosen[:MOST_PANELS]
    }


def _rows(names: Sequence[str], measures: Sequence[str]) -> tuple[Figure, Any]:
    """Return panels that share a row for each water, named if there is room."""
    named = len(names) <= MOST_NAMED
    figure, panels = style.subplots(1, len(measures), 1.2 + 0.22 * len(names) if named else 5, sharey=True)
    panels[0].set_yticks(range(len(names) * named), [_short(name, 30) for name in names] * named)
    panels[0].set(
        ylim=(len(names) - 0.4, -0.6), ylabel="" if named else f"{len(names):,} populations, by survival"
    )
    for axes, label in zip(panels, measures, strict=True):
        axes.set_xlabel(label)
        axes.locator_params("x", nbins=3)
        axes.tick_params(left=False)
        axes.grid(axis="y")
    return figure, panels


def _net(axes: Axes, net: GillNet, lengths: Array) -> None:
    axes.plot(lengths, net.by_mesh(lengths), color=style.SKY, linewidth=1)
    axes.plot(lengths, net(lengths), color=style.BLUE)
    axes.set_ylim(0, 1.08)


def published_growth() -> Figure:
    curves = idaho.refitted_growth()
    figure, panels = _panels(list(curves.index), AGE, LENGTH, sharex=True, sharey=True)
    for axes, (name, row) in zip(panels, curves.iterrows(), strict=True):
        means, paper = idaho.table("table_4").loc[name], (row["published_linf"], row["published_k"])
        ages = np.linspace(0.7, idaho.mean_lengths(name)["age"].max() + 2)
        colour = HABITATS[idaho.table("table_8").at[name, "habitat"]]
        axes.plot(ages, von_bertalanffy(ages, row["linf"], row["k"], row["t0"]), color=colour)
        axes.plot(
            ages, von_bertalanffy(ages, *paper, idaho.fitted_t0(name, *paper)), "--", c=style.INK, lw=0.9
        )
        axes.plot(means["age"], means["length_mm"], **SMALL)
    panels[0].set(xlim=(0, 12), ylim=(0, 450))
    return figure


def published_selectivity() -> Figure:
    figure, (left, right) = style.subplots(1, 2, 3.1, sharey=True)
    table = idaho.table("table_7")
    _net(left, idaho.idaho_gill_net(), np.linspace(40, 400, 200))
    left.plot(table.loc["Alpine Lakes", "from_mm"], table.loc["Alpine Lakes", "selectivity"], **SMALL)
    left.set(xlabel=LENGTH, ylabel="Selectivity", title="Gill net, relative to its best")
    marked = table.drop("Alpine Lakes").groupby("waterbody", sort=False)
    for (name, groups), colour in zip(
        marked, (style.GREEN, style.PURPLE, style.ORANGE, style.INK), strict=True
    ):
        edges = [*groups["from_mm"], groups["to_mm"].max() + 1]
        right.stairs(groups["selectivity"], edges, baseline=None, color=colour, lw=1.4, label=_short(name))
    right.set(xlabel=LENGTH, title="Share of marks recaptured")
    figure.legend(loc="outside lower right", ncols=4)
    return figure


def published_rates() -> Figure:
    waters, sexes = idaho.rates(), idaho.table("table_8")
    figure, (survival, rcd, males) = _rows(list(waters.index), ["Annual survival", "RCD", "Share male"])
    rows, colours = np.arange(len(waters)), waters["habitat"].map(HABITATS)
    survival.hlines(
        rows, *(np.exp(-waters["z"] + side * 1.96 * waters["se_z"]) for side in (-1, 1)), colours, lw=1
    )
    males.hlines(rows, sexes["ci_low"] / 100, sexes["ci_high"] / 100, colours, lw=1)
    males.axvline(0.5, **style.GUIDE)
    for axes, column in ((survival, "s"), (rcd, "rcd"), (males, "proportion_male")):
        axes.scatter(waters[column], rows, 22, colours, zorder=3)
        if column != "proportion_male":
            axes.plot(waters[f"uncorrected_{column}"], rows, "|", color=style.INK, zorder=4)
    return figure


def west_and_east() -> Figure:
    figure, axes = style.subplots(height=3.1)
    groups = idaho.growth_groups()
    for label, curves, colour, marker in (
        ("Idaho lakes", groups["lakes"], style.BLUE, "o"),
        ("Idaho streams", groups["streams"], style.ORANGE, "o"),
        ("Other western studies", groups["western"].query("location != 'ID'"), style.GREY, "s"),
        ("Eastern studies", groups["eastern"], style.GREEN, "^"),
    ):
        axes.plot(curves["linf"], curves["k"], marker, color=colour, label=label)
    axes.set(xlabel=RATES["linf"], ylabel=RATES["k"], ylim=0)
    axes.legend()
    return figure


def beside_idaho(survey: Survey, rates: pd.DataFrame, truth: pd.DataFrame | None) -> Figure | None:
    rates = rates.assign(label=list(labels(survey).values()))
    rates = rates.dropna(subset=list(RATES), how="all").sort_values("s", ascending=False)
    if rates.empty:
        return None
    figure, panels = _rows(list(rates["label"]), list(RATES.values()))
    rows, crowded = np.arange(len(rates)), len(rates) > MOST_NAMED
    for axes, rate in zip(panels, RATES, strict=True):
        axes.axvspan(
            idaho.rates()[rate].min(), idaho.rates()[rate].max(), color=style.ORANGE, alpha=0.15, lw=0
        )
        axes.plot(rates[rate], rows, "o", markersize=2 if crowded else 4.5, zorder=6)
        # An interval for growth can be vast, so it runs off an axis that is set by the estimates.
        if rate == "s":
            axes.plot(rates[["s_low", "s_high"]], rows, linestyle="none")
        low, high = axes.get_xlim()
        margin = 0.2 * (high - low) * (rate in ("linf", "k"))
        axes.set_xlim(max(0, low - margin), high + margin)
        if rate != "rcd":
            ends = rates[f"{rate}_low"], rates[f"{rate}_high"].clip(upper=2 * high)
            axes.hlines(rows, *ends, style.BLUE, lw=0.3 if crowded else 1)
            if truth is not None:
                axes.plot(truth[rate][rates["waterbody"]], rows, **style.PUBLISHED)
    return figure


def selectivity(survey: Survey, truth: pd.DataFrame | None) -> Figure | None:
    fits = dict(list(survey.selectivity.items())[:MOST_PANELS])
    if not fits:
        return None
    figure, panels = _panels(list(fits), LENGTH, "Relative selectivity", sharey=True)
    for axes, fit in zip(panels, fits.values(), strict=True):
        lengths = np.linspace(fit.length_mm[0] / 2, fit.length_mm[-1] * 1.1, 200)
        _net(axes, fit.net, lengths)
        if truth is not None:
            axes.plot(lengths, idaho.idaho_gill_net()(lengths), "--", color=style.INK, linewidth=0.9)
    return figure


def length_frequencies(survey: Survey) -> Figure:
    waters, alike = _largest(survey, "n"), not several_species(survey)
    figure, panels = _panels(list(waters.values()), LENGTH, "Share of fish (%)", sharex=alike, sharey=True)
    for axes, water in zip(panels, waters, strict=True):
        starts = water.length_frequency.index.to_numpy()
        edges = np.unique(np.r_[starts, starts + water.bin_width_mm].round(6))
        shares = (100 * water.length_frequency / water.length_frequency.sum()).set_axis(starts.round(6))
        shares = shares.reindex(edges[:-1], fill_value=0)
        axes.stairs(shares["none"], edges, fill=True, color=style.GREY, alpha=0.4, lw=0)
        if water.correction != "none":
            axes.stairs(shares[water.correction], edges, color=style.BLUE, lw=1.2)
    return figure


def growth(survey: Survey, truth: pd.DataFrame | None) -> Figure | None:
    waters = _largest(survey, "growth")
    if not waters:
        return None
    alike = not several_species(survey)
    figure, panels = _panels(list(waters.values()), AGE, LENGTH, sharex=alike, sharey=alike)
    for axes, water in zip(panels, waters, strict=True):
        axes.plot(water.fish["age"], water.fish["length_mm"], ".", color=style.GREY, alpha=0.35, mew=0)
        ages = np.linspace(water.fish["age"].min(), water.oldest_age)
        for fit, colour in zip(water.growth.values(), (style.BLUE, style.RED), strict=False):
            axes.plot(ages, fit.predict(ages), color=colour, linewidth=1.4)
        if truth is not None:
            true = truth.loc[water.waterbody, ["linf", "k", "t0"]]
            axes.plot(ages, von_bertalanffy(ages, *true), "--", color=style.INK, linewidth=0.9)
    return figure


def age_bias(readers: dict[str, AgePrecision]) -> Figure | None:
    fits = dict(list(readers.items())[:MOST_PANELS])
    if not fits:
        return None
    figure, panels = _panels(list(fits), "First reader's age (years)", "Second reader less first (years)")
    for axes, fit in zip(panels, fits.values(), strict=True):
        axes.axhline(0, **style.GUIDE)
        axes.vlines(fit.age, fit.ci_low - fit.age, fit.ci_high - fit.age, style.BLUE, lw=1)
        axes.plot(fit.age, fit.mean_second - fit.age, "o", markersize=4.5)
        reach = np.abs(fit.mean_second - fit.age).max() + 0.5
        axes.set_ylim(-reach, reach)
    return figure
