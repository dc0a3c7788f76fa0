"""The computed sentences of the catch-and-release chapter."""

import numpy as np
import pandas as pd

from analysis.catch_release.parameters import MAX_EFFORT, MAX_YEARS, Parameters
from analysis.catch_release.stability import Equilibrium, equilibrium
from analysis.catch_release.trophies import trophy_share
from analysis.present.words import bold, change, code, count, formatted, listed, number, percent

BELIEVABLE = 15  # fish an hour
RATE_NAMES = {
    "adult_mortality": "adult mortality",
    "juvenile_mortality": "juvenile mortality",
    "length": "length",
    "maturity": "maturity",
    "ricker_a": "Ricker a",
    "ricker_b": "Ricker b",
}


def trophy_ages(p: Parameters) -> str:
    first, last = p.first_trophy_age, p.ages - 1
    return f"age {last}" if first == last else f"ages {first} {'and' if last == first + 1 else 'to'} {last}"


def _persists(p: Parameters, effort: float) -> bool:
    return bool(
        equilibrium(effort, p.hooking_mortality, form=p.form, **p.rates).density_by_age.any(axis=None)
    )


def _hours(effort: float) -> str:
    return f"{bold(number(effort))} angler-hours per hectare"


def _to_share(share: float) -> str:
    if share == 0:
        return bold("disappear")
    if abs(share - 1) < 0.005:
        return "stay at their unfished number"
    return f"{'fall' if share < 1 else 'rise'} to {bold(percent(share))} of their unfished number"


