"""The computed sentences of the demographics chapter."""

import numpy as np
import pandas as pd

from analysis.demographics import idaho
from analysis.demographics.page.tables import MOST_PANELS, labels, several_species
from analysis.demographics.resampling import TWO_AGES
from analysis.demographics.survey import Survey
from analysis.estimators.mortality import NO_FALL
from analysis.estimators.sample import AgePrecision
from analysis.inputs import Reading
from analysis.inputs.populations import UNNAMED
from analysis.present.words import bold, code, count, listed, number, percent


def _span(values: pd.Series, form: str = ".2f") -> str:
    low, high = (format(value, form) for value in (values.min(), values.max()))
    return bold(low) if low == high else f"from {bold(low)} to {bold(high)}"


def answer(survey: Survey, rates: pd.DataFrame, recovery: pd.DataFrame | None) -> str:
    if recovery is not None:
        return f"{_published()}\n\n{_recovery(recovery[recovery['rate'] == 's'])}"
    noun, first = "population" if several_species(survey) else "water", survey.waters[0]
    place = labels(survey)[first] if len(rates) == 1 else count(len(rates), noun)
    fish = bold(f"{rates['n'].sum():,} fish")
    parts = [f"This report is on {fish}{f' from {place}' * (place != UNNAMED['waterbody'])}."]
    if short := sum(len(water.short_fish) for water in survey.waters):
        parts.append(
            f"It leaves out {short:,} under {first.minimum_length_mm:g} mm ({code('minimum_length_mm')})."
        )
    if rates["oldest_age"].count():
        parts += [_survival(rates), _caveat(rates), _asymptote(rates, noun)]
    else:
        means = _span(pd.Series([water.fish["length_mm"].mean() for water in survey.waters]), ",.0f")
        parts.append(f"Mean length is {means} mm. None has an {code('age')}, which growth and survival need.")
    if counted := int(rates["abundance"].count()):
        where = f" in the {count(counted, noun)} with enough recaptures" * (len(rates) > 1)
        low, high = rates[["abundance_low", "abundance_high"]].dropna().iloc[0]
        limits = f" (95% interval {low:,.0f} to {high:,.0f})" * (counted == 1)
        parts.append(f"Abundance is {_span(rates['abundance'], ',.0f')} fish{limits}{where}.")
    return " ".join(filter(None, parts))


def _caveat(rates: pd.DataFrame) -> str:
    known = rates.dropna(subset="s")
    if known["notes"].str.contains(TWO_AGES, regex=False).any():
        where = " in some waters" * (len(known) > 1)
        return f"Survival rests on only two ages{where}, so its interval is too narrow."
    gear = " and a gear that catches all older ages alike" * bool(known["correction"].eq("none").any())
    return f"Survival counts fish that leave as dead, and assumes no trend in recruitment{gear}." * bool(
        len(known)
    )


def monitoring(fish: Reading | None, pressing: bool) -> str:
    """Point to the other chapter: in the answer if there is much for it, and with the data if only a date."""
    if fish is None:
        return ""
    kinds = {"pass": "passes", "run": "marking runs", "tag": "tags"}
    has = [words for name, words in kinds.items() if name in fish.table and fish.table[name].count()]
    years = 0 if fish.years is None else fish.years.nunique()
    has += [f"{years} years of fish"] * (years > 1)
    if bool(has) != pressing or not (has or years):
        return ""
    return (
        f"Your file has {listed(has or ['dates'])}. This chapter does not tell them apart. For "
        f"abundance, catch rates, tagged fish and trends, use {code('troutbook run monitoring')}."
    )


