import json
import os
import shutil
import signal
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest

from analysis import chapters
from analysis.compendium import book, folders
from analysis.compendium.run import provenance, run
from analysis.errors import RunError
from analysis.parameters import files


def at(effort):
    return chapters.parameters("catch-release").checked({"effort": effort}, "catch-release")


def snapshot(folder):
    return {name: (folder / name).read_bytes() for name in folders.listing(folder)}


@pytest.fixture(scope="module")
def at_160(troutbook, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run") / "Lac Supérieur {1}"
    troutbook("run", "catch-release", "-p", "effort", "160", "-o", folder)
    return folder


def test_a_run_is_about_its_own_parameters(at_160):
    report = (at_160 / "report.html").read_text(encoding="utf-8")
    assert "at 160 angler-hours" in report
    assert "<strong>41%</strong>" in report
    assert "Hunt Creek, Michigan" not in report, "the paper-only story should be left out"
    assert "Against the paper" not in report
    assert report.index("at 160 angler") < report.index("The data"), "the answer should come first"
    assert "import " not in report
    density = pd.read_csv(at_160 / "tables" / "density_by_age.csv")["mean_density"]
    assert json.loads((at_160 / "results.json").read_bytes())["total_density"] == pytest.approx(density.sum())


def test_a_run_repeated_from_its_parameter_file_is_identical(at_160, troutbook, tmp_path):
    troutbook("run", "catch-release", "-f", at_160 / "params.yml", cwd=tmp_path)
    assert snapshot(tmp_path / "runs" / "catch-release") == snapshot(at_160)


def test_a_run_folder_repeats_anywhere_and_names_no_folder_of_the_senders(troutbook, tmp_path):
    home = tmp_path / "senders-home"
    troutbook("example", "barriers", home)
    troutbook("run", "barriers", "-f", home / "params.yml", "-o", home / "run")
    sent = snapshot(home / "run")
    assert sent["inputs/lakes.csv"] == (home / "lakes.csv").read_bytes()
    assert not [name for name, content in sent.items() if b"senders-home" in content]
    received = (home / "run").rename(tmp_path / "received")
    shutil.rmtree(home)
    troutbook("run", "barriers", "-f", received / "params.yml", "-o", received)
    assert snapshot(received) == sent


def test_files_of_one_name_and_the_parts_of_a_shapefile_all_travel(tmp_path):
    for name in ("a/f.csv", "b/F.csv", "b/River.shp", "b/RIVER.SHX", "b/River.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(name, encoding="utf-8")
    model = chapters.parameters("telemetry")
    values = {"fixes": ["a/f.csv", "b/F.csv"], "river": "b/River.shp", "mouth": [0, 0]}
    record = provenance("telemetry", model.checked(model.relative_to(tmp_path, values), "telemetry"))
    assert record["parameters"]["fixes"] == ["inputs/f.csv", "inputs/2/F.csv"]
    assert list(record["input_sha256"])[2:] == ["inputs/River.shp", "inputs/RIVER.SHX"]


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such signals.")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_an_interrupted_run_leaves_the_earlier_output_and_no_kernel(at_160, name):
    before = snapshot(at_160)
    command = [sys.executable, "-m", "analysis", "run", "catch-release", "-o", at_160]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        while not (kernels := psutil.Process(process.pid).children()):
            assert process.poll() is None
            time.sleep(0.05)
        time.sleep(1)
        process.send_signal(getattr(signal, name))
        assert b"Traceback" not in process.communicate(timeout=120)[1]
    assert process.returncode == 1
    assert not any(kernel.is_running() for kernel in kernels)
    assert snapshot(at_160) == before


def test_a_failed_cell_names_the_chapter_and_cause_and_loses_nothing(tiny_chapter, tmp_path):
    run("catch-release", at(14), tmp_path / "out")
    with folders.replacing(tmp_path / "book", "book") as earlier:
        (earlier / "index.html").write_text("An earlier book", encoding="utf-8")
    before = snapshot(tmp_path)
    with pytest.raises(RunError, match="catch-release failed with ZeroDivisionError"):
        run("catch-release", at(13), tmp_path / "out")
    with pytest.raises(RunError, match="catch-release failed with ZeroDivisionError"):
        book.build({"catch-release": at(13)}, tmp_path / "book", print)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run catch-release -p efort 1", 'Did you mean "effort"?'),
        ("run catch-release -p effort -1", "from 0 to 10,000"),
        ("run catch-release -p effort 1 -p effort 2", "given twice"),
        ("run catch-release --effort 1", "-p NAME VALUE"),
        ("run barrier", 'Did you mean "barriers"?'),
        ("run barriers -f absent.yml", "absent.yml cannot be opened"),
        ("build -f book.yml", 'book.yml, stocking: stocking has no parameter "sed"'),
    ],
)
def test_bad_input_is_refused_before_anything_runs(troutbook, tmp_path, arguments, message):
    (tmp_path / "book.yml").write_text("stocking:\n  sed: 1\n", encoding="utf-8")
    assert message in troutbook(*arguments.split(), status=2, cwd=tmp_path).stderr
    assert folders.listing(tmp_path) == {"book.yml"}


def test_bad_input_found_inside_a_notebook_is_a_plain_message(troutbook, tmp_path):
    (tmp_path / "fish.csv").write_text("TL (mm)\n120\n12o\n130\n", encoding="utf-8")
    message = troutbook("run", "demographics", "-p", "fish", "fish.csv", status=2, cwd=tmp_path).stderr
    assert 'row 3, column "TL (mm)": "12o"' in message


@pytest.mark.parametrize("chapter", chapters.CHAPTERS)
def test_the_printed_parameters_are_the_defaults(troutbook, tmp_path, chapter):
    (tmp_path / "p.yml").write_text(troutbook("params", chapter).stdout, encoding="utf-8")
    assert files.for_run(chapter, tmp_path / "p.yml", {}).changed() == {}


def test_checking_parameters_waits_for_no_scientific_library():
    script = (
        "import sys; import analysis.cli.commands; from analysis.parameters import files; "
        "files.for_book(None); print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"pandas", "scipy", "matplotlib", "papermill"}.intersection(loaded)
