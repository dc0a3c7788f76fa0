"""Six real surveys, as they are saved, against answers from R; and the dippers against Program MARK."""

import json
import re
import shlex

import pandas as pd
import pytest
from scipy.special import expit

from analysis.cli.fit import fit_file

OPTIONS = {
    "mack_creek": {"columns": "length_mm=length_1_mm; reach=section"},
    "henrys_lake": {"bad_cells": "blank", "standards": "lake"},
}
NAMES = ["salmon_counts", "whittlesey_creek", "big_hill", "inch_lake", *OPTIONS]


@pytest.mark.parametrize("name", NAMES)
def test_a_survey_gives_the_answers_of_r(reference, notebook, name):
    expected = json.loads((reference / "surveys" / "expected.json").read_bytes())[name]
    files = {kind: str(reference / "surveys" / file) for kind, file in expected.pop("files").items()}
    page = notebook("monitoring", **files, **OPTIONS.get(name, {}))
    assert not re.search(r"\b(nan|inf|NaT|None)\b(?! of| marked)", page["text"])
    for part, rows in expected.items():
        table = page[part].table
        for row in rows:
            keys = {key: value for key, value in row.items() if isinstance(value, str) or key == "year"}
            (found,) = table.merge(pd.DataFrame([keys])).to_dict("records")
            for key in row.keys() - keys.keys():
                tolerance = {"n_hat": {"abs": 1e-6}, "percent_per_year": {"abs": 0.3}}.get(key, {"rel": 1e-3})
                assert found[key] == pytest.approx(row[key], **tolerance), (key, row)
    if name == "henrys_lake":  # it gives two efforts for that year
        assert 2020 not in set(page["catch_rates"].table["year"])
        assert "no catch rate for 2020" in page["answer"]


def test_the_management_command_for_mack_creek_runs(reference, notebook):
    page = notebook("monitoring", fish=str(reference / "surveys/mack_creek.csv"), **OPTIONS["mack_creek"])
    words = shlex.split(re.search("troutbook run management (.*)", page["text"])[1])
    values = dict(zip(words[1::3], words[2::3], strict=True))
    assert float(values["z"]) == pytest.approx(1.21)  # −ln 0.297424
    assert notebook("management", **values)["answer"]


def test_the_dippers_match_program_mark(reference):
    fit, _ = fit_file("cjs", reference / "surveys/dipper.csv", {})
    found = [fit.survival, fit.capture_probability, fit.minus_2_log_likelihood]
    assert found == pytest.approx([0.56024, 0.90258, 666.8377], rel=1e-5)
    limits = [0.24215 - 1.96 * 0.10201, 2.22627 + 1.96 * 0.32511]
    assert [fit.survival_low, fit.capture_high] == pytest.approx(expit(limits), rel=1e-4)