def _asymptote(rates: pd.DataFrame, noun: str) -> str:
    linf = rates["linf"].dropna()
    if linf.empty:
        return "No growth curve could be fitted."
    text = f"The length that fish grow towards is {_span(linf, ',.0f')} mm"
    low, high = rates[["linf_low", "linf_high"]].iloc[0]
    if len(rates) == 1 and np.isfinite(low):
        return f"{text} ({low:,.0f} {f'to {high:,.0f}' if np.isfinite(high) else 'or more'})."
    return text + f", in the {count(len(linf), noun)} with a growth curve" * (len(linf) < len(rates)) + "."


def _published() -> str:
    waters, fits = idaho.rates(), idaho.refitted_growth().dropna()
    lakes, streams = (bold(percent(s)) for s in waters.groupby("habitat")["s"].mean())
    ratios = fits[["linf", "k"]] / fits[["published_linf", "published_k"]].to_numpy()
    alike = bold(f"{(np.abs(ratios - 1) < 0.05).all(axis=1).sum()} of its {len(fits)}")
    return (
        f"Roth et al. found that each year {lakes} of the brook trout in Idaho's alpine lakes survive, and "
        f"{streams} of those in streams, though they surveyed only two streams, once each. The estimates "
        "differ far more between waters than between habitats: the length that fish grow towards runs "
        f"{_span(waters['linf'], '.0f')} mm. Refitted from the paper's mean lengths, {alike} growth curves "
        "agree within 5%, one of them only without its oldest fish."
    )


def _recovery(survival: pd.DataFrame) -> str:
    text = "The fish were not published, so we cannot check survival, and try the method on simulated fish."
    if survival.empty:
        return f"{text} With these parameters it gives no estimate of survival."
    miss = bold(number((survival["estimate"] - survival["truth"]).abs().mean(), 1))
    held = bold(f"{survival['covered'].sum()} of {len(survival)}")
    return (
        f"{text} There, one survey comes within {miss} of the survival that we put in, on average, and our "
        f"95% interval holds it in {held} waters."
    )


def _survival(rates: pd.DataFrame) -> str:
    # Compared as printed, so that 0.55 is never said to lie above 0.55.
    survival, (least, most) = rates["s"].dropna().round(2), idaho.rates()["s"].agg(["min", "max"])
    usual = f"the range of Idaho's brook trout, {least:.2f} to {most:.2f}"
    if survival.empty:
        return "Survival could not be estimated, and the notes under the vital rates say why."
    doubted = rates["notes"].str.contains(NO_FALL, regex=False).sum()
    where = f" in {doubted:,} of them" * (len(survival) > 1)
    doubt = f" But catches do not fall with age{where}, so that is unreliable." * bool(doubted)
    if len(rates) > 1:
        within = survival.between(least, most).sum()
        known = "" if len(survival) == len(rates) else f" in the {len(survival)} where it could be estimated"
        lie = f"{within or 'None'} of the estimates {'lie' if within > 1 else 'lies'}"
        lie = lie if len(survival) > 1 else "That lies" if within else "That does not lie"
        return f"Annual survival is {_span(survival)}{known}.{doubt} {lie} within {usual}."
    s, (low, high) = survival.iloc[0], rates[["s_low", "s_high"]].iloc[0]
    side = "below" if s < least else "above" if s > most else "within"
    limits = f" (95% interval {low:.2f} to {high:.2f})" if np.isfinite(low) else ""
    return f"Annual survival is {_span(survival)}{limits}, which is {side} {usual}.{doubt}"


def data(fish: Reading | None) -> str:
    if fish:
        shorter = fish.length_type not in (None, "total")
        return f"These are {fish.length_type} lengths. Idaho's are total lengths, which are longer." * shorter
    return (
        f"No {code('fish')} file was given, so the survey below is {bold('simulated')}. Each of the paper's "
        "waters with a growth curve is given its published growth, mortality and sex ratio, and is fished "
        f"with the published gear. We assume steady recruitment, a {percent(idaho.LENGTH_CV)} spread of "
        "length at each age, the numbers marked, the weights and the readers' errors."
    )


