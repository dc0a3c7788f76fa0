"""The figures of the catch-and-release chapter."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from analysis.catch_release.model import simulate
from analysis.catch_release.page.prose import RATE_NAMES, trophy_ages
from analysis.catch_release.parameters import Parameters
from analysis.estimators.curves import Array, ricker
from analysis.ledger import published
from analysis.present import style
from analysis.present.slider import Control, Slider
from analysis.present.words import number, percent

EFFORT = "Effort (angler-hours per ha a year)"
DENSITY = "Fish per ha"


def life_cycle(p: Parameters) -> Figure:
    figure, axes = style.subplots(height=2.5)
    ages, colours = range(p.ages), style.ramp(p.ages)
    # A long life is drawn as its first five ages and its last.
    shown = [*ages[:5], *ages[5:][-1:]]
    arrow = {"arrowstyle": "-|>", "color": style.GREY, "shrinkA": 19, "shrinkB": 19}
    eggs = (len(shown) / 2 - 0.5, 1.0)
    for place, age in enumerate(shown):
        axes.plot(place, 0, "o", markersize=35, color=colours[age])
        ink = "white" if place > 1 else style.INK
        axes.text(place, 0, f"Age\n{age}", ha="center", va="center", size=9, color=ink)
        if age + 1 in shown:
            axes.annotate("", (place + 1, 0), (place, 0), arrowprops=arrow)
            axes.text(
                place + 0.5, -0.17, percent(1 - p.natural_mortality[age]), ha="center", va="top", size=9
            )
        elif age < ages[-1]:
            axes.text(place + 0.5, 0, "…", ha="center")
        if p.maturity[age]:
            axes.annotate("", eggs, (place, 0), arrowprops=arrow | {"color": style.ORANGE})
        if p.catchability[age] and age < ages[-1]:
            axes.annotate(
                "", (place, -0.72), (place, 0), arrowprops=arrow | {"color": style.RED, "shrinkB": 0}
            )
    axes.plot(*eggs, "o", markersize=35, color=style.ORANGE)
    axes.text(*eggs, "Eggs", ha="center", va="center", size=9)
    axes.annotate("", (0, 0), eggs, arrowprops=arrow | {"connectionstyle": "arc3,rad=0.25"})
    axes.text(-0.35, 0.85, "Crowding\n(Ricker curve)", size=9)
    axes.text(len(shown) - 0.65, 0.85, "Spawning", ha="right", size=9)
    axes.text(eggs[0], -0.9, "Deaths after hooking", ha="center", va="center", size=9, color=style.RED)
    axes.set(xlim=(-0.4, len(shown) - 0.6), ylim=(-1.05, 1.3))
    axes.set_axis_off()
    return figure


def recruitment(p: Parameters, years: pd.DataFrame) -> Figure:
    figure, axes = style.subplots(height=2.9)
    laid = years["eggs"].to_numpy()[p.burn_in + 1 :]
    eggs = np.linspace(0, max(4 / p.ricker_b, 1.1 * laid.max()), 200)
    axes.plot(eggs / 1000, ricker(eggs, p.ricker_a, p.ricker_b))
    axes.plot(laid / 1000, ricker(laid, p.ricker_a, p.ricker_b), "o", markersize=4, label="Unfished years")
    axes.set(xlabel="Eggs (thousands per ha)", ylabel="Fry next autumn (per ha)", xlim=0, ylim=0)
    axes.legend()
    return figure


def unfished(p: Parameters, years: pd.DataFrame) -> Figure:
    figure, axes = style.subplots(height=3)
    for name, colour in [("total", style.INK), ("juveniles", style.GREEN), ("adults", style.BLUE)]:
        axes.plot(years["year"], years[name], color=colour, label=name.capitalize())
    axes.axvspan(0, p.burn_in, color=style.PALE, zorder=0)
    axes.set(xlabel="Year", ylabel=DENSITY, xlim=(0, p.years), ylim=0)
    style.label_lines(axes)
    return figure


def ages(p: Parameters, table: pd.DataFrame) -> Figure:
    figure, (density, share) = style.subplots(1, 2, height=3.3, sharex=True)
    x, colours = table.iloc[:, 0], style.ramp(p.ages)
    by_age = table[[f"age_{age}" for age in range(p.ages)]]
    density.stackplot(x, by_age.T, colors=colours, linewidth=0)
    named = np.unique(np.linspace(0, p.ages - 1, 8).round().astype(int))
    for age in named:
        column = by_age[f"age_{age}"]
        share.plot(x, column / column[0], color=colours[age], label=f"Age {age}")
    density.set(ylabel=DENSITY, xlim=(0, x.max()))
    share.set(ylabel="Share of unfished number", ylim=0)
    share.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    for axes in (density, share):
        axes.axvline(getattr(p, x.name), **style.GUIDE | {"color": style.INK, "zorder": 3})
    figure.supxlabel(EFFORT if x.name == "effort" else "Hooking mortality")
    if x.name != "effort":
        density.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 4, 5, 10]))
        density.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    style.label_lines(share)
    return figure


def what_if(p: Parameters, efforts: Array) -> Slider:
    efforts = np.unique([*efforts[::4].round(6), p.effort])
    hooking = np.unique([*np.arange(15) / 100, 0.2, 0.3, p.hooking_mortality])
    density = (
        simulate(efforts[:, None], hooking, **p.model)
        .mean_by_age.to_numpy()
        .reshape(len(efforts), len(hooking), -1)
    )
    trophies, total = density[..., p.first_trophy_age :].sum(axis=2), density.sum(axis=2)
    return Slider(
        controls=[
            Control(
                "Angler-hours per ha", [number(e) for e in efforts], int(np.searchsorted(efforts, p.effort))
            ),
            Control(
                "Hooking mortality",
                [percent(h) for h in hooking],
                int(np.searchsorted(hooking, p.hooking_mortality)),
            ),
        ],
        x=[str(age) for age in range(p.ages)],
        series={"Unfished": 100, "With angling": 100 * density / density[0, 0]},
        colours=[style.GREY, style.BLUE],
        x_label="Age (years)",
        y_label="Percentage of unfished number",
        sentence=lambda i, j: (
            f"Trophy fish ({trophy_ages(p)}) stand at {percent(trophies[i, j] / trophies[0, 0])} of "
            f"their unfished number, and all fish at {percent(total[i, j] / total[0, 0])}."
        ),
    )


def sensitivities(table: pd.DataFrame) -> Figure:
    figure, panels = style.subplots(2, 3, height=4.4, sharex="row", sharey=True)
    paper = published.table("catch_release", "table_4").set_index(["measure", "group"])
    cells = table.groupby(["measure", "group"], sort=False)
    for axes, ((measure, group), rows) in zip(panels.flat, cells, strict=True):
        y = np.arange(len(rows))
        axes.axvline(0, **style.GUIDE)
        axes.hlines(y, rows["low"], rows["high"], color=style.SKY, linewidth=4)
        axes.plot(paper.loc[(measure, group), rows["rate"]], y, **style.PUBLISHED, markersize=7)
        axes.plot(rows["sensitivity"], y, "o", color=style.BLUE, markersize=4, zorder=6)
        axes.set_yticks(y, rows["rate"].map(RATE_NAMES).str.capitalize())
        axes.set(title=f"{group.capitalize()} {measure}", ylim=(len(y) - 0.4, -0.6))
    figure.supxlabel("Sensitivity, S (% change for a 1% rise in the rate)")
    return figure


def wide_ranges(p: Parameters, table: pd.DataFrame) -> Figure:
    figure, panels = style.subplots(2, 3, height=4.4, sharex="col", sharey="row")
    labels = ["Length (times this run's)", "Share mature", "Natural mortality"]
    colours = {f"Age {age}": colour for age, colour in enumerate(style.ramp(p.ages))}
    for (top, bottom), label, (_, rows) in zip(
        panels.T, labels, table.groupby("rate", sort=False), strict=True
    ):
        for ages, line in rows.groupby("ages", sort=False):
            colour = colours.get(ages, style.ORANGE)
            top.plot(line["value"], line["total"], color=colour, label=ages)
            bottom.plot(line["value"], line["trophy"], color=colour)
        top.legend(
            loc="lower left", bbox_to_anchor=(0, 1), ncols=2, handlelength=1, columnspacing=1, borderpad=0
        )
        bottom.set_xlabel(label)
    panels[0, 0].set(ylabel="All fish per ha", ylim=0)
    panels[1, 0].set(ylabel="Trophy fish per ha", ylim=0)
    return figure


def forms(efforts: Array, share_by_form: dict[str, Array]) -> Figure:
    figure, axes = style.subplots(height=3.1)
    for form, share in share_by_form.items():
        axes.plot(efforts, share, label=form.capitalize(), clip_on=False)
    axes.axhline(0.5, **style.GUIDE)
    axes.set(xlabel=EFFORT, ylabel="Trophy fish, share of unfished", xlim=(0, efforts[-1]), ylim=0)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    style.label_lines(axes)
    return figure


def stability(efforts: Array, modulus: Array) -> Figure:
    figure, axes = style.subplots(height=2.8)
    axes.plot(efforts, modulus)
    axes.axhline(1, **style.GUIDE)
    for text, shift, side in [("Swings grow", 3, "bottom"), ("Swings fade", -4, "top")]:
        axes.annotate(
            text, (efforts[-1], 1), (0, shift), textcoords="offset points", ha="right", va=side, size=9
        )
    axes.set(xlabel=EFFORT, ylabel="Yearly growth of a swing, |λ|", xlim=(0, efforts[-1]))
    axes.margins(y=0.15)
    return figure


def trophy_map(p: Parameters, table: pd.DataFrame, gears: pd.DataFrame) -> Figure:
    figure, axes = style.subplots(height=3.8)
    grid = table.pivot(index="hooking_mortality", columns="effort", values="trophy_density")
    filled = axes.contourf(
        grid.columns, grid.index, grid, levels=MaxNLocator(8).tick_values(0, grid.max().max()), cmap="Blues"
    )
    figure.colorbar(filled, label="Trophy fish per ha", pad=0.02)
    for gear in gears.itertuples():
        axes.axhline(gear.hooking_mortality, color=style.RED, linewidth=1)
        place = (grid.columns[-1], gear.hooking_mortality)
        backing = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}
        axes.annotate(gear.gear, place, (-4, 4), textcoords="offset points", ha="right", size=9, bbox=backing)
    axes.plot(p.effort, p.hooking_mortality, "D", color=style.ORANGE, mec=style.INK, clip_on=False, zorder=5)
    axes.set(xlabel=EFFORT, ylabel="Hooking mortality")
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    return figure


def catch_rates(p: Parameters, table: pd.DataFrame) -> Figure:
    figure, panels = style.subplots(1, 2, height=2.7, sharex=True)
    columns = {"catch_per_hour": "All fish per hour", "trophy_catch_per_hour": "Trophy fish per hour"}
    for axes, (column, label) in zip(panels, columns.items(), strict=True):
        axes.plot(table["effort"], table[column])
        axes.axvline(p.effort, **style.GUIDE)
        axes.set(ylabel=label, xlim=(0, table["effort"].max()), ylim=(0, 1.1 * table[column].max() or 1))
    figure.supxlabel(EFFORT)
    return figure
