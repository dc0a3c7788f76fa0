"""Replace troutbook's own output whole or not at all, and never lose anyone else's work."""

import hashlib
import itertools
import json
import logging
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PureWindowsPath
from typing import Literal

from analysis.errors import InputError, RunError

Kind = Literal["run", "book", "sweep"]
MANIFEST = ".troutbook.json"
"""Says what a folder holds, and gives the hash of each file that troutbook wrote there."""
_WORK = ".troutbook-"
_NO_MANIFEST = (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError)
_SYSTEM_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


def owned(folder: Path, kind: Kind) -> dict[str, str]:
    """Return the files that troutbook wrote in a folder, or refuse a folder that holds something else."""
    try:
        for work in folder.glob(f"{_WORK}*"):
            _recover(work)
        if not folder.exists() or {path.name for path in folder.iterdir()} <= _SYSTEM_LITTER:
            return {}
        holds, files = _manifest(folder)
        if holds == kind:
            return files
        what = f"holds a {holds}, not a {kind}"
    except _NO_MANIFEST:
        what = f"is not empty, and is not a {kind} that troutbook wrote"
    except OSError as error:
        what = f"cannot be used as a folder ({error.strerror})"
    raise InputError(f"{folder} {what}, so it was left alone. Name a new or empty folder with -o.")


def _manifest(folder: Path) -> tuple[str, dict[str, str]]:
    manifest = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
    # A folder from a colleague must not be able to name files outside itself.
    inside = [name for name in manifest["files"] if not PureWindowsPath(name).anchor]
    return manifest["kind"], {n: manifest["files"][n] for n in inside if ".." not in PureWindowsPath(n).parts}


def record(folder: Path, kind: Kind, files: Mapping[str, str]) -> None:
    text = json.dumps({"kind": kind, "files": files}, indent=1, sort_keys=True)
    (folder / MANIFEST).write_text(text, encoding="utf-8")


def listing(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def replacing(folder: Path, kind: Kind, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Give a scratch folder whose files replace troutbook's earlier ones in `folder`, if all goes well."""
    # A run's own copies of its inputs are copied again, so it can be repeated where it stands.
    ours = {(folder / name).resolve() for name in owned(folder, kind) if not name.startswith("inputs/")}
    if clash := ours.intersection(inputs):
        raise InputError(f"{clash.pop()} is an input, and this run would replace it. Name another folder.")
    with tempfile.TemporaryDirectory(prefix="troutbook-", ignore_cleanup_errors=True) as scratch:
        yield Path(scratch)
        _swap(Path(scratch), folder, kind)


def _swap(scratch: Path, folder: Path, kind: Kind) -> None:
    old, new = owned(folder, kind), listing(scratch)
    if clashes := [folder / name for name in sorted(new - old.keys()) if (folder / name).exists()]:
        raise InputError(f"{clashes[0]} was not written by troutbook. Move it, or name another folder.")
    record(scratch, kind, {name: sha256(scratch / name) for name in new})
    # Not mkdtemp: on Windows its owner-only permissions would follow the files to a shared drive.
    work = folder / f"{_WORK}{secrets.token_hex(4)}"
    try:
        work.mkdir(parents=True)
    except OSError as error:
        raise InputError(f"{folder} cannot be written ({error.strerror}). Name another folder.") from None
    try:
        # The slow copy comes first. What follows is renaming on one disk, which is quick and can be undone.
        shutil.copytree(scratch, work / "new")
        (work / "old").mkdir()
        _install(work)
    except OSError as error:
        raise RunError(
            f"{error.filename or folder} could not be replaced ({error.strerror or error}). If it is open in "
            "another program, close it and run again. The earlier output is unchanged."
        ) from None
    finally:
        _discard(work)


def _recover(work: Path) -> None:
    """Finish what a killed process began, if its copy was whole, and clear away its work."""
    if work.is_dir() and not work.is_symlink():
        if (work / "old").is_dir() and (work / "new" / MANIFEST).is_file():
            _install(work)
        _discard(work)


def _discard(work: Path) -> None:
    with suppress(OSError):
        (work / "new" / MANIFEST).unlink()
    shutil.rmtree(work, ignore_errors=True)


def _install(work: Path) -> None:
    """Move the earlier files out and the new ones in, from wherever an earlier try stopped."""
    folder, new = work.parent, _manifest(work / "new")[1]
    old = _manifest(folder)[1] if (folder / MANIFEST).exists() else {}
    waiting = [name for name in new if (work / "new" / name).exists()]
    in_the_way = {*(old.keys() - new.keys()), *waiting}
    present = sorted(name for name in in_the_way if (folder / name).is_file())
    kept = {name: _unused(folder / name) for name in present if sha256(folder / name) != old.get(name)}
    moves = [(folder / name, kept.get(name, work / "old" / name)) for name in present]
    _move_all(moves + [(work / "new" / name, folder / name) for name in [*waiting, MANIFEST]])
    for name, copy in kept.items():
        logging.getLogger(__name__).warning("%s had been edited, so it was kept as %s.", name, copy)
    for emptied in {parent for name in old.keys() - new for parent in Path(name).parents[:-1]}:
        with suppress(OSError):
            (folder / emptied).rmdir()


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    begun = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            if not source.exists():
                target.replace(source)
        raise


def _unused(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}.edited-{number}") for number in itertools.count(1))
    return next(name for name in names if not name.exists())
