import itertools
import os
import sys
import tempfile
from pathlib import Path

import pytest

from analysis.compendium import folders
from analysis.errors import InputError, RunError


def write(folder, **files):
    with folders.replacing(folder, "run") as scratch:
        for name, text in files.items():
            (scratch / name).write_text(text, encoding="utf-8")


def contents(folder):
    return {
        name: (folder / name).read_text(encoding="utf-8")
        for name in folders.listing(folder) - {folders.MANIFEST}
    }


def test_a_rerun_replaces_its_own_files_and_keeps_the_users(tmp_path):
    write(tmp_path, report="1", stale="1")
    (tmp_path / "notes").write_text("mine", encoding="utf-8")
    write(tmp_path, report="2")
    assert contents(tmp_path) == {"report": "2", "notes": "mine"}
    with pytest.raises(InputError, match="notes was not written by troutbook"):
        write(tmp_path, report="3", notes="ours")
    assert contents(tmp_path) == {"report": "2", "notes": "mine"}


def test_a_file_that_the_user_edited_is_kept_beside_the_new_one(tmp_path):
    for edit in ("first", "second"):
        write(tmp_path, params="ours")
        (tmp_path / "params").write_text(edit, encoding="utf-8")
    write(tmp_path, params="new")
    assert contents(tmp_path) == {"params": "new", "params.edited-1": "first", "params.edited-2": "second"}


def test_a_run_does_not_replace_a_book(tmp_path):
    folders.record(tmp_path, "book", {})
    with pytest.raises(InputError, match="holds a book, not a run"):
        write(tmp_path, report="1")


def test_someone_elses_folder_or_file_is_refused(tmp_path):
    (tmp_path / "report").write_text("mine", encoding="utf-8")
    for target in (tmp_path, tmp_path / "report"):
        with pytest.raises(InputError, match="left alone"):
            write(target, report="1")
    assert contents(tmp_path) == {"report": "mine"}


@pytest.mark.parametrize("failing_move", range(5))
@pytest.mark.parametrize(
    ("fault", "raised"), [(PermissionError, RunError), (KeyboardInterrupt, KeyboardInterrupt)]
)
def test_a_locked_file_or_an_interruption_leaves_the_earlier_output(
    tmp_path, monkeypatch, failing_move, fault, raised
):
    write(tmp_path, a="1", b="1")
    moves, replace = iter(range(100)), Path.replace

    def unreliable(source, target):
        if next(moves) == failing_move:
            raise fault
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", unreliable)
    with pytest.raises(raised):
        write(tmp_path, a="2", c="2")
    assert contents(tmp_path) == {"a": "1", "b": "1"}
    assert folders.owned(tmp_path, "run").keys() == {"a", "b"}


def test_a_manifest_cannot_reach_outside_its_folder(tmp_path):
    folders.record(tmp_path, "run", dict.fromkeys(["../x", "/x", "C:/x", "..\\x", "report.html"], ""))
    assert folders.owned(tmp_path, "run").keys() == {"report.html"}


@pytest.mark.skipif(not hasattr(os, "fork"), reason="Needs fork, to die without cleaning up.")
@pytest.mark.filterwarnings("ignore:.*multi-threaded")
@pytest.mark.parametrize("first_run", [True, False])
def test_a_kill_at_any_step_loses_nothing_and_blocks_nothing(tmp_path, first_run):
    def die_at(step):
        steps = itertools.count()
        changes = ("open", "os.mkdir", "os.rename", "os.remove", "os.rmdir")
        sys.addaudithook(lambda event, _: event in changes and next(steps) == step and os._exit(9))

    before, mine = ({}, {}) if first_run else ({"a": "1", "stale": "1"}, {"notes": "mine"})
    for step in itertools.count():
        folder = tmp_path / str(step)
        if not first_run:
            write(folder, b="1", **before)
            for name in ("b", "notes"):
                (folder / name).write_text("mine", encoding="utf-8")
        if not (child := os.fork()):
            try:
                tempfile.tempdir = str(tmp_path)
                die_at(step)
                write(folder, a="2", b="2")
                os._exit(0)
            finally:
                os._exit(1)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        folders.owned(folder, "run")
        kept = mine and mine | {"b.edited-1": "mine"}
        assert contents(folder) in (before | (mine and mine | {"b": "mine"}), {"a": "2", "b": "2"} | kept)
        write(folder, a="3")
        assert contents(folder) == {"a": "3"} | kept
        if status != 9:
            break
    assert (status, step > 10) == (0, True)
