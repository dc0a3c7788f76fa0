"""Every doubt is one line with a remedy that works, and all of a file's doubts come at once."""

import pytest

from analysis import inputs
from analysis.errors import InputError
from analysis.inputs.parameters import ReadingParameters, combined
from analysis.parameters import File, parameter


@pytest.fixture
def settled(hints):
    """Return the parameters that the first remedy on each line of a message adds up to."""

    def parameters(message):
        firsts = [hints(line)[0] for line in message.splitlines() if hints(line)]
        return combined(pair for first in firsts for pair in first.items())

    return parameters


def test_five_doubts_come_in_one_message_and_are_settled_together(read, refusal, settled):
    text = (
        "Fish,Date,rkm,rkm,Status,Length,use\n"
        "F1,05/06/2024,10,1,Tagged,30.5,Y\nF1,07/06/2024,QTY,2,A,,Y\nF1,08/06/2024,12,3,D,,Y\n"
        "F2,08/06/2024,99,4,A,,N\n"
    )
    given = settled(refusal("fixes", text))
    assert set(given) == {"columns", "date_order", "bad_cells", "recode", "units", "keep"}
    reading = read("fixes", text, **given | {"recode": given["recode"].replace("MEANING", "dead")})
    assert reading.to_csv().split() == [
        "fish_id,time,river_km,status,length_mm",
        "F1,2024-06-05,10,released,305",
        "F1,2024-06-08,12,dead,",
    ]
    assert 'Read as blank in "rkm": "QTY" in row 3.' in reading.notes


def test_suggestions_for_one_parameter_add_up_unless_they_disagree():
    pairs = [("units", "length_mm=cm"), ("units", "length_mm=cm; weight_g=kg"), *[("bad_cells", "blank")] * 2]
    assert combined(pairs) == {"units": "length_mm=cm; weight_g=kg", "bad_cells": "blank"}
    for name in ("date_order", "seed"):
        with pytest.raises(InputError, match="given twice"):
            combined([(name, "dmy"), (name, "mdy")])


def test_a_suggestion_holds_nothing_that_a_shell_would_act_on(read, refusal, hints):
    text = 'site,date,discharge_m3s\n"$A; 5%",2024-07-14,1\n`B`,2024-07-14,2\n'
    offered = hints(refusal("discharge", text))
    assert offered == [{"site": "A 5"}, {"site": "B"}]
    assert [read("discharge", text, **site).table["discharge_m3s"].item() for site in offered] == [1, 2]


FIXES = "fish,date,rkm,{}\nF1,2024-05-01,10,{}\nF1,2024-05-02,210,{}\n"


