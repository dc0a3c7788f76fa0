import io
import json

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

from analysis import InputError
from analysis.inputs.writing import to_csv
from analysis.present import report as report_module
from analysis.present import style, words
from analysis.present.report import Report
from analysis.present.strict_json import to_json

NAMES = ["<b>Pond</b>", "$5 Pond $x^$", "{pond}", "a|b", "../pond", "=1+1", "*x* `y`"]


@pytest.fixture
def shown(monkeypatch, tmp_path):
    outputs = []
    monkeypatch.setattr(report_module, "display", lambda bundle, **_: outputs.append(bundle))
    monkeypatch.setenv("TROUTBOOK_RUN_FOLDER", str(tmp_path))
    return outputs


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (words.number(1234.56), "1,235"),
        (words.number(-0.012345), "−0.0123"),
        (words.number(100.0), "100"),
        (words.percent(0.4118), "41%"),
        (words.percent(0.0001), "less than 0.1%"),
        (words.percent(0.997), "99.7%"),
        (words.formatted(-0.001, ".1f"), "0.0"),
        (words.to_plain(words.change(0.41)), "falls by 59%"),
        (words.listed("abc"), "a, b and c"),
        (words.listed(range(20), most=3), "0, 1 and 18 others"),
        (words.count(1, "lake"), "1 lake"),
    ],
)
def test_numbers_read_as_a_person_would_write_them(text, expected):
    assert text == expected


@pytest.mark.parametrize("name", NAMES)
def test_a_users_text_appears_as_typed(shown, name):
    report = Report()
    report.say(f"{words.bold(name)} is deep.")
    report.notes([name])
    report.table("waters", pd.DataFrame({"water": [name]}), name, {"water": name})
    for output in shown:
        assert name in BeautifulSoup(output["text/html"], "html.parser").get_text()


def test_a_simulated_result_says_so_in_its_image_caption_and_file(shown, tmp_path):
    figure, axes = style.subplots()
    axes.set_title(NAMES[1])
    Report().figure("sample", figure, "Lengths.", stamp="simulated")
    Report().save("sample", pd.DataFrame({"n": [1]}), stamp="simulated")
    assert figure.get_suptitle() == "Simulated data"
    assert "Simulated data" in shown[1]["text/html"]
    assert pd.read_csv(tmp_path / "tables" / "sample.csv")["origin"].tolist() == ["simulated data"]


def test_text_is_never_a_formula_and_numbers_stay_numbers():
    frame = pd.DataFrame({"=h": ["=1+1", "@x", "-x", "+1+1", "-12", "pond"], "t0": -0.1 - 0.2})
    back = pd.read_csv(io.StringIO(to_csv(frame)), float_precision="round_trip")
    assert back["'=h"].tolist() == ["'=1+1", "'@x", "'-x", "'+1+1", "-12", "pond"]
    assert (back["t0"] == frame["t0"]).all()


def test_json_is_strict():
    assert json.loads(to_json({"a": np.nan, "b": np.int64(2), "c": [np.inf]})) == {
        "a": None,
        "b": 2,
        "c": [None],
    }


@pytest.mark.parametrize(
    ("namespace", "message"),
    [
        ({"effort": -1}, "from 0 to"),
        ({"efort": 1, "In": ["# Parameters\nefort = 1"]}, 'Did you mean "effort"'),
    ],
)
def test_a_notebook_checks_what_papermill_gave_it(namespace, message):
    with pytest.raises(InputError, match=message):
        Report("catch-release", namespace)
