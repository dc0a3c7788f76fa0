"""Show how a form's files are read, and turn what the user changes there into reading parameters."""

import json
import zoneinfo
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from analysis import chapters
from analysis.app import choices, drawing
from analysis.app.choices import Doubt
from analysis.app.form import Form
from analysis.errors import InputError
from analysis.inputs.file_parameters import FileParameters, typable, written
from analysis.inputs.kinds import KINDS
from analysis.inputs.parameters import ReadingParameters
from analysis.inputs.preview import Preview, kinds_of, preview
from analysis.inputs.reading import read_among


class Heading(NamedTuple):
    header: str
    name: str
    meaning: str
    unit: str
    units: list[str]
    distinct: list[str]


@dataclass
class Seen:
    refusals: list[Doubt] = field(default_factory=list)
    warnings: list[Doubt] = field(default_factory=list)
    notes: list[Doubt] = field(default_factory=list)
    columns: list[Heading] = field(default_factory=list)
    meanings: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    drawing: "drawing.Drawing | None" = None


class Looked(NamedTuple):
    """Each file as it was read, the faults that are no one file's, and what an earlier report suggests."""

    files: dict[str, Seen]
    of_run: list[Doubt]
    suggested: list[Doubt]


class Offers(NamedTuple):
    """What dropped files seem to be, and each chapter with the files it would take and a column it lacks."""

    seems: dict[Path, str]
    sure: bool
    chapters: list[tuple[str, list[tuple[str, Path]], str]]


def look(form: Form, reported: list[str]) -> Looked:
    """`reported` are the warnings of the run that the form started from."""
    files, previews, told = {}, {}, set()
    values = _reading_values(form)
    for name, paths in form.files.items():
        shown, refusals, warnings, notes = Preview(), [], [], []
        seen = files[name] = Seen()
        try:
            if name in KINDS:
                with suppress(InputError):
                    shown = preview(name, paths, **values)
                reading = read_among(name, form.files, ReadingParameters.checked(values, form.chapter))
                # A column left out for its fault is settled here, before a run can stop at it.
                held = [text.split("\n")[0] for key, text in reading.withheld.items() if key != "day"]
                warnings, notes = [*held, *reading.warnings], reading.notes
            else:
                seen.drawing = drawing.draw(paths, form.texts.get("river_layer"), form.texts.get("crs"))
        except InputError as error:
            # A refusal also holds the doubts about the other files, which are shown beside those.
            others = tuple(
                p.name for key, ps in form.files.items() if key != name for p in ps if p not in paths
            )
            refusals = [line for line in str(error).splitlines() if not line.startswith(others)]
        told |= {*refusals, *warnings}
        previews[name] = shown
        _lay_out(seen, name, shown)
        seen.refusals, seen.warnings, seen.notes = (
            _doubts(lines, form, name, shown) for lines in (refusals, warnings, notes)
        )
    untold = [line for line in form.faults.pop("", []) if line not in told]
    first = next(iter(previews.items()), ("", Preview()))
    offered = _doubts([line for line in reported if line not in told], form, *first)
    return Looked(files, _doubts(untold, form, *first), [doubt for doubt in offered if doubt.choices])


def _reading_values(form: Form) -> dict[str, str]:
    return {
        name: text for name, text in form.texts.items() if text and name in ReadingParameters.model_fields
    }


def _lay_out(seen: Seen, kind: str, shown: Preview) -> None:
    known = {column.name: column for column in KINDS[kind].columns} if kind in KINDS else {}
    seen.rows, seen.meanings = shown.rows, list(known)
    for header, name, meaning, unit, distinct in zip(
        shown.headers, shown.names, shown.columns, shown.units, shown.values, strict=False
    ):
        units = [option.symbol for option in known[meaning].units] if meaning else []
        several = distinct if distinct and len(distinct) > 1 else []
        seen.columns.append(
            Heading(header, name, meaning or "", unit or "", units * (len(units) > 1), several)
        )


def _doubts(lines: list[str], form: Form, kind: str, shown: Preview) -> list[Doubt]:
    def options(placeholder: str, key: str) -> list[str]:
        if placeholder == "MEANING":
            columns = KINDS[kind].columns if kind in KINDS else ()
            words = [word for c in columns if c.name in key.split(".")[:2] for word in c.choices if word]
            return words and [*words, "blank"]
        return {"HEADER": shown.names, "ZONE": sorted(zoneinfo.available_timezones())}.get(placeholder, [])

    return choices.doubts(lines, form, options)


def apply(form: Form, typed: Mapping[str, str], action: str) -> None:
    """Carry out the button that was pressed, and write each changed drop-down or tick as a parameter."""
    if action.startswith("choose "):
        choices.choose(form, action, typed)
    for name in form.files:
        places = [key.removeprefix("_was.") for key in typed if key.startswith(f"_was.{name}.")]
        dropped, taken, units, kept = {}, {}, {}, {}
        for place in places:
            header, meaning, unit = json.loads(typed[f"_was.{place}"])
            if (now := typed.get(f"_meaning.{place}", meaning)) != meaning:
                dropped[meaning], taken[now] = "none", header
            elif typed.get(f"_unit.{place}", unit) != unit:
                units[meaning] = typed[f"_unit.{place}"]
            if ticked := [value for key, value in typed.items() if key.startswith(f"_keep.{place}.")]:
                kept[header] = ",".join(ticked)
        for parameter, entries in {"columns": dropped | taken, "units": units, "keep": kept}.items():
            entries.pop("", None)
            if entries:
                _add(form, name, parameter, entries)
    if action.startswith("remove "):
        form.files.pop(action.removeprefix("remove "), None)


def _add(form: Form, file: str, parameter: str, entries: Mapping[str, str]) -> None:
    beside = [other for other in form.files if other != file]
    try:
        run = ReadingParameters.checked({parameter: form.texts.get(parameter, "")}, form.chapter)
        said = FileParameters(file, run, beside).given.get(parameter, {})
    except InputError as error:
        form.refuse(str(error))
        return
    for key, value in entries.items():
        aimed = f"{file}.{typable(key)}"
        said[aimed if beside or aimed in said else typable(key)] = typable(value)
    form.texts[parameter] = "; ".join(written(parameter, *entry) for entry in said.items())


def offers(paths: list[Path]) -> Offers:
    kinds = {path: next(iter(kinds_of(path)), "") for path in paths}
    words = {
        name: f"seems to be a file of {name}, with {kind.meaning[0].lower()}{kind.meaning[1:]}"
        for name, kind in KINDS.items()
    }
    words |= {"river": "seems to be the line of a river.", "": "has no columns that troutbook knows."}
    sure, found = any(kinds.values()), []
    for chapter in chapters.CHAPTERS:
        names = chapters.parameters(chapter).file_names()
        files = [(kind, path) for path, kind in kinds.items() if kind in names]
        if files or (names and not sure):
            wanted = chapters.WANTED_COLUMNS.get(chapter, ())
            with suppress(InputError):
                seen = {name for kind, path in files if kind in KINDS for name in preview(kind, path).columns}
                lacks = wanted[0] if sure and wanted and not seen.intersection(wanted) else ""
                found.append((chapter, files or [(names[0], path) for path in paths], lacks))
    found.sort(key=lambda offer: bool(offer[2]))
    return Offers({path: words[kind] for path, kind in kinds.items()}, sure, found)