@pytest.mark.parametrize(
    ("kind", "text", "column", "values"),
    [
        ("fish", "tl,use\n100,Y\n110,N\n", "length_mm", [100]),
        ("fish", "tl,Exclude\n100,\n110,x\n", "length_mm", [100]),
        ("fish", "tl,Field season\n100,2019\n110,2020\n", "year", [2019, 2020]),
        ("fish", "tl,ShockPass\n100,1\n110,2\n", "pass", [1, 2]),
        ("fish", "tl,n\n100,3\n110,1\n120,7\n", "count", [3, 1, 7]),
        ("fish", "tl,# Fish\n100,3\n110,2\n120,7\n", "count", [3, 2, 7]),
        ("fish", "tl,count\n100,1\n110,2\n", "count", [1, 2]),
        ("fish", "tl,BKT\n100,3\n110,5\n120,1\n130,0\n140,1\n", "count", [3, 5, 1, 0, 1]),
        ("fish", "tl,Trip\n" + "100,2019\n110,2020\n" * 4, "year", [2019, 2020] * 4),
        ("fish", "tl,Season\n100,Fall 2019\n110,Spring 2020\n", "year", [2019, 2020]),
        ("fixes", FIXES.format("Condition", "alive", "dead"), "status", ["alive", "dead"]),
        ("fixes", FIXES.format("Fate", "dead", "dead"), "river_km", [10, 210]),
        ("fixes", FIXES.format("Ch", "A", "B"), "fish_id", ["A+F1", "B+F1"]),
        ("fish", "tl,count\n100,3\n110,\n", "count", [3, 0]),
        ("fish", "lake,tl\nA,100\n,110\nB,120\n,130\n", "waterbody", list("AABB")),
        ("fixes", FIXES.format("Final fate", "alive", "dead"), "status", ["alive", "dead"]),
        ("fixes", FIXES.format("Mortality", 0, 1), "status", ["alive", "dead"]),
        ("fixes", FIXES.format("Freq", 150.12, 150.14), "fish_id", ["150.12+F1", "150.14+F1"]),
    ],
)
def test_each_warning_offers_what_settles_it(read, hints, kind, text, column, values):
    (warning,) = read(kind, text).warnings
    again = read(kind, text, **hints(warning)[0])
    assert (again.table[column].tolist(), again.warnings) == (values, [])


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("fixes", FIXES.format("species", "BKT", "BNT"), "more than one species"),
        ("fixes", FIXES.format("length_mm", 300, 450), "more than one length"),
        ("fish", "tag,species,tl\n7,BKT,100\n7,BNT,100\n", "two species"),
        ("temperature", "date,temp C\n2024-07-14,5\n2024-07-14,9\n", "times repeat throughout"),
        ("fish", "year,date,tl\n2004,2014-05-01,100\n", "year and the date disagree"),
        ("fish", "year,tl\n2019-20,100\n", "No year was read"),
        ("fish", "tl,count,wt\n100,10,105\n200,1,85\n", "divided by its count"),
        ("fish", "Mill\nsp,tl\nBKT,100\nLong\nsp,tl\nBKT,200\n", 'under "Long" were pooled'),
        ("fish", "sp,tl\nBKT,100\nBKT,110\nsp,tl,wt\nBKT,200,80\n", "Another table, in 2 rows (2, 3)"),
    ],
)
def test_rows_that_contradict_the_reading(read, kind, text, cause):
    (warning,) = read(kind, text).warnings
    assert cause in warning


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("fixes", FIXES.format("Freq", 150.120, 150.122)),
        ("fixes", FIXES.format("length_mm", 300, 305)),
        ("fixes", FIXES.format("Battery status", "ok", "low")),
        (
            "fish",
            "No,tl,Year class,Passage,Habitat use\n1,100,2019,1,pool\n2,110,2020,2,run\n3,120,2020,1,run\n",
        ),
        ("fish", "tl,Gear used,Annuli count,Shock secs\n100,1,3,5\n110,0,1,6\n120,0,4,6\n"),
        ("fish", "tl,Brood,YC\n" + "100,2019,2019\n110,2020,2020\n" * 4),
        ("fish", "tl,count,wt\n100,10,10.5\n200,1,85\n"),
        ("fish", "Number,tl\n1,100\n2,110\n1,120\n"),
        ("fish", "lake,tl\nA,100\nA,110\n,120\n,130\n"),
        ("temperature", "date,temp C\n2024-07-14,5\n2024-07-14,5\n"),
    ],
)
def test_an_ordinary_file_raises_no_alarm(read, kind, text):
    assert read(kind, text).warnings == []


def test_a_fault_in_a_survey_column_stops_only_what_needs_it(read, hints):
    text = "Date,tl,Pass\n2002,100,1\n2003-05-14,110,1 or 2\n2003-05-14,120,2\n"
    reading = read("fish", text)
    assert list(reading.table) == ["date", "year", "length_mm"]
    reading.require("length_mm", "year", if_present=["tag"])
    for needs, cause in [
        ("pass", 'row 3, column "Pass"'),
        ("day", '"2002" has no day'),
        ("tag", "no column"),
    ]:
        with pytest.raises(InputError, match=cause) as caught:
            reading.require(needs)
        if needs != "tag":
            read("fish", text, **hints(str(caught.value))[0]).require(needs)


