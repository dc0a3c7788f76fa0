"""The life cycle in connected reaches: stocking the river, supplying a poor reach, and a fish kill."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse

from analysis.errors import InputError, suggest
from analysis.estimators.curves import Array
from analysis.stocking.equilibrium import eggs_per_female
from analysis.stocking.experiments import Experiment, percentiles
from analysis.stocking.life_cycle import Histories, each_year
from analysis.stocking.parameters import Parameters
from analysis.stocking.reaches import Reaches

# Reaches × years × replicates. Each keeps two numbers, so this many take 400 MB.
MAX_REACH_YEARS = 25_000_000
SETTLING_YEARS, RECOVERY_YEARS = 60, 60
RECOVERED = 0.9


def follow(
    p: Parameters, river: Reaches, stocked_fry: ArrayLike, migration: ArrayLike, spared: Array | float = 1
) -> tuple[Array, Array]:
    """Return older fish per hectare, as reaches x scenarios x years x replicates, and their last ancestry.

    `stocked_fry` is reaches x scenarios. `migration` and `spared`, the share of fish and eggs that are left
    after year `SETTLING_YEARS`, broadcast to reaches x scenarios x replicates. All reaches share one weather.
    """
    habitat = {
        name: river.table[[name]].to_numpy()[..., None] for name in ("capacity_per_ha", "incubation_success")
    }
    habitat = {name: np.where(np.isnan(own), getattr(p, name), own) for name, own in habitat.items()}
    p = p.but(eggs_per_female=eggs_per_female(p), **habitat)
    moves = sparse.kron(sparse.identity(3 * np.max(p.max_age)), river.moves(), format="csr")

    def between_years(year: int, fish: Array, spawners: Array) -> None:
        fish += np.multiply(migration, (moves @ fish.reshape(moves.shape[0], -1)).reshape(fish.shape))
        if year + 1 == SETTLING_YEARS:
            fish *= spared
            spawners *= spared

    stocked = stocked_fry / river.table[["area_ha"]].to_numpy()
    older = np.empty((*stocked.shape, p.years, p.replicates))
    for year, counts in enumerate(each_year(p, stocked, p.middle_ratio, between_years)):
        older[:, :, year] = Histories(*counts).older_fish
    return older, Histories(*counts).hatchery_ancestry


def stock_river(experiment: Experiment, river: Reaches) -> pd.DataFrame:
    """Simulate a river with its stocking and with none, at the middle one of the `mortality_ratios`.

    Parameters
    ----------
    experiment
        From `compare_stocking`. It gives the rates, `migration_rate` among them, and the default habitat.
    river
        From `link_reaches`.

    Returns
    -------
    DataFrame
        By ``reach``: median ``older_fish`` per hectare, the median ``hatchery_ancestry`` in the last year,
        ``unstocked_older_fish`` per hectare, and the ``fish_added`` to the whole reach by stocking.
    """
    p, table = experiment.parameters, river.table
    if len(table) * p.years * p.replicates > MAX_REACH_YEARS:
        raise InputError(
            f"{len(table):,} reaches × {p.years:,} years × {p.replicates:,} replicates is above the limit of "
            f"{MAX_REACH_YEARS:,}. Use fewer years or replicates."
        )
    older, ancestry = follow(p, river, np.outer(table["stocked_fry"], [0, 1]), p.migration_rate)
    without, stocked = np.transpose(
        [percentiles(reach[:, p.burn_in :].reshape(2, -1), [50])[0] for reach in older]
    )
    found = pd.DataFrame(
        {"older_fish": stocked, "hatchery_ancestry": np.median(ancestry[:, 1], axis=1)}, table.index
    )
    found = found.assign(unstocked_older_fish=without, fish_added=(stocked - without) * table["area_ha"])
    return found.join(table[["stocked_fry", "area_ha"]]).assign(mortality_ratio=p.middle_ratio).reset_index()


def supply(p: Parameters, river: Reaches) -> tuple[str, float, Array]:
    """Return the poorest reach, its fry, and fish as (alone, linked) x (unstocked, stocked) x variants."""
    habitat = ["incubation_success", "capacity_per_ha"]
    table = river.table.fillna({name: np.median(getattr(p, name)) for name in habitat})
    name = table.sort_values(habitat, kind="stable").index[0]
    fry = table.at[name, "stocked_fry"] or p.stocked_per_ha * table.at[name, "area_ha"]
    here, linked = table.index == name, np.array([[0], [0], [1], [1]])
    older, _ = follow(
        p.but(years=SETTLING_YEARS), river, np.outer(here, [0, fry] * 2), linked * p.migration_rate
    )
    return name, fry, older[here][0, :, -1].reshape(2, 2, -1)


def stock_poorest(experiment: Experiment, river: Reaches) -> pd.DataFrame:
    """Stock only the reach with the lowest incubation success, without variation, for 60 years.

    The arguments are those of `stock_river`. A reach with no fry of its own gets the experiment's density.
    The two rows, ``connected`` or not, give its older fish per hectare ``unstocked`` and ``stocked``.
    """
    name, fry, older = supply(experiment.parameters.steady(), river)
    table = pd.DataFrame({"reach": name, "stocked_fry": fry, "connected": [False, True]})
    return table.assign(unstocked=older[:, 0, 0], stocked=older[:, 1, 0])


def recovery(p: Parameters, river: Reaches, name: str) -> Array:
    """Return a killed reach's fish over those with no kill, as (open, barrier) x years x variants."""
    p, here, shares = p.but(years=SETTLING_YEARS + RECOVERY_YEARS + 1), river.table.index == name, []
    spared = 1 - np.outer(here, [0, p.kill_share])[..., None]
    for passage in (1, 0):
        changed = Reaches(river.table.assign(passage=river.table["passage"].mask(here, passage)))
        older, _ = follow(p, changed, np.zeros((len(here), 2)), p.migration_rate, spared)
        usual, killed = older[here][0, :, SETTLING_YEARS:]
        # Under one fish a hectare, there is no population to recover.
        shares.append(killed / np.where(usual < 1, np.nan, usual))
    return np.array(shares)


def years_to_recover(shares: Array) -> Array:
    """Count the years, on the second axis, until a reach is back for good. It is infinite if it never is."""
    back = np.logical_and.accumulate(shares[:, ::-1] >= RECOVERED, axis=1)
    return np.where(back[:, 0], (~back).sum(axis=1), np.inf)


def fish_kill(experiment: Experiment, river: Reaches) -> pd.DataFrame:
    """Kill `kill_share` of the fish and eggs in `killed_reach`, and follow it unstocked, without variation.

    The arguments are those of `stock_river`. For each ``year`` after the kill, ``open`` and ``barrier`` give
    the older fish as a share of those with no kill, with free passage into the reach from below and with
    none. They are NaN where it would hold no fish anyway. With no linked reaches, the table is empty.
    """
    p, linked = experiment.parameters.steady(), river.table.dropna(subset="below")
    if p.killed_reach and p.killed_reach not in linked.index:
        hint = suggest(p.killed_reach, linked.index)
        raise InputError(f'killed_reach: no reach "{p.killed_reach}" has another below it. {hint}')
    if linked.empty:
        return pd.DataFrame(columns=["reach", "year", "open", "barrier"])
    name = p.killed_reach or linked.loc[~linked.index.isin(linked["below"]), "length_m"].idxmax()
    free, barred = recovery(p, river, name)[..., 0]
    return pd.DataFrame({"reach": name, "year": np.arange(len(free)), "open": free, "barrier": barred})
