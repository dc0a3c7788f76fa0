"""The figures of the stocking chapter."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from analysis.estimators.curves import Array, ricker
from analysis.present import style
from analysis.present.slider import Control, Slider
from analysis.present.words import number, percent
from analysis.stocking.experiments import Experiment
from analysis.stocking.fry import Survivors
from analysis.stocking.life_cycle import project
from analysis.stocking.page import claims as paper
from analysis.stocking.page.prose import EMPTY_PER_HA
from analysis.stocking.parameters import Parameters
from analysis.stocking.planning import Response

RESIDENT, STOCKED, TOTAL = style.BLUE, style.ORANGE, style.GREY
PANELS = {
    "resident_fry": ("Resident fry in late summer", RESIDENT),
    "stocked_fry": ("Stocked fry in late summer", STOCKED),
    "total_fry": ("All fry in late summer", TOTAL),
    "older_fish": ("Older fish", TOTAL),
}


def recruitment(usual: Experiment) -> Figure:
    """The paper's Figure 1, with the reach's own curve and its natural fry."""
    p, natural = usual.parameters, usual.scenarios.at[0, "emerged_fry"]
    fry = np.linspace(0, max(3.3 * p.peak_fry_per_ha, 1.1 * natural), 300)
    figure, axes = style.subplots(height=3.0)
    axes.plot(fry, ricker(fry, paper.SURVIVAL, 1 / paper.PEAK), label="Paper's Figure 1", **style.GUIDE)
    curve = p.likeliest_survival, 1 / p.peak_fry_per_ha
    axes.plot(fry, ricker(fry, *curve), color=RESIDENT, label="This reach")
    axes.plot(natural, ricker(natural, *curve), "o", color=RESIDENT, clip_on=False)
    axes.set(xlabel="Emerged fry per hectare", ylabel="Late-summer fry per hectare", ylim=0)
    axes.margins(x=0)
    style.label_lines(axes)
    return figure


def survivors(fry: Array, grid: Survivors) -> Figure:
    """The paper's Figures 2 and 3, from survivors at ratios of 1, 2 and so on."""
    rows, thousands, edge = len(grid.resident), fry / 1000, paper.ZOOM / 1000
    figure, panels = style.subplots(rows, 3, height=0.7 + 1.7 * rows, sharex=True, sharey=True)
    names, surfaces = ["All fry", "Resident", "Stocked"], [grid.resident + grid.stocked, *grid]
    levels = np.linspace(0, paper.CAPACITY, 11)
    for (row, column), axes in np.ndenumerate(panels):
        # Contours leave a value of exactly 0 unfilled.
        filled = axes.contourf(thousands, thousands, surfaces[column][row] + 1e-9, levels, cmap="YlGnBu")
        axes.set_title(f"{names[column]}, ratio {row + 1}")
        if edge < thousands[-1] and row < 2:
            axes.plot([0, edge, edge], [edge, edge, 0], color=style.RED, linestyle="--", linewidth=1)
    figure.colorbar(filled, ax=panels, label="Late-summer fry per hectare", shrink=0.8, aspect=10 * rows)
    figure.supxlabel("Resident emerged fry (thousands per hectare)")
    figure.supylabel("Stocked fry (thousands per hectare)")
    return figure


def boxes(experiment: Experiment) -> Figure:
    """The paper's Figure 4, for any of its experiments."""
    figure, panels = style.subplots(2, 2, height=4.5, sharex=True, sharey="row")
    ticks = ["None", *(f"{ratio:g}" for ratio in experiment.scenarios["mortality_ratio"].iloc[1:])]
    for axes, (measure, (title, colour)) in zip(panels.flat, PANELS.items(), strict=True):
        rows = experiment.spread[experiment.spread["measure"] == measure]
        stats = rows.rename(columns={"p5": "whislo", "p25": "q1", "p50": "med", "p75": "q3", "p95": "whishi"})
        axes.bxp(
            stats.to_dict("records"),
            widths=0.55,
            showfliers=False,
            showcaps=False,
            patch_artist=True,
            manage_ticks=False,
            boxprops={"facecolor": (colour, 0.45), "edgecolor": colour},
            whiskerprops={"color": colour},
            medianprops={"color": style.INK, "linewidth": 1.3},
        )
        axes.axhline(rows["p50"].iloc[0], **style.GUIDE)
        axes.set_xticks(range(1, len(ticks) + 1), ticks)
        axes.set_title(title)
    for axes in panels[:, 0]:
        top = max(axes.get_ylim()[1], 1)
        axes.set(ylabel="Fish per hectare", ylim=(-0.03 * top, top))
    figure.supxlabel("Mortality ratio of the stocked fry (None: unstocked)")
    return figure


def sensitivity(table: pd.DataFrame, settled: pd.DataFrame) -> Figure | None:
    if table.empty:
        return None
    before, *after = settled["older_fish"]
    figure, axes = style.subplots(height=3.4)
    axes.axvline(max(after) - before, **style.GUIDE)
    for name, rows in table.groupby("parameter", sort=False):
        rows, label = rows.sort_values("gain"), name.replace("_", " ").capitalize()
        axes.plot(rows["gain"], [label] * len(rows), "o-", color=RESIDENT, markersize=5)
        for row, (offset, side) in zip(rows[::-1].itertuples(), ((7, "left"), (-7, "right")), strict=False):
            place = {"xytext": (offset, 0), "textcoords": "offset points", "ha": side, "va": "center"}
            axes.annotate(f"{row.value:g}", (row.gain, label), size=9, **place)
    low, high = min(axes.dataLim.x0, 0), max(axes.dataLim.x1, 1)
    axes.set(xlabel="Older fish added per hectare", xlim=(low - (high - low) / 10, high + (high - low) / 10))
    axes.invert_yaxis()
    return figure


