"""The `troutbook` command. Each command imports what it needs, so that help and refusals are quick."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click

from analysis.chapters import CHAPTERS
from analysis.errors import InputError, RunError
from analysis.inputs.kinds import KINDS

_PATH = click.Path(path_type=Path)
_CHAPTER_HELP = f"CHAPTER is one of {', '.join(CHAPTERS)}."


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="troutbook")
def app() -> None:
    """Five trout studies, recomputed from their published data and ready to rerun on your own water."""


class _TakesParameters(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.UsageError as error:
            hint = (
                "Give each parameter or file as -p NAME VALUE, with double quotes round a value that has "
                "spaces."
            )
            raise click.UsageError(f"{error.format_message()}\n{hint}", ctx) from None


def _named(_context: Any, _option: Any, pairs: list[tuple[str, str]]) -> dict[str, str]:
    from analysis.inputs.parameters import combined

    return combined(pairs)


_values = click.option(
    "-p",
    "--parameter",
    "values",
    nargs=2,
    multiple=True,
    callback=_named,
    metavar="NAME VALUE",
    help="Set a parameter.",
)
_json = click.option("--json", "as_json", is_flag=True, help="Print JSON, for another program to read.")


def _file(meaning: str, required: bool = False) -> Any:
    return click.option("-f", "--file", type=_PATH, metavar="FILE", required=required, help=meaning)


def _listed(_context: Any, _parameter: Any, files: tuple[Path, ...]) -> tuple[Path, ...]:
    """Take "[up.txt, down.txt]" as a file parameter does."""
    text = str(files[0]) if len(files) == 1 else ""
    if text.startswith("[") and text.endswith("]") and not files[0].exists():
        return tuple(Path(name.strip(" '\"")) for name in text[1:-1].split(","))
    return files


def _output(default: str) -> Any:
    return click.option(
        "-o", "--output", type=_PATH, metavar="DIR", help=f"Where to write.  [default: {default}]"
    )


@app.command("open")
@click.argument("folder", type=_PATH, metavar="[DIR]", default="runs")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="By default, any free port."
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def open_(folder: Path, port: int, no_browser: bool) -> None:
    """Use troutbook in the browser, keeping runs in DIR (by default, runs)."""
    from analysis.app.server import serve

    serve(folder, port, browser=not no_browser)


@app.command()
@_file("YAML of chapter names, each with its parameters.")
@_output("_build")
def build(file: Path | None, output: Path | None) -> None:
    """Rerun every chapter and render the book."""
    from analysis.parameters import files

    parameters = files.for_book(file)
    from analysis.compendium import book

    folder = output or Path("_build")
    with _progress("Building the book", book.STEPS) as done:
        book.build(parameters, folder, done)
    print(f"Open {folder / 'html' / 'index.html'}")


@app.command(cls=_TakesParameters, epilog=_CHAPTER_HELP)
@click.argument("chapter")
@_values
@_file("YAML of parameters, which -p overrides.")
@_output("runs/CHAPTER")
def run(chapter: str, values: dict[str, str], file: Path | None, output: Path | None) -> None:
    """Run one chapter and write its report, tables and figures."""
    from analysis.parameters import files

    parameters = files.for_run(chapter, file, values)
    from analysis.compendium import kernel
    from analysis.compendium.run import run

    folder = output or Path("runs", chapter)
    with (
        _progress(f"Running {chapter}", 1) as done,
        kernel.side_by_side(
            lambda name: run(name, parameters, folder, partial(done, "")), [chapter]
        ) as finished,
    ):
        next(finished)[1].result()
        done(chapter)
    print(f"Open {folder / 'report.html'}")


@app.command(epilog=_CHAPTER_HELP)
@click.argument("chapter")
def params(chapter: str) -> None:
    """Print a chapter's parameters as a file to edit and give to -f."""
    from analysis import chapters
    from analysis.parameters import files

    print(files.as_yaml(chapter, chapters.parameters(chapter)().as_dict()), end="")


