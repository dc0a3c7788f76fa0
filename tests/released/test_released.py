"""What a release offered keeps working. Each folder here is the record of one release."""

import json
import runpy
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

from analysis.chapters import ROOT
from analysis.compendium import folders
from analysis.parameters import files

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/interface.json"))
SURFACE = runpy.run_path(str(HERE / "surface.py"))


def recorded(release, name):
    return json.loads((HERE / release / name).read_bytes())


def table(path):
    return pd.DataFrame([json.loads(path.read_bytes())]) if path.suffix == ".json" else pd.read_csv(path)


@pytest.mark.parametrize("release", RELEASES)
def test_released_names_keep_their_arguments(release):
    now = SURFACE["interface"]()
    for name, arguments in recorded(release, "interface.json").items():
        assert [argument for argument in now[name] if argument in arguments] == arguments, name


@pytest.mark.parametrize("release", RELEASES)
def test_released_results_keep_their_attributes_and_methods(release):
    now = SURFACE["objects"]()
    for kind, members in recorded(release, "objects.json").items():
        for name, arguments in members.items():
            assert now[kind][name][: len(arguments)] == arguments, f"{kind}.{name}"


@pytest.mark.parametrize("release", RELEASES)
def test_released_tables_keep_their_columns_and_results_their_keys(release):
    for chapter, outputs in recorded(release, "outputs.json").items():
        for name, columns in outputs.items():
            assert set(columns) <= set(table(ROOT / "data" / "derived" / chapter / name)), (chapter, name)


@pytest.mark.parametrize(
    "file", sorted(HERE.glob("*/*.yml")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_a_released_parameter_file_opens_whole(file):
    stored = yaml.safe_load(file.read_bytes())
    opened = files.for_run(file.stem, file, {}).as_dict()
    assert {name: opened[name] for name in stored} == stored


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_run_folder_is_still_recognised(release, tmp_path):
    shutil.copy(HERE / release / "manifest.json", tmp_path / ".troutbook.json")
    assert "report.html" in folders.owned(tmp_path, "run")


@pytest.mark.parametrize(
    "stored", sorted(HERE.glob("*/runs/*")), ids=lambda path: f"{path.parents[1].name}-{path.name}"
)
def test_a_stored_run_repeats(stored, troutbook, tmp_path):
    """Each is the chapter's example as the release ran it, with the first 12 rows of each table."""
    troutbook("run", stored.name, "-f", stored / "params.yml", "-o", tmp_path)
    corrections = yaml.safe_load((HERE / "corrected.yml").read_bytes()).get(stored.parents[1].name, {})
    for path in [stored / "results.json", *stored.glob("tables/*.csv")]:
        then, now = table(path), table(tmp_path / path.relative_to(stored))
        assert set(then) <= set(now), path.name
        for correction in corrections.get(stored.name, []):
            then = then.drop(columns=correction["files"].get(path.name, []))
        # The last digits of a fit differ between processors.
        pd.testing.assert_frame_equal(
            now[then.columns].head(len(then)), then, check_dtype=False, rtol=1e-4, atol=1e-6, obj=path.name
        )
