"""Things that are written in two places must agree."""

import ast
import re
import tomllib

import nbformat
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from analysis import chapters
from analysis.chapters import ROOT
from analysis.compendium.refresh import parameters_cell
from analysis.parameters.declaring import allowed

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("chapter", chapters.CHAPTERS)
def test_the_parameters_cell_holds_the_defaults(chapter):
    cells = nbformat.read(chapters.notebook(chapter), as_version=4).cells
    (cell,) = (cell for cell in cells if "parameters" in cell.metadata.get("tags", []))
    assert ast.dump(ast.parse(cell.source)) == ast.dump(ast.parse(parameters_cell(chapter))), (
        "Run `make refresh`."
    )


@pytest.mark.parametrize("chapter", chapters.CHAPTERS)
def test_every_parameter_has_a_meaning_and_every_number_a_range(chapter):
    for name, field in chapters.parameters(chapter).model_fields.items():
        assert field.description.endswith("."), name
        assert "number" not in allowed(field) or re.search(r"\d", allowed(field)), name


def test_the_conda_environment_installs_this_project_with_its_pins():
    python, _, through_pip = yaml.safe_load(text("environment.yml"))["dependencies"]
    assert PROJECT["requires-python"] == python.replace("python=", ">=")
    assert through_pip == {"pip": ["-c constraints.txt", "-e ."]}


def test_every_dependency_is_pinned_within_its_range():
    pins = [Requirement(line) for line in text("constraints.txt").splitlines()]
    extras = [line for extra in PROJECT["optional-dependencies"].values() for line in extra]
    for wanted in map(Requirement, PROJECT["dependencies"] + extras):
        versions = [str(pin.specifier)[2:] for pin in pins if pin.name == canonicalize_name(wanted.name)]
        assert versions, wanted
        assert all(version in wanted.specifier for version in versions), wanted


def test_the_citation_has_the_packages_version():
    assert yaml.safe_load(text("CITATION.cff"))["version"] == PROJECT["version"]
