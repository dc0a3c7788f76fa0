"""The sentences and figures on a river of connected reaches."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from analysis.present import style
from analysis.present.words import bold, code, count, listed, number, percent, shortened
from analysis.stocking.experiments import NEGLIGIBLE
from analysis.stocking.page.prose import RATIO, about
from analysis.stocking.parameters import Parameters
from analysis.stocking.river import RECOVERED, RECOVERY_YEARS, years_to_recover

MOST_SHOWN = 25
PASSAGES = {"open": "With free passage", "barrier": "With a barrier below"}


def stocking(table: pd.DataFrame, p: Parameters) -> str:
    """Say whether stocking adds fish to the river, and how far its ancestry spreads."""
    stocked, others = table.query("stocked_fry > 0"), table.query("stocked_fry == 0")
    held = (table["unstocked_older_fish"] * table["area_ha"]).round(1)
    if stocked.empty:
        return (
            f"No reach is stocked, and the river holds about {bold(about(held.sum()))} trout of age 1 and "
            f"above. Fry go in a column named {code('stocked_fry')}."
        )
    added, least = table["fish_added"].sum(), max(NEGLIGIBLE * held[stocked.index].sum(), 0.5)
    verdict = (
        f"{'adds' if added > 0 else 'costs'} about {about(abs(added))}" if abs(added) > least else "adds no"
    )
    text = (
        f"In the model, stocking {number(stocked['stocked_fry'].sum())} fry a year in "
        f"{listed(stocked['reach'], 4)} {bold(verdict)} trout of age 1 and above, in a river that holds "
        f"{about(held.sum())} without it."
    )
    if others.empty:
        return text
    here, elsewhere = (number(round(rows["fish_added"].sum())) for rows in (stocked, others))
    text += f" The change is {here} where the fry go in, and {elsewhere} elsewhere."
    reached = others[others["hatchery_ancestry"] > NEGLIGIBLE]
    text += (
        f" After {p.years} years, hatchery ancestry passes {percent(NEGLIGIBLE)} in "
        f"{bold(len(reached))} of {count(len(others), 'unstocked reach', 'unstocked reaches')}"
    )
    most = others.loc[others["hatchery_ancestry"].idxmax()]
    return text + (
        f", and is {bold(percent(most['hatchery_ancestry']))} in {most['reach']}." if len(reached) else "."
    )


def answer(table: pd.DataFrame, p: Parameters) -> str:
    return (
        f"{stocking(table, p)} This assumes that {percent(p.migration_rate)} of older fish move each year, "
        f"and a mortality ratio of {p.middle_ratio:g}, which is {RATIO}."
    )


def supply(table: pd.DataFrame) -> str:
    alone, linked = table.assign(gain=table["stocked"] - table["unstocked"]).itertuples()
    if linked.gain <= NEGLIGIBLE * linked.unstocked:
        verdict = "stocking it adds nothing"
    else:
        verdict = "stocking it still adds fish" + (", but fewer" if linked.gain < 0.9 * alone.gain else "")
    return (
        f"No reach has poorer spawning ground than {alone.reach}. Cut off and unstocked, it holds "
        f"{alone.unstocked:,.0f} older fish per hectare, and {about(alone.stocked_fry)} fry a year make that "
        f"{alone.stocked:,.0f}. Connected to its neighbours it holds {bold(f'{linked.unstocked:,.0f}')}, and "
        f"the same fry make that {linked.stocked:,.0f}. So once it is connected, {bold(verdict)}."
    )


def recovery(table: pd.DataFrame, p: Parameters) -> str:
    if table.empty:
        return "No reach has another below it, so no fish kill is tried."
    shares, parts = table[list(PASSAGES)].to_numpy().T, []
    for words, years, share in zip(PASSAGES.values(), years_to_recover(shares), shares[:, -1], strict=True):
        took = count(years, "year") if np.isfinite(years) else f"over {RECOVERY_YEARS} years"
        parts.append(
            f"{words}, {'it has no lasting population' if np.isnan(share) else f'that takes {bold(took)}'}."
        )
    return (
        f"Suppose that {percent(p.kill_share)} of the fish and eggs in {table.at[0, 'reach']} die. It has "
        f"recovered once it holds {percent(RECOVERED)} of the older fish that it otherwise would. "
    ) + " ".join(parts)


def stocking_figure(table: pd.DataFrame) -> Figure:
    table = table.head(MOST_SHOWN)
    figure, (fish, ancestry) = style.subplots(1, 2, height=1.5 + 0.3 * len(table), sharey=True)
    y = np.arange(len(table))
    fish.barh(
        y - 0.19, table["unstocked_older_fish"], 0.36, color=style.GREY, label="No stocking in the river"
    )
    fish.barh(y + 0.19, table["older_fish"], 0.36, color=style.ORANGE, label="With its stocking")
    ancestry.barh(y, table["hatchery_ancestry"], 0.6, color=style.ORANGE)
    names = [shortened(row.reach) + " (stocked)" * (row.stocked_fry > 0) for row in table.itertuples()]
    fish.set_yticks(y, names)
    fish.set(xlabel="Older fish per hectare", xlim=0, ylim=(len(table) - 0.5, -0.5))
    ancestry.set(xlabel="Hatchery ancestry", xlim=(0, 1))
    ancestry.xaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def recovery_figure(table: pd.DataFrame) -> Figure | None:
    if table[list(PASSAGES)].isna().all(axis=None):
        return None
    figure, axes = style.subplots(height=2.8)
    for (column, label), colour in zip(PASSAGES.items(), (style.BLUE, style.RED), strict=True):
        axes.plot(table["year"], table[column], color=colour, label=label)
    axes.axhline(RECOVERED, **style.GUIDE)
    axes.set(
        xlabel="Years after the kill", ylabel="Older fish, against no kill", xlim=(0, RECOVERY_YEARS), ylim=0
    )
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    style.label_lines(axes)
    return figure