def test_reaches_that_share_their_names_are_held_back(read, hints):
    text = "section,reach,tl\nCC,L,100\nCC,U,100\nOG,L,100\nOG,U,100\n"
    offered = hints(read("fish", text).withheld["reach"])
    assert [read("fish", text, **given).table["reach"].nunique() for given in offered] == [2, 4, 2]


@pytest.mark.parametrize(
    "given",
    [
        {"sheet": "2024"},
        {"timezone": "UTC"},
        {"date_order": "dmy"},
        {"site": "A"},
        {"units": "weight_g=kg"},
        {"recode": "species.X=Y"},
        {"fill_down": "waterbody"},
        {"bad_cells": "blank"},
    ],
)
def test_a_parameter_that_had_no_effect_is_named(read, given):
    (warning,) = read("fish", "species,tl\nBKT,100\n", **given).warnings
    assert warning.startswith(f"The parameter {next(iter(given))} ")


def test_keep_never_passes_over_a_slip(read, refusal):
    text = "species,tl\nBKT,100\nBNT,110\n"
    assert 'no column "spcies"' in refusal("fish", text, keep="spcies=BKT")
    assert 'Its values are "BKT", "BNT"' in refusal("fish", text, keep="species=RBT")
    assert '"RBT"' in read("fish", text, keep={"species": ["BKT", "RBT"]}).warnings[0]


class Survey(ReadingParameters):
    fish: File = parameter(None, "Fish caught.")
    samples: File = parameter(None, "Nets set.")


def test_a_parameter_need_serve_only_one_of_a_runs_files(saved):
    files = {
        "fish": saved("net,species,tl,Part\n1,BKT,100,a\n1,BNT,110,a\n", "fish"),
        "samples": saved("net,date\n1,05/06/2024\n", "samples"),
    }
    given = {"keep": "species=BKT", "date_order": "dmy", "columns": "reach=Part"}
    survey = Survey.checked(files | given, "survey")
    assert [(len(r.table), r.warnings) for r in map(survey.read, files)] == [(1, []), (1, [])]
    survey = Survey.checked(files | given | {"site": "A"}, "survey")
    assert [len(survey.read(name).warnings) for name in files] == [1, 0]
    with pytest.raises(InputError, match="none of the files has"):
        Survey.checked(files | given | {"keep": "spcies=BKT"}, "survey").read("fish")


def test_a_refusal_also_gives_the_doubts_about_the_runs_other_files(saved, settled):
    files = {
        "fish": saved("net,tl\n1,100\n1,x\n", "fish"),
        "samples": saved("net,date\n1,05/06/2024\n", "nets"),
    }
    with pytest.raises(InputError) as caught:
        Survey.checked(files, "survey").read("fish")
    assert settled(str(caught.value)) == {"bad_cells": "fish=blank", "date_order": "samples=dmy"}


@pytest.mark.parametrize(
    ("kind", "file", "rows", "columns"),
    [
        ("fish", "mack_creek.csv", 32_209, "reach species date year pass tag length_mm weight_g"),
        ("fish", "salmon_counts.csv", 90, "waterbody species stage date year pass count area_m2"),
        ("fish", "whittlesey_creek.xlsx", 529, "species date length_mm run marked recaptured sample"),
        ("fish", "henrys_lake.xlsx", 24_106, "species date year length_mm weight_g count effort"),
        ("fish", "big_hill_fish.csv", 266, "species length_mm weight_g count sample"),
        ("samples", "big_hill_samples.csv", 20, "sample date effort"),
        ("fish", "inch_lake_fish.csv", 676, "species length_mm weight_g tag sample"),
        ("samples", "inch_lake_nets.csv", 103, "sample date year gear effort"),
    ],
)
def test_a_real_survey_needs_at_most_one_round_of_suggestions(reference, settled, kind, file, rows, columns):
    path = reference / "surveys" / file
    try:
        reading = inputs.read(kind, path)
    except InputError as error:
        reading = inputs.read(kind, path, **settled(str(error)))
    assert (len(reading.table), set(reading.table)) == (rows, set(columns.split()))
    assert all("read as blank" in warning for warning in reading.warnings)
