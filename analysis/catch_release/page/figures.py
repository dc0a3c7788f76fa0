"""The figures of the catch-and-release chapter."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from analysis.catch_release.page.prose import RATE_NAMES, trophy_ages
from analysis.catch_release.study import Study
from analysis.estimators.curves import ricker
from analysis.ledger import published
from analysis.present import style
from analysis.present.slider import Control, Slider
from analysis.present.words import number, percent

EFFORT = "Effort (angler-hours per ha a year)"
DENSITY = "Fish per ha"


def life_cycle(study: Study) -> Figure:
    figure, axes = style.subplots(height=2.5)
    p, colours = study.parameters, style.ramp(len(study.ages))
    # A long life is drawn as its first five ages and its last.
    shown = [*study.ages[:5], *study.ages[5:][-1:]]
    arrow = {"arrowstyle": "-|>", "color": style.GREY, "shrinkA": 19, "shrinkB": 19}
    eggs = (len(shown) / 2 - 0.5, 1.0)
    for place, age in enumerate(shown):
        axes.plot(place, 0, "o", markersize=35, color=colours[age])
        axes.text(
            place,
            0,
            f"Age\n{age}",
            ha="center",
            va="center",
            size=9,
            color="white" if place > 1 else style.INK,
        )
        if age + 1 in shown:
            axes.annotate("", (place + 1, 0), (place, 0), arrowprops=arrow)
            axes.text(
                place + 0.5, -0.17, percent(1 - p.natural_mortality[age]), ha="center", va="top", size=9
            )
        elif age < study.ages[-1]:
            axes.text(place + 0.5, 0, "…", ha="center")
        if p.maturity[age]:
            axes.annotate("", eggs, (place, 0), arrowprops=arrow | {"color": style.ORANGE})
        if p.catchability[age] and age < study.ages[-1]:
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


def recruitment(study: Study) -> Figure:
    figure, axes = style.subplots(height=2.9)
    p = study.parameters
    laid = study.unfished_years["eggs"].to_numpy()[p.burn_in + 1 :]
    eggs = np.linspace(0, max(4 / p.ricker_b, 1.1 * laid.max()), 200)
    axes.plot(eggs / 1000, ricker(eggs, p.ricker_a, p.ricker_b))
    axes.plot(laid / 1000, ricker(laid, p.ricker_a, p.ricker_b), "o", markersize=4, label="Unfished years")
    axes.set(xlabel="Eggs (thousands per ha)", ylabel="Fry next autumn (per ha)", xlim=0, ylim=0)
    axes.legend()
    return figure


def unfished(study: Study) -> Figure:
    figure, axes = style.subplots(height=3)
    years = study.unfished_years
    for name, colour in [("total", style.INK), ("juveniles", style.GREEN), ("adults", style.BLUE)]:
        axes.plot(years["year"], years[name], color=colour, label=name.capitalize())
    axes.axvspan(0, study.parameters.burn_in, color=style.PALE, zorder=0)
    axes.set(xlabel="Year", ylabel=DENSITY, xlim=(0, study.parameters.years), ylim=0)
    style.label_lines(axes)
    return figure


def _ages(study: Study, table: pd.DataFrame, chosen: float, label: str) -> Figure:
    figure, (density, share) = style.subplots(1, 2, height=3.3, sharex=True)
    x, colours = table.iloc[:, 0], style.ramp(len(study.ages))
    by_age = table[[f"age_{age}" for age in study.ages]]
    density.stackplot(x, by_age.T, colors=colours, linewidth=0)
    named = np.unique(np.linspace(0, study.ages[-1], 8).round().astype(int))
    for age in named:
        column = by_age[f"age_{age}"]
        share.plot(x, column / column[0], color=colours[age], label=f"Age {age}")
    density.set(ylabel=DENSITY, xlim=(0, x.max()))
    share.set(ylabel="Share of unfished number", ylim=0)
    share.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    for axes in (density, share):
        axes.axvline(chosen, **style.GUIDE | {"color": style.INK, "zorder": 3})
    figure.supxlabel(label)
    style.label_lines(share)
    return figure


def ages_by_effort(study: Study) -> Figure:
    return _ages(study, study.by_effort, study.parameters.effort, EFFORT)


def ages_by_hooking(study: Study) -> Figure:
    figure = _ages(study, study.by_hooking_mortality, study.parameters.hooking_mortality, "Hooking mortality")
    figure.axes[0].xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 4, 5, 10]))
    figure.axes[0].xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    return figure


def what_if(study: Study) -> Slider:
    p = study.parameters
    efforts = np.unique([*study.efforts[::4].round(6), p.effort])
    hooking = np.unique([*np.arange(15) / 100, 0.2, 0.3, p.hooking_mortality])
    density = (
        study.run(efforts[:, None], hooking).mean_by_age.to_numpy().reshape(len(efforts), len(hooking), -1)
    )
    trophies, total = density[..., study.trophy].sum(axis=2), density.sum(axis=2)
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
        x=[str(age) for age in study.ages],
        series={"Unfished": 100, "With angling": 100 * density / study.unfished},
        colours=[style.GREY, style.BLUE],
        x_label="Age (years)",
        y_label="Percentage of unfished number",
        sentence=lambda i, j: (
            f"Trophy fish ({trophy_ages(study)}) stand at {percent(trophies[i, j] / trophies[0, 0])} of "
            f"their unfished number, and all fish at {percent(total[i, j] / total[0, 0])}."
        ),
    )


def sensitivities(study: Study) -> Figure:
    figure, panels = style.subplots(2, 3, height=4.4, sharex="row", sharey=True)
    paper = published.table("catch_release", "table_4").set_index(["measure", "group"])
    cells = study.sensitivities.groupby(["measure", "group"], sort=False)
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


def wide_ranges(study: Study) -> Figure:
    figure, panels = style.subplots(2, 3, height=4.4, sharex="col", sharey="row")
    labels = ["Length (times this run's)", "Share mature", "Natural mortality"]
    colours = {f"Age {age}": colour for age, colour in enumerate(style.ramp(len(study.ages)))}
    for (top, bottom), label, (_, rows) in zip(
        panels.T, labels, study.wide_ranges.groupby("rate", sort=False), strict=True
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


def forms(study: Study) -> Figure:
    figure, axes = style.subplots(height=3.1)
    for form in study.forms["form"]:
        axes.plot(
            study.efforts,
            study.trophy_share(study.efforts, form=form),
            label=form.capitalize(),
            clip_on=False,
        )
    axes.axhline(0.5, **style.GUIDE)
    axes.set(xlabel=EFFORT, ylabel="Trophy fish, share of unfished", xlim=(0, study.efforts[-1]), ylim=0)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    style.label_lines(axes)
    return figure


def stability(study: Study) -> Figure:
    figure, axes = style.subplots(height=2.8)
    axes.plot(study.efforts, study.fixed_point(study.efforts).modulus)
    axes.axhline(1, **style.GUIDE)
    for text, shift, side in [("Swings grow", 3, "bottom"), ("Swings fade", -4, "top")]:
        axes.annotate(
            text, (study.efforts[-1], 1), (0, shift), textcoords="offset points", ha="right", va=side, size=9
        )
    axes.set(xlabel=EFFORT, ylabel="Yearly growth of a swing, |λ|", xlim=(0, study.efforts[-1]))
    axes.margins(y=0.15)
    return figure


def trophy_map(study: Study) -> Figure:
    figure, axes = style.subplots(height=3.8)
    grid = study.trophy_map.pivot(index="hooking_mortality", columns="effort", values="trophy_density")
    filled = axes.contourf(
        grid.columns, grid.index, grid, levels=MaxNLocator(8).tick_values(0, grid.max().max()), cmap="Blues"
    )
    figure.colorbar(filled, label="Trophy fish per ha", pad=0.02)
    for gear in study.gear.itertuples():
        axes.axhline(gear.hooking_mortality, color=style.RED, linewidth=1)
        place = (study.efforts[-1], gear.hooking_mortality)
        backing = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}
        axes.annotate(gear.gear, place, (-4, 4), textcoords="offset points", ha="right", size=9, bbox=backing)
    p = study.parameters
    axes.plot(p.effort, p.hooking_mortality, "D", color=style.ORANGE, mec=style.INK, clip_on=False, zorder=5)
    axes.set(xlabel=EFFORT, ylabel="Hooking mortality")
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    return figure


def catch_rates(study: Study) -> Figure:
    figure, panels = style.subplots(1, 2, height=2.7, sharex=True)
    columns = {"catch_per_hour": "All fish per hour", "trophy_catch_per_hour": "Trophy fish per hour"}
    for axes, (column, label) in zip(panels, columns.items(), strict=True):
        axes.plot(study.efforts, study.by_effort[column])
        axes.axvline(study.parameters.effort, **style.GUIDE)
        axes.set(
            ylabel=label, xlim=(0, study.efforts[-1]), ylim=(0, 1.1 * study.by_effort[column].max() or 1)
        )
    figure.supxlabel(EFFORT)
    return figure