def notes(survey: Survey) -> list[str]:
    """Return the survey's notes, then each water's, naming together the waters that share one."""
    if len(survey.waters) == 1:
        return [*survey.notes, *survey.waters[0].notes]
    waters: dict[str, list[str]] = {}
    for water, name in labels(survey, "{} ({})").items():
        for note in water.notes:
            waters.setdefault(note, []).append(name)
    return [*survey.notes, *(f"{listed(names)}: {note}" for note, names in waters.items())]


def beside_idaho(rates: pd.DataFrame, recovery: pd.DataFrame | None) -> str:
    if recovery is not None:
        hits = recovery.groupby("rate", sort=False)["covered"].agg(["sum", "size"])
        names = {"linf": "L∞", "k": "K", "s": "survival"}
        parts = [f"{names[rate]} in {bold(f'{held} of {size}')}" for rate, (held, size) in hits.iterrows()]
        text, rcd = f"The intervals hold the true {listed(parts)} waters." * bool(parts), rates["rcd"]
        steady = " Recruitment is perfectly steady in these waters, yet the RCD comes out as low as"
        return f"{text}{steady} {bold(f'{rcd.min():.2f}')}." if rcd.min() < 0.9 else text
    widths = (rates["s_high"] - rates["s_low"]).dropna()
    if widths.empty:
        return ""
    wide = " Where marks correct the catch, intervals err on the wide side." * (
        "marks" in set(rates["correction"])
    )
    span, idaho_span = widths.median(), np.ptp(idaho.rates()["s"])
    return (
        f"{'A typical' if len(widths) > 1 else 'The'} interval for survival spans {bold(f'{span:.2f}')}, and "
        f"Idaho's whole range {idaho_span:.2f}.{' So rank waters with care.' * int(span > idaho_span / 2)}"
        f"{wide}"
    )


def selectivity(survey: Survey) -> str:
    sentences = []
    for species, fit in list(survey.selectivity.items())[:MOST_PANELS]:
        relative = pd.Series(fit.relative_selectivity, fit.length_mm)
        sentences.append(
            f"{f'For {species}, the' if several_species(survey) else 'The'} {bold(fit.model)} curve is used. "
            f"Among the lengths caught, the net is best at {relative.idxmax():g} mm. It is worst at "
            f"{relative.idxmin():g} mm, where its relative selectivity is {bold(percent(relative.min()))}."
        )
    missing = f"No gill-net curve was fitted. It needs each fish's {code('mesh_mm')}, from several meshes."
    return " ".join(sentences) or missing


def corrections(table: pd.DataFrame | None, names: list[str]) -> str:
    if table is None:
        return "No survival is corrected for the gear. Any that is given takes the catch as a fair sample."
    table, text = table.set_index(names), ""
    shift = (table["s_marks"].fillna(table["s_gill_net"]) - table["s_uncorrected"]).abs().dropna()
    if len(shift):
        where = f"most in {', '.join(np.atleast_1d(shift.idxmax()))}, " if len(shift) > 1 else ""
        moves = f"moves survival {where}by {bold(f'{shift.max():.2f}')}"
        text = f"Correcting for the gear {moves if shift.max() >= 0.005 else 'hardly moves survival'}."
    gap = (table["s_marks"] - table["s_gill_net"]).abs().dropna()
    if len(gap):
        most = "up to " * (len(gap) > 1) + bold(f"{gap.max():.2f}")
        text += f" Where a water has both marks and meshes, the two corrections differ by {most}."
    return text


