import numpy as np
import pytest

from analysis.barriers import compare_availability, split_lakes
from analysis.barriers.page.paper import GOOSE, ROCK, SYLVAN
from analysis.barriers.records import TRAP_COLUMNS
from analysis.errors import InputError


def test_the_papers_adjustments_to_table_3(paper_tests):
    rock, goose, sylvan = (paper_tests[name].lake for name in (ROCK, GOOSE, SYLVAN))
    # Rock Lake, 1996: 191 stocked and 231 wild fish in the nets; 32 kept and 28 released.
    assert rock.stocked_creel[1996 - 1981] == pytest.approx(32 * 191 / 422)
    assert rock.kept_share[1996 - 1981] == pytest.approx(32 / 60)
    assert list(rock.cohorts[1993 - 1981]) == [2000, 1338, 4200, 9127]
    # Goose Lake's trips were not measured in 1980, and total 158 in the 16 years that were.
    assert goose.trips[1980 - 1977] == 158 / 16
    assert sylvan.stocked_creel[1989 - 1975] == 0


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({"stocked": np.nan}, "stocking is not recorded for 2008"),
        ({"stocked": 0}, "year classes with no recorded stocking"),
        ({"trap_nights": 0}, "net catch of 2008 has no net-nights"),
        ({"trap_age_2": np.nan}, "blank net catches in 2008"),
        ({"trips": 0}, "trips are not recorded for 2008"),
        ({"creeled": np.nan}, "creel is not recorded for 2008"),
        ({"released": np.nan}, "releases are not recorded for 2008"),
        ({"period": "after"}, 'goes back to "before" in 2009 to 2010'),
    ],
)
def test_gaps_are_noted_and_the_lake_is_still_fitted(records, changes, note):
    records.loc[records["year"] == 2008, list(changes)] = list(changes.values())
    lake = split_lakes(records)["Pond"]
    assert any(note in sentence for sentence in lake.notes)
    assert compare_availability(lake).summary()["trap_ratio"] == pytest.approx(2, rel=0.3)


def test_a_missing_year_does_not_shift_the_year_classes(records):
    lake = split_lakes(records[records["year"] != 2008])["Pond"]
    assert lake.cohorts[2010 - 2001, 2] == records.set_index("year")["stocked"][2007]


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("year", 2001, "has that year already"),
        ("year", 2206, "far from the lake's other years"),
        ("stocked", -5, "from 0 to a billion"),
        ("trips", "many", "from 0 to a billion"),
        ("period", "during", '"before" or "after"'),
        ("lake", None, "Name the lake"),
    ],
)
def test_a_bad_cell_is_refused_by_row_and_column(records, column, value, message):
    records = records.astype(object)
    records.loc[7, column] = value
    with pytest.raises(InputError, match=f'lakes.csv, row 7, column "{column}".*{message}'):
        split_lakes(records, "lakes.csv")


def test_a_missing_column_is_named(records):
    with pytest.raises(InputError, match="no column trips"):
        split_lakes(records.drop(columns="trips"))


def test_a_lake_that_cannot_be_fitted_says_why(records):
    for table, reason in [
        (records[records["year"] < 2011], 'no "after" period'),
        (records[records["year"] < 2012], "too few years"),
        (records.assign(**dict.fromkeys(TRAP_COLUMNS, 0)), "never caught a stocked fish"),
    ]:
        with pytest.raises(InputError, match=f"Pond cannot be fitted.*{reason}"):
            compare_availability(split_lakes(table)["Pond"])


@pytest.mark.parametrize(("mark", "blocked"), [("yes", True), ("no", False), (True, True), (None, None)])
def test_blocked_may_be_written_as_in_the_example_file(records, mark, blocked):
    assert split_lakes(records.assign(blocked=mark))["Pond"].blocked is blocked
