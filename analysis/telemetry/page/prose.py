"""The computed sentences of the telemetry chapter."""

import numpy as np
import pandas as pd

from analysis.present.words import bold, code, count, formatted, listed, number, p_value, percent
from analysis.telemetry.comparisons import FEWEST_FISH, SpeciesComparison, comparable
from analysis.telemetry.fixes import UNIDENTIFIED
from analysis.telemetry.network import DIGITS
from analysis.telemetry.page import claims
from analysis.telemetry.page.sources import Sources, in_doubt
from analysis.telemetry.stations import summarise_stations
from analysis.telemetry.thermal import FEWEST_DAYS, FEWEST_STEPS, FlowFit
from analysis.telemetry.tracks import Tracks

LEVEL = 0.05
SEASON_DAYS = 120
NO_POSITIONS = f"Efficiency and distance need {code('stations')}, and a {code('river')} for any coordinates."


def length(metres: float) -> str:
    if metres >= 999.5:
        return f"{number(metres / 1000)} km"
    return f"{round(metres, 1 if metres < 10 else 0):g} m"


def _day(date: pd.Timestamp) -> str:
    return f"{date.day} {date.month_name()} {date.year}"


def finding(given: Sources, text: str) -> str:
    """Open a result so that one from simulated data cannot be quoted as an observation."""
    if given.stamp:
        return f"In the simulation, {text}"
    return text[0].upper() + text[1:]


def _clear(table: pd.DataFrame) -> list:
    return list(table[table["p_holm"] < LEVEL].itertuples())


def _differed(p: float) -> str:
    return f"{bold('differed' if p < LEVEL else 'did not clearly differ')} among species"


def answer(
    given: Sources,
    tracks: Tracks,
    fish: pd.DataFrame,
    chance: float,
    overlap: pd.DataFrame | str,
    still: int,
    heard: str = "",
) -> str:
    if given.simulated:
        trout, salmon, bass = (
            bold(f"{row.moved} of {row.relocated}") for row in claims.results().itertuples()
        )
        tests = claims.mover_tests().map(p_value)
        return (
            f"In Maine's Rapid River in the summer of 2005, {trout} brook trout and {salmon} salmon moved "
            f"more than 1 km, but only {bass} bass. On these counts, trout ({tests['BKT', 'SMB']}) and "
            f"salmon ({tests['LLS', 'SMB']}) both differ from bass. The fixes were not published, so the "
            "distances, and the conclusion that trout and bass seldom meet, cannot be checked.\n\n"
            f"The tracks below are {bold('simulated')}, on a schematic river, to show what the analysis "
            "does. No test on them is evidence about the Rapid River."
        )
    p = given.parameters
    if heard and not tracks.measured:
        return f"{heard} {NO_POSITIONS}"
    if heard:
        median = fish["distance_m"].median()
        return f"{heard} The median distance was at least {bold(length(median))}." if median > 0 else heard
    if fish.empty:
        return f"The study holds {len(tracks.fish):,} fish. None has a second fix, so no movement is known."
    moved, distance, home = fish["moved"], fish["distance_m"].median(), fish["home_range_m"].median()
    text = (
        f"of {len(tracks.fish):,} fish, {bold(number(len(fish)))} had more than one fix, and "
        f"{bold(number(moved.sum()))} of those ({percent(moved.mean())}) moved more than "
        f"{length(p.moved_m)}. The median {p.distance} distance was {bold(length(distance))}, and the median "
        f"home range {bold(length(home))}. Both are minimums, since no one saw the fish between fixes."
    )
    if not np.isnan(chance):
        text += f" Distance {_differed(chance)} ({p_value(chance)})."
    if not isinstance(overlap, str) and overlap["p"].count():
        text += f" On shared survey dates, {_met(overlap)}."
    if still:
        text += f"\n\nThese figures include {count(still, 'tag')} that stopped moving, perhaps dead or shed."
    return finding(given, text)