def abundance(table: pd.DataFrame | None, truth: pd.DataFrame | None, minimum_mm: float) -> str:
    if table is None:
        return f"There is no estimate of abundance. It needs a {code('marks')} file and three recaptures."
    error = table["se_abundance"] / table["abundance"]
    area = f" Give {code('area_ha')} for the missing densities." * int(table["area_ha"].hasnans)
    rough = " Above 25%, there were too few recaptures, and an estimate runs high on average." * bool(
        error.max() > 0.25
    )
    text = f"The standard error is {_span(error, '.0%')} of the estimate.{rough}{area}"
    if truth is None or minimum_mm > idaho.rates()["minimum_length_mm"].min():
        return text  # the truth also counts the shorter fish
    ours, groups = (
        _span(table.set_index("waterbody")[name] / truth["abundance"], ".0%")
        for name in ("abundance", "abundance_by_groups")
    )
    return f"{text} The estimates are {ours} of the true numbers, and the sums of the groups {groups}."


def sexes(survey: Survey, ratios: pd.DataFrame | None) -> str:
    if ratios is None:
        return "No fish was sexed."
    uneven = ratios["waterbody"][(ratios["wilson_low"] > 0.5) | (ratios["wilson_high"] < 0.5)].unique()
    if not len(uneven):
        return "No sex ratio is clearly uneven."
    where = f" in {listed(uneven)}. By chance, one in twenty would" * (len(survey.waters) > 1)
    return f"The interval for males excludes a half{where}."


def weights(condition: pd.DataFrame) -> str:
    exponents = condition["b"].dropna()
    if exponents.empty:
        return "Too few fish were weighed to relate weight to length."
    return f"The weight exponent b is {_span(exponents)}. At 3, a fish keeps its shape as it grows."


def readers(survey: Survey, fits: dict[str, AgePrecision]) -> str:
    sentences = []
    for species, fit in list(fits.items())[:MOST_PANELS]:
        lead = np.average(fit.mean_second - fit.age, weights=fit.fish)
        bias = f"the second counts {bold(f'{abs(lead):.1f}')} years {'more' if lead > 0 else 'fewer'}"
        sentences.append(
            f"The readers agree on {bold(percent(fit.percent_agreement / 100))} of {fit.n:,} fish"
            f"{f' ({species})' * several_species(survey)}, with an average coefficient of variation of "
            f"{bold(f'{fit.acv:.1f}%')}. On average, {bias if abs(lead) > 0.05 else 'they count alike'}."
        )
    return " ".join(sentences) or f"No fish has both a {code('reader_1')} and a {code('reader_2')} age."


def intervals(rates: pd.DataFrame, mortality: pd.DataFrame) -> str:
    used = mortality.merge(rates[["waterbody", "species", "correction"]])
    ratio = ((used["z_high"] - used["z_low"]) / (2 * 1.96 * used["se_z"])).replace(np.inf, np.nan).dropna()
    if ratio.empty:
        return "This survey has no bounded interval for Z to compare."
    return (
        f"Here our interval for Z is {_span(ratio, '.1f')} times as wide as the textbook one. "
        f"{code('tables/mortality.csv')} has both."
    )


def growth(survey: Survey, truth: pd.DataFrame | None) -> str:
    pairs = {
        name: (water.growth["unweighted"].linf, water.growth["weighted"].linf)
        for water, name in labels(survey).items()
        if len(water.growth) == 2 and all(fit.finite_optimum for fit in water.growth.values())
    }
    if not pairs:
        return "There is no pair of unweighted and weighted curves to compare."
    name = max(pairs, key=lambda name: abs(np.log(np.divide(*pairs[name]))))
    plain, weighted = (bold(f"{linf:.0f}") for linf in pairs[name])
    if plain == weighted:
        return "Weighting hardly changes L∞ here."
    where = f"matters most in {name}, where it " if len(pairs) > 1 else ""
    known = "" if truth is None else f" The truth there is {truth.at[name, 'linf']:.0f} mm."
    used = {water.growth_fit for water in survey.waters if water.growth}
    fit = f"{used.pop()} fit" if len(used) == 1 else "weighted fit wherever only some fish were aged"
    return (
        f"Weighting {where}takes L∞ from {plain} to {weighted} mm.{known} The vital rates above use the "
        f"{fit}; {code('weighted_growth')} chooses."
    )
