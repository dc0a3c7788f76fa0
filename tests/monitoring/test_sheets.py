"""Small sheets of the kinds that crews bring back, run through the chapter's cells."""

import nbformat.v4 as new
import numpy as np
import pandas as pd
import pytest

from analysis import InputError, estimators
from analysis.compendium import single_page
from analysis.monitoring import simulation
from analysis.monitoring.standards import Choices

STREAM = simulation.simulate_stream(years=6, fry=30).fish


@pytest.fixture
def run(notebook, tmp_path):
    def run(fish, samples=None, **values):
        for name, rows in {"fish": fish, "samples": samples}.items():
            if rows is not None:
                text = rows.replace("|", "\n") if isinstance(rows, str) else rows.to_csv(index=False)
                (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
                values[name] = str(tmp_path / f"{name}.csv")
        return notebook("monitoring", **values)

    return run


def test_the_books_stream_is_labelled_and_its_truth_is_found(notebook):
    page = notebook("monitoring")
    assert page["answer"].startswith("These fish are simulated")
    both = page["abundance"].table.merge(page["truth"])
    assert both["fish"].between(both["low"], both["high"]).mean() > 0.85
    for row in page["trends"].table.itertuples():
        assert row.low < 100 * simulation.REACHES[row.reach] < row.high
    found = page["tags"].table.iloc[0][["linf", "k", "survival"]].tolist()
    assert found == pytest.approx([simulation.LINF, simulation.K, simulation.SURVIVAL], rel=0.06)
    assert "Truth" in [line.get_label() for line in page["drawn"]["series"].axes[0].get_lines()]


def test_a_pass_without_a_species_is_a_zero_and_what_fails_is_named(run):
    page = run(
        "reach,species,pass,count|A,BKT,1,30|A,BKT,2,12|A,BKT,3,4|A,BNT,1,9|A,BNT,2,2|A,RBT,1,1|A,RBT,3,5|B,BKT,1,8"
    )
    table = page["abundance"].table.set_index(["reach", "species"])
    assert table["method"].tolist() == ["depletion", "depletion", "failed depletion", "single pass"]
    assert table.loc[("A", "BNT"), "se"] == estimators.removal([9, 2, 0]).se[0]
    assert table["n_hat"].isna().tolist() == [False, False, True, True]
    assert "Failed depletion" in page["text"]
    assert "-p passes 3" in page["answer"]


def test_spring_and_autumn_are_two_surveys_and_two_series(run):
    spring = STREAM.assign(date=STREAM["date"] - pd.Timedelta(days=140), tag=None)
    once, twice = run(STREAM), run(pd.concat([spring, STREAM]))
    assert sorted(twice["abundance"].table["n_hat"]) == sorted([*once["abundance"].table["n_hat"]] * 2)
    assert sorted(twice["trends"].table["season"]) == ["April", "April", "September", "September"]
    assert twice["headline"]["latest"] == once["headline"]["latest"]


def test_the_order_of_rows_changes_nothing(run):
    plain, shuffled = run(STREAM), run(STREAM.sample(frac=1, random_state=1))
    for part in ("abundance", "sizes", "tags", "trends"):
        pd.testing.assert_frame_equal(plain[part].table, shuffled[part].table)


def test_no_fish_is_left_out_for_its_length_unless_asked(run):
    assert run(STREAM, size_classes_mm=[100])["abundance"].table["caught"].sum() == len(STREAM)
    page = run(STREAM, minimum_length_mm=100)
    assert page["abundance"].table["caught"].sum() == (STREAM["length_mm"] >= 100).sum()
    assert "at least 100 mm" in page["answer"]


def test_density_and_biomass(run):
    rows = "pass,area_m2,length_mm,weight_g|" + "1,200,150,40|" * 20 + "2,200,150,40|" * 6
    row = run(rows)["abundance"].table.iloc[0]
    assert row[["per_100_m2", "biomass_kg"]].tolist() == pytest.approx(
        [row["n_hat"] / 2, row["n_hat"] * 0.04]
    )


def test_a_longer_reach_is_not_a_rise_in_fish(run):
    rows = [
        f"{2010 + n},{100 * m},1,{60 * m + n % 2}|{2010 + n},{100 * m},2,{12 * m}"
        for n, m in enumerate([1] * 4 + [3] * 4)
    ]
    assert (
        abs(run("year,area_m2,pass,count|" + "|".join(rows))["trends"].table["percent_per_year"].item()) < 1
    )


def test_a_species_that_vanishes_is_a_zero_and_one_that_is_renamed_is_a_doubt(run):
    def sheet(last):
        names = ["BKT"] * 6 + [last]
        rows = [f"{2010 + n},10,{name},50|{2010 + n},10,chub,90" for n, name in enumerate(names)]
        return "year,effort,species,count|" + "|".join(rows).replace("gone,50", "BKT,0")

    assert run(sheet("gone"))["headline"]["latest"] == 0
    assert '-p recode "species.BRK=BKT"' in run(sheet("BRK"))["answer"]


@pytest.mark.parametrize(
    "rows",
    [
        "run,clipped,recap|" + "mark,Y,N|" * 40 + "mark,N,N|" * 25 + "recap,N,Y|" * 10 + "recap,N,N|" * 30,
        "run,tag|" + "".join(f"mark,A{n}|" + f"recap,A{n}|" * (n < 10) for n in range(40)) + "recap,|" * 30,
    ],
)
def test_only_the_fish_really_marked_count_as_marks(run, rows):
    rows = "length," + rows.rstrip("|").replace("|", "|150,")
    assert run(rows)["abundance"].table["n_hat"].item() == pytest.approx(41 * 41 / 11 - 1)


def test_empty_nets_count_and_gears_are_kept_apart(run):
    listed = run("net,count|1,4|3,9|7,2", "net,gear,effort|1,gill,2|2,gill,2|3,fyke,3")
    inline = run("net,gear,effort,species,count|1,gill,2,RBT,4|2,gill,2,NO FISH,|3,fyke,3,RBT,9")
    for page in (listed, inline):
        table = page["catch_rates"].table
        assert table[["gear", "samples", "cpue"]].to_numpy().tolist() == [["fyke", 1, 3], ["gill", 2, 1]]
    assert "Left out 2 fish" in listed["answer"]


def test_effort_with_no_named_net_asks_what_it_is_for(run):
    rows = "year,effort,count|2020,2,4|2020,2,8|2020,4,4"
    with pytest.raises(InputError, match="-p effort_per row"):
        run(rows)
    assert run(rows, effort_per="row")["catch_rates"].table["cpue"].item() == pytest.approx(7 / 3)


def test_lake_and_stream_standards_apply_in_one_file_and_none_is_guessed(run):
    fish = [
        f"{water},{name},{mm}" for water in "ABC" for name in ("Salmo trutta", "BT") for mm in (160, 240, 310)
    ]
    page = run("water,species,FL (mm)|" + "|".join(fish), standards="A=lake; B=stream")
    psd = page["sizes"].table.set_index(["species", "waterbody"])["psd"]
    assert psd["Salmo trutta"].tolist() == pytest.approx([50, 200 / 3, np.nan], nan_ok=True)
    assert psd["BT"].isna().all()
    assert '-p standards "A=lake; B=stream; lake"' in page["answer"]
    assert "fork length" in page["answer"]


@pytest.mark.parametrize(
    "given",
    [
        "BT=100, 200, -5, 3, 90",
        {"BT": {"stock": 100, "quality": 200, "a": -5, "b": 3, "least_length_mm": 90}},
    ],
)
def test_a_users_own_standard(given):
    assert Choices(given).find("", "bt")[0][1:3] == ((100, 200), (-5, 3, 90))


@pytest.mark.parametrize("given", ["BT=brwn trout", "BT=200, 100", "brown trout", {"BT": {"stok": 100}}])
def test_a_faulty_standard_is_refused(given):
    with pytest.raises(InputError, match="standard"):
        Choices(given)


def test_what_a_file_cannot_support_names_the_column_and_ages_point_to_demographics(run):
    text = run("length_mm,age|100,1|150,2")["text"]
    for words in ("no pass or run column", "no effort column", "no weight_g column", "run demographics"):
        assert words in text


def test_a_section_without_its_column_is_one_line_in_the_report():
    line = new.new_output("display_data", {"text/html": "No tags."}, metadata={"troutbook_lacks": True})
    cells = [new.new_markdown_cell("## Tags\n\nFabens"), new.new_code_cell(outputs=[line])]
    cells += [new.new_markdown_cell("## More\n\n### Growth\n\nFabens"), new.new_code_cell(outputs=[line])]
    page = single_page.render(new.new_notebook(cells=cells), "")
    assert "<h2>Tags</h2>\nNo tags.\n<h2>More</h2>" in page
    assert "Growth" not in page


def test_a_report_on_200_reaches_is_short_and_its_tables_are_whole(run):
    page = run(simulation.simulate_stream(1, dict.fromkeys(map(str, range(200)), 0.0), 5, 15).fish)
    assert len(page["abundance"].table) == 1000
    assert len(page["trends"].table) > 190
    assert page["text"].count("\n") < 200
    assert len(page["drawn"]["series"].axes) == 8


def test_tags_alone_give_a_management_command_with_an_abundance(run):
    text = run(STREAM.drop(columns="pass"))["text"]
    truth = simulation.simulate_stream(years=6, fry=30).truth.query("year == 2024")["fish"].sum()
    share = (STREAM["length_mm"][STREAM["date"].dt.year == 2024] >= 80).mean()
    assert float(text.split("-p abundance ")[1].split()[0]) == pytest.approx(truth * share, rel=0.15)
    assert "counts emigrants as dead" in text


@pytest.mark.parametrize(
    ("fish", "samples"),
    [
        ("site,first,second,third|A,40,15,5", None),
        ("run,count|Run 1,40|Run 2,15|Run 3,5", None),
        ("date,pass,count|2019-12-31,1,40|2020-01-01,2,15|2020-01-02,3,5", None),
        ("date,pass,count|2020-07-01,1,40|2020-07-10,2,15|2020-07-11,3,5", None),
        ("sample,count|a,40|b,15|c,5", "sample,pass,effort|a,1,900|b,2,800|c,3,700"),
    ],
)
def test_one_depletion_however_it_is_written(run, fish, samples):
    assert run(fish, samples)["abundance"].table["catch_by_pass"].tolist() == ["40, 15, 5"]


def test_a_last_pass_that_caught_nothing_counts_where_the_sheet_says_it_was_made(run):
    assert run("passes,pass,count|3,1,20|3,2,9")["abundance"].table["catch_by_pass"].item() == "20, 9, 0"


@pytest.mark.parametrize(("header", "early", "late"), [("month", 5, 9), ("season", "spring", "fall")])
def test_seasons_with_no_dates_are_never_added(run, header, early, late):
    page = run(
        f"year,{header},pass,count|2020,{late},1,80|2020,{late},2,20|2020,{early},1,40|2020,{early},2,15"
    )
    assert page["abundance"].table["catch_by_pass"].tolist() == ["40, 15", "80, 20"]
    assert page["headline"]["latest"] == estimators.removal([80, 20]).n_hat[0]


@pytest.mark.parametrize("header", ["clip", "tag"])
def test_a_marking_and_a_recapture_run_are_not_taken_for_a_depletion(run, header):
    marks = [f"T{n}" if header == "tag" else "Y" for n in range(40)]
    rows = [f"1,{mark}" for mark in marks] + [f"2,{mark}" for mark in marks[:10] + [""] * 20]
    sheet = "|150,".join([f"length,Pass,{header}", *rows])
    with pytest.raises(InputError, match="-p columns run="):
        run(sheet)
    found = run(sheet, columns="run=Pass" + "; marked=clip" * (header == "clip"))["abundance"].table
    assert found["n_hat"].item() == pytest.approx(41 * 31 / 11 - 1)


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ("plot,pass,count|A,1,40|A,2,9|B,1,30|B,2,8", "-p columns reach=plot"),
        ("crew,pass,count|A,1,40|A,2,9|B,1,30|B,2,8", "several tallies"),
        ("gear,pass,count|backpack,1,40|backpack,2,9|trap,1,30", "several gears"),
        ("species,pass,count|BKT,1,40|BKT,2,9|Brook trout,1,3", 'recode "species.Brook trout=BKT"'),
        ("reach,pass,count|1,1,40|1,2,9|2,1,30|2,2,8", "in reach 2"),
        ("pass,count|1,40|2,9|33,1", "check their numbers"),
        ("trip,length,recap|a,150,N|b,150,Y", "-p columns run=HEADER"),
        ("year,pass,count|2019,1,40|2019,2,9|2020,1,0", "In 2020, no fish were caught"),
    ],
)
def test_what_could_mislead_is_said_in_the_answer(run, rows, doubt):
    assert doubt in run(rows)["answer"]


def test_a_row_with_only_a_net_is_an_empty_net(run):
    page = run("net,effort,species,length|1,1,Salmo trutta L.,200|2,1,,", standards="lake")
    assert page["catch_rates"].table["cpue"].item() == 0.5
    assert page["sizes"].table["standard"].item() == "brown trout, lake"
    assert "Left out" not in page["answer"]


def test_one_reachs_trend_is_not_passed_off_as_that_of_all(run):
    page = run(STREAM[(STREAM["reach"] == "Meadow") | (STREAM["date"].dt.year > 2022)])
    assert "Meadow shows" in page["answer"]
