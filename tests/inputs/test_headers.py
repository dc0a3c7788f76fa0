"""Names, units, and the options that settle what a file leaves open. Factors are the units' definitions."""

import subprocess
import sys

import pytest

from analysis.errors import InputError
from analysis.inputs.kinds import KINDS, Column, Kind, describe, listed
from analysis.inputs.parameters import ReadingParameters
from analysis.parameters import File, parameter


@pytest.mark.parametrize(
    ("header", "mm", "length_type"),
    [
        ("LENGTH_MM", 50, None),
        ("TLmm", 50, "total"),
        ("T.L. (cm) on landing", 500, "total"),
        ("Length.mmFL", 50, "fork"),
        ("ForkLength_cm", 500, "fork"),
        ("Length (total, cm)", 500, "total"),
        ("length in inches", 1270, None),
        ('Length (")', 1270, None),
        ("SL [cm]", 500, "standard"),
        ("Length at capture in cm", 500, None),
    ],
)
def test_lengths(read, header, mm, length_type):
    reading = read("fish", f"Net length (m);{header}\n30;50\n")
    assert (reading.table["length_mm"].item(), reading.length_type) == (pytest.approx(mm), length_type)


@pytest.mark.parametrize(("header", "grams"), [("Wt", 2), ("Mass (kg)", 2000), ("weight_lbs", 907.18474)])
def test_weights(read, header, grams):
    assert read("fish", f"tl_mm,{header}\n150,2\n").table["weight_g"].item() == pytest.approx(grams)


def test_no_name_is_claimed_by_two_columns_of_a_kind():
    for kind in KINDS.values():
        names = [name.lower() for column in kind.columns for name in {column.name, *listed(column.synonyms)}]
        # The other headers, or the values, tell these apart.
        shared = {"site", "site name", "location", "run"}
        assert {name for name in names if names.count(name) > 1} <= shared, kind.name


def test_total_and_fork_lengths_are_never_mixed(read, refusal, hints):
    text = "TL (mm),FL (mm)\n300,280\n,290\n310,295\n"
    reading = read("fish", text)
    assert reading.to_csv().split() == ["length_mm", "300", '""', "310"]
    assert "No length_mm in row 3." in reading.notes
    (option,) = hints(" ".join(reading.notes))
    assert read("fish", text, **option).length_type == "fork"
    assert '"FL" would mix' in refusal("fish", "Length,Length type\n450,TL\n500,FL\n")


def test_a_full_column_is_preferred_to_a_nearly_blank_one(read):
    assert read("fish", "TL,FL\n300,280\n,290\n,295\n").length_type == "fork"


def test_row_numbers_from_r_are_not_eastings(read):
    assert read("fixes", "X,tag,date,Easting,Northing\n1,7,2024-07-14,400,500\n").table["x"].item() == 400


def test_air_temperature_serves_only_alone_and_with_a_warning(read):
    assert (
        read("temperature", "date,Air temp C,Temp 2 C\n2024-07-14,25,10\n").table["temperature_c"].item()
        == 10
    )
    assert "Check that" in read("temperature", "date,Air temp C\n2024-07-14,25\n").notes[-1]


@pytest.mark.parametrize(
    ("kind", "text", "column", "outcomes"),
    [
        ("temperature", "Date,Temp\n2024-07-14,50\n", "temperature_c", [10]),
        ("temperature", "Date,Temp (C) $1,Temp (C) $2\n2024-07-14,5,6\n", "temperature_c", [5, 6]),
        ("fish", "Length\n11.2\n", "length_mm", [112, 284.48]),
        ("fish", "Length,Weight\n45.5,900\n", "length_mm", [455]),
        ("fish", "length_mm,Weight\n455,1.5\n", "weight_g", [1500]),
        ("fish", "Length,Length\n120,110\n", "length_mm", [120, 110]),
        ("fish", "tl;weight_g\n300;1.250\n", "weight_g", [1.25, 1250]),
        ("fish", "tl,age\n300,old\n", "length_mm", [300]),
        ("discharge", "Date,Flow (gauged)\n2024-07-14,1\n", "discharge_m3s", [1, 0.3048**3, 1e-3, 1 / 86.4]),
    ],
)
def test_each_option_offered_in_a_refusal_settles_it(read, refusal, hints, kind, text, column, outcomes):
    offered = hints(refusal(kind, text))
    assert [read(kind, text, **option).table[column].item() for option in offered] == pytest.approx(outcomes)


def test_an_assumed_unit_is_noted(read):
    assert (
        '"Flow" gives no unit, and was read as m³/s'
        in read("discharge", "Date,Flow\n2024-07-14,12\n").notes[-1]
    )


def test_a_hint_keeps_what_the_option_already_says(read, refusal, hints):
    text = "Größe,Alter\n120,old\n"
    (option,) = hints(refusal("fish", text, columns="length=Größe"))
    assert read("fish", text, **option).to_csv() == "length_mm\n120\n"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"colums": "a"}, 'Did you mean "columns"'),
        ({"columns": "lenght_mm=tl"}, 'Did you mean "length_mm"'),
        ({"columns": {"age": "Years"}}, 'no column "Years"'),
        ({"units": "length_mm=kg"}, "takes mm, cm, in, m"),
        ({"date_order": "backwards"}, "one of dmy, mdy, ymd"),
        ({"decimal": {"fsh": "comma"}}, 'Did you mean "fish"'),
    ],
)
def test_bad_options(refusal, options, cause):
    assert cause in refusal("fish", "tl\n120\n", **options)


class Survey(ReadingParameters):
    fish: File = parameter(None, "Fish caught.")
    marks: File = parameter(None, "Fish marked.")
    fixes: File = parameter(None, "Fish located.")


def test_an_option_can_be_aimed_at_one_file_of_several(saved, hints):
    files = {"fish": saved("tl,yrs\n120,1\n", "fish"), "marks": saved("tl\n12\n", "marks")}
    with pytest.raises(InputError) as caught:
        Survey.checked(files, "survey").read("marks")
    assert hints(str(caught.value)) == [{"units": f"marks.length_mm={unit}"} for unit in ("cm", "in")]
    survey = Survey.checked({**files, "units": "marks.length_mm=cm", "columns": "{age: yrs}"}, "survey")
    assert survey.read("fish").to_csv() == "length_mm,age\n120,1\n"
    assert survey.read("marks").to_csv() == "length_mm\n120\n"
    assert survey.read("fixes") is None


def test_a_new_kind_needs_only_its_description(read):
    catch = Column("catch", "Fish caught", "count", "number", required=True, blank="refuse", low=0)
    kind = Kind("passes", "Removal passes.", (catch,))
    assert read(kind, 'Number\n"1,204"\n0\n').table["catch"].tolist() == [1204, 0]
    with pytest.raises(InputError, match="not a whole number"):
        read(kind, "catch\n1.5\n")


def test_the_manual_lists_every_column_and_the_limits():
    text = describe()
    assert all(f"`{column.name}`" in text for kind in KINDS.values() for column in kind.columns)
    assert "10,000,000 rows" in text


def test_parameters_can_be_checked_without_loading_pandas():
    code = "import sys, analysis.inputs.parameters, analysis.inputs.kinds; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
