import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

from analysis import chapters
from analysis.cli import commands as cli
from analysis.errors import RunError
from analysis.ledger import published, verdicts
from analysis.ledger.verdicts import Significance, Statement, rounded, verdict


@pytest.mark.parametrize(
    ("printed", "computed", "expected"),
    [
        ("14.7%", 14.74, "reproduced"),
        ("14.7%", 14.76, "close"),
        ("0.12", 0.125, "reproduced"),
        ("8,474", 8474.4, "reproduced"),
        ("-0.254", 0.254, "differs"),
        ("100", 110, "close"),
        ("100", 111, "differs"),
        ("about 7,600", 7640, "reproduced"),
        ("about 7,600", 7741, "close"),
        ("<0.001", 0.0002, "reproduced"),
        (">50%", 40, "differs"),
        ("231", float("nan"), "differs"),
        ("0.76", Significance(0.3, 0.3, published_significant=False), "close"),
        ("0.03", Significance(0.2, 0.2, published_significant=True), "differs"),
        ("rises", Statement(False, "falls"), "differs"),
        ("rises", None, "untestable"),
    ],
)
def test_one_rule_gives_the_verdict(printed, computed, expected):
    assert verdict(printed, computed) == expected


def test_a_summary_allows_for_the_rounding_of_its_inputs():
    ratio = rounded(lambda x: x[0] / x[1], ["528", "1.8"])
    assert (ratio.low, ratio.high) == pytest.approx((527.5 / 1.85, 528.5 / 1.75))
    assert verdict("300", ratio) == "reproduced"


def test_check_passes_and_lists_every_claim():
    result = CliRunner().invoke(cli.app, ["check", "--json"], catch_exceptions=False)
    rows = json.loads(result.stdout)
    assert list(rows[0])[:8] == [
        "study",
        "id",
        "where",
        "published",
        "computed",
        "basis",
        "verdict",
        "reason",
    ]
    assert [
        row["id"]
        for row in rows
        if isinstance(row["computed"], str) and not row["threshold"] and row["computed"] != "no finite value"
    ] == []
    listed = sum(len(published.printed(chapters.package(study), "claims")) for study in chapters.STUDIES)
    assert len({(row["study"], row["id"]) for row in rows}) == listed


@pytest.mark.parametrize(
    ("change", "message"), [({"recorded": "close"}, "moved"), ({"reason": ""}, "needs a reason")]
)
def test_check_fails_on_a_moved_verdict_or_a_missing_reason(monkeypatch, change, message):
    entry = verdicts.Entry(
        "barriers", "f", "Table 4", "F", "1.0", 2.0, "data", "differs", "Unknown.", "differs", ""
    )
    monkeypatch.setattr(verdicts, "whole", lambda: [replace(entry, **change)])
    with pytest.raises(RunError, match=message):
        CliRunner().invoke(cli.app, ["check"], catch_exceptions=False)


@pytest.mark.parametrize("study", [chapters.package(name) for name in chapters.STUDIES])
def test_each_erratum_points_at_its_misprint_and_is_applied(study):
    errata = published.printed(study, "errata")
    for erratum in errata:
        table, row, column = erratum["table"], int(erratum["line"]) - 2, erratum["column"]
        assert published.printed(study, table)[row][column] == erratum["printed"]
        assert published.rows(study, table)[row][column] == (erratum["corrected"] or erratum["printed"])
        assert erratum["reason"]
