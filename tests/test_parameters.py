from typing import Literal

import pytest

from analysis import InputError
from analysis.parameters import File, ParameterSet, parameter, yaml_text


class Sample(ParameterSet):
    effort: float = parameter(40.0, "Effort.", unit="hours", ge=0, le=400)
    years: int | None = parameter(5, "Years.", ge=1, le=100)
    rates: tuple[float, ...] = parameter((0.5,), "Rates.", ge=0, le=1)
    limits: dict[str, float] = parameter({}, "Limits.", gt=0)
    water: str | None = parameter(None, "Water.")
    form: Literal["a", "b"] = parameter("a", "Form.")
    weighted: bool = parameter(False, "Weighted.")
    fish: File = parameter(None, "Fish.")


@pytest.mark.parametrize(
    ("name", "given", "value"),
    [
        ("effort", "1e2", 100),
        ("years", "010", 10),
        ("years", "null", None),
        ("rates", "[0.1, 0.2]", (0.1, 0.2)),
        ("rates", "0.3", (0.3,)),
        ("limits", "{No: 2, 007: 3}", {"No": 2, "007": 3}),
        ("weighted", "yes", True),
        ("form", "B", "b"),
        *[("water", text, text) for text in ["007", "No", "null", "{pond}", "a: b", "#4", "1.10", "[x"]],
    ],
)
def test_text_becomes_the_parameters_own_type(name, given, value):
    assert getattr(Sample.checked({name: given}, "sample"), name) == value


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"efort": 1}, 'sample has no parameter "efort". Did you mean "effort"'),
        ({"effort": "401"}, r"from 0 to 400 \(hours\), not \"401\""),
        ({"effort": "nan"}, "effort must be"),
        ({"effort": True}, "not True"),
        ({"effort": "1,5"}, "decimal point"),
        ({"years": 1.5}, "a whole number"),
        ({"rates": [0.1, 2]}, "a list of numbers from 0 to 1"),
        ({"limits": {"trout": 0}}, "above 0"),
        ({"form": "c"}, "one of a, b"),
        ({"fish": "absent.csv"}, "there is no file"),
        ({"fish": "~$survey.xlsx"}, "there is no file"),
        ({"fish": "C:\temp\0a.csv"}, "single quotes"),
        ({"rates": "0.1,0.2"}, "in brackets"),
        ({"effort": "!!bool x"}, "effort must be"),
        ({"efort": 1, "years": 0}, "(?s)efort.*years"),
    ],
)
def test_a_bad_value_is_refused_with_its_remedy(values, message):
    with pytest.raises(InputError, match=message):
        Sample.checked(values, "sample")


def test_paths_are_relative_to_the_parameter_file_and_may_be_written_on_windows(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "fish.csv").touch()
    values = Sample.relative_to(tmp_path, {"fish": "data\\fish.csv"})
    assert Sample.checked(values, "sample").fish == str((tmp_path / "data" / "fish.csv").resolve())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_parameter_file_reads_however_it_was_saved(tmp_path, encoding):
    (tmp_path / "p.yml").write_bytes("# °C\r\nwater: Léman\r\ntag:\xa0007\r\nfish:\r\n".encode(encoding))
    assert yaml_text.read(tmp_path / "p.yml") == {"water": "Léman", "tag": "007", "fish": None}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"effort: 1\neffort: 2", "line 2.*given twice"),
        (b"effort:160", "name: value"),
        (b'fish: "C:\\Users\\x.csv"', "Windows path"),
        (b"water: L\xe9man", "line 1.*UTF-8"),
        (b"a: " + b"[" * 5000, "nested"),
        (b"a: &a [*a]", "more than"),
        (
            b"a0: &a0 [1,1,1]\n"
            + b"".join(b"a%d: &a%d [*a%d,*a%d]\n" % (i + 1, i + 1, i, i) for i in range(40)),
            "more than",
        ),
        (b"#" * (yaml_text.MAX_BYTES + 1), "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_parameter_file_is_refused(tmp_path, text, message):
    (tmp_path / "p.yml").write_bytes(text)
    with pytest.raises(InputError, match=message):
        yaml_text.read(tmp_path / "p.yml")