def doubts(given: Sources, tracks: Tracks, without: Tracks | None) -> list[str]:
    """Say which fixes are doubtful, and what those that were kept do to the result."""
    kept, p = in_doubt(tracks), given.parameters
    fixes = tracks.fixes[kept if kept.any() else tracks.fixes["doubt"] != ""]
    if fixes.empty:
        return []
    why = listed(fixes["doubt"].unique(), joiner="or")
    text = (
        f"{count(len(fixes), 'fix is', 'fixes are')} doubtful ({why}): "
        f"row{'s' * (len(fixes) > 1)} {listed(fixes.index, most=5)}."
    )
    if "station_visit" in fixes and len(visits := fixes.groupby("station_visit")["detections"].first()):
        text += f" That touches {count(len(visits), 'visit')}, of {count(visits.sum(), 'detection')}."
    if not kept.any():
        return [f"{text} No result includes such a fix."]
    if without is None:
        return [f"{text} That is every fix, so check {code('study_period')} and any release dates."]

    def results(of: Tracks) -> dict[str, str]:
        fish, dates = of.relocated(p.distance, p.moved_m), of.path["date"]
        metres = fish["distance_m"].agg(["median", "max"]).fillna(0).map(length)
        heard = summarise_stations(of)
        passages = heard.passages[["from", "to", "share"]].dropna().to_numpy() if heard else []
        stations = heard.stations[["station", "efficiency"]].dropna().to_numpy() if heard else []
        return {
            "the number of fish": f"{len(of.fish):,}",
            "the number of visits": f"{len(heard.visits) if heard else 0:,}",
            "the number that moved": f"{fish['moved'].sum():,}",
            "the median distance": metres["median"],
            "the greatest distance": metres["max"],
            "the first date": _day(dates.min()),
            "the last date": _day(dates.max()),
            **{f"the share going from “{a}” on to “{b}”": percent(share) for a, b, share in passages},
            **{f"the efficiency of “{name}”": percent(share) for name, share in stations},
        }

    now, then = results(tracks), results(without)
    changed = [name for name in now if then.get(name, now[name]) != now[name]]
    changes = [f"{name} from {now[name]} to {bold(then[name])}" for name in changed]
    effect = f"change {listed(changes)}" if changes else "change neither the median nor the greatest distance"
    return [f"{text} Leaving out such fixes would {effect}. To do so, use -p exclude_doubtful_fixes true."]


def data(given: Sources, tracks: Tracks, fish: pd.DataFrame) -> str:
    path = tracks.path
    text = (
        f"The analysis uses {count(len(path), 'fix', 'fixes')} of {len(tracks.fish):,} fish, from "
        f"{_day(path['date'].min())} to {_day(path['date'].max())}."
    )
    if given.simulated:
        return (
            f"{text} All are simulated. The numbers of fish, their sizes and where they went follow the "
            "thesis. We made up the river's shape, the release sites, the timing, the temperature and flow."
        )
    if tracks.stations is not None:
        text += " A visit to a station gives two fixes at most: its first detection and its last."
    if not tracks.measured:
        return text
    if unmarked := (path["start"] & path["status"].ne("released")).sum():
        text += f" For {unmarked:,} fish with no fix marked released, the first fix stands for the release."
    if once := len(tracks.fish) - len(fish):
        text += f" The summaries of movement leave out {once:,} fish with only one fix."
    if brief := (fish["first_date"] == fish["last_date"]).sum():
        text += (
            f" Of the fish found again, {brief:,} had all their fixes on one day, with little time to move."
        )
    return f"{text}\n\n{_off_river(given, tracks)}"


def _off_river(given: Sources, tracks: Tracks) -> str:
    if given.river is None or "x_m" not in tracks.path:
        return ""
    fixes, p = tracks.fixes, given.parameters
    text = (
        f"The river has {length(given.river.length_m)} of channel. Half of the fixes lie within "
        f"{length(fixes['off_river_m'].median())} of it."
    )
    if not (far := fixes["far"].sum()):
        return f"{text} None is more than {length(p.far_fix_m)} away."
    fate = "left out" if p.exclude_far_fixes else f"kept ({code('exclude_far_fixes')} would leave them out)"
    return (
        f"{text} {bold(count(far, 'fix is', 'fixes are'))} more than {length(p.far_fix_m)} away, and the "
        f"farthest is row {fixes['off_river_m'].idxmax()}. Such fixes are flagged in "
        f"{code('tables/fixes.csv')} and {fate}."
    )


def places(given: Sources, tracks: Tracks, fish: pd.DataFrame) -> str:
    limit = given.parameters.moved_m
    text = "" if "x_m" in tracks.path else "The fixes have no coordinates, so there is no map. "
    upstream = 1000 if given.measure_from == "mouth" else -1000
    rise_m = (upstream * (fish["last_river_km"] - fish["first_river_km"])).round(DIGITS)
    shift = (
        f"{(rise_m > limit).sum():,} fish ended more than {length(limit)} farther from the mouth than they "
        f"began, and {(rise_m < -limit).sum():,} more than {length(limit)} nearer to it."
    )
    return text if fish.empty else text + finding(given, shift)