@app.command(epilog=_CHAPTER_HELP)
@click.argument("chapter")
@click.argument("folder", type=_PATH, metavar="DIR")
def example(chapter: str, folder: Path) -> None:
    """Write small input files and a params.yml that runs on them."""
    from analysis.compendium.example import write

    for path in write(chapter, folder):
        print(f"Wrote {path}")
    print(f'Next: troutbook run {chapter} -f "{folder / "params.yml"}"')


@app.command(
    cls=_TakesParameters, epilog=f"KIND is one of {', '.join(KINDS)}. Several files are read as one."
)
@click.argument("kind")
@click.argument("file", type=_PATH, nargs=-1, required=True, callback=_listed)
@_values
def read(kind: str, file: tuple[Path, ...], values: dict[str, str]) -> None:
    """Print a file as troutbook understands it, as clean CSV."""
    from analysis.inputs.parameters import ReadingParameters
    from analysis.inputs.reading import as_paths, read_among

    reading = read_among(kind, {kind: as_paths(file)}, ReadingParameters.checked(values, "read"))
    print(f"How {reading.source} was read:", *reading.notes, sep="\n  ", file=sys.stderr)
    for warning in reading.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    sys.stdout.buffer.write(reading.to_csv().encode("utf-8"))


class _ListsMethods(_TakesParameters):
    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from analysis.cli.methods import METHODS

        with formatter.section("Methods"):
            formatter.write_dl([(name, method.about) for name, method in METHODS.items()])


@app.command(cls=_ListsMethods)
@click.argument("method")
@click.argument("file", type=_PATH, nargs=-1, required=True, callback=_listed)
@_values
@_json
def fit(method: str, file: tuple[Path, ...], values: dict[str, str], as_json: bool) -> None:
    """Fit one estimator to a file, without a notebook."""
    from analysis.cli.fit import fit_file
    from analysis.present.strict_json import to_json

    result, notes = fit_file(method, file, values)
    for note in notes:
        print(note, file=sys.stderr)
    print(to_json(result.as_dict() | {"notes": list(notes)}).rstrip() if as_json else result.summary())


@app.command(epilog=_CHAPTER_HELP)
@click.argument("chapter")
@_file("YAML with grid or runs, and optionally fixed.", required=True)
@_output("sweeps/CHAPTER")
@click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler to use instead of the local cores.")
def sweep(chapter: str, file: Path, output: Path | None, scheduler: str | None) -> None:
    """Run a chapter over many parameter sets, and summarise them."""
    from analysis.compendium import sweep

    folder = output or Path("sweeps", chapter)
    jobs = sweep.plan(chapter, file, folder)
    to_do = sweep.remaining(jobs)
    with _progress(f"{len(to_do)} of {len(jobs)} runs to do", len(to_do)) as done:
        failures = sweep.sweep(jobs, to_do, scheduler, done)
    print(f"Open {folder / 'summary.csv'}")
    if failures:
        raise RunError("\n".join(f"{path.name} failed: {cause}" for path, cause in failures.items()))


@app.command()
@_json
def check(as_json: bool) -> None:
    """Recompute every published claim, and fail if a verdict has moved."""
    from analysis.ledger import verdicts
    from analysis.present import claims

    entries = verdicts.whole()
    print(claims.as_json(entries) if as_json else claims.as_text(entries), end="")
    if faults := [entry.fault for entry in entries if entry.fault]:
        raise RunError("\n".join(faults))


@contextmanager
def _progress(what: str, steps: int) -> Iterator[Callable[..., None]]:
    """Show a live bar on a terminal, and a line for each finished step anywhere."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TimeElapsedColumn

    console = Console(stderr=True, markup=False, highlight=False)
    console.print(what)
    columns = (SpinnerColumn("line"), BarColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(what, total=steps)

        finished = []

        def done(step: str, share_of_next: float = 0) -> None:
            if step:
                finished.append(step)
                console.print(f"[{len(finished)}/{steps}] Finished {step}")
            bar.update(task, completed=len(finished) + share_of_next)

        yield done


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    # Being told to stop, or losing the terminal, cleans up as Ctrl+C does.
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) is not signal.SIG_IGN:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    try:
        # On Windows, click would otherwise expand *, ~ and % inside users' values.
        app(prog_name="troutbook", windows_expand_args=False)
    except (InputError, RunError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