def _by_ratio(axes: Axes, ratios: list[float], x: Any, rows: Any) -> None:
    colours = style.ramp(len(ratios))
    for ratio, row in zip(ratios, rows, strict=True):
        axes.plot(x, row, color=colours[sorted(ratios).index(ratio)], label=f"Ratio {ratio:g}")


def _legend(figure: Figure, axes: Axes) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=6, columnspacing=1)


def gain(curve: Response, natural: float) -> Figure:
    figure, axes = style.subplots()
    axes.axhline(0, **style.GUIDE)
    _by_ratio(axes, curve.ratios, curve.fry_per_ha, curve.gain)
    if natural <= curve.fry_per_ha[-1]:
        axes.axvline(natural, **style.GUIDE)
        axes.text(natural, 1, " This reach", va="top", size=9, transform=axes.get_xaxis_transform())
    axes.set(xlabel="Natural fry per hectare, without stocking", ylabel="Older fish added per hectare")
    axes.set_xlim(0, curve.fry_per_ha[-1])
    _legend(figure, axes)
    return figure


def stocking_rates(curves: dict[str, Response], best_rates: pd.DataFrame, area_ha: float) -> Figure:
    figure, panels = style.subplots(1, 2, sharey=True)
    for axes, (name, curve) in zip(panels, curves.items(), strict=True):
        axes.axhline(float(curve.unstocked), **style.GUIDE)
        _by_ratio(axes, curve.ratios, curve.fry_per_ha * area_ha, curve.stocked)
        best = best_rates.query("reach == @name and best_stocked_fry > 0")
        tops = curve.unstocked + best["older_fish_added_per_ha"]
        axes.plot(best["best_stocked_fry"], tops, "o", color=style.INK, markersize=4)
        axes.set(title=name, xscale="log", xlabel="Fry stocked in the reach each year")
    panels[0].set(ylabel="Older fish per hectare", ylim=0)
    _legend(figure, panels[0])
    return figure


def cost(usual: Experiment) -> Figure:
    unstocked, *stocked = (rows for _, rows in usual.cost.groupby("scenario", sort=False))
    p, years = usual.parameters, unstocked["year"]
    figure, (ancestry, risk) = style.subplots(1, 2, sharey=True)
    _by_ratio(ancestry, p.mortality_ratios, years, [rows["hatchery_ancestry"] for rows in stocked])
    for line, rows in zip(ancestry.get_lines(), stocked, strict=True):
        band = rows["ancestry_low"], rows["ancestry_high"]
        ancestry.fill_between(years, *band, color=line.get_color(), alpha=0.18, linewidth=0)
    _by_ratio(risk, p.mortality_ratios, years, [rows["lineage_risk"] for rows in stocked])
    risk.plot(years, unstocked["lineage_risk"], **style.GUIDE | {"zorder": 3}, label="Unstocked")
    for axes, title in ((ancestry, "Hatchery ancestry"), (risk, "Risk to the wild lineage")):
        axes.set(title=title, xlabel="Years of stocking", xlim=(0, p.years), ylim=(-0.02, 1.02))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    _legend(figure, risk)
    return figure


def what_if(p: Parameters) -> Slider:
    """Older fish through the years of stocking, for any number of fry and any mortality ratio."""
    steps = p.area_ha * p.peak_fry_per_ha * np.array([0, 0.03, 0.06, 0.12, 0.2, 0.35, 0.5, 0.8, 1.3, 2, 4])
    fry = sorted({float(f"{step:.2g}") for step in steps} | {p.stocked_fry})
    ratios = sorted({*p.mortality_ratios, *Parameters().mortality_ratios})
    steady = p.steady().but(years=61)
    histories = project(steady, np.array(fry)[:, None] / p.area_ha, ratios)
    shown = histories.older_fish, histories.older_resident, histories.wild_lineage
    older, resident, wild = np.array(shown)[..., ::2, 0]

    def sentence(stop: int, ratio: int) -> str:
        before, after = older[stop, ratio, [0, -1]]
        text = f"After 60 years a hectare holds {after:,.0f} older fish, against {before:,.0f} unstocked."
        if after < EMPTY_PER_HA:
            return text
        return f"{text} The hatchery supplies {percent(1 - wild[stop, ratio, -1] / after)} of their ancestry."

    return Slider(
        controls=[
            Control("Fry stocked each year", [number(n) for n in fry], fry.index(p.stocked_fry)),
            Control("Their mortality ratio", [f"{r:g}" for r in ratios], ratios.index(p.middle_ratio)),
        ],
        x=list(range(0, steady.years, 2)),
        series={"All older fish": older, "Hatched in the stream": resident, "Wild lineage": wild},
        x_label="Years of stocking",
        y_label="Older fish per hectare",
        sentence=sentence,
        colours=[TOTAL, RESIDENT, style.GREEN],
    )
