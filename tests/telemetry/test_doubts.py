"""False fixes, from the file to the opening answer."""

from datetime import date

import pytest

FALSE = {
    "a leap within one day": (
        "fish,date,rkm\nF1,2024-05-01,10\nF1,2024-06-03,12\nF1,2024-06-03,180\nF1,2024-07-01,13",
        (4, "an impossible step", 337, 3),
    ),
    "a date before the release": (
        "tag,release_date,time,rkm\n"
        + "\n".join(f"A,2024-05-01,{fix}" for fix in ("2024-05-02,10", "2024-05-09,20", "2024-05-20,40"))
        + "\nA,2024-05-01,2000-01-01,30",
        (5, "dated before the release", 50, 30),
    ),
    "a date far outside the study": (
        "fish,date,rkm\nA,2024-05-02,10\nA,2024-05-09,20\nA,2042-05-15,30\nA,2024-05-20,40",
        (4, "dated outside the study", 40, 30),
    ),
}


@pytest.mark.parametrize("case", FALSE)
def test_a_false_fix_is_named_with_its_effect_and_left_out_on_request(notebook, tmp_path, case):
    text, (row, doubt, kept_km, without_km) = FALSE[case]
    (path := tmp_path / "fixes.csv").write_text(text, encoding="utf-8")
    kept = notebook("telemetry", fixes=path)
    assert f"1 fix is doubtful ({doubt}): row {row}." in kept["answer"]
    assert f"the greatest distance from {kept_km} km to {without_km} km" in kept["answer"]
    without = notebook("telemetry", fixes=path, exclude_doubtful_fixes=True)
    assert without["tracks"].fish.total_distance_m[0] == 1000 * without_km
    assert f"row {row}. No result includes" in without["answer"]


def test_the_false_fix_is_blamed_wherever_it_falls_in_the_track(tracked):
    for false in range(5):
        tracks = tracked([("A", (hour + 1) / 24, 50 if hour == false else 10) for hour in range(5)])
        assert list(tracks.fixes.index[tracks.fixes.doubt != ""]) == [false]


def test_a_long_migration_and_surveys_years_apart_are_not_doubted(tracked):
    rows = [("A", 0, 0), ("A", 3, 250), ("A", 1100, 10), ("A", 1103, 12)]
    assert set(tracked(rows).fixes.doubt) == {""}
    period = (date(2024, 1, 1), date(2025, 1, 1))
    assert list(tracked(rows, study_period=period).fixes.doubt != "") == [False, False, True, True]