def answer(p: Parameters, results: dict[str, float], by_form: dict[str, float]) -> str:
    trophy, total = results["trophy_share_of_unfished"], results["total_share_of_unfished"]
    if p.effort == 0:
        finding = (
            f"With no angling, the model holds {bold(number(results['total_density']))} trout per hectare, "
            f"of which {bold(number(results['trophy_density']))} are trophy fish ({trophy_ages(p)})."
        )
    else:
        reason = ", because fewer eggs mean less crowding among the fry" if total >= 1.005 else ""
        finding = (
            f"In the model, at {p.effort:,g} angler-hours per hectare a year, with "
            f"{percent(p.hooking_mortality)} of released fish dying, trophy fish ({trophy_ages(p)}) "
            f"{_to_share(trophy)}. The total number of trout {change(total)}{reason}."
        )
    halving, rate = results["effort_halving_trophies"], results["catch_per_hour"]
    if np.isnan(halving):
        finding += f" No effort up to {MAX_EFFORT:,} angler-hours would halve the trophy fish."
    else:
        least, most = np.nanmin([*by_form.values()]), np.nanmax([*by_form.values()])
        finding += (
            f" Half of the trophy fish are lost at {_hours(halving)}, when the most catchable age is hooked "
            f"{bold(count(float(f'{halving * max(p.catchability):.2g}'), 'time'))} a year. Do not take "
            "the hours as a limit, since they rest on the catchability"
            + f", under which an angler lands {number(rate, 2)} fish an hour" * bool(rate > BELIEVABLE)
            + f". Other forms of the model put them anywhere from {number(least)} to {number(most)}."
        )
    if not _persists(p, 0):
        return (
            f"With these rates the population {bold('dies out')} even without angling, so every mean is "
            f"taken on the way down. {finding}"
        )
    if not _persists(p, p.effort):
        finding += (
            f" At this run's effort the population cannot replace itself, and in time it {bold('dies out')}."
        )
    else:
        span = {"years": MAX_YEARS, "burn_in": MAX_YEARS // 2, "trophy_age": p.trophy_age}
        long_run = trophy_share(p.effort, p.hooking_mortality, **p.model | span)[0]
        if abs(long_run - trophy) > 0.05:
            finding += (
                "\n\nThese means depend on the years that were averaged. In the long run, trophy fish "
                f"{_to_share(long_run)}. Raise {code('years')} and {code('burn_in')} to see more."
            )
    return finding


def recruitment(p: Parameters, years: pd.DataFrame) -> str:
    past_peak = np.mean(years["eggs"][p.burn_in + 1 :] > 1 / p.ricker_b)
    lead = f"Fry are most numerous at {number(round(1 / p.ricker_b, -2) or 1 / p.ricker_b)} eggs per hectare."
    if past_peak > 0.5:
        years = "every year" if past_peak == 1 else f"{percent(past_peak)} of years"
        return (
            f"{lead} The unfished population lays more than that in {years}, so losing spawners tends to "
            "give more fry, not fewer."
        )
    return f"{lead} The unfished population mostly lays fewer than that, so losing spawners costs fry."


def unfished(p: Parameters, years: pd.DataFrame) -> str:
    kept = years["total"][p.burn_in + 1 :]
    lead = f"Left alone, the population averages {bold(number(kept.mean()))} fish per hectare"
    if len(kept) == 1:
        return f"{lead} in the one year that is kept."
    if np.ptp(kept) < 0.01 * kept.mean():
        return f"{lead}, and holds steady."
    fate = (
        "It never settles." if equilibrium(0, **p.rates).modulus[0] > 1 else "Given longer, it would settle."
    )
    fate = fate if _persists(p, 0) else "It is dying out."
    return f"{lead}, and ranges from {number(round(kept.min(), 2))} to {number(kept.max())}. {fate}"


def this_fishery(p: Parameters, table: pd.DataFrame) -> str:
    if not table["captures_per_fish"].any():
        return "No fish is hooked in this run, so every age keeps its unfished number."
    most = table.loc[table["captures_per_fish"].idxmax()]
    times = number(most["captures_per_fish"], 2)
    often = {"1": "once", "2": "twice"}.get(times, f"{times} times")
    oldest = table.dropna().iloc[-1]
    return (
        f"Releasing a fish does not always save it. A fish of age {most['age']:.0f} is hooked "
        f"{bold(often)} a year, and each time it runs a risk of "
        f"{percent(p.hooking_mortality)}. The toll of each year carries into the next, so by age "
        f"{oldest['age']:.0f} the fish {_to_share(oldest['share_of_unfished'])}."
    )


def by_effort(table: pd.DataFrame) -> str:
    first, last = table.iloc[0], table.iloc[-1]
    total, trophy = last["total"] / first["total"], last["trophy"] / first["trophy"]
    moral = (
        " A survey that counted fish without ageing them would see nothing wrong."
        if total > 1 > trophy
        else ""
    )
    return (
        f"At {number(last['effort'])} angler-hours, trophy fish {_to_share(trophy)} and the total "
        f"{change(total)}.{moral}"
    )


def by_hooking(p: Parameters, table: pd.DataFrame) -> str:
    first, last = table.iloc[0], table.iloc[-1]
    if p.effort == 0:
        return "With no angling, hooking mortality changes nothing."
    return (
        f"With a hooking mortality of {percent(last['hooking_mortality'])} and this run's effort, trophy "
        f"fish {_to_share(last['trophy'] / first['trophy'])}. Only the product of effort and hooking "
        "mortality enters the model, so halving one does as much good as halving the other."
    )


def sensitivities(table: pd.DataFrame) -> str:
    table = table.query("measure == 'mean' and group == 'total'").set_index("rate")
    strongest = table["sensitivity"].abs().idxmax()
    s = table["sensitivity"][strongest]
    text = (
        f"Mean total density answers most to {RATE_NAMES[strongest]}: a 1% rise "
        f"{'raises' if s > 0 else 'lowers'} it by {bold(f'{abs(s):.2f}%')}."
    )
    widest = (table["high"] - table["low"]).idxmax()
    low, high = table["low"][widest], table["high"][widest]
    if high - low < 0.1:
        return f"{text} The year in which the averaging ends makes little difference."
    return (
        f"{text} The sensitivity to {RATE_NAMES[widest]} is the least firm. It runs from "
        f"{formatted(low, '.2f')} to {formatted(high, '.2f')} with the year in which the averaging ends."
    )


def wide_ranges(table: pd.DataFrame) -> str:
    spans = table.groupby(["rate", "ages"])["trophy"].agg(["min", "max"])
    rate, ages = widest = (spans["max"] - spans["min"]).idxmax()
    return (
        f"Across these ranges, trophy fish depend most on {rate.replace('_', ' ')} ({ages.lower()}), which "
        f"takes them from {number(round(spans['min'][widest], 1))} to {number(spans['max'][widest])} "
        "per hectare."
    )


def forms(table: pd.DataFrame) -> str:
    table = table.set_index("form")
    halving = table["effort_halving"].dropna()
    if halving.empty:
        return "Under none of the forms does angling halve the trophy fish."
    extent = (
        "Every form halves"
        if len(halving) == len(table)
        else f"Of the three, {count(len(halving), 'form')} can halve"
    )
    text = (
        f"{extent} the trophy fish, at an effort from {bold(number(halving.min()))} to "
        f"{_hours(halving.max())}."
    )
    totals = np.sign((table["total_share"] - 1).round(3))
    if totals.nunique() > 1:
        text += " Whether the total rises at this run's effort depends on the form."
    elif totals.iloc[0]:
        text += f" In all three the total {'rises' if totals.iloc[0] > 0 else 'falls'} at this run's effort."
    ends = [
        f"at {number(effort)} in the {form} form"
        for form, effort in table["effort_eliminating"].dropna().items()
    ]
    if ends:
        text += (
            f" The complete loss of trophy fish depends on the form. It comes {listed(ends)}, but never "
            "when each capture is an independent risk, since some fish are always lucky."
        )
    return text


def stability(p: Parameters, balance: Equilibrium, forms: pd.DataFrame) -> str:
    modulus, period = balance.modulus[0], balance.period_years[0]
    if not _persists(p, 0):
        return (
            "These rates give no balance to return to: a fry does not lay enough eggs in its life to "
            "replace itself."
        )
    if modulus < 1:
        return (
            f"Unfished, a swing shrinks by {bold(percent(1 - modulus))} a year, so this population settles "
            "without any help from anglers."
        )
    calm = forms.set_index("form")["effort_calming"][p.form]
    ending = (
        f"No effort up to {MAX_EFFORT:,} angler-hours stops the cycle."
        if np.isnan(calm)
        else f"Angling thins the spawners and weakens the overshoot, and from {_hours(calm)} the swings fade."
    )
    return (
        f"Unfished, a swing grows by {bold(percent(modulus - 1))} a year and repeats every "
        f"{bold(number(period, 2))} years, so the population cycles. {ending}"
    )


def gear(table: pd.DataFrame) -> str:
    fly, bait = table.iloc[0], table.iloc[-1]
    return (
        f"At this run's effort, trophy fish {_to_share(fly['trophy_share'])} with flies, and "
        f"{_to_share(bait['trophy_share']).removesuffix(' of their unfished number')} with bait left to "
        "lie. One hour with such bait does the harm of "
        f"{bold(number(bait['hooking_mortality'] / fly['hooking_mortality'], 2))} hours with a fly, if both "
        "catch fish equally fast."
    )


def catch_rates(table: pd.DataFrame, rate: float) -> str:
    first, last = table.iloc[0], table.iloc[-1]
    if not first["catch_per_hour"]:
        return "No age can be caught in this run."
    text = (
        f"As effort rises to {number(last['effort'])}, the catch rate "
        f"{change(last['catch_per_hour'] / first['catch_per_hour'])}"
    )
    if first["trophy_catch_per_hour"]:
        text += (
            ", and that of trophy fish "
            f"{change(last['trophy_catch_per_hour'] / first['trophy_catch_per_hour'])}"
        )
    text += f". In this run the model's angler catches {bold(number(rate, 2))} fish an hour."
    if rate > BELIEVABLE:
        text += (
            f" That is a fish every {count(round(3600 / rate), 'second')}, which is hard to believe. Either "
            "the densities or the catchabilities are too high. If it is the catchabilities, every effort in "
            f"this chapter is too low in proportion, so check {code('catchability')} against a creel survey "
            "before you set a limit."
        )
    return text


def effort_limits(p: Parameters, table: pd.DataFrame) -> str:
    own, *others = table["effort_limit"]
    target = percent(p.trophy_target)
    if np.isnan(own):
        return (
            f"No effort up to {MAX_EFFORT:,} angler-hours takes the trophy fish below {target} of their "
            "unfished number."
        )
    text = f"To keep {target} of the trophy fish, effort must stay below {_hours(own)} a year."
    if np.isfinite(others).any():
        text += (
            " With the published mortalities in place of this run's, the limit lies between "
            f"{bold(number(np.nanmin(others)))} and {bold(number(np.nanmax(others)))}."
        )
    return text
