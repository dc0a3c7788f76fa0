"""The telemetry chapter's tables of fish and fixes, and its headline numbers."""

import pandas as pd

from analysis.telemetry.comparisons import SpeciesComparison
from analysis.telemetry.page.sources import Sources, in_doubt
from analysis.telemetry.tracks import Tracks


def tagged(tracks: Tracks) -> pd.DataFrame:
    """Return what there is of each species, the most numerous first."""
    fish = tracks.fish.assign(relocated=tracks.fish["n_fixes"] > 1).groupby("species", as_index=False)
    table = fish.agg(
        fish=("fish_id", "size"),
        relocated=("relocated", "sum"),
        fixes=("n_fixes", "sum"),
        first_date=("first_date", "min"),
        last_date=("last_date", "max"),
    )
    return table.sort_values("fish", ascending=False, kind="stable")


def fixes(tracks: Tracks) -> pd.DataFrame:
    """Return every fix in the file's order, with the step that led to it."""
    steps = ["step_m", "step_days", "rate_m_day"]
    given = ["fish_id", "time", "station", "species", "status", "longitude", "latitude", "x", "y"]
    placed = ["from_mouth_m", "from_top_m", "river_km", "off_river_m", "far", "left_out"]
    return (
        tracks.fixes.join(tracks.path[steps])
        .filter([*given, *placed, *steps, "doubt"])
        .reset_index(names="row")
    )


def doubtful(tracks: Tracks) -> pd.DataFrame:
    rows = tracks.fixes.assign(kept=in_doubt(tracks).map({True: "kept", False: "left out"}))
    columns = ["fish_id", "time", "station", "detections", "river_km", "doubt", "kept"]
    return rows[rows["doubt"] != ""].reindex(columns=columns).reset_index(names="row")


def headline(given: Sources, tracks: Tracks, fish: pd.DataFrame, compared: SpeciesComparison) -> dict:
    return {
        "simulated": bool(given.stamp),
        "n_fish": len(tracks.fish),
        "n_relocated": len(fish),
        "n_fixes": len(tracks.path),
        "n_far_fixes": int(tracks.fixes["far"].sum()),
        "n_doubtful_fixes": int((tracks.fixes["doubt"] != "").sum()),
        "distance": given.parameters.distance,
        "median_distance_m": fish["distance_m"].median(),
        "median_home_range_m": fish["home_range_m"].median(),
        "share_moved": fish["moved"].mean(),
        "kruskal_wallis_h": compared.h,
        "kruskal_wallis_p": compared.p,
    }