def reaches(given: Sources, table: pd.DataFrame) -> str:
    if not given.reaches:
        return (
            f"No reach is named. Set {code('reaches')} to count the fish that used a pond or other stretch."
        )
    if not table["fish"].any():
        return f"No fish was found in a named reach. Reaches are in kilometres from the {given.measure_from}."
    top = table.loc[table["fish"].idxmax()]
    return finding(given, f"the heaviest use was of {top['reach']}, by {bold(top['fish'])} {top['species']}.")


def distances(given: Sources, tracks: Tracks, fish: pd.DataFrame) -> str:
    top, effort = fish.iloc[0], fish[["n_fixes", "total_distance_m"]]
    text = f"the greatest distance was {bold(length(top['distance_m']))}, by fish {top['fish_id']}."
    if "x_m" in tracks.path and fish["distance_m"].median() < tracks.path["off_river_m"].median():
        text += " The median is less than most fixes' distance from the river, so it may be mere error."
    text += (
        f"\n\n{bold('Total distance grows with the number of fixes')}, since each fix adds its error and "
        "catches moves that would have been missed. Compare totals only among fish that were tracked alike."
    )
    if len(fish) >= 10 and effort.nunique().min() > 1:
        rho = formatted(effort.corr("spearman").iloc[0, 1], ".2f")
        text += (
            f" Here fish have {effort['n_fixes'].min()} to {effort['n_fixes'].max():,} fixes, and the rank "
            f"correlation of that number with total distance is {rho}."
        )
    return finding(given, text)


def species(given: Sources, fish: pd.DataFrame, compared: SpeciesComparison) -> str:
    h, p, tested = compared.h, compared.p, comparable(fish)
    if np.isnan(p):
        return "Every fish moved the same distance, so there is nothing to compare."
    text = finding(given, f"distance {_differed(p)} (Kruskal-Wallis H = {h:.1f}, {p_value(p)}).")
    pairs = [(r.species, r.other)[:: 1 if r.share_farther > 0.5 else -1] for r in _clear(compared.pairs)]
    if pairs:
        text += f" Pair by pair, {listed((f'{a} went farther than {b}' for a, b in pairs), most=5)}."
    if few := sorted(set(fish["species"]) - set(tested)):
        text += f" Left out for being too few or of no known species: {listed(few)}."
    return text + " The simulation was built with fewer bass moving." * given.simulated


def rates(given: Sources, tracks: Tracks, table: pd.DataFrame) -> str:
    steps, table = tracks.path[~tracks.path["start"]], table.dropna()
    text = "No step with a rate ends in any period." if given.periods else "No step has a rate."
    if len(table):
        top = table.loc[table["fish_mean_m_day"].idxmax()]
        group = top["species"] + f" in {top['period']}" * bool(given.periods)
        speed = f"{bold(length(top['fish_mean_m_day']))} a day"
        text = f"the fastest were {group}, at" if len(table) > 1 else f"the mean rate of {group} was"
        text = finding(given, f"{text} {speed}, from {top['fish']:,} fish.")
    if brief := steps["rate_m_day"].isna().sum():
        text += f" Steps of under 12 hours add to distance but have no rate: {brief:,} of {len(steps):,}."
    return text if given.periods else f"{text} Set {code('periods')} to compare seasons."


def size(given: Sources, table: pd.DataFrame) -> str:
    clear = [f"{'rose' if r.tau > 0 else 'fell'} with {r.trait} in {r.species}" for r in _clear(table)]
    result = listed(clear, most=5) or f"had no clear link to {listed(table['trait'].unique(), joiner='or')}"
    text = finding(given, f"distance {result}.")
    if given.stamp and clear:
        text += " Size has no effect in the simulation, so this is chance: a warning about small samples."
    if tested := table["p_chi2"].count():
        low = (table["p_chi2"] < LEVEL).sum() or "none"
        text += f" Of {count(tested, 'chi-squared test')}, {low} had p below {LEVEL}."
    if rough := (table["least_expected"] < 5).sum():
        text += f" In {rough} of them a class expects under five fish, which makes the p-value rough."
    return text


def water(given: Sources, fit: FlowFit | None) -> str:
    peaks, text = given.logged["max_c"], ""
    if len(peaks):
        peak = bold(f"{formatted(peaks.max(), '.1f')} °C")
        text = finding(given, f"the temperature peaked at {peak}, on {_day(peaks.idxmax())}. ")
    records = {"temperature": len(peaks), "discharge": given.days["discharge_m3s"].count()}
    if missing := [code(name) for name, days in records.items() if not days]:
        return f"{text}This run has no {listed(missing, joiner='or')} file."
    if fit is None:
        within = f" within {code('flow_period')}" if given.flow_period else ""
        return (
            f"{text}Daily range cannot be compared with discharge. That needs {FEWEST_DAYS} days{within} "
            "that are in both files, with several temperatures a day, and that differ in range and in flow."
        )
    trend = f"{'widened' if fit.slope > 0 else 'narrowed'} as discharge rose"
    text += (
        f"Over {len(fit.days):,} days, the daily range "
        f"{bold(trend if fit.p_serial < LEVEL else 'had no clear link to discharge')} (R² = {fit.r2:.2f}, "
        f"{p_value(fit.p_serial)}). That allows for each day resembling the last. Taking the days as "
        f"independent gives {p_value(fit.p)}."
    )
    if (fit.days.index[-1] - fit.days.index[0]).days > SEASON_DAYS:
        text += f" These days span seasons, which can pass for flow. Set {code('flow_period')} to take one."
    return text


