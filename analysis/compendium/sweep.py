"""Run a chapter over many parameter sets, on the local cores or a Dask cluster."""

import hashlib
import itertools
import json
import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from analysis import chapters
from analysis.compendium import folders, kernel, run
from analysis.errors import InputError, RunError, suggest
from analysis.inputs.writing import write_csv
from analysis.parameters import ParameterSet, files, yaml_text

MAX_RUNS = 10_000
_SECTIONS = ("grid", "runs", "fixed")


@dataclass(frozen=True)
class Job:
    """One run. `given` names the parameters that the sweep file sets for it."""

    chapter: str
    parameters: ParameterSet
    given: Sequence[str]
    sweep_folder: Path

    @property
    def folder(self) -> Path:
        """Named after the parameters, so that it survives edits elsewhere in the sweep file."""
        identity = json.dumps([self.chapter, self.parameters.changed()], sort_keys=True)
        return self.sweep_folder / f"run-{hashlib.sha256(identity.encode()).hexdigest()[:10]}"

    def is_done(self) -> bool:
        written, record = folders.owned(self.folder, "run"), self.folder / "provenance.json"
        if not written or not all((self.folder / name).is_file() for name in written):
            return False
        if any(folders.sha256(self.folder / name) != written[name] for name in (record.name, "results.json")):
            return False
        earlier, now = json.loads(record.read_bytes()), run.provenance(self.chapter, self.parameters)
        # A cluster's libraries may differ from this computer's; only troutbook's own version dates a run.
        same_release = earlier["versions"]["troutbook"] == now["versions"]["troutbook"]
        return same_release and all(earlier[key] == now[key] for key in ("parameters", "input_sha256"))


def plan(chapter: str, file: Path, folder: Path) -> list[Job]:
    """Return the runs that a sweep file asks for, having checked every one."""
    model, entries = chapters.parameters(chapter), yaml_text.read(file)
    for name in entries:
        if name not in _SECTIONS:
            raise InputError(f'{file}: a sweep has no section "{name}". {suggest(name, _SECTIONS)}')
    fixed = files.section(entries.get("fixed"), f"{file}: fixed")
    jobs, faults = [], []
    for number, varied in enumerate(_sets(entries, file), start=1):
        values = model.relative_to(file.parent, fixed | varied)
        try:
            parameters = model.checked(values, chapter, f"{file}, run {number}")
            jobs.append(Job(chapter, parameters, [*varied, *fixed], folder.resolve()))
        except InputError as error:
            faults.append(str(error))
    if faults:
        more = [f"{len(faults) - 5} more runs have faults."] * (len(faults) > 5)
        raise InputError("\n".join([*faults[:5], *more]))
    return jobs


def _sets(entries: dict[str, Any], file: Path) -> list[dict[str, Any]]:
    if bool(entries.get("grid")) == bool(entries.get("runs")):
        raise InputError(f"{file} needs either grid (names with lists of values) or runs (a list), not both.")
    grid = files.section(entries.get("grid"), f"{file}: grid")
    for name, values in (grid or {"runs": entries["runs"]}).items():
        if not isinstance(values, list) or not values:
            raise InputError(f"{file}: {name} must be a list, with each entry after a dash or in [brackets].")
    if twice := grid.keys() & files.section(entries.get("fixed"), f"{file}: fixed").keys():
        raise InputError(f"{file}: {twice.pop()} is in both grid and fixed. Keep one.")
    size = math.prod(map(len, grid.values())) if grid else len(entries["runs"])
    if size > MAX_RUNS:
        raise InputError(f"{file} asks for {size:,} runs, and the limit is {MAX_RUNS:,}. Use fewer values.")
    if grid:
        return [dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values())]
    return [files.section(values, f"{file}: each of the runs") for values in entries["runs"]]


def remaining(jobs: Sequence[Job]) -> list[Job]:
    """Return each run that is missing, or whose parameters or input files have changed, once."""
    return [job for job in {job.folder: job for job in jobs}.values() if not job.is_done()]


def sweep(
    jobs: Sequence[Job], to_do: Sequence[Job], scheduler: str | None, done: Callable[[str], None]
) -> dict[Path, str]:
    """Do the runs in `to_do`, write `summary.csv` for all, and return the cause of each failure."""
    folder, failures = jobs[0].sweep_folder, {}
    if not folders.owned(folder, "sweep"):
        # Claim the folder first, so that an interrupted sweep can be taken up again.
        with folders.replacing(folder, "sweep"):
            pass
    with (
        _on_cluster(to_do, scheduler) if scheduler and to_do else kernel.side_by_side(_run, to_do) as finished
    ):
        for job, outcome in finished:
            try:
                outcome.result()
            except Exception as error:
                failures[job.folder] = " ".join(str(error).split()) or type(error).__name__
            done(job.folder.name + " (failed)" * (job.folder in failures))
    with folders.replacing(folder, "sweep") as scratch:
        write_csv(_summary(jobs, failures), scratch / "summary.csv")
    return failures


def _run(job: Job) -> None:
    run.run(job.chapter, job.parameters, job.folder)


@contextmanager
def _on_cluster(jobs: Sequence[Job], scheduler: str) -> Iterator[Iterator[tuple[Job, Any]]]:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise RunError(
            '--scheduler needs Dask. In troutbook\'s folder, run: pip install ".[cluster]"'
        ) from None
    if not re.fullmatch(r"((tcp|tls|wss?)://)?[^/]+:\d+", scheduler):
        raise InputError(f"{scheduler} is not a scheduler's address. Use the one it printed: tcp://HOST:8786")
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {scheduler}. Use the address that it printed."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
        except TimeoutError:
            raise RunError(f"The scheduler has no workers. Start one: dask worker {scheduler}") from None
        futures = {client.submit(_run, job, pure=False): job for job in jobs}
        yield ((futures[future], future) for future in as_completed(futures, loop=client.loop))


def _summary(jobs: Sequence[Job], failures: dict[Path, str]) -> pd.DataFrame:
    names = list(dict.fromkeys(name for job in jobs for name in job.given))
    rows = []
    for job in jobs:
        values = job.parameters.as_dict()
        row = {"run": job.folder.name, "status": "failed" if job.folder in failures else "ok"}
        for name in names:
            value = values[name]
            row[name] = json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value
        if job.folder not in failures:
            results = json.loads((job.folder / "results.json").read_text(encoding="utf-8"))
            row |= {f"result_{name}" if name in row else name: value for name, value in results.items()}
        rows.append(row)
    return pd.DataFrame(rows).assign(error=[failures.get(job.folder, "") for job in jobs])
