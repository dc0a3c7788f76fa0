import numpy as np
import pandas as pd
import pytest

from analysis import stocking
from analysis.errors import InputError
from analysis.stocking import equilibrium
from analysis.stocking.life_cycle import project
from analysis.stocking.page.example import invented_river
from analysis.stocking.parameters import Parameters
from analysis.stocking.river import years_to_recover

pytestmark = pytest.mark.filterwarnings("error")
RIVER = stocking.link_reaches(invented_river())


def experiment(**values):
    return stocking.compare_stocking(**{"years": 30, "replicates": 20, "mortality_ratios": [1.5]} | values)


@pytest.mark.parametrize("seed", range(5))
def test_moving_neither_makes_nor_loses_fish(seed):
    rng, names = np.random.default_rng(seed), [f"r{n}" for n in range(12)]
    table = pd.DataFrame({"reach": names, "below": [None, *(rng.choice(names[:n]) for n in range(1, 12))]})
    river = stocking.link_reaches(
        table.assign(length_m=rng.uniform(50, 5e3, 12), width_m=3, passage=rng.random(12))
    )
    before, area = rng.uniform(0, 1e3, 12), river.table["area_ha"]
    after = before + river.moves() @ before
    assert after @ area == pytest.approx(before @ area)
    assert after.min() >= 0


def test_the_migration_rate_is_the_share_that_leaves_unless_a_barrier_turns_it_back():
    area = RIVER.table["area_ha"]
    leaving = pd.Series(-RIVER.moves().diagonal(), area.index)
    turned_back = area["Above the falls"] / area[["Above the falls", "Alder Brook", "Mill"]].sum()
    assert leaving.drop("Meadow").tolist() == pytest.approx([1] * 4)
    assert leaving["Meadow"] == pytest.approx(1 - turned_back)


def test_with_no_migration_each_reach_is_the_single_reach():
    table = invented_river().assign(
        capacity_per_ha=[500, None, 800, 1200, 1000], stocked_fry=[0, 0, 50, 2000, 900]
    )
    found = stocking.stock_river(experiment(migration_rate=0), stocking.link_reaches(table))
    for own, row in zip(
        table.fillna({"capacity_per_ha": 1000}).to_dict("records"), found.itertuples(), strict=True
    ):
        values = {name: own[name] for name in ("stocked_fry", "capacity_per_ha", "incubation_success")}
        alone = experiment(reach_length_m=own["length_m"], reach_width_m=own["width_m"], **values).scenarios
        assert [row.unstocked_older_fish, row.older_fish] == pytest.approx(alone["older_fish"].tolist())
        assert row.hatchery_ancestry == pytest.approx(alone.at[1, "hatchery_ancestry"])


def test_no_ancestry_passes_up_an_impassable_barrier():
    ancestry = stocking.stock_river(experiment(migration_rate=0.5), RIVER).set_index("reach")[
        "hatchery_ancestry"
    ]
    assert ancestry["Above the falls"] == 0 < ancestry.drop("Above the falls").min()


def test_the_order_of_the_rows_changes_nothing():
    turned = stocking.stock_river(experiment(), stocking.link_reaches(invented_river()[::-1]))
    pd.testing.assert_frame_equal(
        turned[::-1].reset_index(drop=True), stocking.stock_river(experiment(), RIVER)
    )


def test_a_barren_reach_is_supplied_only_once_it_is_connected():
    river = stocking.link_reaches(invented_river().assign(incubation_success=[0.8, 0.8, 0.8, 0, 0.8]))
    alone, linked = stocking.stock_poorest(experiment(), river).itertuples()
    assert (alone.reach, alone.unstocked) == ("Mill", 0)
    assert linked.unstocked > 100


def test_a_total_kill_is_for_ever_only_above_a_barrier():
    shares = stocking.fish_kill(experiment(kill_share=1), RIVER)
    assert shares.at[0, "open"] == 0 == shares["barrier"].max()
    assert shares["open"].iloc[-1] == pytest.approx(1, abs=1e-3)
    assert stocking.fish_kill(experiment(), RIVER).at[0, "open"] == pytest.approx(0.05)
    with pytest.raises(InputError, match='Did you mean "Meadow"'):
        stocking.fish_kill(experiment(killed_reach="Medow"), RIVER)


def test_recovery_counts_from_the_last_shortfall():
    shares = np.array([[0.1, 0.95, 0.8, 0.95, 1], [1, 1, 1, 1, 1], [0.1, 0.2, 0.3, 0.4, 0.5]])
    assert years_to_recover(shares).tolist() == [3, 0, np.inf]


def test_variants_solved_together_are_each_as_they_are_alone():
    variants = [
        Parameters(years=20).but(**change)
        for change in ({"max_age": 5}, {"maturity_age": 2}, {"annual_survival": 0.6})
    ]
    alone = [project(p.steady(), 8_000, 1.5).older_fish[:, 0] for p in variants]
    assert pytest.approx(np.array(alone)) == project(equilibrium.together(variants), 8_000, 1.5).older_fish.T


@pytest.mark.parametrize(
    ("row", "column", "value", "message"),
    [
        (4, "below", "Meadow", "Meadow → Mill → Mouth → Meadow is a loop"),
        (4, "below", "Mouth", "Mouth → Mouth is a loop"),
        (2, "below", "Mil", 'row 2, column "below": "Mil" is not a reach.*Did you mean "Mill"'),
        (1, "reach", "mill", "has a row already"),
        (1, "passage", 50, "from 0 to 1"),
        (1, "width_m", np.nan, "a blank is not a number"),
    ],
)
def test_a_faulty_river_is_refused_with_its_place(row, column, value, message):
    table = invented_river()
    table.loc[row, column] = value
    with pytest.raises(InputError, match=message):
        stocking.link_reaches(table, "river.csv")