def home_range(given: Sources, tracks: Tracks, fish: pd.DataFrame) -> str:
    low, median, high = map(length, fish["home_range_m"].quantile([0, 0.5, 1]))
    spread = f"home ranges ran from {low} to {high}, with a median of" if low != high else "home range was"
    text = finding(given, f"{spread} {bold(median)}.")
    if given.river and "x_m" in tracks.path and given.river.braids:
        text += (
            f" This river has {count(given.river.braids, 'braid')}. We link a fish's fixes by the shortest "
            "set of fix-to-fix routes, counting shared water once. On a braid, that can exceed the smallest "
            "piece."
        )
    return text


def _met(table: pd.DataFrame) -> str:
    than = "often than their release sites would explain"
    pairs: dict[str, list[str]] = {}
    for row in _clear(table):
        often = "more" if row.overlap > row.expected else "less"
        pairs.setdefault(often, []).append(f"{row.species} with {row.other}")
    if not pairs:
        return f"no two species were together clearly more or less {than}"
    return ", and ".join(
        f"fish were together {bold(often)} {than} ({listed(names, most=4)})" for often, names in pairs.items()
    )


def overlap(given: Sources, table: pd.DataFrame | str) -> str:
    if isinstance(table, str):
        return table
    if table["p"].isna().all():
        return "No two species shared both a release site and a survey date, so overlap cannot be tested."
    text = finding(given, f"{_met(table)}.")
    return text + " A dash marks species that shared no release site or no date." * table["p"].hasnans


def heat(given: Sources, tracks: Tracks, table: pd.DataFrame) -> str:
    dates = given.logged.index
    text = f"the logger recorded {count(len(dates), 'day')}, from {_day(dates[0])} to {_day(dates[-1])}."
    if not dates.isin(pd.date_range(*tracks.path["date"].agg(["min", "max"]))).any():
        text += f" {bold('None of those days falls within the tracking')}, so check the file's dates."
    passed = [
        f"of {r.species} on {bold(count(r.peak_over, 'day'))}" for r in table.itertuples() if r.peak_over
    ]
    if len(table):
        text += f" It passed the limit {listed(passed)}." if passed else " It passed no limit."
    if unset := sorted(set(tracks.fish["species"]) - {*table["species"], UNIDENTIFIED}):
        text += f" There is no limit for {listed(unset)}."
    if "thermal_limits_c" in given.parameters.changed():
        used = {name.casefold() for name in table["species"]}
        if spare := [name for name in given.parameters.thermal_limits_c if name.casefold() not in used]:
            text += f" No tagged species is named {listed(spare, joiner='or')}."
    if unset or table.empty:
        form = code(f"{{{next(iter(unset), 'trout')}: 24}}")
        text += f" Give your own as {code('thermal_limits_c')}, in the form {form}."
    return finding(given, text)


def warmth(given: Sources, table: pd.DataFrame) -> str:
    if table["p"].isna().all():
        return (
            f"There is too little to test. That needs {FEWEST_FISH} fish of a species that differ, each with "
            f"{FEWEST_STEPS} steps during the temperature record."
        )
    clear = [f"{r.species} moved {bold('faster' if r.mean_rho > 0 else 'slower')}" for r in _clear(table)]
    text = finding(given, f"{listed(clear) or 'no species moved clearly faster or slower'} in warmer water.")
    if given.stamp and clear:
        text += " Yet the simulated fish follow only the calendar. The season can pass for temperature."
    return text


def stopped(given: Sources, tracks: Tracks, n: int) -> str:
    p, ended = given.parameters, tracks.fish["ended"].count()
    text = (
        f"{bold(count(n, 'tag')) if n else 'no tag'} stayed within {length(p.still_m)} of one place for the "
        f"last {count(p.still_days, 'day')} or more of tracking, over at least three fixes."
    )
    if ended:
        text += f" A fix marked dead or shed ended {count(ended, 'other track' if n else 'track')}."
    return finding(given, text)
