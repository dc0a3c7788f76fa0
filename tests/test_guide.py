"""Run the manual's examples, and each chapter's `troutbook example`."""

import doctest
import json
import re
import shlex

import pytest

from analysis import chapters
from analysis.chapters import ROOT

GUIDE = ROOT / "book" / "guide"
PAGES = {path.name: path.read_text(encoding="utf-8") for path in sorted(GUIDE.glob("*.md"))}


@pytest.mark.parametrize("name", [name for name, text in PAGES.items() if "```console" in text])
def test_a_pages_commands_run_and_print_what_it_shows(troutbook, tmp_path, name):
    for file, content in re.findall(
        r"```\{code-block\} \w+\n:caption: (\S+)\n(.*?)```", PAGES[name], re.DOTALL
    ):
        (tmp_path / file).write_text(content, encoding="utf-8")
    for block in re.findall(r"```console\n(.*?)```", PAGES[name], re.DOTALL):
        for entry in block.split("$ troutbook ")[1:]:
            line, *shown = entry.splitlines()
            command, _, saved_as = line.partition(" > ")
            refused = any(output.startswith("Error:") for output in shown)
            result = troutbook(*shlex.split(command), cwd=tmp_path, status=2 if refused else 0)
            if saved_as:
                (tmp_path / saved_as).write_text(result.stdout, encoding="utf-8")
            printed = " ".join((result.stderr + result.stdout).replace("\\", "/").split())
            for output in shown:
                assert " ".join(output.removesuffix("...").split()) in printed


def test_the_python_examples_give_what_the_manual_shows(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(
        PAGES["python.md"].replace("```", ""), {}, "python.md", None, 0
    )
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert outcome.attempted
    assert not outcome.failed


@pytest.mark.parametrize("chapter", chapters.CHAPTERS)
def test_a_chapters_example_runs_as_it_is(troutbook, tmp_path, chapter):
    troutbook("example", chapter, "my water", cwd=tmp_path)
    troutbook("run", chapter, "-f", "my water/params.yml", "-o", "out", cwd=tmp_path)
    results = json.loads((tmp_path / "out" / "results.json").read_bytes())
    assert results
    assert not any(isinstance(value, list | dict) for value in results.values())
    has_files = len(list((tmp_path / "my water").iterdir())) > 1
    assert (
        "How your files were read" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    ) == has_files


def test_an_example_never_overwrites_an_edited_file(troutbook, tmp_path):
    (tmp_path / "params.yml").write_text("effort: 1", encoding="utf-8")
    troutbook("example", "catch-release", tmp_path, status=2)
    assert (tmp_path / "params.yml").read_text(encoding="utf-8") == "effort: 1"
